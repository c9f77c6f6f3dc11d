r"""
Slopes and index: what the radii just off a point say.

Where a module is solvable, each defect is `\beta_i |t - t_0|` just off the point in a given
direction, and the `\beta_i` are its `p`-adic slopes there. On a closed disc less `h` open residue
discs, with no singular point left, de Rham cohomology with overconvergent coefficients has

.. MATH::

    \chi = \dim H^0 - \dim H^1 = r(1 - h) - \sum \mathrm{Irr},

over the holes and the outside, where `\mathrm{Irr}` is the slope of `f_1 + \dots + f_r` on leaving
that way. If a radius stays solvable on leaving, this needs non-Liouville exponents.

EXAMPLES::

    sage: from sage_padicradii import catalogue
    sage: from sage_padicradii.radii.invariants import euler_characteristic, padic_slopes
    sage: equation = catalogue.dwork_bessel(p=3)._equation
    sage: zero = equation.field.field(0)
    sage: padic_slopes(equation, zero, QQ(0), -1, None, True)
    ([1/2, 1/2], None)
    sage: euler_characteristic(equation, zero, QQ(0), [], None, True)
    Index(value=-1, depth=None, needs_exponents=True)
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, NoReturn

from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.padics.precision_error import PrecisionError
from sage.rings.rational import Rational

from ..algebra import singular_points
from ..algebra.equation import Equation
from ..results.bands import SOLVABLE, Bands, Stretch
from ..results.enclosure import Enclosure
from ..results.noted import conjectured
from ..valued.piecewise import Line
from ..valued.types import Constant, LogRadius
from ..work import budget, conjecture_costs
from . import conjectures, precision
from .holes import Hole, residue_discs, singular_in_disc
from .path import Path, as_path, explore, radii_along


class Index(NamedTuple):
    """An Euler characteristic, its conjecture's depth if any, and whether it is conditional."""

    value: Integer
    depth: int | None
    needs_exponents: bool


class _Way(NamedTuple):
    """The direction from the point `(c, \\rho)` toward `c` (``side`` -1) or infinity (1)."""

    equation: Equation
    center: Constant
    t: LogRadius
    side: int
    name: str


class _Germ(NamedTuple):
    """What is known of the radii just off a point, from a path of some depth."""

    way: _Way
    depth: int
    bands: Bands

    def stretch(self) -> Stretch:
        """Return the stretch that begins at the point."""
        return self.bands.beside(self.way.t, self.way.side)

    def conjecture_depth(self) -> int | None:
        """Return the depth that supports the conjectured lines, or ``None`` if all are proven."""
        return None if self.stretch().is_exact() else self.depth

    def lines(self) -> list[Line]:
        """Return the proven or conjectured line of each `\\log R_i`, or refuse."""
        return [line or self._refuse(i) for i, line in enumerate(self.stretch().lines())]

    def _refuse(self, i: int) -> NoReturn:
        remedy = "with a larger depth="
        remedy += "" if self.way.equation.uncertainty is None else ", with exact input"
        remedy += ": no conjecture fits" if self.bands.guesses else ", or with proof=False"
        raise ValueError(
            f"R_{i + 1} is undecided at depth {self.depth} on leaving the point {self.way.name}: "
            f"with t = log(rho), its logarithm is in {self.stretch().strips[i].text(self.depth)}. "
            f"Ask again {remedy}"
        )


def _path(way: _Way, depth: int | None, until: float, ends_unsolvable: bool) -> Path:
    """Return the path in a direction, no deeper than the radii just off the point need."""
    equation, center, t, side, _ = way
    if equation.uncertainty is not None:
        return radii_along(equation, center, depth, until)

    def is_enough(bounds: Enclosure) -> bool:
        if ends_unsolvable and 0 < bounds.lower[0](t) == bounds.upper[0](t):
            return True
        return all(f.line(t, side) == g.line(t, side) for f, g in zip(*bounds))

    level, findings = explore(equation, center, depth, is_enough, until)
    return as_path(level, findings[-1:])


def _germ(
    way: _Way, depth: int | None, proof: bool, until: float, ends_unsolvable: bool = False
) -> _Germ:
    """Return what is proven in a direction; and without ``proof``, what is conjectured."""
    path = _path(way, depth, until, ends_unsolvable)
    (_, lowers, uppers), support = path.stages[-1], path.depth
    if path.margin is not None:
        digits = path.margin(way.t)
        if digits <= 0:
            precision.refuse(way.equation, digits)
        support = min(support, (digits / len(lowers)).floor())
    germ = _Germ(way, support, Bands(lowers, uppers))
    if proof or germ.stretch().is_exact():
        return germ
    guesses = conjectures.along(way.equation, way.center, path)
    return _Germ(way, support, Bands(lowers, uppers, guesses))


def _outward(equation: Equation, center: Constant, t: LogRadius) -> _Way:
    """Return the way to infinity, from a singular point of the disc if the constants hold one."""
    singular = equation.singular_polynomial()
    inside = (s for s in equation.centers() if equation.field.log_abs(s - center) <= t)
    return _Way(equation, next((s for s in inside if not singular(s)), center), t, 1, "outward")


def padic_slopes(
    equation: Equation, center: Constant, t: LogRadius, side: int, depth: int | None, proof: bool
) -> tuple[list[Rational], int | None]:
    """Return the slopes inward (side -1) or outward (1), and their conjecture's depth if any."""
    inward = _Way(equation, center, t, -1, "toward its centre")
    way = _outward(equation, center, t) if side > 0 else inward
    germ = _germ(way, depth, proof, budget.DEFAULT, ends_unsolvable=True)
    lower, upper = germ.bands.lowers[0](t), germ.bands.uppers[0](t)
    if upper < t:
        _refuse_unsolvable(f"{'=' if lower == upper else '<='} {upper}", t)
    lines = germ.lines()
    if (log := lines[0][0] * t + lines[0][1]) < t:
        _refuse_unsolvable(f"= {log} ({conjectured(germ.depth)})", t)
    return [side * (1 - slope) for slope, _ in lines], germ.conjecture_depth()


def _refuse_unsolvable(value: str, t: LogRadius) -> NoReturn:
    raise ValueError(
        f"p-adic slopes need every radius to be solvable at the point, and R_1 is not solvable: "
        f"log R_1 {value}, below the log radius {t}. radii_along() shows where it is"
    )


def formal_slopes(equation: Equation, center: Constant) -> list[Rational]:
    """Return the formal slopes at a point of type 1, which may be ``Infinity``."""
    is_far = center is Infinity
    if equation.uncertainty is not None:
        # Where the margin is positive, all lifts have the same defects but for a bounded amount.
        margin = precision.margin(equation, equation.field.field(0 if is_far else center))
        slope, digits = margin.lines()[-is_far]
        if (slope if is_far else -slope, digits) <= (0, 0):
            raise PrecisionError(
                "the known digits do not determine the formal slopes at this point, which depend "
                "on which coefficients vanish there: give those exactly"
            )
    return singular_points.formal_slopes(
        equation, None if is_far else equation.field.ring([-center, 1])
    )


def _inward(equation: Equation, hole: Hole, t: LogRadius) -> _Way:
    center = hole.center
    key = center.polynomial
    name = f"toward a root of {key}" if key.degree() > 1 else f"toward {center.root}"
    return _Way(equation.base_change(center.field, center.embedding), center.root, t, -1, name)


def euler_characteristic(
    equation: Equation,
    center: Constant,
    t: LogRadius,
    removed: Sequence[Constant],
    depth: int | None,
    proof: bool,
) -> Index:
    """Return the index on a closed disc less the residue discs of singular and removed points."""
    field = equation.field
    points = [*singular_in_disc(equation, center, t), *(field.ring([-s, 1]) for s in removed)]
    holes = residue_discs(field, center, t, points)
    ways = [(_outward(equation, center, t), 1)]
    ways += [(_inward(equation, hole, t), hole.copies) for hole in holes]
    total = equation.rank() * (1 - sum(hole.copies for hole in holes))
    germs = []
    for way, copies in ways:
        until = budget.spent() + conjecture_costs.one_direction(len(ways), proof)
        germs.append(_germ(way, depth, proof, until))
        total -= copies * way.side * sum(1 - slope for slope, _ in germs[-1].lines())
    depths = [k for germ in germs if (k := germ.conjecture_depth()) is not None]
    if depths:
        _check_agreement(germs, total, min(depths))
    needs_exponents = any(SOLVABLE in germ.lines() for germ in germs)
    return Index(ZZ(total), min(depths, default=None), needs_exponents)


def _check_agreement(germs: Sequence[_Germ], total: Rational, depth: int) -> None:
    """Refuse conjectures in several directions that no one module has."""
    values = {tuple(a * germ.way.t + b for a, b in germ.lines()) for germ in germs}
    if len(values) > 1 or total not in ZZ:
        raise ValueError(
            f"the radii at the point are undecided at depth {depth}, and the conjectures in its "
            "directions do not fit together. Ask again with a larger depth="
        )
