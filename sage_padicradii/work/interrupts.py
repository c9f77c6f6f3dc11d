"""
Ctrl-C and ``alarm()``: taken between two steps of a computation, and at once inside PARI.

Sage's own handler jumps out of compiled code. Out of a product in FLINT, that damages the pool of
integers which the whole session shares, and later computations crash or never end. PARI is written
for such jumps, and one of its steps may be long.
"""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import NoReturn

from .. import _sage

# isort: split
from cysignals.pysignals import SigAction, changesignal, getossignal, setsignal
from cysignals.signals import AlarmInterrupt, SignalError, python_check_interrupt

_REPLACED: dict[int, tuple[object, SigAction]] = {}
"""Sage's handlers, in Python and in the system, for as long as ours stand in their place."""


def _alarm(*_: object) -> NoReturn:
    raise AlarmInterrupt


def _is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


@contextmanager
def _replaced(number: int, handler: object) -> Iterator[None]:
    _REPLACED[number] = signal.getsignal(number), getossignal(number)
    try:
        with changesignal(number, handler):
            yield
    finally:
        del _REPLACED[number]


@contextmanager
def safe_interrupts() -> Iterator[None]:
    """Return a context in which compiled code returns before an interrupt is raised."""
    with ExitStack() as stack:
        # Only Sage's handlers are replaced: those of the user are Python's already.
        if _is_main_thread() and signal.getsignal(signal.SIGINT) is python_check_interrupt:
            stack.enter_context(_replaced(signal.SIGINT, signal.default_int_handler))
            if signal.getsignal(signal.SIGALRM) is signal.SIG_DFL:
                stack.enter_context(_replaced(signal.SIGALRM, _alarm))
        try:
            yield
        except SignalError:
            _sage.require_main_thread()  # Sage calls PARI where we do not see it, as for GF(p).
            raise


@contextmanager
def pari_interrupts() -> Iterator[None]:
    """Return a context for a call to PARI, in which Sage's handlers are back."""
    with ExitStack() as stack:
        for number, handlers in _REPLACED.items() if _is_main_thread() else ():
            stack.callback(setsignal, number, signal.getsignal(number), getossignal(number))
            setsignal(number, *handlers)
        yield
