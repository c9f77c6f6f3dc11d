"""Every way of writing an equation, over every base field."""

import copy
import pickle
import random
import subprocess
import sys
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.function_field.constructor import FunctionField
from sage.rings.integer_ring import ZZ
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.number_field.number_field import CyclotomicField, NumberField
from sage.rings.padics.factory import Qp, QpFP, Qq, Zp, ZpCA, ZpFM, Zq
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR
from sage.rings.valuation.trivial_valuation import TrivialValuation
from sage.structure.element import Element
from sage.structure.parent import Parent

from sage_padicradii import DifferentialModule, Point

R = QQ["x"]
F = R.fraction_field()
x = R.gen()
HALF = QQ(1) / 2
GAUSSIAN = NumberField(x**2 + 1, "i")
LEGENDRE = DifferentialModule("theta^2 - T*(theta + 1/2)^2", p=2)


def logs(radii):
    return [radius.log() for radius in radii]


def bounds(radii):
    return [radius.log_bounds() for radius in radii]


def ore(ring, scale=1):
    return OrePolynomialRing(ring, ring(scale) * ring.derivation(), "d").gen()


def test_ore_polynomials_in_any_derivation():
    for ring in ZZ["x"], R, F:
        z, d, theta = ring.gen(), ore(ring), ore(ring, ring.gen())
        assert DifferentialModule(4 * z * (z - 1) * d**2 + (8 * z - 4) * d + 1, p=2) == LEGENDRE
        assert DifferentialModule(4 * theta**2 - z * (2 * theta + 1) ** 2, p=2) == LEGENDRE
    composed = DifferentialModule("(1/(1 + T)*D)^3 - T", p=2, product="compose")
    assert DifferentialModule(ore(F, 1 / (1 + x)) ** 3 - x, p=2) == composed


def test_coefficient_lists():
    for data in (
        [1, 8 * x - 4, 4 * x**2 - 4 * x],
        (Fraction(1, 4), "2x - 1", x * (x - 1), 0),
        [0.25, 2 * x - 1, FunctionField(QQ, "x")(x**2 - x)],
    ):
        assert DifferentialModule(data, p=2) == LEGENDRE


def test_weyl_algebra():
    weyl = pytest.importorskip("sage.algebras.weyl_algebra")
    z, d = weyl.DifferentialWeylAlgebra(R).gens()
    assert DifferentialModule(4 * (z * d) ** 2 - z * (2 * z * d + 1) ** 2, p=2) == LEGENDRE


class ForeignAlgebra(Parent):
    """The methods that we use of a ring of the package ore_algebra."""

    def __init__(self, sigma, delta):
        Parent.__init__(self, base=R)
        self.sigma, self.delta = (lambda: sigma), (lambda: delta)

    def ngens(self):
        return 1


class ForeignOperator(Element):
    def list(self):
        return [-x / 4, -x, 1 - x]


def test_operators_of_ore_algebra():
    euler = ForeignAlgebra(lambda f: f, lambda f: x * f.derivative())
    assert DifferentialModule(ForeignOperator(euler), p=2) == LEGENDRE
    shift = ForeignAlgebra(lambda f: f(x + 1), lambda f: 0)
    with pytest.raises(ValueError, match="not differential"):
        DifferentialModule(ForeignOperator(shift), p=2)


def test_real_operators_of_ore_algebra():
    ore_algebra = pytest.importorskip("ore_algebra")
    for ring in R, F, ZZ["x"]:
        z, d = ring.gen(), ore_algebra.OreAlgebra(ring, "Dx").gen()
        theta = ore_algebra.OreAlgebra(ring, "Tx").gen()
        for L in (
            4 * (z * d) ** 2 - z * (2 * z * d + 1) ** 2,
            4 * theta**2 - z * (2 * theta + 1) ** 2,
        ):
            assert DifferentialModule(L, p=2) == DifferentialModule(str(L), p=2) == LEGENDRE
    d = ore_algebra.OreAlgebra(GAUSSIAN["x"], "Dx").gen()
    M = DifferentialModule(d - GAUSSIAN.gen() / 3, p=3)
    assert logs(M.radii(depth=1)) == [-1 - HALF]
    for data, message in [
        (ore_algebra.OreAlgebra(R, "Sx").gen() - 1, "not differential"),
        (ore_algebra.OreAlgebra(R, "Fx").gen() - 1, "not differential"),
        ([d - 1, d - 2], "list of operators"),
    ]:
        with pytest.raises((TypeError, ValueError), match=message):
            DifferentialModule(data, p=3)


def test_symbolic_equations():
    z = pytest.importorskip("sage.symbolic.ring").SR.var("x")
    function = pytest.importorskip("sage.symbolic.function_factory").function
    y, other = function("y")(z), function("u")(z)
    left = (z * y.diff(z)).diff(z) - z * (y.diff(z, 2) * z + 2 * y.diff(z))
    for equation in left == y / 4, (left - y / 4) / (z + 1) ** 2:
        assert DifferentialModule(equation, p=2) == LEGENDRE
        assert DifferentialModule(str(equation), p=2) == LEGENDRE
    assert DifferentialModule(str(latex(left == y / 4)), p=2) == LEGENDRE
    for equation, message in [
        (left == 1, "homogeneous"),
        (left == y**2, "linear"),
        (left * y, "linear"),
        (left == y.sin(), "linear"),
        (left == z**y, "not a rational function"),
        (left == other, "2 unknown functions"),
        (z == 1, "0 unknown functions"),
        (left == y.subs({z: 2 * z}), "as argument"),
        (left == y * z.exp(), "not a rational function"),
        (left == y * z.parent().var("a"), "several variables"),
        (left < y, "inequality"),
        ([left == y, left == 0], "list of operators"),
    ]:
        with pytest.raises((TypeError, ValueError), match=message):
            DifferentialModule(equation, p=3)


def test_equations_of_sympy():
    sympy = pytest.importorskip("sympy")
    z = sympy.Symbol("x")
    y = sympy.Function("y")(z)
    equation = sympy.Eq(z * (1 - z) * y.diff(z, 2) + (1 - 2 * z) * y.diff(z), y / 4)
    assert DifferentialModule(equation, p=2) == LEGENDRE
    assert DifferentialModule(sympy.latex(equation), p=2) == LEGENDRE


def test_coefficients_in_a_quotient_ring():
    pytest.importorskip("sage.interfaces.singular", reason="Sage factors the modulus with it")
    z = Zq(ZZ(49), 5, names="a")["x"].gen()
    c = z.parent().quotient(z**2 + 7).gen()
    for data in [c, 1], [[c]]:
        with pytest.raises(TypeError, match="cannot read coefficients in .*Quotient"):
            DifferentialModule(data, p=7)


def test_ore_module():
    pytest.importorskip("sage.modules.ore_module")
    d = ore(F)
    L = d**2 - x * d - 1 / x
    assert DifferentialModule(d.parent().quotient_module(L), p=3) == DifferentialModule(L, p=3)
    theta = ore(F, x)
    M = DifferentialModule(theta.parent().quotient_module(theta - 5), p=3)
    assert M.connection_matrix() == matrix([[-5 / x]])


def test_matrices():
    G = matrix(F, [[1 / x, x + 2], [0, 3]])
    z, y = LaurentPolynomialRing(ZZ, "x").gen(), FunctionField(QQ, "x").gen()
    series = LaurentSeriesRing(QQ, "x").gen()
    forms = [G, G.sparse_matrix(), G.rows(), [["1/x", "x + 2"], [0, 3]], "[[1/x, x + 2], [0, 3]]"]
    forms += [matrix([[v**-1, v + 2], [0, 3]]) for v in (z, y, series)]
    for data in forms:
        assert DifferentialModule(data, p=3).connection_matrix() == G


def test_symbolic_matrices():
    SR = pytest.importorskip("sage.symbolic.ring").SR
    z = SR.var("x")
    M = DifferentialModule(matrix([[1 / (z + 1) ** 2, z / 3], [0.5, 2]]), p=3)
    assert M.connection_matrix() == matrix([[1 / (x + 1) ** 2, x / 3], [HALF, 2]])
    for entry, message in [
        (z.exp(), "not a rational function"),
        (z * SR(2).sqrt(), "not a rational function"),
        (z * SR.var("y"), "several variables"),
        (z ** (10**9), "past the limit"),
    ]:
        with pytest.raises(ValueError, match=message):
            DifferentialModule(matrix([[entry]]), p=3)


def test_input_is_copied():
    G = matrix(F, [[x]])
    M = DifferentialModule(G, p=3)
    G[0, 0] = M.connection_matrix()[0, 0] = 1
    assert M.connection_matrix() == matrix([[x]])


def constants_of_known_size():
    """Return (a, log|a|, keywords) for each kind of field at p = 3."""
    relative = GAUSSIAN.extension(x**2 - 3, "s")
    odd = NumberField(3 * x**2 - 1, "u")
    odder = odd.extension(2 * x**2 - odd.gen(), "v")
    unramified = Qq(ZZ(9), 8, names="u")
    two_step = unramified.extension(x**2 + 3, names="b")
    exact = [
        (ZZ(9), -2),
        (GAUSSIAN.gen() / 3, 1),
        (GAUSSIAN.maximal_order()(3 + 3 * GAUSSIAN.gen()), -1),
        (1 - CyclotomicField(9).gen(), -QQ(1) / 6),
        (GAUSSIAN.gen() / relative.gen(), HALF),
        (odd.gen(), HALF),
        (odder.gen() + 1, HALF / 2),
    ]
    inexact = [(ring(3, 8)(6), -1) for ring in (Qp, Zp, ZpCA, ZpFM, QpFP)] + [
        (Zp(3, 8).extension(x**3 - 3, names="pi").gen(), -QQ(1) / 3),
        (unramified.gen() / 9, 2),
        (unramified.gen() / two_step.gen() + 1, HALF),
    ]
    return [(*pair, {"p": 3}) for pair in exact] + [(*pair, {}) for pair in inexact]


@pytest.mark.parametrize("a, size, keywords", constants_of_known_size())
def test_the_exponential_over_every_field(a, size, keywords):
    M = DifferentialModule(matrix([[a]]), **keywords)
    for t in 3, -size - QQ(1) / 4:
        assert logs(M.radii(log_radius=t, depth=1)) == [-HALF - size]
    entry = M.connection_matrix()[0, 0]
    assert entry.numerator()[0] == entry.base_ring()(a) and entry.denominator() == 1
    assert entry.base_ring().is_exact() == a.parent().is_exact()
    again = pickle.loads(pickle.dumps(M))
    assert again == M and hash(again) == hash(M) and repr(again) == repr(M)


def test_a_split_prime_must_be_chosen():
    a = 1 / (2 + GAUSSIAN.gen())
    with pytest.raises(ValueError, match="2 primes .* valuation="):
        DifferentialModule([a, 1], p=5)
    for prime in GAUSSIAN.primes_above(5):
        M = DifferentialModule([a, 1], valuation=prime)
        assert logs(M.radii(log_radius=1, depth=0)) == [a.valuation(prime) - QQ(1) / 4]
        assert pickle.loads(pickle.dumps(M)) == M
    modules = set()
    for v in QQ.valuation(5).extensions(GAUSSIAN):
        M = DifferentialModule([a, 1], p=5, valuation=v)
        assert logs(M.radii(log_radius=1, depth=0)) == [v(a) - QQ(1) / 4]
        modules.add(M)
    assert len(modules) == 2


def test_a_prime_of_a_relative_field():
    K = GAUSSIAN.extension(x**2 - 3, "s")
    a = 1 / ((4 + K.gen()) * (3 + 2 * GAUSSIAN.gen()) ** 2)
    found = []
    for prime in K.primes_above(13):
        found += logs(DifferentialModule([a, 1], valuation=prime).radii(log_radius=1, depth=0))
        assert found[-1] == a.valuation(prime) - QQ(1) / 12
    assert len(set(found)) == 4


@pytest.mark.parametrize("p", [3, 5])
@pytest.mark.parametrize("padic", [False, True])
def test_closed_forms_with_pi(p, padic):
    K = (
        Qp(p, 20).extension(x ** (p - 1) + p, names="pi")
        if padic
        else NumberField(x ** (p - 1) + p, "pi")
    )
    pi, T = K.gen(), K["T"].gen()
    dwork = DifferentialModule([[pi * (1 - p * T ** (p - 1))]], p=p)
    lower, upper = dwork.radius_of_convergence(0, depth=2).log_bounds()
    assert 0 < lower <= QQ(p - 1) / p**2 <= upper and upper - lower <= (
        QQ(1) / 10**6 if padic else 0
    )
    bessel = DifferentialModule([-(pi**2), T**2, T**3], p=p)
    for t in -2, -QQ(1) / 5:
        assert logs(bessel.radii(log_radius=t, depth=1)) == [3 * t * HALF] * 2


def test_the_trivial_valuation():
    for valuation in "trivial", TrivialValuation(QQ):
        M = DifferentialModule("T^2*D - 1", valuation=valuation)
        assert [M.radii(log_radius=t)[0].log() for t in (-1, 0, 2)] == [-2, 0, 2]
    M = DifferentialModule([-1, (x**2 + 1) ** 2], valuation="trivial")
    for center in GAUSSIAN.gen(), QQbar(-1).sqrt():
        assert logs(M.radii(center=center, log_radius=-1)) == [-2]


def test_the_t_adic_valuation():
    functions = FunctionField(QQ, "t")
    for K in QQ["t"].fraction_field(), LaurentSeriesRing(QQ, "t"), functions:
        t, T = K.gen(), K["T"].gen()
        M = DifferentialModule([-1 / t, (T - t) ** 2])
        assert logs(M.radii(center=t, log_radius=-3)) == [-7]
        assert logs(M.radii(center=0, log_radius=-3)) == [-3]
        assert pickle.loads(pickle.dumps(M)) == M
        assert logs(DifferentialModule(matrix([[t**-2]]), valuation=t).radii()) == [-2]
    v = functions.valuation(functions.gen())
    assert logs(DifferentialModule([1 / functions.gen(), 1], valuation=v).radii()) == [-1]


def random_operator(rng, ring):
    order = rng.randint(1, 2)
    scale = [QQ(3) ** rng.randint(-1, 1) for _ in range(order)]
    lower = [ring([a * rng.randint(-4, 4) for _ in range(2)]) for a in scale]
    return [*lower, ring([rng.randint(-2, 2), 1])]


@given(st.integers(0, 10**6))
@settings(max_examples=12)
def test_extension_of_scalars_changes_nothing(seed):
    rng = random.Random(seed)
    coefficients = random_operator(rng, R)
    point = Point(rng.randint(0, 2), QQ(rng.randint(-4, 3)) / 4)
    K = rng.choice([GAUSSIAN, NumberField(3 * x**2 - 1, "u"), GAUSSIAN.extension(x**2 - 3, "s")])
    found = [
        DifferentialModule(data, p=3).radii(point, depth=1, algorithm="recurrence")
        for data in (coefficients, [g.change_ring(K) for g in coefficients])
    ]
    assert bounds(found[0]) == bounds(found[1])


def test_centres_in_extensions():
    # y = (T^2 + 3)^(1/9) has log R = log rho - 5/2 about each root, up to their distance.
    ramified = Qp(3, 10).extension(x**2 + 3, names="pi")
    unramified = Qq(ZZ(9), 10, names="u")
    roots = [NumberField(x**2 + 3, "s").gen(), 1 + 2 * CyclotomicField(3).gen(), ramified.gen()]
    roots += [QQbar(-3).sqrt(), unramified.extension(x**2 + 3, names="b").gen()]
    for K in QQ, GAUSSIAN, Qp(3, 10), unramified:
        T = K["T"].gen()
        M = DifferentialModule([-2 * T / 9, T**2 + 3], p=3)
        for root in roots:
            assert logs(M.radii(center=root, log_radius=-2, depth=0)) == [-2 - 5 * HALF]


def test_a_centre_keeps_its_relation_to_the_constants():
    zeta = CyclotomicField(3).gen()
    M = DifferentialModule([-QQ(1) / 9, CyclotomicField(3)["T"].gen() - zeta], p=3)
    larger = CyclotomicField(9).gen()
    assert logs(M.radii(center=larger**3, log_radius=-2, depth=0)) == [-2 - 5 * HALF]
    assert logs(M.radii(center=larger**6, log_radius=-2, depth=0)) == [-3]
    with pytest.raises(ValueError, match="ambiguous"):
        M.radii(center=NumberField(x**2 + x + 1, "j").gen(), log_radius=-2, depth=0)


def test_a_centre_at_a_split_prime():
    M, i = DifferentialModule("(T - 2)*D - 1/25", p=5), GAUSSIAN.gen()
    with pytest.raises(ValueError, match="valuation="):
        M.radii(center=i, depth=0)
    near, far = GAUSSIAN.ideal(i - 2), GAUSSIAN.ideal(i + 2)
    assert logs(M.radii(Point(i, -1, valuation=near), depth=0)) == [-QQ(13) / 4]
    assert logs(M.radii(Point(i, -1, valuation=far), depth=0)) == [-QQ(9) / 4]
    assert M.radius_of_convergence(i, valuation=near, depth=0).log() == -QQ(13) / 4
    with pytest.raises(ValueError, match="does not agree"):
        DifferentialModule([i, 1], valuation=near).radii(Point(i, valuation=far), depth=0)


def test_modules_are_values():
    M = DifferentialModule("2*Dz - 2*z", p=3)
    assert M == DifferentialModule([[-x]], p=3) == copy.deepcopy(M) and M != "Dz - z"
    assert len({M, DifferentialModule("D - T", p=3), DifferentialModule("D - T", p=5)}) == 2
    assert repr(M).startswith("Differential module of rank 1 in z over Rational Field")
    assert latex(M) == r"\frac{d}{dz} + \left(-z\right)"
    assert r"\nabla = \frac{d}{dx} - " in latex(DifferentialModule([[x]], p=3))
    few, many = (DifferentialModule([Qp(3)(1).add_bigoh(n), 1]) for n in (2, 3))
    assert few != many
    series = DifferentialModule([QQ[["T"]].gen().add_bigoh(3), 1], p=3, tail=(0, -2))
    assert pickle.loads(pickle.dumps(series)) == series


def test_an_interrupted_module_stays_usable(monkeypatch):
    from sage_padicradii.algebra import cyclic

    def interrupt(*arguments, **keywords):
        raise KeyboardInterrupt

    M = DifferentialModule([[0, 1], [x, 0]], p=3)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(cyclic, "cyclic_operator", interrupt)
        M.radii(center=GAUSSIAN.gen(), depth=1, algorithm="recurrence")
    assert logs(M.radii(center=GAUSSIAN.gen(), depth=1)) == [-HALF] * 2


@pytest.mark.parametrize(
    "data, keywords, message",
    [
        ("D - 1", {"p": 6}, "not prime"),
        ("D - 1", {"p": -3}, "not prime"),
        ("D - 1", {"p": 2**4423 - 1}, "below 2"),
        ("D - 1", {}, "give a prime"),
        ("D - 1", {"p": 3, "valuation": "trivial"}, "different primes"),
        ("D - 1", {"valuation": "__import__('os')"}, "only valuation with a name"),
        ("D - 1", {"valuation": GAUSSIAN.ideal(5)}, "not prime"),
        ("D - t", {"valuation": QQ["t"].gen()}, "variable of the operator"),
        ([Qp(3)(1), 1], {"p": 5}, "different primes"),
        ([Qp(3)(1), Qp(5)(1)], {}, "one field"),
        (matrix(2, 3), {"p": 3}, "square"),
        (matrix(0, 0), {"p": 3}, "square"),
        ([[1, 2], [3]], {"p": 3}, "square"),
        ([0, 0], {"p": 3}, "zero"),
        ([], {"p": 3}, "zero"),
        (ore(R) * 0, {"p": 3}, "zero"),
        ([x], {"p": 3}, "order 0"),
        (matrix(GF(3)["T"], [[1]]), {"p": 3}, "characteristic 3"),
        (matrix(RR["T"], [[1]]), {"p": 3}, "cannot read coefficients"),
        (matrix(QQ["a, b"], [[1]]), {"p": 3}, "one variable"),
        ([x, QQ["y"].gen()], {"p": 3}, "one variable"),
        ([QQ["t"]["T"].gen(), 1], {"p": 3}, "t-adic"),
        (OrePolynomialRing(R, R.hom([x + 1]), "S").gen(), {"p": 3}, "not differential"),
        ([1, 1], {"p": 3, "product": "compose"}, "given as text"),
        ([1, 1], {"p": 3, "tail": 0}, "pair"),
        ([x, 1], {"p": 3, "tail": (0, -1)}, "no coefficient ends in"),
        (None, {"p": 3}, "an equation is"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_bad_equations(data, keywords, message):
    with pytest.raises((TypeError, ValueError), match=message):
        DifferentialModule(data, **keywords)


@pytest.mark.parametrize(
    "keywords, message",
    [
        ({"depth": -1}, "depth must be"),
        ({"depth": 1.5}, "depth must be"),
        ({"algorithm": "fast"}, "algorithm must be"),
        ({"center": Qp(5)(1)}, "5-adic"),
        ({"center": GF(3)(1)}, "the centre must be"),
        ({"center": x}, "the centre must be"),
    ],
)
def test_bad_questions(keywords, message):
    with pytest.raises((TypeError, ValueError), match=message):
        LEGENDRE.radii(**keywords)


def test_a_pickle_opens_in_a_fresh_process():
    M = DifferentialModule([Qp(3)(1) / 3, 1])
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer).radii(depth=0)[0].log())"
    run = subprocess.run([sys.executable, "-c", script], input=pickle.dumps(M), capture_output=True)
    assert run.stdout.strip() == b"-3/2", run.stderr
