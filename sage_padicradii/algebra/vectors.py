r"""
Vectors of the module of an operator, on which `\theta` acts without any division.

Modulo `L = \sum_{i \le r} a_i\theta^i`, the only denominators are powers of `a_r`. So a vector is a
list of numerators, over a ring of polynomials that may be exact, or reduced modulo an ideal that
`\theta` preserves.

EXAMPLES::

    sage: from sage_padicradii.algebra.vectors import Vector
    sage: R = QQ["T"]; T = R.gen()
    sage: v = Vector.generator([-T, R(0), R(1)], R(1)).step()
    sage: v.numerators, v.annihilator()
    ([0, 1], [T^2, T, -T])
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from ..valued.integral import IntegralRing, Quotient, theta
from ..valued.types import IntegralPolynomial, LogRadius, RingElement
from ..valued.words import WordPolynomial
from ..work.route_costs import UNROUNDED_STEPS
from .minors import Reduction, Row, relation, unreduced


class Vector(NamedTuple):
    r"""
    The vector `T^s c^j a_r^{-m} \sum_i n_i \theta^i` modulo `\sum_{i \leq r} a_i\theta^i`.

    The fields are the `a_i`, the `n_i`, `m`, `s`, a pair `(c, a_r/c)` if there is one, and `j`. In
    machine words, the monic `c` is taken out of the numerators whenever it divides them all.
    """

    operator: Row
    numerators: Row
    pole_order: int = 0
    offset: int = 0
    factors: Row = ()
    cancelled: int = 0

    @staticmethod
    def generator(operator: Row, multiple: RingElement) -> Vector:
        """Return a polynomial ``multiple`` of the class of 1."""
        return Vector(operator, [multiple] + [multiple * 0] * (len(operator) - 2))

    def mapped(self, function: Reduction) -> Vector:
        """Return this vector in another ring, given the map of polynomials."""
        rows = self.operator, self.numerators, self.factors
        operator, numerators, factors = ([function(f) for f in row] for row in rows)
        return self._replace(operator=operator, numerators=numerators, factors=factors)

    def step(self, a: int = 0, reduce: Reduction = unreduced) -> Vector:
        """Return the image under `\\theta - a`, for an integer `a`."""
        *lower, leading = self.operator
        old, cancelled = self.numerators, self.cancelled
        diagonal = theta(leading) * self.pole_order + leading * (a - self.offset)
        if cancelled:
            diagonal -= theta(self.factors[0]) * self.factors[1] * cancelled
        new: Row = [
            reduce(leading * (theta(n) + below) - diagonal * n - coefficient * old[-1])
            for n, below, coefficient in zip(old, [leading * 0, *old], lower)
        ]
        if self.factors and isinstance(leading, WordPolynomial):
            quotients, remainders = zip(*(f.quo_rem(self.factors[0]) for f in new))
            if not any(remainders):
                new, cancelled = quotients, cancelled + 1
        return Vector(self.operator, new, self.pole_order + 1, self.offset, self.factors, cancelled)

    def steps(self, shifts: Sequence[int], ring: IntegralRing, t: LogRadius, digits: int) -> Vector:
        """Return a multiple of the image under `\\prod (\\theta - a)`, rounded on the way."""
        vector = self
        for start in range(0, len(shifts), UNROUNDED_STEPS):
            for a in shifts[start : start + UNROUNDED_STEPS]:
                vector = vector.step(a)
            vector = vector.rounded(ring, t, digits)
        return vector

    def rounded(self, ring: IntegralRing, t: LogRadius, digits: int) -> Vector:
        """Return a multiple of this vector, to so many digits at `\\log\\rho = t`."""
        if not any(self.numerators):
            return self
        numerators, power = ring.rounded(self.numerators, t, digits)
        return self._replace(numerators=numerators, offset=self.offset + power)

    def steps_modulo(self, shifts: Iterable[int], quotient: Quotient) -> Vector:
        """Return the image under `\\prod (\\theta - a)`, modulo a power of `p`."""
        vector = self.mapped(quotient.image)
        for a in shifts:
            vector = vector.step(a, quotient.reduce)
        numerators = [quotient.lift(f) for f in vector.numerators]
        return vector._replace(operator=self.operator, numerators=numerators, factors=self.factors)

    def powers(self, length: int, reduce: Reduction = unreduced) -> list[Vector]:
        """Return `v, \\theta v, \\ldots`, so many of them."""
        vectors = [self]
        while len(vectors) < length:
            vectors.append(vectors[-1].step(0, reduce))
        return vectors

    def orbit(self, length: int, reduce: Reduction = unreduced) -> list[Row]:
        """Return the numerators of those :meth:`powers`."""
        return [v.numerators for v in self.powers(length, reduce)]

    def annihilator(self, reduce: Reduction = unreduced) -> list[RingElement] | None:
        """Return the coefficients of the operator of this vector; ``None`` if it is not cyclic."""
        return operator_of(self.powers(len(self.numerators) + 1, reduce), reduce)

    def annihilator_modulo(self, quotient: Quotient) -> list[IntegralPolynomial] | None:
        """Return the same modulo a power of `p`; ``None`` if that hides the determinant."""
        found = self.mapped(quotient.image).annihilator(quotient.reduce)
        return found and [quotient.lift(f) for f in found]


def operator_of(powers: Sequence[Vector], reduce: Reduction) -> list[RingElement] | None:
    """Return the relation among `v, \\dots, \\theta^r v`, if the first `r` are independent."""
    minors, leading = relation([v.numerators for v in powers], reduce), powers[0].operator[-1]
    if len(powers) - 1 not in minors:
        return None
    # Each vector has the denominator of the last, times a_r or a_r/c.
    ratios = (w.factors[1] if w.cancelled > v.cancelled else leading for v, w in pairwise(powers))
    coefficients = [minors.get(0, leading * 0)]
    for i, denominator in enumerate(accumulate(ratios, lambda f, g: reduce(f * g)), 1):
        coefficients.append(reduce(minors.get(i, leading * 0) * denominator))
    return coefficients
