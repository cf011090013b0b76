"""Writes the example's files beside this script. Needs openpyxl and osmium."""

import csv
import math
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from pathlib import Path

import osmium  # type: ignore[import-not-found, unused-ignore]
from openpyxl import Workbook

Row = Sequence[str | float]
Place = tuple[float, float]

# Name, longitude, latitude, and the number of customers around it.
TOWNS = [
    ("Berlin", 13.40, 52.52, 48),
    ("Hamburg", 9.99, 53.55, 36),
    ("München", 11.58, 48.14, 38),
    ("Köln", 6.96, 50.94, 30),
    ("Frankfurt", 8.68, 50.11, 28),
    ("Stuttgart", 9.18, 48.78, 28),
    ("Dortmund", 7.47, 51.51, 26),
    ("Leipzig", 12.37, 51.34, 18),
    ("Bremen", 8.80, 53.08, 14),
    ("Dresden", 13.74, 51.05, 14),
    ("Hannover", 9.73, 52.37, 18),
    ("Nürnberg", 11.08, 49.45, 18),
    ("Freiburg", 7.85, 48.00, 10),
    ("Erfurt", 11.03, 50.98, 10),
    ("Kassel", 9.50, 51.31, 10),
    ("Schwerin", 11.41, 53.63, 8),
    ("Saarbrücken", 7.00, 49.24, 8),
    ("Magdeburg", 11.63, 52.13, 8),
    ("Regensburg", 12.10, 49.02, 8),
    ("Warszawa", 21.01, 52.23, 34),
    ("Poznań", 16.93, 52.41, 18),
    ("Wrocław", 17.04, 51.11, 20),
    ("Kraków", 19.94, 50.06, 24),
    ("Łódź", 19.46, 51.76, 16),
    ("Praha", 14.42, 50.09, 30),
    ("Brno", 16.61, 49.20, 16),
    ("Wien", 16.37, 48.21, 36),
    ("Linz", 14.29, 48.31, 14),
    ("Žilina", 18.74, 49.22, 14),
]
TRADES = ["bakery", "café", "grocer", "hotel", "canteen", "market"]
DEPOTS: list[Row] = [
    ("Depot", "Longitude", "Latitude"),
    ("Hannover", 9.82, 52.42),
    ("Stuttgart", 9.15, 48.83),
]
PLANTS: list[Row] = [
    ("Plant", "Longitude", "Latitude", "Output"),
    ("Bremerhaven", 8.58, 53.55, 12000),
    ("Ingolstadt", 11.43, 48.77, 9000),
    ("Gliwice", 18.67, 50.29, 8000),
]


def customers() -> Iterator[Row]:
    """Yields a header, then invented customers scattered around each town."""
    rng = random.Random(1)
    seen: Counter[str] = Counter()
    yield ("Name", "Longitude", "Latitude", "Demand")
    for town, longitude, latitude, count in TOWNS:
        for _ in range(count):
            name = f"{town} {rng.choice(TRADES)}"
            seen[name] += 1
            spread = rng.choice([0.12, 0.3, 0.45])
            yield (
                f"{name} {seen[name]}",
                round(rng.gauss(longitude, 1.5 * spread), 4),
                round(rng.gauss(latitude, spread), 4),
                1 + int(rng.lognormvariate(3.5, 0.8)),
            )


def plots() -> Iterator[Row]:
    """Yields a header, then an invented plot outside each town. Larger towns ask more rent."""
    rng = random.Random(2)
    yield ("Plot", "Longitude", "Latitude", "Rent", "Capacity")
    for town, longitude, latitude, count in TOWNS:
        capacity = rng.choice([4000, 5000, 6000, 8000])
        yield (
            town,
            round(rng.gauss(longitude, 0.12), 4),
            round(rng.gauss(latitude, 0.08), 4),
            1000 * round(capacity / 50 + 2 * count + rng.uniform(0, 30)),
            capacity,
        )


def sizes(plot_rows: list[Row]) -> Iterator[Row]:
    """Yields a header, then each plot in three sizes. A large one asks less rent for its room."""
    yield ("Plot", "Size", "Longitude", "Latitude", "Rent", "Capacity")
    for town, longitude, latitude, rent, capacity in plot_rows:
        for size, room in (("small", 1500), ("medium", 3000), ("large", 6000)):
            price = float(rent) * (room / float(capacity)) ** 0.3
            yield (town, size, longitude, latitude, 1000 * round(price / 1000), room)


def apart(a: Place, b: Place) -> float:
    """The distance in degrees of latitude, near enough for central Europe."""
    return math.hypot(0.63 * (a[0] - b[0]), a[1] - b[1])


def roads(sites: list[Place], shops: list[Place]) -> Iterator[tuple[Place, Place, str]]:
    """Yields invented roads: motorways between neighbouring sites, and two lanes to each shop."""
    for a, b in combinations(sites, 2):
        if all(math.hypot(apart(a, c), apart(b, c)) >= apart(a, b) for c in sites):
            yield a, b, "motorway"
    reached = list(sites)
    for shop in sorted(shops, key=lambda shop: min(apart(shop, site) for site in sites)):
        for place in sorted(reached, key=lambda place: apart(shop, place))[:2]:
            yield place, shop, "secondary"
        reached.append(shop)


def write_roads(path: Path, site_rows: list[Row], shop_rows: list[Row]) -> None:
    """Writes those roads in the format of an OpenStreetMap extract."""
    sites, shops = ([(float(r[1]), float(r[2])) for r in rows] for rows in (site_rows, shop_rows))
    ids = {place: number for number, place in enumerate(sites + shops, 1)}
    with osmium.SimpleWriter(path, overwrite=True) as writer:
        for place, number in ids.items():
            writer.add_node(osmium.osm.mutable.Node(id=number, location=place))
        for number, (a, b, kind) in enumerate(roads(sites, shops), 1):
            tags = {"highway": kind, "oneway": "no"}
            writer.add_way(osmium.osm.mutable.Way(id=number, nodes=[ids[a], ids[b]], tags=tags))


def emergency_cover() -> dict[str, list[Row]]:
    """The tables of an invented town in a plane, which a river with one bridge divides."""
    rng = random.Random(3)
    blocks = [(round(rng.gauss(0, 4), 1), round(rng.gauss(1, 3.5), 1)) for _ in range(120)]
    calls: list[Row] = [
        (f"Block {number}", "North" if y > 0 else "South", x, y, rng.randint(5, 60))
        for number, (x, y) in enumerate(blocks, 1)
    ]
    stations: list[Row] = [("Central", 0.5, 1.0), ("Hill", -3.0, 4.5)]
    grid = [(x, y) for y in (6.0, 2.0, -2.0, -5.0) for x in (-6.0, -2.0, 2.0, 6.0)]
    halls: list[Row] = [(f"Hall {number}", *place) for number, place in enumerate(grid, 1)]

    def minutes(a: Place, b: Place) -> float:
        """A minute to turn out, then 40 km/h. The bridge is at the origin."""
        crosses = (a[1] > 0) != (b[1] > 0)
        return round(1 + 1.5 * (math.hypot(*a) + math.hypot(*b) if crosses else math.dist(a, b)), 1)

    sites = {str(name): (float(x), float(y)) for name, x, y in stations + halls}
    times: list[Row] = [
        (row[0], *(minutes(site, block) for site in sites.values()))
        for row, block in zip(calls, blocks, strict=True)
    ]
    return {
        "town/calls.csv": [("Name", "Bank", "x", "y", "Calls"), *calls],
        "town/stations.csv": [("Name", "x", "y"), *stations],
        "town/halls.csv": [("Name", "x", "y"), *halls],
        "town/minutes.csv": [("Name", *sites), *times],
    }


def main() -> None:
    """Writes the tables as CSV, the customers as a workbook too, and the roads."""
    folder = Path(__file__).parent
    rows = list(customers())
    tables = {"customers.csv": rows, "depots.csv": DEPOTS, "plots.csv": list(plots())}
    tables |= {"plants.csv": PLANTS, "sizes.csv": list(sizes(tables["plots.csv"][1:]))}
    for name, table in (tables | emergency_cover()).items():
        with (folder / name).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(table)
    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet("Customers")
    for row in rows:
        sheet.append(list(row))
    workbook.save(folder / "customers.xlsx")
    write_roads(folder / "roads.osm.pbf", DEPOTS[1:] + tables["plots.csv"][1:], rows[1:])


if __name__ == "__main__":
    main()
