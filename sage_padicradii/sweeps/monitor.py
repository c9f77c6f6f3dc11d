"""What a sweep tells whoever is waiting: notes, errors and its progress."""

from __future__ import annotations

import sys
import time
from collections import deque
from collections.abc import Callable
from contextvars import ContextVar
from datetime import timedelta

from ..work.progress import Progress
from .rows import Row

WORDING: ContextVar[Callable[[str], str]] = ContextVar("wording", default=str)
"""What every note goes through. The command line spells its remedies as options."""

_SHOWN = 5  # operators whose warnings are printed; the summary counts them all


class Monitor(Progress):
    """A line of progress, which gives way to notes on standard error."""

    def __init__(self) -> None:
        super().__init__()
        self._to_do = self._done = self._failed = 0
        self._started = self._drawn = time.monotonic()
        self._recent_errors: deque[str] = deque(maxlen=256)  # Jobs finish out of order.
        self._warned: set[str] = set()

    def __enter__(self) -> Monitor:
        return self

    def report(self, note: str) -> None:
        """Print a note on a line of its own."""
        self.__exit__()
        print(WORDING.get()(note), file=sys.stderr)

    def start(self, to_do: int, done: int, failed: int) -> None:
        """Start the clock for some jobs; the others were done before, and some of them failed."""
        self._to_do, self._started = to_do, time.monotonic()
        if done:
            remedy = f"; retry=True would run the {failed} that failed again" if failed else ""
            self.report(f"resuming: {done} done, {to_do} to do{remedy}")

    def count(self, row: Row, place: str) -> None:
        """Count a finished job, and report what is new in it."""
        self._done += 1
        if "warnings" in row and row["name"] not in self._warned and len(self._warned) < _SHOWN:
            self._warned.add(row["name"])
            for warning in row["warnings"]:
                self.report(f"{place}: warning: {warning}")
        if "error" in row:
            self._failed += 1
            if row["error"] not in self._recent_errors:
                self._recent_errors.append(row["error"])
                self.report(row["error"])

    def tick(self) -> None:
        """Draw the progress, unless it has just been drawn."""
        now = time.monotonic()
        if now < self._drawn + 0.2:
            return
        self._drawn = now
        text = f"[{'#' * (20 * self._done // self._to_do):<20}] {self._done}/{self._to_do}"
        if self._failed:
            text += f", {self._failed} failed"
        if self._done:
            left = (now - self._started) * (self._to_do - self._done) / self._done
            text += f", about {timedelta(seconds=round(left))} left"
        self.show(text)
