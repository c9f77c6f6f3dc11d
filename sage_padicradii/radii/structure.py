"""What the structure of an equation proves: how it was built, or what it is recognised as."""

from __future__ import annotations

from collections.abc import Callable

from ..algebra.equation import Equation
from ..results.bounds import DefectBounds
from ..results.enclosure import Finding
from ..valued.types import Constant, LogRadius

AskAt = Callable[[Equation, Constant, LogRadius], list[DefectBounds]]
"""The way to the defects of another equation at a point, decreasing."""

AskAlong = Callable[[Equation, Constant], list[Finding]]
"""The way to ever tighter bounds on the defects of another equation along a path."""


def inherited_at(
    equation: Equation, center: Constant, t: LogRadius, ask: AskAt
) -> list[DefectBounds]:
    """Return what the parts of a construction prove of its defects, or an empty list."""
    return []


def recognized_at(
    equation: Equation, center: Constant, t: LogRadius, ask: AskAt
) -> list[DefectBounds]:
    """Return what the shape of the operator proves of its defects, or an empty list."""
    return []


def inherited_along(equation: Equation, center: Constant, ask: AskAlong) -> list[Finding]:
    """Return what the parts of a construction prove along a path, or an empty list."""
    return []


def recognized_along(equation: Equation, center: Constant, ask: AskAlong) -> list[Finding]:
    """Return what the shape of the operator proves along a path, or an empty list."""
    return []
