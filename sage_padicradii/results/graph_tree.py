r"""The rooted tree behind a controlling graph: what the search finds, and the retraction to it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import takewhile
from typing import Any

from sage.rings.infinity import Infinity

from ..valued.keys import Center


@dataclass(eq=False)
class Track:
    """Bounds on the radii along the path from ``center``; ``stages`` are those of a profile."""

    center: Center
    depth: int
    stages: Any

    def bounds(self, t: Any) -> list[tuple[Any, Any]]:
        """Return the bounds (lower, upper) on each `\\log R_i` at a finite ``t``."""
        return [(lower(t), upper(t)) for lower, upper in zip(*self.stages[-1][1:])]

    def reason(self, i: int, t: Any) -> str:
        """Return what proves the bounds on the radius of index ``i`` at a finite ``t``."""
        final = self.bounds(t)[i]
        return next(why for why, low, up in self.stages if (low[i](t), up[i](t)) == final)

    def lines(self, t: Any, side: int) -> list[Any]:
        """Return (slope, intercept) of each `\\log R_i` on one side of ``t``, or ``None``."""
        pairs = ((a.line(t, side), b.line(t, side)) for a, b in zip(*self.stages[-1][1:]))
        return [lower if lower == upper else None for lower, upper in pairs]

    def slopes(self, t: Any, side: int) -> list[Any]:
        """Return those slopes for the first radii, while they are exact and not solvable at t."""
        slopes = []
        for line in self.lines(t, side):
            if line is None or line[0] * t + line[1] == t:
                break
            slopes.append(line[0])
        return slopes

    def far(self) -> Any:
        """Return a log radius above all the breaks."""
        return max(self.breaks(), default=0) + 1

    def breaks(self) -> set[Any]:
        """Return the places where a bound changes its slope."""
        return {t for bounds in self.stages[-1][1:] for f in bounds for t in f.breaks()}


@dataclass(eq=False)
class Node:
    """
    The vertex `(c, t)`, with the edge above it; the root has `t = \\infty` and no edge.

    - ``center`` is a root of a key of the disc, or at `t = -\\infty` the singular point.
    - ``guide`` is a key of the open disc that the edge enters from the vertex above.
    - ``track`` covers the edge, and ``conjugates`` counts its conjugates and ours.
    - The first ``settled`` radii are proven to be constant in the discs that hang here.
    - ``gap`` says why branches may be missing here, or is ``None``.
    """

    t: Any
    center: Center
    guide: Any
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

    def lines(self) -> list[Any]:
        """Return the line of each `\\log R_i` on the edge above, or ``None`` where undecided."""
        return self.track.lines(self.t, 1)

    def tracks(self) -> list[Track]:
        """Return the tracks that pass through the vertex."""
        return [self.track, *(child.track for child in self.children)]

    def bounds(self) -> list[tuple[Any, Any]]:
        """Return the best bounds on each `\\log R_i` at the vertex; at infinity, on its limit."""
        if self.t == Infinity:
            last = [[f.lines()[-1] for f in bounds] for bounds in self.track.stages[-1][1:]]
            return list(zip(*([a * Infinity if a else b for a, b in lines] for lines in last)))
        columns = zip(*(track.bounds(self.t) for track in self.tracks()))
        return [(max(a for a, _ in column), min(b for _, b in column)) for column in columns]

    def radii(self, meeting: Any, t: Any) -> list[tuple[Any, Any, str]]:
        """Return (lower, upper, reason) at a point of log radius t that retracts to meeting."""
        if meeting == self.t:
            bounds, settled, tracks = self.bounds(), self.settled, self.tracks()
        else:
            bounds, tracks = self.track.bounds(meeting), [self.track]
            settled = sum(
                1 for _ in takewhile(lambda line: line not in (None, (1, 0)), self.lines())
            )
        at = self.track.far() if meeting == Infinity else meeting
        found = []
        for i, (lower, upper) in enumerate(bounds):
            track = min(tracks, key=lambda track: track.bounds(at)[i][1] - track.bounds(at)[i][0])
            why = track.reason(i, at)
            if t == meeting:
                found.append((lower, upper, why))
            elif i < settled:
                value = min(lower, t)
                found.append((value, value, f"{why}, and retraction to the controlling graph"))
            else:
                floor = min(bounds[settled][0], t)
                state = "" if floor == t else "undecided: "
                found.append((floor, t, f"{state}Dwork's transfer from the controlling graph"))
        return found

    def retract(self, center: Center, t: Any) -> tuple[Node, Any]:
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
