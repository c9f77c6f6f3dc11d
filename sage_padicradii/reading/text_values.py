"""Arithmetic on the operators that text denotes, refused before it grows too large."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

LIMITS = {
    "nesting": 100,
    "exponent": 10_000,
    "degree": 10_000,
    "order": 200,
    "size in bits": 200_000,
    "work of expanding": 4 * 10**9,  # bits in all the intermediate results of one text
}

RING = PolynomialRing(QQ, "T")
FIELD = RING.fraction_field()
_STEP = 10_000  # the least work that one operation on coefficients counts for
_GCD = 8  # how much dearer fractions are than polynomials


class Refusal(Exception):
    """A step that cannot be made. The parser adds the place."""


class Value(NamedTuple):
    """
    The operator `\\sum c_i X^i`, where `X` is the derivation chosen by :class:`Arithmetic`.

    ``has_variable`` tells whether its text holds the variable, and ``applied`` whether it is
    already applied to the unknown function, as in ``T*y' + y``.
    """

    coefficients: list[Any]
    has_variable: bool = False
    applied: bool = False

    def is_function(self) -> bool:
        """Return whether this is a rational function."""
        return len(self.coefficients) <= 1 and not self.applied


def check(quantity: str, size: int) -> None:
    """Refuse a ``size`` past the limit of its ``quantity``."""
    if size > LIMITS[quantity]:
        raise Refusal(
            f"the {quantity} passes the limit of {LIMITS[quantity]} for text; "
            "build the equation from Sage objects instead"
        )


def _size(f: Any) -> tuple[int, int]:
    """Return the degree of a rational function and the bits of its largest integer."""
    if f.parent() is not RING:
        (m, a), (n, b) = _size(f.numerator()), _size(f.denominator())
        return max(m, n), a + b
    height = max(map(abs, f.numerator().coefficients()), default=f.denominator())
    return max(int(f.degree()), 0), int(max(height, f.denominator()).nbits())


def _trimmed(coefficients: list[Any]) -> list[Any]:
    """Return ``coefficients`` without its last zeros."""
    while coefficients and not coefficients[-1]:
        coefficients.pop()
    return coefficients


class Arithmetic:
    """
    Operators in `X = T d/dT` if ``euler``, and otherwise in `X = d/dT`.

    Coefficients stay FLINT polynomials until something is divided by a polynomial. Each
    operation on them is charged, before it is made, for a bound on the size of its result.
    """

    def __init__(self, euler: bool) -> None:
        self.euler = euler
        self.work = 0

    def _charge(self, degree: int, bits: int, *operands: Any) -> None:
        check("degree", degree)
        check("size in bits", bits)
        weight = 1 if all(f.parent() is RING for f in operands) else _GCD
        self.work += weight * (_STEP + (degree + 1) * (bits + 64))
        check("work of expanding", self.work)

    def _plus(self, f: Any, g: Any) -> Any:
        if not f or not g:
            return f or g
        (m, a), (n, b) = _size(f), _size(g)
        polynomials = f.parent() is g.parent() is RING
        self._charge(max(m, n) if polynomials else m + n, a + b, f, g)
        return f + g

    def _times(self, f: Any, g: Any) -> Any:
        if f.is_one() or g.is_one():
            self._charge(0, 0)
            return g if f.is_one() else f
        (m, a), (n, b) = _size(f), _size(g)
        self._charge(m + n, a + b + min(m, n).bit_length(), f, g)
        return f * g

    def _derivative(self, f: Any) -> Any:
        degree, bits = _size(f)
        growth = 1 if f.parent() is RING else 2
        self._charge(growth * degree, growth * bits, f)
        return RING.gen() * f.derivative() if self.euler else f.derivative()

    def add(self, a: Sequence[Any], b: Sequence[Any]) -> list[Any]:
        """Return the sum of two operators."""
        return _trimmed([*map(self._plus, a, b), *a[len(b) :], *b[len(a) :]])

    def scale(self, f: Any, a: Sequence[Any]) -> list[Any]:
        """Return the operator ``a`` multiplied on the left by the function ``f``."""
        return [c and self._times(f, c) for c in a] if f else []

    def multiply(self, a: Sequence[Any], b: Sequence[Any], compose: bool) -> list[Any]:
        """Return the composition of two operators, or their product as polynomials in `X`."""
        check("order", len(a) + len(b) - 2)
        result: list[Any] = []
        for i, f in enumerate(a):
            if i:  # replace b by X*b
                self._charge(0, 0)
                derived = [c and self._derivative(c) for c in b] if compose else []
                b = self.add([RING.zero(), *b], derived)
            if f:
                result = self.add(result, self.scale(f, b))
        return result

    def power(self, f: Any, n: int) -> Any:
        """Return the function ``f`` to the power ``n``, which may be negative."""
        if n < 0:
            if not f:
                raise Refusal("division by zero")
            f, n = RING(1 / f[0]) if f.parent() is RING and f.is_constant() else 1 / f, -n
        degree, bits = _size(f)
        terms = f.number_of_terms() if f.parent() is RING else degree + 1
        self._charge(n * degree, n * (bits + max(int(terms) - 1, 0).bit_length()), f)
        return f**n

    def in_d(self, a: Sequence[Any]) -> list[Any]:
        """Return the coefficients of ``a`` in `d/dT`."""
        if self.euler:
            # theta^i = sum_j S(i, j) T^j D^j, with Stirling's numbers S
            stirling: list[int] = [1]
            result: list[Any] = []
            for f in a:
                result = self.add(result, self.scale(f, [RING(s) for s in stirling]))
                pairs = zip([*stirling, 0], [0, *stirling], strict=True)
                stirling = [j * s + previous for j, (s, previous) in enumerate(pairs)]
            a = [f * RING.gen() ** j for j, f in enumerate(result)]
        return [FIELD(f) for f in a]
