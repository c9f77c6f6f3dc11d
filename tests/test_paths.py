"""Paths from points agree with the recurrence, and a depth that is reported is reached."""

import os

import pytest
from equations import APERY, apery_2, bounds, log_radii, logs, operators
from hypothesis import given, settings
from hypothesis import strategies as st

from sage_padicradii import DifferentialModule, Point
from sage_padicradii.radii.path_levels import PathLevels
from sage_padicradii.valued.fields import QQ
from sage_padicradii.valued.piecewise import Piecewise
from sage_padicradii.valued.sampling import convex_from_points

LONG = os.environ.get("PADICRADII_LONG")
fractions = st.builds(lambda a, b: QQ((a, b)), st.integers(-300, 300), st.integers(1, 40))


@settings(max_examples=200)
@given(st.lists(st.tuples(fractions, fractions), min_size=1, max_size=7), st.data())
def test_a_convex_function_is_recovered(lines, data):
    function = Piecewise.tropical(lines)
    slopes = function.lines()[0][0], function.lines()[-1][0]
    start = data.draw(st.lists(st.sampled_from([QQ(0), QQ(7), *function.breaks()]), max_size=3))
    minorants = data.draw(st.lists(st.sampled_from(lines), max_size=2))
    assert convex_from_points(function, slopes, start, minorants) == function


def test_a_short_piece_is_not_missed():
    function = Piecewise.tropical([(0, 0), (1, QQ((1, 10**9))), (2, 0)])
    assert convex_from_points(function, (0, 2)).breaks() == (QQ((-1, 10**9)), QQ((1, 10**9)))


def test_a_function_that_is_not_convex_is_noticed():
    with pytest.raises(ArithmeticError, match="convex"):
        convex_from_points(lambda t: min(abs(t), QQ(1)), (-1, 1), [-2, 0, 1, 2])


def both_ways(M, center, depth):
    levels = PathLevels(M._equation.operator().translate(QQ(center)), depth)
    previous = levels.young().bounds
    for k in range(1, depth + 1):
        expected = levels.from_recurrence(k, previous).bounds
        assert levels.from_points(k, previous).bounds == expected
        previous = expected


@settings(max_examples=25 if LONG else 8)
@given(operators(max_degree=3, primes=(2, 3)), st.integers(0, 2))
def test_points_give_the_levels_of_the_recurrence(operator, center):
    both_ways(DifferentialModule(*operator), center, 2)


@pytest.mark.parametrize(
    ("operator", "p"),
    [(APERY, 2), (apery_2(4), 3), ("theta^2 - 3 + T*(theta^2 + 1) + T^2*theta", 3), ("D^2 - T", 3)],
)
def test_points_at_singular_circles_and_ends(operator, p):
    both_ways(DifferentialModule(operator, p), 0, 3)


def test_a_path_at_high_degree():
    # Near the Gauss point the map is T^5, which is prime to p and so keeps the defects.
    M = DifferentialModule(apery_2(4), 3)
    pulled = DifferentialModule(M.pullback("T^5 + 3*T").operator(), 3)
    assert pulled._equation.operator().degree() > 12
    profile, original = pulled.radii_along(0, depth=1), M.radii_along(0, depth=1)
    for t in QQ("-1/30"), QQ(0), QQ("1/40"):
        assert [t - x for x in logs(profile(t))] == [5 * t - x for x in logs(original(5 * t))]


def test_the_second_guide_is_not_forgotten():
    M = DifferentialModule("theta^2 - T^2*(theta^2 + 1)", p=3).pullback("T - 2")
    for module in M, DifferentialModule(M.operator(), 3):
        assert logs(module.radii_along(0, depth=1)("-1/3")) == [QQ("-2/3")] * 2


@st.composite
def moved_modules(draw):
    """Draw a pull-back or a twist of an operator, as it was built or typed in again."""
    text, p = draw(operators(max_order=2, max_degree=2, primes=(2, 3)))
    M = DifferentialModule(text, p).pullback(draw(st.sampled_from(["T", "T - 2", "1/(T + 1)"])))
    if twist := draw(st.sampled_from([None, "2*(T - 1)*D - 1", "D - 1"])):
        M = M.tensor_product(DifferentialModule(twist, p))
    return DifferentialModule(M.operator(), p) if draw(st.booleans()) else M


def assert_decides_as_much(ours, forced):
    for (lower, upper), (least, most) in zip(bounds(ours), bounds(forced), strict=True):
        assert least <= lower <= upper <= most


@settings(max_examples=30 if LONG else 15)
@given(moved_modules(), st.integers(0, 2), st.integers(1, 2), log_radii)
def test_a_path_decides_all_that_a_route_does(M, center, depth, t):
    profile = M.radii_along(center, depth=depth)
    for s in {t, t - QQ("1/3"), *profile.breaks()[:3]}:
        forced = M.radii(center=center, log_radius=s, depth=depth, algorithm="antecedent")
        assert_decides_as_much(profile(s), forced)
        assert_decides_as_much(M.radii(center=center, log_radius=s, depth=depth), forced)


@settings(max_examples=8)
@given(moved_modules())
def test_a_graph_decides_all_that_a_route_does(M):
    graph = M.controlling_graph(depth=1)
    for edge in graph.edges()[:4]:
        lower, upper = (end.log_radius() for end in edge.ends())
        low, high = max(lower, min(upper, 0) - 2), min(upper, max(lower, 0) + 2)
        center = edge.ends()[0]
        point = Point(center.center(), (2 * low + high) / 3, valuation=center.valuation())
        assert_decides_as_much(graph.radii(point), M.radii(point, depth=1, algorithm="recurrence"))
