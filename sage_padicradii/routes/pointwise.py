"""All radii at one point: the routes, the certificates, and what inexact input leaves of them."""

from __future__ import annotations

from typing import Any, NamedTuple

from ..algebra.equation import Equation
from ..certificates import two_terms
from ..certificates.bounds import Enclosure
from ..progress import Progress
from . import eigenvalues, path, precision, work
from .choice import Search
from .levels import level_of, roots, u_of
from .walk import bounds_cost

Entry = tuple[Any, Any, str]
"""A lower bound, an upper bound, and the reason for them."""

_FIRST_TRY = 0.05  # work for the routes before the certificates that cost something
_CERTIFICATES = 0.6  # work for those that look along a path


class Bounds(NamedTuple):
    """The ``entries`` for the `\\log R_i`, increasing, and the depth to which they are decided."""

    depth: int
    entries: list[Entry]


def _simplest_center(equation: Equation, center: Any, t: Any) -> Any:
    """Return a centre of the disc at which the operator has a closed form, or a small degree."""
    inside = [s for s in equation.centers() if equation.field.log_abs(s - center) <= t]
    singular = equation.singular_polynomial()

    def rank(s: Any) -> tuple[bool, int, bool]:
        operator = equation.operator().translate(s)
        return not two_terms.applies(operator), operator.degree(), bool(singular(s))

    return min(dict.fromkeys([*inside, center]), key=rank)


def _from_path(equation: Equation, center: Any, t: Any, depth: int | None) -> list[Entry] | None:
    """Return what certificates along the path from ``center`` prove at `t`, if they can help."""
    field = equation.field
    if bounds_cost(equation.rank()) > _CERTIFICATES:
        return None
    if t in field.root_log_norms(equation.singular_polynomial()(field.ring([center, 1]))):
        return None  # convexity and transfer end at a singular point

    def at(bounds: Enclosure) -> list[tuple[Any, Any]]:
        return [(f(t), g(t)) for f, g in zip(*bounds)]

    budget = work.Budget(_CERTIFICATES)
    _, stages = path.explore(
        equation, center, depth, budget, lambda b: all(f == g for f, g in at(b))
    )
    values = [(why, at(bounds)) for why, bounds in stages]
    return [
        (*final, next(why for why, found in values if found[i] == final))
        for i, final in enumerate(values[-1][1])
    ]


def _tighter(ours: Entry, theirs: Entry) -> Entry:
    lower, upper = max(ours[0], theirs[0]), min(ours[1], theirs[1])
    if (lower, upper) == ours[:2]:
        return ours
    return lower, upper, theirs[2] if lower == upper else f"{ours[2]}; narrowed by {theirs[2]}"


def _certified(
    equation: Equation,
    center: Any,
    t: Any,
    depth: int | None,
    budget: work.Budget,
    progress: Progress,
) -> tuple[list[Entry], list[int]]:
    """Return the defects of a diagonal block, and the levels at which searches were left open."""
    if equation.given_operator is None and equation.rank() > 2:
        small = eigenvalues.small_radii(equation, center, t)
        if small is not None and len(small) == equation.rank():
            return [(f, f, "the eigenvalues and singular values of the matrix") for f in small], []
    search = Search(equation.operator().translate(center), t, depth, None)
    if search.is_complete():
        return search.entries(), []
    simplest = _simplest_center(equation, center, t)
    if simplest != center:
        search = Search(equation.operator().translate(simplest), t, depth, None)
    if heights := two_terms.two_term_heights(search.operator):
        found = [f for f in roots({m: h(t) for m, h in heights.items()}) if f > 0]
        found += [t * 0] * (equation.rank() - len(found))
        return list(map(_tighter, search.entries(), ((f, f, two_terms.REASON) for f in found))), []
    search.run(work.Budget(_FIRST_TRY), progress)
    if search.is_complete():
        return search.entries(), []
    if len(equation.factors()) > 1:
        parts = [
            _certified(part, center, t, depth, budget, progress) for part in equation.factors()
        ]
        entries = [(a, b, f"{why}, on a factor") for found, _ in parts for a, b, why in found]
        return _merged(entries), [level for _, levels in parts for level in levels]
    proven = _from_path(equation, simplest, t, depth)
    if proven is None or any(lower != upper for lower, upper, _ in proven):
        search.run(budget, progress)
    entries = list(map(_tighter, search.entries(), proven)) if proven else search.entries()
    return entries, [search.level] if any(lower != upper for lower, upper, _ in entries) else []


def _forced(
    equation: Equation,
    center: Any,
    t: Any,
    depth: int | None,
    algorithm: str,
    budget: work.Budget,
    progress: Progress,
) -> tuple[list[Entry], list[int]]:
    """Return the same as :func:`_certified`, by one route and no certificate."""
    search = Search(equation.operator().translate(center), t, depth, algorithm)
    search.run(budget, progress)
    return search.entries(), [] if search.is_complete() else [search.level]


def _merged(entries: list[Entry]) -> list[Entry]:
    """Return bounds for the defects in decreasing order, given bounds for them in any order."""
    lowers = sorted((entry[0] for entry in entries), reverse=True)
    entries = sorted(entries, key=lambda entry: (entry[1], entry[0]), reverse=True)
    return [(lower, upper, why) for lower, (_, upper, why) in zip(lowers, entries)]


def radii_at(
    equation: Equation, center: Any, t: Any, depth: int | None, algorithm: str | None
) -> Bounds:
    """Return the radii at `(c, \\rho)`. A forced ``algorithm`` uses that route and nothing else."""
    useful, r = depth, equation.rank()
    if equation.uncertainty is not None:
        digits = precision.margin_at(equation, center, t)
        if digits <= 0:
            precision.refuse(equation, digits)
        useful = int((digits / r).ceil()) if depth is None else min(depth, int((digits / r).ceil()))
    budget = work.budget_for(depth)
    with Progress() as progress:
        parts = [
            _forced(block, center, t, useful, algorithm, budget, progress)
            if algorithm
            else _certified(block, center, t, useful, budget, progress)
            for block in equation.blocks()
        ]
    entries = _merged([entry for found, _ in parts for entry in found])
    levels = [level for _, open_levels in parts for level in open_levels]
    if depth is None:
        depth = min(levels, default=_deepest(entries, equation.field.p))
    if equation.uncertainty is not None and equation.field.p:
        floor = u_of(digits / r, equation.field.p)
        why = f"undecided: {digits.floor()} digits are known, and each depth needs {r} more"
        if any(lower <= floor for lower, _, _ in entries):
            depth = min(depth, int((digits / r).floor()))
        entries = [
            e if e[0] > floor else (t * 0, max(e[1], floor), why if e[1] <= floor else e[2])
            for e in entries
        ]
    return Bounds(depth, [(t - upper, t - lower, why) for lower, upper, why in entries])


def _deepest(entries: list[Entry], p: Any) -> int:
    """Return the least depth that sees every nonzero defect."""
    return max((level_of(f, p) for f, _, _ in entries if f > 0), default=0)
