"""
The work of expanding a text, counted in bits of intermediate results.

A text may take ``TEXT_WORK`` of them, and each is about a nanosecond. Sizes are a degree, and the
bits of the largest integer.
"""

from __future__ import annotations

TEXT_WORK = 4 * 10**9

STEP = 8_000
"""The least that a factor of the text, or an operation on coefficients, counts for."""

GLANCE = 250
"""Passing over one token or one coefficient."""

COPY = 20
DIGIT = 100

ENTRY = 120_000
"""The least for taking a finished function over into the user's field."""


def linear(degree: int, bits: float) -> float:
    """Return the work of a sum or a derivative of polynomials, or of a multiple."""
    return STEP + (degree + 1) * (bits + 64)


def product(degree: int, bits: float) -> float:
    """Return the work of a product or a power of polynomials with several terms."""
    return STEP + 6 * (degree + 1) * (bits + 64)


def denominators(degree: int, bits: float, denominator_bits: int) -> float:
    """Return the further work of cancelling an integer denominator."""
    return (degree + 1) * (bits + 64) * min(denominator_bits / 1000, 20)


def fraction(degree: int, bits: float) -> float:
    """Return the work of an operation on rational functions, which takes gcds."""
    size = (degree + 1) * (bits + 64)
    return 12 * STEP + 3000 * degree + size * (8 + min(size**0.5 / 20, 200))


def entry(degree: int, bits: float, denominator_bits: int) -> float:
    """Return the work of taking a polynomial over, coefficient by coefficient."""
    return (
        ENTRY + (degree + 1) * (3000 + 2 * bits) + 5 * denominators(degree, bits, denominator_bits)
    )


def normal_form(order: int, steps: int, least: int, most: int, bits: float) -> float:
    """
    Return the work of making an operator primitive and writing it in theta.

    That takes ``steps`` multiples of its coefficients, of degrees from ``least`` to ``most``.
    """
    return fraction(least, bits) + 0.3 * steps * linear(most + order, bits + 4 * order)
