r"""
Factors by radii, and the Frobenius antecedent, to a requested precision at `(0, \rho)`.

Both come from applying many factors `\theta - a` to a vector. That only proposes an answer: its
error is then computed exactly, and its radii are proven by the routes.

EXAMPLES::

    sage: from sage_padicradii import DifferentialModule
    sage: from sage_padicradii.radii.factors import antecedent
    sage: L = DifferentialModule("D - 3*T^2", p=3)._equation.operator()  # exp(T^3)
    sage: antecedent(L, QQ(0), 5)[0].d_coefficients()
    [-1, 1]
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial, reduce
from itertools import groupby, pairwise
from random import Random

from sage.misc.misc_c import prod
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.padics.precision_error import PrecisionError
from sage.rings.polynomial.ore_polynomial_element import OrePolynomial
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from ..algebra.cyclic import dependence
from ..algebra.equation import Equation
from ..algebra.frobenius import decimations
from ..algebra.operators import Operator
from ..algebra.vectors import Vector
from ..results import levels
from ..results.bounds import RadiusBounds
from ..valued.fields import ValuedField
from ..valued.types import Constant, LogNorm, LogRadius, Real
from ..work import module_costs
from ..work.budget import charge
from ..work.sizes import capped, rough
from .point import radii_at


def deepest_level(radii: list[RadiusBounds], t: LogRadius, p: Integer, depth: int) -> int:
    """Return the last level, up to ``depth``, that sees one of the radii."""
    found = [levels.level_of(t - low, p) for low, high, _ in radii if low == high < t]
    return max((k for k in found if k <= depth), default=0)


def by_radii(
    operator: Operator, t: LogRadius, radii: list[RadiusBounds], depth: int, precision: Real
) -> tuple[list[Operator], list[RadiusBounds], LogNorm]:
    r"""Return the factors from the left, bounds on their log radii, and the log error.

    `\nabla^n` shrinks a vector by `(\omega/R)^n`, so `\nabla^n e` comes to lie in the submodule
    of the smallest radii. The element of least order of that submodule is a right factor.
    """
    edge = t - levels.threshold(depth, operator.field.p)
    if any(low < min(high, edge) for low, high, _ in radii):
        raise PrecisionError(f"the digits do not decide the radii to depth {depth}: give more")
    groups = [list(group) for _, group in groupby(radii, lambda b: min(b[0], edge))]
    if len(groups) == 1:
        return [operator], [radii[0]._replace(upper=radii[-1].upper)], -Infinity
    undecided = RadiusBounds(edge, t, f"no radius of the factor is visible at depth {depth}")
    claims = [group[0] if group[0][0] < edge else undecided for group in groups]
    digits = max(precision, depth * operator.order())
    vector, n = Vector.generator(operator.coefficients, operator.field.ring.one()), 0
    gap = min(larger[1] - smaller[0] for smaller, larger in pairwise(claims))
    expected = partial(_cost, operator, digits, digits, gap)
    while True:
        done, n = n, n + n // 2 + 1
        charge(_cost(operator, digits, n), "the factorisation to this precision", expected)
        vector = reduce(Vector.step, range(done, n), vector)
        found = _factors(operator, vector, [len(group) for group in groups], t, digits)
        if found is not None and (log_error := _residual(operator, found, t)) <= -digits:
            if all(_has_radii(L, t, claim) for L, claim in zip(found, claims, strict=True)):
                return found, claims, log_error
            digits += 1 + digits // 2


def antecedent(operator: Operator, t: LogRadius, precision: Real) -> tuple[Operator, LogNorm]:
    r"""Return an operator of the antecedent, and the log error of its pull-back.

    `\prod_{0<a<p} (\theta - a)^m` tends to 0 on all of `M = \bigoplus T^a N` but `N` itself, so
    the operator of the image of a vector comes to have coefficients in `T^p`.
    """
    field, r = operator.field, operator.order()
    p, ring = field.p, field.ring
    low = radii_at(Equation(field, operator), field.field.zero(), t, 1, None).radii[0].lower
    if low <= t - field.w:
        raise ValueError(
            f"there is no antecedent: log R = {low} is not above log(omega*rho) = {t - field.w}. "
            "Use pushforward(), or split that radius off with factor_by_radii()"
        )
    random, m = Random(0), 0
    expected = partial(_cost, operator, precision, precision, low - t + field.w)
    while True:
        # The part in N of the first basis vector need not be cyclic; that of a random one is.
        for length in (0, p, p * r):
            charge(
                _cost(operator, precision, m * p + max(length, p)),
                "the antecedent to this precision",
                expected,
            )
            start = [ring([random.randint(1, 9) for _ in range(length)]) for _ in range(r)]
            start[0] += 1
            shifts = (a for _ in range(m) for a in range(1, p))
            exact = reduce(Vector.step, shifts, Vector(operator.coefficients, start)).annihilator()
            if exact is None:
                continue
            parts = zip(*(decimations(a, p) for a in exact), strict=True)
            part = max(parts, key=lambda part: _size(field, part[-1:], p * t))
            found = _rounded(Operator(field, part), p * t, precision).coefficients
            pulled = [a(ring.gen() ** p) for a in found]
            errors = [a * exact[-1] - b * pulled[-1] for a, b in zip(pulled, exact, strict=True)]
            unit = _size(field, pulled[-1:], t)
            log_error = _size(field, errors, t) - unit - _size(field, exact[-1:], t)
            # Without the second test this could be the antecedent's twist by a root of T.
            if log_error <= -precision and _size(field, pulled[:-1], t) < unit:
                return Operator.from_theta(
                    field, [a * p**i for i, a in enumerate(found)]
                ), log_error
        m += m // 2 + 1


def _factors(
    operator: Operator, vector: Vector, orders: list[int], t: LogRadius, digits: Real
) -> list[Operator] | None:
    """Return rounded factors of these orders, from a vector near the dominant submodules."""
    field, r = operator.field, operator.order()
    orbit, right, s = vector.orbit(r - orders[-1]), [operator], 0
    for order in orders[:-1]:
        s += order
        weights = dependence([list(v[r - s + 1 :]) for v in orbit[:s]]) if s > 1 else [1]
        if weights is None:
            return None
        least = [sum(c * v[i] for c, v in zip(weights, orbit, strict=False)) for i in range(r)]
        if not least[r - s]:
            return None
        right.append(_rounded(Operator(field, least), t, digits))
    quotients = [_monic(L).right_quo_rem(_monic(R))[0].list() for L, R in pairwise(right)]
    return [*(_rounded(Operator.from_d(field, Q), t, digits) for Q in quotients), right[-1]]


def _monic(operator: Operator) -> OrePolynomial:
    F, coefficients = operator.field.ring.fraction_field(), operator.d_coefficients()
    return OrePolynomialRing(F, F.derivation(), "D")([g / coefficients[-1] for g in coefficients])


def _residual(operator: Operator, factors: list[Operator], t: LogRadius) -> LogNorm:
    r"""Return `\log(|L - L_1 \cdots L_s|/|L|)` for the monic operators."""

    def size(L: OrePolynomial) -> LogNorm:
        terms = enumerate(L.list())
        return max(
            (operator.field.gauss_norm(g, t) - t * i for i, g in terms if g), default=-Infinity
        )

    difference = _monic(operator) - prod(map(_monic, factors))
    return size(difference) - size(_monic(operator)) if difference else -Infinity


def _has_radii(operator: Operator, t: LogRadius, claim: RadiusBounds) -> bool:
    """Return whether all the log radii of the operator are proven to lie within the claim."""
    field, (lower, upper, _) = operator.field, claim
    depth = 0
    while t - lower < levels.threshold(depth, field.p):
        depth += 1
    depth += bool(field.p) and lower == upper == t - levels.threshold(depth, field.p)
    found = radii_at(Equation(field, operator), field.field.zero(), t, depth, None)
    return all(lower <= low and high <= upper for low, high, _ in found.radii)


def _size(field: ValuedField, polynomials: Sequence[Polynomial], t: LogRadius) -> LogNorm:
    return max((field.gauss_norm(f, t) for f in polynomials if f), default=-Infinity)


def _rounded(operator: Operator, t: LogRadius, digits: Real) -> Operator:
    """Return a simpler operator, whose monic coefficients agree with these to so many digits."""
    field, coefficients = operator.field, operator.coefficients
    T, terms = field.ring.gen(), coefficients[-1].dict().items()
    _, n, scale = max((field.log_abs(c) + t * j, j, c) for j, c in terms)

    def cut(polynomials: Iterable[Polynomial], n: int) -> list[Polynomial]:
        floor = t * n - digits
        return [
            field.ring([_cut(field, c, floor - t * j) for j, c in enumerate(f)])
            for f in polynomials
        ]

    rounded = simple = cut((a / scale for a in coefficients), n)
    # If the leading coefficient is nearly T^n, Newton's iteration divides by it.
    while (error := _size(field, [simple[-1] - T**n], t)) > t * n - digits:
        if error == t * n or max(a.degree() for a in simple) > 2 * operator.degree() + 8:
            return Operator.from_theta(field, rounded)
        simple = cut((a * (2 * T**n - simple[-1]) for a in simple), 2 * n)
        common = min(a.valuation() for a in simple)
        simple, n = [a >> common for a in simple], 2 * n - common
    return Operator.from_theta(field, [*simple[:-1], T**n])


def _cut(field: ValuedField, x: Constant, floor: LogNorm) -> Constant:
    """Return a short number within ``floor`` of ``x`` in log norm."""
    if not x or field.log_abs(x) <= floor:
        return 0
    if not field.p:
        return x
    p, precision = field.p, (-floor).ceil()

    def digits(c: Constant) -> Constant:
        if not c or (v := c.valuation(p)) >= precision:
            return QQ.zero()
        if precision - v > 10**4 + c.height().nbits():
            return c
        modulus = p ** (precision - v)
        return QQ(ZZ((c / p**v % modulus + modulus // 2) % modulus - modulus // 2)) * p**v

    return digits(x) if field.field is QQ else field.field([digits(c) for c in x.list()])


def _cost(operator: Operator, digits: Real, steps: Real, rate: Real = 1) -> float:
    """Return the estimated work of a round of ``steps/rate`` steps that keeps so many digits."""
    field, order, degree = operator.field, operator.order(), operator.degree()
    count = capped(steps) / max(rough(QQ.one() * rate), 1e-12)
    return module_costs.power_iteration(field.field, field.p, order, degree, capped(digits), count)
