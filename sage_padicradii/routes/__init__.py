"""The three ways to reach a depth at a point, and the choice among them."""

from .. import _sage  # noqa: F401
