r"""
Euler's transform, which is the convolution with a power of `T`.

With `D = d/dT`, an operator with polynomial coefficients is a finite sum `\sum_k Q_k(\theta)D^k`,
since `T = \theta D^{-1}`. The transform `E_\lambda` fixes `D` and sends `\theta` to
`\theta + \lambda`. When `D^{-s}E_\lambda(L)` still has polynomial coefficients, the order has
fallen by `s`.

EXAMPLES:

Gauss's equation is the transform of an equation of order 1::

    sage: from sage_padicradii.algebra.convolution import euler_transform, lowering_exponents
    sage: from sage_padicradii.algebra.operators import Operator
    sage: from sage_padicradii.valued.fields import trivial
    sage: T = trivial().ring.gen()
    sage: L = Operator.from_theta(trivial(), [-T/4, -T, 1 - T])
    sage: lowering_exponents(L)
    ((1/2, 1),)
    sage: euler_transform(L, 1/2, 1)
    (2*T - 1)*theta^0 + (2*T - 2)*theta^1
"""

from __future__ import annotations

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational

from .operators import Operator
from .roots import rational_roots


def _lowest_power(coefficients: list[Polynomial]) -> int:
    """Return the least `k` with `Q_k \\neq 0`."""
    return min(j - int(a.degree()) for j, a in enumerate(coefficients) if a)


def _term(coefficients: list[Polynomial], k: int) -> Polynomial:
    r"""Return `Q_k`, using `T^i D^{i + k} = \theta(\theta - 1)\cdots(\theta - i + 1)D^k`."""
    ring = coefficients[-1].parent()
    total = ring.zero()
    for i in reversed(range(len(coefficients) - k)):
        total *= ring.gen() - i
        if i + k >= 0:
            total += coefficients[i + k][i]
    return total


def lowering_exponents(operator: Operator) -> tuple[tuple[Rational, int], ...]:
    r"""Return the `(\lambda, s)` that lower the order, `\lambda` rational, largest `s` first."""
    coefficients, r = operator.d_coefficients(), operator.order()
    k = _lowest_power(coefficients)
    if -k >= r:
        return ()
    terms = [_term(coefficients, j) for j in range(k, r + 1)]
    found = []
    for root in rational_roots(terms[:1]):
        m = 1  # Q_(k + i) vanishes at root + j whenever i + j < m
        while m + k < r and not any(terms[i](root + m - i) for i in range(m + 1)):
            m += 1
        if m + k > 0:
            found.append((root + m + k, m + k))
    return tuple(sorted(found, key=lambda pair: -pair[1]))


def euler_transform(operator: Operator, exponent: Rational, drop: int) -> Operator:
    r"""
    Return `D^{-s}E_\lambda(L)`, less the common factor of its coefficients.

    Here `L` has coprime coefficients in `D`, `\lambda` is ``exponent`` and `s` is ``drop``.
    """
    ring, r = operator.field.ring, operator.order()
    coefficients, theta = operator.d_coefficients(), ring.gen()
    result = [ring.zero()] * (r - drop + 1)
    for k in range(_lowest_power(coefficients), r + 1):
        term = _term(coefficients, k)(theta + exponent - drop)
        for i in range(term.degree() + 1):
            term, c = term.quo_rem(theta - i)
            if not c:
                continue
            if i + k < drop:
                raise ArithmeticError(f"the transform is not divisible by D^{drop}")
            result[i + k - drop] += c << i
    return Operator.from_d(operator.field, result)
