"""The work of the questions at a point and along a path, and how it is shared out."""

from __future__ import annotations

import math

from .budget import CEILING

FIRST_TRY = 0.05
"""The work that the routes get at a point, before the certificates that cost something."""

ALONG_A_PATH = 0.6
"""The work that the certificates along a path get, when a point was asked for."""

WORTH_A_CHECK = 0.03
"""A level of a path that costs more than this waits for the certificates to fail first."""

_POINTS_PER_BREAK = 3


def rank_one(left: float) -> float:
    """Return the work that the formula in rank one gets: half of a default call's, or no limit."""
    return left if left == math.inf else CEILING / 2


def envelopes(order: int) -> float:
    """Return the work of the concave envelopes that bound so many defects along a path."""
    return 5e-5 * order**3


def check(order: int) -> float:
    """Return the work of transfer and convexity after a level."""
    return 0.012 + envelopes(order)


def from_points(first_points: float) -> float:
    """Return the work of a level of a path from points, given that of the points at its breaks."""
    return 0.02 + _POINTS_PER_BREAK * first_points
