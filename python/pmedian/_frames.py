"""A plan's facilities and assignments as data frames, on the caller's own labels."""

from typing import Any

import numpy as np
import pandas as pd

from pmedian._results import Results

_MAY_BE_NULL = ["x", "y", "lon", "lat", "mean_distance", "max_distance", "capacity"]


def facilities(results: Results, record: dict[str, Any]) -> pd.DataFrame:
    listed = record["facilities"]
    frame = pd.DataFrame(listed, index=pd.RangeIndex(1, len(listed) + 1, name="facility"))
    if not listed:
        return frame
    frame = frame.astype({name: float for name in _MAY_BE_NULL if name in frame})
    points, candidates, _ = results.part("places")
    for name, owner, places in [
        ("nearest_point", "demand", points),
        ("candidate", "candidates", candidates),
    ]:
        table, at = results.inputs.table(owner), np.frombuffer(places, "<i8")
        rows = [int(at[own[name] - 1]) if own[name] else None for own in listed]
        labels = [row if row is None or table is None else table.index[row] for row in rows]
        is_whole = table is None or table.index.dtype.kind == "i"
        frame[name] = pd.Series(labels, index=frame.index, dtype="Int64" if is_whole else object)
    return _with_points(frame, results)


def _with_points(frame: pd.DataFrame, results: Results) -> pd.DataFrame:
    tables = (results.inputs.table(name) for name in ("demand", "candidates", "fixed"))
    shapes = [table.geometry for table in tables if table and table.geometry is not None]
    x, y = (frame[name] for name in frame.columns[:2])
    if not shapes or x.isna().all():
        return frame
    import geopandas

    own, (_, system) = shapes[0].crs, results.part("demand")
    crs = system if system is None or system.startswith("EPSG:") else own
    points = geopandas.GeoSeries.from_xy(x, y, crs=crs).where(x.notna())
    if crs is not None and own is not None:
        points = points.to_crs(own)
    located: pd.DataFrame = geopandas.GeoDataFrame(frame, geometry=points)
    return located


def assignments(results: Results, index: int) -> pd.DataFrame:
    rows, facility, distance, share = results.part("services", index)
    table, (kept, _) = results.inputs.table("demand"), results.part("demand")
    labels = table.index if table else pd.RangeIndex(kept)
    rows = np.frombuffer(rows, "<i8")
    columns = {
        "facility": np.frombuffer(facility, "<i8"),
        "distance": np.frombuffer(distance, "<f8"),
    }
    if share is not None:
        columns["share"] = np.frombuffer(share, "<f8")
    frame = pd.DataFrame(columns)
    if (is_left := frame["facility"] == 0).any():
        frame["facility"] = frame["facility"].astype("Int64").mask(is_left)
    if len(unserved := np.flatnonzero(np.bincount(rows, minlength=len(labels)) == 0)):
        rows = np.concatenate([rows, unserved])
        order = np.argsort(rows, kind="stable")
        frame, rows = frame.astype({"facility": "Int64"}).reindex(order), rows[order]
    frame.index = labels.copy() if len(rows) == len(labels) else labels.take(rows)
    if table is None:
        names = results.part("places")[2]
        if any(names):
            frame["name"] = np.array(names, dtype=object)[rows]
    elif table.geometry is not None:
        import geopandas

        frame = geopandas.GeoDataFrame(frame, geometry=table.geometry.take(rows))
    return frame


def sources(listed: list[dict[str, Any]]) -> pd.DataFrame:
    columns = [*listed[0]] if listed else ["source", "name", "weight", "flows"]
    frame = pd.DataFrame(listed, columns=columns).drop(columns="flows").set_index("source")
    return frame.astype({name: float for name in _MAY_BE_NULL if name in frame})


def flows(listed: list[dict[str, Any]]) -> pd.DataFrame:
    rows = [{**own, **flow} for own in listed for flow in own["flows"]]
    columns = ["source", "name", "facility", "weight", "distance", "inbound_cost"]
    return pd.DataFrame(rows, columns=columns)


def groups(listed: list[dict[str, Any]]) -> pd.DataFrame:
    shares = [
        {f"within {at['distance']:g}": at["share"] for at in own["coverage"]} for own in listed
    ]
    frame = pd.DataFrame(listed).drop(columns="coverage").join(pd.DataFrame(shares))
    return frame.set_index("value")
