"""Bad input is a ValueError that names the cause in Python's terms."""

import warnings

import numpy as np
import pandas as pd
import pytest
from support import scatter

import pmedian
from pmedian import _native, _tables

POINTS = scatter(10)
FRAME = pd.DataFrame(POINTS, columns=["x", "y"], index=range(100, 110))


@pytest.mark.parametrize(
    ("demand", "words"),
    [
        (None, "give the demand"),
        (5, "`demand` is a int"),
        (b"x,y", "`demand` is a bytes"),
        ("none.csv", "no such file"),
        ("a\0b", "cannot read"),
        ([], "no rows"),
        (np.empty((0, 2)), "no rows"),
        (pd.DataFrame(), "no rows"),
        (pd.DataFrame(index=[1, 2]), "found no columns"),
        ([[1, 2], [3]], "no table"),
        (np.ones((3, 2, 2)), "3 dimensions"),
        (np.ones((5, 5)), "as `distances`"),
        ([[0, 0], [np.nan, 1]], 'row 1, column "x".*`skip_bad_rows`'),
        ([[0, 0], [1, np.inf]], '"inf" is not a finite number'),
        ([[0, 0], [1, 1e300]], "out of range"),
        (np.ma.array([[0, 0], [1, 1]], mask=[[0, 0], [1, 0]]), "row 1"),
        (POINTS.astype(complex), "not a finite number"),
        (POINTS > 0.5, "not a finite number"),
        (np.zeros((3, 2), "M8[s]"), "not a finite number"),
        ([["a", "b"]], "not a finite number"),
        (FRAME.assign(weight=[1] * 9 + [-1]), 'row 109, column "weight"'),
        (FRAME.assign(weight=0), "every weight is zero"),
        (FRAME.assign(weight=pd.array([1] * 9 + [None])), "row 109.*empty"),
        (pd.concat([FRAME, FRAME], axis=1), "more than one column may be the x"),
    ],
)
def test_bad_demand(demand, words):
    with pytest.raises(ValueError, match=words):
        pmedian.solve(demand, 1)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"p": None}, "with `p`, or let `mean_distance`"),
        ({"p": 0}, "p is 0"),
        ({"p": -1}, "`p` cannot be"),
        ({"p": 2.5}, "`p` cannot be"),
        ({"p": True}, "`p` cannot be True"),
        ({"p": 10**12}, "100,?000"),
        ({"p": 10**30}, "`p` cannot be"),
        ({"p": range(1, 10**18)}, "100,?000"),
        ({"p": range(2, 9, 2)}, "steps of 1"),
        ({"p": (2, 10**18)}, "steps of 1"),
        ({"p": range(0)}, "steps of 1"),
        ({"gap": 0}, '`gap` cannot be "0"'),
        ({"time_limit": np.nan}, "`time_limit` cannot be"),
        ({"seed": -1}, "`seed` cannot be"),
        ({"threads": 0}, "`threads` cannot be"),
        ({"method": "best"}, "one of auto, search"),
        ({"split": "yes"}, "`split` must be True or False"),
        ({"rate": [1, 2]}, "`rate` takes one value"),
        ({"rate": "--help"}, "`rate` cannot be"),
        ({"x": "x"}, "pass `y` too"),
        ({"x": "x", "y": "y", "position": "x"}, "cannot go with `position`"),
        ({"weight": "pallets"}, 'no column "pallets" for `weight`'),
        ({"weight": [1, 2]}, r"shape \(2,\), for 10 rows"),
        ({"weight": pd.Series(range(10))}, "index of `weight` does not match"),
        ({"capacity": [1, 2]}, "give `candidates`"),
        ({"service_level": 90}, "`service_level` needs `max_distance`"),
        ({"samples": 3}, '`samples` needs `method="gsrs"`'),
        ({"crs": "EPSG:1"}, "`crs` cannot be"),
        ({"sheet": "Sales"}, "drop `sheet`"),
        ({"where": {"x": []}}, "no values"),
        ({"out": "plan.pdf"}, "`out` cannot be"),
        ({"out": "none/plan.csv"}, "folder"),
        ({"out": "plan.geojson"}, "`crs"),
        ({"progress": "bar"}, "`progress` must be"),
    ],
)
def test_bad_keywords(keywords, words):
    with pytest.raises(ValueError, match=words) as caught:
        pmedian.solve(FRAME, **{"p": 2, **keywords})
    assert " --" not in str(caught.value)


def test_an_unknown_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="did you mean 'capacity'"):
        pmedian.solve(FRAME, 2, capacty=3)


def test_no_odd_value_of_any_keyword_is_more_than_a_value_error(customers):
    odd = [
        "",
        "\0",
        "\ud800",
        -1,
        0,
        1e308,
        np.nan,
        2**70,
        True,
        [],
        [[]],
        {},
        {"a": 1},
        object(),
        POINTS,
    ]
    names = pmedian.solve.__signature__.parameters.keys() - {"demand"}
    refused = 0
    for name in names:
        for value in odd:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", pmedian.PMedianWarning)
                try:
                    pmedian.solve(customers[:6], **{"p": 2, "time_limit": 1, name: value})
                except ValueError:
                    refused += 1
    assert refused > len(names) * len(odd) / 2


def test_a_warning_points_at_the_callers_line(customers):
    with pytest.warns(pmedian.PMedianWarning, match='`crs="EPSG:4326"`') as caught:
        pmedian.solve(customers.iloc[:, 1:3].to_numpy(), 1)
    assert caught[0].filename == __file__


def test_more_facilities_than_positions_is_a_warning():
    with pytest.warns(pmedian.PMedianWarning, match="more than the demand needs"):
        assert len(pmedian.solve(POINTS, 100_000).facilities) == 10


def test_a_cells_own_exception_reaches_the_caller():
    class Mute:
        def __str__(self):
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        pmedian.solve(FRAME.assign(name=Mute()), 1)


def test_a_panic_is_an_exception_and_the_next_solve_works():
    short = _tables.of_frame(FRAME)
    short.columns[0] = ("x", (False, b"", 0, 1))
    with pytest.raises(RuntimeError, match="a fault in pmedian itself"):
        _native.Study([], {"demand": short}, False, False, None)
    assert pmedian.solve(FRAME, 2).status == "optimal"
