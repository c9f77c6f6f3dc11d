"""The questions on radii: from a user's arguments to the ``radii`` room, and back as results."""

from __future__ import annotations

from sage.rings.infinity import Infinity
from sage.rings.padics.precision_error import PrecisionError

from ..radii import conjectures, convergence, graph, path
from ..radii.point import radii_at
from ..radii.type_4 import radii_at_nested
from ..results.graph import ControllingGraph
from ..results.profile import Profile
from ..results.radius import Radii, Radius
from ..valued.numbers import natural
from ..valued.piecewise import IDENTITY
from ..valued.points import NestedPoint, Point
from ..valued.types import UserInput
from ..work import budget
from .data import ModuleData

ALGORITHMS = ("pushforward", "recurrence", "antecedent")


def read_algorithm(algorithm: UserInput) -> str | None:
    """Return the name of a route, or ``None``."""
    if algorithm is not None and algorithm not in ALGORITHMS:
        names = ", ".join(repr(name) for name in ALGORITHMS)
        raise ValueError(f"algorithm must be None or one of {names}, not {algorithm!r}")
    return algorithm


def read_depth(depth: UserInput) -> int | None:
    """Return a user's depth as an integer, or ``None``."""
    return None if depth is None else natural(depth, "depth")


def read_proof(proof: UserInput) -> bool:
    """Return whether only what is proven is wanted. Sage's global flags have no say in it."""
    if proof is not None and proof not in (True, False):
        raise TypeError(f"proof must be True or False, not {proof!r:.40}")
    return proof is None or bool(proof)


def radii(
    data: ModuleData, point: Point, depth: UserInput, algorithm: UserInput, proof: UserInput = True
) -> Radii:
    """Return the radii at a point."""
    depth, algorithm, p = read_depth(depth), read_algorithm(algorithm), data.equation.field.p
    t, proof = point._log_radius_over(p), read_proof(proof)
    with budget.call(depth):
        if isinstance(point, NestedPoint):
            found = radii_at_nested(data.at, point, depth, algorithm)
        else:
            equation, c = data.at(point.center(), point.valuation(), t)
            found = radii_at(equation, c, t, depth, algorithm)
        values = [Radius(lower, upper, t, p, reason) for lower, upper, reason in found.radii]
        proven = Radii(values, found.depth, point, p)
        if proof or proven.is_exact():
            return proven
        candidates = [[upper for _, upper, _ in found.radii]]
        disc = point._discs[-1] if isinstance(point, NestedPoint) else point
        with budget.attempt():
            size = disc._log_radius_over(p)
            equation, c = data.at(disc.center(), disc.valuation(), size)
            candidates += conjectures.from_paths(equation, c, size, depth)
    return proven._conjecturing(conjectures.at_point(t, candidates), found.depth)


def radii_along(
    data: ModuleData,
    center: UserInput,
    depth: UserInput,
    valuation: UserInput,
    proof: UserInput = True,
) -> Profile:
    """Return the radii along the path from a centre."""
    center, depth, proof = Point(center).center(), read_depth(depth), read_proof(proof)
    with budget.call(depth):
        data, c, error = data.locate(center, valuation)
        found = path.radii_along(data.equation, c, depth)
        guesses = [] if proof else conjectures.along(data.equation, c, found)
    margin = found.margin
    if error != -Infinity:
        margin = IDENTITY - error if margin is None else margin.minimum(IDENTITY - error)
    return Profile(center, data.equation.field.p, found.depth, found.stages, margin, guesses)


def radius_of_convergence(
    data: ModuleData,
    center: UserInput,
    depth: UserInput,
    valuation: UserInput,
    proof: UserInput = True,
) -> Radius:
    """Return the radius of convergence at a centre."""
    center, depth, proof = Point(center).center(), read_depth(depth), read_proof(proof)
    with budget.call(depth):
        data, c, error = data.locate(center, valuation)
        found = convergence.converge(data.equation, c, depth)
        lower, upper, reason = found.bounds
        if error != -Infinity and lower <= error:
            raise PrecisionError(
                f"the centre is known up to log|error| = {error}, and the solutions may not "
                "converge that far: give it more digits, or give it exactly"
            )
        radius = Radius(lower, upper, None, data.equation.field.p, reason)
        if proof or radius.is_exact():
            return radius
        log = conjectures.of_convergence(data.equation, c, found.path, found.edge)
    is_within = log is not None and lower <= log <= upper
    return radius._conjecturing(log, found.path.depth) if is_within else radius


def controlling_graph(
    data: ModuleData, depth: UserInput, proof: UserInput = True
) -> ControllingGraph:
    """Return the controlling graph."""
    depth, proof = read_depth(depth), read_proof(proof)
    with budget.call(depth):
        return graph.controlling_graph(data.equation, depth, data.source.constants, proof)
