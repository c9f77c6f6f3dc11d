"""The work of recognising an operator. Sizes are a length and a height, as ``sizes.size`` gives."""

from __future__ import annotations

from .budget import DEFAULT
from .sizes import capped, product_cost

RECOGNITION = DEFAULT / 5
"""What the search for a chain may spend on one operator."""

VERIFICATION = 1.5
"""What may be spent beyond that on a modular relation, once a series suggests that there is one."""


def step_cost(order: int, length: int, bits: int, slowness: int) -> float:
    """Return the work of a twist or a transform, or of looking for one."""
    n, r = capped(length), capped(order) + 1
    return slowness * (4 * r * r * product_cost(n * r / 2, bits * r / 2) + 2e-8 * n**2 * r)


def normal_form_cost(order: int, length: int, bits: int, slowness: int) -> float:
    """Return the work of a normal form, or of an operator or an invariant that is made from it."""
    return 4 * step_cost(order, length, bits, slowness)


def outline_cost(order: int, length: int, bits: int, slowness: int) -> float:
    """Return the work of a normal form and its invariants, modulo a prime."""
    n, r = capped(length), capped(order)
    return 2e-5 * r * r * (4 + n + n * n / 100) + 1e-5 * (slowness - 1) * (10 + n * r)


def descent_cost(order: int, length: int, bits: int, slowness: int) -> float:
    """Return the work of finding and undoing a rational pull-back."""
    form = normal_form_cost(order, length, bits, slowness)
    return form if order == 2 else 4 * form + 2e-5 * slowness * capped(length) ** 2


def vector_cost(order: int, length: int, bits: int, slowness: int) -> float:
    """Return the work of looking for a cyclic vector with fewer apparent singular points."""
    n = capped(length)
    return 3 * normal_form_cost(order, length, bits, slowness) + slowness * 2e-9 * n**4 * bits


def constants_cost(unknowns: int, terms: int, n: int, bits: int, slowness: int) -> float:
    """Return the work of eliminating unknowns from a series in a nome's `n`-th power."""
    u, length = capped(unknowns) + 1, capped(terms)
    minors = u * u * length * product_cost(u * length / n / 2, u * length * bits / 4)
    return slowness * (4e-6 * length**2 + minors)


def relation_cost(m: int, degree: int, bits: int, slowness: int) -> float:
    """Return the work of guessing a relation of these two degrees, and of verifying it."""
    terms = (m + 1) * (capped(degree) + 1)
    return slowness * (2e-3 + 1e-5 * terms**2 + 2e-9 * terms**3 * bits)
