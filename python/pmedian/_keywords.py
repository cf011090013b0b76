"""Keywords as the options of a request, whose definitions the extension module has."""

import difflib
import inspect
import numbers
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias, get_args

import numpy as np
import pandas as pd

from pmedian import _native

# Each option's name with one of its values. A switch that is on has None.
Pairs: TypeAlias = list[tuple[str, str | None]]


class Option(NamedTuple):
    name: str
    kind: str
    repeats: bool
    is_output: bool
    column_of: str | None
    rules_out: list[str]


def keyword(name: str) -> str:
    return "demand" if name == "file" else name.replace("-", "_")


OPTIONS = {keyword(option[0]): Option(*option) for option in _native.options()}
_SWITCHES = {name for name, option in OPTIONS.items() if option.kind == "switch"}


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


def over_study(known: Iterable[str], keywords: dict[str, Any]) -> dict[str, Any]:
    """The keywords over those of their `study` that are `known`. There, False unsets any."""
    keywords = {name: value for name, value in keywords.items() if value is not None}
    if "study" not in keywords:
        return keywords
    options = {name: keywords[name] for name in keywords.keys() & OPTIONS.keys()}
    unset = {name for name, value in options.items() if is_truth(value) and not value}
    overriding = [OPTIONS[name].name for name in options.keys() - unset]
    read = study_keywords(_native.read_study(_word("study", keywords["study"]), overriding))
    for name, value in read.items():
        if name in known and value is not False:
            keywords.setdefault(name, value)
    return {name: value for name, value in keywords.items() if name not in unset}


def study_keywords(options: Iterable[tuple[str, list[str]]]) -> dict[str, Any]:
    """The options of a study file as keywords. One that is unset is False."""

    def value(name: str, words: list[str]) -> object:
        if name in _SWITCHES or not words:
            return bool(words)
        return words if OPTIONS[name].repeats else words[0]

    return {keyword(name): value(keyword(name), words) for name, words in options}


def is_truth(value: object) -> bool:
    return isinstance(value, bool | np.bool_)


def is_many(value: object) -> bool:
    return pd.api.types.is_list_like(value)


def pairs(keywords: Mapping[str, Any]) -> Pairs:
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
    if name in ("crs", "site_crs") and hasattr(value, "to_epsg"):
        return [_word(name, value.to_epsg() or value.name)]
    if not is_many(value):
        return [_word(name, value)]
    if name == "p":
        return [_range(value)]
    option = OPTIONS.get(name)
    if option and option.kind == "filter" and isinstance(value, Mapping):
        wanted = {key: own if is_many(own) else [own] for key, own in value.items()}
        if not all(map(len, wanted.values())):
            raise ValueError(f"`{name}` has a column with no values, which would leave no row")
        return [f"{key}={_filter_value(own)}" for key in wanted for own in wanted[key]]
    if option and (option.repeats or option.kind == "columns"):
        return [_word(name, own) for own in value]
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
