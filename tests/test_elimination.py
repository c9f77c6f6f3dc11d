"""The algebra under the routes, against Sage's determinants, ranks and Newton polygons."""

from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sage_padicradii import DifferentialModule
from sage_padicradii.algebra import minors, reduction
from sage_padicradii.valued.fields import GF, QQ, ZZ, rationals
from sage_padicradii.valued.integral import FLINT, IntegralRing, Quotient, reduced
from sage_padicradii.valued.polygons import polygon_roots, roots
from sage_padicradii.work.route_costs import SMALL_POINT

# isort: split
from sage.matrix.constructor import matrix
from sage.rings.padics.factory import Qp
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing

ORDER_11 = (
    "(x^5+2*x^3-x+1)*D^11+(x^5-3*x^4+x+2)*D^10+(2*x^5+x^2-1)*D^9+(x^4-x+3)*D^7"
    "+(x^3+4*x-1)*D^5+(x^2+1)*D^2+x*D+1"
)


@pytest.mark.parametrize("digits", [5, 50])  # in machine words, and not
@pytest.mark.parametrize("n", range(1, 10))
def test_relation_has_the_minors(n, digits):
    random, quotient = Random(n), Quotient(IntegralRing(rationals(ZZ(3))), digits)
    for zeros in 0, 0.5, 0.8:
        vectors = [
            [FLINT([random.randint(-99, 99) for _ in "ab"] * (random.random() > zeros)) for _ in v]
            for v in [range(n)] * (n + 1)
        ]
        expected = [
            (-1) ** j * matrix(FLINT, vectors[:j] + vectors[j + 1 :]).det() for j in range(n + 1)
        ]
        for method in minors.by_elimination, minors.by_expansion:
            assert method(list(zip(*vectors))) in (expected, [-c for c in expected])
        exact = minors.relation(vectors)
        found = minors.relation([list(map(quotient.image, v)) for v in vectors], quotient.reduce)
        for j in range(n + 1):
            ours = quotient.lift(found[j]) if j in found else FLINT(0)
            assert not reduced(ours - exact.get(j, 0), FLINT(3**digits))


def test_a_large_inexact_matrix_keeps_its_digits(monkeypatch):
    # A constant system has its characteristic polynomial for operator, up to the sign of G.
    K, random = Qp(3, 20), Random(8)
    entries = [random.randint(1, 50) * QQ(3) ** random.randint(-1, 2) for _ in range(64)]
    G = matrix(QQ, 8, 8, lambda i, j: entries[8 * i + j] * (abs(i - j) < 3))

    def coefficients():
        return [c.numerator()[0] for c in DifferentialModule(G.change_ring(K["T"])).operator()]

    ours = coefficients()
    assert ours == (-G).charpoly().list()
    monkeypatch.setattr(
        minors, "relation", lambda v: dict(enumerate(minors.by_expansion([*zip(*v)])))
    )
    for c, expanded in zip(ours, coefficients(), strict=True):
        assert c.precision_relative() == expanded.precision_relative() > 0


def curvature_rank(coefficients):
    """Return the rank of a high power of theta^p - theta, from Sage's Ore polynomials."""
    F, r = coefficients[-1].parent().fraction_field(), len(coefficients) - 1
    ore, p = OrePolynomialRing(F, F.gen() * F.derivation(), "theta"), F.characteristic()
    images = (ore.gen() ** (p + i) - ore.gen() ** (1 + i) for i in range(r))
    rows = [image.right_quo_rem(ore(coefficients))[1] for image in images]
    return (matrix(F, [[row[j] for j in range(r)] for row in rows]) ** r).rank()


@pytest.mark.parametrize("size", [2, 3, 4, 5])
def test_rank_of_the_p_curvature(size):
    # Products have every rank. A point of degree 1 may see too little.
    random, field = Random(size), GF(size, "a")
    R, elements = field["T"], list(field)
    F = R.fraction_field()
    ore, seen = OrePolynomialRing(F, F.gen() * F.derivation(), "theta"), set()
    for _ in range(16):
        product = ore.one()
        for _ in range(random.randint(1, 3)):
            lower = R(random.choices(elements, k=random.randint(1, 3)))
            product *= ore([lower, R([1, random.choice(elements) * random.randint(0, 1)])])
        coefficients = [R(c) for c in product.list()]
        seen.add(expected := curvature_rank(coefficients))
        assert reduction.invertible_rank(coefficients) == expected
        assert reduction.rank_at_a_point(coefficients, 1) <= expected
    assert len(seen) >= 2


def test_a_small_point_does_not_decide_the_rank():
    # The p-curvature of theta - g is g^p - g for g in T^p, and here it vanishes at the small point.
    R = GF(3)["T"]
    g = R(reduction.irreducible(ZZ(3), SMALL_POINT))(R.gen() ** 9) * R.gen() ** 3
    assert reduction.rank_at_a_point([-g, R(1)], SMALL_POINT) == 0
    M = DifferentialModule(f"theta - ({g})", 3)
    assert M.radii(depth=1, algorithm="antecedent")[0].log() == QQ("-1/2")


def test_order_11_is_decided_by_default():
    # The p-curvature is invertible, so every radius is omega.
    M = DifferentialModule(ORDER_11, 7)
    assert M.p_curvature().apply_map(lambda f: f(3)).rank() == 11
    assert [radius.log() for radius in M.radii()] == [QQ("-1/6")] * 11


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.dictionaries(st.integers(0, 9), st.fractions(-5, 5, max_denominator=3), min_size=1))
def test_our_polygons_are_those_of_sage(heights):
    log_norms = {i: QQ(h) for i, h in heights.items()}
    assert roots(log_norms) == polygon_roots(log_norms)
