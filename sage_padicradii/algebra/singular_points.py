r"""
The singular points that no rational change of basis removes, and their formal slopes.

A pole is removable exactly when the solutions there are all Laurent series: the point is regular
singular, its exponents are distinct integers, and no solution has a logarithm. The formal slopes of
`\sum g_i (d/dT)^i` at `z = 0` are those of the Newton polygon of the `g_i/z^i`, raised to 0.

EXAMPLES::

    sage: from sage_padicradii import DifferentialModule
    sage: from sage_padicradii.algebra.singular_points import formal_slopes, singular_factors
    sage: equation = DifferentialModule("T^3*(T - 1)*D - T^3 - T + 1", p=3)._equation
    sage: found = singular_factors(equation, equation.field); found
    {T: True}
    sage: formal_slopes(equation, *found)
    [2]
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..valued.fields import PAdicField
from ..valued.polygons import roots
from ..valued.types import RationalFunction
from ..work import budget, graph_costs
from .equation import Equation
from .monodromy import Kind, inherited_points
from .operators import Operator
from .origin import Built


def formal_slopes(equation: Equation, factor: Polynomial | None) -> list[Rational]:
    """Return the formal slopes at a root of an irreducible polynomial, or else at infinity."""
    found = []
    for block in equation.blocks():
        terms = [(i, g) for i, g in enumerate(block.operator().d_coefficients()) if g]
        sizes = {i: QQ(i - g.valuation(factor) if factor else g.degree() - i) for i, g in terms}
        found += [slope for slope in roots(sizes) if slope > 0]
    return sorted(found, reverse=True) + [QQ.zero()] * (equation.rank() - len(found))


def singular_factors(
    equation: Equation, field: PAdicField, is_wanted: Callable[[Polynomial], bool] | None = None
) -> dict[Polynomial, bool]:
    """
    Return the monic irreducible polynomials of the singular points that may not be removable.

    The value is ``True`` where that is proven, and ``False`` where the test is past
    ``limits.work``.
    """
    inherited = None
    if isinstance(equation, Built):
        with budget.attempt():
            inherited = inherited_points(equation, is_removable)
    found = {}
    for factor in filter(is_wanted, field.factors(equation.singular_polynomial())):
        if inherited is None:
            removable = _is_removable_in(equation, factor)
        elif inherited.get(factor) == Kind.UNKNOWN:
            removable = None
            with budget.attempt():
                removable = _is_removable_in(equation, factor)
        else:
            removable = factor not in inherited
        if not removable:
            found[factor] = removable is False
    return found


def _is_removable_in(equation: Equation, factor: Polynomial) -> bool | None:
    # A pole of a diagonal block is ours, and saves a cyclic vector of the whole.
    for part in dict.fromkeys([*equation.blocks(), equation]):
        removable = is_removable(part.operator(), factor)
        if removable is False:
            break
    return removable


def is_removable(operator: Operator, factor: Polynomial) -> bool | None:
    """
    Return whether the solutions at a root of an irreducible polynomial are all Laurent series.

    The answer is ``None`` if the exponents are too far apart for ``limits.work``.
    """
    coefficients, r = operator.d_coefficients(), operator.order()
    pole = coefficients[-1].valuation(factor)
    if any(g and g.valuation(factor) < pole - r + i for i, g in enumerate(coefficients)):
        return False

    def term(j: int) -> list[Polynomial]:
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
    work = graph_costs.logarithms(r, width, span, factor.degree())
    if work > budget.left() / 2:
        return None
    budget.charge(work, "the test for a removable singular point")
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


def _taylor(polynomial: Polynomial, n: int) -> Polynomial:
    """Return the ``n``-th derivative divided by `n!`, or 0 if ``n`` is negative."""
    return polynomial.derivative(n) / ZZ(n).factorial() if n >= 0 else polynomial * 0


def _at(coefficients: Sequence[RationalFunction], n: Polynomial | int) -> Polynomial:
    """Return `\\sum_i c_i\\, n(n-1)\\cdots(n-i+1)`."""
    total = 0
    for i in reversed(range(len(coefficients))):
        total = total * (n - i) + coefficients[i]
    return total
