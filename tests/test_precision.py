"""An answer for inexact input holds for every lift."""

import random

import pytest
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.number_field.number_field import NumberField
from sage.rings.padics.factory import Qp, Qq
from sage.rings.padics.precision_error import PrecisionError
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.rational_field import QQ

from sage_padicradii import DifferentialModule, Point
from sage_padicradii.algebra.cyclic import cyclic_operator
from sage_padicradii.reading.source import coefficients_of

x = QQ["x"].gen()
HALF = QQ(1) / 2


def bounds(radii):
    return [radius.log_bounds() for radius in radii]


class Family:
    """A random equation with few known digits, over `Q_p` or a quadratic extension."""

    def __init__(self, seed, extension=None, ranks=(1, 2, 2, 3)):
        rng = self.rng = random.Random(seed)
        p = self.p = ZZ(rng.choice([3] if extension else [2, 3, 3, 5]))
        self.K, self.exact, self.e = Qp(p, 30), QQ, 1
        if extension:
            self.K = self.K.extension(extension, names="a")
            self.exact = NumberField(extension, "a")
            self.e = self.K.absolute_e()
        self.pi = self.exact.gen() if self.e > 1 else p
        r, self.is_matrix = rng.choice(ranks), rng.random() < 0.5
        self.digits = rng.choice([1, 1, r, r + 1, 2 * r + 1]) * self.e
        count = r * r if self.is_matrix else r + 1
        self.entries = [self.entry(i == r and not self.is_matrix, r) for i in range(count)]

    def integer(self):
        degree = self.exact.degree()
        return sum(self.rng.randint(-9, 9) * self.exact.gen() ** i for i in range(degree))

    def polynomial(self, degree, nonzero):
        """Return pairs (value, digits known); ``None`` digits make an exact zero."""
        rng, scale = self.rng, self.rng.choice([-1, 0, 0, 0, 1, 2])
        known = [scale + self.digits + rng.randint(0, 1) for _ in range(degree + 1)]
        terms = [(self.integer() * self.pi**scale, n) for n in known]
        terms = [term if rng.random() < 0.7 else (0, None) for term in terms]
        if nonzero:
            terms[rng.randint(0, degree)] = (self.pi**scale, known[0])
        return terms

    def entry(self, nonzero, rank):
        top = self.polynomial(self.rng.randint(0, 2 if rank < 3 else 1), nonzero)
        return top, self.polynomial(1, True) if self.rng.random() < 0.3 / rank else None

    def padic(self, value, digits):
        if digits is None:
            return self.K(0)
        coordinates = self.exact(value).list()
        return sum(c * self.K.gen() ** i for i, c in enumerate(coordinates)).add_bigoh(digits)

    def lifted(self, value, digits):
        return 0 if digits is None else value + self.integer() * self.pi**digits

    def module(self, inexact):
        ring, number = (self.K["T"], self.padic) if inexact else (self.exact["T"], self.lifted)
        values = []
        for top, bottom in self.entries:
            top = ring([number(*term) for term in top])
            if bottom is not None:
                top = ring.fraction_field()(top, ring([number(*term) for term in bottom]))
            values.append(top)
        r = ZZ(len(values)).isqrt()
        rows = [values[i * r : i * r + r] for i in range(r)]
        return DifferentialModule(rows if self.is_matrix else values, self.p)

    def point(self):
        center = self.rng.choice([0, 0, 1, -1, 2, self.p, 1 / self.p])
        return Point(center, QQ(self.rng.randint(-8, 6)) / self.rng.choice([4, 6, 12]))


def compare_with_lifts(family, depth=1, lifts=2):
    """Return how many radii are exact, and how many are bounds; (0, 0) is a refusal."""
    point = family.point()
    try:
        radii = family.module(True).radii(point, depth=depth)
    except PrecisionError:
        return 0, 0
    for _ in range(lifts):
        truth = bounds(family.module(False).radii(point, depth=depth))
        for (lower, upper), (low, up) in zip(bounds(radii), truth, strict=True):
            assert lower <= up and low <= upper
    exact = sum(radius.is_exact() for radius in radii)
    return exact, len(radii) - exact


@pytest.mark.parametrize("extension, cases", [(None, 60), (x**2 + 3, 12), (x**2 + 1, 12)])
def test_answers_hold_for_random_lifts(extension, cases):
    counts = [compare_with_lifts(Family(n, extension, (1, 2, 2))) for n in range(cases)]
    assert sum(exact for exact, _ in counts) >= cases / 2


def test_profiles_and_radii_of_convergence_hold_for_random_lifts():
    answered = 0
    for seed in range(25):
        family = Family(seed, ranks=(1, 1, 2))
        point, inexact, lift = family.point(), family.module(True), family.module(False)
        center, t = point.center(), point.log_radius()
        try:
            claim = bounds(inexact.radii_along(center, depth=1)(t))
            claim.append(inexact.radius_of_convergence(center, depth=1).log_bounds())
        except PrecisionError:
            continue
        except ValueError as error:
            assert "singular point" in str(error)
            continue
        truth = bounds(lift.radii(point, depth=1))
        truth.append(lift.radius_of_convergence(center, depth=1).log_bounds())
        assert all(a <= d and c <= b for (a, b), (c, d) in zip(claim, truth, strict=True))
        answered += 1
    assert answered >= 8


def legendre(K):
    R = K["T"]
    theta = OrePolynomialRing(R, R.gen() * R.derivation(), "theta").gen()
    return theta**2 - R.gen() * (theta + HALF) ** 2


def test_legendre_over_q2_as_operator_and_as_system():
    K = Qp(2, 30)
    T = K["T"].fraction_field().gen()
    system = matrix([[0, 1], [1 / (4 * T * (1 - T)), (2 * T - 1) / (T * (1 - T))]])
    for data in legendre(K), system:
        for t in 0, -1, -3:
            radii = DifferentialModule(data).radii(log_radius=t, depth=2)
            assert [radius.log() for radius in radii] == [t * HALF - 2] * 2


def test_precision_is_not_lost_far_from_the_gauss_point():
    K = Qp(3, 20)
    T = K["T"].gen()
    for data in [-T, 0, 1], matrix([[0, 1], [T, 0]]), matrix([[0, T], [1, 0]]):
        radii = DifferentialModule(data).radii(log_radius=100, depth=0)
        assert [radius.log() for radius in radii] == [-HALF - 50] * 2
    radii = DifferentialModule(legendre(K)).radii(log_radius=-100, depth=2)
    assert radii[0].log_bounds()[0] >= -100 - QQ(1) / 18


def test_solvability_is_never_claimed():
    radii = DifferentialModule(legendre(Qp(3, 6))).radii(depth=1)
    assert [(lower < 0, upper) for lower, upper in bounds(radii)] == [(True, 0)] * 2


@pytest.mark.parametrize("digits", [1, 2, 3])
def test_rank_one_is_sharp(digits):
    # The worst lift of y' = O(3^n) y/T is T^a with a at distance 3^-n from Z_3.
    T = QQ["T"].gen()
    unknown = Qp(3)(0).add_bigoh(digits)
    R = Qp(3)["T"]
    for data in [unknown, T], [[R.fraction_field()(R([unknown]), R.gen())]]:
        radius = DifferentialModule(data).radii(depth=4)[0]
        assert radius.log_bounds() == (-HALF / 3**digits, 0)


def test_too_few_digits_say_how_many_more():
    M = DifferentialModule([Qp(3)(0).add_bigoh(2), 1])
    with pytest.raises(PrecisionError, match="at least 4 more digits"):
        M.radii(log_radius=5, depth=0)
    M = DifferentialModule([Qp(3)(0).add_bigoh(6), 1])
    radius = M.radii(log_radius=5, depth=1, algorithm="recurrence")[0]
    assert radius.log_bounds() == (5 - QQ(1) / 6, 5)


def test_an_unknown_leading_coefficient_is_refused():
    K = Qp(3)
    with pytest.raises(PrecisionError, match="order is unknown"):
        DifferentialModule([1, 1, K(0).add_bigoh(5)])
    M = DifferentialModule([1, K["T"]([1, K(0).add_bigoh(5)])])
    assert M.radii(log_radius=4, depth=0)[0].log() == -HALF
    with pytest.raises(PrecisionError):
        M.radii(log_radius=5, depth=0)


def test_an_inexact_pole_hides_its_neighbourhood():
    T = Qp(3, 5)["T"].gen()
    M = DifferentialModule([[1 / (3 * (T - 1))]])
    assert M.radii(center=1, log_radius=-4, depth=0)[0].log() == -4 - 3 * HALF
    with pytest.raises(PrecisionError):
        M.radii(center=1, log_radius=-5, depth=0)


def test_a_pole_that_the_lift_cancels_still_counts():
    T = Qp(3, 10)["T"].gen()
    # The lifts (T - 1) D + 3^10 are singular at 1, and (T - 1) D is not.
    M = DifferentialModule([Qp(3)(0).add_bigoh(10), T - 1])
    lower, upper = M.radius_of_convergence(0, depth=1).log_bounds()
    assert lower <= 0 and upper == float("inf")


def test_only_diagonal_blocks_need_digits():
    K = Qp(3, 4)
    M = DifferentialModule([[K(3) ** -10, K(0).add_bigoh(-20)], [0, K(1)]])
    assert [radius.log() for radius in M.radii(depth=0)[:1]] == [-10 - HALF]
    assert M.radii(depth=1)[1].log() == -HALF


def test_sage_objects_come_back_with_honest_precision():
    for seed in range(12):
        family = Family(seed, ranks=(1, 2))
        inexact, lift = family.module(True), family.module(False)
        pairs = list(zip(inexact.connection_matrix().list(), lift.connection_matrix().list()))
        if not family.is_matrix:
            pairs += zip(inexact.operator().list(), lift.operator().list())
        for f, g in pairs:
            ring = f.parent().ring()
            difference = f.numerator() * ring(g.denominator()) - f.denominator() * ring(
                g.numerator()
            )
            assert all(c == 0 for c in difference.list())


def test_the_operator_of_an_inexact_system():
    K = Qp(3, 10)
    T = K["T"].gen()
    M = DifferentialModule(matrix([[T, K(1).add_bigoh(4)], [1, 0]]))
    exact = DifferentialModule([[x, 1 + 3**4], [1, 0]], p=3)
    assert [f.numerator()[0] for f in M.cyclic_vector()] == [1, 0] == exact.cyclic_vector().list()
    for f, g in zip(M.operator().list(), exact.operator().list(), strict=True):
        difference = f.numerator() - f.denominator() * K["T"](g.numerator().list())
        assert all(c == 0 for c in difference.list())
    assert min(c.precision_absolute() for c in M.operator()[0].numerator().list()) == 4


@pytest.mark.parametrize("algorithm", [None, "katz"])
def test_cramers_rule_on_balls_agrees_with_elimination(algorithm):
    rows = [[x, 1 / (x - 1), 2], [1, 0, 1 / x], [0, x + 3, 5]]
    equation = DifferentialModule(rows, p=3)._equation
    vector, expected = cyclic_operator(equation.matrix(), algorithm)
    found = [g.lift() for g in coefficients_of(equation, vector)]
    assert found == [g / expected[-1] for g in expected]


def test_an_inexact_centre_names_only_large_discs():
    M, center = DifferentialModule("(T - 1)*D - 1/3", p=3), Qp(3)(1).add_bigoh(4)
    assert M.radii(center=center, log_radius=-4, depth=0)[0].log() == -4 - 3 * HALF
    with pytest.raises(PrecisionError, match="2 more digits"):
        M.radii(center=center, log_radius=-6, depth=0)
    profile = M.radii_along(center, depth=0)
    assert profile(-3)[0].log() == -3 - 3 * HALF
    with pytest.raises(PrecisionError):
        profile(-5)
    assert M.radius_of_convergence(Qp(3)(2).add_bigoh(2), depth=0).log() == -3 * HALF
    with pytest.raises(PrecisionError):
        M.radius_of_convergence(Qp(3)(2).add_bigoh(1), depth=0)


def test_two_step_extension():
    U = Qq(ZZ(9), 10, names="u")
    V = U.extension(x**2 + 3 * U.gen(), names="b")
    a = U.gen() / V.gen() ** 3
    assert DifferentialModule([a, 1]).radii(depth=0)[0].log() == -2
    assert DifferentialModule([a, 1]).operator()[0].numerator()[0] == a


def test_laurent_series_constants():
    K = LaurentSeriesRing(QQ, "t")
    t, T = K.gen(), K["T"].gen()
    M = DifferentialModule([T * (t**-2).add_bigoh(1), 1])
    assert [M.radii(log_radius=s)[0].log() for s in (0, -1, -2)] == [-2, -1, -2]
    with pytest.raises(PrecisionError):
        DifferentialModule([K(0).add_bigoh(1), 1], valuation=t).radii(log_radius=1)


def test_series_need_a_tail():
    T = LaurentSeriesRing(QQ, "T").gen()
    with pytest.raises(PrecisionError, match=r"O\(T\^3\).*tail="):
        DifferentialModule([(1 / T).add_bigoh(3), 1], p=3)
    with pytest.raises(PrecisionError, match="tail="):
        DifferentialModule([QQ[["T"]](0).add_bigoh(3), 1], p=3)


@pytest.mark.parametrize("t", [-1, -HALF * 3, -2])
def test_a_truncated_series_has_the_radii_of_its_sum(t):
    # 1/(9T(1 - T)) without its first ten terms has the norm 3^2 rho^9.
    T = LaurentSeriesRing(QQ, "T").gen()
    M = DifferentialModule([[(1 / (9 * T * (1 - T))).add_bigoh(9)]], p=3, tail=(-1, -7))
    whole = DifferentialModule([["1/(9*T*(1 - T))"]], p=3)
    for center in 0, 3:
        point = Point(center, t)
        assert bounds(M.radii(point, depth=1)) == bounds(whole.radii(point, depth=1))
    for outside in Point(0, -HALF), Point(1, t):
        with pytest.raises(PrecisionError, match="bounded only for"):
            M.radii(outside, depth=1)


def test_a_large_tail_leaves_bounds():
    T = QQ[["T"]].gen()
    M = DifferentialModule([(9 * T).add_bigoh(2), 1], p=3, tail=(0, -1))
    assert M.radii(depth=3)[0].log_bounds() == (-QQ(1) / 6, 0)
    with pytest.raises(PrecisionError):
        M.radii_along(0, depth=1)(1)


def test_a_solvable_lift_is_decided_as_deep_as_its_digits_go():
    # Apery's equation: ten digits at order 2 allow depth 5, whose threshold is w/7^5.
    exact = [-3 - x, 1 - 22 * x - 3 * x**2, x * (1 - 11 * x - x**2)]
    radii = DifferentialModule([c.change_ring(Qp(7, 10)) for c in exact]).radii()
    assert (radii.depth(), radii[0].log_bounds()) == (5, (-QQ(1) / (6 * 7**5), 0))
