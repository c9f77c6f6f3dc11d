r"""Cyclic vectors and their operators (the paper's section "Explicit Cyclic vector").

A matrix `G` over `K(T)` means `\nabla = d/dT - G` on columns. The operator of a cyclic
vector `c` is the relation `\sum_{i=0}^r g_i \nabla^i(c) = 0`.

EXAMPLES::

    sage: from sage_padicradii.algebra.cyclic import cyclic_operator
    sage: F = QQ["T"].fraction_field()
    sage: cyclic_operator(matrix(F, [[1, 0], [0, 2]]))
    ((1, 1), [2, 3, 1])
"""

from collections.abc import Iterator, Sequence

from sage.arith.functions import lcm
from sage.arith.misc import binomial, factorial
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, Vector
from sage.structure.parent import Parent

from ..valued.types import RationalFunction
from ..work import algebra_costs, budget
from ..work.sizes import size
from . import constructions

# Polynomials g_0, ..., g_r, or the coordinates of a vector.
Polynomials = list[Polynomial]

_SAMPLE_PRIME = 8388593


def nabla(G: Matrix, v: Vector) -> Vector:
    r"""Return `\nabla(v) = v' - G v`."""
    return vector(G.base_ring(), [x.derivative() for x in v]) - G * v


def theta_companion(coefficients: Sequence[Polynomial]) -> Matrix:
    r"""Return `G` for `\sum a_i\theta^i` in the basis `1, \theta, \dots, \theta^{r-1}`."""
    F = coefficients[-1].parent().fraction_field()
    return matrix(F, constructions.companion(coefficients)) / F.gen()


def cyclic_basis(G: Matrix, c: Vector) -> Matrix:
    r"""Return the matrix with the columns `c, \nabla(c), \dots, \nabla^{r-1}(c)`."""
    return matrix(G.base_ring(), constructions.cyclic_basis(G.rows(), c))


def katz_vector(G: Matrix, a: int) -> Vector:
    r"""Return Katz's candidate for the constant `a`.

    .. MATH::

        c(e, T - a) = \sum_{j<r} \frac{(T-a)^j}{j!}
                      \sum_{k \le j} (-1)^k \binom{j}{k} \nabla^k(e_{j-k}).
    """
    F, r = G.base_ring(), G.nrows()
    cost = algebra_costs.katz_vector(r, len(G.nonzero_positions()))
    budget.charge(cost, f"Katz's vector at rank {r}")
    c = vector(F, r)
    for i, e in enumerate(G.parent().one().columns()):
        for k in range(r - i):  # here e is nabla^k(e_i), and j = i + k
            c += (F.gen() - a) ** (i + k) / factorial(i + k) * (-1) ** k * binomial(i + k, k) * e
            e = nabla(G, e)
    return c


def cyclic_operator(
    G: Matrix, algorithm: str | None = None, *, compare: bool = True
) -> tuple[Vector, Polynomials]:
    """Return a cyclic vector, and the coprime polynomial coefficients of its operator in d/dT.

    By default cheap vectors are tried before Katz's. With ``compare``, the basis vectors
    compete for the operator of least degree; without it the first cyclic one is taken.
    """
    if algorithm not in (None, "katz"):
        raise ValueError(f"unknown algorithm {algorithm!r} for a cyclic vector: use None or 'katz'")
    F, r = G.base_ring(), G.nrows()
    if algorithm is None:
        found = []
        for e in _promising_basis_vectors(G) if compare else G.parent().one().columns()[:1]:
            if (coefficients := relation(G, e, quick=True)) is not None:
                found.append((e, coefficients))
        if found:
            return min(found, key=lambda pair: _theta_degree(pair[1]))
        for v in _trial_vectors(F, r):
            if (coefficients := relation(G, v, quick=True)) is not None:
                return v, coefficients
    for a in range(r * (r - 1) + 1):
        c = katz_vector(G, a)
        if (coefficients := relation(G, c)) is not None:
            return c, coefficients
    raise ArithmeticError("none of Katz's vectors is cyclic, against his theorem")


def relation(G: Matrix, v: Vector, quick: bool = False) -> Polynomials | None:
    """Return the coefficients of the operator of ``v``, or ``None`` if ``v`` is not cyclic.

    With ``quick``, a vector whose derivatives are dependent at one sample point is passed over.
    """
    ring, r = G.base_ring().ring(), G.nrows()
    numerators, denominators = _derivatives(G, v)
    if quick and not _independent_at_sample(numerators[:r]):
        return None
    kernel = dependence(numerators)
    if kernel is None:
        return None
    coefficients = _primitive([c * q for c, q in zip(kernel, denominators, strict=True)])
    return [ring(g) / coefficients[-1].leading_coefficient() for g in coefficients]


def _promising_basis_vectors(G: Matrix) -> list[Vector]:
    """Return the basis vectors worth an elimination: all of them up to rank 4, else one."""
    basis, r = G.parent().one().columns(), G.nrows()
    if r <= 4:
        return basis
    sized = []
    length, _ = size(g.numerator() for g in G.list())
    is_large = algebra_costs.is_large_system(r, len(G.nonzero_positions()), length)
    for i in (0, r - 1) if is_large else range(r):
        numerators = _derivatives(G, basis[i])[0]
        if _independent_at_sample(numerators[:r]):
            sized.append((sum(max(x.degree() for x in v) for v in numerators), i))
    return [basis[min(sized)[1]]] if sized else []


def _trial_vectors(F: Parent, r: int) -> Iterator[Vector]:
    """Yield vectors of slowly growing degree."""
    T = F.gen()
    yield vector(F, [1] * r)
    yield vector(F, [i * i + 1 for i in range(r)])
    for period in sorted({min(2, r), min(4, r), r}):
        yield vector(F, [(i + 1) * T ** (i % period) for i in range(r)])
    yield vector(F, [(T + 1) ** i for i in range(r)])


def _theta_degree(coefficients: Polynomials) -> int:
    """Return the degree in T of the operator, once it is written in T and T d/dT."""
    terms = [(i, g) for i, g in enumerate(coefficients) if g]
    return max(g.degree() - i for i, g in terms) - min(g.valuation() - i for i, g in terms)


def fraction_free(entries: list[RationalFunction]) -> tuple[Polynomials, Polynomial]:
    """Return numerators and their common denominator, over ZZ if the field is QQ."""
    cost = algebra_costs.clearing(entries[0].parent().base_ring(), len(entries))
    budget.charge(cost, f"a matrix with {len(entries)} entries")
    q = lcm(list({x.denominator() for x in entries}))
    polynomials = [x.numerator() * (q // x.denominator()) for x in entries] + [q]
    if q.base_ring() is QQ:
        scale = lcm([f.denominator() for f in polynomials])
        ring = q.parent().change_ring(ZZ)
        polynomials = [ring((scale * f).numerator()) for f in polynomials]
    return polynomials[:-1], polynomials[-1]


def _derivatives(G: Matrix, v: Vector) -> tuple[list[Polynomials], Polynomials]:
    r"""Return the numerators and the denominators of `v, \nabla(v), \dots, \nabla^r(v)`."""
    r = G.nrows()
    entries, q = fraction_free(G.list())
    rows = [[(j, a) for j, a in enumerate(entries[i * r : i * r + r]) if a] for i in range(r)]
    u, s = fraction_free(list(v))
    numerators, denominators = [u], [s]
    meter = algebra_costs.DerivativesMeter(q.base_ring(), r, sum(map(len, rows)), q.degree() > 0)
    for k in range(1, r + 1):
        meter.charge(k, size([*u, q, *entries[:: r + 1]]))
        # nabla(u/s) = (m u' - (m s'/s) u - (m/q) A u) / (m s), for G = A/q
        ds = s.derivative()
        m = q.lcm(s // s.gcd(ds))
        slope, cofactor = m * ds // s, m // q
        u = [
            m * x.derivative() - slope * x - cofactor * sum(a * u[j] for j, a in row)
            for x, row in zip(u, rows, strict=True)
        ]
        s, *u = _primitive([m * s, *u])
        numerators.append(u)
        denominators.append(s)
    return numerators, denominators


def _independent_at_sample(vectors: list[Polynomials]) -> bool:
    """Return whether the vectors are independent at T = 101, which proves them independent."""
    point = vectors[0][0].base_ring()(101)
    values = matrix([[x(point) for x in v] for v in vectors])
    if values.base_ring() is ZZ:  # an exact rank that is not full takes very long
        values = values.change_ring(GF(_SAMPLE_PRIME))
    return values.rank() == len(vectors)


def _primitive(polynomials: Polynomials) -> Polynomials:
    """Return the polynomials divided by their greatest common divisor."""
    divisor = polynomials[0].parent().zero()
    for f in sorted(filter(None, polynomials), key=lambda f: f.degree()):
        divisor = divisor.gcd(f)
        if divisor.is_one():
            break
    if divisor.is_one() or not divisor:
        return polynomials
    return [f // divisor for f in polynomials]


def dependence(vectors: list[Polynomials]) -> Polynomials | None:
    """Return a relation among r + 1 vectors, or ``None`` if the first r are dependent.

    The elimination is free of fractions, and takes the common factor out of every row: the
    minors are divisible by high powers of the denominators, which Bareiss's method would keep.
    """
    r = len(vectors) - 1
    rows = [[v[i] for v in vectors] for i in range(r)]
    sizes = [size(v) for v in (vectors[-1], *vectors[:-1])]
    meter = algebra_costs.EliminationMeter(vectors[0][0].base_ring(), sizes)
    for k in range(r):
        usable = [i for i in range(k, r) if rows[i][k]]
        if not usable:
            return None
        i = min(usable, key=lambda i: rows[i][k].degree())
        rows[k], rows[i] = rows[i], rows[k]
        top = rows[k]
        meter.charge(size(top[k:]), len(usable) - 1)
        for row in rows[k + 1 :]:
            if row[k]:
                a, b = _primitive([top[k], row[k]])
                row[k + 1 :] = _primitive([a * row[j] - b * top[j] for j in range(k + 1, r + 1)])
    kernel = [rows[0][0].parent().one()]
    for k in reversed(range(r)):
        rest = sum(x * y for x, y in zip(rows[k][k + 1 :], kernel, strict=True))
        a, b = _primitive([rows[k][k], rest])
        kernel = [-b, *(a * x for x in kernel)]
    return kernel
