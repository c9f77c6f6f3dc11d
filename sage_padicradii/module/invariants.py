"""Slopes and index: from a user's arguments to the ``radii`` room, and back as results."""

from __future__ import annotations

from collections.abc import Iterable

from sage.rings.infinity import Infinity, InfinityElement
from sage.rings.padics.precision_error import PrecisionError
from sage.rings.rational import Rational
from sage.structure.element import Expression, RingElement

from ..algebra import singular_points
from ..radii import invariants
from ..results.noted import NotedInteger, marked
from ..valued.centers import check_center, locate
from ..valued.constants import ChoiceError
from ..valued.points import Point
from ..valued.types import Constant, LogNorm, LogRadius, UserInput
from ..work import budget
from .data import ModuleData
from .questions import read_depth, read_proof

NON_LIOUVILLE = "the exponents and their differences are non-Liouville, which is not checked"

_INFINITY = ("Infinity", "+Infinity", "infinity", "inf", "oo")


def _check_direction(error: LogNorm, t: LogRadius, name: str) -> None:
    """Raise an error unless all the lifts of an inexact number lie in one residue disc."""
    if error != -Infinity and t <= error:
        raise PrecisionError(
            f"{name} is known up to log|error| = {error}, so it names no open disc of log radius "
            f"{t}: give it more digits, or give it exactly"
        )


def padic_slopes(
    data: ModuleData, point: Point, outside: UserInput, depth: UserInput, proof: UserInput
) -> list[Rational]:
    """Return the `p`-adic slopes at a point."""
    depth, proof = read_depth(depth), read_proof(proof)
    if outside not in (True, False):
        raise TypeError(f"outside must be True or False, not {outside!r:.40}")
    with budget.call(depth):
        t = point._log_radius_over(data.equation.field.p)
        data, c, error = data.locate(point.center(), point.valuation())
        check_center(error, t)
        if not outside:
            _check_direction(error, t, "the centre")
        found = invariants.padic_slopes(data.equation, c, t, 1 if outside else -1, depth, proof)
    return marked(*found)


def _is_infinity(x: UserInput) -> bool:
    if isinstance(x, Expression):
        return bool(x.is_infinity())
    if isinstance(x, (str, float)):
        return str(x).strip() in _INFINITY
    return isinstance(x, InfinityElement)


def formal_slopes(data: ModuleData, center: UserInput) -> list[Rational]:
    """Return the formal slopes at a number, or at infinity."""
    with budget.call(None):
        if _is_infinity(center):
            return invariants.formal_slopes(data.equation, Infinity)
        center = Point(center).center()
        try:
            data, c, error = data.locate(center, None)
        except ChoiceError:
            # No prime has to be chosen if the slopes are the same at all conjugates.
            equation = data.equation
            if equation.uncertainty is not None or not center.parent().is_exact():
                raise
            minimal = getattr(center, "absolute_minpoly", center.minpoly)().list()
            factors = equation.field.factors(equation.field.ring(minimal))
            slopes, *others = (singular_points.formal_slopes(equation, f) for f in factors)
            if any(other != slopes for other in others):
                raise
            return slopes
        if error != -Infinity:
            raise PrecisionError(
                "formal slopes depend on every digit of the centre: give it exactly"
            )
        return invariants.formal_slopes(data.equation, c)


def _with_holes(
    data: ModuleData, center: Constant, t: LogRadius, holes: UserInput
) -> tuple[ModuleData, Constant, list[Constant]]:
    """Return the module, the centre and the holes over one field."""
    if isinstance(holes, (str, bytes, RingElement)) or not isinstance(holes, Iterable):
        raise TypeError(f"holes must be a list of centres, such as [0, 1], not {holes!r:.40}")
    points = [center]
    for hole in holes:
        if _is_infinity(hole):
            raise ValueError("infinity is outside the disc already: leave it out of holes=")
        hole, valuation = (hole.center(), hole.valuation()) if type(hole) is Point else (hole, None)
        larger, embedding, s, error = locate(data.source.constants, Point(hole).center(), valuation)
        _check_direction(error, t, f"the hole {hole}")
        data, points = data._extended(larger, embedding), [*map(embedding, points), s]
        if (distance := data.equation.field.log_abs(s - points[0])) > t:
            raise ValueError(
                f"the hole {hole} is outside the disc: its log distance from the centre is "
                f"{distance}, and the log radius is {t}"
            )
    return data, points[0], points[1:]


def euler_characteristic(
    data: ModuleData, point: Point, holes: UserInput, depth: UserInput, proof: UserInput
) -> NotedInteger:
    """Return the index on a closed disc less some residue discs."""
    depth, proof = read_depth(depth), read_proof(proof)
    data.prime("the Euler characteristic")
    with budget.call(depth):
        data, c, t = data.disc(point)
        data, c, removed = _with_holes(data, c, t, holes)
        found = invariants.euler_characteristic(data.equation, c, t, removed, depth, proof)
    return NotedInteger(found.value, found.depth, NON_LIOUVILLE if found.needs_exponents else None)
