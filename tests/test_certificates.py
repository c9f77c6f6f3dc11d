"""Paths, radii of convergence and certificates: closed forms, the routes, and known traps."""

import json
from itertools import accumulate
from pathlib import Path

import pytest
from equations import APERY, LEGENDRE, apery_2, bounds, log_radii, logs, operators, overlap, text
from hypothesis import given, settings
from hypothesis import strategies as st

from sage_padicradii import DifferentialModule
from sage_padicradii.routes.sections import Sections
from sage_padicradii.valued.fields import QQ, NumberField

GRID = [QQ((n, 12)) for n in range(-60, 30, 7)]


def with_pi(p):
    K = NumberField(QQ["x"].gen() ** (p - 1) + p, "pi")
    return K.gen(), K["T"].gen()


@pytest.mark.parametrize("p", [2, 3, 5])
def test_radii_of_convergence_in_closed_form(p):
    w = QQ((1, p - 1))

    def radius(data):
        return DifferentialModule(data, p).radius_of_convergence(0, depth=2).log()

    assert radius(f"D - 1/{p}") == -1 - w
    assert radius(f"{p}*(1 + T)*D - 1") == -1 - w
    for m in range(3 if p < 5 else 2):
        g = " + ".join(f"T^{p**j - 1}" for j in range(m + 1))
        assert radius(f"D - ({g})") == -(m + 1 + w) / p ** (m + 1)
    pi, T = with_pi(p)
    assert radius([[pi * (1 - p * T ** (p - 1))]]) == QQ((p - 1, p * p))
    assert radius("D^2 - T") == (-w if p == 3 else -2 * w / 3)


def test_paths_in_closed_form():
    pi, T = with_pi(5)
    bessel = DifferentialModule([-(pi**2), T**2, T**3], 5).radii_along(0, depth=0)
    assert all(logs(bessel(t)) == [3 * t / 2] * 2 for t in GRID if t < 0)
    legendre = DifferentialModule(LEGENDRE, 2).radii_along(0, depth=0)
    assert all(logs(legendre(t)) == [min(t, t / 2 - 2)] * 2 for t in GRID if t <= 0)
    apery = DifferentialModule(apery_2("3 + 3^8"), 3).radii_along(0)
    for t in [QQ((-n, 243)) for n in range(6)]:
        assert logs(apery(t)) == [min(t, t / 2 - QQ("1/162"))] * 2
    wild = DifferentialModule("D - T^2 - 1", 3).radii_along(0, depth=0)
    assert list(wild.breaks()) == [QQ("-5/18"), QQ("-1/9")]
    assert logs(wild(QQ("-1/18"))) == [QQ("-7/18")]
    formal = DifferentialModule("T^2*D - 1", valuation="trivial").radii_along(0)
    assert all(logs(formal(t)) == [min(t, 2 * t)] for t in GRID)


@pytest.mark.parametrize("center", [0, 1, 2])
@pytest.mark.parametrize("p", [3, 5, 101])
def test_legendre_is_solvable_at_odd_primes(p, center):
    M = DifferentialModule(LEGENDRE, p)
    profile = M.radii_along(center, depth=0)
    for t in GRID[::3]:
        for found in profile(t), M.radii(center=center, log_radius=t, depth=0):
            assert [radius.is_solvable() for radius in found] == [True, True]


def test_singular_point_has_no_radius_of_convergence():
    with pytest.raises(ValueError, match=r"singular point.*radii_along"):
        DifferentialModule(LEGENDRE, 3).radius_of_convergence(1)


def test_enclosure_narrows_with_the_depth():
    M = DifferentialModule(apery_2("3 + 3^40"), 3)
    found = [M.radius_of_convergence(2, depth=k).log_bounds() for k in range(3)]
    assert found == [(QQ((-1, 2 * 3**k)), 0) for k in range(3)]


def test_profiles_agree_with_stored_cases():
    for line in (Path(__file__).parent / "data/radii.jsonl").read_text().splitlines()[::2]:
        case = json.loads(line)
        if case["id"].startswith(("deep", "lacunary")):
            continue
        M = DifferentialModule(case.get("operator") or case["matrix"], case["p"])
        found = M.radii_along(case["center"], depth=case["depth"])(case["log_radius"])
        for radius, expected in zip(found, case["log_radii"]):
            assert expected is None or radius.log() == QQ(expected), case["id"]


@settings(derandomize=True, deadline=None, max_examples=40)
@given(operators(max_degree=2, primes=(2, 3)), st.integers(0, 2), st.integers(0, 1), log_radii)
def test_profile_holds_the_deeper_answer(operator, center, depth, t):
    M = DifferentialModule(*operator)
    profile = M.radii_along(center, depth=depth)
    for s in (t, t - QQ("2/3")):
        point = {"center": center, "log_radius": s, "algorithm": "recurrence"}
        assert overlap(profile(s), M.radii(**point, depth=depth + 2))
        for ours, theirs in zip(profile(s), M.radii(**point, depth=depth)):
            assert ours.is_exact() or not theirs.is_exact()


@settings(derandomize=True, deadline=None, max_examples=30)
@given(operators(max_degree=2, primes=(2, 3)), log_radii)
def test_convexity_and_integer_slopes(operator, t):
    M, step = DifferentialModule(*operator), QQ((1, 10**6))
    leading, field = M._equation.operator().coefficients[-1], M._equation.field
    profile, floor = M.radii_along(0, depth=1), field.w / field.p

    def sums(s):
        # Raised to what depth 1 sees, every defect is known, and the laws still hold.
        clipped = (max(s - lower, floor) for lower, _ in bounds(profile(s)))
        return [F + field.gauss_norm(leading, s) for F in accumulate(clipped)]

    for middle in [t, *profile.breaks()]:
        left, center, right = (sums(middle + n * step) for n in (-1, 0, 1))
        assert all(a + c >= 2 * b for a, b, c in zip(left, center, right))
        assert ((right[-1] - center[-1]) / step).denominator() == 1


rationals = st.builds(
    lambda a, b: QQ((a, b)), st.integers(-20, 20), st.sampled_from([1, 1, 2, 3, 7])
)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(
    st.lists(rationals, min_size=6, max_size=6),
    st.sampled_from([2, 3, 5]),
    st.integers(1, 3),
    log_radii,
)
def test_two_terms_against_the_recurrence(c, p, d, t):
    # When p divides d the formula is false, and must not be used.
    M = DifferentialModule(text([[*c[:3], 1], *[[0]] * (d - 1), c[3:]]), p)
    assert overlap(
        M.radii(log_radius=t, depth=0), M.radii(log_radius=t, depth=2, algorithm="recurrence")
    )


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.lists(rationals, min_size=1, max_size=4), st.sampled_from([2, 3]), log_radii)
def test_witt_vectors_against_the_recurrence(g, p, t):
    M = DifferentialModule([[QQ["T"](g)]], p)
    found = M.radii(log_radius=t, depth=0)
    assert found[0].is_exact()
    assert overlap(found, M.radii(log_radius=t, depth=2, algorithm="recurrence"))


@pytest.mark.parametrize("m", [1, 2, 3, 5, 8, 13, 24, 40])
def test_no_certificate_lies_near_a_solvable_operator(m):
    # Both are 3^m away from an operator that is solvable at the Gauss point, and neither is.
    for operator in (apery_2(f"3 + 3^{m}"), f"{LEGENDRE} - 2*3^{m}"):
        M = DifferentialModule(operator, 3)
        deep = M.radii(depth=m // 2 + 2, algorithm="recurrence")
        assert deep[0].is_solvable() is False
        for depth in (0, 2):
            for found in M.radii(depth=depth), M.radii_along(0, depth=depth)(0):
                assert overlap(found, deep)


def test_two_terms_is_false_when_p_divides_the_gap():
    # exp(T^3) at p = 3: Witt vectors and the recurrence give -1/6, the formula for two terms not.
    M = DifferentialModule("theta - 3*T^3", 3)
    assert logs(M.radii(depth=0)) == logs(M.radii(depth=2, algorithm="recurrence")) == [QQ("-1/6")]


def test_no_line_is_continued_past_a_singular_point():
    M = DifferentialModule("D - 1 - 1/(9*(T - 1))", 3)
    assert M.radius_of_convergence(0, depth=1).log() == QQ("-5/2")


def test_transfer_fails_for_closed_discs():
    # exp(3*T) converges on the open disc of log radius 1/2, and no farther.
    profile = DifferentialModule("D - 3", 3).radii_along(0, depth=0)
    assert profile(QQ("1/2"))[0].is_solvable() is True
    assert logs(profile(QQ("501/1000"))) == [QQ("1/2")]


def test_subquotients():
    # D*(D - T) has a trivial subquotient, which says nothing about its other solutions.
    M = DifferentialModule("D*(D - T - T^2)", 3, product="compose")
    first = DifferentialModule("D - T - T^2", 3)
    assert bounds(M.radii(log_radius=1, depth=0)) == [*bounds(first.radii(log_radius=1)), (1, 1)]
    assert M.radius_of_convergence(0, depth=0) == first.radius_of_convergence(0, depth=0)
    triangular = DifferentialModule([["1/(2*T)", "T^3 + 1"], ["0", "3"]], 3)
    assert [radius.is_solvable() for radius in triangular.radii(depth=0)] == [True, True]


@pytest.mark.parametrize(
    ("operator", "p", "is_settled"),
    [(f"{APERY} + 5^9*T", 5, True), (apery_2("3 + 3^8"), 3, True), (apery_2(4), 3, False)],
)
def test_singular_circles_give_the_same_profile(operator, p, is_settled, monkeypatch):
    whole = DifferentialModule(operator, p).radii_along(0, depth=2)
    monkeypatch.setattr(Sections, "cost", lambda *_, **__: 100)
    probed = DifferentialModule(operator, p).radii_along(0, depth=2)
    assert ("singular circles" in probed(0)[0].reason()) == is_settled
    assert all(bounds(probed(t / 20)) == bounds(whole(t / 20)) for t in GRID)


def test_rational_solution_of_high_degree():
    # It has a polynomial solution of degree 12, which leaves a factor of a large degree.
    M = DifferentialModule("D^3 + 2*D^2 + (6 - T/4)*D + 3", 2)
    profile = M.radii_along(0, depth=1)
    assert all(profile(t)[2].is_solvable() is True for t in GRID)
    assert overlap(profile(-1), M.radii(log_radius=-1, depth=2, algorithm="recurrence"))


def test_a_reason_names_the_route_once():
    radii = DifferentialModule("(16*T - 1)*D^2 + 16*T*D + 4*T", 2, let={"D": "D"}).radii(depth=1)
    assert [radius.reason().count("undecided") for radius in radii] == [1, 1]
