"""Radius, Radii and Profile as values, built from known data."""

import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.misc.latex import latex
from sage.misc.unknown import Unknown
from sage.rings.infinity import Infinity
from sage.rings.padics.precision_error import PrecisionError
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ

from sage_padicradii import Point, Radii, Radius
from sage_padicradii.results.profile import Profile
from sage_padicradii.valued.logarithms import logarithm
from sage_padicradii.valued.piecewise import IDENTITY as T
from sage_padicradii.valued.piecewise import ZERO

HALF = QQ((1, 2))


def radius(lower, upper=None, t=9, p=3, reason="a theorem"):
    return Radius(lower, lower if upper is None else upper, t, p, reason)


@pytest.mark.parametrize(
    "R, text, formula",
    [
        (radius(-HALF), "3^(-1/2)", "3^{-1/2}"),
        (radius(0), "1", "1"),
        (radius(1), "3", "3"),
        (radius(2, p=11), "11^2", "11^{2}"),
        (radius(-1, p=0), "e^(-1)", "e^{-1}"),
        (radius(-1, 0), "3^(-1) <= R <= 1", r"3^{-1} \leq R \leq 1"),
        (radius(Infinity, t=None), "+Infinity", r"+\infty"),
        (radius(1, Infinity, t=None), "R >= 3", r"R \geq 3"),
        (radius(2 * logarithm(HALF, 3) + 1), "3*(1/2)^2", r"3 \cdot \left(1/2\right)^{2}"),
    ],
)
def test_printing_and_pickling(R, text, formula):
    assert (repr(R), latex(R)) == (text, formula)
    copy = pickle.loads(pickle.dumps(R))
    assert copy == R and hash(copy) == hash(R) and copy.reason() == "a theorem"


def test_an_undecided_radius_claims_nothing():
    R = radius(-HALF, 0, t=0)
    assert R.is_solvable() is Unknown and R.log_bounds() == (-HALF, 0)
    assert radius(-1, -HALF, t=0).is_solvable() is False
    assert radius(0, t=0).is_solvable() is True
    with pytest.raises(ValueError, match="larger depth"):
        R.log()
    with pytest.raises(ValueError, match="radius of convergence"):
        radius(0, t=None).is_solvable()
    with pytest.raises(ValueError, match="exceeds"):
        radius(1, t=0)


intervals = st.tuples(st.integers(-2, 2), st.integers(-2, 2)).map(sorted)


@given(intervals, intervals, st.sampled_from(["__lt__", "__le__", "__gt__", "__ge__"]))
@settings(derandomize=True, deadline=None, max_examples=200)
def test_a_comparison_holds_for_all_values_within_the_bounds(a, b, name):
    truths = {getattr(x, name)(y) for x in a for y in b}
    compare = getattr(radius(*a), name)
    if len(truths) == 1:
        assert {compare(radius(*b))} == truths
    else:
        with pytest.raises(ValueError, match="do not decide"):
            compare(radius(*b))


def test_comparison_with_numbers_and_other_primes():
    assert HALF < radius(-HALF) < QQ((3, 5))
    assert radius(-HALF) == 1 / AA(3).sqrt()
    assert {radius(-1), QQ((1, 3))} == {radius(-1)}
    assert radius(-1) != radius(-1, p=5) and radius(0) != "1"
    with pytest.raises(TypeError, match="p = 3 and p = 5"):
        radius(-1).__lt__(radius(-1, p=5))


def test_radii_and_their_polygon():
    R = Radii([radius(-2), radius(-HALF), radius(-HALF)], 1, Point(0, 9), 3)
    assert repr(R) == "[3^(-2), 3^(-1/2), 3^(-1/2)]"
    assert R.newton_polygon().slopes() == [-2, -HALF, -HALF]
    assert R.partial_heights() == [-2, -2 - HALF, -3]
    copy = pickle.loads(pickle.dumps(R))
    assert (copy, hash(copy), copy.depth(), copy.point()) == (R, hash(R), 1, Point(0, 9))


def test_the_polygon_of_undecided_or_irrational_radii():
    R = Radii([radius(-2), radius(-HALF, 0, reason="<b>")], 0, Point(), 3)
    assert repr(R) == "[3^(-2), 3^(-1/2) <= R_2 <= 1]"
    assert "&lt;b&gt;" in R._repr_html_() and "<b>" not in R._repr_html_()
    with pytest.raises(ValueError, match='bound="lower"'):
        R.newton_polygon()
    assert [R.newton_polygon(b).slopes() for b in ("lower", "upper")] == [[-2, -HALF], [-2, 0]]
    root = AA(2).sqrt()
    R = Radii([radius(-root), radius(1 - root)], 0, Point(0, 9), 3)
    assert R.partial_heights() == [-root, 1 - 2 * root]
    with pytest.raises(ValueError, match="partial_heights"):
        R.newton_polygon()


def profile(margin=None):
    """R_1 has breaks at 1 and 2, and is undecided up to 0; R_2 is solvable by a later stage."""
    exact = (ZERO - 1).minimum(-T, 2 - 2 * T)
    lower, upper = exact.minimum(T - 1), (exact + ZERO.maximum(-T)).minimum(T)
    stages = [("first", [lower, T - 1], [upper, T]), ("second", [lower, T], [upper, T])]
    return Profile(0, 3, 1, stages, margin)


def test_the_end_of_an_undecided_stretch_is_no_break_unless_the_bounds_force_one():
    assert profile().undecided() == [(-Infinity, 0)]
    assert profile().breaks() == [1, 2]
    lower, upper = (T - 1).minimum(-2 * T - 1), (-T - 1).minimum(-2 * T - 1, T)
    assert Profile(0, 3, 1, [("", [lower], [upper])]).breaks() == [0]


def test_profile_values():
    P = profile()
    assert [(R.log(), R.reason()) for R in P("3/2")] == [(-1 - HALF, "first"), (1 + HALF, "second")]
    assert P(AA(5).sqrt())[0].log() == 2 - 2 * AA(5).sqrt()
    assert P(radius=4) == [QQ((1, 4)), 4]
    assert P(-2)[0].log_bounds() == (-3, -2)
    assert P.slopes() == [[None, 0, -1, -2], [1]]
    assert P.partial_heights()[1] == [
        (-Infinity, 0, None, None),
        (0, 1, 1, -1),
        (1, 2, 0, 0),
        (2, Infinity, -1, 2),
    ]
    assert repr(P).split("\n")[1:] == [
        "               log R_1     log R_2",
        "  t <= 0       [t - 1, t]  t",
        "  0 <= t <= 1  -1          t",
        "  1 <= t <= 2  -t          t",
        "  t >= 2       -2*t + 2    t",
        "[a, b]: undecided, between these proven bounds; proof=False gives a conjecture.",
    ]
    assert r"t \geq 2 & -2t + 2 & t" in latex(P) and r"\(-2t + 2\)" in P._repr_html_()


def test_too_few_digits_leave_a_stretch_undecided():
    P = profile(margin=3 - 2 * T)
    assert P.undecided() == [(-Infinity, 0), (1 + HALF, Infinity)]
    assert P.breaks() == [1] and P(1) == profile()(1)
    with pytest.raises(PrecisionError, match="4 more digits"):
        P(3)
    copy = pickle.loads(pickle.dumps(P))
    assert copy == P != profile() and hash(copy) == hash(P) and copy(1)[1].reason() == "second"
