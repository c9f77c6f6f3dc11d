"""Operators that are only typed in: what is recognised, and the data that let one check it."""

import json
import os
from pathlib import Path
from random import Random

import pytest
from equations import APERY, LEGENDRE, QUINTIC, apery_2, logs, overlap
from hypothesis import given, settings
from hypothesis import strategies as st

from sage_padicradii import DifferentialModule, limits
from sage_padicradii.algebra.apparent import of_vector
from sage_padicradii.algebra.operators import Operator
from sage_padicradii.algebra.twists import untwisted
from sage_padicradii.certificates import chains
from sage_padicradii.radii.recognized import reduction
from sage_padicradii.valued.fields import QQ, NumberField
from sage_padicradii.work import budget

ROOT = Path(__file__).resolve().parent.parent
LIST = ROOT.parent / "shared/operators/calabi_yau.txt"
IS_LONG = bool(os.environ.get("PADICRADII_LONG"))
PRIMES = (2, 3, 5, 7, 11, 13)
T = QQ["T"].gen()

_cases = map(json.loads, (ROOT / "tests/data/solvable.jsonl").read_text().splitlines())
SOLVABLE = {case["id"]: case["operator"] for case in _cases}

REACHED = [f"1.{n}" for n in range(1, 15)] + ["3.24", "3.25", "3.31", "4.37"]
REACHED += [f"2.{n}" for n in [*range(1, 62), 65, 66, 67, 71]] + [f"4.{n}" for n in range(1, 25)]
REACHED += [f"8.{n}" for n in range(1, 16)]
DAMAGED = ["6.13", *(f"21.{n}" for n in range(1, 9)), *(f"24.{n}" for n in range(1, 18) if n != 3)]


@pytest.fixture(scope="module")
def calabi_yau():
    if not LIST.exists():
        pytest.skip("the Calabi-Yau list is not beside the checkout")
    lines = (line.split(",", 1) for line in LIST.read_text().splitlines())
    return {name.strip("'"): text for name, text in lines}


def some(items, count, seed=0):
    """Return a fixed sample, or everything in a long run."""
    return list(items) if IS_LONG else Random(seed).sample(list(items), count)


def is_solvable_everywhere(module):
    found = reduction(module._equation)
    return bool(found) and found.core is None and found.twist is None


def typed(operator, p):
    """Return the module of an internal operator, with no memory of how that was made."""
    return DifferentialModule(operator.d_coefficients(), p)


def internal(data, p):
    return DifferentialModule(data, p)._equation.operator()


def pulled_back(operator, phi):
    """Return the operator of the y(phi), by the chain rule."""
    phi = phi.parent().fraction_field()(phi)
    zero, slope = 0 * phi, phi.derivative()
    power, total = [zero + 1], [zero] * (operator.order() + 1)
    for a in operator.d_coefficients():
        total[: len(power)] = [t + a(phi) * c for t, c in zip(total, power)]
        power = [(c.derivative() + b) / slope for c, b in zip([*power, zero], [zero, *power])]
    return Operator.from_d(operator.field, total)


@pytest.mark.parametrize("name", SOLVABLE)
def test_solvable_cases_have_complete_graphs(name):
    for p in PRIMES[2:] if IS_LONG else [Random(name).choice(PRIMES[2:])]:
        M = DifferentialModule(SOLVABLE[name], p)
        for center, t in (0, 0), (1, QQ("-2/3")), (QQ(1) / p, QQ("1/2")):
            radii = M.radii(center=center, log_radius=t)
            assert logs(radii) == [t] * M.rank() and all(R.is_solvable() for R in radii)
        assert M.controlling_graph().is_complete()


@pytest.mark.parametrize("p", [2, 3])
@pytest.mark.parametrize("text", [apery_2(3), APERY])
def test_apery_at_two_and_three(text, p):
    M = DifferentialModule(text, p)
    assert logs(M.radii()) == [0] * M.rank()
    assert M.controlling_graph(depth=1).is_complete()


@pytest.mark.parametrize(("name", "phi"), [("zagier-11", T / (T - 2)), ("zagier-12", T**3)])
def test_at_two_with_an_ordinary_infinity_or_a_wide_cusp(name, phi):
    M = typed(pulled_back(internal(SOLVABLE[name], 2), phi), 2)
    assert M.radii_along(0, depth=1)(-3)[0].log_bounds()[1] == -3
    assert_no_route_contradicts(M.operator(), 2, 1)


def test_the_list_at_eleven(calabi_yau):
    for name in some(REACHED, 8) + ["2.39", "2.67", "3.24", "4.5", "8.7"]:
        assert logs(DifferentialModule(calabi_yau[name], 11).radii(depth=0)) == [0] * 4, name
    for name in some(DAMAGED, 5):
        assert not is_solvable_everywhere(DifferentialModule(calabi_yau[name], 11)), name


MAPS = [1234567 * T / 89, (2 * T + 3) / (5 * T - 7), 1 / T, T**2, T**7, T**3 / (T + 1) ** 3]
TWISTS = [0 / T, 1 / (T - 3), -2 / (T - 3), 1 / (3 * T - 15) + T / (4 * T**2 + 4), 1 / (5 * T)]
BASES = [apery_2(3), APERY, LEGENDRE, QUINTIC, SOLVABLE["product-of-zagier-7"]]


@settings(max_examples=60 if IS_LONG else 15)
@given(st.sampled_from(BASES), st.sampled_from(MAPS), st.sampled_from(TWISTS))
def test_recognition_survives_a_map_and_a_twist(text, phi, twist):
    assert is_solvable_everywhere(typed(untwisted(pulled_back(internal(text, 7), phi), twist), 7))


@pytest.mark.parametrize("text", [apery_2(3), "theta^2 - T*(theta + 1/12)*(theta + 5/12)"])
@pytest.mark.parametrize("vector", [(0, 1), (T, T + 3), (1 / (T - 3), T**5 + T + 1)])
def test_order_two_is_recognised_in_any_basis(text, vector):
    assert is_solvable_everywhere(typed(of_vector(internal(text, 7), vector), 7))


def test_a_system_is_recognised():
    moved = DifferentialModule(apery_2(3), 7).change_basis([[1, T], [T + 2, 3]])
    assert logs(DifferentialModule(moved.connection_matrix(), 7).radii(depth=0)) == [0, 0]


def test_over_a_number_field():
    x = NumberField(QQ["x"].gen() ** 2 + 1, "i").gen()
    S = x.parent()["T"].gen()
    for text in apery_2(3), QUINTIC:
        coefficients = [a((1 + x) * S + x) for a in internal(text, 7).d_coefficients()]
        M = DifferentialModule([a / (1 + x) ** i for i, a in enumerate(coefficients)], 7)
        assert logs(M.radii(depth=0)) == [0] * M.rank()


def test_the_relation_is_the_icosahedral_equation():
    (entry,) = DifferentialModule(apery_2(3), 7).certificate()
    (step,) = entry["steps"]
    t = step["Phi"].base_ring().gen()
    j = (t**4 - 228 * t**3 + 494 * t**2 + 228 * t + 1) ** 3 / (t * (1 - 11 * t - t**2) ** 5)
    constant, leading = step["Phi"].list()
    assert -1728 * leading / constant == j


def test_the_reason_names_the_chain():
    assert DifferentialModule(APERY, 7).radii()[0].reason() == (
        "up to solvable twists, it is the symmetric square of a modular equation, "
        "the pull-back of 2F1(1/12, 5/12; 1) by an algebraic function of degree 2"
    )


def assert_no_route_contradicts(text, p, depth):
    """Compare on, inside and outside the circles of singular points; at one place if p > 3."""
    M = DifferentialModule(text, p)
    if reduction(M._equation) is None:
        return
    singular = M._equation.singular_polynomial()
    circles = {t for t in M._equation.field.root_log_norms(singular) if t in QQ}
    near = [c for c in M._equation.centers() if c and not singular(c)][:1]
    points = [(0, t) for t in sorted({0, *circles, max(circles, default=0) + QQ("1/2")})]
    points += [(c, M._equation.field.log_abs(c) - s) for c in near for s in (QQ("1/2"), 3)]
    for center, t in points if p < 5 else Random(f"{text} {p}").sample(points, 1):
        forced = M.radii(center=center, log_radius=t, depth=depth, algorithm="recurrence")
        assert overlap(M.radii(center=center, log_radius=t, depth=0), forced), (text, p, center, t)


@pytest.mark.parametrize("p", PRIMES)
def test_no_route_contradicts_a_case(p):
    for name in some(SOLVABLE, 4 if p < 5 else 1, p):
        assert_no_route_contradicts(SOLVABLE[name], p, 2 if p < 5 else 1)


@pytest.mark.parametrize("p", PRIMES)
def test_no_route_contradicts_the_list(calabi_yau, p):
    # The four good primes share the list, to keep a long run near a minute.
    for name in some(REACHED if p < 5 else REACHED[PRIMES.index(p) % 4 :: 4], 2, p):
        assert_no_route_contradicts(calabi_yau[name], p, 1)


@pytest.mark.parametrize(
    "text",
    [
        apery_2("3 + 7^40"),
        f"{APERY} + 7^40*T",
        "theta^2 - T*(theta + 1/3)*(theta + 1/5) + T^300*(theta^2 + 1)",
        "(T^40 + 3*T + 1)*D^6 + (T^39 - 10^50)*D^3 + T",
    ],
)
def test_a_failed_search_is_cheap(text):
    equation = DifferentialModule(text, 7)._equation
    with budget.call(None):
        assert reduction(equation) is None or reduction(equation).core
        assert budget.spent() <= budget.DEFAULT / 5


def test_the_charge_does_not_depend_on_earlier_searches():
    def charged():
        equation = DifferentialModule(APERY, 7)._equation
        with budget.call(None):
            reduction(equation)
            return budget.spent()

    chains._remembered.cache_clear()
    assert 0 < charged() == charged()


def test_a_search_past_the_limit_leaves_bounds(monkeypatch):
    M = DifferentialModule(APERY, 7)
    monkeypatch.setattr(limits, "work", 0.005)
    assert M.radii(depth=0)[0].log_bounds() == (QQ("-1/6"), 0)
