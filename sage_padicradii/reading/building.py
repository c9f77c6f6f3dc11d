"""
The equation that an origin describes.

Every record of a construction is made here, with the equation that it stands for, so no record can
claim what is not so. The callers check the arguments and the budget.
"""

from __future__ import annotations

from ..algebra import constructions, frobenius
from ..algebra.equation import Equation
from ..algebra.origin import Built, Origin
from ..valued.balls import Ball
from ..valued.types import Constant
from .source import from_coefficients, from_rows, given_rows, rows_of


def built(origin: Origin) -> Equation:
    """Return the result of a construction, with its origin if its parts are exact."""
    part = origin.parts[0]
    if part.given_operator is not None and origin.name in ("dual", "pullback"):
        result = from_coefficients(part.field, _coefficients(origin))
    else:
        result = from_rows(part.field, _rows(origin))
    if any(part.uncertainty is not None for part in origin.parts):
        return result
    return Built(result, lambda: origin)


def _coefficients(origin: Origin) -> list[Ball]:
    (row,) = given_rows(origin.parts[0])
    if origin.name == "dual":
        return constructions.adjoint(row)
    return constructions.pullback_operator(row, origin.map)


def _rows(origin: Origin) -> constructions.Rows:
    part = origin.parts[0]
    G = rows_of(part)
    match origin.name:
        case "dual":
            return constructions.dual(G)
        case "direct_sum":
            return constructions.direct_sum(G, rows_of(origin.parts[1]))
        case "tensor_product":
            return constructions.tensor_product(G, rows_of(origin.parts[1]))
        case "exterior_power":
            return constructions.exterior_power(G, origin.exponent)
        case "symmetric_power":
            return constructions.symmetric_power(G, origin.exponent)
        case "change_basis":
            P = [[Ball.of(part.field, g) for g in row] for row in origin.basis]
            return constructions.change_basis(G, P)
        case "pullback":
            return constructions.pullback(G, origin.map)
        case "pushforward":
            return pushed_rows(part, part.field.p, origin.center)
    raise ValueError(f"no construction is named {origin.name!r}")


def pushed_rows(equation: Equation, p: int, c: Constant) -> constructions.Rows:
    """Return the matrix of the push-forward along `T \\mapsto (T - c)^p + c`."""
    T = equation.field.ring.fraction_field().gen()
    rows = constructions.pullback(rows_of(equation), T + c) if c else rows_of(equation)
    rows = frobenius.pushforward_rows(rows, p, Ball.of(equation.field, T), Ball.components)
    return constructions.pullback(rows, T - c) if c else rows
