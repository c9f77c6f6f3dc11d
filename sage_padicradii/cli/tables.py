"""Radii and sweeps as lines of text."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..sweeps.lists import shortened
from ..sweeps.rows import verdict
from ..sweeps.summary import HINT
from ..sweeps.table import Sweep
from .advice import as_options

if TYPE_CHECKING:
    from ..results.radius import Radii
    from ..valued.types import Json

_BOUNDS = "[a, b]: undecided, between these proven bounds"
_CONJECTURE = "(conj. k): conjectured from depth k, and not proven."


def _proven(radius: Json) -> str:
    """Return the logarithm of a radius, or its bounds."""
    lower, upper = radius["lower"], radius["upper"]
    return lower if lower == upper else f"[{lower}, {upper}]"


def _conjecture(radius: Json) -> str:
    """Return the conjectured logarithm of a radius with its mark, if there is one."""
    conjecture = radius.get("conjecture")
    return f"{conjecture['log']} (conj. {conjecture['depth']})" if conjecture else ""


def radii_table(radii: Radii, proof: bool) -> Iterator[str]:
    """Yield the point, a line for each radius, and the meaning of the marks."""
    data = radii.to_json()
    yield "p = {p}, center = {center}, log radius = {log_radius}, depth = {depth}".format(**data)
    table = [["i", "log R_i", "solvable", "conjecture", "reason"]]
    for i, (radius, fields) in enumerate(zip(radii, data["radii"], strict=True), 1):
        solvable = {"True": "yes", "False": "no"}.get(str(radius.is_solvable()), "unknown")
        reason = as_options(fields["reason"])
        table.append([str(i), _proven(fields), solvable, _conjecture(fields), reason])
    if not radii.is_conjectural():
        table = [line[:3] + line[4:] for line in table]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for line in table:
        yield "  ".join(map(str.ljust, line, widths)).rstrip()
    if radii.is_conjectural():
        yield from (f"{_BOUNDS}.", _CONJECTURE)
    elif not radii.is_exact():
        yield f"{_BOUNDS}." if proof else f"{_BOUNDS}; no conjecture fits."
        yield as_options(HINT) if proof else "A larger --depth may decide more."


def sweep_table(rows: Sweep) -> Iterator[str]:
    """Yield a line for each job, and the meaning of the marks."""
    width = max(len("name"), max(len(shortened(row["name"])) for row in rows))

    def line(name: str, p: object, depth: object, found: str, radii: str) -> str:
        return f"{shortened(name):<{width}}  {p:>5}  {depth:>5}  {found:<12}  {radii}"

    yield line("name", "p", "depth", "verdict", "log radii")
    has_bounds = has_conjectures = False
    for row in rows:
        if "error" in row:
            yield line(row["name"], row["p"], "", "error", as_options(row["error"]))
            continue
        radii = "  ".join(_conjecture(radius) or _proven(radius) for radius in row["radii"])
        has_bounds, has_conjectures = has_bounds or "[" in radii, has_conjectures or "(" in radii
        yield line(row["name"], row["p"], row["depth"], verdict(row), radii)
    if has_bounds:
        yield f"{_BOUNDS}."
    if has_conjectures:
        yield _CONJECTURE
