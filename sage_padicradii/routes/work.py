"""
Estimates of work, and the budgets that they are charged to.

An estimate depends on sizes alone, so a result does not depend on the machine. It picks routes and
depths, never an answer. The unit is about a second.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from .. import limits
from ..valued.costs import allow

DEFAULT = 2.0  # what depth=None may spend
FARTHEST = 1000  # estimates for deeper levels are no more hopeless than for this one
_AT_ONCE = 0.3  # what is spent on the first levels before a hopeless depth is refused


def power(p: Any, k: int) -> float:
    """Return `p^k` as a float that does not overflow."""
    return math.exp(min(60.0, k * math.log(p)))


def rough(x: Any) -> float:
    """Return an exact real number as a float, for estimates."""
    return float((x * 2**40).floor()) / 2**40


class Budget:
    """The work left to one call. With no ``allowance`` it is ``limits.work``, and refuses."""

    def __init__(self, allowance: float | None = None) -> None:
        self.spent = 0.0
        self._is_firm = allowance is None
        caps = [cap for cap in (allowance, limits.work) if cap is not None]
        self._allowance = min(caps, default=math.inf)

    def charge(self, cost: float, task: str, final_cost: Callable[[], float] = float) -> bool:
        """
        Charge ``cost`` if it is affordable, and return whether it was.

        ``final_cost()`` is that of the last step of ``task``, if this one does not end it.
        """
        needed = self.spent + cost
        if self._is_firm and needed > _AT_ONCE:
            needed = max(needed, final_cost())
        if needed <= self._allowance:
            self.spent += cost
            return True
        if self._is_firm:
            allow(needed, task)
        return False


def budget_for(depth: int | None, allowance: float = DEFAULT) -> Budget:
    """Return the budget of a call: ``allowance`` if no depth is given, and otherwise the limit."""
    return Budget(allowance if depth is None else None)
