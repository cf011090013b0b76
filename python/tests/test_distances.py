"""Each form of a table of distances gives the optimum that brute force finds."""

import numpy as np
import pandas as pd
import pytest
from support import brute_force

import pmedian

RNG = np.random.default_rng(5)
MATRIX, WEIGHTS = RNG.random((12, 6)) * 100, RNG.random(12)
POINTS, SITES = [f"p{row}" for row in range(12)], [*"ABCDEF"]
COST, CHOSEN = brute_force(MATRIX, WEIGHTS, 3)
NAMED = pd.DataFrame({"name": POINTS, "weight": WEIGHTS})
WIDE = pd.DataFrame(MATRIX, POINTS, SITES)
LONG = WIDE.rename_axis(index="point", columns="site").stack().rename("minutes")
SHUFFLED = RNG.permutation(12)

FORMS = {
    "array alone": (None, MATRIX, {"weight": WEIGHTS}),
    "array by columns": (WEIGHTS, np.asfortranarray(MATRIX), {}),
    "array beside names": (NAMED, MATRIX, {"candidates": SITES}),
    "array, whatever the labels": (
        NAMED.set_axis(SHUFFLED),
        MATRIX,
        {"candidates": pd.DataFrame({"name": SITES}, index=[5, 3, 4, 0, 2, 1])},
    ),
    "frame alone": (None, WIDE, {"weight": pd.Series(WEIGHTS, POINTS).iloc[SHUFFLED]}),
    "default index": (NAMED, pd.DataFrame(MATRIX, columns=SITES), {}),
    "by index": (pd.Series(WEIGHTS, POINTS), WIDE.iloc[SHUFFLED], {}),
    "by numbers": (NAMED.iloc[SHUFFLED], pd.DataFrame(MATRIX), {}),
    "by the sites' index": (
        NAMED.set_index("name"),
        WIDE.iloc[:, ::-1],
        {"candidates": pd.DataFrame(index=SITES)},
    ),
    "by names": (NAMED, WIDE.iloc[SHUFFLED], {}),
    "sites down": (NAMED, WIDE.T, {}),
    "column of ids": (NAMED, WIDE.reset_index(), {}),
    "long": (NAMED, LONG.reset_index().sample(frac=1, random_state=0), {}),
    "long series": (NAMED, LONG, {}),
    "long by numbers": (
        NAMED[["weight"]].iloc[SHUFFLED],
        pd.DataFrame({"a": np.repeat(range(12), 6), "b": [*range(6)] * 12, "c": MATRIX.ravel()}),
        {"distance_columns": ["b", "a", "c"]},
    ),
}


@pytest.mark.parametrize(("demand", "distances", "keywords"), FORMS.values(), ids=FORMS)
def test_each_form(demand, distances, keywords):
    plan = pmedian.solve(demand, 3, distances=distances, **keywords)
    assert (plan.status, plan.cost) == ("optimal", pytest.approx(COST))
    names = sorted(plan.facilities["name"])
    assert names in ([SITES[at] for at in CHOSEN], [str(at) for at in CHOSEN])
    assert plan._repr_svg_() is None


def test_a_filtered_long_table_of_numbers_is_no_matrix():
    long = pd.DataFrame(
        {"site": [*range(6)] * 12, "point": np.repeat(range(12), 6), "distance": MATRIX.ravel()}
    )
    unused = next(at for at in range(6) if at not in CHOSEN)
    plan = pmedian.solve(WEIGHTS, 3, distances=long.drop(index=60 + unused))
    assert plan.cost == pytest.approx(COST)


def test_fixed_sites_are_named_or_come_first():
    cost, _ = brute_force(MATRIX, WEIGHTS, 3, fixed=[0])
    sites = np.column_stack([range(6), range(6)])
    plans = [
        pmedian.solve(WEIGHTS, 3, distances=MATRIX[:, ::-1], fixed=[5]),
        pmedian.solve(NAMED, 3, distances=WIDE, fixed=["A"]),
        pmedian.solve(WEIGHTS, 3, distances=MATRIX, fixed=sites[:1], candidates=sites[1:]),
    ]
    assert [plan.cost for plan in plans] == pytest.approx([cost] * 3)


@pytest.mark.parametrize("column", range(6))
def test_one_table_may_hold_both_kinds_of_site(column):
    sites = pd.DataFrame({"name": SITES, "open": np.arange(6) == column})
    filtered = {"fixed_where": {"open": True}, "candidates_where": {"open": False}}
    parts = {"fixed": sites[sites["open"]], "candidates": sites[~sites["open"]]}
    plans = [
        pmedian.solve(WEIGHTS, 2, distances=MATRIX, fixed=sites, candidates=sites, **filtered),
        pmedian.solve(WEIGHTS, 2, distances=pd.DataFrame(MATRIX), **parts),
    ]
    cost, _ = brute_force(MATRIX, WEIGHTS, 2, fixed=[column])
    assert [plan.cost for plan in plans] == pytest.approx([cost] * 2)


def test_a_matrix_keeps_its_place_when_rows_are_left_out():
    sites = pd.DataFrame({"name": SITES})
    plan = pmedian.solve(
        NAMED, 2, distances=MATRIX, candidates=sites, where="name!=p3", candidates_where="name!=B"
    )
    kept = np.delete(np.delete(MATRIX, 3, axis=0), 1, axis=1)
    assert plan.cost == pytest.approx(brute_force(kept, np.delete(WEIGHTS, 3), 2)[0])
    served = plan.assignments.dropna()
    columns = plan.facilities["candidate"][served["facility"]].to_numpy(int)
    assert [*served["distance"]] == [*MATRIX[served.index, columns]]


def test_a_missing_distance_cannot_be_served():
    matrix = np.where(MATRIX < 20, np.nan, MATRIX)
    with pytest.warns(pmedian.PMedianWarning, match="missing distance"):
        plan = pmedian.solve(WEIGHTS, 3, distances=matrix)
    assert plan.cost == pytest.approx(brute_force(np.nan_to_num(matrix, nan=np.inf), WEIGHTS, 3)[0])


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"distances": MATRIX.T}, "6 rows for 12 points"),
        ({"distances": -MATRIX}, 'row 0, column "0": the distance is -'),
        ({"distances": np.full((12, 2), np.inf)}, "no site reaches rows 0, 1"),
        ({"distances": MATRIX[:, :0]}, "no site reaches"),
        ({"distances": MATRIX, "candidates": SITES[:4]}, "6 columns for 4 sites"),
        ({"distances": MATRIX, "fixed": ["Z"]}, 'no column is for the site "Z"'),
        ({"distances": pd.DataFrame(MATRIX, columns=[*"AABCDE"])}, 'two columns are "A"'),
        ({"distances": MATRIX[0]}, "points down"),
        ({"distances": pd.DataFrame()}, "0 rows"),
        ({"distances": WIDE[:0]}, "distances"),
    ],
)
def test_a_matrix_that_does_not_fit_is_refused(keywords, words):
    with pytest.raises(ValueError, match=words):
        pmedian.solve(WEIGHTS, 1, **keywords)


def test_the_keywords_that_turn_mirror_and_join_tables():
    same = [
        {"distances": MATRIX.T, "sites_down": True},
        {"distances": WIDE.T, "sites_down": True},
        {"distances": [WIDE.iloc[:, :2], WIDE.iloc[:, 2:]]},
    ]
    for keywords in same:
        assert pmedian.solve(NAMED, p=3, **keywords).cost == pytest.approx(COST)
    square = np.abs(WEIGHTS[:, None] - WEIGHTS)
    cost = brute_force(square, np.ones(12), 2)[0]
    for half in (np.triu(square), pd.DataFrame(np.tril(square), POINTS, POINTS).iloc[SHUFFLED]):
        assert pmedian.solve(distances=half, p=2, symmetric=True).cost == pytest.approx(cost)
    with pytest.warns(UserWarning, match="symmetric"):
        pmedian.solve(distances=np.triu(square), p=2)
    marked = np.where(MATRIX > 99, 9999, MATRIX)
    marked[0, np.argmax(MATRIX[0])] = 9999
    with pytest.warns(UserWarning, match="no_route=9999"):
        pmedian.solve(NAMED, p=3, distances=marked)
    assert pmedian.solve(NAMED, p=3, distances=marked, no_route=9999).cost == pytest.approx(COST)


def test_sites_split_from_one_frame_are_not_reordered_in_silence():
    plots = pd.DataFrame({"name": SITES})
    sites = {"fixed": plots.iloc[[CHOSEN[-1]]], "candidates": plots.drop(index=CHOSEN[-1])}
    with pytest.warns(UserWarning, match="give the matrix as a data frame"):
        pmedian.solve(NAMED, p=3, distances=MATRIX, **sites)
    plan = pmedian.solve(NAMED, p=3, distances=pd.DataFrame(MATRIX), **sites)
    assert plan.cost == pytest.approx(COST)


def test_an_unnamed_index_of_arrow_strings_holds_the_ids():
    arrow = pytest.importorskip("pyarrow")
    index = pd.Index(POINTS, dtype=pd.ArrowDtype(arrow.string()))
    demand = pd.DataFrame({"weight": WEIGHTS}, index)
    assert pmedian.solve(demand, p=3, distances=LONG.reset_index()).cost == pytest.approx(COST)
