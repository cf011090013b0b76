"""A study file means in Python what it means to the command."""

import pickle
from pathlib import Path

import pytest
from support import command, solved

import pmedian

FLAGS = "customers.csv -p 4 --candidates plots.csv --opening-cost Rent --where Demand!=18 --split"


@pytest.fixture
def study():
    Path("studies").mkdir()
    assert command(f"solve {FLAGS} --save-study studies/s.toml").returncode == 0
    return Path("studies/s.toml")


def test_a_study_is_solved_verified_and_saved_as_by_the_command(study):
    plan = pmedian.solve(study=study, certificate=True, save_study="studies/t.toml")
    assert plan.to_dict() == solved(FLAGS)
    assert pmedian.verify(certificate=plan.certificate, study=study).p == 4
    assert Path("studies/t.toml").read_text() == study.read_text()


def test_keywords_win_and_false_unsets(study, customers):
    plan = pmedian.solve(customers, study=study, mean_distance=200, opening_cost=False, where=[])
    expected = solved("customers.csv --candidates plots.csv --mean-distance 200 --split")
    assert plan.to_dict() == expected


def test_a_pickle_outlasts_its_study(study):
    plan = pmedian.solve(study=study)
    study.unlink()
    assert pickle.loads(pickle.dumps(plan)).to_svg() == plan.to_svg()


def test_faults_are_value_errors(study, customers):
    with pytest.raises(ValueError, match="overwrite"):
        pmedian.solve(study=study, save_study=study)
    with pytest.raises(ValueError, match="in memory"):
        pmedian.solve(customers, 2, save_study="frames.toml")
    study.write_text("p = 2\nmax_distance = 5")
    with pytest.raises(ValueError, match=r"line 2.*max-distance\?"):
        pmedian.solve(customers, study=study)
