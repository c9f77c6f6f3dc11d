r"""
The defects of a pull-back along a rational function `\varphi = a/b`.

Move the centre to 0, and let `b_j T^j` dominate `b` at `x = (0, \rho)`. The image of `x` has the
centre `\gamma = a_j/b_j` and the radius `s = |a - \gamma b|/|b|`. For the powers `q` of `p`, put

.. MATH::

    \delta_q = \log s - \log\bigl(|b\,a^{(q)} - a\,b^{(q)}|\,\rho^q/|q!\,b^2|\bigr) \geq 0.

About a generic centre, `\varphi` maps the disc of defect `g` onto that of defect
`\min_q (\delta_q + qg)`. So a defect `f` at the image gives one of at most
`\max_q (f - \delta_q)/q` at `x`, with equality if a single `q` attains that maximum.

EXAMPLES:

Under `T^3` at the 3-adic Gauss point, `1/2` is divided by 3, and `3/2` is critical::

    sage: from sage_padicradii.certificates.pullback import charts, pulled_at
    sage: from sage_padicradii.results.bounds import DefectBounds
    sage: from sage_padicradii.valued.fields import rationals
    sage: K = rationals(3); T = K.ring.fraction_field().gen()
    sage: chart, = charts(K, T^3, 0)
    sage: M = [DefectBounds.exact(f, "given") for f in (4, 3/2, 1/2)]
    sage: [f[:2] for f in pulled_at(M, chart, 0)]
    [(3, 3), (1/6, 1/2), (0, 1/6)]
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from ..results.bounds import DefectBounds, ranked
from ..results.enclosure import Enclosure
from ..valued.fields import ValuedField
from ..valued.piecewise import IDENTITY, ZERO, Piecewise
from ..valued.types import Constant, LogRadius, RationalFunction
from .gluing import Interval, glued, where_positive


class Chart(NamedTuple):
    """On ``interval``, the path is mapped to the one from ``center``; ``losses[q]`` is δ_q."""

    interval: Interval
    center: Constant
    log_radius: Piecewise
    losses: dict[int, Piecewise]


def _divided_derivative(f: Polynomial, q: int) -> Polynomial:
    """Return `f^{(q)}/q!`."""
    return f.parent()({j - q: c * ZZ(j).binomial(q) for j, c in f.dict().items() if j >= q})


def charts(field: ValuedField, phi: RationalFunction, center: Constant) -> list[Chart]:
    """Return the image of the path from a centre: one chart for each dominant term of `b`."""
    a, b = phi.numerator(), phi.denominator()
    if center:
        a, b = (f(field.ring([center, 1])) for f in (a, b))
    size, degree = field.gauss(b), ZZ(max(a.degree(), b.degree()))
    powers = [int(field.p**k) for k in range(degree.exact_log(field.p) + 1)] if field.p else [1]
    terms = {}
    for q in powers:
        if wronskian := b * _divided_derivative(a, q) - a * _divided_derivative(b, q):
            terms[q] = field.gauss(wronskian) + IDENTITY * q - size * 2

    found = []
    for start, end, j, _ in size.pieces():
        image = a[ZZ(j)] / b[ZZ(j)]
        log_radius = field.gauss(a - image * b) - size
        losses = {q: log_radius - term for q, term in terms.items()}
        found.append(Chart((start, end), image, log_radius, losses))
    return found


def pulled_at(defects: Sequence[DefectBounds], chart: Chart, t: LogRadius) -> list[DefectBounds]:
    """Return the defects of the pull-back at a point of a chart, from those at its image."""
    losses = {q: loss(t) for q, loss in chart.losses.items()}
    found = []
    for f in defects:
        lows = {q: (f.lower - loss) / q for q, loss in losses.items()}
        highs = {q: (f.upper - loss) / q for q, loss in losses.items()}
        best = max(lows, key=lows.__getitem__)
        others = [q for q in losses if q != best]
        is_single = all(lows[q] < lows[best] and highs[q] < highs[best] for q in others)
        lower = max(QQ.zero(), lows[best]) if is_single else QQ.zero()
        found.append(DefectBounds(lower, max(QQ.zero(), *highs.values()), f.reason))
    return ranked(found)


def _one_along(lower: Piecewise, upper: Piecewise, chart: Chart) -> Enclosure:
    lower, upper = lower.compose(chart.log_radius), upper.compose(chart.log_radius)
    lows = {q: (lower - loss) / q for q, loss in chart.losses.items()}
    highs = {q: (upper - loss) / q for q, loss in chart.losses.items()}

    def lead(best: int) -> Piecewise:
        gaps = (side[best] - side[q] for side in (lows, highs) for q in side if q != best)
        return (ZERO + 1).minimum(*gaps)

    least = where_positive(ZERO.maximum(*lows.values()), ZERO.maximum(*map(lead, lows)))
    return Enclosure([least], [ZERO.maximum(*highs.values())])


def pulled_along(images: Sequence[tuple[Chart, Enclosure]]) -> Enclosure:
    """Return the defects of the pull-back along a path, from those on the path of each chart."""
    pieces = []
    for chart, bounds in images:
        defects = [_one_along(lower, upper, chart) for lower, upper in zip(*bounds)]
        pieces.append((chart.interval, Enclosure.union(defects)))
    return glued(pieces)
