"""The keywords and their types, and their values spelled as the command's flags."""

import difflib
import inspect
import numbers
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pmedian._notices import Progress

Path: TypeAlias = str | os.PathLike[str]
Data: TypeAlias = Path | pd.DataFrame | ArrayLike | Mapping[str, Any]
Column: TypeAlias = str | int
Where: TypeAlias = str | Sequence[str] | Mapping[str, Any]
Flags: TypeAlias = list[tuple[str, str | None]]


class Reading(TypedDict, total=False):
    x: Column | None
    y: Column | None
    lon: Column | None
    lat: Column | None
    radians: bool
    position: Column | None
    weight: Column | ArrayLike | None
    name: Column | None
    weights: Data | None
    weights_sheet: Column | None
    key: Column | Sequence[Column] | None
    where: Where | None
    skip_bad_rows: bool
    sheet: Column | None
    delimiter: str | None
    decimal: str | None
    encoding: str | None
    no_header: bool
    crs: object
    units: Literal["km", "mi"] | None


class Terms(Reading, total=False):
    fixed: Data | None
    candidates: Data | None
    distances: Data | None
    site_name: Column | None
    fixed_sheet: Column | None
    fixed_where: Where | None
    candidates_sheet: Column | None
    candidates_where: Where | None
    distances_sheet: Column | None
    distance_columns: str | Sequence[Column] | None
    roads: Path | None
    travel: Literal["car", "bike", "foot"] | None
    minutes: bool
    detour: float | None
    round_down: bool
    rate: float | None
    opening_cost: float | str | ArrayLike | None
    capacity: float | str | ArrayLike | None
    fixed_capacity: float | str | ArrayLike | None
    load: Column | ArrayLike | None
    split: bool
    max_distance: float | None
    service_level: float | None
    threads: int | None
    scalar: bool


class Solving(Terms, total=False):
    mean_distance: float | None
    method: Literal["auto", "search", "altern", "gsrs"] | None
    no_proof: bool
    gap: float | None
    time_limit: float | None
    seed: int | None
    strata: str | None
    samples: int | None
    own_weights: bool
    start: Data | None
    out: Path | Sequence[Path] | None
    facilities: Path | None
    certificate: Path | bool | None
    json: bool
    within: float | ArrayLike | None
    baseline: Data | None
    tiles: str | None
    tiles_credit: str | None
    progress: bool | Callable[[Progress], object]


_SWITCHES = {name for name, kind in Solving.__annotations__.items() if kind is bool}
_FILTERS = {"where", "fixed_where", "candidates_where"}
_JOINED = {"key", "distance_columns", "within"}


def show_keywords(function: Callable[..., object]) -> None:
    """Lists those of its `**keywords` in a function's signature, for help and completion."""
    signature = inspect.signature(function)
    *named, rest = signature.parameters.values()
    for name in get_args(rest.annotation)[0].__annotations__:
        default = False if name in _SWITCHES else True if name == "progress" else None
        named.append(inspect.Parameter(name, rest.KEYWORD_ONLY, default=default))
    bare = [parameter.replace(annotation=rest.empty) for parameter in named]
    function.__dict__["__signature__"] = signature.replace(parameters=bare)


def given(function: str, known: type, keywords: Mapping[str, object]) -> dict[str, Any]:
    """The keywords that have a value."""
    for name in keywords:
        if name not in known.__annotations__:
            close = difflib.get_close_matches(name, known.__annotations__, n=1)
            hint = f"; did you mean {close[0]!r}?" if close else ""
            raise TypeError(f"{function}() got an unexpected keyword argument {name!r}{hint}")
    return {name: value for name, value in keywords.items() if value is not None}


def is_truth(value: object) -> bool:
    return isinstance(value, bool | np.bool_)


def is_many(value: object) -> bool:
    return pd.api.types.is_list_like(value)


def flags(keywords: Mapping[str, Any]) -> Flags:
    return [
        (name.replace("_", "-"), word)
        for name, value in keywords.items()
        if value is not None
        for word in _words(name, value)
    ]


def _words(name: str, value: Any) -> Sequence[str | None]:
    if name in _SWITCHES:
        if not is_truth(value):
            raise ValueError(f"`{name}` must be True or False")
        return [None] if value else []
    if name == "crs" and hasattr(value, "to_epsg"):
        return [_word(name, value.to_epsg() or value.name)]
    if not is_many(value):
        return [_word(name, value)]
    if name == "p":
        return [_range(value)]
    if name in _FILTERS and isinstance(value, Mapping):
        wanted = {key: own if is_many(own) else [own] for key, own in value.items()}
        if not all(map(len, wanted.values())):
            raise ValueError(f"`{name}` has a column with no values, which would leave no row")
        return [f"{key}={_filter_value(own)}" for key in wanted for own in wanted[key]]
    if name in _FILTERS or name == "out":
        return [_word(name, own) for own in value]
    if name in _JOINED:
        words = [_word(name, own) for own in value]
        return [",".join(words)] if words else []
    raise ValueError(f"`{name}` takes one value, and not a {type(value).__name__}")


def _word(name: str, value: object) -> str:
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    if is_truth(value) or not isinstance(value, numbers.Real):
        raise ValueError(f"`{name}` cannot be {value!r:.60}")
    return str(int(value)) if isinstance(value, numbers.Integral) else _number(float(value))


def _number(value: float) -> str:
    return repr(value).removesuffix(".0")


def _filter_value(value: object) -> str:
    return _number(float(value)) if isinstance(value, float | np.floating) else str(value)


def _range(values: Iterable[Any]) -> str:
    counts = values if isinstance(values, range) else list(values)
    if counts and all(isinstance(end, numbers.Integral) for end in (counts[0], counts[-1])):
        whole = range(counts[0], counts[-1] + 1)
        if whole == counts or (isinstance(counts, list) and [*whole[: len(counts) + 1]] == counts):
            return f"{whole[0]}..{whole[-1]}"
    raise ValueError("`p` must be a number, or rise in steps of 1 as range(2, 11) does")
