r"""
All radii at one point: the routes, the certificates, and what inexact input leaves of them.

The radii of a block triangular system are those of its diagonal blocks. For each block the cheap
theorems come first, then a short try of the routes, then the theorems that need a search, and last
the routes to the full depth. Each is left out once every radius is decided.

EXAMPLES::

    sage: from sage_padicradii import DifferentialModule
    sage: from sage_padicradii.radii.point import radii_at
    sage: radii_at(DifferentialModule("D - 1/3", p=3)._equation, QQ(0), QQ(0), 1, None).radii
    [RadiusBounds(lower=-3/2, upper=-3/2, reason="Young's theorem")]
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from ..algebra.equation import Equation
from ..algebra.operators import Operator
from ..certificates import eigenvalues, rank_one, transfer, two_terms
from ..results.bounds import DefectBounds, RadiusBounds, ranked
from ..results.enclosure import Enclosure
from ..results.levels import level_of, u_of
from ..routes.choice import Search
from ..valued.polygons import roots
from ..valued.types import Constant, Defect, LogRadius
from ..work import budget, path_costs
from . import precision, structure
from .convergence import radius_of_convergence
from .path import explore


class PointRadii(NamedTuple):
    """Bounds on the `\\log R_i`, increasing, and the depth to which they are decided."""

    depth: int
    radii: list[RadiusBounds]


def _is_decided(defects: Iterable[DefectBounds]) -> bool:
    return all(f.is_exact() for f in defects)


def _met(ours: list[DefectBounds], theirs: list[DefectBounds]) -> list[DefectBounds]:
    """Return what two lists of bounds prove together; either may be empty."""
    return list(map(DefectBounds.meet, ours, theirs)) if ours and theirs else ours or theirs


def _depth_of(defects: list[DefectBounds], p: Integer) -> int:
    """Return the depth to which defects are decided; if all are, the least that sees them all."""
    if _is_decided(defects):
        return max((level_of(f.lower, p) for f in defects if f.lower > 0), default=0)
    return level_of(max(f.upper for f in defects if not f.is_exact()), p) - 1


def _suffices(defects: list[DefectBounds], depth: int | None, p: Integer) -> bool:
    """Return whether what other equations gave leaves the routes nothing to do."""
    if not defects:
        return False
    return _is_decided(defects) or _depth_of(defects, p) >= (1 if depth is None else depth)


def _simplest_center(equation: Equation, center: Constant, t: LogRadius) -> Constant:
    """Return a centre of the disc at which the operator has a closed form, or a small degree."""
    inside = [s for s in equation.centers() if equation.field.log_abs(s - center) <= t]
    singular = equation.singular_polynomial()

    def rank(s: Constant) -> tuple[bool, int, bool]:
        operator = equation.operator().translate(s)
        return not two_terms.applies(operator), operator.degree(), bool(singular(s))

    return min(dict.fromkeys([*inside, center]), key=rank)


def _closed_form(operator: Operator, t: LogRadius) -> list[DefectBounds]:
    """Return the exact defects at `(0, \\rho)` if a theorem gives them, or else an empty list."""
    if heights := two_terms.two_term_heights(operator):
        found = [f for f in roots({m: h(t) for m, h in heights.items()}) if f > 0]
        found += [QQ.zero()] * (operator.order() - len(found))
        return [DefectBounds.exact(f, two_terms.REASON) for f in found]
    if rank_one.applies(operator):
        with budget.attempt(path_costs.rank_one(budget.left())):
            return [DefectBounds.exact(rank_one.rank_one_defect(operator, t), rank_one.REASON)]
    return []


def _from_path(
    equation: Equation, center: Constant, t: LogRadius, depth: int | None
) -> list[DefectBounds]:
    """Return what certificates along the path from ``center`` prove at `t`, or an empty list."""
    field = equation.field
    if t in field.root_log_norms(equation.singular_polynomial()(field.ring([center, 1]))):
        return []  # convexity and transfer end at a singular point

    def at(bounds: Enclosure) -> list[tuple[Defect, Defect]]:
        return [(f(t), g(t)) for f, g in zip(*bounds)]

    def is_enough(bounds: Enclosure) -> bool:
        return all(lower == upper for lower, upper in at(bounds))

    with budget.attempt(path_costs.ALONG_A_PATH):
        _, findings = explore(equation, center, depth, is_enough)
        values = [(why, at(bounds)) for why, bounds in findings]
        return [
            DefectBounds(*final, next(why for why, found in values if found[i] == final))
            for i, final in enumerate(values[-1][1])
        ]
    return []


def _of_block(
    block: Equation, center: Constant, t: LogRadius, depth: int | None
) -> list[DefectBounds]:
    """Return the defects of a diagonal block."""
    small = None
    if block.given_operator is None and block.rank() > 2:
        with budget.attempt():
            small = eigenvalues.small_radii(block, center, t)
    if small is None:
        return _of_operator(block, center, t, depth)
    if len(small) < block.rank():
        with budget.level(1):  # with no depth given, a cyclic vector may be out of reach
            return _of_operator(block, center, t, depth)
    rest = DefectBounds(QQ.zero(), block.field.w, f"undecided at depth 0, by {eigenvalues.REASON}")
    found = [DefectBounds.exact(f, eigenvalues.REASON) for f in small]
    return found + [rest] * (block.rank() - len(small))


def _of_operator(
    block: Equation, center: Constant, t: LogRadius, depth: int | None
) -> list[DefectBounds]:
    """Return the defects of a diagonal block, from the operator of a cyclic vector."""
    search = Search(block.operator().translate(center), t, depth, None)
    if search.is_complete():
        return search.bounds()
    simplest = _simplest_center(block, center, t)
    if simplest != center:
        search = Search(block.operator().translate(simplest), t, depth, None)
    if exact := _closed_form(search.operator, t):
        return _met(search.bounds(), exact)

    with budget.attempt(path_costs.FIRST_TRY):
        search.run()
    if search.is_complete():
        return search.bounds()

    if len(block.factors()) > 1:
        parts = (f for part in block.factors() for f in _of_block(part, center, t, depth))
        return ranked(f._replace(reason=f"{f.reason}, on a factor") for f in parts)
    proven = structure.recognized_at(block, center, t, partial(defects_at, depth=depth))
    if not (proven and _is_decided(proven)):
        proven = _met(_from_path(block, simplest, t, depth), proven)
    known = _met(search.bounds(), proven)
    if not _is_decided(known) and not (depth and _suffices(known, depth, block.field.p)):
        search.run()
    return _met(search.bounds(), proven)


def defects_at(
    equation: Equation, center: Constant, t: LogRadius, depth: int | None
) -> list[DefectBounds]:
    """Return the defects of the exact lift at `(c, \\rho)`, decreasing, by every means."""
    inherited = structure.inherited_at(equation, center, t, partial(defects_at, depth=depth))
    if _suffices(inherited, depth, equation.field.p):
        return inherited
    found = (f for block in equation.blocks() for f in _of_block(block, center, t, depth))
    return _met(ranked(found), inherited)


def _forced(
    equation: Equation, center: Constant, t: LogRadius, depth: int | None, algorithm: str
) -> list[DefectBounds]:
    """Return the same as :func:`defects_at`, by one route and no certificate."""
    found = []
    for block in equation.blocks():
        search = Search(block.operator().translate(center), t, depth, algorithm)
        search.run()
        found += search.bounds()
    return ranked(found)


def radii_at(
    equation: Equation, center: Constant, t: LogRadius, depth: int | None, algorithm: str | None
) -> PointRadii:
    """Return the radii at `(c, \\rho)`. A forced ``algorithm`` uses that route and nothing else."""
    if equation.uncertainty is not None:
        return _for_every_lift(equation, center, t, depth, algorithm)
    defects = _of_lift(equation, center, t, depth, algorithm)
    reached = _depth_of(defects, equation.field.p) if depth is None else depth
    return PointRadii(reached, [f.at(t) for f in defects])


def _of_lift(
    equation: Equation, center: Constant, t: LogRadius, depth: int | None, algorithm: str | None
) -> list[DefectBounds]:
    if algorithm:
        return _forced(equation, center, t, depth, algorithm)
    return defects_at(equation, center, t, depth)


def _for_every_lift(
    equation: Equation, center: Constant, t: LogRadius, depth: int | None, algorithm: str | None
) -> PointRadii:
    """Return the radii that inexact input has, whatever its unknown digits are."""
    p, r = equation.field.p, equation.rank()
    digits = precision.margin_at(equation, center, t)
    if digits <= 0:
        precision.refuse(equation, digits)
    useful = int((digits / r).ceil())
    goal = useful if depth is None else min(depth, useful)
    defects = _of_lift(equation, center, t, goal, algorithm)
    reached = min(useful, _depth_of(defects, p)) if depth is None else depth
    floor = u_of(digits / r, p)
    if not p or all(f.lower > floor for f in defects):
        return PointRadii(reached, [f.at(t) for f in defects])

    known = int((digits / r).floor())
    reached = known if depth is None and _is_decided(defects) else min(reached, known)
    if not algorithm and not defects[0].lower and _converges(equation, center, t):
        return PointRadii(reached, [RadiusBounds(t, t, transfer.REASON)] * r)
    why = f"undecided: {digits.floor()} digits are known, and each depth needs {r} more"
    for i, f in enumerate(defects):
        if f.lower <= floor:
            defects[i] = DefectBounds(QQ.zero(), max(f.upper, floor), f.reason)
        if f.upper <= floor:
            defects[i] = DefectBounds(QQ.zero(), floor, why)
    return PointRadii(reached, [f.at(t) for f in defects])


def _converges(equation: Equation, center: Constant, t: LogRadius) -> bool:
    """Return whether the solutions of every lift are proven to converge on the open disc."""
    if t <= precision.known_log_radius(equation, center):
        with budget.attempt(path_costs.ALONG_A_PATH):
            return bool(t <= radius_of_convergence(equation, center, None).lower)
    return False
