"""The paper's algorithm."""

import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_padicradii import DifferentialModule
from sage_padicradii.algebra import frobenius
from sage_padicradii.algebra.cyclic import cyclic_operator
from sage_padicradii.routes.pushforward import (
    Pushforward,
    original_defects,
    pushed_defects,
    small_defects,
)
from sage_padicradii.valued.fields import rationals
from sage_padicradii.valued.logarithms import logarithm

F = QQ["T"].fraction_field()
T = F.gen()
LINES = (Path(__file__).parent / "data" / "radii.jsonl").read_text().splitlines()
CASES = [case for case in map(json.loads, LINES) if "pushforward" in case["checked_by"]]
polynomials = st.lists(st.integers(-5, 5), min_size=1, max_size=4).map(F.ring())


def printed_matrix(g, p, diagonal_factor=False, basis_term=False):
    """The matrix as the paper prints it, with either correction switched on."""
    parts = frobenius.components(g, p)

    def entry(a, b):
        factor = T if b > a or (diagonal_factor and a == b) else 1
        return (factor * parts[(a - b - 1) % p] - (a if basis_term and a == b else 0)) / (p * T)

    return matrix(F, p, p, entry)


def visible(G, p, t):
    return small_defects(rationals(p), cyclic_operator(G)[1], QQ(t))


def test_the_printed_matrix_contradicts_the_theorem_and_ours_does_not():
    # The trivial module must acquire p - 1 radii (omega*rho)^p, which are defects p/(p - 1).
    assert visible(printed_matrix(F(0), 3), 3, 0) == []
    assert visible(frobenius.pushforward(matrix(F, [[0]]), 3), 3, 0) == [QQ("3/2")] * 2
    # y' = y has the defect 1/4 at log rho = -1/4.
    theorem = [QQ("3/2"), QQ("3/2"), QQ("3/4")]
    assert visible(printed_matrix(F(1), 3), 3, "-3/4") == [QQ("5/4")] * 3
    assert visible(frobenius.pushforward(matrix(F, [[1]]), 3), 3, "-3/4") == theorem


def test_each_correction_alone_fails():
    # exp(T^3/3) is a pull-back of exp(T/3), so it has the defect 1/4 at log rho = -1/4.
    g, t, theorem = T**2, QQ("-1/4"), [QQ("3/2"), QQ("3/2"), QQ("3/4")]
    assert printed_matrix(g, 3, True, True) == frobenius.pushforward(matrix(F, [[g]]), 3)
    assert visible(printed_matrix(g, 3, True, True), 3, 3 * t) == theorem
    assert visible(printed_matrix(g, 3, True, False), 3, 3 * t) != theorem
    assert visible(printed_matrix(g, 3, False, True), 3, 3 * t) != theorem


@settings(max_examples=30)
@given(polynomials, polynomials.filter(bool), polynomials.filter(bool), st.sampled_from([2, 3, 5]))
def test_components_and_horizontal_sections(a, b, y, p):
    assert sum(T**k * g(T**p) for k, g in enumerate(frobenius.components(a / b, p))) == a / b
    # The components of a solution solve the push-forward.
    y = y / b
    Y = matrix(F, p, 1, frobenius.components(y, p))
    G = frobenius.pushforward(matrix(F, [[y.derivative() / y]]), p)
    assert G * Y == Y.apply_map(lambda g: g.derivative())


@given(st.sampled_from([2, 3, 5]), st.lists(st.integers(0, 12), min_size=1, max_size=4))
def test_undoing_the_theorem_finds_critical_radii_by_counting(p, multiples):
    w = QQ((1, p - 1))
    defects = sorted((w * n / (2 * p) for n in multiples), reverse=True)
    seen = [f for f in pushed_defects(defects, p, w) if f > w]
    assert original_defects(seen, len(defects), p) == [f for f in defects if f > w / p]


def test_an_irrational_log_radius():
    t = logarithm(QQ("3/4"), 3)
    route = Pushforward(DifferentialModule("(D - 1)*(D - 1/3)", 3)._equation.operator(), t)
    assert route.decide(0) == [t + QQ("3/2")]
    assert route.decide(1) == [t + QQ("3/2"), t + QQ("1/2")]


def test_a_hopeless_depth_is_refused():
    with pytest.raises(ValueError, match="limits.work"):
        DifferentialModule("theta^2 - T*(theta + 1/2)^2", 7).radii(
            depth=500, algorithm="pushforward"
        )


@pytest.mark.parametrize("case", CASES, ids=[case["id"] for case in CASES])
def test_case(case):
    p, depth, t = case["p"], case["depth"], QQ(case["log_radius"])
    M = DifferentialModule(case.get("operator") or case["matrix"], p)
    radii = M.radii(center=case["center"], log_radius=t, depth=depth, algorithm="pushforward")
    undecided = (t - QQ((1, p**depth * (p - 1))), t)
    expected = [undecided if log is None else (QQ(log), QQ(log)) for log in case["log_radii"]]
    assert [radius.log_bounds() for radius in radii] == expected
