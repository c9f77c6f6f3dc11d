"""The defects of one operator along the path from one centre: level by level, then certified."""

from __future__ import annotations

from typing import Any

from sage.rings.infinity import Infinity

from ..algebra.equation import Equation
from ..certificates import transfer, two_terms, witt
from ..certificates.bounds import Enclosure
from ..certificates.convexity import Convexity
from ..progress import Progress
from ..valued.costs import allow
from ..valued.piecewise import IDENTITY, ZERO, Piecewise
from .choice import Search
from .levels import clipped_defects, threshold
from .recurrence import Recurrence, affine_terms, heights_of
from .sections import Sections
from .work import FARTHEST, Budget

Stage = tuple[str, Enclosure]
"""Bounds, with the theorem that makes them tighter than those of the stage before."""

_DEAR = 0.05  # the work of a level that is first tried on the singular circles alone
_PROBES = 3  # the most circles for that
_ROUNDS = 3  # of transfer and convexity, each of which may feed the other


def bounds_cost(order: int) -> float:
    """Return the estimated work of the concave envelopes that bound so many defects."""
    return 5e-5 * order**3


class Walk:
    """
    What is known on the path from ``center``, for an equation that is not split any further.

    ``singular`` vanishes at least at its true singular points. ``known`` is ``None``, or `t` with
    bounds that hold there, and ``solvable`` radii are so everywhere. Paths from other centres join
    this one, and their operators may be simpler: with ``guided``, their walks are consulted too.
    """

    def __init__(
        self,
        equation: Equation,
        center: Any,
        depth: int | None,
        singular: Any,
        known: tuple[Any, Enclosure] | None = None,
        solvable: int = 0,
        guided: bool = True,
    ) -> None:
        field = equation.field
        self._operator = operator = equation.operator().translate(center)
        self._depth, self._known, self._solvable, self.level = depth, known, solvable, 0
        self._circles = field.root_log_norms(singular(field.ring([center, 1])))
        self._steepness = operator.degree()
        allow(bounds_cost(operator.order()), f"a whole path at order {operator.order()}")
        heights = {m: norm - m * field.w for m, norm in operator.norms.items()}
        young = Enclosure.above(field.w, clipped_defects(heights, field.w), self._steepness)
        self._proven: list[Stage] = [("Young's theorem", young)]
        self._guides: list[tuple[Any, Walk]] = []
        self._probes: dict[Any, Search] = {}
        self._certified: list[Stage] | None = None
        if young.is_exact():
            return
        for module, formula in ((two_terms, two_terms.two_term_heights), (witt, witt.witt_heights)):
            if closed_form := formula(operator):
                defects = clipped_defects(closed_form, 0)
                self._proven.append((module.REASON, Enclosure(defects, defects)))
                return
        self._sections = Sections(operator, depth)
        circles = set(self._circles) - {-Infinity}
        if len(circles) <= _PROBES:
            self._probes = {t: Search(operator, t, depth, None) for t in circles}
        others = [
            (field.log_abs(s - center), s) for s in equation.centers() if guided and s != center
        ]
        others.sort(key=lambda other: other[0])
        simple = [o for o in others if two_terms.applies(equation.operator().translate(o[1]))]
        nearest = [o for o in others if singular(center) and not singular(o[1])]
        for junction, s in dict.fromkeys(simple[:1] + nearest[:1]):
            self._guides.append(
                (junction, Walk(equation, s, depth, singular, None, solvable, False))
            )

    def stages(self) -> list[Stage]:
        """Return ever tighter bounds, the last of which hold all that is known."""
        if self._certified is None:
            self._certified = self._certify()
        return self._certified

    def _certify(self) -> list[Stage]:
        stages, steepness = list(self._proven), self._steepness
        if stages[-1][1].is_exact():
            return stages

        def add(reason: str, bounds: Enclosure) -> None:
            if bounds != stages[-1][1]:
                stages.append((reason, bounds))

        if self._solvable:
            lower, upper = last = stages[-1][1]
            add(
                "rational solutions",
                last.meet(lower, upper[: -self._solvable] + [ZERO] * len(upper)),
            )
        for junction, guide in self._guides:
            for reason, bounds in guide.stages():
                add(reason, stages[-1][1].meet_on(bounds, junction, Infinity, steepness))
        if self._known is not None:
            t, bounds = self._known
            add("the radii on another path", stages[-1][1].meet_on(bounds, t, t, steepness))
        for t, probe in self._probes.items():
            if probe.level:
                lower, upper, _ = zip(*probe.entries())
                bounds = Enclosure([ZERO + f for f in lower], [ZERO + f for f in upper])
                reason = f"{probe.route_name}, depth {probe.level}, at the singular circles"
                add(reason, stages[-1][1].meet_on(bounds, t, t, steepness))
        edge = min(self._circles, default=Infinity)
        convexity = Convexity(self._operator, self._circles)
        for count in range(_ROUNDS):
            before = len(stages)
            if edge > -Infinity:
                add(transfer.REASON, transfer.transfer(stages[-1][1], edge, steepness))
            if stages[-1][1].is_exact() or (count and len(stages) == before):
                break
            add("convexity with integer slopes", convexity.tighten(stages[-1][1]))
        return stages

    def cost(self, k: int) -> float:
        """Return the estimated work of level `k`, with no regard to the guides."""
        return 0.0 if self._proven[-1][1].is_exact() else self._sections.cost(min(k, FARTHEST))

    def deepen(self, budget: Budget, progress: Progress) -> bool:
        """Go one level deeper, and return whether the budget allowed it."""
        k, is_needed = self.level + 1, not self._proven[-1][1].is_exact()
        self._certified = None
        for junction, guide in self._guides:
            if guide.level < k and not guide.deepen(budget, progress):
                return False
            below = IDENTITY.clamp(-Infinity, junction)
            lower, upper = ([f.compose(below) for f in side] for side in self.stages()[-1][1])
            is_needed &= lower != upper
        if is_needed and self._probes and self.cost(k) > _DEAR:
            is_needed = not self._probe(k, budget, progress)
        while is_needed:
            cost, last = self.cost(k), self._depth or k
            task = f"depth {last} along a whole path, at degree {self._operator.degree()},"
            if not budget.charge(cost, task, lambda: self.cost(last)):  # noqa: B023
                return False
            progress.show(f"depth {k} along the path", cost)
            if terms := affine_terms(self._sections, k):
                self._record(k, heights_of(terms))
                self._certified, is_needed = None, False
        self.level = k
        return True

    def _probe(self, k: int, budget: Budget, progress: Progress) -> bool:
        """
        Try to settle level `k` from the singular circles alone, and return whether that did.

        A point costs far less than a path when the degree is large. If no radius is visible on
        those circles or at the ends, as at a good prime, convexity shows that none is between.
        """
        floor = threshold(k, self._operator.field.p)
        if any(f != ZERO for f in self.stages()[-1][1].lower):
            return False
        for probe in self._probes.values():
            probe.run(budget, progress, k)
        self._certified = None
        lower, upper = ([f.maximum(floor) for f in side] for side in self.stages()[-1][1])
        if lower == upper:
            reason = f"convexity between the singular circles, depth {k}"
            self._proven[1:] = [(reason, Enclosure.above(floor, upper, self._steepness))]
            self._certified = None
        return lower == upper

    def _record(self, k: int, heights: dict[int, Piecewise]) -> None:
        """Add level `k`, which tells how far below the last threshold each defect lies."""
        p = self._operator.field.p
        floor, ceiling = threshold(k, p), threshold(k - 1, p)
        clipped = list(self._proven[-1][1].upper)
        for i, f in enumerate(reversed(clipped_defects(heights, floor)), 1):
            clipped[-i] += f.minimum(ceiling) - ceiling
        bounds = Enclosure.above(floor, clipped, self._steepness)
        self._proven[1:] = [(f"{Recurrence.name}, depth {k}", bounds)]
