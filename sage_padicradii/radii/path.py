r"""
All radii along the path from a centre to infinity.

The radii of an equation are those of its subquotients together. Each subquotient has its own walk,
and all go down level by level until the question is answered, or the depth or the budget is met.

EXAMPLES::

    sage: from sage_padicradii import DifferentialModule
    sage: from sage_padicradii.radii.path import explore
    sage: equation = DifferentialModule([[1, 0], [0, 1/3]], p=3)._equation
    sage: level, findings = explore(equation, QQ(0), 1)
    sage: [f.breaks() for f in findings[-1].bounds.upper]
    [(-3/2,), (-1/2,)]
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import nullcontext
from typing import NamedTuple

from sage.rings.infinity import Infinity
from sage.rings.polynomial.polynomial_element import Polynomial

from ..algebra.equation import Equation
from ..certificates.two_terms import exponent_defects
from ..results.enclosure import Enclosure, Finding
from ..results.levels import threshold
from ..results.profile import Stage
from ..valued.piecewise import IDENTITY, ZERO, Piecewise
from ..valued.types import Constant, LogRadius
from ..work import budget, path_costs
from . import precision, structure
from .recognized import AskAlong
from .walk import Keys, Known, Walk

_ANOTHER_PATH = "the radii on another path"


class Junction(NamedTuple):
    """The log radius ``t`` from which this path is another, and the ``bounds`` on that one."""

    t: LogRadius
    bounds: Enclosure

    def is_exact_below(self, bounds: Enclosure) -> bool:
        """Return whether bounds are exact on the part that is new."""
        below = IDENTITY.clamp(-Infinity, self.t)
        return all(f.compose(below) == g.compose(below) for f, g in zip(*bounds))

    def completed(self, findings: list[Finding]) -> list[Finding]:
        """Return findings with the other path's, if they ended early for being exact below it."""
        last = findings[-1].bounds
        if last.is_exact() or not self.is_exact_below(last):
            return findings
        steepness = max(abs(slope) for f in last.lower for slope, _ in f.lines())
        met = last.meet_on(self.bounds, self.t, Infinity, steepness)
        return findings if met == last else [*findings, Finding(_ANOTHER_PATH, met)]


class Path(NamedTuple):
    """
    Ever tighter ``stages`` (reason, lower bounds, upper bounds) for the `\\log R_i`.

    They hold where ``margin`` is positive, or everywhere if it is ``None``.
    """

    depth: int
    stages: list[Stage]
    margin: Piecewise | None


def as_path(depth: int, findings: list[Finding], margin: Piecewise | None = None) -> Path:
    """Return the path that has a stage for each finding on the defects."""
    stages: list[Stage] = [
        (why, [IDENTITY - f for f in upper], [IDENTITY - f for f in lower])
        for why, (lower, upper) in findings
    ]
    return Path(depth, stages, margin)


def _parts(block: Equation) -> list[tuple[Equation, int]]:
    """Return the subquotients to walk, each with a number of its radii that are always solvable."""
    parts = block.factors() if block.field.p else [block]
    operators = [part.operator() for part in parts]
    if all(L.order() == 1 or L.degree() <= block.operator().degree() + 1 for L in operators):
        return [(part, 0) for part in parts]
    # Splitting raised the degree, in which the cost is steep: only count the solutions T^a.
    powers = [L.term(0) for L in operators if L.order() == 1 and L.degree() == 0]
    return [(block, sum(exponent_defects(block.field, P) == [0] for P in powers))]


def _at_junction(junction: Junction, rank: int) -> Known:
    """Return what another path says of a subquotient: any of the radii may belong to it."""
    t, bounds = junction
    if rank < len(bounds.lower):
        bounds = Enclosure([bounds.lower[-1]] * rank, [bounds.upper[0]] * rank)
    return Known(Finding(_ANOTHER_PATH, bounds), t)


def _with_solutions(walk: Walk, count: int) -> Known:
    """Return that the last ``count`` defects of a walk are 0."""
    lower, upper = walk.findings()[0].bounds
    return Known(Finding("rational solutions", Enclosure(lower, upper[:-count] + [ZERO] * count)))


def _joined(walks: list[Walk], inherited: list[Finding]) -> list[Finding]:
    """Return the findings on a module, from the walks of its subquotients and from its parts."""
    state = [walk.findings()[0].bounds for walk in walks]
    found = [Finding(walks[0].findings()[0].reason, Enclosure.union(state))]
    for n, walk in enumerate(walks):
        for reason, bounds in walk.findings()[1:]:
            state[n] = bounds
            found.append(Finding(reason, Enclosure.union(state)))
    return found + [Finding(why, found[-1].bounds.meet(*bounds)) for why, bounds in inherited]


def _walks(
    equation: Equation,
    center: Constant,
    depth: int | None,
    junction: Junction | None,
    singular: Polynomial | None,
    keys: Keys | None,
    inherited: list[Finding],
    ask: AskAlong,
) -> list[Walk]:
    """Return a walk for each subquotient, which has learnt what is known from elsewhere."""
    if singular is None:
        singular = equation.singular_polynomial()
    # Over an extension, guides cost much and repeat what the junction brings.
    walks, is_guided = [], not (junction and keys)
    for part, solutions in (part for block in equation.blocks() for part in _parts(block)):
        poles = singular.gcd(part.singular_polynomial())
        walk = Walk(part, center, depth, poles, is_guided, keys)
        if walk.is_open():
            walk.learn([_with_solutions(walk, solutions)] if solutions else [])
            walk.learn([_at_junction(junction, part.rank())] if junction else [])
            walk.learn([Known(f) for f in structure.recognized_along(part, center, ask)])
            walk.learn([Known(f) for f in inherited] if part.rank() == equation.rank() else [])
        walks.append(walk)
    return walks


def explore(
    equation: Equation,
    center: Constant,
    depth: int | None,
    is_enough: Callable[[Enclosure], bool] = Enclosure.is_exact,
    until: float = budget.DEFAULT,
    junction: Junction | None = None,
    singular: Polynomial | None = None,
    keys: Keys | None = None,
) -> tuple[int, list[Finding]]:
    """Return the level reached and the findings, for the exact lift of the equation."""
    p = equation.field.p

    def ask(other: Equation, other_center: Constant) -> list[Finding]:
        is_here = other.field is equation.field and other_center == center
        return explore(other, other_center, depth, until=until, keys=keys if is_here else None)[1]

    inherited = structure.inherited_along(equation, center, ask)
    if inherited and is_enough(inherited[-1].bounds):
        return depth or 0, inherited
    if inherited and depth is not None:
        if inherited[-1].bounds.decides(threshold(min(depth, budget.FARTHEST), p)):
            return depth, inherited

    # With no depth given, the equation itself may be out of reach where its parts are not.
    may_be_left = depth is None and inherited and inherited[-1].bounds.decides(threshold(0, p))
    walks = []
    with budget.attempt(budget.DEFAULT) if may_be_left else nullcontext():
        walks = _walks(equation, center, depth, junction, singular, keys, inherited, ask)
    if not walks:
        return 0, inherited

    level, start = 0, budget.spent()
    while level != depth:
        k = level + 1
        cost = budget.spent() - start + sum(walk.cost(k) for walk in walks)
        pending = [walk for walk in walks if walk.is_open()]
        if depth is None or cost > path_costs.WORTH_A_CHECK or not pending:
            if is_enough(_joined(walks, inherited)[-1].bounds):
                break
            pending = [walk for walk in pending if not walk.findings()[-1].bounds.is_exact()]
        if not pending:
            break
        with budget.level(k, until):
            checks = sum(path_costs.check(walk.order) for walk in pending)
            budget.charge(checks, f"depth {depth or k} along a whole path")
            for walk in pending:
                walk.deepen(k)
            level = k
        if level < k:
            return level, _joined(walks, inherited)
    return depth or level, _joined(walks, inherited)


def radii_along(
    equation: Equation,
    center: Constant,
    depth: int | None,
    until: float = budget.DEFAULT,
    junction: Junction | None = None,
    singular: Polynomial | None = None,
    keys: Keys | None = None,
) -> Path:
    """
    Return the radii along the path from ``center``.

    With no depth, the levels after the first end when the call has spent ``until``. ``singular``
    is a polynomial that vanishes at every singular point that no change of basis removes.
    ``keys`` are for an equation that was moved to the field of the centre; see ``Walk``.
    """
    is_enough = junction.is_exact_below if junction else Enclosure.is_exact
    level, findings = explore(equation, center, depth, is_enough, until, junction, singular, keys)
    findings, margin = junction.completed(findings) if junction else findings, None
    if equation.uncertainty is not None:
        margin = precision.margin(equation, center)
        findings = precision.for_every_lift(equation, center, findings)
    return as_path(level, findings, margin)
