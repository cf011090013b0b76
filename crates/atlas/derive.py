"""Derives the files of data/ from Natural Earth's 1:10m shapefiles. README.md says how to run it.

A layer's file is a run of shapes. Each is a run of zigzag varints: its least and its greatest
position, the number of bytes that follow, and the step to each position from the one before,
starting at the least. Positions are longitude and latitude in thousandths of a degree.
"""

import sys
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import shapefile
import shapely

Position = tuple[int, int]
Record = dict[str, Any]

STEPS_TO_A_DEGREE = 1000
DATA = Path(__file__).parent / "data"
# Names that the source misspells.
SPELLINGS = {
    "Pizen": "Plzeň",
    "Lódz": "Łódź",
    "Liepaga": "Liepāja",
    "Panevežys": "Panevėžys",
    "Alba Lulia": "Alba Iulia",
    "Miercurea Cuic": "Miercurea Ciuc",
}


def varints(numbers: Iterable[int]) -> bytes:
    out = bytearray()
    for number in numbers:
        rest = 2 * number if number >= 0 else -2 * number - 1
        while rest >= 0x80:
            out.append(rest & 0x7F | 0x80)
            rest >>= 7
        out.append(rest)
    return bytes(out)


def encode(line: list[Position]) -> bytes:
    xs, ys = zip(*line, strict=True)
    least = (min(xs), min(ys))
    steps = varints(b[k] - a[k] for a, b in pairwise([least, *line]) for k in (0, 1))
    return varints([*least, max(xs), max(ys), len(steps)]) + steps


def read(folder: Path, name: str) -> Iterator[tuple[Record, Any]]:
    with shapefile.Reader(folder / f"ne_10m_{name}", encoding="latin-1") as reader:
        # By the index, since edits have left gaps between the borders' records.
        for index in range(len(reader)):
            yield reader.record(index).as_dict(), reader.shape(index)


def simplified(points: list[tuple[float, float]], degrees: float) -> list[Position]:
    """The line to within this many degrees. The two sides of the antimeridian still meet."""
    on_edge = [k for k, (x, _) in enumerate(points) if abs(x) > 179.9999]
    line: list[Position] = []
    for first, last in pairwise(sorted({0, *on_edge, len(points) - 1})):
        piece = shapely.LineString(points[first : last + 1])
        for x, y in piece.simplify(degrees, preserve_topology=False).coords:
            position = (round(x * STEPS_TO_A_DEGREE), round(y * STEPS_TO_A_DEGREE))
            if line[-1:] != [position]:
                line.append(position)
    return line


def layer(folder: Path, name: str, degrees: float, keep: Callable[[Record], bool]) -> bytes:
    out = bytearray()
    for record, shape in read(folder, name):
        if not shape.points or not keep(record):
            continue
        for start, end in pairwise([*shape.parts, len(shape.points)]):
            line = simplified(shape.points[start:end], degrees)
            # The land has a made-up island at 0, 0, to show up failed geocodes.
            is_made_up = all(abs(x) + abs(y) < STEPS_TO_A_DEGREE for x, y in line)
            if len(line) >= (4 if name == "land" else 2) and not is_made_up:
                out += encode(line)
    return bytes(out)


def towns(folder: Path) -> str:
    """A line for each town, the most prominent first."""
    places = [
        (record, shape.points[0])
        for record, shape in read(folder, "populated_places_simple")
        if record["featurecla"] not in ("Scientific station", "Historic place")
    ]
    places.sort(key=lambda place: (place[0]["scalerank"], -place[0]["pop_max"]))

    def text(cell: str) -> str:
        words = " ".join(cell.encode("latin-1").decode("cp1252").split())
        return SPELLINGS.get(words, words)

    return "".join(
        f"{text(record['name'])}\t{text(record['adm0name'])}\t{x:.3f}\t{y:.3f}\n"
        for record, (x, y) in places
    )


def main(folder: Path) -> None:
    def is_border(record: Record) -> bool:
        return not record["featurecla"].startswith(("Overlay", "Lease", "Forget"))

    layers = {
        "land": layer(folder, "land", 0.002, lambda _: True),
        "borders": layer(folder, "admin_0_boundary_lines_land", 0.002, is_border),
        "states": layer(
            folder, "admin_1_states_provinces_lines", 0.005, lambda record: record["min_zoom"] < 7
        ),
        "rivers": layer(
            folder, "rivers_lake_centerlines", 0.005, lambda record: record["featurecla"] == "River"
        ),
    }
    for name, content in layers.items():
        (DATA / f"{name}.bin").write_bytes(content)
    (DATA / "towns.tsv").write_text(towns(folder), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
