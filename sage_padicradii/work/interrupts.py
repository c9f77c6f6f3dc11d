"""
Ctrl-C and ``alarm()``, taken between two steps of a computation.

Sage's own handler jumps out of compiled code. Out of a product in FLINT, that damages the pool of
integers which the whole session shares, and later computations crash or never end.
"""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import NoReturn

from .. import _sage  # noqa: F401

# isort: split
from cysignals.pysignals import changesignal
from cysignals.signals import AlarmInterrupt, python_check_interrupt


def _alarm(*_: object) -> NoReturn:
    raise AlarmInterrupt


@contextmanager
def safe_interrupts() -> Iterator[None]:
    """Return a context in which compiled code returns before an interrupt is raised."""
    with ExitStack() as stack:
        # Only Sage's handlers are replaced: those of the user are Python's already.
        if threading.current_thread() is threading.main_thread():
            if signal.getsignal(signal.SIGINT) is python_check_interrupt:
                stack.enter_context(changesignal(signal.SIGINT, signal.default_int_handler))
                if signal.getsignal(signal.SIGALRM) is signal.SIG_DFL:
                    stack.enter_context(changesignal(signal.SIGALRM, _alarm))
        yield
