r"""
The search for the controlling graph, from infinity down.

Let `H_i = \log(R_1 \cdots R_i)`. Where `R_i < \rho`, and `i = r` or `R_i < R_{i+1}`, the slopes of
`H_i` in all directions from a point add up to 0, and none is negative into a disc without singular
points. So the search follows the singular points, and at each break and junction it looks for more
directions until the slopes balance. The directions are only guesses: the proof is the balance.
"""

from __future__ import annotations

from itertools import accumulate
from typing import Any, NamedTuple

from sage.misc.misc_c import prod
from sage.rings.infinity import Infinity

from .. import limits
from ..algebra.equation import Equation
from ..algebra.singular_points import singular_factors
from ..results.graph import UNDECIDED, ControllingGraph
from ..results.graph_tree import Node, Track
from ..results.levels import level_of, threshold
from ..routes.recurrence import Recurrence
from ..valued.fields import PAdicField
from ..valued.keys import Center
from ..work import budget
from ..work.sizes import power
from .path import radii_along

PAST_DEGREE = "the search needs a field of a degree past limits.extension_degree"
PAST_WORK = "the search for a branch needs more work: give a larger depth=, or raise limits.work"
MAYBE_REMOVABLE = "this singular point may be removable, and the test is past limits.work"

_TRIALS, _TRIAL_WORK = 32, 0.03  # the most directions tried one by one, and the work of each


def controlling_graph(equation: Equation, depth: int | None, base: Any = None) -> ControllingGraph:
    """Return the controlling graph; ``base`` is the user's field, as ``common_field`` takes it."""
    if not isinstance(equation.field, PAdicField):
        raise NotImplementedError(
            "the controlling graph needs a prime p; in residue characteristic 0, use radii_along()"
        )
    if equation.uncertainty is not None:
        raise NotImplementedError(
            "the controlling graph depends on every digit of the equation: give its coefficients "
            "in QQ or a number field, or use radii_along()"
        )
    search = _Search(equation, equation.field, depth)
    return ControllingGraph(search.run(), search.unreached, base or equation.field)


class Branch(NamedTuple):
    """A direction, named by a root of its key, with a path into it and its singular points."""

    key: Center
    track: Track
    singular: list[Center]


class _Search:
    """One search: the singular points, and the centres and the work so far."""

    def __init__(self, equation: Equation, base: PAdicField, depth: int | None) -> None:
        self.equation, self.depth, self.base = equation, depth, base
        self.factors = singular_factors(equation, base)
        self.unreached = prod((f for f in self.factors if self._is_large(f)), self.base.ring.one())
        small = (f for f in self.factors if not self._is_large(f))
        self.singular = [center for f in small for center in Center.roots(self.base, f)]
        self.singular.sort(key=lambda center: (center.polynomial.degree(), bool(center.root)))
        self._centers: dict[Any, Center] = {}
        self._paths, self._spent = 0, 0.0

    def _is_large(self, key: Any) -> bool:
        return (
            key.degree() > 1 and key.degree() * self.base.field.degree() > limits.extension_degree
        )

    def _center(self, key: Any, singular: list[Center]) -> Center:
        """Return the best centre for the open disc of a key: a singular point, if one will do."""
        if singular and singular[0].polynomial.degree() == key.degree():
            return singular[0]
        if key not in self._centers:
            self._centers[key] = Center.of_key(self.base, key)
        return self._centers[key]

    def _track(self, center: Center, node: Node | None = None) -> Track:
        """Return the radii along the path from a centre, which passes through ``node``."""
        if node is not None and center is node.track.center:
            return node.track
        self._paths += 1
        equation = self.equation.base_change(center.field, center.embedding)
        singular = center.image(prod(self.factors, self.base.ring.one()))
        known = None if node is None else (node.t, node.track.bounds(node.t))
        # Later paths get less work, unless they then miss a slope that the balance needs.
        for share in (budget.DEFAULT / self._paths, budget.DEFAULT):
            until = budget.spent() + share
            path = radii_along(equation, center.root, self.depth, until, known, singular)
            track = Track(center, path.depth, path.stages)
            if node is None or track.depth >= node.track.depth:
                break
            if len(track.slopes(node.t, -1)) >= len(node.track.slopes(node.t, 1)):
                break
        return track

    def run(self) -> Node:
        """Return the root of the tree."""
        origin = self._center(self.base.ring.gen(), [])
        track = self._track(self.singular[0] if self.singular else origin)
        root = Node(Infinity, origin, origin.polynomial, track)
        slopes = track.slopes(track.far(), 1)
        if not self.factors and not any(slopes):
            root.settled = len(slopes)
            root.gap = None if all(a == b for a, b in root.bounds()) else UNDECIDED
            return root
        pending = [(root, Branch(origin, track, self.singular))]
        while pending:
            upper, branch = pending.pop()
            node = self._descend(upper, *branch)
            upper.children.append(node)
            if node.t > -Infinity:
                pending += [(node, way) for way in self._branches(node, branch.singular)][::-1]
        _straighten(root)
        return root

    def _descend(self, upper: Node, key: Center, track: Track, singular: list[Center]) -> Node:
        """Return the next vertex on a track, which leaves ``upper`` in the direction of ``key``."""
        center, guide = track.center, key.polynomial
        meetings = {d for f in (center.polynomial, *self.factors) for d in center.distances(f)}
        t = max(cut for cut in track.breaks() | meetings if cut < upper.t)
        if t == -Infinity:
            node = Node(t, center, guide, track, key.conjugates(upper.t, closed=False))
            node.gap = None if self.factors[center.polynomial] else MAYBE_REMOVABLE
            return node
        while (distance := center.distances(key.polynomial)[0]) > t:
            key = self._center(key.toward(center, distance), singular)
        return Node(t, key, guide, track, key.conjugates(t))

    def _branches(self, node: Node, singular: list[Center]) -> list[Branch]:
        """Return the ways down from a vertex, and record what is proven there."""
        center, t = node.center, node.t
        groups: dict[Any, list[Center]] = {}
        for point in singular:
            groups.setdefault(center.toward(point, t), []).append(point)
        branches = {
            key: Branch(self._center(key, points), self._track(points[0], node), points)
            for key, points in groups.items()
        } or {center.polynomial: Branch(center, node.track, [])}

        hidden = set(center.directions(center.expand(self.unreached), t))
        if min(center.distances(self.unreached), default=t) < t:
            hidden.add(center.polynomial)
        if hidden <= set(branches):
            self._balance(node, branches)
        else:
            node.gap = PAST_DEGREE
        return [
            branch
            for key, branch in branches.items()
            if branch.singular or key in hidden or any(branch.track.slopes(t, -1))
        ]

    def _balance(self, node: Node, branches: dict[Any, Branch]) -> None:
        """Add branches until the slopes balance; every singular direction is among those given."""
        bounds, t = node.track.bounds(node.t), node.t
        r = len(bounds)
        corners = [i for i in range(r) if i + 1 == r or bounds[i][1] < bounds[i + 1][0]]
        for i in corners:
            try:
                excess = sum(_excess(node, branches)[i : i + 1])
                keys = self._directions(node, i, excess) if excess > 0 else []
                # The dominant terms say nothing of the centre's own direction, so it comes last.
                for key in [*keys, node.center.polynomial]:
                    if key in branches or not any(_excess(node, branches)[i : i + 1]):
                        continue
                    if self._is_large(key):
                        node.gap = PAST_DEGREE
                        continue
                    self._charge(key)
                    center = self._center(key, [])
                    branches[key] = Branch(center, self._track(center, node), [])
            except limits.LimitError:
                node.gap = PAST_WORK
        for i, excess in enumerate(_excess(node, branches)):
            if not excess:
                node.settled = i + 1
            elif i in corners:
                break
        tracks = [node.track, *(branch.track for branch in branches.values())]
        if node.settled == r or any(track.bounds(t)[node.settled][0] == t for track in tracks):
            node.gap = None
        else:
            node.gap = node.gap or UNDECIDED

    def _charge(self, key: Any) -> None:
        """Count the estimated work of starting a path from a new centre, and refuse too much."""
        size = min(10, max(block.operator().degree() for block in self.equation.blocks()))
        self._spent += 2e-4 * (25 + key.degree() * self.base.field.degree() * size**3)
        allowance = 4 * budget.DEFAULT if self.depth is None else limits.work
        if allowance is not None and self._spent > allowance:
            raise limits.LimitError(PAST_WORK)

    def _directions(self, node: Node, i: int, excess: Any) -> list[Any]:
        """Return the keys of the directions, but the centre's, in which `H_{i+1}` may rise."""
        center, t, p = node.center, node.t, self.base.p
        defect, below = ([t - lower for lower, _ in node.track.bounds(t)] + [0])[i : i + 2]
        k = level_of(defect, p)
        u = (defect + max(below, threshold(k, p))) / 2
        operators = [
            block.operator().base_change(center.field, center.embedding).translate(center.root)
            for block in self.equation.blocks()
        ]
        routes = [Recurrence(operator, t) for operator in operators]
        cost = sum(route.cost(k) for route in routes) if k else 0
        # No more than ``excess`` directions are missing, so their residue degree is at most that.
        trials = power(center.field.residue_field().order(), int(excess))
        if trials <= min(_TRIALS, cost / _TRIAL_WORK):
            return center.small_directions(t, int(excess))
        keys = []
        for operator, route in zip(operators, routes, strict=True):
            dominant = route.dominant_polynomial(k, u)
            poles = center.directions(operator.coefficients[-1], t)
            roots = center.directions(dominant, t)
            keys += [key for key, count in roots.items() if count > poles.get(key, 0) * p**k]
        return sorted(keys)


def _excess(node: Node, branches: dict[Any, Branch]) -> list[Any]:
    """Return the slope that each `H_i` lacks to balance, while it is exact and `R_i < \\rho`."""
    totals = node.track.slopes(node.t, 1)
    for key, track, _ in branches.values():
        copies = key.conjugates(node.t, closed=False) // node.conjugates
        totals = [a - copies * b for a, b in zip(totals, track.slopes(node.t, -1), strict=False)]
    return [-total for total in accumulate(totals)]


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
