"""
The work of exact arithmetic, estimated from sizes alone, and the refusal of too much of it.

The unit is about a second. An estimate never decides an answer.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import log2
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits


def allow(cost: float, task: str) -> None:
    """Refuse a task whose estimated work is past the limit."""
    if limits.work is not None and cost > limits.work:
        raise limits.LimitError(
            f"{task} needs an estimated {cost:.2g} units of work (about seconds), past the "
            f"limit of {float(limits.work):g}. Ask for less, or lift the limit: "
            "from sage_padicradii import limits; limits.work = None"
        )


def allow_rank(rank: Any) -> None:
    """Refuse to build a connection matrix that is too large."""
    allow(2.5e-4 * capped(rank) ** 2, f"a connection matrix of size {rank}")


def allow_places(degree: Any) -> None:
    """Refuse to find the primes above `p` in a number field that is too large."""
    allow(1e-9 * capped(degree) ** 5, f"a number field of degree {degree}")


def allow_field(degree: Any, name: str) -> None:
    """Refuse to build a number field that the user did not give, past the limit on degrees."""
    if degree > limits.extension_degree:
        raise limits.LimitError(
            f"{name} has degree {degree}, past limits.extension_degree = "
            f"{limits.extension_degree}; assign a larger value to go on"
        )


def capped(n: Any) -> float:
    """Return a size as a float whose small powers do not overflow."""
    return float(min(n, 10**30))


def product_cost(length: float, bits: float, coordinates: int = 1) -> float:
    """Return the work of multiplying two polynomials of that many terms and that height."""
    size = length * (bits + 24)
    return (5e-6 + 6e-10 * size * log2(2 + size / 400)) * coordinates**2


def slowness(field: Any) -> int:
    """Return how many times slower polynomials over a field are than FLINT's over the rationals."""
    if field is QQ or field is ZZ:
        return 1
    return 3 * int(field.degree() if hasattr(field, "absolute_degree") else 4) ** 2


def height(numbers: Iterable[Any]) -> int:
    """Return the most bits in a rational coordinate of some constants."""
    found = 0
    for c in filter(None, numbers):
        if c.parent() is ZZ or c.parent() is QQ:
            found = max(found, c.numerator().nbits(), c.denominator().nbits())
        else:
            parts = c.list() if hasattr(c, "list") else [*c.numerator(), *c.denominator()]
            found = max(found, height(parts))
    return int(found)


def size(polynomials: Iterable[Any]) -> tuple[int, int]:
    """Return the length of the longest polynomial, and the height of a few coefficients."""
    given = [f for f in polynomials if f]
    samples = (f[j] for f in given for j in (0, f.degree() // 2, f.degree()))
    return max((int(f.degree()) + 1 for f in given), default=1), height(samples)
