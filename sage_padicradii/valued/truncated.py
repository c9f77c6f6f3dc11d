r"""
Matrices of polynomials on the closed unit disc, known to a proven number of digits.

Products, integer shifts of `x` and the substitution of `px` all keep an error `O(p^N)` as it is.
Taking a content `p^c` out lowers `N` by `c`.

EXAMPLES::

    sage: from sage_padicradii.valued.integral import FLINT
    sage: from sage_padicradii.valued.truncated import Truncated
    sage: M = Truncated(3, [[FLINT.gen()]], digits=5).factorial(3).shrink()
    sage: M.rows, M.exponent, M.digits
    ([[9*x^3 + 9*x^2 + 2*x]], 1, 4)
"""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from operator import add

from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial

from .integral import FLINT, apply, content_valuation, reduced, shifted
from .types import IntegralPolynomial


class TooFewDigits(ArithmeticError):
    """The working precision does not determine the answer. The routes catch this, and raise it."""


class Truncated:
    """
    The matrix ``p^exponent * (rows + O(p^digits))``, with integral polynomial entries.

    The constructor reduces the entries, and moves their content into the exponent.
    """

    def __init__(
        self, p: Integer, rows: list[list[IntegralPolynomial]], digits: int, exponent: int = 0
    ) -> None:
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

    def _map(self, function: Callable[[IntegralPolynomial], IntegralPolynomial]) -> Truncated:
        rows = [[function(f) for f in row] for row in self.rows]
        return Truncated(self.p, rows, self.digits, self.exponent)

    def modulus(self) -> Polynomial:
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

    def shift(self, a: int) -> Truncated:
        """Return `M(x + a)`, for an integer `a`."""
        modulus = self.modulus()
        return self._map(lambda f: shifted(f, a, modulus))

    def shrink(self) -> Truncated:
        """Return `M(px)`."""
        powers = [self.p**n for n in range(self.digits)]

        def substitute(g: Polynomial) -> Polynomial:
            return FLINT([c * power for c, power in zip(g.truncate(self.digits).list(), powers)])

        return self._map(lambda f: apply(substitute, f))

    def factorial(self, n: int) -> Truncated:
        """Return `M(x + n - 1) \\cdots M(x + 1) M(x)`, by doubling."""
        if n == 1:
            return self
        half = self.factorial(n // 2)
        product = half.shift(n // 2) * half
        return self.shift(n - 1) * product if n % 2 else product
