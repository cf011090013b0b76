"""The subcommands of `pmedian`, as functions."""

import io
import os
import pathlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, Unpack, overload

import numpy as np
import pandas as pd

from pmedian import _native
from pmedian._inputs import gather
from pmedian._keywords import given, is_truth, over_study, pairs, show_keywords
from pmedian._notices import Display, warn
from pmedian._plan import Plan, Plans
from pmedian._results import Results
from pmedian._typed import Data, Path, Reading, Solving, Verifying


@overload
def solve(
    demand: Data | None = None, p: int | None = None, **keywords: Unpack[Solving]
) -> Plan: ...
@overload
def solve(demand: Data | None, p: Iterable[int], **keywords: Unpack[Solving]) -> Plans: ...
@overload
def solve(*, p: Iterable[int], **keywords: Unpack[Solving]) -> Plans: ...
def solve(
    demand: Data | None = None, p: int | Iterable[int] | None = None, **keywords: Unpack[Solving]
) -> Plan | Plans:
    """Places facilities so that the cost is least, or another `objective` is best, and proves it.

    Args:
        demand: A data frame, a GeoDataFrame, a path, or an array of x, y and perhaps weights.
            Beside a `study` or a matrix of `distances` it may be left out.
        p: The facilities in all, fixed ones included. A range gives a plan for each.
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
    own = {"demand": demand, "p": p, **given("solve", Solving, keywords)}
    own = over_study([*Solving.__annotations__, "demand", "p"], own)
    progress, prints_json = own.pop("progress", True), bool(pairs({"json": own.pop("json", None)}))
    if not (is_truth(progress) or callable(progress)):
        raise ValueError("`progress` must be True, False or a function")
    keeps_certificate = is_truth(own.get("certificate")) and bool(own.pop("certificate"))
    inputs = gather(own)
    inputs.keeps_certificate = keeps_certificate
    study = inputs.read(asks=True)
    warn(of_reading := study.notices())
    display = Display(progress)
    try:
        solution, said = study.solve(display, display.log)
    finally:
        display.close()

    results = Results(inputs, solution)
    if all(cost is None for _, cost, *_ in results.part("headlines")):
        said.append((solution.no_plan() or "", True))
    table, is_chosen = inputs.table("demand"), "where" in own or own.get("skip_bad_rows")
    if table and not is_chosen and (lost := table.rows - results.part("demand")[0]):
        said.append((f"left out {lost} of the rows; the plan's `notices` say why", True))
    results.notices, results.prints_json = [text for text, _ in of_reading + said], prints_json
    found = Plans(results) if results.part("is_range") else Plan(results, 0)
    if inputs.has("output"):
        found._write(None)
    warn(said)
    return found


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
    own = {"demand": demand, **given("verify", Verifying, keywords)}
    inputs = gather(over_study([*Verifying.__annotations__, "demand"], own))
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
