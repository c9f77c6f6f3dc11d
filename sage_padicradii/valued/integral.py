r"""
Polynomials with integral coefficients, held in FLINT.

Over `\QQ` they are Sage's polynomials over `\ZZ`. Over `\QQ(\alpha)` they are lists of such
polynomials, one for each power of `\alpha`, so that no arithmetic loops over number field elements.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from sage.arith.functions import lcm
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from .piecewise import Piecewise

FLINT = PolynomialRing(ZZ, "x")
_RATIONAL = PolynomialRing(QQ, "x")


class _Coordinates:
    """The polynomial `\\sum_i \\alpha^i` ``parts[i]``, where `\\alpha^n = \\sum c_i\\alpha^i`."""

    __slots__ = ("parts", "relation")

    def __init__(self, parts: list[Any], relation: list[tuple[int, Any]]) -> None:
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

    def _packed(self, stride: int) -> Any:
        packed: list[Any] = []
        for i, f in enumerate(self.parts):
            if f:
                packed += [0] * (i * stride - len(packed)) + f.list()
        return FLINT(packed)

    def __mul__(self, other: Any) -> _Coordinates:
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


def parts(f: Any) -> Sequence[Any]:
    """Return the FLINT polynomials that make up ``f``."""
    return f.parts if isinstance(f, _Coordinates) else (f,)


def apply(linear: Callable[[Any], Any], f: Any) -> Any:
    """Apply to ``f`` a `\\ZZ`-linear map of FLINT polynomials."""
    if isinstance(f, _Coordinates):
        return _Coordinates([linear(g) for g in f.parts], f.relation)
    return linear(f)


def _over_rationals(g: Any) -> Any:
    """Return ``g`` over `\\QQ`, where Sage differentiates and shifts it in C."""
    return _RATIONAL.element_class(_RATIONAL, g)


def _without_low_terms(g: Any, n: int) -> Any:
    return (_over_rationals(g) >> n).numerator() if n else g


def theta(f: Any) -> Any:
    """Return `x f'`, for a polynomial of Sage or of an :class:`IntegralRing`."""
    if isinstance(f, _Coordinates):
        return apply(theta, f)
    if f.parent() is FLINT:
        return (_over_rationals(f)._derivative() << 1).numerator()
    return f.derivative() * f.parent().gen()


def reduced(f: Any, modulus: Any) -> Any:
    """Return ``f`` with its coefficients reduced modulo an integer, a constant of ``FLINT``."""
    return apply(lambda g: g.quo_rem(modulus)[1], f)


def content_valuation(polynomials: Iterable[Any], p: Any) -> Any:
    """Return the exponent of the power of `p` that divides all coordinates, maybe infinite."""
    return min(g.content().valuation(p) for f in polynomials for g in parts(f))


def shifted(f: Any, a: Any, modulus: Any) -> Any:
    """Return `f(x + a)` modulo an integer, splitting ``f`` so that no height grows far past it."""
    moved = FLINT([a, 1])
    leaf = max(32, modulus[0].nbits() // ZZ(a).nbits())
    powers: dict[int, Any] = {}

    def power(n: int) -> Any:
        if n not in powers:
            powers[n] = reduced(power(n // 2) ** 2 if n > 16 else moved**n, modulus)
        return powers[n]

    def shift(g: Any) -> Any:
        if g.degree() < leaf:
            return reduced(g(moved) if g.degree() > 0 else g, modulus)
        half = 1 << (int(g.degree()).bit_length() - 1)
        return reduced(
            shift(g.truncate(half)) + power(half) * shift(_without_low_terms(g, half)), modulus
        )

    return apply(shift, f)


class IntegralRing:
    r"""
    `\ZZ[\alpha][x]`, for a `p`-adic valued field `\QQ(\alpha)`.

    If ``digits`` is given, products need only be right modulo that power of `p` in the completion,
    and `\alpha` satisfies its local polynomial, whose degree is smaller when `p` splits.
    """

    def __init__(self, field: Any, digits: int | None = None) -> None:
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

    def clear(self, polynomials: Sequence[Any]) -> tuple[list[Any], Any]:
        """Return polynomials of ``field.ring`` times a common denominator, and that integer."""
        scale = lcm([c.denominator() for f in polynomials for c in f.list()])
        return [self(f * scale) for f in polynomials], scale

    def __call__(self, f: Any) -> Any:
        """Convert an integral element of ``field.ring``."""
        f = self.field.ring(f)
        if self._is_rational:
            return FLINT(f.list())
        rows = [FLINT(c.list()) % self._modulus for c in f.list()]
        columns = [FLINT([row[i] for row in rows]) for i in range(self.degree())]
        return _Coordinates(columns, self._relation)

    def _rows(self, f: Any) -> Iterable[Sequence[Any]]:
        return zip(*(g.padded_list(f.degree() + 1) for g in f.parts))

    def polynomial(self, f: Any) -> Any:
        """Return ``f`` in ``field.ring``."""
        if self._is_rational:
            return self.field.ring(f.list())
        padding = [0] * (self.field.field.degree() - self.degree())
        return self.field.ring([self.field.field([*row, *padding]) for row in self._rows(f)])

    def _valuations(self, f: Any) -> Iterator[tuple[int, Any]]:
        """Yield the degree and the valuation of each nonzero term."""
        if self._is_rational:
            p = self.field.p
            return ((j, c.valuation(p)) for j, c in enumerate(f.list()) if c)
        exact = self.field.coordinate_valuation
        return ((j, exact(list(c))) for j, c in enumerate(self._rows(f)) if any(c))

    def gauss_inside(self, f: Any) -> Piecewise:
        """Return `\\log|f|_\\rho` for a nonzero ``f``, as a function of `\\log\\rho \\leq 0`."""
        least, lines = content_valuation([f], self.field.p), []
        for j, valuation in self._valuations(f):
            lines.append((j, -valuation))
            if valuation == least:
                break
        return Piecewise.tropical(lines)

    def _sizes(self, f: Any, t: Any) -> dict[int, Any]:
        return {j: t * j - valuation for j, valuation in self._valuations(f)}

    def log_norm(self, polynomials: Iterable[Any], t: Any) -> Any:
        """Return the largest `\\log|f|_\\rho` among polynomials that are not all zero."""
        if self._is_rational and t == 0:
            return -QQ(content_valuation(polynomials, self.field.p))
        return max(size for f in polynomials for size in self._sizes(f, t).values())

    def dominant_terms(self, f: Any, t: Any) -> dict[int, Any]:
        """Return the coefficients, in the field, of the terms of ``f`` that reach `|f|_\\rho`."""
        sizes, terms = self._sizes(f, t), self.polynomial(f).list()
        top = max(sizes.values())
        return {j: terms[j] for j, size in sizes.items() if size == top}

    def rounded(self, polynomials: Sequence[Any], t: Any, digits: Any) -> tuple[list[Any], int]:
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
            sizes = [item for f in polynomials for item in self._sizes(f, t).items()]
            error = max(size for _, size in sizes) - digits
            kept = [j for j, size in sizes if size >= error]
            low, high = min(kept), max(kept)
            modulus = FLINT(p ** (max(t * low, t * high) + 1 - error).floor())
            polynomials = [apply(lambda g: g.truncate(high + 1), f) for f in polynomials]

        content = p ** content_valuation(polynomials, p)

        def smaller(g: Any) -> Any:
            return reduced(_without_low_terms(g, low), modulus) // content

        return [apply(smaller, f) for f in polynomials], int(low)
