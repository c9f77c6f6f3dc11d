"""An equation as it was read, up to a factor on the left, in a form that can be read again."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sage.rings.polynomial.polynomial_element import Polynomial

    from .. import DifferentialModule
    from ..algebra.operators import Operator

_LONGEST = 500
_THETA = re.compile(r"(?i)theta|[θϑ]|=\s*[a-z]\W*(frac|d/d)")  # or its definition, as in D = z d/dz


def _power(name: str, n: int) -> str:
    return {0: "", 1: name}.get(n, f"{name}^{n}")


def _product(left: str, f: Polynomial, right: str) -> str:
    """Return a polynomial between two powers, with its sign in front."""
    if not left and not right:
        return str(f)
    sign = f.leading_coefficient().sign()
    middle = f"({sign * f})" if f.number_of_terms() > 1 else str(sign * f)
    factors = [factor for factor in (left, middle, right) if factor not in ("", "1")]
    return "-" * (sign < 0) + "*".join(factors)


def _sum(terms: list[tuple[str, Polynomial, str]], variable: str) -> str:
    """Return a sum of such products, or its opposite, so that the first is positive."""
    sign = terms[0][1].leading_coefficient().sign()
    products = (_product(a, sign * f.change_variable_name(variable), b) for a, f, b in terms if f)
    return " + ".join(products).replace("+ -", "- ")


def _cut(text: str, size: str) -> str:
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}... ({size})"


def _operator(operator: Operator, T: str, prefers_theta: bool) -> str:
    """Return an operator in theta, if that is preferred or shorter, or else in D."""
    size = f"order {operator.order()}, degree {operator.degree()}"
    in_theta = _sum([(_power(T, j), operator.term(j), "") for j in operator.support()], "theta")
    coefficients = list(enumerate(operator.d_coefficients()))
    in_d = _sum([("", g, _power("D", i)) for i, g in reversed(coefficients)], T)
    if prefers_theta or len(in_theta) < len(in_d):
        return f"{_cut(in_theta, size)}, with theta = {T}*d/d{T}"
    return f"{_cut(in_d, size)}, with D = d/d{T}"


def as_read(module: DifferentialModule, typed: str) -> Iterator[str]:
    """Yield a line on the operator; or on the matrix, unless it was ``typed`` as plain rows."""
    operator, T = module._data.equation.given_operator, module._data.source.variable
    if operator is not None:
        yield f"The operator was read as {_operator(operator, T, bool(_THETA.search(typed)))}."
    elif not typed.startswith("["):
        rows = _cut(str([list(row) for row in module.connection_matrix()]), f"rank {module.rank()}")
        yield f"The system was read as dY/d{T} = G*Y, with G = {rows}."
