"""The parts of a solve's results, fetched once each, and the format that they are pickled in."""

import os
from collections.abc import Mapping
from typing import Any

from pmedian import _native
from pmedian._inputs import Inputs
from pmedian._keywords import OPTIONS, Pairs, keyword
from pmedian._tables import Table

FORMAT = 1
# The rules of the road that a solve takes by default. A pickle that states none had the first.
ROAD_RULES = 2


def _with_road_rules(options: Pairs, rules: int) -> Pairs:
    names = {name for name, _ in options}
    is_open = "roads" in names and "road-rules" not in names
    return [*options, ("road-rules", str(rules))] if is_open else options


class Results:
    """A pickle holds every figure and the tables that were in memory. Only a map or a file needs
    the study, which is then read again."""

    def __init__(self, inputs: Inputs, solution: _native.Solution | None) -> None:
        self.inputs = inputs
        self.notices: list[str] = []
        self.prints_json = False
        self._solution = solution
        self._parts: dict[tuple[Any, ...], Any] = {}
        has_files = any(isinstance(own, str) for own in inputs.tables.values())
        self._folder = os.getcwd() if has_files or inputs.has("file") else ""

    @property
    def solution(self) -> _native.Solution:
        if self._solution is None:
            self._solution = self.inputs.read(asks=True).restore(self.part("store"))
        return self._solution

    def part(self, *key: Any) -> Any:
        """What the solution's method of this name gives for these arguments."""
        if key not in self._parts:
            self._parts[key] = getattr(self.solution, key[0])(*key[1:])
        return self._parts[key]

    def state(self) -> dict[str, Any]:
        indices = range(len(self.part("headlines")))
        keys: list[tuple[Any, ...]] = [("headlines",), ("is_range",), ("demand",), ("places",)]
        keys += [(name, at) for name in ("json", "summary", "services") for at in indices]
        keys += [("summary", None)] if self.part("is_range") else [("certificate", 0)]
        # Files that the solve wrote are not written again, so they need not be writable.
        options = [
            (name, os.path.join(self._folder, value or "") if option.kind == "file" else value)
            for name, value in self.inputs.options
            if not (option := OPTIONS[keyword(name)]).is_output
        ]
        tables = {
            name: own.state() if isinstance(own, Table) else os.path.join(self._folder, own)
            for name, own in self.inputs.tables.items()
        }
        return {
            "format": FORMAT,
            "flags": _with_road_rules(options, ROAD_RULES),
            "tables": tables,
            "notices": self.notices,
            "prints_json": self.prints_json,
            "parts": {key: self.part(*key) for key in [*keys, ("store",)]},
        }

    @classmethod
    def from_state(cls, state: Mapping[str, Any]) -> "Results":
        if state["format"] != FORMAT:
            raise ValueError(
                f"the plan is pickled in format {state['format']}, and pmedian {_native.VERSION} "
                f"reads format {FORMAT}; upgrade it"
            )
        tables = {
            name: own if isinstance(own, str) else Table.from_state(own)
            for name, own in state["tables"].items()
        }
        results = cls(Inputs(_with_road_rules(state["flags"], 1), tables), None)
        results.notices, results.prints_json = state["notices"], state["prints_json"]
        results._parts = dict(state["parts"])
        return results
