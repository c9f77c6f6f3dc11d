"""Continuous piecewise affine functions on the real line, with rational data."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence

from sage.rings.infinity import Infinity
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from .types import Real

Line = tuple[Rational, Rational]


class Piecewise:
    """
    A continuous function with finitely many affine pieces.

    ``lines[n]``, a pair (slope, intercept), holds between ``breaks[n - 1]`` and ``breaks[n]``.
    Wherever a function is expected, a rational number stands for a constant.
    """

    __slots__ = ("_breaks", "_lines")

    def __init__(self, breaks: Sequence[Rational], lines: Sequence[Line]) -> None:
        real = [n for n in range(len(breaks)) if lines[n] != lines[n + 1]]
        self._breaks = tuple(breaks[n] for n in real)
        self._lines = (lines[0], *(lines[n + 1] for n in real))

    @staticmethod
    def affine(slope: Rational, intercept: Rational) -> Piecewise:
        """Return the function ``slope*t + intercept``."""
        return Piecewise((), [(QQ(slope), QQ(intercept))])

    @staticmethod
    def tropical(lines: Iterable[Line]) -> Piecewise:
        """Return the maximum of some lines (slope, intercept), at least one."""
        hull: list[Line] = []
        for slope, intercept in sorted(dict(sorted(lines)).items()):
            while len(hull) > 1:
                (a, b), (c, d) = hull[-2:]
                if (d - b) * (slope - c) > (intercept - d) * (c - a):
                    break
                hull.pop()
            hull.append((slope, intercept))
        hull = [(QQ(a), QQ(b)) for a, b in hull]
        return Piecewise([(b - d) / (c - a) for (a, b), (c, d) in zip(hull, hull[1:])], hull)

    def breaks(self) -> tuple[Rational, ...]:
        """Return the places where the slope changes, increasing."""
        return self._breaks

    def lines(self) -> tuple[Line, ...]:
        """Return (slope, intercept) for each piece, from left to right."""
        return self._lines

    def pieces(self) -> list[tuple[Real, Real, Rational, Rational]]:
        """Return (start, end, slope, intercept) for each piece; the outer ends are infinite."""
        ends = [-Infinity, *self._breaks, Infinity]
        return [(a, b, *line) for a, b, line in zip(ends, ends[1:], self._lines)]

    def line(self, t: Real, side: int = 1) -> Line:
        """Return the piece just right of ``t``, or just left of it if ``side`` is negative."""
        return self._lines[(bisect_right if side > 0 else bisect_left)(self._breaks, t)]

    def slope(self, t: Real, side: int = 1) -> Rational:
        """Return the slope just right of ``t``, or just left of it if ``side`` is negative."""
        return self.line(t, side)[0]

    def __call__(self, t: Real) -> Real:
        slope, intercept = self.line(t)
        return t * slope + intercept if slope else intercept

    def beside(
        self, other: Piecewise | Rational
    ) -> Iterator[tuple[Rational, Rational, Line, Line]]:
        """Yield (start, end, our line, their line) on common pieces; ``None`` is an open end."""
        if not isinstance(other, Piecewise):
            other = Piecewise.affine(0, other)
        start, i, j = None, 0, 0
        ours, theirs = self._breaks, other._breaks
        while i < len(ours) or j < len(theirs):
            is_ours = j == len(theirs) or (i < len(ours) and ours[i] <= theirs[j])
            end = ours[i] if is_ours else theirs[j]
            yield start, end, self._lines[i], other._lines[j]
            start, i, j = end, i + is_ours, j + (j < len(theirs) and theirs[j] == end)
        yield start, None, self._lines[-1], other._lines[-1]

    def __add__(self, other: Piecewise | Rational) -> Piecewise:
        pieces = list(self.beside(other))
        return Piecewise(
            [piece[1] for piece in pieces[:-1]],
            [(a + c, b + d) for _, _, (a, b), (c, d) in pieces],
        )

    __radd__ = __add__

    def __mul__(self, scalar: Rational) -> Piecewise:
        if scalar == 1:
            return self
        return Piecewise(self._breaks, [(a * scalar, b * scalar) for a, b in self._lines])

    __rmul__ = __mul__

    def __truediv__(self, scalar: Rational) -> Piecewise:
        return self * ~QQ(scalar)

    def __neg__(self) -> Piecewise:
        return self * -1

    def __sub__(self, other: Piecewise | Rational) -> Piecewise:
        return self + -other

    def __rsub__(self, other: Piecewise | Rational) -> Piecewise:
        return -self + other

    def _select(self, other: Piecewise | Rational, choose: Callable[..., Line]) -> Piecewise:
        if self == other:
            return self
        breaks, lines = [], []
        for start, end, ours, theirs in self.beside(other):
            right = choose(ours, theirs)
            if ours[0] != theirs[0]:
                left = theirs if right is ours else ours
                crossing = (ours[1] - theirs[1]) / (theirs[0] - ours[0])
                if end is not None and crossing >= end:
                    right = left
                elif start is None or crossing > start:
                    breaks.append(crossing)
                    lines.append(left)
            breaks.append(end)
            lines.append(right)
        return Piecewise(breaks[:-1], lines)

    def maximum(self, *others: Piecewise | Rational) -> Piecewise:
        """Return the pointwise maximum of this function and the others."""
        for other in others:
            self = self._select(other, max)
        return self

    def minimum(self, *others: Piecewise | Rational) -> Piecewise:
        """Return the pointwise minimum of this function and the others."""
        for other in others:
            self = self._select(other, min)
        return self

    def compose(self, inner: Piecewise) -> Piecewise:
        """Return the function ``t -> self(inner(t))``."""
        breaks, lines = [], []
        for start, end, a, b in inner.pieces():
            cuts = sorted((x - b) / a for x in self._breaks) if a else []
            for cut in [*(x for x in cuts if start < x < end), end]:
                c, d = self.line(a * cut + b, -a) if a else self.line(b)
                breaks.append(cut)
                lines.append((c * a, c * b + d))
        return Piecewise(breaks[:-1], lines)

    def clamp(self, start: Real, end: Real) -> Piecewise:
        """Return the function with its values kept between two bounds, which may be infinite."""
        self = self.maximum(start) if start > -Infinity else self
        return self.minimum(end) if end < Infinity else self

    def plus_wall(self, start: Real, end: Real, steepness: Rational) -> Piecewise:
        """Return the function plus ``steepness`` times the distance to an interval."""
        outside = IDENTITY - IDENTITY.clamp(start, end)
        return self + outside.maximum(-outside) * steepness

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Piecewise) and self._lines == other._lines

    def __hash__(self) -> int:
        return hash(self._lines)

    def __reduce__(self) -> tuple[object, ...]:
        return Piecewise, (self._breaks, self._lines)

    def __repr__(self) -> str:
        return "; ".join(f"{a}*t + {b} up to {end}" for _, end, a, b in self.pieces())


IDENTITY = Piecewise.affine(1, 0)
ZERO = Piecewise.affine(0, 0)


def concave_envelope(functions: dict[int, Piecewise]) -> list[Piecewise]:
    """
    Return the least majorant of ``functions[m]`` that is concave and non-increasing in ``m``.

    It is taken for each ``t`` apart, and listed for ``m`` from 0 to the largest key. It is the
    minimum over `v \\geq 0` of `\\max_n (h_n + (n - m) v)`.
    """
    envelope = []
    for m in range(max(functions) + 1):
        first, *others = [h for b, h in functions.items() if b >= m] + [
            (g * (b - m) + h * (m - a)) / (b - a)
            for a, g in functions.items()
            for b, h in functions.items()
            if a < m < b
        ]
        envelope.append(first.maximum(*others))
    return envelope
