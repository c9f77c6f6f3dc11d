r"""
The defects of one operator along the path from one centre: level by level, then certified.

A closed form ends the walk at once. Otherwise each level is narrowed by what else is known: by the
walks from other centres, above the point where their paths join ours, then by Dwork's transfer
and by convexity.

EXAMPLES::

    sage: from sage_padicradii import DifferentialModule
    sage: from sage_padicradii.radii.walk import Walk
    sage: equation = DifferentialModule("D^2 - T*D - T^2", p=3)._equation
    sage: walk = Walk(equation, QQ(0), 1, equation.singular_polynomial())
    sage: walk.deepen(1)
    sage: [finding.reason for finding in walk.findings()][:2]
    ["Young's theorem", '..., depth 1']
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import cache
from typing import NamedTuple

from sage.rings.infinity import Infinity
from sage.rings.polynomial.polynomial_element import Polynomial

from ..algebra.equation import Equation
from ..algebra.operators import Operator
from ..certificates import rank_one, transfer, two_terms
from ..certificates.convexity import Convexity
from ..results.enclosure import Enclosure, Finding
from ..results.levels import clipped_defects, threshold
from ..valued.keys import Center
from ..valued.piecewise import IDENTITY, Piecewise
from ..valued.types import Constant, LogRadius
from ..work import budget, path_costs
from .path_levels import PathLevels

_ROUNDS = 3  # of transfer and convexity, each of which may feed the other


class Known(NamedTuple):
    """What was found elsewhere, which holds on our path from ``start`` to ``end``."""

    finding: Finding
    start: LogRadius = -Infinity
    end: LogRadius = Infinity


Keys = Callable[[LogRadius], Center]
"""For a path over an extension: a centre of least degree, over the base, for each of its discs."""


class _Guide(NamedTuple):
    """The walk from another centre, whose path joins ours at the log radius ``junction``."""

    junction: LogRadius
    walk: Walk


def closed_form(operator: Operator) -> Finding | None:
    """Return the exact defects along the path from 0, if a theorem gives them."""
    if heights := two_terms.two_term_heights(operator):
        defects = clipped_defects(heights, 0)
        return Finding(two_terms.REASON, Enclosure(defects, defects))
    if rank_one.applies(operator):
        with budget.attempt(path_costs.rank_one(budget.left())):
            defects = [rank_one.rank_one_path(operator)]
            return Finding(rank_one.REASON, Enclosure(defects, defects))
    return None


class Walk:
    """
    What is known on the path from ``center``, for an equation that is not split any further.

    ``singular`` vanishes at least at its true singular points. Paths from other centres join this
    one, and their operators may be simpler: with ``guided``, their walks are consulted too. With
    ``keys``, points are computed at those centres, since the radii do not depend on the choice.
    """

    def __init__(
        self,
        equation: Equation,
        center: Constant,
        depth: int | None,
        singular: Polynomial,
        guided: bool = True,
        keys: Keys | None = None,
    ) -> None:
        field = equation.field
        self._operator = operator = equation.operator().translate(center)
        self.order = operator.order()
        budget.charge(path_costs.envelopes(self.order), f"a whole path at order {self.order}")
        self._circles = field.root_log_norms(singular(field.ring([center, 1])))
        smaller = equation.restriction
        at = _at_keys(smaller.equation, keys) if keys and smaller else None
        self._levels = PathLevels(operator, depth, at)
        self._young = self._levels.young()
        self._deepest, self._level = self._young, 0
        self._known: list[Known] = []
        self._certified: dict[Hashable, list[Finding]] = {}
        if not self._young.bounds.is_exact():
            self._deepest = closed_form(operator) or self._young
        others = _guiding_centers(equation, center, singular) if guided and self.is_open() else []
        self._guides = [
            _Guide(field.log_abs(s - center), Walk(equation, s, depth, singular, guided=False))
            for s in others
        ]

    def is_open(self) -> bool:
        """Return whether the levels and closed forms alone leave something undecided."""
        return not self._deepest.bounds.is_exact()

    def learn(self, known: Sequence[Known]) -> None:
        """Take in what was found elsewhere."""
        self._known += known

    def _state(self) -> Hashable:
        """Return a value that changes whenever :meth:`findings` may."""
        return self._level, len(self._known), *(guide.walk._state() for guide in self._guides)

    def findings(self) -> list[Finding]:
        """Return ever tighter bounds, the last of which hold all that is known."""
        state = self._state()
        if state not in self._certified:
            self._certified[state] = self._certify()
        return self._certified[state]

    def _certify(self) -> list[Finding]:
        found = [self._young] if self._deepest is self._young else [self._young, self._deepest]
        if not self.is_open():
            return found
        steepness = self._operator.degree()

        def add(reason: str, bounds: Enclosure) -> None:
            if bounds != found[-1].bounds:
                found.append(Finding(reason, bounds))

        guided = [Known(f, junction) for junction, walk in self._guides for f in walk.findings()]
        for (reason, bounds), start, end in guided + self._known:
            add(reason, found[-1].bounds.meet_on(bounds, start, end, steepness))
        edge = min(self._circles, default=Infinity)
        convexity = Convexity(self._operator, self._circles)
        for count in range(_ROUNDS):
            before = len(found)
            if edge > -Infinity:
                add(transfer.REASON, transfer.transfer(found[-1].bounds, edge, steepness))
            if found[-1].bounds.is_exact() or (count and len(found) == before):
                break
            add("convexity with integer slopes", convexity.tighten(found[-1].bounds))
        return found

    def cost(self, k: int) -> float:
        """Return the estimated work of level `k`, with no regard to the guides."""
        return self._levels.cost(k, self._deepest.bounds, self._best()) if self.is_open() else 0.0

    def _best(self) -> Enclosure:
        """Return the last findings if anything was learnt, or else the last level."""
        return (self.findings()[-1] if self._known else self._deepest).bounds

    def deepen(self, k: int) -> None:
        """Decide every defect above `w/p^k`, on the whole path."""
        for guide in self._guides:
            guide.walk.deepen(k)
        if self._level >= k or not self.is_open():
            return
        if (self._guides or self._known) and self._is_decided(k):
            return
        while self._level < k:
            self._deepest = self._levels.level(self._level + 1, self._deepest.bounds, self._best())
            self._level += 1

    def _is_decided(self, k: int) -> bool:
        """Return whether level `k` has nothing to add; above a junction, the guide has done it."""
        junction = min((guide.junction for guide in self._guides), default=Infinity)
        below = IDENTITY.clamp(-Infinity, junction)

        def cut(side: list[Piecewise]) -> list[Piecewise]:
            return [f.compose(below) for f in side]

        bounds = Enclosure(*map(cut, self.findings()[-1].bounds))
        return bounds.decides(threshold(k, self._operator.field.p))


def _at_keys(base: Equation, keys: Keys) -> Callable[[LogRadius], Operator]:
    """Return the way to the operator at the key of each disc, for an equation over the base."""

    @cache
    def moved(key: Center) -> Operator:
        return base.base_change(key.field, key.embedding).operator().translate(key.root)

    return lambda t: moved(keys(t))


def _guiding_centers(equation: Equation, center: Constant, singular: Polynomial) -> list[Constant]:
    """Return the nearest centre with a closed form; from an ordinary one, the nearest pole too."""
    others = [s for s in equation.centers() if s != center]
    others.sort(key=lambda s: equation.field.log_abs(s - center))
    simple = [s for s in others if two_terms.applies(equation.operator().translate(s))]
    nearest = [s for s in others if singular(center) and not singular(s)]
    return list(dict.fromkeys(simple[:1] + nearest[:1]))
