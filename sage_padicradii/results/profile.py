r"""
The radii along the path from a centre to infinity.

Each `\log R_i` is a continuous piecewise affine function of `t = \log\rho`. A profile holds two
such functions for each radius, a lower and an upper bound. The radius is exact where they agree.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, groupby
from typing import Any

from sage.misc.latex import latex
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.padics.precision_error import PrecisionError
from sage.structure.sage_object import SageObject

from ..valued.piecewise import Piecewise
from ..valued.points import Point
from .json_fields import Stage, write_function, write_head, write_number, write_stages
from .radius import Radii, Radius
from .typeset import affine, html_table, log_symbol, math

Piece = tuple[Any, Any, Any, Any]


def _merged(cuts: Sequence[Any], values: Sequence[Any]) -> list[tuple[Any, Any, Any]]:
    """Return (start, end, value) for each run of equal values on the intervals between cuts."""
    ends, runs, n = [-Infinity, *cuts, Infinity], [], 0
    for value, run in groupby(values):
        length = len(list(run))
        runs.append((ends[n], ends[n + length], value))
        n += length
    return runs


def _lines(function: Piecewise, cuts: Sequence[Any]) -> list[Any]:
    """Return the line of a function on each interval between cuts, which hold its breaks."""
    return [function.lines()[0], *(function.line(cut) for cut in cuts)]


class Profile(SageObject):
    r"""
    The functions `\log\rho \mapsto \log R_i` at the discs about one centre.

    It is returned by ``DifferentialModule.radii_along``. Call it at a log radius for the radii.

    EXAMPLES::

        sage: from sage_padicradii import DifferentialModule
        sage: profile = DifferentialModule("D - T", p=3).radii_along(0, depth=1); profile
        Radii about 0 for p = 3 at depth 1, with t = log(rho):
                     log R_1
          t <= -1/4  t
          t >= -1/4  -t - 1/2
        sage: profile(1)
        [3^(-3/2)]
    """

    def __init__(
        self, center: Any, p: Any, depth: Any, stages: Sequence[Stage], margin: Any = None
    ) -> None:
        self._center, self._p, self._depth = Point(center).center(), Integer(p), Integer(depth)
        self._stages = tuple((str(why), tuple(low), tuple(up)) for why, low, up in stages)
        self._margin = margin
        _, self._lowers, self._uppers = self._stages[-1]

    def __reduce__(self) -> tuple[Any, ...]:
        def plain(functions: Sequence[Piecewise]) -> list[Any]:
            return [(f.breaks(), f.lines()) for f in functions]

        stages = [(why, plain(low), plain(up)) for why, low, up in self._stages]
        margin = None if self._margin is None else plain([self._margin])[0]
        return _profile, (self._center, int(self._p), int(self._depth), stages, margin)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Profile):
            return NotImplemented
        return all(
            getattr(self, name) == getattr(other, name)
            for name in ("_p", "_lowers", "_uppers", "_margin", "_center")
        )

    def __hash__(self) -> int:
        return hash((self._p, self._lowers, self._uppers))

    def __call__(self, log_radius: Any = 0, *, radius: Any = None) -> Radii:
        """Return the radii at the disc of this log radius, or of this radius."""
        point = Point(self._center, log_radius, radius=radius)._over(self._p)
        t = point._log_radius_over(self._p)
        if self._margin is not None and self._margin(t) <= 0:
            raise PrecisionError(
                f"the input is too imprecise to say anything at log radius {t}: give it with at "
                f"least {(-self._margin(t)).floor() + 1} more digits"
            )
        radii = []
        for i in range(len(self._lowers)):
            bounds = self._lowers[i](t), self._uppers[i](t)
            why = next(why for why, low, up in self._stages if (low[i](t), up[i](t)) == bounds)
            radii.append(Radius(*bounds, t, self._p, why))
        return Radii(radii, self._depth, point, self._p)

    def center(self) -> Any:
        """
        Return the centre.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - 1", p=3).radii_along(2, depth=0).center()
            2
        """
        return self._center

    def prime(self) -> Integer:
        """
        Return the residue characteristic `p`.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - 1", p=3).radii_along(depth=0).prime()
            3
        """
        return self._p

    def depth(self) -> Integer:
        """
        Return the number of push-forwards that the computation went through.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - 1", p=3).radii_along(depth=0).depth()
            0
        """
        return self._depth

    def _grid(self) -> tuple[list[Any], list[bool]]:
        """Return cuts between which all bounds are affine, and where the digits suffice."""
        sign = Piecewise.affine(0, 1) if self._margin is None else self._margin.maximum(0)
        cuts = sorted({t for f in (*self._lowers, *self._uppers, sign) for t in f.breaks()})
        return cuts, [any(line) for line in _lines(sign, cuts)]

    def _exact(self) -> tuple[list[Any], list[list[Any]]]:
        """Return cuts, and for each radius its line between them, or ``None`` if undecided."""
        cuts, known = self._grid()
        columns = []
        for low, up in zip(self._lowers, self._uppers):
            sides = zip(_lines(low, cuts), _lines(up, cuts), known)
            columns.append([a if a == b and ok else None for a, b, ok in sides])
        return cuts, columns

    def pieces(self) -> list[list[Piece]]:
        r"""
        Return, for each radius, the pieces ``(start, end, slope, intercept)`` of `\log R_i`.

        The slope and the intercept are ``None`` on a stretch where the radius is undecided.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - T", p=3).radii_along(depth=1).pieces()
            [[(-Infinity, -1/4, 1, 0), (-1/4, +Infinity, -1, -1/2)]]
        """
        return _pieces(*self._exact())

    def partial_heights(self) -> list[list[Piece]]:
        r"""
        Return the pieces of `\log (R_1 \cdots R_i)` for each `i`, as :meth:`pieces` does.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: profile = DifferentialModule([[1, 0], [0, 1/3]], p=3).radii_along(depth=1)
            sage: profile.partial_heights()[1]
            [(-Infinity, -3/2, 2, 0), (-3/2, -1/2, 1, -3/2), (-1/2, +Infinity, 0, -2)]
        """

        def add(below: list[Any], lines: list[Any]) -> list[Any]:
            return [a and b and (a[0] + b[0], a[1] + b[1]) for a, b in zip(below, lines)]

        cuts, columns = self._exact()
        return _pieces(cuts, list(accumulate(columns, add)))

    def slopes(self) -> list[list[Any]]:
        r"""
        Return, for each radius, the slopes of its :meth:`pieces` from left to right.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - T", p=3).radii_along(depth=1).slopes()
            [[1, -1]]
        """
        return [[piece[2] for piece in pieces] for pieces in self.pieces()]

    def _corners(self) -> list[tuple[Any, Any]]:
        """Return the points `(t, \\log R_i)` at which the bounds force a change of slope."""
        found = set()
        for low, up in zip(self._lowers, self._uppers):
            for t in {*low.breaks(), *up.breaks()}:
                if low(t) == up(t) and (self._margin is None or self._margin(t) > 0):
                    left, right = ([low.slope(t, side), up.slope(t, side)] for side in (-1, 1))
                    if max(left) < min(right) or max(right) < min(left):
                        found.add((t, low(t)))
        return sorted(found)

    def breaks(self) -> list[Any]:
        """
        Return the log radii at which some radius is proven to change slope, increasing.

        The end of an undecided stretch is not a break. More breaks may lie in :meth:`undecided`.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - T", p=3).radii_along(depth=1).breaks()
            [-1/4]
        """
        return sorted({t for t, _ in self._corners()})

    def undecided(self) -> list[tuple[Any, Any]]:
        """
        Return the stretches ``(start, end)`` of log radii on which some radius is not exact.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - T", p=3).radii_along(depth=1).undecided()
            []
        """
        cuts, columns = self._exact()
        runs = _merged(cuts, [None in lines for lines in zip(*columns)])
        return [(start, end) for start, end, is_open in runs if is_open]

    def plot(self, start: Any = None, end: Any = None, **options: Any) -> Any:
        """
        Return a picture of the radii, with the solvable line and what is undecided shaded.

        INPUT:

        - ``start``, ``end`` -- the range of log radii; by default it shows every break
        - ``options`` -- options of Sage's ``show``, such as ``figsize`` or ``title``

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - T", p=3).radii_along(depth=1).plot(-1, 1)
            Graphics object consisting of ... graphics primitives
        """
        from ..plots.profile import plot_profile

        return plot_profile(self, start, end, **options)

    def to_json(self) -> dict[str, Any]:
        """
        Return the profile as a dictionary for ``json.dumps``; ``from_json`` reads it back.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - T", p=3).radii_along(depth=1).to_json()["p"]
            3
        """
        data = write_head("profile", self._p, self._center, self._depth)
        data["breaks"] = [write_number(t) for t in self.breaks()]
        data["stages"] = write_stages(self._stages)
        data["margin"] = None if self._margin is None else write_function(self._margin)
        return data

    def _table(self, in_tex: bool) -> list[list[str]]:
        """Return a header and one row for each stretch; equal radii share a column."""
        less, more = (r"\leq", r"\geq") if in_tex else ("<=", ">=")
        name = r"\log R_{%d}" if in_tex else "log R_%d"
        words = r"\text{%s}" if in_tex else "%s"
        cuts, columns = self._exact()
        header, distinct, i = [""], [], 1
        for lines, run in groupby(columns):
            j = i + len(list(run)) - 1
            dots = ", " if j == i + 1 else r", \ldots, " if in_tex else ", ..., "
            header.append(name % i + (dots + name % j if j > i else ""))
            distinct.append(lines)
            i = j + 1
        rows = [header]
        for start, end, lines in _merged(cuts, list(zip(*distinct))):
            if start == -Infinity:
                where = words % "all " + "t" if end == Infinity else f"t {less} {end}"
            else:
                where = f"t {more} {start}" if end == Infinity else f"{start} {less} t {less} {end}"
            cells = [affine(x[0], x[1], in_tex) if x else words % "undecided" for x in lines]
            rows.append([where, *cells])
        return rows

    def _repr_(self) -> str:
        rows = self._table(False)
        widths = [max(map(len, column)) for column in zip(*rows)]
        prime = f"for p = {self._p}" if self._p else "in residue characteristic 0"
        title = f"Radii about {self._center} {prime} at depth {self._depth}, with t = log(rho):"
        lines = ("".join(f"  {x:{w}}" for x, w in zip(row, widths)).rstrip() for row in rows)
        return "\n".join([title, *lines])

    def _latex_(self) -> str:
        header, *rows = self._table(True)
        header[0] = rf"t = {log_symbol(self._p)} \rho"
        body = " \\\\\n".join(" & ".join(row) for row in rows)
        return (
            rf"\begin{{array}}{{c|{'c' * (len(header) - 1)}}}" + f"\n{' & '.join(header)}"
            f" \\\\ \\hline\n{body}\n" + r"\end{array}"
        )

    def _repr_html_(self) -> str:
        header, *rows = self._table(True)
        header[0] = rf"t = {log_symbol(self._p)} \rho"
        caption = f"Radii about {math(latex(self._center))}, depth {self._depth}"
        return html_table(caption, [*map(math, header)], [[*map(math, row)] for row in rows])


def _pieces(cuts: list[Any], columns: list[list[Any]]) -> list[list[Piece]]:
    return [
        [(start, end, *(line or (None, None))) for start, end, line in _merged(cuts, lines)]
        for lines in columns
    ]


def _profile(center: Any, p: int, depth: int, stages: Any, margin: Any) -> Profile:
    """Return a profile from plain data. Pickles name this function."""
    stages = [(why, *([Piecewise(*f) for f in side] for side in sides)) for why, *sides in stages]
    return Profile(center, p, depth, stages, margin and Piecewise(*margin))
