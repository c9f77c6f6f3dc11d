r"""
One level of a whole path: the functions `\max(w/p^k, f_i)` of `t = \log\rho`.

There are two ways to them, with the same result. The recurrence route gives all `t` at once, at a
cost that is steep in the degree. Or else: with `F_i` the sum of the first `i` of these functions,
each `F_i + \log|a_r|` is convex, and has the limiting slopes that it has on level 0. So a few
points determine it, and any route will do for those.

EXAMPLES::

    sage: from sage_padicradii.algebra.operators import Operator
    sage: from sage_padicradii.radii.path_levels import PathLevels
    sage: from sage_padicradii.valued.fields import rationals
    sage: K = rationals(3); T = K.ring.gen()
    sage: levels = PathLevels(Operator.from_theta(K, [-T, 1]), depth=1)
    sage: young = levels.young().bounds
    sage: levels.from_points(1, young).bounds.upper[0].breaks()
    (-1/3,)
    sage: levels.from_points(1, young).bounds == levels.from_recurrence(1, young).bounds
    True
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial
from itertools import accumulate, pairwise

from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..algebra.operators import Operator
from ..results.enclosure import Enclosure, Finding
from ..results.levels import clipped_defects, threshold
from ..routes.choice import Search
from ..routes.recurrence import Recurrence, affine_terms, heights_of
from ..routes.sections import Sections
from ..valued.piecewise import ZERO, Piecewise
from ..valued.sampling import convex_from_points
from ..valued.types import Defect
from ..work import budget, path_costs


def _clipped(bounds: Enclosure, floor: Defect, t: Rational) -> list[Defect]:
    """Return the defects at `t`, raised to ``floor``, if the bounds decide them; or else none."""
    lower, upper = ([max(floor, f(t)) for f in side] for side in bounds)
    return lower if lower == upper else []


class PathLevels:
    """
    The levels of the path from 0, for an operator; ``depth`` is the last, if it is known.

    Level `k` is found from ``previous``, the bounds that an earlier level gave. ``known`` are
    tighter ones, which save the points that they decide. ``at(t)`` may give the operator at a
    simpler centre of the disc of log radius `t`.
    """

    def __init__(
        self,
        operator: Operator,
        depth: int | None,
        at: Callable[[Rational], Operator] | None = None,
    ) -> None:
        self._at = at
        self._operator, self._depth, self._p = operator, depth, operator.field.p
        self._weight = operator.norms[operator.order()]
        self._searches: dict[Rational, Search] = {}

    @cached_property
    def _sections(self) -> Sections:
        return Sections(self._operator, self._depth)

    def _search(self, t: Rational) -> Search:
        if t not in self._searches:
            operator = self._at(t) if self._at else self._operator
            self._searches[t] = Search(operator, t, self._depth, None)
        return self._searches[t]

    def _finding(self, k: int, clipped: list[Piecewise], reason: str) -> Finding:
        floor = threshold(k, self._p)
        return Finding(reason, Enclosure.above(floor, clipped, self._operator.degree()))

    def young(self) -> Finding:
        """Return level 0."""
        w = self._operator.field.w
        heights = {m: norm - m * w for m, norm in self._operator.norms.items()}
        return self._finding(0, clipped_defects(heights, w), "Young's theorem")

    def _recurrence_cost(self, k: int) -> float:
        return self._sections.cost(min(k, budget.FARTHEST))

    def _points_cost(self, k: int, previous: Enclosure, known: Enclosure) -> float:
        floor = threshold(min(k, budget.FARTHEST), self._p)
        searches = (
            self._search(t) for t in self._breaks(previous) if not _clipped(known, floor, t)
        )
        return path_costs.from_points(sum(search.cost(k) for search in searches))

    def cost(self, k: int, previous: Enclosure, known: Enclosure) -> float:
        """Return the estimated work of level `k`."""
        by_recurrence = self._recurrence_cost(k)
        if by_recurrence <= path_costs.from_points(0):
            return by_recurrence
        return min(by_recurrence, self._points_cost(k, previous, known))

    def level(self, k: int, previous: Enclosure, known: Enclosure) -> Finding:
        """Return level `k`. If points seem cheaper, they are tried for as long as they are."""
        last = self._depth or k
        budget.charge(0, self._task(k), partial(self.cost, last, previous, known))
        if self.cost(k, previous, known) < self._recurrence_cost(k):
            if self._recurrence_cost(k) > budget.left():  # there is nothing to fall back on
                return self.from_points(k, previous, known)
            with budget.attempt(self._recurrence_cost(k)):
                return self.from_points(k, previous, known)
        return self.from_recurrence(k, previous)

    def _task(self, k: int) -> str:
        return f"depth {self._depth or k} along a whole path, at degree {self._operator.degree()},"

    def from_recurrence(self, k: int, previous: Enclosure) -> Finding:
        """Return level `k`, which tells how far below the last threshold each defect lies."""
        terms = None
        while not terms:
            budget.charge(self._recurrence_cost(k), self._task(k))
            terms = affine_terms(self._sections, k)
        floor, ceiling = threshold(k, self._p), threshold(k - 1, self._p)
        clipped = list(previous.upper)
        for i, f in enumerate(reversed(clipped_defects(heights_of(terms), floor)), 1):
            clipped[-i] += f.minimum(ceiling) - ceiling
        return self._finding(k, clipped, f"{Recurrence.name}, depth {k}")

    def _breaks(self, previous: Enclosure) -> list[Rational]:
        """Return the singular circles, and the points at which the last level bends."""
        return sorted({t for f in (self._weight, *previous.upper) for t in f.breaks()}) or [QQ(0)]

    def from_points(self, k: int, previous: Enclosure, known: Enclosure | None = None) -> Finding:
        """Return level `k`, from the defects at finitely many points."""
        floor, weight, r = threshold(k, self._p), self._weight, self._operator.order()
        points, bounds = set(self._breaks(previous)), known or previous

        def height(i: int, t: Rational) -> Rational:
            points.add(t)
            if not (defects := _clipped(bounds, floor, t)):
                self._search(t).reach(k)
                defects = [max(floor, f.lower) for f in self._search(t).bounds()]
            return weight(t) + sum(defects[:i])

        lows, highs, limits = (
            list(accumulate((f.maximum(floor) for f in side), initial=weight))
            for side in (*bounds, previous.upper)
        )
        heights = [weight] * (r + 1)
        for i in range(r, 0, -1):
            # Where the first j defects are decided, their sum is a tangent; the others are at
            # least the floor.
            minorants = [
                (ours[0], ours[1] + (i - j) * floor)
                for j in range(i + 1)
                for _, _, ours, theirs in lows[j].beside(highs[j])
                if ours == theirs
            ]
            slopes = limits[i].lines()[0][0], limits[i].lines()[-1][0]
            heights[i] = convex_from_points(partial(height, i), slopes, points, minorants)
        clipped = [above - below for below, above in pairwise(heights)]
        is_flat = clipped[0] == ZERO + floor
        where = "the singular circles" if is_flat else f"{len(points)} points"
        return self._finding(k, clipped, f"convexity between {where}, depth {k}")
