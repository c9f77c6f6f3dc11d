r"""
Operators with one or two terms, `P_0(\theta) + T^d P_d(\theta)`: every radius, in closed form.

Their recurrence has order 1, so its sections are products of shifts of `P_0` and of `P_d`, whose
norms depend only on the distances from the roots to `\ZZ_p`. This fails when `p` divides `d`.

EXAMPLES::

    sage: from sage_padicradii.certificates.two_terms import exponent_defects
    sage: from sage_padicradii.valued.fields import rationals
    sage: a = rationals(3).ring.gen()
    sage: exponent_defects(rationals(3), (3*a - 1)*(a^2 + 9)*(2*a - 1))
    [3/2, 1/6, 1/6, 0]
"""

from __future__ import annotations

from itertools import accumulate

from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from ..algebra.operators import Operator
from ..results.levels import u_of
from ..valued.fields import PAdicField, rationals
from ..valued.piecewise import Piecewise
from ..valued.types import Defect, LogNorm
from ..work import sizes
from ..work.budget import charge
from ..work.rank_one_costs import exponent_step_cost

REASON = "the closed form for one or two terms"
_TASK = "the distance from an exponent to Z_p"


def _common_digits(guide: Polynomial, p: Integer, level: int) -> tuple[Integer, int]:
    """
    Return `(c, n)` such that every integral root of ``guide`` is `c` modulo `p^n`.

    The guess for `c` is near their mean, so that the digits which they share double at each call.
    """
    field = rationals(p)
    count = field.gauss(guide).slope(0, 1)
    mean = -guide[count - 1] / (count * guide[count])
    if count < 2 or mean.valuation(p) < 0:
        return ZZ.zero(), 0
    center = mean % p ** (level + 2)
    farthest = field.root_log_norms(guide(field.ring([center, 1])))[count - 1]
    return center, int((-farthest).floor())


def exponent_defects(field: PAdicField, polynomial: Polynomial) -> list[Defect]:
    """
    Return the defect of `y = T^a` for each root `a` of a polynomial, decreasing.

    The integral roots are followed digit by digit until they leave `\\ZZ_p`. They are among the
    simple roots of a guide over `\\QQ`, and one that is alone in its disc lies in `\\ZZ_p`.
    """
    p, ring = field.p, rationals(field.p).ring
    if polynomial.degree() < 1:
        return []
    defects = [u_of(-size, p) for size in field.root_log_norms(polynomial) if size > 0]
    discs = [(field.ring(polynomial), ring(field.norm(polynomial).radical().list()), 0)]
    while discs:
        ours, guide, level = discs.pop()
        left = sum(size <= 0 for size in field.root_log_norms(ours))
        if not left:
            continue
        cost = exponent_step_cost(*sizes.size([ours]), field.field.degree())
        charge(cost + exponent_step_cost(*sizes.size([guide]), 1), _TASK)
        center, shared = _common_digits(guide, p, level) if level else (0, 0)
        if shared:
            step = [center, p**shared]
            discs.append((ours(field.ring(step)), guide(ring(step)), level + shared))
            continue
        integral = guide.numerator()
        for digit, multiplicity in GF(p)["x"](integral // integral.content()).roots():
            moved = ours(field.ring([ZZ(digit), 1]))
            near = [size for size in field.root_log_norms(moved) if size < 0]
            left -= len(near)
            if multiplicity > 1:  # a simple root lifts to Z_p, by Hensel's lemma
                defects.extend(u_of(level - size, p) for size in near if size > -1)
                discs.append((moved(field.ring([0, p])), guide(ring([ZZ(digit), p])), level + 1))
        defects.extend([u_of(level, p)] * left)
    return sorted(defects, reverse=True) + [QQ.zero()] * (polynomial.degree() - len(defects))


def applies(operator: Operator) -> bool:
    """Return whether the operator has one term, or two that are a power prime to `p` apart."""
    support, p = operator.support(), operator.field.p
    return bool(p) and (len(support) == 1 or (len(support) == 2 and support[1] % p != 0))


def two_term_heights(operator: Operator) -> dict[int, Piecewise] | None:
    """Return `h_m` with `S(u) + \\log|a_r| = \\max(mu + h_m)` for all `u \\geq 0`, or ``None``."""
    if not applies(operator):
        return None
    field = operator.field
    lines: dict[int, list[tuple[int, LogNorm]]] = {}
    for j in operator.support():
        term = operator.term(j)
        n = term.degree()
        base = field.log_abs(term[n]) + (operator.order() - n) * field.w
        for i, total in enumerate(accumulate(exponent_defects(field, term), initial=0)):
            lines.setdefault(n - i, []).append((j, base + total))
    return {m: Piecewise.tropical(found) for m, found in lines.items()}
