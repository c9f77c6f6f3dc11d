"""The edges of a controlling graph, and its ends of type 1."""

from __future__ import annotations

from collections.abc import Callable

from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.structure.sage_object import SageObject

from ..valued.points import Point
from ..valued.types import LogRadius, SageValue, UserInput
from .bands import Stretch
from .noted import conjectured, marked
from .portable import portable, restored
from .profile import Profile


class End(Point):
    """A vertex of type 1: a singular point, of log radius ``-Infinity``, or infinity."""

    def __init__(self, center: SageValue, log_radius: SageValue, valuation: SageValue) -> None:
        super().__init__(valuation=valuation)
        self._center, self._log = restored(center), restored(log_radius)

    def __reduce__(self) -> tuple[Callable, tuple]:
        return End, (portable(self._center), portable(self._log), self._valuation)

    def log_radius(self, p: UserInput = None) -> SageValue:
        """Return ``-Infinity`` for a singular point, and ``+Infinity`` for infinity."""
        return self._log

    def _log_radius_over(self, p: UserInput) -> LogRadius:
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

    def __init__(self, lower: Point, upper: Point, conjugates: int, profile: Profile) -> None:
        self._ends, self._conjugates, self._profile = (lower, upper), Integer(conjugates), profile

    def __reduce__(self) -> tuple[Callable, tuple]:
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

    def slopes(self) -> list[Rational | None]:
        r"""
        Return the slope of each `\log R_i` in `\log\rho`, or ``None`` where it is undecided.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: graph = DifferentialModule("D - T^2 + 2", p=5).controlling_graph(depth=1)
            sage: [edge.slopes() for edge in graph.edges()]
            [[-2], [-1]]
        """
        slopes = [line and line[0] for line in self._stretch().lines()]
        return marked(slopes, self._conjecture_depth())

    def _stretch(self) -> Stretch:
        return self._profile._bands.between(*(end.log_radius() for end in self._ends))

    def _conjecture_depth(self) -> Integer | None:
        """Return the depth of the profile, if the line of some radius is conjectured."""
        return self._profile.depth() if is_conjectured(self._stretch()) else None

    def _repr_(self) -> str:
        depth = self._conjecture_depth()
        mark = "" if depth is None else f" ({conjectured(depth)})"
        return "Edge from {} to {}".format(*self._ends) + mark


def is_conjectured(stretch: Stretch) -> bool:
    """Return whether the line of some radius on a stretch is not proven all along it."""
    return any(strip.guess is not None and not strip.is_exact() for strip in stretch.strips)
