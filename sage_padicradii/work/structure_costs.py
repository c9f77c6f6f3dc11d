"""How a call shares its work between an equation and those that it is built from or reduced to."""

from __future__ import annotations

from .budget import left
from .sizes import capped

OWN_LOOK = 0.4
"""The work that a built equation gets for itself, beside what its parts get."""

ONE_ENTRY = 3.0
"""The work of a cyclic vector and of subquotients, for one equation of a certificate."""

_ALL_OWN_LOOKS = 1.5
_PARTS_OF_A_SIMPLER_WHOLE = 1.0


def own_look(earlier: float) -> float:
    """Return the allowance of the next look at a built equation, after those that cost so much."""
    return min(OWN_LOOK, _ALL_OWN_LOOKS - earlier)


def all_parts(is_whole_simpler: bool) -> float:
    """Return the allowance of a whole chain of constructions; the rest is kept for its result."""
    share = 0.75 * left()
    return min(share, _PARTS_OF_A_SIMPLER_WHOLE) if is_whole_simpler else share


def one_part() -> float:
    """Return the allowance of one part, or of a core; the rest is kept for those that follow."""
    return 0.6 * left()


def link_at(rank: int) -> float:
    """Return the work of one theorem at a point, for a result of that rank."""
    return 2e-4 + 3e-5 * capped(rank)


def link_along(rank: int) -> float:
    """Return the work of one theorem along a path, most of which is the sorting of functions."""
    return 3e-4 + 2e-4 * capped(rank) + 1e-5 * capped(rank) ** 2
