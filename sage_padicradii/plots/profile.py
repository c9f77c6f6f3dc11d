"""The picture of the radii along a path."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from sage.plot.graphics import Graphics
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.rational import Rational

from ..results.bands import Bands, Stretch, runs
from ..results.noted import conjectured
from ..results.typeset import log_symbol
from ..valued.numbers import rational
from ..valued.piecewise import Line
from ..valued.types import UserInput
from .style import (
    COLOURS,
    CONJECTURED,
    DASHES,
    GUIDE,
    IMPRECISE,
    UNDECIDED,
    Drawing,
    Pair,
    formula,
    padded,
    queried,
)


def _range(bands: Bands, start: UserInput, end: UserInput) -> tuple[Rational, Rational]:
    """Return the log radii to show: by default all the breaks and ends of undecided stretches."""
    rows = [*bands.rows(), *(run[-1] for run in runs(bands.stretches, Stretch.is_exact))]
    marks = [row.end for row in rows if row.end != Infinity] or [0]
    margin = (max(marks) - min(marks)) / 3 or 1
    left = None if start is None else rational(start, "start")
    right = None if end is None else rational(end, "end")
    if left is None:
        left = min(marks if right is None else [*marks, right]) - margin
    if right is None:
        right = max(*marks, left) + margin
    if left >= right:
        raise ValueError(f"start must be less than end, but they are {left} and {right}")
    return rational(left), rational(right)


def _clipped(stretches: Sequence[Stretch], left: Rational, right: Rational) -> list[Stretch]:
    inside = [s for s in stretches if left < s.end and s.start < right]
    return [s._replace(start=max(s.start, left), end=min(s.end, right)) for s in inside]


def _at(line: Line, *places: Rational) -> list[Pair]:
    return [(float(t), float(line[0] * t + line[1])) for t in places]


def _name(i: int, j: int) -> str:
    equal = "=" if j == i + 1 else r"= \cdots ="
    return f"$R_{{{i}}}$" if i == j else f"$R_{{{i}}} {equal} R_{{{j}}}$"


def _broken_lines(cells: Sequence[Stretch], lines: Sequence[Line | None]) -> list[list[Pair]]:
    """Return the connected parts of a function that has a line, or none, on each cell."""
    parts: list[list[Pair]] = []
    for previous, line, cell in zip([None, *lines], lines, cells):
        if line is None:
            continue
        if previous is None:
            parts.append(_at(line, cell.start))
        elif previous == line:
            parts[-1].pop()
        parts[-1] += _at(line, cell.end)
    return parts


def plot_profile(
    p: Integer, depth: Integer, bands: Bands, start: UserInput, end: UserInput, **options: UserInput
) -> Graphics:
    r"""Return `\log R_i` against `\log\rho`. Radii that agree everywhere share a line."""
    left, right = _range(bands, start, end)
    cells = _clipped(bands.stretches, left, right)
    heights = [
        y
        for cell in cells
        for strip in cell.strips
        for line in filter(None, (strip.lower, strip.upper))
        for _, y in _at(line, cell.start, cell.end)
    ]
    xs = float(left), float(right)
    drawing = Drawing(xs, padded(heights or xs, 0.14), options.get("figsize"))

    _draw_proven(drawing, cells)
    _draw_conjectured(drawing, cells, depth)
    diagonal = [(x, x) for x in xs]
    drawing.line(diagonal, r"solvable: $R = \rho$", color=GUIDE, linestyle=":", zorder=9)
    _shade(drawing, cells)

    corners = {at: proven for at, proven in bands.corners().items() if left <= at[0] <= right}
    for (t, y), is_proven in corners.items():
        drawing.dot((float(t), float(y)), is_proven)
    for (t, y), is_proven in corners.items():
        name = queried(rf"({formula(t)},\ {formula(y)})", not is_proven)
        drawing.label(name, (float(t), float(y)), 120 if t == y else 60)
    _mark_multiplicities(drawing, cells)
    symbol = log_symbol(p)
    return drawing.finish(rf"{symbol}\, \rho", rf"{symbol}\, R_i", **options)


def _draw_proven(drawing: Drawing, cells: Sequence[Stretch]) -> None:
    columns = zip(*(cell.strips for cell in cells))
    curves = [[strip.lower if strip.is_exact() else None for strip in c] for c in columns]
    first = 1
    for n, (lines, run) in enumerate(groupby(curves)):
        last = first + len(list(run)) - 1
        style = {"color": COLOURS[n % 5], "linestyle": DASHES[n % 4], "zorder": 10 + n}
        for points in _broken_lines(cells, lines):
            drawing.line(points, _name(first, last), thickness=2, **style)
        first = last + 1


def _draw_conjectured(drawing: Drawing, cells: Sequence[Stretch], depth: Integer) -> None:
    columns = zip(*(cell.strips for cell in cells))
    curves = [tuple(None if strip.is_exact() else strip.guess for strip in c) for c in columns]
    for lines in dict.fromkeys(curves):
        for points in _broken_lines(cells, lines):
            drawing.line(points, f"{conjectured(depth)} (?)", **CONJECTURED)


def _shade(drawing: Drawing, cells: Sequence[Stretch]) -> None:
    """Fill the strips that are undecided, and the stretches where the digits say nothing."""
    for cell in cells:
        a, b = cell.start, cell.end
        if not cell.is_known():
            floor = min(drawing.ys[0], float(a))
            corners = [(a, floor), (a, a), (b, b), (b, floor)]
            drawing.shade([(float(x), float(y)) for x, y in corners], "too few digits", IMPRECISE)
            continue
        for lower, upper in dict.fromkeys((strip.lower, strip.upper) for strip in cell.strips):
            if lower and upper and lower != upper:
                drawing.shade(_at(lower, a, b) + _at(upper, b, a), "undecided", UNDECIDED)
                drawing.line(_at(lower, a, b), color=UNDECIDED, thickness=0.5, zorder=1)


def _mark_multiplicities(drawing: Drawing, rows: Sequence[Stretch]) -> None:
    """Write on each segment that several radii share how many they are."""
    segments: dict[tuple[Line, int, bool], list[list[Rational]]] = {}
    for row in rows:
        for line, count in Counter(filter(None, row.lines())).items():
            if count == 1:
                continue
            is_proven = all(strip.is_exact() for strip in row.strips if strip.line() == line)
            found = segments.setdefault((line, count, is_proven), [])
            if found and found[-1][1] == row.start:
                found[-1][1] = row.end
            else:
                found.append([row.start, row.end])
    for (line, count, is_proven), stretches in segments.items():
        for a, b in stretches:
            first, last, middle = _at(line, a, b, (a + b) / 2)
            if drawing.length(first, last) > 12:
                drawing.label(queried(rf"\times {count}", not is_proven), middle, -60, reach=24)
