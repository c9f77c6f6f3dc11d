r"""
Operators of order 4 whose solutions are the termwise products of those of two of Zagier's.

Zagier's `(A, B, \lambda)` is `\theta^2 - T(A\theta^2 + A\theta + \lambda) + BT^2(\theta + 1)^2`.
One factor is looked for among his six sporadic ones, and the other is fitted to the quotient.

EXAMPLES::

    sage: from sage_padicradii.algebra.termwise import zagier
    sage: zagier((11, -1, 3))
    (-T^2 - 3*T)*theta^0 + (-2*T^2 - 11*T)*theta^1 + (-T^2 - 11*T + 1)*theta^2
"""

from __future__ import annotations

from itertools import product

from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..valued.fields import trivial
from ..valued.types import RationalFunction
from .operators import Operator

Parameters = tuple[Rational, Rational, Rational]

SPORADIC = (7, -8, 2), (9, 27, 3), (10, 9, 3), (11, -1, 3), (12, 32, 4), (17, 72, 6)


def zagier(parameters: Parameters) -> Operator:
    """Return Zagier's operator, over the rationals."""
    (A, B, c), T = parameters, trivial().ring.gen()
    return Operator(trivial(), [B * T**2 - c * T, 2 * B * T**2 - A * T, B * T**2 - A * T + 1])


def _sequence(
    parameters: Parameters, x: RationalFunction, start: tuple[int, int], last: int
) -> list[RationalFunction]:
    """Return a solution of the recurrence at `x - 1, x, \\dots`, up to `x` plus ``last``."""
    A, B, c = parameters
    found = [x.parent()(value) for value in start]
    for n in (x + k for k in range(last)):
        found.append(((A * n * (n + 1) + c) * found[-1] - B * n * n * found[-2]) / (n + 1) ** 2)
    return found


def is_product(operator: Operator, first: Parameters, second: Parameters) -> bool:
    r"""
    Return whether `\sum a(n + x)b(n + x)T^{n + x}` solves the operator modulo `x^4`.

    Here `a` and `b` are 0 at `x - 1` and 1 at `x`. From the term `d - 1` on, in degree `d`, the
    operator has to kill the product of any two solutions of the recurrences, or any square.
    """
    d, x = operator.degree(), trivial().ring.fraction_field().gen()
    terms = [operator.term(j) for j in range(d + 1)]

    def error(n: int, a: list[RationalFunction], b: list[RationalFunction]) -> RationalFunction:
        return sum(terms[n - k](x + k) * a[k + 1] * b[k + 1] for k in range(-1, n + 1))

    ours, theirs = ([_sequence(z, x, s, d) for s in ((0, 1), (1, 0))] for z in (first, second))
    if any(error(n, ours[0], theirs[0]).numerator().truncate(4) for n in range(d - 1)):
        return False
    errors = [error(d - 1, a, b) for a, b in product(ours, theirs)]
    scale = QQ(second[2]) / first[2]
    if scale and second[:2] == (scale * first[0], scale**2 * first[1]):
        errors[1:3] = [errors[1] / scale + errors[2]]  # b(n) is a(n) times a power of the scale
    return not any(errors)


def _fitted(b: list[Rational]) -> Parameters | None:
    """Return the parameters of a series that starts with `b_0 = 1, \\dots, b_4`, if `B \\neq 0`."""
    determinant = 6 * b[2] - 8 * b[1] ** 2
    if not determinant:
        return None
    u, v = 4 * b[2] - b[1] ** 2, 9 * b[3] - b[1] * b[2]
    found = (v - 4 * b[1] * u) / determinant, (2 * b[1] * v - 6 * b[2] * u) / determinant, b[1]
    return found if found[1] and _sequence(found, QQ.zero(), (0, 1), 4)[1:] == b else None


def termwise_factors(operator: Operator) -> tuple[Parameters, Parameters] | None:
    """Return the parameters of two factors for which :func:`is_product` holds, if found."""
    if operator.field.field is not QQ or operator.order() != 4 or not 2 <= operator.degree() <= 8:
        return None
    terms = [operator.term(j) for j in range(5)]
    if terms[0].exponents() != [4]:
        return None
    series = [QQ.one()]
    for n in range(1, 5):
        series.append(-sum(terms[n - k](k) * series[k] for k in range(n)) / terms[0](n))
    for first in SPORADIC:
        divisors = _sequence(first, QQ.zero(), (0, 1), 4)[1:]
        second = _fitted([c / a for c, a in zip(series, divisors)])
        if second and is_product(operator, first, second):
            return first, second
    return None
