"""Equations as plain data, for pickles and for comparison."""

from __future__ import annotations

from typing import Any

from ..algebra.equation import Equation
from ..valued.balls import Ball, PolynomialBall, Tail
from ..valued.constants import Constants, constants
from .source import Source, from_coefficients, from_rows, given_rows

FORMAT = 1


def plain(base: Constants, rows: list[list[Ball]]) -> tuple[Any, ...]:
    """Return each numerator and denominator as (coefficients in the model, errors, tail)."""

    def polynomial(f: PolynomialBall) -> tuple[Any, ...]:
        coefficients = tuple(base.to_model(c) for c in f.lift.list())
        return coefficients, tuple(sorted(f.errors.items())), f.tail and tuple(f.tail)

    return tuple(
        tuple((polynomial(g.numerator), polynomial(g.denominator)) for g in row) for row in rows
    )


def arguments(equation: Equation, source: Source) -> tuple[Any, ...]:
    """Return the arguments from which :func:`restore` builds an equation and its source again."""
    kind = "matrix" if equation.given_operator is None else "operator"
    rows = plain(source.constants, given_rows(equation))
    return FORMAT, source.constants.arguments(), source.variable, kind, rows, source.derivation


def restore(version: int, *data: Any) -> tuple[Equation, Source]:
    """Return the equation and the source that :func:`arguments` described."""
    if version != FORMAT:
        raise ValueError("this module was saved by a later release: upgrade sage_padicradii")
    choice, variable, kind, rows, derivation = data
    base = constants(*choice)

    def polynomial(coefficients: Any, errors: Any, tail: Any) -> PolynomialBall:
        lift = [base.from_model(base.model(c)) for c in coefficients]
        return PolynomialBall(base.field, lift, errors, tail and Tail(*tail))

    balls = [[Ball(polynomial(*top), polynomial(*bottom)) for top, bottom in row] for row in rows]
    source = Source(base, variable, derivation)
    if kind == "matrix":
        return from_rows(base.field, balls), source
    return from_coefficients(base.field, balls[0]), source
