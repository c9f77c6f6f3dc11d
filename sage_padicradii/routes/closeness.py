r"""
The test of the antecedent route: whether an operator is close enough to one in `T^q`, `q = p^k`.

If it is, its own Newton polygon is level `k`: a root of valuation `\sigma < k` is the defect
`(w + k - \sigma)/q`, and no defect reaches `w/p^{k-1}`.

On level 1 the module may also have defects of `w` and more. If exactly `n` are below `w`, and the
coefficient of `\theta^n` is a largest one, then the terms up to it may stand for the operator.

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

from functools import partial

from sage.rings.rational_field import QQ

from ..algebra.minors import Reduction, unreduced
from ..algebra.reduction import irreducible
from ..algebra.splitting import Coefficients
from ..algebra.vectors import Vector, operator_of
from ..valued.integral import FLINT, IntegralRing, remainder, theta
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


def lower_part(
    ring: IntegralRing, operator: Coefficients, t: LogRadius, n: int
) -> Coefficients | None:
    """Return the terms of an operator up to `\\theta^n`, unless a higher one is larger."""
    if not operator[n]:
        return None
    is_largest = ring.log_norm(operator[n:], t) == ring.log_norm([operator[n]], t)
    return operator[: n + 1] if is_largest else None


def rehearsal(
    ring: IntegralRing, vector: Vector, k: int, n: int, degree: int, digits: int
) -> int | None:
    r"""
    Return the digits that the minors of a vector lose, if its terms up to `\theta^n` should pass.

    This is a guess for the Gauss point, made cheaply modulo ``p^digits`` at a point `\Phi` of that
    degree. Each derivative costs one power of `\Phi`.
    """
    p, t, order = ring.field.p, QQ.zero(), len(vector.numerators)
    point = FLINT(irreducible(p, degree))

    def modulo(power: int) -> Reduction:
        return partial(remainder, monic=point**power, modulus=FLINT(p**digits))

    at, near, around = modulo(1), modulo(2), modulo(order + 2)
    powers = vector.mapped(around).powers(order + 1, around)
    operator = operator_of([v.mapped(near) for v in powers], near)
    if not operator or not lower_part(ring, values := list(map(at, operator)), t, n):
        return None
    if visible_defects(ring, operator[: n + 1], t, k, at) is None:
        return None
    return int((-ring.log_norm(values, t)).ceil())
