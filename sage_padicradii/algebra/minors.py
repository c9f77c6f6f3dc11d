"""Minors without division, for the few long rows that the routes eliminate."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any


def wedge(
    rows: Iterable[Sequence[Any]], reduce: Callable[[Any], Any] = lambda f: f
) -> dict[int, Any]:
    """
    Return the nonzero maximal minors of some rows, keyed by the bit mask of their columns.

    ``reduce`` is applied to each intermediate minor.
    """
    form: dict[int, Any] = {0: 1}
    for row in rows:
        larger: dict[int, Any] = {}
        for mask, minor in form.items():
            for column, entry in enumerate(row):
                if entry and not mask >> column & 1:
                    term = entry * minor
                    if bin(mask >> column).count("1") % 2:
                        term = -term
                    key = mask | 1 << column
                    larger[key] = larger[key] + term if key in larger else term
        form = {mask: small for mask, minor in larger.items() if (small := reduce(minor))}
    return form


def relation(
    vectors: Sequence[Sequence[Any]], reduce: Callable[[Any], Any] = lambda f: f
) -> dict[int, Any]:
    """Return the nonzero `c_j` of Cramer's `\\sum c_j v_j = 0`, for `n + 1` vectors of size `n`."""
    minors = wedge(zip(*vectors), reduce)
    everything = (1 << len(vectors)) - 1
    found = {j: minors.get(everything ^ 1 << j) for j in range(len(vectors))}
    return {j: -c if j % 2 else c for j, c in found.items() if c is not None}
