"""What goes into a job and what comes out of it, as data for JSON; and the verdict on a row."""

from __future__ import annotations

import hashlib
import re
from fractions import Fraction
from typing import Any, TypeAlias, TypedDict

Row: TypeAlias = dict[str, Any]
"""A line of a file of results, with the fields that the manual lists."""

Outcome: TypeAlias = dict[str, Any]
"""What a worker answers: the JSON of some radii, or an ``error``."""

Settings: TypeAlias = dict[str, Any]
"""All that a result depends on, other than its operator and its prime, in one spelling."""


class Limits(TypedDict):
    """The limits that a job may run into."""

    seconds: float | None
    work: float | None
    extension_degree: int


class Job(TypedDict):
    """One operator of a list, at one prime."""

    name: str
    text: str
    place: str
    p: int
    settings: Settings
    limits: Limits


VERDICTS = ("not solvable", "undecided", "solvable", "error")


def fingerprint(text: str) -> str:
    """Return what identifies an operator, however it is spaced."""
    text = re.sub(r"\B\s|\s\B", "", text)
    # Release 0.1 read TeX's 2^43^2 as a program would, so its rows are those of another operator.
    is_tex = "*" not in text and re.search(r"[\\$]|\^\{", text)
    if is_tex and re.search(r"[0-9]\^[0-9][1-9]", text):
        text += " in TeX"
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def verdict(row: Row) -> str:
    """Return whether some radius is proven not solvable, or all are proven solvable."""
    if "error" in row:
        return "error"
    t = Fraction(row["log_radius"])
    if any(Fraction(radius["upper"]) < t for radius in row["radii"]):
        return "not solvable"
    solvable = all(r["lower"] != "-Infinity" and Fraction(r["lower"]) == t for r in row["radii"])
    return "solvable" if solvable else "undecided"


def conjectured_verdict(row: Row) -> tuple[str, int] | None:
    """Return the verdict that conjectures give where proofs give none, and the depth behind it."""
    if verdict(row) != "undecided":
        return None
    t = Fraction(row["log_radius"])
    undecided = [radius for radius in row["radii"] if radius["lower"] != radius["upper"]]
    conjectures = [radius["conjecture"] for radius in undecided if radius.get("conjecture")]
    smaller = [conjecture for conjecture in conjectures if Fraction(conjecture["log"]) < t]
    if smaller:
        return "not solvable", smaller[0]["depth"]
    if len(conjectures) == len(undecided):
        return "solvable", min(conjecture["depth"] for conjecture in conjectures)
    return None


def asks_for_conjectures(row: Row) -> bool:
    """Return whether a row comes from a sweep with ``proof=False``."""
    return row["settings"].get("proof") is False
