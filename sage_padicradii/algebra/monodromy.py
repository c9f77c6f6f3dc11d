r"""
The singular points of a built equation, from those of its parts and with no cyclic vector.

A point is removable when the formal Galois group there acts trivially. An action that is not by
scalars stays so in every tensor product, and in every power but the trivial ones. A logarithm also
outlives a ramified pull-back.

EXAMPLES::

    sage: from sage_padicradii import DifferentialModule
    sage: from sage_padicradii.algebra.monodromy import inherited_points
    sage: from sage_padicradii.algebra.singular_points import is_removable
    sage: M = DifferentialModule("theta^2 - T*(theta + 1/2)*(theta + 1/3)", p=3).pullback("T^2")
    sage: points = inherited_points(M._equation, is_removable)
    sage: sorted((str(q), kind.name) for q, kind in points.items())
    [('None', 'UNKNOWN'), ('T', 'LOGARITHM'), ('T + 1', 'NOT_SCALAR'), ('T - 1', 'NOT_SCALAR')]
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from enum import IntEnum
from typing import TypeAlias

from sage.arith.misc import falling_factorial
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial

from ..valued.conjugates import conjugates
from ..valued.fields import ValuedField
from ..valued.types import Constant, RationalFunction
from ..work import algebra_costs, budget
from ..work.sizes import height
from .equation import Equation
from .frobenius import decimations
from .operators import Operator
from .origin import Built, ancestors


class Kind(IntEnum):
    """What is proven of the group at a point. Each kind implies those before it."""

    UNKNOWN = 1
    NOT_TRIVIAL = 2
    NOT_SCALAR = 3
    LOGARITHM = 4


Prime: TypeAlias = Polynomial
"""A monic irreducible polynomial, or ``None`` for infinity."""

Points = dict[Prime, Kind]
"""Every point that is not proven removable."""

IsRemovable = Callable[[Operator, Polynomial], "bool | None"]


def _strongest(points: Iterable[tuple[Prime, Kind]]) -> Points:
    return dict(sorted(points, key=lambda point: point[1]))


def _by_exponents(operator: Operator, q: Polynomial) -> Kind:
    """Return the kind of a point that is not removable."""
    coefficients, r = operator.d_coefficients(), operator.order()
    pole = coefficients[-1].valuation(q)
    scaled = [g * q ** (r - i) for i, g in enumerate(coefficients)]
    if any(g and g.valuation(q) < pole for g in scaled):
        return Kind.NOT_TRIVIAL
    terms = [g // q**pole * q.derivative() ** i % q for i, g in enumerate(scaled)]
    ratios = [g.leading_coefficient() / terms[-1].leading_coefficient() for g in terms]
    if any(g != c * terms[-1] for c, g in zip(ratios, terms)):
        return Kind.NOT_TRIVIAL
    n = q.parent().gen()
    indicial = q.parent().sum(c * falling_factorial(n, i) for i, c in enumerate(ratios))
    if indicial.gcd(indicial.derivative()).degree():
        return Kind.LOGARITHM
    exponents = [-g[0] for g in operator.field.factors(indicial) if g.degree() == 1]
    are_congruent = len(exponents) == r and all(e - exponents[0] in ZZ for e in exponents)
    return Kind.NOT_TRIVIAL if are_congruent else Kind.NOT_SCALAR


def _at_infinity(operator: Operator) -> Operator:
    """Return the operator in the variable `1/T`."""
    terms = enumerate(operator.coefficients)
    return Operator(operator.field, [(-1) ** i * a.reverse(operator.degree()) for i, a in terms])


def _given(equation: Equation, is_removable: IsRemovable) -> Iterator[tuple[Prime, Kind]]:
    field, operator = equation.field, equation.operator()
    local = [(q, operator, q) for q in field.factors(equation.singular_polynomial())]
    for point, L, q in [*local, (None, _at_infinity(operator), field.ring.gen())]:
        removable = is_removable(L, q)
        if not removable:
            yield point, Kind.UNKNOWN if removable is None else _by_exponents(L, q)


def _pulled(
    field: ValuedField, points: Points, phi: RationalFunction
) -> Iterator[tuple[Prime, Kind]]:
    a, b = phi.numerator(), phi.denominator()
    for q, kind in points.items():
        m = 1 if q is None else q.degree()
        above = field.ring.sum(c * a**j * b ** (m - j) for j, c in enumerate(q or [1]))
        indices = {g: above.valuation(g) for g in field.factors(above)}
        indices[None] = m * max(a.degree(), b.degree()) - above.degree()
        for g, index in indices.items():
            if index:
                yield g, kind if index == 1 or kind == Kind.LOGARITHM else Kind.UNKNOWN


def _pushed(field: ValuedField, points: Points, c: Constant) -> Iterator[tuple[Prime, Kind]]:
    p, T = field.p, field.ring.gen()
    yield from ((q, Kind.NOT_SCALAR) for q in (T - c, None))
    for q, kind in points.items():
        if q is None:
            yield q, kind
            continue
        q = q(T + c)
        cost = algebra_costs.conjugates(field.field, q.degree(), p, height(q.list()))
        budget.charge(cost, "the image of a singular point")
        image = decimations(q * conjugates(q, p), p)[0]
        yield from ((g, kind) for g in field.factors(image(T - c)))


def _product(first: Points, second: Points) -> Points:
    """Return the points of a tensor product, in which two scalar actions may cancel."""
    return {
        q: Kind.UNKNOWN if kind < Kind.NOT_SCALAR and q in first and q in second else kind
        for q, kind in _strongest([*first.items(), *second.items()]).items()
    }


def _built(equation: Built, parts: list[Points]) -> Points:
    origin = equation.origin
    match origin.name:
        case "tensor_product":
            return _product(*parts)
        case "exterior_power" | "symmetric_power" if equation.rank() == 1:
            return dict.fromkeys(parts[0], Kind.UNKNOWN)
        case "exterior_power" | "symmetric_power":
            return _product(parts[0], parts[0])
        case "pullback":
            return _strongest(_pulled(equation.field, parts[0], origin.map))
        case "pushforward":
            return _strongest(_pushed(equation.field, parts[0], origin.center))
    return _strongest(point for part in parts for point in part.items())


def inherited_points(equation: Built, is_removable: IsRemovable) -> Points:
    """Return the points of a built equation that its parts do not prove removable."""
    found: dict[Equation, Points] = {}
    for part in ancestors(equation):
        if isinstance(part, Built):
            found[part] = _built(part, [found[earlier] for earlier in part.origin.parts])
        else:
            found[part] = dict(_given(part, is_removable))
    return found[equation]
