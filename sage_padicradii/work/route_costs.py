"""The work of the routes at a point, and the effort that they guess to be enough."""

from __future__ import annotations

LARGEST_EXPANSION = 6
"""The most rows for which Laplace's expansion takes no more work than an elimination."""


def point_degrees(degree: int) -> list[int]:
    """Return the degrees of the points at which to try a `p`-curvature; the last one decides."""
    return [8, degree + 1] if degree > 32 else [degree + 1]
