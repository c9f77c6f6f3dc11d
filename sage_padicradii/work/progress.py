"""One line that tells how long work is going: in a terminal or a notebook, never in a script."""

from __future__ import annotations

import multiprocessing
import sys
import time


def _is_watched() -> bool:
    """Return whether a person is waiting at this process."""
    if multiprocessing.parent_process() is not None:
        return False
    ipython = sys.modules.get("IPython")
    if ipython is not None and hasattr(ipython.get_ipython(), "kernel"):
        return True
    return sys.stderr is not None and sys.stderr.isatty()


class Progress:
    """A context in which :meth:`show` rewrites one line, once ``delay`` seconds have passed."""

    def __init__(self, delay: float = 1.0) -> None:
        self._due = time.monotonic() + delay
        self._width = 0

    def __enter__(self) -> Progress:
        return self

    def show(self, text: str, expected: float = 0.0) -> None:
        """Show ``text``; sooner if the next step is ``expected`` to take that many seconds."""
        if time.monotonic() + expected >= self._due and _is_watched():
            self._write(text)

    def _write(self, text: str, end: str = "") -> None:
        stream = sys.stderr if sys.stderr.isatty() else sys.stdout
        print("\r" + text.ljust(self._width), end=end, file=stream, flush=True)
        self._width = len(text)

    def __exit__(self, *_: object) -> None:
        if self._width:
            self._write("", end="\r")
