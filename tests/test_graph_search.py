"""The search for branches: at high degree and order, from certificates, and as deep as a route."""

import json
import os
from pathlib import Path

import pytest
from equations import bounds, operators
from hypothesis import given, settings
from hypothesis import strategies as st
from test_graph import shape

from sage_padicradii import DifferentialModule, Point
from sage_padicradii.algebra.growth import reduced_minor
from sage_padicradii.algebra.operators import Operator
from sage_padicradii.results.levels import threshold
from sage_padicradii.valued.fields import QQ, rationals

LONG = os.environ.get("PADICRADII_LONG")
T = QQ["T"].gen()


def cases(name, step):
    lines = (Path(__file__).parent / "data" / name).read_text().splitlines()
    return [json.loads(line) for line in lines[:: 1 if LONG else step]]


def typed(module, p):
    """Return the module as if its operator were typed in, with no record of its parts."""
    return DifferentialModule(module.operator(), p)


def branches(graph, t=0):
    """Return the polynomials of the centres into which the graph leaves the point (0, t)."""
    ends = (edge.ends() for edge in graph.edges())
    return {lower.center().minpoly()(T) for lower, upper in ends if upper == Point(0, t)}


@pytest.mark.parametrize("p, scale, t", [(5, 1, 0), (3, 1, 0), (5, 25, 2), (7, QQ("1/7"), -1)])
def test_a_minor_vanishes_where_the_p_curvature_does(p, scale, t):
    # y' = g y has the p-curvature g^p at the Gauss point, if g has a degree below p - 1.
    g = (T + 1)(scale * T) * scale
    minor = reduced_minor(Operator.from_d(rationals(p), [g, T**0]), QQ(t), 1, 4 * p, 6)
    assert minor.monic() == (minor.parent().gen() + 1) ** (4 * p)


@pytest.mark.parametrize("order", [2, 3, 5] if LONG else [3])
def test_directions_of_an_irreducible_operator(order):
    # A translation moves the graph, and that of D^r - T follows from its closed form.
    graph = DifferentialModule([-(T - 2), *[0] * (order - 1), 1], 11).controlling_graph(depth=1)
    airy = DifferentialModule([-T, *[0] * (order - 1), 1], 11).controlling_graph(depth=1)
    assert graph.is_complete() and shape(graph) == shape(airy)
    assert graph.vertices()[-1].center() == 2


def test_directions_at_a_degree_past_the_recurrence():
    # The pull-back of Airy's equation by a map with good reduction branches toward its zeros.
    phi = T**5 + 2 * T + 1
    pulled = typed(DifferentialModule("D^2 - T + 5^40*D", 5).pullback(phi), 5)
    assert pulled._equation.operator().degree() > 6
    graph = pulled.controlling_graph(depth=1)
    residues = rationals(5).residue_field()["T"]
    assert {residues(f) for f in branches(graph)} == {f for f, _ in residues(phi).factor()}


@pytest.mark.parametrize("case", cases("rank_one.jsonl", 8), ids=lambda case: str(case["p"]))
def test_rank_one_is_complete(case):
    graph = DifferentialModule([[case["g"]]], case["p"]).controlling_graph()
    assert graph.is_complete()
    assert graph.radii(log_radius=case["log_radius"])[0].log() == QQ(case["log_R"])


@pytest.mark.parametrize("case", cases("solvable.jsonl", 7), ids=lambda case: case["id"])
def test_a_solvable_graph_is_the_paths_from_the_singular_points(case):
    for p in (5, 7, 11) if LONG else (5,):
        graph = DifferentialModule(case["operator"], p).controlling_graph()
        assert graph.is_complete() and all(set(edge.slopes()) == {1} for edge in graph.edges())


@pytest.mark.parametrize("twist, p", [("D - T^2 + 2", 5), ("D - T^2 - 1", 3), ("D - T^3 + 2", 101)])
def test_a_twist_of_a_solvable_module_has_the_branches_of_the_twist(twist, p):
    solvable = DifferentialModule("theta^2 - T*(theta + 1/2)^2", p).pullback(f"{p}^3*T + 2")
    character = DifferentialModule(twist, p)
    product, alone = solvable.tensor_product(character), character.controlling_graph()
    for module in product, typed(product, p):
        graph = module.controlling_graph(depth=0)
        assert graph.is_complete()
        for vertex in alone.vertices()[1:]:
            assert vertex in graph.vertices()
            assert list(graph.radii(vertex)) == list(alone.radii(vertex)) * 2


def test_the_branches_of_a_sum_are_those_of_its_parts():
    first, second = (DifferentialModule(text, 7) for text in ("D^2 - T + 2", "D - T^2 - 1"))
    graph = first.direct_sum(second).controlling_graph(depth=1)
    assert graph.is_complete() and branches(graph) == {T - 2, T**2 + 1}


@st.composite
def moved_modules(draw):
    """Draw a pull-back or a twist of an operator, as it was built or typed in again."""
    text, p = draw(operators(max_order=2, max_degree=2, primes=(2, 3)))
    M = DifferentialModule(text, p).pullback(draw(st.sampled_from(["T", "T - 2", "1/(T + 1)"])))
    if twist := draw(st.sampled_from([None, "2*(T - 1)*D - 1", "D - T"])):
        M = M.tensor_product(DifferentialModule(twist, p))
    return typed(M, p) if draw(st.booleans()) else M


@settings(max_examples=8 if LONG else 4)
@given(moved_modules(), st.integers(0, 1 + bool(LONG)), st.randoms(use_true_random=True))
def test_on_and_off_the_graph_it_decides_all_that_a_route_does(M, depth, random):
    graph = M.controlling_graph(depth=depth)
    centers = [v.center() for v in graph.vertices()[1:] if v.valuation() is None] or [0]
    for _ in range(6):
        center = random.choice(centers) + QQ(6) ** random.randint(-1, 2) * random.randint(0, 3)
        point = Point(center, QQ((random.randint(-18, 9), 6)))
        forced = M.radii(point, depth=depth, algorithm="antecedent")
        for (lower, upper), (least, most) in zip(bounds(graph.radii(point)), bounds(forced)):
            assert least <= lower <= upper <= most
    for edge in graph.edges():  # a profile has that depth above its edge too
        widths = (b - a for n in range(-6, 7) for a, b in bounds(edge.profile()(QQ((n, 3)))))
        assert max(widths) <= threshold(depth, edge.profile().prime())
