"""The sweep itself."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING

from .executors import cores, finished, submitter
from .files import FilePath, ResultFile
from .lists import read_list
from .monitor import Monitor
from .rows import Job, Limits, Outcome, Row, Settings, fingerprint
from .settings import read_limits, read_primes, read_settings
from .store import Store
from .table import Sweep

if TYPE_CHECKING:
    from ..valued.types import UserInput


def _jobs(store: Store, settings: Settings, limits: Limits, retry: bool) -> Iterator[Job]:
    """Yield the jobs with no row, and those that failed where something has changed since."""
    for name, text, place in store.entries():
        mark = fingerprint(text)
        for p in store.primes:
            row = store.row(name, p)
            is_unchanged = row.get("fingerprint") == mark and row.get("limits") == limits
            if "radii" in row or (is_unchanged and not retry):
                continue
            yield Job(name=name, text=text, place=place, p=p, settings=settings, limits=limits)


def _row(job: Job, outcome: Outcome) -> Row:
    """Return the line of the output for a job."""
    from ..results.json_format import FORMAT

    settings = job["settings"]
    row: Row = {"format": FORMAT, "kind": "radii", "name": job["name"], "p": job["p"]}
    if "error" in outcome:
        row |= {key: settings[key] for key in ("center", "log_radius", "depth")}
        row |= outcome | {"error": f"{job['place']}: {outcome['error']}", "limits": job["limits"]}
    else:
        row |= outcome
    return row | {"fingerprint": fingerprint(job["text"]), "settings": settings}


def sweep(
    operators: UserInput,
    primes: UserInput,
    output: FilePath | None = None,
    *,
    depth: int | None = None,
    center: UserInput = 0,
    log_radius: UserInput = 0,
    algorithm: str | None = None,
    proof: bool = True,
    product: str | None = None,
    let: UserInput = None,
    keys: UserInput = None,
    time_limit: float | None = None,
    retry: bool = False,
    workers: int | None = None,
    executor: Executor | None = None,
) -> Sweep:
    """
    Return the radii of each operator at each prime.

    A job that fails, crashes or passes its time limit gives a row with an ``error``, and the
    others go on. The values in :mod:`~sage_padicradii.limits` hold in the workers too.

    INPUT:

    - ``operators`` -- the path of a list or of a folder; a dictionary from names to operators;
      or an iterable of lines, or of pairs (name, operator). An operator is text, or whatever
      :class:`~sage_padicradii.DifferentialModule` takes or is, with rational coefficients.
    - ``primes`` -- a prime, some primes, a ``range``, or text such as ``"2-13,101"``
    - ``output`` -- (optional) a file to which each row is appended as it finishes. A second
      call resumes. A file with other settings, or from before an operator's edit, is refused.
    - ``depth``, ``center``, ``log_radius``, ``algorithm``, ``proof`` -- as for
      :meth:`~sage_padicradii.DifferentialModule.radii`; the point is rational
    - ``product``, ``let`` -- as for :class:`~sage_padicradii.DifferentialModule`; a warning on
      how an operator was read is printed, and kept in its rows
    - ``keys`` -- (optional) where the name and the operator stand, as in ``"id,operator"``: two
      keys of records of ``key = value`` lines, or two columns of a header
    - ``time_limit`` -- (optional) the seconds that one job may take
    - ``retry`` -- whether to run failed jobs again, although neither their operator nor a limit
      has changed
    - ``workers`` -- the number of processes (default: all cores), or the size of ``executor``
    - ``executor`` -- (optional) any :class:`concurrent.futures.Executor`, such as Dask's
      ``client.get_executor(pure=False)``; it is left open

    OUTPUT: a :class:`~sage_padicradii.sweeps.table.Sweep`

    EXAMPLES::

        sage: from sage_padicradii import from_json, sweep
        sage: rows = sweep({"Legendre": "theta^2 - T*(theta + 1/2)^2"}, "2-7", depth=1)
        sage: rows
        Sweep of 4 jobs: 1 not solvable, 3 solvable
          Legendre is not solvable at p = 2
        sage: [radius.log() for radius in from_json(next(iter(rows)))]
        [-2, -2]
    """
    from ..valued.numbers import natural

    store = Store(read_primes(primes))
    settings = read_settings(center, log_radius, depth, algorithm, product, let, proof)
    limits = read_limits(time_limit)
    workers = cores() if workers is None else natural(workers, "workers", 1)
    window = 4 * workers if executor is None else max(4 * workers, 256)
    with Monitor() as monitor, ExitStack() as stack:
        entries = read_list(operators, monitor.report, let=settings.get("let", {}), keys=keys)
        store.add_entries(entries, monitor.report)
        if next(store.entries(), None) is None:
            raise ValueError("the list holds no operator")
        file = None if output is None else stack.enter_context(closing(ResultFile(output)))
        if file is not None:
            store.resume(file, settings)
        to_do = sum(1 for _ in _jobs(store, settings, limits, retry))
        without_radii = sum(1 for _ in _jobs(store, settings, limits, retry=True))
        monitor.start(to_do, done=len(Sweep(store)) - to_do, failed=without_radii - to_do)

        submit = stack.enter_context(submitter(executor, workers))
        outcomes = finished(submit, _jobs(store, settings, limits, retry), window, monitor.tick)
        for job, outcome in stack.enter_context(closing(outcomes)):
            row = _row(job, outcome)
            if file is not None:
                file.append(row)
            store.add_row(row)
            monitor.count(row, job["place"])
    return Sweep(store)
