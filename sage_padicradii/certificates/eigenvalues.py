r"""
Small radii without a cyclic vector (the paper's remark after Kedlaya).

If the singular values of `G` that exceed `1/\rho` are the norms of its largest eigenvalues, the
small radii are `\omega` divided by them. Eigenvalues alone prove nothing: a change of basis
moves them.

EXAMPLES::

    sage: from sage_padicradii import DifferentialModule
    sage: from sage_padicradii.certificates.eigenvalues import small_radii
    sage: equation = DifferentialModule([[1/3, 1], [1, 1/9]], p=3)._equation
    sage: small_radii(equation, QQ(0), QQ(0))
    [5/2, 3/2]
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import zip_longest

from sage.matrix.constructor import matrix
from sage.misc.misc_c import prod
from sage.rings.integer import GCD_list
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial

from ..algebra.cyclic import fraction_free
from ..algebra.equation import Equation
from ..valued.fields import ValuedField
from ..valued.polygons import roots
from ..valued.types import Constant, Defect, LogNorm, LogRadius
from ..work import algebra_costs, budget
from ..work.sizes import size

REASON = "the eigenvalues and singular values of the matrix"


def small_radii(equation: Equation, center: Constant, t: LogRadius) -> list[Defect] | None:
    r"""Return the defects above `w` at `(c, \rho)`, decreasing; ``None`` if the hypothesis fails.

    For inexact input this speaks of the stored lift.
    """
    field, r = equation.field, equation.rank()
    moved = field.ring([center, 1])
    entries, q = fraction_free([g(moved) if center else g for g in equation.matrix().list()])
    rows = [entries[i * r : i * r + r] for i in range(r)]

    def log_norm(polynomials: list[Polynomial]) -> LogNorm:
        return _log_norm(field, polynomials, t)

    unit = log_norm([q]) - t  # G is rows/q, and this is the log of |q|/rho
    if not any(entries) or log_norm(entries) <= unit:
        return []
    cost = algebra_costs.eigenvalues(field.field, r, *size(entries))
    budget.charge(cost, f"the eigenvalues of a matrix of size {r}")
    coefficients = enumerate(_characteristic_polynomial(rows))
    eigenvalues = roots({i: log_norm([c]) for i, c in coefficients if c})
    small = [value for value in eigenvalues if value > unit]
    for i, value in enumerate(_singular_values(rows, log_norm)):
        if i == len(small) and value <= unit:
            break
        if i == len(small) or value != small[i]:
            return None
        if len(small) == r and value == small[-1]:
            break  # the others are no larger, and both lists multiply to |det G|
    return [value - unit + field.w for value in small]


def _log_norm(field: ValuedField, polynomials: list[Polynomial], t: LogRadius) -> LogNorm:
    """Return the log of the largest Gauss norm of polynomials that are not all zero."""
    columns = enumerate(zip_longest(*(f.list() for f in polynomials), fillvalue=0))
    if polynomials[0].base_ring() is ZZ and field.p:
        columns = ((j, (GCD_list(column),)) for j, column in columns)  # type: ignore[assignment]
    return max(t * j + field.log_abs(c) for j, column in columns for c in column if c)


def _singular_values(
    rows: list[list[Polynomial]], log_norm: Callable[[list[Polynomial]], LogNorm]
) -> Iterator[LogNorm]:
    """Yield the logs of the nonzero singular values, decreasing, by Bareiss with largest pivots."""
    previous = rows[0][0].parent().one()
    while any(entries := [x for row in rows for x in row]):
        largest = log_norm(entries)
        yield largest - log_norm([previous])
        index = next(n for n, x in enumerate(entries) if x and log_norm([x]) == largest)
        i, j = divmod(index, len(rows))
        top, pivot = rows[i], rows[i][j]
        rows = [
            [(pivot * x - row[j] * top[m]) // previous for m, x in enumerate(row) if m != j]
            for row in rows[:i] + rows[i + 1 :]
        ]
        previous = pivot


def _characteristic_polynomial(rows: list[list[Polynomial]]) -> list[Polynomial]:
    """Return the ascending coefficients; over ZZ[T], from one integer matrix at a large T."""
    ring = rows[0][0].parent()
    if ring.base_ring() is not ZZ:
        return list(matrix(ring, rows).charpoly(algorithm="df"))
    bound = prod(1 + sum(abs(c) for f in row for c in f.list()) for row in rows)
    base = ZZ(2) << ZZ(bound).nbits()
    values = matrix(ZZ, [[f(base) for f in row] for row in rows]).charpoly(algorithm="flint")
    # Adding base/2 to every digit makes it positive.
    length = sum(max(0, *(f.degree() for f in row)) for row in rows) + 1
    half = ring([base >> 1] * length)
    offset = half(base)
    return [ring((value + offset).digits(base)) - half for value in values.list()]
