r"""
Twists of an operator by a function `\chi` with `g = \chi'/\chi` rational, and local exponents.

The solutions of ``untwisted(L, g)`` are those of `L` divided by `\chi`. So the module of `L` is the
tensor product of its module and that of `d/dT - g`.

EXAMPLES::

    sage: from sage_padicradii.algebra.operators import Operator
    sage: from sage_padicradii.algebra.twists import best_exponents, untwisted
    sage: from sage_padicradii.valued.fields import trivial
    sage: T = trivial().ring.gen()
    sage: L = Operator.from_theta(trivial(), [1/9 - T, -2/3, 1])
    sage: best_exponents(L)
    ((T, (1/3,)),)
    sage: untwisted(L, 1/(3*T))
    (-T)*theta^0 + (0)*theta^1 + (1)*theta^2
"""

from __future__ import annotations

from functools import reduce
from math import comb, factorial

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..valued.types import RationalFunction
from .operators import Operator
from .roots import rational_roots


def untwisted(operator: Operator, g: RationalFunction) -> Operator:
    r"""Return `\chi^{-1} L \chi`, where `\chi' = g\chi`."""
    if not g:
        return operator
    ring, r = operator.field.ring, operator.order()
    n, d = ring(g.numerator()), ring(g.denominator())
    ratios = [ring.one()]  # the k-th derivative of chi, times d^k/chi
    for k in range(r):
        ratios.append(d * ratios[k].derivative() + (n - k * d.derivative()) * ratios[k])
    ratios = [ratio * d ** (r - k) for k, ratio in enumerate(ratios)]
    a = operator.d_coefficients()
    twisted = [
        sum(comb(i, j) * a[i] * ratios[i - j] for i in range(j, r + 1)) for j in range(r + 1)
    ]
    return Operator.from_d(operator.field, twisted)


def wronskian_root(operator: Operator) -> RationalFunction:
    """Return the logarithmic derivative of an `r`-th root of the Wronskian."""
    *_, second, leading = operator.d_coefficients()
    return -second / (operator.order() * leading)


def _parts(f: Polynomial) -> list[tuple[Polynomial, int]]:
    """Return the squarefree parts and their orders, without the cost of a ``Factorization``."""
    repeated = f.gcd(f.derivative())
    roots, found, order = f // repeated, [], 0
    while roots.degree() > 0:
        deeper, order = roots.gcd(repeated), order + 1
        if deeper.degree() < roots.degree():
            found.append(((roots // deeper).monic(), order))
        roots, repeated = deeper, repeated // deeper
    return found


def _factors(squarefree: Polynomial) -> list[Polynomial]:
    if squarefree.degree() < 2:
        return [squarefree.monic()] * squarefree.degree()
    return [q for q, _ in squarefree.factor()]


def _suspects(a: list[Polynomial], part: Polynomial, order: int) -> Polynomial:
    """
    Return the factor of a part of the leading coefficient at whose roots a twist may lower it.

    At an order `v \\leq r/2`, at least half of the exponents are `0, 1, \\dots, r - v - 1`. Only a
    negative integer does better, and then `-1` is an exponent.
    """
    r, slope = len(a) - 1, -part.derivative()
    if 2 * order > r:
        return part
    terms = enumerate(range(r - order, r + 1))
    return part.gcd(sum(a[i] // part**k % part * slope**k * factorial(i) for k, i in terms))


def scalar_part(operator: Operator) -> RationalFunction:
    """Return the partial fractions of :func:`wronskian_root` where a twist may have put them."""
    g = wronskian_root(operator)
    n, d = g.numerator(), g.denominator()
    ours = d.parent().one()
    for part, order in _parts(operator.singular_polynomial()):
        if 2 * order > operator.order():
            ours *= d.gcd(part**order)
    _, inverse, _ = (d // ours % ours).xgcd(ours)
    return n // d + (n * inverse % ours) / ours


def rational_residues(g: RationalFunction) -> list[tuple[Polynomial, Rational]] | None:
    r"""Return the `(q, e)` with `g = \sum e\,q'/q` and `e` rational, or else ``None``."""
    n, d = g.numerator(), g.denominator()
    if n.degree() >= d.degree() or d.gcd(d.derivative()).degree():
        return None
    found = []
    for q in _factors(d):
        top, bottom = n % q, d.derivative() % q
        residue = top.leading_coefficient() / bottom.leading_coefficient()
        if top != residue * bottom or residue not in QQ:
            return None
        found.append((q, QQ(residue)))
    return found


def order_and_unit(f: Polynomial, q: Polynomial) -> tuple[int, Polynomial]:
    """Return the order `v` of a nonzero `f` at `q`, and `f/q^v` modulo `q`."""
    order = 0
    f, remainder = f.quo_rem(q)
    while not remainder:
        order += 1
        f, remainder = f.quo_rem(q)
    return order, remainder


def indicial_polynomial(a: list[Polynomial], q: Polynomial) -> Polynomial:
    """Return the polynomial of the exponents that all roots of a prime `q` share; `a` is in `D`."""
    ring = q.parent()
    terms = {i: order_and_unit(f, q) for i, f in enumerate(a) if f}
    least = min(order - i for i, (order, _) in terms.items())
    indicial = [ring.zero()] * q.degree()  # its coordinates modulo q
    falling = ring.one()
    for i in range(len(a)):
        if i in terms and terms[i][0] - i == least:
            c = terms[i][1] * q.derivative() ** i % q
            indicial = [f + c[j] * falling for j, f in enumerate(indicial)]
        falling *= ring.gen() - i
    return reduce(lambda f, g: f.gcd(g), indicial, ring.zero())


def _runs(a: list[Polynomial], q: Polynomial, length: int) -> list[Rational]:
    """Return the rational `e \\neq 0` that start so many consecutive exponents, at a prime `q`."""
    common = indicial = indicial_polynomial(a, q)
    for k in range(1, length):
        common = common.gcd(indicial(q.parent()([k, 1])))
    common >>= common.valuation()
    return rational_roots([common]) if common.degree() else []


def best_exponents(operator: Operator) -> tuple[tuple[Polynomial, tuple[Rational, ...]], ...]:
    """
    Return the `(q, exponents)` for which removing `q^e` lowers the leading coefficient's degree.

    The leading coefficient is that in `d/dT`, and the exponents are all those that lower it most.
    """
    a, r, found = operator.d_coefficients(), operator.order(), []
    for part, order in _parts(a[r]):
        for q in _factors(_suspects(a, part, order)):
            orders = {}
            for e in _runs(a, q, max(1, r - order + 1)):
                leading = untwisted(operator, e * q.derivative() / q).singular_polynomial()
                orders[e] = order_and_unit(leading, q)[0]
            least = min(orders.values(), default=order)
            if least < order:
                found.append((q, tuple(e for e in orders if orders[e] == least)))
    return tuple(found)
