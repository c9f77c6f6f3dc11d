"""``DifferentialModule``: a thin front, and the files that it delegates to."""

from .. import _sage  # noqa: F401
from .front import DifferentialModule, _restore  # pickles name both here

__all__ = ["DifferentialModule", "_restore"]
