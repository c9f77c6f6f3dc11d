"""
The budget of a call, to which every step is charged before it is taken.

An estimate depends on sizes alone, so a result does not depend on the machine. It picks routes and
depths, never an answer. The unit is about a second.

A question runs inside :func:`call`. A step that does not fit raises ``LimitError`` from
:func:`charge`, which ends the call, or only the innermost :func:`attempt` if there is one.

EXAMPLES::

    sage: from sage_padicradii.work.budget import attempt, call, charge, spent
    sage: with call(depth=None):
    ....:     with attempt(1):
    ....:         for step in range(9):
    ....:             charge(0.25, "a step that may be left out")
    ....:     print(float(spent()))
    1.0
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from contextvars import ContextVar
from dataclasses import dataclass

from .. import limits
from .interrupts import safe_interrupts
from .progress import Progress

CEILING = 9.0
"""The most that a call with no depth may spend."""

OPTIONAL = 7.0
"""How much of that may go to work that can be left undone. Level 1 is taken if it fits."""

DEFAULT = 2.0
"""The work after which a call with no depth takes no further level."""

FARTHEST = 1000
"""Estimates for deeper levels are no more hopeless than for this one."""

_AT_ONCE = 0.3  # what is spent on the first steps before a hopeless task is refused


@dataclass
class _Account:
    """What a call, or a part of one, may spend and has spent."""

    allowance: float
    progress: Progress
    outer: _Account | None = None
    is_owed: bool = False  # whether the user asked for a depth, and all work here is for it
    is_independent: bool = False
    spent: float = 0.0

    def left(self) -> float:
        ours = self.allowance - self.spent
        return ours if self.outer is None or self.is_independent else min(ours, self.outer.left())

    def whole(self) -> _Account:
        return self if self.outer is None else self.outer.whole()


_OPEN: ContextVar[_Account | None] = ContextVar("budget", default=None)


def _limit() -> float:
    return math.inf if limits.work is None else float(limits.work)


def _account() -> _Account:
    """Return the open account. Outside a call, each step has the whole of ``limits.work``."""
    return _OPEN.get() or _Account(_limit(), Progress(math.inf), is_owed=True)


@contextmanager
def _opened(account: _Account) -> Iterator[None]:
    token = _OPEN.set(account)
    try:
        yield
    finally:
        _OPEN.reset(token)


@contextmanager
def call(depth: int | None = 0) -> Iterator[None]:
    """
    Return the context of a user's call, with its budget, its progress line and its interrupts.

    The budget is ``limits.work``, and at most ``CEILING`` if ``depth`` is ``None`` and there is a
    limit. A call inside another is part of it.
    """
    if _OPEN.get() is not None:
        yield
        return
    allowance = _limit() if depth is not None or limits.work is None else min(_limit(), CEILING)
    with safe_interrupts(), Progress() as progress:
        with _opened(_Account(allowance, progress, is_owed=depth is not None)):
            yield


@contextmanager
def attempt(allowance: float = math.inf) -> Iterator[None]:
    """Return a context for work that may be left undone: it is left at the first refusal."""
    outer = _account()
    with suppress(limits.LimitError), _opened(_Account(allowance, outer.progress, outer)):
        yield


@contextmanager
def independent_attempt(allowance: float) -> Iterator[None]:
    """
    Return an :func:`attempt` that has its whole allowance, whatever is left to the call.

    This is for work whose outcome is kept, and so must not depend on who asked first. The call is
    charged for it all the same.
    """
    outer = _account()
    account = _Account(min(allowance, _limit()), outer.progress, outer, is_independent=True)
    with suppress(limits.LimitError), _opened(account):
        yield


def level(k: int, until: float = DEFAULT) -> AbstractContextManager[None]:
    """
    Return the context for the work of level `k`.

    A depth that the user asked for is reached or refused; any other level is an attempt. In a call
    with no depth, it ends when the call has spent ``until``; or ``OPTIONAL``, for the first level.
    """
    account = _account()
    if account.is_owed:
        return nullcontext()
    if account.whole().is_owed:
        return attempt()
    return attempt((min(until, OPTIONAL) if k > 1 else OPTIONAL) - spent())


def spent() -> float:
    """Return the work that the call has done so far."""
    return _account().whole().spent


def left() -> float:
    """Return the most that the next step may cost."""
    return _account().left()


def allow(cost: float, task: str) -> None:
    """Refuse a task whose estimated work does not fit, and charge nothing."""
    if cost <= left():
        return
    limit, remedy = _account().whole().allowance, "Ask for less"
    if limit < _limit():
        remedy = f"That is the limit with no depth given: give depth= for one of {_limit():g}"
    raise limits.LimitError(
        f"{task} needs an estimated {spent() + cost:.2g} units of work (about seconds), past the "
        f"limit of {limit:g}. {remedy}, or lift the limit: "
        "from sage_padicradii import limits; limits.work = None"
    )


def charge(cost: float, task: str, rest: Callable[[], float] | None = None) -> None:
    """
    Charge the next step of a task, or refuse it. A long step is shown to whoever is waiting.

    ``rest()`` is the work of a later step, which the depth that was asked for needs too.
    """
    allow(cost, task)
    if rest is not None and _account().is_owed and spent() + cost > _AT_ONCE:
        allow(rest(), task)
    _account().progress.show(task.rstrip(","), cost)
    account = _OPEN.get()
    while account is not None:
        account.spent += cost
        account = account.outer
