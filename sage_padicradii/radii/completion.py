r"""
The simplest completion of what is proven along a path. It is a conjecture, not a theorem.

Let `F_i = f_1 + \dots + f_i`, and let `W` be `\log|a_r|_\rho` without the apparent singular points.
Each `F_i + W` is convex, so its decided pieces, continued as lines, lie below it. Subtract `W`, and
take the maximum of those, of 0 and of the proven lower bound; then the least majorant that is
concave and non-decreasing in `i`. Its differences are the conjectured defects.

Into a disc without singular points, a radius that is undecided at its edge is continued as a
constant, as it is in all but finitely many directions.

EXAMPLES::

    sage: from sage_padicradii import DifferentialModule
    sage: from sage_padicradii.radii.completion import completion
    sage: from sage_padicradii.radii.path import radii_along
    sage: L = "theta^4 - 5*T*(5*theta + 1)*(5*theta + 2)*(5*theta + 3)*(5*theta + 4)"
    sage: equation = DifferentialModule(f"(1 - 3125*T)*({L}) + 5^40*T", p=5)._equation
    sage: completion(equation, 5^-5, radii_along(equation, 5^-5, 1))[0].breaks()
    (10/3, 5)
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, pairwise

from sage.rings.infinity import Infinity
from sage.rings.polynomial.polynomial_element import Polynomial

from ..algebra.equation import Equation
from ..certificates.two_terms import exponent_defects
from ..valued.piecewise import IDENTITY, ZERO, Line, Piecewise, concave_envelope
from ..valued.types import Constant, LogRadius
from ..work import budget, path_costs
from .convergence import nearest_singular_circle
from .path import Path


def _weight(equation: Equation, center: Constant, singular: Polynomial) -> Piecewise:
    """Return `W`, up to a multiple of `t`; for a matrix, the sum of those of its blocks."""
    field = equation.field
    leading = [equation.singular_polynomial()] * equation.rank()
    with budget.attempt():
        leading = [block.operator().singular_polynomial() for block in equation.blocks()]
    weight = ZERO
    for rest in leading:
        while (common := rest.gcd(singular)).degree() > 0:
            weight += field.gauss(common(field.ring([center, 1])))
            rest //= common
    return weight


def _asymptotes(equation: Equation, center: Constant, weight: Piecewise) -> list[list[Line]]:
    """Return lines below each `F_i + W`, from the exponents at the regular ends of the path."""
    found: list[list[Line]] = [[] for _ in range(equation.rank())]
    with budget.attempt():
        operators = [block.operator().translate(center) for block in equation.blocks()]
        for end in (0, -1):
            terms = [(L.term(L.support()[end]), L.order()) for L in operators]
            if all(P.degree() == order for P, order in terms):
                defects = (f for P, _ in terms for f in exponent_defects(equation.field, P))
                slope, intercept = weight.lines()[end]
                for lines, total in zip(found, accumulate(sorted(defects, reverse=True))):
                    lines.append((slope, intercept + total))
    return found


def _sums(logs: Sequence[Piecewise]) -> list[Piecewise]:
    """Return the `F_i`, given the `\\log R_i`."""
    return list(accumulate(IDENTITY - f for f in logs))


def _logs(sums: Sequence[Piecewise]) -> list[Piecewise]:
    """Return the `\\log R_i` of the least concave and non-decreasing majorant of the `F_i`."""
    r = len(sums)
    envelope = concave_envelope({r - i: F for i, F in enumerate([ZERO, *sums])})[::-1]
    return [IDENTITY - (above - below) for below, above in pairwise(envelope)]


def _retracted(logs: list[Piecewise], path: Path, edge: LogRadius) -> list[Piecewise]:
    """Return the radii with those that are undecided at ``edge`` constant in the disc below it."""
    _, lowers, uppers = path.stages[-1]
    is_decided = [f.line(edge, -1) == g.line(edge, -1) for f, g in zip(lowers, uppers)]
    first = [*is_decided, False].index(False)
    flat = [IDENTITY.minimum(f.compose(IDENTITY.maximum(edge))) for f in logs[first:]]
    return _logs([F.maximum(G) for F, G in zip(_sums(logs), _sums(logs[:first] + flat))])


def completion(
    equation: Equation,
    center: Constant,
    path: Path,
    singular: Polynomial | None = None,
    above: Sequence[Piecewise] = (),
) -> list[Piecewise]:
    """
    Return the conjectured `\\log R_i` on the path from ``center``; none if all is proven.

    They count only where all of them lie within the proven bounds, as ``Bands`` checks.
    ``singular`` vanishes at every singular point that no change of basis removes. ``above`` is the
    completion from a nearest singular point, if the centre is ordinary.
    """
    _, lowers, uppers = path.stages[-1]
    if list(lowers) == list(uppers):
        return []
    r = equation.rank()
    budget.charge(2 * path_costs.check(r), f"a conjecture at rank {r}")
    singular = equation.singular_polynomial() if singular is None else singular
    edge = nearest_singular_circle(equation, center, singular)
    weight = _weight(equation, center, singular)

    sums, asymptotes = [], _asymptotes(equation, center, weight)
    for low, high, lines in zip(_sums(uppers), _sums(lowers), asymptotes):
        lines += [a for _, _, a, b in (low + weight).beside(high + weight) if a == b]
        sums.append(low.maximum(Piecewise.tropical(lines) - weight) if lines else low)
    for i, F in enumerate(_sums(above)):
        # Below the edge the other path is not ours: there F falls faster than any of ours.
        steepest = max(abs(slope) for slope, _ in sums[i].lines()) + r
        shared = F.compose(IDENTITY.maximum(edge)).plus_wall(edge, Infinity, -steepest)
        sums[i] = sums[i].maximum(shared)
    logs = _logs(sums)
    return _retracted(logs, path, edge) if abs(edge) < Infinity else logs
