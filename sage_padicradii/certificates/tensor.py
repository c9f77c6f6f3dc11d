r"""
The defects of tensor products, and of symmetric and exterior powers.

If `M` has the defects `f_i` and `N` the defects `g_j`, then `M \otimes N` has one defect for each
pair: `\max(f_i, g_j)` if the two differ, and at most their common value if not. A power of `M` has
one for each of its monomials, by the same rule for the two largest defects in that monomial.
If `p` does not divide `n`, the largest defect of `\mathrm{Sym}^n M` is that of `M`.

EXAMPLES::

    sage: from sage_padicradii.certificates.tensor import product_at
    sage: from sage_padicradii.results.bounds import DefectBounds
    sage: M = [DefectBounds.exact(f, "given") for f in (2, 1)]
    sage: [f[:2] for f in product_at(M, M[1:], "a product")]
    [(2, 2), (0, 1)]
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from ..results.bounds import DefectBounds, ranked
from ..results.enclosure import Enclosure
from ..valued.piecewise import ZERO, Piecewise
from .gluing import where_positive

Monomial = tuple[int, ...]
"""The indices of the factors of a basis vector of a power, in increasing order."""

_Bounds = tuple[Piecewise, Piecewise]


def _pair_at(f: DefectBounds, g: DefectBounds, reason: str) -> DefectBounds:
    differ = f.lower > g.upper or g.lower > f.upper
    lower = max(f.lower, g.lower) if differ else QQ.zero()
    return DefectBounds(lower, max(f.upper, g.upper), reason)


def _pair_along(f: _Bounds, g: _Bounds) -> Enclosure:
    (f_lower, f_upper), (g_lower, g_upper) = f, g
    distance = (f_lower - g_upper).maximum(g_lower - f_upper)
    lower = where_positive(f_lower.maximum(g_lower), distance)
    return Enclosure([lower], [f_upper.maximum(g_upper)])


def product_at(
    first: Sequence[DefectBounds], second: Sequence[DefectBounds], reason: str
) -> list[DefectBounds]:
    """Return the defects of a tensor product at a point, from those of the factors."""
    return ranked(_pair_at(f, g, reason) for f in first for g in second)


def product_along(first: Enclosure, second: Enclosure) -> Enclosure:
    """Return the defects of a tensor product along a path, from those of the factors."""
    pair = cache(_pair_along)
    return Enclosure.union([pair(f, g) for f in zip(*first) for g in zip(*second)])


def _has_roots(monomials: Sequence[Monomial], p: Integer) -> bool:
    """Return whether the first monomial is `y^n` with `n` a unit: `y` converges where it does."""
    first = monomials[0]
    return set(first) == {0} and (not p or len(first) % p != 0)


def _leading_pair(monomial: Monomial, rank: int) -> tuple[int, int]:
    """Return the indices of the two largest defects; ``rank`` stands for a trivial factor."""
    i, j, *_ = *monomial, rank, rank
    return i, j


def power_at(
    defects: Sequence[DefectBounds], monomials: Sequence[Monomial], p: Integer, reason: str
) -> list[DefectBounds]:
    """Return the defects at a point of the power that has these monomials for a basis."""
    padded = [*defects, DefectBounds.exact(QQ.zero(), reason)]
    pairs = (_leading_pair(monomial, len(defects)) for monomial in monomials)
    found = ranked(_pair_at(padded[i], padded[j], reason) for i, j in pairs)
    if _has_roots(monomials, p):
        found[0] = defects[0]._replace(reason=reason)
    return found


def power_along(bounds: Enclosure, monomials: Sequence[Monomial], p: Integer) -> Enclosure:
    """Return the defects along a path of the power that has these monomials for a basis."""
    padded, pair = [*zip(*bounds), (ZERO, ZERO)], cache(_pair_along)
    pairs = (_leading_pair(monomial, len(bounds.lower)) for monomial in monomials)
    lower, upper = Enclosure.union([pair(padded[i], padded[j]) for i, j in pairs])
    if _has_roots(monomials, p):
        lower = [bounds.lower[0], *lower[1:]]
    return Enclosure(lower, upper)
