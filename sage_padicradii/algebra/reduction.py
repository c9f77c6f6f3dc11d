r"""
The reduction of an operator to characteristic `p`, and the rank of its `p`-curvature.

Over a finite field `k`, the `p`-curvature `\psi = \theta^p - \theta` is linear on the module of an
operator `L` of degree `d`. Its characteristic polynomial, times `a_r^p`, is the norm of `L` down to
the centre, whose coefficients have degree at most `d` in `T^p`. None of them that is not zero
vanishes at a point of degree above `d` over `k`. So `\psi` has as many nonzero eigenvalues as it
has at one such point, and at any other point it has no more.

EXAMPLES::

    sage: from sage_padicradii.algebra.reduction import invertible_rank
    sage: R = GF(3)["T"]; T = R.gen()
    sage: invertible_rank([R(0), -T, R(1)]), invertible_rank([-T, R(0), 1 - T])
    (1, 2)
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, reduce
from itertools import count
from math import gcd

from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial

from ..valued.integral import IntegralRing
from ..valued.types import IntegralPolynomial, LogRadius, RingElement
from ..valued.words import WordPolynomial
from ..work.route_costs import WORD_BITS
from .minors import Row, dot
from .vectors import Vector


def reduction(
    ring: IntegralRing, operator: Sequence[IntegralPolynomial], t: LogRadius, k: int
) -> list[Polynomial]:
    r"""
    Return the dominant terms at `\log\rho = t` and `|\theta| = |q|`, over the residue field.

    They must form an operator in `T^q`, `q = p^k`, up to a factor on the left. The result is
    written in `T^q` and `\theta/q`.
    """
    field = ring.field
    q, residues = field.p**k, field.residue_field()["T"]
    sizes = {i: ring.log_norm([a], t) - k * i for i, a in enumerate(operator) if a}
    top = max(sizes.values())
    dominant = [i for i, size in sizes.items() if size == top]
    polynomials = [residues.zero()] * (dominant[-1] + 1)
    for i in dominant:
        polynomials[i] = residues(ring.residues(operator[i], t)) * field.unit_residue(q) ** i
    common = reduce(lambda f, g: f.gcd(g), polynomials)
    return [residues((f // common).list()[::q]) for f in polynomials]


def invertible_rank(operator: Sequence[Polynomial]) -> int:
    """Return the number of nonzero eigenvalues of `\\theta^p - \\theta`, modulo an operator."""
    return rank_at_a_point(operator, max(a.degree() for a in operator) + 1)


def rank_at_a_point(operator: Sequence[Polynomial], degree: int) -> int:
    """Return a lower bound on that number, from a point of at least that degree."""
    return _stable_rank(*_curvature_at_a_point(operator, degree))


@cache
def irreducible(p: Integer, degree: int) -> list[Integer]:
    """Return the coefficients of an irreducible polynomial modulo `p`."""
    found = GF(p)["T"].irreducible_element(degree, algorithm="adleman-lenstra")
    return [c.lift() for c in found.list()]


def _curvature_at_a_point(
    operator: Sequence[Polynomial], degree: int
) -> tuple[list[Row], RingElement]:
    r"""
    Return a multiple of the matrix of `\psi` at a point of at least that degree, and the point.

    The point is an irreducible `\Phi`. As `\theta` kills `\Phi^p`, the steps are taken modulo that.
    """
    ring, order = operator[-1].parent(), len(operator) - 1
    p, extension = ring.characteristic(), ring.base_ring().degree()
    degree = next(n for n in count(degree) if gcd(n, extension) == 1)

    def held(coefficients: Sequence[RingElement]) -> RingElement:
        is_word = extension == 1 and p.nbits() <= WORD_BITS
        return WordPolynomial.of(coefficients, p) if is_word else ring(coefficients)

    spread = [0] * (p * degree + 1)
    spread[::p] = irreducible(p, degree)
    point, power = held(irreducible(p, degree)), held(spread)
    vector = Vector.generator([held(a.list()) % power for a in operator], held([1]))
    for a in range(p):
        vector = vector.step(a, lambda f: f % power)
    orbit = vector.orbit(order, lambda f: f % power)  # the images of 1, theta, ...
    rows: list[Row] = []
    leading, scale = vector.operator[-1] % point, held([1])
    for numerators in reversed(orbit):  # each has one more power of a_r below it than the last
        rows.insert(0, [f % point * scale % point for f in numerators])
        scale = scale * leading % point
    return rows, point


def _stable_rank(rows: Sequence[Row], point: RingElement) -> int:
    """Return the rank of the high powers of a square matrix over the residue field of a point."""
    previous, rank = len(rows), _rank(rows, point)
    while 0 < rank < previous:
        columns = list(zip(*rows))
        rows = [[dot(row, column) % point for column in columns] for row in rows]
        previous, rank = rank, _rank(rows, point)
    return rank


def _rank(rows: Sequence[Row], point: RingElement) -> int:
    """Return the rank of a matrix over the residue field of a point, by Gauss's elimination."""
    rank = 0
    for _ in rows[0]:
        usable = [row for row in rows if row[0]]
        rows = [row[1:] for row in rows if not row[0]]
        if usable:
            rank += 1
            pivot, *top = usable.pop()
            for first, *rest in usable:
                rows.append([(pivot * f - first * g) % point for f, g in zip(rest, top)])
    return rank
