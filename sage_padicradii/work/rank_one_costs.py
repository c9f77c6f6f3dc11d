"""The work of the steps that decide an equation of rank one, and of placing exponents."""

from __future__ import annotations

from .sizes import capped, product_cost


def rounded_product_cost(length: int, bits: float, degree: int) -> float:
    """Return the work of a rounded product of polynomials, over a field of that degree."""
    coordinates = length * degree
    overhead = 2e-5 + 1e-6 * coordinates + 2e-8 * coordinates**2
    return overhead + 4 * product_cost(capped(coordinates), capped(int(bits)))


def local_factor_cost(degree: int, bits: float) -> float:
    """Return the work of factoring the polynomial of a number field over `\\QQ_p`."""
    return 2e-7 * degree**3 + 20 * product_cost(degree, bits)


def norms_cost(length: int, bits: float, degree: int) -> float:
    """Return the work of the valuations of so many constants, or of copying them to PARI."""
    each = 1e-5 if degree == 1 else 5e-5 + 1e-7 * degree**2 * (1 + bits / 200)
    return length * (each + 2e-9 * bits * degree)


def residues_cost(poles: int, bits: float, degree: int) -> float:
    """Return the work of the polynomial whose roots are the residues at so many poles."""
    slowness = 1 if degree == 1 else 10 * degree**2
    return 1e-3 + slowness * poles**2 * (2e-6 + 5e-10 * poles**1.5 * (bits + 4) ** 1.3)


def sums_cost(count: int, terms: int, bits: float, degree: int) -> float:
    """Return the work of the polynomial whose ``count`` roots are sums of so many ``terms``."""
    slowness = 1 if degree == 1 else 30 * degree**2
    length = capped(count)
    return 1e-3 + slowness * (terms**2 + 20) * product_cost(length, length * (bits + 10))


def exponent_step_cost(length: int, bits: float, degree: int) -> float:
    """Return the work of placing the roots of a polynomial to one more digit."""
    return 2e-4 + 3 * norms_cost(length, bits, degree) + length * product_cost(length, bits, degree)
