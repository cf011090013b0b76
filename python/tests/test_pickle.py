"""A pickled plan is the whole plan."""

import os
import pickle
from pathlib import Path

import geopandas
import joblib
import pandas as pd
import pytest
from support import write_street

import pmedian

CASES = [
    {"p": 4, "fixed": "depots.csv", "certificate": True},
    {"p": 5, "candidates": "plots.csv", "capacity": 6000, "split": True, "baseline": "depots.csv"},
    {"p": 3, "candidates": "plots.csv", "baseline": "depots.csv", "units": "mi"},
    {"p": 2, "candidates": "plots.csv", "capacity": 6000, "certificate": True},
    {"candidates": "plots.csv", "max_distance": 300},
    {"p": range(2, 4), "where": "Demand!=18"},
]


def copied(plan):
    return pickle.loads(pickle.dumps(plan))


@pytest.mark.filterwarnings("ignore:Proven infeasible")
@pytest.mark.parametrize("keywords", CASES, ids=str)
def test_a_copy_has_the_same_figures_and_writes_the_same_files(keywords, customers):
    found = pmedian.solve(customers.assign(odd=[lambda: 0] * 600), **keywords)
    copy = copied(copied(found))
    for name, own in [("a", found), ("b", copy)]:
        own.save(f"{name}.json", f"{name}.html", f"{name}.xlsx")
    for kind in ("json", "html"):
        assert Path(f"a.{kind}").read_bytes() == Path(f"b.{kind}").read_bytes()
    assert (str(copy), copy.notices) == (str(found), found.notices)
    if isinstance(found, pmedian.Plans):
        found, copy = found[2], copied(found[2])
    assert copy.facilities.equals(found.facilities)
    assert copy.assignments.equals(found.assignments)
    assert copy.certificate == found.certificate


def test_shapes_and_roads_are_kept(folder, monkeypatch):
    write_street("street.osm.pbf", 11)
    shops = geopandas.GeoSeries.from_xy([10, 10.02, 10.1], [0, 0.0001, 0], crs=4326)
    plan = pmedian.solve(shops, 1, roads="street.osm.pbf", out="plan.json")
    monkeypatch.chdir(folder.parent)
    assert copied(plan).facilities.geometry.equals(plan.facilities.geometry)
    assert copied(plan).to_svg() == plan.to_svg()


def test_figures_outlast_their_files_and_a_map_refuses_changed_ones(customers):
    plan = pmedian.solve("customers.csv", 3)
    stored = pickle.dumps(plan)
    customers[1:].to_csv("customers.csv", index=False)
    with pytest.raises(ValueError, match="must have changed"):
        pickle.loads(stored).to_html()
    os.remove("customers.csv")
    copy = pickle.loads(stored)
    assert (copy.cost, str(copy)) == (plan.cost, str(plan))
    assert copy.assignments.equals(plan.assignments)


def test_joblib_spreads_scenarios_over_processes(customers):
    jobs = (joblib.delayed(pmedian.solve)(customers, p, threads=1) for p in (2, 3))
    plans = joblib.Parallel(n_jobs=2)(jobs)
    assert [plan.to_svg() for plan in plans] == [
        pmedian.solve(customers, p).to_svg() for p in (2, 3)
    ]


def test_format_1_is_still_read():
    """The fixture is never made again. Its plan has rows at x = 0, 3 and 9 of weights 2, 2 and 1,
    and a candidate with a capacity of 3 at each."""
    plan = pickle.loads((Path(__file__).parent / "fixtures/plan-1.pickle").read_bytes())
    assert (plan.status, plan.cost, plan.baseline["cost"]) == ("optimal", 6, 12)
    assert [*plan.facilities["name"]] == ["West", "Middle"]
    assert [*plan.assignments["facility"]] == [1, 2, 2]
    assert b'"format"' in plan.certificate
    plan.save("rows.csv")
    assert [*pd.read_csv("rows.csv")["name"]] == ["Ash", "Elm", "Oak"]


def test_a_later_format_is_refused(customers):
    load, (state, index) = pmedian.solve(customers, 1).__reduce__()
    with pytest.raises(ValueError, match="format 2"):
        load({**state, "format": 2}, index)
