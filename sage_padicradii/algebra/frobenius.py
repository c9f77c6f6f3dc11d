r"""
The Frobenius push-forward of a connection matrix (the paper's "Explicit matrix").

The map is `\varphi(T) = \tilde T^p`. The formula printed in the paper is corrected in two places:
the diagonal entries are `T g_{p-1}`, and the derivation also acts on the basis `\tilde T^k`.

EXAMPLES::

    sage: from sage_padicradii.algebra.frobenius import pushforward
    sage: pushforward(matrix(QQ["T"].fraction_field(), [[0]]), 2).diagonal()
    [0, -1/2/T]
"""

from collections.abc import Callable

from sage.matrix.constructor import matrix
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Matrix

from ..valued.conjugates import conjugates
from ..valued.types import RationalFunction


def decimations(f: Polynomial, p: int) -> list[Polynomial]:
    r"""Return the `f_k` with `f(T) = \sum_{k<p} f_k(T^p) T^k`, for a polynomial `f`."""
    coefficients = f.list()
    return [f.parent()(coefficients[k::p]) for k in range(p)]


def components(g: RationalFunction, p: int) -> list[RationalFunction]:
    r"""Return the `g_k` with `g(T) = \sum_{k<p} g_k(T^p) T^k`, for a rational function `g`."""
    cofactor = conjugates(g.denominator(), p)
    N = decimations(g.denominator() * cofactor, p)[0]
    return [f / N for f in decimations(g.numerator() * cofactor, p)]


def pushforward_rows(
    rows: list[list[RationalFunction]],
    p: int,
    T: RationalFunction,
    split: Callable[[RationalFunction, int], list[RationalFunction]] = components,
) -> list[list[RationalFunction]]:
    r"""Return the rows of `\varphi_*(G)`, in the basis with `\tilde T^k e_i` at index `ip + k`.

    With `g = \sum_k g_k(T) \tilde T^k`, as ``split`` finds it, the block of `g` has the entries
    `T^{[b \ge a]} g_{(a - b - 1) \bmod p}/(pT)`. The derivative of the basis then takes `a/(pT)`
    from the diagonal entry `ip + a`.
    """
    n = p * len(rows)
    pushed = [[0 * T] * n for _ in range(n)]
    for i, row in enumerate(rows):
        for j, g in enumerate(row):
            for k, g_k in enumerate(split(g, p) if g else []):
                upper, lower = g_k / p, g_k / (p * T)
                for b in range(p):
                    a = (b + k + 1) % p
                    pushed[i * p + a][j * p + b] = upper if b >= a else lower
    for index in range(n):
        pushed[index][index] -= (index % p) / (p * T)
    return pushed


def pushforward(G: Matrix, p: int) -> Matrix:
    r"""Return `\varphi_*(G)` for a matrix over `K(T)`."""
    F = G.base_ring()
    return matrix(F, pushforward_rows([list(row) for row in G], p, F.gen()))
