r"""
Modular equations: an algebraic pull-back of a hypergeometric equation that is solvable everywhere.

The normal form of `{}_2F_1(a, b; 1)` is solvable everywhere if `p` is odd and `a` and `b` are in
`\ZZ_p`. So is its pull-back by an algebraic function of degree below `p`, which is analytic on
every generic disc.

EXAMPLES:

Apéry's equation for `\zeta(2)`::

    sage: from sage_padicradii.algebra.operators import Operator
    sage: from sage_padicradii.certificates.modular import modular
    sage: from sage_padicradii.valued.fields import trivial
    sage: T = trivial().ring.gen()
    sage: L = Operator.from_theta(trivial(), [-3*T - T^2, -11*T - 2*T^2, 1 - 11*T - T^2])
    sage: next(modular(L, 5)).steps[0].data["Phi"][0].factor()
    T * (T^2 + 11*T - 1)^5
"""

from __future__ import annotations

from collections.abc import Iterator

from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial

from ..algebra.modular import BASES, Base, Cusp, modular_cusp
from ..algebra.normal_form import normal_form
from ..algebra.operators import Operator
from ..algebra.twists import wronskian_root
from ..valued.types import Constant
from ..work.budget import charge
from ..work.recognition_costs import constants_cost, normal_form_cost, relation_cost
from ..work.sizes import size, slowness
from .chains import TASK, Chain, Step, computed

DEGREES = (1, 2, 4, 3)  # of the covers that are looked for, the likeliest first
MAX_WIDTH = 24  # the largest power of the nome that is tried


def modular(operator: Operator, p: Integer) -> Iterator[Chain]:
    """Yield what is proven of an operator of order 2 by a modular parametrisation."""
    cusp = computed(_cusp, operator, cost=normal_form_cost)
    if cusp is None or p < 5:
        return
    for m, n, constant in _guesses(cusp):
        relation = _relation(cusp, BASES[1], m, n, constant)
        if relation is not None and relation.degree() < p:
            twist = wronskian_root(operator)
            step = _step(BASES[1], relation, twist)
            yield Chain((step,), None, twist, True)
            return


def _cusp(operator: Operator) -> Cusp | None:
    return modular_cusp(normal_form(operator).potential)


def _bits(cusp: Cusp) -> int:
    length, bits = size([cusp.local.numerator(), cusp.local.denominator()])
    return 4 + bits // length


def _guesses(cusp: Cusp) -> Iterator[tuple[int, int, Constant]]:
    r"""Yield the `(m, n, \kappa)` for which `j(\kappa q^n)` seems algebraic of degree `m`."""
    bits, slow = _bits(cusp), slowness(cusp.ring.base_ring())
    for m in DEGREES:
        for n in range(1, min(cusp.degree(BASES[1], m), MAX_WIDTH) + 1):
            unknowns, terms = cusp.size(m, n)
            charge(constants_cost(unknowns, terms, n, bits, slow), TASK)
            for constant in cusp.constants(m, n):
                yield m, n, constant


def _relation(cusp: Cusp, base: Base, m: int, n: int, constant: Constant) -> Polynomial | None:
    r"""Return `\Phi`, if the guess gives one and the identity holds exactly."""
    slow = slowness(cusp.ring.base_ring())
    charge(relation_cost(m, cusp.degree(base, m), _bits(cusp), slow), TASK)
    relation = cusp.relation(base, m, n, constant)
    return relation if relation is not None and cusp.satisfies(base, relation) else None


def _step(base: Base, relation: Polynomial, twist: object) -> Step:
    m = relation.degree()
    function = "a rational function" if m == 1 else f"an algebraic function of degree {m}"
    sentence = f"up to a twist it is the pull-back of 2F1({base.a}, {base.b}; 1) by {function}"
    return Step("modular", sentence, {"a": base.a, "b": base.b, "Phi": relation, "twist": twist})
