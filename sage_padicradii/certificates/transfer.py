r"""
Dwork's transfer theorem, on an open disc that holds no singular point.

There all solutions at the centre converge up to `R_1(c, \rho)`, for every `\rho`; and they converge
on the whole disc of radius `\rho` only if `R_1(c, \rho) = \rho`.

EXAMPLES::

    sage: from sage_padicradii.certificates.transfer import convergence
    sage: from sage_padicradii.results.enclosure import Enclosure
    sage: from sage_padicradii.valued.piecewise import IDENTITY
    sage: defect = (IDENTITY + 1/2).maximum(0)  # that of exp(T) at p = 3
    sage: convergence(Enclosure([defect], [defect]), Infinity)
    (-1/2, -1/2)
"""

from __future__ import annotations

from sage.rings.infinity import Infinity

from ..results.enclosure import Enclosure
from ..valued.piecewise import IDENTITY, ZERO
from ..valued.types import LogRadius

REASON = "Dwork's transfer theorem"


def convergence(bounds: Enclosure, edge: LogRadius) -> tuple[LogRadius, LogRadius]:
    """Return bounds for the log radius of convergence at the centre, capped by that of the disc."""
    least = (IDENTITY - bounds.upper[0]).compose(IDENTITY.clamp(-Infinity, edge))
    lower = Infinity if least.lines()[-1][0] > 0 else max(map(least, least.breaks() or (0,)))
    upper = edge
    for start, _, ours, theirs in bounds.lower[0].beside(bounds.upper[0]):
        start = -Infinity if start is None else start
        if start < edge and ours != (0, 0):
            # Not solvable from `start` on. If the piece is exact, f_1 is convex and stays above it.
            upper = min(upper, -ours[1] / ours[0] if ours == theirs and ours[0] > 0 else Infinity)
            upper = min(upper, start if start > -Infinity else Infinity)
    return lower, upper


def transfer(bounds: Enclosure, edge: LogRadius, steepness: int) -> Enclosure:
    """Return the bounds, with every radius solvable inside the proven disc of convergence."""
    solvable = ZERO.plus_wall(-Infinity, convergence(bounds, edge)[0], steepness)
    return bounds.meet(bounds.lower, [solvable] * len(bounds.upper))
