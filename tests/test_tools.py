"""The laws of the tools, on modules whose radii are known in closed form."""

import pickle
from itertools import combinations
from typing import NamedTuple

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sage.matrix.constructor import matrix
from sage.misc.misc_c import prod
from sage.rings.infinity import Infinity
from sage.rings.number_field.number_field import NumberField
from sage.rings.padics.factory import Qp
from sage.rings.padics.precision_error import PrecisionError
from sage.rings.rational_field import QQ

from sage_padicradii import DifferentialModule, Point, limits
from sage_padicradii.certificates.eigenvalues import small_radii
from sage_padicradii.frobenius_maps import pushforward_matrix, pushforward_point, pushforward_radii
from sage_padicradii.routes.young import young

F = QQ["T"].fraction_field()
T = F.gen()
LEGENDRE = "theta^2 - T*(theta + 1/2)^2"


class Example(NamedTuple):
    """An extension of the equations y' = a y, in a basis that hides it."""

    p: int
    t: object
    constants: list
    G: object

    def module(self):
        return DifferentialModule(self.G, self.p)

    def logs(self, constants=None, t=None):
        """R = min(rho, omega/|a|), at every centre."""
        t, w = self.t if t is None else t, QQ((1, self.p - 1))
        return sorted(
            min(t, a.valuation(self.p) - w) if a else t for a in constants or self.constants
        )


@st.composite
def examples(draw, max_rank=3, min_rank=1, least=-1, primes=(2, 3)):
    """Valuations -1, 0 and 1 give radii that are small, critical or just above, and solvable."""
    p, r = draw(st.sampled_from(primes)), draw(st.integers(min_rank, max_rank))
    t = -draw(st.sampled_from([QQ(1) / 4, QQ(1) / 3] + [QQ(0)] * (least < 0))) / (p - 1)
    units, powers = st.sampled_from([1, -1, 5]), st.integers(least, 1)
    constants = [draw(units) * QQ(p) ** draw(powers) for _ in range(r)]
    entries = st.sampled_from([1, 0, -2, T])
    G = matrix(F, r, r, lambda i, j: constants[i] if i == j else draw(entries) if i < j else 0)
    P = matrix(F, r, r, lambda i, j: 1 if i == j else draw(entries) if i == j + 1 else 0)
    return Example(p, t, constants, ~P * (G * P - P.apply_map(lambda g: g.derivative())))


def check(M, logs, t, depth=1, center=0):
    """The radii are ``logs`` as far as the depth sees, and enclose the others."""
    radii = M.radii(center=center, log_radius=t, depth=depth)
    edge = t - QQ((1, radii.prime() ** depth * (radii.prime() - 1)))
    for radius, log in zip(radii, logs, strict=True):
        lower, upper = radius.log_bounds()
        assert lower <= log <= upper and (log >= edge or lower == upper)


@settings(max_examples=12)
@given(examples())
def test_dual_and_exterior_powers(example):
    M, t, a = example.module(), example.t, example.constants
    check(M.dual(), example.logs(), t)
    assert M.dual().dual() == M
    for n in range(1, len(a) + 1):
        check(M.exterior_power(n), example.logs([sum(c) for c in combinations(a, n)]), t)
    assert M.exterior_power(0).connection_matrix() == matrix([[0]])


@settings(max_examples=12)
@given(examples(), st.sampled_from([1, QQ(1) / 6, 6]))
def test_sums_and_products(example, b):
    M, N = example.module(), DifferentialModule([[b]], example.p)
    check(M.direct_sum(N), example.logs([*example.constants, QQ(b)]), example.t)
    check(M.tensor_product(N), example.logs([a + b for a in example.constants]), example.t)
    G, one = example.G, example.G.parent().one()
    square = G.tensor_product(one) + one.tensor_product(G)
    assert M.tensor_product(M).connection_matrix() == square


@settings(max_examples=10)
@given(examples())
def test_the_adjoint_is_the_dual(example):
    M = DifferentialModule(example.module().operator(), example.p)
    check(M.dual(), example.logs(), example.t)
    # The determinants of a module and of its dual cancel, up to a logarithmic derivative.
    trace = M.dual().connection_matrix().trace() + M.connection_matrix().trace()
    assert trace.numerator().degree() < trace.denominator().degree()
    twist = DifferentialModule([[example.constants[0]]], example.p)
    check(
        M.dual().tensor_product(twist),
        example.logs([example.constants[0] - a for a in example.constants]),
        example.t,
    )


@settings(max_examples=12)
@given(examples(), st.sampled_from([None, "katz"]))
def test_the_cyclic_basis_gives_the_companion_matrix(example, algorithm):
    M = example.module()
    P = M.cyclic_basis(algorithm)
    assert P.column(0) == M.cyclic_vector(algorithm)
    assert M.change_basis(P) == DifferentialModule(M.operator(algorithm), example.p)
    assert M.change_basis(P).change_basis(~P) == M


@settings(max_examples=12)
@given(examples(), st.booleans())
def test_pullbacks(example, as_operator):
    M, t, logs, p = example.module(), example.t, example.logs(), example.p
    M = DifferentialModule(M.operator(), p) if as_operator else M
    check(M.pullback("T + 1/6"), logs, t, center="-1/6")
    check(M.pullback("1/T"), [log - 2 * t for log in logs], -t)
    check(M.pullback(T**5), [log - 4 * t / 5 for log in logs], t / 5)
    assert M.pullback("1/T").pullback("1/T") == M


@settings(max_examples=12)
@given(examples(max_rank=2), st.sampled_from([0, 1, QQ(1) / 6]))
def test_pushforward_about_any_centre(example, c):
    M, point = example.module(), Point(c, example.t)
    assert pushforward_point(point, example.p, c) == Point(c, example.p * example.t)
    logs = pushforward_radii(example.logs(), example.p, point, c)
    check(M.pushforward(c), logs, example.p * example.t, depth=0, center=c)
    assert M.pushforward(c).connection_matrix() == pushforward_matrix(example.G, example.p, c)


@settings(max_examples=15)
@given(examples(max_rank=2), st.sampled_from([1, -1, 5]), st.booleans())
def test_pushforward_off_the_central_path(example, a, on_the_edge):
    p = example.p
    t = -QQ((1, p - 1)) if on_the_edge else example.t
    image = pushforward_point(Point(a, t), p)
    assert image == Point(a**p, p * t)
    logs = pushforward_radii(example.logs(t=t), p, Point(a, t))
    check(example.module().pushforward(), logs, p * t, depth=1, center=a**p)


def test_far_from_the_centre_the_map_is_a_scaling():
    assert pushforward_point(Point(2, -1), 3) == Point(8, -2)
    with pytest.raises(ValueError, match="share its image"):
        pushforward_radii([-1], 3, Point(2, -1))


def test_pushforward_radii_takes_radii():
    radii = DifferentialModule("D - 1", 3).radii(log_radius="-1/4", depth=1)
    assert pushforward_radii(radii, 3) == [QQ("-9/4"), QQ("-9/4"), QQ("-3/2")]


@settings(max_examples=10)
@given(examples(max_rank=2), st.sampled_from([0, 1]))
def test_frobenius_pullback(example, c):
    p, t, w = example.p, example.t, QQ((1, example.p - 1))
    logs = [log / p if log > t - p * w else log + 1 - t / p / w for log in example.logs()]
    check(example.module().frobenius_pullback(c), logs, t / p, depth=2, center=c)


@settings(max_examples=8)
@given(examples(least=0), st.sampled_from([0, 1]))
def test_antecedent(example, c):
    p, t = example.p, example.t
    N, log_error, depth = example.module().antecedent(center=c, log_radius=t, precision=4)
    assert log_error <= -4 and depth >= 0
    check(N, [p * log for log in example.logs()], p * t, depth=0, center=c)
    radii = N.frobenius_pullback(c).radii(center=c, log_radius=t, depth=1)
    edge = t - QQ((1, p * (p - 1)))
    assert [min(R.log_bounds()[0], edge) for R in radii] == [min(x, edge) for x in example.logs()]


def test_the_antecedent_of_a_pullback_is_exact():
    N = DifferentialModule("D^2 - T", 3)
    assert N.frobenius_pullback().antecedent(log_radius="-1/6") == (N, -Infinity, Infinity)


def test_the_antecedent_is_not_a_twist_by_a_root_of_t():
    # theta - 4 has the solution T^4; read in T^3 it would have the radius of T^(4/3).
    N = DifferentialModule("theta - 4", 3).antecedent().module
    assert N.radii(depth=0)[0].log_bounds()[0] >= QQ("-1/2")


@pytest.mark.parametrize("text", ["D - 1", "D - 1/3", "(D - 1)*D"])
def test_no_antecedent_for_a_radius_of_at_most_omega(text):
    with pytest.raises(ValueError, match="no antecedent"):
        DifferentialModule(text, 3).antecedent()


def log_norm(L, p, c, t):
    def gauss(f):
        return max(j * t - x.valuation(p) for j, x in f(f.parent().gen() + c).dict().items())

    terms = enumerate(L.list())
    sizes = (gauss(g.numerator()) - gauss(g.denominator()) - i * t for i, g in terms if g)
    return max(sizes, default=-Infinity)


@settings(max_examples=10)
@given(examples(min_rank=2), st.sampled_from([0, 1]))
def test_factor_by_radii(example, c):
    M, p, t = example.module(), example.p, example.t
    assume(len(set(example.logs())) > 1)
    factors, radii, log_error = M.factor_by_radii(center=c, log_radius=t, precision=3, depth=1)
    L = M.operator()
    assert log_norm(L - prod(factors), p, c, t) - log_norm(L, p, c, t) <= log_error <= -3
    claims = [R.log_bounds() for R, factor in zip(radii, factors) for _ in range(factor.degree())]
    edge = t - QQ((1, p * (p - 1)))
    assert claims == [(log, log) if log < edge else (edge, t) for log in example.logs()]
    for factor, R in zip(factors, radii):
        level = int(R.log_bounds()[0] >= t - QQ((1, p - 1)))
        for found in DifferentialModule(factor, p).radii(center=c, log_radius=t, depth=level):
            assert (
                R.log_bounds()[0]
                <= found.log_bounds()[0]
                <= found.log_bounds()[1]
                <= R.log_bounds()[1]
            )


def test_one_radius_means_one_factor():
    M = DifferentialModule(LEGENDRE, 2)
    found = M.factor_by_radii(depth=0)
    assert found == ((M.operator(),), (M.radii(depth=0)[0],), -Infinity)
    assert pickle.loads(pickle.dumps(found)).radii == found.radii


def test_factors_in_residue_characteristic_zero():
    M = DifferentialModule("T^2*D^2 - D + 1", valuation="trivial")
    factors, radii, log_error = M.factor_by_radii(log_radius=-1, precision=4)
    assert [R.log() for R in radii] == [-2, -1] and log_error <= -4


@settings(max_examples=40)
@given(st.integers(2, 4), st.sampled_from([0, QQ(1) / 2, -1]), st.sampled_from([0, 1]), st.data())
def test_small_radii_agree_with_a_cyclic_vector(r, t, c, data):
    terms = st.sampled_from([1, -1, 2, 0, T, T + 1, 1 / (T - 3)])
    scales = [QQ(3) ** data.draw(st.integers(-3, 1)) for _ in range(r)]
    G = matrix(F, r, r, lambda i, j: scales[i] * data.draw(terms))
    equation = DifferentialModule(G, 3)._equation
    found = small_radii(equation, QQ(c), QQ(t))
    assume(found is not None)
    assert found == young(equation.operator().translate(QQ(c)), QQ(t))


def test_small_radii_with_different_sizes_and_over_a_number_field():
    i = NumberField(QQ["x"]([1, 0, 1]), "i").gen()
    G = matrix([[i / 9, 1, 0], [1, QQ(1) / 3, 1], [2, 1, 1]])
    assert small_radii(DifferentialModule(G, 3)._equation, 0, QQ(0)) == [QQ("5/2"), QQ("3/2")]


def test_eigenvalues_alone_mislead():
    P = matrix(F, [[1, T / 27, 0], [0, 1, 0], [0, 0, 1]])
    P *= matrix(F, [[1, 0, 0], [T, 1, 0], [T, 1, 1]])
    M = DifferentialModule(matrix(F, 3, 3), 3).change_basis(P)
    eigenvalues = M.connection_matrix().charpoly(algorithm="df")
    assert max(M._equation.field.gauss_norm(c, 0) for c in eigenvalues.list()) > 0
    assert small_radii(M._equation, QQ(0), QQ(0)) is None
    check(M, [0, 0, 0], 0, depth=0)


@settings(max_examples=15)
@given(examples(least=0, primes=(2, 3, 5)))
def test_p_curvature_counts_the_critical_radii(example):
    psi, p = example.module().p_curvature(), example.p
    X = psi.charpoly(algorithm="df").parent().gen()
    assert psi.charpoly(algorithm="df") == prod(
        X + psi.base_ring()(a % p) for a in example.constants
    )
    assert (psi ** psi.nrows()).rank() == example.logs(t=0).count(-QQ((1, p - 1)))


def test_p_curvature_in_rank_one():
    psi = DifferentialModule([[T**4 + 1 / (T**2 + 2)]], 5).p_curvature()
    X = psi.base_ring().gen()
    g = derivative = X**4 + 1 / (X**2 + 2)
    for _ in range(4):
        derivative = derivative.derivative()
    assert psi[0, 0] == -(g**5) - derivative


@settings(max_examples=12)
@given(examples())
def test_youngs_theorem(example):
    slopes = example.module().operator_polygon(log_radius=example.t).slopes()
    edge = example.t - QQ((1, example.p - 1))
    assert [s for s in slopes if s < edge] == [log for log in example.logs() if log < edge]


def test_inexact_input_keeps_its_errors():
    K = Qp(3, 20)
    X = K["T"].gen()
    M = DifferentialModule(matrix([[K(1, 4) * X, 1], [K(3, 4), K(0, 4)]]))
    derived = [M, M.dual(), M.pushforward(), M.pushforward(1), M.frobenius_pullback()]
    derived += [M.tensor_product(M), M.direct_sum(M), M.exterior_power(2), M.pullback("1/T")]
    derived += [M.change_basis([[1, "T"], [0, 1]]), DifferentialModule(M.operator()).dual()]
    for N in derived:
        assert N.connection_matrix().base_ring().base_ring() is K
        assert N._equation.uncertainty is not None
    assert (
        M.pushforward().connection_matrix()[0, 1].numerator().list()[-1].precision_absolute() <= 4
    )
    assert M.p_curvature() == DifferentialModule([[T, 1], [0, 0]], 3).p_curvature()


def test_inexact_input_limits_the_precision():
    K = Qp(3, 20)
    M = DifferentialModule([K(1, 6) / 3, K(-4, 6) / 3, 1], 3)
    assert -6 <= M.factor_by_radii(precision=3, depth=1).log_error <= -3
    N = DifferentialModule([[K(1, 4)]])
    assert N.antecedent(log_radius="-1/4", precision=2).depth <= 3
    unknown = DifferentialModule([[K(0, 0)]])
    for call in (
        lambda: M.factor_by_radii(precision=9, depth=1),
        lambda: N.antecedent(log_radius="-1/4", precision=9),
        unknown.p_curvature,
        unknown.operator_polygon,
    ):
        with pytest.raises(PrecisionError):
            call()


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda M: M.exterior_power(3), "from 0 to the rank"),
        (lambda M: M.change_basis([[1, 1], [1, 1]]), "invertible"),
        (lambda M: M.change_basis([[1]]), "rank 2"),
        (lambda M: M.pullback(5), "constant"),
        (lambda M: M.cyclic_vector("fast"), "unknown algorithm"),
        (lambda M: M.factor_by_radii(precision=0), "positive"),
        (lambda M: M.direct_sum(DifferentialModule("D", 5)), "one prime"),
        (lambda M: DifferentialModule("D - 1/3", 3).p_curvature(), "no reduction"),
        (lambda M: DifferentialModule("D", valuation="trivial").pushforward(), "p-adic"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call(DifferentialModule(LEGENDRE, 3))


@pytest.mark.parametrize("name", ["pushforward", "p_curvature", "frobenius_pullback"])
def test_a_huge_prime_is_refused(name):
    with pytest.raises(limits.LimitError):
        getattr(DifferentialModule(LEGENDRE, 10**9 + 7), name)()


def test_a_dense_pullback_of_huge_degree_is_refused():
    with pytest.raises(limits.LimitError):
        DifferentialModule("D - 1", 1000003).frobenius_pullback(1)


def test_the_pushforward_matrix_needs_no_choice_of_prime():
    i = NumberField(QQ["x"]([1, 0, 1]), "i").gen()
    X = i.parent()["T"].gen()
    assert list(pushforward_matrix(matrix([[i * X**4]]), 5).diagonal()) == [
        (i * X - a) / (5 * X) for a in range(5)
    ]


def test_factors_at_a_point_of_type_3():
    M, x = DifferentialModule("3*D^2 - D + T", 3), Point(radius=2)
    assert M.factor_by_radii(x, precision=2).radii == tuple(M.radii(x, depth=0))
