"""The command, and plain arithmetic, to compare the package with."""

import itertools
import json
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[2]


def command(line):
    words = [sys.executable, "-m", "pmedian", *line.split()]
    return subprocess.run(words, capture_output=True, encoding="utf-8", check=False)


def solved(line):
    run = command(f"solve {line} --json")
    assert run.returncode in (0, 3), run.stderr
    return json.loads(run.stdout)


def python(source):
    """Runs a script in an interpreter of its own, and gives what it printed."""
    words = [sys.executable, "-c", textwrap.dedent(source)]
    run = subprocess.run(words, capture_output=True, encoding="utf-8", timeout=300, check=False)
    assert run.returncode == 0, run.stderr
    return run


def scatter(rows, seed=0):
    return np.random.default_rng(seed).random((rows, 2))


def straight(points, sites):
    return np.linalg.norm(points[:, None] - sites[None], axis=2)


def great_circle(points, sites):
    lon, lat = np.radians(points).T[:, :, None]
    site_lon, site_lat = np.radians(sites).T[:, None, :]
    across = np.cos(lat) * np.cos(site_lat) * np.sin((lon - site_lon) / 2) ** 2
    return 2 * 6371.0088 * np.arcsin(np.sqrt(np.sin((lat - site_lat) / 2) ** 2 + across))


def brute_force(matrix, weights, p, fixed=()):
    """The least cost, and the columns that have it."""
    choices = (
        own for own in itertools.combinations(range(matrix.shape[1]), p) if {*fixed} <= {*own}
    )
    return min((weights @ matrix[:, own].min(axis=1), own) for own in choices)


def write_street(path, nodes):
    """An OpenStreetMap extract: a street east from 10°E 0°N, with a node each 0.01°."""

    def varint(value):
        return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + varint(value >> 7)

    def field(number, value):
        if isinstance(value, int):
            return varint(number << 3) + varint(value)
        return varint(number << 3 | 2) + varint(len(value)) + value

    def deltas(first, step):
        return varint(2 * first) + varint(2 * step) * (nodes - 1)

    def block(kind, data):
        header = field(1, kind) + field(3, len(field(1, data)))
        return len(header).to_bytes(4, "big") + header + field(1, data)

    strings = b"".join(field(1, text) for text in (b"", b"highway", b"residential"))
    dense = field(1, deltas(1, 1)) + field(8, deltas(0, 0)) + field(9, deltas(10**8, 10**5))
    way = field(1, 1) + field(2, b"\1") + field(3, b"\2") + field(8, deltas(1, 1))
    data = field(1, strings) + field(2, field(2, dense)) + field(2, field(3, way))
    head = field(4, b"OsmSchema-V0.6") + field(4, b"DenseNodes")
    Path(path).write_bytes(block(b"OSMHeader", head) + block(b"OSMData", data))
