r"""
What inexact input determines.

The *margin* `\mu` at a point is the number of digits to which the equation is known there. If
`\mu > 0`, all its lifts have the same `\max(u, f_i)`, for `u` = ``u_of(mu/rank)``. If
`\mu \leq 0`, nothing is known. The manual's page on inexact input has the proof.

EXAMPLES::

    sage: from sage_padicradii import DifferentialModule
    sage: from sage_padicradii.radii.precision import margin_at
    sage: equation = DifferentialModule([Qp(3, 10)(1), 1])._equation
    sage: margin_at(equation, QQ(0), QQ(-2))
    12
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NoReturn

from sage.matrix.constructor import matrix
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.padics.precision_error import PrecisionError
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..algebra import cyclic
from ..algebra.equation import Equation
from ..algebra.subquotients import diagonal_blocks
from ..certificates import transfer
from ..results.enclosure import Enclosure, Finding
from ..results.levels import threshold
from ..valued.balls import Ball, norm
from ..valued.fields import ValuedField
from ..valued.piecewise import IDENTITY, ZERO, Piecewise, concave_envelope
from ..valued.types import Constant, LogRadius, RationalFunction, Real

Norms = list[list[Piecewise | None]]
"""Bounds on the log norms of the entries of a matrix; ``None`` stands for an entry 0."""

CyclicBasis = tuple[bool, Matrix, Matrix, list[RationalFunction]]

CYCLIC_RANK = 5
"""The largest rank at which a cyclic basis is computed for a better margin."""

PATH_LEVELS = 40
"""Along a path, inexact input is used up to this depth."""

STEEP = 1000
"""The slope at which :func:`margin` falls to 0 at the edge of the disc where series are known."""


def margin(equation: Equation, center: Constant) -> Piecewise:
    """Return the margin as a function of the log radius, on the path from ``center``."""
    mu, edge = _inside(equation, center), equation.uncertainty.largest_log_radius()
    return mu if edge == Infinity else mu.minimum((edge - IDENTITY) * STEEP)


def margin_at(equation: Equation, center: Constant, t: LogRadius) -> Real:
    """Return the margin at one point, which may be on the edge of the disc of the series."""
    _check_inside(equation, t)
    return _inside(equation, center)(t)


def refuse(equation: Equation, mu: Real) -> NoReturn:
    """Raise the error for a point where the margin ``mu`` is not positive."""
    digits = (-mu).floor() + 1
    needed = f"{digits} more digit{'s' * (digits > 1)}"
    if equation.uncertainty.largest_log_radius() != Infinity:
        needed += f" (or a bound on the tail that is lower by {digits})"
    deeper = f", and {equation.rank()} more for each depth" if equation.field.p else ""
    raise PrecisionError(
        f"the known digits do not determine the radii at this point: give the coefficients at "
        f"least {needed}{deeper}, or give them exactly"
    )


def regular_log_radius(equation: Equation, center: Constant) -> LogRadius:
    """Return the log radius of an open disc about ``center`` in which no lift is singular."""
    rows, found = equation.uncertainty.rows, equation.uncertainty.largest_log_radius()
    if equation.given_operator is not None:
        rows = [[g / rows[0][-1] for g in rows[0][:-1]]]
    for f in (g.denominator for row in rows for g in row):
        size, error = norm(f.field, f.lift, center), f.error(center)
        slope, at_center = size.lines()[0]
        if slope or error and not error.lines()[0][0] and error.lines()[0][1] >= at_center:
            return -Infinity
        size = size.maximum(error) if error else size
        found = min([found, *size.breaks()[:1]])
    return found


def known_log_radius(equation: Equation, center: Constant) -> LogRadius:
    """Return that of an open disc in which no lift is singular, and the margin is positive."""
    pieces = margin(equation, center).maximum(0).pieces()
    unknown = [start for start, _, *line in pieces if line == [0, 0]]
    return min([regular_log_radius(equation, center), *unknown])


def widened(equation: Equation, center: Constant, bounds: Enclosure) -> Enclosure:
    """Return what the bounds of one lift prove for all, wherever the margin is positive."""
    p = equation.field.p
    if not p:
        return bounds
    w = threshold(0, p)
    lines = [(-1 / p**k, (k + w) / p**k) for k in range(1, PATH_LEVELS + 1)]
    u_of = Piecewise.tropical([*lines, (0, threshold(PATH_LEVELS, p))])
    floor = u_of.compose(margin(equation, center).maximum(0) / len(bounds.lower))
    # A lower bound holds where it is above the floor. To stay continuous, it gives up part of that.
    lower = [f.minimum((f - floor) * 2).maximum(0) for f in bounds.lower]
    return Enclosure(lower, [f.maximum(floor) for f in bounds.upper])


def for_every_lift(equation: Equation, center: Constant, findings: list[Finding]) -> list[Finding]:
    """Return the findings of a path for all lifts: widened, then narrowed by Dwork's transfer."""
    found = [Finding(why, widened(equation, center, bounds)) for why, bounds in findings]
    bounds, edge = found[-1].bounds, known_log_radius(equation, center)
    if not equation.field.p or edge == -Infinity:
        return found
    start = transfer.convergence(bounds, edge)[0]
    if start == -Infinity:
        return found
    # The lifts have no common degree to bound their slopes. But f_1 is convex up to the edge, so
    # it lies below a chord from where it is 0; further on, that line is above the old bound.
    wall = ZERO
    if start < Infinity:
        start, highest = min(start, edge - QQ((1, STEEP))), bounds.upper[0]
        end = min(start + 1, edge)
        slope = max(highest(end) / (end - start), *(slope for slope, _ in highest.lines()))
        wall = ZERO.plus_wall(-Infinity, start, slope)
    return [*found, Finding(transfer.REASON, bounds.meet(bounds.lower, [wall] * equation.rank()))]


def _check_inside(equation: Equation, t: LogRadius) -> None:
    edge = equation.uncertainty.largest_log_radius()
    if edge != Infinity and t != -Infinity and t > edge:
        raise PrecisionError(
            f"the series are bounded only for log|T| <= {edge}, and this point has log|T| = {t}: "
            "give tail=(log_radius, log_bound) at a log radius at least as large"
        )


def _inside(equation: Equation, center: Constant) -> Piecewise:
    """Return the margin, wherever the series are known."""
    field, rows, cache = equation.field, equation.uncertainty.rows, equation.uncertainty.cache
    _check_inside(equation, field.log_abs(center))
    if ("margin", center) not in cache:
        if equation.given_operator is not None:
            errors, digits = _errors(rows, center)
            hull = _hull(field, [g.lift() for g in rows[0]], center)
            digits += [hull[i] + i * IDENTITY - e for i, e in enumerate(errors[0]) if e]
        else:
            digits = _system(equation, center)
        cache["margin", center] = Piecewise.minimum(*digits)
    return cache["margin", center]


def _errors(rows: list[list[Ball]], center: Constant) -> tuple[Norms, list[Piecewise]]:
    """Return the errors of some entries, and the digits known of their inexact denominators."""
    pairs = [[g.error(center) for g in row] for row in rows]
    errors = [[error for error, _ in row] for row in pairs]
    return errors, [digits for row in pairs for _, digits in row if digits]


def _hull(
    field: ValuedField, coefficients: list[RationalFunction], center: Constant
) -> list[Piecewise]:
    r"""Return `\min_{s \geq 1} \log(|L|_s/s^i)` for each `i`; `|L|_s = \max|g_i|(s/\rho)^i`."""
    terms = enumerate(coefficients)
    return concave_envelope({i: norm(field, g, center) - i * IDENTITY for i, g in terms if g})


def _norms(field: ValuedField, G: Matrix, center: Constant) -> Norms:
    return [[norm(field, g, center) if g else None for g in row] for row in G]


def _largest(norms: Iterable[Piecewise | None]) -> Piecewise | None:
    given = {f for f in norms if f}
    return Piecewise.maximum(*given) if given else None


def _product(A: Norms, B: Norms) -> Norms:
    return [
        [_largest(a + b for a, b in zip(row, column) if a and b) for column in zip(*B)] for row in A
    ]


def _system(equation: Equation, center: Constant) -> list[Piecewise]:
    """Return functions whose minimum is the margin of a matrix. Only diagonal blocks count."""
    field, rows, cache = equation.field, equation.uncertainty.rows, equation.uncertainty.cache
    r, digits = len(rows), []
    pattern = matrix(ZZ, r, r, lambda i, j: i + 1 if i == j or rows[i][j] else 0)
    for block in diagonal_blocks(pattern):
        indices = [i - 1 for i in block.diagonal()]
        errors, denominators = _errors([[rows[i][j] for j in indices] for i in indices], center)
        error = _largest(e for row in errors for e in row)
        if error is None:
            continue
        G = equation.matrix().matrix_from_rows_and_columns(indices, indices)
        size = _largest(g for row in _norms(field, G, center) for g in row)
        loss = ZERO.maximum(size + IDENTITY) if size else ZERO
        mu = -IDENTITY - error - (len(indices) - 1) * loss
        if len(indices) <= CYCLIC_RANK:
            if ("basis", indices[0]) not in cache:
                cache["basis", indices[0]] = _cyclic_basis(G)
            mu = mu.maximum(_companion(field, cache["basis", indices[0]], errors, center))
        digits += [mu, *denominators]
    return digits or [ZERO + STEEP]


def _cyclic_basis(G: Matrix) -> CyclicBasis:
    """Return whether to take the dual, a simple cyclic basis, its inverse, and its operator."""
    candidates = [
        (dual, H, cyclic.cyclic_basis(H, e))
        for dual, H in ((False, G), (True, -G.transpose()))
        for e in G.parent().one().columns()
    ]
    candidates.sort(
        key=lambda found: sum(
            1 + g.numerator().degree() + g.denominator().degree() for g in found[2].list()
        )
    )
    dual, H, P = next((found for found in candidates if found[2].det()), (False, G, None))
    if P is None:
        P = cyclic.cyclic_basis(G, cyclic.cyclic_operator(G, compare=False)[0])
    inverse = P.inverse()
    return dual, P, inverse, [*(-inverse * cyclic.nabla(H, P.columns()[-1])), G.base_ring().one()]


def _companion(
    field: ValuedField, basis: CyclicBasis, errors: Norms, center: Constant
) -> Piecewise:
    """Return the margin that a cyclic basis of the lift proves."""
    dual, P, inverse, coefficients = basis
    if dual:
        errors = [list(column) for column in zip(*errors)]
    moved = _product(_product(_norms(field, inverse, center), errors), _norms(field, P, center))
    hull, r = _hull(field, coefficients, center), len(errors)
    largest_root = hull[r - 1] - hull[r]
    return Piecewise.minimum(
        *(
            hull[i] + i * IDENTITY - e
            if k == r - 1
            else (i - k - 1) * IDENTITY - max(0, i - k - 1) * largest_root - e
            for i, row in enumerate(moved)
            for k, e in enumerate(row)
            if e
        )
    )
