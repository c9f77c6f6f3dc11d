r"""
Rank one, `\theta y = hy` with any rational `h`: the exact defect at every point.

Where `|h| > 1` it is Young's `w + \log|h|`. Elsewhere on an annulus with no pole, it is the larger
of the defects of the poles inside and of the poles outside, and `T \mapsto 1/T` exchanges the two.
Witt vectors give each. On a circle of poles, the defect is the limit from outside.

EXAMPLES::

    sage: from sage_padicradii.algebra.operators import Operator
    sage: from sage_padicradii.certificates.rank_one import rank_one_defect, rank_one_path
    sage: from sage_padicradii.valued.fields import rationals
    sage: T = rationals(2).ring.gen()
    sage: root = Operator.from_d(rationals(2), [-2 - 6*T^2, 1 + 4*T + 4*T^3])
    sage: rank_one_defect(root, QQ(0)), rank_one_defect(root, 1/100)
    (0, 3/100)
    sage: rank_one_path(root).breaks()
    (0, 2/3)
"""

from __future__ import annotations

from collections.abc import Iterator

from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..algebra.operators import Operator
from ..results.levels import level_of
from ..valued.fields import PAdicField
from ..valued.logarithms import Logarithm
from ..valued.piecewise import ZERO, Piecewise
from ..valued.types import Defect, LogRadius
from ..work.budget import charge
from ..work.rank_one_costs import norms_cost
from .witt_rays import InnerDefect, RankOne, Rays, residual

REASON = "the Witt vector formula"


def applies(operator: Operator) -> bool:
    """Return whether an operator has order 1, over a `p`-adic field."""
    return operator.order() == 1 and bool(operator.field.p)


def _equation(operator: Operator) -> RankOne:
    """Return the equation of a nonzero `h`, or of `-h`, which has the same radii."""
    return RankOne(operator.field, *operator.coefficients)


def _just_inside(equation: RankOne, t: Rational) -> Rational:
    """Return a log radius whose closed disc has the poles of the open disc of log radius `t`."""
    if equation.edge(t) < t:
        return t
    return max([t - 1, *(s for s in equation.bottom_norm.breaks() if s < t)])


def _between(equation: RankOne, start: LogRadius, end: LogRadius) -> Piecewise:
    """
    Return a function that is the defect from ``start`` to ``end``, where `|h| \\leq 1`.

    No circle of poles lies strictly between the two. The inner and the outer part are each taken
    only so deep that what they leave open is below the defect.
    """
    cut = _just_inside(equation.mirror, -end) if start == end else -end
    inner, outer = InnerDefect(equation, start, start), InnerDefect(equation.mirror, cut, -end)
    while True:
        defect = Piecewise.tropical([*inner.lower.lines(), *_mirrored(outer.lower).lines()])
        sides = [(inner, defect, end), (outer, _mirrored(defect), -start)]
        unsettled = [part for part, known, last in sides if not _is_settled(part, known, last)]
        if not unsettled:
            return defect
        max(unsettled, key=lambda part: part.floor).deepen()


def _mirrored(convex: Piecewise) -> Piecewise:
    return Piecewise.tropical((-slope, intercept) for slope, intercept in convex.lines())


def _is_settled(part: InnerDefect, known: Piecewise, end: LogRadius) -> bool:
    """Return whether, up to ``end``, a part is nowhere above a known convex function."""
    if part.is_exact or part.frontier > end:
        return True
    if end == Infinity and known.lines()[-1][0] <= 0:
        return known.lines()[-1][1] >= part.floor
    corners = [part.frontier, *(t for t in known.breaks() if part.frontier < t < end)]
    corners += [end] if end < Infinity else []
    return all(known(t) >= part.floor for t in corners)


def _small_stretches(equation: RankOne) -> Iterator[tuple[LogRadius, LogRadius]]:
    """Yield the interval where `|h| \\leq 1` for each annulus between poles, if it has one."""
    excess = equation.norm.maximum(0)
    for inner, outer, _, _ in equation.bottom_norm.pieces():
        for start, end, slope, intercept in excess.pieces():
            if not slope and not intercept and max(start, inner) < min(end, outer):
                yield max(start, inner), min(end, outer)


def _rationals_around(equation: RankOne, t: Logarithm) -> tuple[Rational, Rational]:
    """Return the ends of a short interval about `t`, inside its stretch."""
    start, end = next(ends for ends in _small_stretches(equation) if ends[0] < t < ends[1])
    below = (t * 64).floor()
    return max(start, QQ((below, 64))), min(end, QQ((below + 1, 64)))


def rank_one_defect(operator: Operator, t: LogRadius) -> Defect:
    """Return the defect at `(0, \\rho)`, for an exact operator of order 1 and a prime `p`."""
    if not operator.coefficients[0]:
        return QQ.zero()
    equation = _equation(operator)
    if equation.norm(t) > 0:
        return equation.norm(t) + equation.field.w
    start, end = _rationals_around(equation, t) if isinstance(t, Logarithm) else (QQ(t), QQ(t))
    return _between(equation, start, end)(t)


def rank_one_path(operator: Operator) -> Piecewise:
    """Return the defect as a function of `\\log\\rho`, on the path from 0 to infinity."""
    if not operator.coefficients[0]:
        return ZERO
    equation = _equation(operator)
    stretches = [(*ends, _between(equation, *ends)) for ends in _small_stretches(equation)]
    return _spliced(equation.norm + equation.field.w, stretches)


def _spliced(
    function: Piecewise, stretches: list[tuple[LogRadius, LogRadius, Piecewise]]
) -> Piecewise:
    """Return a function with its values replaced on some intervals, which are in order."""
    parts, reached = [], -Infinity
    for start, end, replacement in stretches:
        parts += [(reached, start, function), (start, end, replacement)]
        reached = end
    breaks, lines = [], []
    for start, end, part in [*parts, (reached, Infinity, function)]:
        for first, last, slope, intercept in part.pieces():
            if max(start, first) < min(end, last):
                breaks.append(min(end, last))
                lines.append((slope, intercept))
    return Piecewise(breaks[:-1], lines)


def _dominant_components(equation: RankOne, t: Rational, level: int) -> Polynomial:
    """Return the reduction of `\\sum_k \\lambda_{k,j}Y^{k + s}`, with `s` poles in the disc."""
    inner = Rays(equation, t)
    outer = Rays(equation.mirror, _just_inside(equation.mirror, -t))
    for _ in range(level):
        inside, outside = inner.next_level(t), outer.next_level(-t)
    components = {**outside, **{-k: x for k, x in inside.items()}}
    field, completion = equation.field, inner.completion
    sizes = {k: completion.log_abs(x) + k * field.p**level * t for k, x in components.items()}
    largest, poles = max(sizes.values()), inner.count - 1
    dominant = {
        k + poles: completion.unit_residue(x) for k, x in components.items() if sizes[k] == largest
    }
    return field.residue_field()["T"](dominant)


def _lifted(field: PAdicField, reduction: Polynomial, t: Rational) -> Polynomial:
    """
    Return a polynomial whose dominant terms at `t` give a power of a reduction that is not 0 at 0.

    The power is the least one of `p` for which the field has coefficients of the right norms.
    """
    valuations = {n: n * t * field.ramification() for n in reduction.exponents()}
    power = max(v.denominator() for v in valuations.values())
    charge(norms_cost(power * reduction.degree(), 0, field.field.degree()), "a branch of the graph")
    terms = {
        n * power: field.lift(reduction[n] ** power) * field.uniformizer() ** ZZ(v * power)
        for n, v in valuations.items()
    }
    return field.ring(terms)


def rank_one_directions(operator: Operator, t: Rational) -> list[Polynomial]:
    """
    Return polynomials with a root in each open disc of the circle `t` into which `\\log R` rises.

    This is for the discs without a pole. At the level `j` that sees the defect, `R` is a constant
    times `|c_q|^{-1/q}`, for the Taylor coefficient `c_q` of order `q = p^j`. Its reduction is
    `\\sum_k \\lambda_{k,j}T^{kq}`, the `q`-th power of a fraction with the denominator of `h`.
    """
    field, t = operator.field, QQ(t)
    defect = rank_one_defect(operator, t)
    if not defect:
        return []
    level = level_of(defect, field.p)
    if not level:
        return [operator.coefficients[0]]
    equation = _equation(operator)
    series = _dominant_components(equation, t, level)
    exponent = field.p ** (-level % series.base_ring().degree())  # this power is a q-th root
    root = series.map_coefficients(lambda z: z**exponent)
    poles = int(equation.bottom_norm.slope(t, 1))
    numerator = root * residual(field, equation.bottom, t) >> poles
    numerator >>= numerator.valuation()
    return [_lifted(field, numerator, t)] if numerator.degree() else []
