r"""
The conjectures for a path, a point and a radius of convergence, all from completed paths.

The paths from singular points see the most, so they are consulted, as far as a small budget goes.
Nothing here is proven, and the results keep a conjecture only if it lies within the proven bounds.

EXAMPLES::

    sage: from sage_padicradii import catalogue
    sage: from sage_padicradii.radii.conjectures import from_paths
    sage: from_paths(catalogue.quintic(p=5)._equation, 5^-5, 17/5, 0)
    [[67/20, 67/20, 67/20, 67/20]]
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

from sage.misc.misc_c import prod
from sage.rings.infinity import Infinity
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from ..algebra.equation import Equation
from ..algebra.singular_points import singular_factors
from ..certificates import transfer
from ..results.bands import Bands
from ..results.enclosure import Enclosure
from ..valued.piecewise import IDENTITY, Piecewise
from ..valued.polygons import roots
from ..valued.types import Constant, LogRadius
from ..work import budget, conjecture_costs
from .completion import completion
from .convergence import nearest_singular_circle
from .path import Path, radii_along


def true_singular_polynomial(equation: Equation) -> Polynomial:
    """Return the polynomial of the singular points, less those soon seen to be apparent."""
    if equation.uncertainty is None and equation.field.p:
        with budget.attempt(conjecture_costs.APPARENT_POINTS):
            return prod(singular_factors(equation, equation.field), equation.field.ring.one())
    return equation.singular_polynomial()


def _nearest(equation: Equation, center: Constant, singular: Polynomial) -> list[Constant]:
    """Return the singular points in the field of constants, the nearest first."""
    found = [s for s in equation.centers() if not singular(s)]
    return sorted(found, key=lambda s: equation.field.log_abs(s - center))


def _side_path(
    equation: Equation, center: Constant, depth: int | None, share: float
) -> Path | None:
    """Return a path that was not asked for, as deep as a share of the work for such paths goes."""
    allowance = share * conjecture_costs.side_paths(budget.spent(), depth is not None)
    with budget.attempt(allowance):
        return radii_along(equation, center, depth, budget.spent() + allowance)
    return None


def along(
    equation: Equation, center: Constant, path: Path, singular: Polynomial | None = None
) -> list[Piecewise]:
    """Return the conjectured `\\log R_i` on the path from ``center``; none if all is proven."""
    _, lowers, uppers = path.stages[-1]
    if list(lowers) == list(uppers):
        return []
    field, above = equation.field, []
    singular = true_singular_polynomial(equation) if singular is None else singular
    edge = nearest_singular_circle(equation, center, singular)
    if abs(edge) < Infinity and any(f(edge) != g(edge) for f, g in zip(lowers, uppers)):
        for s in _nearest(equation, center, singular)[:1]:
            other = field.log_abs(s - center) == edge and _side_path(equation, s, path.depth, 1)
            with budget.attempt():
                above = completion(equation, s, other, singular) if other else []
    return completion(equation, center, path, singular, above)


def from_paths(
    equation: Equation, center: Constant, t: LogRadius, depth: int | None
) -> list[list[LogRadius]]:
    """Return the `\\log R_i` at `(c, \\rho)`, on each of some completed paths through it."""
    singular, found = true_singular_polynomial(equation), []
    inside = [
        s for s in _nearest(equation, center, singular) if equation.field.log_abs(s - center) <= t
    ]
    centers = inside[: conjecture_costs.MOST_PATHS] or [center]
    for s in centers:
        if path := _side_path(equation, s, depth, 1 / len(centers)):
            with budget.attempt():
                logs = along(equation, s, path, singular) or path.stages[-1][1]
                found.append([f(t) for f in logs])
    return found


def at_point(t: LogRadius, candidates: Sequence[Sequence[LogRadius]]) -> list[LogRadius]:
    """Return the largest `\\log R_i \\leq t` whose partial sums are at most those of each list."""
    r = len(candidates[0])
    sums = zip(*(accumulate(max(t - log, QQ.zero()) for log in logs) for logs in candidates))
    heights = {r - i: F for i, F in enumerate([QQ.zero(), *map(max, sums)])}
    return [t - f for f in roots(heights)]


def of_convergence(
    equation: Equation, center: Constant, path: Path, edge: LogRadius
) -> LogRadius | None:
    """Return the conjectured log radius of convergence, unless it is past ``edge``."""
    _, lowers, uppers = path.stages[-1]
    guesses = along(equation, center, path) or lowers  # the lift of inexact input may be decided
    defects = [IDENTITY - f for f in guesses]
    log = transfer.convergence(
        Enclosure(defects, defects), nearest_singular_circle(equation, center)
    )[0]
    is_within = log == Infinity or Bands(lowers, uppers, guesses).guesses_at(log)
    return log if is_within and log <= edge else None
