"""Turn what users write into the one exact internal form."""

from .. import _sage  # noqa: F401
