"""Valued fields, Berkovich points, Gauss norms and piecewise affine functions."""

from .. import _sage  # noqa: F401
