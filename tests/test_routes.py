"""The routes against the stored cases, against each other, and against their known traps."""

import json
import math
from pathlib import Path

import pytest
from equations import APERY, apery_2, bounds, log_radii, logs, operators, overlap
from hypothesis import given, settings
from hypothesis import strategies as st

from sage_padicradii import DifferentialModule, limits
from sage_padicradii.routes.closeness import visible_defects
from sage_padicradii.routes.sections import Sections
from sage_padicradii.routes.young import young
from sage_padicradii.valued.fields import QQ, ZZ, NumberField, rationals
from sage_padicradii.valued.integral import IntegralRing

CASES = [json.loads(line) for line in (Path(__file__).parent / "data/radii.jsonl").open()]


@pytest.mark.parametrize("algorithm", [None, "recurrence", "antecedent"])
def test_stored_cases(algorithm):
    for case in CASES:
        if algorithm and case["id"].startswith("deep"):
            continue
        p, t, depth = case["p"], QQ(case["log_radius"]), case["depth"]
        M = DifferentialModule(case.get("operator") or case["matrix"], p)
        found = M.radii(center=case["center"], log_radius=t, depth=depth, algorithm=algorithm)
        assert len(found) == len(case["log_radii"])
        least = t - QQ((1, p**depth * (p - 1)))
        for (lower, upper), expected in zip(bounds(found), case["log_radii"]):
            if expected is not None:
                assert lower == upper == QQ(expected), case["id"]
            elif algorithm:
                assert (lower, upper) == (least, t), case["id"]
            else:
                assert least <= lower <= upper <= t, case["id"]


@settings(derandomize=True, deadline=None, max_examples=40)
@given(operators(max_order=2, max_degree=2, primes=(2, 3)), log_radii)
def test_three_routes_agree(operator, t):
    M = DifferentialModule(*operator)
    depth = 4 - operator[1]
    paper, *others = (
        bounds(M.radii(log_radius=t, depth=depth, algorithm=algorithm))
        for algorithm in ("pushforward", "recurrence", "antecedent")
    )
    assert others == [paper, paper]


@settings(derandomize=True, deadline=None, max_examples=50)
@given(operators(primes=(2, 3)), log_radii, st.integers(-3, 3))
def test_constant_rank_routes_agree_deeper(operator, t, center):
    M = DifferentialModule(*operator)
    point = {"center": center, "log_radius": t, "depth": 5 - operator[1]}
    recurrence = M.radii(**point, algorithm="recurrence")
    assert bounds(M.radii(**point, algorithm="antecedent")) == bounds(recurrence)
    assert overlap(M.radii(**point), recurrence)


@pytest.mark.parametrize("algorithm", ["recurrence", "antecedent"])
@pytest.mark.parametrize("k", [0, 1, 2])
def test_mixed_and_critical_radii(algorithm, k):
    # Solutions exp(T/3), T^(1/2), and T^a with a at distance 3^-k from Z_3, whose defect is w/3^k.
    K = NumberField(QQ["x"]([1, 0, 1]), "i")
    T = K["T"].gen()
    M = DifferentialModule([[K(1) / 3, 0, 0], [1, 1 / (2 * T), 0], [T, 1, 3**k * K.gen() / T]], 3)
    M = DifferentialModule(M.operator(), 3)  # which hides the triangular form
    critical = -QQ((1, 2 * 3**k))
    found = M.radii(depth=k + 1, algorithm=algorithm)
    assert bounds(found) == [(-1.5, -1.5), (critical, critical), (critical / 3, 0)]


@pytest.mark.parametrize("polynomial", [[3, 0, 1], [1, 0, 1], [2, 0, 1], [3, 0, 0, 0, 0, 0, 0, 1]])
def test_depth_over_number_fields(polynomial):
    # T -> T/a only moves the point by log|a|, whether 3 is ramified, inert or split.
    K = NumberField(QQ["x"](polynomial), "a")
    a, T, prime = K.gen(), K["T"].gen(), K.primes_above(3)[0]
    coefficients = DifferentialModule(apery_2("3 + 3^8"), 3)._equation.operator().d_coefficients()
    M = DifferentialModule([g(a * T) / a**i for i, g in enumerate(coefficients)], valuation=prime)
    t = QQ(a.valuation(prime)) / prime.ramification_index()
    assert logs(M.radii(log_radius=t, depth=5, algorithm="recurrence")) == [t - QQ("1/162")] * 2


def test_antecedent_needs_small_roots():
    # T^4 solves theta - 4, which is an operator in T^3; its own polygon would say f = 1/2.
    ring = IntegralRing(rationals(ZZ(3)))
    assert visible_defects(ring, [ring(-4), ring(1)], QQ(0), 1) is None
    found = DifferentialModule("theta - 4", 3).radii(depth=2, algorithm="antecedent")
    assert bounds(found) == [(QQ("-1/18"), 0)]


@pytest.mark.parametrize("digits", [1, 2, 3, 5, 8, 12, 17])
def test_too_few_digits_give_no_wrong_answer(digits, monkeypatch):
    # With the working precision pinned, an attempt must either fail or be right.
    from sage_padicradii.routes.recurrence import Recurrence

    monkeypatch.setattr(Sections, "_digits", lambda self, k: digits)
    monkeypatch.setattr(Sections, "_kernel_digits", lambda self, k: digits)
    outcomes = set()
    for case in CASES:
        if "operator" in case and case["id"].startswith(("large", "mixed", "critical")):
            t = QQ(case["log_radius"])
            operator = DifferentialModule(case["operator"], case["p"])._equation.operator()
            moved = operator.translate(QQ(case["center"]))
            route = Recurrence(moved, t, young(moved, t))
            found = next(
                (f for _ in range(6) if (f := route.decide(case["depth"])) is not None), None
            )
            outcomes.add(found is None)
            if found is not None:
                assert [t - f for f in found] == [QQ(x) for x in case["log_radii"] if x], case["id"]
    assert True in outcomes or digits > 8
    assert False in outcomes or digits < 3


@pytest.mark.parametrize("algorithm", [None, "pushforward", "recurrence", "antecedent"])
def test_hopeless_depth_is_refused(algorithm):
    M = DifferentialModule(f"{APERY} + 7^40*T" if algorithm is None else APERY, 7)
    with pytest.raises(limits.LimitError, match=r"limit of 300.*limits\.work = None"):
        M.radii(depth=10**9, algorithm=algorithm)
    assert logs(DifferentialModule("D - 1/7", 7).radii(depth=10**9, algorithm=algorithm)) == [
        QQ("-7/6")
    ]


def test_limit_can_be_moved(monkeypatch):
    M = DifferentialModule(apery_2("3 + 3^8"), 3)
    monkeypatch.setattr(limits, "work", 1e-6)
    with pytest.raises(limits.LimitError):
        M.radii(depth=5)
    assert M.radii().depth() == 0
    monkeypatch.setattr(limits, "work", None)
    assert logs(M.radii(depth=5)) == [QQ("-1/162")] * 2


def test_interrupt_leaves_module_usable(monkeypatch):
    M = DifferentialModule(apery_2("3 + 3^8"), 3)
    with monkeypatch.context() as patch:
        patch.setattr(Sections, "_eliminate", lambda *_: (_ for _ in ()).throw(KeyboardInterrupt))
        with pytest.raises(KeyboardInterrupt):
            M.radii(depth=5)
    assert logs(M.radii(depth=5)) == [QQ("-1/162")] * 2


@settings(derandomize=True, deadline=None, max_examples=15)
@given(operators(max_order=2, max_degree=2, primes=(2, 3)), log_radii)
def test_first_radius_against_taylor_coefficients(operator, t):
    # From the definition: Y^(n) = G_n Y, and R_1 = min(rho, liminf |G_n/n!|^(-1/n)).
    M, p, n = DifferentialModule(*operator), operator[1], 100
    G = M.connection_matrix()
    h = G.denominator()
    A = (G * h).change_ring(h.parent())
    term = A.parent().one()
    for m in range(n):
        term = term.apply_map(lambda g: h * g.derivative() - m * h.derivative() * g) + term * A  # noqa: B023

    def size(f):
        return max(j * t - c.valuation(p) for j, c in f.dict().items())

    growth = max((size(g) for g in term.list() if g), default=-(10**6)) - n * size(h)
    estimate = min(t, -(growth + ZZ(n).factorial().valuation(p)) / n)
    lower, upper = M.radii(log_radius=t, depth=3)[0].log_bounds()
    error = (2 * math.log(n, p) + 6) / n  # logarithmic growth, and the choice of basis
    assert lower - error <= estimate <= upper + error


def test_progress_is_shown_only_to_a_person(capsys, monkeypatch):
    from sage_padicradii.work.progress import Progress

    with Progress(delay=0) as progress:
        progress.show("working")
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    with Progress(delay=0) as progress:
        progress.show("working")
    assert capsys.readouterr().err == "\rworking\r       \r"


@pytest.mark.parametrize("algorithm", [None, "recurrence", "antecedent"])
@pytest.mark.parametrize("t", [-(10**30), 10**30])
def test_far_points_cost_nothing(algorithm, t):
    # Near 0 and infinity only the exponents count: they are at distance 3^(-1/2) from Z_3.
    M = DifferentialModule("theta^2 - 3 + T*(theta^2 + 1) + T^2*(theta^2 - 6)", 3)
    assert logs(M.radii(log_radius=t, depth=2, algorithm=algorithm)) == [t - QQ("1/3")] * 2
