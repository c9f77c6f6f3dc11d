r"""
The directions at a vertex into which `H_i = \log(R_1 \cdots R_i)` may rise.

They are only candidates: the search proves a direction by its path, and their completeness by the
balance. In order, they are those of the factors and twists of rank one, which are exact; then the
zeros of Young's coefficient, for small radii; or else all that the missing slope allows, if those
are few; or the zeros of high order of a minor of Taylor coefficients.

EXAMPLES::

    sage: from sage_padicradii import DifferentialModule
    sage: from sage_padicradii.radii.directions import Corner, candidates
    sage: from sage_padicradii.valued.keys import Center
    sage: equation = DifferentialModule("49*D^2 - T^2 + 2", p=7)._equation
    sage: origin = Center.of_key(equation.field, equation.field.ring.gen())
    sage: found = candidates(equation, Corner(origin, QQ(0), [7/6, 7/6], QQ(0), 2), 1)
    sage: list(found)
    [Z + 3, Z + 4]
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from sage.rings.polynomial.polynomial_element import Polynomial

from ..algebra.equation import Equation
from ..algebra.growth import reduced_minor
from ..algebra.operators import Operator
from ..algebra.origin import Built
from ..certificates import rank_one
from ..results.levels import level_of
from ..valued.keys import Center
from ..valued.types import Defect, LogRadius
from ..work import budget, graph_costs
from .point import defects_at
from .recognized import reduction

_MOVING = ("pullback", "pushforward")  # the constructions whose parts live at other points


class Corner(NamedTuple):
    """
    At the point (``center``, ``t``), the first ``defects`` exceed the next, which may be ``below``.

    The slopes of their sum fall short of the balance by ``excess``.
    """

    center: Center
    t: LogRadius
    defects: list[Defect]
    below: Defect
    excess: int


def candidates(equation: Equation, corner: Corner, depth: int | None) -> Iterator[Polynomial]:
    """Yield residue classes of ``corner.center``, the likeliest first; some may come twice."""
    center, t = corner.center, corner.t
    equation = equation.base_change(center.field, center.embedding)
    for twist in _twists(equation):
        operator = twist.operator().translate(center.root)
        if rank_one.rank_one_defect(operator, t) == corner.defects[-1]:
            for zeros in rank_one.rank_one_directions(operator, t):
                yield from center.residue_classes(center.reduction(zeros, t), t)

    blocks = _shares(equation, corner, depth)
    if corner.defects[-1] > center.field.w:
        for operator, defects in blocks:
            young, leading = (operator.coefficients[j] for j in (-1 - len(defects), -1))
            young, leading = center.reduction(young, t), center.reduction(leading, t)
            yield from center.residue_classes(young // young.gcd(leading), t)
    elif _are_trials_cheaper(blocks, corner):
        yield from center.small_classes(corner.excess)
    else:
        for effort in range(graph_costs.ROUNDS):
            for operator, defects in blocks:
                yield from _zeros_of_minor(operator, corner._replace(defects=defects), effort)


def _twists(equation: Equation) -> Iterator[Equation]:
    """Yield the equations of rank one that an equation is made of, at the same points."""
    if equation.rank() == 1:
        yield equation
        return
    pending, seen = [equation], {equation}
    for whole in pending:
        if isinstance(whole, Built) and whole.origin.name not in _MOVING:
            pending += [part for part in whole.origin.parts if part not in seen]
            seen.update(whole.origin.parts)
    for whole in pending:
        if whole.rank() == 1:
            yield whole
    for factor in equation.factors():
        if factor.rank() == 1:
            yield factor
        elif (found := reduction(factor)) and found.twist:
            yield found.twist


def _shares(
    equation: Equation, corner: Corner, depth: int | None
) -> list[tuple[Operator, list[Defect]]]:
    """Return the operators of the diagonal blocks, at the centre, each with its first defects."""
    root, least = corner.center.root, corner.defects[-1]
    if len(equation.blocks()) > 1:
        shares = [
            (block, [f.lower for f in defects_at(block, root, corner.t, depth) if f.lower >= least])
            for block in equation.blocks()
        ]
        if sum(len(defects) for _, defects in shares) == len(corner.defects):
            return [(part.operator().translate(root), f) for part, f in shares if least in f]
    return [(equation.operator().translate(root), corner.defects)]


def _plan(operator: Operator, corner: Corner, effort: int) -> tuple[int, int, float]:
    """Return the steps, the digits and the work of a minor."""
    field, defects = operator.field, corner.defects
    q = int(field.p ** level_of(defects[-1], field.p))
    gap, spread = defects[-1] - corner.below, sum(defects[0] - f for f in defects)
    plan = graph_costs.minor_plan(q, float(gap), float(spread), len(defects), effort)
    sizes = operator.order(), operator.degree(), len(defects)
    return *plan, graph_costs.minor(field.field, field.p, *sizes, plan)


def _are_trials_cheaper(blocks: list[tuple[Operator, list[Defect]]], corner: Corner) -> bool:
    field = corner.center.field
    residues, trials, minors = field.residue_field().order(), 0.0, 0.0
    for L, defects in blocks:
        trials += graph_costs.trials(field.field, residues, corner.excess, L.order(), L.degree())
        minors += _plan(L, corner._replace(defects=defects), 0)[-1]
    return trials < minors


def _zeros_of_minor(operator: Operator, corner: Corner, effort: int) -> list[Polynomial]:
    """Return the classes where the minor of `n` steps has an order above `n/2`."""
    steps, digits, cost = _plan(operator, corner, effort)
    budget.charge(cost, "the directions at a vertex")
    minor = reduced_minor(operator, corner.t, len(corner.defects), steps, digits)
    repeated = minor.gcd(minor.derivative())  # with too few digits, the rest is noise
    orders = corner.center.residue_classes(repeated, corner.t)
    likely = [f for f, order in orders.items() if 2 * order > steps and f.degree() <= corner.excess]
    return sorted(likely, key=lambda factor: (-round(orders[factor] / steps), factor))
