r"""
The search for the controlling graph, from infinity down.

Let `H_i = \log(R_1 \cdots R_i)`. Where `R_i < \rho`, and `i = r` or `R_i < R_{i+1}`, the slopes of
`H_i` in all directions from a point add up to 0, and none is negative into a disc without singular
points. So the search follows the singular points, and then at each break and junction it looks for
more directions until the slopes balance. The directions are only guesses: the proof is the balance.

A conjectured graph is a second search, along the same paths with their conjectures.

EXAMPLES::

    sage: from sage_padicradii import DifferentialModule
    sage: from sage_padicradii.radii.graph import controlling_graph
    sage: controlling_graph(DifferentialModule("D - T^2 + 1", p=5)._equation, 1).vertices()
    [Point(+Infinity, +Infinity), Point(0, 0), Point(1, -1/8), Point(-1, -1/8)]
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import accumulate
from typing import NamedTuple

from sage.rings.infinity import Infinity
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational

from ..algebra.equation import Equation
from ..limits import LimitError
from ..results.graph import ControllingGraph
from ..results.graph_tree import UNDECIDED, Node, Track, common_values
from ..valued.constants import Constants
from ..valued.fields import PAdicField
from ..valued.keys import Center
from ..valued.types import LogRadius
from ..work import budget, graph_costs
from .directions import Corner, candidates
from .graph_paths import Paths

PAST_DEGREE = "the search needs a field of a degree past limits.extension_degree"
PAST_WORK = "the search for a branch needs more work: give a larger depth=, or raise limits.work"
MAYBE_REMOVABLE = "this singular point may be removable, and the test is past limits.work"
UNBALANCED = "the conjectured radii do not balance"


def controlling_graph(
    equation: Equation, depth: int | None, constants: Constants | None = None, proof: bool = True
) -> ControllingGraph:
    """Return the controlling graph over the user's ``constants``; it may be a conjecture."""
    if not isinstance(equation.field, PAdicField):
        raise NotImplementedError(
            "the controlling graph needs a prime p; in residue characteristic 0, use radii_along()"
        )
    if equation.uncertainty is not None:
        raise NotImplementedError(
            "the controlling graph depends on every digit of the equation: give its coefficients "
            "in QQ or a number field, or use radii_along()"
        )
    paths, base = Paths(equation, depth), constants or equation.field
    search = _Search(paths)
    root = search.run()
    graph = ControllingGraph(root, paths.unreached, base)
    if proof or graph.is_complete():
        return graph
    return ControllingGraph(root, paths.unreached, base, _Conjecture(search).run())


class Branch(NamedTuple):
    """A direction, named by a root of its key, with a path into it and its singular points."""

    key: Center
    track: Track
    singular: list[Center]


class Vertex(NamedTuple):
    """A node of type 2, with the directions below it that were looked at, by their keys."""

    node: Node
    branches: dict[Polynomial, Branch]


class _Search:
    """The search along the proven paths. ``finished`` keeps its vertices, by centre and radius."""

    def __init__(self, paths: Paths) -> None:
        self.paths = paths
        self.finished: dict[tuple[Center, LogRadius], Vertex] = {}

    def _track(self, center: Center, node: Node | None) -> Track:
        return self.paths.track(center, node)

    def _branch(self, key: Polynomial, node: Node, singular: list[Center]) -> Branch:
        center = self.paths.center(key, singular)
        return Branch(center, self._track(singular[0] if singular else center, node), singular)

    def run(self) -> Node:
        """Return the root of the tree. The singular points come first: the rest may leave gaps."""
        paths = self.paths
        origin = paths.center(paths.base.ring.gen(), [])
        track = self._track(paths.singular[0] if paths.singular else origin, None)
        root = Node(Infinity, origin, origin.polynomial, track)
        slopes = track.slopes(track.far(), 1)
        if not paths.factors and not any(slopes):
            root.settled = len(slopes)
            root.gap = None if all(a == b for a, b in root.values()) else UNDECIDED
            return root
        pending = deque(self._follow(root, Branch(origin, track, paths.singular)))
        while pending:
            vertex = node, _ = pending.popleft()
            self.finished[node.center, node.t] = vertex
            try:
                for branch in self._regular_branches(vertex):
                    pending += self._follow(node, branch)
            except LimitError:
                node.settled, node.gap = 0, PAST_WORK
        _straighten(root)
        return root

    def _follow(self, top: Node, branch: Branch) -> list[Vertex]:
        """Add the next vertex on a branch, and those below it toward its singular points."""
        found, pending = [], [(top, branch)]
        while pending:
            upper, (key, track, singular) = pending.pop()
            node = self._descend(upper, key, track, singular)
            upper.children.append(node)
            if node.t == -Infinity:
                continue
            groups: dict[Polynomial, list[Center]] = {}
            for point in singular:
                groups.setdefault(node.center.toward(point, node.t), []).append(point)
            branches = {key: self._branch(key, node, points) for key, points in groups.items()}
            pending += [(node, branch) for branch in reversed(branches.values())]
            own = {node.center.polynomial: Branch(node.center, track, [])}
            found.append(Vertex(node, branches or own))
        return found

    def _descend(self, upper: Node, key: Center, track: Track, singular: list[Center]) -> Node:
        """Return the next vertex on a track, which leaves ``upper`` in the direction of ``key``."""
        center, guide, factors = track.center, key.polynomial, self.paths.factors
        meetings = {d for f in (center.polynomial, *factors) for d in center.distances(f)}
        t = max(cut for cut in track.breaks() | meetings if cut < upper.t)
        if t == -Infinity:
            node = Node(t, center, guide, track, key.conjugates(upper.t, closed=False))
            node.gap = None if factors[center.polynomial] else MAYBE_REMOVABLE
            return node
        while (distance := center.distances(key.polynomial)[0]) > t:
            key = self.paths.center(key.toward(center, distance), singular)
        return Node(t, key, guide, track, key.conjugates(t))

    def _regular_branches(self, vertex: Vertex) -> list[Branch]:
        """Return the other ways down from a vertex, and record what is proven there."""
        node, branches = vertex
        center, t, unreached = node.center, node.t, self.paths.unreached
        hidden = set()
        if unreached.degree():
            hidden = set(center.directions(center.expand(unreached), t))
            hidden |= {center.polynomial} if center.distances(unreached)[0] < t else set()
        if hidden <= set(branches):
            self._settle(vertex, self._add_branches(vertex))
        else:
            node.gap = PAST_DEGREE
        rising = {key for key, branch in branches.items() if any(branch.track.slopes(t, -1))}
        keys = [key for key in branches if key in hidden | rising and not branches[key].singular]
        return [branches[key] for key in sorted(keys, key=lambda f: (f != center.polynomial, f))]

    def _add_branches(self, vertex: Vertex) -> str:
        """Add branches until the slopes balance, and return the cause in case they do not."""
        cause = UNDECIDED
        with suppress(LimitError), budget.level(1):
            budget.charge(graph_costs.vertex(self.paths.equation.rank()), "a vertex of the graph")
            for i in _corners(vertex.node):
                for key in self._keys(vertex, i):
                    if key is None:
                        cause = PAST_DEGREE
                    elif key not in vertex.branches:
                        vertex.branches[key] = self._branch(key, vertex.node, [])
            return cause
        return PAST_WORK

    def _keys(self, vertex: Vertex, i: int) -> Iterator[Polynomial | None]:
        """Yield keys for as long as `H_{i+1}` lacks slope; ``None`` for one that is too large."""
        center, t = vertex.node.center, vertex.node.t
        if _lack(vertex, i):
            yield center.polynomial
        if not (lack := _lack(vertex, i)):
            return
        *defects, below = [*(t - upper for _, upper in vertex.node.track.bounds(t)), 0][: i + 2]
        corner = Corner(center, t, defects, below, lack)
        too_large: dict[Polynomial, int] = {}
        for factor in candidates(self.paths.equation, corner, self.paths.depth):
            if self.paths.is_large(center.key_degree(factor, t)):
                too_large[factor] = factor.degree()
                yield None
            else:
                yield center.key(factor, t)
            if _lack(vertex, i) <= sum(too_large.values()):
                return

    def _settle(self, vertex: Vertex, cause: str) -> None:
        """Record how many radii balance at a vertex, and a gap unless the others are solvable."""
        node, corners = vertex.node, _corners(vertex.node)
        values = common_values([node.track, *(b.track for b in vertex.branches.values())], node.t)
        if not values:
            node.gap = UNBALANCED
            return
        for i, excess in enumerate(_excess(vertex)):
            if not excess:
                node.settled = i + 1
            elif i in corners:
                break
        node.gap = None if all(lower == node.t for lower, _ in values[node.settled :]) else cause


class _Conjecture(_Search):
    """The search along the conjectured paths. It takes the directions that a proven one found."""

    def __init__(self, proven: _Search) -> None:
        super().__init__(proven.paths)
        self._proven = proven.finished
        self._tracks: dict[Center, Track] = {}

    def _track(self, center: Center, node: Node | None) -> Track:
        if center not in self._tracks:
            track = self.paths.track(center, node)
            self._tracks[center] = self.paths.completed(track, node.track if node else None)
        return self._tracks[center]

    def _add_branches(self, vertex: Vertex) -> str:
        node, branches = vertex
        proven = self._proven.get((node.center, node.t))
        for key in proven.branches if proven else ():
            if key not in branches:
                branches[key] = self._branch(key, node, [])
        if proven and proven.node.gap in (PAST_DEGREE, PAST_WORK):
            return proven.node.gap
        return UNBALANCED if any(_excess(vertex)) else UNDECIDED


def _corners(node: Node) -> list[int]:
    """Return the `i` for which `R_{i+1}` is the last radius, or is known to be below the next."""
    values = node.track.values(node.t)
    return [i for i, (_, R) in enumerate(values) if i + 1 == len(values) or R < values[i + 1][0]]


def _excess(vertex: Vertex) -> list[Rational]:
    """Return the slope that each `H_i` lacks to balance, while it is known and `R_i < \\rho`."""
    node = vertex.node
    totals = node.track.slopes(node.t, 1)
    for key, track, _ in vertex.branches.values():
        copies = key.conjugates(node.t, closed=False) // node.conjugates
        totals = [a - copies * b for a, b in zip(totals, track.slopes(node.t, -1), strict=False)]
    return [-total for total in accumulate(totals)]


def _lack(vertex: Vertex, i: int) -> int:
    """Return the excess at a corner, which is an integer; 0 if it is not known."""
    excess = _excess(vertex)
    return int(excess[i]) if i < len(excess) else 0


def _straighten(root: Node) -> None:
    """Remove the vertices at which only a centre or a bound changes."""
    for upper, node in list(root.edges())[::-1]:
        if len(node.children) != 1 or node.gap not in (None, UNDECIDED):
            continue
        (lower,), lines = node.children, node.lines()
        cuts = [cut for cut in lower.track.breaks() if node.t <= cut < upper.t]
        is_straight = all(lower.track.lines(cut, 1) == lines for cut in [lower.t, *cuts])
        if is_straight and lower.conjugates == node.conjugates:
            lower.guide = node.guide
            upper.children[upper.children.index(node)] = lower
