"""Where an equation came from: the user's ring of functions, and the ways in and out of it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.infinity import Infinity
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.padics.precision_error import PrecisionError
from sage.rings.polynomial.ore_polynomial_element import OrePolynomial
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational import Rational
from sage.structure.element import Matrix, Vector
from sage.structure.parent import Parent

from ..algebra import minors
from ..algebra.constructions import Function, companion
from ..algebra.equation import Equation
from ..algebra.operators import Operator
from ..valued.balls import Ball, PolynomialBall, Uncertainty
from ..valued.constants import Constants
from ..valued.fields import ValuedField
from ..valued.types import SageValue, UserInput
from ..work import module_costs
from ..work.budget import allow
from . import entries


class Source:
    """The rational functions in ``variable`` over the user's constants, and the name of d/dT."""

    def __init__(self, constants: Constants, variable: str = "T", derivation: str = "D") -> None:
        self.constants, self.variable, self.field = constants, variable, constants.field
        self.derivation = derivation

    @cached_property
    def function_field(self) -> Parent:
        """The user's `K(T)`."""
        return PolynomialRing(self.constants.ring, self.variable).fraction_field()

    def read(self, f: UserInput, tail: tuple[Rational, Rational] | None = None) -> Ball:
        """Return a user's function, number or text as a ball."""
        return entries.read(self.constants, entries.entry(f), tail)

    def read_matrix(self, data: UserInput) -> list[list[Ball]]:
        """Return the rows of a user's square matrix as balls."""
        return [[self.read(f) for f in row] for row in entries.square(data)]

    def _coefficients(self, f: PolynomialBall) -> list[SageValue]:
        to_user = self.constants.to_user
        return [to_user(f.lift[j], f.errors.get(j, -Infinity)) for j in range(f.degree() + 1)]

    def to_user(self, f: Function) -> SageValue:
        """Return an exact function or a ball as a Sage function; with a tail, as a series."""
        f = Ball.of(self.field, f)
        parts = (f.numerator, f.denominator)
        if any(part.tail for part in parts):
            ring = PowerSeriesRing(self.constants.ring, self.variable)
            top, bottom = (
                ring(self._coefficients(part), part.tail.order if part.tail else Infinity)
                for part in parts
            )
            return top.laurent_series() / bottom.laurent_series()
        ring = self.function_field.ring()
        top, bottom = (ring(self._coefficients(part)) for part in parts)
        if f.denominator.is_exact() and f.denominator.lift == 1:
            return self.function_field(top)
        return self.function_field(top, bottom)

    def _all_to_user(self, functions: Sequence[Function]) -> tuple[Parent, list[SageValue]]:
        """Return one ring for the functions, and the functions in it."""
        values = [self.to_user(f) for f in functions]
        if all(f.parent() is self.function_field for f in values):
            return self.function_field, values
        ring = LaurentSeriesRing(self.constants.ring, self.variable)
        return ring, [
            f if f.parent() is ring else ring(f.numerator()) / ring(f.denominator()) for f in values
        ]

    def matrix(self, rows: Iterable[Iterable[Function]]) -> Matrix:
        """Return rows of exact functions or balls as a Sage matrix."""
        rows = [list(row) for row in rows]
        ring, values = self._all_to_user([f for row in rows for f in row])
        return matrix(ring, len(rows), len(rows[0]), values)

    def vector(self, functions: Iterable[Function]) -> Vector:
        """Return exact functions or balls as a Sage vector."""
        return vector(*self._all_to_user(list(functions)))

    def operator(self, coefficients: Sequence[Function]) -> OrePolynomial:
        """Return the Ore polynomial with these ascending coefficients in `d/dT`."""
        ring, values = self._all_to_user(coefficients)
        if ring is not self.function_field:
            # Sage has no derivation on Laurent series; a power of T on the left changes nothing.
            pole = min(0, *(min(f.valuation(), f.prec()) for f in values))
            ring, values = ring.power_series_ring(), [f.shift(-pole).power_series() for f in values]
        return OrePolynomialRing(ring, ring.derivation(), self.derivation)(values)


def from_rows(field: ValuedField, rows: Iterable[Iterable[Function]]) -> Equation:
    """Return the equation of a connection matrix whose entries are exact or balls."""
    balls = [[Ball.of(field, g) for g in row] for row in rows]
    lift = matrix(field.ring.fraction_field(), [[g.lift() for g in row] for row in balls])
    exact = all(g.is_exact() for row in balls for g in row)
    return Equation(field, matrix=lift, uncertainty=None if exact else Uncertainty(balls))


def from_coefficients(field: ValuedField, coefficients: Sequence[Function]) -> Equation:
    """Return the equation of an operator in `d/dT` whose coefficients are exact or balls."""
    balls = [Ball.of(field, g) for g in coefficients]
    while balls and not balls[-1]:
        balls.pop()
    if len(balls) < 2:
        raise ValueError(
            "the operator has order 0: a differential module needs order 1 or more"
            if balls
            else "the operator is zero, so it defines no differential module"
        )
    if not balls[-1].lift():
        raise PrecisionError(
            "the leading coefficient cannot be told from zero, so the order is unknown: "
            "give more digits, or leave the coefficient out"
        )
    order = len(balls) - 1
    allow(module_costs.operator_input(order), f"an operator of order {order}")
    uncertainty = None if all(g.is_exact() for g in balls) else Uncertainty([balls])
    lift = Operator.from_d(field, [g.lift() for g in balls])
    return Equation(field, lift, uncertainty=uncertainty)


def given_rows(equation: Equation) -> list[list[Ball]]:
    """Return the matrix as balls; or, for an operator, one row of coefficients in `d/dT`."""
    if equation.uncertainty is not None:
        return equation.uncertainty.rows
    operator = equation.given_operator
    rows = equation.matrix() if operator is None else [operator.d_coefficients()]
    return [[Ball.of(equation.field, g) for g in row] for row in rows]


def rows_of(equation: Equation) -> list[list[Ball]]:
    """Return the rows of the connection matrix as balls."""
    rows = given_rows(equation)
    return rows if equation.given_operator is None else companion(rows[0])


def coefficients_of(equation: Equation, cyclic: Vector) -> list[Ball]:
    """Return the monic operator in `d/dT` of an exact vector, as balls, by Cramer's rule."""
    field, G, r = equation.field, rows_of(equation), equation.rank()
    A, q = _over_one_denominator([g for row in G for g in row])
    u, s = _over_one_denominator([Ball.of(field, x) for x in cyclic])
    # The k-th derivative of the vector is u/d^(k+1), with d = q*s and G = A/d.
    A, u, d = [a * s for a in A], [x * q for x in u], q * s
    columns, terms = [u], sum(a.degree() + 1 for a in A if a)
    allow(module_costs.inexact_operator(r, terms), f"the digits of an operator of order {r}")
    for k in range(1, r + 1):
        slope = d.derivative() * k
        u = [
            d * x.derivative() + -sum((A[i * r + j] * u[j] for j in range(r)), slope * x)
            for i, x in enumerate(u)
        ]
        columns.append(u)
    relation = minors.relation(columns)
    if r not in relation or not relation[r].lift:
        raise PrecisionError("the known digits do not prove the vector cyclic: give more digits")
    bottom, coefficients = relation[r], [Ball.of(field, 1)]
    for k in reversed(range(r)):
        bottom *= d
        coefficients.append(Ball(relation.get(k, d * 0), bottom))
    return coefficients[::-1]


def _over_one_denominator(balls: list[Ball]) -> tuple[list[PolynomialBall], PolynomialBall]:
    """Return numerators, and their common denominator."""
    field = balls[0].field
    exact = field.ring.one()
    for g in balls:
        if g.denominator.is_exact():
            exact = exact.lcm(g.denominator.lift)
    common, numerators = PolynomialBall(field, exact), []
    for g in balls:
        cofactor = exact // g.denominator.lift if g.denominator.is_exact() else exact
        numerators.append(g.numerator * cofactor)
    for i, g in enumerate(balls):
        if not g.denominator.is_exact():
            common *= g.denominator
            numerators = [x if j == i else x * g.denominator for j, x in enumerate(numerators)]
    return numerators, common
