"""Rows with only a postcode get their positions from a frame or a file of GeoNames."""

import pickle
from pathlib import Path

import pandas as pd
import pytest

import pmedian


def test_lists_may_be_frames_and_files_and_a_pickle_keeps_them(folder):
    Path("DE.txt").write_text("DE\t01776\tAldorf\tSachsen\tSN\t\t\t\t\t50\t13\t4\n")
    own = pd.DataFrame({"zip": ["80331"], "lon": [11.0], "lat": [48.0]})
    shops = pd.DataFrame({"code": [1776, 80331], "demand": [5, 1]}, index=["a", "b"])
    plan = pmedian.solve(shops, 1, places=["DE.txt", own], postcode="code", country="DE")
    assert [*plan.facilities.iloc[0][["lon", "lat"]]] == pytest.approx([13, 50])
    assert [*plan.assignments.index] == ["a", "b"]
    assert pickle.loads(pickle.dumps(plan)).to_svg() == plan.to_svg()
    with pytest.raises(ValueError, match="skip_bad_rows"):
        pmedian.solve(shops, 1, places=own, postcode="code")
