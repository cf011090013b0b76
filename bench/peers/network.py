"""The textbook model of a network on HiGHS: sources, sites with sizes and least loads, and points.

Usage: network.py PEER CAP FILE

FILE is JSON with the fields of `Network`. Prints a line of JSON with the status, the cost, the
bound and the CPU seconds of building the model and solving it on one thread. HiGHS is told to stop
after CAP seconds.
"""

import json
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from studies import GAP, Floats, one_thread_highs

GAPS = {"network": GAP, "network-rough": 1e-3}

# Its terms in y, x, z and f, and its least and greatest value.
Constraint = tuple[list[Any], float, float]


@dataclass
class Network:
    """Rows may be split. Where there is no capacity, it is the total weight."""

    weights: Floats
    # For each site: the cost of each point's whole weight, and then its own terms. Keeping one of
    # today's sites saves its closing cost, which is taken off its opening cost.
    costs: Floats
    opening_costs: Floats
    capacities: Floats
    min_loads: Floats
    # For each source: the cost of a unit of weight to each site, and then its own terms.
    inbound: Floats
    source_opening_costs: Floats
    source_capacities: Floats
    # For each count of open sites: a 1 for each site in it, and then its least and its greatest.
    counts: Floats
    closing_costs: Floats


def constraints(net: Network) -> list[Constraint]:
    """The columns are y[site], x[site, point], z[source] and f[source, site]."""
    (sites, points), sources = net.costs.shape, net.source_capacities.size
    each_site, total = sparse.eye(sites), net.weights.sum()
    loads = sparse.kron(each_site, net.weights[None, :])
    served = sparse.kron(np.ones((1, sites)), sparse.eye(points))
    opened = sparse.kron(each_site, np.ones((points, 1)))
    drawn = sparse.kron(np.ones((1, sources)), each_site)
    sent = sparse.kron(sparse.eye(sources), np.ones((1, sites)))
    rows: list[Constraint] = [
        ([None, served, None, None], 1, 1),
        ([-opened, sparse.eye(sites * points), None, None], -np.inf, 0),
    ]
    if (net.capacities < total).any():
        rows.append(([-sparse.diags(net.capacities), loads, None, None], -np.inf, 0))
        rows.append(([sparse.coo_matrix(net.capacities), None, None, None], total, np.inf))
    if net.min_loads.any():
        rows.append(([-sparse.diags(net.min_loads), loads, None, None], 0, np.inf))
    if sources:
        rows.append(([None, -loads, None, drawn], 0, 0))
        rows.append(([None, None, -sparse.diags(net.source_capacities), sent], -np.inf, 0))
        rows.append(([None, None, sparse.coo_matrix(net.source_capacities), None], total, np.inf))
    for *members, least, greatest in net.counts:
        rows.append(([sparse.coo_matrix(members), None, None, None], least, greatest))
    return rows


def solve(net: Network, gap: float, cap: float) -> dict[str, object]:
    rows = constraints(net)
    matrix = sparse.bmat([terms for terms, _, _ in rows], format="csr")
    heights = [next(own for own in terms if own is not None).shape[0] for terms, _, _ in rows]
    least = np.repeat([float(row[1]) for row in rows], heights)
    greatest = np.repeat([float(row[2]) for row in rows], heights)

    parts = [net.opening_costs, net.costs.ravel(), net.source_opening_costs, net.inbound.ravel()]
    costs, sizes = np.concatenate(parts), [part.size for part in parts]
    columns = np.arange(costs.size, dtype=np.int32)
    whole = columns[np.repeat([True, False, True, False], sizes)]
    solver = one_thread_highs()
    solver.setOptionValue("mip_rel_gap", gap)
    solver.setOptionValue("time_limit", cap)
    solver.addVars(costs.size, np.zeros(costs.size), np.repeat([1, 1, 1, np.inf], sizes))
    solver.changeColsCost(costs.size, columns, costs)
    solver.changeObjectiveOffset(float(net.closing_costs.sum()))
    solver.changeColsIntegrality(whole.size, whole, np.ones(whole.size, dtype=np.uint8))
    solver.addRows(
        least.size, least, greatest, matrix.nnz, matrix.indptr, matrix.indices, matrix.data
    )
    solver.run()
    info, proven = solver.getInfo(), solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    figures = {"cost": info.objective_function_value, "lower_bound": max(info.mip_dual_bound, 0)}
    known = {name: value for name, value in figures.items() if np.isfinite(value)}
    return {"status": "optimal" if proven else "time_limit", **known}


def main() -> None:
    peer, cap, file = sys.argv[1:]
    fields = json.loads(Path(file).read_text())
    network = Network(**{name: np.array(values, float) for name, values in fields.items()})
    start = time.process_time()
    result = solve(network, GAPS[peer], float(cap))
    print(json.dumps({**result, "seconds": time.process_time() - start}))


if __name__ == "__main__":
    main()
