"""The one place that picks a route: level by level, the one whose next step costs least."""

from __future__ import annotations

from functools import cached_property, partial
from itertools import accumulate
from typing import Any

from sage.rings.rational_field import QQ

from ..algebra.operators import Operator
from ..results.bounds import DefectBounds
from ..results.levels import threshold
from ..work import budget
from .antecedent import Antecedent
from .pushforward import Pushforward
from .recurrence import Recurrence
from .route import Route
from .young import young


class Search:
    """
    The defects of an operator at `(0, \\rho)`, found level by level.

    ``defects`` are those above the threshold of ``level``, decreasing, each with its reason.
    """

    def __init__(
        self, operator: Operator, t: Any, depth: int | None, algorithm: str | None
    ) -> None:
        self.operator, self._t, self._depth, self._algorithm = operator, t, depth, algorithm
        self.level, self.defects = 0, young(operator, t)
        self.reasons = ["Young's theorem"] * len(self.defects)
        self.route_name = "Young's theorem"
        self._routes: dict[int, list[Route]] = {}

    def is_complete(self) -> bool:
        """Return whether every radius is decided; without `p`, Young's theorem sees them all."""
        return len(self.defects) == self.operator.order() or not self.operator.field.p

    @cached_property
    def _shortfalls(self) -> dict[int, Any]:
        """The digits by which each `T^j P_j` is below the operator, for all `|\\theta| \\geq 1`."""
        operator, t, field = self.operator, self._t, self.operator.field
        r, log_abs = operator.order(), field.log_abs
        # The Newton polygon, less its roots in the unit disc, from the leading coefficient down.
        sizes = [f - field.w for f in young(operator, t)] + [0] * r
        heights = accumulate(sizes, initial=operator.norms[r](t))
        pairs = list(zip(reversed(operator.coefficients), heights))
        return {
            j: min(h - log_abs(a[j]) for a, h in pairs if a[j]) - t * j for j in operator.support()
        }

    def _candidates(self, k: int) -> list[Route]:
        """Return the routes for level `k`. They keep their state while the same terms matter."""
        operator, t, depth = self.operator, self._t, self._depth
        low, high = 0, operator.degree()
        if self._algorithm != "pushforward":
            # Outer terms that are more than kr digits below the rest change no radius to depth k.
            kept = [j for j, digits in self._shortfalls.items() if digits <= k * operator.order()]
            low, high = min(kept), max(kept)
        if high - low not in self._routes:
            if high - low < operator.degree():
                cut = [operator.field.ring(a.list()[low : high + 1]) for a in operator.coefficients]
                operator = Operator(operator.field, cut)
            routes: list[Route] = []
            if self._algorithm in (None, "recurrence"):
                routes.append(Recurrence(operator, t, depth))
            if self._algorithm in (None, "antecedent"):
                routes.append(Antecedent(operator, t))
            self._routes[high - low] = routes or [Pushforward(operator, t)]
        return self._routes[high - low]

    def _cheapest(self, k: int) -> tuple[float, Route]:
        quotes = [(route.cost(min(k, budget.FARTHEST)), route) for route in self._candidates(k)]
        return min(quotes, key=lambda quote: quote[0])

    def cost(self, k: int) -> float:
        """Return the estimated work of the next step toward level `k`."""
        return 0.0 if self.is_complete() else self._cheapest(k)[0]

    def reach(self, level: int) -> None:
        """Go down to a level, unless all is decided before it. Every step is charged."""
        while self.level < level and not self.is_complete():
            k, last = self.level + 1, self._depth or level
            cost, route = self._cheapest(k)
            task = f"depth {last} on {route.name}, at order {self.operator.order()},"
            budget.charge(cost, task, partial(self.cost, last))
            found = route.decide(k)
            if found is not None:
                self.reasons += [f"{route.name}, depth {k}"] * (len(found) - len(self.defects))
                self.level, self.defects, self.route_name = k, found, route.name

    def run(self) -> None:
        """Go down to the depth; with none, as far as the budget of the call allows."""
        while self.level != self._depth and not self.is_complete():
            k = self.level + 1
            with budget.level(k):
                self.reach(k)
            if self.level < k:
                return

    def bounds(self) -> list[DefectBounds]:
        """Return what is proven of each defect."""
        p = self.operator.field.p
        reason = f"undecided at depth {self.level}, by {self.route_name}" if p else self.route_name
        rest = DefectBounds(QQ.zero(), threshold(self.level, p), reason)
        decided = list(map(DefectBounds.exact, self.defects, self.reasons))
        return decided + [rest] * (self.operator.order() - len(decided))
