"""One coefficient of an equation, in any of Sage's rings of functions of one variable."""

from __future__ import annotations

from collections.abc import Sequence

from sage.rings.fraction_field import FractionField_generic
from sage.rings.function_field.function_field import FunctionField
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.padics.precision_error import PrecisionError
from sage.rings.polynomial.laurent_polynomial import LaurentPolynomial_univariate
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Expression, Matrix
from sage.structure.parent import Parent

from ..valued.balls import Ball, PolynomialBall, Tail
from ..valued.constants import SERIES, Constants, is_numbers, model_of
from ..valued.numbers import is_float, rational
from ..valued.types import LogNorm, LogRadius, RationalFunction, SageValue, UserInput
from ..work.size_costs import allow_rank
from . import symbolic, text
from .symbolic import check_exponent


def entry(f: UserInput, let: UserInput = None) -> SageValue:
    """Return a user's coefficient as a number or a function in a ring of Sage."""
    if isinstance(f, str):
        return named(*text.parse_function(f, let))
    if isinstance(f, Expression):
        return symbolic.function(f)
    if is_float(f) or not isinstance(f, Element):
        return rational(f, "a coefficient")
    ring = f.parent()
    if isinstance(ring, FunctionField) and ring.base_field() is ring:
        return f.element()
    return f


def named(variable: str | None, f: RationalFunction) -> SageValue:
    """Return a rational function over the rationals in the variable named; a number if none is."""
    if variable is None:
        return QQ(f)
    ring = QQ[variable]
    return ring.fraction_field()(ring(f.numerator().list()), ring(f.denominator().list()))


def square(data: UserInput, let: UserInput = None) -> list[list[SageValue]]:
    """Return the entries of a square matrix, given as a Sage matrix, as rows or as text."""
    if isinstance(data, str):
        variable, rows = text.parse_matrix(data, let)
        allow_rank(len(rows))
        return [[named(variable, f) for f in row] for row in rows]
    if isinstance(data, Matrix):
        allow_rank(max(data.dimensions()))
        rows = [[data[i, j] for j in range(data.ncols())] for i in range(data.nrows())]
    elif isinstance(data, (list, tuple)) and all(is_row(row) for row in data):
        rows = [list(row) for row in data]
    else:
        raise TypeError("a matrix must be a Sage matrix, a list of rows, or text")
    if not rows or any(len(row) != len(rows) for row in rows):
        lengths = " or ".join(str(n) for n in sorted({len(row) for row in rows})) or "0"
        raise ValueError(
            f"the matrix must be square and not empty, but has {len(rows)} rows of length {lengths}"
        )
    allow_rank(len(rows))
    if all(isinstance(f, str) for row in rows for f in row):
        variable, rows = text.parse_matrix(rows, let)
        return [[named(variable, f) for f in row] for row in rows]
    return [[entry(f, let) for f in row] for row in rows]


def is_row(x: UserInput) -> bool:
    """Return whether ``x`` is a row of a matrix, and not one coefficient."""
    return isinstance(x, (list, tuple)) or isinstance(x, Element) and hasattr(x, "dot_product")


def tower(ring: Parent) -> list[Parent]:
    """Return the ring, then its coefficients, and so on down to a ring of numbers."""
    if is_numbers(ring):
        return [ring]
    if ring.characteristic():
        raise ValueError(
            f"{ring} has characteristic {ring.characteristic()}, and radii of convergence need "
            "characteristic 0: lift the equation, and give p"
        )
    inner = ring.ring() if isinstance(ring, FractionField_generic) else ring
    if (
        isinstance(inner, SERIES)
        or isinstance(inner.zero(), (Polynomial, LaurentPolynomial_univariate))
        or (isinstance(ring, FunctionField) and ring.base_field() is ring)
    ):
        below = ring.constant_field() if isinstance(ring, FunctionField) else inner.base_ring()
        return [ring, *tower(below)]
    raise TypeError(
        f"cannot read coefficients in {ring}: use polynomials, rational functions or truncated "
        "series in one variable, over QQ, a number field, a p-adic field, QQ(t) or QQ((t))"
    )


def describe(
    functions: Sequence[SageValue], parameter: Element | None = None
) -> tuple[Parent, str]:
    """
    Return the ring of constants of some entries, and the name of their variable.

    ``parameter`` is the `t` of a `t`-adic valuation, if the user named it.
    """
    towers = [tower(ring) for ring in {id(f.parent()): f.parent() for f in functions}.values()]
    inner = [tower(parameter.parent())] if parameter is not None else []
    inner += [rings[1:] for rings in towers if len(rings) > 2]
    parameters = {_name(ring) for rings in inner for ring in rings[:-1]}
    inner += [rings for rings in towers if len(rings) == 2 and _name(rings[0]) in parameters]
    variables = {_name(rings[0]) for rings in towers if rings[1:] and rings not in inner}
    if len(variables) > 1 or len(parameters) > 1 or variables & parameters:
        names = ", ".join(sorted(variables | parameters))
        raise ValueError(f"the coefficients are in {names}: an equation has one variable")
    numbers = [rings[-1] for rings in towers + inner]
    if inner:
        if any(ring not in (ZZ, QQ) for ring in numbers):
            raise ValueError(f"the constants may depend on {parameters.pop()} only over QQ")
        ring = max((rings[0] for rings in inner), key=lambda ring: isinstance(ring, SERIES))
    else:
        ring = _largest(numbers)
    return ring, variables.pop() if variables else "x" if "T" in parameters else "T"


def _name(ring: Parent) -> str:
    return str(ring.variable_names()[0])


def _largest(rings: list[Parent]) -> Parent:
    """Return the ring of numbers that holds the others: a `p`-adic one, if any of them is."""
    padic = [ring for ring in rings if not ring.is_exact()]
    for ring in sorted(padic, key=lambda ring: -ring.precision_cap()) or rings:
        if all(model_of(ring).has_coerce_map_from(model_of(other)) for other in rings):
            if all(other.prime() == ring.prime() for other in padic):
                return ring
    listed = "; ".join(str(ring) for ring in dict.fromkeys(rings))
    raise TypeError(f"put the coefficients over one field, since none holds the others: {listed}")


def read(constants: Constants, f: SageValue, tail: tuple[LogRadius, LogNorm] | None = None) -> Ball:
    """Return an entry as a ball; ``tail`` is (log radius, log bound) for what a series omits."""
    field, ring = constants.field, f.parent()
    rings = tower(ring)
    parameter = () if is_numbers(constants.ring) else constants.ring.variable_names()
    if len(rings) == 1 or len(rings) == 2 and ring.variable_names() == parameter:
        return Ball.of(field, _polynomial(constants, [f]))
    if isinstance(ring, FractionField_generic):
        if not ring.base_ring().is_exact():
            return read(constants, f.numerator()) / read(constants, f.denominator())
        parts = (f.numerator(), f.denominator())
        return Ball(*(_polynomial(constants, _listed(part)) for part in parts))
    shift, omitted = 0, None
    if isinstance(ring, SERIES) and f.prec() != Infinity:
        if tail is None:
            raise PrecisionError(
                f"a coefficient ends in O({_name(ring)}^{f.prec()}), and the terms left out can "
                "change every radius: bound them with tail=(log_radius, log_bound), or truncate "
                "the series if you mean the polynomial"
            )
        omitted = Tail(f.prec(), *tail)
    if isinstance(ring, LaurentSeriesRing):
        shift = f.degree() - f.valuation_zero_part().degree()
        if omitted:
            t = omitted.log_radius
            omitted = Tail(omitted.order - shift, t, omitted.log_bound - shift * t)
    elif isinstance(f, LaurentPolynomial_univariate):
        f, shift = f.polynomial_construction()
    check_exponent(shift)
    top = _polynomial(constants, _listed(f), omitted)
    return Ball(top.shifted(max(shift, 0)), PolynomialBall(field, 1).shifted(max(-shift, 0)))


def _listed(f: SageValue) -> list[SageValue]:
    """Return the coefficients of a polynomial or series from the first, inexact zeros included."""
    if isinstance(f, Polynomial):
        check_exponent(f.degree())
    return list(f.list())


def _polynomial(
    constants: Constants, values: list[SageValue], tail: Tail | None = None
) -> PolynomialBall:
    if values and values[0].parent() in (ZZ, QQ):
        return PolynomialBall(constants.field, values, (), tail)
    lifts = [constants.lift(c) for c in values]
    errors = ((j, error) for j, (_, error) in enumerate(lifts) if error != -Infinity)
    return PolynomialBall(constants.field, [c for c, _ in lifts], errors, tail)
