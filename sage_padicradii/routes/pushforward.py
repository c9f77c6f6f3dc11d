r"""The paper's algorithm: push forward, take a cyclic vector, read the small radii, and go back.

Radii are written as defects `f = \log\rho - \log R`, so `R < \omega\rho` reads `f > w`.

EXAMPLES::

    sage: from sage_padicradii.routes.pushforward import original_defects, pushed_defects
    sage: pushed = pushed_defects([1/4], 3, 1/2); pushed
    [3/2, 3/2, 3/4]
    sage: original_defects(pushed, 1, 3)
    [1/4]
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational

from ..algebra import frobenius
from ..algebra.cyclic import cyclic_operator, theta_companion
from ..algebra.operators import Operator
from ..results import levels
from ..valued.fields import ValuedField
from ..valued.polygons import roots
from ..valued.types import Defect, LogNorm, LogRadius, Real
from ..work import route_costs
from ..work.sizes import height

if TYPE_CHECKING:
    from sage.geometry.newton_polygon import NewtonPolygon_element


def polygon_heights(log_norms: dict[int, LogNorm], w: Rational) -> dict[int, Real]:
    r"""Return `v_i = -\log(|g_i/g_0|/\omega^i)` for `\sum g_{r-i} d^i`, from each `\log|g_i|`."""
    return {i: log_norms[0] - size - i * w for i, size in log_norms.items()}


def spectral_polygon(heights: dict[int, Rational]) -> NewtonPolygon_element:
    """Return the operator's spectral Newton polygon, the lower hull of the points `(i, v_i)`.

    If `g_r = 0` it ends early: the missing slopes are infinite.
    """
    from sage.geometry.newton_polygon import NewtonPolygon  # slow to import

    return NewtonPolygon(list(heights.items()))


def small_defects(
    field: ValuedField, coefficients: Sequence[Polynomial], t: LogRadius
) -> list[Defect]:
    r"""Return the defects above `w`, decreasing: by Young, the slopes below `\log(\omega\rho)`."""
    log_norms = {i: field.gauss_norm(g, t) for i, g in enumerate(reversed(coefficients)) if g}
    heights = polygon_heights(log_norms, field.w)
    if isinstance(t, int | Integer | Rational):
        slopes = spectral_polygon(heights).slopes()
    else:  # Sage's polygons have rational vertices only
        slopes = roots({i: -v for i, v in heights.items()})[::-1]
    return [t - slope for slope in slopes if slope < t - field.w]


def pushed_defects(defects: Sequence[Defect], p: Integer, critical: Defect) -> list[Defect]:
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


def original_defects(pushed: Sequence[Defect], rank: int, p: Integer) -> list[Defect]:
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

    def __init__(self, operator: Operator, t: LogRadius) -> None:
        self._operator, self._t = operator, t

    def cost(self, k: int) -> float:
        """Return the estimated work of ``decide(k)``, in about seconds."""
        operator, field = self._operator, self._operator.field
        bits = height(c for a in operator.coefficients for c in a.list())
        sizes = operator.order(), operator.degree(), bits, int(field.field.degree())
        return route_costs.pushforward(int(field.p), k, *sizes)

    step_cost = cost

    def found(self) -> Sequence[Defect]:
        """Return nothing, since this route keeps no result."""
        return ()

    def decide(self, k: int) -> list[Defect]:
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
