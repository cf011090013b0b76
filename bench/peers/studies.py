"""The benchmark's peers for studies with candidate sites or capacities.

Usage: studies.py PEER CAP FILE

FILE is JSON with the fields of `Study`. Prints a line of JSON with the status, the cost and the
CPU seconds of building the model and solving it on one thread. Imports and reading the file are not
timed. A peer is ended after CAP seconds of CPU time, with the status "capped".
"""

import json
import multiprocessing
import signal
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Floats = NDArray[np.float64]

# pmedian's own default.
GAP = 1e-6
# HiGHS can pass its time limit, and is ended only at this multiple of it.
GRACE = 1.3


@dataclass
class Study:
    p: int | None
    split: bool
    cap: float
    # A row for each candidate, of each point's weight times its distance.
    costs: Floats
    # In its place under coverage: each candidate and point that are within reach of each other.
    pairs: Floats
    weights: Floats
    opening_costs: Floats
    # One for each candidate, or one for all if sites may go anywhere. Empty if there are none.
    capacities: Floats
    loads: Floats
    points: Floats


# The status, the cost, and from some peers a lower bound.
Solver = Callable[[Study], tuple[str, *tuple[float, ...]]]


def pbp() -> Solver:
    """pbp-pmedian, with the engine that it chooses."""
    from pbp_pmedian import solve

    def run(study: Study) -> tuple[str, float]:
        cost, _, _, status, _ = solve(study.costs, study.p, time_limit=1e6)
        return "optimal" if status == 0 else "failed", float(cost)

    return run


def spopt() -> Solver:
    """spopt's p-median model, which PuLP hands to HiGHS."""
    import pulp
    from spopt.locate import PMedian

    def run(study: Study) -> tuple[str, float]:
        weights = np.ones(study.costs.shape[1])
        model = PMedian.from_cost_matrix(study.costs.T, weights, p_facilities=study.p)
        model.solve(pulp.HiGHS(msg=False, threads=1, gapRel=GAP), results=False)
        return "optimal", float(model.problem.objective.value())

    return run


def strong_model(study: Study) -> highspy.Highs:
    """The strong formulation in HiGHS. Its columns are y[site], then x[site, point]."""
    sites, points = study.costs.shape
    each_site, all_points = sparse.eye(sites), np.ones((points, 1))
    # Each constraint is its terms in y, its terms in x, and its least and greatest value.
    constraints = [
        (None, sparse.kron(np.ones((1, sites)), sparse.eye(points)), 1.0, 1.0),
        (-sparse.kron(each_site, all_points), sparse.eye(sites * points), -np.inf, 0.0),
    ]
    if study.p is not None:
        constraints.append((sparse.coo_matrix(np.ones((1, sites))), None, study.p, study.p))
    if study.capacities.size:
        loads = sparse.kron(each_site, study.loads[None, :])
        constraints.append((-sparse.diags(study.capacities), loads, -np.inf, 0.0))
        constraints.append((sparse.coo_matrix(study.capacities), None, study.loads.sum(), np.inf))
    matrix = sparse.bmat([row[:2] for row in constraints], format="csr")
    heights = [(x if y is None else y).shape[0] for y, x, _, _ in constraints]
    least, greatest = (np.repeat([row[side] for row in constraints], heights) for side in (2, 3))

    costs = np.concatenate([study.opening_costs, study.costs.ravel()])
    columns = np.arange(costs.size, dtype=np.int32)
    whole = columns if study.capacities.size and not study.split else columns[:sites]
    solver = one_thread_highs()
    solver.setOptionValue("mip_rel_gap", GAP)
    solver.addVars(costs.size, np.zeros(costs.size), np.ones(costs.size))
    solver.changeColsCost(costs.size, columns, costs)
    solver.changeColsIntegrality(whole.size, whole, np.ones(whole.size, dtype=np.uint8))
    solver.addRows(
        least.size, least, greatest, matrix.nnz, matrix.indptr, matrix.indices, matrix.data
    )
    return solver


def textbook(study: Study) -> tuple[str, float]:
    solver = strong_model(study)
    solver.run()
    proven = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return "optimal" if proven else "failed", solver.getInfo().objective_function_value


def timed_textbook(study: Study) -> tuple[str, float, float]:
    """The same, told to stop at the cap, so that it gives its best plan and its bound."""
    solver = strong_model(study)
    solver.setOptionValue("time_limit", study.cap)
    solver.run()
    proven, info = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal, solver.getInfo()
    return "optimal" if proven else "time_limit", info.objective_function_value, info.mip_dual_bound


def spopt_centre() -> Solver:
    """spopt's p-centre model, which PuLP hands to HiGHS."""
    import pulp
    from spopt.locate import PCenter

    def run(study: Study) -> tuple[str, float]:
        model = PCenter.from_cost_matrix(study.costs.T, p_facilities=study.p)
        model.solve(pulp.HiGHS(msg=False, threads=1, gapRel=GAP), results=False)
        return "optimal", float(model.problem.objective.value())

    return run


def choice(matrix: sparse.csr_matrix, least: Floats, costs: Floats, sites: int) -> highspy.Highs:
    """The least cost of columns from 0 to 1 whose rows reach `least`. The sites' are whole."""
    columns = np.arange(costs.size, dtype=np.int32)
    solver = one_thread_highs()
    solver.addVars(costs.size, np.zeros(costs.size), np.ones(costs.size))
    solver.changeColsCost(costs.size, columns, costs)
    solver.changeColsIntegrality(sites, columns[:sites], np.ones(sites, dtype=np.uint8))
    greatest = np.full(least.size, np.inf)
    solver.addRows(
        least.size, least, greatest, matrix.nnz, matrix.indptr, matrix.indices, matrix.data
    )
    return solver


def bisection(study: Study) -> tuple[str, float]:
    """The p-centre, by bisection over the distances. Each step asks HiGHS for any cover of p sites.

    The farthest-first plan gives the first upper end, and half of that the lower.
    """
    assert study.p is not None
    distances, nearest = study.costs, study.costs[0]
    for _ in range(study.p - 1):
        nearest = np.minimum(nearest, distances[distances[:, nearest.argmax()].argmin()])
    sites, points = distances.shape
    radii = np.unique(distances)
    low, high = np.searchsorted(radii, [nearest.max() / 2, nearest.max()])
    least = np.append(np.ones(points), -study.p)
    while low < high:
        middle = (low + high) // 2
        matrix = sparse.csr_matrix(np.vstack([radii[middle] >= distances.T, -np.ones(sites)]))
        solver = choice(matrix, least, np.ones(sites), sites)
        solver.setOptionValue("mip_max_improving_sols", 1)
        solver.run()
        if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            low = middle + 1
        else:
            is_open = np.array(solver.getSolution().col_value) > 0.5
            high = np.searchsorted(radii, distances[is_open].min(axis=0).max())
    return "optimal", float(radii[high])


def most_covered(study: Study) -> tuple[str, float]:
    """Church and ReVelle's model in HiGHS, which is told to stop in time to give its best plan."""
    assert study.p is not None
    sites, points = study.opening_costs.size, study.weights.size
    site, point = study.pairs.T.astype(int)
    reach = sparse.coo_matrix((np.ones(site.size), (point, site)), (points, sites))
    count = sparse.coo_matrix(-np.ones((1, sites)))
    matrix = sparse.bmat([[reach, -sparse.eye(points)], [count, None]], format="csr")
    costs = np.append(np.zeros(sites), -study.weights)
    solver = choice(matrix, np.append(np.zeros(points), -study.p), costs, sites)
    solver.setOptionValue("mip_rel_gap", GAP)
    solver.setOptionValue("time_limit", 0.9 * study.cap)
    solver.run()
    proven = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    covered = max(0.0, -solver.getInfo().objective_function_value)
    return "optimal" if proven else "time_limit", covered


def balanced() -> Solver:
    """k-means-constrained, best of 10 starts, costed by the distances to its own centres."""
    from k_means_constrained import KMeansConstrained

    def run(study: Study) -> tuple[str, float]:
        model = KMeansConstrained(study.p, size_max=int(study.capacities[0]), random_state=0)
        model.fit(study.points)
        offsets = study.points - model.cluster_centers_[model.labels_]
        return "heuristic", float(np.hypot(*offsets.T).sum())

    return run


# Each imports its own package, since all of them together take seconds.
PEERS: dict[str, Callable[[], Solver]] = {
    "pbp": pbp,
    "spopt": spopt,
    "highs": lambda: textbook,
    "timed-highs": lambda: timed_textbook,
    "spopt-centre": spopt_centre,
    "bisection": lambda: bisection,
    "most-covered": lambda: most_covered,
    "balanced": balanced,
}


def one_thread_highs() -> highspy.Highs:
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    return solver


def timed(solver: Solver, study: Study, cap: float, results: Connection) -> None:
    # The first run settles HiGHS's threads for the process, and pbp-pmedian has no option for them.
    one_thread_highs().run()
    # Left unhandled, this signal ends the process even within a library's own code.
    signal.setitimer(signal.ITIMER_PROF, GRACE * cap if solver is timed_textbook else cap)
    start = time.process_time()
    status, *figures = solver(study)
    seconds = time.process_time() - start
    signal.setitimer(signal.ITIMER_PROF, 0)
    named = zip(("cost", "lower_bound"), figures, strict=False)
    known = {name: figure for name, figure in named if np.isfinite(figure)}
    results.send({"status": status, "seconds": seconds, **known})


def main() -> None:
    peer, cap, file = sys.argv[1:]
    fields = json.loads(Path(file).read_text())
    p, split = fields.pop("p"), fields.pop("split")
    arrays = {name: np.array(values, float) for name, values in fields.items()}
    study = Study(p, split, float(cap), **arrays)
    receiver, sender = multiprocessing.Pipe(duplex=False)
    arguments = (PEERS[peer](), study, float(cap), sender)
    child = multiprocessing.get_context("fork").Process(target=timed, args=arguments)
    child.start()
    child.join()
    if child.exitcode == -signal.SIGPROF:
        print(json.dumps({"status": "capped", "seconds": float(cap)}))
    elif child.exitcode == 0:
        print(json.dumps(receiver.recv()))
    else:
        sys.exit(f"{peer} ended with {child.exitcode}")


if __name__ == "__main__":
    main()
