r"""
Polynomials modulo an integer that fits a machine word, held in NTL.

They need no reduction after a product, and have the fast derivative that Sage's polynomials over
`\ZZ/n` lack.

EXAMPLES::

    sage: from sage_padicradii.valued.words import WordPolynomial
    sage: f = WordPolynomial.of([1, 3], 27)
    sage: (f * f * f).theta().list()
    [0, 9]
"""

from __future__ import annotations

from collections.abc import Sequence

from sage.libs.ntl.ntl_lzz_pX import ntl_zz_pX
from sage.rings.integer import Integer


class WordPolynomial:
    """A polynomial modulo ``modulus``, with the operations that vectors and minors use."""

    __slots__ = ("_ntl", "_modulus")

    def __init__(self, ntl: ntl_zz_pX, modulus: int) -> None:
        self._ntl, self._modulus = ntl, modulus

    @staticmethod
    def of(coefficients: Sequence[Integer], modulus: int) -> WordPolynomial:
        """Return the polynomial with these coefficients, which may be of any size."""
        n = int(modulus)
        return WordPolynomial(ntl_zz_pX([int(c) % n for c in coefficients], n), n)

    def list(self) -> list[int]:
        """Return the coefficients, between 0 and the modulus."""
        return self._ntl.list()

    def degree(self) -> int:
        return self._ntl.degree()

    def theta(self) -> WordPolynomial:
        """Return `x f'`."""
        return WordPolynomial(self._ntl.diff() << 1, self._modulus)

    def __bool__(self) -> bool:
        return not self._ntl.is_zero()

    def __neg__(self) -> WordPolynomial:
        return WordPolynomial(-self._ntl, self._modulus)

    def __add__(self, other: WordPolynomial) -> WordPolynomial:
        return WordPolynomial(self._ntl + other._ntl, self._modulus)

    def __sub__(self, other: WordPolynomial) -> WordPolynomial:
        return WordPolynomial(self._ntl - other._ntl, self._modulus)

    def __mul__(self, other: WordPolynomial | int) -> WordPolynomial:
        if not isinstance(other, WordPolynomial):
            other = WordPolynomial.of([other], self._modulus)
        return WordPolynomial(self._ntl * other._ntl, self._modulus)

    def quo_rem(self, monic: WordPolynomial) -> Sequence[WordPolynomial]:
        """Return the quotient and the remainder."""
        return [WordPolynomial(f, self._modulus) for f in self._ntl.quo_rem(monic._ntl)]

    def __mod__(self, monic: WordPolynomial) -> WordPolynomial:
        return WordPolynomial(self._ntl % monic._ntl, self._modulus)
