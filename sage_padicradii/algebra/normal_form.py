r"""
The normal form `D^r + b_{r-2}D^{r-2} + \dots + b_0` of an operator, where `D = d/dT`.

Its solutions are those of the operator divided by an `r`-th root of the Wronskian. There is one
*potential* `Q` for which the symmetric power of `D^2 + Q` of order `r` has the same `b_{r-2}`. The
first coefficient in which the two differ, `k` places below the leading one, is the *invariant* `I`.
Twists change neither, and `I\,dT^k` does not depend on the coordinate.

EXAMPLES:

The squares of the solutions of Airy's equation::

    sage: from sage_padicradii.algebra.normal_form import normal_form
    sage: R.<T> = QQ[]
    sage: form = normal_form([R(-2), -4*T, R(0), R(1)])
    sage: form.potential, form.invariant
    (-T, 0)
"""

from __future__ import annotations

from math import comb
from typing import NamedTuple

from sage.rings.polynomial.polynomial_element import Polynomial

from ..valued.types import RationalFunction


class NormalForm(NamedTuple):
    """
    The `b_i` up to `b_r = 1`; `Q`; and `I` with its weight `k`, both 0 for a symmetric power.

    ``twist`` is the logarithmic derivative of the root of the Wronskian.
    """

    twist: RationalFunction
    coefficients: tuple[RationalFunction, ...]
    potential: RationalFunction
    invariant: RationalFunction
    weight: int


def normal_form(coefficients: list[Polynomial]) -> NormalForm:
    """Return the normal form of an operator of order at least 2, given its coefficients in `D`."""
    r = len(coefficients) - 1
    a = [c / coefficients[r] for c in coefficients]
    g = -a[r - 1] / r
    ratios = [g.parent().one()]  # the k-th derivative of the root of the Wronskian, over that root
    for k in range(r):
        ratios.append(derivative(ratios[k]) + g * ratios[k])
    b = [sum(comb(i, j) * a[i] * ratios[i - j] for i in range(j, r + 1)) for j in range(r + 1)]
    potential = b[r - 2] / comb(r + 1, 3)
    power = symmetric_power(potential, r - 1)
    for k in range(3, r + 1):
        if b[r - k] != power[r - k]:
            return NormalForm(g, tuple(b), potential, b[r - k] - power[r - k], k)
    return NormalForm(g, tuple(b), potential, g.parent().zero(), 0)


def derivative(f: RationalFunction) -> RationalFunction:
    """Return `df/dT`, several times faster than Sage's method for quotients."""
    n, d = f.numerator(), f.denominator()
    return (n.derivative() * d - n * d.derivative()) / d**2


def symmetric_power(potential: RationalFunction, n: int) -> list[RationalFunction]:
    """Return the coefficients in `D` of the monic operator of the `y^n`, where `y'' + Qy = 0`."""
    zero, one = potential.parent().zero(), potential.parent().one()
    previous, current = [one], [zero, one]
    for i in range(1, n + 1):
        following = [zero, *current]
        for j, c in enumerate(current):
            following[j] += derivative(c)
        for j, c in enumerate(previous):
            following[j] += i * (n - i + 1) * potential * c
        previous, current = current, following
    return current


def exterior_square(b2: RationalFunction, b0: RationalFunction) -> list[RationalFunction]:
    """Return the monic operator of the `yz' - y'z`, for solutions of `D^4 + D b_2 D + b_0`."""
    first = derivative(b2)
    second = derivative(first)
    c = b2 * b2 - 4 * b0
    return [derivative(second + c / 2), 3 * second + c, 3 * first, 2 * b2, 0 * b2, 0 * b2 + 1]
