r"""
One radius, and the radii `R_1 \leq \dots \leq R_r` at a point.

A radius is known by proven bounds on its logarithm to base `p`; it is exact when they agree.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import accumulate
from typing import Any

from sage.misc.latex import latex
from sage.misc.unknown import Unknown
from sage.rings.infinity import Infinity, InfinityElement
from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from ..valued.logarithms import logarithm, real, sage_number
from ..valued.points import Point
from .json_fields import write_head, write_number
from .typeset import html_table, log_symbol, math, power, tex


def _bound(x: Any) -> Any:
    return x if isinstance(x, InfinityElement) else real(x, "a bound")


class Radius(SageObject):
    r"""
    A radius `R`, exact or between proven bounds.

    INPUT:

    - ``lower``, ``upper`` -- bounds on `\log_p R`
    - ``log_radius`` -- the log radius of the point; ``None`` for a radius of convergence
    - ``p`` -- the residue characteristic
    - ``reason`` -- what proves the bounds

    Radii are equal when their bounds are. An order comparison, with a radius or a positive
    number, holds for all values within the bounds, or else raises an error.

    EXAMPLES::

        sage: from sage_padicradii import Radius
        sage: R = Radius(-1/2, -1/2, 0, 3, "Young's theorem"); R
        3^(-1/2)
        sage: S = Radius(-1/18, 0, 0, 3, "undecided at depth 2"); S
        3^(-1/18) <= R <= 1
        sage: 1/2 < R < S
        True
    """

    def __init__(self, lower: Any, upper: Any, log_radius: Any, p: Any, reason: str) -> None:
        self._lower, self._upper = _bound(lower), _bound(upper)
        self._log_radius = None if log_radius is None else _bound(log_radius)
        self._p, self._reason = Integer(p), str(reason)
        if self._lower > self._upper:
            raise ValueError(f"the lower bound {lower} exceeds the upper bound {upper}")
        if log_radius is not None and self._upper > self._log_radius:
            raise ValueError(f"log R = {upper} exceeds the log radius {log_radius} of the point")

    def __reduce__(self) -> tuple[Any, ...]:
        return Radius, (self._lower, self._upper, self._log_radius, int(self._p), self._reason)

    def log_bounds(self) -> tuple[Any, Any]:
        r"""
        Return proven bounds ``(lower, upper)`` on `\log_p R`, equal when the radius is known.

        EXAMPLES::

            sage: from sage_padicradii import Radius
            sage: Radius(-1/18, 0, 0, 3, "").log_bounds()
            (-1/18, 0)
        """
        return sage_number(self._lower), sage_number(self._upper)

    def is_exact(self) -> bool:
        """
        Return whether the radius is known exactly.

        EXAMPLES::

            sage: from sage_padicradii import Radius
            sage: Radius(-1/18, 0, 0, 3, "").is_exact()
            False
        """
        return bool(self._lower == self._upper)

    def log(self) -> Any:
        r"""
        Return `\log_p R`, or raise a ``ValueError`` if the radius is undecided.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - 1", p=3).radii()[0].log()
            -1/2
        """
        if not self.is_exact():
            raise ValueError(
                f"the radius is undecided: {self} ({self._reason}). Use log_bounds(), or ask again "
                "with a larger depth=; no depth alone decides a solvable radius"
            )
        return sage_number(self._lower)

    def is_solvable(self) -> Any:
        """
        Return whether `R` is the radius of the point: ``True``, ``False`` or ``Unknown``.

        EXAMPLES::

            sage: from sage_padicradii import Radius
            sage: [Radius(a, b, 0, 3, "").is_solvable() for a, b in [(0, 0), (-2, -1), (-1, 0)]]
            [True, False, Unknown]
        """
        if self._log_radius is None:
            raise ValueError(
                "a radius of convergence belongs to no point, so it is neither solvable nor not: "
                "ask radii(center=..., log_radius=...)"
            )
        if self._upper < self._log_radius:
            return False
        return True if self.is_exact() else Unknown

    def reason(self) -> str:
        """
        Return the theorem and the depth that the answer rests on.

        EXAMPLES::

            sage: from sage_padicradii import Radius
            sage: Radius(-1/2, -1/2, 0, 3, "Young's theorem").reason()
            "Young's theorem"
        """
        return self._reason

    def _to_json(self) -> dict[str, Any]:
        lower, upper = map(write_number, self.log_bounds())
        return {"lower": lower, "upper": upper, "reason": self._reason}

    def _like(self, other: Any) -> Radius:
        """Return a radius, or a number taken as one, that can be compared with this one."""
        if isinstance(other, Radius):
            if other._p != self._p:
                raise TypeError(f"cannot compare radii for p = {self._p} and p = {other._p}")
            return other
        if isinstance(other, InfinityElement):
            log = other
        elif isinstance(other, (int, Integer, Rational)) and other == 0:
            log = -Infinity
        else:
            log = logarithm(other, self._p, "a number compared with a radius")
        return Radius(log, log, None, self._p, "")

    def __eq__(self, other: object) -> bool:
        try:
            radius = self._like(None if isinstance(other, str) else other)
        except (TypeError, ValueError):
            return NotImplemented
        return bool(self._lower == radius._lower and self._upper == radius._upper)

    def __hash__(self) -> int:
        log = self._lower
        if self.is_exact() and isinstance(log, Rational) and log.is_integer() and abs(log) < 999:
            return hash(QQ(self._p or 1) ** log)
        return hash((self._p, self._lower, self._upper))

    def _is_below(self, other: Radius, strictly: bool) -> bool:
        if self._upper < other._lower or (not strictly and self._upper == other._lower):
            return True
        if self._lower > other._upper or (strictly and self._lower == other._upper):
            return False
        raise ValueError(
            f"the bounds do not decide how {self} and {other} compare; ask again with a larger "
            "depth=, or compare log_bounds()"
        )

    def __lt__(self, other: Any) -> bool:
        return self._is_below(self._like(other), True)

    def __le__(self, other: Any) -> bool:
        return self._is_below(self._like(other), False)

    def __gt__(self, other: Any) -> bool:
        return self._like(other)._is_below(self, True)

    def __ge__(self, other: Any) -> bool:
        return self._like(other)._is_below(self, False)

    def _text(self, name: str, in_tex: bool = False) -> str:
        """Return the value, or the inequality that the radius ``name`` satisfies."""
        lower, upper = (power(self._p, x, in_tex) for x in (self._lower, self._upper))
        if self.is_exact():
            return lower
        if self._upper == Infinity:
            return rf"{name} \geq {lower}" if in_tex else f"{name} >= {lower}"
        return (r" \leq " if in_tex else " <= ").join([lower, name, upper])

    def _repr_(self) -> str:
        return self._text("R")

    def _latex_(self) -> str:
        return self._text("R", True)

    def _repr_latex_(self) -> str:
        return f"${self._latex_()}$"


class Radii(SageObject, Sequence):
    r"""
    The spectral radii `R_1 \leq \dots \leq R_r` at a point: a sequence of :class:`Radius`.

    Two of them are equal when their radii are, whatever the points, depths and reasons.

    EXAMPLES::

        sage: from sage_padicradii import DifferentialModule
        sage: R = DifferentialModule([[1, 0], [0, 1/3]], p=3).radii(); R
        [3^(-3/2), 3^(-1/2)]
        sage: [radius.log() for radius in R]
        [-3/2, -1/2]
    """

    def __init__(self, radii: Iterable[Radius], depth: Any, point: Point, p: Any) -> None:
        self._radii = tuple(radii)
        self._depth, self._p = Integer(depth), Integer(p)
        self._point = point._over(p)

    def __reduce__(self) -> tuple[Any, ...]:
        return Radii, (self._radii, int(self._depth), self._point, int(self._p))

    def __len__(self) -> int:
        return len(self._radii)

    def __getitem__(self, index: Any) -> Any:
        return self._radii[index]

    def __iter__(self) -> Iterator[Radius]:
        return iter(self._radii)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (Radii, list, tuple)):
            return NotImplemented
        return self._radii == tuple(other)

    def __hash__(self) -> int:
        return hash(self._radii)

    def depth(self) -> Integer:
        """
        Return the number of push-forwards that the computation went through.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - 1/3", p=3).radii(depth=0).depth()
            0
        """
        return self._depth

    def point(self) -> Point:
        """
        Return the point.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - 1", p=3).radii(log_radius=2).point()
            Point(0, 2)
        """
        return self._point

    def prime(self) -> Integer:
        """
        Return the residue characteristic `p`.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - 1", p=3).radii().prime()
            3
        """
        return self._p

    def is_exact(self) -> bool:
        """
        Return whether every radius is known exactly.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - 1", p=3).radii().is_exact()
            True
        """
        return all(radius.is_exact() for radius in self)

    def partial_heights(self, bound: str | None = None) -> list[Any]:
        r"""
        Return the partial heights `h_i = \log_p (R_1 \cdots R_i)`, for `i = 1, \ldots, r`.

        INPUT:

        - ``bound`` -- ``"lower"`` or ``"upper"`` for proven bounds on the heights; without it,
          an undecided radius raises a ``ValueError``

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule([[1, 0], [0, 1/3]], p=3).radii().partial_heights()
            [-3/2, -2]
        """
        if bound not in (None, "lower", "upper"):
            raise ValueError(f'bound must be "lower" or "upper", not {bound!r}')
        if bound is None and not self.is_exact():
            raise ValueError(
                f'some of the radii {self} are undecided: pass bound="lower" or bound="upper" '
                "for a proven bound, or ask again with a larger depth="
            )
        return list(accumulate(radius.log_bounds()[bound == "upper"] for radius in self))

    def newton_polygon(self, bound: str | None = None) -> Any:
        r"""
        Return the spectral Newton polygon: it starts at the origin and has slopes `\log_p R_i`.

        INPUT:

        - ``bound`` -- as for :meth:`partial_heights`

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule([[1, 0], [0, 1/3]], p=3).radii().newton_polygon()
            Finite Newton polygon with 3 vertices: (0, 0), (1, -3/2), (2, -2)
        """
        from sage.geometry.newton_polygon import NewtonPolygon  # slow to import

        heights = self.partial_heights(bound)
        if not all(isinstance(r._upper if bound == "upper" else r._lower, Rational) for r in self):
            raise ValueError(
                "Sage's NewtonPolygon takes rational vertices only, and these are irrational: "
                "partial_heights() gives them exactly, and plot() draws the polygon"
            )
        return NewtonPolygon(list(enumerate([QQ.zero(), *heights])))

    def plot(self, **options: Any) -> Any:
        """
        Return a picture of the Newton polygon, with the slope up to which this depth sees.

        INPUT:

        - ``options`` -- options of Sage's ``show``, such as ``figsize`` or ``title``

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule([[1, 0], [0, 1/3]], p=3).radii().plot()
            Graphics object consisting of ... graphics primitives
        """
        from ..plots.polygon import plot_polygon

        return plot_polygon(self, **options)

    def to_json(self) -> dict[str, Any]:
        """
        Return the result as a dictionary for ``json.dumps``; ``from_json`` reads it back.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - 1", p=3).radii().to_json()["radii"][0]["lower"]
            '-1/2'
        """
        point = self._point
        if type(point) is not Point:
            raise ValueError("JSON does not hold a point of type 4: use Sage's save()")
        head = write_head("radii", self._p, point.center(), self._depth)
        radii = [radius._to_json() for radius in self]
        return {**head, "log_radius": write_number(point.log_radius()), "radii": radii}

    def _repr_(self) -> str:
        return f"[{', '.join(radius._text(f'R_{i}') for i, radius in enumerate(self, 1))}]"

    def _latex_(self) -> str:
        entries = (radius._text(f"R_{{{i}}}", True) for i, radius in enumerate(self, 1))
        return r"\left[" + r",\; ".join(entries) + r"\right]"

    def _repr_html_(self) -> str:
        words = {True: "yes", False: "no"}
        rows = [
            [
                str(i),
                math(radius._text(f"R_{{{i}}}", True)),
                words.get(radius.is_solvable(), "unknown"),
                escape(radius.reason()),
            ]
            for i, radius in enumerate(self, 1)
        ]
        point = self._point
        where = rf"{log_symbol(self._p)} \rho = {tex(point._log)}"
        if type(point) is Point:
            where = rf"c = {latex(point.center())},\ {where}"
        caption = f"Radii at {math(where)}, depth {self._depth}"
        return html_table(caption, [math("i"), math("R_i"), "solvable", "reason"], rows)
