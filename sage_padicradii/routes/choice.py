r"""
The one place that picks a route: before each step, the one with the least work left on this level.

Level 0 is Young's theorem, read once with Sage's ``NewtonPolygon`` and given to every route.

EXAMPLES::

    sage: from sage_padicradii.algebra.operators import Operator
    sage: from sage_padicradii.routes.choice import Search
    sage: from sage_padicradii.valued.fields import rationals
    sage: K = rationals(3); T = K.ring.gen()
    sage: search = Search(Operator.from_theta(K, [-T, 1]), -1/3 - 1/30, None, None)
    sage: search.run(); search.level, search.defects
    (2, [2/15])
"""

from __future__ import annotations

from functools import cached_property, partial
from itertools import accumulate

from sage.rings.rational_field import QQ

from ..algebra.operators import Operator
from ..results.bounds import DefectBounds
from ..results.levels import threshold
from ..valued.types import LogRadius, Real
from ..work import budget
from .antecedent import AntecedentRoute
from .pushforward import Pushforward
from .recurrence import Recurrence
from .route import Route
from .young import young


class Search:
    """
    The defects of an operator at `(0, \\rho)`, found level by level.

    ``defects`` are those above the threshold of ``level``, and maybe those equal to it. They
    decrease, and each has its reason.
    """

    def __init__(
        self, operator: Operator, t: LogRadius, depth: int | None, algorithm: str | None
    ) -> None:
        self.operator, self._t, self._depth, self._algorithm = operator, t, depth, algorithm
        self._small = young(operator, t)
        self.level, self.defects = 0, list(self._small)
        self.reasons = ["Young's theorem"] * len(self.defects)
        self.route_name = "Young's theorem"
        self._routes: dict[tuple[int, int], list[Route]] = {}

    def is_complete(self) -> bool:
        """Return whether every radius is decided; without `p`, Young's theorem sees them all."""
        return len(self.defects) == self.operator.order() or not self.operator.field.p

    @cached_property
    def _shortfalls(self) -> dict[int, Real]:
        """The digits by which each `T^j P_j` is below the operator, for all `|\\theta| \\geq 1`."""
        operator, t, field = self.operator, self._t, self.operator.field
        r, log_abs = operator.order(), field.log_abs
        # The Newton polygon, less its roots in the unit disc, from the leading coefficient down.
        sizes = [f - field.w for f in self._small] + [0] * r
        heights = accumulate(sizes, initial=operator.norms[r](t))
        pairs = list(zip(reversed(operator.coefficients), heights))
        return {
            j: min(h - log_abs(a[j]) for a, h in pairs if a[j]) - t * j for j in operator.support()
        }

    def _candidates(self, k: int) -> list[Route]:
        """Return the routes for level `k`. They keep their state while the same terms matter."""
        low, high = 0, self.operator.degree()
        if self._algorithm != "pushforward":
            # Outer terms that are more than kr digits below the rest change no radius to depth k.
            most = k * self.operator.order()
            kept = [j for j, digits in self._shortfalls.items() if digits <= most]
            low, high = min(kept), max(kept)
        if (low, high) not in self._routes:
            self._routes[low, high] = self._routes_for(low, high)
        return self._routes[low, high]

    def _routes_for(self, low: int, high: int) -> list[Route]:
        """Return new routes, for the terms of the operator between two degrees."""
        field, t = self.operator.field, self._t
        terms = [field.ring(a.list()[low : high + 1]) for a in self.operator.coefficients]
        operator = Operator(field, terms)
        if self._algorithm == "pushforward":
            return [Pushforward(operator, t)]
        routes: list[Route] = []
        if self._algorithm != "antecedent":
            routes.append(Recurrence(operator, t, self._small, self._depth))
        if self._algorithm != "recurrence":
            routes.append(AntecedentRoute(operator, t, self._small))
        return routes

    def _cheapest(self, k: int) -> tuple[float, Route]:
        quotes = [(route.cost(min(k, budget.FARTHEST)), route) for route in self._candidates(k)]
        return min(quotes, key=lambda quote: quote[0])

    def cost(self, k: int) -> float:
        """Return the estimated work that is left before level `k`, if no attempt fails."""
        return 0.0 if self.is_complete() else self._cheapest(k)[0]

    def reach(self, level: int) -> None:
        """Go down to a level, unless all is decided before it. Every step is charged."""
        while self.level < level and not self.is_complete():
            k, last = self.level + 1, self._depth or level
            cost, route = self._cheapest(k)
            task = f"depth {last} on {route.name}, at order {self.operator.order()},"
            budget.allow(cost, task)
            budget.charge(route.step_cost(k), task, partial(self.cost, last))
            found = route.decide(k)
            new = (route.found() if found is None else found)[len(self.defects) :]
            self.defects += new
            self.reasons += [f"{route.name}, depth {k}"] * len(new)
            if found is not None:
                self.level, self.route_name = k, route.name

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
