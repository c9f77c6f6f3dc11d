"""The refusal of matrices and number fields that are too large to build."""

from __future__ import annotations

from .. import limits
from .budget import allow
from .sizes import capped


def allow_rank(rank: int) -> None:
    """Refuse to build a connection matrix that is too large."""
    allow(2.5e-4 * capped(rank) ** 2, f"a connection matrix of size {rank}")


def allow_places(degree: int) -> None:
    """Refuse to find the primes above `p` in a number field that is too large."""
    allow(1e-9 * capped(degree) ** 5, f"a number field of degree {degree}")


def allow_field(degree: int, name: str) -> None:
    """Refuse to build a number field that the user did not give, past the limit on degrees."""
    if degree > limits.extension_degree:
        raise limits.LimitError(
            f"{name} has degree {degree}, past limits.extension_degree = "
            f"{limits.extension_degree}; assign a larger value to go on"
        )
