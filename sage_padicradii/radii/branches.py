r"""
The radii along a branch of a graph, whose centre may have a large degree.

Above its junction the branch is a path that is known. Below it, convexity often decides a level
with no more work. Where a level needs points, each is computed at a centre of least degree of its
disc, since the radii at a point depend neither on the centre nor on its conjugate.

EXAMPLES::

    sage: from sage_padicradii import DifferentialModule
    sage: M = DifferentialModule("(T^2 + 1)*D^2 + T*D/3 + T", p=3)
    sage: lower, upper = M.controlling_graph(depth=1).edges()[-1].ends()
    sage: M.controlling_graph(depth=1).radii(upper) == M.radii(upper, depth=1)
    True
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from sage.rings.infinity import Infinity
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational

from ..algebra.equation import Equation
from ..algebra.operators import Operator
from ..algebra.origin import Built
from ..results.bounds import DefectBounds
from ..results.enclosure import Enclosure, Finding
from ..results.json_fields import Stage
from ..results.levels import threshold
from ..routes.choice import Search
from ..valued.piecewise import IDENTITY
from ..valued.types import Constant, Defect, LogRadius
from ..work import budget, path_costs
from .path import Path
from .path_levels import PathLevels
from .recognized import reduction
from .walk import Known, Walk

REASON = "the radii on another path"

SearchAt = Callable[[Rational], Search]
"""The way to the routes at the point of a branch that has a given log radius."""


class _Decided(NamedTuple):
    """Bounds at a point that already decide a level. They answer as a ``Search`` does."""

    defects: list[DefectBounds]

    def cost(self, k: int) -> float:
        return 0.0

    def reach(self, k: int) -> None:
        """Do nothing, as the level is reached."""

    def bounds(self) -> list[DefectBounds]:
        return self.defects


class _Level(PathLevels):
    """The level with the threshold ``floor``, whose points are ``known`` or found by ``at``."""

    def __init__(
        self, operator: Operator, depth: int | None, known: Enclosure, floor: Defect, at: SearchAt
    ) -> None:
        super().__init__(operator, depth)
        self._known, self._floor, self._at = known, floor, at

    def _search(self, t: Rational) -> Search:
        defects = [DefectBounds(f(t), g(t), REASON) for f, g in zip(*self._known)]
        if all(f.is_exact() or f.upper <= self._floor for f in defects):
            return _Decided(defects)  # type: ignore[return-value]
        return self._at(t)


def has_structure(equation: Equation) -> bool:
    """Return whether other equations say something of this one, which a branch does not ask."""
    return isinstance(equation, Built) or len(equation.factors()) > 1 or bool(reduction(equation))


def along_branch(
    equation: Equation,
    center: Constant,
    depth: int | None,
    until: float,
    junction: tuple[LogRadius, Enclosure],
    singular: Polynomial,
    at: SearchAt,
) -> Path:
    """Return what ``radii_along`` does, given the bounds on a path that joins this one."""
    top, above = junction
    walk = Walk(equation, center, depth, singular, guided=not equation.restriction)
    walk.learn([Known(Finding(REASON, above), top)])
    below, p = IDENTITY.clamp(-Infinity, top), equation.field.p
    moved = cache(partial(equation.operator().translate, center))
    found, level = walk.findings()[:1], 0
    while level != depth:
        known = walk.findings()[-1].bounds
        if all(f.compose(below) == g.compose(below) for f, g in zip(*known)):
            break
        k = level + 1
        with budget.level(k, until):
            budget.charge(path_costs.check(walk.order), f"depth {depth or k} along a branch")
            if not known.decides(threshold(k, p)):
                for j in range(len(found), k + 1):
                    levels = _Level(moved(), depth, known, threshold(j, p), at)
                    found.append(levels.level(j, found[-1].bounds))
                walk.learn([Known(found[-1])])
            level = k
        if level < k:
            break
    stages: list[Stage] = [
        (why, [IDENTITY - f for f in upper], [IDENTITY - f for f in lower])
        for why, (lower, upper) in walk.findings()
    ]
    return Path(depth or level, stages, None)
