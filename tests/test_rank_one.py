"""Rank one: closed forms, near misses, and agreement with the routes and with Taylor's series."""

import json
import os
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from witt_formula import witt_defect

from sage_padicradii import DifferentialModule, limits
from sage_padicradii.algebra.operators import Operator
from sage_padicradii.algebra.residues import sums_of_roots
from sage_padicradii.certificates.rank_one import (
    rank_one_defect,
    rank_one_directions,
    rank_one_path,
)
from sage_padicradii.certificates.two_terms import exponent_defects
from sage_padicradii.results.levels import level_of, threshold, u_of
from sage_padicradii.valued.fields import QQ, NumberField, places, rationals
from sage_padicradii.valued.keys import Center
from sage_padicradii.valued.logarithms import logarithm
from sage_padicradii.work.budget import attempt, call

LONG = os.environ.get("PADICRADII_LONG")
T = QQ["T"].gen()
x = QQ["x"].gen()
CASES = [json.loads(line) for line in (Path(__file__).parent / "data/rank_one.jsonl").open()]


def equation(g, field):
    """Return the operator of y' = g*y, over a valued field or at a prime."""
    field = rationals(field) if isinstance(field, int) else field
    g = field.ring.fraction_field()(g)
    return Operator.from_d(field, [-g.numerator(), g.denominator()])


def defect(g, field, t=0):
    return rank_one_defect(equation(g, field), QQ(t))


def with_pi(p):
    (field,) = places(NumberField(x ** (p - 1) + p, "pi"), p) if p > 2 else [rationals(2)]
    return field, field.field.gen() if p > 2 else -2, field.ring.gen()


@st.composite
def equations(draw, largest=3, over_rationals=False):
    """Draw an operator with irrational poles and residues, whose defects are often small."""
    random = draw(st.randoms(use_true_random=True))
    p = random.choice([2, 2, 3, 3, 5])
    modulus = None if over_rationals else random.choice([None, None, x**2 + 1, x**2 - p, x**3 - 2])
    field = random.choice(places(NumberField(modulus, "a"), p)) if modulus else rationals(p)
    a = field.field.gen() if modulus else 0

    def polynomial(length):
        terms = (random.randint(-4, 4) + random.randint(-1, 1) * a for _ in range(length))
        return field.ring([c * p ** random.randint(0, 2) for c in terms])

    g = p * polynomial(random.randint(0, largest))
    for _ in range(random.randint(1, largest - 1)):
        degree = random.randint(1, largest)
        poles = field.ring.gen() ** degree * random.choice([1, 1, p]) + polynomial(degree)
        exponent = random.choice([QQ((1, 2)), QQ((1, 3)), QQ((3, 7)), 1 + p * a])
        fraction = polynomial(degree) / poles * p ** random.randint(0, 2)
        g += random.choice([exponent * poles.derivative() / poles, fraction, fraction.derivative()])
    return equation(g, field)


def telling_points(path):
    """Return the breaks of a path, and points close to them."""
    return [t + step for t in [*path.breaks(), QQ(0)] for step in (0, QQ((1, 50)), QQ((-1, 17)))]


def taylor_numerator(operator, q):
    """Return N, where the generic solution has the coefficient N/(T*a_1)^q in degree q."""
    (a_0, a_1), variable = operator.coefficients, operator.field.ring.gen()
    numerator = a_1.parent().one()
    for n in range(q):
        factor = a_0 + n * (variable * a_1).derivative()
        numerator = (variable * a_1 * numerator.derivative() - factor * numerator) / (n + 1)
    return numerator


def test_the_stored_cases():
    for case in CASES if LONG else CASES[::4]:
        operator, t = equation(case["g"], case["p"]), QQ(case["log_radius"])
        assert t - rank_one_defect(operator, t) == QQ(case["log_R"])
        assert t - rank_one_path(operator)(t) == QQ(case["log_R"])
        module = DifferentialModule([[case["g"]]], case["p"])
        assert module.radii(log_radius=t)[0].log() == QQ(case["log_R"])
        assert module.radii_along(0)(t)[0].log() == QQ(case["log_R"])


@settings(max_examples=20)
@given(st.sampled_from([2, 3]), st.randoms(use_true_random=True))
def test_polynomials_against_the_formula_with_roots_of_unity(p, random):
    field, pi, T = with_pi(p)
    terms = [random.randint(-2, 2) * pi ** random.randint(0, 3) for _ in range(8 // (p - 1))]
    g = field.ring([0, *terms]).derivative()
    assert rank_one_path(equation(g, field)) == witt_defect(field, g)


def test_a_stored_case_with_an_exponent_just_outside_is_not_solvable():
    # The twist is by a power of T whose exponent is p^12 from Z_p.
    for case in CASES[::5]:
        p = case["p"]
        (field,) = places(NumberField(x**2 + x + 1 if p == 2 else x**2 + 1, "a"), p)
        g = field.ring.fraction_field()(T.parent().fraction_field()(case["g"]))
        g += p**12 * field.field.gen() / field.ring.gen()
        assert defect(g, field, case["log_radius"]) == threshold(12, p)


def test_a_square_root_at_2():
    # 1 + 4u is a square on the closed unit disc of u, and on no larger one.
    square = 1 + 4 * T + 4 * T**3
    path = rank_one_path(equation(square.derivative() / square / 2, 2))
    assert [path(QQ(t)) for t in ("-5", "0", "1/1000", "2/3", "9")] == [0, 0, QQ("3/1000"), 2, 2]


def test_small_first_terms_prove_nothing():
    assert defect(T**3 / (T**4 - 2), 2, "-1/8") == QQ("3/4")


def test_conjugates_over_the_rationals_differ():
    # The residues (2 -+ i)/5 at +-i are a unit and 1/5 times a unit.
    g = (4 * T + 2) / (5 * (T**2 + 1))
    assert defect(g, 5) == QQ("5/4")
    field = places(NumberField(x**2 + 1, "i"), 5)[0]
    i = field.field.gen()
    inside = {rank_one_defect(equation(g, field).translate(c), QQ(-9)) for c in (i, -i)}
    assert inside == {0, QQ("5/4")}


@pytest.mark.parametrize("p", [2, 3, 5, 13])
def test_slopes_of_exponentials(p):
    field, pi, T = with_pi(p)

    def slopes(h):
        path = rank_one_path(equation((pi * h).derivative(), field))
        assert path(QQ(0)) == 0
        return -path.slope(0, -1), path.slope(0, 1)

    assert slopes(T ** (p + 1)) == (0, p + 1)
    assert slopes(T**p) == (0, 1)
    assert slopes(T - T**p) == (0, 0)
    assert slopes(T + 1 / T) == (1, 1)
    dwork = rank_one_path(equation((pi * (T - T**p)).derivative(), field))
    assert dwork.breaks()[0] == QQ((p - 1, p**2))


@pytest.mark.parametrize("p", [2, 3, 5] if LONG else [2, 3])
def test_artin_schreier_twists_and_their_near_misses(p):
    field, pi, T = with_pi(p)
    h = (T**4 + 3) / (T**3 + T + 1) + 1 / (T - 1) ** 2
    assert defect((pi * h).derivative(), field) == 0
    assert defect((pi * (T + 1 / T)).derivative(), field, QQ((1, p**40))) == QQ((1, p**40))
    assert defect((pi * (T + 1 / T)).derivative(), field, QQ((-1, p**40))) == QQ((1, p**40))
    # A small change of a coefficient of h is harmless, and so is a residue in Z_p.
    assert defect((pi * h + p**40 / (T + 1)).derivative() + p**40 / (T + 1), field) == 0
    if p > 2:
        moved = (pi * h).derivative() + p**40 * pi / (T + 1)
        assert defect(moved, field) == u_of(40 + field.w, p)


@pytest.mark.parametrize("p", [2, 3, 5, 1000003] if LONG else [2, 3, 5])
def test_irrational_residues_near_the_integers(p):
    # The residues are 1/7 +- p^40*sqrt(d), at the poles +-sqrt(d).
    outside, inside = {2: (5, 17), 3: (2, 7), 5: (2, 6), 1000003: (-1, 4 + p)}[p]

    def g(d):
        return (2 * T / 7 + 2 * p**40 * d) / (T**2 - d)

    t = QQ(0)
    if p == 2:  # the two poles share a disc, and their residues add up to 2/7
        assert defect(g(outside), p) == 0
        assert rank_one_defect(equation(g(outside), p).translate(1), QQ(-1)) == threshold(41, p)
        assert rank_one_defect(equation(g(inside), p).translate(1), QQ(-1)) == 0
        return
    assert defect(g(inside), p) == 0
    assert defect(g(outside), p) == threshold(40, p)
    assert defect(g(outside), p, QQ((1, p**39))) == 0
    assert rank_one_path(equation(g(outside), p))(t) == threshold(40, p)


def test_residues_that_add_up_to_an_integer_in_each_disc():
    # The poles +-i +- sqrt(3) have the residues +-sqrt(3) + e*(+-i), which cancel two by two.
    field = places(NumberField(x**4 - x**2 + 1, "z"), 3)[0]
    z, U = field.field.gen(), field.ring.gen()
    i, root = z**3, 2 * z - z**3

    def g(e):
        signs = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
        total = sum(3**5 * (b * root + e * a * i) / (U - a * i - b * root) for a, b in signs)
        return QQ["T"](total.numerator()) / QQ["T"](total.denominator())

    assert defect(g(0), 3) == 0
    assert defect(g(3**20), 3) == threshold(25, 3)


@pytest.mark.parametrize("exponent", [1, 2, QQ((1, 2))])
def test_equal_residues_at_many_poles_over_a_number_field(exponent):
    field = NumberField(x**2 + 1, "i")
    i, U = field.gen(), field["T"].gen()
    B = U**14 + (2 + i) * U**9 - U**5 + U**2 + i * U
    module = DifferentialModule([[exponent * B.derivative() / B]], 3)
    assert module.radii()[0].is_solvable() is True


def test_a_point_of_type_3():
    square, t = 1 + 4 * T + 4 * T**3, logarithm(QQ((1001, 1000)), 2)
    operator = equation(square.derivative() / square / 2, 2)
    assert (rank_one_defect(operator, t), rank_one_defect(operator, -t)) == (3 * t, 0)


def test_too_much_work_is_refused():
    found = []
    with call(None), attempt(0.01):
        found.append(defect((T + 2**300) / (T**2 + T + 1) * 2**300, 2))
    assert not found


@pytest.mark.skipif(not LONG, reason="set PADICRADII_LONG=1")
def test_a_call_with_no_depth_ends():
    with pytest.raises(limits.LimitError), call(None):
        defect(2**100000 / (T**2 + T + 1), 2)


@settings(max_examples=40 if LONG else 12)
@given(equations(), st.randoms(use_true_random=True))
def test_paths_points_and_directions_against_taylor_coefficients(operator, random):
    field, a_1 = operator.field, operator.coefficients[1]
    path = rank_one_path(operator)
    slopes = [slope for slope, _ in (path + field.gauss(a_1)).lines()]
    assert slopes == sorted(slopes) and all(slope.denominator() == 1 for slope in slopes)
    level = 3 if field.p == 2 else 1
    q, floor = field.p**level, threshold(level, field.p)
    taylor = taylor_numerator(operator, q)
    for t in telling_points(path):
        excess = field.gauss_norm(taylor, t) - q * field.gauss_norm(a_1, t)
        assert max(path(t), floor) == floor + max(0, excess) / q
    t = random.choice([t for t in telling_points(path) if path(t) <= field.w] or [QQ(0)])
    assert rank_one_defect(operator, t) == path(t)
    origin = Center.of_key(field, field.ring.gen())
    for t in (t for t in path.breaks() if path(t) > floor):
        found = {key for f in rank_one_directions(operator, t) for key in origin.directions(f, t)}
        assert set(origin.directions(taylor, t)) <= found


@settings(max_examples=25)
@given(equations(largest=2, over_rationals=True), st.randoms(use_true_random=True))
def test_no_route_contradicts_a_path(operator, random):
    field, path = operator.field, rank_one_path(operator)
    t = random.choice([t for t in telling_points(path) if path(t) <= field.w] or [QQ(0)])
    module = DifferentialModule(operator.d_coefficients(), field.p)
    depth = 2 if field.p < 5 else 1
    for algorithm in ("antecedent", "recurrence"):
        (radius,) = module.radii(log_radius=t, depth=depth, algorithm=algorithm)
        lower, upper = radius.log_bounds()
        assert lower <= t - path(t) <= upper


@settings(max_examples=25)
@given(equations(largest=2), st.sampled_from([1, 2, 3, 4]))
def test_the_defect_does_not_depend_on_the_centre(operator, center):
    # Every level counts here: the two series have different poles inside and outside.
    paths = rank_one_path(operator), rank_one_path(operator.translate(center))
    junction = operator.field.log_abs(center)
    for t in [junction, *(t for path in paths for t in path.breaks() if t > junction)]:
        assert paths[0](t) == paths[1](t)


def test_directions_at_a_deep_level_and_a_large_prime():
    # With exponents p^9*(+-i) at +-i, the dominant form is dT/(T^2 + 1) plus the same at 3 +- i.
    p = 1000003
    g = p**9 * (1 / (T**2 + 1) - 1 / ((T - 3) ** 2 + 1))
    assert level_of(defect(g, p), p) == 10
    (found,) = rank_one_directions(equation(g, p), QQ(0))
    assert found.degree() == 1 and found(QQ((3, 2))).valuation(p) > 0


def test_sums_of_roots():
    field = NumberField(x**2 - 2, "a")
    roots = [field.gen(), 1, 1, 3 - field.gen(), QQ((1, 2))]
    ring = field["T"]
    product, sums = ring.one(), ring.one()
    for n, a in enumerate(roots):
        product *= ring([-a, 1])
        for b in roots[:n]:
            sums *= ring([-a - b, 1])
    assert sums_of_roots(product, 2) == sums


@pytest.mark.parametrize("center", [0, QQ((1, 3))])
def test_exponents_that_share_many_digits(center):
    field, a = rationals(2), T - center
    assert exponent_defects(field, a * (a - 2**20000)) == [0, 0]
    assert exponent_defects(field, a**2 - 3 * 4**5000) == [u_of(QQ((10001, 2)), 2)] * 2
    radii = DifferentialModule("theta*(theta - 2^1000) - T", 2).radii(log_radius=-5)
    assert [radius.log() for radius in radii] == [-5, -5]


@settings(max_examples=40)
@given(st.sampled_from([2, 3, 5]), st.integers(0, 30), st.integers(1, 3), st.integers(-99, 99))
def test_the_defect_of_an_exponent_is_that_of_its_distance(p, digits, numerator, center):
    # The roots are center + p^(digits + numerator/4) times a root of unity, and two integers.
    a = T - QQ((center, 7))
    polynomial = (a**4 - p ** (4 * digits + numerator)) * a * (a - p ** (digits // 2))
    expected = u_of(digits + QQ((numerator, 4)), p)
    assert exponent_defects(rationals(p), polynomial) == [expected] * 4 + [0, 0]
