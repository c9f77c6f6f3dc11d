"""The edges of a controlling graph, and its ends of type 1."""

from __future__ import annotations

from typing import Any

from sage.rings.integer import Integer
from sage.structure.sage_object import SageObject

from ..valued.points import Point
from .profile import Profile


class End(Point):
    """A vertex of type 1: a singular point, of log radius ``-Infinity``, or infinity."""

    def __init__(self, center: Any, log_radius: Any, valuation: Any) -> None:
        super().__init__(valuation=valuation)
        self._center, self._log = center, log_radius

    def __reduce__(self) -> tuple[Any, ...]:
        return End, (self._center, self._log, self._valuation)

    def log_radius(self, p: Any = None) -> Any:
        """Return ``-Infinity`` for a singular point, and ``+Infinity`` for infinity."""
        return self._log

    def _log_radius_over(self, p: Any) -> Any:
        raise ValueError(
            "this vertex is a point of type 1, which has no spectral radii: ask for the profile "
            "of its edge"
        )


class Edge(SageObject):
    r"""
    An edge of a controlling graph. On it, each `\log R_i` is affine in `\log\rho` or undecided.

    EXAMPLES::

        sage: from sage_padicradii import DifferentialModule
        sage: graph = DifferentialModule("D - T^2 + 2", p=5).controlling_graph(depth=1)
        sage: edge = graph.edges()[1]; edge
        Edge from Point(a, -1/8) to Point(0, 0)
    """

    def __init__(self, lower: Point, upper: Point, conjugates: Any, profile: Profile) -> None:
        self._ends, self._conjugates, self._profile = (lower, upper), Integer(conjugates), profile

    def __reduce__(self) -> tuple[Any, ...]:
        return Edge, (*self._ends, int(self._conjugates), self._profile)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Edge):
            return NotImplemented
        return self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(self._ends)

    def ends(self) -> tuple[Point, Point]:
        """
        Return the lower and the upper vertex.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - T", p=3).controlling_graph(depth=1).edges()[0].ends()
            (Point(0, -1/4), Point(+Infinity, +Infinity))
        """
        return self._ends

    def conjugates(self) -> Integer:
        """
        Return how many edges of the whole tree this one stands for, and its lower vertex too.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: graph = DifferentialModule("D - T^2 + 2", p=5).controlling_graph(depth=1)
            sage: [edge.conjugates() for edge in graph.edges()]
            [1, 2]
        """
        return self._conjugates

    def profile(self) -> Profile:
        """
        Return the radii along a path to infinity of which this edge is a part.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: graph = DifferentialModule("D - T^2 + 2", p=5).controlling_graph(depth=1)
            sage: graph.edges()[1].profile()(-1/16)
            [5^(-3/16)]
        """
        return self._profile

    def slopes(self) -> list[Any]:
        r"""
        Return the slope of each `\log R_i` in `\log\rho`, or ``None`` where it is undecided.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: graph = DifferentialModule("D - T^2 + 2", p=5).controlling_graph(depth=1)
            sage: [edge.slopes() for edge in graph.edges()]
            [[-2], [-1]]
        """
        t = self._ends[0].log_radius()
        return [
            next(slope for _, end, slope, _ in pieces if t < end)
            for pieces in self._profile.pieces()
        ]

    def _repr_(self) -> str:
        return "Edge from {} to {}".format(*self._ends)
