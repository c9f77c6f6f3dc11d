"""Infinities as plain data: Sage's own, once pickled, open only on the release that saved them."""

from __future__ import annotations

from sage.rings.infinity import InfinityElement

from ..valued.types import SageValue
from .json_fields import INFINITIES


def portable(x: SageValue) -> SageValue:
    """Return an infinity as text, and any other value as it is."""
    return str(x) if isinstance(x, InfinityElement) else x


def restored(x: SageValue) -> SageValue:
    """Undo :func:`portable`."""
    return INFINITIES[x] if isinstance(x, str) else x
