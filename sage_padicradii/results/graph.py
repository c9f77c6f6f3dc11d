r"""
The controlling graph: a finite tree that determines the radii on the whole Berkovich line.

It is the smallest tree that holds infinity and the paths to it from the singular points, and off
which `R_i(y) = \min(R_i(x), r(y))`, where `y` has radius `r(y)` and its branch meets the tree at
`x`. Of the parts that are conjugate over the completion of the base field, one is kept.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import cast

from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from ..limits import LimitError
from ..valued.centers import common_field
from ..valued.constants import Constants
from ..valued.fields import PAdicField
from ..valued.keys import Center
from ..valued.points import NestedPoint, Point, as_point
from ..valued.types import Json, LogRadius, SageValue, UserInput
from . import graph_json
from .graph_parts import Edge, End
from .graph_table import Table
from .graph_tree import UNDECIDED, Node
from .noted import conjectured, marked
from .profile import Profile
from .radius import Radii, Radius


class ControllingGraph(SageObject):
    r"""
    The controlling graph of a differential module, with the radii on it.

    It is returned by ``DifferentialModule.controlling_graph``. Each row of its table is a vertex
    and the edge from it toward infinity.

    With ``proof=False``, its vertices, edges and gaps are those of the conjecture, and say so when
    they are printed. :meth:`is_complete` and the bounds of :meth:`radii` tell only what is proven.

    EXAMPLES::

        sage: from sage_padicradii import DifferentialModule
        sage: graph = DifferentialModule("D - T^2 + 2", p=5).controlling_graph(depth=1); graph
        Controlling graph for p = 5, complete, with t = log(rho):
             centre           t          copies  up to  log R_i on the edge
          0  infinity         +Infinity  1
          1  0                0          1       0      -2*t - 1/4
          2  root of T^2 - 2  -1/8       2       1      -t - 1/4
        sage: graph.radii(center=3, log_radius=-1/8)
        [5^(-1/4)]
    """

    def __init__(
        self,
        proven: Node,
        unreached: Polynomial,
        base: Constants | PAdicField,
        conjecture: Node | None = None,
    ) -> None:
        self._proven, self._conjectured = proven, conjecture
        self._unreached, self._base, self._field = unreached, base, proven.center.base
        self._root = conjecture or proven
        self._parents = {lower: upper for upper, lower in self._root.edges()}
        self._nodes = self._root.nodes()

    def __reduce__(self) -> tuple[Callable, tuple]:
        return _graph, (self.to_json(), self._base)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ControllingGraph):
            return NotImplemented
        return self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash((self._field.p, *(node.t for node in self._nodes)))

    def _shown(self, center: Center) -> tuple[SageValue, SageValue]:
        """Return a centre and its valuation as a user would give them."""
        if center.polynomial.degree() == 1:
            root = -center.polynomial[0]
            return self._base.to_user(root) if isinstance(self._base, Constants) else root, None
        if self._field.field is QQ:
            return center.root, center.field
        return center.root, (center.field, center.embedding(self._field.field.gen()))

    @cached_property
    def _points(self) -> dict[Node, Point]:
        points: dict[Node, Point] = {self._root: End(Infinity, Infinity, None)}
        for node in self._parents:
            center, valuation = self._shown(node.center)
            kind = End if node.t == -Infinity else Point
            points[node] = kind(center, node.t, valuation=valuation)
        return points

    @cached_property
    def _edges(self) -> dict[Node, Edge]:
        edges = {}
        for lower, upper in self._parents.items():
            track, ends = lower.track, (self._points[lower], self._points[upper])
            center = self._shown(track.center)[0]
            profile = Profile(center, self._field.p, track.depth, track.stages, None, track.guesses)
            edges[lower] = Edge(*ends, lower.conjugates, profile)
        return edges

    def _conjecture_depth(self) -> int | None:
        return self._conjectured.conjecture_depth() if self._conjectured else None

    def vertices(self) -> list[Point]:
        """
        Return the vertices, from infinity down, one for each class of conjugates.

        They are the ends, the junctions, the breaks of the radii, and the places where a radius
        becomes undecided. Singular points have log radius ``-Infinity``.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: graph = DifferentialModule("D - T^2 + 1", p=5).controlling_graph(depth=1)
            sage: graph.vertices()
            [Point(+Infinity, +Infinity), Point(0, 0), Point(1, -1/8), Point(-1, -1/8)]
        """
        return marked(self._points.values(), self._conjecture_depth())

    def edges(self) -> list[Edge]:
        """
        Return the edges: one toward infinity from each vertex but the first, in the same order.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - T", p=3).controlling_graph(depth=1).edges()
            [Edge from Point(0, -1/4) to Point(+Infinity, +Infinity)]
        """
        return marked(self._edges.values(), self._conjecture_depth())

    def gaps(self) -> list[tuple[Point | Edge, str]]:
        """
        Return the vertices and edges at which the graph is not proven right, each with the cause.

        For a conjectured graph, they are those that the conjecture leaves open.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: M = DifferentialModule("D^2 - T*D - T^2", p=3)
            sage: M.controlling_graph(depth=0).gaps()
            [(Point(0, 0), 'a radius is undecided')]
        """
        found: list[tuple[Point | Edge, str]] = []
        for node in self._nodes:
            if node is not self._root and None in node.lines():
                found.append((self._edges[node], UNDECIDED))
            if node.gap is not None:
                found.append((self._points[node], node.gap))
        return marked(found, self._conjecture_depth())

    def is_complete(self) -> bool:
        """
        Return whether this is proven to be the whole graph, with every radius on it exact.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - T", p=3).controlling_graph(depth=1).is_complete()
            True
        """
        return self._proven.is_complete()

    def is_conjectural(self) -> bool:
        """
        Return whether the vertices, edges and gaps are those of a conjecture.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: M = DifferentialModule("D^2 - T*D - T^2", p=3)
            sage: M.controlling_graph(depth=0, proof=False).is_conjectural()
            True
        """
        return self._conjectured is not None

    def depth(self) -> Integer:
        """
        Return the largest number of push-forwards that a profile went through.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - T", p=3).controlling_graph(depth=0).depth()
            0
        """
        return Integer(self._proven.depth())

    def radii(
        self, point: UserInput = None, *, center: UserInput = 0, log_radius: UserInput = 0
    ) -> Radii:
        """
        Return the radii at any point, by retraction to the tree.

        In a disc that hangs at one of the :meth:`gaps`, some of them may be only bounds.

        INPUT:

        - ``point``, ``center``, ``log_radius`` -- as for ``DifferentialModule.radii``

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: graph = DifferentialModule("D - T", p=3).controlling_graph(depth=1)
            sage: graph.radii(center=1/3, log_radius=0), graph.radii(center=1/3, log_radius=-2)
            ([3^(-3/2)], [3^(-2)])
        """
        point, p = as_point(point, center, log_radius), self._field.p
        t = point._log_radius_over(p)
        retraction = self._retract(self._proven, point)
        if retraction is None:
            raise ValueError("all the discs of this point of type 4 meet the graph: give more")
        node, meeting = retraction
        radii = [Radius(a, b, t, p, why) for a, b, why in node.radii(meeting, t)]
        proven = Radii(radii, node.track.depth, point, p)
        if self._conjectured and (retraction := self._retract(self._conjectured, point)):
            node, meeting = retraction
            guesses = [a for a, b, _ in node.radii(meeting, t) if a == b]
            return proven._conjecturing(guesses, node.track.depth)
        return proven

    def _retract(self, root: Node, point: Point) -> tuple[Node, LogRadius] | None:
        """Return where a point meets a tree; ``None`` if all the discs about it meet the tree."""
        p = self._field.p
        for disc in point.discs() if isinstance(point, NestedPoint) else [point]:
            size = disc._log_radius_over(p)
            field, embedding, c = common_field(self._base, disc.center(), disc.valuation(), size)
            where = Center(self._field, None, cast(PAdicField, field), embedding, c)
            node, meeting = root.retract(where, size)
            if size < meeting and min(where.distances(self._unreached), default=Infinity) < meeting:
                raise LimitError(
                    "this point lies toward a singular point of a degree past "
                    "limits.extension_degree, where the graph knows nothing: raise that limit, or "
                    "ask the module for radii()"
                )
            if disc is point or size < meeting:
                return node, meeting
        return None

    def plot(self, **options: UserInput) -> SageValue:
        r"""
        Return a picture of the tree, with `\log\rho` as height.

        INPUT:

        - ``options`` -- options of Sage's ``show``, such as ``figsize`` or ``title``

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - T^2 + 1", p=5).controlling_graph(depth=1).plot()
            Graphics object consisting of ... graphics primitives
        """
        from ..plots.graph import plot_graph

        return plot_graph(self._root, self._written, self._conjecture_depth(), **options)

    def to_sage_graph(self) -> SageValue:
        """
        Return a Sage ``Graph`` on the :meth:`vertices`, labelled with the :meth:`edges`.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: graph = DifferentialModule("D - T^2 + 1", p=5).controlling_graph(depth=1)
            sage: graph.to_sage_graph()  # needs sage.graphs
            Graph on 4 vertices
        """
        try:
            from sage.graphs.graph import Graph
        except ImportError as error:
            raise ImportError(
                "this Sage has no graphs: pip install passagemath-graphs, or use edges()"
            ) from error
        edges = [(*edge.ends(), edge) for edge in self.edges()]
        depth = self._conjecture_depth()
        name = "" if depth is None else f"Controlling graph, {conjectured(depth)}"
        return Graph([list(self.vertices()), edges], format="vertices_and_edges", name=name)

    def to_json(self) -> dict[str, Json]:
        """
        Return the graph as a dictionary for ``json.dumps``; ``from_json`` reads it back.

        Its fields are described in the manual's page on the controlling graph.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: data = DifferentialModule("D - T", p=3).controlling_graph(depth=1).to_json()
            sage: data["complete"], [vertex["log_radius"] for vertex in data["vertices"]]
            (True, ['+Infinity', '-1/4'])
        """
        return graph_json.write(self._proven, self._unreached, self._conjectured)

    @staticmethod
    def from_json(data: Json) -> ControllingGraph:
        """Return the graph that a dictionary describes (internal: use ``from_json``)."""
        return _graph(data, None)

    def _written(self, key: Polynomial) -> Polynomial:
        """Return a polynomial with its coefficients in the user's field."""
        if not isinstance(self._base, Constants):
            return key
        return self._base.model["T"]([self._base.to_model(c) for c in key.list()])

    def _table(self) -> Table:
        return Table(self._root, self._written, self._conjecture_depth())

    def _repr_(self) -> str:
        return self._table().text()

    def _latex_(self) -> str:
        return self._table().latex()

    def _repr_html_(self) -> str:
        return self._table().html()


def _graph(data: Json, base: Constants | PAdicField | None) -> ControllingGraph:
    """Return a graph from its JSON, over the user's field if known. Pickles name this function."""
    field = cast(PAdicField, base.field) if isinstance(base, Constants) else base
    root, unreached, conjecture = graph_json.read(data, field)
    return ControllingGraph(root, unreached, base or root.center.base, conjecture)
