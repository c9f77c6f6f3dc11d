"""Cyclic vectors, diagonal blocks and rational solutions."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.matrix.constructor import matrix
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.rational_field import QQ

from sage_padicradii.algebra.cyclic import cyclic_basis, cyclic_operator, katz_vector, nabla
from sage_padicradii.algebra.operators import Operator
from sage_padicradii.algebra.subquotients import diagonal_blocks, rational_factors
from sage_padicradii.valued.fields import trivial

GAUSSIAN = NumberField(QQ["x"]([1, 0, 1]), "i")
FIELDS = [QQ, GAUSSIAN, QQ["t"].fraction_field()]
F = QQ["T"].fraction_field()
T = F.gen()
small = st.integers(-3, 3)


@st.composite
def matrices(draw, field=QQ):
    X, a, r = field["T"].fraction_field().gen(), field.gen(), draw(st.integers(1, 3))
    entries = st.sampled_from([0, 0, 1, a, X, 2 * a / X, 1 / (3 * X - 1), X / 2 + a])
    return matrix(X.parent(), r, draw(st.lists(entries, min_size=r * r, max_size=r * r)))


@pytest.mark.parametrize("field", FIELDS, ids=["QQ", "QQ(i)", "QQ(t)"])
@settings(max_examples=12)
@given(data=st.data(), algorithm=st.sampled_from([None, "katz"]))
def test_the_operator_kills_a_cyclic_vector(field, data, algorithm):
    G = data.draw(matrices(field))
    c, coefficients = cyclic_operator(G, algorithm)
    *lower, leading = map(G.base_ring(), coefficients)
    P = cyclic_basis(G, c)
    assert P.det() != 0 and len(lower) == G.nrows()
    assert sum(g * v for g, v in zip(lower, P.columns())) == -leading * nabla(G, P.column(-1))


def test_sign_convention():
    assert cyclic_operator(matrix(F, [[-1]]))[1] == [-1, 1]


@settings(max_examples=15)
@given(matrices(), st.integers(1, 5))
def test_katz_basis_is_the_given_basis_at_its_constant(G, a):
    assert cyclic_basis(G, katz_vector(G, a)).apply_map(lambda g: g(a)) == 1


def test_the_basis_vector_of_least_degree_wins():
    # The last vector gives Airy's D^2 - T^3; the first gives an apparent singular point as well.
    G = matrix(F, [[0, -1], [-(T**3) - 1, 0]])
    assert cyclic_operator(G) == (G.parent().one().column(1), [-(T**3) - 1, 0, 1])


@pytest.mark.parametrize("r", [2, 5, 7])
def test_the_trivial_module_has_a_cyclic_vector(r):
    assert cyclic_operator(matrix(F, r, r))[1] == [0] * r + [1]


@given(st.permutations(range(4)))
def test_diagonal_blocks_up_to_permutation(order):
    G = matrix(F, [[1, T, 5, 6], [1, 2, 0, 7], [0, 0, 3, 8], [0, 0, 0, 4]])
    blocks = diagonal_blocks(G.matrix_from_rows_and_columns(order, order))
    assert sorted((B.nrows(), B.trace()) for B in blocks) == [(1, 3), (1, 4), (2, 3)]


def _weyl(field):
    functions = field["T"].fraction_field()
    return functions.gen(), OrePolynomialRing(functions, functions.derivation(), "D").gen()


def _factors(L, field=QQ):
    return rational_factors(Operator.from_d(trivial(field), L.list()))


@pytest.mark.parametrize("field", FIELDS[:2], ids=["QQ", "QQ(i)"])
@settings(max_examples=15)
@given(small, small, small, st.sampled_from([0, QQ(1) / 3]), st.booleans())
def test_a_planted_solution_is_split_off(field, m, n, k, a, on_the_right):
    T, D = _weyl(field)
    first = D - (k + a) / T - m / (T - field.gen()) - n * 2 * T / (T**2 + 3)
    rest = D - T
    power, other = _factors(rest * first if on_the_right else first * rest, field)
    assert power == Operator.from_d(trivial(field), (T * D - a).list())
    # The other factor is D - T again, up to a power of T.
    b, c = other.coefficients
    assert (-b / c - T**2) in [QQ(j) for j in range(-9, 10)]


def test_irreducible_operators_stay_whole():
    T, D = _weyl(QQ)
    theta = T * D
    apery = theta**3 - T * (2 * theta + 1) * (17 * theta**2 + 17 * theta + 5)
    for L in (apery + T**2 * (theta + 1) ** 3, D**2 - T, T * D**2 + D - T):
        assert [factor.order() for factor in _factors(L)] == [L.degree()]


def test_splitting_repeats_and_gives_up_on_huge_degrees():
    T, D = _weyl(QQ)
    assert [factor.degree() for factor in _factors(D**3)] == [0, 0, 0]
    assert len(_factors(D**2 - 2 * T * D + 2 * 6)) == 2  # Hermite's polynomial of degree 6
    assert len(_factors(D**2 - 2 * T * D + 2 * 10**9)) == 1
