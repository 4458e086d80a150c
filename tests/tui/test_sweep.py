import contextlib
import csv
import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from cyclescope import ensemble, load, stability
from tests.support.terminal import CYCLESCOPE

GRID = (
    "sweep",
    "rsp-neutral-a",
    "--vary",
    "game.epsilon=-0.2:0:3",
    "--vary",
    "rates.spread=0:0.8:2",
)
QUICK = (*GRID, "--runs", "4", "--generations", "3000")
LONG = ("sweep", "--vary", "rates.spread=0.7:1:24", "--runs", "8", "--generations", "20000")


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def rows_in(name):
    return Path(name).read_text().count("\n") - 1 if Path(name).exists() else 0


def test_rows_are_the_librarys_results_for_any_jobs(command):
    for jobs in (1, 3):
        assert command(*QUICK, "-o", f"{jobs}.csv", "--jobs", jobs)[0] == 0
    assert Path("1.csv").read_text() == Path("3.csv").read_text()
    rows = list(csv.DictReader(Path("1.csv").read_text().splitlines()))
    assert len(rows) == 6
    for row in rows:
        scenario = load(
            "rsp-neutral-a", {key: float(row[key]) for key in ("game.epsilon", "rates.spread")}
        )
        result, theory = ensemble(scenario, 4, 3000), stability(scenario)
        assert (
            tuple(float(row[f"coexisting{end}"]) for end in ("", "_low", "_high"))
            == result.coexisting
        )
        assert (float(row["amplitude"]), float(row["eigenvalue_re"]), row["verdict"]) == (
            result.amplitude.value,
            theory.leading.real,
            theory.verdict,
        )


def test_a_file_cut_anywhere_is_completed(command):
    command(*QUICK, "-o", "whole.csv")
    whole = Path("whole.csv").read_bytes()
    ends = [index for index, byte in enumerate(whole) if byte == 10]
    for cut in (
        0,
        7,
        ends[0],
        ends[0] + 1,
        ends[2] - 40,
        ends[2] - 3,
        ends[2],
        ends[2] + 1,
        len(whole),
    ):
        Path("cut.csv").write_bytes(whole[:cut])
        assert command(*QUICK, "-o", "cut.csv")[0] == 0
        assert Path("cut.csv").read_bytes() == whole


@pytest.mark.parametrize(
    "other",
    [("--seed", 2), ("--set", "population.size=100"), ("--runs", 5), ("--vary", "seed=1:2:2")],
)
def test_another_sweeps_file_is_left_alone(command, other):
    command(*QUICK, "-o", "out.csv")
    before = Path("out.csv").read_bytes()
    status, _, errors = command(*QUICK, *other, "-o", "out.csv")
    assert (status, "left as it is" in errors, Path("out.csv").read_bytes()) == (2, True, before)


@pytest.mark.parametrize("content", ["precious", "a,b\n1,2\n"])
def test_any_other_file_is_left_alone(command, content):
    Path("out.csv").write_text(content)
    assert (command(*QUICK, "-o", "out.csv")[0], Path("out.csv").read_text()) == (2, content)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_sweep_resumes(command, stop):
    with subprocess.Popen(
        [CYCLESCOPE, *LONG, "--jobs", "1", "-o", "out.csv"], stderr=subprocess.PIPE, text=True
    ) as process:
        wait_until(lambda: rows_in("out.csv") >= 2)
        process.send_signal(signal.SIGSTOP)
        assert "another sweep" in command(*LONG, "-o", "out.csv")[2]
        process.send_signal(stop)
        process.send_signal(signal.SIGCONT)
        assert "Traceback" not in process.stderr.read()
    assert rows_in("out.csv") < 24
    command(*LONG, "-o", "out.csv")
    command(*LONG, "-o", "whole.csv")
    assert Path("out.csv").read_text() == Path("whole.csv").read_text()


@contextlib.contextmanager
def dask(*arguments):
    words = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
    with subprocess.Popen(
        [*words, "--dashboard-address", "127.0.0.1:0"], stderr=subprocess.DEVNULL
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def test_a_cluster_that_loses_a_worker_gives_the_same_rows(command):
    from distributed import Client

    with contextlib.ExitStack() as processes:
        processes.enter_context(
            dask("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        )
        wait_until(
            lambda: (
                Path("scheduler.json").exists() and Path("scheduler.json").read_text().endswith("}")
            )
        )
        address = json.loads(Path("scheduler.json").read_text())["address"]
        assert address.startswith("tcp://127.0.0.1:")
        workers = [
            processes.enter_context(dask("worker", address, "--nthreads", "1", "--no-nanny"))
            for _ in range(2)
        ]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        with subprocess.Popen(
            [CYCLESCOPE, *LONG, "--scheduler", address, "-o", "cluster.csv"]
        ) as sweep:
            wait_until(lambda: rows_in("cluster.csv") >= 2)
            workers[0].kill()
            assert rows_in("cluster.csv") < 24
            assert sweep.wait(180) == 0
    command(*LONG, "-o", "local.csv")
    assert Path("cluster.csv").read_text() == Path("local.csv").read_text()


def test_without_dask_the_extra_is_named(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, _, errors = command(*QUICK, "-o", "out.csv", "--scheduler", "tcp://127.0.0.1:8786")
    assert (status, "[cluster]" in errors, Path("out.csv").exists()) == (2, True, False)
