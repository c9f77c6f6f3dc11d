"""
Lists and integers that say, when they are printed, what they rest on.

They compare and compute as plain lists and integers do, and what is computed from them is plain.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable

from sage.misc.latex import latex
from sage.rings.integer import Integer, IntegerWrapper
from sage.rings.integer_ring import ZZ
from sage.structure.dynamic_class import dynamic_class

from ..valued.types import SageValue


def conjectured(depth: int) -> str:
    """Return the words that mark a conjecture."""
    return f"conjectured from depth {depth}"


class _Noted:
    """What a value rests on: a conjecture from some ``depth``, or none, and a ``hypothesis``."""

    _depth: int | None
    _hypothesis: str | None = None

    def is_conjectural(self) -> bool:
        """Return whether the value rests on conjectured radii."""
        return self._depth is not None

    def conjecture_depth(self) -> Integer | None:
        """Return the depth that supports the conjecture, or ``None`` if there is none."""
        return None if self._depth is None else Integer(self._depth)

    def hypothesis(self) -> str | None:
        """Return the hypothesis that the value needs and that was not checked, or ``None``."""
        return self._hypothesis

    def _with_note(self, value: str, in_tex: bool = False) -> str:
        notes = [] if self._depth is None else [conjectured(self._depth)]
        notes += [] if self._hypothesis is None else [f"if {self._hypothesis}"]
        if not notes:
            return value
        note = f"({'; '.join(notes)})"
        return rf"{value} \quad \text{{{note}}}" if in_tex else f"{value} {note}"


class NotedList(_Noted, list):
    """A list, which is conjectured from ``depth`` unless that is ``None``."""

    def __init__(self, values: Iterable[SageValue], depth: int | None) -> None:
        list.__init__(self, values)
        self._depth = None if depth is None else int(depth)

    def __reduce__(self) -> tuple[type, tuple]:
        return NotedList, (list(self), self._depth)

    def __repr__(self) -> str:
        return self._with_note(repr(list(self)))

    def _latex_(self) -> str:
        return self._with_note(latex(list(self)), True)


def marked(values: Iterable[SageValue], depth: int | None) -> list[SageValue]:
    """Return a list that says that it is conjectured from ``depth``; a plain one for ``None``."""
    return list(values) if depth is None else NotedList(values, depth)


def _plain(x: SageValue) -> SageValue:
    return Integer(int(x)) if isinstance(x, NotedInteger) else x


def _both_ways(operation: Callable) -> tuple[Callable, Callable]:
    """Return a method and its reflection: Sage's own never return for a subclass of ``Integer``."""

    def method(ours: NotedInteger, other: SageValue) -> SageValue:
        return operation(_plain(ours), _plain(other))

    def reflected(ours: NotedInteger, other: SageValue) -> SageValue:
        return operation(_plain(other), _plain(ours))

    return method, reflected


# Sage asks of an element written in Python that it inherit from its category too.
_Integer: SageValue = dynamic_class("Integer", (IntegerWrapper, ZZ.category().element_class))


class NotedInteger(_Noted, _Integer):
    """An integer, which may be conjectured from ``depth``, and may need a ``hypothesis``."""

    __add__, __radd__ = _both_ways(operator.add)
    __sub__, __rsub__ = _both_ways(operator.sub)
    __mul__, __rmul__ = _both_ways(operator.mul)
    __truediv__, __rtruediv__ = _both_ways(operator.truediv)
    __floordiv__, __rfloordiv__ = _both_ways(operator.floordiv)
    __mod__, __rmod__ = _both_ways(operator.mod)
    __pow__, __rpow__ = _both_ways(operator.pow)
    __and__, __rand__ = _both_ways(operator.and_)
    __or__, __ror__ = _both_ways(operator.or_)

    def __init__(self, value: Integer, depth: int | None, hypothesis: str | None) -> None:
        IntegerWrapper.__init__(self, ZZ, value)
        self._depth, self._hypothesis = None if depth is None else int(depth), hypothesis

    def __reduce__(self) -> tuple[Callable, tuple]:
        return _integer, (int(self), self._depth, self._hypothesis)

    def __repr__(self) -> str:
        return self._with_note(self.str())

    def __format__(self, specification: str) -> str:
        return self._with_note(format(int(self), specification))

    def _latex_(self) -> str:
        return self._with_note(self.str(), True)

    def _interface_init_(self, interface: object = None) -> str:
        return self.str()


def _integer(value: int, depth: int | None, hypothesis: str | None) -> NotedInteger:
    """Return a noted integer from plain data. Pickles name this function, or the class."""
    return NotedInteger(value, depth, hypothesis)
