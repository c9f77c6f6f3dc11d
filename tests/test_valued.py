"""Piecewise affine functions against their values, and valued fields against norms."""

import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sage_padicradii.algebra.operators import Operator
from sage_padicradii.valued.fields import QQ, rationals
from sage_padicradii.valued.piecewise import Piecewise

lines = st.lists(st.tuples(st.integers(-4, 4), st.integers(-9, 9)), min_size=1, max_size=5)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(lines, lines, lines)
def test_operations_are_pointwise(a, b, c):
    f = Piecewise.tropical(a) - Piecewise.tropical(b)
    g = Piecewise.tropical(c)
    derived = f.maximum(g), f.minimum(g), f + g, g.compose(f), f.compose(-g)
    for t in (QQ((n, 3)) for n in range(-60, 61, 7)):
        assert g(t) == max(m * t + n for m, n in c)
        expected = max(f(t), g(t)), min(f(t), g(t)), f(t) + g(t), g(f(t)), f(-g(t))
        assert tuple(h(t) for h in derived) == expected


@pytest.mark.parametrize(
    ("p", "coefficients", "degrees"),
    [
        (5, [1, 0, 1], [1, 1]),
        (3, [1, 0, 1], [2]),
        (3, [1, 0, 0, 9], [3]),
        (5, [-2, 0, 0, 1], [1, 2]),
    ],
)
def test_extensions_are_the_factors_over_the_completion(p, coefficients, degrees):
    base = rationals(p)
    polynomial = base.ring(coefficients)
    found = base.extensions(polynomial)
    assert sorted(field.local_degree() for field, _, _ in found) == degrees
    for field, _, root in found:
        assert polynomial(root) == 0
        assert field.log_abs(field.uniformizer()) * field.ramification() == -1
        assert pickle.loads(pickle.dumps(field)) is field
        z = field.unit_residue(root)
        assert z**2 == field.unit_residue(root**2) == field.residue(field.lift(z) ** 2)
        tower = field.extensions(field.ring([-root, 0, 1]))
        assert sum(top.local_degree() for top, _, _ in tower) == 2 * field.local_degree()
        for top, embedding, square_root in tower:
            assert square_root**2 == embedding(root)
            assert top.log_abs(embedding(root - 2)) == field.log_abs(root - 2)
    product = sum(field.local_degree() * field.log_abs(root - 2) for field, _, root in found)
    assert product == base.log_abs(polynomial.monic()(2))


def test_forms_of_an_operator():
    field = rationals(3)
    T = field.ring.gen()
    bessel = Operator.from_d(field, [T**2 - 1, T, T**2])
    assert bessel.coefficients == (T**2 - 1, 0, 1)
    assert bessel.d_coefficients() == [T**2 - 1, T, T**2]
    assert bessel.translate(2).d_coefficients() == [T**2 + 4 * T + 3, T + 2, (T + 2) ** 2]
    assert bessel.adjoint().d_coefficients() == [T, 3, T]
