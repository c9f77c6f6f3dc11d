r"""
What every route offers: the defects above `w/p^k` at a point, and the price of finding them.

A route works in steps, and names the work of each before it is taken. So it can be left for a
cheaper one between two steps, or for lack of work, and be taken up again where it stood.

EXAMPLES::

    sage: from sage_padicradii.algebra.operators import Operator
    sage: from sage_padicradii.routes.pushforward import Pushforward
    sage: from sage_padicradii.valued.fields import rationals
    sage: K = rationals(3); T = K.ring.gen()
    sage: Pushforward(Operator.from_theta(K, [-T, 1]), -1/4).decide(1)
    [1/4]
"""

from __future__ import annotations

from collections.abc import Generator, Sequence
from typing import Protocol, TypeVar

from ..algebra.operators import Operator
from ..results.levels import threshold
from ..valued.types import Defect

Result = TypeVar("Result")
Steps = Generator[float, None, Result]
"""A computation that yields the estimated work of each step, and takes it when it is resumed."""


class Route(Protocol):
    """A way to find the defects of an operator at the point `(0, \\rho)`."""

    name: str

    def found(self) -> Sequence[Defect]:
        """Return the largest defects, as far as they are known; that may be inside a level."""

    def cost(self, k: int) -> float:
        """Return the estimated work that is left before level `k`, if no attempt fails."""

    def step_cost(self, k: int) -> float:
        """Return the estimated work of the next call of ``decide(k)``."""

    def decide(self, k: int) -> list[Defect] | None:
        """Take a step. Return all the defects above `w/p^k`, decreasing, once they are known."""


class LevelByLevel:
    """
    The steps of a route that needs each level for the next, from the defects ``small`` of level 0.

    A subclass gives :meth:`_next_level`, and calls this constructor last.
    """

    def __init__(self, operator: Operator, small: Sequence[Defect]) -> None:
        self._p, self._rank = operator.field.p, operator.order()
        self._level, self._defects = 0, list(small)
        self._steps = self._levels()
        self._step_cost = next(self._steps)

    def _next_level(self, k: int) -> Steps[None]:
        """Add to ``_defects`` those of level `k`."""
        raise NotImplementedError

    def _levels(self) -> Steps[None]:
        while len(self._defects) < self._rank:
            yield from self._next_level(self._level + 1)
            self._level += 1
        yield 0.0  # nothing is left to do

    def found(self) -> Sequence[Defect]:
        return self._defects

    def step_cost(self, k: int) -> float:
        return self._step_cost

    def decide(self, k: int) -> list[Defect] | None:
        self._step_cost = next(self._steps)
        if self._level < k and len(self._defects) < self._rank:
            return None
        return [f for f in self._defects if f > threshold(k, self._p)]
