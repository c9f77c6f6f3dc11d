"""Matrices of polynomials on the closed unit disc, known to a proven number of digits."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from operator import add
from typing import Any

from .integral import FLINT, apply, content_valuation, reduced, shifted


class TooFewDigits(ArithmeticError):
    """The working precision does not determine the answer. The routes catch this, and raise it."""


class Truncated:
    """
    The matrix ``p^exponent * (rows + O(p^digits))``, with integral polynomial entries.

    The constructor reduces the entries, and moves their content into the exponent.
    """

    def __init__(self, p: Any, rows: list[list[Any]], digits: int, exponent: Any = 0) -> None:
        modulus = FLINT(p**digits)
        rows = [[reduced(f, modulus) for f in row] for row in rows]
        content = content_valuation((f for row in rows for f in row), p)
        if content >= digits:
            raise TooFewDigits
        if content:
            divisor = p**content
            rows = [[apply(lambda g: g // divisor, f) for f in row] for row in rows]
        self.p, self.rows = p, rows
        self.digits, self.exponent = int(digits - content), exponent + content

    def _map(self, function: Callable[[Any], Any]) -> Truncated:
        rows = [[function(f) for f in row] for row in self.rows]
        return Truncated(self.p, rows, self.digits, self.exponent)

    def modulus(self) -> Any:
        """Return ``p^digits``, as a constant polynomial."""
        return FLINT(self.p**self.digits)

    def cut(self, digits: int) -> Truncated:
        """Return the same matrix with at most so many digits."""
        return Truncated(self.p, self.rows, digits, self.exponent) if digits < self.digits else self

    def __mul__(self, other: Truncated) -> Truncated:
        columns = list(zip(*other.rows))
        rows = [
            [reduce(add, (f * g for f, g in zip(row, column))) for column in columns]
            for row in self.rows
        ]
        digits = min(self.digits, other.digits)
        return Truncated(self.p, rows, digits, self.exponent + other.exponent)

    def shift(self, a: Any) -> Truncated:
        """Return `M(x + a)`, for an integer `a`."""
        modulus = self.modulus()
        return self._map(lambda f: shifted(f, a, modulus))

    def shrink(self) -> Truncated:
        """Return `M(px)`."""
        powers = [self.p**n for n in range(self.digits)]

        def substitute(g: Any) -> Any:
            return FLINT([c * power for c, power in zip(g.truncate(self.digits).list(), powers)])

        return self._map(lambda f: apply(substitute, f))

    def factorial(self, n: Any) -> Truncated:
        """Return `M(x + n - 1) \\cdots M(x + 1) M(x)`, by doubling."""
        if n == 1:
            return self
        half = self.factorial(n // 2)
        product = half.shift(n // 2) * half
        return self.shift(n - 1) * product if n % 2 else product
