"""Times `pmedian.solve` against the Rust library on the same points, taking turns.

pip install . && cargo build --release -p pmedian-python --example library
python crates/python/examples/benchmark.py target/release/examples/library
"""

import argparse
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Literal

import pandas as pd

import pmedian

Method = Literal["auto", "search"]
# The points, p, the method, the gap and the rounds.
CASES: list[tuple[int, int, Method, float, int]] = [
    (700, 9, "search", 1e-6, 51),
    (700, 9, "auto", 1e-6, 51),
    (1_000_000, 10, "search", 1e-6, 15),
]


def compare(
    frame: pd.DataFrame, case: tuple[int, int, Method, float, int], options: argparse.Namespace
) -> tuple[float, float]:
    """The median seconds of the library, and of Python."""
    _, p, method, gap, rounds = case
    clock = time.process_time if options.cpu else time.perf_counter
    theirs, ours = [], []
    with tempfile.TemporaryDirectory() as folder:
        rows = Path(folder, "rows")
        rows.write_bytes(frame[["x", "y", "weight"]].to_numpy("<f8").tobytes())
        words = [options.library, rows, str(p), method, str(gap), str(options.threads)]
        pipe = subprocess.PIPE
        with subprocess.Popen(words, stdin=pipe, stdout=pipe, text=True) as library:
            assert library.stdin and library.stdout
            for _ in range(rounds):
                print(file=library.stdin, flush=True)
                seconds, processor, cost = map(float, library.stdout.readline().split())
                theirs.append(processor if options.cpu else seconds)
                start = clock()
                plan = pmedian.solve(
                    frame, p, method=method, gap=gap, threads=options.threads, progress=False
                )
                ours.append(clock() - start)
                assert plan.cost == cost, "the two solved different problems"
                del plan
    return statistics.median(theirs), statistics.median(ours)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", help="the built example")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--cpu", action="store_true", help="processor time, for a busy machine")
    options = parser.parse_args()
    print("| points | method | library | Python | ratio |\n|---|---|---|---|---|")
    for case in CASES:
        frame = pmedian.generate(case[0])
        frame["name"] = [f"Customer {row}" for row in frame.index]
        theirs, ours = compare(frame, case, options)
        times = f"{1e3 * theirs:.1f} ms | {1e3 * ours:.1f} ms | {ours / theirs:.2f}"
        print(f"| {case[0]:,} | `{case[2]}` | {times} |")


if __name__ == "__main__":
    main()
