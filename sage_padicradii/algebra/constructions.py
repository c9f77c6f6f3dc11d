r"""
Connection matrices of modules built from others, where `\nabla = d/dT - G`.

Matrices are lists of rows of balls, so that the errors of inexact input are carried along.

EXAMPLES::

    sage: from sage_padicradii.algebra.constructions import symmetric_power
    sage: R.<T> = QQ[]
    sage: matrix(symmetric_power([[0*T, 1], [T, 0]], 2))
    [  0   1   0]
    [2*T   0   2]
    [  0   T   0]
"""

from collections.abc import Callable, Sequence
from itertools import combinations, combinations_with_replacement, product

from ..valued.balls import Ball
from ..valued.types import RationalFunction

Rows = list[list[Ball]]

Function = RationalFunction
"""A rational function, or a ball of them."""


def companion(coefficients: Sequence[Function]) -> list[list[Function]]:
    r"""Return the matrix of `\sum g_i d^i` in the basis `1, d, \dots, d^{r-1}`."""
    *lower, leading = coefficients
    zero, r = leading * 0, len(lower)
    minus_one = zero - 1
    return [
        [minus_one if i == j + 1 else zero for j in range(r - 1)] + [g / leading]
        for i, g in enumerate(lower)
    ]


def dual(G: Rows) -> Rows:
    """Return the matrix in the dual basis: minus the transpose."""
    return [[-g for g in column] for column in zip(*G, strict=True)]


def direct_sum(G: Rows, H: Rows) -> Rows:
    """Return the block diagonal matrix."""
    zero = G[0][0] * 0
    return [row + [zero] * len(H) for row in G] + [[zero] * len(G) + row for row in H]


def tensor_product(G: Rows, H: Rows) -> Rows:
    r"""Return `G \otimes 1 + 1 \otimes H`, with the `e_i \otimes f_k` in lexicographic order."""
    zero = G[0][0] * 0
    basis = list(product(range(len(G)), range(len(H))))
    return [
        [(G[i][j] if k == m else zero) + (H[k][m] if i == j else zero) for j, m in basis]
        for i, k in basis
    ]


def monomials(rank: int, n: int, is_symmetric: bool) -> list[tuple[int, ...]]:
    """Return the indices in each basis vector of a symmetric or exterior power, in their order."""
    choose = combinations_with_replacement if is_symmetric else combinations
    return list(choose(range(rank), n))


def symmetric_power(G: Rows, n: int) -> Rows:
    r"""Return the matrix on the `e_{j_1} \cdots e_{j_n}`, in lexicographic order."""
    index = {monomial: a for a, monomial in enumerate(monomials(len(G), n, is_symmetric=True))}
    rows = [[G[0][0] * 0] * len(index) for _ in index]
    for monomial, column in index.items():
        for j in set(monomial):
            others = list(monomial)
            others.remove(j)
            for i in range(len(G)):
                rows[index[tuple(sorted([*others, i]))]][column] += G[i][j] * monomial.count(j)
    return rows


def exterior_power(G: Rows, n: int) -> Rows:
    r"""Return the matrix on the `e_{j_1} \wedge \dots \wedge e_{j_n}`, in lexicographic order."""
    index = {subset: a for a, subset in enumerate(monomials(len(G), n, is_symmetric=False))}
    rows = [[G[0][0] * 0] * len(index) for _ in index]
    for subset, column in index.items():
        for position, j in enumerate(subset):
            others = subset[:position] + subset[position + 1 :]
            for i in set(range(len(G))) - set(others):
                image = tuple(sorted((*others, i)))
                rows[index[image]][column] += G[i][j] * (-1) ** (position + image.index(i))
    return rows


def change_basis(G: Rows, P: Rows) -> Rows:
    """Return `P^{-1}(G P - P')`, the matrix in the basis of the columns of `P`."""
    r = len(G)
    rows = [
        P[i] + [sum((G[i][k] * P[k][j] for k in range(r)), -P[i][j].derivative()) for j in range(r)]
        for i in range(r)
    ]
    for k in range(r):  # Gauss-Jordan; each round drops the column that it has cleared
        i = next((i for i in range(k, r) if rows[i][0].lift()), None)
        if i is None:
            raise ValueError("the matrix of a change of basis must be invertible")
        rows[k], rows[i] = rows[i], rows[k]
        top = [x / rows[k][0] for x in rows[k][1:]]
        rows = [[x - row[0] * y for x, y in zip(row[1:], top, strict=True)] for row in rows]
        rows[k] = top
    return rows


def cyclic_basis(
    G: Sequence[Sequence[Function]], vector: Sequence[Function]
) -> list[list[Function]]:
    r"""Return the matrix with the columns `c, \nabla(c), \dots, \nabla^{r-1}(c)`."""
    columns = [list(vector)]
    while len(columns) < len(G):
        v = columns[-1]
        products = ([g * y for g, y in zip(row, v, strict=True)] for row in G)
        columns.append([x.derivative() - sum(terms) for x, terms in zip(v, products, strict=True)])
    return [list(row) for row in zip(*columns, strict=True)]


def pullback(G: Rows, phi: RationalFunction) -> Rows:
    r"""Return `\varphi' G(\varphi)`, for an exact rational function `\varphi`."""
    return [[g.compose(phi) * phi.derivative() for g in row] for row in G]


def in_d(coefficients: Sequence[Ball], h: Ball) -> list[Ball]:
    r"""Return `\sum g_i (h d)^i` in powers of `d`, given and returned by its coefficients."""
    zero = h * 0
    power, total = [zero + 1], [zero] * len(coefficients)
    for g in coefficients:
        total[: len(power)] = [a + g * b for a, b in zip(total, power)]
        power = [h * (a.derivative() + b) for a, b in zip([*power, zero], [zero, *power])]
    return total


def pullback_operator(coefficients: Sequence[Ball], phi: RationalFunction) -> list[Ball]:
    r"""Return the coefficients of `\sum g_i(\varphi) (\varphi'^{-1} d)^i`."""
    h = Ball.of(coefficients[0].field, 1 / phi.derivative())
    return in_d([g.compose(phi) for g in coefficients], h)


def adjoint(
    coefficients: Sequence[Function], d: Callable[[Function], Function] = lambda g: g.derivative()
) -> list[Function]:
    r"""Return `\sum (-d)^i \circ g_i` for a derivation `d`, given and returned by coefficients."""
    result: list[Function] = []
    for g in reversed(coefficients):
        pairs = zip([*result, g * 0], [-g, *result], strict=True)
        result = [-d(h) - lower for h, lower in pairs]
    return result
