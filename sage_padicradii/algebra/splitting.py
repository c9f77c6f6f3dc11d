r"""
Approximate right factors, by power iteration.

`\theta(\theta - 1)\cdots(\theta - n + 1) = T^n d^n` grows fastest on the submodule where the Taylor
solutions converge least. So it sends 1 nearly into that submodule, whose operator of least order
is a right factor. Nothing here is trusted: :func:`remainder_norm` measures the error exactly.

EXAMPLES::

    sage: from sage_padicradii.algebra.splitting import remainder_norm, right_factor
    sage: from sage_padicradii.algebra.vectors import Vector
    sage: from sage_padicradii.valued.fields import rationals
    sage: from sage_padicradii.valued.integral import IntegralRing
    sage: K = rationals(3); T = K.ring.gen(); ring = IntegralRing(K)
    sage: L = [ring(T), ring(1), ring(3)]
    sage: B = right_factor(Vector.generator(L, ring(1)).steps(range(6), ring, QQ(0), 20), order=1)
    sage: remainder_norm(ring, L, B, QQ(0)) < -4
    True
"""

from __future__ import annotations

from collections.abc import Sequence

from sage.rings.infinity import Infinity

from ..valued.integral import IntegralRing
from ..valued.types import IntegralPolynomial, LogNorm, LogRadius
from .minors import dot, relation
from .vectors import Vector

Coefficients = Sequence[IntegralPolynomial]
"""An operator, as the coefficients of the powers of `\\theta`."""


def right_factor(vector: Vector, order: int) -> list[IntegralPolynomial] | None:
    """Return a near right factor of that order, from a vector near its submodule; or ``None``."""
    orbit, zero = vector.orbit(len(vector.numerators) - order), vector.operator[0] * 0
    if len(orbit) == 1:
        factor = list(orbit[0])
    else:  # the combination of the orbit in which the higher powers of theta cancel
        found = relation([row[order + 1 :] for row in orbit])
        weights = [found.get(j, zero) for j in range(len(orbit))]
        factor = [dot(weights, [row[i] for row in orbit]) for i in range(order + 1)]
    return factor if factor[-1] else None


def remainder_norm(
    ring: IntegralRing, operator: Coefficients, factor: Coefficients, t: LogRadius
) -> LogNorm:
    """Return the largest `\\log|R_i|_\\rho` among the coefficients of `R`, where `L = AB + R`."""
    order, leading = len(factor) - 1, factor[-1]
    remainder = list(operator[:order])
    power = Vector(factor, [ring(0)] * (order - 1) + [ring(1)])
    for coefficient in operator[order:]:
        power = power.step()
        remainder = [f * leading + coefficient * n for f, n in zip(remainder, power.numerators)]
    if not any(remainder):
        return -Infinity
    return ring.log_norm(remainder, t) - ring.log_norm([leading], t) * power.pole_order
