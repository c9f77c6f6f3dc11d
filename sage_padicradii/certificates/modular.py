r"""
Modular equations: pull-backs of `H = {}_2F_1(a, b; 1; z)` by an algebraic function `z(T)`.

`H` is solvable everywhere if `a` and `b` are in `\ZZ_p`. So is its pull-back wherever `z` is
analytic on the generic disc, which is everywhere if its degree is below `p`. The normal form of
the pull-back is its twist by `(W(z)z')^{-1/2}`, for the Wronskian `W` of `H`. This is harmless if
`p` is odd.

EXAMPLES:

Apéry's equation for `\zeta(2)`::

    sage: from sage_padicradii.algebra.operators import Operator
    sage: from sage_padicradii.certificates.modular import modular
    sage: from sage_padicradii.valued.fields import rationals, trivial
    sage: T = trivial().ring.gen()
    sage: L = Operator.from_theta(trivial(), [-3*T - T^2, -11*T - 2*T^2, 1 - 11*T - T^2])
    sage: next(modular(L, rationals(5))).steps[0].data["Phi"][0].factor()
    T * (T^2 + 11*T - 1)^5
"""

from __future__ import annotations

from collections.abc import Iterator

from sage.rings.infinity import Infinity
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from ..algebra.modular import BASES, Base, Cusp, modular_cusp
from ..algebra.nome import exponent_differences
from ..algebra.normal_form import derivative, normal_form
from ..algebra.operators import Operator
from ..algebra.twists import wronskian_root
from ..valued.fields import PAdicField
from ..valued.types import Constant, RationalFunction, SageValue
from ..work.budget import charge, independent_attempt
from ..work.recognition_costs import VERIFICATION, constants_cost, normal_form_cost, relation_cost
from ..work.sizes import size, slowness
from .chains import TASK, Chain, Step, computed, rank_one
from .rank_one import rank_one_defect
from .vertices import vertices

DEGREES = (1, 2, 4, 3)  # of the covers that are looked for, the likeliest first
MAX_WIDTH = 24  # the largest power of the nome that is tried


def modular(operator: Operator, field: PAdicField) -> Iterator[Chain]:
    """Yield what a modular parametrisation proves of an operator of order 2."""
    cusp, p = computed(_cusp, operator, cost=normal_form_cost), field.p
    if cusp is None:
        return
    base, twist = BASES[{2: 3, 3: 2}.get(p, 1)], wronskian_root(operator)
    for relation in _relations(cusp, base, p - 1):
        if p == 2:
            twist -= _normalising_twist(base, -relation[0] / relation[1])
        yield Chain((_step(base, relation, twist),), None, twist, True)
        return
    if p < 5:
        yield from _by_vertices(cusp, field, twist)


def even_power_at_two(operator: Operator) -> Iterator[Chain]:
    """
    Yield what is proven at `p = 2` of the even symmetric powers of a normal form of order 2.

    On the cover they are those of `H`, and a cover of degree 2 splits where the square root of its
    discriminant is solvable.
    """
    cusp = computed(_cusp, operator, cost=normal_form_cost)
    for relation in _relations(cusp, BASES[3], 2) if cusp else ():
        if relation.degree() == 2:
            discriminant = relation[1] ** 2 - 4 * relation[0] * relation[2]
            parts = discriminant.squarefree_decomposition()
            root = sum((q.derivative() / (2 * q) for q, n in parts if n % 2), 0 / discriminant)
            core = rank_one(root)
            sentence = "the cover splits where the square root of its discriminant is solvable"
            splitting = Step("splitting", sentence, {"operator": core.d_coefficients()})
            yield Chain((_step(BASES[3], relation, 0), splitting), core, 0, False)
        return


def _by_vertices(cusp: Cusp, field: PAdicField, twist: RationalFunction) -> Iterator[Chain]:
    """
    Yield a proof from a rational `j` that has norm at least 1 at the vertices of the singular tree.

    For `p` = 2 or 3, the equation of `1728/j` is solvable at such points only.
    """
    differences = exponent_differences(cusp.potential) or {}
    at_infinity = differences.pop(Infinity, QQ.one())
    # Dividing the normal form's solutions by `local` leaves the exponents 0 and e at finite points.
    local = sum((1 - e) / 2 * q.derivative() / q for q, e in differences.items())
    exponent = sum((1 - e) * q.degree() for q, e in differences.items()) / 2 - (1 + at_infinity) / 2
    if any(e.denominator() % field.p == 0 for e in [*differences.values(), at_infinity, exponent]):
        return
    for relation in _relations(cusp, BASES[1], 1):
        if (tree := vertices(field, list(differences))) is None:
            return
        center, radii = tree
        z = -relation[0] / relation[1]
        moved = z(field.ring([center, 1]))
        if any(field.gauss_norm(moved, t) > field.log_abs(1728) for t in radii):
            continue
        rest = rank_one(_normalising_twist(BASES[1], z) + local)
        rest = Operator(field, rest.coefficients).translate(center)
        if any(rank_one_defect(rest, t) for t in radii):
            continue
        data = {"center": center, "log_radii": radii}
        sentence = "|j| >= 1 at the vertices of the tree of its singular points"
        steps = (_step(BASES[1], relation, twist + local), Step("vertices", sentence, data))
        yield Chain(steps, None, twist + local, True)
        return


def _normalising_twist(base: Base, z: RationalFunction) -> RationalFunction:
    """Return the logarithmic derivative of `(W(z)z')^{1/2}`."""
    slope = derivative(z)
    return (base.wronskian(z) * slope + derivative(slope) / slope) / 2


def _step(base: Base, relation: Polynomial, twist: RationalFunction) -> Step:
    data = {"a": base.a, "b": base.b, "Phi": relation, "twist": twist}
    return Step("modular", f"up to a twist it is {pullback_name(data)}", data)


def pullback_name(data: dict[str, SageValue]) -> str:
    """Return the words for the equation that the data of a modular step describe."""
    m = data["Phi"].degree()
    function = "a rational function" if m == 1 else f"an algebraic function of degree {m}"
    return f"the pull-back of 2F1({data['a']}, {data['b']}; 1) by {function}"


def _cusp(operator: Operator) -> Cusp | None:
    return modular_cusp(normal_form(operator.d_coefficients()).potential)


def _relations(cusp: Cusp, base: Base, largest: int) -> Iterator[Polynomial]:
    r"""Yield `\Phi` of degree at most ``largest`` for which the identity holds exactly."""
    length, bits = size([cusp.local.numerator(), cusp.local.denominator()])
    bits, slow = 4 + bits // length, slowness(cusp.ring.base_ring())
    index = 2 if base == BASES[2] else 1  # Fricke's involution may halve the degree
    for m, n, constant in _guesses(cusp, index * largest, bits, slow):
        for degree in sorted({m // index or m, m}):
            if degree > largest:
                continue
            relation = None
            with independent_attempt(VERIFICATION):
                charge(relation_cost(degree, cusp.degree(base, degree), bits, slow), TASK)
                relation = cusp.relation(base, degree, n, constant)
            if relation is not None and relation.degree() <= largest:
                if cusp.satisfies(base, relation):
                    yield relation
            charge(0.0, TASK)  # a relation that was of no use counts against the search


def _guesses(cusp: Cusp, largest: int, bits: int, slow: int) -> Iterator[tuple[int, int, Constant]]:
    r"""Yield the `(m, n, \kappa)` with `j(\kappa q^n)` seemingly of degree `m`, for one `m`."""
    for m in (m for m in DEGREES if m <= largest):
        is_found = False
        for n in range(1, min(cusp.degree(BASES[1], m), MAX_WIDTH) + 1):
            unknowns, terms = cusp.size(m, n)
            charge(constants_cost(unknowns, terms, n, bits, slow), TASK)
            for constant in cusp.constants(m, n):
                is_found = True
                yield m, n, constant
        if is_found:
            return
