r"""
Operators with one or two terms, `P_0(\theta) + T^d P_d(\theta)`: every radius, in closed form.

Their recurrence has order 1, so its sections are products of shifts of `P_0` and of `P_d`, whose
norms depend only on the distances from the roots to `\ZZ_p`. This fails when `p` divides `d`.
"""

from __future__ import annotations

from itertools import accumulate
from typing import Any

from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..algebra.operators import Operator
from ..results.levels import u_of
from ..valued.piecewise import Piecewise

REASON = "the closed form for one or two terms"


def exponent_defects(field: Any, polynomial: Any) -> list[Any]:
    """Return the defect of `y = T^a` for each root `a` of a polynomial, decreasing."""
    p = field.p
    if polynomial.degree() < 1:
        return []
    defects = [u_of(-size, p) for size in field.root_log_norms(polynomial) if size > 0]

    def visit(ours: Any, guide: Any, level: int) -> None:
        """Place the integral roots of ``ours``, which are among the simple ones of ``guide``."""
        left = sum(size <= 0 for size in field.root_log_norms(ours))
        guide = guide.numerator()
        residual = GF(p)["x"](guide // guide.content())
        for digit, multiplicity in residual.roots() if left else ():
            moved = ours(ours.parent()([ZZ(digit), 1]))
            near = [size for size in field.root_log_norms(moved) if size < 0]
            left -= len(near)
            if multiplicity > 1:  # a simple root lifts to Z_p, by Hensel's lemma
                defects.extend(u_of(level - size, p) for size in near if size > -1)
                visit(moved(p * ours.parent().gen()), guide(QQ["x"]([ZZ(digit), p])), level + 1)
        defects.extend([u_of(level, p)] * left)

    visit(polynomial, field.norm(polynomial).radical(), 0)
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
    lines: dict[int, list[tuple[int, Any]]] = {}
    for j in operator.support():
        term = operator.term(j)
        n = term.degree()
        base = field.log_abs(term[n]) + (operator.order() - n) * field.w
        for i, total in enumerate(accumulate(exponent_defects(field, term), initial=0)):
            lines.setdefault(n - i, []).append((j, base + total))
    return {m: Piecewise.tropical(found) for m, found in lines.items()}
