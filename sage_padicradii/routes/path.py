"""All radii along the path from a centre to infinity, and the radius of convergence there."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from sage.rings.infinity import Infinity

from ..algebra.equation import Equation
from ..certificates import transfer
from ..certificates.bounds import Enclosure
from ..certificates.two_terms import exponent_defects
from ..progress import Progress
from ..valued.piecewise import IDENTITY, ZERO, Piecewise
from . import precision, work
from .levels import threshold
from .walk import Stage, Walk

_WORTH_A_CHECK = 0.03  # a level that costs more waits for the certificates to fail first
_PRECISE_LEVELS = 40  # along a path, inexact input is used up to this depth


class Path(NamedTuple):
    """
    Ever tighter ``stages`` (reason, lower bounds, upper bounds) for the `\\log R_i`.

    They hold where ``margin`` is positive, or everywhere if it is ``None``.
    """

    depth: int
    stages: list[tuple[str, list[Piecewise], list[Piecewise]]]
    margin: Piecewise | None


def _joined(walks: list[Walk]) -> list[Stage]:
    """Return the stages of a module, from the walks of its subquotients."""
    reason, state = walks[0].stages()[0][0], [walk.stages()[0][1] for walk in walks]
    stages = [(reason, Enclosure.union(state))]
    for n, walk in enumerate(walks):
        for reason, state[n] in walk.stages()[1:]:
            stages.append((reason, Enclosure.union(state)))
    return stages


def _parts(block: Equation) -> list[tuple[Equation, int]]:
    """Return the subquotients to walk, each with a number of its radii that are always solvable."""
    parts = block.factors() if block.field.p else [block]
    operators = [part.operator() for part in parts]
    if all(L.order() == 1 or L.degree() <= block.operator().degree() + 1 for L in operators):
        return [(part, 0) for part in parts]
    # Splitting raised the degree, in which the cost is steep: only count the solutions T^a.
    powers = [L.term(0) for L in operators if L.order() == 1 and L.degree() == 0]
    return [(block, sum(exponent_defects(block.field, P) == [0] for P in powers))]


def explore(
    equation: Equation,
    center: Any,
    depth: int | None,
    budget: work.Budget,
    is_enough: Callable[[Enclosure], bool] = Enclosure.is_exact,
    known: tuple[Any, Enclosure] | None = None,
    singular: Any = None,
) -> tuple[int, list[Stage]]:
    """Return the level reached and the stages, for the exact lift of the equation."""
    if singular is None:
        singular = equation.singular_polynomial()
    factors = [part for block in equation.blocks() for part in _parts(block)]
    if known is not None and len(factors) > 1:  # any of the radii may belong to any factor
        t, (lower, upper) = known
        known = t, Enclosure([lower[-1]] * len(lower), [upper[0]] * len(upper))
    walks = [
        Walk(factor, center, depth, singular.gcd(factor.singular_polynomial()), known, solvable)
        for factor, solvable in factors
    ]
    level = 0
    with Progress() as progress:
        while depth is None or level < depth:
            cost = sum(walk.cost(level + 1) for walk in walks)
            is_due = depth is None or not cost or budget.spent + cost > _WORTH_A_CHECK
            if is_due and is_enough(_joined(walks)[-1][1]):
                break
            pending = [w for w in walks if not (is_due and w.stages()[-1][1].is_exact())]
            if not pending or not all(walk.deepen(budget, progress) for walk in pending):
                break
            budget.spent += _WORTH_A_CHECK * is_due / 2
            level += 1
    return level, _joined(walks)


def _for_every_lift(bounds: Enclosure, margin: Piecewise, p: Any) -> Enclosure:
    """Return what the bounds of one lift prove for all, wherever the margin is positive."""
    if not p:
        return bounds
    w = threshold(0, p)
    lines = [(-1 / p**k, (k + w) / p**k) for k in range(1, _PRECISE_LEVELS + 1)]
    u_of = Piecewise.tropical([*lines, (0, threshold(_PRECISE_LEVELS, p))])
    floor = u_of.compose(margin.maximum(0) / len(bounds.lower))
    # A lower bound holds where it is above the floor. To stay continuous, it gives up part of that.
    lower = [f.minimum((f - floor) * 2).maximum(0) for f in bounds.lower]
    return Enclosure(lower, [f.maximum(floor) for f in bounds.upper])


def radii_along(
    equation: Equation,
    center: Any,
    depth: int | None,
    budget: float = work.DEFAULT,
    known: tuple[Any, list[tuple[Any, Any]]] | None = None,
    singular: Any = None,
) -> Path:
    """
    Return the radii along the path from ``center``; ``budget`` is the work for ``depth=None``.

    ``known`` is `t` with bounds for each `\\log R_i` there, from another path. ``singular`` is a
    polynomial that vanishes at every singular point that no change of basis removes.
    """
    given = None
    if known is not None:
        t, radii = known
        given = t, Enclosure([ZERO + t - b for _, b in radii], [ZERO + t - a for a, _ in radii])
    level, stages = explore(
        equation, center, depth, work.budget_for(depth, budget), known=given, singular=singular
    )
    margin = None
    if equation.uncertainty is not None:
        margin = precision.margin(equation, center)
        stages = [
            (why, _for_every_lift(bounds, margin, equation.field.p)) for why, bounds in stages
        ]
    logs = [
        (why, [IDENTITY - f for f in upper], [IDENTITY - f for f in lower])
        for why, (lower, upper) in stages
    ]
    return Path(level if depth is None else depth, logs, margin)


def radius_of_convergence(
    equation: Equation, center: Any, depth: int | None
) -> tuple[Any, Any, str, int]:
    """Return (lower, upper, reason, depth) for the log radius of convergence at a point."""
    field, margin = equation.field, None
    singular = equation.singular_polynomial()(field.ring([center, 1]))
    edge = min(field.root_log_norms(singular), default=Infinity)
    if edge == -Infinity:
        raise ValueError(
            f"{center} is a singular point of the equation, so its solutions there are not power "
            "series: ask for radii_along(center), or for radii(center=..., log_radius=...)"
        )
    if equation.uncertainty is not None:
        margin = precision.margin(equation, center)
        unknown = (a for a, _, *line in margin.maximum(0).pieces() if line == [0, 0])
        edge = min([precision.regular_log_radius(equation, center), *unknown])
        if edge == -Infinity:
            raise precision.PrecisionError(
                "the known digits do not show that the centre is an ordinary point: give the "
                "coefficients more digits, or give them exactly"
            )

    def enclose(bounds: Enclosure) -> tuple[Any, Any]:
        if margin is None:
            return transfer.convergence(bounds, edge)
        lower, upper = transfer.convergence(_for_every_lift(bounds, margin, field.p), edge)
        return lower, upper if upper < edge else Infinity  # other lifts may not be singular there

    level, stages = explore(
        equation, center, depth, work.budget_for(depth), lambda b: len(set(enclose(b))) == 1
    )
    lower, upper = enclose(stages[-1][1])
    reason = next(why for why, bounds in stages if enclose(bounds) == (lower, upper))
    if reason != transfer.REASON:
        reason = f"{transfer.REASON}, with {reason}"
    if lower != upper:
        reason = f"undecided at depth {level}; {reason}"
    return lower, upper, reason, level if depth is None else depth
