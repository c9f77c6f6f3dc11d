r"""
What is known along a path, as plain data for tables and pictures.

Each `\log R_i` lies in a band between two piecewise affine functions of `t = \log\rho`, and may
have a conjectured value. A conjecture counts only where all of it lies within the bands.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from sage.rings.infinity import Infinity

from ..valued.piecewise import IDENTITY, ZERO, Line, Piecewise
from ..valued.types import LogRadius
from .typeset import affine

SOLVABLE = IDENTITY.lines()[0]
FLAT = ZERO.lines()[0]


class Strip(NamedTuple):
    """Lines below and above one log radius on a stretch, and its conjectured line, if any."""

    lower: Line | None
    upper: Line | None
    guess: Line | None = None

    def is_exact(self) -> bool:
        """Return whether the radius is proven."""
        return self.lower is not None and self.lower == self.upper

    def line(self) -> Line | None:
        """Return the proven line, or else the conjectured one, or else ``None``."""
        return self.lower if self.is_exact() else self.guess

    def text(self, depth: int, in_tex: bool = False) -> str:
        """Return the line, marked if it is conjectured from ``depth``; or else the bounds."""
        words = r"\text{%s}" if in_tex else "%s"
        if line := self.line():
            return affine(*line, in_tex) + ("" if self.is_exact() else words % f" (conj. {depth})")
        if self.upper is None:
            return words % "too few digits"
        unbounded = r"-\infty" if in_tex else "-Infinity"
        lower = unbounded if self.lower is None else affine(*self.lower, in_tex)
        return f"[{lower}, {affine(*self.upper, in_tex)}]"


class Stretch(NamedTuple):
    """An interval of log radii, with one strip for each radius."""

    start: LogRadius
    end: LogRadius
    strips: tuple[Strip, ...]

    def lines(self) -> list[Line | None]:
        """Return the proven or conjectured line of each radius, or ``None``."""
        return [strip.line() for strip in self.strips]

    def is_exact(self) -> bool:
        """Return whether every radius is proven."""
        return all(strip.is_exact() for strip in self.strips)

    def is_known(self) -> bool:
        """Return whether the digits of the input say anything here."""
        return self.strips[0].upper is not None


def legend(strips: Sequence[Strip], may_conjecture: bool) -> list[str]:
    """Return the sentences that explain the marks in a table of these strips."""
    undecided = [strip for strip in strips if not strip.is_exact() and strip.upper is not None]
    notes = []
    if any(strip.guess is not None for strip in undecided):
        notes.append(
            "(conj. k): conjectured from depth k; some or all of that stretch is unproven."
        )
    if any(strip.guess is None for strip in undecided):
        remedy = "proof=False gives a conjecture" if may_conjecture else "no conjecture fits"
        notes.append(f"[a, b]: undecided, between these proven bounds; {remedy}.")
    return notes


def line_after(f: Piecewise, t: LogRadius) -> Line:
    """Return the piece of a function just right of ``t``, which may be ``-Infinity``."""
    return f.lines()[0] if t == -Infinity else f.line(t)


def _support(lines: list[Line], ends: list[LogRadius], sign: int) -> Line | None:
    """Return a line above (sign 1) or below (-1) a function that has these pieces and ends."""
    if len(set(lines)) == 1:
        return lines[0]
    rises_left = ends[0] == -Infinity and sign * (lines[0][0] - 1) < 0
    rises_right = ends[-1] == Infinity and sign * (lines[-1][0] - 1) > 0
    if rises_left or rises_right:
        return None
    corners = [(t, line) for line, *pair in zip(lines, ends, ends[1:]) for t in pair]
    offsets = [(a - 1) * t + b for t, (a, b) in corners if abs(t) != Infinity]
    return SOLVABLE[0], max(offsets) if sign > 0 else min(offsets)


def joined(run: Sequence[Stretch]) -> Stretch:
    """Return successive stretches, on which each radius has one line or none, as one stretch."""
    ends = [run[0].start, *(stretch.end for stretch in run)]
    strips = []
    for column in zip(*(stretch.strips for stretch in run)):
        if len(set(column)) == 1:
            strips.append(column[0])
            continue
        lower = _support([strip.lower for strip in column], ends, -1)
        upper = _support([strip.upper for strip in column], ends, 1) or SOLVABLE
        strips.append(Strip(lower, upper, column[0].line()))
    return Stretch(ends[0], ends[-1], tuple(strips))


def runs(stretches: Sequence[Stretch], key: Callable[[Stretch], Hashable]) -> list[list[Stretch]]:
    """Return the runs of successive stretches that have one key."""
    return [list(run) for _, run in groupby(stretches, key)]


class Bands:
    """
    The bounds ``lowers`` and ``uppers``, which hold where ``margin`` is positive or ``None``.

    ``guesses`` are the conjectured `\\log R_i`, or are empty.
    """

    def __init__(
        self,
        lowers: Sequence[Piecewise],
        uppers: Sequence[Piecewise],
        guesses: Sequence[Piecewise] = (),
        margin: Piecewise | None = None,
    ) -> None:
        self.lowers, self.uppers, self.guesses = tuple(lowers), tuple(uppers), tuple(guesses)
        self.margin = margin
        if self.guesses and len(self.guesses) != len(self.lowers):
            raise ValueError("a conjecture must give every radius")

    @cached_property
    def _misfit(self) -> Piecewise:
        """A function that is 0 where there is a conjecture, and positive elsewhere."""
        if not self.guesses:
            return ZERO + 1
        below = (f - g for f, g in zip(self.lowers, self.guesses))
        above = (g - f for f, g in zip(self.uppers, self.guesses))
        return ZERO.maximum(*below, *above)

    def guesses_at(self, t: LogRadius) -> list[LogRadius]:
        """Return the conjectured log radii at a finite ``t``, or an empty list."""
        return [g(t) for g in self.guesses] if self._misfit(t) == 0 else []

    @cached_property
    def stretches(self) -> list[Stretch]:
        """The longest stretches on which every bound and every conjecture is affine."""
        digits = ZERO + 1 if self.margin is None else self.margin.maximum(0)
        functions = *self.lowers, *self.uppers, *self.guesses, self._misfit, digits
        cuts = sorted({t for f in functions for t in f.breaks()})
        found: list[Stretch] = []
        for start, end in zip([-Infinity, *cuts], [*cuts, Infinity]):
            strips = (Strip(None, None),) * len(self.lowers)
            if line_after(digits, start) != FLAT:
                strips = self._strips_after(start)
            if found and found[-1].strips == strips:
                start = found.pop().start
            found.append(Stretch(start, end, strips))
        return found

    def _strips_after(self, t: LogRadius) -> tuple[Strip, ...]:
        fits = line_after(self._misfit, t) == FLAT
        strips = []
        for i, (lower, upper) in enumerate(zip(self.lowers, self.uppers)):
            guess = line_after(self.guesses[i], t) if fits else None
            strips.append(Strip(line_after(lower, t), line_after(upper, t), guess))
        return tuple(strips)

    def beside(self, t: LogRadius, side: int) -> Stretch:
        """Return the stretch just right of ``t``, or just left of it if ``side`` is negative."""
        if side < 0:
            return next(stretch for stretch in self.stretches if t <= stretch.end)
        return next(stretch for stretch in self.stretches if t < stretch.end)

    def between(self, start: LogRadius, end: LogRadius) -> Stretch:
        """Return an interval on which each radius has one line or none, as one stretch."""
        run = [stretch for stretch in self.stretches if start < stretch.end and stretch.start < end]
        run[0] = run[0]._replace(start=start)
        run[-1] = run[-1]._replace(end=end)
        return joined(run)

    def rows(self) -> list[Stretch]:
        """Return the longest stretches on which each radius has one line or none."""
        found = runs(self.stretches, lambda stretch: (stretch.is_known(), *stretch.lines()))
        return [joined(run) for run in found]

    def corners(self) -> dict[tuple[LogRadius, LogRadius], bool]:
        """Return the points `(t, \\log R_i)` where a slope changes, and whether that is proven."""
        found: dict[tuple[LogRadius, LogRadius], bool] = {}
        for left, right in zip(self.stretches, self.stretches[1:]):
            if not (left.is_known() and right.is_known()):
                continue
            t = left.end
            for a, b, lower, upper in zip(left.strips, right.strips, self.lowers, self.uppers):
                before, after = ([lower.slope(t, side), upper.slope(t, side)] for side in (-1, 1))
                if lower(t) == upper(t) and (max(before) < min(after) or max(after) < min(before)):
                    found[t, lower(t)] = True
                elif (line := a.line()) and b.line() not in (None, line):
                    found.setdefault((t, line[0] * t + line[1]), False)
        return dict(sorted(found.items()))
