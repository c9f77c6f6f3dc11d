r"""
Rational functions that are known up to an error: an exact lift, and a bound on the rest.

Nothing is cancelled between inexact polynomials, and every operation encloses its result for
all the functions that its arguments stand for.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

from sage.rings.infinity import Infinity
from sage.rings.padics.precision_error import PrecisionError
from sage.rings.polynomial.polynomial_element import Polynomial

from .conjugates import conjugates
from .fields import Embedding, ValuedField
from .piecewise import IDENTITY, Line, Piecewise
from .types import Constant, LogNorm, LogRadius, RationalFunction

Operand = RationalFunction
"""A ball, or the exact function that stands for one."""


class Tail(NamedTuple):
    """An unknown series `O(T^{order})` whose Gauss norm at ``log_radius`` has this bound."""

    order: int
    log_radius: LogRadius
    log_bound: LogNorm

    def line(self) -> Line:
        """Return the slope and the intercept of the bound at smaller log radii."""
        return self.order, self.log_bound - self.order * self.log_radius

    def bound(self, t: LogRadius) -> LogNorm:
        """Return the bound at a smaller log radius."""
        return self.log_bound + self.order * (t - self.log_radius)


def _largest(terms: Iterable[tuple[int, LogNorm]]) -> dict[int, LogNorm]:
    """Return the largest value given for each degree."""
    found: dict[int, LogNorm] = {}
    for j, size in terms:
        if j not in found or size > found[j]:
            found[j] = size
    return found


def _joined(tails: Iterable[Tail | None]) -> Tail | None:
    """Return a tail that holds the sum of the tails."""
    given = [tail for tail in tails if tail]
    if not given:
        return None
    t = min(tail.log_radius for tail in given)
    return Tail(min(tail.order for tail in given), t, max(tail.bound(t) for tail in given))


class PolynomialBall:
    r"""The functions ``lift`` `+ \sum e_j T^j +` ``tail``, with `\log|e_j| \leq` ``errors[j]``."""

    def __init__(
        self,
        field: ValuedField,
        lift: Polynomial | int,
        errors: Iterable[tuple[int, LogNorm]] = (),
        tail: Tail | None = None,
    ) -> None:
        self.field, self.lift = field, field.ring(lift)
        self.errors, self.tail = _largest(errors), tail

    def is_exact(self) -> bool:
        """Return whether this stands for its lift alone."""
        return not self.errors and not self.tail

    def __bool__(self) -> bool:
        return bool(self.lift) or not self.is_exact()

    def sizes(self) -> dict[int, LogNorm]:
        """Return a bound on the log norm of each coefficient, the tail apart."""
        known = ((j, self.field.log_abs(c)) for j, c in enumerate(self.lift.list()) if c)
        return _largest([*known, *self.errors.items()])

    def order(self) -> int:
        """Return the exponent of the power of `T` that divides all these functions."""
        return min([self.lift.valuation(), *self.errors, *([self.tail.order] if self.tail else [])])

    def shifted(self, n: int) -> PolynomialBall:
        """Return the product by `T^n`; a negative `n` must not exceed the order."""
        tail = self.tail
        if tail:
            tail = Tail(tail.order + n, tail.log_radius, tail.log_bound + n * tail.log_radius)
        errors = ((j + n, e) for j, e in self.errors.items())
        return PolynomialBall(self.field, self.lift and self.lift.shift(n), errors, tail)

    def __add__(self, other: PolynomialBall) -> PolynomialBall:
        errors = [*self.errors.items(), *other.errors.items()]
        tail = _joined([self.tail, other.tail])
        return PolynomialBall(self.field, self.lift + other.lift, errors, tail)

    def __neg__(self) -> PolynomialBall:
        return PolynomialBall(self.field, -self.lift, self.errors.items(), self.tail)

    def __mul__(self, other: Operand) -> PolynomialBall:
        other = other if isinstance(other, PolynomialBall) else PolynomialBall(self.field, other)
        errors, tails = [], []
        for a, b in (self, other), (other, self):
            if b and not a.is_exact():
                sizes = b.sizes()
                errors += [(i + j, e + s) for i, e in a.errors.items() for j, s in sizes.items()]
                if a.tail:
                    t = min(x.log_radius for x in (a.tail, b.tail) if x)
                    norms = [s + j * t for j, s in sizes.items()]
                    norm = max(norms + ([b.tail.bound(t)] if b.tail else []))
                    tails.append(Tail(a.tail.order + b.order(), t, a.tail.bound(t) + norm))
        return PolynomialBall(self.field, self.lift * other.lift, errors, _joined(tails))

    def derivative(self) -> PolynomialBall:
        """Return the derivative in `T`."""
        errors = ((j - 1, e + self.field.log_abs(j)) for j, e in self.errors.items() if j)
        tail = self.tail
        if tail:
            tail = Tail(max(tail.order - 1, 0), tail.log_radius, tail.log_bound - tail.log_radius)
        return PolynomialBall(self.field, self.lift.derivative(), errors, tail)

    def degree(self) -> int:
        """Return a bound on the degree, the tail apart."""
        return int(max([self.lift.degree(), 0, *self.errors]))

    def compose(self, top: Polynomial, bottom: Polynomial, degree: int) -> PolynomialBall:
        """Return ``self(top/bottom) * bottom^degree``, for exact polynomials, ``bottom`` monic."""
        field, tail = self.field, self.tail
        if tail:
            sizes = PolynomialBall(field, top).sizes()
            if bottom != 1 or sizes.get(0, -Infinity) > tail.log_radius:
                raise PrecisionError(
                    f"the series are known only up to log|T| = {tail.log_radius}, and no disc "
                    "about 0 is mapped there by a polynomial: choose another map"
                )
            t = min((tail.log_radius - s) / j for j, s in sizes.items() if j)
            tail = Tail(tail.order * min(sizes), t, tail.log_bound)
        total = PolynomialBall(field, 0, (), tail)
        for j in sorted({*self.lift.exponents(), *self.errors}):
            error = [(0, self.errors[j])] if j in self.errors else []
            power = PolynomialBall(field, top**j * bottom ** (degree - j))
            total += PolynomialBall(field, self.lift[j], error) * power
        return total

    def component(self, k: int, p: int) -> PolynomialBall:
        """Return `g_k`, where this is the sum of the `T^k g_k(T^p)` for `0 \\leq k < p`."""
        errors = ((j // p, e) for j, e in self.errors.items() if j % p == k)
        tail = self.tail
        if tail:
            order = max(0, -((k - tail.order) // p))
            tail = Tail(order, p * tail.log_radius, tail.log_bound - k * tail.log_radius)
        return PolynomialBall(self.field, self.lift.list()[k::p], errors, tail)

    def error(self, center: Constant) -> Piecewise | None:
        """Return a bound on the log norm of the error at `(c, \\rho)`, inside the tail's disc."""
        if self.is_exact():
            return None
        bound = Piecewise.tropical(
            [*self.errors.items(), *([self.tail.line()] if self.tail else [])]
        )
        return bound.compose(IDENTITY.maximum(self.field.log_abs(center))) if center else bound

    def base_change(self, field: ValuedField, embedding: Embedding) -> PolynomialBall:
        """Return the same ball over a larger field."""
        lift = [embedding(c) for c in self.lift.list()]
        return PolynomialBall(field, lift, self.errors.items(), self.tail)


def norm(field: ValuedField, f: RationalFunction, center: Constant) -> Piecewise:
    """Return `\\log|f|_{c,\\rho}` as a function of `\\log\\rho`, for a nonzero exact `f`."""
    if f.parent() is not field.ring:
        return norm(field, f.numerator(), center) - norm(field, f.denominator(), center)
    return field.gauss(f(field.ring([center, 1])) if center else f)


class Ball:
    """A quotient of two polynomial balls. It is false only if it is exactly zero."""

    def __init__(self, numerator: PolynomialBall, denominator: PolynomialBall) -> None:
        field = self.field = numerator.field
        if not denominator.lift:
            raise PrecisionError("a denominator cannot be told from zero: give more digits")
        if not numerator:
            denominator = PolynomialBall(field, 1)
        elif power := min(numerator.order(), denominator.order()):
            numerator, denominator = numerator.shifted(-power), denominator.shifted(-power)
        if numerator.is_exact() and denominator.is_exact() and denominator.degree():
            common = numerator.lift.gcd(denominator.lift)
            numerator, denominator = (
                PolynomialBall(field, part.lift // common) for part in (numerator, denominator)
            )
        n, leading = denominator.lift.degree(), denominator.lift.leading_coefficient()
        size, errors = field.log_abs(leading), denominator.errors
        if leading != 1:
            numerator, denominator = numerator * ~leading, denominator * ~leading
        if denominator.order() == n and list(errors) == [n] and errors[n] < size:
            if not denominator.tail:  # The error of a monomial moves up, and sums stay small.
                numerator *= PolynomialBall(field, 1, [(0, errors[n] - size)])
                denominator = PolynomialBall(field, denominator.lift)
        self.numerator, self.denominator = numerator, denominator

    @staticmethod
    def of(field: ValuedField, f: RationalFunction) -> Ball:
        """Return a ball, a polynomial ball or an exact rational function as a ball."""
        if isinstance(f, Ball):
            return f
        if isinstance(f, PolynomialBall):
            return Ball(f, PolynomialBall(field, 1))
        f = field.ring.fraction_field()(f)
        return Ball(PolynomialBall(field, f.numerator()), PolynomialBall(field, f.denominator()))

    def lift(self) -> RationalFunction:
        """Return the exact rational function at the centre of the ball."""
        return self.numerator.lift / self.denominator.lift

    def is_exact(self) -> bool:
        """Return whether this stands for its lift alone."""
        return self.numerator.is_exact() and self.denominator.is_exact()

    def __bool__(self) -> bool:
        return bool(self.numerator)

    def __add__(self, other: Operand) -> Ball:
        other = Ball.of(self.field, other)
        ours, theirs = self.denominator, other.denominator
        if ours is theirs:
            return Ball(self.numerator + other.numerator, ours)
        if ours.is_exact() and theirs.is_exact():
            common = ours.lift.gcd(theirs.lift)
            ours, theirs = (PolynomialBall(self.field, d.lift // common) for d in (ours, theirs))
        return Ball(self.numerator * theirs + other.numerator * ours, self.denominator * theirs)

    __radd__ = __add__

    def __neg__(self) -> Ball:
        return Ball(-self.numerator, self.denominator)

    def __sub__(self, other: Operand) -> Ball:
        return self + -other

    def __rsub__(self, other: Operand) -> Ball:
        return -self + other

    def __mul__(self, other: Operand) -> Ball:
        other = Ball.of(self.field, other)
        return Ball(self.numerator * other.numerator, self.denominator * other.denominator)

    __rmul__ = __mul__

    def __truediv__(self, other: Operand) -> Ball:
        other = Ball.of(self.field, other)
        return Ball(self.numerator * other.denominator, self.denominator * other.numerator)

    def __rtruediv__(self, other: Operand) -> Ball:
        return Ball.of(self.field, other) / self

    def __pow__(self, n: int) -> Ball:
        power = Ball.of(self.field, 1)
        for _ in range(abs(n)):
            power = power * self if n > 0 else power / self
        return power

    def derivative(self) -> Ball:
        """Return the derivative in `T`."""
        top, bottom = self.numerator, self.denominator
        return Ball(top.derivative() * bottom + -top * bottom.derivative(), bottom * bottom)

    def compose(self, phi: RationalFunction) -> Ball:
        """Return the ball at `T = \\varphi`, an exact rational function that is not constant."""
        inner = Ball.of(self.field, phi)
        top, bottom = inner.numerator.lift, inner.denominator.lift
        degree = max(self.numerator.degree(), self.denominator.degree())
        return Ball(*(f.compose(top, bottom, degree) for f in (self.numerator, self.denominator)))

    def components(self, p: int) -> list[Ball]:
        """Return the `g_k`, where this is the sum of the `T^k g_k(T^p)` for `0 \\leq k < p`."""
        cofactor = _conjugates(self.denominator, p)
        bottom = (self.denominator * cofactor).component(0, p)
        top = self.numerator * cofactor
        return [Ball(top.component(k, p), bottom) for k in range(p)]

    def error(self, center: Constant) -> tuple[Piecewise | None, Piecewise | None]:
        """
        Return a bound on the log norm of the error at `(c, \\rho)`, and the denominator's digits.

        The bound holds where the digits are positive. ``None`` stands for no error.
        """
        top, bottom = self.numerator.error(center), self.denominator.error(center)
        size = norm(self.field, self.denominator.lift, center)
        if bottom is None:
            return None if top is None else top - size, None
        bounds = [] if top is None else [top]
        if self.numerator.lift:
            bounds.append(norm(self.field, self.numerator.lift, center) + bottom - size)
        return Piecewise.maximum(*bounds) - size, size - bottom

    def base_change(self, field: ValuedField, embedding: Embedding) -> Ball:
        """Return the same ball over a larger field."""
        return Ball(*(f.base_change(field, embedding) for f in (self.numerator, self.denominator)))


def _conjugates(f: PolynomialBall, p: int) -> PolynomialBall:
    """Return the product of the `f(\\zeta T)` over the `p`-th roots of unity other than 1."""
    field, lift = f.field, conjugates(f.lift, p)
    power = PolynomialBall(field, 1)
    if not f.is_exact():
        # Bounds see absolute values alone, so those of a product hold for conjugate factors too.
        majorant = PolynomialBall(field, 0, f.sizes().items(), f.tail)
        power = PolynomialBall(field, 0, f.errors.items(), f.tail)
        for _ in range(p - 2):
            power *= majorant
    return PolynomialBall(field, lift, power.errors.items(), power.tail)


class Uncertainty:
    """The input as balls: the rows of a matrix, or one row of coefficients in `d/dT`."""

    def __init__(self, rows: list[list[Ball]]) -> None:
        self.rows = rows
        self.cache: dict[Hashable, Any] = {}

    def largest_log_radius(self) -> LogNorm:
        """Return the log radius of the disc about 0 on which every series is bounded."""
        parts = (f for row in self.rows for g in row for f in (g.numerator, g.denominator))
        return min((f.tail.log_radius for f in parts if f.tail), default=Infinity)

    def base_change(self, field: ValuedField, embedding: Embedding) -> Uncertainty:
        """Return the same balls over a larger field."""
        return Uncertainty([[g.base_change(field, embedding) for g in row] for row in self.rows])
