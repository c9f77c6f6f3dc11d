"""
Reading results from JSON, in the versioned format that the manual describes.

A later release may add fields to format 1, so those that are not known are passed over.
"""

from __future__ import annotations

import json
from collections.abc import Mapping

from sage.rings.integer import Integer
from sage.rings.rational import Rational

from ..valued.points import Point
from ..valued.types import Json
from .graph import ControllingGraph
from .invariants_json import KINDS, read_invariant
from .json_fields import (
    FORMAT,
    read_conjecture,
    read_depth,
    read_field,
    read_function,
    read_number,
    read_prime,
    read_stages,
)
from .profile import Profile
from .radius import Radii, Radius


def _read_radii(data: Json) -> Radii:
    p, depth, t = read_prime(data), read_depth(data), read_number(data, "log_radius")
    radii = []
    for entry in read_field(data, "radii", list):
        lower, upper = read_number(entry, "lower", True), read_number(entry, "upper")
        radius = Radius(lower, upper, t, p, read_field(entry, "reason", str))
        if entry.get("conjecture") is not None:
            conjecture = read_field(entry, "conjecture", dict)
            radius = radius._conjecturing(read_number(conjecture, "log"), read_depth(conjecture))
        radii.append(radius)
    return Radii(radii, depth, Point(read_number(data, "center"), t), p)


def _read_profile(data: Json) -> Profile:
    stages = read_stages(data)
    margin = None if data.get("margin") is None else read_function(data, "margin")
    head = read_number(data, "center"), read_prime(data), read_depth(data)
    return Profile(*head, stages, margin, read_conjecture(data))


def _check_format(data: Json) -> None:
    if isinstance(data, list):
        raise ValueError("this is a list of results: read them one at a time")
    if not isinstance(data, Mapping) or "format" not in data:
        raise ValueError("this is not a result of padicradii")
    if read_field(data, "format", int) != FORMAT:
        raise ValueError(
            f"this result has format {data['format']}, and this release reads format {FORMAT}: "
            "upgrade sage_padicradii"
        )


def check_row(data: Json) -> None:
    """Raise a ``ValueError`` unless ``data`` is a row of a sweep."""
    _check_format(data)
    for key, kind in ("name", str), ("p", int), ("fingerprint", str), ("settings", dict):
        read_field(data, key, kind)
    if "error" in data:
        read_field(data, "error", str)
    else:
        _read_radii(data)


def from_json(data: Json) -> Radii | Profile | ControllingGraph | list[Rational] | Integer:
    """
    Return the radii, the profile, the controlling graph or the invariant that some JSON describes.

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
        return ControllingGraph.from_json(data)
    if kind in KINDS:
        return read_invariant(data)
    if kind not in ("radii", "profile"):
        raise ValueError(f"this release reads no result of kind {kind!r:.40}")
    return _read_radii(data) if kind == "radii" else _read_profile(data)
