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
from typing import NamedTuple

from ..valued.integral import IntegralRing, Quotient, theta
from ..valued.types import IntegralPolynomial, LogRadius, RingElement
from .minors import Reduction, Row, relation, unreduced

_UNROUNDED_STEPS = 4


class Vector(NamedTuple):
    r"""
    The vector `u T^s a_r^{-m} \sum_i n_i \theta^i` modulo `\sum_{i \leq r} a_i\theta^i`.

    The fields are the `a_i`, the `n_i`, `m`, `s`, and the polynomial `a_r\theta u/u` if `u \neq 1`.
    """

    operator: Row
    numerators: Row
    pole_order: int = 0
    offset: int = 0
    twist: RingElement | None = None

    @staticmethod
    def generator(operator: Row, multiple: RingElement) -> Vector:
        """Return a polynomial ``multiple`` of the class of 1."""
        return Vector(operator, [multiple] + [multiple * 0] * (len(operator) - 2))

    def mapped(self, function: Reduction) -> Vector:
        """Return this vector in another ring, given the map of polynomials."""
        operator, numerators = ([function(f) for f in row] for row in self[:2])
        twist = function(self.twist) if self.twist else None
        return Vector(operator, numerators, self.pole_order, self.offset, twist)

    def step(self, a: int = 0, reduce: Reduction = unreduced) -> Vector:
        """Return the image under `\\theta - a`, for an integer `a`."""
        *lower, leading = self.operator
        old = self.numerators
        diagonal = theta(leading) * self.pole_order + leading * (a - self.offset)
        if self.twist:
            diagonal -= self.twist
        new = [
            reduce(leading * (theta(n) + below) - diagonal * n - coefficient * old[-1])
            for n, below, coefficient in zip(old, [leading * 0, *old], lower)
        ]
        return Vector(self.operator, new, self.pole_order + 1, self.offset, self.twist)

    def steps(self, shifts: Sequence[int], ring: IntegralRing, t: LogRadius, digits: int) -> Vector:
        """Return a multiple of the image under `\\prod (\\theta - a)`, rounded on the way."""
        vector = self
        for start in range(0, len(shifts), _UNROUNDED_STEPS):
            for a in shifts[start : start + _UNROUNDED_STEPS]:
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
        return self._replace(numerators=numerators, pole_order=vector.pole_order)

    def orbit(self, length: int, reduce: Reduction = unreduced) -> list[Row]:
        """Return the numerators of `v, \\theta v, \\ldots`, so many of them."""
        vectors = [self]
        while len(vectors) < length:
            vectors.append(vectors[-1].step(0, reduce))
        return [v.numerators for v in vectors]

    def annihilator(self, reduce: Reduction = unreduced) -> list[RingElement] | None:
        """Return the coefficients of the operator of this vector; ``None`` if it is not cyclic."""
        return operator_of(self.orbit(len(self.numerators) + 1, reduce), self.operator[-1], reduce)

    def annihilator_modulo(self, quotient: Quotient) -> list[IntegralPolynomial] | None:
        """Return the same modulo a power of `p`; ``None`` if that hides the determinant."""
        found = self.mapped(quotient.image).annihilator(quotient.reduce)
        return found and [quotient.lift(f) for f in found]


def operator_of(
    orbit: Sequence[Row], leading: RingElement, reduce: Reduction
) -> list[RingElement] | None:
    """Return the relation in an orbit of `r + 1` vectors, if the first `r` are independent."""
    r, minors = len(orbit) - 1, relation(orbit, reduce)
    if r not in minors:
        return None
    coefficients, power = [minors.get(0, leading * 0)], leading
    for i in range(1, r + 1):  # each vector has one more power of a_r below it than the last
        coefficients.append(reduce(minors.get(i, leading * 0) * power))
        power = reduce(power * leading)
    return coefficients
