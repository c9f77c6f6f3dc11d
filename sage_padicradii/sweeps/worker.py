"""
Jobs that cannot harm the executor that runs them.

Each thread of an executor keeps a :class:`Worker`: a process that starts Sage once, and runs
the jobs in a :class:`Fork` of itself. A fork can be stopped in the middle of compiled code, may
crash, and takes Sage's caches with it when it ends. Jobs and answers travel as lines of JSON.
"""

from __future__ import annotations

import json
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
import weakref
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any

Row = dict[str, Any]

_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
_LIFETIME = 5.0  # seconds; a fork costs some tens of milliseconds
_local = threading.local()


class WorkerError(RuntimeError):
    """No job can run, through no fault of its own."""


def describe(error: BaseException) -> str:
    """Return an exception as one line."""
    text = ": ".join(line.strip() for line in str(error).splitlines() if line.strip("^ "))
    if isinstance(error, OSError) and error.filename is not None:
        return f"{error.filename}: {error.strerror}"
    if isinstance(error, (ValueError, TypeError, WorkerError)) and text:
        return text
    return f"{type(error).__name__}: {text}".rstrip(": ")


def _compute(job: Row) -> Row:
    """Return the result of a job as JSON data."""
    from .. import DifferentialModule, limits

    limits.work, limits.extension_degree = job["limits"]["work"], job["limits"]["extension_degree"]
    settings = job["settings"]
    module = DifferentialModule(job["text"], job["p"], product=settings.get("product"))
    names = settings.keys() & {"center", "log_radius", "depth", "algorithm"}
    return module.radii(**{name: settings[name] for name in names}).to_json()


class Fork:
    """A copy of this process in which ``function`` runs. It is replaced when it fails or is old."""

    def __init__(self, function: Callable[[Any], Row]) -> None:
        self._function = function
        self._process: Any = None

    def _start(self) -> None:
        context = multiprocessing.get_context("fork")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=self._work, args=[theirs], daemon=True)
        self._process.start()
        self._retirement = time.monotonic() + _LIFETIME
        theirs.close()

    def _work(self, pipe: Any) -> None:
        self._pipe.close()
        while True:
            argument = pipe.recv()
            try:
                pipe.send(self._function(argument))
            except BaseException as error:  # Sage turns a fault in compiled code into one of these.
                pipe.send({"error": describe(error)})

    def call(self, argument: Any, seconds: float | None, owner: Any = None) -> Row:
        """
        Return ``function(argument)``, a row with an ``error``, or after a crash an empty row.

        The work is stopped after ``seconds``, or when the stream ``owner`` ends.
        """
        if self._process is None:
            self._start()
        try:
            self._pipe.send(argument)
            if self._pipe in wait([self._pipe, owner] if owner else [self._pipe], seconds):
                row = self._pipe.recv()
            else:
                row = {"error": f"stopped at the time limit of {seconds or 0:g} s"}
        except (EOFError, OSError):
            row = {}
        if not row or "error" in row or time.monotonic() > self._retirement:
            self._process.kill()
            self._process.join()
            self._pipe.close()
            self._process = None
        return row


def serve() -> None:
    """Answer the jobs on standard input, until it ends."""
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    os.register_at_fork(after_in_child=answers.close)  # So that the owner sees this process die.
    try:
        _warm_up()
    except Exception as error:
        print(json.dumps({"error": describe(error)}), file=answers, flush=True)
        return
    print("{}", file=answers, flush=True)
    fork = Fork(_compute)
    for line in sys.stdin:
        job = json.loads(line)
        row = fork.call(job, job["limits"]["seconds"], sys.stdin)
        print(json.dumps(row), file=answers, flush=True)


def _warm_up() -> None:
    """Load what jobs need, so that no fork has to."""
    limits = {"work": None, "extension_degree": 1}
    settings = {"depth": 1}
    _compute({"text": "theta^2 - T*theta - T^3", "p": 3, "settings": settings, "limits": limits})


def _stop(process: Any, owner: int) -> None:
    """End a worker and its fork, unless this process has only inherited them."""
    if owner == os.getpid():
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        process.stdout.close()
        with suppress(OSError):
            process.stdin.close()


class Worker:
    """The process that runs the jobs of one thread. It ends when that thread does."""

    def __init__(self) -> None:
        self.owner = os.getpid()
        self.ready = False
        self._process: Any = subprocess.Popen(
            [sys.executable, "-c", _START, *map(os.path.abspath, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "CYSIGNALS_CRASH_QUIET": "1", "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,
        )
        self.stop = weakref.finalize(self, _stop, self._process, self.owner)

    def _receive(self, alarm: Any) -> Row | None:
        """Return the next answer, or ``None`` if the process has died."""
        answers = self._process.stdout
        if alarm is not None and alarm in wait([answers, alarm]):
            raise WorkerError("the sweep has ended")
        line = answers.readline()
        return json.loads(line) if line.endswith(b"\n") else None

    def run(self, job: Row, alarm: Any) -> Row | None:
        """Return the answer to a job, or ``None`` if the process has died."""
        if not self.ready:
            greeting = self._receive(alarm)
            if greeting is None:
                return None
            if greeting:
                raise WorkerError(f"a worker cannot start: {greeting['error']}")
            self.ready = True
        with suppress(BrokenPipeError):
            self._process.stdin.write(json.dumps(job).encode() + b"\n")
            self._process.stdin.flush()
        return self._receive(alarm)


def run_job(job: Row, alarm: Any = None) -> Row:
    """
    Return the result of a job, or a row with an ``error``. This is what executors run.

    A crash may come from outside, so it takes two to make an error. The job is given up when
    the connection ``alarm`` is closed at its other end.
    """
    for _ in range(2):
        worker = vars(_local).pop("worker", None)
        if worker is None or worker.owner != os.getpid():
            worker = Worker()
        row = None
        try:
            row = worker.run(job, alarm)
        finally:
            if row is None:
                worker.stop()
        if row is not None:
            _local.worker = worker
        if row:
            return row
    if not worker.ready:
        raise WorkerError(f"a worker cannot start: does Sage run under {sys.executable}?")
    return {"error": "the job crashed its worker twice; it may have run out of memory"}
