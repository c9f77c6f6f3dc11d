r"""
The residues of a rational function, and their sums, as roots of polynomials over its own field.

Hermite's reduction leaves simple poles, whose residues are the roots of a resultant. Sums of
several residues are found from power sums, with no splitting field.

EXAMPLES::

    sage: from sage_padicradii.algebra.residues import irrational_residues, sums_of_roots
    sage: from sage_padicradii.valued.fields import rationals
    sage: T = rationals(3).ring.gen()
    sage: irrational_residues(rationals(3), T^2 + 4*T - 2, T*(T^2 - 2))
    (T^2 - 2, T^2 - 2)
    sage: sums_of_roots((T - 1)*(T - 10)*(T - 100), 2).roots(multiplicities=False)
    [110, 101, 11]
"""

from __future__ import annotations

from math import comb

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from ..valued.fields import PAdicField
from ..work.budget import charge
from ..work.rank_one_costs import hermite_cost, residues_cost, sums_cost
from ..work.sizes import height
from .roots import rational_roots

_TASK = "the residues of an equation of rank one"


def _sizes(*polynomials: Polynomial) -> tuple[int, int]:
    """Return the height of the coefficients, and the degree of their field."""
    bits = height(c for f in polynomials for c in f.list())
    return bits, int(polynomials[0].base_ring().degree())


def _simple_part(top: Polynomial, bottom: Polynomial) -> tuple[Polynomial, Polynomial]:
    """Return a fraction with a squarefree denominator that differs from ours by a derivative."""
    charge(hermite_cost(max(top.degree(), bottom.degree()) + 1, *_sizes(top, bottom)), _TASK)
    for factor, multiplicity in bottom.squarefree_decomposition():
        if multiplicity == 1:
            continue
        rest = bottom // factor**multiplicity
        slope = rest * factor.derivative()
        inverse = slope.inverse_mod(factor)
        for j in range(multiplicity - 1, 0, -1):
            piece = -top * inverse % factor / j  # subtract the derivative of piece/factor^j
            top = (top + j * piece * slope) // factor - rest * piece.derivative()
        bottom = rest * factor
    return top % bottom, bottom


def _over_rationals(polynomial: Polynomial) -> Polynomial:
    """Return a polynomial over `\\QQ` if its coefficients are there, and else as it is."""
    if all(c in QQ for c in polynomial.list()):
        return QQ["T"]([QQ(c) for c in polynomial.list()])
    return polynomial


def irrational_residues(
    field: PAdicField, top: Polynomial, bottom: Polynomial
) -> tuple[Polynomial, Polynomial]:
    """Return monic polynomials: of the poles whose residue is irrational, and of those residues."""
    top, bottom = _simple_part(top, bottom)
    top, bottom = top / bottom.leading_coefficient(), bottom.monic()
    if not top:
        return field.ring.one(), field.ring.one()
    charge(residues_cost(bottom.degree(), *_sizes(top, bottom)), _TASK)
    # The residues are the z at which top - z*bottom' vanishes at a pole.
    slope = bottom.derivative()
    values = [(z, field.resultant(bottom, top - z * slope)) for z in range(bottom.degree() + 1)]
    residues = field.ring.lagrange_polynomial(values).monic()
    poles = bottom
    for root in rational_roots([residues]):
        rational = bottom.gcd(top - root * slope)
        poles //= rational
        residues //= field.ring([-root, 1]) ** rational.degree()
    return poles.monic(), _over_rationals(residues)


def sums_of_roots(polynomial: Polynomial, terms: int) -> Polynomial:
    """
    Return the monic polynomial whose roots are the sums of ``terms`` roots of a monic one.

    The sum of `e^{sx}` over those sums `s` is an elementary symmetric function of the `e^{rx}`,
    and Newton's identities give it.
    """
    ring, degree = polynomial.parent(), int(polynomial.degree())
    if terms == 1:
        return polynomial
    if terms == degree:
        return ring([polynomial[degree - 1], 1])
    field, count = ring.base_ring(), comb(degree, terms)
    charge(sums_cost(count, terms, *_sizes(polynomial)), _TASK)
    length = count + 1
    factorials = [QQ.one()] * length
    for n in range(2, length):
        factorials[n] = factorials[n - 1] * n
    reverse = polynomial.reverse()
    slope = polynomial.derivative().reverse(degree - 1)
    powers = slope.multiplication_trunc(reverse.inverse_series_trunc(length), length)
    exponentials = ring([c / factorial for c, factorial in zip(powers.list(), factorials)])
    stretched = [exponentials(ring([0, i])) * (-1) ** i for i in range(1, terms + 1)]
    symmetric = [ring.one()]
    for k in range(1, terms + 1):
        pairs = zip(reversed(symmetric), stretched)
        symmetric.append(-sum(e.multiplication_trunc(s, length) for e, s in pairs) / k)
    logarithm = [0, *(-symmetric[terms][n] * factorials[n - 1] for n in range(1, length))]
    return ring(field[["x"]](logarithm, length).exp().padded_list(length)[::-1])
