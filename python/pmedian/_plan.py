"""What `solve` gives: a plan, or one for each p of a range."""

import html
import json
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import pandas as pd

from pmedian import _frames, _plot
from pmedian._keywords import Pairs, pairs
from pmedian._notices import warn
from pmedian._results import Results
from pmedian._typed import Path

_FRAME = (
    '<iframe srcdoc="{}" sandbox="allow-scripts" title="pmedian plan" '
    'style="width:100%;height:850px;border:0;background:white"></iframe>'
)


def framed(page: str) -> str:
    """The frame keeps a page's styles and scripts apart from the notebook's."""
    return "<div>" + _FRAME.format(html.escape(page)) + "</div>"


def report_writes(written: list[tuple[str, bool]]) -> None:
    if failures := [text for text, is_done in written if not is_done]:
        raise ValueError("\n".join(failures))
    warn((text, not text.startswith("wrote")) for text, _ in written)


class _Report:
    """The words, the maps and the files of one answer, or of all in a range."""

    def __init__(self, results: Results, index: int | None) -> None:
        self._results, self._index = results, index

    @property
    def notices(self) -> list[str]:
        """All that was chosen, assumed or skipped, with what was warned of."""
        return list(self._results.notices)

    def summary(self) -> str:
        """What the command prints."""
        return str(self._results.part("summary", self._index))

    def to_html(self) -> str:
        """One offline page, with a map that pans and zooms."""
        return self._results.solution.html(self._index)

    def to_svg(self) -> str | None:
        """The map, unless the demand has no positions."""
        return self._results.solution.svg(self._index)

    def save(
        self, *out: Path, facilities: Path | None = None, certificate: Path | None = None
    ) -> None:
        """Writes .csv, .xlsx, .geojson, .json, .svg, .png or .html files, as `--out` does.

        `facilities` is a CSV file of them, and `certificate` the proof that the solve kept.
        """
        if not (out or facilities or certificate):
            raise ValueError("give a file to write, such as plan.html")
        if certificate is not None and not (isinstance(self, Plan) and self.certificate):
            raise ValueError("there is no certificate; solve for one p with `certificate=True`")
        self._write(pairs({"out": out, "facilities": facilities, "certificate": certificate}))

    def _write(self, outputs: Pairs | None) -> None:
        """Writes these, or else those that the solve was given."""
        report_writes(self._results.solution.save(self._index, outputs))

    def _record(self) -> object:
        raise NotImplementedError

    def __str__(self) -> str:
        return json.dumps(self._record(), indent=2) if self._results.prints_json else self.summary()

    def _repr_html_(self) -> str:
        return framed(self.to_html())

    def _repr_svg_(self) -> str | None:
        return self.to_svg()

    def __reduce__(self) -> tuple[Any, ...]:
        return unpickle, (self._results.state(), self._index)


def unpickle(state: Mapping[str, Any], index: int | None) -> "Plan | Plans":
    """Pickles name this function, so it must stay where it is."""
    results = Results.from_state(state)
    return Plans(results) if index is None else Plan(results, index)


class Plan(_Report):
    """Where the facilities are, who serves whom, and what is proven.

    Attributes:
        p: The facilities asked for, or else the number chosen.
        cost: The sum of its parts. None if there is no plan.
        lower_bound: No plan costs less. None if no bound was sought, or under another objective.
        gap: The difference of `value` and `bound`, over `value`.
        status: `optimal`, `time_limit`, `interrupted`, `precision_limit`, `bound_limit`,
            `heuristic`, `infeasible` or `no_plan`.
    """

    __module__ = "pmedian"

    p: int | None
    cost: float | None
    lower_bound: float | None
    gap: float | None
    status: str

    def __init__(self, results: Results, index: int) -> None:
        super().__init__(results, index)
        self._at = index
        self.p, self.cost, self.lower_bound, self.gap, self.status = results.part("headlines")[
            index
        ]

    def to_dict(self) -> dict[str, Any]:
        """Every field of the command's JSON."""
        return dict(json.loads(self._results.part("json", self._at)))

    def _record(self) -> object:
        return self.to_dict()

    @cached_property
    def _fields(self) -> dict[str, Any]:
        return self.to_dict()

    def _figure(self, name: str, default: float | None = None) -> float | None:
        figure: float | None = self._fields.get(name, default)
        return figure

    @cached_property
    def facilities(self) -> pd.DataFrame:
        """A row for each, numbered from 1 as on the map. The fixed ones come first.

        `candidate` and `nearest_point` are labels in the index of the candidates and the demand.
        """
        return _frames.facilities(self._results, self._fields)

    @cached_property
    def assignments(self) -> pd.DataFrame:
        """Each row's `facility` and `distance`, on the demand's index. A row left out has neither.

        Nor has one that is not served. Under `split` a row comes once for each of its facilities
        and for any part that is not served, with its `share`.
        """
        frame = _frames.assignments(self._results, self._at)
        has_distances = self._fields["metric"] != "costs"
        return frame if has_distances else frame.rename(columns={"distance": "lane_cost"})

    @property
    def sources(self) -> pd.DataFrame:
        """A row for each source, numbered from 1, with the `weight` that it sends and its costs."""
        return _frames.sources(self._fields.get("sources", []))

    @property
    def flows(self) -> pd.DataFrame:
        """The `weight` that each `source` sends to each `facility`, with its distance and cost."""
        return _frames.flows(self._fields.get("sources", []))

    @property
    def coverage(self) -> pd.DataFrame:
        """The `share` of the weight that is within each `distance`."""
        return pd.DataFrame(self._fields["coverage"], columns=["distance", "share"])

    @property
    def by(self) -> pd.DataFrame | None:
        """If `by` named a column: each value's weight, distances and coverage."""
        return _frames.groups(self._fields["by"]) if "by" in self._fields else None

    @property
    def leeway(self) -> pd.DataFrame | None:
        """If it was asked for: how far each new facility can move, and the `edge` of its area."""
        if "leeway" not in self._fields:
            return None
        columns = ["facility", "anywhere", "shortest_move", "longest_move", "edge"]
        return pd.DataFrame(self._fields["leeway"], columns=columns).set_index("facility")

    def plot(self, ax: Any = None) -> Any:
        """Draws the map on matplotlib's axes, or on new ones, and returns them.

        The coordinates are those of `facilities`, so that other layers can be added.
        """
        return _plot.plot(self._results, self._at, self._fields, ax)

    # A plan that was pickled before these fields existed is one of the least cost.
    @property
    def objective(self) -> str:
        """`cost`, `coverage` or `longest`."""
        return str(self._fields.get("objective", "cost"))

    @property
    def value(self) -> float | None:
        """The cost, the weight that is covered or the longest distance, as the objective is."""
        return self._figure("value", self.cost)

    @property
    def bound(self) -> float | None:
        """No plan has a better value. None if no bound was sought."""
        return self._figure("bound", self.lower_bound)

    @property
    def unserved_weight(self) -> float | None:
        """The weight that no facility serves."""
        return self._figure("unserved_weight", None if self.cost is None else 0.0)

    @property
    def unserved_cost(self) -> float | None:
        """What that weight costs."""
        return self._figure("unserved_cost", None if self.cost is None else 0.0)

    @property
    def transport_cost(self) -> float | None:
        """The sum of weight times distance, at the rate."""
        return self._figure("transport_cost")

    @property
    def opening_cost(self) -> float | None:
        """The sum of the new facilities' opening costs."""
        return self._figure("opening_cost")

    @property
    def handling_cost(self) -> float | None:
        """The sum of the facilities' handling costs."""
        return self._figure("handling_cost", None if self.cost is None else 0.0)

    @property
    def inbound_cost(self) -> float | None:
        """The cost of bringing the weight from the sources to the facilities."""
        return self._figure("inbound_cost", None if self.cost is None else 0.0)

    @property
    def source_cost(self) -> float | None:
        """What the sources charge for the weight, and for being used at all."""
        return self._figure("source_cost", None if self.cost is None else 0.0)

    @property
    def closing_cost(self) -> float | None:
        """The cost of closing those of today's sites that are not kept."""
        return self._figure("closing_cost", None if self.cost is None else 0.0)

    @property
    def mean_distance(self) -> float | None:
        """The weighted mean, of what is served."""
        return self._figure("mean_distance")

    @property
    def max_distance(self) -> float | None:
        """The longest for a row with demand."""
        return self._figure("max_distance")

    @property
    def units(self) -> str | None:
        """`km`, `mi` or `min`; None for the unit of a table or of a plane."""
        units: str | None = self._fields["units"]
        return units

    @property
    def target(self) -> dict[str, Any] | None:
        """If the least p was sought, whether it was `reached` and is `proven_least`."""
        return self._fields.get("target")

    @property
    def baseline(self) -> dict[str, Any] | None:
        """With today's sites: their `cost`, the plan's `saving`, and the `sites` to change."""
        return self._fields.get("baseline")

    @property
    def next_best(self) -> pd.DataFrame:
        """The runners-up by their rank, with what each `opens` and `closes`, and its figures.

        `to_dict()["next_best"]` has each one's whole plan.
        """
        figures = ["worse_by", "p", "cost", "value", "bound", "gap", "status"]
        rows = self._fields.get("next_best", [])
        ranks = pd.RangeIndex(2, len(rows) + 2, name="rank")
        return pd.DataFrame(rows, ranks, ["difference", "opens", "closes", *figures])

    @property
    def obstacle(self) -> dict[str, Any] | None:
        """If there is no plan, the `cause`, a `message`, and what would be enough."""
        return self._fields.get("obstacle")

    @property
    def certificate(self) -> bytes | None:
        """The proof as JSON, if the solve was asked to keep it. `verify` checks it."""
        results = self._results
        return None if results.part("is_range") else results.part("certificate", 0)

    def __repr__(self) -> str:
        is_cost = self.lower_bound is not None or self.objective == "cost"
        figure = f"cost={self.cost}" if is_cost else f"{self.objective}={self.value}"
        return f"Plan(p={self.p}, status={self.status!r}, {figure}, gap={self.gap})"


class Plans(_Report, Mapping[int, Plan]):
    """The plan for each p of a range, by its p."""

    __module__ = "pmedian"

    def __init__(self, results: Results) -> None:
        super().__init__(results, None)
        headlines = enumerate(results.part("headlines"))
        self._plans = {headline[0]: Plan(results, index) for index, headline in headlines}

    def __getitem__(self, p: int) -> Plan:
        return self._plans[p]

    def __iter__(self) -> Iterator[int]:
        return iter(self._plans)

    def __len__(self) -> int:
        return len(self._plans)

    def _record(self) -> object:
        return [plan.to_dict() for plan in self.values()]

    @property
    def best(self) -> Plan | None:
        """With opening costs, the cheapest plan."""
        return next((plan for plan in self.values() if plan._fields.get("best")), None)

    @property
    def curve(self) -> pd.DataFrame:
        """A row for each p, with its cost, bounds, gap, distances, status and value."""
        figures = ["cost", "lower_bound", "gap", "mean_distance", "max_distance"]
        rows = [[getattr(plan, name) for name in figures] for plan in self.values()]
        frame = pd.DataFrame(rows, pd.Index(list(self), name="p"), figures, dtype=float)
        frame["status"] = [plan.status for plan in self.values()]
        for name in ("value", "bound", "unserved_weight"):
            column = [getattr(plan, name) for plan in self.values()]
            frame[name] = pd.Series(column, frame.index, dtype=float)
        return frame

    def __repr__(self) -> str:
        return f"Plans(p={min(self)}..{max(self)})"
