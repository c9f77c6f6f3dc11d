"""Radii and sweeps as lines of text."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..sweeps.lists import shortened
from ..sweeps.rows import verdict
from ..sweeps.table import Sweep
from .advice import as_options

if TYPE_CHECKING:
    from ..results.radius import Radii
    from ..valued.types import Json


def _log_radius(radius: Json) -> str:
    """Return the logarithm of a radius, or its bounds."""
    lower, upper = radius["lower"], radius["upper"]
    return lower if lower == upper else f"[{lower}, {upper}]"


def radii_table(radii: Radii) -> Iterator[str]:
    """Yield the point, and a line for each radius."""
    data = radii.to_json()
    yield "p = {p}, center = {center}, log radius = {log_radius}, depth = {depth}".format(**data)
    table = [("i", "log R_i", "solvable", "reason")]
    for i, (radius, fields) in enumerate(zip(radii, data["radii"], strict=True), 1):
        solvable = {"True": "yes", "False": "no"}.get(str(radius.is_solvable()), "unknown")
        table.append((str(i), _log_radius(fields), solvable, as_options(fields["reason"])))
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for line in table:
        yield "  ".join(map(str.ljust, line, widths)).rstrip()


def sweep_table(rows: Sweep) -> Iterator[str]:
    """Yield a line for each job."""
    width = max(len("name"), max(len(shortened(row["name"])) for row in rows))

    def line(name: str, p: object, depth: object, found: str, radii: str) -> str:
        return f"{shortened(name):<{width}}  {p:>5}  {depth:>5}  {found:<12}  {radii}"

    yield line("name", "p", "depth", "verdict", "log radii")
    for row in rows:
        if "error" in row:
            yield line(row["name"], row["p"], "", "error", as_options(row["error"]))
        else:
            radii = "  ".join(map(_log_radius, row["radii"]))
            yield line(row["name"], row["p"], row["depth"], verdict(row), radii)
