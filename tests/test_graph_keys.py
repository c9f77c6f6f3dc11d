"""Keys of discs, and the test for removable singular points."""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from sage_padicradii import limits
from sage_padicradii.algebra.equation import Equation
from sage_padicradii.algebra.operators import Operator
from sage_padicradii.algebra.singular_points import is_removable, singular_factors
from sage_padicradii.valued.fields import places, rationals
from sage_padicradii.valued.keys import Center

# isort: split
from sage.matrix.constructor import matrix
from sage.misc.misc_c import prod
from sage.rings.infinity import Infinity
from sage.rings.number_field.number_field import NumberField
from sage.rings.rational_field import QQ

T = QQ["T"].gen()
GAUSSIAN = NumberField(QQ["x"]([1, 0, 1]), "i")
BASES = [
    rationals(2),
    rationals(3),
    rationals(5),
    *(v for p in (2, 3, 5) for v in places(GAUSSIAN, p)),
]


def origin(base):
    return Center.of_key(base, base.ring.gen())


def test_directions_at_the_gauss_point():
    found = origin(rationals(5)).directions(T * (T**2 - 2) * (T - 99) ** 3 * (5 * T - 1), QQ(0))
    assert found == {T**2 - 2: 1, T + 1: 3}


def test_roots_that_share_a_disc():
    assert origin(rationals(3)).directions(T**18 - 9, QQ((-1, 9))) == {T**9 - 3: 9, T**9 + 3: 9}
    assert origin(rationals(3)).directions(T**2 - 3, QQ((-1, 2))) == {T**2 - 3: 1}


def test_conjugates_of_discs():
    center = Center.of_key(rationals(2), T**2 - 2)
    apart = QQ((-3, 2))
    assert [center.conjugates(t) for t in (0, apart, -2)] == [1, 1, 2]
    assert center.conjugates(apart, closed=False) == 2


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.sampled_from(BASES),
    st.lists(st.tuples(st.integers(-4, 4), st.integers(-1, 3)), min_size=2, max_size=4),
)
def test_keys_approach_every_root_and_reach_its_local_degree(base, terms):
    polynomial = base.ring([a * base.uniformizer() ** n for a, n in terms] + [1])
    assume(polynomial[0])
    factor = base.factors(polynomial)[-1]
    for root in Center.roots(base, factor):
        key, t = origin(base), Infinity
        while t > -6:
            t, before = root.distances(key.polynomial)[0], t
            assert t < before
            if t > -Infinity:
                closer = Center.of_key(base, key.toward(root, t))
                assert closer.polynomial.degree() % key.polynomial.degree() == 0
                assert root.field.local_degree() % closer.field.local_degree() == 0
                key = closer
        assert key.field.local_degree() == root.field.local_degree()


@settings(max_examples=4, derandomize=True, deadline=None)
@given(st.sampled_from([2, 3, 5]), st.randoms(use_true_random=True))
def test_valuations_in_a_large_field_add_up_to_that_of_the_norm(p, random):
    sizes = [random.choice([0, 0, 1, 3, 40, 150]) for _ in range(3)]
    pieces = (T**3 + p**n * QQ["T"]([random.randint(1, 9) for _ in range(3)]) for n in sizes)
    polynomial = prod(pieces) + p ** (3 + 2 * sum(sizes))
    assume(polynomial.is_irreducible())
    roots = Center.roots(rationals(p), polynomial)
    for power in 1, 7, 20:
        f = (T ** random.randint(1, 3) * QQ["T"]([random.randint(1, 9), 1]) / 6) ** power
        logs = [c.field.local_degree() * c.field.log_abs(f(c.root)) for c in roots]
        assert sum(logs) == -polynomial.resultant(f).valuation(p)


def operator(*coefficients):
    return Operator.from_d(rationals(3), [QQ["T"](g) for g in coefficients])


@pytest.mark.parametrize(
    "coefficients, factor, removable",
    [
        ((-5, T), T, True),  # T^5
        ((-1, 2 * T), T, False),  # a square root
        ((-1, T**2), T, False),  # irregular
        ((0, 1, T), T, False),  # 1 and log T
        ((1, 0, T), T, False),  # exponents 0 and 1, with a logarithm
        ((T, 2, T), T, True),  # sin(T)/T and cos(T)/T
        ((0, -2 * T, T**2 - 2), T**2 - 2, True),  # 1 and T^3 - 6T
        ((0, 4 * T, T**2 - 2), T**2 - 2, False),  # the integral of 1/(T^2 - 2)^2
        ((-1, T**2 - 2), T**2 - 2, False),  # an irrational exponent
        ((0, 1 - 10**9, T), T, True),  # 1 and T^(10^9)
    ],
)
def test_removable_points(coefficients, factor, removable):
    assert is_removable(operator(*coefficients), factor) is removable


def test_exponents_too_far_apart_are_left_open():
    equation = Equation(rationals(3), operator(1, 1 - 10**9, T))
    assert limits.work is not None
    assert singular_factors(equation, rationals(3)) == {T: False}


def test_a_logarithm_between_blocks_is_seen():
    ring = QQ["T"].fraction_field()
    for entry, expected in [(1 / T, {T: True}), (1 / T**2, {})]:
        equation = Equation(rationals(3), matrix=matrix(ring, [[0, entry], [0, 0]]))
        assert singular_factors(equation, rationals(3)) == expected
