"""The recurrence route: defects read from the determinants of :mod:`.sections`."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import Any

from sage.rings.rational_field import QQ

from ..algebra.operators import Operator
from ..results.levels import threshold
from ..valued.piecewise import Line, Piecewise
from ..valued.polygons import roots
from ..valued.truncated import TooFewDigits
from ..work.budget import charge
from .sections import Determinant, Sections
from .young import young


def _holds_somewhere(start: Any, end: Any, conditions: Iterator[Line]) -> bool:
    """Return whether the lines are all non-negative on an open part of an interval."""
    for slope, intercept in conditions:
        if slope > 0:
            start = max(start, -intercept / slope)
        elif slope < 0:
            end = min(end, -intercept / slope)
        if start >= end or (not slope and intercept < 0):
            return False
    return True


def _dominance(lines: dict[int, Line], j: int, qt: Any) -> Iterator[Line]:
    """Yield what is non-negative where term `j` is the largest: at ``qt``, or for some `t`."""
    a, b = lines[j]
    if qt is not None:
        yield from ((a - c, qt * (j - i) + (b - d)) for i, (c, d) in lines.items())
        return
    for low, high in combinations(sorted(lines), 2):
        if low < j < high:
            (c, d), (e, f) = lines[low], lines[high]
            yield (
                (a - c) * (high - j) + (a - e) * (j - low),
                (b - d) * (high - j) + (b - f) * (j - low),
            )


def affine_terms(sections: Sections, k: int, t: Any = None) -> set[tuple[int, int, Any]] | None:
    r"""
    Return the `(m, j, c)` such that `S(u) + \log|a_r|_\rho = \max(mu + jt + c)` on level `k`.

    This holds for every `t`, or for the one given. ``None`` means: ask again.
    """
    q, r, w = sections.p**k, sections.operator.order(), sections.operator.field.w

    def reader(determinant: Determinant) -> set[tuple[int, int, Any]]:
        terms = determinant.terms
        bounds = {
            j: e.error if e.known is None else e.error.maximum(e.known) for j, e in terms.items()
        }
        cuts = sorted(
            {QQ(-1), QQ(0), *(x for h in bounds.values() for x in h.breaks() if -1 < x < 0)}
        )
        found = set()
        for start, end in zip(cuts, cuts[1:]):
            lines = {j: h.line(start) for j, h in bounds.items()}
            for j, (m, c) in lines.items():
                if _holds_somewhere(start, end, _dominance(lines, j, None if t is None else t * q)):
                    if (m, c) == terms[j].error.line(start):
                        raise TooFewDigits
                    found.add((int(m), j, (c - m * (w + 1)) / q + r * w))  # log|x| = qu - w - 1
        return found

    return sections.read(k, reader)


class Recurrence:
    """The route through the sections of the recurrence, at the point `(0, \\rho)`."""

    name = "the recurrence route"

    def __init__(self, operator: Operator, t: Any, depth: int | None = None) -> None:
        self._operator, self._t = operator, t
        self._sections = Sections(operator, depth)
        self._level, self._defects = 0, young(operator, t)
        self._edge: Any = None  # S(w/q) for the next level, once it is known

    def cost(self, k: int) -> float:
        return self._sections.cost(k, edge=self._edge is None)

    def decide(self, k: int) -> list[Any] | None:
        while self._level < k and len(self._defects) < self._operator.order():
            if not self._advance(self._level + 1):
                return None
        return [f for f in self._defects if f > threshold(k, self._sections.p)]

    def _edge_sum(self, determinant: Determinant) -> Any:
        """Return `S(w/q)`."""
        field, t, q = self._operator.field, self._t, self._sections.p ** (self._level + 1)
        terms = determinant.terms.items()
        value = max(t * (j * q) + e.known(0) for j, e in terms if e.known is not None)
        if any(t * (j * q) + e.error(0) >= value for j, e in terms):
            raise TooFewDigits
        leading = field.gauss_norm(self._operator.coefficients[-1], t)
        return value / q - leading + self._operator.order() * field.w

    def _advance(self, k: int) -> bool:
        """Take one step toward level `k`; return whether the next may follow at once."""
        p, t = self._sections.p, self._t
        undecided = self._operator.order() - len(self._defects)
        low, high = threshold(k, p), threshold(k - 1, p)
        if self._edge is None:
            self._edge = self._sections.read(k, self._edge_sum, edge=True)
            if self._edge is None:
                return False
            total = self._edge - sum(self._defects)
            if undecided > 1 and undecided * low < total < undecided * high:
                return False
            new = [total / undecided] * undecided if total > undecided * low else []
        else:
            terms = affine_terms(self._sections, k, t)
            if terms is None:
                return False
            heights = {m: t * j + c for m, j, c in terms}
            new = [high] * (undecided - max(heights)) + roots(heights)
        self._level, self._defects, self._edge = k, self._defects + new, None
        return True

    def dominant_polynomial(self, k: int, u: Any) -> Any:
        r"""
        Return the dominant terms of the determinant at `u`, on level `k`, as a polynomial in `T`.

        If `u` is no defect, the slope of `q (S(u) + \log|a_r|)` away from a residue disc of the
        circle `|T| = \rho` is the number of roots in it.
        """
        field, t, stride = self._operator.field, self._t, self._sections.stride
        p, q, d = field.p, field.p**k, self._sections.order
        x = q * u - field.w - 1

        def reader(determinant: Determinant) -> Any:
            ring, terms = determinant.ring, determinant.terms.items()

            def dominant(f: Any, exponent: Any) -> Any:
                return ring.polynomial(f)[int(ring.gauss_inside(f).slope(x))] * p**exponent

            sizes = {j: (t * j * q + e.known(x), e.known.slope(x)) for j, e in terms if e.known}
            top = max(sizes.values())
            if any(t * j * q + e.error(x) >= top[0] for j, e in terms):
                raise TooFewDigits
            B = dominant(determinant.leading.rows[0][0], determinant.leading.exponent)
            return field.ring(
                {
                    j * q: dominant(e.minor, e.exponent) * B ** (d - j // stride)
                    for j, e in terms
                    if sizes.get(j) == top
                }
            )

        if k == 0:
            s = u - field.w
            sizes = {
                (field.log_abs(c) + j * t + i * s, i, j): c
                for i, a in enumerate(self._operator.coefficients)
                for j, c in a.dict().items()
            }
            return field.ring({key[2]: c for key, c in sizes.items() if key[:2] == max(sizes)[:2]})
        while True:
            charge(self._sections.cost(k), f"the directions on level {k}")
            if (found := self._sections.read(k, reader)) is not None:
                return found


def heights_of(terms: set[tuple[int, int, Any]]) -> dict[int, Piecewise]:
    """Return, for each slope `m` in `u`, the maximum of `jt + c`."""
    slopes = {m for m, _, _ in terms}
    return {m: Piecewise.tropical((j, c) for n, j, c in terms if n == m) for m in slopes}
