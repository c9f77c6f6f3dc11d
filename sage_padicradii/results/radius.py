r"""The radii `R_1 \leq \dots \leq R_r` at a point. Pickles name ``Radius`` in this file too."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import accumulate
from typing import NamedTuple

from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from ..valued.logarithms import sage_number
from ..valued.points import Point
from ..valued.types import Json, LogRadius, SageValue, UserInput
from .json_fields import write_head, write_number
from .noted import conjectured, marked
from .one_radius import Conjecture, Radius
from .typeset import html_table, log_symbol, math, tex


class Side(NamedTuple):
    """What a picture needs of one radius: bounds on its logarithm, and its conjecture if any."""

    lower: LogRadius
    upper: LogRadius
    conjecture: Conjecture | None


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

    def __init__(
        self, radii: Iterable[Radius], depth: UserInput, point: Point, p: UserInput
    ) -> None:
        self._radii = tuple(radii)
        self._depth, self._p = Integer(depth), Integer(p)
        self._point = point._over(p)

    def __reduce__(self) -> tuple[type, tuple]:
        return Radii, (self._radii, int(self._depth), self._point, int(self._p))

    def __len__(self) -> int:
        return len(self._radii)

    def __getitem__(self, index: UserInput) -> SageValue:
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

    def is_conjectural(self) -> bool:
        """
        Return whether some radius is conjectured.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - 1", p=3).radii().is_conjectural()
            False
        """
        return any(radius.is_conjectural() for radius in self)

    def _conjecturing(self, logs: Sequence[LogRadius], depth: int) -> Radii:
        """Return these radii with a conjecture for them all; or as they are, unless it fits."""
        pairs = list(zip(self, logs))
        if len(pairs) < len(self) or not all(R._lower <= log <= R._upper for R, log in pairs):
            return self
        radii = [radius._conjecturing(log, depth) for radius, log in pairs]
        return Radii(radii, self._depth, self._point, self._p)

    def _conjecture_depth(self) -> int | None:
        return min((R._conjecture.depth for R in self if R._conjecture), default=None)

    def _logs(self, bound: str | None) -> list[LogRadius]:
        """Return a bound on each log radius, or its proven or conjectured value."""
        if bound not in (None, "lower", "upper"):
            raise ValueError(f'bound must be "lower" or "upper", not {bound!r}')
        if bound is not None:
            return [R._lower if bound == "lower" else R._upper for R in self]
        if not all(R.is_exact() or R.is_conjectural() for R in self):
            raise ValueError(
                f'some of the radii {self} are undecided: pass bound="lower" or bound="upper" '
                "for a proven bound, or ask again with a larger depth= or with proof=False"
            )
        return [R._values()[-1] for R in self]

    def partial_heights(self, bound: str | None = None) -> list[SageValue]:
        r"""
        Return the partial heights `h_i = \log_p (R_1 \cdots R_i)`, for `i = 1, \ldots, r`.

        INPUT:

        - ``bound`` -- ``"lower"`` or ``"upper"`` for proven bounds on the heights; without it,
          conjectured radii give a list that is marked as such, and undecided ones raise a
          ``ValueError``

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule([[1, 0], [0, 1/3]], p=3).radii().partial_heights()
            [-3/2, -2]
        """
        heights = accumulate(map(sage_number, self._logs(bound)))
        return marked(heights, None if bound else self._conjecture_depth())

    def newton_polygon(self, bound: str | None = None) -> SageValue:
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

        logs = self._logs(bound)
        if not all(isinstance(log, Rational) for log in logs):
            raise ValueError(
                "Sage's NewtonPolygon takes rational vertices only, and these are irrational: "
                "partial_heights() gives them exactly, and plot() draws the polygon"
            )
        polygon = NewtonPolygon(list(enumerate(accumulate(logs, initial=QQ.zero()))))
        depth = None if bound else self._conjecture_depth()
        if depth is not None:
            polygon.rename(f"{polygon} ({conjectured(depth)})")
        return polygon

    def plot(self, **options: UserInput) -> SageValue:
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

        sides = [Side(R._lower, R._upper, R._conjecture) for R in self]
        t = self._point._log_radius_over(self._p)
        return plot_polygon(self._p, t, self._depth, sides, **options)

    def to_json(self) -> dict[str, Json]:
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
