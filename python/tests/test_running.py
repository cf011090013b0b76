"""A long solve: its progress, the GIL, Ctrl-C, threads and forks."""

import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import python, scatter

import pmedian

# Evenly spread points, whose proof takes far longer than any test waits.
HARD = {"demand": scatter(20_000), "p": 200, "time_limit": 120}
on_unix = pytest.mark.skipif(os.name != "posix", reason="needs fork or signals")


@pytest.fixture
def ctrl_c_is_heard():
    # A shell's background job starts with SIGINT ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("ctrl_c_is_heard")
def test_ctrl_c_gives_the_best_plan_so_far():
    seen = []

    def watch(progress):
        seen.append(progress)
        if progress.cost is not None:
            signal.raise_signal(signal.SIGINT)

    with pytest.warns(pmedian.PMedianWarning, match="interrupted"):
        plan = pmedian.solve(**HARD, progress=watch)
    assert (plan.status, len(plan.facilities)) == ("interrupted", 200)
    assert plan.lower_bound <= plan.cost <= seen[-1].cost * (1 + 1e-9)


@on_unix
@pytest.mark.parametrize(
    "words",
    [
        ["-c", "import pmedian; print(pmedian.solve('hard.csv', 200, time_limit=120, json=True))"],
        ["-m", "pmedian", "solve", "hard.csv", "-p", "200", "--time-limit", "120", "--json"],
    ],
)
def test_progress_is_shown_and_a_signal_from_outside_is_heard(words):
    np.savetxt("hard.csv", HARD["demand"], delimiter=",", header="x,y", comments="")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}

    def as_in_a_terminal():
        signal.signal(signal.SIGINT, signal.default_int_handler)

    with subprocess.Popen([sys.executable, *words], **pipes, preexec_fn=as_in_a_terminal) as child:
        assert any(" s  p 200  cost " in line for line in child.stderr)
        child.send_signal(signal.SIGINT)
        assert '"status": "interrupted"' in child.communicate()[0]
    assert child.returncode == 0


def test_the_total_time_is_shared_by_scenarios():
    with pytest.warns(pmedian.PMedianWarning, match="total_time"):
        plans = pmedian.solve(HARD["demand"], 200, total_time=0, scenarios={"Dear": {"rate": 2}})
    assert [plan.status for plan in plans.values()] == ["time_limit"] * 2
    with pytest.raises(ValueError, match="whole study"):
        pmedian.solve(HARD["demand"], 2, scenarios={"Quick": {"total_time": 1}})


@on_unix
@pytest.mark.usefixtures("ctrl_c_is_heard")
def test_ctrl_c_ends_the_writing():
    """The first file is a pipe, so the work waits there until after the signal."""
    plan = pmedian.solve(scatter(50), 2)
    os.mkfifo("pipe.csv")
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        plan.save("pipe.csv", "plan.json")
    with open("pipe.csv", "rb") as pipe:
        assert pipe.read() == b""
    assert not [name for name in os.listdir() if name.startswith((".pmedian", "plan."))]


def test_other_threads_run_and_solve_meanwhile():
    started, done = threading.Event(), threading.Event()

    def watch(_):
        started.set()
        if done.is_set():
            raise InterruptedError

    with ThreadPoolExecutor() as pool:
        long = pool.submit(pmedian.solve, **HARD, threads=1, progress=watch)
        started.wait()
        assert pmedian.solve(scatter(50), 2, threads=1).status == "optimal"
        done.set()
        assert isinstance(long.exception(), InterruptedError)


def test_the_time_limit_is_a_warning(capsys):
    with pytest.warns(pmedian.PMedianWarning, match="a larger `time_limit`"):
        plan = pmedian.solve(**{**HARD, "time_limit": 1.3}, progress=False)
    assert (plan.status, capsys.readouterr().err) == ("time_limit", "")


@on_unix
def test_a_forked_child_solves_and_saves_what_its_parent_solved():
    python("""
        import multiprocessing, pmedian
        plans = pmedian.solve("customers.csv", range(2, 5))

        def work(p):
            return pmedian.solve("customers.csv", p), plans[p].to_svg()

        with multiprocessing.get_context("fork").Pool(2) as pool:
            for plan, svg in pool.map_async(work, plans).get(120):
                assert (plan.cost, plan.to_svg()) == (plans[plan.p].cost, svg)
    """)


def test_only_numpy_and_pandas_are_needed_and_the_command_loads_neither():
    python("""
        import sys
        sys.modules.update(dict.fromkeys(["sklearn", "geopandas", "shapely", "scipy", "pyarrow"]))
        import pmedian.__main__
        assert not {"numpy", "pandas"} & sys.modules.keys()
        from pmedian import *
        assert len(solve("customers.csv", 2).assignments) == 600
        model = PMedian(2).fit([[0, 0], [0, 1], [9, 9]], sample_weight=[2, 1, 1])
        assert model.transform([[3, 4]]).min() == 5
    """)
