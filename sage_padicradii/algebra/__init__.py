"""Differential operators and connection matrices; nothing here knows of radii."""

from .. import _sage  # noqa: F401
