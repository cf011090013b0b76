import pickle

import matplotlib
import numpy as np
import openpyxl
import pandas as pd
import pytest

import pmedian

matplotlib.use("agg")


def test_by_gives_what_pandas_finds_from_the_assignments(customers):
    customers["Side"] = np.where(customers["Longitude"] < 10, "West", "East")
    plan = pmedian.solve(customers, 3, by="Side", within=[100])
    rows = customers.join(plan.assignments)
    weight = rows.groupby("Side")["Demand"].sum()
    carried = (rows["Demand"] * rows["distance"]).groupby(rows["Side"]).sum()
    near = rows[rows["distance"] <= 100].groupby("Side")["Demand"].sum()
    assert list(plan.by.index) == ["East", "West"]
    assert plan.by["mean_distance"].to_numpy() == pytest.approx(carried / weight)
    assert plan.by["within 100"].to_numpy() == pytest.approx(near / weight)
    assert pmedian.solve(customers, 1).by is None


def test_the_plot_has_the_rows_the_facilities_and_their_leeway(customers, depots):
    plan = pmedian.solve(customers, 3, leeway=1, baseline=depots, title="From $1 to $2")
    ax = pickle.loads(pickle.dumps(plan)).plot()
    ax.figure.savefig("plan.png")
    assert ax.get_title() == "From $1 to $2"
    drawn = {own.get_label(): own.get_offsets() for own in ax.collections}
    assert np.array_equal(ax.collections[0].get_offsets(), customers[["Longitude", "Latitude"]])
    assert np.array_equal(drawn["New facility"], plan.facilities[["lon", "lat"]])
    assert np.array_equal(drawn["Today"], depots[["Longitude", "Latitude"]])
    for number, patch in enumerate(ax.patches, 1):
        assert np.array_equal(patch.get_xy()[:-1], plan.leeway.loc[number, "edge"])
    assert len(ax.patches) == 3 and plan.plot(ax) is ax


def test_rows_with_no_positions_have_no_plot():
    with pytest.raises(ValueError, match="no positions"):
        pmedian.solve(p=1, distances=np.array([[1.0, 2.0], [3.0, 1.0]])).plot()


def test_a_workbook_is_ready_for_a_client(customers, plots):
    terms = {"candidates": plots, "opening_cost": "Rent", "title": "Depots", "currency": "€"}
    plans = pmedian.solve(customers, range(3, 5), **terms)
    plans.save("plan.xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    cost = next(row[1] for row in book["Summary"].rows if row[0].value == "Cost")
    assert (book["Summary"]["A1"].value, cost.number_format) == ("Depots", '"€"#,##0')
    assert len(book["Summary"]._charts) == 2
    cheapest = plans.curve["cost"].idxmin()
    assert ("Cheapest p", cheapest) in [row[:2] for row in book["Summary"].values]
    assert [row[0] for row in book["Each p"].values if row[-1] == "cheapest"] == [cheapest]
    assert [book[name].freeze_panes for name in ("Facilities", "Rows", "Each p")] == ["A2"] * 3
    assert book["Rows"]["F2"].number_format == "#,##0.0"
    rows = pd.read_excel("plan.xlsx", "Rows")
    assert list(rows["facility_name"]) == list(plans[4].facilities["name"][rows["facility"]])
