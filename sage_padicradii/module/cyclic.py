"""A module's cyclic vector, its basis, its operator and that operator's polygon, for the user."""

from __future__ import annotations

from sage.modules.free_module_element import vector
from sage.rings.padics.precision_error import PrecisionError
from sage.rings.polynomial.ore_polynomial_element import OrePolynomial
from sage.rings.rational import Rational
from sage.structure.element import Matrix, Vector

from ..algebra import constructions, cyclic
from ..reading.source import coefficients_of, given_rows
from ..routes.pushforward import polygon_heights, spectral_polygon
from ..valued.balls import Ball, norm
from ..valued.points import Point
from ..valued.types import SageValue
from ..work import budget
from .data import ModuleData


@budget.call()
def vector_and_operator(data: ModuleData, algorithm: str | None) -> tuple[Vector, list[Ball]]:
    """Return an exact cyclic vector, and the monic operator that it has for every lift."""
    equation = data.equation
    if algorithm is None and equation.given_operator is not None:
        *lower, leading = given_rows(equation)[0]
        first = vector([1] + [0] * (len(lower) - 1))
        return first, [*(g / leading for g in lower), Ball.of(equation.field, 1)]
    c, coefficients = cyclic.cyclic_operator(equation.matrix(), algorithm)
    if equation.uncertainty is not None:
        return c, coefficients_of(equation, c)
    return c, [Ball.of(equation.field, g / coefficients[-1]) for g in coefficients]


def operator(data: ModuleData, algorithm: str | None) -> OrePolynomial:
    """Return the monic operator of the cyclic vector."""
    return data.source.operator(vector_and_operator(data, algorithm)[1])


@budget.call()
def basis(data: ModuleData, algorithm: str | None) -> Matrix:
    """Return the matrix whose columns are the cyclic vector and its derivatives."""
    c = [Ball.of(data.equation.field, x) for x in vector_and_operator(data, algorithm)[0]]
    return data.source.matrix(constructions.cyclic_basis(data.rows(), c))


def polygon(data: ModuleData, point: Point) -> SageValue:
    """Return the spectral Newton polygon of the operator at a point of type 2."""
    data, c, t = data.disc(point)
    if not isinstance(t, Rational):
        raise ValueError("Sage's NewtonPolygon needs a rational log radius: ask for radii()")
    field, known, largest = data.equation.field, {}, {}
    for i, g in enumerate(reversed(vector_and_operator(data, None)[1])):
        sizes = [norm(field, g.lift(), c)(t)] if g.lift() else []
        error = data.log_error(g, c, t)
        if sizes and error < sizes[0]:
            known[i] = sizes[0]
        if g:
            largest[i] = max([error, *sizes])
    found = spectral_polygon(polygon_heights(known, field.w))
    if found != spectral_polygon(polygon_heights(largest, field.w)):
        raise PrecisionError("the known digits do not determine the polygon: give more digits")
    return found
