r"""
Continuous bounds along a path, from bounds that hold on parts of it.

A bound along a path is a continuous function. Where what is known jumps, a steep ramp joins the two
values. The ramp lies on the side of the better bound and only weakens it, so its slope is free.

EXAMPLES::

    sage: from sage_padicradii.certificates.gluing import where_positive
    sage: from sage_padicradii.valued.piecewise import IDENTITY, ZERO
    sage: f = where_positive(ZERO + 1, margin=IDENTITY)
    sage: f(-1), f(0), f(1/100)
    (0, 0, 1)
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from sage.rings.rational import Rational

from ..results.enclosure import Enclosure
from ..valued.piecewise import IDENTITY, ZERO, Piecewise
from ..valued.types import LogRadius

Interval = tuple[LogRadius, LogRadius]
"""A closed interval of log radii, whose ends may be infinite."""

_RAMP = 1000


def _steeper_than(functions: Iterable[Piecewise]) -> Rational:
    return _RAMP + max(abs(slope) for f in functions for slope, _ in f.lines())


def zero_intervals(f: Piecewise) -> list[Interval]:
    """Return the intervals of positive length on which a function is 0."""
    return [(start, end) for start, end, *line in f.pieces() if line == [0, 0]]


def where_positive(f: Piecewise, margin: Piecewise) -> Piecewise:
    """Return a minorant of `f \\geq 0` that is 0 on each interval where ``margin`` is at most 0."""
    slope = _steeper_than([f])
    intervals = zero_intervals(margin.maximum(0))
    return f.minimum(*(ZERO.plus_wall(start, end, slope) for start, end in intervals))


def glued(pieces: Sequence[tuple[Interval, Enclosure]]) -> Enclosure:
    """Return bounds on a whole path, from bounds on intervals that cover it."""
    slope = _steeper_than(f for _, bounds in pieces for side in bounds for f in side)

    def continued(f: Piecewise, interval: Interval, sign: int) -> Piecewise:
        return f.compose(IDENTITY.clamp(*interval)).plus_wall(*interval, sign * slope)

    lowers = [[continued(f, interval, 1) for f in bounds.lower] for interval, bounds in pieces]
    uppers = [[continued(f, interval, -1) for f in bounds.upper] for interval, bounds in pieces]
    return Enclosure(
        [Piecewise.minimum(*column) for column in zip(*lowers)],
        [Piecewise.maximum(*column) for column in zip(*uppers)],
    )
