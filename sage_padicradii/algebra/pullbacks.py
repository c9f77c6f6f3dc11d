r"""
The search for a rational function `\varphi` by which an operator is a pull-back, up to a twist.

From the potential and the invariant of the normal form come two functions that depend on no
coordinate. They are functions of `\varphi`, and by Lüroth's theorem their common fibres are those
of one rational function. In order 2 there is no invariant, and only `T^n` is found.

EXAMPLES:

Airy's equation in the variable `T^3`::

    sage: from sage_padicradii.algebra.operators import Operator
    sage: from sage_padicradii.algebra.pullbacks import descent
    sage: from sage_padicradii.valued.fields import trivial
    sage: T = trivial().ring.gen()
    sage: found = descent(Operator.from_d(trivial(), [-T, 0, 1]))
    sage: found.function, found.twist, found.operator
    (T^3, -1/T, (-T + 2)*theta^0 + (-9)*theta^1 + (9)*theta^2)
"""

from __future__ import annotations

from typing import NamedTuple

from sage.arith.misc import gcd
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from ..valued.types import RationalFunction
from .normal_form import NormalForm, derivative, normal_form
from .operators import Operator


class Descent(NamedTuple):
    r"""The solutions are the `\chi\cdot y(\varphi)`, for those `y` of ``operator``."""

    function: RationalFunction
    twist: RationalFunction
    operator: Operator


def fibres(form: NormalForm) -> tuple[Polynomial, Polynomial] | None:
    """Return two fibres of the invariant functions, if they have several points each."""
    if not form.invariant:
        return None
    u = derivative(form.invariant) / (form.weight * form.invariant)
    quadratic = form.potential - derivative(u) / 2 + u * u / 4  # a quadratic differential
    common = gcd(form.weight, 2)
    first = quadratic ** (form.weight // common) / form.invariant ** (2 // common)
    slope = derivative(first)
    if not slope:
        return None
    top, bottom, second = first.numerator(), first.denominator(), slope * slope / quadratic
    n, d = second.numerator(), second.denominator()
    found: list[Polynomial] = []
    for t in range(101, 109):
        fibre = (top * bottom(t) - bottom * top(t)).gcd(n * d(t) - d * n(t))
        if fibre.degree() < 2:
            return None
        if fibre not in found:
            found.append(fibre)
        if len(found) == 2:
            return found[0], found[1]
    return None


def _function(form: NormalForm) -> RationalFunction | None:
    r"""Return a guess for `\varphi`, which fixes 0, and infinity too if it may."""
    T = form.potential.numerator().parent().gen()
    scaled = T**2 * form.potential, T**form.weight * form.invariant
    n = gcd([j for f in scaled for j in f.numerator().exponents() + f.denominator().exponents()])
    if n > 1:
        return T**n / T**0
    if (found := fibres(form)) is None:
        return None
    f, g = found
    n = max(f.degree(), g.degree())
    zeros, poles = f * g[0] - g * f[0], f * g[n] - g * f[n]
    if not zeros or not poles:
        return None
    return zeros.monic() / (poles if poles[0] else f if f[0] else g).monic()


def _outer(f: RationalFunction, function: RationalFunction) -> RationalFunction | None:
    r"""Return `g` with `f = g(\varphi)`, if there is one."""
    top, bottom = function.numerator(), function.denominator()
    n = max(f.numerator().degree(), f.denominator().degree()) // max(top.degree(), bottom.degree())
    parts = []
    for rest in (f.numerator(), f.denominator()):
        digits = []  # rest is the sum of digits[i] * top^i * bottom^(n - i), and top(0) = 0
        for i in range(n + 1):
            power = bottom ** (n - i)
            digits.append(rest[0] / power[0])
            rest, remainder = (rest - digits[i] * power).quo_rem(top)
            if remainder:
                return None
        if rest:
            return None
        parts.append(top.parent()(digits))
    return parts[0] / parts[1]


def descent(operator: Operator) -> Descent | None:
    """Return an exact way to write an operator as a twisted pull-back of degree at least 2."""
    form = normal_form(operator.d_coefficients())
    function = _function(form)
    if function is None or max(function.numerator().degree(), function.denominator().degree()) < 2:
        return None
    # The solutions of the normal form, times a power of slope, solve the normal form in phi.
    slope, r = derivative(function), operator.order()
    twist = QQ((1 - r, 2)) * derivative(slope) / slope
    zero = 0 * slope
    power, total = [zero + 1], [zero] * (r + 1)  # power is (d/dT + twist)^i, in d/dphi
    for b in form.coefficients:
        total[: len(power)] = [t + b * c for t, c in zip(total, power)]
        shifted = zip([*power, zero], [zero, *power])
        power = [derivative(c) + twist * c + slope * lower for c, lower in shifted]
    outer = [_outer(c / total[r], function) for c in total]
    if any(c is None for c in outer):
        return None
    return Descent(function, form.twist + twist, Operator.from_d(operator.field, outer))
