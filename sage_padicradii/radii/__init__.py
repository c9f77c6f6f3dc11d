"""The questions, which put routes and certificates together: points, paths, graphs, factors."""

from .. import _sage  # noqa: F401
