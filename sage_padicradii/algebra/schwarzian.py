r"""
The exact test that one equation of order 2 is an algebraic pull-back of another.

The solutions of `y'' + Q(T)y = 0` are the `y_H(z)/\sqrt{z'}`, where `y_H'' + Q_H(z)y_H = 0`, if

.. MATH::

    Q(T) = z'^2\,Q_H(z) + \{z, T\}/2, \qquad \{z, T\} = (z''/z')' - (z''/z')^2/2.

Here `z` is a root of `\Phi(T, z)`, a polynomial in `z` over `K[T]`.

EXAMPLES:

`\cosh\sqrt{T}` comes from `\cosh z` by `z^2 = T`::

    sage: from sage_padicradii.algebra.schwarzian import is_pullback
    sage: R.<T> = QQ[]
    sage: S.<z> = R[]
    sage: is_pullback(3/(16*T^2) - 1/(4*T), R.fraction_field()(-1), z^2 - T)
    True
    sage: is_pullback(3/(16*T^2) - 1/(4*T), R.fraction_field()(-1), z^2 - 2*T)
    False
"""

from __future__ import annotations

from sage.rings.polynomial.polynomial_element import Polynomial

from ..valued.types import RationalFunction


def is_pullback(potential: RationalFunction, base: RationalFunction, relation: Polynomial) -> bool:
    r"""
    Return whether every root `z` of `\Phi` is proven not constant, and to satisfy the identity.

    ``potential`` is `Q`, and ``base`` is `Q_H`, over the rationals or the same field.
    """
    ring = relation.parent()

    def by_t(f: Polynomial) -> Polynomial:
        return ring([c.derivative() for c in f.list()])

    top, bottom = -by_t(relation), relation.derivative()  # z' = top/bottom
    if relation.degree() < 1 or not _are_coprime(relation, top * bottom):
        return False

    def along(f: Polynomial) -> Polynomial:
        """Return ``bottom`` times the derivative of `f(T, z(T))`."""
        return bottom * by_t(f) + top * f.derivative()

    # z''/z' = x/(top * bottom^2), and the Schwarzian is schwarzian/(2 * top^2 * bottom^4).
    d_top, d_bottom = along(top), along(bottom)
    x = bottom * d_top - top * d_bottom
    schwarzian = 2 * top * bottom * along(x) - x * (2 * bottom * d_top + 4 * top * d_bottom + x)
    n, d = ring([potential.numerator()]), ring([potential.denominator()])
    base_n, base_d = ring(base.numerator().list()), ring(base.denominator().list())
    square = (top * bottom) ** 2
    difference = base_d * (4 * n * square * bottom**2 - d * schwarzian)
    difference -= 4 * d * base_n * square * top**2
    return _divides(relation, difference)


def _are_coprime(f: Polynomial, g: Polynomial) -> bool:
    """Return ``True`` if a value of `T` shows that two polynomials have no common root `z`."""
    ring = f.base_ring()
    for value in range(2, 12):
        ours, theirs = (ring([c(value) for c in h.list()]) for h in (f, g))
        if ours.degree() == f.degree() and ours.gcd(theirs).degree() == 0:
            return True
    return False


def _divides(f: Polynomial, g: Polynomial) -> bool:
    """Return ``True`` if `g` is a multiple of `f` in `K[T][z]`."""
    rest, m = g.list(), f.degree()
    while len(rest) > m:
        quotient, remainder = rest.pop().quo_rem(f[m])
        if remainder:
            return False
        for i in range(m):
            rest[len(rest) - m + i] -= quotient * f[i]
    return not any(rest)
