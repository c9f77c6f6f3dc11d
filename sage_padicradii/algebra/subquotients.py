r"""
Subquotients that can be found exactly and cheaply: diagonal blocks, and rational solutions.

A solution `T^a y`, with `y` in `K(T)`, has an exponent as its order at every point. That bounds its
denominator and its degree, and leaves a linear system. A solution is a right factor of order 1.

EXAMPLES::

    sage: from sage_padicradii import DifferentialModule
    sage: from sage_padicradii.algebra.subquotients import rational_factors
    sage: L = DifferentialModule("D^2 - T*D + 1", p=3)._equation.operator()  # T solves it
    sage: [part.order() for part in rational_factors(L)]
    [1, 1]
"""

from collections.abc import Iterable

from sage.arith.misc import binomial
from sage.matrix.constructor import matrix
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.structure.element import Matrix
from sage.structure.parent import Parent

from ..valued.types import RationalFunction
from ..work import algebra_costs, budget
from ..work.sizes import size
from . import constructions
from .operators import Operator
from .roots import rational_roots

# The search gives up past these degrees, of a solution's numerator and of the operator.
MAX_NUMERATOR_DEGREE = 40
MAX_OPERATOR_DEGREE = 150


def diagonal_blocks(G: Matrix) -> list[Matrix]:
    """Return the diagonal blocks of the finest block triangular form that a permutation gives."""
    r = G.nrows()
    reach = [{i} | {j for j in range(r) if G[i, j]} for i in range(r)]
    for k in range(r):
        reach = [seen | reach[k] if k in seen else seen for seen in reach]
    classes = sorted({tuple(j for j in sorted(reach[i]) if i in reach[j]) for i in range(r)})
    return [G.matrix_from_rows_and_columns(list(block), list(block)) for block in classes]


def rational_factors(operator: Operator) -> list[Operator]:
    r"""Return operators of the subquotients left by splitting off solutions `T^a y`.

    Here `a` is in `\QQ` and `y` in `K(T)`. Each such solution of the operator or of its adjoint
    gives a factor `\theta - a`, with `0 \le a < 1`. The search may give up; it is never wrong.
    """
    with budget.independent_attempt(algebra_costs.RATIONAL_SOLUTIONS):
        return _split(operator)
    return [operator]


def _split(operator: Operator) -> list[Operator]:
    field = operator.field
    if operator.order() < 2 or operator.degree() > MAX_OPERATOR_DEGREE:
        return [operator]
    if not isinstance(field.field, NumberField):
        return [operator]
    at_zero = rational_roots([operator.term(0)])
    at_infinity = rational_roots([operator.term(operator.degree())]) if at_zero else []
    classes = sorted({_fractional(e) for e in at_zero} & {_fractional(e) for e in at_infinity})
    local = _integer_exponents(operator) if classes else []
    if not all(exponents for _, exponents, _ in local):
        return [operator]
    for a in classes:
        low = [e for e in at_zero if _fractional(e) == a]
        high = [e for e in at_infinity if _fractional(e) == a]
        orders = [(q, min(exponents)) for q, exponents, _ in local]
        rest = _quotient(operator, False, min(low), max(high), orders)
        if rest is None:
            # The exponents of the adjoint are known without computing it.
            orders = [(q, -1 - shift - max(exponents)) for q, exponents, shift in local]
            rest = _quotient(operator, True, -max(low), -min(high) - operator.degree(), orders)
        if rest is not None:
            power = Operator.from_theta(field, [field.ring(-a), field.ring.one()])
            with budget.attempt():
                return [power, *_split(_without_integer_residues(rest))]
            return [power, rest]
    return [operator]


def _fractional(a: Rational) -> Rational:
    return a - a.floor()


def _integer_exponents(operator: Operator) -> list[tuple[Polynomial, list[Rational], int]]:
    """Return (q, integer exponents at q, m) for the prime factors q of the leading term but T.

    The operator sends q^n to I(n) q^(n + m) + ..., and the exponents are the roots of I.
    """
    ring, found = operator.field.ring, []
    T, leading = ring.gen(), operator.coefficients[-1]
    for q in operator.field.factors(leading >> leading.valuation()):
        terms = {i: _remove(q, a) for i, a in enumerate(operator.coefficients) if a}
        shift = min(v - i for i, (v, _) in terms.items())
        dominant = [i for i, (v, _) in terms.items() if v - i == shift]
        indicial, falling, scale = [ring.zero()] * q.degree(), ring.one(), ring.one()
        for i in range(dominant[-1] + 1):
            if i in dominant:
                c = terms[i][1] * scale % q
                indicial = [f + c[j] * falling for j, f in enumerate(indicial)]
            if i >= dominant[0]:
                scale = scale * T * q.derivative() % q
            falling *= T - i
        found.append((q, [e for e in rational_roots(indicial) if e.is_integer()], shift))
    return found


def _remove(q: Polynomial, a: Polynomial) -> tuple[int, Polynomial]:
    """Return the order of ``a`` at ``q``, and the remainder of the cofactor."""
    order, (a, remainder) = 0, a.quo_rem(q)
    while not remainder:
        order, (a, remainder) = order + 1, a.quo_rem(q)
    return order, remainder


def _twist(coefficients: Iterable[Polynomial], h: RationalFunction) -> list[RationalFunction]:
    r"""Return the coefficients of `y^{-1} L y`, where `\theta(y) = h y`."""
    a = list(coefficients)
    T = h.parent().gen()
    ratios = [h.parent().one()]  # theta^i(y)/y
    for _ in a[1:]:
        ratios.append(T * ratios[-1].derivative() + h * ratios[-1])
    n = len(a)
    return [sum(a[i] * binomial(i, j) * ratios[i - j] for i in range(j, n)) for j in range(n)]


def _logarithmic_derivative(
    ring: Parent, orders: list[tuple[Polynomial, Rational]]
) -> RationalFunction:
    r"""Return `\theta(u)/u` for `u = \prod q^e`, given the pairs `(q, e)`."""
    return ring.fraction_field()(sum(e * ring.gen() * q.derivative() / q for q, e in orders if e))


def _quotient(
    operator: Operator,
    adjoint: bool,
    low: Rational,
    high: Rational,
    orders: list[tuple[Polynomial, Rational]],
) -> Operator | None:
    r"""Return what is left after splitting off a solution `T^{low} P \prod q^e`, if there is one.

    `P` is a polynomial, the solution has degree at most ``high``, and it solves the operator or,
    if ``adjoint``, `\sum (-\theta)^i a_i`.
    """
    field, ring = operator.field, operator.field.ring
    degree = int(high - low - sum(e * q.degree() for q, e in orders))
    if not 0 <= degree <= MAX_NUMERATOR_DEGREE:
        return None
    length, bits = size(operator.coefficients)
    cost = algebra_costs.rational_solution(field.field, operator.order(), length + degree, bits)
    budget.charge(cost, "the search for a rational solution")
    h = low + _logarithmic_derivative(ring, orders)
    a = list(operator.coefficients)
    a = constructions.adjoint(a, lambda f: ring.gen() * f.derivative()) if adjoint else a
    twisted = Operator.from_theta(field, _twist(a, h)).coefficients
    images = [sum(b * n**i for i, b in enumerate(twisted)) for n in range(degree + 1)]
    width = degree + max(b.degree() for b in twisted) + 1
    rows = [(ring.gen() ** n * f).padded_list(width) for n, f in enumerate(images)]
    kernel = matrix(field.field, rows).left_kernel().basis()
    if not kernel:
        return None
    P = min((ring(list(v)) for v in kernel), key=lambda P: P.degree())
    # The solution has become 1, so theta divides on the right; then undo the twist by T^a.
    rest = _twist(twisted, _logarithmic_derivative(ring, [(P, 1)]))[1:]
    rest = _twist(rest, ring.fraction_field()(-_fractional(low)))
    quotient = Operator.from_theta(field, rest)
    return quotient.adjoint() if adjoint else quotient


def _without_integer_residues(operator: Operator) -> Operator:
    """Return an operator of the same module; in rank one, without apparent singular points."""
    if operator.order() > 1:
        return operator
    orders = [(q, exponents[0]) for q, exponents, _ in _integer_exponents(operator) if exponents]
    h = _logarithmic_derivative(operator.field.ring, orders)
    return Operator.from_theta(operator.field, _twist(operator.coefficients, h))
