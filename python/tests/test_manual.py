"""The guides' examples run as written, and print what the guides say."""

import re
import shutil

import pytest
from support import ROOT

BLOCKS = re.compile(r"```python\n(.*?)```(?:\s*```text\n(.*?)```)?", re.DOTALL)


def lines(text):
    return [line.rstrip() for line in text.splitlines()]


# spopt and PuLP warn of their own affairs.
@pytest.mark.filterwarnings("ignore", "error::pmedian.PMedianWarning")
@pytest.mark.parametrize("page", ["docs/python.md", "docs/spopt.md", "python/README.md"])
def test_the_examples(page, capsys):
    shutil.copytree(ROOT / "data/example", "data/example")
    blocks, names = BLOCKS.findall((ROOT / page).read_text("utf-8")), {}
    assert blocks
    for source, printed in blocks:
        exec(source, names)
        output = capsys.readouterr().out
        assert not printed or lines(output) == lines(printed), source
