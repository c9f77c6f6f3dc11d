r"""
The singular points that no rational change of basis removes.

A pole is removable exactly when the solutions there are all Laurent series: the point is regular
singular, its exponents are distinct integers, and no solution has a logarithm.
"""

from __future__ import annotations

from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits
from ..valued.fields import PAdicField
from .equation import Equation
from .operators import Operator


def singular_factors(equation: Equation, field: PAdicField) -> dict[Any, bool]:
    """
    Return the monic irreducible polynomials of the singular points that may not be removable.

    The value is ``True`` where that is proven, and ``False`` where the test is past
    ``limits.work``.
    """
    found = {}
    for factor in field.factors(equation.singular_polynomial()):
        # A pole of a diagonal block is ours, and saves a cyclic vector of the whole.
        for part in dict.fromkeys([*equation.blocks(), equation]):
            removable = is_removable(part.operator(), factor)
            if removable is False:
                break
        if not removable:
            found[factor] = removable is False
    return found


def is_removable(operator: Operator, factor: Any) -> bool | None:
    """
    Return whether the solutions at a root of an irreducible polynomial are all Laurent series.

    The answer is ``None`` if the exponents are too far apart for ``limits.work``.
    """
    coefficients, r = operator.d_coefficients(), operator.order()
    pole = coefficients[-1].valuation(factor)
    if any(g and g.valuation(factor) < pole - r + i for i, g in enumerate(coefficients)):
        return False

    def term(j: int) -> list[Any]:
        """Return what multiplies `z^j` in the operator, in the basis `z^i d^i`."""
        return [_taylor(g, pole - r + i + j) % factor for i, g in enumerate(coefficients)]

    indicial = term(0)
    ratios = [g.leading_coefficient() / indicial[-1].leading_coefficient() for g in indicial]
    if any(c not in QQ or g != c * indicial[-1] for c, g in zip(ratios, indicial)):
        return False
    polynomial = _at([QQ(c) for c in ratios], QQ["n"].gen())
    exponents = sorted(ZZ(n) for n, _ in polynomial.roots() if n in ZZ)
    if len(exponents) < r:
        return False

    span = exponents[-1] - exponents[0]
    width = min(span, max(g.degree() - (pole - r + i) for i, g in enumerate(coefficients)))
    if not width:
        return True
    work = 1e-5 * r * r * width * span * (1 + span / 1000) * factor.degree() ** 2
    if limits.work is not None and work > limits.work:
        return None
    terms = [term(j) for j in range(1, width + 1)]
    for first in exponents[:-1]:
        # The coefficient of z^n is series[n]/lead^(n - first): nothing is inverted modulo factor.
        series = {first: factor.parent().one()}
        for n in range(first + 1, exponents[-1] + 1):
            total = factor.parent().zero()
            for j in range(min(width, n - first), 0, -1):
                total = (total * indicial[-1] + _at(terms[j - 1], n - j) * series[n - j]) % factor
            if n in exponents and total:
                return False
            series[n] = total and -total / polynomial(n)
    return True


def _taylor(polynomial: Any, n: int) -> Any:
    """Return the ``n``-th derivative divided by `n!`, or 0 if ``n`` is negative."""
    return polynomial.derivative(n) / ZZ(n).factorial() if n >= 0 else polynomial * 0


def _at(coefficients: list[Any], n: Any) -> Any:
    """Return `\\sum_i c_i\\, n(n-1)\\cdots(n-i+1)`."""
    total = 0
    for i in reversed(range(len(coefficients))):
        total = total * (n - i) + coefficients[i]
    return total
