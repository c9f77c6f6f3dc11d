r"""
Floating `p`-adic numbers of the completion `K_v` of a number field, and polynomials over it.

A number is an exact element of `K` times a power of `p`, whose exponent may be huge. Nothing tracks
errors: the caller names the digits that each rounding keeps.

EXAMPLES::

    sage: from sage_padicradii.valued.fields import rationals
    sage: from sage_padicradii.valued.floating import Completion
    sage: Q5 = Completion(rationals(5))
    sage: x = Q5.round(Q5.exact(rationals(5).ring(10)), 8)
    sage: Q5.power(x, 5^20, size=-1, digits=3)
    Floating(mantissa=57, exponent=95367431640625)
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from math import log2
from typing import NamedTuple

from cypari2.gen import Gen
from sage.libs.pari import pari
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from .._sage import require_main_thread
from ..work.budget import charge
from ..work.rank_one_costs import local_factor_cost
from .fields import PAdicField
from .types import Constant, LogNorm


class Floating(NamedTuple):
    """``mantissa * p^exponent``. The mantissa is over `K`, in PARI, with integer coordinates."""

    mantissa: Gen
    exponent: int

    def __bool__(self) -> bool:
        return bool(self.mantissa)

    def times(self, other: Floating) -> Floating:
        """Return the exact product."""
        return Floating(self.mantissa * other.mantissa, self.exponent + other.exponent)

    def shifted(self, n: int) -> Floating:
        """Return the product with `p^n`."""
        return Floating(self.mantissa, self.exponent + n)


NOUGHT = Floating(pari.zero(), 0)  # computes nothing, so that any thread may import this


def _element(field: PAdicField, x: Gen) -> Constant:
    """Return the constant that PARI writes as a polynomial in the generator of the field."""
    return field.field(QQ["y"]([QQ(c) for c in x.liftpol().Vecrev()]))


@lru_cache(maxsize=256)
def _local_factor(field: PAdicField, digits: int) -> Gen:
    """Return a monic integral polynomial that vanishes modulo `p^{digits}` at the generator."""
    modulus = field.modulus()
    for factor in modulus.factorpadic(field.p, digits)[0]:
        lifted = factor.lift()
        if lifted.pollead() == 1 and field.log_abs(_element(field, lifted)) <= -digits:
            return lifted
    return modulus


class Completion:
    """The arithmetic of floating numbers at one place. Polynomials are in PARI's variable x."""

    def __init__(self, field: PAdicField) -> None:
        require_main_thread()
        self.field = field
        self.degree = int(field.field.degree())
        self._p = pari(field.p)
        self._one = pari.Mod(1, field.modulus()) if self.degree > 1 else pari(1)
        self._is_split = field.local_degree() < self.degree
        self._factor, self._factor_digits = self._one, 0

    def exact(self, polynomial: Polynomial) -> Gen:
        """Return a polynomial over `K` in PARI."""
        if self.degree == 1:
            return pari.Polrev([QQ(c) for c in polynomial.list()], "x").simplify()
        terms = [pari.Polrev(c.list(), "y") for c in polynomial.list()]
        return pari.Polrev(terms, "x").simplify() * self._one

    def value(self, x: Floating) -> Gen:
        """Return a floating number, whose exponent has to be moderate, as an exact one."""
        return x.mantissa * self._p**x.exponent

    def round(self, x: Gen, digits: int, exponent: int = 0) -> Floating:
        """
        Return `x p^{exponent}`, with an error of at most `|p|^{digits}` in each coefficient.

        The generator of `K` is integral, so it is enough to round coordinates. Where `p` splits,
        they are first reduced modulo its polynomial over `\\QQ_p`, lest they grow at other places.
        """
        if not x:
            return NOUGHT
        x = x.liftpol()
        content = int(x.valuation(self._p))
        if self._is_split and exponent + content < digits:
            x = (x * self._local_one(digits - exponent - content)).liftpol()
            if not x:
                return NOUGHT
            content = int(x.valuation(self._p))
        kept = digits - exponent - content
        if kept <= 0:
            return NOUGHT
        if content:
            x = x / self._p**content
        x = (x * pari.Mod(1, self._p**kept)).liftint()
        return Floating(x * self._one, exponent + content)

    def _local_one(self, digits: int) -> Gen:
        """Return 1 modulo the generator's polynomial over `\\QQ_p`, known to so many digits."""
        if digits > self._factor_digits:
            self._factor_digits = max(32, 1 << int(digits).bit_length())
            bits = self._factor_digits * log2(self.field.p)
            charge(local_factor_cost(self.degree, bits), "the completion of a number field")
            self._factor = pari.Mod(1, _local_factor(self.field, self._factor_digits))
        return self._factor

    def sum(self, terms: Iterable[Floating], digits: int) -> Floating:
        """Return the sum, with an error of at most `|p|^{digits}`."""
        kept = [x for x in terms if x and x.exponent < digits]
        if not kept:
            return NOUGHT
        least = min(x.exponent for x in kept)
        total = sum(x.mantissa * self._p ** (x.exponent - least) for x in kept)
        return self.round(total, digits, least)

    def product(
        self, x: Floating, y: Floating, size: Rational, digits: int, modulus: Gen | None = None
    ) -> Floating:
        """Return `xy` to `p^{size - digits}`, and modulo a monic integral polynomial if given."""
        mantissa, exponent = x.times(y)
        digits -= int(size.floor())
        if modulus is not None and mantissa and exponent < digits:
            if self.degree == 1:  # the coefficients are integers, which need not grow
                mantissa *= pari.Mod(1, self._p ** (digits - exponent))
            mantissa = (mantissa % modulus).liftint()
        return self.round(mantissa, digits, exponent)

    def power(
        self, x: Floating, n: Integer, size: Rational, digits: int, modulus: Gen | None = None
    ) -> Floating:
        """Return `x^n` with an error of at most `p^{n size - digits}`, if `\\log|x| \\leq size`."""
        result, reached = x, 1
        for bit in bin(n)[3:]:
            reached *= 2
            result = self.product(result, result, ZZ(reached) * size, digits, modulus)
            if bit == "1":
                reached += 1
                result = self.product(result, x, ZZ(reached) * size, digits, modulus)
            if not result:
                break
        return result

    def exceeds(self, x: Floating, size: Rational) -> bool:
        """Return whether `\\log|x|` is larger than ``size``."""
        return bool(x) and -x.exponent > size and self.log_abs(x) > size

    def log_abs(self, x: Floating) -> LogNorm:
        """Return `\\log|x|` for a nonzero number."""
        return self.field.log_abs(self._mantissa(x)) - x.exponent

    def unit_residue(self, x: Floating) -> Constant:
        """Return the residue class of a nonzero number divided by a power of the uniformizer."""
        unit = self.field.unit_residue
        return unit(self._mantissa(x)) * unit(self.field.field(self.field.p)) ** ZZ(x.exponent)

    def _mantissa(self, x: Floating) -> Constant:
        mantissa = x.mantissa.polcoef(0, "x")
        return QQ(mantissa) if self.degree == 1 else _element(self.field, mantissa)
