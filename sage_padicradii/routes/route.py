r"""
What every route offers: the defects above `w/p^k` at a point, and the price of finding them.

EXAMPLES::

    sage: from sage_padicradii.algebra.operators import Operator
    sage: from sage_padicradii.routes.pushforward import Pushforward
    sage: from sage_padicradii.valued.fields import rationals
    sage: K = rationals(3); T = K.ring.gen()
    sage: Pushforward(Operator.from_theta(K, [-T, 1]), -1/4).decide(1)
    [1/4]
"""

from __future__ import annotations

from typing import Protocol

from ..valued.types import Defect


class Route(Protocol):
    """A way to find the defects of an operator at the point `(0, \\rho)`."""

    name: str

    def cost(self, k: int) -> float:
        """Return the estimated work of the next call of ``decide(k)``, in about seconds."""

    def decide(self, k: int) -> list[Defect] | None:
        """Return all the defects above `w/p^k`, decreasing; or ``None``, to be asked again."""
