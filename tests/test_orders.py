"""The antecedent route on its short cuts and at large orders, against other routes and laws."""

from pathlib import Path
from random import Random

import pytest
from equations import bounds, log_radii, logs, text
from hypothesis import given, settings
from hypothesis import strategies as st

from sage_padicradii import DifferentialModule, limits
from sage_padicradii.algebra import cancelling
from sage_padicradii.algebra.vectors import Vector
from sage_padicradii.routes.antecedent import AntecedentRoute
from sage_padicradii.routes.closeness import lower_part
from sage_padicradii.valued.fields import QQ, ZZ, NumberField, rationals
from sage_padicradii.valued.integral import FLINT, IntegralRing, Quotient, reduced

# isort: split
from sage.rings.qqbar import AA

ORDER_8 = Path(__file__).resolve().parents[2] / "shared/operators/order_8.txt"


def mixed(random, p, order, degree):
    """Return an operator with some radii above omega, and often others at it and below it."""
    n, is_steep = random.randint(1, order), random.random() < 0.3
    digits = [random.choice([1, 2, n - i]) if i < n else 0 for i in range(order)] + [is_steep]
    terms = [
        [random.choice([-4, -1, 1, 2, 3, 5]) * p**e for e in digits] for _ in range(degree + 1)
    ]
    return text(terms)


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.randoms(use_true_random=True), st.one_of(st.just(QQ(0)), log_radii))
def test_level_1_without_a_split(random, t):
    # Level 2 counts its critical defects from the lower part that level 1 left.
    p = random.choice([2, 3])
    M = DifferentialModule(mixed(random, p, random.randint(2, 4), 1), p)
    expected = bounds(M.radii(log_radius=t, depth=2, algorithm="recurrence"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(AntecedentRoute, "_guess_for_whole", lambda self, k: 0.0)
        assert bounds(M.radii(log_radius=t, depth=2, algorithm="antecedent")) == expected


@pytest.mark.parametrize("seed", range(4))
def test_routes_agree_at_an_irrational_point(seed):
    M, t = DifferentialModule(mixed(Random(seed), 2, 3, 1), 2), (-1) ** seed * AA(2).sqrt() / 9
    found = [M.radii(log_radius=t, depth=2, algorithm=a) for a in ("recurrence", "antecedent")]
    assert bounds(found[0]) == bounds(found[1])


def test_lower_part_must_hold_a_largest_coefficient():
    ring = IntegralRing(rationals(ZZ(3)))
    operator = [ring(9), ring(3), ring(1)]
    assert lower_part(ring, operator, QQ(0), 1) is None
    assert lower_part(ring, operator[::-1], QQ(0), 0) == [1]


@pytest.mark.parametrize(("order", "degree", "p"), [(8, 1, 3), (10, 2, 2), (3, 8, 2), (2, 9, 3)])
def test_routes_agree_where_they_eliminate(order, degree, p):
    M = DifferentialModule(mixed(Random(order), p, order, degree), p)
    recurrence, antecedent = (M.radii(depth=1, algorithm=a) for a in ("recurrence", "antecedent"))
    assert bounds(antecedent) == bounds(recurrence)


@pytest.mark.parametrize("p", [3, 5])
def test_apparent_singularities_change_no_radius(p):
    # The operator of a direct sum has them, and the radii of its parts.
    T = QQ["T"].gen()
    diagonal = [p * T, 1 / (T - 1), T ** (p - 1), p * T ** (p * p - 1)]
    expected = sorted(
        b
        for g in diagonal
        for b in bounds(DifferentialModule([[g]], p).radii(depth=1, algorithm="pushforward"))
    )
    M = DifferentialModule([[g * (i == j) for j in range(4)] for i, g in enumerate(diagonal)], p)
    hidden = DifferentialModule(M.operator(), p)
    ring = IntegralRing(rationals(ZZ(p)))
    operator = ring.clear(hidden._equation.operator().coefficients)[0]
    assert cancelling.removable_factor(operator).degree() > p
    assert bounds(hidden.radii(depth=1, algorithm="antecedent")) == expected


@pytest.mark.parametrize("leading", [1, 3])  # a root of the apparent factor may not be integral
def test_cancelling_keeps_the_operator_of_the_vector(leading):
    x, quotient = FLINT.gen(), Quotient(IntegralRing(rationals(ZZ(3))), 30)
    solution = leading * x**3 + x**2 + 2
    operator = [-x * solution.derivative() * (1 - x) - x * solution, solution * (1 - x)]
    removable, start = cancelling.removable_factor(operator), Vector.generator(operator, FLINT(1))
    assert removable in (solution, -solution)
    short = cancelling.cancelling(start, quotient, removable).steps_modulo([1, 2] * 4, quotient)
    long = start.steps_modulo([1, 2] * 4, quotient)
    assert short.numerators[0].degree() <= long.numerators[0].degree() - 14
    c, d = long.annihilator()
    for a, b in short.annihilator(), short.annihilator_modulo(quotient):
        assert reduced(b * d, FLINT(3**15))
        assert not reduced(a * d - b * c, FLINT(3**30))


def test_a_split_prime_leaves_a_content():
    # Clearing 1/(2 - i) makes every coefficient small at the other prime above 5.
    K = NumberField(QQ["x"]([1, 0, 1]), "i")
    i, T = K.gen(), K["T"].gen()
    M = DifferentialModule([2 + i + 5 * T, T, T**2 * (1 + T / (2 - i))], valuation=K.ideal(2 + i))
    recurrence, antecedent = (M.radii(depth=1, algorithm=a) for a in ("recurrence", "antecedent"))
    assert logs(antecedent) == logs(recurrence)


@pytest.mark.skipif(not ORDER_8.exists(), reason="needs Lairez's operator of order 8")
def test_order_8_reaches_depth_1_by_default():
    # It comes from geometry, so no depth finds a radius below 1.
    radii = DifferentialModule(ORDER_8.read_text(), 2, product="commutative").radii()
    assert all(lower >= QQ("-1/2") and upper == 0 for lower, upper in bounds(radii))


def test_critical_radii_are_kept_when_the_level_is_out_of_reach(monkeypatch):
    M = DifferentialModule(
        f"(1 + T^30)*theta^12 + T*theta^11 + 7*({mixed(Random(1), 7, 10, 30)})", 7
    )
    # Modulo 7 it is ((1 + T^30)*theta + T)*theta^11, so the p-curvature has rank 0 or 1.
    first = DifferentialModule("(1 + T^30)*theta + T", 7).radii(depth=1, algorithm="pushforward")[0]
    monkeypatch.setattr(limits, "work", 0.1)
    radii = M.radii(algorithm="antecedent")
    assert first.log() == radii[0].log() == QQ("-1/6")
    assert (radii.depth(), radii[1].log_bounds()) == (0, (QQ("-1/6"), 0))
