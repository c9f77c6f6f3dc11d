r"""
What the shape of an operator proves: it is `N \otimes \chi`, and `N` is compared with a core.

The search is made once for an equation, over the field in which it was given.

EXAMPLES::

    sage: from sage_padicradii import DifferentialModule
    sage: from sage_padicradii.radii.recognized import reduction
    sage: M = DifferentialModule("theta^2 - T*(11*theta^2 + 11*theta + 3) - T^2*(theta + 1)^2", p=7)
    sage: found = reduction(M._equation)
    sage: found.steps[-1].name, found.core, found.twist
    ('modular', None, None)
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple
from weakref import WeakKeyDictionary

from sage.rings.rational_field import QQ

from ..algebra.equation import Equation
from ..certificates import tensor, trinomial
from ..certificates.gluing import zero_intervals
from ..certificates.modular import pullback_name
from ..certificates.recognition import Step, power_name, recognize
from ..results.bounds import DefectBounds
from ..results.enclosure import Enclosure, Finding
from ..valued.piecewise import IDENTITY, ZERO, Piecewise
from ..valued.types import Constant, LogRadius, SageValue
from ..work import budget, structure_costs
from ..work.recognition_costs import RECOGNITION
from . import reasons

AskAt = Callable[[Equation, Constant, LogRadius], list[DefectBounds]]
"""The way to the defects of another equation at a point, decreasing."""

AskAlong = Callable[[Equation, Constant], list[Finding]]
"""The way to ever tighter bounds on the defects of another equation along a path."""


class Reduction(NamedTuple):
    """A ``Recognized`` with equations for operators; its steps stay over the field they had."""

    steps: tuple[Step, ...]
    core: Equation | None
    twist: Equation | None
    is_faithful: bool


_SEARCHED: WeakKeyDictionary[Equation, Reduction | None] = WeakKeyDictionary()


_LINKS: dict[str, Callable[[dict[str, SageValue]], str]] = {
    "convolution": lambda data: f"Euler's convolution (exponent {-data['exponent']}) of ",
    "exterior square": lambda data: "a symplectic operator whose exterior square is ",
    "pull-back": lambda data: f"the pull-back by a map of degree {data['degree']} of ",
    "symmetric power": lambda data: f"the symmetric {power_name(data['power'])} of ",
    "termwise product": lambda data: f"the termwise product of Zagier's {data['zagier']} with ",
    "trinomial": lambda data: trinomial.NAME,
    "modular": lambda data: f"a modular equation, {pullback_name(data)}",
}


def _search(equation: Equation) -> Reduction | None:
    field = equation.field
    with budget.independent_attempt(RECOGNITION):
        if found := recognize(equation.operator()):
            core = Equation(field, found.core, is_core=True) if found.core else None
            twist = Equation(field, found.twist) if found.twist else None
            return Reduction(found.steps, core, twist, found.is_faithful)
    return None


def reduction(equation: Equation) -> Reduction | None:
    """Return what an equation is recognised as, if anything."""
    field = equation.field
    if equation.restriction:
        smaller, embedding = equation.restriction
        found = reduction(smaller)
        return found and found._replace(
            core=found.core and found.core.base_change(field, embedding),
            twist=found.twist and found.twist.base_change(field, embedding),
        )
    if equation.rank() < 2 or not field.p or equation.is_core:
        return None
    if equation not in _SEARCHED:
        _SEARCHED[equation] = _search(equation)
    return _SEARCHED[equation]


def _reason(found: Reduction, of_core: str, of_twist: str) -> str:
    """Return the chain in one line, from the operator down to the one that is known."""
    names = [step.name for step in found.steps]
    line = "".join(_LINKS[name](data) for name, _, data in found.steps if name in _LINKS)
    if not {"modular", "trinomial"} & set(names):
        last = [data["operator"] for _, _, data in found.steps if "operator" in data][-1]
        line += f"an operator of order {len(last) - 1}"
    changes = ["a change of basis"] if "cyclic vector" in names else []
    if any("twist" in step.data for step in found.steps):
        changes.append("twists" if found.twist or found.core else "solvable twists")
    clauses = [f"up to {' and '.join(changes)}, it is {line}" if changes else f"it is {line}"]
    clauses += [step.sentence for step in found.steps if step.name in ("vertices", "splitting")]
    if found.core:
        clauses.append(f"for the operator of order {found.core.rank()} that is left, {of_core}")
    if found.twist:
        clauses.append(f"for the twist, {of_twist}")
    return "; ".join(clauses)


def _of_core(equation: Equation, center: Constant) -> list[Piecewise]:
    """Return the defects along a path, if a chain can end at this equation with a closed form."""
    with budget.attempt(RECOGNITION):
        return trinomial.trinomial_defects(equation.operator(), center)
    return []


def recognized_at(
    equation: Equation, center: Constant, t: LogRadius, ask: AskAt
) -> list[DefectBounds]:
    """Return what the shape of the operator proves of its defects, or an empty list."""
    found, r = reduction(equation), equation.rank()
    if found is None:
        return [DefectBounds.exact(f(t), trinomial.REASON) for f in _of_core(equation, center)]
    solvable = [DefectBounds.exact(QQ.zero(), "")]
    with budget.attempt(structure_costs.one_part()):
        twist = ask(found.twist, center, t) if found.twist else solvable
        core = ask(found.core, center, t) if found.core else solvable
        if found.is_faithful or not core[0].upper:
            reason = _reason(found, reasons.of_defects(core), reasons.of_defects(twist))
            return tensor.product_at((core + solvable * r)[:r], twist, reason)
    return []


def _with_rank(bounds: Enclosure, r: int) -> Enclosure:
    """Return the bounds for a module of rank `r` with the same nonzero defects."""
    return Enclosure(*((side + [ZERO] * r)[:r] for side in bounds))


def _where_solvable(core: Piecewise, there: Enclosure, steepness: int) -> Enclosure | None:
    """Return the bounds that follow if ``there`` holds wherever ``core`` is 0."""
    intervals = zero_intervals(core) + [(t, t) for t in core.breaks() if not core(t)]
    if not intervals:
        return None
    clamp = IDENTITY.clamp(*intervals[0])
    upper = [f.compose(clamp).plus_wall(*intervals[0], steepness) for f in there.upper]
    bounds = Enclosure([ZERO] * len(upper), upper)
    for start, end in intervals:
        bounds = bounds.meet_on(there, start, end, steepness)
    return bounds


def recognized_along(equation: Equation, center: Constant, ask: AskAlong) -> list[Finding]:
    """Return what the shape of the operator proves along a path, or an empty list."""
    found, r = reduction(equation), equation.rank()
    if found is None:
        exact = _of_core(equation, center)
        return [Finding(trinomial.REASON, Enclosure(exact, exact))] if exact else []
    solvable = [Finding("", Enclosure([ZERO], [ZERO]))]
    with budget.attempt(structure_costs.one_part()):
        twist = ask(found.twist, center) if found.twist else solvable
        core = ask(found.core, center) if found.core else solvable
        reason = _reason(found, reasons.of_findings(core), reasons.of_findings(twist))
        if found.is_faithful or not found.core:
            bounds = tensor.product_along(_with_rank(core[-1].bounds, r), twist[-1].bounds)
            return [Finding(reason, bounds)]
        there = Enclosure(*(side * r for side in twist[-1].bounds))
        steepness = equation.operator().translate(center).degree()
        if near := _where_solvable(core[-1].bounds.upper[0], there, steepness):
            return [Finding(reason, near)]
    return []
