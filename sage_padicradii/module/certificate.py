"""The data of the identities that a module's radii may rest on, in the user's rings."""

from __future__ import annotations

from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer import Integer
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.rings.polynomial.ore_polynomial_element import OrePolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..algebra.equation import Equation, mapped
from ..algebra.origin import Built, ancestors
from ..radii.recognized import Reduction, reduction
from ..radii.structure import LOSSLESS
from ..reading.source import Source
from ..valued.types import RationalFunction, SageValue
from ..work import budget, structure_costs
from .data import ModuleData

Description = dict[str, SageValue]
"""What is known of one equation."""


@budget.call(None)
def certificate(data: ModuleData) -> list[Description]:
    """Return an entry for the module, and one for each equation that an entry refers to."""
    if data.equation.uncertainty is not None:
        return []
    source, equations = data.source, ancestors(data.equation)[::-1]
    places = {equation: place for place, equation in enumerate(equations)}
    built = [equation for equation in equations if isinstance(equation, Built)]
    found: dict[Equation, Description] = {e: _construction(source, e, places) for e in built}

    def examine(equation: Equation, allowance: float) -> None:
        known = len(equations)
        with budget.attempt(allowance):
            budget.charge(structure_costs.link_at(equation.rank()), "a certificate")
            found[equation] = found.get(equation, {}) | _shape(source, equation, equations)
        for piece in equations[known:]:
            examine(piece, allowance)

    for equation in places:
        if not isinstance(equation, Built):
            examine(equation, structure_costs.ONE_ENTRY)
    start = budget.spent()
    for equation in built:
        if equation.origin.name not in LOSSLESS:
            examine(equation, structure_costs.own_look(budget.spent() - start))
    if not found.get(data.equation):
        return []
    return [{"equation": _equation(source, e), **found.get(e, {})} for e in equations]


def _equation(source: Source, equation: Equation) -> SageValue:
    if equation.given_operator is None:
        return source.matrix(equation.matrix())
    return _operator(source, equation)


def _operator(source: Source, equation: Equation) -> OrePolynomial:
    return source.operator(equation.operator().d_coefficients())


def _construction(source: Source, equation: Built, places: dict[Equation, int]) -> Description:
    origin = equation.origin
    parts = [places[part] for part in origin.parts]
    entry: Description = {"construction": origin.name, "parts": parts}
    match origin.name:
        case "exterior_power" | "symmetric_power":
            entry["exponent"] = Integer(origin.exponent)
        case "change_basis":
            entry["basis"] = source.matrix(origin.basis)
        case "pullback":
            entry["map"] = source.to_user(origin.map)
        case "pushforward":
            entry["center"] = source.constants.to_user(origin.center)
    return entry


def _shape(source: Source, equation: Equation, equations: list[Equation]) -> Description:
    """Return the subquotients of an equation, and add them to the list; or else its reduction."""
    for name, find in ("blocks", equation.blocks), ("factors", equation.factors):
        if len(pieces := find()) > 1:
            equations += pieces
            return {name: list(range(len(equations) - len(pieces), len(equations)))}
    (whole,) = equation.blocks()
    found = reduction(whole)
    return _reduction(source, whole, found) if found else {}


def _reduction(source: Source, equation: Equation, found: Reduction) -> Description:
    def function(f: RationalFunction, over: Equation = equation) -> RationalFunction:
        """Return a function, over the field in which the equation was given, over that of ours."""
        if over.restriction is None:
            return over.field.ring.fraction_field()(f)
        smaller, embedding = over.restriction
        return mapped(function(f, smaller), over.field, embedding)

    def value(key: str, x: SageValue) -> SageValue:
        if key == "operator":
            return source.operator([function(g) for g in x])
        if key == "Phi":
            return _relation(source, [source.to_user(function(g)) for g in x.list()])
        is_function = isinstance(x, (Polynomial, FractionFieldElement, NumberFieldElement))
        return source.to_user(function(x)) if is_function or key == "twist" else x

    steps = [
        {"name": name, "statement": sentence} | {key: value(key, x) for key, x in data.items()}
        for name, sentence, data in found.steps
    ]
    twist = found.twist.matrix()[0, 0] if found.twist else 0
    entry = {"operator": _operator(source, equation), "steps": steps}
    entry["twist"] = source.to_user(-twist)  # the matrix of an operator is that of its adjoint
    if found.core:
        entry |= {"core": _operator(source, found.core), "is_faithful": found.is_faithful}
    return entry


def _relation(source: Source, coefficients: list[RationalFunction]) -> Polynomial:
    """Return a polynomial in `z` over the user's functions; in `w`, if `z` is taken."""
    taken = {source.variable, *source.constants.ring.variable_names()}
    name = next(name for name in ("z", "w", "u") if name not in taken)
    return PolynomialRing(source.function_field, name)(coefficients)
