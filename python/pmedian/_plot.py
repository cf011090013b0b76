"""A plan's map on matplotlib's axes, in the coordinates of its facilities."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pmedian._results import Results

# Those of the page.
_PALETTE = np.array(
    [
        *("#0072b2", "#d55e00", "#009e73", "#aa4499", "#c98a00"),
        *("#332288", "#3a9fd6", "#882255", "#7f8a1e", "#cc6677"),
    ]
)
_INK, _FAINT, _ALERT = "#1c2733", "#5d6b7a", "#c1121f"
_MOST_NUMBERED = 60


def plot(results: Results, index: int, record: dict[str, Any], ax: Any) -> Any:
    title, rows, today = results.solution.drawing(index)
    if rows is None:
        raise ValueError("the demand has no positions, so there is no map")
    if ax is None:
        try:
            from matplotlib import pyplot
        except ImportError as error:
            raise ImportError("`plot` needs matplotlib; pip install matplotlib") from error
        ax = pyplot.subplots(figsize=(9, 6), layout="constrained")[1]

    x, y, weight, facility = np.frombuffer(rows, "<f8").reshape(-1, 4).T
    _demand(ax, x, y, weight, facility.astype(int))
    for number, area in enumerate(own for own in record.get("leeway", []) if own["edge"]):
        label = None if number else f"Within {area['percent']:g}% of the cost"
        colour = _colours(area["facility"])
        ax.fill(*np.transpose(area["edge"]), fc=(colour, 0.25), ec=colour, label=label)
    if today:
        ax.scatter(
            *np.frombuffer(today, "<f8").reshape(-1, 2).T, 70, _INK, marker="x", label="Today"
        )
    names = ("lon", "lat") if results.solution.in_degrees() else ("x", "y")
    _sources(ax, record, names)
    _facilities(ax, record["facilities"], names)

    middle = np.clip((y.min() + y.max()) / 2, -80, 80) if names[0] == "lon" else 0
    ax.set_aspect(1 / np.cos(np.radians(middle)))
    ax.set(xlabel=names[0], ylabel=names[1])
    ax.set_title(title, parse_math=False)
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return ax


def _colours(facility: int | NDArray[np.int64]) -> Any:
    return _PALETTE[(facility - 1) % len(_PALETTE)]


def _demand(
    ax: Any,
    x: NDArray[np.float64],
    y: NDArray[np.float64],
    weight: NDArray[np.float64],
    facility: NDArray[np.int64],
) -> None:
    """A dot's area is its weight, and its colour its facility's."""
    size = np.maximum(weight * min(200 / weight.max(), 12_000 / weight.sum()), 1)
    served = facility > 0
    colours = _colours(facility[served])
    ax.scatter(x[served], y[served], size[served], colours, alpha=0.65, linewidths=0)
    if served.any():
        ax.scatter([], [], 30, _FAINT, alpha=0.65, linewidths=0, label="Demand, by weight")
    if (left := ~served & (weight > 0)).any():
        ax.scatter(x[left], y[left], size[left], "none", edgecolors=_ALERT, label="Not served")


def _sources(ax: Any, record: dict[str, Any], names: tuple[str, str]) -> None:
    """A triangle for each, and a line to each of its facilities that is as wide as the flow."""
    sources = [own for own in record.get("sources", []) if own[names[0]] is not None]
    legs = [(own, flow) for own in sources for flow in own["flows"]]
    heaviest = max((flow["weight"] for _, flow in legs), default=1)
    for source, flow in legs:
        ends = [source, record["facilities"][flow["facility"] - 1]]
        x, y = ([end[name] for end in ends] for name in names)
        ax.plot(x, y, color=_INK, alpha=0.55, lw=max(4 * flow["weight"] / heaviest, 0.7))
    if sources:
        x, y = ([own[name] for own in sources] for name in names)
        fills = [_INK if own["weight"] else "white" for own in sources]
        ax.scatter(x, y, 140, fills, marker="^", edgecolors=_INK, label="Source", zorder=3)


def _facilities(ax: Any, facilities: list[dict[str, Any]], names: tuple[str, str]) -> None:
    is_numbered = len(facilities) <= _MOST_NUMBERED
    kinds = [
        (False, "o", "white", _INK, "New facility"),
        (True, "s", _INK, "white", "Already open"),
    ]
    for fixed, marker, fill, ink, label in kinds:
        places = {
            number: (own[names[0]], own[names[1]])
            for number, own in enumerate(facilities, 1)
            if own["fixed"] == fixed and own[names[0]] is not None
        }
        if not places:
            continue
        x, y = np.transpose(list(places.values()))
        size, edges = 200 if is_numbered else 25, _colours(np.array(list(places)))
        ax.scatter(x, y, size, fill, marker=marker, edgecolors=edges, lw=2, label=label, zorder=3)
        for number, at in places.items() if is_numbered else ():
            ax.annotate(number, at, color=ink, size=8, weight="bold", ha="center", va="center")
