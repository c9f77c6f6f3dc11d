"""Running jobs on a pool of processes, on a Dask cluster, or on any executor."""

from __future__ import annotations

import multiprocessing
import os
import sys
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from contextlib import contextmanager
from itertools import islice

from .rows import Job, Outcome
from .worker import WorkerError, describe, run_job

Submit = Callable[[Job], "Future[Outcome]"]


def cores() -> int:
    """Return the number of cores that this process may use."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@contextmanager
def submitter(executor: Executor | None, workers: int) -> Iterator[Submit]:
    """Give the function that submits a job: to ``executor``, or else to a pool of processes."""
    if executor is not None:
        yield lambda job: executor.submit(run_job, job)
        return
    # The threads only wait, each for a process of its own.
    alarm, trigger = multiprocessing.Pipe(duplex=False)
    with alarm, ThreadPoolExecutor(workers) as threads, trigger:
        yield lambda job: threads.submit(run_job, job, alarm)


@contextmanager
def cluster(address: str, report: Callable[[str], None]) -> Iterator[tuple[Executor, int]]:
    """Give an executor on the Dask cluster of a scheduler, and its present number of threads."""
    try:
        from distributed import Client
    except ImportError:
        raise WorkerError(
            f"--scheduler needs Dask: {sys.executable} -m pip install 'dask[distributed]'"
        ) from None
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise WorkerError(f"no Dask scheduler answers at {address}: {describe(error)}") from None
    with client:
        threads = sum(client.nthreads().values())
        if not threads:
            report(f"the scheduler at {address} has no workers yet: waiting for one")
        yield client.get_executor(pure=False), max(threads, 1)


def _outcome(future: Future[Outcome]) -> Outcome:
    """Return the outcome of a job. A fault of the whole executor is raised, not recorded."""
    try:
        return future.result()
    except (BrokenExecutor, CancelledError, ImportError, OSError) as error:
        raise WorkerError(f"the executor has failed ({describe(error)})") from error
    except WorkerError:
        raise
    except Exception as error:
        return {"error": f"the job was lost with its worker ({describe(error)})"}


def finished(
    submit: Submit, jobs: Iterable[Job], window: int, tick: Callable[[], None]
) -> Generator[tuple[Job, Outcome], None, None]:
    """Yield jobs as they finish, ``window`` being under way; call ``tick`` meanwhile."""
    jobs = iter(jobs)
    running: dict[Future[Outcome], Job] = {}
    try:
        while True:
            for job in islice(jobs, window - len(running)):
                try:
                    running[submit(job)] = job
                except Exception as error:
                    raise WorkerError(f"the executor takes no jobs ({describe(error)})") from error
            if not running:
                return
            wait(running, 0.5, FIRST_COMPLETED)
            for future in [future for future in running if future.done()]:
                yield running.pop(future), _outcome(future)
            tick()
    finally:
        for future in running:
            future.cancel()
