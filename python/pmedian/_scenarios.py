"""Scenarios: the keywords of each, and their plans side by side."""

import json
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property
from typing import Any

import pandas as pd

from pmedian import _native
from pmedian._keywords import OPTIONS, Pairs, given, is_truth, keyword, pairs, study_keywords
from pmedian._plan import Plan, framed, report_writes
from pmedian._typed import Path, Solving

BASE = "base"
_OF_THE_WHOLE = {"study", "scenario", "threads", "scalar", "progress", "total_time"}


def changes_of(study: Path | None, scenarios: object) -> dict[str, dict[str, Any]]:
    """The keywords that each scenario changes: those that are given, or else the study's."""
    if scenarios is None:
        read = _native.read_scenarios(pairs({"study": study})[0][1] or "") if study else []
        return {name: study_keywords(options) for name, options in read}
    if not isinstance(scenarios, Mapping) or not all(
        isinstance(name, str) and name.strip() and isinstance(own, Mapping)
        for name, own in scenarios.items()
    ):
        raise ValueError('`scenarios` maps names to keywords, as in {"Six": {"p": 6}}')
    if BASE in scenarios:
        raise ValueError(f"{BASE!r} is the name of the study itself; give the scenario another")
    for name, own in scenarios.items():
        for key in given("solve", Solving, {k: own[k] for k in own.keys() - {"demand", "p"}}):
            if key in _OF_THE_WHOLE or OPTIONS[key].is_output:
                raise ValueError(f"scenario {name!r}: `{key}` is for the whole study")
    return {name: dict(own) for name, own in scenarios.items()}


def under(
    name: object, base: Mapping[str, Any], every: Mapping[str, Any], known: Collection[str]
) -> dict[str, Any]:
    """The base's keywords with those of a scenario over them, where False unsets any."""
    if not isinstance(name, str) or name not in {BASE, *every}:
        names = ", ".join(map(repr, [BASE, *every]))
        raise ValueError(f"there is no scenario {name!r}; give `scenario` one of {names}")
    changes = {k: own for k, own in every.get(name, {}).items() if own is not None and k in known}
    unset = {key for key, value in changes.items() if is_truth(value) and not value}
    unset |= {keyword(other) for key in changes.keys() - unset for other in OPTIONS[key].rules_out}
    kept = {key: value for key, value in base.items() if key not in unset}
    changes = {key: value for key, value in changes.items() if not is_truth(value) or value}
    return {**kept, **changes, "scenario": name}


class Scenarios(Mapping[str, Plan]):
    """The plan of each scenario, by its name. The study itself comes first, as `base`."""

    __module__ = "pmedian"

    def __init__(self, plans: dict[str, Plan]) -> None:
        self._plans = plans
        self._json = self._comparison.json()
        self._summary = self._comparison.summary()

    @cached_property
    def _comparison(self) -> _native.Comparison:
        return _native.Comparison([plan._results.solution for plan in self.values()])

    def __getitem__(self, name: str) -> Plan:
        return self._plans[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._plans)

    def __len__(self) -> int:
        return len(self._plans)

    def to_list(self) -> list[dict[str, Any]]:
        """The command's JSON."""
        return list(json.loads(self._json))

    @property
    def table(self) -> pd.DataFrame:
        """A row for each, with the parts of its cost, its service and its largest regret."""
        others = ["mean_distance", "max_distance", "unserved_weight", "largest_regret"]
        frame = pd.DataFrame(self.to_list()).set_index("scenario")
        costs = [name for name in frame.columns if name.endswith("_cost")]
        figures = frame[["p", "cost", *costs, "value", "bound", "gap", *others]].astype(float)
        return figures.astype({"p": "Int64"}).assign(status=frame["status"])

    @property
    def values_under(self) -> pd.DataFrame:
        """The value of each scenario's sites (down) if another comes true (across).

        It is missing where they were not found to keep the limits.
        """
        return self._matrix("value")

    @property
    def regret(self) -> pd.DataFrame:
        """How much worse each of those is than the best in its column, as a fraction."""
        return self._matrix("regret")

    @property
    def least_regret(self) -> str | None:
        """The scenario whose sites have the least of the largest regrets, if any suit them all."""
        return next((own["scenario"] for own in self.to_list() if own["least_regret"]), None)

    def _matrix(self, field: str) -> pd.DataFrame:
        rows = [{it["scenario"]: it[field] for it in own["under"]} for own in self.to_list()]
        sites, names = pd.Index(list(self), name="sites"), pd.Index(list(self), name="scenario")
        return pd.DataFrame(rows, sites, names, dtype=float)

    def summary(self) -> str:
        """What the command prints."""
        return self._summary

    def to_html(self) -> str:
        """One offline page that compares them, with a map of each."""
        return self._comparison.html()

    def save(self, *out: Path) -> None:
        """As a plan's. A .html, .xlsx or .json file holds them all, and any other the base."""
        if not out:
            raise ValueError("give a file to write, such as scenarios.html")
        self._write(pairs({"out": out}))

    def _write(self, outputs: Pairs | None) -> None:
        report_writes(self._comparison.save(outputs))

    def __str__(self) -> str:
        is_json = self[BASE]._results.prints_json
        return json.dumps(self.to_list(), indent=2) if is_json else self.summary()

    def __repr__(self) -> str:
        return f"Scenarios({', '.join(map(repr, self))})"

    def _repr_html_(self) -> str:
        return framed(self.to_html())

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("_plans", "_json", "_summary")}
