r"""
Irrational logarithms of radii, for points of type 3.

At a point of irrational log radius `\tau` every quantity is `a + b\tau` with `a` and `b`
rational. Two of them are compared by interval arithmetic with growing precision. If
:data:`MAX_BITS` bits do not tell them apart, the comparison is made exactly when `\tau` is
algebraic or the logarithm of an algebraic number, and is refused otherwise. So no comparison is
guessed and none goes on for ever, even if `\tau` is a rational number in disguise.
"""

from __future__ import annotations

import operator
from collections.abc import Callable

from sage.arith.functions import lcm
from sage.misc.latex import latex
from sage.rings.infinity import InfinityElement
from sage.rings.integer import Integer
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.rings.qqbar import AA, AlgebraicNumber_base
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalField, RealIntervalFieldElement
from sage.rings.real_mpfr import RealField
from sage.structure.element import Element, Expression

from .numbers import rational
from .symbolic import algebraic, enclose, is_visibly_zero
from .types import Real, SageValue, UserInput

MAX_BITS = 16384
"""The precision at which interval arithmetic gives up."""

_RATIONALS = (Rational, Integer, int)


class Irrational:
    """The real number ``number`` if ``base`` is 0, else its logarithm to that base."""

    def __init__(self, number: Element, base: int = 0) -> None:
        self.number, self.base = number, base
        self.algebraic = algebraic(number)
        self._intervals: dict[int, RealIntervalFieldElement] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return Irrational, (self.number, self.base)

    def interval(self, bits: int) -> RealIntervalFieldElement:
        """Return an enclosure computed with ``bits`` bits."""
        if bits not in self._intervals:
            field = RealIntervalField(bits)
            x = enclose(self.number if self.algebraic is None else self.algebraic, field)
            if self.base:
                x = x.log() / field(self.base).log() if x > 0 else field("-inf", "inf")
            self._intervals[bits] = x
        return self._intervals[bits]

    def is_written_like(self, other: Irrational) -> bool:
        """Return whether the two are one number for a reason that takes no computation."""
        x, y = self.number, other.number
        if self.base != other.base or x.parent() is not y.parent():
            return False
        return x is y or (x.is_trivially_equal(y) if isinstance(x, Expression) else x == y)


class Logarithm:
    r"""
    The real number `a + b\tau`, with `a` and `b \neq 0` rational and `\tau` irrational.

    EXAMPLES::

        sage: from sage_padicradii.valued.logarithms import logarithm
        sage: t = logarithm(1/2, 3)
        sage: 1 - 2*t
        1 - 2*log(1/2)/log(3)
        sage: -2/3 < t < -5/8, (10*t).floor(), (t + 1) - t
        (True, -7, 1)
    """

    __slots__ = ("a", "b", "tau")

    def __init__(self, a: Rational, b: Rational, tau: Irrational) -> None:
        self.a, self.b, self.tau = QQ(a), QQ(b), tau

    def __reduce__(self) -> tuple[object, ...]:
        return Logarithm, (self.a, self.b, self.tau)

    def _new(self, a: Rational, b: Rational) -> Real:
        return Logarithm(a, b, self.tau) if b else a

    def _coordinates(self, other: Real) -> tuple[Rational, Rational] | None:
        """Return ``other`` as `(a, b)` for the same `\\tau`, if it is of that form."""
        if isinstance(other, _RATIONALS):
            return other, 0
        if isinstance(other, Logarithm) and self.tau.is_written_like(other.tau):
            return other.a, other.b
        return None

    def __add__(self, other: Real) -> Real:
        if isinstance(other, InfinityElement):
            return other
        pair = self._coordinates(other)
        return NotImplemented if pair is None else self._new(self.a + pair[0], self.b + pair[1])

    def __mul__(self, other: Real) -> Real:
        if not isinstance(other, _RATIONALS):
            return NotImplemented
        return self._new(self.a * other, self.b * other)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Logarithm:
        return Logarithm(-self.a, -self.b, self.tau)

    def __sub__(self, other: Real) -> Real:
        return self + -other

    def __rsub__(self, other: Real) -> Real:
        return -self + other

    def __truediv__(self, other: Real) -> Real:
        return self * (1 / QQ(other)) if isinstance(other, _RATIONALS) else NotImplemented

    def __abs__(self) -> Logarithm:
        return self if self > 0 else -self

    def interval(self, bits: int) -> RealIntervalFieldElement:
        """Return an enclosure computed with ``bits`` bits."""
        return self.tau.interval(bits) * self.b + self.a

    def _is_exactly(self, other: Real) -> bool:
        """Return whether an exact computation shows that the two are equal."""
        x = self.tau
        y, c, d = (other.tau, other.a, other.b) if isinstance(other, Logarithm) else (x, other, 0)
        if x.algebraic is None or y.algebraic is None or x.base != y.base:
            symbolic = isinstance(x.number, Expression) or isinstance(y.number, Expression)
            return symbolic and is_visibly_zero(sage_number(self) - sage_number(other))
        if not x.base:
            return self.a + self.b * x.algebraic == c + d * y.algebraic
        exponents = [self.b, QQ(d), c - self.a]
        i, j, k = (Integer(e * lcm([e.denominator() for e in exponents])) for e in exponents)
        if max(abs(i), abs(j), abs(k)) > MAX_BITS:
            return False
        return x.algebraic**i == y.algebraic**j * QQ(x.base) ** k

    def _compare(self, other: Real, test: Callable[[int, int], bool]) -> Real:
        """Return ``test(sign of self - other, 0)``."""
        if isinstance(other, InfinityElement):
            return test(-1 if other > 0 else 1, 0)
        if not isinstance(other, (Logarithm, *_RATIONALS)):
            try:
                other = real(other)
            except (TypeError, ValueError):
                return NotImplemented
        left, pair = self, self._coordinates(other)
        if pair is not None:
            left, other = self - other, 0
            if not isinstance(left, Logarithm):
                return test(left.sign(), 0)
        bits = 64
        while bits <= MAX_BITS:
            gap = left.interval(bits) - (other.interval(bits) if pair is None else 0)
            if gap > 0 or gap < 0:
                return test(1 if gap > 0 else -1, 0)
            if bits == 1024 and left._is_exactly(other):
                return test(0, 0)
            bits *= 4
        raise ValueError(
            f"{MAX_BITS} bits do not tell {left} from {other}; if the log radius is rational, "
            "give it as a fraction"
        )

    def __eq__(self, other: object) -> bool:
        return self._compare(other, operator.eq)

    def __lt__(self, other: Real) -> bool:
        return self._compare(other, operator.lt)

    def __le__(self, other: Real) -> bool:
        return self._compare(other, operator.le)

    def __gt__(self, other: Real) -> bool:
        return self._compare(other, operator.gt)

    def __ge__(self, other: Real) -> bool:
        return self._compare(other, operator.ge)

    def __hash__(self) -> int:
        return hash((self * 2**32).floor())

    def floor(self) -> Integer:
        """Return the largest integer that is at most this number."""
        bits = 64
        while not self.interval(bits).absolute_diameter() < 0.5:
            bits *= 4
            if bits > MAX_BITS:
                raise ValueError(f"{MAX_BITS} bits do not give the integer part of {self}")
        n = self.interval(bits).upper().floor()
        return n if self >= n else n - 1

    def ceil(self) -> Integer:
        """Return the least integer that is at least this number."""
        return -(-self).floor()

    def n(self, prec: int = 53) -> SageValue:
        """Return a floating point approximation."""
        return RealField(prec)(self.interval(prec + 512).center())

    def __float__(self) -> float:
        return float(self.n())

    def _text(self, show: Callable[[Real], str], times: str, log: str) -> str:
        tau = self.tau
        if not tau.base:
            if tau.number.parent() is not AA:
                return show(self.a + self.b * tau.number)
            b, name = (self.b, show(tau.number)) if tau.number > 0 else (-self.b, show(-tau.number))
        else:
            b, name = self.b, log % {"x": show(tau.number), "p": tau.base}
        term = name if abs(b) == 1 else f"{show(abs(b))}{times}{name}"
        if self.a:
            return f"{show(self.a)} {'+' if b > 0 else '-'} {term}"
        return term if b > 0 else f"-{term}"

    def __repr__(self) -> str:
        return self._text(str, "*", "log(%(x)s)/log(%(p)s)")

    def _latex_(self) -> str:
        return self._text(latex, r" \cdot ", r"\log_{%(p)s}\left(%(x)s\right)")


def _read(x: UserInput, name: str) -> Element:
    """Return a user's real number as a rational, or as an exact Sage number that is real."""
    if isinstance(x, Expression) and x.is_numeric():
        x = x.pyobject()
    if not isinstance(x, (Expression, AlgebraicNumber_base, NumberFieldElement)):
        return rational(x, name)
    if isinstance(x, NumberFieldElement) and x.is_rational():
        return QQ(x)
    try:
        if isinstance(x, Expression):
            if not enclose(x, RealIntervalField(1024)).absolute_diameter() < 1:
                raise ValueError("it could not be evaluated")
            return x
        if isinstance(x, NumberFieldElement) and x.parent().coerce_embedding() is None:
            raise ValueError("its number field has no embedding; pass an element of AA")
        value = AA(x)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} {x} is not an exact real number: {error}") from None
    return x if isinstance(x, NumberFieldElement) else value


def _settle(tau: Irrational, name: str) -> Real:
    """Return ``tau`` as a rational if it is one in disguise, else as a :class:`Logarithm`."""
    value = Logarithm(0, 1, tau)
    interval = tau.interval(512)
    guess = interval.simplest_rational() if interval.absolute_diameter() < 1 else None
    if guess is None or guess.height() > 2**200 or guess not in tau.interval(MAX_BITS):
        return value
    if tau.base and isinstance(tau.number, Expression) and guess.height() <= MAX_BITS:
        if is_visibly_zero(tau.number ** guess.denominator() - QQ(tau.base) ** guess.numerator()):
            return guess
    if value._is_exactly(guess):
        return guess
    raise ValueError(
        f"{name} {value} agrees with {guess} to {MAX_BITS} bits, but could not be proven equal "
        f"to it; if it is, pass log_radius={guess}"
    )


def real(x: UserInput, name: str = "the number") -> Real:
    """Return a user's exact real number as a rational or a :class:`Logarithm`."""
    if isinstance(x, (Rational, Logarithm)):
        return x
    x = _read(x, name)
    return x if isinstance(x, Rational) else _settle(Irrational(x), name)


def positive(x: UserInput, name: str = "the radius") -> Element:
    """Return a user's positive real number as an exact Sage number."""
    x = _read(x, name)
    if not (x > 0 if isinstance(x, Rational) else Irrational(x).interval(1024) > 0):
        raise ValueError(f"{name} must be positive, not {x}; did you mean log_radius={x}?")
    return x


def logarithm(x: UserInput, p: int, name: str = "the radius") -> Real:
    """Return the logarithm to base ``p`` of ``x``, as a rational or a :class:`Logarithm`."""
    x = positive(x, name)
    if isinstance(x, Rational) and x == 1:
        return QQ.zero()
    if not p:
        raise ValueError(
            "in residue characteristic 0 no prime fixes the base of logarithms: give "
            f"log_radius instead of {name} {x}"
        )
    if not isinstance(x, Rational):
        return _settle(Irrational(x, int(p)), f"the logarithm of {name}")
    exponent, unit = x.val_unit(Integer(p))
    return QQ(exponent) if unit == 1 else Logarithm(0, 1, Irrational(x, int(p)))


def sage_number(x: UserInput) -> SageValue:
    """
    Return ``x`` in the ring where the user's log radius lives.

    The logarithm of a radius is symbolic; without a symbolic ring it stays a :class:`Logarithm`.
    """
    if not isinstance(x, Logarithm):
        return x
    tau = x.tau
    if not tau.base:
        return x.a + x.b * tau.number
    try:
        from sage.symbolic.ring import SR
    except ImportError:
        return x
    return x.a + x.b * SR(tau.number).log() / SR(tau.base).log()
