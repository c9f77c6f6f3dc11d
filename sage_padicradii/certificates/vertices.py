r"""
A module that is solvable at the vertices of the tree of its singular points is solvable everywhere.

The singular points must be regular, with exponents in `\ZZ_p`. Convexity then gives the edges of
the tree, and transfer the discs that hang from it. Only trees whose vertices lie on the path from a
rational singular point are handled.

EXAMPLES::

    sage: from sage_padicradii.certificates.vertices import vertices
    sage: from sage_padicradii.valued.fields import rationals
    sage: T = rationals(2).ring.gen()
    sage: vertices(rationals(2), [T, T - 4, T^2 + T + 1])
    (0, [-2, 0])
    sage: vertices(rationals(2), [T, T^2 + 1]) is None
    True
"""

from __future__ import annotations

from sage.misc.misc_c import prod
from sage.rings.polynomial.polynomial_element import Polynomial

from ..algebra.operators import Operator
from ..algebra.singular_points import is_removable
from ..algebra.twists import indicial_polynomial
from ..valued.fields import PAdicField
from ..valued.types import Constant, LogRadius
from .two_terms import exponent_defects


def singular_points(operator: Operator) -> list[Polynomial] | None:
    r"""Return the points that are not removable, if all are regular with exponents in `\ZZ_p`."""
    field, a = operator.field, operator.d_coefficients()
    points = [q for q in field.factors(a[-1]) if not is_removable(operator, q)]
    indicial = [operator.term(operator.degree()), *(indicial_polynomial(a, q) for q in points)]
    is_tame = all(exponent_defects(field, f) == [0] * operator.order() for f in indicial)
    return points if is_tame else None


def vertices(
    field: PAdicField, points: list[Polynomial]
) -> tuple[Constant, list[LogRadius]] | None:
    """
    Return a centre, and the log radii of all the vertices, if they are on the path from it.

    ``points`` are distinct monic irreducible polynomials, whose roots the tree joins to infinity.
    """
    for center in [-q[0] for q in points if q.degree() == 1]:
        others = prod(points)(field.ring([center, 1])) >> 1
        norms = field.root_log_norms(others)
        # The discriminant is this large exactly when |a - b| = max(|a|, |b|) for all roots a and b.
        largest = 2 * sum(i * t for i, t in enumerate(norms))
        if norms and field.log_abs(field.resultant(others, others.derivative())) == largest:
            return center, sorted(set(norms))
    return None
