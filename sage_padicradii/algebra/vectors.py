"""Vectors of the module of an operator, on which `\\theta` acts without any division."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from ..valued.integral import IntegralRing, theta
from .minors import relation


class Vector(NamedTuple):
    r"""
    The vector `T^s a_r^{-m} \sum_i n_i \theta^i` modulo `\sum_{i \leq r} a_i\theta^i`.

    The fields are the `a_i`, the `n_i`, `m` and `s`.
    """

    operator: Sequence[Any]
    numerators: Sequence[Any]
    pole_order: int = 0
    offset: int = 0

    @staticmethod
    def generator(operator: Sequence[Any], multiple: Any) -> Vector:
        """Return a polynomial ``multiple`` of the class of 1."""
        return Vector(operator, [multiple] + [multiple * 0] * (len(operator) - 2))

    def step(self, a: Any = 0) -> Vector:
        """Return the image under `\\theta - a`, for an integer `a`."""
        *lower, leading = self.operator
        old = self.numerators
        diagonal = theta(leading) * self.pole_order + leading * (a - self.offset)
        new = [
            leading * (theta(n) + below) - diagonal * n - coefficient * old[-1]
            for n, below, coefficient in zip(old, [leading * 0, *old], lower)
        ]
        return Vector(self.operator, new, self.pole_order + 1, self.offset)

    def steps(self, shifts: Iterable[Any], ring: IntegralRing, t: Any, digits: Any) -> Vector:
        """Return a multiple of the image under `\\prod (\\theta - a)`, rounded on the way."""
        shifts = list(shifts)
        for count, a in enumerate(shifts):
            self = self.step(a)
            if (len(shifts) - count) % 3 == 1 and any(self.numerators):
                numerators, power = ring.rounded(self.numerators, t, digits)
                self = self._replace(numerators=numerators, offset=self.offset + power)
        return self

    def orbit(self, length: int) -> list[Sequence[Any]]:
        """Return the numerators of `v, \\theta v, \\ldots`, so many of them."""
        vectors = [self]
        while len(vectors) < length:
            vectors.append(vectors[-1].step())
        return [v.numerators for v in vectors]

    def annihilator(self, reduce: Callable[[Any], Any] = lambda f: f) -> list[Any] | None:
        """
        Return the coefficients of the operator of this vector; ``None`` if it is not cyclic.

        ``reduce`` may reduce polynomials modulo an integer, and the result holds modulo that.
        """
        r, leading = len(self.numerators), self.operator[-1]
        minors = relation([list(map(reduce, row)) for row in self.orbit(r + 1)], reduce)
        if r not in minors:
            return None
        coefficients, power = [minors.get(0, leading * 0)], leading
        for i in range(1, r + 1):
            coefficients.append(minors.get(i, leading * 0) * power)
            power = power * leading
        return coefficients
