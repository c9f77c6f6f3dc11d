"""The table of a controlling graph: a row for each vertex and the edge above it, then notes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from html import escape
from itertools import groupby

from sage.rings.infinity import Infinity
from sage.rings.polynomial.polynomial_element import Polynomial

from .bands import Strip, legend
from .graph_tree import UNDECIDED, Node
from .noted import conjectured
from .typeset import html_table, log_symbol, tex, text_table


def _words(text: str, in_tex: bool) -> str:
    """Return a sentence, which may have come from a file, as text."""
    if not in_tex:
        return text
    special = {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}"}
    special |= {c: "\\" + c for c in "{}_$&#%"}
    return rf"\text{{{text.translate(str.maketrans(special))}}}"


def _cells(strips: Sequence[Strip], depth: int, in_tex: bool) -> str:
    """Return the lines of the radii; a run of equal ones that are not proven is written once."""
    cells = []
    texts = ((strip.text(depth, in_tex), strip.is_exact()) for strip in strips)
    for (text, is_exact), run in groupby(texts):
        count = len(list(run))
        if is_exact or count == 1:
            cells += [text] * count
        else:
            cells.append(rf"{text}\ (\times {count})" if in_tex else f"{text} ({count} times)")
    return (r",\ " if in_tex else ", ").join(cells)


class Table:
    """
    The table of the tree below ``root``, which is conjectured from ``depth`` unless that is None.

    ``written`` puts a polynomial in the user's field.
    """

    def __init__(
        self, root: Node, written: Callable[[Polynomial], Polynomial], depth: int | None
    ) -> None:
        self._root, self._written, self._depth = root, written, depth
        self._number = {node: str(n) for n, node in enumerate(root.nodes())}
        self._strips = {lower: lower.stretch(upper).strips for upper, lower in root.edges()}

    def _state(self) -> str:
        is_whole = self._root.is_complete()
        if self._depth is None:
            return "complete" if is_whole else "not proven complete"
        return conjectured(self._depth) + ("" if is_whole else " with gaps")

    def _title(self) -> str:
        p = self._root.center.base.p
        return f"Controlling graph for p = {p}, {self._state()}, with t = log(rho)"

    def _name(self, key: Polynomial, in_tex: bool) -> str:
        """Return words for a root of a polynomial."""
        key, show = self._written(key), tex if in_tex else str
        return _words("root of ", in_tex) + show(key) if key.degree() > 1 else show(-key[0])

    def _rows(self, in_tex: bool) -> list[list[str]]:
        show, number = tex if in_tex else str, self._number
        rows = [["0", _words("infinity", in_tex), show(Infinity), "1", "", ""]]
        leaves = [node.center.polynomial for node in number if node.t == -Infinity]
        for upper, node in self._root.edges():
            name = self._name(node.center.polynomial, in_tex)
            if node.t == -Infinity and leaves.count(node.center.polynomial) > 1:
                name += _words(" near ", in_tex) + self._name(node.guide, in_tex)
            lines = _cells(self._strips[node], node.track.depth, in_tex)
            rows.append(
                [number[node], name, show(node.t), str(node.conjugates), number[upper], lines]
            )
        header = ["", "centre", "t", "copies", "up to", "log R_i on the edge"]
        if in_tex:
            header = [_words(name, True) for name in header]
            header[2], header[-1] = "t", r"\log R_i \text{ on the edge}"
        return [header, *rows]

    def _limits(self) -> list[Strip]:
        """Return the constants of a graph with no edge, as flat lines."""
        pairs = zip(self._root.bounds(), self._root.values(), strict=True)
        return [
            Strip((0, lower), (0, upper), (0, low) if low == high else None)
            for (lower, upper), (low, high) in pairs
        ]

    def _notes(self) -> list[str]:
        strips = [strip for row in self._strips.values() for strip in row]
        notes, gaps = [], dict.fromkeys(node.gap for node in self._number if node.gap)
        if not self._strips:
            strips = self._limits()
            limits = _cells(strips, self._root.track.depth, False)
            notes.append(f"Everywhere log R_i = min(c_i, t), with c_i = {limits}.")
        for gap in gaps:
            places = ", ".join(n for node, n in self._number.items() if node.gap == gap)
            notes.append(f"At {places}: {gap}.")
        marks = legend(strips, self._depth is None)
        if UNDECIDED in gaps and self._depth is None and not marks:
            marks = ["proof=False gives a conjecture."]
        return notes + marks

    def text(self) -> str:
        """Return the table as text."""
        return "\n".join([self._title() + ":", *text_table(self._rows(False)), *self._notes()])

    def html(self) -> str:
        """Return the table as HTML."""
        header, *body = ([escape(cell) for cell in row] for row in self._rows(False))
        notes = "".join(f"<p>{escape(note)}</p>" for note in self._notes())
        return html_table(self._title(), header, body) + notes

    def latex(self) -> str:
        """Return the table as LaTeX."""
        p = self._root.center.base.p
        header, *rows = (" & ".join(row) for row in self._rows(True))
        body = " \\\\\n".join(rows)
        table = f"\\begin{{array}}{{r|lcccl}}\n{header} \\\\ \\hline\n{body}\n\\end{{array}}"
        title = _words(f"Controlling graph, {self._state()}, with ", True)
        lines = [rf"{title} t = {log_symbol(p)} \rho", table]
        lines += [_words(note, True) for note in self._notes()]
        return "\\begin{array}{l}\n" + " \\\\\n".join(lines) + "\n\\end{array}"
