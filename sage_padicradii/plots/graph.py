"""The picture of a controlling graph."""

from __future__ import annotations

from collections.abc import Callable
from itertools import groupby
from typing import Any

from sage.plot.point import point
from sage.rings.infinity import Infinity

from ..results.graph_tree import Node
from ..results.typeset import log_symbol, power
from .style import COLOURS, GUIDE, INK, Drawing, Pair, formula

STYLES = {
    "not solvable": {"color": COLOURS[0], "thickness": 2.6},
    "partly solvable": {"color": COLOURS[2], "thickness": 2, "linestyle": "-."},
    "solvable": {"color": COLOURS[1], "thickness": 2, "linestyle": "--"},
    "undecided": {"color": GUIDE, "thickness": 2, "linestyle": ":"},
}


def _kind(lines: list[Any]) -> str:
    if None in lines:
        return "undecided"
    solvable = lines.count((1, 0))
    return (
        "solvable" if solvable == len(lines) else "partly solvable" if solvable else "not solvable"
    )


class _Tree(Drawing):
    """A drawing with the marks of vertices."""

    def mark(self, at: Pair, key: str | None, **style: Any) -> None:
        """Mark a vertex."""
        self.dot(at)
        if key is not None:
            self._graphics += point([at], zorder=55, faceted=True, **self._key(key), **style)


def _listed(entries: list[str]) -> str:
    """Return the entries, each run of equal ones written once with its length."""
    runs = [(entry, len(list(run))) for entry, run in groupby(entries)]
    return r",\ ".join(entry + (rf"\ (\times {n})" if n > 1 else "") for entry, n in runs)


def _name(key: Any) -> str:
    """Return the equation of a centre, or its degree if that is too long."""
    text = f"T = {formula(-key[0])}" if key.degree() == 1 else f"{formula(key)} = 0"
    return text if len(str(key)) < 32 else rf"\mathrm{{degree}}\ {key.degree()}"


def _heights(sizes: list[Any]) -> tuple[dict[Any, float], bool]:
    """Return a height for each log radius, and whether the finite ones are to scale."""
    steps = [b - a for a, b in zip(sizes, sizes[1:], strict=False)]
    to_scale = not steps or 2.5 * len(steps) * min(steps) >= sum(steps)
    heights = {t: float(n) for n, t in enumerate(sizes)}
    if steps and to_scale:
        heights = {t: float((t - sizes[0]) / sum(steps) * len(steps)) for t in sizes}
    return {**heights, -Infinity: -1.0, Infinity: float(len(sizes))}, to_scale


def plot_graph(root: Node, written: Callable[[Any], Any], **options: Any) -> Any:
    r"""Return the tree with `\log\rho` as height; ``written`` puts a key in the user's field."""
    p, edges = root.center.base.p, list(root.edges())
    nodes = [root, *(lower for _, lower in edges)]
    heights, to_scale = _heights(sorted({node.t for node in nodes} - {Infinity, -Infinity}))
    leaves = [node for node in nodes if not node.children]
    at = {leaf: (float(n), heights[leaf.t]) for n, leaf in enumerate(leaves)}
    for node in reversed(nodes):
        if node.children:
            at[node] = (at[node.children[0]][0] + at[node.children[-1]][0]) / 2, heights[node.t]
    levels = sorted({node.t for node in nodes})
    bottom, top = heights[levels[0]], heights[Infinity]
    size = max(6.0, 2.6 + 1.7 * len(leaves)), max(4.0, 1.6 + 0.8 * (top - bottom))
    tree = _Tree((-0.9, len(leaves) - 0.1), (bottom - 0.6, top + 0.4), options.get("figsize", size))

    for upper, lower in edges:
        kind = _kind(lower.lines())
        tree.line([at[upper], at[lower]], kind, zorder=10, **STYLES[kind])
    for node in nodes:
        if node.gap is not None:
            tree.mark(at[node], "search incomplete", color="white", markeredgecolor=INK, size=60)
        elif node.t == -Infinity:
            tree.mark(at[node], "singular point", color=INK, marker="s", size=40)
        else:
            tree.mark(at[node], None)

    for leaf in leaves:
        if leaf is not root:
            tree.label(_name(written(leaf.center.polynomial)), at[leaf], -90)
    for node in nodes:
        if node.t > -Infinity and (node is not root or not edges):
            radii = [_radius(p, a, b, node is root) for a, b in node.bounds()]
            tree.label(f"R = {_listed(radii)}", at[node], 20)
    for upper, lower in edges:
        middle = (at[upper][0] + at[lower][0]) / 2, (at[upper][1] + at[lower][1]) / 2
        side = 0 if at[lower][0] > at[upper][0] else 180
        slopes = [formula(line[0]) if line else "?" for line in lower.lines()]
        if any(lower.lines()):
            tree.label(rf"\mathrm{{slope}}\ {_listed(slopes)}", middle, side)
        if lower.conjugates != upper.conjugates:
            tree.label(rf"{lower.conjugates}\ \mathrm{{conjugates}}", middle, 180 - side)

    names = {Infinity: r"+\infty", -Infinity: r"-\infty"}
    axis = {
        "ticks": [[], [heights[t] for t in levels]],
        "tick_formatter": [[], [f"${names.get(t) or formula(t)}$" for t in levels]],
    }
    scale = "" if to_scale else r"\ \mathrm{(not\ to\ scale)}"
    return tree.finish(r"\,", rf"{log_symbol(p)}\, \rho{scale}", **{**axis, **options})


def _radius(p: Any, lower: Any, upper: Any, is_limit: bool) -> str:
    """Return a radius at a vertex; at infinity, the function that it is everywhere."""
    if lower != upper:
        return "?"
    value = power(p, lower, True) if lower < Infinity else r"\rho"
    return rf"\min({value}, \rho)" if is_limit and lower < Infinity else value
