"""The named equations kill the series that define them, and have the known radii."""

from math import comb, factorial, prod

import pytest
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ

from sage_padicradii import catalogue, limits

N = 20
SERIES = PowerSeriesRing(QQ, "T", default_prec=N)
T = SERIES.gen()
HALF, THIRD = QQ(1) / 2, QQ(1) / 3


def series(term):
    return SERIES([term(n) for n in range(N)], N)


def rising(a, n):
    return QQ(prod(a + i for i in range(n)))


def gauss(a, b, c):
    return series(lambda n: rising(a, n) * rising(b, n) / rising(c, n) / factorial(n))


def apery(k_power):
    return series(lambda n: sum(comb(n, k) ** 2 * comb(n + k, k) ** k_power for k in range(n + 1)))


def kills(module, y):
    coefficients = [c.parent().fraction_field()(c) for c in module.operator().list()]
    common = prod(c.denominator() for c in coefficients)
    total = 0
    for c in coefficients:
        total += y.parent()((c * common).numerator().list()) * y
        y = y.derivative()
    return total.valuation() >= total.prec() >= N - 5


def logs(module, log_radius, depth):
    return [radius.log() for radius in module.radii(log_radius=log_radius, depth=depth)]


SOLUTIONS = [
    ("exponential", [THIRD], (T / 3).exp(N)),
    ("power", ["1/3", -1], series(lambda n: (-1) ** n * rising(-THIRD, n) / factorial(n))),
    ("artin_hasse", [2], (T + T**3 / 3 + T**9 / 9).exp(N)),
    ("airy", [], series(lambda k: rising(THIRD, k) * 3**k / factorial(3 * k))(T**3)),
    ("bessel", [2], T**2 * series(lambda k: QQ(-4) ** -k / factorial(k) / factorial(k + 2))(T**2)),
    ("hypergeometric", [[THIRD, 2], [HALF]], gauss(THIRD, 2, HALF)),
    ("hypergeometric", [[], []], T.exp(N)),
    ("legendre", [], series(lambda n: QQ(comb(2 * n, n)) ** 2 / 16**n)),
    # With epsilon = 0 and q = a*alpha*beta, Heun's equation is Gauss's; so it is in T^2 for a = -1.
    ("heun", [7, 14 * THIRD, THIRD, 2, HALF, 3 + THIRD - HALF], gauss(THIRD, 2, HALF)),
    ("heun", [-1, 0, 1, 4, 2, 2], gauss(HALF, 2, 3 * HALF)(T**2)),
    ("apery", [2], apery(1)),
    ("apery", [3], apery(2)),
    ("quintic", [], series(lambda n: factorial(5 * n) // factorial(n) ** 5)),
]


@pytest.mark.parametrize("name, parameters, y", SOLUTIONS, ids=[row[0] for row in SOLUTIONS])
def test_the_defining_series_is_a_solution(name, parameters, y):
    module = getattr(catalogue, name)(*parameters, p=3)
    assert kills(module, y)
    assert not kills(module, y + T**5)


@pytest.mark.parametrize("p", [2, 3, 5])
def test_dwork_exponential(p):
    module = catalogue.dwork_exponential(p=p)
    assert module.radius_of_convergence(depth=2).log() == QQ(p - 1) / p**2


@pytest.mark.parametrize("p, m", [(2, 0), (2, 2), (3, 1), (5, 1)])
def test_artin_hasse(p, m):
    radius = catalogue.artin_hasse(m, p=p).radius_of_convergence(depth=2)
    assert radius.log() == -(m + 1 + QQ(1) / (p - 1)) / p ** (m + 1)


@pytest.mark.parametrize("p", [2, 5, 7])
def test_exponential_power_and_airy(p):
    w = QQ(1) / (p - 1)
    assert logs(catalogue.exponential(p, p=p), 2, 1) == [1 - w]
    assert catalogue.power(QQ(1) / p, -1, p=p).radius_of_convergence(depth=1).log() == -1 - w
    assert catalogue.airy(p=p).radius_of_convergence(depth=1).log() == -2 * w / 3


@pytest.mark.parametrize("p", [2, 3, 5])
@pytest.mark.parametrize("t", [QQ(-3), -QQ(2) / 3])
def test_dwork_bessel(p, t):
    assert logs(catalogue.dwork_bessel(p=p), t, 2) == [3 * t / 2] * 2


@pytest.mark.parametrize("t", [QQ(0), QQ(-1), QQ(-3)])
def test_legendre(t):
    assert logs(catalogue.legendre(p=2), t, 2) == [t / 2 - 2] * 2
    assert logs(catalogue.legendre(p=3), t, 1) == [t] * 2


def test_apery_with_its_accessory_parameter_moved():
    assert logs(catalogue.apery(shift=3**8, p=3), 0, 5) == [-QQ(1) / 162] * 2


def test_a_parameter_in_a_number_field():
    root = QuadraticField(3, "a").gen()
    assert logs(catalogue.exponential(1 / root, p=3), 0, 0) == [-1]


@pytest.mark.parametrize(
    "call, error, words",
    [
        (lambda: catalogue.dwork_exponential(p=4), ValueError, "prime"),
        (lambda: catalogue.dwork_bessel(p=10**9 + 7), limits.LimitError, "extension_degree"),
        (lambda: catalogue.artin_hasse(10**9, p=3), ValueError, "10000"),
        (lambda: catalogue.artin_hasse(-1, p=3), ValueError, "integer"),
        (lambda: catalogue.apery(4, p=3), ValueError, "2 or 3"),
        (lambda: catalogue.hypergeometric("12", [1], p=3), TypeError, "two lists"),
        (lambda: catalogue.power("a", p=3), ValueError, "parameter"),
    ],
)
def test_bad_parameters(call, error, words):
    with pytest.raises(error, match=words):
        call()
