"""What constructions inherit, against closed forms and against a route on the plain matrix."""

import json
import os
from pathlib import Path

import pytest
from equations import APERY, LEGENDRE, apery_2, bounds, logs, overlap
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.matrix.constructor import matrix
from sage.rings.number_field.number_field import NumberField
from sage.rings.padics.factory import Qp
from sage.rings.rational_field import QQ

from sage_padicradii import DifferentialModule, Point
from sage_padicradii.algebra.monodromy import Kind, inherited_points
from sage_padicradii.algebra.singular_points import is_removable, singular_factors
from sage_padicradii.radii.links import link_along, link_at
from sage_padicradii.radii.path import explore
from sage_padicradii.radii.point import defects_at

EXAMPLES = 40 if os.environ.get("PADICRADII_LONG") else 10
CASES = Path(__file__).resolve().parent / "data" / "solvable.jsonl"
LOG_RADII = [QQ(t) for t in "0 0 -1/8 1/6 -3/7 -1/2 -1 -5/4 -3/2 -2 -3 2/3 1".split()]
MAPS = ["T^p", "1/T^p", "T^p - T", "T^p + p*T", "T^2 + T", "1/(T - 1)", "T/(T^2 - p)", "p*T + 1"]
MAPS += ["(T + p)/(T - 1)", "(T^2 + 1)/(p*T + 1)"]


def plain(M):
    """Return the same module with no history."""
    return DifferentialModule(M.connection_matrix(), valuation=M._equation.field)


def part(random, p, rank):
    """Return a module whose defects are small, critical, large or 0, by the point."""
    a, b = (
        f"({random.choice([1, -1, 5])}*{p}^({random.choice([-2, -1, 0, 0, 1])}))" for _ in range(2)
    )
    texts = {
        1: [f"D - {a}", f"theta - {a}", f"D - {a}*T^2", f"(T - 1)*D - {a}"],
        2: [f"theta^2 - {a}*T", f"D^2 - {a}*D - {b}*T", f"(D - {a})*(D - {b})", LEGENDRE],
    }
    return DifferentialModule(random.choice(texts[rank]), p, product="compose")


def tensor_product(random, p):
    M = part(random, p, 1)
    return M.tensor_product(random.choice([M, M.dual(), part(random, p, 1), part(random, p, 2)]))


def exterior_power(random, p):
    return part(random, p, 2).direct_sum(part(random, p, 1)).exterior_power(random.randint(1, 3))


def symmetric_power(random, p):
    rank = random.randint(1, 2)
    return part(random, p, rank).symmetric_power(random.randint(2, 4 if rank == 1 else 2))


def pullback(random, p):
    phi = random.choice(MAPS).replace("p", str(p))
    return part(random, p, random.choice([1, 1, 2])).pullback(phi)


def pushforward(random, p):
    return part(random, p, 1).pushforward(random.choice([0, 0, 1]))


def change_basis(random, p):
    return part(random, p, 2).dual().change_basis([[f"{p}*T", 1], [random.choice([0, 1]), 1]])


def direct_sum(random, p):
    return part(random, p, 2).direct_sum(part(random, p, 1))


CONSTRUCTIONS = [
    tensor_product,
    exterior_power,
    symmetric_power,
    pullback,
    pushforward,
    change_basis,
    direct_sum,
]


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
@settings(max_examples=EXAMPLES)
@given(random=st.randoms(use_true_random=True))
def test_no_route_contradicts_a_theorem(construction, random):
    p = random.choice([2, 3])
    M, c = construction(random, p), QQ(random.choice([0, 0, 1, -1, p]))
    N, depth = plain(M), 4 - p
    link = link_along(M._equation, c)
    (finding,) = link.conclude([explore(*question, 1)[1] for question in link.questions])
    for t in random.sample(LOG_RADII, 2):
        forced = N.radii(center=c, log_radius=t, depth=depth, algorithm="recurrence")
        link = link_at(M._equation, c, t)
        at_point = link.conclude([defects_at(*question, depth) for question in link.questions])
        on_path = [(f(t), g(t)) for f, g in zip(*finding.bounds)]
        for radius, *theorems in zip(forced, at_point, on_path, strict=True):
            lower, upper = radius.log_bounds()
            assert all(max(lower, t - f[1]) <= min(upper, t - f[0]) for f in theorems)
        # A depth is a promise, whatever the theorem leaves open.
        ours = M.radii(center=c, log_radius=t, depth=depth)
        assert overlap(ours, forced)
        assert all(R.is_exact() for R, theirs in zip(ours, forced) if theirs.is_exact())


@settings(max_examples=EXAMPLES // 4)
@given(st.randoms(use_true_random=True))
def test_points_of_type_3_and_4(random):
    p = random.choice([2, 3])
    M = random.choice(CONSTRUCTIONS)(random, p)
    third = Point(random.choice([0, 1]), radius=random.choice(["1/5", "5/7", "7/5"]))
    for point in third, Point.nested([(0, 0), (1, "-1/2"), (1 + p, "-5/4")], "-3/2"):
        forced = plain(M).radii(point, depth=1, algorithm="recurrence")
        assert overlap(M.radii(point, depth=1), forced)


@settings(max_examples=EXAMPLES)
@given(st.randoms(use_true_random=True))
def test_centres_in_a_larger_field(random):
    p = random.choice([2, 3])
    M = random.choice(CONSTRUCTIONS)(random, p)
    c = NumberField(QQ["x"](random.choice([[1, 0, 1], [-p, 0, 1], [1, 1, 1]])), "a").gen()
    t = random.choice(LOG_RADII)
    forced = plain(M).radii(center=c, log_radius=t, depth=1, algorithm="recurrence")
    assert overlap(M.radii(center=c, log_radius=t, depth=1), forced)
    assert overlap(M.radii_along(c, depth=1)(t), forced)


@settings(max_examples=4 * EXAMPLES)
@given(st.randoms(use_true_random=True))
def test_singular_points_are_those_of_the_plain_matrix(random):
    texts = ["theta - 1/2", "(T - 1)*D + 1/2", "T^2*D - 1", "(T^2 + 1)*D - T", "D - 1"]
    texts += [LEGENDRE, "(theta - 1/2)*(theta - 3/2)", "theta*(theta - 1/2)", "theta*(theta - 2)"]
    M, N = (DifferentialModule(random.choice(texts), 2) for _ in range(2))
    steps = [
        lambda M: M.pullback(random.choice(["T^2", "1/T", "1/T^2", "T + 1/T", "T^2 + 1"])),
        lambda M: M.change_basis(matrix.diagonal([QQ["T"]([-2, 1])] * M.rank())),
        lambda M: M.tensor_product(N) if M.rank() < 3 else M.dual(),
        lambda M: M.symmetric_power(2) if M.rank() < 3 else M.exterior_power(M.rank()),
        lambda M: M.pushforward(random.choice([0, 1])) if M.rank() < 3 else M.dual(),
        lambda M: M.direct_sum(N) if M.rank() < 3 else M.dual(),
    ]
    M = random.choice(steps)(random.choice(steps)(M))
    equation = plain(M)._equation
    expected = singular_factors(equation, equation.field)
    points = inherited_points(M._equation, is_removable)
    assert {q for q, kind in points.items() if q and kind > Kind.UNKNOWN} <= set(expected)
    assert set(expected) <= set(points)
    assert singular_factors(M._equation, equation.field) == expected


def exponential(a, p):
    return DifferentialModule([[a]], p)


def doubled(M):
    """Return a module of rank 2, since one of rank 1 is decided with no regard to its history."""
    return M.direct_sum(M)


def test_equal_defects_may_cancel():
    # exp(aT) has log R = min(0, v(a) - 1/2) at p = 3.
    M = exponential("1/9", 3)
    for b, log in ("-1/9", 0), ("8/9", "-1/2"), ("2/9", "-3/2"), ("1/9", "-5/2"):
        assert logs(M.tensor_product(exponential(b, 3)).radii()) == [QQ(log)]
    pair = M.direct_sum(M.dual())
    assert logs(pair.exterior_power(2).radii()) == [0]
    assert logs(pair.symmetric_power(2).radii()) == [QQ("-5/2"), QQ("-5/2"), 0]


def test_a_power_divisible_by_p_has_no_root():
    root = DifferentialModule("theta - 1/2", 2)
    assert logs(root.radii()) == logs(root.symmetric_power(3).radii()) == [-2]
    assert logs(root.symmetric_power(2).radii()) == [0]
    assert logs(root.symmetric_power(2).radii_along()(1)) == [1]
    M = exponential(1, 3).direct_sum(exponential(4, 3))  # the cubes are exp(3T), ..., exp(12T)
    assert logs(M.symmetric_power(3).radii()) == [0] * 4


@pytest.mark.parametrize("p", [2, 3, 5])
def test_a_pullback_at_the_critical_defect(p):
    # T^(1/p) has the critical defect 1 + w, and pulls back to T; (1 + T)^(1/p) has the same defect.
    w = QQ(1) / (p - 1)
    for text in f"theta - 1/{p}", f"(T + 1)*D - 1/{p}":
        assert logs(DifferentialModule(text, p).radii()) == [-1 - w]
    M = doubled(DifferentialModule(f"theta - 1/{p}", p)).pullback(f"T^{p}")
    assert logs(M.radii()) == logs(M.radii_along()(0)) == [0, 0]
    M = doubled(DifferentialModule(f"(T + 1)*D - 1/{p}", p)).pullback(f"T^{p}")
    forced = plain(M).radii(depth=1, algorithm="pushforward")
    assert logs(M.radii()) == logs(M.radii_along()(0)) == logs(forced) != [0, 0]


def test_a_pullback_that_is_not_injective():
    # exp(T^3) has the defect 1/6 at p = 3, a third of that of exp(T); T^2 is tame.
    M = doubled(exponential(1, 3))
    assert logs(M.pullback("T^3").radii()) == [QQ("-1/6")] * 2
    assert logs(M.pullback("T^2").radii()) == [QQ("-1/2")] * 2
    # Under T^3 - T the generic disc has three preimages, each mapped onto it: nothing changes.
    assert logs(M.pullback("T^3 - T").radii()) == [QQ("-1/2")] * 2


def test_a_pullback_whose_image_leaves_the_path_from_0():
    # exp(1/(T - 1)) becomes exp(T^2 + T), and large discs are mapped to small ones about 1.
    M = doubled(DifferentialModule("(T - 1)^2*D + 1", 3)).pullback("1 + 1/(T^2 + T)")
    assert logs(M.radii(log_radius=2)) == logs(M.radii_along()(2)) == [QQ("-5/2")] * 2


def test_residue_characteristic_0():
    M = DifferentialModule("T^2*D - 1", valuation="trivial")  # R = min(rho, rho^2)
    assert logs(M.pullback("T^3").symmetric_power(2).radii(log_radius=-1)) == [-4]
    assert logs(M.pullback("1/T").radii_along()(2)) == [0]
    assert logs(M.tensor_product(M.dual()).radii(log_radius=-1)) == [-1]


def test_inexact_parts_hand_down_nothing():
    # With 6 digits, theta - 1/2 may be theta - a for an a outside Z_3.
    F = Qp(3, 6)["T"].fraction_field()
    M, exact = DifferentialModule(matrix([[1 / (2 * F.gen())]])), DifferentialModule(LEGENDRE, 3)
    assert not M.radii()[0].is_exact()
    for N in M.dual(), M.pullback("1/T"), exact.tensor_product(M), M.symmetric_power(2):
        assert N.certificate() == [] and not any(R.is_exact() for R in N.radii())
    N = exact.direct_sum(M).exterior_power(2)
    assert N.certificate() == [] and not N.radii()[0].is_exact()


def test_parts_over_two_fields():
    K = NumberField(QQ["x"]([7, 0, 1]), "a")
    twist = DifferentialModule([[1 / K.gen()]], 7)  # log R = -1/2 - 1/6
    M = DifferentialModule(apery_2(3), 7).tensor_product(twist)
    assert logs(M.radii()) == [QQ("-2/3")] * 2 and logs(M.radii(log_radius=-1)) == [-1, -1]


@pytest.mark.parametrize("p", [3, 5, 7])
def test_a_pullback_of_legendre(p):
    M = DifferentialModule(LEGENDRE, p).pullback(f"(T^{p} + 2)/(T^2 - {p})")
    assert logs(M.radii()) == [0, 0] and "then a pull-back" in M.radii()[0].reason()
    assert logs(M.radii_along(1)("-1/3")) == [QQ("-1/3")] * 2
    graph = M.controlling_graph()
    assert graph.is_complete() and logs(graph.radii(center=1, log_radius=-2)) == [-2, -2]
    # The solutions converge up to the nearest singular points, which are the roots of T^2 + pT - p.
    system = plain(DifferentialModule(LEGENDRE, p)).pullback(f"T^2 + {p}*T - {p}")
    assert system.radius_of_convergence(0).log() == QQ("-1/2")


def test_ranks_that_no_cyclic_vector_reaches():
    M = DifferentialModule(APERY, 7).symmetric_power(6)
    assert logs(M.radii()) == [0] * 28 and M.radius_of_convergence(3).log() == 0
    graph = M.controlling_graph()
    assert graph.is_complete() and len(graph.vertices()) == 5
    pushed = DifferentialModule(apery_2(3), 13).pushforward()
    assert logs(pushed.radii()) == [QQ("-13/12")] * 24 + [0, 0]


def test_a_path_on_which_only_the_part_is_within_reach():
    M = DifferentialModule(apery_2(3 + 3**40), 3).symmetric_power(40)
    profile = M.radii_along()
    assert logs(profile(-2)) == [-2] * 41 and profile(0)[0].log_bounds()[0] >= QQ("-1/6")


def test_a_near_miss_hands_down_no_solvability():
    M = DifferentialModule(apery_2(3 + 7**40), 7)
    for N in M.dual(), M.pullback("T^2"), M.symmetric_power(2):
        assert not N.radii(depth=1)[0].is_exact()


def solvable_cases():
    return {case["id"]: case["operator"] for case in map(json.loads, CASES.open(encoding="utf-8"))}


@pytest.mark.parametrize("p", [5, 11] if EXAMPLES > 10 else [5])
def test_constructions_on_solvable_operators(p):
    cases = solvable_cases()
    M, N = (DifferentialModule(cases[name], p) for name in ("zagier-10", "almkvist-zudilin-7"))
    twist = DifferentialModule("(T - 4)*D - 1/3", p)
    for built in (
        M.pullback("T/(1 + 3*T)"),
        M.tensor_product(twist).change_basis([[1, "T"], ["T", 2]]),
        M.tensor_product(N),
        N.exterior_power(2).direct_sum(M.symmetric_power(3).dual()),
    ):
        assert all(R.is_solvable() is True for R in built.radii(center=2, log_radius="-1/3"))
        assert built.controlling_graph().is_complete()


def test_a_shared_part_is_asked_once():
    M = DifferentialModule("theta - 1/2", 3)
    for _ in range(60):  # 2^60 paths lead to the first part
        M = M.tensor_product(M).direct_sum(M).exterior_power(2)
    assert bounds(M.dual().radii()) == [(0, 0)] and len(M.certificate()) == 181


def test_the_certificate_rebuilds_the_module():
    P, phi = [[1, "T"], [0, "T + 2"]], "T^2 + 1/T"
    M = DifferentialModule(LEGENDRE, 3).change_basis(P).pullback(phi).exterior_power(1).dual()
    M = M.pushforward(1).direct_sum(exponential(1, 3).symmetric_power(2))
    entries, modules = M.certificate(), {}
    for place, entry in reversed(list(enumerate(entries))):
        modules[place] = DifferentialModule(entry["equation"], 3)
        if "construction" in entry:
            first, *others = (modules[n] for n in entry["parts"])
            others += [entry[key] for key in ("exponent", "basis", "map", "center") if key in entry]
            assert getattr(first, entry["construction"])(*others) == modules[place]
    assert modules[0] == M and sum("construction" in entry for entry in entries) == 7


def test_the_certificate_gives_the_twist():
    # The solutions are those of Apéry's operator, times exp(T/7).
    text = apery_2(3).replace("theta", "(theta - T/7)")
    (entry,) = DifferentialModule(text, 7, product="compose").certificate()
    top, bottom = entry["twist"].numerator(), entry["twist"].denominator()
    assert top // bottom == QQ("1/7") and "core" not in entry


def test_an_exact_radius_is_not_called_undecided():
    M = DifferentialModule(apery_2(3 + 3**40), 3).tensor_product(exponential(1, 3))
    radius = M.radii(depth=1)[0]
    assert radius.log() == QQ("-1/2") and radius.reason().endswith("then a tensor product")
    assert "undecided" not in radius.reason()


def test_the_certificate_of_apery_checks_by_hand():
    (entry,) = DifferentialModule(apery_2(3), 7).certificate()
    (step,) = entry["steps"]
    z = -step["Phi"][0] / step["Phi"][1]
    b, a = entry["operator"].list()[:2]
    b, a = (g / entry["operator"].list()[2] for g in (b, a))
    d = [z.derivative(n) for n in range(4)]
    schwarzian = d[3] / d[1] - QQ("3/2") * (d[2] / d[1]) ** 2
    gauss = (32 * z**2 - 41 * z + 36) / (144 * z**2 * (z - 1) ** 2)
    assert b - a.derivative() / 2 - a**2 / 4 == d[1] ** 2 * gauss + schwarzian / 2
    assert (step["a"], step["b"], step["twist"]) == (QQ("1/12"), QQ("5/12"), -a / 2)
