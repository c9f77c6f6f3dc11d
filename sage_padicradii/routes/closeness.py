r"""
The test of the antecedent route: whether an operator is close enough to one in `T^q`, `q = p^k`.

If it is, its own Newton polygon is level `k`: a root of valuation `\sigma < k` is the defect
`(w + k - \sigma)/q`, and no defect reaches `w/p^{k-1}`.

EXAMPLES::

    sage: from sage_padicradii.routes.closeness import visible_defects
    sage: from sage_padicradii.valued.fields import rationals
    sage: from sage_padicradii.valued.integral import IntegralRing
    sage: K = rationals(3); T = K.ring.gen(); ring = IntegralRing(K)
    sage: visible_defects(ring, [ring(T^3), ring(1)], -1/6, 1)
    [1/3]
    sage: visible_defects(ring, [ring(T), ring(1)], -1/6, 1) is None
    True
"""

from __future__ import annotations

from sage.rings.rational_field import QQ

from ..algebra.minors import Reduction, unreduced
from ..algebra.reduction import irreducible
from ..algebra.splitting import Coefficients
from ..algebra.vectors import Vector
from ..valued.integral import FLINT, IntegralRing, apply, reduced, theta
from ..valued.polygons import roots
from ..valued.types import Defect, LogRadius


def visible_defects(
    ring: IntegralRing, operator: Coefficients, t: LogRadius, k: int, reduce: Reduction = unreduced
) -> list[Defect] | None:
    r"""
    Return the defects above `w/p^k`, if the operator is close enough to one in `T^{p^k}`.

    For the monic operator `\sum a_i\theta^i`, the test is that all roots are below `|p|^{k-1}`, and
    that `\max|\theta(a_i)|s^i < |p|^{k-1}\max|a_i|s^i` for `|p|^k \leq s \leq |p|^{k-1}`. With
    ``reduce``, the norms are those of remainders, and the result is only a guess.
    """
    *lower, leading = operator
    norms = {i: ring.log_norm([a], t) for i, a in enumerate(map(reduce, operator)) if a}
    sizes = roots(norms)
    if sizes and sizes[0] >= 1 - k:
        return None
    visible = [s for s in sizes if s > -k]
    for i, a in enumerate(lower):
        if derivative := reduce(theta(a) * leading - a * theta(leading)):
            variation = ring.log_norm([derivative], t) - norms[len(lower)] + (k - 1)
            for s in (1 - k, *visible, -k):
                if variation + s * i >= max(norm + s * j for j, norm in norms.items()):
                    return None
    return [(s + k + ring.field.w) / ring.field.p**k for s in visible]


def rehearsal(ring: IntegralRing, vector: Vector, k: int, degree: int, digits: int) -> int | None:
    r"""
    Return the digits that the determinant of a vector loses, if its operator should pass the test.

    This is a guess for the Gauss point, made cheaply modulo ``p^digits`` at a point `\Phi` of that
    degree. Each derivative costs one power of `\Phi`.
    """
    p, point = ring.field.p, FLINT(irreducible(ring.field.p, degree))

    def modulo(power: int) -> Reduction:
        monic, modulus = point**power, FLINT(p**digits)
        return lambda f: reduced(apply(lambda g: g % monic, f), modulus)

    near, at = modulo(len(vector.numerators) + 2), modulo(1)
    operator = vector.mapped(near).annihilator(near)
    if not operator or not at(operator[-1]):
        return None
    if visible_defects(ring, operator, QQ.zero(), k, at) is None:
        return None
    return int((-ring.log_norm([at(operator[-1])], QQ.zero())).ceil())
