"""The work of moving a centre, of building one module from another, and of splitting one."""

from __future__ import annotations

from math import log2

from .. import _sage  # noqa: F401

# isort: split
from sage.structure.parent import Parent

from .sizes import capped, product_cost, slowness


def translation(field: Parent, degree: int, center_bits: int) -> float:
    """Return the work of moving a centre to 0, which makes each power of `T` dense."""
    return 30 * slowness(field) * product_cost(degree, degree * center_bits)


def pullback(degree: int, is_dense: bool) -> float:
    """Return the work of a pull-back of that degree; under a dense map, heights grow with it."""
    n = capped(degree)
    return (3e-5 + 1e-6 * n * is_dense) * n


def change_of_basis(field: Parent, rank: int, length: int, bits: int) -> float:
    """Return the work of a change of basis whose entries have that length and height."""
    return rank**3 * (2e-4 + 30 * slowness(field) * product_cost(rank * length, rank * bits))


def monomial(n: int) -> float:
    """Return the work of one basis vector of the symmetric power `n`."""
    return 1e-5 * capped(n)


def operator_input(order: int) -> float:
    """Return the work of writing an operator in powers of `\\theta`."""
    return 1e-7 * capped(order) ** 3


def inexact_operator(rank: int, terms: int) -> float:
    """Return the work of the minors that give the operator of an inexact matrix."""
    return 1.5e-6 * 2.0 ** min(rank, 99) * terms**2 / rank


def p_curvature(p: int, rank: int, degree: int) -> float:
    """Return the work of the whole matrix of the `p`-curvature."""
    return capped(p) * (1e-4 + rank**3 * product_cost(capped(p * degree), 0) / 10)


def power_of_center(p: int, bits: int) -> float:
    """Return the work of the `p`-th power of an exact number."""
    return 1e-7 * capped(p) * bits


def list_of_radii(length: int) -> float:
    """Return the work of writing so many radii."""
    return 1e-5 * capped(length)


def power_iteration(
    field: Parent, p: int, order: int, degree: int, digits: float, steps: float
) -> float:
    """Return the work of applying so many factors `\\theta - a` to a vector, without rounding."""
    n = steps + 1
    bits = n * (log2(n) + 4) + 10 * digits * log2(p + 1)
    slow = 1 if slowness(field) == 1 else 2 * slowness(field) / 3
    return (
        slow * order * (2e-5 * n + (n / 40 + 2 * order**3) * product_cost(n * (degree + 0.2), bits))
    )
