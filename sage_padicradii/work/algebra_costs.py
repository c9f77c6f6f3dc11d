"""The work of exact algebra: factoring, moving a centre, cyclic vectors, eigenvalues, solutions."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from math import log

from .. import _sage  # noqa: F401

# isort: split
from sage.rings.rational_field import QQ
from sage.structure.parent import Parent

from . import budget
from .sizes import capped, height, product_cost, slowness

Size = tuple[int, int]
"""The number of terms of a polynomial, and the bits of its coefficients."""

RATIONAL_SOLUTIONS = 1.5
"""The most that the search for rational solutions may spend."""

_AT_ONCE = 0.5  # the work after which the sizes met so far predict the rest


def factoring(field: Parent, length: int, bits: int) -> float:
    """Return the work of factoring a polynomial over a number field."""
    n, d = capped(length), int(field.degree())
    modular = 1.2e-9 * n**3 + 1e-6 * n**2
    if d == 1:
        return modular + 10 * product_cost(n, bits + n)
    # Factors are lifted past the discriminant of the field, and found again by lattice reduction.
    digits = d * (bits + n + d * height(field.polynomial().list()))
    return (2 + d**1.5 / 2) * (modular + 10 * product_cost(n, digits)) + 2e-12 * d**3 * digits**2


def translation(field: Parent, order: int, length: int, bits: int, center_bits: int) -> float:
    """Return the work of moving the centre of an operator."""
    if field is not QQ and hasattr(field, "absolute_degree"):  # Horner's rule, element by element
        growth = center_bits + height(field.polynomial().list()) / field.degree()
        element = product_cost(field.degree(), bits + capped(length) * growth / 2)
        return (order + 1) * capped(length) * (length + order) * element
    moved = product_cost(length, bits + length * center_bits)
    return slowness(field) * (order + 1) * (8 + order / 4) * moved


def conjugates(field: Parent, degree: int, p: int, bits: int) -> float:
    """Return the work of multiplying the conjugates of a polynomial under `T \\mapsto \\zeta T`."""
    length = capped(degree * p)
    newton = degree**2 * (1e-6 + 1e-10 * length * bits)
    return slowness(field) * (newton + 10 * product_cost(length, length * bits))


def rational_solution(field: Parent, order: int, length: int, bits: int) -> float:
    """Return the work of looking for one rational solution, and of splitting it off."""
    return 6 * slowness(field) * order**2 * product_cost(order * length, order * bits)


def eigenvalues(field: Parent, rank: int, length: int, bits: int) -> float:
    """Return the work of the eigenvalues and the singular values of a matrix."""
    return slowness(field) * rank**4 * product_cost(length * rank / 8, bits * rank / 8) / 300


def clearing(field: Parent, entries: int) -> float:
    """Return the work of putting the entries of a matrix over one denominator."""
    return 1.5e-5 * slowness(field) * entries


def katz_vector(rank: int, entries: int) -> float:
    """Return the work of Katz's vector, for a matrix with so many nonzero entries."""
    return 4e-8 * rank**3 * entries**2


def is_large_system(rank: int, entries: int, length: int) -> bool:
    """Return whether it costs too much to try every basis vector as a cyclic vector."""
    return rank * rank * entries * (1 + length // 50) > 2 * 10**5


class DerivativesMeter:
    """The work of the derivatives of a vector, which is refused once it shows to be too much."""

    def __init__(self, field: Parent, rank: int, entries: int, has_poles: bool) -> None:
        self._slowness, self._rank, self._entries = slowness(field), rank, entries
        self._has_poles, self._spent = has_poles, 0.0

    def charge(self, k: int, size: Size) -> None:
        """Charge the `k`-th derivative, of a vector with entries of that size."""
        r, (length, bits), task = self._rank, size, f"a cyclic vector at rank {self._rank}"
        cost = self._slowness * self._entries * product_cost(length, bits)
        self._spent += cost
        if self._spent > 2 * _AT_ONCE:
            # The minors of half the size grow so much, unless powers of a denominator cancel.
            growth = 1 if self._has_poles else max(r * r / (8 * k), 1)
            products = r**3 if growth > 1 else (r - k) * self._entries
            later = product_cost(length * growth, bits * growth)
            budget.allow(self._slowness * products * later, task)
        budget.charge(cost, task)


class EliminationMeter:
    """The work of an elimination, which is refused once its first steps show it to be too much."""

    def __init__(self, field: Parent, sizes: Sequence[Size]) -> None:
        self._slowness, self._spent = 7 * slowness(field), 0.0
        lengths, heights = (accumulate(column) for column in zip(*sizes))
        # The cost of one product in each step: if nothing cancels, and as it was met.
        self._planned = list(map(product_cost, lengths, heights))[1:]
        self._met: list[float] = []

    def charge(self, size: Size, rows: int) -> None:
        """Charge the step that subtracts a pivot row of that size from so many rows."""
        planned, met = self._planned, self._met
        r, k = len(planned), len(met)
        met.append(product_cost(*size))
        cost, task = self._slowness * rows * (r - k) * met[k], f"a cyclic vector at rank {r}"
        self._spent += cost
        if self._spent > _AT_ONCE:
            span = log(planned[k] / planned[k // 2])
            rate = min(max(log(met[k] / met[k // 2]) / span, 0), 1) if span > 0 else 0
            rest = sum((r - j) ** 2 * (planned[j] / planned[k]) ** rate for j in range(k + 1, r))
            budget.allow(cost + self._slowness * rest * met[k] * rows / (r - k), task)
        budget.charge(cost, task)
