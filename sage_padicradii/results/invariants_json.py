"""
Slopes and Euler characteristics in JSON.

A proven value stands in the field ``value``. A conjectured one stands only inside the field
``conjecture``, so that a reader who knows nothing of conjectures finds no value at all.
"""

from __future__ import annotations

from sage.rings.integer import Integer
from sage.rings.rational import Rational

from ..valued.types import Json
from .json_fields import FORMAT, read_depth, read_field, read_number
from .noted import NotedInteger, NotedList, marked

KINDS = "padic_slopes", "formal_slopes", "euler_characteristic"


def write_invariant(
    kind: str, question: dict[str, Json], found: list[Rational] | NotedInteger
) -> dict[str, Json]:
    """Return slopes or an Euler characteristic, after the fields that say what was asked."""
    data = {"format": FORMAT, "kind": kind, **question}
    value: Json
    if isinstance(found, NotedInteger):
        value, data["hypothesis"] = int(found), found.hypothesis()
    else:
        value = [str(slope) for slope in found]
    depth = found.conjecture_depth() if isinstance(found, (NotedInteger, NotedList)) else None
    if depth is None:
        return data | {"value": value}
    return data | {"conjecture": {"value": value, "depth": int(depth)}}


def read_invariant(data: Json) -> list[Rational] | NotedInteger:
    """Return slopes or an Euler characteristic, marked as they were when they were written."""
    holder, depth = data, None
    if data.get("conjecture") is not None:
        holder = read_field(data, "conjecture", dict)
        depth = read_depth(holder)
    if data["kind"] != "euler_characteristic":
        slopes = read_field(holder, "value", list)
        return marked((read_number({"value": slope}, "value") for slope in slopes), depth)
    hypothesis = None if data.get("hypothesis", "") is None else read_field(data, "hypothesis", str)
    return NotedInteger(Integer(read_field(holder, "value", int)), depth, hypothesis)
