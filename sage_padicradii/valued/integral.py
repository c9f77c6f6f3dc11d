r"""
Polynomials with integral coefficients, held in FLINT.

Over `\QQ` they are Sage's polynomials over `\ZZ`. Over `\QQ(\alpha)` they are lists of such
polynomials, one for each power of `\alpha`, so that no arithmetic loops over number field elements.

EXAMPLES::

    sage: from sage_padicradii.valued.fields import rationals
    sage: from sage_padicradii.valued.integral import IntegralRing
    sage: K = rationals(3); T = K.ring.gen(); ring = IntegralRing(K)
    sage: f = ring(81 + 3*T + 6*T^2 + T^9)
    sage: ring.log_norm([f], -1/2), ring.rounded([f], -1/2, 2)
    (-3/2, ([2*x + 1], 1))
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from sage.arith.functions import lcm
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Element

from ..work.route_costs import WORD_BITS, Shape, Size
from ..work.sizes import capped, rough
from .fields import PAdicField
from .piecewise import Piecewise
from .types import Constant, IntegralPolynomial, LogNorm, LogRadius, Real, RingElement
from .words import WordPolynomial

FLINT = PolynomialRing(ZZ, "x")
_RATIONAL = PolynomialRing(QQ, "x")
_BLOCK = 64


class _Coordinates:
    """The polynomial `\\sum_i \\alpha^i` ``parts[i]``, where `\\alpha^n = \\sum c_i\\alpha^i`."""

    __slots__ = ("parts", "relation")

    def __init__(self, parts: list[Polynomial], relation: list[tuple[int, Integer]]) -> None:
        self.parts, self.relation = parts, relation

    def __bool__(self) -> bool:
        return any(self.parts)

    def degree(self) -> int:
        return int(max(f.degree() for f in self.parts))

    def __add__(self, other: _Coordinates) -> _Coordinates:
        return _Coordinates([f + g for f, g in zip(self.parts, other.parts)], self.relation)

    def __sub__(self, other: _Coordinates) -> _Coordinates:
        return _Coordinates([f - g for f, g in zip(self.parts, other.parts)], self.relation)

    def __neg__(self) -> _Coordinates:
        return self * -1

    def _packed(self, stride: int) -> Polynomial:
        packed: list[Integer] = []
        for i, f in enumerate(self.parts):
            if f:
                packed += [0] * (i * stride - len(packed)) + f.list()
        return FLINT(packed)

    def __mul__(self, other: _Coordinates | Polynomial | int) -> _Coordinates:
        if not isinstance(other, _Coordinates):
            return _Coordinates([f * other for f in self.parts], self.relation)
        n = len(self.parts)
        if n <= 6:
            product = [FLINT.zero()] * (2 * n - 1)
            for i, f in enumerate(self.parts):
                for j, g in enumerate(other.parts if f else ()):
                    if g:
                        product[i + j] += f * g
        else:  # Kronecker substitution: one product instead of n^2
            stride = max(1, self.degree() + other.degree() + 1)
            packed = (self._packed(stride) * other._packed(stride)).list()
            product = [FLINT(packed[i * stride : (i + 1) * stride]) for i in range(2 * n - 1)]
        while len(product) > n:
            top = product.pop()
            for i, c in self.relation if top else ():
                product[i - n] += top * c
        return _Coordinates(product, self.relation)


def parts(f: IntegralPolynomial) -> Sequence[Polynomial]:
    """Return the FLINT polynomials that make up ``f``."""
    return f.parts if isinstance(f, _Coordinates) else (f,)


def apply(linear: Callable[[Polynomial], Polynomial], f: IntegralPolynomial) -> IntegralPolynomial:
    """Apply to ``f`` a `\\ZZ`-linear map of FLINT polynomials."""
    if isinstance(f, _Coordinates):
        return _Coordinates([linear(g) for g in f.parts], f.relation)
    return linear(f)


def _over_rationals(g: Polynomial) -> Polynomial:
    """Return ``g`` over `\\QQ`, where Sage differentiates and shifts it in C."""
    return _RATIONAL.element_class(_RATIONAL, g)


def _without_low_terms(g: Polynomial, n: int) -> Polynomial:
    return (_over_rationals(g) >> n).numerator() if n else g


def theta(f: RingElement) -> RingElement:
    """Return `x f'`, for a polynomial of Sage, an :class:`IntegralRing` or a :class:`Quotient`."""
    if isinstance(f, WordPolynomial):
        return f.theta()
    if isinstance(f, _Coordinates):
        return apply(theta, f)
    if f.parent() is FLINT:
        return (_over_rationals(f)._derivative() << 1).numerator()
    return f.derivative() * f.parent().gen()


def reduced(f: IntegralPolynomial, modulus: Polynomial) -> IntegralPolynomial:
    """Return ``f`` with its coefficients reduced modulo an integer, a constant of ``FLINT``."""
    return apply(lambda g: g.quo_rem(modulus)[1], f)


def remainder(f: IntegralPolynomial, monic: Polynomial, modulus: Polynomial) -> IntegralPolynomial:
    """Return ``f`` modulo a polynomial and an integer, in blocks so that no height grows far."""

    def by_blocks(g: Polynomial) -> Polynomial:
        if g.degree() < _BLOCK:
            return reduced(g % monic, modulus)
        coefficients, rest = g.list(), FLINT.zero()
        for start in reversed(range(0, len(coefficients), _BLOCK)):
            rest = FLINT(coefficients[start : start + _BLOCK] + rest.list())
            rest = reduced(rest % monic, modulus)
        return rest

    return apply(by_blocks, f)


def content_valuation(polynomials: Iterable[IntegralPolynomial], p: Integer) -> Integer:
    """Return the exponent of the power of `p` that divides all coordinates, maybe infinite."""
    return min(g.content().valuation(p) for f in polynomials for g in parts(f))


def shifted(f: IntegralPolynomial, a: int, modulus: Polynomial) -> IntegralPolynomial:
    """Return `f(x + a)` modulo an integer, splitting ``f`` so that no height grows far past it."""
    moved = FLINT([a, 1])
    leaf = max(32, modulus[0].nbits() // ZZ(a).nbits())
    powers: dict[int, Polynomial] = {}

    def power(n: int) -> Polynomial:
        if n not in powers:
            powers[n] = reduced(power(n // 2) ** 2 if n > 16 else moved**n, modulus)
        return powers[n]

    def shift(g: Polynomial) -> Polynomial:
        if g.degree() < leaf:
            return reduced(g(moved) if g.degree() > 0 else g, modulus)
        half = 1 << (int(g.degree()).bit_length() - 1)
        return reduced(
            shift(g.truncate(half)) + power(half) * shift(_without_low_terms(g, half)), modulus
        )

    return apply(shift, f)


class _Sizes(NamedTuple):
    """For each nonzero term, ``scale`` times its log norm at a point, and its degree."""

    terms: list[tuple[Real, int]]
    scale: int

    def log_norm(self) -> LogNorm:
        return max(self.terms)[0] * QQ((1, self.scale))

    def degrees_within(self, digits: int) -> list[int]:
        """Return the degrees of the terms that are at most so many digits below the largest."""
        least = max(self.terms)[0] - int(digits) * self.scale
        return [j for size, j in self.terms if size >= least]


class IntegralRing:
    r"""
    `\ZZ[\alpha][x]`, for a `p`-adic valued field `\QQ(\alpha)`.

    If ``digits`` is given, products need only be right modulo that power of `p` in the completion,
    and `\alpha` satisfies its local polynomial, whose degree is smaller when `p` splits.
    """

    def __init__(self, field: PAdicField, digits: int | None = None) -> None:
        self.field = field
        self._is_rational = field.field.degree() == 1
        modulus = field.modulus()
        self._modulus = FLINT(modulus.Vecrev().sage())
        if digits is not None and field.local_degree() < field.field.degree():
            local = (
                FLINT(g.lift().Vecrev().sage()) for g in modulus.factorpadic(field.p, digits)[0]
            )
            alpha = field.field.gen()
            self._modulus = next(
                (g for g in local if g.is_monic() and field.log_abs(g(alpha)) <= -digits),
                self._modulus,
            )
        self._relation = [(i, -c) for i, c in enumerate(self._modulus.list()[:-1]) if c]

    def degree(self) -> int:
        """Return the number of coordinates."""
        return int(self._modulus.degree())

    def clear(self, polynomials: Sequence[Polynomial]) -> tuple[list[IntegralPolynomial], Integer]:
        """Return polynomials of ``field.ring`` times a common denominator, and that integer."""
        scale = lcm([c.denominator() for f in polynomials for c in f.list()])
        return [self(f * scale) for f in polynomials], scale

    def __call__(self, f: Polynomial) -> IntegralPolynomial:
        """Convert an integral element of ``field.ring``."""
        f = self.field.ring(f)
        if self._is_rational:
            return FLINT(f.numerator() if self.field.field is QQ else f.list())
        rows = [FLINT(c.list()) % self._modulus for c in f.list()]
        columns = [FLINT([row[i] for row in rows]) for i in range(self.degree())]
        return _Coordinates(columns, self._relation)

    def _rows(self, f: _Coordinates) -> Iterable[Sequence[Integer]]:
        return zip(*(g.padded_list(f.degree() + 1) for g in f.parts))

    def polynomial(self, f: IntegralPolynomial) -> Polynomial:
        """Return ``f`` in ``field.ring``."""
        if self._is_rational:
            return self.field.ring(f.list())
        padding = [0] * (self.field.field.degree() - self.degree())
        return self.field.ring([self.field.field([*row, *padding]) for row in self._rows(f)])

    def _valuations(self, f: IntegralPolynomial) -> Iterator[tuple[int, Rational]]:
        """Yield the degree and the valuation of each nonzero term."""
        if self._is_rational:
            p = self.field.p
            return ((j, c.valuation(p)) for j, c in enumerate(f.list()) if c)
        exact = self.field.coordinate_valuation  # type: ignore[attr-defined]
        return ((j, exact(list(c))) for j, c in enumerate(self._rows(f)) if any(c))

    def gauss_inside(self, f: IntegralPolynomial) -> Piecewise:
        """Return `\\log|f|_\\rho` for a nonzero ``f``, as a function of `\\log\\rho \\leq 0`."""
        least = content_valuation([f], self.field.p)
        lines: list[tuple[int, Rational]] = []
        for j, valuation in self._valuations(f):
            if not lines or -valuation > lines[-1][1]:
                lines.append((j, -valuation))
            if valuation == least:
                break
        return Piecewise.tropical(lines)

    def _sizes(self, polynomials: Iterable[IntegralPolynomial], t: LogRadius) -> _Sizes:
        """Return the sizes of all terms; for speed, they are integers where they can be."""
        if not self._is_rational or not isinstance(t, Integer | Rational):
            return _Sizes([(t * j - v, j) for f in polynomials for j, v in self._valuations(f)], 1)
        p, a, b = self.field.p, int(t.numerator()), int(t.denominator())
        terms = [
            (a * j - b * int(c.valuation(p)), j)
            for f in polynomials
            for j, c in enumerate(f.list())
            if c
        ]
        return _Sizes(terms, b)

    def log_norm(self, polynomials: Iterable[IntegralPolynomial], t: LogRadius) -> LogNorm:
        """Return the largest `\\log|f|_\\rho` among polynomials that are not all zero."""
        if self._is_rational and t == 0:
            return -QQ(content_valuation(polynomials, self.field.p))
        return self._sizes(polynomials, t).log_norm()

    def size(self, polynomials: Iterable[IntegralPolynomial]) -> Size:
        """Return the size of some polynomials, for estimates."""
        longest = max((g for f in polynomials for g in parts(f)), key=lambda g: g.degree())
        n = max(0, longest.degree())
        return Size(int(n) + 1, max(int(longest[n * j // 4].nbits()) for j in range(5)))

    def shape(self, operator: Sequence[IntegralPolynomial], t: LogRadius) -> Shape:
        """Return how the terms of an operator fall off from the dominant ones, for estimates."""
        sizes = self._sizes(operator, t)
        dominant, top = sizes.degrees_within(0), max(sizes.terms)[0]
        low, high = min(dominant), max(dominant)
        falls = [(j, top - size) for size, j in sizes.terms if not low <= j <= high]
        if falls and not isinstance(top, int):
            falls = [(j, rough(fall) + 1e-9) for j, fall in falls]
        below = max(((low - j) / fall for j, fall in falls if j < low), default=0)
        above = max(((j - high) / fall for j, fall in falls if j > high), default=0)
        degree = max(int(a.degree()) for a in operator)
        return Shape(len(operator) - 1, degree, high - low, (below + above) * capped(sizes.scale))

    def dominant_terms(self, f: IntegralPolynomial, t: LogRadius) -> dict[int, Constant]:
        """Return the coefficients, in the field, of the terms of ``f`` that reach `|f|_\\rho`."""
        terms = self.polynomial(f).list()
        return {j: terms[j] for j in self._sizes([f], t).degrees_within(0)}

    def residues(self, f: IntegralPolynomial, t: LogRadius) -> list[Element]:
        """Return the ``unit_residue`` of the terms that reach `|f|_\\rho`, and 0 for others."""
        p = self.field.p
        if self._is_rational and t == 0:
            return reduced(f // p ** content_valuation([f], p), FLINT(p)).list()
        found = [0] * (f.degree() + 1)
        for j, c in self.dominant_terms(f, t).items():
            found[j] = self.field.unit_residue(c)
        return found

    def rounded(
        self, polynomials: Sequence[IntegralPolynomial], t: LogRadius, digits: int
    ) -> tuple[list[IntegralPolynomial], int]:
        """
        Return smaller polynomials `g` and an `n`, such that some `p^m x^n g` is near the input.

        The error at `\\log\\rho = t` is less than ``p^-digits`` times the largest norm.
        """
        p = self.field.p
        if self._is_rational and t == 0:  # the same, with no loop over the coefficients
            error = self.log_norm(polynomials, t) - digits
            modulus = FLINT(p ** (1 - error).floor())
            polynomials = [reduced(f, modulus) for f in polynomials]
            low = min(f.valuation() for f in polynomials)
        else:
            sizes = self._sizes(polynomials, t)
            error, kept = sizes.log_norm() - digits, sizes.degrees_within(digits)
            low, high = min(kept), max(kept)
            modulus = FLINT(p ** (max(t * low, t * high) + 1 - error).floor())
            polynomials = [apply(lambda g: g.truncate(high + 1), f) for f in polynomials]
            polynomials = [reduced(f, modulus) for f in polynomials]
        polynomials = [apply(lambda g: _without_low_terms(g, low), f) for f in polynomials]
        content = p ** content_valuation(polynomials, p)
        return [apply(lambda g: g // content, f) for f in polynomials], int(low)


class Quotient:
    """An :class:`IntegralRing` modulo ``p^digits``; over `\\QQ`, in machine words if that fits."""

    def __init__(self, ring: IntegralRing, digits: int) -> None:
        self.p, self.digits = ring.field.p, digits
        self._modulus = FLINT(self.p**digits)
        self.is_in_words = ring.field.field.degree() == 1 and self._modulus[0].nbits() <= WORD_BITS

    def image(self, f: IntegralPolynomial) -> RingElement:
        """Return the class of ``f``."""
        f = reduced(f, self._modulus)
        return WordPolynomial.of(f.list(), self._modulus[0]) if self.is_in_words else f

    def reduce(self, f: RingElement) -> RingElement:
        """Return a small form of a sum of products of classes."""
        return f if self.is_in_words else reduced(f, self._modulus)

    def lift(self, f: RingElement) -> IntegralPolynomial:
        """Return a polynomial in the class ``f``."""
        return FLINT(f.list()) if self.is_in_words else f
