"""Pictures of results. Floats appear here only as coordinates: every label is exact."""

from .. import _sage  # noqa: F401
