"""The picture of the radii along a path."""

from __future__ import annotations

from collections import Counter
from itertools import groupby
from typing import Any

from ..results.profile import Profile
from ..results.typeset import log_symbol
from ..valued.numbers import rational
from .style import COLOURS, DASHES, GUIDE, IMPRECISE, UNDECIDED, Drawing, formula, padded


def _range(profile: Profile, start: Any, end: Any) -> tuple[Any, Any]:
    """Return the log radii to show: by default all the breaks and ends of undecided stretches."""
    marks = [piece[1] for pieces in profile.pieces() for piece in pieces[:-1]] or [0]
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


def _name(i: int, j: int) -> str:
    equal = "=" if j == i + 1 else r"= \cdots ="
    return f"$R_{{{i}}}$" if i == j else f"$R_{{{i}}} {equal} R_{{{j}}}$"


def plot_profile(profile: Profile, start: Any = None, end: Any = None, **options: Any) -> Any:
    r"""Return `\log R_i` against `\log\rho`. Radii that agree everywhere share a line."""
    left, right = _range(profile, start, end)
    cuts, known = profile._grid()
    ends = [left, *(min(max(cut, left), right) for cut in cuts), right]
    cells = [(a, b, ok) for a, b, ok in zip(ends, ends[1:], known) if a < b]
    bounds = list(zip(profile._lowers, profile._uppers))

    def at(function: Any, *places: Any) -> list[tuple[float, float]]:
        return [(float(t), float(function(t))) for t in places]

    shown = [(a, b) for a, b, ok in cells if ok]
    heights = [y for pair in bounds for f in pair for cell in shown for _, y in at(f, *cell)]
    xs = float(left), float(right)
    drawing = Drawing(xs, padded(heights or xs, 0.14), options.get("figsize"))

    curves = [(pair, len(list(run))) for pair, run in groupby(profile.pieces())]
    first = 1
    for n, (pieces, count) in enumerate(curves):
        style = {"color": COLOURS[n % 6], "linestyle": DASHES[n % 4], "zorder": 10 + n}
        for exact, run in groupby(pieces, key=lambda piece: piece[2] is not None):
            parts = [(max(a, left), min(b, right)) for a, b, *_ in run if a < right and b > left]
            if exact and parts:
                points = at(bounds[first - 1][0], parts[0][0], *(b for _, b in parts))
                drawing.line(points, _name(first, first + count - 1), thickness=2, **style)
        first += count
    diagonal = [(x, x) for x in xs]
    drawing.line(diagonal, r"solvable: $R = \rho$", color=GUIDE, linestyle=":", zorder=5)

    for a, b, ok in cells:
        if not ok:
            floor = min(drawing.ys[0], float(a))
            corners = [(a, floor), (a, a), (b, b), (b, floor)]
            drawing.shade([(float(x), float(y)) for x, y in corners], "too few digits", IMPRECISE)
        for low, up in dict.fromkeys(bounds) if ok else ():
            if (low(a), low(b)) != (up(a), up(b)):
                drawing.shade(at(low, a, b) + at(up, b, a), "undecided", UNDECIDED)
                drawing.line(at(low, a, b), color=UNDECIDED, thickness=0.5, zorder=1)

    corners = [(t, y) for t, y in profile._corners() if left <= t <= right]
    for t, y in corners:
        drawing.dot((float(t), float(y)))
    for t, y in corners:
        name = rf"({formula(t)},\ {formula(y)})"
        drawing.label(name, (float(t), float(y)), 120 if t == y else 60)
    _mark_multiplicities(drawing, profile, left, right)
    symbol = log_symbol(profile.prime())
    return drawing.finish(rf"{symbol}\, \rho", rf"{symbol}\, R_i", **options)


def _mark_multiplicities(drawing: Drawing, profile: Profile, left: Any, right: Any) -> None:
    """Write on each segment that several radii share how many they are."""
    cuts, columns = profile._exact()
    ends = [left, *(min(max(cut, left), right) for cut in cuts), right]
    segments: dict[tuple[Any, int], list[list[Any]]] = {}
    for a, b, lines in zip(ends, ends[1:], zip(*columns)):
        for line, count in Counter(lines).items():
            if line and count > 1:
                found = segments.setdefault((line, count), [])
                if found and found[-1][1] == a:
                    found[-1][1] = b
                else:
                    found.append([a, b])
    for ((slope, intercept), count), stretches in segments.items():
        for a, b in stretches:
            p, q, middle = ((float(t), float(slope * t + intercept)) for t in (a, b, (a + b) / 2))
            if drawing.length(p, q) > 12:
                drawing.label(rf"\times {count}", middle, -60, reach=24)
