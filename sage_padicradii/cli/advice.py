"""The library's messages, with their remedies spelt as options."""

from __future__ import annotations

import re
import shlex
from collections.abc import Callable

_LIMITS = r"(?:from sage_padicradii import limits; |sage_padicradii\.)?limits\."


def _let(match: re.Match[str]) -> str:
    """Return the option for a dictionary, whose backslashes are doubled as in Python."""
    pairs = re.findall(r'"([^"]*)": *"?([^",]*)', match[1].replace("\\\\", "\\"))
    return "--let " + shlex.quote(",".join(map("=".join, pairs)))


_SPELLINGS: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    (_LIMITS + r"work = None", "--work none"),
    (_LIMITS + r"work(?: =(?= \w))?", "--work"),
    (_LIMITS + r"extension_degree(?: =(?= \w))?", "--extension-degree"),
    (r'\b(product|algorithm)="(\w+)"', r"--\1 \2"),
    (r"\bradii_along\(\)", "`padicradii profile`"),
    (r"\bproof=False", "--conjecture"),
    (r"\b(outside|retry)=True", r"--\1"),
    (r'\blet=\{((?:"[^"]*"|[^"}])*)\}', _let),
    (r'\bkeys="([^"]*)"', lambda match: "--keys " + shlex.quote(match[1])),
    (r"\bdepth=(\d+)", r"--depth \1"),
    (r"\b(depth|let|keys|holes)=(?!\w)", r"--\1"),
]


def as_options(message: str) -> str:
    """Return a message that names options, and not the arguments of Python."""
    for pattern, spelling in _SPELLINGS:
        message = re.sub(pattern, spelling, message)
    return message
