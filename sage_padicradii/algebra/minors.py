r"""
Cramer's relation among `n + 1` vectors of size `n`, over any commutative ring.

If the first `n` vectors are the columns of `A` and the last is `b`, then by Cayley and Hamilton

.. MATH::

    A\,(A^{n-1} + c_1A^{n-2} + \dots + c_{n-1})\,b + c_nb = 0,

where `\det(\lambda - A) = \lambda^n + c_1\lambda^{n-1} + \dots + c_n`. Berkowitz's elimination
finds the `c_i` one row and column at a time, in about `n^4/4` products. It never divides, so
entries that are known modulo `p^N` give minors that are known modulo `p^N`.

EXAMPLES::

    sage: from sage_padicradii.algebra.minors import relation
    sage: x = ZZ["x"].gen()
    sage: relation([[x, 1], [1, x], [1, 0]])
    {0: -x, 1: 1, 2: x^2 - 1}
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ..valued.balls import PolynomialBall
from ..valued.types import RingElement
from ..work.route_costs import LARGEST_EXPANSION

Row = Sequence[RingElement]
Reduction = Callable[[RingElement], RingElement]
"""A map that keeps each element in its class modulo some ideal, and makes it smaller."""


def unreduced(f: RingElement) -> RingElement:
    """Return ``f``: the reduction modulo zero."""
    return f


def dot(row: Row, column: Row) -> RingElement:
    """Return the sum of the products of two nonempty lists; the longer is cut."""
    products = [f * g for f, g in zip(row, column) if f and g]
    return sum(products[1:], products[0]) if products else row[0] * 0


def relation(vectors: Sequence[Row], reduce: Reduction = unreduced) -> dict[int, RingElement]:
    """
    Return the nonzero `c_j` of `\\sum c_j v_j = 0`, for `n + 1` vectors of size `n \\geq 1`.

    Up to its sign, `c_j` is the determinant of the other vectors.
    """
    rows = list(zip(*vectors))
    # The elimination adds terms that cancel, which would widen balls of unequal sizes.
    is_inexact = isinstance(rows[0][0], PolynomialBall)
    method = by_expansion if is_inexact or len(rows) <= LARGEST_EXPANSION else by_elimination
    return {j: c for j, c in enumerate(method(rows, reduce)) if c}


def by_elimination(rows: Sequence[Row], reduce: Reduction = unreduced) -> list[RingElement]:
    """Return the relation among the `n + 1` columns of `n` rows, by Cayley and Hamilton."""
    *lower, constant = _characteristic_polynomial(rows, reduce)
    weights = [row[-1] for row in rows]
    for c in lower:
        weights = [reduce(dot(row, [*weights, c])) for row in rows]
    return [*weights, constant]


def _characteristic_polynomial(rows: Sequence[Row], reduce: Reduction) -> list[RingElement]:
    r"""
    Return `c_1, \dots, c_n` for the first `n` columns.

    Bordering `A` by a row `R`, a column `C` and a corner `a` multiplies its polynomial by
    `\lambda - a - \sum_j RA^jC/\lambda^{j+1}`.
    """
    columns = list(zip(*rows))
    found = [-rows[0][0]]
    for k in range(1, len(rows)):
        left, right = list(rows[k][:k]), list(columns[k][:k])
        series = [rows[k][k], reduce(dot(left, right))]
        for j in range(1, k):  # the two sides take turns, which halves their degrees
            if j % 2:
                right = [reduce(dot(row, right)) for row in rows[:k]]
            else:
                left = [reduce(dot(column, left)) for column in columns[:k]]
            series.append(reduce(dot(left, right)))
        losses = [series[0], *(series[i] + dot(series, found[:i][::-1]) for i in range(1, k + 1))]
        found = [reduce(c + -loss) for c, loss in zip([*found, found[0] * 0], losses)]
    return found


def by_expansion(rows: Sequence[Row], reduce: Reduction = unreduced) -> list[RingElement]:
    """Return the same up to one sign, by Laplace's expansion, which is quicker for a few rows."""
    size = len(rows) + 1
    minors = {1 << j: f for j, f in enumerate(rows[0]) if f}  # by the bit mask of their columns
    for row in rows[1:]:
        larger: dict[int, RingElement] = {}
        for mask, minor in minors.items():
            for j, entry in enumerate(row):
                if entry and not mask >> j & 1:
                    term = (-entry if (mask >> j).bit_count() % 2 else entry) * minor
                    key = mask | 1 << j
                    larger[key] = larger[key] + term if key in larger else term
        minors = {mask: small for mask, minor in larger.items() if (small := reduce(minor))}
    found = [minors.get((1 << size) - 1 - (1 << j), rows[0][0] * 0) for j in range(size)]
    return [-c if j % 2 else c for j, c in enumerate(found)]
