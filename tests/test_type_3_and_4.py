"""Radii at points of type 3 and 4, against closed forms and against points of type 2."""

import pickle
from itertools import count

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.misc.unknown import Unknown
from sage.rings.number_field.number_field import NumberField, QuadraticField
from sage.rings.padics.factory import Qp
from sage.rings.padics.precision_error import PrecisionError
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ

from sage_padicradii import DifferentialModule, Point, limits

LEGENDRE = "theta^2 - T*(theta + 1/2)^2"
x = QQ["x"].gen()


def q(text):
    return QQ(text)


def logs(radii):
    return [radius.log() for radius in radii]


@pytest.mark.parametrize("algorithm", [None, "recurrence", "pushforward"])
def test_legendre_at_an_algebraic_log_radius(algorithm):
    t = -AA(5).sqrt()
    radii = DifferentialModule(LEGENDRE, p=2).radii(log_radius=t, depth=1, algorithm=algorithm)
    assert logs(radii) == [t / 2 - 2] * 2


def test_a_rational_radius():
    M = DifferentialModule("D - T", p=3)  # R = min(rho, omega/rho)
    assert repr(M.radii(Point(radius=2), depth=1)) == "[3^(-1/2)*2^(-1)]"
    assert M.radii(Point(radius=2), depth=1)[0] == 1 / (2 * AA(3).sqrt())
    assert M.radii(Point(radius="1/2"), depth=1)[0].is_solvable() is True
    assert logs(M.radii(Point(radius=9), depth=1)) == [q("-5/2")]


def test_a_symbolic_log_radius():
    pi = pytest.importorskip("sage.symbolic.constants").pi
    (radius,) = DifferentialModule("D - T", p=3).radii(log_radius=pi / 4, depth=1)
    assert (radius.log() + pi / 4 + q("1/2")).is_trivial_zero()


def growing(drawn):
    """Discs about the partial sums of 2^(-1/2) + 2^(-1/4) + ..., whose log radii tend to 0."""
    for n in count():
        a = NumberField(x ** (2**n) - 2, "a").gen()
        drawn.append(2**n)
        yield sum(a ** -(2**j) for j in range(n)) + 0 * a, q(1) / 2 ** (n + 1)


def test_centres_of_growing_degree():
    # y' = (T^2 - 1/2) y/8 has R = omega/|g| = 2^(-4)/|T^2 - 1/2|, and |T^2 - 1/2| = 2^(1/2) there.
    drawn = []
    point = Point.nested(growing(drawn), 0)
    M = DifferentialModule("D - (T^2 - 1/2)/8", p=2)
    assert logs(M.radii(point, depth=0)) == [q("-9/2")]
    assert drawn == [1, 2, 4]
    assert M.radii(pickle.loads(pickle.dumps(point)), depth=0) == M.radii(point, depth=0)
    (radius,) = M.radii(Point.nested([next(point.discs())], 0), depth=0)
    assert radius.log_bounds() == (-5, -4)


def test_a_point_that_only_a_centre_of_degree_16_tells_from_a_zero():
    centers = [center for (center, _), _ in zip(growing([]), range(6))]
    g = centers[3].minpoly()
    size = -g(centers[5]).norm().valuation(2) / q(32)  # the field is totally ramified
    drawn = []
    radii = DifferentialModule([[g / 2**9]], p=2).radii(Point.nested(growing(drawn), 0), depth=0)
    assert logs(radii) == [-10 - size] and drawn[-1] == 16


def test_sage_points():
    space = pytest.importorskip("sage.schemes.berkovich.berkovich_space").Berkovich_Cp_Affine
    B, M = space(q(3).numerator()), DifferentialModule("D - T/9", p=3)  # R = omega/(9|T|)
    assert logs(M.radii(B(1, power=q("1/2")), depth=0)) == [-3]
    assert M.radii(B(1, q(2)), depth=0) == [1 / (18 * AA(3).sqrt())]
    assert logs(M.radii(B(x / x, (x + 1) / (2 * x)), depth=0)) == [q("-5/2")]


def test_the_degree_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "extension_degree", 2)
    drawn = []
    M = DifferentialModule("D - (T^2 - 1/2)/8", p=2)
    (radius,) = M.radii(Point.nested(growing(drawn), 0), depth=0)
    assert radius.log_bounds() == (q("-9/2"), -4) and drawn == [1, 2, 4]
    with pytest.raises(limits.LimitError, match="extension_degree"):
        M.radii(Point.nested([(NumberField(x**3 - 2, "a").gen(), 0)], -1), depth=0)


@pytest.mark.parametrize("algorithm", [None, "recurrence"])
@pytest.mark.parametrize("limit, expected", [("-1/3", "-1/2"), (-1, -1), (-AA(2).sqrt(),) * 2])
def test_the_exponential(algorithm, limit, expected):
    point = Point.nested([(0, 0), (1, "-1/4")], limit)
    (radius,) = DifferentialModule("D - 1", p=3).radii(point, depth=1, algorithm=algorithm)
    assert radius.log() == Point(0, expected).log_radius()


def test_an_undecided_radius_is_not_taken_as_solvable():
    M = DifferentialModule("D - 1", p=3)
    (radius,) = M.radii(Point.nested([(0, "-1/4")], "-1/3"), depth=0, algorithm="recurrence")
    lower, upper = radius.log_bounds()
    assert q("-3/4") <= lower < q("-1/2") < upper and radius.is_solvable() is Unknown


def test_a_singular_point_in_the_disc_stops_the_transfer():
    M = DifferentialModule("D - 1 - 1/(9*(T - 1))", p=3)
    (radius,) = M.radii(Point.nested([(0, 0)], -1), depth=0)
    lower, upper = radius.log_bounds()
    assert lower == M.radii(center=1, log_radius=-1, depth=0)[0].log() == q("-7/2") < upper
    assert "singular point" in radius.reason()
    assert logs(M.radii(Point.nested([(0, 0), (0, "-1/2")], -1), depth=0)) == [q("-5/2")]


def test_an_endless_sequence_ends():
    M = DifferentialModule("D - T/9", p=3)  # log R = -5/2 - t, which tends to -5/2
    (radius,) = M.radii(Point.nested(lambda n: (0, q(1) / (n + 1)), 0), depth=0)
    assert radius.log_bounds() == (q("-5/2") - q("1/32"), q("-5/2"))


@pytest.mark.parametrize(
    "discs",
    [
        [(0, 0), (1, -1), (2, -2)],
        [(QuadraticField(3, "a").gen(), -1), (-QuadraticField(3, "a").gen(), -2)],
        [(QuadraticField(3, "a").gen(), -1), (NumberField(x**4 - 3, "b").gen(), -2)],
    ],
)
def test_discs_that_are_not_nested_are_refused(discs):
    with pytest.raises(ValueError, match="not nested"):
        DifferentialModule("D - 1", p=3).radii(Point.nested(discs, -3), depth=0)


def test_inexact_input():
    T = Qp(3, 4)["T"].gen()
    point = Point.nested([(0, 0), (1, -1)], "-5/4")
    assert logs(DifferentialModule([[T / 3]]).radii(point, depth=0)) == [q("-3/2")]
    # The lifts T - 1 and T - 1 + 3^4 of the numerator have log R = -7 and -15/2 here.
    with pytest.raises(PrecisionError, match="more digits"):
        DifferentialModule([[(T - 1) / 3**11]]).radii(Point.nested([(1, -6)], -7), depth=0)
    with pytest.raises(PrecisionError, match="singular point"):
        DifferentialModule([[1 / (T - 1)]]).radii(Point.nested([(82, -5)], -6), depth=0)
    with pytest.raises(PrecisionError, match="centre"):
        DifferentialModule("D - 1", p=3).radii(Point.nested([(Qp(3, 2)(1), -3)], -4), depth=0)


coefficient = st.lists(
    st.sampled_from([0, 1, -1, 2, 3, q("1/3"), q("1/9")]), min_size=1, max_size=3
)


@given(
    st.lists(coefficient, min_size=1, max_size=3),
    st.sampled_from([[1], [1, 3], [-1, 1]]),
    st.sampled_from(["1/2", "0", "-1/8"]),
    st.sampled_from(["-1/4", "-1/2", "-1", "-2"]),
)
@settings(derandomize=True, deadline=None, max_examples=25)
def test_bounds_from_a_disc_hold_at_every_point_inside_it(lower, leading, t, limit):
    M = DifferentialModule([QQ["T"](g) for g in (*lower, leading)], p=3)
    bounds = M.radii(Point.nested([(0, t)], limit), depth=1)
    for center in (0, 3) if q(t) < 0 else (0, 1, 2):
        inside = M.radii(center=center, log_radius=limit, depth=1, algorithm="recurrence")
        for outer, inner in zip(bounds, inside):
            (a, b), (c, d) = outer.log_bounds(), inner.log_bounds()
            assert a <= d and c <= b
