r"""
The norms of the roots of a polynomial, from those of its coefficients.

They are the slopes of its Newton polygon. Sage's ``NewtonPolygon`` takes rational vertices only,
and about a millisecond; :func:`roots` serves irrational points and inner loops.

EXAMPLES::

    sage: from sage_padicradii.valued.polygons import polygon_roots, roots
    sage: log_norms = {0: QQ(1), 1: QQ(2), 3: QQ(0)}
    sage: roots(log_norms), polygon_roots(log_norms)
    ([1, 1, -1], [1, 1, -1])
"""

from __future__ import annotations

from collections.abc import Mapping

from sage.rings.integer import Integer
from sage.rings.rational import Rational

from .types import LogNorm


def roots(log_norms: Mapping[int, LogNorm]) -> list[LogNorm]:
    """
    Return `\\log|z|` for the nonzero roots of a polynomial, decreasing.

    ``log_norms[i]`` is the logarithm of the norm of its coefficient of degree `i`, if that is not
    zero.
    """
    found: list[LogNorm] = []
    top = max(log_norms)
    while top > min(log_norms):
        chords = (((h - log_norms[top]) / (top - i), -i) for i, h in log_norms.items() if i < top)
        slope, low = max(chords)
        found += [slope] * (top + low)
        top = -low
    return found


def polygon_roots(log_norms: Mapping[int, LogNorm]) -> list[LogNorm]:
    """Return the same as :func:`roots`, from Sage's ``NewtonPolygon`` if it can hold the data."""
    if not all(isinstance(h, Integer | Rational) for h in log_norms.values()):
        return roots(log_norms)
    from sage.geometry.newton_polygon import NewtonPolygon  # slow to import

    return NewtonPolygon([(i, -h) for i, h in log_norms.items()]).slopes()[::-1]
