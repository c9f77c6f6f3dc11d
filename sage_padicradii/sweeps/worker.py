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
import warnings
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from typing import IO, Generic, TypeVar, cast

from .rows import Job, Limits, Outcome

Argument = TypeVar("Argument")

_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
_LIFETIME = 5.0  # seconds; a fork costs some tens of milliseconds
_REPRIEVE = 60.0  # seconds more while the operator stays, whose certificates serve every prime
_READING = "product", "let"
_QUESTION = "center", "log_radius", "depth", "algorithm", "proof"
_local = threading.local()


class WorkerError(RuntimeError):
    """No job can run, through no fault of its own."""


def describe(error: BaseException) -> str:
    """Return an exception as one line."""
    text = ": ".join(line.strip() for line in str(error).splitlines() if line.strip("^ "))
    if isinstance(error, OSError) and error.filename is not None:
        return f"{error.filename}: {error.strerror}"
    if isinstance(error, (ValueError, TypeError, OSError, WorkerError)) and text:
        return text
    return f"{type(error).__name__}: {text}".rstrip(": ")


@contextmanager
def noting_warnings(note: Callable[[str], None]) -> Iterator[None]:
    """Return a context at whose end each warning for the user goes to ``note``, once."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)
        try:
            yield
        finally:
            for text in dict.fromkeys(str(warning.message) for warning in caught):
                note(" ".join(text.split()))


def _compute(job: Job) -> Outcome:
    """Return the radii of a job or the reason to refuse it, with the warnings of the reader."""
    from .. import DifferentialModule, limits

    limits.work, limits.extension_degree = job["limits"]["work"], job["limits"]["extension_degree"]
    settings = job["settings"]
    reading = {name: settings[name] for name in _READING if name in settings}
    question = {name: settings[name] for name in _QUESTION if name in settings}
    notes: list[str] = []
    try:
        with noting_warnings(notes.append):
            module = DifferentialModule(job["text"], job["p"], **reading)
        outcome = module.radii(**question).to_json()
    except ValueError as error:
        outcome = {"error": describe(error)}
    return outcome | {"warnings": notes} if notes else outcome


class _Child(Generic[Argument]):
    """A copy of this process, which applies a function to what comes down its pipe."""

    def __init__(self, function: Callable[[Argument], Outcome]) -> None:
        context = multiprocessing.get_context("fork")
        self.pipe, theirs = context.Pipe()
        self.born = time.monotonic()
        self._process = context.Process(target=self._work, args=[function, theirs], daemon=True)
        self._process.start()
        theirs.close()

    def _work(self, function: Callable[[Argument], Outcome], pipe: Connection) -> None:
        """Answer each argument with its outcome, and whether this process is fit for another."""
        self.pipe.close()
        with suppress(EOFError):
            while True:
                argument = pipe.recv()
                try:
                    pipe.send((function(argument), True))
                except BaseException as error:  # Sage raises these for faults in compiled code.
                    pipe.send(({"error": describe(error)}, False))

    def kill(self) -> None:
        """End the process, whatever it is doing."""
        self._process.kill()
        self._process.join()
        self.pipe.close()


class Fork(Generic[Argument]):
    """A copy of this process in which ``function`` runs. It is replaced when it fails or is old."""

    def __init__(self, function: Callable[[Argument], Outcome]) -> None:
        self._function = function
        self._child = _Child(function)
        self._topic = ""

    def _replace(self) -> None:
        self._child.kill()
        self._child = _Child(self._function)

    def call(
        self,
        argument: Argument,
        seconds: float | None,
        owner: int | None = None,
        topic: str = "",
    ) -> Outcome:
        """
        Return ``function(argument)``, an ``error``, or after a crash an empty outcome.

        The work is stopped after ``seconds``, or when the file descriptor ``owner`` ends. Calls
        that follow each other on one ``topic`` share their caches for longer.
        """
        lifetime = _LIFETIME + (_REPRIEVE if topic and topic == self._topic else 0)
        if time.monotonic() > self._child.born + lifetime:
            self._replace()
        self._topic, pipe = topic, self._child.pipe
        outcome: Outcome = {}
        is_fit = False
        with suppress(EOFError, OSError):
            pipe.send(argument)
            if pipe in wait([pipe] if owner is None else [pipe, owner], seconds):
                outcome, is_fit = pipe.recv()
            else:
                outcome = {"error": f"stopped at the time limit of {seconds or 0:g} s"}
        if not is_fit:
            self._replace()
        return outcome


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
        outcome = fork.call(job, job["limits"]["seconds"], sys.stdin.fileno(), job["text"])
        print(json.dumps(outcome), file=answers, flush=True)


def _warm_up() -> None:
    """Load what jobs need, so that no fork has to."""
    limits = Limits(seconds=None, work=None, extension_degree=1)
    text = "theta^2 - T*theta - T^3"
    _compute(Job(name="", text=text, place="", p=3, settings={"depth": 1}, limits=limits))


def _stop(process: subprocess.Popen[bytes], owner: int) -> None:
    """End a worker and its fork, unless this process has only inherited them."""
    if owner == os.getpid():
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
        with suppress(OSError), process:  # Leaving it closes the pipes.
            process.wait()


class Worker:
    """The process that runs the jobs of one thread. It ends when that thread does."""

    def __init__(self) -> None:
        self.owner = os.getpid()
        self.ready = False
        self._process = subprocess.Popen(
            [sys.executable, "-c", _START, *map(os.path.abspath, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "CYSIGNALS_CRASH_QUIET": "1", "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,
        )
        self._jobs = cast(IO[bytes], self._process.stdin)
        self._answers = cast(IO[bytes], self._process.stdout)
        self.stop = weakref.finalize(self, _stop, self._process, self.owner)

    def _receive(self, alarm: Connection | None) -> Outcome | None:
        """Return the next answer, or ``None`` if the process has died."""
        if alarm is not None and alarm in wait([self._answers.fileno(), alarm]):
            raise WorkerError("the sweep has ended")
        line = self._answers.readline()
        return json.loads(line) if line.endswith(b"\n") else None

    def run(self, job: Job, alarm: Connection | None) -> Outcome | None:
        """Return the answer to a job, or ``None`` if the process has died."""
        if not self.ready:
            greeting = self._receive(alarm)
            if greeting is None:
                return None
            if greeting:
                raise WorkerError(f"a worker cannot start: {greeting['error']}")
            self.ready = True
        with suppress(BrokenPipeError):
            self._jobs.write(json.dumps(job).encode() + b"\n")
            self._jobs.flush()
        return self._receive(alarm)


def run_job(job: Job, alarm: Connection | None = None) -> Outcome:
    """
    Return the result of a job, or an ``error``. This is what executors run.

    A crash may come from outside, so it takes two to make an error. The job is given up when
    the connection ``alarm`` is closed at its other end.
    """
    for _ in range(2):
        worker = vars(_local).pop("worker", None)
        if worker is None or worker.owner != os.getpid():
            worker = Worker()
        outcome = None
        try:
            outcome = worker.run(job, alarm)
        finally:
            if outcome is None:
                worker.stop()
        if outcome is not None:
            _local.worker = worker
        if outcome:
            return outcome
    if not worker.ready:
        raise WorkerError(f"a worker cannot start: does Sage run under {sys.executable}?")
    return {"error": "the job crashed its worker twice; it may have run out of memory"}
