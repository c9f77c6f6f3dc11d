"""Users' numbers, irrational logarithms and points."""

import pickle
from fractions import Fraction
from itertools import count

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.infinity import Infinity
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR

from sage_padicradii.valued.logarithms import Logarithm, logarithm, real, sage_number
from sage_padicradii.valued.numbers import rational
from sage_padicradii.valued.points import MAX_DISCS, Point, as_point

quick = settings(derandomize=True, deadline=None, max_examples=60)
fractions = st.fractions(-20, 20, max_denominator=50).map(rational)


@pytest.mark.parametrize(
    "x",
    ["-1/4", " −1 / 4 ", "-0.25", "-.25", "1/-4", Fraction(-1, 4), -0.25, RR(-0.25), AA(-1) / 4],
)
def test_numbers_are_read_exactly(x):
    assert rational(x).parent() is QQ and rational(x) == QQ((-1, 4))


@given(st.integers(-(10**5), 10**5), st.integers(1, 10**5))
@quick
def test_a_float_is_the_fraction_that_it_rounds(a, b):
    assert rational(a / b) == rational(f"{a}/{b}") == QQ((a, b))


@pytest.mark.parametrize(
    "x, message",
    [
        (2**0.5, "not a simple fraction"),
        (0.1 + 0.2, "not a simple fraction"),
        (1e-300, "not a simple fraction"),
        (float("nan"), "not a simple fraction"),
        ("1/0", "denominator zero"),
        ("1e999999999", "cannot read"),
        ("2**3", "cannot read"),
        ("", "cannot read"),
        ("1" * 5000, "longer than"),
        (None, "must be a rational"),
        (True, "must be a rational"),
        (1j, "must be a rational"),
    ],
)
def test_bad_numbers_are_refused(x, message):
    with pytest.raises((TypeError, ValueError), match=message):
        rational(x)


@given(fractions, fractions)
@quick
def test_signs_of_logarithms_agree_with_integer_powers(a, b):
    # a + b*log_3(2) > 0 exactly when 3^a * 2^b > 1.
    n = a.denominator() * b.denominator()
    power = QQ(3) ** (a * n) * QQ(2) ** (b * n)
    x = a + b * logarithm(2, 3)
    assert (x > 0, x == 0, x < 0) == (power > 1, power == 1, power < 1)


@given(fractions, fractions, fractions)
@quick
def test_algebraic_logarithms_compute_like_algebraic_numbers(a, b, c):
    root = AA(2).sqrt()
    x, y = a + b * real(root), a + b * root
    assert sage_number(c - 3 * x / 2) == c - 3 * y / 2
    assert (x.floor(), x.ceil(), c <= x) == (y.floor(), y.ceil(), c <= y)
    assert -Infinity < x < Infinity
    assert (x - b * real(root)).parent() is QQ


def test_a_comparison_that_floats_cannot_make():
    a, b = 1, 1
    for _ in range(301):
        a, b = a + 2 * b, a + b
    assert a * a - 2 * b * b == 1
    assert QQ((a + 2 * b, a + b)) < real(AA(2).sqrt()) < QQ((a, b))


def test_rationals_in_disguise_are_rational():
    root = AA(2).sqrt()
    values = [
        real((3 + 2 * root).sqrt() - root),
        real(QuadraticField(2, "a")(5)),
        logarithm("1/9", 3),
        logarithm(AA(3) ** QQ((2, 7)), 3),
    ]
    assert values == [1, 5, -2, QQ((2, 7))]
    assert all(x.parent() is QQ for x in values)
    assert isinstance(logarithm("1/2", 3), Logarithm)


def test_one_number_written_in_two_ways():
    pairs = [
        (logarithm("1/6", 3), logarithm("1/2", 3) - 1),
        (logarithm(4, 3), 2 * logarithm(2, 3)),
        (real(AA(8).sqrt()), 2 * real(QuadraticField(2, "a").gen())),
    ]
    for x, y in pairs:
        assert x == y == pickle.loads(pickle.dumps(x)) and hash(x) == hash(y)
        assert x != y + QQ((1, 10**400))


def test_symbolic_log_radii():
    SR = pytest.importorskip("sage.symbolic.ring").SR
    pi, two, three = SR.pi(), SR(2), SR(3)
    assert QQ((333, 106)) < real(pi) < QQ((355, 113))
    assert real(-two.log() / three.log()) == logarithm("1/2", 3)
    assert (sage_number(1 - 2 * real(two.sqrt())) - 1 + 2 * two.sqrt()).is_trivial_zero()
    assert real(SR(8).log() / SR(4).log()) == QQ((3, 2))
    assert real(two.sqrt() * three.sqrt() - SR(6).sqrt()).parent() is QQ
    assert logarithm(three ** QQ((-1, 1000)), 3) == QQ((-1, 1000))
    one = SR(1).sin() ** 2 + SR(1).cos() ** 2
    with pytest.raises(ValueError, match="pass log_radius=1"):
        real(one)
    with pytest.raises(ValueError, match="do not tell"):
        real(one + QQ((1, 3**200))).__gt__(1 + QQ((1, 3**200)))
    for bad in (SR.var("x"), SR(-2).sqrt(), 0.3 * pi, three.zeta(), 1 / (one - 1)):
        with pytest.raises(ValueError, match="not an exact real number"):
            real(bad)


def test_points():
    point = Point("1/2", -1 / 3)
    assert (point.center(), point.log_radius()) == (QQ((1, 2)), QQ((-1, 3)))
    assert point == Point(0.5, "-1/3") != Point(0, "-1/3")
    assert Point(radius="1/9").log_radius(3) == -2
    for x in (point, Point(radius=0.5), Point(QuadraticField(-1, "i").gen(), AA(2).sqrt())):
        copy = pickle.loads(pickle.dumps(x))
        assert copy == x and hash(copy) == hash(x)


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: Point(0, -Infinity), "radius_of_convergence"),
        (lambda: Point(radius=0), "radius_of_convergence"),
        (lambda: Point(radius=-1), "did you mean log_radius"),
        (lambda: Point(0, 1, radius=2), "not both"),
        (lambda: Point(Infinity), "centred at infinity"),
        (lambda: Point(0, QuadraticField(-1, "i").gen()), "not an exact real"),
        (lambda: Point(radius=2).log_radius(), r"log_radius\(p\)"),
        (lambda: Point(radius=2).log_radius(0), "residue characteristic 0"),
        (lambda: as_point(3), "center="),
        (lambda: as_point(Point(), 1, 0), "not both"),
        (lambda: Point.nested([], 0), "at least one disc"),
        (lambda: Point.nested([(0, -1), (0, 0)], -2), "not nested"),
        (lambda: Point.nested([(0, -1)], 0), "below the limit"),
        (lambda: Point.nested([(0, 0)], -Infinity), "type 1"),
        (lambda: Point.nested([0, 1], -1), "pair"),
        (lambda: Point.nested([(0, 0)], -1).center(), "no centre"),
    ],
)
def test_bad_points_are_refused(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


def test_a_lazy_point_is_finite_reusable_and_pickles():
    point = Point.nested(((0, QQ((1, n))) for n in count(1)), 0)
    discs = list(point.discs())
    assert len(discs) == MAX_DISCS and list(point.discs()) == discs
    assert pickle.loads(pickle.dumps(point)) == Point.nested(discs, 0)
    assert Point.nested(iter(discs), 0) != Point.nested(iter(discs[::2]), 0)


def test_a_lazy_sequence_that_failed_keeps_failing():
    point = Point.nested(iter([(0, 0), (0, 1), (0, -1)]), -2)
    for _ in range(2):
        with pytest.raises(ValueError, match="not nested"):
            list(point.discs())


@pytest.mark.parametrize("name", ["Berkovich_Cp_Affine", "Berkovich_Cp_Projective"])
def test_sage_points(name):
    space = getattr(pytest.importorskip("sage.schemes.berkovich.berkovich_space"), name)
    B, half = space(QQ(3).numerator()), QQ((1, 2))
    for point, t in [
        (B(2, power=-half), -half),
        (B(2, RR(1) / 243), -5),
        (B(2, RR(3) ** -half), -half),
        (B(2, half), logarithm(half, 3)),
    ]:
        assert (as_point(point).center(), as_point(point)._log_radius_over(3)) == (2, t)
    with pytest.raises(ValueError, match="lies over p = 3"):
        as_point(B(2, half))._log_radius_over(5)
    with pytest.raises(ValueError, match="radius_of_convergence"):
        as_point(B(2))
    n = QQ["n"].gen()
    assert as_point(B(n / n, (n + 1) / (3 * n))).log_radius() == -1
    listed = B([QQ(2), QQ(2)], [RR(1), RR(1) / 3])
    assert [disc.log_radius() for disc in as_point(listed).discs()] == [0, -1]
    assert Point.nested(listed, -2).log_radius() == -2
