"""Sources, the costs of lanes and today's sites, on three shops whose plans are costed by hand."""

import pickle

import numpy as np
import pandas as pd
import pytest

import pmedian

SHOPS = pd.DataFrame({"name": [*"ABC"], "x": [0, 10, 20], "y": 0, "weight": [1, 2, 4]})
PLANTS = pd.DataFrame({"name": ["Mill", "Port"], "x": [0, 30], "y": 0})
SUPPLIED = {"candidates": SHOPS, "sources": PLANTS, "inbound_rate": 0.5, "source_capacity": [3, 6]}
LANES = np.array([[1.0, 9.0], [2.0, 6.0], [9.0, 3.0]])


def test_the_flows_come_as_frames_and_survive_a_pickle():
    found = pmedian.solve(SHOPS, 1, baseline=SHOPS[:1], certificate=True, **SUPPLIED)
    plan = pickle.loads(pickle.dumps(found))
    assert (plan.cost, plan.inbound_cost, plan.source_cost, plan.closing_cost) == (80, 40, 0, 0)
    assert plan.sources["weight"].to_dict() == {1: 1, 2: 6}
    assert plan.flows[["name", "facility", "weight"]].to_numpy().tolist() == [
        ["Mill", 1, 1],
        ["Port", 1, 6],
    ]
    assert plan.baseline["inbound_cost"] == 60
    assert plan.to_html() == found.to_html()
    assert pmedian.verify(SHOPS, plan.certificate, **SUPPLIED).cost == 80
    assert "Source" in plan.plot().get_legend_handles_labels()[1]
    assert pmedian.solve(SHOPS, 1).flows.empty


@pytest.mark.parametrize("has_ids", [False, True])
def test_inbound_distances_have_the_sites_down(has_ids):
    table = np.array([[0, 30], [10, 20], [20, 10]])
    table = pd.DataFrame(table, SHOPS["name"], PLANTS["name"]) if has_ids else table
    assert pmedian.solve(SHOPS, 1, inbound_distances=table, **SUPPLIED).cost == 80


def test_costs_are_read_as_distances_are():
    plan = pmedian.solve(SHOPS, 1, costs=LANES)
    assert (plan.cost, plan.mean_distance) == (33, None)
    assert plan.assignments["lane_cost"].tolist() == [9, 6, 3]
    assert pmedian.solve(p=1, costs=LANES).cost == 12
    assert pmedian.solve(SHOPS, 1, costs=LANES, costs_per_row=True).cost == 12
    plan = pmedian.solve(SHOPS, 1, costs=LANES, distances=LANES[:, ::-1], max_distance=9)
    assert (plan.cost, plan.max_distance) == (33, 9)


def test_todays_sites_stay_or_close():
    found = pmedian.solve(SHOPS, 2, baseline=SHOPS[:2], closing_cost=[5, 100], max_new=1)
    plan = pickle.loads(pickle.dumps(found))
    assert (plan.cost, plan.closing_cost) == pytest.approx((15, 5))
    assert plan.facilities["name"][1] == "B"
    assert plan.to_svg() == found.to_svg()
