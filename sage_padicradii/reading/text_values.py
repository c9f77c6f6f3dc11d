"""Arithmetic on the operators that text denotes, refused before it grows too large."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from .. import limits
from ..valued.types import RationalFunction
from ..work import text_costs

LIMITS = {
    "nesting": 100,
    "exponent": 10_000,
    "degree": 10_000,
    "order": 200,
    "size in bits": 200_000,
}

RING = PolynomialRing(QQ, "T")
FIELD = RING.fraction_field()


class Refusal(Exception):
    """A step that cannot be made. The parser adds the place."""


def check(quantity: str, size: float) -> None:
    """Refuse a ``size`` past the limit of its ``quantity``."""
    if size > LIMITS[quantity]:
        raise Refusal(
            f"the {quantity} passes the limit of {LIMITS[quantity]} for text; "
            "build the equation from Sage objects instead"
        )


class Sized(NamedTuple):
    r"""
    A nonzero rational function ``f`` with its size, so that no step has to go through it.

    For a polynomial, ``norm`` bounds `\log_2` of the sum of its coefficients' absolute values, and
    ``below`` is the bits of their common denominator, less 1. For a fraction, ``norm`` is ``None``.
    """

    f: RationalFunction
    degree: int
    bits: float
    norm: float | None
    below: int = 0


Coefficients = list[Sized | None]
"""Those of an operator, ascending, with ``None`` for zero."""


def _polynomial(f: Polynomial, norm: float) -> Sized | None:
    """Return a polynomial with its size, given a bound on its norm."""
    degree = int(f.degree())
    if degree < 0:
        return None
    below = int(f.denominator().nbits()) - 1
    if not degree:
        norm = math.log2(abs(int(f[0].numerator()))) - below
    return Sized(f, degree, max(norm, 0) + below + 1, norm, below)


def _height(f: Polynomial) -> int:
    """Return the bits of the largest integer in a polynomial."""
    return int(max(f.denominator(), *map(abs, f.numerator().list())).nbits())


def _fraction(f: RationalFunction) -> Sized | None:
    """Return a quotient of polynomials with its size."""
    if not f:
        return None
    parts = f.numerator(), f.denominator()
    return Sized(f, int(max(g.degree() for g in parts)), sum(map(_height, parts)), None)


def constant(c: Integer | Rational | int) -> Sized | None:
    """Return a rational number with its size."""
    return _polynomial(RING(c), 0)


ONE, T = Sized(RING.one(), 0, 1, 0), Sized(RING.gen(), 1, 1, 0)


class Value(NamedTuple):
    r"""
    The operator `\sum c_i X^i`, where `X` is the derivation chosen by :class:`Arithmetic`.

    ``has_variable`` tells whether its text holds the variable, and ``applied`` whether it is
    already applied to the unknown function, as in ``T*y' + y``.
    """

    coefficients: Coefficients
    has_variable: bool = False
    applied: bool = False

    def is_function(self) -> bool:
        """Return whether this is a rational function."""
        return len(self.coefficients) <= 1 and not self.applied

    def functions(self) -> list[RationalFunction]:
        """Return the coefficients, without their sizes."""
        return [c.f if c else RING.zero() for c in self.coefficients]


def number(c: Integer | Rational | int) -> Value:
    """Return the value of a rational number."""
    return Value([constant(c)] if c else [])


class Arithmetic:
    """
    Operators in `X = T d/dT` if ``euler``, and otherwise in `X = d/dT`.

    Coefficients stay FLINT polynomials until something is divided by a polynomial. Each
    operation on them is charged, before it is made, for a bound on the size of its result.
    """

    def __init__(self) -> None:
        self.euler = False
        self.work = 0.0

    def spend(self, work: float) -> None:
        """Charge some work, or refuse it."""
        self.work += work
        if self.work > text_costs.TEXT_WORK and limits.work is not None:
            raise Refusal(
                f"the work of expanding passes the limit of {text_costs.TEXT_WORK} for text; build "
                "the equation from Sage objects instead, or set limits.work = None"
            )

    def _charge(self, degree: int, bits: float, work: float) -> None:
        check("degree", degree)
        check("size in bits", bits)
        self.spend(work)

    def _charge_fraction(self, degree: int, bits: float) -> None:
        self._charge(degree, bits, text_costs.fraction(degree, bits))

    def _plus(self, f: Sized | None, g: Sized | None) -> Sized | None:
        if f is None or g is None:
            return f or g
        if f.norm is None or g.norm is None:
            self._charge_fraction(f.degree + g.degree, f.bits + g.bits)
            return _fraction(f.f + g.f)
        norm = max(f.norm, g.norm) + math.log2(1 + 2.0 ** -abs(f.norm - g.norm))
        degree, bits = max(f.degree, g.degree), max(norm, 0) + f.below + g.below
        gcds = text_costs.denominators(degree, bits, min(f.below, g.below))
        self._charge(degree, bits, text_costs.linear(degree, bits) + gcds)
        return _polynomial(f.f + g.f, norm)

    def _times(self, f: Sized, g: Sized) -> Sized | None:
        if f is ONE or g is ONE:
            return g if f is ONE else f
        degree, bits = f.degree + g.degree, f.bits + g.bits
        if f.norm is None or g.norm is None:
            self._charge_fraction(degree, bits)
            return _fraction(f.f * g.f)
        is_multiple = min(f.degree, g.degree) == 0 and min(f.bits, g.bits) < 1000
        cost = text_costs.linear if is_multiple else text_costs.product
        gcds = text_costs.denominators(degree, bits, max(f.below, g.below))
        self._charge(degree, bits, cost(degree, bits) + gcds)
        return _polynomial(f.f * g.f, f.norm + g.norm)

    def _derivative(self, f: Sized) -> Sized | None:
        """Return `X(f)`."""
        if f.norm is None:
            self._charge_fraction(2 * f.degree, 2 * f.bits)
            g = _fraction(f.f.derivative())
        else:
            gcds = text_costs.denominators(f.degree, f.bits, f.below)
            self.spend(text_costs.linear(f.degree, f.bits) + gcds)
            g = _polynomial(f.f.derivative(), f.norm + math.log2(f.degree or 1))
        return self._times(T, g) if g and self.euler else g

    def negative(self, a: Coefficients) -> Coefficients:
        """Return the opposite of an operator."""
        self.spend(sum(text_costs.linear(c.degree, c.bits) if c else text_costs.GLANCE for c in a))
        return [c and Sized(-c.f, *c[1:]) for c in a]

    def add(self, a: Coefficients, b: Coefficients) -> Coefficients:
        """Return the sum of two operators."""
        self.spend(text_costs.GLANCE * min(len(a), len(b)) + text_costs.COPY * max(len(a), len(b)))
        total = [*map(self._plus, a, b), *a[len(b) :], *b[len(a) :]]
        while total and total[-1] is None:
            total.pop()
        return total

    def scale(self, f: Sized | None, a: Coefficients) -> Coefficients:
        """Return the operator ``a`` multiplied on the left by the function ``f``."""
        self.spend(text_costs.GLANCE * len(a))
        return [c and self._times(f, c) for c in a] if f else []

    def multiply(self, a: Coefficients, b: Coefficients, compose: bool) -> Coefficients:
        """Return the composition of two operators, or their product as polynomials in `X`."""
        if len(a) == 1:
            return self.scale(a[0], b)
        check("order", len(a) + len(b) - 2)
        compose = compose and any(c and c.degree for c in b)
        result: Coefficients = []
        for i, f in enumerate(a):
            self.spend(text_costs.GLANCE * (4 + len(b)))
            if i and b:  # replace b by X*b
                b = self.add([None, *b], [c and self._derivative(c) for c in b] if compose else [])
            if f:
                result = self.add(result, self.scale(f, b))
        return result

    def _inverse(self, f: Sized) -> Sized | None:
        if f.degree or f.norm is None:
            self._charge_fraction(f.degree, f.bits)
            return _fraction(1 / f.f)
        self.spend(text_costs.product(0, f.bits))
        return constant(1 / f.f[0])

    def power(self, f: Sized | None, n: int) -> Sized | None:
        """Return the function ``f`` to the power ``n``, which may be negative."""
        if n < 0 and f is not None:
            f, n = self._inverse(f), -n
        if f is None and n < 0:
            raise Refusal("division by zero")
        if f is None or n < 2:
            return f if n else ONE
        degree = n * f.degree
        if f.norm is None:
            bits = n * (f.bits + f.degree.bit_length())
            self._charge(
                degree, bits, text_costs.product(degree, bits) + text_costs.fraction(degree, 0)
            )
            return _fraction(f.f**n)
        bits = n * (f.bits - 1 + bool(f.below)) + 1
        cost = text_costs.linear if f is T else text_costs.product
        self._charge(degree, bits, cost(degree, bits))
        return _polynomial(ONE.f.shift(n) if f is T else f.f**n, n * f.norm)

    def hand_over(self, functions: Coefficients) -> None:
        """Charge for turning finished functions into those of the user's field."""
        for f in functions:
            self.spend(text_costs.entry(f.degree, f.bits, f.below) if f else text_costs.ENTRY)
            self.spend(2 * text_costs.fraction(f.degree, f.bits) if f and f.norm is None else 0)

    def _charge_normal_form(self, a: Coefficients) -> None:
        """Charge for clearing denominators and common factors, and for going over to theta."""
        given = [f for f in a if f]
        common, integer, degree, bits = ONE.f, Integer(1), 0, 0.0  # least common denominators
        for f in given:
            if f.norm is None:
                self.spend(text_costs.fraction(degree + f.degree, bits + f.bits))
                common = common.lcm(f.f.denominator())
                degree, bits = int(common.degree()), _height(common)
            else:
                self.spend(text_costs.product(0, integer.nbits() + f.below))
                integer = integer.lcm(f.f.denominator())
        bits += integer.nbits() + max(f.bits for f in given)
        least, most = (degree + extreme(f.degree for f in given) for extreme in (min, max))
        steps = sum(i + 1 for i, f in enumerate(a) if f)
        self.spend(text_costs.normal_form(len(a), steps, least, most, bits))

    def _from_euler(self, a: Coefficients) -> Coefficients:
        r"""Return the coefficients of the `T^j d^j`: `\theta^i = \sum_j S(i, j) T^j d^j`."""
        stirling: Sequence[int] = [1]
        result: Coefficients = []
        for f in a:
            if f:
                result = self.add(result, self.scale(f, [constant(s) for s in stirling]))
            pairs = zip([*stirling, 0], [0, *stirling], strict=True)
            stirling = [j * s + previous for j, (s, previous) in enumerate(pairs)]
        return result

    def in_d(self, a: Coefficients) -> list[RationalFunction]:
        """Return the coefficients of ``a`` in `d/dT`."""
        a = self._from_euler(a) if self.euler else a
        if a:
            self.hand_over(a)
            self._charge_normal_form(a)
        functions = enumerate(Value(a).functions())
        return [FIELD(f * T.f**j if self.euler else f) for j, f in functions]
