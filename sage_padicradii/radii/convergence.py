r"""
The radius of convergence at an ordinary point.

By Dwork's transfer theorem it is the largest `\rho`, up to the nearest singular point, at which the
first radius on the path from that point is solvable.

EXAMPLES::

    sage: from sage_padicradii import DifferentialModule
    sage: from sage_padicradii.radii.convergence import radius_of_convergence
    sage: radius_of_convergence(DifferentialModule("D - 1", p=3)._equation, QQ(0), 1)[:2]
    (-1/2, -1/2)
"""

from __future__ import annotations

from typing import NamedTuple

from sage.rings.infinity import Infinity
from sage.rings.padics.precision_error import PrecisionError
from sage.rings.polynomial.polynomial_element import Polynomial

from ..algebra.equation import Equation
from ..certificates import transfer
from ..results.bounds import RadiusBounds
from ..results.enclosure import Enclosure
from ..valued.types import Constant, LogRadius
from . import precision
from .path import Path, as_path, explore


class Convergence(NamedTuple):
    """Bounds, the ``edge`` of the disc without singular points, and the path of the exact lift."""

    bounds: RadiusBounds
    edge: LogRadius
    path: Path


def nearest_singular_circle(
    equation: Equation, center: Constant, singular: Polynomial | None = None
) -> LogRadius:
    """Return the log distance to the roots of ``singular``, or else to the poles of the lift."""
    field = equation.field
    singular = equation.singular_polynomial() if singular is None else singular
    return min(field.root_log_norms(singular(field.ring([center, 1]))), default=Infinity)


def radius_of_convergence(equation: Equation, center: Constant, depth: int | None) -> RadiusBounds:
    """Return bounds for the log radius of convergence at a point."""
    return converge(equation, center, depth).bounds


def converge(equation: Equation, center: Constant, depth: int | None) -> Convergence:
    """Return the same bounds, with what they come from."""
    edge = nearest_singular_circle(equation, center)
    if edge == -Infinity:
        raise ValueError(
            f"{center} is a singular point of the equation, so its solutions there are not power "
            "series: ask for radii_along(center), or for radii(center=..., log_radius=...)"
        )
    if equation.uncertainty is not None:
        edge = precision.known_log_radius(equation, center)
        if edge == -Infinity:
            raise PrecisionError(
                "the known digits do not show that the centre is an ordinary point: give the "
                "coefficients more digits, or give them exactly"
            )

    def enclose(bounds: Enclosure) -> tuple[LogRadius, LogRadius]:
        if equation.uncertainty is None:
            return transfer.convergence(bounds, edge)
        lower, upper = transfer.convergence(precision.widened(equation, center, bounds), edge)
        return lower, upper if upper < edge else Infinity  # other lifts may not be singular there

    level, findings = explore(equation, center, depth, lambda b: len(set(enclose(b))) == 1)
    lower, upper = enclose(findings[-1].bounds)
    reason = next(why for why, bounds in findings if enclose(bounds) == (lower, upper))
    if reason != transfer.REASON:
        reason = f"{transfer.REASON}, with {reason}"
    if lower != upper:
        reason = f"undecided at depth {level}; {reason}"
    return Convergence(RadiusBounds(lower, upper, reason), edge, as_path(level, findings[-1:]))
