"""How radii and tables are written, as text, LaTeX and HTML."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from sage.misc.latex import latex
from sage.rings.infinity import Infinity
from sage.rings.rational import Rational

from ..valued.logarithms import Logarithm
from ..valued.types import LogRadius, Real


def tex(x: Real) -> str:
    """Return LaTeX for a number, with a fraction on one line."""
    return str(x) if isinstance(x, (Rational, int)) else str(latex(x))


def _raised(base: str, exponent: Real, in_tex: bool) -> str:
    if not base.isalnum():
        base = rf"\left({base}\right)" if in_tex else f"({base})"
    if in_tex:
        return f"{base}^{{{tex(exponent)}}}"
    return f"{base}^{exponent}" if str(exponent).isdigit() else f"{base}^({exponent})"


def power(p: int, log: LogRadius, in_tex: bool = False) -> str:
    """Return the radius of logarithm ``log``; the base is `e` in residue characteristic 0."""
    show = tex if in_tex else str
    factors = [(str(p or "e"), log)]
    if isinstance(log, Logarithm):
        if log.tau.base:
            factors = [(str(p), log.a), (show(log.tau.number), log.b)]
    elif log in (Infinity, -Infinity):
        return show(log) if log > 0 else "0"
    written = [x if e == 1 else _raised(x, e, in_tex) for x, e in factors if e != 0]
    return (r" \cdot " if in_tex else "*").join(written) or "1"


def log_symbol(p: int) -> str:
    """Return LaTeX for the logarithm in use."""
    return rf"\log_{{{p}}}" if p else r"\log"


def affine(slope: Rational, intercept: Rational, in_tex: bool = False) -> str:
    """Return ``slope * t + intercept``."""
    if not slope:
        return str(intercept)
    top, bottom = abs(slope.numerator()), slope.denominator()
    term = "t" if top == 1 else f"{top}t" if in_tex else f"{top}*t"
    term = ("-" if slope < 0 else "") + term + (f"/{bottom}" if bottom != 1 else "")
    return f"{term} {'+' if intercept > 0 else '-'} {abs(intercept)}" if intercept else term


def math(formula: str) -> str:
    """Return HTML for a formula, which a notebook typesets."""
    return rf"\({escape(formula, quote=False)}\)"


def text_table(rows: Sequence[Sequence[str]]) -> list[str]:
    """Return the lines of a table, with its columns aligned."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    padded = (zip(row, widths) for row in rows)
    return ["".join(f"  {cell:{width}}" for cell, width in row).rstrip() for row in padded]


def html_table(caption: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Return a table whose cells are HTML already."""

    def row(tag: str, cells: Sequence[str]) -> str:
        body = "".join(f'<{tag} style="text-align:left">{cell}</{tag}>' for cell in cells)
        return f"<tr>{body}</tr>"

    body = "".join(row("td", cells) for cells in rows)
    return (
        f"<table><caption>{caption}</caption><thead>{row('th', header)}</thead>"
        f"<tbody>{body}</tbody></table>"
    )
