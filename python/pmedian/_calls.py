"""The subcommands of `pmedian`, as functions."""

import io
import os
import pathlib
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Literal, Unpack, overload

import numpy as np
import pandas as pd

from pmedian import _native
from pmedian._inputs import Inputs, gather
from pmedian._keywords import OPTIONS, given, is_truth, over_study, pairs, show_keywords
from pmedian._notices import Display, Progress, warn
from pmedian._plan import Plan, Plans
from pmedian._results import Results
from pmedian._scenarios import BASE, Scenarios, changes_of, under
from pmedian._typed import Data, Path, Reading, Solving, Verifying


@overload
def solve(
    demand: Data | None = None, p: int | None = None, **keywords: Unpack[Solving]
) -> Plan: ...
@overload
def solve(demand: Data | None, p: Iterable[int], **keywords: Unpack[Solving]) -> Plans: ...
@overload
def solve(*, p: Iterable[int], **keywords: Unpack[Solving]) -> Plans: ...
@overload
def solve(
    demand: Data | None = None,
    p: int | None = None,
    *,
    scenarios: Mapping[str, Mapping[str, Any]],
    **keywords: Unpack[Solving],
) -> Scenarios: ...
def solve(
    demand: Data | None = None,
    p: int | Iterable[int] | None = None,
    *,
    scenarios: Mapping[str, Mapping[str, Any]] | None = None,
    **keywords: Unpack[Solving],
) -> Plan | Plans | Scenarios:
    """Places facilities so that the cost is least, or another `objective` is best, and proves it.

    Args:
        demand: A data frame, a GeoDataFrame, a path, or an array of x, y and perhaps weights.
            Beside a `study` or a matrix of `distances` it may be left out.
        p: The facilities in all, fixed ones included. A range gives a plan for each.
        scenarios: For each name, the keywords that differ. They replace those of a `study`. With
            either, the result is `Scenarios`, unless `scenario` picks one.
        **keywords: The flags of `pmedian solve --help`, with `_` for `-`. A table may be whatever
            `demand` may, and a keyword for a column of numbers, such as `weight` or `capacity`, may
            give a value for each row. `certificate=True` keeps the proof in the plan. `progress`
            is False for none, or a function that takes a `Progress`. The keywords override
            those of a `study` file, where False unsets any.

    Ctrl-C and the time limit end the solve with the best plan so far. If there is no plan, the
    status says so and a warning says why.

    Raises:
        ValueError: If a table cannot be read, or the keywords do not fit it or each other.
    """
    known = [*Solving.__annotations__, "demand", "p"]
    own = over_study(known, {"demand": demand, "p": p, **given("solve", Solving, keywords)})
    progress, prints_json = own.pop("progress", True), bool(pairs({"json": own.pop("json", None)}))
    if not (is_truth(progress) or callable(progress)):
        raise ValueError("`progress` must be True, False or a function")
    keeps_certificate = is_truth(own.get("certificate")) and bool(own.pop("certificate"))
    changes = changes_of(own.get("study"), scenarios)
    if "scenario" in own:
        own, changes = under(own["scenario"], own, changes, known), {}
    if changes and "save_study" in own:
        raise ValueError("`save_study` holds no scenarios here; save one alone with `scenario`")
    quiet = {name: value for name, value in own.items() if not OPTIONS[name].is_output}
    base = {BASE: {**own, "scenario": BASE} if changes else own}
    every = base | {name: under(name, quiet, changes, known) for name in changes}

    read: dict[str, tuple[Inputs, _native.Study]] = {}
    for name, each in every.items():
        with _naming(name):
            inputs = gather(each)
            inputs.keeps_certificate = keeps_certificate
            if changes and any(key == "p" and ".." in str(word) for key, word in inputs.options):
                raise ValueError("scenarios are compared by one plan each, and `p` is a range")
            read[name] = inputs, inputs.read(asks=True, beside=read[BASE][1] if read else None)
    warn(dict.fromkeys(notice for _, study in read.values() for notice in study.notices()))

    solved, said, is_stopped = {}, [], False
    start = time.monotonic()
    for index, (name, (inputs, study)) in enumerate(read.items()):
        turn = (time.monotonic() - start, len(read) - index) if changes else None
        with _naming(name):
            results, notices, is_stopped = _solve(
                every[name], inputs, study, progress, is_stopped, turn
            )
        results.prints_json, solved[name] = prints_json, results
        said += [(_named(name, text), is_warning) for text, is_warning in notices]
    found: Plan | Plans | Scenarios
    if changes:
        found = Scenarios({name: Plan(results, 0) for name, results in solved.items()})
    else:
        found = Plans(results) if results.part("is_range") else Plan(results, 0)
    if read[BASE][0].has("output"):
        found._write(None)
    warn(said)
    return found


def _solve(
    keywords: Mapping[str, Any],
    inputs: Inputs,
    study: _native.Study,
    progress: bool | Callable[[Progress], object],
    is_stopped: bool,
    turn: tuple[float, int] | None,
) -> tuple[Results, list[tuple[str, bool]], bool]:
    """The results, what is to be said of them, and whether Ctrl-C has been pressed."""
    display = Display(progress)
    try:
        solution, said, is_stopped = study.solve(display, display.log, is_stopped, turn)
    finally:
        display.close()
    results = Results(inputs, solution)
    if all(cost is None for _, cost, *_ in results.part("headlines")):
        said.append((solution.no_plan() or "", True))
    table, is_chosen = inputs.table("demand"), "where" in keywords or keywords.get("skip_bad_rows")
    if table and not is_chosen and (lost := table.rows - results.part("demand")[0]):
        said.append((f"left out {lost} of the rows; the plan's `notices` say why", True))
    results.notices = [text for text, _ in study.notices() + said]
    return results, said, is_stopped


def _named(scenario: str, text: str) -> str:
    return text if scenario == BASE else f"scenario {scenario!r}: {text}"


@contextmanager
def _naming(scenario: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        if scenario == BASE:
            raise
        raise ValueError(_named(scenario, str(error))) from None


@dataclass(frozen=True)
class Verified:
    """What a certificate has been shown to prove. `p` is None if it holds for any number.

    `value` and `bound` are of the `objective`. Under another than the cost, `lower_bound` is None.
    """

    __module__ = "pmedian"

    p: int | None
    cost: float | None
    lower_bound: float | None
    gap: float | None
    infeasible: bool
    summary: str = field(repr=False)
    objective: str = field(default="cost", repr=False)
    value: float | None = field(default=None, repr=False)
    bound: float | None = field(default=None, repr=False)

    def __str__(self) -> str:
        return self.summary


def verify(
    demand: Data | None = None,
    certificate: Path | bytes | None = None,
    **keywords: Unpack[Verifying],
) -> Verified:
    """Checks a certificate, with none of the solver's code.

    Args:
        demand: As for `solve`.
        certificate: A plan's `certificate`, or the path of one.
        **keywords: A `study`, or those that `solve` had, less `p` and those on solving and results.

    Raises:
        ValueError: If any of the certificate's claims does not hold.
    """
    known = [*Verifying.__annotations__, "demand"]
    own = over_study(known, {"demand": demand, **given("verify", Verifying, keywords)})
    if "scenario" in own:
        own = under(own["scenario"], own, changes_of(own.get("study"), None), known)
    inputs = gather(own)
    if isinstance(certificate, str | os.PathLike):
        try:
            certificate = pathlib.Path(certificate).read_bytes()
        except OSError as error:
            raise ValueError(f"cannot open the `certificate`: {error}") from error
    if not isinstance(certificate, bytes):
        raise ValueError("`certificate` must be a path, or that of a plan from `certificate=True`")
    study = inputs.read(asks=False, proof=certificate)
    warn(study.notices())
    return Verified(*study.verify(certificate))


def sample(
    demand: Data, *, strata: str = "6x6", seed: int = 0, **keywords: Unpack[Reading]
) -> pd.DataFrame:
    """Lays a grid over the demand, and draws one row with a weight from each cell that has any.

    `strata` is columns by rows, such as `6x6`, or `hex6x6` for hexagons.
    """
    study = gather({"demand": demand, **given("sample", Reading, keywords)}).read(asks=False)
    rows, csv, said = study.sample(
        pairs({"strata": "6x6" if strata is None else strata, "seed": seed})
    )
    warn(study.notices() + said)
    places = np.frombuffer(rows, "<i8")
    if isinstance(demand, pd.DataFrame):
        return demand.iloc[places]
    return _keeping_codes(csv).set_axis(pd.Index(places))


def _keeping_codes(csv: bytes) -> pd.DataFrame:
    """Reads CSV, but leaves codes such as `007` and `NA` as text."""
    text = pd.read_csv(io.BytesIO(csv), dtype=str, keep_default_na=False)
    codes = {name: str for name, cells in text.items() if cells.str.match(r"0\d").any()}
    return pd.read_csv(io.BytesIO(csv), dtype=codes, keep_default_na=False, na_values=[""])


def generate(
    points: int = 700,
    *,
    surface: Literal["random", "weak", "moderate", "strong"] = "random",
    layout: Literal["uniform", "clustered"] = "uniform",
    seed: int = 0,
) -> pd.DataFrame:
    """A map of `x`, `y` and `weight` in the unit square.

    `surface` is how strongly the weights of neighbours agree.
    """
    own = pairs({"points": points, "surface": surface, "layout": layout, "seed": seed})
    rows = np.frombuffer(_native.generate(own), "<f8").reshape(-1, 3)
    return pd.DataFrame(rows, columns=["x", "y", "weight"])


for _function in (solve, verify, sample):
    show_keywords(_function)
