r"""
The rooted tree behind a controlling graph: what the search finds, and the retraction to it.

*Bounds* are always proven. *Values* are the same, but where a track has a conjecture they are that.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile

from sage.rings.infinity import Infinity
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational

from ..valued.keys import Center
from ..valued.piecewise import Line, Piecewise
from ..valued.types import LogRadius
from .bands import SOLVABLE, Bands, Stretch
from .json_fields import Stage

UNDECIDED = "a radius is undecided"

Range = tuple[LogRadius, LogRadius]
"""A lower and an upper end for a log radius."""


def _at(line: Line, t: LogRadius) -> LogRadius:
    return line[0] * t + line[1] if line[0] else line[1]


@dataclass(eq=False)
class Track:
    """The radii along the path from ``center``; ``stages`` and ``guesses`` are a profile's."""

    center: Center
    depth: int
    stages: Sequence[Stage]
    guesses: Sequence[Piecewise] = ()

    @cached_property
    def bands(self) -> Bands:
        """The last bounds, with the conjecture."""
        return Bands(*self.stages[-1][1:], self.guesses)

    def bounds(self, t: LogRadius) -> list[Range]:
        """Return the bounds on each `\\log R_i`; at infinity, on its limit."""
        pairs = zip(self.bands.lowers, self.bands.uppers)
        if t == Infinity:
            return [(_at(f.lines()[-1], t), _at(g.lines()[-1], t)) for f, g in pairs]
        return [(lower(t), upper(t)) for lower, upper in pairs]

    def values(self, t: LogRadius) -> list[Range]:
        """Return the conjecture at ``t`` as ranges, if there is one, or else the bounds."""
        if t == Infinity:
            guesses = [_at(s.guess, t) for s in self.bands.stretches[-1].strips if s.guess]
        else:
            guesses = self.bands.guesses_at(t)
        return [(log, log) for log in guesses] or self.bounds(t)

    def reason(self, i: int, t: LogRadius) -> str:
        """Return what proves the bounds on the radius of index ``i`` at a finite ``t``."""
        final = self.bounds(t)[i]
        return next(why for why, low, up in self.stages if (low[i](t), up[i](t)) == final)

    def lines(self, t: LogRadius, side: int) -> list[Line | None]:
        """Return the proven or conjectured line of each `\\log R_i` on one side of ``t``."""
        return self.bands.beside(t, side).lines()

    def slopes(self, t: LogRadius, side: int) -> list[Rational]:
        """Return their slopes for the first radii, while they are known and not solvable at t."""
        slopes = []
        for line in self.lines(t, side):
            if line is None or _at(line, t) == t:
                break
            slopes.append(line[0])
        return slopes

    def far(self) -> LogRadius:
        """Return a log radius past which no bound changes its slope."""
        return max(self.bands.stretches[-1].start, 0) + 1

    def breaks(self) -> set[LogRadius]:
        """Return the places where some radius changes its line, gains one or loses it."""
        stretches = self.bands.stretches
        return {a.end for a, b in zip(stretches, stretches[1:]) if a.lines() != b.lines()}


def _common(ranges: list[list[Range]]) -> list[Range]:
    return [(max(a for a, _ in column), min(b for _, b in column)) for column in zip(*ranges)]


def common_values(tracks: list[Track], t: LogRadius) -> list[Range]:
    """Return the values at a point where tracks meet; none if their conjectures disagree."""
    values = _common([track.values(t) for track in tracks])
    return values if all(lower <= upper for lower, upper in values) else []


@dataclass(eq=False)
class Node:
    """
    The vertex `(c, t)`, with the edge above it; the root has `t = \\infty` and no edge.

    - ``center`` is a root of a key of the disc, or at `t = -\\infty` the singular point.
    - ``guide`` is a key of the open disc that the edge enters from the vertex above.
    - ``track`` covers the edge, and ``conjugates`` counts its conjugates and ours.
    - The first ``settled`` values balance, and so are constant in the discs that hang here.
    - ``gap`` says why branches may be missing here, or is ``None``.
    """

    t: LogRadius
    center: Center
    guide: Polynomial
    track: Track
    conjugates: int = 1
    settled: int = 0
    gap: str | None = None
    children: list[Node] = field(default_factory=list)

    def edges(self) -> Iterator[tuple[Node, Node]]:
        """Yield (upper end, lower end) for the edges below, depth first."""
        stack = [(self, child) for child in reversed(self.children)]
        while stack:
            upper, lower = stack.pop()
            yield upper, lower
            stack += [(lower, child) for child in reversed(lower.children)]

    def nodes(self) -> list[Node]:
        """Return this node and those below it, depth first."""
        return [self, *(lower for _, lower in self.edges())]

    def is_complete(self) -> bool:
        """Return whether no vertex from here down has a gap, and every radius has its line."""
        has_lines = all(None not in lower.lines() for _, lower in self.edges())
        return has_lines and all(node.gap is None for node in self.nodes())

    def depth(self) -> int:
        """Return the largest depth of a track from here down."""
        return int(max(node.track.depth for node in self.nodes()))

    def conjecture_depth(self) -> int:
        """Return the least depth that supports a conjecture on a track from here down."""
        depths = (node.track.depth for node in self.nodes() if node.track.guesses)
        return int(min(depths, default=self.depth()))

    def stretch(self, upper: Node) -> Stretch:
        """Return what is known of each radius on the edge up to the vertex above."""
        return self.track.bands.between(self.t, upper.t)

    def lines(self) -> list[Line | None]:
        """Return the line of each `\\log R_i` on the edge above, or ``None`` where undecided."""
        return self.track.lines(self.t, 1)

    def tracks(self) -> list[Track]:
        """Return the tracks that pass through the vertex."""
        return [self.track, *(child.track for child in self.children if self.t < Infinity)]

    def bounds(self) -> list[Range]:
        """Return the best bounds on each `\\log R_i` at the vertex; at infinity, on its limit."""
        return _common([track.bounds(self.t) for track in self.tracks()])

    def values(self) -> list[Range]:
        """Return the same with the conjectures of the tracks, if they agree."""
        return common_values(self.tracks(), self.t) or self.bounds()

    def radii(self, meeting: LogRadius, t: LogRadius) -> list[tuple[LogRadius, LogRadius, str]]:
        """Return the values, with reasons, at a point of log radius t that retracts to meeting."""
        if meeting == self.t:
            values, settled, tracks = self.values(), self.settled, self.tracks()
        else:
            values, tracks = self.track.values(meeting), [self.track]
            settled = len(list(takewhile(lambda line: line not in (None, SOLVABLE), self.lines())))
        at = self.track.far() if meeting == Infinity else meeting
        found = []
        for i, (lower, upper) in enumerate(values):
            track = min(tracks, key=lambda track: track.bounds(at)[i][1] - track.bounds(at)[i][0])
            why = track.reason(i, at)
            if t == meeting:
                found.append((lower, upper, why))
            elif i < settled:
                value = min(lower, t)
                found.append((value, value, f"{why}, and retraction to the controlling graph"))
            else:
                floor = min(values[settled][0], t)
                state = "" if floor == t else "undecided: "
                found.append((floor, t, f"{state}Dwork's transfer from the controlling graph"))
        return found

    def retract(self, center: Center, t: LogRadius) -> tuple[Node, LogRadius]:
        """
        Return (node, s): the path from the point (center, t) meets the tree at log radius s.

        That is the node itself if s is its log radius, and otherwise lies on the edge above it.
        """
        node = self
        while True:
            below = (c for c in node.children if center.distances(c.guide)[0] < node.t)
            child = next(below, None) if t < node.t else None
            if child is None:
                return node, node.t
            # The disc below a vertex holds one root of a singular polynomial, if it holds a leaf.
            meeting = max(t, center.distances(child.center.polynomial)[0])
            if meeting > child.t:
                return child, meeting
            node = child
