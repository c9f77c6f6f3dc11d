"""The work of the search for a controlling graph: fields, centres, directions, and its shares."""

from __future__ import annotations

from collections.abc import Iterable
from math import log2

from .. import _sage  # noqa: F401

# isort: split
from sage.structure.parent import Parent

from . import budget
from .sizes import capped, height, power, product_cost, slowness

ROUNDS = 4
"""How often the minors that show directions are taken, each time twice as far."""

MOST_TRIALS = 32
"""The most directions that are tried one by one."""

KEY_DEPTH = 2
"""So far below the disc that parts a centre from its conjugates, keys are no longer cheaper."""


def share_of_path(count: int) -> float:
    """Return the work after which path number ``count`` of a graph with no depth goes no deeper."""
    return budget.DEFAULT / count


def reserve(degrees: Iterable[int]) -> float:
    """Return the work that is kept for starting the paths over fields of these degrees."""
    return sum(2.8e-3 * degree**2 for degree in degrees)


def number_field(base: Parent, degree: int, bits: int) -> float:
    """Return the work of adjoining a root of an integral polynomial, and of the primes above p."""
    d = int(base.degree())
    n = capped(d * degree)
    bits = d * bits + (degree * height(base.polynomial().list()) if d > 1 else 0)
    return 5e-3 + 1e-9 * n**5 + 2.4e-7 * n**3 * bits * (1 + bits / 2e4)


def local_digits(degree: int, local_degree: int, p: int) -> tuple[int, ...]:
    """Return the precisions at which a valuation is first tried in the completion, if that pays."""
    return (256, 2048) if local_degree < degree and degree >= 8 and p < 2**16 else ()


def norm(field: Parent, degree: int, bits: int) -> float:
    """Return the work of the norm to the rationals of a polynomial of that degree and height."""
    d = int(field.degree())
    bits += height(field.polynomial().list())
    return d * d * product_cost(1 + d * degree / 2, d * bits / 2)


def expansion(field: Parent, length: int, bits: int, center_bits: int) -> float:
    """Return the work of expanding a polynomial about a centre, and of the norms of its terms."""
    n, d = capped(length), int(field.degree())
    if not center_bits:
        return 5e-6 * n
    if d == 1:
        return 5e-6 * n + 8 * product_cost(n, bits + n * center_bits)
    digits = bits + n * (center_bits + height(field.polynomial().list()) / d)
    return (n * n * product_cost(d, digits) + n * valuation(field, digits)) / 4


def valuation(field: Parent, bits: float) -> float:
    """Return the work of the valuation of an element of that height."""
    d = int(field.degree())
    return 1e-6 if d == 1 else 2e-5 + d * d * (3e-7 + 1e-9 * bits)


def residue_factors(order: int, degree: int) -> float:
    """Return the work of factoring a polynomial over a finite field of that order."""
    return 1e-4 + 2e-8 * log2(order) * capped(degree) ** 1.5


def key(field: Parent, terms: int, degree: int) -> float:
    """Return the work of lifting so many residues to a key of that degree."""
    return 2e-5 * (slowness(field) * terms + capped(degree))


def change_of_basis(degree: int, bits: int) -> float:
    """Return the work of inverting a rational matrix of that size and height."""
    return 1e-10 * capped(degree) ** 4 * (bits + 24)


def base_change(field: Parent, terms: int) -> float:
    """Return the work of moving an equation with so many terms to a larger field."""
    return 1e-5 * terms * int(field.degree())


def vertex(rank: int) -> float:
    """Return the work of keeping the accounts of one vertex."""
    return 2e-4 * (4 + rank)


def logarithms(order: int, width: int, span: int, degree: int) -> float:
    """Return the work of looking for logarithms between exponents that are ``span`` apart."""
    return 1e-5 * order**2 * width * capped(span) * (1 + capped(span) / 1000) * degree**2


def minor_plan(q: int, gap: float, spread: float, size: int, effort: int) -> tuple[int, int]:
    """
    Return the steps, a multiple of `q`, and the digits for a minor that shows directions.

    ``gap`` lies between its last defect and the next, and its rows cancel by ``spread`` a step.
    """
    steps = q * max(4, round(2 / (q * max(gap, 1e-9)))) * 2**effort
    return steps, round(spread * steps + (size * size * log2(2 * q) / 2 + 3) * 1.5**effort)


def minor(
    field: Parent, p: int, order: int, degree: int, size: int, plan: tuple[int, int]
) -> float:
    """Return the work of a minor of that size, with the steps and the digits of a plan."""
    steps, d = capped(plan[0]), int(field.degree())
    length, bits = (steps + size) * max(1, degree) / 2, plan[1] * log2(p)
    step = 4 * product_cost(length, bits, d) + length * valuation(field, bits) / 2
    products = size**4 / 3 * product_cost(2 * length * size, bits * size, d)
    return steps * order * step + products + 2e-5 * length * size


def trials(field: Parent, residues: int, excess: int, order: int, degree: int) -> float:
    """Return the work of a path into every direction of residue degree at most ``excess``."""
    count = power(residues, excess)
    if count > MOST_TRIALS:
        return float("inf")
    return count * (0.02 + 2e-5 * order**2 * degree**2 * excess) * slowness(field)
