"""
The work of exact arithmetic, estimated from sizes alone.

The unit is about a second. An estimate never decides an answer.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import exp, log, log2

from .. import _sage  # noqa: F401

# isort: split
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent


def power(p: float, k: int) -> float:
    """Return `p^k` as a float that does not overflow."""
    return exp(min(60.0, k * log(p)))


def rough(x: Element) -> float:
    """Return an exact real number as a float, for estimates."""
    return float((x * 2**40).floor()) / 2**40


def capped(n: int) -> float:
    """Return a size as a float whose small powers do not overflow."""
    return float(min(n, 10**30))


def product_cost(length: float, bits: float, coordinates: int = 1) -> float:
    """Return the work of multiplying two polynomials of that many terms and that height."""
    size = length * (bits + 24)
    return (5e-6 + 6e-10 * size * log2(2 + size / 400)) * coordinates**2


def slowness(field: Parent) -> int:
    """Return how many times slower polynomials over a field are than FLINT's over the rationals."""
    if field is QQ or field is ZZ:
        return 1
    return 3 * int(field.degree() if hasattr(field, "absolute_degree") else 4) ** 2


def height(numbers: Iterable[Element]) -> int:
    """Return the most bits in a rational coordinate of some constants."""
    found = 0
    for c in filter(None, numbers):
        if c.parent() is ZZ or c.parent() is QQ:
            found = max(found, c.numerator().nbits(), c.denominator().nbits())
        else:
            parts = c.list() if hasattr(c, "list") else [*c.numerator(), *c.denominator()]
            found = max(found, height(parts))
    return int(found)


def size(polynomials: Iterable[Polynomial]) -> tuple[int, int]:
    """Return the length of the longest polynomial, and the height of a few coefficients."""
    given = [f for f in polynomials if f]
    samples = (f[j] for f in given for j in (0, f.degree() // 2, f.degree()))
    return max((int(f.degree()) + 1 for f in given), default=1), height(samples)
