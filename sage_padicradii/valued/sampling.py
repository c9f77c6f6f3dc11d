r"""
A convex piecewise affine function, from its exact values at a few points.

A line is a *minorant* if the function is nowhere below it. The function equals a minorant between
any two points at which they agree; and beyond one such point, if the minorant has the limiting
slope on that side. The line through three distinct points of the graph is a minorant, and so is
one through two points that has a limiting slope.

So points are added until minorants cover the line. Between two points that lie on different
minorants, the next is where those cross; elsewhere it is a simple fraction near the middle. This
ends, since the function has finitely many pieces.

EXAMPLES::

    sage: from sage_padicradii.valued.sampling import convex_from_points
    sage: convex_from_points(lambda t: max(-t, t/2, 3*t - 7), (-1, 3)).breaks()
    (0, 14/5)
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import pairwise

from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from .piecewise import Line, Piecewise

Tangents = dict[Rational, tuple[Line, Line]]
_NOT_CONVEX = "a function that is convex by a theorem is not, which is a bug"


def convex_from_points(
    evaluate: Callable[[Rational], Rational],
    slopes: tuple[Rational, Rational],
    start: Iterable[Rational] = (),
    minorants: Iterable[Line] = (),
) -> Piecewise:
    """
    Return the convex function that ``evaluate`` computes, given its two limiting ``slopes``.

    It is first evaluated at the points ``start``. Known ``minorants`` save evaluations.
    """
    values = {t: evaluate(t) for t in map(QQ, sorted(start) or [0])}
    lines = set(minorants)
    while True:
        lines |= _proven_lines(values, slopes)
        t = _next_point(sorted(values), _tangents(values, lines), slopes)
        if t is None:
            return Piecewise.tropical(lines)
        values[t] = evaluate(t)


def _tangents(values: dict[Rational, Rational], lines: set[Line]) -> Tangents:
    """Return the highest minorants on the left and the right of each point that lies on one."""
    if not lines:
        return {}
    below = Piecewise.tropical(lines)
    if any(below(t) > y for t, y in values.items()):
        raise ArithmeticError(_NOT_CONVEX)
    return {t: (below.line(t, -1), below.line(t, 1)) for t, y in values.items() if below(t) == y}


def _proven_lines(values: dict[Rational, Rational], slopes: tuple[Rational, Rational]) -> set[Line]:
    """Return the minorants that the values prove."""
    chords: list[Line] = []
    for (s, x), (t, y) in pairwise(sorted(values.items())):
        slope = (y - x) / (t - s)
        if not slopes[0] <= slope <= slopes[1] or (chords and slope < chords[-1][0]):
            raise ArithmeticError(_NOT_CONVEX)
        chords.append((slope, x - slope * s))
    repeated = {line for line, following in pairwise(chords) if line == following}
    return repeated | {line for line in chords if line[0] in slopes}


def _next_point(
    points: list[Rational], tangents: Tangents, slopes: tuple[Rational, Rational]
) -> Rational | None:
    """Return where to evaluate next, or ``None`` if the minorants cover the line."""
    unknown = []
    for s, t in pairwise(points):
        if s not in tangents or t not in tangents:
            unknown.append((s, t))
        elif (left := tangents[s][1]) != (right := tangents[t][0]):
            return (right[1] - left[1]) / (left[0] - right[0])
    first, last = points[0], points[-1]
    reach = 2 + 2 * (last - first)
    if first not in tangents or tangents[first][0][0] != slopes[0]:
        return _simple(first - reach, first)
    if last not in tangents or tangents[last][1][0] != slopes[1]:
        return _simple(last, last + reach)
    return _simple(*max(unknown, key=lambda ends: ends[1] - ends[0])) if unknown else None


def _simple(s: Rational, t: Rational) -> Rational:
    """Return the fraction of least denominator in the middle third between two others."""
    return _simplest((2 * s + t) / 3, (s + 2 * t) / 3)


def _simplest(low: Rational, high: Rational) -> Rational:
    """Return the fraction of least denominator in a closed interval, by continued fractions."""
    if low.ceil() <= high:
        return QQ(low.ceil())
    whole = low.floor()
    return whole + 1 / _simplest(1 / (high - whole), 1 / (low - whole))
