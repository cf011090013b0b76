"""The benchmark's peers.

Usage: peers.py PEER THREADS REPEATS SLOW FILE P [FILE P]...

Each FILE is CSV with the columns x, y and weight. For each FILE and P, prints a line of JSON with
the sites found and the median seconds of REPEATS runs, or of one if that takes SLOW seconds.
Imports, a warm-up and (for a solver) reading the file are not timed. The caller computes the costs.
"""

import json
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial

import kmedoids
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans

Floats = NDArray[np.float64]
Solver = Callable[[Floats, Floats, int, int], Floats]

STARTS = 10
ALTERNATIONS = 100
WEISZFELD_STEPS = 200
TOLERANCE = 1e-7


def kmeans(points: Floats, weights: Floats, p: int, _threads: int) -> Floats:
    """Weighted k-means. Its threads come from OMP_NUM_THREADS."""
    model = KMeans(n_clusters=p, n_init=STARTS, random_state=0).fit(points, sample_weight=weights)
    return np.asarray(model.cluster_centers_)


def fasterpam(points: Floats, weights: Floats, p: int, threads: int) -> Floats:
    """The best of several FasterPAM runs. Row i of the matrix is what point i would pay."""
    matrix = cdist(points, points)
    matrix *= weights[:, None]
    runs = [
        kmedoids.fasterpam(matrix, p, random_state=seed, n_cpu=threads) for seed in range(STARTS)
    ]
    return np.asarray(points[min(runs, key=lambda run: run.loss).medoids])


def weiszfeld(points: Floats, weights: Floats, nearest: NDArray[np.intp], p: int) -> Floats:
    """Every cluster's weighted median at once, from its centroid. An empty cluster gives NaN."""

    def means(pulls: Floats) -> Floats:
        sums = np.column_stack([np.bincount(nearest, pulls * axis, p) for axis in points.T])
        with np.errstate(invalid="ignore"):
            return np.asarray(sums / np.bincount(nearest, pulls, p)[:, None])

    close = TOLERANCE * float(np.ptp(points))
    sites = means(weights)
    for _ in range(WEISZFELD_STEPS):
        distances = np.hypot(*(points - sites[nearest]).T)
        before, sites = sites, means(weights / np.maximum(distances, close))
        if np.nanmax(np.abs(sites - before)) < close:
            break
    return sites


def fasterpam_cooper(points: Floats, weights: Floats, p: int, threads: int) -> Floats:
    """FasterPAM, then Cooper's alternation until no point changes its facility."""
    sites = fasterpam(points, weights, p, threads)
    nearest = cdist(points, sites).argmin(axis=1)
    for _ in range(ALTERNATIONS):
        moved = weiszfeld(points, weights, nearest, p)
        sites = np.where(np.isnan(moved), sites, moved)
        before, nearest = nearest, cdist(points, sites).argmin(axis=1)
        if np.array_equal(before, nearest):
            break
    return sites


SOLVERS: dict[str, Solver] = {
    "kmeans": kmeans,
    "fasterpam": fasterpam,
    "fasterpam-cooper": fasterpam_cooper,
}


def read_csv(file: str) -> Floats:
    """Reads the file with pandas's defaults, and finds no sites."""
    pd.read_csv(file)
    return np.empty((0, 2))


def prepare(peer: str, threads: int, file: str, p: int) -> Callable[[], Floats]:
    """The work to be timed."""
    if peer == "read-csv":
        pd.set_option("mode.max_threads", threads)
        return partial(read_csv, file)
    table = pd.read_csv(file)
    points = np.ascontiguousarray(table[["x", "y"]], dtype=np.float64)
    weights = np.array(table["weight"], dtype=np.float64)
    # The first call starts thread pools and loads code.
    SOLVERS[peer](points[:300], weights[:300], 2, threads)
    return partial(SOLVERS[peer], points, weights, p, threads)


def main() -> None:
    peer, threads, repeats, slow, *jobs = sys.argv[1:]
    for file, p in zip(jobs[::2], jobs[1::2], strict=True):
        work = prepare(peer, int(threads), file, int(p))
        times = []
        for _ in range(int(repeats)):
            start = time.perf_counter()
            sites = work()
            times.append(time.perf_counter() - start)
            if times[0] >= float(slow):
                break
        print(json.dumps({"sites": sites.tolist(), "seconds": statistics.median(times)}))


if __name__ == "__main__":
    main()
