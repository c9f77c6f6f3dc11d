"""
The fields that all results share in JSON: numbers, piecewise affine functions and their stages.

Exact numbers are text such as ``"-1/2"``. Reading checks every field and evaluates nothing.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from sage.rings.infinity import Infinity, InfinityElement
from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..valued.piecewise import Piecewise
from ..valued.types import Json, Real

FORMAT = 1

INFINITIES = {"-Infinity": -Infinity, "+Infinity": Infinity}

Stage = tuple[str, Sequence[Piecewise], Sequence[Piecewise]]
"""A reason, with the functions below and above each `\\log R_i` that it proves."""

_TYPES = {int: "an integer", str: "text", list: "a list", dict: "an object"}
_PIECE = "start", "end", "slope", "intercept"


def write_number(x: Real) -> str:
    """Return a number as it is written."""
    if not isinstance(x, (int, Integer, Rational, InfinityElement)):
        raise ValueError(
            f"JSON holds rational centres and logarithms only, not {x}: use Sage's save()"
        )
    return str(x)


def write_head(kind: str, p: Integer, center: Real, depth: Integer) -> dict[str, Json]:
    """Return the fields with which radii and profiles begin."""
    head = {"format": FORMAT, "kind": kind, "p": int(p)}
    return {**head, "center": write_number(center), "depth": int(depth)}


def write_function(f: Piecewise) -> list[Json]:
    """Return the pieces of a function, from left to right."""
    return [dict(zip(_PIECE, map(write_number, piece))) for piece in f.pieces()]


def write_stages(stages: Sequence[Stage]) -> list[Json]:
    """Return the stages of a path."""
    written = []
    for reason, lowers, uppers in stages:
        radii = [
            {"lower": write_function(lower), "upper": write_function(upper)}
            for lower, upper in zip(lowers, uppers, strict=True)
        ]
        written.append({"reason": reason, "radii": radii})
    return written


def write_conjecture(guesses: Sequence[Piecewise], depth: int) -> dict[str, Json]:
    """Return the field ``conjecture`` of a path."""
    return {"depth": int(depth), "radii": [{"log": write_function(f)} for f in guesses]}


def read_field(data: Json, key: str, kind: type) -> Json:
    """Return a field, which has to be there, be of this type, and not be an empty list."""
    if not isinstance(data, Mapping) or key not in data:
        raise ValueError(f'the field "{key}" is missing')
    if type(data[key]) is not kind or data[key] == []:
        raise ValueError(f'the field "{key}" must be {_TYPES[kind]}, not {data[key]!r:.40}')
    return data[key]


def read_number(data: Json, key: str, infinite: bool = False) -> Real:
    """Return a field that is a fraction, or an infinity if that is allowed."""
    text = read_field(data, key, str)
    if infinite and text in INFINITIES:
        return INFINITIES[text]
    match = re.fullmatch(r"(-?[0-9]+)(?:/([1-9][0-9]*))?", text)
    if match is None:
        raise ValueError(f'the field "{key}" must be a fraction such as "-1/2", not {text!r:.40}')
    return QQ((Integer(match[1], 10), Integer(match[2] or "1", 10)))


def read_prime(data: Json) -> int:
    """Return the field ``p``."""
    p = read_field(data, "p", int)
    if p.bit_length() > 4096 or (p and not Integer(p).is_pseudoprime()):
        raise ValueError('"p" must be a prime or 0')
    return p


def read_depth(data: Json) -> int:
    """Return the field ``depth``."""
    if read_field(data, "depth", int) < 0:
        raise ValueError('"depth" must not be negative')
    return data["depth"]


def read_function(data: Json, key: str) -> Piecewise:
    """Return a field that is a continuous function on the whole line."""
    pieces = [
        [read_number(piece, name, name in ("start", "end")) for name in _PIECE]
        for piece in read_field(data, key, list)
    ]
    starts, ends, slopes, intercepts = zip(*pieces, strict=True)
    lines = list(zip(slopes, intercepts, strict=True))
    if (-Infinity, *ends) != (*starts, Infinity) or any(a >= b for a, b, _, _ in pieces):
        raise ValueError(f'the pieces of "{key}" must cover the line from left to right')
    for t, (a, b), (c, d) in zip(ends, lines, lines[1:], strict=False):
        if a * t + b != c * t + d:
            raise ValueError(f'the function "{key}" jumps at {t}')
    return Piecewise(ends[:-1], lines)


def read_stages(data: Json) -> list[Stage]:
    """Return the field ``stages``."""
    stages: list[Stage] = []
    for stage in read_field(data, "stages", list):
        radii = read_field(stage, "radii", list)
        lowers = [read_function(radius, "lower") for radius in radii]
        uppers = [read_function(radius, "upper") for radius in radii]
        stages.append((read_field(stage, "reason", str), lowers, uppers))
    if len({len(lowers) for _, lowers, _ in stages}) > 1:
        raise ValueError("the stages must have equally many radii")
    return stages


def read_conjecture(data: Json) -> list[Piecewise]:
    """Return the functions in the field ``conjecture`` of a path, which may be absent."""
    if data.get("conjecture") is None:
        return []
    conjecture = read_field(data, "conjecture", dict)
    if read_depth(conjecture) != read_depth(data):
        raise ValueError("the conjecture of a path must have the depth of that path")
    return [read_function(radius, "log") for radius in read_field(conjecture, "radii", list)]
