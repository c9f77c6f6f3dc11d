"""The work of the steps that decide an equation of rank one, and of placing exponents."""

from __future__ import annotations

from .sizes import capped, product_cost


def rounded_product_cost(length: int, bits: float, degree: int) -> float:
    """Return the work of a rounded product of polynomials, over a field of that degree."""
    coordinates = capped(length * degree)
    return 8e-6 + 1e-6 * coordinates + product_cost(coordinates, capped(int(bits)))


def remainder_cost(length: int, divisor: int, bits: float, degrees: tuple[int, int]) -> float:
    """Return the work of an exact division of polynomials, over fields of those two degrees."""
    steps = capped(length) * divisor
    return steps * degrees[0] * (2e-7 + 6e-11 * capped(length) * capped(int(bits)) * degrees[1])


def modular_product_cost(length: int, bits: float, degrees: tuple[int, int]) -> float:
    """Return the work of a rounded product modulo a polynomial, as for :func:`remainder_cost`."""
    product = rounded_product_cost(length, bits, degrees[0])
    if degrees[0] == 1:  # the coefficients are integers, which need not grow
        return product + 2e-8 * length**2 + 6 * product_cost(length, capped(int(bits)))
    return product + remainder_cost(length, length, bits, degrees)


def local_factor_cost(degree: int, bits: float) -> float:
    """Return the work of factoring the polynomial of a number field over `\\QQ_p`."""
    return 2e-7 * degree**3 + 20 * product_cost(degree, bits)


def norms_cost(length: int, bits: float, degree: int) -> float:
    """Return the work of the valuations of so many constants, or of copying them to PARI."""
    each = 5e-6 if degree == 1 else 2e-5 + 2e-8 * degree**2 * (1 + bits / 200)
    return capped(length) * (each + 2e-9 * bits * degree)


def hermite_cost(length: int, bits: float, degree: int) -> float:
    """Return the work of reducing a fraction with so many terms to one with simple poles."""
    if degree == 1:
        return 1e-3 + length * product_cost(length, length * bits)
    return 2e-3 + length**2 * degree * (4e-6 + 2e-9 * length * degree * bits)


def residues_cost(poles: int, bits: float, degree: int) -> float:
    """Return the work of the polynomial whose roots are the residues at so many simple poles."""
    if degree == 1:
        return 1e-3 + poles**2 * (1e-5 + 2e-10 * poles**2 * (bits + 4))
    return 2e-3 + poles**3 * degree * (4e-6 + 2e-9 * poles * degree * bits)


def sums_cost(count: int, terms: int, bits: float, degree: int) -> float:
    """Return the work of the polynomial whose ``count`` roots are sums of so many ``terms``."""
    slowness = 1 if degree == 1 else 15 * degree**2
    length = capped(count)
    return 1e-3 + slowness * (terms**2 + 20) * product_cost(length, length * (bits + 10)) / 2


def exponent_step_cost(length: int, bits: float, degree: int) -> float:
    """Return the work of placing the roots of a polynomial to one more digit."""
    return 2e-4 + 3 * norms_cost(length, bits, degree) + length * product_cost(length, bits, degree)
