"""What was written against release 13053e9, or pickled with it, still works."""

import json
import pickle
import shutil
from pathlib import Path

import pandas as pd
import pytest
import released
from support import ROOT

import pmedian

FIXTURES = Path(__file__).parent / "fixtures/13053e9"
FIGURES = json.loads((FIXTURES / "figures.json").read_text())

pytestmark = pytest.mark.filterwarnings("ignore::pmedian.PMedianWarning")


@pytest.fixture(autouse=True)
def inputs(folder):
    shutil.copytree(ROOT / "tests/release/13053e9/fixtures", folder, dirs_exist_ok=True)


def opened(name):
    return pickle.loads((FIXTURES / f"{name}.pickle").read_bytes())


def assert_keeps(new, old, path):
    """All that was there still is. Columns and positional parameters also keep their places."""
    if isinstance(old, dict):
        for name, own in old.items():
            assert name in new, f"{path}.{name} is gone"
            assert_keeps(new[name], own, f"{path}.{name}")
    elif isinstance(old, list):
        if path.endswith(".parameters"):
            # A parameter that was required may have gained a default.
            was_required = [own for own in old if own.endswith(" ")]
            new = [next(filter(own.startswith, was_required), own) for own in new]
        assert not [own for own in old if own not in new], path
        placed = [] if path.endswith(".keys") else [own for own in old if "KEYWORD_ONLY" not in own]
        # A GeoDataFrame's geometry stays last.
        placed = [own for own in placed if own != "geometry O"]
        assert new[: len(placed)] == placed, path
        if path.endswith(".parameters"):
            required = [own for own in new if own.endswith(" ") and " VAR_" not in own]
            assert not [own for own in required if own not in old], path
    else:
        assert new == old, path


def test_every_name_keyword_default_member_and_column_is_kept():
    old = json.loads((FIXTURES / "interface.json").read_text())
    assert_keeps(released.interface(), old, "pmedian")


@pytest.mark.parametrize("name", FIGURES)
def test_a_pickle_opens_whole(name):
    for found in (opened(name), pickle.loads(pickle.dumps(opened(name)))):
        assert released.figures(found) == FIGURES[name]
        # These read the study again, and fit the plan to it.
        assert "<html" in found.to_html()
        found.save("plan.json")
        saved = json.loads(Path("plan.json").read_text())
        plans, saved = ([found], [saved]) if name != "range" else (found.values(), saved)
        assert [own["cost"] for own in saved] == [plan.cost for plan in plans]
        assert [len(own["facilities"]) for own in saved] == [len(own.facilities) for own in plans]


def test_the_proof_in_a_pickle_on_roads_verifies():
    plan = opened("roads")
    verified = pmedian.verify("houses.csv", plan.certificate, roads="tagged.osm.pbf")
    assert verified.cost == pytest.approx(plan.cost, rel=1e-12)


def test_a_new_plan_on_roads_has_the_new_rules_in_its_pickle_and_its_proof():
    plan = pickle.loads(pickle.dumps(released.solves()["roads"]()))
    assert plan.cost != opened("roads").cost
    assert "<html" in plan.to_html()
    assert pmedian.verify("houses.csv", plan.certificate, roads="tagged.osm.pbf").cost
    with pytest.raises(ValueError, match="rejected"):
        pmedian.verify("houses.csv", plan.certificate, roads="tagged.osm.pbf", road_rules=1)


def test_a_fitted_clusterer_still_predicts():
    fitted = opened("clusterer")
    assert [*fitted.predict(pd.read_csv("stalls.csv")[["x", "y"]].to_numpy())] == [*fitted.labels_]
