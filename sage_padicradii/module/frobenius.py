"""A module's `p`-curvature, its Frobenius antecedent and its factors by radii, for the user."""

from __future__ import annotations

from typing import NamedTuple

from sage.rings.infinity import Infinity
from sage.rings.padics.precision_error import PrecisionError
from sage.rings.polynomial.ore_polynomial_element import OrePolynomial
from sage.structure.element import Matrix

from ..algebra import p_curvature as curvature
from ..algebra.equation import Equation
from ..radii import factors
from ..radii.point import radii_at
from ..radii.precision import margin_at
from ..results.radius import Radius
from ..valued.balls import norm
from ..valued.logarithms import sage_number
from ..valued.numbers import rational
from ..valued.points import Point
from ..valued.types import Constant, LogNorm, LogRadius, Real, SageValue, UserInput
from ..work import budget, module_costs
from . import cyclic
from .data import ModuleData
from .questions import read_depth

_DEEPEST = 10**4  # deeper levels are out of reach, and their thresholds fill the memory


class Antecedent(NamedTuple):
    """What :meth:`~sage_padicradii.DifferentialModule.antecedent` returns."""

    module: SageValue
    log_error: LogNorm
    depth: Real


class FactorsByRadii(NamedTuple):
    """What :meth:`~sage_padicradii.DifferentialModule.factor_by_radii` returns."""

    factors: tuple[OrePolynomial, ...]
    radii: tuple[Radius, ...]
    log_error: LogNorm


@budget.call()
def p_curvature(data: ModuleData) -> Matrix:
    """Return the `p`-curvature at the Gauss point."""
    p, equation = data.prime("the p-curvature"), data.equation
    if any(data.log_error(g, 0, 0) >= 0 for row in data.rows() for g in row):
        raise PrecisionError("the connection matrix is not known modulo p: give more digits")
    budget.charge(module_costs.p_curvature(p, equation.rank(), data.degree), f"the {p}-curvature")
    return curvature.p_curvature(equation.field, equation.matrix(), data.source.variable)


@budget.call()
def antecedent(
    data: ModuleData, point: Point, precision: UserInput
) -> tuple[ModuleData, LogNorm, Real]:
    """Return an approximate antecedent, its log error, and the depth to which it is right."""
    data.prime("the antecedent")
    data, c, t = data.disc(point)
    equation, r = data.equation, data.equation.rank()
    known = Infinity if equation.uncertainty is None else margin_at(equation, c, t)
    precision = _precision(precision, known, least=r + 1)
    found, log_error = factors.antecedent(equation.operator().translate(c), t, precision)
    digits = min(known, -log_error)
    depth = Infinity if digits == Infinity else (digits / r).ceil() - 2
    moved = Equation(equation.field, found.translate(-c))
    return ModuleData(moved, data.source), sage_number(log_error), depth


def factor_by_radii(
    data: ModuleData, point: Point, precision: UserInput, depth: UserInput
) -> FactorsByRadii:
    """Return approximate factors with one radius each."""
    depth = read_depth(depth)
    with budget.call(depth):
        data, c, t = data.disc(point)
        equation, known = data.equation, _known_digits(data, c, t)
        precision, p = _precision(precision, known), equation.field.p
        reached, radii = radii_at(equation, c, t, depth, None)
    depth = factors.deepest_level(radii, t, p, reached) if depth is None else min(depth, _DEEPEST)
    with budget.call():
        operator = equation.operator().translate(c)
        found, bounds, log_error = factors.by_radii(operator, t, radii, depth, precision)
    moved = (L.translate(-c).d_coefficients() for L in found)
    monic = [data.source.operator([g / L[-1] for g in L]) for L in moved]
    return FactorsByRadii(
        tuple(monic) if len(found) > 1 else (cyclic.operator(data, None),),
        tuple(Radius(low, high, t, p, why) for low, high, why in bounds),
        sage_number(max(log_error, -known)),
    )


def _known_digits(data: ModuleData, c: Constant, t: LogRadius) -> Real:
    """Return the number of digits to which the monic operator is known at a point."""
    if data.equation.uncertainty is None:
        return Infinity
    terms = list(enumerate(cyclic.vector_and_operator(data, None)[1]))
    size = max(norm(data.equation.field, g.lift(), c)(t) - t * i for i, g in terms if g.lift())
    errors = [data.log_error(g, c, t) - t * i for i, g in terms if not g.is_exact()]
    return size - max(errors) if errors else Infinity


def _precision(precision: UserInput, known: Real, least: int = 0) -> Real:
    """Return a user's precision, or ``least`` if that is more; the input has ``known`` digits."""
    precision = rational(precision, "the precision")
    if precision <= 0:
        raise ValueError(f"the precision must be positive, not {precision}")
    if known < max(precision, least):
        raise PrecisionError(
            f"the operator is known to {max(known, 0)} digits at this point, and this needs "
            f"{max(precision, least)}: give more digits, or lower the precision"
        )
    return max(precision, least)
