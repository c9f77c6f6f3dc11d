r"""
Levels: how radii are read from Newton polygons, for every route.

With `t = \log\rho`, the *defect* of a radius is `f = t - \log R \geq 0`. Level `k` sees the
defects with `w/p^k < f \leq w/p^{k-1}`, and level 0 those above `w`. Every route computes

.. MATH::

    S(u) = \sum_i \max(u, f_i)

for `u \geq w/p^k`, as a function of `\sigma`, the valuation of `\theta`; see :func:`u_of`.
"""

from __future__ import annotations

from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..valued.piecewise import Piecewise, concave_envelope
from ..valued.types import Defect, Real


def threshold(k: int, p: Integer) -> Rational:
    """Return `w/p^k`, the largest defect that depth `k` leaves undecided."""
    return QQ((1, (p - 1) * p**k)) if p else QQ.zero()


def u_of(sigma: Real, p: Integer) -> Defect:
    """Return the defect that a root of valuation ``sigma`` stands for."""
    level = max(0, (sigma if hasattr(sigma, "ceil") else ZZ(sigma)).ceil())
    if not p:
        return QQ.zero() if level else -sigma
    return (-sigma + level + threshold(0, p)) / p**level


def level_of(u: Defect, p: Integer) -> int:
    """Return the level that sees the defect `u > 0`."""
    k = 0
    while u <= threshold(k, p):
        k += 1
    return k


def clipped_defects(heights: dict[int, Piecewise], floor: Defect) -> list[Piecewise]:
    """Return the breaks in `u` of `\\max_m (mu + h_m)`, decreasing, and raised to ``floor``."""
    envelope = concave_envelope({m: h + m * floor for m, h in heights.items()})
    return [g - h + floor for g, h in zip(envelope, envelope[1:])][::-1]
