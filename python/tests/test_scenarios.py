"""Scenarios and runners-up mean in Python what they mean to the command."""

import pickle
from pathlib import Path

import pytest
from support import solved

import pmedian

STUDY = """
file = "customers.csv"
candidates = "plots.csv"
opening-cost = "Rent"
p = 3
[scenarios."Keep Wien"]
keep = ["Wien"]
[scenarios.Mean]
mean-distance = 200
opening-cost = false
[scenarios.Big]
scale = ["Demand=18:20"]
"""


@pytest.fixture
def study():
    Path("s.toml").write_text(STUDY)
    return "s.toml"


def test_a_study_gives_what_the_command_gives(study):
    found = pmedian.solve(study=study, out="all.xlsx")
    assert list(found) == ["base", "Keep Wien", "Mean", "Big"]
    assert found.to_list() == solved("--study s.toml")
    assert Path("all.xlsx").exists()
    assert list(found.table["cost"]) == [plan.cost for plan in found.values()]
    assert found.values_under.loc["Big", "Big"] == found["Big"].cost
    assert found.regret.max(axis=1).idxmin() == found.least_regret
    again = pickle.loads(pickle.dumps(found))
    assert (again.summary(), again.to_html()) == (found.summary(), found.to_html())


def test_one_scenario_is_solved_and_verified_alone(study):
    plan = pmedian.solve(study=study, scenario="Keep Wien", certificate=True)
    assert "Wien" in list(plan.facilities["name"])
    assert pmedian.verify(None, plan.certificate, study=study, scenario="Keep Wien").p == 3
    with pytest.raises(ValueError, match="rejected"):
        pmedian.verify(None, plan.certificate, study=study)
    with pytest.raises(ValueError, match="'Big'"):
        pmedian.solve(study=study, scenario="big")


def test_keywords_may_hold_frames_and_one_with_no_plan_stops_no_other(customers, plots):
    scenarios = {"Near": {"max_distance": 1}, "Twice": {"weight": 2 * customers["Demand"]}}
    with pytest.warns(pmedian.PMedianWarning, match="scenario 'Near'.*infeasible"):
        found = pmedian.solve(customers, 2, candidates=plots, scenarios=scenarios)
    assert found["Near"].cost is None
    assert found["Twice"].cost == pytest.approx(2 * found["base"].cost)
    assert found.values_under.loc["base", "Twice"] == pytest.approx(found["Twice"].cost)


@pytest.mark.parametrize(
    ("scenarios", "words"),
    [
        ({"A": {"keep": "Atlantis"}}, "scenario 'A': `keep"),
        ({"A": {"out": "a.html"}}, "whole study"),
        ({"A": {"p": range(2, 4)}}, "range"),
        ({"base": {}}, "study itself"),
        (["A"], "maps names"),
    ],
)
def test_faults_are_named(customers, plots, scenarios, words):
    with pytest.raises(ValueError, match=words):
        pmedian.solve(customers, 2, candidates=plots, scenarios=scenarios)


def test_runners_up_outlast_a_pickle():
    plan = pmedian.solve("customers.csv", 2, candidates="plots.csv", drop=["Kassel"], next_best=2)
    expected = solved("customers.csv -p 2 --candidates plots.csv --drop Kassel --next-best 2")
    assert plan.to_dict() == expected
    assert list(plan.next_best["cost"]) == [own["cost"] for own in expected["next_best"]]
    assert plan.next_best.loc[2, "difference"] in pickle.loads(pickle.dumps(plan)).to_html()
