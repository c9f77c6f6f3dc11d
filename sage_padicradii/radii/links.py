r"""
One construction as a link in a proof: what to ask of its parts, and what then follows.

EXAMPLES::

    sage: from sage_padicradii import DifferentialModule
    sage: from sage_padicradii.radii.links import link_at
    sage: M = DifferentialModule("D^2 - T", p=3).pullback("1/(T - 1)")
    sage: [question[1:] for question in link_at(M._equation, QQ(0), QQ(-1)).questions]
    [(-1, -1)]
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from ..algebra import constructions
from ..algebra.equation import Equation
from ..algebra.origin import Built, Origin
from ..certificates import pullback, pushforward, tensor
from ..certificates.recognition import power_name
from ..results.bounds import DefectBounds, ranked
from ..results.enclosure import Enclosure, Finding
from ..valued.types import Constant, LogRadius
from ..work import budget, module_costs, structure_costs
from ..work.sizes import height
from . import reasons

Answer = TypeVar("Answer")

Place = tuple[Constant | LogRadius, ...]
"""The centre and the log radius of a point, or the centre of a path."""

Question = tuple[Equation | Constant | LogRadius, ...]
"""An equation, followed by a place."""


@dataclass
class Link(Generic[Answer]):
    """The ``questions`` on the parts, and the way from their answers to that for the result."""

    questions: list[Question]
    conclude: Callable[[list[Answer]], Answer]


def _degree(origin: Origin) -> int:
    return int(max(origin.map.numerator().degree(), origin.map.denominator().degree()))


def _step(origin: Origin) -> str:
    """Return the construction in words."""
    if origin.name == "pullback":
        return f"a pull-back of degree {_degree(origin)}"
    power = power_name(origin.exponent)
    return {
        "dual": "the dual",
        "change_basis": "a change of basis",
        "direct_sum": "a direct sum",
        "tensor_product": "a tensor product",
        "exterior_power": f"the exterior {power}",
        "symmetric_power": f"the symmetric {power}",
        "pushforward": "the Frobenius push-forward",
    }[origin.name]


def _monomials(origin: Origin) -> list[tensor.Monomial]:
    is_symmetric = origin.name == "symmetric_power"
    return constructions.monomials(origin.parts[0].rank(), origin.exponent, is_symmetric)


def _charts(equation: Built, center: Constant) -> list[pullback.Chart]:
    field, origin = equation.field, equation.origin
    cost = module_costs.translation(field.field, _degree(origin), height([center]))
    budget.charge(cost, "the image of a point")
    return pullback.charts(field, origin.map, center)


def _preimages(equation: Built, a: Constant, is_one_point: bool) -> list[tuple[Equation, Constant]]:
    """Return the part of a push-forward with each of the `p` centres above `c + a`."""
    (part,), c = equation.origin.parts, equation.origin.center
    return [
        (part.base_change(field, embedding), root + embedding(c))
        for field, embedding, root in pushforward.roots(equation.field, a, is_one_point)
    ]


def link_at(equation: Built, center: Constant, t: LogRadius) -> Link[list[DefectBounds]]:
    """Return how the defects of a built equation at a point follow from those of its parts."""
    field, origin = equation.field, equation.origin
    budget.charge(structure_costs.link_at(equation.rank()), "following the constructions")
    questions: list[Question] = [(part, center, t) for part in origin.parts]
    if origin.name == "pullback":
        chart = next(chart for chart in _charts(equation, center) if t <= chart.interval[1])
        questions = [(origin.parts[0], chart.center, chart.log_radius(t))]
    elif origin.name == "pushforward":
        a = center - origin.center
        a = a if a and field.log_abs(a) > t else field.field.zero()
        above = pushforward.fibre(field, a)
        preimages = _preimages(equation, a, is_one_point=above.loss(t) > 0)
        questions = [(part, b, above.log_radius(t)) for part, b in preimages]

    def conclude(answers: list[list[DefectBounds]]) -> list[DefectBounds]:
        reason = reasons.followed_by((f.reason for part in answers for f in part), _step(origin))
        match origin.name:
            case "tensor_product":
                return tensor.product_at(answers[0], answers[1], reason)
            case "exterior_power" | "symmetric_power":
                return tensor.power_at(answers[0], _monomials(origin), field.p, reason)
            case "pushforward":
                return pushforward.pushed_at(answers, above.loss(t), reason)
        # Each of the other defects comes from one defect of a part, and keeps its own reason.
        defects = ranked(
            f._replace(reason=reasons.followed_by([f.reason], _step(origin)))
            for part in answers
            for f in part
        )
        return pullback.pulled_at(defects, chart, t) if origin.name == "pullback" else defects

    return Link(questions, conclude)


def link_along(equation: Built, center: Constant) -> Link[list[Finding]]:
    """Return how the defects of a built equation along a path follow from those of its parts."""
    field, origin = equation.field, equation.origin
    budget.charge(structure_costs.link_along(equation.rank()), "following the constructions")
    questions: list[Question] = [(part, center) for part in origin.parts]
    if origin.name == "pullback":
        charts = _charts(equation, center)
        questions = [(origin.parts[0], chart.center) for chart in charts]
    elif origin.name == "pushforward":
        above = pushforward.fibre(field, center - origin.center)
        questions = [*_preimages(equation, center - origin.center, is_one_point=False)]

    def theorem(bounds: list[Enclosure]) -> Enclosure:
        match origin.name:
            case "tensor_product":
                return tensor.product_along(*bounds)
            case "exterior_power" | "symmetric_power":
                return tensor.power_along(bounds[0], _monomials(origin), field.p)
            case "pullback":
                return pullback.pulled_along(list(zip(charts, bounds)))
            case "pushforward":
                return pushforward.pushed_along(bounds, above)
        return Enclosure.union(bounds)

    def conclude(answers: list[list[Finding]]) -> list[Finding]:
        reason = reasons.followed_by(map(reasons.of_findings, answers), _step(origin))
        return [Finding(reason, theorem([findings[-1].bounds for findings in answers]))]

    return Link(questions, conclude)
