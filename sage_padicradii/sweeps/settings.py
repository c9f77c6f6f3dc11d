"""The arguments of a sweep, checked before any work and spelt in one way."""

from __future__ import annotations

import json
import math
import operator
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING

from .. import limits
from .lists import shortened
from .rows import Limits, Settings

if TYPE_CHECKING:
    from ..valued.types import UserInput

_ALWAYS_RECORDED = 2.0  # Release 0.1 recorded no limit on work from this one up.
_LONGEST_RANGE = 10**6
_LARGEST_PRIME = 2**63


def _span(part: str) -> range | list[int]:
    """Return the integers that ``"7"`` or ``"2-13"`` stands for."""
    match = re.fullmatch(r"([0-9]{1,18})(?:-([0-9]{1,18}))?", part)
    if match is None:
        raise ValueError(f"cannot read the primes {shortened(part)!r}: write 2-13 or 2,3,11")
    if match[2] is None:
        return [int(part)]
    return range(int(match[1]), int(match[2]) + 1)


def read_primes(primes: UserInput) -> list[int]:
    """Return the primes in a range, or those named, increasing and without repetition."""
    from ..valued.numbers import rational

    spans: list[Iterable[UserInput]]
    if isinstance(primes, str):
        parts = re.findall(r"[^\s,;]+", re.sub(r"\s*(?:[-–]|\.\.)\s*", "-", primes))
        spans = [_span(part) for part in parts]
    elif hasattr(primes, "__len__") or isinstance(primes, Iterator):
        spans = [primes]
    else:
        spans = [[primes]]
    found: set[int] = set()
    for span in spans:
        numbers = list(islice(span, _LONGEST_RANGE + 1))
        if len(numbers) > _LONGEST_RANGE:
            raise ValueError(f"a range of primes holds at most {_LONGEST_RANGE} numbers: split it")
        for n in numbers:
            if (
                hasattr(n, "__index__")
                and n < _LARGEST_PRIME
                and rational(n).numerator().is_prime()
            ):
                found.add(operator.index(n))
            elif not isinstance(span, range):
                raise ValueError(f"{n!r} is not a prime below 2^63: give primes, or a range")
    if not found:
        raise ValueError(f"there is no prime in {shortened(repr(primes))}")
    return sorted(found)


def read_settings(
    center: UserInput,
    log_radius: UserInput,
    depth: UserInput,
    algorithm: UserInput,
    product: UserInput,
    let: UserInput,
    proof: UserInput,
) -> Settings:
    """Return the settings of a sweep. ``let`` and ``proof`` are left out at their defaults."""
    from ..module.questions import read_algorithm, read_depth, read_proof
    from ..reading.let import read_let
    from ..valued.numbers import rational
    from ..work.budget import CEILING

    if product not in (None, "compose", "commutative"):
        raise ValueError('product must be None, "compose" or "commutative"')
    settings: Settings = {
        "center": str(rational(center, "center")),
        "log_radius": str(rational(log_radius, "log_radius")),
        "depth": read_depth(depth),
        "algorithm": read_algorithm(algorithm),
        "product": product,
    }
    if meanings := read_let(let):
        settings["let"] = meanings
    if not read_proof(proof):
        settings["proof"] = False
    if depth is None and limits.work is not None and limits.work < CEILING:
        settings["work"] = float(limits.work)  # It then has a say in the depth.
    return settings


def _with_let(settings: Settings) -> str:
    return f"with let={json.dumps(settings['let'])}" if "let" in settings else "without let="


def difference(stored: Settings, ours: Settings) -> str:
    """Return how a stored row was computed, if not as this sweep would; or else nothing."""
    for key in ours | stored:
        if stored.get(key) == ours.get(key):
            continue
        if key == "work" and key not in stored and ours[key] >= _ALWAYS_RECORDED:
            continue
        if key == "proof":
            return "without proof=False" if key in ours else "with proof=False"
        if key == "let":
            return f"{_with_let(stored)}, and this sweep is {_with_let(ours)}"
        return f"with {key} = {stored.get(key)}, not {ours.get(key)}"
    return ""


def read_limits(seconds: UserInput) -> Limits:
    """Return the limits on a job."""
    if seconds is not None and not 0 < float(seconds) <= 10**6:
        raise ValueError(f"the time limit must be above 0 and at most 10^6 seconds, not {seconds}")
    work = math.inf if limits.work is None else float(limits.work)
    return {
        "seconds": None if seconds is None else float(seconds),
        "work": None if math.isinf(work) else work,
        "extension_degree": int(limits.extension_degree),
    }
