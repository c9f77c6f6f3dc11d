r"""
Approximate right factors, by power iteration.

`\theta(\theta - 1)\cdots(\theta - n + 1) = T^n d^n` grows fastest on the submodule where the Taylor
solutions converge least. So it sends 1 nearly into that submodule, whose operator of least order
is a right factor. Nothing here is trusted: :func:`remainder_norms` measures the error exactly.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..valued.integral import IntegralRing
from .minors import wedge
from .vectors import Vector


def right_factor(
    ring: IntegralRing, operator: Sequence[Any], t: Any, order: int, steps: int, digits: Any
) -> list[Any] | None:
    """
    Return the coefficients of a near right factor of that order, or ``None``.

    Operators are lists of coefficients of powers of `\\theta`, in ``ring``. The iteration takes
    ``steps`` steps, and keeps ``digits`` digits at `\\log\\rho = t`.
    """
    r = len(operator) - 1
    vector = Vector.generator(operator, ring(1)).steps(range(r + steps), ring, t, digits)
    minors = wedge(vector.orbit(r - order))
    cancelled = (1 << r) - (2 << order)
    factor = [minors.get(cancelled | 1 << i, ring(0)) for i in range(order + 1)]
    return factor if factor[-1] else None


def remainder_norms(
    ring: IntegralRing, operator: Sequence[Any], factor: Sequence[Any], t: Any
) -> dict[int, Any]:
    """Return `\\log|R_i|_\\rho` for the nonzero coefficients of `R`, where `L = AB + R`."""
    order, leading = len(factor) - 1, factor[-1]
    remainder = list(operator[:order])
    power = Vector(factor, [ring(0)] * (order - 1) + [ring(1)])
    for coefficient in operator[order:]:
        power = power.step()
        remainder = [f * leading + coefficient * n for f, n in zip(remainder, power.numerators)]
    denominator = ring.log_norm([leading], t) * power.pole_order
    return {i: ring.log_norm([f], t) - denominator for i, f in enumerate(remainder) if f}
