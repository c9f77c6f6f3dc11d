"""Radii, profiles and controlling graphs as immutable values."""

from .. import _sage  # noqa: F401
