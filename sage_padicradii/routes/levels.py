r"""
Levels: how radii are read from Newton polygons, for every route.

With `t = \log\rho`, the *defect* of a radius is `f = t - \log R \geq 0`. Level `k` sees the
defects with `w/p^k < f \leq w/p^{k-1}`, and level 0 those above `w`. Every route computes

.. MATH::

    S(u) = \sum_i \max(u, f_i)

for `u \geq w/p^k`, as a function of `\sigma`, the valuation of `\theta`; see :func:`u_of`.
"""

from __future__ import annotations

from typing import Any, Protocol

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..algebra.operators import Operator
from ..valued.piecewise import Piecewise, concave_envelope


class Route(Protocol):
    """A way to find the defects of an operator at the point `(0, \\rho)`."""

    name: str

    def cost(self, k: int) -> float:
        """Return the estimated work of the next call of ``decide(k)``, in about seconds."""

    def decide(self, k: int) -> list[Any] | None:
        """Return all the defects above `w/p^k`, decreasing; or ``None``, to be asked again."""


def threshold(k: int, p: Any) -> Any:
    """Return `w/p^k`, the largest defect that depth `k` leaves undecided."""
    return QQ((1, (p - 1) * p**k)) if p else QQ.zero()


def u_of(sigma: Any, p: Any) -> Any:
    """Return the defect that a root of valuation ``sigma`` stands for."""
    level = max(0, (sigma if hasattr(sigma, "ceil") else ZZ(sigma)).ceil())
    if not p:
        return QQ.zero() if level else -sigma
    return (-sigma + level + threshold(0, p)) / p**level


def level_of(u: Any, p: Any) -> int:
    """Return the level that sees the defect `u > 0`."""
    k = 0
    while u <= threshold(k, p):
        k += 1
    return k


def roots(log_norms: dict[int, Any]) -> list[Any]:
    """
    Return `\\log|z|` for the nonzero roots of a polynomial, decreasing.

    ``log_norms[i]`` is the logarithm of the norm of its coefficient of degree `i`, if that is not
    zero. Unlike in Sage's ``NewtonPolygon``, it may be irrational.
    """
    found: list[Any] = []
    top = max(log_norms)
    while top > min(log_norms):
        slope, low = max(
            ((h - log_norms[top]) / (top - i), -i) for i, h in log_norms.items() if i < top
        )
        found += [slope] * (top + low)
        top = -low
    return found


def clipped_defects(heights: dict[int, Piecewise], floor: Any) -> list[Piecewise]:
    """Return the breaks in `u` of `\\max_m (mu + h_m)`, decreasing, and raised to ``floor``."""
    envelope = concave_envelope({m: h + m * floor for m, h in heights.items()})
    return [g - h + floor for g, h in zip(envelope, envelope[1:])][::-1]


def young(operator: Operator, t: Any) -> list[Any]:
    """Return the defects above `w`, decreasing, by Young's theorem."""
    log_norms = {i: norm(t) for i, norm in operator.norms.items()}
    return [root + operator.field.w for root in roots(log_norms) if root > 0]
