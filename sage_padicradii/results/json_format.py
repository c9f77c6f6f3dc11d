"""
Results as JSON, in the versioned format that the manual describes.

Exact numbers are text such as ``"-1/2"``. Reading checks every field and evaluates nothing.
A later release may add fields to format 1, so those that are not known are passed over.
"""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from typing import Any

from sage.rings.infinity import Infinity, InfinityElement
from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..valued.piecewise import Piecewise
from ..valued.points import Point
from .profile import Profile
from .radius import Radii, Radius

FORMAT = 1

_INFINITIES = {"-Infinity": -Infinity, "+Infinity": Infinity}
_TYPES = {int: "an integer", str: "text", list: "a list", dict: "an object"}


def _text(x: Any) -> str:
    """Return a number as it is written."""
    if not isinstance(x, (int, Integer, Rational, InfinityElement)):
        raise ValueError(
            f"JSON holds rational centres and logarithms only, not {x}: use Sage's save()"
        )
    return str(x)


def _write_function(f: Piecewise) -> list[dict[str, str]]:
    keys = "start", "end", "slope", "intercept"
    return [dict(zip(keys, map(_text, piece), strict=True)) for piece in f.pieces()]


def to_json(result: Radii | Profile) -> dict[str, Any]:
    """Return radii or a profile as data for :func:`json.dumps`."""
    if isinstance(result, Radii):
        point = result.point()
        if type(point) is not Point:
            raise ValueError("JSON does not hold a point of type 4: use Sage's save()")
        kind, center = "radii", point.center()
        body: dict[str, Any] = {"log_radius": _text(point.log_radius()), "radii": []}
        for radius in result:
            lower, upper = map(_text, radius.log_bounds())
            body["radii"].append({"lower": lower, "upper": upper, "reason": radius.reason()})
    else:
        kind, center, margin = "profile", result.center(), result._margin
        body = {"breaks": [*map(_text, result.breaks())], "stages": []}
        for reason, lowers, uppers in result._stages:
            pairs = zip(map(_write_function, lowers), map(_write_function, uppers), strict=True)
            radii = [{"lower": lower, "upper": upper} for lower, upper in pairs]
            body["stages"].append({"reason": reason, "radii": radii})
        body["margin"] = None if margin is None else _write_function(margin)
    head = {"format": FORMAT, "kind": kind, "p": int(result.prime()), "center": _text(center)}
    return {**head, "depth": int(result.depth()), **body}


def _field(data: Any, key: str, kind: type) -> Any:
    """Return a field, which has to be there, be of this type, and not be an empty list."""
    if not isinstance(data, Mapping) or key not in data:
        raise ValueError(f'the field "{key}" is missing')
    if type(data[key]) is not kind or data[key] == []:
        raise ValueError(f'the field "{key}" must be {_TYPES[kind]}, not {data[key]!r:.40}')
    return data[key]


def _number(data: Any, key: str, infinite: bool = False) -> Any:
    text = _field(data, key, str)
    if infinite and text in _INFINITIES:
        return _INFINITIES[text]
    match = re.fullmatch(r"(-?[0-9]+)(?:/([1-9][0-9]*))?", text)
    if match is None:
        raise ValueError(f'the field "{key}" must be a fraction such as "-1/2", not {text!r:.40}')
    return QQ((Integer(match[1], 10), Integer(match[2] or "1", 10)))


def _prime_and_depth(data: Any) -> tuple[int, int]:
    p, depth = _field(data, "p", int), _field(data, "depth", int)
    if depth < 0 or p.bit_length() > 4096 or (p and not Integer(p).is_pseudoprime()):
        raise ValueError('"p" must be a prime or 0, and "depth" must not be negative')
    return p, depth


def _read_function(data: Any, key: str) -> Piecewise:
    pieces = [
        [
            _number(piece, name, name in ("start", "end"))
            for name in ("start", "end", "slope", "intercept")
        ]
        for piece in _field(data, key, list)
    ]
    starts, ends, slopes, intercepts = zip(*pieces, strict=True)
    lines = list(zip(slopes, intercepts, strict=True))
    if (-Infinity, *ends) != (*starts, Infinity) or any(a >= b for a, b, _, _ in pieces):
        raise ValueError(f'the pieces of "{key}" must cover the line from left to right')
    for t, (a, b), (c, d) in zip(ends, lines, lines[1:], strict=False):
        if a * t + b != c * t + d:
            raise ValueError(f'the function "{key}" jumps at {t}')
    return Piecewise(ends[:-1], lines)


def _read_radii(data: Any) -> Radii:
    (p, depth), t = _prime_and_depth(data), _number(data, "log_radius")
    radii = [
        Radius(_number(r, "lower", True), _number(r, "upper"), t, p, _field(r, "reason", str))
        for r in _field(data, "radii", list)
    ]
    return Radii(radii, depth, Point(_number(data, "center"), t), p)


def _read_profile(data: Any) -> Profile:
    stages = []
    for stage in _field(data, "stages", list):
        radii = _field(stage, "radii", list)
        lowers, uppers = ([_read_function(r, side) for r in radii] for side in ("lower", "upper"))
        stages.append((_field(stage, "reason", str), lowers, uppers))
    if len({len(lowers) for _, lowers, _ in stages}) > 1:
        raise ValueError("the stages must have equally many radii")
    margin = None if data.get("margin") is None else _read_function(data, "margin")
    return Profile(_number(data, "center"), *_prime_and_depth(data), stages, margin)


def _check_format(data: Any) -> None:
    if isinstance(data, list):
        raise ValueError("this is a list of results: read them one at a time")
    if not isinstance(data, Mapping) or "format" not in data:
        raise ValueError("this is not a result of padicradii")
    if _field(data, "format", int) != FORMAT:
        raise ValueError(
            f"this result has format {data['format']}, and this release reads format {FORMAT}: "
            "upgrade sage_padicradii"
        )


def check_row(data: Any) -> None:
    """Raise a ``ValueError`` unless ``data`` is a row of a sweep."""
    _check_format(data)
    for key, kind in ("name", str), ("p", int), ("fingerprint", str), ("settings", dict):
        _field(data, key, kind)
    if "error" in data:
        _field(data, "error", str)
    else:
        _read_radii(data)


def from_json(data: Any) -> Any:
    """
    Return the radii, the profile or the controlling graph that some JSON describes.

    INPUT:

    - ``data`` -- one result, as text, bytes or a dictionary: the output of ``--json`` or of a
      method ``to_json()``, or one row of a sweep

    The row of a job that failed raises a ``ValueError`` with its message.

    EXAMPLES::

        sage: from sage_padicradii import DifferentialModule, from_json
        sage: import json
        sage: R = DifferentialModule("D - 1", p=3).radii(depth=1)
        sage: from_json(json.dumps(R.to_json()))
        [3^(-1/2)]
    """
    if isinstance(data, (str, bytes)):
        try:
            data = json.loads(data.removeprefix("\ufeff") if isinstance(data, str) else data)
        except (ValueError, RecursionError) as error:
            raise ValueError(
                f"this is not one JSON object ({error}): give the contents of a file, not its "
                "name, and the rows of a sweep one at a time"
            ) from None
    elif not isinstance(data, (Mapping, list)):
        raise TypeError(f"from_json reads text, bytes or a dictionary, not {type(data).__name__}")
    _check_format(data)
    if "error" in data:
        raise ValueError(f"{data.get('name')} has no radii at p = {data.get('p')}: {data['error']}")
    kind = data.get("kind", "radii")
    if kind == "graph":
        from .graph import ControllingGraph

        return ControllingGraph.from_json(data)
    if kind not in ("radii", "profile"):
        raise ValueError(f"this release reads no result of kind {kind!r:.40}")
    return _read_radii(data) if kind == "radii" else _read_profile(data)
