"""The keywords and their types.

`UPDATE=1 cargo test -p pmedian-request` writes this file, from the definitions of the options.
"""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

import pandas as pd
from numpy.typing import ArrayLike

from pmedian._notices import Progress

Path: TypeAlias = str | os.PathLike[str]
Data: TypeAlias = Path | pd.DataFrame | ArrayLike | Mapping[str, Any]
Column: TypeAlias = str | int
Where: TypeAlias = str | Sequence[str] | Mapping[str, Any]


class Reading(TypedDict, total=False):
    units: Literal["km", "mi"] | None
    x: Column | None
    y: Column | None
    lon: Column | None
    lat: Column | None
    radians: bool
    position: Column | None
    places: Data | Sequence[Data] | None
    places_sheet: Column | None
    places_where: Where | None
    postcode: Column | None
    town: Column | None
    country: Column | None
    cell_size: float | None
    weight: Column | ArrayLike | None
    unweighted: bool
    weights: Data | None
    weights_sheet: Column | None
    key: Column | Sequence[Column] | None
    where: Where | None
    skip_bad_rows: bool
    name: Column | None
    sheet: Column | None
    delimiter: str | None
    decimal: str | None
    encoding: str | None
    no_header: bool
    crs: object


class Verifying(Reading, total=False):
    objective: Literal["cost", "coverage", "longest"] | None
    fixed: Data | None
    candidates: Data | None
    keep: str | Sequence[str] | None
    drop: str | Sequence[str] | None
    one_per: Column | None
    pin: str | Sequence[str] | None
    inside: Data | Sequence[Data] | None
    inside_sheet: Column | None
    inside_where: Where | None
    outside: Data | Sequence[Data] | None
    outside_sheet: Column | None
    outside_where: Where | None
    on_land: bool
    baseline: Data | None
    closing_cost: float | str | ArrayLike | None
    max_new: int | None
    rate: float | None
    opening_cost: float | str | ArrayLike | None
    budget: float | None
    handling_cost: float | str | ArrayLike | None
    unserved_cost: float | str | ArrayLike | None
    capacity: float | str | ArrayLike | None
    fixed_capacity: float | str | ArrayLike | None
    min_load: float | str | ArrayLike | None
    load: Column | ArrayLike | None
    split: bool
    max_distance: float | None
    service_level: float | str | Sequence[float | str] | None
    distances: Data | Sequence[Data] | None
    roads: Path | None
    travel: Literal["car", "bike", "foot"] | None
    road_rules: int | None
    minutes: bool
    detour: float | None
    round_down: bool
    sources: Data | None
    sources_sheet: Column | None
    sources_where: Where | None
    source_cost: float | str | ArrayLike | None
    source_capacity: float | str | ArrayLike | None
    source_opening_cost: float | str | ArrayLike | None
    source_share: Column | ArrayLike | None
    inbound_rate: float | None
    inbound_distances: Data | None
    inbound_distances_sheet: Column | None
    inbound_distances_where: Where | None
    inbound_columns: Column | Sequence[Column] | None
    costs: Data | None
    costs_sheet: Column | None
    costs_where: Where | None
    cost_columns: Column | Sequence[Column] | None
    costs_per_row: bool
    study: Path | None
    scenario: str | None
    scale: str | Sequence[str] | None
    threads: int | None
    scalar: bool
    site_name: Column | None
    site_x: Column | None
    site_y: Column | None
    site_lon: Column | None
    site_lat: Column | None
    site_crs: object
    site_table: Data | None
    site_table_sheet: Column | None
    site_table_where: Where | None
    fixed_sheet: Column | None
    fixed_where: Where | None
    candidates_sheet: Column | None
    candidates_where: Where | None
    baseline_sheet: Column | None
    baseline_where: Where | None
    distances_sheet: Column | None
    distance_columns: Column | Sequence[Column] | None
    distances_where: Where | None
    sites_down: bool
    points_down: bool
    symmetric: bool
    no_route: float | str | Sequence[float | str] | None


class Solving(Verifying, total=False):
    mean_distance: float | None
    save_study: Path | None
    next_best: int | None
    leeway: float | None
    out: Path | Sequence[Path] | None
    facilities: Path | None
    certificate: Path | bool | None
    json: bool
    within: float | ArrayLike | None
    by: Column | None
    title: str | None
    currency: str | None
    tiles: str | None
    tiles_credit: str | None
    method: Literal["auto", "search", "altern", "gsrs"] | None
    no_proof: bool
    gap: float | None
    time_limit: float | None
    total_time: float | None
    seed: int | None
    strata: str | None
    samples: int | None
    own_weights: bool
    start: Data | None
    verbose: bool
    progress: bool | Callable[[Progress], object]
