r"""
The Laurent coefficients of a rational function `h = A/B` just outside the circle `\log|T| = t`.

Write `h = \sum_n h_n T^n` there. If `Q` is the monic factor of `TB` with the roots of the closed
disc, the part of `h/T` with those poles is some `N/Q`, and `h_{-n}` is the top coefficient of
`T^n N` modulo `Q`. Hensel's lemma gives `Q` and `N` to any precision, with no root and no larger
field, and powering reaches `n = kp^j` in about `j` steps.

EXAMPLES::

    sage: from sage_padicradii.algebra.laurent import InnerCoefficients
    sage: from sage_padicradii.valued.fields import rationals
    sage: T = rationals(3).ring.gen()
    sage: series = InnerCoefficients(rationals(3), T, (T - 2)*(1 - 9*T), QQ(0))
    sage: [series.completion.value(x) % 9 for x in series.row(1, 3)]  # h_0, h_(-3), h_(-6)
    [1, 8, 1]
"""

from __future__ import annotations

from cypari2.gen import Gen
from sage.libs.pari import pari
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..valued.fields import PAdicField
from ..valued.floating import NOUGHT, Completion, Floating
from ..work.budget import charge
from ..work.rank_one_costs import (
    modular_product_cost,
    norms_cost,
    remainder_cost,
    rounded_product_cost,
)
from ..work.sizes import size

_TASK = "the Laurent series of an equation of rank one"


class InnerCoefficients:
    """
    The `h_{-n}` for `n \\geq 0`, where `h` is ``top/bottom``.

    ``poles`` is the number of roots of ``bottom`` in the closed disc. Inside, `T` is scaled by a
    power of `p` so that `-1 < t \\leq 0`, and `h` so that `|h| \\leq 1`. Rounding each coefficient
    then bounds a Gauss norm.
    """

    def __init__(self, field: PAdicField, top: Polynomial, bottom: Polynomial, t: Rational) -> None:
        self.completion = Completion(field)
        self._x = pari.Pol([1, 0], "x")
        norm = field.gauss(bottom)
        self.poles = int(norm.slope(t, 1))
        self._excess = max(0, int((field.gauss(top)(t) - norm(t)).ceil()))
        self._scale = int(t.ceil())
        self._t = t - self._scale
        length, bits = size([top, bottom])
        bits += length * abs(self._scale) * field.p.nbits()
        charge(4 * norms_cost(length, bits, self.completion.degree), _TASK)
        self._length, self._away_from_zero = length + 1, self.poles - int(bottom.valuation())
        is_rational = all(c in QQ for c in bottom.monic().list())
        self._degrees = self.completion.degree, 1 if is_rational else self.completion.degree
        scaled = self._x * pari(field.p) ** -self._scale
        top, bottom = (self.completion.exact(f).subst("x", scaled) for f in (top, bottom))
        unit = 1 / bottom.polcoef(self.poles, "x")
        self._top, self._bottom = top * unit * field.p**self._excess, self._x * bottom * unit
        self._split(self._excess + 6)

    def _step_cost(self, digits: int) -> float:
        """Return the estimated work of a step of Newton's method."""
        bits, degree = digits * self.completion.field.p.nbits(), self.completion.degree
        division = remainder_cost(self._length, self._away_from_zero, bits, self._degrees)
        return 6 * (rounded_product_cost(self._length, bits, degree) + division)

    def _product_cost(self, digits: int) -> float:
        """Return the estimated work of a product modulo `Q`."""
        bits = (digits + self.poles) * self.completion.field.p.nbits()
        return modular_product_cost(self.poles + 1, bits, self._degrees)

    def _split(self, digits: int) -> None:
        """
        Find `Q` and `N`, so that `h_{-n}` is right to ``digits`` digits of `p^{nt}`.

        Newton's method lifts `Q`, and the inverse of its cofactor `C`, from the dominant term. It
        stops once `TB - QC` and `A - NC` are seen to be that small modulo `Q`.
        """
        degree = self.poles + 1
        goal = working = digits + degree

        def rounded(f: Gen, digits: int) -> Gen:
            return self.completion.value(self.completion.round(f, digits))

        top, bottom = rounded(self._top, goal), rounded(self._bottom, goal)
        leading = self._x**degree
        factor, inverse = leading + bottom % leading, pari(1)
        while True:
            working += degree + 2
            charge(self._step_cost(working), _TASK)
            cofactor, rest = bottom.divrem(factor)
            cofactor = rounded(cofactor % factor, working)
            inverse = rounded(inverse * (2 - inverse * cofactor % factor) % factor, working)
            numerator = rounded(top * inverse % factor, working)
            if not rounded(rest, goal) and not rounded((top - numerator * cofactor) % factor, goal):
                break
            factor = leading + rounded(factor - leading + rest * inverse % factor, working)
        self._digits, self._factor = digits, factor
        self._numerator = self.completion.round(numerator, goal)
        self._powers = [Floating(self._x, 0)]

    def _power_of_t(self, j: int) -> Floating:
        """Return `T^{p^j}` modulo `Q`."""
        p, digits = self.completion.field.p, self._digits
        while len(self._powers) <= j:
            charge(2 * p.nbits() * self._product_cost(digits), _TASK)
            norm = self._t * p ** (len(self._powers) - 1)
            power = self.completion.power(self._powers[-1], p, norm, digits, self._factor)
            self._powers.append(power)
        return self._powers[j]

    def row(self, j: int, count: int) -> list[Floating]:
        """Return `h_{-n}` to `j + 1` digits of `p^{nt}`, for `n = kp^j` and `0 \\leq k <` count."""
        digits = self._excess + j + 1
        if digits > self._digits:
            self._split(digits + j + 1)
        q, last = int(self.completion.field.p) ** j, self.poles
        terms, exponent = self._numerator
        if self._factor == self._x ** (last + 1):
            reached = range(0, min(count * q, last + 1), q)
            found = [Floating(terms.polcoef(last - n, "x"), exponent) for n in reached]
        else:
            charge(count * self._product_cost(digits), _TASK)
            found, product = [], self._numerator
            for k in range(count):
                if k:
                    norm = self._t * (k * q + last)
                    step = self._power_of_t(j)
                    product = self.completion.product(product, step, norm, digits, self._factor)
                found.append(Floating(product.mantissa.polcoef(last, "x"), product.exponent))
        found = [x.shifted(-self._scale * k * q - self._excess) for k, x in enumerate(found)]
        return found + [NOUGHT] * (count - len(found))
