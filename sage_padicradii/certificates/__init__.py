"""Theorems that decide radii beyond the depth that a route has reached."""

from .. import _sage  # noqa: F401
