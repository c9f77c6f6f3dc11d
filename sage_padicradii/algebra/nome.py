r"""
The cusps of `y'' + Qy = 0`, and the nome `q = t\exp(y_1/y_0)` at one of them.

A *cusp* is a regular singular point with a double exponent, `t` is a coordinate there, and the
solutions are `\sqrt t\,y_0` and `\sqrt t\,(y_0\log t + y_1)`. Series are truncated polynomials.

EXAMPLES:

Legendre's equation has three cusps, and its nome is 16 times Jacobi's::

    sage: from sage_padicradii.algebra.nome import exponent_differences, nome
    sage: R.<T> = QQ[]
    sage: Q = (T^2 - T + 1)/(4*T^2*(T - 1)^2)
    sage: exponent_differences(Q)
    {T - 1: 0, T: 0, +Infinity: 0}
    sage: nome(Q, 4)
    21/64*T^3 + 1/2*T^2 + T
"""

from __future__ import annotations

from typing import TypeAlias

from sage.rings.infinity import Infinity, PlusInfinity
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..valued.types import RationalFunction

Point: TypeAlias = Polynomial | PlusInfinity
"""A monic irreducible polynomial, for its roots, or infinity."""


def exponent_differences(potential: RationalFunction) -> dict[Point, Rational] | None:
    """
    Return the difference `e \\geq 0` of the two exponents at each singular point.

    The answer is ``None`` unless every singular point is regular, and every `e` rational.
    """
    n, d = potential.numerator(), potential.denominator()
    limits: dict[Point, RationalFunction] = {}  # of (T - c)^2 Q, which is (1 - e^2)/4
    decay = d.degree() - n.degree()
    if not n or decay < 2:
        return None
    for q, order in d.factor():
        q = q.monic()
        if order > 2:
            return None
        if order == 1:
            limits[q] = QQ.zero()
            continue
        top, bottom = n % q, d // q**2 * q.derivative() ** 2 % q
        limits[q] = top.leading_coefficient() / bottom.leading_coefficient()
        if top != limits[q] * bottom:
            return None
    if decay < 4:
        limits[Infinity] = n[d.degree() - 2] / d.leading_coefficient()
    squares = {point: 1 - 4 * limit for point, limit in limits.items()}
    if not all(square in QQ and QQ(square).is_square() for square in squares.values()):
        return None
    return {point: QQ(square).sqrt() for point, square in squares.items()}


def moved(potential: RationalFunction, cusp: Point) -> RationalFunction:
    """Return the potential in `t = T - c` for the root `c` of ``cusp``, or in `t = 1/T`."""
    t = potential.numerator().parent().gen()
    if cusp is Infinity:
        return potential(1 / t) / t**4
    return potential(t - cusp[0])


def holomorphic_solution(potential: RationalFunction, terms: int) -> Polynomial:
    """Return `y_0` at the cusp 0, which solves `\\theta^2 y + (t^2 Q - 1/4)y = 0`."""
    leading = potential.denominator() >> 2
    rest = potential.numerator() - leading / 4
    a, b = leading.list(), rest.padded_list(leading.degree() + 1)
    y = [a[0] / a[0]]
    for n in range(1, terms):
        total = sum((a[j] * (n - j) ** 2 + b[j]) * y[n - j] for j in range(1, min(n + 1, len(a))))
        y.append(-total / (a[0] * n * n))
    return leading.parent()(y)


def nome_derivative(potential: RationalFunction, terms: int) -> Polynomial:
    """Return `\\theta q/q`, which is `1/y_0^2` as the Wronskian is constant."""
    y = holomorphic_solution(potential, terms)
    return y.multiplication_trunc(y, terms).inverse_series_trunc(terms)


def nome(potential: RationalFunction, terms: int) -> Polynomial:
    """Return `q` at the cusp 0."""
    logarithm = (nome_derivative(potential, terms) >> 1).integral()
    unit, known = logarithm.parent().one(), 1
    while known < terms:  # Newton's iteration for the exponential
        known = min(2 * known, terms)
        ours = unit.derivative().multiplication_trunc(unit.inverse_series_trunc(known), known)
        unit += unit.multiplication_trunc(logarithm - ours.integral(), known)
    return (unit << 1).truncate(terms)


def compose(f: Polynomial, g: Polynomial, terms: int) -> Polynomial:
    """Return `f(g)`, for a series `g \\neq 0` with no constant term."""
    order, total = g.valuation(), g.parent().zero()
    for k in reversed(range((terms - 1) // order + 1)):
        total = total.multiplication_trunc(g, terms - k * order) + f[k]
    return total
