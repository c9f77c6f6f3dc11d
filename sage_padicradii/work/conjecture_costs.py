"""The work that a conjecture adds to the proof that it completes, and that of an index."""

from __future__ import annotations

from . import budget

APPARENT_POINTS = 0.3
"""The work of telling which singular points are apparent."""

MOST_PATHS = 3
"""The most paths from singular points that are consulted at one point."""


def side_paths(spent: float, is_depth_given: bool) -> float:
    """Return the work for the paths that were not asked for, after a proof that took ``spent``."""
    return max(2 * budget.DEFAULT, 2 * spent) if is_depth_given else budget.DEFAULT


def one_direction(directions: int, proof: bool) -> float:
    """Return the work for one of the directions of an index; a proof ends at its first failure."""
    return budget.DEFAULT if proof else 2 * budget.DEFAULT / directions
