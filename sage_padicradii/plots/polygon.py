"""The picture of a spectral Newton polygon."""

from __future__ import annotations

from itertools import accumulate, groupby
from typing import Any

from ..results.levels import threshold
from ..results.radius import Radii
from ..results.typeset import affine, log_symbol
from ..valued.logarithms import Logarithm
from .style import COLOURS, GUIDE, UNDECIDED, Drawing, formula, padded


def plot_polygon(radii: Radii, **options: Any) -> Any:
    r"""
    Return the polygon with slopes `\log R_i`, and two rays that support it.

    One has the slope of a solvable radius. The other has the slope of the threshold of
    visibility, `\log\rho - w/p^k` at depth `k`: all sides of smaller slope are seen at that depth.
    """
    p, r = radii.prime(), len(radii)
    t = radii.point()._log_radius_over(p)

    def written(x: Any) -> str:
        """Return a number exactly; if the log radius is irrational, in terms of it."""
        if not isinstance(x, Logarithm):
            return formula(x)
        return formula(affine(x.b / t.b, x.a - t.a * x.b / t.b, True))

    lower = list(enumerate(accumulate((float(R._lower) for R in radii), initial=0.0)))
    upper = list(enumerate(accumulate((float(R._upper) for R in radii), initial=0.0)))
    end = r * 1.25
    guides = [(t, "solvable", ":", GUIDE)]
    if p:
        depth = min(radii.depth(), 30)  # no picture tells deeper thresholds apart
        name = f"threshold of visibility\nat depth {depth}"
        guides.append((t - threshold(depth, p), name, "--", COLOURS[2]))
    rays = []
    for slope, *_ in guides:
        i, height = lower[sum(R._upper < slope for R in radii)]
        rays.append([(i, height), (end, height + (end - i) * float(slope))])

    heights = [y for _, y in (*lower, *upper, *(ray[1] for ray in rays))]
    drawing = Drawing((-r / 10, end), padded(heights, 0.14), options.get("figsize"))
    known = next((i for i, R in enumerate(radii) if not R.is_exact()), r)
    if known:
        drawing.line(lower[: known + 1], "Newton polygon", color=COLOURS[0], thickness=2, zorder=9)
    if known < r:
        drawing.shade(lower[known:] + upper[known:][::-1], "undecided", UNDECIDED)
        for side in (lower, upper):
            drawing.line(side[known:], color=UNDECIDED, thickness=0.5)
    for ray, (slope, name, dashes, colour) in zip(rays, guides):
        named = "t = " + formula(t) if slope is t and isinstance(t, Logarithm) else written(slope)
        key = f"{name}: slope ${named}$"
        drawing.line(ray, key, linestyle=dashes, color=colour, thickness=1.3, zorder=5)

    sides, i = [], 0
    for slope, run in groupby(R._lower for R in radii[:known]):
        sides.append((i, i + len(list(run)), slope))
        i = sides[-1][1]
    for i in [0, *(j for _, j, _ in sides)]:
        drawing.dot(lower[i])
    for i, j, slope in sides:
        middle = (i + j) / 2, (lower[i][1] + lower[j][1]) / 2
        drawing.label(rf"\mathrm{{slope}}\ {written(slope)}", middle, 90)
    for _, j, _ in sides:
        height = sum(R._lower for R in radii[:j])
        drawing.label(rf"({j},\ {written(height)})", lower[j], -90)
    ticks = list(range(0, r + 1, 1 + r // 16))
    name = rf"{log_symbol(p)}(R_1 \cdots R_i)"
    return drawing.finish("i", name, **{"ticks": [ticks, None], **options})
