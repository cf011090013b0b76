"""Coverage, the longest distance and unserved demand, against trying every set of sites."""

import itertools
import pickle

import numpy as np
import pytest

import pmedian

RNG = np.random.default_rng(3)
MATRIX, WEIGHTS = RNG.integers(1, 40, (12, 6)).astype(float), RNG.integers(1, 9, 12)
FINES = RNG.integers(1, 20, 12)


def nearest(p):
    return [MATRIX[:, sites].min(axis=1) for sites in itertools.combinations(range(6), p)]


def test_coverage_is_proven_verified_and_pickled_with_its_unserved_rows():
    terms = {"distances": MATRIX, "weight": WEIGHTS, "objective": "coverage", "max_distance": 8}
    plan = pmedian.solve(p=2, certificate=True, **terms)
    assert plan.value == max(WEIGHTS[own <= 8].sum() for own in nearest(2))
    assert (plan.lower_bound, plan.bound) == (None, pytest.approx(plan.value))
    left = plan.assignments["facility"].isna()
    assert WEIGHTS[left].sum() == plan.unserved_weight > 0
    assert plan.assignments["distance"].isna().equals(left)
    checked = pmedian.verify(certificate=plan.certificate, **terms)
    assert (checked.objective, checked.value, checked.lower_bound) == ("coverage", plan.value, None)
    again = pickle.loads(pickle.dumps(plan))
    assert (again.to_html(), repr(again)) == (plan.to_html(), repr(plan))


def test_a_range_gives_the_curve_of_the_longest_distance():
    plans = pmedian.solve(distances=MATRIX, p=range(1, 4), objective="longest")
    assert plans.curve["value"].tolist() == [min(map(max, nearest(p))) for p in plans]


def test_each_row_may_have_its_own_unserved_cost():
    plan = pmedian.solve(distances=MATRIX, weight=WEIGHTS, p=2, unserved_cost=FINES)
    assert plan.cost == min(WEIGHTS @ np.minimum(own, FINES) for own in nearest(2))
    assert plan.cost == plan.transport_cost + plan.unserved_cost


def test_tiers_are_a_list():
    plan = pmedian.solve(distances=MATRIX, service_level=["50@8", "75@15"])
    keeps = [
        p for p in range(1, 7) for own in nearest(p) if (np.sort(own)[[5, 8]] <= [8, 15]).all()
    ]
    assert plan.p == min(keeps)


def test_the_part_of_a_row_that_is_not_served_has_a_line():
    plan = pmedian.solve(distances=[[1]], weight=[4], p=1, capacity=3, split=True, unserved_cost=5)
    assert plan.assignments["facility"].isna().tolist() == [False, True]
    assert plan.assignments["share"].tolist() == pytest.approx([0.75, 0.25])
