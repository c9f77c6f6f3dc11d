r"""
Proven bounds at one point, on a defect `f` or on a log radius `\log R = \log\rho - f`.

The two are different types, since one decreases where the other increases.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ..valued.types import Defect, LogRadius


class RadiusBounds(NamedTuple):
    """Bounds on a log radius, and what proves them."""

    lower: LogRadius
    upper: LogRadius
    reason: str


class DefectBounds(NamedTuple):
    """Bounds on a defect, and what proves them."""

    lower: Defect
    upper: Defect
    reason: str

    @staticmethod
    def exact(defect: Defect, reason: str) -> DefectBounds:
        """Return the bounds of a defect that is known."""
        return DefectBounds(defect, defect, reason)

    def is_exact(self) -> bool:
        """Return whether the defect is known."""
        return bool(self.lower == self.upper)

    def meet(self, other: DefectBounds) -> DefectBounds:
        """Return what these bounds and others on the same defect prove together."""
        lower, upper = max(self.lower, other.lower), min(self.upper, other.upper)
        if lower > upper:
            raise ArithmeticError(f"two proofs disagree, which is a bug: {self} and {other}")
        if (lower, upper) == (self.lower, self.upper):
            return self
        if lower == upper:
            return DefectBounds(lower, upper, other.reason)
        return DefectBounds(lower, upper, f"{self.reason}; narrowed by {other.reason}")

    def at(self, t: LogRadius) -> RadiusBounds:
        """Return the bounds on the log radius, at a point of log radius ``t``."""
        return RadiusBounds(t - self.upper, t - self.lower, self.reason)


def ranked(defects: Iterable[DefectBounds]) -> list[DefectBounds]:
    """Return bounds for some defects in decreasing order, given bounds for them in any order."""
    by_upper = sorted(defects, key=lambda f: (f.upper, f.lower), reverse=True)
    lowers = sorted((f.lower for f in by_upper), reverse=True)
    return [f._replace(lower=lower) for f, lower in zip(by_upper, lowers)]
