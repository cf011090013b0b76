"""Frames and arrays go in, and results come back on the caller's own labels."""

from decimal import Decimal

import geopandas
import numpy as np
import pandas as pd
import pytest
from support import great_circle, scatter, solved, straight

import pmedian

INDEXES = {
    "reversed": lambda n: pd.Index(np.arange(n)[::-1] * 3),
    "negative": lambda n: pd.Index(-np.arange(n)),
    "text": lambda n: pd.Index([f"r{row}" for row in range(n)]),
    "repeated": lambda n: pd.Index(np.arange(n) % 7),
    "named": lambda n: pd.Index(np.arange(n) + 1000, name="code"),
    "dates": lambda n: pd.date_range("2020-01-01", periods=n, tz="UTC"),
    "odd": lambda n: pd.Index([None, 2.5, "a", (1, 2), *range(n - 4)], tupleize_cols=False),
    "levels": lambda n: pd.MultiIndex.from_arrays(
        [np.arange(n) % 3, np.arange(n)], names=["a", None]
    ),
}


@pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)
def test_results_are_on_the_callers_index_with_rows_left_out(index, customers, plots):
    customers["kind"] = np.where(np.arange(600) % 5 == 0, "old", "new")
    customers.loc[7, "Latitude"] = np.nan
    plots["free"] = np.arange(len(plots)) % 4 > 0
    is_kept = ((customers["kind"] == "new") & customers["Latitude"].notna()).to_numpy()
    customers.index, plots.index = index(600), index(len(plots))
    chosen = {"where": {"kind": "new"}, "candidates_where": {"free": True}, "skip_bad_rows": True}
    with pytest.warns(pmedian.PMedianWarning, match="left out"):
        plan = pmedian.solve(customers, 3, candidates=plots, site_name="Plot", **chosen)

    rows, sites = plan.assignments, plan.facilities
    assert rows.index.identical(customers.index)
    assert [*rows["facility"].notna()] == [*is_kept]
    apart = great_circle(customers.iloc[is_kept, 1:3].to_numpy(), sites[["lon", "lat"]].to_numpy())
    assert [*rows["facility"][is_kept]] == [*sites.index[apart.argmin(axis=1)]]
    np.testing.assert_allclose(rows["distance"][is_kept], apart.min(axis=1), rtol=1e-7)
    assert [*sites["nearest_point"]] == [*customers.index[is_kept][apart.argmin(axis=0)]]
    at = [[*plots["Plot"]].index(name) for name in sites["name"]]
    assert [*sites["candidate"]] == [*plots.index[at]]


def test_a_shared_row_comes_once_for_each_facility(customers, plots):
    customers.index = INDEXES["text"](600)
    plan = pmedian.solve(customers, 5, candidates=plots, capacity=6000, split=True)
    rows = plan.assignments
    assert len(rows) > 600
    assert rows.index.unique().equals(customers.index)
    np.testing.assert_allclose(rows.groupby(level=0)["share"].sum(), 1)
    moved = rows["share"] * rows["distance"] * customers["Demand"].reindex(rows.index)
    assert moved.sum() == pytest.approx(plan.cost)


def test_a_files_rows_have_their_names(customers):
    assert [*pmedian.solve("customers.xlsx", 2).assignments["name"]] == [*customers["Name"]]


def test_a_row_of_totals_is_left_out_with_a_warning(customers):
    total = pd.DataFrame({"Name": ["Total"], "Demand": customers["Demand"].sum()})
    with pytest.warns(pmedian.PMedianWarning, match="left out 1"):
        plan = pmedian.solve(pd.concat([customers, total], ignore_index=True), 2)
    assert plan.cost == pmedian.solve(customers, 2).cost
    assert 'demand: left out totals, such as "Total": row 600' in plan.notices


def test_later_changes_to_the_frame_do_not_reach_the_plan(customers):
    plan, before = pmedian.solve(customers, 2), customers.copy()
    customers.iloc[:, 0], customers.iloc[:, 1:] = "gone", 0
    plan.save("rows.csv")
    assert pd.read_csv("rows.csv").iloc[:, :4].equals(before)


def test_any_layout_of_an_array_gives_one_answer():
    points = np.random.default_rng(1).integers(1, 1000, (40, 2))
    wide = np.zeros((80, 4))
    wide[::2, ::2] = points
    frozen = points.astype(float)
    frozen.flags.writeable = False
    alike = [
        *(points.astype(kind) for kind in ("f4", ">f8", "u2", "g", object, str)),
        np.asfortranarray(points),
        wide[::2, ::2],
        points[::-1].copy()[::-1],
        frozen,
        points.tolist(),
        pd.DataFrame(points),
        {"x": points[:, 0], "y": points[:, 1]},
        [{"x": x, "y": y} for x, y in points],
        np.rec.fromarrays(points.T, names="x,y"),
    ]
    plan = pmedian.solve(points, 3)
    assert plan.cost == pytest.approx(
        straight(points, plan.facilities[["x", "y"]].to_numpy()).min(1).sum()
    )
    assert [pmedian.solve(own, 3).cost for own in alike] == [plan.cost] * len(alike)


@pytest.mark.parametrize(
    "kind", ["Int64", "Float64", "uint64", "category", "string", object, "int64[pyarrow]"]
)
def test_any_type_of_column_gives_one_answer(kind, customers):
    odd = customers.astype({"Demand": kind, "Name": "category"})
    odd["when"], odd["parts"], odd["price"] = pd.Timestamp(0), [[1]] * 600, Decimal("1.5")
    plan = pmedian.solve(odd, 2)
    assert plan.to_dict() == pmedian.solve(customers, 2).to_dict()


def test_text_past_the_first_rows_is_found():
    frame = pd.DataFrame(scatter(3000), columns=["x", "y"])
    frame["name"] = [f'"é{row}' for row in range(3000)]
    plan = pmedian.solve(frame, 1, where={"name": ['"é1023', '"é1024', '"é2999']})
    assert [*plan.assignments.dropna().index] == [1023, 1024, 2999]


def test_bad_rows_past_the_first_are_found():
    rows = np.column_stack([scatter(9000), np.ones(9000)])
    rows[1024, 0], rows[4096, 1], rows[8999, 2] = np.nan, np.inf, -1
    with pytest.warns(pmedian.PMedianWarning, match="rows 1024, 4096 and 8999"):
        plan = pmedian.solve(rows, 1, skip_bad_rows=True)
    assert plan.cost == pmedian.solve(np.delete(rows, [1024, 4096, 8999], axis=0), 1).cost


def test_values_may_stand_for_columns(customers, plots):
    terms = {"candidates": plots, "split": True}
    expected = pmedian.solve(customers, opening_cost="Rent", capacity="Capacity", **terms)
    plan = pmedian.solve(
        customers.iloc[:, :3],
        weight=customers["Demand"].iloc[::-1],
        load=[*customers["Demand"]],
        opening_cost=plots["Rent"].to_numpy(),
        capacity=plots["Capacity"].to_dict(),
        **terms,
    )
    assert plan.to_dict() == expected.to_dict()


def test_a_number_is_a_columns_label_where_there_is_one():
    rows = np.column_stack([scatter(20), range(20)])
    frames = [(pd.DataFrame(rows), {}), (pd.DataFrame(rows), {"weight": 2})]
    frames.append((pd.DataFrame(rows[:, ::-1]), {"x": 2, "y": 1, "weight": 0}))
    costs = [pmedian.solve(frame, 2, **keywords).cost for frame, keywords in frames]
    assert costs == [pmedian.solve(rows, 2).cost] * 3


def test_sites_may_be_arrays():
    points, sites = scatter(30), scatter(6, seed=1)
    weighted = np.column_stack([points, np.arange(30)])
    plan = pmedian.solve(weighted, 3, fixed=sites[:1], candidates=sites[1:], baseline=sites[:2])
    chosen = [0, *(plan.facilities["candidate"].dropna() + 1)]
    costs = [straight(points, sites[own]).min(axis=1) @ np.arange(30) for own in (chosen, [0, 1])]
    assert [plan.cost, plan.baseline["cost"]] == pytest.approx(costs)
    assert pmedian.solve(points, 2, method="altern", start=sites[:2]).status == "heuristic"


def located(frame):
    points = geopandas.points_from_xy(frame["Longitude"], frame["Latitude"], crs=4326)
    return geopandas.GeoDataFrame(frame.drop(columns=["Longitude", "Latitude"]), geometry=points)


LOCAL = "+proj=laea +lat_0=51 +lon_0=10 +ellps=WGS84 +units=m"


@pytest.mark.parametrize("crs", [4326, 3857, 25832, LOCAL])
def test_geodataframes_come_back_in_their_own_system(crs, customers, plots):
    demand = located(customers).to_crs(crs).rename_geometry("where")
    sites = located(plots).to_crs(3035)
    plan = pmedian.solve(demand, 4, candidates=sites, units="km")
    assert plan.cost == pytest.approx(
        solved("customers.csv -p 4 --candidates plots.csv")["cost"], rel=5e-3
    )
    assert plan.facilities.crs == plan.assignments.crs == demand.crs
    assert plan.assignments.geometry.geom_equals(demand.geometry).all()
    chosen = sites.loc[plan.facilities["candidate"]]
    assert plan.facilities.to_crs(3035).distance(chosen, align=False).max() < 0.01


def test_polygons_count_at_their_centroids(customers):
    points = located(customers).to_crs(25832)
    areas = points.set_geometry(points.buffer(np.arange(600) + 500))
    assert pmedian.solve(areas, 3).cost == pytest.approx(pmedian.solve(points, 3).cost)
    areas.loc[4, "geometry"] = None
    with pytest.raises(ValueError, match="row 4: it has no geometry"):
        pmedian.solve(areas, 3)


def test_shapes_with_no_system_are_in_a_plane():
    points = scatter(20)
    plan = pmedian.solve(geopandas.GeoSeries.from_xy(*points.T), 2)
    assert (plan.cost, plan.facilities.crs) == (pmedian.solve(points, 2).cost, None)


def test_a_merged_frame_keeps_the_system_of_its_shapes():
    geopandas = pytest.importorskip("geopandas")
    points = geopandas.points_from_xy([1.0e6, 1.1e6, 1.3e6], [8.0e6, 8.2e6, 8.1e6])
    shops = geopandas.GeoDataFrame({"id": [*"abc"]}, geometry=points, crs=3857)
    orders = pd.DataFrame({"id": [*"abc"], "demand": [2, 3, 4]})
    merged, whole = (pmedian.solve(own, p=1) for own in (orders.merge(shops), shops.merge(orders)))
    assert merged.cost == pytest.approx(whole.cost)
