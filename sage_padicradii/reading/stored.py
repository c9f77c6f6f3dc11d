"""
Equations as plain data, for pickles and for comparison.

Format 1 holds one equation. Format 2 adds its history: the equations that were given and the
constructions, each after its parts, which it names by their places in the list. Loading carries out
the constructions again, and keeps the history only if they lead to the equation that was stored.
"""

from __future__ import annotations

from contextlib import suppress

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from ..algebra.equation import Equation
from ..algebra.origin import Built, Origin, ancestors
from ..valued.balls import Ball, PolynomialBall, Tail
from ..valued.constants import Constants, constants
from ..valued.types import RationalFunction, SageValue
from .building import built
from .source import Source, from_coefficients, from_rows, given_rows, rows_of

Plain = tuple[SageValue, ...]
"""Nested tuples of text, ``None``, and Sage's own numbers and rings."""

GIVEN_FORMAT, BUILT_FORMAT = 1, 2


def plain(base: Constants, rows: list[list[Ball]]) -> Plain:
    """Return each numerator and denominator as (coefficients in the model, errors, tail)."""

    def polynomial(f: PolynomialBall) -> Plain:
        return _coefficients(base, f.lift), tuple(sorted(f.errors.items())), f.tail and (*f.tail,)

    return tuple(
        tuple((polynomial(g.numerator), polynomial(g.denominator)) for g in row) for row in rows
    )


def _coefficients(base: Constants, f: Polynomial) -> Plain:
    return tuple(base.to_model(c) for c in f.list())


def _polynomial(base: Constants, coefficients: Plain) -> Polynomial:
    return base.field.ring([base.from_model(base.model(c)) for c in coefficients])


def _write_equation(base: Constants, equation: Equation) -> Plain:
    kind = "matrix" if equation.given_operator is None else "operator"
    return kind, plain(base, given_rows(equation))


def _read_equation(base: Constants, kind: str, rows: Plain) -> Equation:
    def polynomial(coefficients: Plain, errors: Plain, tail: Plain | None) -> PolynomialBall:
        bound = Tail(*tail) if tail else None
        return PolynomialBall(base.field, _polynomial(base, coefficients), errors, bound)

    balls = [[Ball(polynomial(*top), polynomial(*bottom)) for top, bottom in row] for row in rows]
    if kind == "matrix":
        return from_rows(base.field, balls)
    return from_coefficients(base.field, balls[0])


def _write_function(base: Constants, f: RationalFunction) -> Plain:
    return _coefficients(base, f.numerator()), _coefficients(base, f.denominator())


def _read_function(base: Constants, data: Plain) -> RationalFunction:
    return _polynomial(base, data[0]) / _polynomial(base, data[1])


def _write_origin(base: Constants, origin: Origin, places: dict[Equation, int]) -> Plain:
    return (
        origin.name,
        tuple(places[part] for part in origin.parts),
        origin.exponent,
        None if origin.map is None else _write_function(base, origin.map),
        None if origin.center is None else base.to_model(origin.center),
        tuple(tuple(_write_function(base, g) for g in row) for row in origin.basis),
    )


def _read_origin(base: Constants, data: Plain, earlier: list[Equation]) -> Origin:
    name, places, exponent, phi, center, basis = data
    return Origin(
        name,
        tuple(earlier[place] for place in places),
        exponent,
        None if phi is None else _read_function(base, phi),
        None if center is None else base.from_model(base.model(center)),
        tuple(tuple(_read_function(base, g) for g in row) for row in basis),
    )


def _write_history(base: Constants, equation: Built) -> Plain:
    places = {part: place for place, part in enumerate(ancestors(equation))}
    return tuple(
        _write_origin(base, part.origin, places)
        if isinstance(part, Built)
        else _write_equation(base, part)
        for part in places
    )


def _read_part(base: Constants, kind: str, rows: Plain) -> Equation:
    """Return a given equation as a base change from `\\QQ` if it is one: searches are run there."""
    polynomials = (f for row in rows for g in row for f in g)
    if not base.field.p or not all(
        c in QQ for coefficients, *_ in polynomials for c in coefficients
    ):
        return _read_equation(base, kind, rows)
    rational = _read_equation(constants(QQ, base.field.p), kind, rows)
    return rational.base_change(base.field, base.field.field)


def _read_history(base: Constants, history: Plain) -> Equation:
    equations: list[Equation] = []
    for entry in history:
        if entry[0] in ("matrix", "operator"):
            equations.append(_read_part(base, *entry))
        else:
            equations.append(built(_read_origin(base, entry, equations)))
    return equations[-1]


def arguments(equation: Equation, source: Source) -> Plain:
    """Return the arguments from which :func:`restore` builds an equation and its source again."""
    base = source.constants
    data = base.arguments(), source.variable, *_write_equation(base, equation), source.derivation
    if isinstance(equation, Built):
        return BUILT_FORMAT, *data, _write_history(base, equation)
    return GIVEN_FORMAT, *data


def restore(version: int, *data: SageValue) -> tuple[Equation, Source]:
    """Return the equation and the source that :func:`arguments` described."""
    if version not in (GIVEN_FORMAT, BUILT_FORMAT):
        raise ValueError("this module was saved by a later release: upgrade sage_padicradii")
    choice, variable, kind, rows, derivation = data[:5]
    base = constants(*choice)
    equation, source = _read_equation(base, kind, rows), Source(base, variable, derivation)
    if version == BUILT_FORMAT:
        with suppress(ValueError):  # a later release may know more constructions
            again = _read_history(base, data[5])
            if plain(base, rows_of(again)) == plain(base, rows_of(equation)):
                return again, source
    return equation, source
