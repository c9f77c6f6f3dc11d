r"""
The open residue discs of a closed disc that hold some given points.

Discs that are conjugate over the completed field of constants have the same radii, so one centre
stands for them all.

EXAMPLES::

    sage: from sage_padicradii.radii.holes import residue_discs
    sage: from sage_padicradii.valued.fields import rationals
    sage: K = rationals(3); T = K.ring.gen()
    sage: [hole.copies for hole in residue_discs(K, QQ(0), QQ(0), [T, T - 3, T^2 + 1, T - 1/3])]
    [1, 2]
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from sage.rings.polynomial.polynomial_element import Polynomial

from ..algebra.equation import Equation
from ..algebra.singular_points import singular_factors
from ..limits import LimitError
from ..valued.fields import PAdicField
from ..valued.keys import Center
from ..valued.types import Constant, LogRadius
from ..work.size_costs import allow_field
from . import precision


class Hole(NamedTuple):
    """An open residue disc about ``center``, and the number of its conjugates, itself included."""

    center: Center
    copies: int


def singular_in_disc(equation: Equation, center: Constant, t: LogRadius) -> list[Polynomial]:
    """
    Return the irreducible polynomials of the singular points in a closed disc.

    Those that a change of basis removes are left out, unless the input is inexact.
    """
    field = equation.field

    def meets(f: Polynomial) -> bool:
        return any(d <= t for d in field.root_log_norms(f(field.ring([center, 1]))))

    if equation.uncertainty is not None:
        return list(filter(meets, _poles_of_every_lift(equation, center, t)))
    if not meets(equation.singular_polynomial()):
        return []
    found = singular_factors(equation, field, meets)
    for f in (f for f, is_proven in found.items() if not is_proven):
        raise LimitError(
            f"the roots of {f} may be apparent singular points, and the test is past limits.work"
        )
    return list(found)


def _poles_of_every_lift(equation: Equation, center: Constant, t: LogRadius) -> list[Polynomial]:
    """Return polynomials whose roots lie in the same residue discs as the poles of any lift."""
    rows = equation.uncertainty.rows
    if equation.given_operator is not None:
        rows = [[g / rows[0][-1] for g in rows[0][:-1]]]
    found: list[Polynomial] = []
    for g in (g for row in rows for g in row):
        digits = g.error(center)[1]
        if digits is not None and digits(t) <= 0:
            precision.refuse(equation, digits(t))
        found += equation.field.factors(g.denominator.lift)
    return list(dict.fromkeys(found))


def residue_discs(
    field: PAdicField, center: Constant, t: LogRadius, factors: Sequence[Polynomial]
) -> list[Hole]:
    """Return the residue discs of `(c, \\rho)` with roots of some monic irreducible polynomials."""
    middle = Center(field, field.ring([-center, 1]), field, field.field, center)
    inside: dict[Polynomial, list[Polynomial]] = {}
    for f in factors:
        distances = middle.distances(f)
        keys = [middle.polynomial] * (distances[0] < t)
        keys += middle.directions(middle.expand(f), t) if t in distances else []
        for key in keys:
            inside.setdefault(key, []).append(f)
    holes = []
    for key, polynomials in inside.items():
        if key.degree() > 1:
            allow_field(key.degree() * field.field.degree(), "the field of a hole")
        # A given point is the best centre, if it needs no larger field: its path sees the most.
        roots = (
            s for f in polynomials if f.degree() == key.degree() for s in Center.roots(field, f)
        )
        best = next((s for s in roots if s.distances(key)[0] < t), None)
        best = best or Center.of_key(field, key)
        holes.append(Hole(best, best.conjugates(t, closed=False)))
    return holes
