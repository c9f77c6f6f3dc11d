r"""The paper's algorithm: push forward, take a cyclic vector, read the small radii, and go back.

Radii are written as defects `f = \log\rho - \log R`, so `R < \omega\rho` reads `f > w`.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import log2
from typing import Any

from sage.rings.integer import Integer
from sage.rings.rational import Rational

from ..algebra import frobenius
from ..algebra.cyclic import cyclic_operator, theta_companion
from ..algebra.operators import Operator
from ..results import levels
from ..valued.fields import ValuedField
from ..valued.polygons import roots


def polygon_heights(log_norms: dict[int, Any], w: Any) -> dict[int, Any]:
    r"""Return `v_i = -\log(|g_i/g_0|/\omega^i)` for `\sum g_{r-i} d^i`, from each `\log|g_i|`."""
    return {i: log_norms[0] - size - i * w for i, size in log_norms.items()}


def spectral_polygon(heights: dict[int, Any]) -> Any:
    """Return the operator's spectral Newton polygon, the lower hull of the points `(i, v_i)`.

    If `g_r = 0` it ends early: the missing slopes are infinite.
    """
    from sage.geometry.newton_polygon import NewtonPolygon  # slow to import

    return NewtonPolygon(list(heights.items()))


def small_defects(field: ValuedField, coefficients: Sequence[Any], t: Any) -> list[Any]:
    r"""Return the defects above `w`, decreasing: by Young, the slopes below `\log(\omega\rho)`."""
    log_norms = {i: field.gauss_norm(g, t) for i, g in enumerate(reversed(coefficients)) if g}
    heights = polygon_heights(log_norms, field.w)
    if isinstance(t, int | Integer | Rational):
        slopes = spectral_polygon(heights).slopes()
    else:  # Sage's polygons have rational vertices only
        slopes = roots({i: -v for i, v in heights.items()})[::-1]
    return [t - slope for slope in slopes if slope < t - field.w]


def pushed_defects(defects: Sequence[Any], p: Any, critical: Any) -> list[Any]:
    r"""Return the defects of a push-forward, decreasing, by the push-forward theorem.

    ``critical`` is the defect of the radius `\omega\max(|c|, \rho)`; it is `w` about the centre.
    """
    pushed = []
    for f in defects:
        if f >= critical:
            pushed += [f + (p - 1) * critical] * p
        else:
            pushed += [p * f] + [p * critical] * (p - 1)
    return sorted(pushed, reverse=True)


def original_defects(pushed: Sequence[Any], rank: int, p: Any) -> list[Any]:
    """Undo the push-forward theorem for a module of rank ``rank``.

    Given the defects of the push-forward above some `x \\leq w`, return the module's above `x/p`.
    """
    w = levels.threshold(0, p)
    small = [f - 1 for f in pushed if f > p * w][::p]
    large = [f / p for f in pushed if f < p * w]
    # A defect below w, seen or not, leaves exactly one below p w. The others are critical.
    below = p * rank - sum(1 for f in pushed if f >= p * w)
    return small + [w] * (rank - len(small) - below) + large


class Pushforward:
    r"""The paper's route, for an operator at the point `(0, \rho)` with `t = \log\rho`."""

    name = "pushforward"

    def __init__(self, operator: Operator, t: Any) -> None:
        self._operator, self._t = operator, t

    def cost(self, k: int) -> float:
        """Return the estimated work of ``decide(k)``, in about seconds."""
        operator, field = self._operator, self._operator.field
        if k == 0 or not field.p:
            return 0.003
        r, d = operator.order(), max(operator.degree(), 0.3)
        n = r * 2.0 ** min(k * log2(field.p), 100)  # the rank of the push-forward
        numbers = (x for a in operator.coefficients for c in a.list() for x in c.list())
        bits = max(x.height().nbits() for x in numbers)
        # Fitted to random operators; polynomials over a number field are not FLINT's.
        elimination = 2e-9 * n**5 * d**1.7 * (bits + 5) ** 1.3 / r**0.6
        slowness = 1 if field.field.degree() == 1 else 3 * field.field.degree() ** 2
        return 0.003 + float(slowness) * (2e-6 * n**3 + elimination)

    def decide(self, k: int) -> list[Any]:
        """Return all the defects above `w/p^k`, decreasing."""
        field, rank = self._operator.field, self._operator.order()
        p = field.p
        if k == 0 or not p:
            return small_defects(field, self._operator.d_coefficients(), self._t)
        G = theta_companion(self._operator.coefficients)
        for _ in range(k):
            G = frobenius.pushforward(G, p)
        _, coefficients = cyclic_operator(G, compare=False)
        defects = small_defects(field, coefficients, self._t * p**k)
        for level in reversed(range(k)):
            defects = original_defects(defects, rank * p**level, p)
        return defects
