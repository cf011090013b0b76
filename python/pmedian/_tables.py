"""A copy of a data frame, in the form that the extension reads."""

import numbers
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Plain: TypeAlias = str | bool | int | float | None
# Whether they are whole, their bytes, and the place of the first and the step to the next.
Numbers: TypeAlias = tuple[bool, bytes, int, int]
# Text is slow to convert and seldom needed, so the extension asks for it, some rows at a time.
Mixed: TypeAlias = Callable[[int, int], list[Plain]]


@dataclass
class Table:
    index: "pd.Index[Any]"
    columns: list[tuple[str, Numbers | Mixed]] = field(default_factory=list)
    row_numbers: bytes | None = None
    # Pairs of coordinates, or each row's well-known binary.
    shapes: bytes | list[bytes | None] | None = None
    crs: tuple[str | None, str | None] = (None, None)
    is_matrix: bool = False
    is_in_order: bool = False
    # The caller's own, for the results.
    geometry: Any = None

    @property
    def rows(self) -> int:
        return len(self.index)

    def state(self) -> dict[str, Any]:
        """The fields as values that need nothing of this package."""
        listed = [(name, own(0, self.rows) if callable(own) else own) for name, own in self.columns]
        return {**vars(self), "columns": listed}

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> "Table":
        columns = [
            (name, partial(_fetch, own) if isinstance(own, list) else own)
            for name, own in state["columns"]
        ]
        return cls(**{**state, "columns": columns})


def is_default(index: "pd.Index[Any]") -> bool:
    """Whether the labels are only the numbers from 0."""
    return (
        index.name is None and index.dtype.kind in "iu" and index.equals(pd.RangeIndex(len(index)))
    )


def _indexed(index: "pd.Index[Any]") -> Table:
    """A table with no columns, whose rows go by their labels if those are numbers."""
    table = Table(index.copy())
    is_number = isinstance(index.dtype, np.dtype) and index.dtype.kind in "iu"
    if is_number and not is_default(index) and (index >= 0).all():
        table.row_numbers = index.to_numpy("<u8").tobytes()
    return table


def of_frame(frame: pd.DataFrame, holds_distances: bool = False) -> Table:
    """An index that has a name or holds text becomes the first column."""
    index, table = frame.index, _indexed(frame.index)
    names = [_name(label) for label in frame.columns]
    for level, label in enumerate(index.names):
        if label is not None:
            name = _name(label)
        elif holds_distances and not is_default(index):
            name = ""
        elif index.nlevels == 1 and index.dtype.kind in "OUS":
            name = "id"
        else:
            continue
        if name == "" or name not in names:
            table.columns.append((name, column(index.get_level_values(level))))
    active = getattr(frame, "active_geometry_name", None) if hasattr(type(frame), "crs") else None
    for name, (label, values) in zip(names, frame.items(), strict=True):
        if active is not None and label == active:
            _add_geometry(table, values.array)
        else:
            table.columns.append((name, column(values)))
    if active is None:
        _add_system(table, frame)
    return table


def of_array(values: NDArray[Any], names: list[str], index: "pd.Index[Any]") -> Table:
    """The columns of a two-dimensional array of numbers, which is copied once."""
    rows, width = values.shape
    is_by_column = values.flags.f_contiguous
    data = values.astype("<f8", copy=False).tobytes("F" if is_by_column else "C")
    table = _indexed(index)
    for at, name in enumerate(names):
        first, step = (at * rows, 1) if is_by_column else (at, width)
        table.columns.append((name, (False, data, first, step)))
    return table


def column(values: "pd.Series[Any] | pd.Index[Any]") -> Numbers | Mixed:
    dtype = values.dtype
    if dtype.kind == "f":
        floats = (
            values.to_numpy()
            if isinstance(dtype, np.dtype)
            else values.to_numpy(float, na_value=np.nan)
        )
        return False, np.ascontiguousarray(floats, "<f8").tobytes(), 0, 1
    if dtype.kind in "iu" and not values.hasnans and (dtype.kind == "i" or values.max() < 2**63):
        return True, np.ascontiguousarray(values.to_numpy(), "<i8").tobytes(), 0, 1
    return partial(_fetch, values.array.copy())


def _fetch(values: Any, first: int, end: int) -> list[Plain]:
    part = values[first:end]
    listed = part if isinstance(part, list) else np.asarray(part.astype(object)).tolist()
    return [value if type(value) is str else _plain(value) for value in listed]


def _plain(value: Any) -> Plain:
    if value is None or value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, numbers.Integral):
        return int(value) if abs(int(value)) < 2**63 else str(value)
    return float(value) if isinstance(value, numbers.Real | Decimal) else str(value)


def _name(label: object) -> str:
    text = " ".join(map(str, label)).strip() if isinstance(label, tuple) else str(label)
    return text.encode(errors="replace").decode()


def _add_geometry(table: Table, geometry: Any) -> None:
    import shapely

    table.geometry = geometry.copy()
    shapes = np.asarray(table.geometry)
    are_points = (shapely.get_type_id(shapes) == shapely.GeometryType.POINT).all()
    if are_points and len(pairs := shapely.get_coordinates(shapes)) == len(shapes):
        table.shapes = pairs.astype("<f8", copy=False).tobytes()
    else:
        table.shapes = shapely.to_wkb(shapes, output_dimension=2).tolist()
    table.crs = _spelled(geometry.crs)


def _add_system(table: Table, frame: pd.DataFrame) -> None:
    """`frame.merge(geoframe)` is a plain frame, whose shapes still know their system."""
    shapes: list[Any] = [own.array for _, own in frame.items() if own.dtype.name == "geometry"]
    if len(systems := {_spelled(own.crs) for own in shapes}) > 1:
        raise ValueError(
            "the frame has shapes in several coordinate systems; choose its column of positions "
            "with `set_geometry`"
        )
    table.crs = systems.pop() if systems else table.crs


def _spelled(crs: Any) -> tuple[str | None, str | None]:
    if crs is None:
        return None, None
    code = crs.to_epsg()
    return code and f"EPSG:{code}", crs.to_wkt("WKT1_GDAL") or crs.to_wkt()
