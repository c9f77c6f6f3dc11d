r"""
The controlling graph: a finite tree that determines the radii on the whole Berkovich line.

It is the smallest tree that holds infinity and the paths to it from the singular points, and off
which `R_i(y) = \min(R_i(x), r(y))`, where `y` has radius `r(y)` and its branch meets the tree at
`x`. Of the parts that are conjugate over the completion of the base field, one is kept.
"""

from __future__ import annotations

from functools import cached_property
from html import escape
from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.structure.sage_object import SageObject

from ..limits import LimitError
from ..valued.centers import common_field
from ..valued.constants import Constants
from ..valued.keys import Center
from ..valued.points import NestedPoint, Point, as_point
from . import graph_json
from .graph_parts import Edge, End
from .graph_tree import Node
from .profile import Profile
from .radius import Radii, Radius
from .typeset import affine, html_table

UNDECIDED = "a radius is undecided"


class ControllingGraph(SageObject):
    r"""
    The controlling graph of a differential module, with the radii on it.

    It is returned by ``DifferentialModule.controlling_graph``. Each row of its table is a vertex
    and the edge from it toward infinity.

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

    def __init__(self, root: Node, unreached: Any, base: Any) -> None:
        self._root, self._unreached, self._base = root, unreached, base
        self._field = root.center.base
        self._parents = {lower: upper for upper, lower in root.edges()}
        self._nodes = [root, *self._parents]

    def __reduce__(self) -> tuple[Any, ...]:
        return _graph, (self.to_json(), self._base)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ControllingGraph):
            return NotImplemented
        return self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash((self._field.p, *(node.t for node in self._nodes)))

    def _shown(self, center: Center) -> tuple[Any, Any]:
        """Return a centre and its valuation as a user would give them."""
        if center.polynomial.degree() == 1:
            root = -center.polynomial[0]
            return self._base.to_user(root) if isinstance(self._base, Constants) else root, None
        if self._field.field.degree() == 1:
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
            profile = Profile(center, self._field.p, track.depth, track.stages)
            edges[lower] = Edge(*ends, lower.conjugates, profile)
        return edges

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
        return list(self._points.values())

    def edges(self) -> list[Edge]:
        """
        Return the edges: one toward infinity from each vertex but the first, in the same order.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - T", p=3).controlling_graph(depth=1).edges()
            [Edge from Point(0, -1/4) to Point(+Infinity, +Infinity)]
        """
        return list(self._edges.values())

    def gaps(self) -> list[tuple[Point | Edge, str]]:
        """
        Return the vertices and edges at which the graph is not proven right, each with the cause.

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
        return found

    def is_complete(self) -> bool:
        """
        Return whether this is proven to be the whole graph, with every radius on it exact.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - T", p=3).controlling_graph(depth=1).is_complete()
            True
        """
        return not self.gaps()

    def depth(self) -> Integer:
        """
        Return the largest number of push-forwards that a profile went through.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - T", p=3).controlling_graph(depth=0).depth()
            0
        """
        return Integer(max(node.track.depth for node in self._nodes))

    def radii(self, point: Any = None, *, center: Any = 0, log_radius: Any = 0) -> Radii:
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
        for disc in point.discs() if isinstance(point, NestedPoint) else [point]:
            size = disc._log_radius_over(p)
            found: Any = common_field(self._base, disc.center(), disc.valuation(), size)
            where = Center(self._field, None, *found)
            node, meeting = self._root.retract(where, size)
            if disc is point or size < meeting:
                break
        else:
            raise ValueError("all the discs of this point of type 4 meet the graph: give more")
        if t < meeting and min(where.distances(self._unreached), default=Infinity) < meeting:
            raise LimitError(
                "this point lies toward a singular point of a degree past limits.extension_degree, "
                "where the graph knows nothing: raise that limit, or ask the module for radii()"
            )
        radii = [Radius(a, b, t, p, why) for a, b, why in node.radii(meeting, t)]
        return Radii(radii, node.track.depth, point, p)

    def plot(self, **options: Any) -> Any:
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

        return plot_graph(self._root, self._written, **options)

    def to_sage_graph(self) -> Any:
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
        return Graph([self.vertices(), edges], format="vertices_and_edges")

    def to_json(self) -> dict[str, Any]:
        """
        Return the graph as a dictionary for ``json.dumps``; ``from_json`` reads it back.

        Its fields are described in the manual's page on the controlling graph.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: data = DifferentialModule("D - T", p=3).controlling_graph(depth=1).to_json()
            sage: data["complete"], [vertex["log_radius"] for vertex in data["vertices"]]
            (True, ['+Infinity', '-1/4'])
        """
        head = {"p": int(self._field.p), "depth": int(self.depth()), "complete": self.is_complete()}
        return graph_json.write(head, self._root, self._unreached)

    @staticmethod
    def from_json(data: Any) -> ControllingGraph:
        """Return the graph that a dictionary describes (internal: use ``from_json``)."""
        return _graph(data, None)

    def _written(self, key: Any) -> Any:
        """Return a polynomial with its coefficients in the user's field."""
        if not isinstance(self._base, Constants):
            return key
        return self._base.model["T"]([self._base.to_model(c) for c in key.list()])

    def _name(self, key: Any) -> str:
        """Return words for a root of a polynomial."""
        key = self._written(key)
        return f"root of {key}" if key.degree() > 1 else str(-key[0])

    def _table(self) -> tuple[str, list[list[str]], list[str]]:
        """Return the title, a header with one row for each vertex, and notes on the gaps."""
        state = "complete" if self.is_complete() else "not proven complete"
        title = f"Controlling graph for p = {self._field.p}, {state}, with t = log(rho)"
        rows = [["", "centre", "t", "copies", "up to", "log R_i on the edge"]]
        rows.append(["0", "infinity", "+Infinity", "1", "", ""])
        number = {node: str(n) for n, node in enumerate(self._nodes)}
        leaves = [node for node in self._nodes if node.t == -Infinity]
        for node, upper in self._parents.items():
            name = self._name(node.center.polynomial)
            if sum(other.center.polynomial == node.center.polynomial for other in leaves) > 1:
                name += f" near {self._name(node.guide)}" * (node in leaves)
            lines = ", ".join(affine(*line) if line else "?" for line in node.lines())
            rows.append(
                [number[node], name, str(node.t), str(node.conjugates), number[upper], lines]
            )
        notes = []
        if not self._parents:
            limits = ", ".join(str(a) if a == b else "?" for a, b in self._root.bounds())
            notes.append(f"Everywhere log R_i = min(c_i, t), with c_i = {limits}.")
        for gap in dict.fromkeys(node.gap for node in self._nodes if node.gap):
            places = ", ".join(number[node] for node in self._nodes if node.gap == gap)
            notes.append(f"At {places}: {gap}.")
        return title, rows, notes

    def _repr_(self) -> str:
        title, rows, notes = self._table()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        cells = (zip(row, widths, strict=True) for row in rows)
        lines = ("".join(f"  {x:{width}}" for x, width in row).rstrip() for row in cells)
        return "\n".join([title + ":", *lines, *notes])

    def _repr_html_(self) -> str:
        title, rows, notes = self._table()
        header, *body = ([escape(cell) for cell in row] for row in rows)
        return html_table(title, header, body) + "".join(f"<p>{escape(x)}</p>" for x in notes)


def _graph(data: Any, base: Any) -> ControllingGraph:
    """Return a graph from its JSON, over the user's field if known. Pickles name this function."""
    field: Any = base.field if isinstance(base, Constants) else base
    root, unreached = graph_json.read(data, field)
    return ControllingGraph(root, unreached, base or root.center.base)
