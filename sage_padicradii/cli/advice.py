"""The library's messages, with their remedies spelt as options."""

from __future__ import annotations

import re

_LIMITS = r"(?:from sage_padicradii import limits; |sage_padicradii\.)?limits\."

_SPELLINGS = [
    (_LIMITS + r"work = None", "--work none"),
    (_LIMITS + r"work(?: =(?= \w))?", "--work"),
    (_LIMITS + r"extension_degree(?: =(?= \w))?", "--extension-degree"),
    (r'\b(product|algorithm)="(\w+)"', r"--\1 \2"),
    (r"\bdepth=(\d+)", r"--depth \1"),
    (r"\bdepth=(?!\w)", "--depth"),
]


def as_options(message: str) -> str:
    """Return a message that names options, and not the arguments of Python."""
    for pattern, spelling in _SPELLINGS:
        message = re.sub(pattern, spelling, message)
    return message
