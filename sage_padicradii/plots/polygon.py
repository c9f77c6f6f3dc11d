"""The picture of a spectral Newton polygon."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, groupby

from sage.plot.graphics import Graphics
from sage.rings.integer import Integer

from ..results.levels import threshold
from ..results.noted import conjectured
from ..results.radius import Side
from ..results.typeset import affine, log_symbol
from ..valued.logarithms import Logarithm
from ..valued.types import LogRadius, Real, UserInput
from .style import COLOURS, CONJECTURED, GUIDE, UNDECIDED, Drawing, Pair, formula, padded, queried


def _vertices(slopes: Sequence[LogRadius]) -> list[Pair]:
    return list(enumerate(accumulate(map(float, slopes), initial=0.0)))


def _written(x: Real, t: LogRadius) -> str:
    """Return a number exactly; if the log radius is irrational, in terms of it."""
    if not isinstance(x, Logarithm):
        return formula(x)
    return formula(affine(x.b / t.b, x.a - t.a * x.b / t.b, True))


def plot_polygon(
    p: Integer, t: LogRadius, depth: Integer, sides: Sequence[Side], **options: UserInput
) -> Graphics:
    r"""
    Return the polygon with slopes `\log R_i`, and two rays that support it.

    One has the slope of a solvable radius. The other has the slope of the threshold of
    visibility, `\log\rho - w/p^k` at depth `k`: all sides of smaller slope are seen at that depth.
    """
    r = len(sides)
    lower, upper = _vertices([R.lower for R in sides]), _vertices([R.upper for R in sides])
    end = r * 1.25
    name = f"t = {formula(t)}" if isinstance(t, Logarithm) else formula(t)
    guides = [(t, f"solvable: slope ${name}$", ":", GUIDE)]
    if p:
        shown = min(depth, 30)  # no picture tells deeper thresholds apart
        slope = t - threshold(shown, p)
        key = f"threshold of visibility\nat depth {shown}: slope ${_written(slope, t)}$"
        guides.append((slope, key, "--", COLOURS[2]))
    rays = []
    for slope, *_ in guides:
        i, height = lower[sum(R.upper < slope for R in sides)]
        rays.append([(i, height), (end, height + (end - i) * float(slope))])

    heights = [y for _, y in (*lower, *upper, *(ray[1] for ray in rays))]
    drawing = Drawing((-r / 10, end), padded(heights, 0.14), options.get("figsize"))
    proven = next((i for i, R in enumerate(sides) if R.lower != R.upper), r)
    if proven:
        drawing.line(lower[: proven + 1], "Newton polygon", color=COLOURS[0], thickness=2, zorder=9)
    if proven < r:
        drawing.shade(lower[proven:] + upper[proven:][::-1], "undecided", UNDECIDED)
        for bound in (lower, upper):
            drawing.line(bound[proven:], color=UNDECIDED, thickness=0.5)
    slopes = [R.lower for R in sides[:proven]]
    if conjecture := next((R.conjecture for R in sides if R.conjecture), None):
        slopes = [R.conjecture.log if R.conjecture else R.lower for R in sides]
        key = f"{conjectured(conjecture.depth)} (?)"
        drawing.line(_vertices(slopes)[proven:], key, **CONJECTURED)
    for ray, (_, key, dashes, colour) in zip(rays, guides):
        drawing.line(ray, key, linestyle=dashes, color=colour, thickness=1.3, zorder=5)

    _label_sides(drawing, slopes, proven, t)
    ticks = list(range(0, r + 1, 1 + r // 16))
    name = rf"{log_symbol(p)}(R_1 \cdots R_i)"
    return drawing.finish("i", name, **{"ticks": [ticks, None], **options})


def _label_sides(drawing: Drawing, slopes: Sequence[LogRadius], proven: int, t: LogRadius) -> None:
    """Write the slopes and the vertices; those after the first ``proven`` are conjectured."""
    vertices = _vertices(slopes)
    ends = list(accumulate((len(list(run)) for _, run in groupby(slopes)), initial=0))
    for i in ends:
        drawing.dot(vertices[i], is_proven=i <= proven)
    for i, j in zip(ends, ends[1:]):
        middle = (i + j) / 2, (vertices[i][1] + vertices[j][1]) / 2
        slope = rf"\mathrm{{slope}}\ {_written(slopes[i], t)}"
        drawing.label(queried(slope, j > proven), middle, 90)
    for j in ends[1:]:
        vertex = rf"({j},\ {_written(sum(slopes[:j]), t)})"
        drawing.label(queried(vertex, j > proven), vertices[j], -90)
