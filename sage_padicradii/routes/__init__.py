"""The ways of computing radii, and the choice among them."""

from .. import _sage  # noqa: F401
