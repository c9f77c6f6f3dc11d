"""Sage's symbolic expressions: rational functions, and linear differential equations."""

from __future__ import annotations

import operator
from functools import reduce

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Expression
from sage.structure.parent import Parent

from ..valued.numbers import rational
from ..valued.types import RationalFunction
from ..work.budget import allow
from ..work.sizes import capped, height, product_cost

MAX_EXPONENT = 10**5
"""The largest power of the variable in a Sage object, which may be sparse."""

_Linear = dict[int | None, RationalFunction]
"""The coefficient of each derivative of the unknown function, and at ``None`` the term without."""


def check_exponent(n: int) -> None:
    """Refuse a power that would fill the memory."""
    if abs(n) > MAX_EXPONENT:
        raise ValueError(f"the exponent {n} is past the limit of {MAX_EXPONENT}")


def _field(f: Expression) -> Parent:
    names = f.variables()
    if len(names) > 1:
        raise ValueError(f"{str(f):.200} has several variables: give all but one a value")
    return QQ[str(names[0])].fraction_field() if names else QQ


def _name(f: Expression) -> str:
    return str(getattr(f.operator(), "__name__", ""))


def function(f: Expression, field: Parent | None = None) -> RationalFunction:
    """Return a symbolic rational function with rational coefficients, without simplifying it."""
    field = _field(f) if field is None else field
    if f.is_symbol():
        return field.gen()
    if f.is_numeric():
        return field(rational(f, "a coefficient"))
    name, parts = _name(f), f.operands()
    if name in ("add_vararg", "mul_vararg"):
        combine = operator.add if name == "add_vararg" else operator.mul
        return reduce(combine, (function(part, field) for part in parts))
    if name == "pow" and parts[1].is_numeric() and parts[1].pyobject() in ZZ:
        base, n = function(parts[0], field), ZZ(parts[1].pyobject())
        check_exponent(n * max(base.numerator().degree(), base.denominator().degree()))
        for part in base.numerator(), base.denominator():
            if part.parent() is not ZZ and part.number_of_terms() > 1:
                cost = product_cost(capped(abs(n) * part.degree()), capped(abs(n) * height(part)))
                allow(10 * cost, f"the power {n} of a sum")
        return base**n
    raise ValueError(
        f"{f} is not a rational function with rational coefficients: "
        "for algebraic constants use a polynomial ring over a number field"
    )


def _derivative(f: Expression) -> tuple[str, int] | None:
    """Return the name and the order of ``y(x)`` or of a derivative of it; or else ``None``."""
    head, order = f.operator(), 0
    if hasattr(head, "parameter_set"):
        head, order = head.function(), len(head.parameter_set())
    if not any(kind.__name__ == "SymbolicFunction" for kind in type(head).__mro__):
        return None
    if len(f.operands()) != 1 or not f.operands()[0].is_symbol():
        raise ValueError(
            f"in {str(f):.200}, the unknown function must have the variable as argument"
        )
    return head.name(), order


def _linear(f: Expression, field: Parent, unknowns: set[str]) -> _Linear:
    """Return an expression that is linear in the unknown functions, and note their names."""
    if derivative := _derivative(f):
        unknowns.add(derivative[0])
        return {derivative[1]: field.one()}
    name, operands = _name(f), f.operands()
    parts = [_linear(part, field, unknowns) for part in operands[: 1 if name == "pow" else None]]
    applied = [part for part in parts if part.keys() != {None}]
    if name == "add_vararg":
        return {i: sum(part.get(i, 0) for part in parts) for i in set().union(*parts)}
    if name == "mul_vararg" and len(applied) <= 1:
        scale = reduce(operator.mul, (p[None] for p in parts if p.keys() == {None}), field.one())
        return {i: scale * c for i, c in (applied[0] if applied else {None: 1}).items()}
    if applied:
        raise ValueError(
            f"the equation must be linear in the unknown function, unlike {str(f):.200}"
        )
    return {None: function(f, field)}


def coefficients(equation: Expression) -> list[RationalFunction]:
    """
    Return the ascending coefficients of a linear equation, or of an expression that is to be 0.

    EXAMPLES::

        sage: from sage_padicradii.reading.symbolic import coefficients
        sage: x = var("x"); y = function("y")(x)  # needs sage.symbolic
        sage: coefficients(diff(y, x, 2) == x*y)  # needs sage.symbolic
        [-x, 0, 1]
    """
    if equation.is_relational():
        if equation.operator() is not operator.eq:
            raise ValueError("an equation is written with ==, and this is an inequality")
        equation = equation.lhs() - equation.rhs()
    field, unknowns = _field(equation), set[str]()
    terms = _linear(equation, field, unknowns)
    if len(unknowns) != 1:
        raise ValueError(
            f"the equation has {len(unknowns)} unknown functions, and needs one, as in "
            "y = function('y')(x); diff(y, x) == y. A system is given by its matrix"
        )
    if rest := terms.pop(None, 0):
        raise ValueError(f"the equation must be homogeneous, but has the term {str(rest):.200}")
    return [field(terms.get(i, 0)) for i in range(max(i or 0 for i in terms) + 1)]
