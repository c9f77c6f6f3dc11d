"""Bounds on the defects along a path: what certificates take and give."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from ..valued.piecewise import IDENTITY, ZERO, Piecewise
from ..valued.types import Defect, LogRadius


def _sorted(functions: Sequence[Piecewise]) -> list[Piecewise]:
    """Return the functions sorted at each point, the largest first."""
    ranked: list[Piecewise] = []
    for h in functions:
        for i, g in enumerate(ranked):
            ranked[i], h = g.maximum(h), g.minimum(h)
        ranked.append(h)
    return ranked


class Enclosure(NamedTuple):
    """
    Functions of `\\log\\rho` below and above the defects `f_1 \\geq \\dots \\geq f_r \\geq 0`.

    Wherever ``steepness`` is asked for, it bounds the slopes of the defects. The degree of the
    operator at the centre of the path does so.
    """

    lower: list[Piecewise]
    upper: list[Piecewise]

    @staticmethod
    def above(floor: Defect, clipped: list[Piecewise], steepness: int) -> Enclosure:
        """Return the bounds that follow from ``clipped``, which lists the max(floor, f_i)."""
        if not floor:
            return Enclosure(clipped, clipped)
        lower = []
        for f in clipped:
            visible = [piece for piece in f.pieces() if piece[2:] != (0, floor)]
            falls = (
                Piecewise.affine(a, b).plus_wall(start, end, -2 * steepness)
                for start, end, a, b in visible
            )
            lower.append(ZERO.maximum(*falls))
        return Enclosure(lower, clipped)

    @staticmethod
    def constant(defects: Sequence[tuple[Defect, Defect]]) -> Enclosure:
        """Return the bounds that are the given pairs (lower, upper) everywhere."""
        return Enclosure([ZERO + f for f, _ in defects], [ZERO + f for _, f in defects])

    @staticmethod
    def union(parts: Sequence[Enclosure]) -> Enclosure:
        """Return bounds for a module whose subquotients have the bounds ``parts``."""
        if len(parts) == 1:
            return parts[0]
        lower = _sorted([f for part in parts for f in part.lower])
        return Enclosure(lower, _sorted([f for part in parts for f in part.upper]))

    def is_exact(self) -> bool:
        """Return whether every defect is known everywhere."""
        return self.lower == self.upper

    def decides(self, floor: Defect) -> bool:
        """Return whether every defect is known wherever it exceeds ``floor``."""
        return all(f.maximum(floor) == g.maximum(floor) for f, g in zip(self.lower, self.upper))

    def meet(self, lower: Sequence[Piecewise], upper: Sequence[Piecewise]) -> Enclosure:
        """Return the tighter of these bounds and those given, using that defects decrease."""
        lowers = [f.maximum(g) for f, g in zip(self.lower, lower)]
        uppers = [f.minimum(g) for f, g in zip(self.upper, upper)]
        return Enclosure(
            list(accumulate(lowers[::-1], Piecewise.maximum))[::-1],
            list(accumulate(uppers, Piecewise.minimum)),
        )

    def meet_on(
        self, other: Enclosure, start: LogRadius, end: LogRadius, steepness: int
    ) -> Enclosure:
        """Return these bounds, tightened by others that hold only from ``start`` to ``end``."""
        clamp = IDENTITY.clamp(start, end)
        return self.meet(
            [f.compose(clamp).plus_wall(start, end, -steepness) for f in other.lower],
            [f.compose(clamp).plus_wall(start, end, steepness) for f in other.upper],
        )


class Finding(NamedTuple):
    """Bounds along a path, with the theorem that makes them tighter than those found before."""

    reason: str
    bounds: Enclosure
