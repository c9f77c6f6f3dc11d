"""Every inexact constant lies within its claimed error, and transfer holds for all lifts."""

from random import Random

import pytest
from equations import bounds, logs
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.matrix.constructor import matrix
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.padics import factory
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ

from sage_padicradii import DifferentialModule
from sage_padicradii.valued.constants import modelled

x = QQ["x"].gen()
KINDS = "Qp Zp ZpCA ZpFM QpFP ZpFP".split()
# The prime, then the unramified modulus and the Eisenstein one; None leaves the step out.
TOWERS = [
    (3, None, None),
    (3, None, x**2 - 3),
    (3, None, x**2 + 3),
    (3, None, x**3 - 3 * x / 2 - QQ("6/5")),
    (2, None, x**4 - 2 * x - QQ("2/3")),
    (5, None, x**4 + 5),
    (3, x**2 - 2, None),
    (2, x**3 - x - 1, None),
    (5, x**2 - x / 2 + QQ("1/7"), None),
    (3, x**2 - 2, x**2 - 3),
    (2, x**2 - x - 1, x**3 - 2 * x - QQ("2/3")),
]


def valuation(z, p):
    """Return the valuation in a number field with one prime above p, from the norm."""
    if z.parent() is QQ:
        return z.valuation(p)
    return z.absolute_norm().valuation(p) / z.parent().absolute_degree() if z else Infinity


def moved(z, field):
    """Return the element of another tower of number fields that has the same coordinates."""
    return z if field is QQ else field([moved(c, field.base_field()) for c in z.list()])


def tower(kind, p, *moduli):
    """Return a p-adic ring, and pairs of a generator in it and in the exact field."""
    ring, exact, generators = getattr(factory, kind)(p, 12), QQ, []
    for name, modulus in zip("ua", moduli):
        if modulus is not None:
            ring = ring.extension(modulus, names=name)
            exact = exact.extension(modulus.change_ring(exact), name)
            generators.append((ring.gen(), exact.gen()))
    return ring, exact, generators


@pytest.mark.parametrize("kind", [*KINDS, "QpLC", "ZpLF"])
@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_a_constant_lies_within_its_error(kind):
    random, checked = Random(kind), 0
    for p, *moduli in TOWERS if kind in KINDS else TOWERS[:1]:
        try:
            ring, exact, generators = tower(kind, p, *moduli)
        except (NotImplementedError, KeyError):  # Sage lacks this extension of this kind
            continue
        for _ in range(12):
            # One monomial in the generators: a floating-point sum may claim digits that it lacks.
            terms = 1 if kind.endswith(("FP", "LF")) else random.randint(1, 4)
            ours, theirs = ring.zero(), exact.zero()
            for _ in range(terms):
                c = QQ((random.choice([-1, 1]) * random.randint(1, 50), random.choice([1, 1, 7])))
                c *= QQ(p) ** random.randint(-2 if ring.is_field() else 0, 3)
                term, same = ring(c), exact(c)
                for inexact, generator in generators:
                    n = random.randint(0, 5)
                    term, same = term * ring(inexact) ** n, same * generator**n
                ours, theirs = ours + term, theirs + same
            if random.random() < 0.3 and kind in ("Qp", "Zp", "ZpCA"):
                ours = ours.add_bigoh(random.randint(1, 9))
            lift, error = modelled(ours)
            assert valuation(moved(lift, exact) - theirs, p) >= -error, (ring, ours, theirs)
            checked += 1
    assert checked >= (100 if kind in KINDS[:2] else 12)


@settings(max_examples=20)
@given(st.lists(st.integers(-9, 9), min_size=1, max_size=5), st.integers(0, 3), st.integers(1, 9))
def test_a_series_lies_within_its_error(coefficients, pole, digits):
    t = QQ["t"].fraction_field().gen()
    exact = QQ["t"](coefficients) / (1 - 2 * t) / t**pole
    ring = LaurentSeriesRing(QQ, "t") if pole else PowerSeriesRing(QQ, "t")
    lift, error = modelled((ring(exact.numerator()) / ring(exact.denominator())).add_bigoh(digits))
    assert error == -digits
    assert lift == exact or (lift - exact).valuation(t.numerator()) >= digits


def test_a_nilpotent_matrix_over_a_ramified_field():
    K = factory.Qp(3, 20).extension(x**2 - 3, names="a")
    M = DifferentialModule(matrix(K, [[K.gen(), 1], [-3, -K.gen()]]))
    assert M.radius_of_convergence().log_bounds()[1] == Infinity  # the solutions are polynomials


def test_a_centre_in_a_ramified_field():
    K = factory.Qp(3, 20).extension(x**2 - 3, names="a")
    M = DifferentialModule("(T-3)^2*D - 1", p=3)
    assert logs(M.radii(center=K(3), log_radius=-21)) == [QQ("-85/2")]  # exp(-1/(T - 3))


def test_transfer_proves_inexact_input_solvable():
    M = DifferentialModule([factory.Qp(3, 20)(1), 1])  # every lift converges up to omega
    profile = M.radii_along(0)
    for t in ZZ(-5), QQ("-1/2"):
        assert logs(M.radii(log_radius=t)) == logs(profile(t)) == [t]
    assert logs(M.radii(log_radius="-1/3")) == logs(profile("-1/3")) == [QQ("-1/2")]


@pytest.mark.parametrize("p", [2, 3])
def test_transfer_claims_nothing_that_a_lift_refutes(p):
    K, w = factory.Qp(p, 20), QQ((1, p - 1))
    T = K["T"].gen()
    # The lifts of y' = O(p^4) T^n y include exp(p^4 T^(n+1)/(n+1)), and 1.
    for n in range(3):
        M = DifferentialModule([K(0, 4) * T**n, 1])
        worst = DifferentialModule([p**4 * x**n, 1], p)
        profile, edge = M.radii_along(0), QQ(4) / (n + 1)
        assert profile(edge - 2 * w - 1)[0].is_solvable() is True
        for t in (edge - QQ((k, 12)) for k in range(1, 24, 2)):
            (truth,) = logs(worst.radii(log_radius=t))
            for ((lower, upper),) in bounds(M.radii(log_radius=t)), bounds(profile(t)):
                assert lower <= truth and upper == t
