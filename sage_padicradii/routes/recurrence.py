r"""
The recurrence route: defects read from the determinants of :mod:`.sections`.

On level `k` the logarithm of the determinant is a maximum of affine functions of `u` and of
`t = \log\rho`, and the defects are its breaks in `u`. It is first read at the lower threshold
alone, which is cheaper, and often enough.

EXAMPLES::

    sage: from sage_padicradii.algebra.operators import Operator
    sage: from sage_padicradii.routes.recurrence import affine_terms
    sage: from sage_padicradii.routes.sections import Sections
    sage: from sage_padicradii.valued.fields import rationals
    sage: K = rationals(3); T = K.ring.gen()
    sage: sorted(affine_terms(Sections(Operator.from_theta(K, [-T, 1])), 1))
    [(0, 1, 1/2), (1, 0, 0)]
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..algebra.operators import Operator
from ..results.levels import threshold
from ..valued.piecewise import Line, Piecewise
from ..valued.polygons import roots
from ..valued.truncated import TooFewDigits
from ..valued.types import Defect, LogRadius, Real
from .route import LevelByLevel, Result, Steps
from .sections import Determinant, Sections

AffineTerms = set[tuple[int, int, Rational]]
"""The `(m, j, c)` of the functions `mu + jt + c`."""


def _holds_somewhere(start: Rational, end: Rational, conditions: Iterator[Line]) -> bool:
    """Return whether the lines are all non-negative on an open part of an interval."""
    for slope, intercept in conditions:
        if slope > 0:
            start = max(start, -intercept / slope)
        elif slope < 0:
            end = min(end, -intercept / slope)
        if start >= end or (not slope and intercept < 0):
            return False
    return True


def _dominance(lines: dict[int, Line], j: int, qt: LogRadius | None) -> Iterator[Line]:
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


def affine_terms(sections: Sections, k: int, t: LogRadius | None = None) -> AffineTerms | None:
    r"""
    Return the `(m, j, c)` such that `S(u) + \log|a_r|_\rho = \max(mu + jt + c)` on level `k`.

    This holds for every `t`, or for the one given. ``None`` means: ask again.
    """
    q, r, w = sections.p**k, sections.operator.order(), sections.operator.field.w

    def reader(terms: Determinant) -> AffineTerms:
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


class Recurrence(LevelByLevel):
    """The route at the point `(0, \\rho)`, given the defects ``small`` of level 0."""

    name = "the recurrence route"

    def __init__(
        self, operator: Operator, t: LogRadius, small: Sequence[Defect], depth: int | None = None
    ) -> None:
        self._operator, self._t = operator, t
        self._sections = Sections(operator, depth)
        super().__init__(operator, small)

    def cost(self, k: int) -> float:
        return self._step_cost if k == self._level + 1 else self._sections.cost(k, edge=True)

    def _next_level(self, k: int) -> Steps[None]:
        sections, t = self._sections, self._t
        undecided = self._rank - len(self._defects)
        low, high = threshold(k, self._p), threshold(k - 1, self._p)
        edge = yield from self._retried(k, True, lambda: sections.read(k, self._edge_sum, True))
        total = edge - sum(self._defects)  # that of the undecided defects, each raised to `low`
        if total == undecided * low:
            return
        if undecided == 1 or total == undecided * high:
            self._defects += [total / undecided] * undecided
            return
        terms = yield from self._retried(k, False, lambda: affine_terms(sections, k, t))
        heights = {m: t * j + c for m, j, c in terms}
        self._defects += [high] * (undecided - max(heights)) + roots(heights)

    def _retried(self, k: int, edge: bool, read: Callable[[], Result | None]) -> Steps[Result]:
        """Return a reading of level `k`. Each failure has raised the digits for the next."""
        while True:
            yield self._sections.cost(k, edge)
            if (found := read()) is not None:
                return found

    def _edge_sum(self, determinant: Determinant) -> Real:
        """Return `S(w/q)`."""
        field, t, q = self._operator.field, self._t, self._sections.p ** (self._level + 1)
        terms = determinant.items()
        value = max(t * (j * q) + e.known(0) for j, e in terms if e.known is not None)
        if any(t * (j * q) + e.error(0) >= value for j, e in terms):
            raise TooFewDigits
        leading = field.gauss_norm(self._operator.coefficients[-1], t)
        return value / q - leading + self._operator.order() * field.w


def heights_of(terms: AffineTerms) -> dict[int, Piecewise]:
    """Return, for each slope `m` in `u`, the maximum of `jt + c`."""
    slopes = {m for m, _, _ in terms}
    return {m: Piecewise.tropical((j, c) for n, j, c in terms if n == m) for m in slopes}
