r"""
Radii at a point of type 4, from one of the discs around it.

Let `h_i(t) = \log(R_1 \cdots R_i)` on the path from the point, of log radius `\ell`, to infinity.
A disc of log radius `t` gives that path above `t`. If it holds no singular point, `h_i` is concave
from `\ell` to a little above `t`, and does not increase where `R_i` is not solvable. So, for
`s` a little above `t`,

.. MATH::

    \sum_{j \leq i} \min(\log R_j(t), \ell) \leq h_i(\ell)
    \leq h_i(t) + \frac{h_i(t) - h_i(s)}{s - t} (t - \ell).

The two sides give every radius when the non-solvable `h_i` have slope 0 above `t`.

EXAMPLES::

    sage: from sage_padicradii import DifferentialModule, Point
    sage: DifferentialModule("D - 1", p=3).radii(Point.nested([(0, 1), (1, 1/2)], 0))
    [3^(-1/2)]
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.padics.precision_error import PrecisionError
from sage.rings.qqbar import AlgebraicNumber_base
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Expression
from sage.structure.parent import Parent

from .. import limits
from ..algebra.equation import Equation
from ..results.bounds import RadiusBounds
from ..results.levels import threshold
from ..valued.balls import norm
from ..valued.points import NestedPoint, Point, check_log_radii
from ..valued.types import Constant, LogNorm, LogRadius
from ..work.size_costs import allow_field
from . import precision
from .point import PointRadii, radii_at

Locate = Callable[..., tuple[Equation, Constant]]
Interval = tuple[LogRadius, LogRadius]

STEP = QQ((1, 2**30))
"""How far above a disc the slopes are measured. A break that near only widens the bounds."""


class Disc(NamedTuple):
    """A user's disc, with the equation and the centre over one field."""

    number: int
    given: Point
    equation: Equation
    center: Constant
    t: LogRadius


def _degree(ring: Parent) -> int:
    return int(ring.absolute_degree()) if hasattr(ring, "absolute_degree") else 1


def _distance(at: Locate, large: Disc, small: Disc) -> LogNorm:
    """Return the log distance of two centres; for unrelated fields, the least over conjugates."""
    for one, other in (small.given, large.given), (large.given, small.given):
        x, y = one.center(), other.center()
        is_located = not isinstance(x, (AlgebraicNumber_base, Expression))
        if is_located and x.parent().has_coerce_map_from(y.parent()):
            equation, difference = at(x - y, one.valuation())
            return equation.field.log_abs(difference)
    field = small.equation.field
    if not hasattr(large.center, "minpoly"):
        return field.log_abs(small.center - large.center)
    minimal = field.ring(large.center.minpoly().list())
    return field.root_log_norms(minimal(field.ring([small.center, 1])))[0]


def _discs(at: Locate, point: NestedPoint, p: Integer) -> Iterator[Disc]:
    """Yield the discs, checking that they are nested, until a centre has too large a degree."""
    previous = None
    for number, given in enumerate(point.discs(), 1):
        t = given._log_radius_over(p)
        check_log_radii([previous.t, t] if previous else [t], point._log_radius_over(p))
        degree = _degree(given.center().parent())
        if degree <= limits.extension_degree:
            disc = Disc(number, given, *at(given.center(), given.valuation(), t), t)
            degree = _degree(disc.equation.field.field)
        if previous and degree > limits.extension_degree:
            return
        allow_field(degree, "the first centre")
        if previous and _distance(at, previous, disc) > previous.t:
            raise ValueError(
                f"the discs are not nested: the centre of disc {number} is outside disc "
                f"{number - 1}, of log radius {previous.t}"
            )
        previous = disc
        yield disc


def _regular_log_radius(disc: Disc) -> LogRadius:
    """Return the log radius of an open disc about the centre that holds no singular point."""
    equation, field = disc.equation, disc.equation.field
    if equation.uncertainty is not None:
        return precision.regular_log_radius(equation, disc.center)
    moved = equation.singular_polynomial()(field.ring([disc.center, 1]))
    return min(field.root_log_norms(moved), default=Infinity)


def _worth_trying(discs: Iterator[Disc]) -> Iterator[Disc]:
    """Yield discs 1, 2, 4, 8 ..., the last, and the first of each degree."""
    skipped, degree = None, 0
    for disc in discs:
        previous, degree = degree, _degree(disc.equation.field.field)
        is_wanted = degree != previous or not disc.number & (disc.number - 1)
        skipped = None if is_wanted else disc
        if is_wanted:
            yield disc
    if skipped:
        yield skipped


def _rational_from(t: LogRadius, end: LogRadius) -> LogRadius:
    """Return a rational number in `[t, end)`, close to ``t``."""
    step = STEP
    while not isinstance(t, Rational):
        above = (t / step).ceil() * step
        if above < end:
            return above
        step *= step
    return t


def _transfer(
    disc: Disc, end: LogRadius, limit: LogRadius, depth: int | None, algorithm: str | None
) -> tuple[list[Interval], int]:
    """Return bounds at the point and their depth; no singular point is nearer than ``end``."""
    t = _rational_from(disc.t, end)
    s, r = min(t + STEP, end), disc.equation.rank()
    near = radii_at(disc.equation, disc.center, t, depth, algorithm)
    if near.radii[0][0] >= limit:
        return [(limit, limit)] * r, near.depth
    far = radii_at(disc.equation, disc.center, s, depth, algorithm)

    def heights(values: Iterable[LogRadius]) -> list[LogRadius]:
        return list(accumulate(values, initial=QQ.zero()))

    lower = heights(min(low, limit) for low, _, _ in near.radii)
    chords = zip(heights(e[1] for e in near.radii), heights(e[0] for e in far.radii))
    upper = [a + (t - limit) * ((a - b) / (s - t)) for a, b in chords]
    upper = list(accumulate(upper, lambda below, h: min(h, below + limit)))
    # The mean of some successive log radii bounds those before them and those after them.
    runs = [(j, k) for k in range(1, r + 1) for j in range(k)]
    return [
        (
            max((lower[k] - upper[j]) / (k - j) for j, k in runs if k <= i + 1),
            min(limit, *((upper[k] - lower[j]) / (k - j) for j, k in runs if j >= i)),
        )
        for i in range(r)
    ], near.depth


def _young(disc: Disc, limit: LogRadius) -> LogRadius:
    """Return a lower bound on `\\log R_1` at all points of that log radius in the disc."""
    field, t = disc.equation.field, _rational_from(disc.t, Infinity)
    *others, leading = disc.equation.operator().d_coefficients()
    size = norm(field, leading, disc.center)
    least = size(t) - (t - limit) * size.slope(t)
    roots = [
        (norm(field, g, disc.center)(t) - least) / (len(others) - i)
        for i, g in enumerate(others)
        if g
    ]
    return -max([-limit, *roots]) - field.w


def radii_at_nested(
    at: Locate, point: NestedPoint, depth: int | None, algorithm: str | None
) -> PointRadii:
    """Return the radii at a point of type 4; ``at`` puts the equation and a centre together."""
    base = at(QQ.zero())[0]
    p = base.field.p
    limit, discs = point._log_radius_over(p), _discs(at, point, p)
    if not point._is_lazy():
        discs = iter(list(discs))
    bounds, reached, used = [(-Infinity, limit)] * base.rank(), 0, None
    lack = PrecisionError(
        "the known digits allow a singular point in every disc: give smaller discs, more digits, "
        "or exact coefficients"
    )
    for disc in _worth_trying(discs):
        if disc.t == limit:
            found = radii_at(disc.equation, disc.center, limit, depth, algorithm)
            note = f"the point is disc {disc.number}, whose radius is the limit"
            entries = [RadiusBounds(low, up, f"{why}; {note}") for low, up, why in found.radii]
            return PointRadii(found.depth, entries)
        end = _regular_log_radius(disc)
        if end <= disc.t:
            continue
        try:
            new, reached = _transfer(disc, end, limit, depth, algorithm)
        except PrecisionError as error:
            lack = error
            continue
        except limits.LimitError:
            if used is None:
                raise
            break
        bounds, used = [(max(a, c), min(b, d)) for (a, b), (c, d) in zip(bounds, new)], disc
        # Past this level it is the depth that is lacking, and no disc need be drawn.
        enough = limit - threshold(min(reached, 1000), p) if point._is_lazy() else limit
        if all(low == up or low >= enough for low, up in bounds):
            break

    exact = "Dwork's transfer and concavity, from discs free of singular points"
    if used is not None:
        exact += f", up to disc {used.number} at depth {reached}"
        rough = f"bounds by {exact}; more discs or more depth may narrow them"
    elif base.uncertainty is not None:
        raise lack
    else:
        bounds = [(_young(disc, limit), limit)] * base.rank()
        rough = (
            f"bounds by Young's theorem, as disc {disc.number} still holds a singular point; "
            "smaller discs may narrow them"
        )
        exact = "Young's theorem"
    if _degree(disc.equation.field.field) > 1:
        rough += f" (centres are used up to limits.extension_degree = {limits.extension_degree})"
    entries = [RadiusBounds(low, up, exact if low == up else rough) for low, up in bounds]
    return PointRadii(reached, entries)
