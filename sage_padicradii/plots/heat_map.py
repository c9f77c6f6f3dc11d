"""The picture of a sweep: operators against primes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, LogNorm, NoNorm, to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D

from ..sweeps.lists import shortened
from ..sweeps.rows import Row, conjectured_verdict, verdict

_COLOURS = {"solvable": "#6baed6", "undecided": "#e4e4e4", "error": "#000000"}
_CONJECTURED = {"solvable?": "#d9ecfa", "not solvable?": "#fde3ec"}
_MOST_NAMES, _MOST_PRIMES = 1000, 100


class _Cell(NamedTuple):
    """A verdict, or the proven log(rho/R_1) in units of 1/(p - 1); and a conjecture's depth."""

    shade: float | str
    depth: int | None = None


def _cell(row: Row) -> _Cell:
    if guess := conjectured_verdict(row):
        return _Cell(f"{guess[0]}?", depth=guess[1])
    if verdict(row) != "not solvable":
        return _Cell(verdict(row))
    first = min(Fraction(radius["upper"]) for radius in row["radii"])
    size = (Fraction(row["log_radius"]) - first) * (row["p"] - 1)
    return _Cell(float(min(max(size, Fraction(1, 10**30)), 10**30)))


def _mark_conjectures(axes: Axes, cells: Sequence[Sequence[_Cell]], height: float) -> None:
    """Write its depth on each conjectured cell, in figures of a height in points."""
    centres = defaultdict(list)
    for y, line in enumerate(cells):
        for x, cell in enumerate(line):
            if cell.depth is not None:
                centres[cell.depth].append((x + 0.5, y + 0.5))
    for depth, points in centres.items():
        text = TextPath((0, 0), f"?{depth}", size=1)
        box = text.get_extents()
        mark = text.transformed(Affine2D().translate(*-box.get_points().mean(axis=0)))
        size = height * max(box.width, box.height) / box.height
        xs, ys = zip(*points, strict=True)
        axes.scatter(xs, ys, size**2, "#333333", marker=mark, linewidths=0, label=f"?{depth}")


def heat_map(lines: Iterable[tuple[str, list[Row]]], primes: Sequence[int]) -> Figure:
    """Return the figure for some names, each with one row for every prime."""
    names, cells = [], []
    for name, rows in lines:
        names.append(shortened(name))
        cells.append([_cell(row) for row in rows])
    shades = {cell.shade for line in cells for cell in line}
    sizes = [shade for shade in shades if isinstance(shade, float)]
    norm = LogNorm(min([0.1, *sizes]), max([10, *sizes]))
    scale = ScalarMappable(norm, colormaps["YlOrRd"])
    colours: dict[float | str, object] = {size: scale.to_rgba(size) for size in sizes}
    colours.update((name, to_rgba(colour)) for name, colour in (_COLOURS | _CONJECTURED).items())
    has_conjectures = not shades.isdisjoint(_CONJECTURED)

    # Lengths are in inches, so that the key keeps its size and place above a long list.
    left = 0.5 + 0.075 * max(map(len, names))
    across = max(4.0, 0.4 * min(len(primes), _MOST_PRIMES))
    down = (0.3 if len(names) < 30 else 0.14) * min(len(names), _MOST_NAMES)
    width, height = left + across + 0.4, down + 2.3 + 0.5 * has_conjectures
    figure = Figure(figsize=(width, height))

    def box(bottom: float, tall: float) -> Axes:
        return figure.add_axes((left / width, bottom / height, across / width, tall / height))

    axes = box(0.3, down)
    index = {shade: n for n, shade in enumerate(colours)}
    mesh = {"cmap": ListedColormap(list(colours.values())), "norm": NoNorm(), "linewidth": 0.3}
    grid = [[index[cell.shade] for cell in line] for line in cells]
    axes.pcolormesh(grid, edgecolors="w", **mesh)
    _mark_conjectures(axes, cells, min(7.0, 0.6 * 72 * down / len(names)))
    axes.invert_yaxis()
    axes.xaxis.tick_top()
    axes.set_title("$p$", fontsize=10)
    for axis, labels, most in (axes.xaxis, primes, _MOST_PRIMES), (axes.yaxis, names, _MOST_NAMES):
        shown = range(0, len(labels), -(-len(labels) // most))
        texts = [str(labels[n]).replace("$", r"\$") for n in shown]
        axis.set_ticks([n + 0.5 for n in shown])
        axis.set_ticklabels(texts, fontsize=8)
    bar = box(height - 0.6, 0.15)
    figure.colorbar(scale, cax=bar, orientation="horizontal")
    bar.set_title(r"not solvable: $(p-1)\,\log_p(\rho/R_1)$", fontsize=10)
    keys = [(_COLOURS, "", -2.0)]
    if has_conjectures:
        keys.append((_CONJECTURED, "?k: a conjecture from depth k, not a proof", -3.8))
    for palette, title, top in keys:
        patches = [Patch(color=colour, label=label) for label, colour in palette.items()]
        figure.legend(
            handles=patches,
            title=title,
            ncol=3,
            loc="upper center",
            bbox_to_anchor=(0.5, top),
            bbox_transform=bar.transAxes,
            frameon=False,
        )
    return figure
