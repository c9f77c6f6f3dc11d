r"""
The `p`-curvature: `\nabla^p` on the reduction of a connection at the Gauss point.

EXAMPLES::

    sage: from sage_padicradii.algebra.p_curvature import p_curvature
    sage: from sage_padicradii.valued.fields import rationals
    sage: K = rationals(3); F = K.ring.fraction_field()
    sage: p_curvature(K, matrix(F, [[-F.gen()]]))
    [T^3]
"""

from sage.matrix.constructor import matrix
from sage.structure.element import Matrix

from ..valued.fields import PAdicField
from ..valued.types import RationalFunction
from .cyclic import fraction_free


def p_curvature(field: PAdicField, G: Matrix, variable: str = "T") -> Matrix:
    r"""Return the matrix of `(d/dT - G)^p` over `k(T)`, where `k` is the residue field."""
    if any(field.gauss_norm(g, 0) > 0 for g in G.list()):
        raise ValueError(
            "the connection matrix has an entry of Gauss norm above 1, so it has no reduction "
            "mod p; unless a radius is below omega, change_basis(cyclic_basis()) repairs that"
        )
    ring = field.residue_field()[variable]

    def reduction(g: RationalFunction) -> RationalFunction:
        scale = max(g.denominator().coefficients(), key=field.log_abs)
        top, bottom = (
            ring([field.residue(c / scale) for c in f.list()])
            for f in (g.numerator(), g.denominator())
        )
        return top / bottom

    entries, q = fraction_free([reduction(g) for g in G.list()])
    A = matrix(ring, G.nrows(), entries)
    power = A.parent().one()  # nabla^n is power/q^n on the basis
    for n in range(field.p):
        power = (
            q * power.apply_map(lambda f: f.derivative(), ring) - (n * q.derivative() + A) * power
        )
    return power / q**field.p
