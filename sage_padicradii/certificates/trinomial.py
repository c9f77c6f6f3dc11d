r"""
Hypergeometric operators with the exponents `1/p, \dots, (p - 1)/p`: every radius, at every point.

Let `L = P_0(\theta) + TP_1(\theta)` be singular at `c`, and `p` be odd. Let the roots of `P_0` be
in `\ZZ_p`, and those of `P_1` too, but for one in each class `k/p + \ZZ_p`, `0 < k < p`. Then
`L` has the nonzero defects of the roots of a trinomial of degree `p`: `p - 1` radii are
the least of `\rho` and

.. MATH::

    \omega^p\,|T|^{1 - w}\,|T - c|^w.

With `P_0` and `P_1` exchanged, it is `\omega^p\,|T|\,|T/c - 1|^w`.

EXAMPLES:

The quintic's equation at 5 becomes solvable at `\log\rho = 10/3` about its conifold point::

    sage: from sage_padicradii import catalogue
    sage: from sage_padicradii.certificates.trinomial import trinomial_defects
    sage: trinomial_defects(catalogue.quintic(p=5)._equation.operator(), 5^-5)[3].breaks()
    (10/3, 5)
"""

from __future__ import annotations

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from ..algebra.operators import Operator
from ..valued.fields import PAdicField
from ..valued.piecewise import IDENTITY, ZERO, Piecewise
from ..valued.types import Constant
from .two_terms import exponent_defects

REASON = "the closed form for a trinomial"
NAME = "hypergeometric, with the exponents modulo Z_p of the roots of a trinomial of degree p"


def _classes(field: PAdicField, polynomial: Polynomial) -> list[int]:
    r"""Return the number of roots in `k/p + \ZZ_p`, for each `0 \leq k < p`."""
    shifted = (polynomial(field.ring([QQ(k) / field.p, 1])) for k in range(field.p))
    return [exponent_defects(field, f).count(0) for f in shifted]


def wild_end(operator: Operator, field: PAdicField) -> int | None:
    """Return the `j` for which `P_j` has the roots `k/p`, if the theorem applies."""
    r, p = operator.order(), field.p
    if not 2 < p <= r + 1 or operator.degree() != 1:
        return None
    terms = operator.term(0), operator.term(1)
    if not terms[0].degree() == terms[1].degree() == r:
        return None
    tame, wild = [r] + [0] * (p - 1), [r - p + 1] + [1] * (p - 1)
    classes = [_classes(field, term) for term in terms]
    return classes.index(wild) if tame in classes and wild in classes else None


def trinomial_defects(operator: Operator, center: Constant) -> list[Piecewise]:
    """Return the defects on the path from ``center`` if the theorem applies, or an empty list."""
    field, r, p = operator.field, operator.order(), operator.field.p
    if (end := wild_end(operator, field)) is None:
        return []
    c = -operator.term(0)[r] / operator.term(1)[r]
    at_zero, at_c = (field.gauss(field.ring([center - s, 1])) for s in (0, c))
    radius = at_zero + (at_c - (at_zero if end else field.log_abs(c)) - p) * field.w
    return [(IDENTITY - radius).maximum(ZERO)] * (p - 1) + [ZERO] * (r - p + 1)
