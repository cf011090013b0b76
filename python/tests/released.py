"""What the package shows its users, as data. Run at a release, this writes that release's fixtures.

python python/tests/released.py tests/release/COMMIT/fixtures python/tests/fixtures/COMMIT
"""

import inspect
import json
import os
import pickle
import sys
import warnings
from pathlib import Path
from unittest import mock

import geopandas
import pandas as pd

import pmedian


def solves():
    """Plans of every kind, from the release's inputs in the working folder."""
    farms, plots = pd.read_csv("farms.csv"), pd.read_csv("plots.csv")
    minutes = pd.read_csv("minutes.csv", index_col=0)
    shapes = geopandas.points_from_xy(farms.pop("lon"), farms.pop("lat"), crs=4326)
    located, proof = geopandas.GeoDataFrame(farms, geometry=shapes), {"certificate": True}
    return {
        "array": lambda: pmedian.solve(pd.read_csv("stalls.csv").to_numpy(), 3, **proof),
        "shapes": lambda: pmedian.solve(
            located, candidates=plots, opening_cost="rent", baseline=plots[:3], **proof
        ),
        "split": lambda: pmedian.solve(
            "farms.csv", 4, candidates=plots, capacity=plots["room"], split=True, **proof
        ),
        "matrix": lambda: pmedian.solve(p=2, distances=minutes, weight=[*farms["weight"]], **proof),
        "range": lambda: pmedian.solve(
            "farms.csv", range(1, 4), candidates="plots.csv", where={"region": "north"}, json=True
        ),
        "least": lambda: pmedian.solve("farms.csv", candidates="farms.csv", mean_distance=70),
        "no-plan": lambda: pmedian.solve(
            "farms.csv", 2, candidates="plots.csv", capacity="room", **proof
        ),
        "roads": lambda: pmedian.solve(
            pd.read_csv("houses.csv"), 3, roads="tagged.osm.pbf", baseline="kiosks.csv", **proof
        ),
    }


def parameters(function):
    """Each one's name, its kind and its default."""
    listed = inspect.signature(function).parameters.values()
    return [
        f"{own.name} {own.kind.name} {'' if own.default is own.empty else repr(own.default)}"
        for own in listed
    ]


def shape(value):
    """A value's type, or a frame's index and columns with their types."""
    if isinstance(value, pd.DataFrame):
        columns = [f"{name} {value[name].dtype.kind}" for name in value]
        return {"type": type(value).__name__, "index": value.index.name, "columns": columns}
    if isinstance(value, dict):
        return {"keys": [*value]}
    if inspect.ismethod(value):
        return {"parameters": parameters(value)}
    return type(value).__name__


def members(value):
    """Those that the package defines, and not a base class of Python's or scikit-learn's."""
    owners = [own for own in type(value).__mro__ if own.__module__.startswith("pmedian")]
    names = {name for own in (value, *owners) for name in vars(own) if not name.startswith("_")}
    names = {name for name in names if "_request" not in name and name != "set_output"}
    return {name: shape(getattr(value, name)) for name in sorted(names)}


def interface():
    """The names, the calls and their keywords, and the members of all that they give."""
    plans = {name: solve() for name, solve in solves().items()}
    stalls, progress = pd.read_csv("stalls.csv"), pmedian.Progress(0.5, 2, 3.0, 2.0, 0.3)
    given = {
        **plans,
        "verified": pmedian.verify(stalls.to_numpy(), plans["array"].certificate),
        "progress": progress,
        "fitted": pmedian.PMedian(2).fit(stalls[["x", "y"]]),
    }
    calls = ["solve", "verify", "sample", "generate", "PMedian", "Progress", "Verified"]
    bases = {name: getattr(pmedian, name).__mro__ for name in ("Plans", "PMedianWarning")}
    return {
        "names": {name: type(getattr(pmedian, name)).__name__ for name in dir(pmedian)},
        "bases": {
            name: {own.__name__: True for own in bases[name] if own.__name__[0] != "_"}
            for name in bases
        },
        "calls": {name: {"parameters": parameters(getattr(pmedian, name))} for name in calls},
        "results": {name: members(value) for name, value in given.items()},
        "frames": {"sample": shape(pmedian.sample(stalls)), "generate": shape(pmedian.generate(3))},
    }


def figures(found):
    """What a plan, or each of a range, must still show when its pickle is opened."""
    if isinstance(found, pmedian.Plans):
        return [figures(plan) for plan in found.values()]
    return [found.status, found.cost, found.lower_bound, found.assignments["facility"].to_csv()]


def freeze(inputs, target):
    target = Path(target).resolve()
    os.chdir(inputs)
    warnings.simplefilter("ignore", pmedian.PMedianWarning)
    (target / "interface.json").write_text(json.dumps(interface(), indent=1) + "\n")
    # With no working folder, a pickle names its files by relative paths.
    with mock.patch("os.getcwd", return_value=""):
        plans = {name: solve() for name, solve in solves().items()}
    for name, plan in plans.items():
        (target / f"{name}.pickle").write_bytes(pickle.dumps(plan))
    lines = (f"{json.dumps(name)}: {json.dumps(figures(plan))}" for name, plan in plans.items())
    (target / "figures.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    fitted = pmedian.PMedian(2).fit(pd.read_csv("stalls.csv")[["x", "y"]].to_numpy())
    (target / "clusterer.pickle").write_bytes(pickle.dumps(fitted))


if __name__ == "__main__":
    freeze(*sys.argv[1:])
