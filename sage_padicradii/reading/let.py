"""What a user says that the names in a text stand for."""

from __future__ import annotations

import re
from collections.abc import Mapping

from ..valued.numbers import rational
from ..valued.types import UserInput
from .spellings import NAME, SUBSCRIPT, THETA, canonical, plain

MAX_NAMES = 200

_KEY = re.compile(rf"{NAME}|(?:{THETA}|\\?[A-Za-z][A-Za-z0-9]*){SUBSCRIPT}?|[A-Za-z]\w*|∂")
_MEANINGS = {"theta": rf"{THETA}|T\*d/dT|T\*D", "D": r"D|d/dT", "T": "T"}


def read_let(let: UserInput) -> dict[str, str]:
    r"""
    Return a user's ``let`` in one spelling: each value is a fraction, ``theta``, ``D`` or ``T``.

    EXAMPLES::

        sage: from sage_padicradii.reading.let import read_let
        sage: read_let({"eps": 0.25, r"\delta": "θ"})
        {'delta': 'theta', 'eps': '1/4'}
        sage: read_let(None)
        {}
    """
    if let is None:
        return {}
    if not isinstance(let, Mapping):
        raise TypeError(f'let must be a dictionary, such as {{"eps": "1/3"}}, not {let!r:.60}')
    if len(let) > MAX_NAMES:
        raise ValueError(f"let has {len(let)} names, and the limit is {MAX_NAMES}")
    meanings: dict[str, str] = {}
    for key, value in let.items():
        name = _name(key)
        meaning = _meaning(name, value)
        if meanings.setdefault(name, meaning) != meaning:
            raise ValueError(f"let gives {name} two meanings: keep one")
    return dict(sorted(meanings.items()))


def _name(key: UserInput) -> str:
    """Return the name for a key, which may be a variable of Sage."""
    spelling = plain(str(key).strip())
    if len(spelling) > 60 or not _KEY.fullmatch(spelling):
        raise ValueError(f'a key of let must be a name, such as "eps" or "a_1", not {key!r:.60}')
    return canonical(spelling.replace("∂", "partial"))


def _meaning(name: str, value: UserInput) -> str:
    if isinstance(value, str):
        for meaning, spellings in _MEANINGS.items():
            if re.fullmatch(spellings, plain("".join(value.split()))):
                return meaning
    try:
        return str(rational(value, f"the value of {name}"))
    except (TypeError, ValueError) as error:
        remedy = 'In let, a name stands for a number, "theta", "D", or the variable "T"'
        raise type(error)(f"{error}. {remedy}") from None
