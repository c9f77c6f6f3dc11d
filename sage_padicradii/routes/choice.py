"""The one place that picks a route: level by level, the one whose next step costs least."""

from __future__ import annotations

from functools import cached_property
from itertools import accumulate
from typing import Any

from ..algebra.operators import Operator
from ..progress import Progress
from .antecedent import Antecedent
from .levels import Route, threshold, young
from .pushforward import Pushforward
from .recurrence import Recurrence
from .work import FARTHEST, Budget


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
        quotes = [(route.cost(min(k, FARTHEST)), route) for route in self._candidates(k)]
        return min(quotes, key=lambda quote: quote[0])

    def run(self, budget: Budget, progress: Progress, level: int | None = None) -> None:
        """Go deeper until all is decided, the budget is spent, or the depth or ``level`` is met."""
        depth = level or self._depth
        while not self.is_complete() and (depth is None or self.level < depth):
            k = self.level + 1
            cost, route = self._cheapest(k)
            task = f"depth {depth or k} on {route.name}, at order {self.operator.order()},"
            if not budget.charge(cost, task, lambda: self._cheapest(depth or k)[0]):  # noqa: B023
                return
            progress.show(f"depth {k}, {route.name}, {len(self.defects)} radii decided", cost)
            found = route.decide(k)
            if found is not None:
                self.reasons += [f"{route.name}, depth {k}"] * (len(found) - len(self.defects))
                self.level, self.defects, self.route_name = k, found, route.name

    def entries(self) -> list[tuple[Any, Any, str]]:
        """Return (lower, upper, reason) for each defect."""
        p = self.operator.field.p
        reason = f"undecided at depth {self.level}, by {self.route_name}" if p else self.route_name
        rest = (threshold(self.level, p) * 0, threshold(self.level, p), reason)
        decided = [(f, f, why) for f, why in zip(self.defects, self.reasons)]
        return decided + [rest] * (self.operator.order() - len(decided))
