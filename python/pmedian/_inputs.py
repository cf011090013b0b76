"""What a call was given: its tables, and its other keywords as options."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from pmedian import _native, _tables
from pmedian._keywords import OPTIONS, Pairs, is_many, keyword, pairs
from pmedian._tables import Table, is_default

Source: TypeAlias = str | Table

# For each table of lanes, the keywords under which a frame is read by its ids, as a file is.
_FOR_IDS = {
    "distances": ["distance_columns", "distances_where", "sites_down", "symmetric"],
    "costs": ["cost_columns", "costs_where", "sites_down", "symmetric"],
}


@dataclass
class Inputs:
    options: Pairs
    tables: dict[str, Source]
    keeps_certificate: bool = False

    def read(
        self, asks: bool, proof: bytes | None = None, beside: _native.Study | None = None
    ) -> _native.Study:
        return _native.Study(self.options, self.tables, asks, self.keeps_certificate, proof, beside)

    def has(self, kind: str) -> bool:
        """Whether an option of this kind is given."""
        return any(OPTIONS[keyword(name)].kind == kind for name, _ in self.options)

    def table(self, name: str) -> Table | None:
        """The table in memory that has these rows. A filter alone picks sites from the demand."""
        is_filtered = any(option == f"{name}-where" for option, _ in self.options)
        source = self.tables.get(name, self.tables["demand"] if is_filtered else None)
        return source if isinstance(source, Table) else None


def gather(keywords: dict[str, Any]) -> Inputs:
    keywords = dict(keywords)
    several = _each_table("distances", keywords.pop("distances", None))
    lone = several.pop()[1] if len(several) == 1 else None
    distances = _as_meant(_pandas("distances", lone), keywords)
    costs = _pandas("costs", keywords.pop("costs", None))
    if distances is None and not several and "cost_columns" not in keywords:
        costs = _as_meant(costs, keywords)
    inbound = _pandas("inbound_distances", keywords.pop("inbound_distances", None))
    if keywords.get("demand") is None:
        keywords["demand"] = _demand_of(costs if distances is None else distances)
    given = {name: keywords.pop(name) for name in [*keywords] if OPTIONS[name].kind == "table"}
    tables = {
        label: _source(label, own, keywords)
        for name, value in given.items()
        for label, own in _each_table(name, value)
    }
    for name, data in (("distances", distances), ("costs", costs)):
        if data is not None:
            tables[name] = _lanes(name, data, tables, keywords)
    if inbound is not None:
        tables["inbound_distances"] = _inbound(inbound, "sources" in tables)
    for label, own in several:
        data = _pandas("distances", own)
        tables[label] = data if isinstance(data, str) else _tables.of_frame(data, True)
    for name, value in keywords.items():
        if (table := OPTIONS[name].column_of) and is_many(value):
            owner = "weights" if name == "weight" and "weights" in tables else keyword(table)
            keywords[name] = _add_values(name, value, owner, tables.get(owner))
    return Inputs(pairs(keywords), tables)


def _each_table(name: str, value: Any) -> list[tuple[str, object]]:
    """An option that repeats takes a list of paths and frames. Each is labelled with its number."""
    is_list = OPTIONS[name].repeats and isinstance(value, list | tuple)
    if is_list and all(isinstance(own, str | os.PathLike | pd.DataFrame) for own in value):
        return [(f"{name} {number}", own) for number, own in enumerate(value, 1)]
    return [(name, value)]


def _pandas(name: str, data: Any) -> Any:
    """A path as text, a data frame, an array, or None."""
    if data is None or isinstance(data, pd.DataFrame):
        return data
    if isinstance(data, str | os.PathLike):
        # Encoding it refuses a name that no file can have.
        return os.fsdecode(os.fsencode(data))
    if isinstance(data, pd.Series):
        is_shapes = data.dtype.name == "geometry"
        return data.to_frame("geometry" if is_shapes else data.name or _lone_column(name))
    if hasattr(data, "to_pandas"):
        return data.to_pandas()
    if isinstance(data, np.ma.MaskedArray):
        return np.ma.filled(data.astype(float), np.nan)
    try:
        is_records = isinstance(data, list) and data and isinstance(data[0], Mapping)
        if is_records or isinstance(data, Mapping):
            return pd.DataFrame(data)
        array = np.asarray(data)
    except (TypeError, ValueError) as error:
        raise ValueError(f"`{name}` is no table: {error}") from None
    if array.ndim not in (1, 2):
        what = f"has {array.ndim} dimensions" if array.ndim else f"is a {type(data).__name__}"
        raise ValueError(f"`{name}` {what}; give a data frame, an array or a path")
    return pd.DataFrame(array) if array.dtype.names else array


def _lone_column(name: str) -> str:
    return {"demand": "weight", "weights": "weight", "distances": "distance"}.get(name, "name")


def _as_meant(data: Any, keywords: dict[str, Any]) -> Any:
    """A matrix of nothing but numbers, turned and mirrored as the keywords ask, which then go."""
    is_array = isinstance(data, np.ndarray) and data.ndim == 2 and data.dtype.kind in "fiu"
    is_frame = (
        isinstance(data, pd.DataFrame)
        and all(dtype.kind in "fiu" for dtype in data.dtypes)
        and (is_default(data.columns) or not is_default(data.index))
        and "distance_columns" not in keywords
    )
    if not (is_array or is_frame):
        return data
    if not keywords.get("points_down") and keywords.pop("sites_down", False):
        data = data.T
    if not keywords.get("symmetric"):
        return data
    frame = pd.DataFrame(data, copy=False)
    if not (frame.index.is_unique and set(frame.index) == set(frame.columns)):
        return frame
    del keywords["symmetric"]
    marks = pd.to_numeric(pd.Series(keywords.get("no_route", []), dtype=object), errors="coerce")
    there, back = (
        own.to_numpy(float, na_value=np.nan, copy=True)
        for own in (frame, frame.T.reindex_like(frame))
    )
    is_open = (there == 0) | ~np.isfinite(there) | np.isin(there, marks)
    np.copyto(there, back, where=is_open & (back > 0) & np.isfinite(back) & ~np.isin(back, marks))
    is_itself = frame.index.to_numpy()[:, None] == frame.columns.to_numpy()
    there[is_itself & np.isnan(there)] = 0
    return there if is_array else pd.DataFrame(there, frame.index, frame.columns)


def _demand_of(distances: Any) -> pd.DataFrame:
    if distances is None or isinstance(distances, str):
        raise ValueError("give the demand, or else `distances` as a matrix with the points down")
    index = (
        distances.index if isinstance(distances, pd.DataFrame) else pd.RangeIndex(len(distances))
    )
    return pd.DataFrame(index=index, columns=pd.Index([], dtype=object))


def _source(name: str, data: object, keywords: dict[str, Any]) -> Source:
    data = _pandas(name, data)
    if isinstance(data, str):
        return data
    if isinstance(data, pd.DataFrame):
        is_bare = is_default(data.columns) and not {"x", "lon", "position"} & keywords.keys()
        if is_bare and data.shape[1] in (2, 3):
            third = "2" if "weight" in keywords else "weight"
            data = data.set_axis(["x", "y", third][: data.shape[1]], axis=1)
        return _tables.of_frame(data)
    array = np.asarray(data)
    if array.ndim == 2 and array.shape[1] not in (2, 3):
        raise ValueError(
            f"`{name}` has {array.shape[1]} columns, but an array holds x, y and perhaps a weight; "
            "give a matrix of distances as `distances`"
        )
    names = [_lone_column(name)] if array.ndim == 1 else ["x", "y", "weight"][: array.shape[1]]
    array = array.reshape(len(array), len(names))
    if array.dtype.kind in "fiu":
        return _tables.of_array(array, names, pd.RangeIndex(len(array)))
    return _tables.of_frame(pd.DataFrame(array.astype(object), columns=names))


def _add_values(name: str, values: Any, owner: str, table: Source | None) -> str:
    """Adds a keyword's values to a table, and gives their column's name."""
    if not isinstance(table, Table):
        raise ValueError(
            f"`{name}` has a value for each row, so give `{owner}` as a frame or array"
        )
    if isinstance(values, Mapping):
        values = pd.Series(values)
    if isinstance(values, pd.Series) and not values.index.equals(table.index):
        if not (values.index.is_unique and table.index.isin(values.index).all()):
            raise ValueError(
                f"the index of `{name}` does not match that of `{owner}`; to match them by "
                "position, give an array"
            )
        values = values.reindex(table.index)
    elif not isinstance(values, pd.Series):
        array = _pandas(name, values)
        if array.shape not in [(table.rows,), (table.rows, 1)]:
            raise ValueError(f"`{name}` has the shape {array.shape}, for {table.rows} rows")
        array = np.asarray(array).ravel()
        values = pd.Series(array if array.dtype.kind in "fiu" else array.astype(object), copy=False)
    taken = {own.lower() for own, _ in table.columns}
    column = name
    while column in taken:
        column += "_given"
    table.columns.append((column, _tables.column(values)))
    return column


def _inbound(data: Any, is_listed: bool) -> Source:
    """A frame goes by its ids. An array has the sites down and the sources across."""
    if isinstance(data, str):
        return data
    if isinstance(data, pd.DataFrame):
        return _tables.of_frame(data, holds_distances=True)
    if data.ndim != 2 or data.dtype.kind not in "fiu":
        raise ValueError(
            "`inbound_distances` as an array must hold numbers, sites down and sources across"
        )
    names = [str(source) for source in range(data.shape[1])]
    table = _tables.of_array(data.astype(float), names, pd.RangeIndex(len(data)))
    table.is_matrix, table.is_in_order = True, is_listed
    return table


def _lanes(name: str, data: Any, tables: dict[str, Source], keywords: dict[str, Any]) -> Source:
    """A matrix if its rows are the demand's own, and otherwise a table of ids, as in a file."""
    if isinstance(data, str):
        return data
    sites = [tables[own] for own in ("fixed", "candidates") if own in tables]
    is_listed = "candidates" in tables or {"candidates_where", "candidates_sheet"} & keywords.keys()
    has_labels = isinstance(data, pd.DataFrame)
    if not has_labels:
        if data.ndim != 2 or data.dtype.kind not in "fiu":
            raise ValueError(
                f"`{name}` as an array must hold numbers, points down and sites across"
            )
        data = pd.DataFrame(data.astype(float, copy=False), copy=False)
    elif any(map(keywords.get, _FOR_IDS[name])) or not _is_matrix(data, tables["demand"]):
        return _tables.of_frame(data, holds_distances=True)
    elif (rows := _lined_up(data.index, tables["demand"])) is not None:
        data = data.iloc[rows]
    is_in_order = bool(is_listed) and is_default(data.columns)
    if has_labels and "candidates" in tables:
        own = [site.index for site in sites if isinstance(site, Table)]
        labels = own[0].append(own[1:]) if len(own) == len(sites) else None
        if labels is not None and (columns := _lined_up(data.columns, Table(labels))) is not None:
            data, is_in_order = data.iloc[:, columns], True
    values = data.to_numpy(float, na_value=np.nan)
    table = _tables.of_array(values, [str(label) for label in data.columns], data.index)
    table.is_matrix, table.is_in_order = True, is_in_order
    return table


def _is_matrix(frame: pd.DataFrame, demand: Source) -> bool:
    # Beside an index that only numbers the rows, a named column of whole numbers may hold ids.
    is_numbered = frame.index.name is None and frame.index.dtype.kind in "iu"
    may_have_ids = is_numbered and frame.columns.dtype.kind not in "iu"
    are_numbers = all(dtype.kind in ("f" if may_have_ids else "fiu") for dtype in frame.dtypes)
    if not is_default(frame.index):
        return are_numbers and _lined_up(frame.index, demand) is not None
    is_as_long = not isinstance(demand, Table) or len(frame) == demand.rows
    return are_numbers and (is_as_long or is_default(frame.columns))


def _lined_up(labels: "pd.Index[Any]", table: Source) -> Any:
    """Where each of a table's rows is among these labels, if each is there once."""
    if not isinstance(table, Table) or labels.nlevels != table.index.nlevels:
        return None
    if labels.equals(table.index):
        return slice(None)
    # Bare numbers of two lengths are more likely a mistake than a selection.
    if not (labels.is_unique and table.index.is_unique) or all(
        map(is_default, [labels, table.index])
    ):
        return None
    places = labels.get_indexer(table.index)
    return places if (places >= 0).all() else None
