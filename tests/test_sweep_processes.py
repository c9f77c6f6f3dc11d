"""Sweeps across processes that are killed. ``PADICRADII_LONG=1`` runs the slow tests too."""

import json
import multiprocessing
import os
import random
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from fractions import Fraction
from pathlib import Path

import pytest

from sage_padicradii import sweep

slow = pytest.mark.skipif(not os.environ.get("PADICRADII_LONG"), reason="set PADICRADII_LONG=1")
PRIMES = [2, 3, 5, 7]


@contextmanager
def started(*arguments):
    pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    if arguments[0] != "sage_padicradii":
        pipes["stderr"] = subprocess.DEVNULL
    with subprocess.Popen([sys.executable, "-m", *map(str, arguments)], **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


class Exponentials:
    """The equations y' = y/n, for which log R = -1/(p - 1) - v(n)."""

    def __init__(self, folder, count):
        self.count, self.output = count, folder / "out.jsonl"
        (folder / "list").write_text("".join(f"{n}: {n}*D - 1\n" for n in range(1, count + 1)))
        self.command = ["sage_padicradii", "sweep", folder / "list", "-p", "2-7", "--depth", 1]
        self.command += ["-o", self.output]

    def done(self):
        return self.output.read_bytes().count(b"\n") if self.output.exists() else 0

    def check(self):
        rows = [json.loads(line) for line in self.output.read_text().splitlines()]
        found = sorted((int(r["name"]), r["p"], Fraction(r["radii"][0]["upper"])) for r in rows)
        assert found == [
            (n, p, -Fraction(1, p - 1) - sum(n % p**k == 0 for k in range(1, 20)))
            for n in range(1, self.count + 1)
            for p in PRIMES
        ]


@slow
def test_killed_and_resumed(tmp_path):
    case = Exponentials(tmp_path, 50)
    with started(*case.command, "-j", 1) as process:
        until(case.done)
        process.send_signal(signal.SIGSTOP)
        with pytest.raises(ValueError, match="another sweep is writing"):
            sweep(tmp_path / "list", PRIMES, case.output, depth=1)
    assert case.done() < 200
    sweep(tmp_path / "list", PRIMES, case.output, depth=1, workers=2)
    case.check()


@slow
def test_killed_at_random_moments(tmp_path):
    case, chance = Exponentials(tmp_path, 400), random.Random(1)
    for number in [signal.SIGKILL, signal.SIGINT, signal.SIGTERM] * 2:
        target = case.done() + chance.randint(1, 50)
        with started(*case.command) as process:
            until(lambda target=target: case.done() >= target)
            time.sleep(chance.random() / 50)
            process.send_signal(number)
            assert "Traceback" not in process.communicate(timeout=300)[1]
            assert process.returncode == (130 if number == signal.SIGINT else -number)
    with started(*case.command) as process:
        assert process.wait(300) == 0
    case.check()


@slow
def test_process_pool_executor(tmp_path):
    case = Exponentials(tmp_path, 3)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        sweep(tmp_path / "list", PRIMES, case.output, depth=1, executor=pool)
    case.check()


def test_dask_worker_killed_in_mid_run(tmp_path):
    distributed = pytest.importorskip("distributed")
    case = Exponentials(tmp_path, 40)
    with ExitStack() as stack:
        options = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
        cluster = stack.enter_context(
            distributed.LocalCluster(
                n_workers=0, host="127.0.0.1", dashboard_address=None, scheduler_kwargs=options
            )
        )
        address = cluster.scheduler_address
        command = ["distributed.cli.dask_worker", address, "--host", "127.0.0.1", "--nthreads", 1]
        command += ["--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command += ["--local-directory", tmp_path]
        victim, _ = (stack.enter_context(started(*command, "--name", name)) for name in "ab")
        until(lambda: len(cluster.scheduler.workers) == 2)
        state = cluster.scheduler.workers[cluster.scheduler.aliases["a"]]
        process = stack.enter_context(started(*case.command, "--scheduler", address))
        until(lambda: (case.done() and state.processing) or process.poll() is not None)
        victim.kill()
        assert 0 < case.done() < 160
        assert process.wait(300) == 0
        assert len(cluster.scheduler.workers) == 1
    case.check()


@slow
def test_damaged_calabi_yau_entries():
    path = Path(__file__).resolve().parents[2] / "shared/operators/calabi_yau.txt"
    if not path.exists():
        pytest.skip("the Calabi-Yau list is absent")
    damaged = {"6.13", *(f"21.{n}" for n in range(1, 9)), *(f"24.{n}" for n in range(1, 18))}
    rows = sweep(path, 11, depth=1)
    assert len(rows) == 613
    for row in rows:
        at_omega = [r["lower"] == r["upper"] == "-1/10" for r in row["radii"]]
        assert at_omega == [row["name"] in damaged - {"24.3"}] * 4
