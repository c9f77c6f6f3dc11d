r"""
Convexity with integer slopes, which carries what is decided into the strip that is not.

Let `F_i = f_1 + \dots + f_i`, and let `W` be `\log|a_r|_\rho` without its breaks on circles that
hold no singular point. Then `\sum_i \max(u, f_i) + W` is a maximum of terms `(r - i)u + mt + c`
with `m` an integer, and each `F_i + W` is convex in `t`. So a decided piece of `F_i + W` lies below
it everywhere, and an upper bound for `F_i + W` bounds `c` for each `m`. Those terms give `F_i + W`
itself only where `f_i > f_{i+1}`; in general it is their concave envelope in `i`.

EXAMPLES::

    sage: from sage_padicradii import DifferentialModule
    sage: from sage_padicradii.certificates.convexity import Convexity
    sage: from sage_padicradii.radii.path_levels import PathLevels
    sage: L = DifferentialModule("D - 1", p=3)._equation.operator()
    sage: young = PathLevels(L, 0).young().bounds
    sage: tighter = Convexity(L, []).tighten(young)
    sage: young.is_exact(), tighter.is_exact(), tighter.upper[0].breaks()
    (False, True, (-1/2,))
"""

from __future__ import annotations

from itertools import accumulate

from ..algebra.operators import Operator
from ..results.enclosure import Enclosure
from ..valued.piecewise import ZERO, Line, Piecewise, concave_envelope
from ..valued.types import LogRadius
from .two_terms import exponent_defects


class Convexity:
    """The certificate for an operator, whose module has its singular points on ``circles``."""

    def __init__(self, operator: Operator, circles: list[LogRadius]) -> None:
        field, self._rank = operator.field, operator.order()
        norm = field.gauss(operator.coefficients[-1])
        self._weight = ZERO
        for t in set(norm.breaks()).intersection(circles):
            jump = norm.slope(t, 1) - norm.slope(t, -1)
            self._weight += Piecewise.tropical([(0, 0), (jump, -jump * t)])
        # Near a regular singular end of the path, the defects are those of its exponents.
        self._asymptotes: list[list[Line]] = [[] for _ in range(self._rank)]
        for j, end in ((0, 0), (operator.degree(), -1)):
            if operator.term(j).degree() == self._rank:
                slope, intercept = self._weight.lines()[end]
                sums = accumulate(exponent_defects(field, operator.term(j)))
                for lines, total in zip(self._asymptotes, sums):
                    lines.append((slope, intercept + total))

    def tighten(self, bounds: Enclosure) -> Enclosure:
        """Return the bounds that convexity proves from the given ones."""
        r, weight = self._rank, self._weight
        lows, highs = {r: weight}, {r: weight}
        sums = zip(accumulate(bounds.lower), accumulate(bounds.upper), self._asymptotes)
        for i, (low, high, asymptotes) in enumerate(sums, 1):
            low, high = low + weight, high + weight
            tangents = [ours for _, _, ours, theirs in low.beside(high) if ours == theirs]
            known = tangents + asymptotes
            lows[r - i] = low.maximum(Piecewise.tropical(known)) if known else low
            if lines := _integer_minorants(high, asymptotes):
                highs[r - i] = Piecewise.tropical(lines)
        below, above = concave_envelope(lows)[::-1], concave_envelope(highs)[::-1]
        lower = [
            Piecewise.maximum(*((below[j] - above[i]) / (j - i) for j in range(i + 1, r + 1)))
            for i in range(r)
        ]
        upper = [
            Piecewise.minimum(*((above[i] - below[j]) / (i - j) for j in range(i)))
            for i in range(1, r + 1)
        ]
        return bounds.meet(lower, upper)


def _integer_minorants(bound: Piecewise, asymptotes: list[Line]) -> list[Line]:
    """Return, for each integer slope, the highest line below ``bound`` and below the asymptotes."""
    first, last = bound.lines()[0][0], bound.lines()[-1][0]
    corners = [(t, bound(t)) for t in bound.breaks() or (0,)]
    lines = []
    for m in range(first.ceil(), last.floor() + 1):
        intercepts = [y - m * t for t, y in corners] + [b for a, b in asymptotes if a == m]
        lines.append((m, min(intercepts)))
    return lines
