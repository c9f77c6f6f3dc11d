r"""
The search for a cyclic vector with fewer apparent singular points, in order 2.

For `y'' + Qy = 0`, the vector `y' - uy` lowers an exponent difference by `k` where `u` agrees to
`k` terms with the logarithmic derivative of the solution of least order. A `u` of least degree that
does so at every singular point is found by interpolation. A cyclic vector keeps the module.

EXAMPLES:

From the equation of `y + y'` back to a hypergeometric one, for a solution `y` of Legendre's::

    sage: from sage_padicradii.algebra.apparent import of_vector, simpler_vector
    sage: from sage_padicradii.algebra.operators import Operator
    sage: from sage_padicradii.valued.fields import trivial
    sage: T = trivial().ring.gen()
    sage: L = of_vector(Operator.from_theta(trivial(), [-T/4, -T, 1 - T]), (T^0, T^0))
    sage: L.singular_polynomial().radical().monic().factor()
    (T - 5/2) * (T - 1) * (T - 1/2) * T
    sage: from sage_padicradii.algebra.normal_form import normal_form
    sage: normal_form(simpler_vector(L)[1].d_coefficients()).potential.denominator().factor()
    (T - 1)^2 * T^2
"""

from __future__ import annotations

from sage.matrix.constructor import matrix
from sage.misc.misc_c import prod
from sage.rings.infinity import Infinity
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..valued.types import RationalFunction
from .nome import Point, exponent_differences, moved
from .normal_form import derivative, normal_form
from .operators import Operator

Vector = tuple[RationalFunction, RationalFunction]
"""The `(a, b)` of `ay + by'`."""


def of_vector(operator: Operator, vector: Vector) -> Operator | None:
    """Return the operator of `ay + by'` for the solutions `y`, if that vector is cyclic."""
    c0, c1, c2 = operator.d_coefficients()
    rows = [[operator.field.ring.fraction_field()(f) for f in vector]]
    for _ in range(2):
        a, b = rows[-1]
        rows.append([derivative(a) - b * c0 / c2, a + derivative(b) - b * c1 / c2])
    minors = [
        rows[i][0] * rows[j][1] - rows[i][1] * rows[j][0] for i, j in ((1, 2), (2, 0), (0, 1))
    ]
    return Operator.from_d(operator.field, minors) if minors[2] else None


def _degree(point: Point) -> int:
    return 1 if point is Infinity else int(point.degree())


def _area(differences: dict[Point, Rational]) -> Rational:
    """Return a measure that each apparent singular point lowers."""
    return sum((1 - e) * _degree(point) for point, e in differences.items())


def _riccati(Q: RationalFunction, s: Polynomial, q: Polynomial, e: Rational, k: int) -> Polynomial:
    """Return `sy'/y` modulo `q^k`, where `y` has the lower exponent and `k - 1 < e` or `k = 1`."""
    slope, constant = s.derivative(), s.parent()(s * s * Q)
    found = (1 - e) / 2 * slope % q
    for j in range(1, k):
        error = s * found.derivative() + (found - slope) * found + constant
        found += (error // q**j * slope.inverse_mod(q) % q) * q**j / (e - j)
    return found


def _orders(differences: dict[Point, Rational]) -> dict[Point, int]:
    """Return how far to lower each difference, so that the interpolation has one solution."""
    orders = {point: int((e - QQ((1, 2))).ceil()) for point, e in differences.items()}
    if sum((k - 1) * _degree(point) for point, k in orders.items()) % 2 == 0:
        for point, e in differences.items():
            if _degree(point) % 2 and (not e or e.denominator() > 1):
                return orders | {point: orders[point] + (1 if orders[point] <= e else -1)}
    return orders


def _interpolant(Q: RationalFunction, differences: dict[Point, Rational]) -> Vector | None:
    """Return `(-A, sB)` of least degree with `u = A/(sB)` as asked; `s` has the poles of `Q`."""
    ring = Q.numerator().parent()
    T, orders = ring.gen(), _orders(differences)
    s = prod((q for q in differences if q is not Infinity), ring.one())
    count = sum(k * _degree(point) for point, k in orders.items())
    d = (count - s.degree()) // 2  # the degree of B; that of A is d + deg(s) - 1
    if d < 0 or count > 4 * s.degree() + 8:
        return None
    pairs = [(T**j, ring.zero()) for j in range(d + s.degree())]
    pairs += [(ring.zero(), T**j) for j in range(d + 1)]
    columns: list[list[Rational]] = [[] for _ in pairs]
    for q, k in orders.items():
        if not k:
            continue
        if q is Infinity:
            local, finite = moved(Q, q), s.reverse()
            slope = _riccati(local, T * finite, T, differences[q], k)
            ends = [(A.reverse(d + s.degree() - 1), B.reverse(d)) for A, B in pairs]
            errors, modulus = [A - B * (finite - slope) for A, B in ends], T**k
        else:
            slope = _riccati(Q, s, q, differences[q], k)
            errors, modulus = [A - B * slope for A, B in pairs], q**k
        for column, error in zip(columns, errors):
            column += (error % modulus).padded_list(modulus.degree())
    kernel = matrix(ring.base_ring(), columns).transpose().__pari__().matker()
    if not len(kernel):
        return None
    values = [ring.base_ring()(c) for c in kernel[0]]
    A, B = ring(values[: d + s.degree()]), s * ring(values[d + s.degree() :])
    return -A // A.gcd(B), B // A.gcd(B)


def _differences(potential: RationalFunction) -> dict[Point, Rational]:
    """Return the exponent differences, with infinity even if it is ordinary; or none."""
    found = exponent_differences(potential)
    return {Infinity: QQ.one()} | found if found and found.keys() != {Infinity} else {}


def simpler_vector(operator: Operator) -> tuple[Vector, Operator] | None:
    """Return a vector whose operator has smaller exponent differences, and that operator."""
    form = normal_form(operator.d_coefficients())
    differences = _differences(form.potential)
    found = _interpolant(form.potential, differences) if differences else None
    if found is None:
        return None
    vector = found[0] - form.twist * found[1], found[1]
    reached = of_vector(operator, vector)
    after = reached and _differences(normal_form(reached.d_coefficients()).potential)
    return (vector, reached) if reached and after and _area(after) > _area(differences) else None
