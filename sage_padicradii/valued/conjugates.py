r"""
The conjugates of a polynomial under `T \mapsto \zeta T`, for the `p`-th roots of unity.

Their product is the polynomial in `T^p` whose roots are the `p`-th powers of those given, so
Newton's identities find it with no root of unity.

EXAMPLES::

    sage: from sage_padicradii.valued.conjugates import conjugates
    sage: T = QQ["T"].gen()
    sage: (T - 2) * conjugates(T - 2, 3)
    T^3 - 8
"""

from __future__ import annotations

from functools import lru_cache

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.parent import Parent

from ..work import algebra_costs, budget
from ..work.sizes import height


def conjugates(f: Polynomial, p: int) -> Polynomial:
    r"""Return the product of the `f(\zeta T)` for `\zeta \neq 1`: with `f`, it is in `T^p`."""
    return _conjugates(f, f.parent(), p)


@lru_cache(maxsize=32)
def _conjugates(f: Polynomial, ring: Parent, p: int) -> Polynomial:
    # The ring is an argument since equal polynomials over different fields share a hash.
    order = f.valuation()
    unit = f.shift(-order) / f[order]
    n = unit.degree()
    cost = algebra_costs.conjugates(ring.base_ring(), n, p, height(unit))
    budget.allow(cost, f"the push-forward of a denominator of degree {n}")
    # The power sums of the p-th powers of the inverse roots are among those of the inverse roots.
    series = -unit.derivative().shift(1) * unit.inverse_series_trunc(n * p + 1)
    sums, product = [series[i * p] for i in range(n + 1)], [ring.base_ring().one()]
    for m in range(1, n + 1):  # Newton's identities
        product.append(-sum(sums[i] * product[m - i] for i in range(1, m + 1)) / m)
    others = ring(product)(ring.gen() ** p) // unit * f[order] ** (p - 1)
    return others.shift(order * (p - 1)) * (-1) ** (order * (p - 1))
