r"""
A cheap look at the normal form of an operator, modulo a prime. It only says what is worth a try.

EXAMPLES:

The equation of `\sum T^{2n}/n!^4` is symplectic, has two singular points, and is a pull-back::

    sage: from sage_padicradii.algebra.operators import Operator
    sage: from sage_padicradii.algebra.outline import outline
    sage: from sage_padicradii.valued.fields import trivial
    sage: T = trivial().ring.gen()
    sage: outline(Operator.from_theta(trivial(), [-16*T^2, 0, 0, 0, 1]))
    Outline(weight=4, points=2, may_descend=True)
"""

from __future__ import annotations

from typing import NamedTuple

from sage.arith.misc import primes
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from .normal_form import normal_form
from .operators import Operator
from .pullbacks import fibres

_PRIMES = 32003, 34000  # small enough for the fast rational functions of Sage


class Outline(NamedTuple):
    """The weight of the invariant, the number of singular points, and a sign of a pull-back."""

    weight: int
    points: int
    may_descend: bool


def _reduced(coefficients: list[Polynomial]) -> list[Polynomial] | None:
    """Return polynomials modulo a prime of degree 1 that keeps the degree of the last."""
    field = coefficients[-1].base_ring()
    for prime in primes(*_PRIMES):
        ring = GF(prime)["T"]
        try:
            if field is QQ:
                found = [ring(f.numerator()) / ring(f.denominator())[0] for f in coefficients]
            elif roots := ring(field.polynomial().list()).roots(multiplicities=False):
                found = [ring([ring(c.list())(roots[0]) for c in f.list()]) for f in coefficients]
            else:
                continue
        except ZeroDivisionError:
            continue
        if found[-1].degree() == coefficients[-1].degree():
            return found
    return None


def outline(operator: Operator) -> Outline | None:
    """Return the outline of an operator of order at least 2, unless no prime is suitable."""
    coefficients = _reduced(operator.d_coefficients())
    if coefficients is None:
        return None
    form = normal_form(coefficients)
    top, bottom = form.potential.numerator(), form.potential.denominator()
    points = (bottom // bottom.gcd(bottom.derivative())).degree()
    is_singular_at_infinity = bottom.degree() - top.degree() < 4
    return Outline(form.weight, int(points + is_singular_at_infinity), fibres(form) is not None)
