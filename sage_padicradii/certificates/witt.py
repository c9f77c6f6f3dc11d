r"""
Rank one, `y' = g y` with `g` a polynomial: the radius everywhere, through Witt vectors.

With `P' = g`, the Taylor solution at `T` is `\exp\sum_n a_n(T) z^n`, where `P(T + z) - P(T)` is the
sum. It is a product of `\pi`-exponentials, one Witt vector `\lambda` for each `n` prime to `p`,
and converges exactly as far as every `|\lambda_j z^{np^j}| \leq 1`.
"""

from __future__ import annotations

from typing import Any

from sage.rings.integer_ring import ZZ

from .. import limits
from ..algebra.operators import Operator
from ..valued.piecewise import IDENTITY, ZERO, Piecewise

REASON = "the Witt vector formula"


def _torsion_points(field: Any, height: int) -> tuple[Any, Any, list[Any]] | None:
    """
    Return an extension, the embedding, and `\\pi_0, \\ldots, \\pi_m` of a Lubin-Tate tower in it.

    The tower is that of `X^p + pX` or of `(1 + X)^p - 1`, whichever starts in the smaller field.
    """
    p, X = field.p, field.ring.gen()
    if (p - 1) * p**height > limits.extension_degree:
        return None
    series = min((X**p + p * X, (1 + X) ** p - 1), key=lambda f: field.factors(f // X)[0].degree())
    generator, points, polynomial = field.field.gen(), [], series // X
    for _ in range(height + 1):
        factor = field.factors(polynomial)[0]
        if factor.degree() * field.field.degree() > limits.extension_degree:
            return None
        field, embedding, root = field.extensions(factor)[0]
        generator, points = embedding(generator), [*map(embedding, points), root]
        polynomial = field.ring([c.list()[0] for c in series.list()]) - root
    return field, lambda c: field.ring(c.list())(generator), points


def witt_heights(operator: Operator) -> dict[int, Piecewise] | None:
    """Return the heights as ``two_term_heights`` does, or ``None`` if the formula does not apply."""
    base, p = operator.field, operator.field.p
    if operator.order() != 1 or not p or operator.singular_polynomial().degree() > 0:
        return None
    constant, leading = operator.d_coefficients()
    g = constant / leading[0]
    degree = ZZ(g.degree() + 1)
    field, points = base, []
    if degree >= p:
        tower = _torsion_points(base, degree.exact_log(p))
        if tower is None:
            return None
        field, embedding, points = tower
        g = field.ring([embedding(c) for c in g.list()])
    taylor = {1: field.ring(g)}
    for n in range(2, degree + 1):
        taylor[n] = taylor[n - 1].derivative() / n
    defect = ZERO
    for n in (n for n in range(1, degree + 1) if n % p):
        if n * p > degree:  # one component, a_n/pi_0, of which only the norm is needed
            defect = defect.maximum(IDENTITY + (field.gauss(taylor[n]) + field.w) / n)
            continue
        height = (degree // n).exact_log(p)
        powers: list[Any] = []  # the lambda_i^(p^(j - i)) for i < j
        for j in range(height + 1):
            powers = [x**p for x in powers]
            ghost = taylor[n * p**j] * (p**j / points[height - j])
            powers.append((ghost - sum(p**i * x for i, x in enumerate(powers))) / p**j)
            if component := field.ring(powers[-1]):
                defect = defect.maximum(IDENTITY + field.gauss(component) / (n * p**j))
    norm = base.gauss(operator.coefficients[-1])
    return {1: norm, 0: norm + defect}
