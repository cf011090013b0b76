from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test works in a folder of its own, which has the example's files."""
    for file in (ROOT / "data/example").glob("*.[cx]*"):
        (tmp_path / file.name).write_bytes(file.read_bytes())
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def customers():
    return pd.read_csv("customers.csv")


@pytest.fixture
def plots():
    return pd.read_csv("plots.csv")


@pytest.fixture
def depots():
    return pd.read_csv("depots.csv")
