"""The picture of a controlling graph."""

from __future__ import annotations

from collections.abc import Callable
from itertools import groupby

from matplotlib.transforms import Bbox
from sage.plot.graphics import Graphics
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial

from ..results.bands import SOLVABLE
from ..results.graph_parts import is_conjectured
from ..results.graph_tree import Node
from ..results.noted import conjectured
from ..results.typeset import log_symbol, power
from ..valued.piecewise import Line
from ..valued.types import LogRadius, UserInput
from .style import COLOURS, CONJECTURED, GUIDE, INK, Drawing, Pair, formula, queried

STYLES = {
    "not solvable": {"color": COLOURS[0], "thickness": 2.6},
    "partly solvable": {"color": COLOURS[2], "thickness": 2, "linestyle": "-."},
    "solvable": {"color": COLOURS[1], "thickness": 2, "linestyle": "--"},
    "undecided": {"color": GUIDE, "thickness": 2, "linestyle": ":"},
}


def _kind(lines: list[Line | None]) -> str:
    if None in lines:
        return "undecided"
    solvable = lines.count(SOLVABLE)
    return (
        "solvable" if solvable == len(lines) else "partly solvable" if solvable else "not solvable"
    )


class _Tree(Drawing):
    """A drawing whose labels keep clear of the large marks of vertices."""

    def _is_clear(self, box: Bbox) -> bool:
        touches = any(box.padded(6).contains(*self._on_paper(at)) for at in self._dots)
        return not touches and super()._is_clear(box)


def _listed(entries: list[str]) -> str:
    """Return the entries, each run of equal ones written once with its length."""
    runs = [(entry, len(list(run))) for entry, run in groupby(entries)]
    return r",\ ".join(entry + (rf"\ (\times {n})" if n > 1 else "") for entry, n in runs)


def _name(key: Polynomial) -> str:
    """Return the equation of a centre, or its degree if that is too long."""
    text = f"T = {formula(-key[0])}" if key.degree() == 1 else f"{formula(key)} = 0"
    return text if len(str(key)) < 32 else rf"\mathrm{{degree}}\ {key.degree()}"


def _heights(sizes: list[LogRadius]) -> tuple[dict[LogRadius, float], bool]:
    """Return a height for each log radius, and whether the finite ones are to scale."""
    steps = [b - a for a, b in zip(sizes, sizes[1:], strict=False)]
    to_scale = not steps or 2.5 * len(steps) * min(steps) >= sum(steps)
    heights = {t: float(n) for n, t in enumerate(sizes)}
    if steps and to_scale:
        heights = {t: float((t - sizes[0]) / sum(steps) * len(steps)) for t in sizes}
    return {**heights, -Infinity: -1.0, Infinity: float(len(sizes))}, to_scale


def _places(root: Node, heights: dict[LogRadius, float]) -> dict[Node, Pair]:
    """Return where the vertices go: the ends side by side, and each other above its children."""
    leaves = [node for node in root.nodes() if not node.children]
    at = {leaf: (float(n), heights[leaf.t]) for n, leaf in enumerate(leaves)}
    for node in reversed(root.nodes()):
        if node.children:
            at[node] = (at[node.children[0]][0] + at[node.children[-1]][0]) / 2, heights[node.t]
    return at


def _draw(tree: Drawing, root: Node, at: dict[Node, Pair], depth: int | None) -> None:
    """Draw the edges and the vertices."""
    for upper, lower in root.edges():
        kind = _kind(lower.lines())
        tree.line([at[upper], at[lower]], kind, zorder=10, **STYLES[kind])
    if depth is not None:
        guessed = [edge for edge in root.edges() if is_conjectured(edge[1].stretch(edge[0]))]
        for upper, lower in guessed or [(root, root)]:
            style = {**CONJECTURED, "thickness": 7, "alpha": 0.4}
            tree.line([at[upper], at[lower]], f"(?) {conjectured(depth)}", **style)
    for node in root.nodes():
        if node.gap is not None:
            tree.mark(at[node], "search incomplete", color="white", markeredgecolor=INK, size=60)
        elif node.t == -Infinity:
            tree.mark(at[node], "singular point", color=INK, marker="s", size=40)
        else:
            tree.dot(at[node])


def _label_edge(tree: Drawing, upper: Node, lower: Node, at: dict[Node, Pair]) -> None:
    middle = (at[upper][0] + at[lower][0]) / 2, (at[upper][1] + at[lower][1]) / 2
    side, stretch = 0 if at[lower][0] > at[upper][0] else 180, lower.stretch(upper)
    if any(stretch.lines()):
        slopes = _listed([formula(line[0]) if line else "?" for line in stretch.lines()])
        tree.label(queried(rf"\mathrm{{slope}}\ {slopes}", is_conjectured(stretch)), middle, side)
    if lower.conjugates != upper.conjugates:
        tree.label(rf"{lower.conjugates}\ \mathrm{{conjugates}}", middle, 180 - side)


def plot_graph(
    root: Node, written: Callable[[Polynomial], Polynomial], depth: int | None, **options: UserInput
) -> Graphics:
    r"""
    Return the tree with `\log\rho` as height, conjectured from ``depth`` unless that is ``None``.

    ``written`` puts a key in the user's field.
    """
    p, nodes = root.center.base.p, root.nodes()
    levels = sorted({node.t for node in nodes})
    heights, to_scale = _heights([t for t in levels if abs(t) != Infinity])
    at, leaves = _places(root, heights), [node for node in nodes if not node.children]
    bottom, top = heights[levels[0]], heights[Infinity]
    size = max(6.0, 2.6 + 1.7 * len(leaves)), max(4.0, 1.6 + 0.8 * (top - bottom))
    frame = (-0.9, len(leaves) - 0.1), (bottom - 0.6, top + 0.4)
    tree = _Tree(*frame, options.get("figsize", size))
    _draw(tree, root, at, depth)

    for leaf in leaves:
        if leaf is not root:
            tree.label(_name(written(leaf.center.polynomial)), at[leaf], -90)
    for node in nodes:
        if node.t > -Infinity and (node is not root or not root.children):
            radii = _listed([_radius(p, a, b, node is root) for a, b in node.values()])
            tree.label(queried(f"R = {radii}", node.values() != node.bounds()), at[node], 20)
    for upper, lower in root.edges():
        _label_edge(tree, upper, lower, at)

    names = {Infinity: r"+\infty", -Infinity: r"-\infty"}
    axis = {
        "ticks": [[], [heights[t] for t in levels]],
        "tick_formatter": [[], [f"${names.get(t) or formula(t)}$" for t in levels]],
    }
    scale = "" if to_scale else r"\ \mathrm{(not\ to\ scale)}"
    return tree.finish(r"\,", rf"{log_symbol(p)}\, \rho{scale}", **{**axis, **options})


def _radius(p: Integer, lower: LogRadius, upper: LogRadius, is_limit: bool) -> str:
    """Return a radius at a vertex; at infinity, the function that it is everywhere."""
    if lower != upper:
        return "?"
    value = power(p, lower, True) if lower < Infinity else r"\rho"
    return rf"\min({value}, \rho)" if is_limit and lower < Infinity else value
