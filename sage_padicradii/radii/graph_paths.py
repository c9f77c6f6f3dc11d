r"""
The paths that the search for a controlling graph follows, with their centres, each found once.

A path is that from a singular point, or from a root of a key. Above the vertex where it leaves the
tree, it takes over what is known of the path that it leaves.

EXAMPLES::

    sage: from sage_padicradii import DifferentialModule
    sage: from sage_padicradii.radii.graph_paths import Paths
    sage: paths = Paths(DifferentialModule("3*(T^2 + 1)*D - T", p=3)._equation, 1)
    sage: (point,) = paths.singular
    sage: point.polynomial, paths.track(point).lines(-1, 1)
    (T^2 + 1, [(1, -3/2)])
"""

from __future__ import annotations

from functools import partial

from sage.misc.misc_c import prod
from sage.rings.infinity import Infinity
from sage.rings.polynomial.polynomial_element import Polynomial

from .. import limits
from ..algebra.equation import Equation
from ..algebra.singular_points import singular_factors
from ..results.enclosure import Enclosure
from ..results.graph_tree import Node, Track
from ..valued.keys import Center
from ..valued.piecewise import IDENTITY
from ..valued.types import LogRadius
from ..work import budget, graph_costs
from .completion import completion
from .path import Junction, Path, radii_along


class Paths:
    """
    The proven paths of an equation over a `p`-adic valued number field.

    ``factors`` are as ``singular_factors`` gives them. ``singular`` has one root of each for each
    class of conjugates, but for those of too large a degree, whose product is ``unreached``.
    """

    def __init__(self, equation: Equation, depth: int | None) -> None:
        self.equation, self.depth, self.base = equation, depth, equation.field
        self.factors = singular_factors(equation, self.base)
        small = [f for f in self.factors if not self.is_large(f.degree())]
        self.unreached = prod((f for f in self.factors if f not in small), self.base.ring.one())
        self.singular = [center for f in small for center in Center.roots(self.base, f)]
        self.singular.sort(key=lambda center: (center.polynomial.degree(), bool(center.root)))
        self._centers: dict[Polynomial, Center] = {}
        self._tracks: dict[Center, Track] = {}

    def is_large(self, degree: int) -> bool:
        """Return whether a centre of that degree is past the limit on number fields."""
        return degree > 1 and degree * self.base.field.degree() > limits.extension_degree

    def center(self, key: Polynomial, singular: list[Center]) -> Center:
        """Return the best centre for the open disc of a key: a singular point, if one will do."""
        if singular and singular[0].polynomial.degree() == key.degree():
            return singular[0]
        if key not in self._centers:
            self._centers[key] = Center.of_key(self.base, key)
        return self._centers[key]

    def _over(self, center: Center) -> tuple[Equation, Polynomial]:
        """Return the equation and the polynomial of its singular points over a centre's field."""
        terms = (self.equation.rank() + 1) * (self.equation.degree + 1)
        budget.charge(graph_costs.base_change(center.field.field, terms), "a branch of the graph")
        singular = center.image(prod(self.factors, self.base.ring.one()))
        return self.equation.base_change(center.field, center.embedding), singular

    def track(self, center: Center, node: Node | None = None) -> Track:
        """Return the radii along the path from a centre, which leaves the tree at ``node``."""
        if center not in self._tracks:
            track = self._walk(center, node, graph_costs.share_of_path(len(self._tracks) + 1))
            if node is not None and _misses_a_slope(track, node):
                with budget.level(1):
                    track = self._walk(center, node, budget.DEFAULT)
            self._tracks[center] = track
        return self._tracks[center]

    def _walk(self, center: Center, node: Node | None, share: float) -> Track:
        equation, singular = self._over(center)
        junction, keys = None, None
        if node is not None:
            sides = node.track.bands.uppers, node.track.bands.lowers
            above = Enclosure(*([IDENTITY - f for f in side] for side in sides))
            keys = None if center.field is self.base else partial(self._key, node.center, center)
            junction = Junction(node.t, above)
        until = budget.spent() + share

        def track() -> Track:
            path = radii_along(equation, center.root, self.depth, until, junction, singular, keys)
            return Track(center, path.depth, path.stages)

        if self.depth is None:  # the first level must leave enough for the other singular points
            waiting = (s for s in self.singular if s is not center and s not in self._tracks)
            reserve = graph_costs.reserve(s.field.field.degree() for s in waiting)
            if budget.CEILING - budget.OPTIONAL < reserve < budget.left():
                with budget.attempt(budget.left() - reserve):
                    return track()
        return track()

    def _key(self, key: Center, center: Center, t: LogRadius) -> Center:
        """Return a simple centre of the disc (``center``, ``t``), from a key of a larger disc."""
        apart = [d for d in center.distances(center.polynomial) if d > -Infinity]
        if t < min(apart, default=Infinity) - graph_costs.KEY_DEPTH:
            return center
        while (distance := center.distances(key.polynomial)[0]) > t:
            key = self.center(key.toward(center, distance), [center])
        return key

    def completed(self, track: Track, upper: Track | None) -> Track:
        """Return a track with its conjecture, if the budget allows one; it leaves ``upper``."""
        with budget.attempt():
            equation, singular = self._over(track.center)
            path = Path(track.depth, list(track.stages), None)
            above = upper.guesses if upper and track.center not in self.singular else ()
            guesses = completion(equation, track.center.root, path, singular, above)
            return Track(track.center, track.depth, track.stages, guesses)
        return track


def _misses_a_slope(track: Track, node: Node) -> bool:
    """Return whether its share stopped a path above the depth that a balance needs."""
    needed = len(node.track.slopes(node.t, 1))
    return 0 < track.depth < node.track.depth and len(track.slopes(node.t, -1)) < needed
