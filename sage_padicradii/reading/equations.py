"""Every way of writing an equation, turned into an equation and its source."""

from __future__ import annotations

from sage.rings.polynomial.ore_polynomial_element import OrePolynomial
from sage.structure.element import Element, Expression, Matrix
from sage.structure.parent import Parent

from ..algebra.constructions import in_d
from ..algebra.equation import Equation
from ..valued.constants import constants, is_numbers
from ..valued.numbers import rational
from ..valued.types import SageValue, UserInput
from . import entries, symbolic, text
from .let import read_let
from .source import Source, from_coefficients, from_rows
from .text_frame import SEVERAL


def read_equation(
    data: UserInput,
    p: UserInput,
    valuation: UserInput,
    product: str | None,
    tail: UserInput,
    let: UserInput,
) -> tuple[Equation, Source]:
    """Return the equation that the arguments of ``DifferentialModule`` describe."""
    if tail is not None:
        if not isinstance(tail, (tuple, list)) or len(tail) != 2:
            raise TypeError("tail must be a pair (log_radius, log_bound)")
        tail = rational(tail[0], "the tail's log radius"), rational(tail[1], "the tail's log bound")
    if product is not None and not isinstance(data, str):
        raise ValueError("product says how to read an operator given as text: leave it out")
    if type(data).__module__.startswith("sympy."):
        data = str(data)
    let = read_let(let)
    if let and not (isinstance(data, str) or entries.is_row(data)):
        raise ValueError(
            "let says what the names in a text stand for: leave it out, and substitute"
        )
    is_matrix, rows, scale = _entries(data, product, let)
    parameter = _parameter(valuation)
    ring, variable = entries.describe([f for row in rows for f in row] + scale, parameter)
    source = Source(constants(ring, p, valuation if parameter is None else None), variable)
    field = source.field
    if isinstance(data, str) and not is_matrix and parameter is not None:
        if rows[0][0].parent().variable_names() == ring.variable_names():
            raise ValueError(
                f"in text, {parameter} is the variable of the operator, so it cannot be a constant "
                "too: give the coefficients as a list of Sage functions"
            )
    balls = [[source.read(f, tail) for f in row] for row in rows]
    if tail and not any(g.numerator.tail for row in balls for g in row):
        raise ValueError(
            "tail bounds what a truncated series leaves out, but no coefficient ends in O(T^n): "
            "add that term to each coefficient that was cut, or leave tail out"
        )
    if scale and not (scale[0].parent().is_exact() and scale[0] == 1):
        h = source.read(scale[0], tail)
        if not h:
            raise ValueError("the ring is not twisted by a derivation: use R.derivation()")
        balls = [[g / h for g in row] for row in balls] if is_matrix else [in_d(balls[0], h)]
    elif isinstance(data, OrePolynomial):
        source.derivation = data.parent().variable_name()
    return from_rows(field, balls) if is_matrix else from_coefficients(field, balls[0]), source


def _entries(
    data: UserInput, product: str | None, let: dict[str, str]
) -> tuple[bool, list[list[SageValue]], list[SageValue]]:
    """
    Return whether this is a matrix, its rows, and the `h` of a derivation `h\\,d/dT`.

    An operator is one row of coefficients. The last value is ``[h]``, or empty for `d/dT`.
    """
    if isinstance(data, str) and not text.looks_like_matrix(data, let, product):
        variable, coefficients = text.parse_operator(data, product, let)
        return False, [[entries.named(variable, f) for f in coefficients]], []
    listed = entries.is_row(data)
    if isinstance(data, (str, Matrix)) or listed and any(entries.is_row(row) for row in data):
        return True, entries.square(data, let), []
    if listed:
        if any(_is_operator(f) for f in data):
            raise TypeError(SEVERAL)
        return False, [[entries.entry(f, let) for f in list(data) or [0]]], []
    if isinstance(data, Expression):
        return False, [symbolic.coefficients(data)], []
    if isinstance(data, Parent) and hasattr(data, "ore_ring"):
        # The rows of its matrix are the images of the basis under the connection.
        return True, entries.square(-data.matrix().transpose()), _ore_scale(data.ore_ring())
    algebra: Parent = data.parent() if isinstance(data, Element) else None
    if isinstance(data, OrePolynomial):
        return False, [[entries.entry(f) for f in data.list()]], _ore_scale(algebra)
    if hasattr(algebra, "sigma") and hasattr(algebra, "delta"):  # the package ore_algebra
        _check_one_variable(algebra.ngens())
        scale = _scale(algebra.base_ring(), algebra.sigma(), algebra.delta())
        return False, [[entries.entry(f) for f in data.list()]], scale
    if hasattr(algebra, "differentials") and hasattr(algebra, "polynomial_ring"):
        return False, [_weyl(data)], []
    raise TypeError(
        "an equation is text, a square matrix, an Ore polynomial, a symbolic equation or a list of "
        f"coefficients, not {str(data)[:60]} ({type(data).__name__})"
    )


def _is_operator(f: UserInput) -> bool:
    """Return whether an item of a list is an equation, and so no coefficient."""
    if isinstance(f, Expression):
        return bool(f.is_relational())
    algebra = f.parent() if isinstance(f, Element) else None
    is_foreign = hasattr(algebra, "delta") or hasattr(algebra, "differentials")
    return is_foreign or isinstance(f, OrePolynomial) or hasattr(f, "connection_matrix")


def _check_one_variable(n: int) -> None:
    if n != 1:
        raise ValueError(f"the algebra has {n} derivations, and an ordinary equation has one")


def _weyl(data: Element) -> list[SageValue]:
    """Return the coefficients of an element of Sage's Weyl algebra, which puts them on the left."""
    ring = data.parent().polynomial_ring()
    _check_one_variable(ring.ngens())
    ring = ring.base_ring()[ring.variable_names()[0]]
    terms = data.list()
    symbolic.check_exponent(max((max(j, i) for ((j,), (i,)), _ in terms), default=0))
    coefficients = [ring.zero()] * (1 + max((i for (_, (i,)), _ in terms), default=0))
    for ((j,), (i,)), c in terms:
        coefficients[i] += ring([0] * j + [c])
    return coefficients


def _ore_scale(algebra: Parent) -> list[SageValue]:
    return _scale(algebra.base_ring(), algebra.twisting_morphism(), algebra.twisting_derivation())


def _scale(ring: Parent, sigma: UserInput, delta: UserInput) -> list[SageValue]:
    """Return ``[h]``, given the twists of an Ore ring in `h\\,d/dT`."""
    rings = entries.tower(ring)
    generators = [ring(inner.gen()) for inner in rings]
    if (
        len(rings) == 1
        or delta is None
        or sigma is not None
        and any(sigma(x) != x for x in generators)
    ):
        raise ValueError(
            "the operator is not differential: its ring must be twisted by a derivation alone, "
            "as in OrePolynomialRing(R, R.derivation(), 'D')"
        )
    if any(delta(x) for x in generators[1:-1]):
        raise ValueError(f"the derivation must vanish on the constants, {rings[1]}")
    return [entries.entry(ring(delta(generators[0])))]


def _parameter(valuation: UserInput) -> Element | None:
    """Return the generator `t` if the valuation is the `t`-adic one, and otherwise ``None``."""
    if hasattr(valuation, "uniformizer") and hasattr(valuation, "domain"):
        if is_numbers(valuation.domain()) or valuation.is_trivial():
            return None
        valuation = valuation.uniformizer()
    if not isinstance(valuation, Element) or hasattr(valuation, "gens"):
        return None
    t = entries.entry(valuation) if isinstance(valuation, Expression) else valuation
    if is_numbers(t.parent()):
        return None
    if t != t.parent().gen():
        raise ValueError(f"the valuation must be that of the generator, not of {t}: substitute")
    return t
