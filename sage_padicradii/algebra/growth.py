r"""
The minors of the Taylor coefficients of solutions, reduced at a point.

The vectors `v_n = T^n d^n` of a module grow like `n!\,(\rho/R_1)^n`, and `v_n \wedge \theta v_n
\wedge \dots \wedge \theta^{i-1} v_n` like the product of the first `i` such terms. So as `n` grows,
the order of one of its coordinates in a residue disc, divided by `n`, tends to the slope of
`\log(R_1 \cdots R_i)` into that disc. The vectors are rounded, and nothing here is trusted.

EXAMPLES:

For `y' = (T^2 + 2)y` at the 5-adic Gauss point, the slope is 1 toward each root of `T^2 + 2`::

    sage: from sage_padicradii.algebra.growth import reduced_minor
    sage: from sage_padicradii.algebra.operators import Operator
    sage: from sage_padicradii.valued.fields import rationals
    sage: K = rationals(5); T = K.ring.gen()
    sage: reduced_minor(Operator.from_d(K, [T^2 + 2, -1]), QQ(0), 1, 20, 5).monic().factor()
    (Z^2 + 2)^20
"""

from __future__ import annotations

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational

from ..valued.integral import IntegralRing
from ..valued.types import IntegralPolynomial
from .minors import relation
from .operators import Operator
from .vectors import Vector


def reduced_minor(operator: Operator, t: Rational, size: int, n: int, digits: int) -> Polynomial:
    r"""
    Return the numerator of the reduction at `(0, \rho)` of a minor of that ``size`` in `v_n`.

    It is right up to a power of the variable, if the ``digits`` that are kept suffice.
    """
    field, whole = operator.field, t.round()
    ring, t = IntegralRing(field), t - whole
    coefficients = ring.clear(operator.dilate(field.p**-whole).coefficients)[0]
    vector = Vector.generator(coefficients, ring(1)).steps(range(n), ring, t, digits)
    rows = [row[-size:] for row in vector.orbit(size)]
    minor = relation([*rows, [ring(0)] * size]).get(size)
    residues, scale = field.residue_field()["Z"], field.unit_residue(field.p) ** whole
    if not minor:
        return residues.one()

    def reduction(f: IntegralPolynomial) -> Polynomial:
        return residues([c * scale**j for j, c in enumerate(ring.residues(f, t))])

    top, bottom = reduction(minor), reduction(coefficients[-1]) ** sum(range(n, n + size))
    top //= top.gcd(bottom)
    return top >> top.valuation()
