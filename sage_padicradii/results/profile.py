r"""
The radii along the path from a centre to infinity.

Each `\log R_i` is a continuous piecewise affine function of `t = \log\rho`. A profile holds two
such functions for each radius, a lower and an upper bound. The radius is exact where they agree.
A third function may be its conjectured value.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from html import escape
from itertools import groupby

from sage.misc.latex import latex
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.padics.precision_error import PrecisionError
from sage.rings.rational import Rational
from sage.structure.sage_object import SageObject

from ..valued.piecewise import Line, Piecewise
from ..valued.points import Point
from ..valued.types import Json, LogRadius, SageValue, UserInput
from .bands import Bands, Stretch, legend, runs
from .json_fields import (
    Stage,
    write_conjecture,
    write_function,
    write_head,
    write_number,
    write_stages,
)
from .noted import marked
from .radius import Radii, Radius
from .typeset import html_table, log_symbol, math, text_table

Piece = tuple[LogRadius, LogRadius, "Rational | None", "Rational | None"]
Plain = tuple[Sequence[Rational], Sequence[Line]]


class Profile(SageObject):
    r"""
    The functions `\log\rho \mapsto \log R_i` at the discs about one centre.

    It is returned by ``DifferentialModule.radii_along``. Call it at a log radius for the radii.

    With ``proof=False``, its pieces, slopes and breaks follow the conjecture, and say so when they
    are printed. :meth:`undecided` tells what is not proven.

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
        self,
        center: UserInput,
        p: Integer,
        depth: int,
        stages: Sequence[Stage],
        margin: Piecewise | None = None,
        guesses: Sequence[Piecewise] = (),
    ) -> None:
        self._center, self._p, self._depth = Point(center).center(), Integer(p), Integer(depth)
        self._stages = tuple((str(why), tuple(low), tuple(up)) for why, low, up in stages)
        self._bands = Bands(*self._stages[-1][1:], guesses, margin)

    def __reduce__(self) -> tuple[Callable, tuple]:
        def plain(functions: Sequence[Piecewise]) -> list[Plain]:
            return [(f.breaks(), f.lines()) for f in functions]

        stages = [(why, plain(low), plain(up)) for why, low, up in self._stages]
        margin = None if self._bands.margin is None else plain([self._bands.margin])[0]
        guesses = plain(self._bands.guesses)
        return _profile, (self._center, int(self._p), int(self._depth), stages, margin, guesses)

    def _values(self) -> tuple:
        bands = self._bands
        return self._p, bands.lowers, bands.uppers, bands.guesses, bands.margin

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Profile):
            return NotImplemented
        return self._values() == other._values() and self._center == other._center

    def __hash__(self) -> int:
        return hash(self._values())

    def __call__(self, log_radius: UserInput = 0, *, radius: UserInput = None) -> Radii:
        """Return the radii at the disc of this log radius, or of this radius."""
        point = Point(self._center, log_radius, radius=radius)._over(self._p)
        t, bands = point._log_radius_over(self._p), self._bands
        support = self._depth
        if bands.margin is not None:
            digits = bands.margin(t)
            if digits <= 0:
                raise PrecisionError(
                    f"the input is too imprecise to say anything at log radius {t}: give it with "
                    f"at least {(-digits).floor() + 1} more digits"
                )
            support = min(support, (digits / len(bands.lowers)).floor())
        radii = []
        for i, (lower, upper) in enumerate(zip(bands.lowers, bands.uppers)):
            bounds = lower(t), upper(t)
            why = next(why for why, low, up in self._stages if (low[i](t), up[i](t)) == bounds)
            radii.append(Radius(*bounds, t, self._p, why))
        return Radii(radii, self._depth, point, self._p)._conjecturing(bands.guesses_at(t), support)

    def center(self) -> SageValue:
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

    def is_conjectural(self) -> bool:
        """
        Return whether some radius is conjectured on some stretch.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - 1", p=3).radii_along(depth=1).is_conjectural()
            False
        """
        strips = (strip for stretch in self._bands.stretches for strip in stretch.strips)
        return any(strip.guess is not None and not strip.is_exact() for strip in strips)

    def _marked(self, values: list[SageValue]) -> list[SageValue]:
        return marked(values, self._depth if self.is_conjectural() else None)

    def _pieces(self, first: int, last: int) -> list[Piece]:
        """Return the pieces of the sum of the log radii in the slice ``first:last``."""

        def total(stretch: Stretch) -> tuple[Rational | None, Rational | None]:
            lines = stretch.lines()[first:last]
            if None in lines:
                return None, None
            slopes, intercepts = zip(*lines)
            return sum(slopes), sum(intercepts)

        found = runs(self._bands.stretches, total)
        return [(run[0].start, run[-1].end, *total(run[0])) for run in found]

    def pieces(self) -> list[list[Piece]]:
        r"""
        Return, for each radius, the pieces ``(start, end, slope, intercept)`` of `\log R_i`.

        The slope and the intercept are ``None`` on a stretch where the radius is undecided.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - T", p=3).radii_along(depth=1).pieces()
            [[(-Infinity, -1/4, 1, 0), (-1/4, +Infinity, -1, -1/2)]]
        """
        return self._marked([self._pieces(i, i + 1) for i in range(len(self._bands.lowers))])

    def partial_heights(self) -> list[list[Piece]]:
        r"""
        Return the pieces of `\log (R_1 \cdots R_i)` for each `i`, as :meth:`pieces` does.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: profile = DifferentialModule([[1, 0], [0, 1/3]], p=3).radii_along(depth=1)
            sage: profile.partial_heights()[1]
            [(-Infinity, -3/2, 2, 0), (-3/2, -1/2, 1, -3/2), (-1/2, +Infinity, 0, -2)]
        """
        return self._marked([self._pieces(0, i + 1) for i in range(len(self._bands.lowers))])

    def slopes(self) -> list[list[Rational | None]]:
        r"""
        Return, for each radius, the slopes of its :meth:`pieces` from left to right.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - T", p=3).radii_along(depth=1).slopes()
            [[1, -1]]
        """
        return self._marked([[piece[2] for piece in pieces] for pieces in self.pieces()])

    def breaks(self) -> list[LogRadius]:
        """
        Return the log radii at which some radius changes slope, increasing.

        They are proven, unless the list says that it is conjectured. The end of an undecided
        stretch is not a break. More breaks may lie in :meth:`undecided`.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - T", p=3).radii_along(depth=1).breaks()
            [-1/4]
        """
        return self._marked(sorted({t for t, _ in self._bands.corners()}))

    def undecided(self) -> list[tuple[LogRadius, LogRadius]]:
        """
        Return the stretches ``(start, end)`` of log radii on which some radius is not proven.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - T", p=3).radii_along(depth=1).undecided()
            []
        """
        found = runs(self._bands.stretches, Stretch.is_exact)
        return [(run[0].start, run[-1].end) for run in found if not run[0].is_exact()]

    def plot(
        self, start: UserInput = None, end: UserInput = None, **options: UserInput
    ) -> SageValue:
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

        return plot_profile(self._p, self._depth, self._bands, start, end, **options)

    def to_json(self) -> dict[str, Json]:
        """
        Return the profile as a dictionary for ``json.dumps``; ``from_json`` reads it back.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - T", p=3).radii_along(depth=1).to_json()["p"]
            3
        """
        data = write_head("profile", self._p, self._center, self._depth)
        proven = {t for (t, _), is_proven in self._bands.corners().items() if is_proven}
        data["breaks"] = [write_number(t) for t in sorted(proven)]
        data["stages"] = write_stages(self._stages)
        margin = self._bands.margin
        data["margin"] = None if margin is None else write_function(margin)
        if self._bands.guesses:
            data["conjecture"] = write_conjecture(self._bands.guesses, self._depth)
        return data

    def _table(self, in_tex: bool) -> list[list[str]]:
        """Return a header and one row for each stretch; radii that read alike share a column."""
        name = r"\log R_{%d}" if in_tex else "log R_%d"
        stretches = self._bands.rows()
        cells = [[strip.text(self._depth, in_tex) for strip in row.strips] for row in stretches]
        header = [rf"t = {log_symbol(self._p)} \rho" if in_tex else ""]
        columns, i = [[_interval(row.start, row.end, in_tex) for row in stretches]], 1
        for column, run in groupby(zip(*cells)):
            j = i + len(list(run)) - 1
            dots = ", " if j == i + 1 else r", \ldots, " if in_tex else ", ..., "
            header.append(name % i + (dots + name % j if j > i else ""))
            columns.append(list(column))
            i = j + 1
        return [header, *map(list, zip(*columns))]

    def _notes(self) -> list[str]:
        bands = self._bands
        notes = legend([strip for row in bands.rows() for strip in row.strips], not bands.guesses)
        if bands.margin is not None and self.is_conjectural():
            notes.append("Where the known digits allow less depth, less supports the conjecture.")
        return notes

    def _repr_(self) -> str:
        prime = f"for p = {self._p}" if self._p else "in residue characteristic 0"
        title = f"Radii about {self._center} {prime} at depth {self._depth}, with t = log(rho):"
        return "\n".join([title, *text_table(self._table(False)), *self._notes()])

    def _latex_(self) -> str:
        header, *rows = self._table(True)
        lines = [" & ".join(row) for row in rows]
        table = (
            rf"\begin{{array}}{{c|{'c' * (len(header) - 1)}}}"
            + f"\n{' & '.join(header)} \\\\ \\hline\n"
            + " \\\\\n".join(lines)
            + "\n\\end{array}"
        )
        notes = [rf"\text{{{note}}}" for note in self._notes()]
        if not notes:
            return table
        return "\\begin{array}{l}\n" + " \\\\\n".join([table, *notes]) + "\n\\end{array}"

    def _repr_html_(self) -> str:
        header, *rows = self._table(True)
        caption = f"Radii about {math(latex(self._center))}, depth {self._depth}"
        table = html_table(caption, [*map(math, header)], [[*map(math, row)] for row in rows])
        return table + "".join(f"<p>{escape(note)}</p>" for note in self._notes())


def _interval(start: LogRadius, end: LogRadius, in_tex: bool) -> str:
    less, more = (r"\leq", r"\geq") if in_tex else ("<=", ">=")
    if start == -Infinity and end == Infinity:
        return r"\text{all }t" if in_tex else "all t"
    if start == -Infinity:
        return f"t {less} {end}"
    return f"t {more} {start}" if end == Infinity else f"{start} {less} t {less} {end}"


def _profile(
    center: SageValue,
    p: int,
    depth: int,
    stages: Sequence[tuple[str, Sequence[Plain], Sequence[Plain]]],
    margin: Plain | None,
    guesses: Sequence[Plain] = (),
) -> Profile:
    """Return a profile from plain data. Pickles name this function."""

    def functions(plain: Sequence[Plain]) -> list[Piecewise]:
        return [Piecewise(*f) for f in plain]

    built = [(why, functions(lowers), functions(uppers)) for why, lowers, uppers in stages]
    digits = None if margin is None else Piecewise(*margin)
    return Profile(center, p, depth, built, digits, functions(guesses))
