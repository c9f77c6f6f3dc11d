"""The sweep itself."""

from __future__ import annotations

import math
import operator
import re
import sys
import time
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import closing
from datetime import timedelta
from itertools import islice
from typing import Any

from .. import limits
from ..work.progress import Progress
from .executors import cores, finished, submitter
from .lists import read_list, shortened
from .store import Store, fingerprint
from .table import Sweep
from .worker import Row

_LONGEST_RANGE = 10**6
_LARGEST_PRIME = 2**63


def _span(part: str) -> range | list[int]:
    """Return the integers that ``"7"`` or ``"2-13"`` stands for."""
    match = re.fullmatch(r"([0-9]{1,18})(?:-([0-9]{1,18}))?", part)
    if match is None:
        raise ValueError(f"cannot read the primes {shortened(part)!r}: write 2-13 or 2,3,11")
    if match[2] is None:
        return [int(part)]
    return range(int(match[1]), int(match[2]) + 1)


def read_primes(primes: Any) -> list[int]:
    """Return the primes in a range, or those named, increasing and without repetition."""
    from ..valued.numbers import rational

    spans: list[Any]
    if isinstance(primes, str):
        parts = re.findall(r"[^\s,;]+", re.sub(r"\s*(?:[-–]|\.\.)\s*", "-", primes))
        spans = [_span(part) for part in parts]
    elif hasattr(primes, "__len__") or isinstance(primes, Iterator):
        spans = [primes]
    else:
        spans = [[primes]]
    found: set[int] = set()
    for span in spans:
        numbers = list(islice(span, _LONGEST_RANGE + 1))
        if len(numbers) > _LONGEST_RANGE:
            raise ValueError(f"a range of primes holds at most {_LONGEST_RANGE} numbers: split it")
        for n in numbers:
            if (
                hasattr(n, "__index__")
                and n < _LARGEST_PRIME
                and rational(n).numerator().is_prime()
            ):
                found.add(operator.index(n))
            elif not isinstance(span, range):
                raise ValueError(f"{n!r} is not a prime below 2^63: give primes, or a range")
    if not found:
        raise ValueError(f"there is no prime in {shortened(repr(primes))}")
    return sorted(found)


def _settings(center: Any, log_radius: Any, depth: Any, algorithm: Any, product: Any) -> Row:
    """Return all that a result depends on, other than its operator and prime, in one spelling."""
    from ..module.questions import read_algorithm
    from ..valued.numbers import natural, rational
    from ..work.budget import DEFAULT

    if product not in (None, "compose", "commutative"):
        raise ValueError('product must be None, "compose" or "commutative"')
    settings = {
        "center": str(rational(center, "center")),
        "log_radius": str(rational(log_radius, "log_radius")),
        "depth": None if depth is None else natural(depth, "depth"),
        "algorithm": read_algorithm(algorithm),
        "product": product,
    }
    if depth is None and limits.work is not None and limits.work < DEFAULT:
        return settings | {"work": float(limits.work)}  # It then picks the depth.
    return settings


def _limits(seconds: Any) -> Row:
    """Return the limits that a job may run into."""
    if seconds is not None and not 0 < float(seconds) <= 10**6:
        raise ValueError(f"the time limit must be above 0 and at most 10^6 seconds, not {seconds}")
    unlimited = limits.work is None or math.isinf(limits.work)
    return {
        "seconds": None if seconds is None else float(seconds),
        "work": None if unlimited else float(limits.work or 0),
        "extension_degree": int(limits.extension_degree),
    }


def _jobs(store: Store, settings: Row, bounds: Row, retry: bool) -> Iterator[Row]:
    """Yield the jobs with no row, and those that failed where something has changed since."""
    for entry in store.entries():
        mark = fingerprint(entry.text)
        for p in store.primes:
            row = store.row(entry.name, p)
            if row is None or (
                "error" in row
                and (retry or (row["fingerprint"], row.get("limits")) != (mark, bounds))
            ):
                yield {**entry._asdict(), "p": p, "settings": settings, "limits": bounds}


def _row(job: Row, outcome: Row) -> Row:
    """Return the line of the output for a job."""
    from ..results.json_format import FORMAT

    settings = job["settings"]
    head = {"format": FORMAT, "kind": "radii", "name": job["name"], "p": job["p"]}
    if "error" in outcome:
        outcome = {key: settings[key] for key in ("center", "log_radius", "depth")} | {
            "error": f"{job['place']}: {outcome['error']}",
            "limits": job["limits"],
        }
    return {**head, **outcome, "fingerprint": fingerprint(job["text"]), "settings": settings}


class _Bar(Progress):
    """The progress of a sweep, which gives way to messages."""

    total = done = errors = 0
    start = _drawn = 0.0

    def report(self, text: str) -> None:
        self.__exit__()
        print(text, file=sys.stderr)

    def tick(self) -> None:
        if time.monotonic() < self._drawn + 0.2:
            return
        self._drawn = time.monotonic()
        text = f"[{'#' * (20 * self.done // self.total):<20}] {self.done}/{self.total}"
        if self.errors:
            text += f", {self.errors} failed"
        if self.done:
            left = (time.monotonic() - self.start) * (self.total - self.done) / self.done
            text += f", about {timedelta(seconds=round(left))} left"
        self.show(text)


def sweep(
    operators: Any,
    primes: Any,
    output: Any = None,
    *,
    depth: int | None = None,
    center: Any = 0,
    log_radius: Any = 0,
    algorithm: str | None = None,
    product: str | None = None,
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
    - ``depth``, ``center``, ``log_radius``, ``algorithm`` -- as for
      :meth:`~sage_padicradii.DifferentialModule.radii`; the point is rational
    - ``product`` -- as for :class:`~sage_padicradii.DifferentialModule`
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
    settings, bounds = _settings(center, log_radius, depth, algorithm, product), _limits(time_limit)
    workers = cores() if workers is None else natural(workers, "workers", 1)
    window = 4 * workers if executor is None else max(4 * workers, 256)
    with (bar := _Bar()):
        store.add_entries(read_list(operators, bar.report), bar.report)
        if next(store.entries(), None) is None:
            raise ValueError("the list holds no operator")
        with store.writing(output, settings), submitter(executor, workers) as submit:
            bar.total = sum(1 for _ in _jobs(store, settings, bounds, retry))
            if kept := len(Sweep(store)) - bar.total:
                bar.report(f"resuming: {kept} done, {bar.total} to do")
            jobs, bar.start, last = _jobs(store, settings, bounds, retry), time.monotonic(), None
            with closing(finished(submit, jobs, window, bar.tick)) as outcomes:
                for job, outcome in outcomes:
                    store.append(row := _row(job, outcome))
                    bar.done += 1
                    bar.errors += "error" in row
                    if row.get("error", last) != last:
                        bar.report(last := row["error"])
    return Sweep(store)
