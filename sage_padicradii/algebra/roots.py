r"""
The rational roots of polynomials over a number field: those that all their coordinates share.

EXAMPLES::

    sage: from sage_padicradii.algebra.roots import rational_roots
    sage: K.<i> = QuadraticField(-1); T = polygen(K)
    sage: rational_roots([(2*T - 1)*(T - i)*T, (2*T - 1)*(T - i)])
    [1/2]
"""

from __future__ import annotations

from collections.abc import Iterable

from sage.arith.misc import gcd
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from .._sage import require_main_thread


def rational_roots(polynomials: Iterable[Polynomial]) -> list[Rational]:
    """Return the rational roots common to polynomials that are not all zero, increasing."""
    require_main_thread()
    coordinates = []
    for f in polynomials:
        if f.base_ring() is QQ:
            coordinates.append(f)
        else:
            coordinates += [QQ["T"](list(c)) for c in zip(*(c.list() for c in f.list()))]
    return sorted(-g[0] / g[1] for g, _ in gcd(coordinates).factor() if g.degree() == 1)
