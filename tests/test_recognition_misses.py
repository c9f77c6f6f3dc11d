"""Near misses: operators and points just outside the hypotheses of each link of a chain."""

from math import comb

import pytest
from equations import APERY, LEGENDRE, QUINTIC, apery_2, bounds, log_radii, logs, overlap
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.matrix.constructor import matrix
from sage.rings.padics.factory import Qp
from test_recognition import (
    IS_LONG,
    SOLVABLE,
    T,
    internal,
    is_solvable_everywhere,
    pulled_back,
    typed,
)

from sage_padicradii import DifferentialModule
from sage_padicradii.algebra.modular import BASES
from sage_padicradii.algebra.normal_form import symmetric_power
from sage_padicradii.algebra.operators import Operator
from sage_padicradii.algebra.schwarzian import is_pullback
from sage_padicradii.algebra.twists import untwisted, wronskian_root
from sage_padicradii.certificates import modular
from sage_padicradii.certificates.recognition import _Search
from sage_padicradii.certificates.trinomial import trinomial_defects
from sage_padicradii.certificates.vertices import singular_points, vertices
from sage_padicradii.radii.recognized import reduction
from sage_padicradii.valued.fields import QQ, rationals, trivial


def forced(M, depth, **point):
    return M.radii(depth=depth, algorithm="recurrence", **point)


@pytest.mark.parametrize("name", SOLVABLE)
def test_a_coefficient_moved_by_a_high_power(name):
    for p in 2, 3, 5, 11:
        assert not is_solvable_everywhere(DifferentialModule(f"{SOLVABLE[name]} + {p}^40*T", p))
    radii = DifferentialModule(f"{SOLVABLE[name]} + 5^40*T", 5).radii(depth=1)
    assert not all(R.is_solvable() is True for R in radii)


def test_inexact_input_is_not_solvable_because_its_lift_is():
    S = Qp(7, 20)["T"].gen()
    M = DifferentialModule([-3 - S, 1 - 22 * S - 3 * S**2, S * (1 - 11 * S - S**2)])
    assert not any(R.is_exact() for R in M.radii(depth=1))


@pytest.mark.parametrize("text", [apery_2(3), APERY, QUINTIC])
def test_a_twist_that_is_not_solvable(text):
    def twisted(g):
        return typed(untwisted(internal(text, 7), g), 7)

    r = internal(text, 7).order()
    assert logs(twisted(T / (7 * T)).radii(depth=0)) == [QQ("-7/6")] * r
    # exp(T) is solvable up to -1/6, and (T - 3)^(1/7) about 0 up to -7/6.
    for g, edge in (T / T, QQ("-1/6")), (1 / (7 * T - 21), QQ("-7/6")):
        M = twisted(g)
        assert logs(M.radii(log_radius=edge, depth=0)) == [edge] * r
        assert logs(M.radii(log_radius=edge + QQ("1/10000"), depth=0)) == [edge] * r


def hypergeometric(at_zero, at_infinity, scale=1):
    first, last = (
        "*".join(f"(theta + {a})" for a in side.split()) for side in (at_zero, at_infinity)
    )
    return f"{first} - ({scale})*T*{last}"


@pytest.mark.parametrize(
    ("p", "tame", "wild", "applies"),
    [
        (5, "0 0 0 0", "1/5 2/5 3/5 4/5", True),
        (5, "0 1/2 -7 1/3 0", "1/10 7/5 -2/5 2/15 1/4", False),
        (5, "0 1/2 -7 1/3 0", "1/10 7/5 -4/5 2/15 1/4", True),
        (3, "0 0 1/2", "1/3 1/6 1", True),
        (3, "0 0", "1/3 1/3", False),
        (3, "0 0", "1/9 8/9", False),
        (3, "0 1/3", "1/3 2/3", False),
        (3, "0 0 0", "1/3 2/3 1/9", False),
        (2, "0 0", "1/2 1", False),
    ],
)
def test_the_trinomial_formula_against_a_route(p, tame, wild, applies):
    for sides in (tame, wild), (wild, tame):
        M = DifferentialModule(hypergeometric(*sides, scale=p), p)
        c = QQ(1) / p
        for center, t in (c, 0), (c, QQ("-1/2")), (c, -3), (c + 1, QQ("-1/3")), (2, -2), (0, 3):
            defects = trinomial_defects(M._equation.operator(), QQ(center))
            assert bool(defects) == applies
            if applies:
                truth = forced(M, 1 if p > 3 else 2, center=center, log_radius=t)
                for f, (lower, upper) in zip(defects, bounds(truth), strict=True):
                    assert lower <= t - f(t) <= upper


def test_the_graph_of_the_quintic_at_five():
    graph = DifferentialModule(QUINTIC, 5).controlling_graph(depth=1)
    assert graph.is_complete()
    edge = QQ("10/3")  # where 5^(5/2) * rho^(1/4) reaches rho
    for t in edge - 1, edge, edge + QQ("1/1000"):
        radii = graph.radii(center="1/3125", log_radius=t)
        assert logs(radii) == [min(t, t / 4 + QQ("5/2"))] * 4


def test_an_exponent_outside_z_p_keeps_the_quintic_whole():
    M = DifferentialModule(QUINTIC, 5)
    assert reduction(M._equation).core.rank() == 4
    assert logs(M.radii(log_radius=5)) == [5 - QQ("5/4")] * 4


@pytest.mark.parametrize("p", [3, 5])
def test_an_irrational_exponent_next_to_z_p(p):
    a = (T**2 - p**3).root_field("a").gen()
    S = a.parent()["T"].gen()
    M = DifferentialModule([-(a + QQ(1) / 2) / 2, 1 - (2 + a) * S, S * (1 - S)], p)
    assert not is_solvable_everywhere(M)
    point = {"center": 1, "log_radius": -1, "depth": 2}
    assert M.radii(**point)[0].is_solvable() is False and overlap(
        M.radii(**point), forced(M, **point)
    )


parameters = st.sampled_from(["1/2", "1/3", "2/3", "1/4", "1/5", "3/5", "1/6", "1", "7/9", "0"])


@settings(max_examples=40 if IS_LONG else 15)
@given(
    st.lists(st.tuples(parameters, parameters), min_size=1, max_size=2),
    st.sampled_from([2, 3, 5]),
    st.sampled_from([0, 1, -1, "1/8", 2]),
    log_radii,
)
def test_termwise_products_keep_the_radii(pairs, p, center, t):
    """Zagier's recurrence, with its solution multiplied by quotients (a)_n/(b)_n."""

    def product(shifts, side):
        return "*".join(f"(theta + {pair[side]} + ({k}))" for pair in pairs for k in shifts)

    text = f"theta^2*{product([-1, -2], 1)} - T^2*8*(theta + 1)^2*{product([0, 1], 0)}"
    text += f" - T*(7*theta^2 + 7*theta + 2)*{product([0], 0)}*{product([-1], 1)}"
    M, point = DifferentialModule(text, p), {"center": center, "log_radius": t}
    assert overlap(M.radii(depth=0, **point), forced(M, 2 if p == 2 else 1, **point))


SQUARE = """theta^4 - T*(124*theta^4 + 242*theta^3 + 187*theta^2 + 66*theta + 9)
    + T^2*(123*theta^4 - 246*theta^3 - 787*theta^2 - 554*theta - 124)
    + T^3*(123*theta^4 + 738*theta^3 + 689*theta^2 + 210*theta + 12)
    - T^4*(124*theta^4 + 254*theta^3 + 205*theta^2 + 78*theta + 12) + T^5*(theta + 1)^4"""


def test_the_squares_of_aperys_numbers():
    """The singular points are -1 and the roots of T^2 - 123*T + 1, which meet modulo 5 and 11."""
    L = internal(SQUARE, 7)
    squares = [sum(comb(n, k) ** 2 * comb(n + k, k) for k in range(n + 1)) ** 2 for n in range(9)]
    assert not any(sum(L.term(n - k)(k) * squares[k] for k in range(n + 1)) for n in range(9))
    proven = [p for p in (2, 3, 5, 7, 11, 13) if is_solvable_everywhere(typed(L, p))]
    assert proven == [2, 3, 7, 13]
    assert is_solvable_everywhere(typed(pulled_back(L, -49 * T), 7))
    for p in 2, 3:
        assert not any(R.is_exact() for R in forced(typed(L, p), 3))


@pytest.mark.parametrize("moved", ["T", "T^4*theta", "T^5", "T^5*theta^4", "T^6*(theta + 1)"])
def test_a_termwise_product_is_verified_past_the_terms_that_suggest_it(moved):
    assert not is_solvable_everywhere(DifferentialModule(f"{SQUARE} + 7^40*{moved}", 7))


def test_a_vertex_past_the_reach_of_a_termwise_product():
    """The squares of Franel's numbers are singular at 1, -1/8 and 1/64, and converge up to 1."""
    squares = [sum(comb(n, k) ** 3 for k in range(n + 1)) ** 2 for n in range(40)]
    rows = [
        [(n - j) ** i * squares[n - j] * (n >= j) for j in range(6) for i in range(5)]
        for n in range(40)
    ]
    (kernel,) = matrix(QQ, rows).__pari__().matker()
    coefficients = [T.parent()([QQ(c) for c in kernel][i::5]) for i in range(5)]
    L = Operator.from_theta(rationals(2), coefficients)
    assert vertices(L.field, sorted(singular_points(L), key=lambda q: q != T)) == (0, [0, 3, 6])
    plain = Operator(trivial(), L.coefficients)
    assert [any(_Search(rationals(p))._termwise(plain)) for p in (2, 5)] == [False, True]


def test_a_twist_that_is_not_solvable_at_a_vertex(monkeypatch):
    """No equation is known that fails this hypothesis alone, so the twist is moved by a root."""
    L, field, true_twist = internal(apery_2(3), 2), rationals(2), modular._normalising_twist
    assert any(modular._by_vertices(modular._cusp(L), field, 0))
    monkeypatch.setattr(modular, "_normalising_twist", lambda *z: true_twist(*z) + 1 / (2 * T))
    assert not any(modular._by_vertices(modular._cusp(L), field, 0))


def test_a_square_root_at_two():
    """Legendre's equation for 16*T is solvable at 2, and its normal form is a twist by a root."""
    Q = 256 * ((16 * T) ** 2 - 16 * T + 1) / (32 * T * (16 * T - 1)) ** 2
    root = DifferentialModule([Q, 0, 1], 2)
    assert logs(root.radii(depth=0)) == [-2, -2]
    square = typed(Operator.from_d(rationals(2), symmetric_power(Q, 2)), 2)
    assert logs(square.radii(depth=0)) == [0] * 3


@pytest.mark.parametrize("p", [2, 3])
@pytest.mark.parametrize("text", [QUINTIC, LEGENDRE, APERY, SOLVABLE["zagier-7"]])
def test_every_chain_is_a_proof_and_not_only_the_first(text, p):
    """At 2 the normal form of the quintic is not solvable, and its exterior square is."""
    L = internal(text, p)
    L = untwisted(L, wronskian_root(L))
    truth = forced(typed(L, p), 1)
    search = _Search(rationals(p)).chains(Operator(trivial(), L.coefficients))
    twists = {chain.twist + 0 / T for chain in search if chain.core is None}
    assert twists or p == 2
    for g in twists:
        (claim,) = DifferentialModule([-g, 1], p).radii()
        assert overlap([claim] * L.order(), truth)


def test_just_off_the_solvable_region_at_two():
    """About 1, Apery's radius leaves that of the point where sqrt((T - 1)^2 - 32 T) does."""
    M, root = DifferentialModule(APERY, 2), DifferentialModule("D - (T - 17)/(T^2 - 34*T + 1)", 2)
    for t in QQ("-3/2"), QQ("-3/2") - QQ("1/20"), QQ(-2):
        radii = M.radii(center=1, log_radius=t, depth=5)
        assert radii[0].log() == root.radii(center=1, log_radius=t)[0].log()
        assert overlap(radii, forced(M, 3, center=1, log_radius=t))
    assert M.radii(center=1, log_radius="-151/100", depth=0)[0].is_solvable() is not True


@pytest.mark.parametrize("p", [2, 3])
@pytest.mark.parametrize(
    "phi", [T, 1728 * T, T**2, 4 * T * (1 - T), 27 * T**2 / (4 * (1 - T) ** 3)]
)
def test_pull_backs_of_the_equation_of_j_at_two_and_three(phi, p):
    H = internal("theta^2 - T*(theta + 1/12)*(theta + 5/12)", p)
    M = typed(pulled_back(H, phi), p)
    for center, t in (0, 0), (1, -1), (0, 7):
        point = {"center": center, "log_radius": t}
        assert overlap(M.radii(depth=0, **point), forced(M, 1, **point))


@pytest.mark.parametrize(("a", "p"), [("1/2", 2), ("1/6", 2), ("1/3", 3), ("1/6", 3)])
def test_a_vertex_at_which_j_is_small(a, p):
    """T^p moves every exponent into Z_p, and leaves the radii small at the Gauss point."""
    M = typed(pulled_back(internal(f"theta^2 - T*(theta + {a})*(theta + 1 - {a})", p), T**p), p)
    assert logs(forced(M, 1)) == [QQ(1) / (1 - p)] * 2
    assert not is_solvable_everywhere(M)


def test_the_exterior_square_is_a_link_at_odd_primes_only():
    L = Operator(trivial(), internal(QUINTIC, 2).coefficients)
    assert [any(_Search(rationals(p))._exterior(L)) for p in (2, 3)] == [False, True]


def test_the_degree_of_the_cover_is_below_p():
    """A cover of degree 2 is taken at 3, and not at 2, where the root's exponents are 1/4 apart."""
    found = reduction(DifferentialModule(APERY, 7)._equation)
    root = Operator.from_d(rationals(2), found.steps[0].data["operator"])
    with_degree = {
        p: [chain.steps[0].data["Phi"].degree() for chain in modular.modular(root, rationals(p))]
        for p in (2, 3, 5)
    }
    assert with_degree == {2: [], 3: [2], 5: [2]}


def test_a_wrong_guess_proves_nothing(monkeypatch):
    cusp = modular._cusp(internal(apery_2(3), 7))
    monkeypatch.setattr(modular, "computed", lambda *_, **__: cusp)
    cusp.potential += 7**40 / (T * (T**2 + 11 * T - 1))
    assert not list(modular.modular(internal(apery_2(3), 7), rationals(7)))


def test_the_identity_is_exact():
    z = T.parent()["z"].gen()
    Q, H = (T**2 - T + 1) / (2 * T * (T - 1)) ** 2, BASES[1].potential()
    relation = 4 * (T**2 - T + 1) ** 3 * z - 27 * T**2 * (T - 1) ** 2
    assert is_pullback(Q, H, relation)
    assert not is_pullback(Q, H, relation + 7**40 * T)
    assert not is_pullback(Q + 7**40 / (T * (T - 1)), H, relation)
    assert not any(is_pullback(Q, H, relation * extra) for extra in (relation, z - 2, z - T))
