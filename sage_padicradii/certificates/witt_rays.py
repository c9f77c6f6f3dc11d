r"""
Rank one on an annulus: `\theta y = hy`, with `h = \sum h_nT^n` and `|h| \leq 1`.

The *ray* `k` is the Witt vector `\lambda_k` with the ghost components `h_k, h_{kp}, h_{kp^2}`, and
so on. If `f \leq w/p^{j-1}` at `t`, and `q = p^j`, then

.. MATH::

    \max(f, w/q) = w/q + \max(0, \max_k (kt + \log|\lambda_{k,j}|/q)).

The rays `k \leq 0` give the defect of the part of `h/T` whose poles are inside the annulus. That
defect is 0, or at least a *gap* that is known beforehand. So finitely many levels decide it.

EXAMPLES::

    sage: from sage_padicradii.certificates.witt_rays import InnerDefect, RankOne
    sage: from sage_padicradii.valued.fields import rationals
    sage: T = rationals(2).ring.gen()
    sage: inner = InnerDefect(RankOne(rationals(2), T^4, T^4 - 2), -1/4, -1/8)
    sage: while not inner.is_exact:
    ....:     inner.deepen()
    sage: inner.lower(-1/8)
    3/4
"""

from __future__ import annotations

from functools import cached_property

from sage.arith.functions import lcm
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..algebra.laurent import InnerCoefficients
from ..algebra.residues import irrational_residues, sums_of_roots
from ..results.levels import threshold
from ..valued.fields import PAdicField, rationals
from ..valued.floating import Floating
from ..valued.piecewise import ZERO, Piecewise
from ..valued.types import Constant, Defect, LogRadius
from ..work.budget import charge
from ..work.rank_one_costs import norms_cost, rounded_product_cost
from ..work.sizes import height, size
from .two_terms import exponent_defects

_TASK = "the Witt vectors of an equation of rank one"


def residual(field: PAdicField, polynomial: Polynomial, t: Rational) -> Polynomial:
    """Return the dominant terms at `t`, each divided by a power of the uniformizer and reduced."""
    norm = field.gauss(polynomial)
    dominant = {
        n: field.unit_residue(polynomial[n])
        for n in range(norm.slope(t, -1), norm.slope(t, 1) + 1)
        if polynomial[n] and field.log_abs(polynomial[n]) + n * t == norm(t)
    }
    return field.residue_field()["T"](dominant)


def _counts_in_discs(field: PAdicField, reduction: Polynomial, t: Rational) -> set[int]:
    """Return the numbers of roots in the open discs at `t`, but those defined over `\\QQ_p`."""
    is_rational = field.local_degree() == 1
    is_untwisted = t.denominator().prime_to_m_part(field.p) == 1
    return {
        count
        for factor, count in reduction.factor()
        if not (is_rational and factor.degree() == 1 and (is_untwisted or not factor[0]))
    }


class RankOne:
    """The equation `\\theta y = hy`, where `h` is ``top/bottom`` and is not 0."""

    def __init__(self, field: PAdicField, top: Polynomial, bottom: Polynomial) -> None:
        charge(2 * norms_cost(*size([top, bottom]), field.field.degree()), _TASK)
        self.field, self.top, self.bottom = field, top, bottom
        self.bottom_norm = field.gauss(bottom)
        self.norm = field.gauss(top) - self.bottom_norm
        self._gaps: dict[int, Defect] = {}

    @cached_property
    def mirror(self) -> RankOne:
        """The equation with `h(1/T)`, whose defect at `-t` is ours at `t`."""
        degree = max(self.top.degree(), self.bottom.degree())
        return RankOne(self.field, self.top.reverse(degree), self.bottom.reverse(degree))

    def edge(self, t: Rational) -> LogRadius:
        """Return the log radius of the last circle of poles up to `t`, maybe ``-Infinity``."""
        return max((s for s in self.bottom_norm.breaks() if s <= t), default=-Infinity)

    @cached_property
    def polar_part(self) -> list[Constant]:
        """The coefficients `h_0, h_{-1}, \\ldots` of the Laurent series at 0."""
        order = self.bottom.valuation()
        length, bits = order + 1, height(self.bottom.list())
        charge(norms_cost(length, length * bits, self.field.field.degree()), _TASK)
        inverse = (self.bottom >> order).inverse_series_trunc(length)
        return self.top.multiplication_trunc(inverse, length).padded_list(length)[::-1]

    @cached_property
    def exponent_defect(self) -> Defect:
        """The defect of `T^e`, for the residue `e` of `h/T` at 0."""
        return exponent_defects(self.field, self.field.ring([-self.polar_part[0], 1]))[0]

    @cached_property
    def _irrational(self) -> tuple[Polynomial, Polynomial]:
        return irrational_residues(self.field, self.top, self.bottom << 1)

    def _gap_of_sums(self, terms: int) -> Defect:
        """Return a lower bound for `f(e) > 0`, if `e` is rational plus so many other residues."""
        p, residues = self.field.p, self._irrational[1]
        if residues.degree() == 0:
            return Infinity
        if terms not in self._gaps:
            sums = sums_of_roots(residues, terms)
            field = rationals(p) if sums.base_ring() is QQ else self.field
            sums = field.ring(sums)
            largest = max(QQ.zero(), field.root_log_norms(sums)[-1])
            integral = sums(field.ring([0, p ** -largest.ceil()]))
            self._gaps[terms] = min(
                filter(None, exponent_defects(field, integral)), default=Infinity
            )
        return self._gaps[terms]

    def residue_gap(self, cut: Rational, t: Rational) -> Defect:
        """
        Return a lower bound for `f(e) > 0`, where `e` sums the residues in an open disc.

        Only the poles up to ``cut`` count, and the disc has log radius `t \\geq` ``cut``. A sum in
        `\\QQ_p` has `f(e) = 0` or `f(e) > w`, and any other is a root of a known polynomial.
        """
        field, edge = self.field, self.edge(cut)
        if edge == -Infinity:
            return self.exponent_defect or Infinity
        if edge < t and field.local_degree() == 1:
            return Infinity
        if edge < t and edge == self.bottom_norm.breaks()[-1]:
            return self.mirror.exponent_defect or Infinity
        if self._gap_of_sums(1) == Infinity:  # each residue is in Q_p
            return Infinity
        reduction = residual(field, self._irrational[0], cut).monic()
        counts = {reduction.degree()} if edge < t else _counts_in_discs(field, reduction, t)
        return min((self._gap_of_sums(int(n)) for n in counts if n), default=Infinity)

    def exponential_gap(self, cut: Rational, t: Rational) -> Rational:
        """
        Return a lower bound for a defect in `(0, w]` that the poles in one such disc give.

        Without their residue, they give `\\exp P`, and only the ghost components of `P` up to some
        height `m` count. The Witt formula then puts the defect in a known discrete group.
        """
        p, w, edge = self.field.p, self.field.w, self.edge(cut)
        poles, e = ZZ(self.bottom_norm.slope(cut, 1)), self.field.ramification()
        if edge == -Infinity:
            m = max(poles, ZZ.one()).exact_log(p)
        else:
            margin = t - edge if edge < t else QQ((1, e * poles**2))
            m = 0
            while margin * (p ** (m + 1) - poles) < m + 1 + w:
                m += 1
        index = e * (p - 1) * p ** (2 * m)
        return QQ((1, lcm(index, t.denominator()) if edge < t else index * poles))


class Rays:
    """The components of the rays `0, -1, -2, \\ldots` of the series just outside ``cut``."""

    def __init__(self, equation: RankOne, cut: Rational) -> None:
        self._series = InnerCoefficients(equation.field, equation.top, equation.bottom, cut)
        self.completion = self._series.completion
        self.count, self.level = self._series.poles + 1, 0
        # For each ray, the lambda_i^(p^(level - i)) that are not negligible, with their i.
        self._powers = [[(0, x)] if x else [] for x in self._series.row(0, self.count)]

    def next_level(self, t: Rational) -> dict[int, Floating]:
        """
        Return `\\lambda_{-k,j}` for the `k <` ``count`` at which its norm is above `p^{kqt}`.

        The components before have to be integral at `t`, which may not decrease. Each is then
        needed modulo `p` only, and its `p^n`-th power modulo `p^{n+1}`.
        """
        completion, p, j = self.completion, self.completion.field.p, self.level + 1
        products = sum(map(len, self._powers[: self.count])) * _products(p) + self.count
        charge(products * rounded_product_cost(1, (j + 1) * p.nbits(), completion.degree), _TASK)
        large = {}
        for k, ghost in enumerate(self._series.row(j, self.count)):
            if not ghost and not self._powers[k]:
                continue
            before, scale = k * p ** (j - 1) * t, k * p**j * t
            powers = [(i, completion.power(x, p, before, j - i + 1)) for i, x in self._powers[k]]
            terms = [Floating(-x.mantissa, x.exponent + i) for i, x in powers]
            component = completion.sum([ghost, *terms], j + 1 - int(scale.floor())).shifted(-j)
            self._powers[k] = [(i, x) for i, x in [*powers, (j, component)] if x]
            if completion.exceeds(component, scale):
                large[k] = component
        self.level = j
        return large


def _products(p: Integer) -> int:
    """Return the number of products in a `p`-th power."""
    return int(p.nbits() + p.popcount() - 2)


class InnerDefect:
    """
    The defect of the part of `h/T` whose poles have `\\log|T| \\leq` ``cut``, from ``start`` on.

    ``start`` is at least ``cut``, and there `|h| \\leq 1`. The defect is convex and does not
    increase. It is ``lower`` up to ``frontier``, and beyond lies between ``lower`` and ``floor``,
    unless it ``is_exact``.
    """

    def __init__(self, equation: RankOne, cut: Rational, start: Rational) -> None:
        field = equation.field
        self._equation, self._cut, self._start = equation, cut, start
        self.lower, self.frontier, self.floor = ZERO, start, field.w
        self.is_exact = equation.edge(cut) == -Infinity and equation.bottom.valuation() < field.p
        if self.is_exact:  # each ray has one ghost component, and is that of exp(aT)
            terms = enumerate(equation.polar_part)
            lines = [(-k, field.log_abs(c) + field.w) for k, c in terms if k and c]
            self.lower = Piecewise.tropical([(0, equation.exponent_defect), *lines])

    @cached_property
    def _rays(self) -> Rays:
        return Rays(self._equation, self._cut)

    def deepen(self) -> None:
        """Lower the floor by one level."""
        rays, p = self._rays, self._equation.field.p
        large = rays.next_level(self.frontier)
        self.floor, q = threshold(rays.level, p), p**rays.level
        lines = [(-k, self.floor + rays.completion.log_abs(x) / q) for k, x in large.items()]
        found = Piecewise.tropical([*self.lower.lines(), *lines])
        visible = [
            (slope, intercept)
            for start, end, slope, intercept in found.pieces()
            if end > self.frontier and found(max(start, self.frontier)) > self.floor
        ]
        if visible:
            self.lower = Piecewise.tropical([*self.lower.lines(), *visible])
            slope, intercept = visible[-1]
            rays.count = int(-slope)  # by convexity, the pieces to come are less steep
            if slope:
                self.frontier = (self.floor - intercept) / slope
        self.is_exact = not rays.count or self._is_past_the_gaps()

    def _is_past_the_gaps(self) -> bool:
        """Return whether the defect is proven to vanish where ``lower`` does, and so to be it."""
        t = max([self._start, *self.lower.breaks()])
        if self._rays.count > 1 and self.floor >= self._equation.exponential_gap(self._cut, t):
            return False
        return self.floor < self._equation.residue_gap(self._cut, t)
