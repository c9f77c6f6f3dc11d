"""The picture of a sweep: operators against primes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, LogNorm, NoNorm, to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ..sweeps.lists import shortened
from ..sweeps.rows import Row, verdict

_COLOURS = {"solvable": "#6baed6", "undecided": "#e4e4e4", "error": "#000000"}
_MOST_NAMES, _MOST_PRIMES = 1000, 100


def _cell(row: Row) -> float | str:
    """Return the verdict on a row, or the proven log(rho/R_1) in units of 1/(p - 1)."""
    if verdict(row) != "not solvable":
        return verdict(row)
    first = min(Fraction(radius["upper"]) for radius in row["radii"])
    size = (Fraction(row["log_radius"]) - first) * (row["p"] - 1)
    return float(min(max(size, Fraction(1, 10**30)), 10**30))


def heat_map(lines: Iterable[tuple[str, list[Row]]], primes: Sequence[int]) -> Figure:
    """Return the figure for some names, each with one row for every prime."""
    names, cells = zip(
        *((shortened(name), [*map(_cell, rows)]) for name, rows in lines), strict=True
    )
    sizes = [cell for line in cells for cell in line if not isinstance(cell, str)]
    norm = LogNorm(min([0.1, *sizes]), max([10, *sizes]))
    scale = ScalarMappable(norm, colormaps["YlOrRd"])
    shades = {size: colormaps["YlOrRd"](norm(size)) for size in set(sizes)}
    colours = {**shades, **{key: to_rgba(colour) for key, colour in _COLOURS.items()}}

    # Lengths are in inches, so that the key keeps its size and place above a long list.
    left = 0.5 + 0.075 * max(map(len, names))
    across = max(4.0, 0.4 * min(len(primes), _MOST_PRIMES))
    down = (0.3 if len(names) < 30 else 0.14) * min(len(names), _MOST_NAMES)
    width, height = left + across + 0.4, down + 2.3
    figure = Figure(figsize=(width, height))

    def box(bottom: float, tall: float) -> Axes:
        return figure.add_axes((left / width, bottom / height, across / width, tall / height))

    axes = box(0.3, down)
    index = {cell: n for n, cell in enumerate(colours)}
    mesh = {"cmap": ListedColormap(list(colours.values())), "norm": NoNorm(), "linewidth": 0.3}
    axes.pcolormesh([[index[cell] for cell in line] for line in cells], edgecolors="w", **mesh)
    axes.invert_yaxis()
    axes.xaxis.tick_top()
    axes.set_title("$p$", fontsize=10)
    for axis, labels, most in (axes.xaxis, primes, _MOST_PRIMES), (axes.yaxis, names, _MOST_NAMES):
        shown = range(0, len(labels), -(-len(labels) // most))
        texts = [str(labels[n]).replace("$", r"\$") for n in shown]
        axis.set_ticks([n + 0.5 for n in shown])
        axis.set_ticklabels(texts, fontsize=8)
    bar = box(down + 1.7, 0.15)
    figure.colorbar(scale, cax=bar, orientation="horizontal")
    bar.set_title(r"not solvable: $(p-1)\,\log_p(\rho/R_1)$", fontsize=10)
    key = [Patch(color=colour, label=label) for label, colour in _COLOURS.items()]
    bar.legend(handles=key, ncol=3, loc="upper center", bbox_to_anchor=(0.5, -2), frameon=False)
    return figure
