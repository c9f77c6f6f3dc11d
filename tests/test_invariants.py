"""Slopes and index, against published values, counts of points, and their laws."""

import operator
import os
import random
from functools import partial
from itertools import accumulate, product

import pytest
from equations import NEAR_QUINTIC
from sage.libs.pari import pari
from sage.misc.latex import latex
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.padics.factory import Qp
from sage.rings.padics.precision_error import PrecisionError
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ

from sage_padicradii import DifferentialModule, Point, catalogue, limits

LONG = os.environ.get("PADICRADII_LONG")
T = QQ["T"].gen()
HALF, THIRD = QQ((1, 2)), QQ((1, 3))
GAUSSIAN = NumberField(T**2 + 1, "i")
OPEN = "D^2 - T^2*D - T^4 - T"  # at p = 3, log R = -1/2 - 2t where depth 0 sees it


def exponential(f, p):
    """Return the equation of exp(pi f)."""
    pi = NumberField(T ** (p - 1) + p, "pi").gen() if p > 2 else QQ(-2)
    ring = pi.parent()["T"]
    f = ring(f.numerator()) / ring(f.denominator())
    return DifferentialModule([-pi * f.derivative(), 1], p)


@pytest.mark.parametrize("p, d", [(2, 3), (3, 1), (3, 4), (5, 2)])
def test_a_tame_exponential(p, d):
    M = exponential(T**d, p)
    assert M.padic_slopes(outside=True) == M.formal_slopes(Infinity) == [d]
    assert M.padic_slopes() == M.formal_slopes(0) == [0]
    assert repr(M.euler_characteristic()) == str(1 - d)


@pytest.mark.parametrize("p", [2, 3, 5])
def test_the_table(p):
    wild = exponential(T**p, p)
    assert (wild.padic_slopes(outside=True), wild.formal_slopes(Infinity)) == ([1], [p])
    assert wild.euler_characteristic() == 0
    assert catalogue.dwork_exponential(p=p).euler_characteristic() == 1
    assert exponential(T + 1 / T, p).euler_characteristic() == -2
    assert catalogue.legendre(p=p).euler_characteristic() == (0 if p == 2 else -2)
    assert catalogue.dwork_bessel(p=p).padic_slopes() == [HALF, HALF]


def test_the_endomorphisms_of_bessel_at_2():
    bessel = catalogue.dwork_bessel(p=2)
    M = bessel.tensor_product(bessel.dual())
    assert M.padic_slopes() == [THIRD, THIRD, THIRD, 0]
    assert M.formal_slopes() == [HALF, HALF, 0, 0]


def degree_of_l_function(f, p, bound):
    """Return the degree of L(f), a polynomial of degree at most ``bound``, by counting points."""
    zeta = NumberField((T**p - 1) // (T - 1), "z").gen()
    sums, coefficients = [], [1]
    for n in range(1, bound + 2):
        g = pari.ffinit(p, n).ffgen()
        total = 0
        for digits in product(range(p), repeat=n):
            x = sum(a * g**j for j, a in enumerate(digits)) + 0 * g
            top, bottom = (
                sum(int(a) * x**j for j, a in enumerate(h))
                for h in (f.numerator(), f.denominator())
            )
            total += zeta ** int((top / bottom).trace().lift()) if bottom else 0
        sums.append(total)
        coefficients.append(sum(s * c for s, c in zip(sums, coefficients[::-1])) / QQ(n))
    assert coefficients[-1] == 0
    return max(n for n, c in enumerate(coefficients) if c)


@pytest.mark.parametrize("seed", range(40 if LONG else 8))
def test_degrees_of_l_functions(seed):
    """Poles may be wild, irrational, or congruent to each other and to zeros."""
    draw = random.Random(seed)
    p = draw.choice([2, 2, 3])
    bottom = T ** draw.randint(1, 3 if p == 2 else 2)
    bottom += sum(draw.randint(-3, 3) * T**j for j in range(bottom.degree()))
    top = sum(draw.randint(-3, 3) * T**j for j in range(bottom.degree()))
    d = draw.choice([1, 3] if p == 2 else [1])
    f = T**d + top / bottom
    f = f.numerator() / f.denominator()
    expected = degree_of_l_function(f, p, d - 1 + 2 * bottom.degree())
    assert exponential(f, p).euler_characteristic() == -expected


@pytest.mark.parametrize("p, poles, h", [(3, T**2 + 1, 2), (5, T**2 + 1, 2), (2, T**2 + 1, 1)])
def test_conjugate_holes_are_counted(p, poles, h):
    M = DifferentialModule([-poles.derivative() / (7 * poles), 1], p)  # solvable everywhere
    assert M.euler_characteristic() == 1 - h


@pytest.mark.parametrize("p, h", [(2, 1), (3, 2)])
def test_holes_on_a_ramified_circle(p, h):
    """The square roots of p are at the distance |2| from each other, relative to their size."""
    M = DifferentialModule([-2 * T / (7 * (T**2 - p)), 1], p)
    assert [M.euler_characteristic(0, t) for t in (-1, -HALF, 0)] == [1, 1 - h, 0]
    assert M.euler_characteristic(0, 1 - AA(2).sqrt()) == 0


def test_holes_that_are_given():
    M, i = DifferentialModule("D^2", p=3), GAUSSIAN.gen()
    lists = [], [1, 4], [0, "1/2", 1], [i], [i, -i, 1 + i, 3 + i]
    assert [M.euler_characteristic(holes=holes) for holes in lists] == [2, 0, -4, 0, -4]
    assert M.euler_characteristic(1, -1, holes=[1, 4, 10]) == -2
    at_5 = Point(i, valuation=GAUSSIAN.ideal(2 - i))
    trivial = DifferentialModule("D", p=5)
    assert [trivial.euler_characteristic(holes=[at_5, n]) for n in (2, 3)] == [0, -1]


def test_an_apparent_singular_point_is_no_hole():
    M = catalogue.legendre(p=5).change_basis([["T - 2", 0], [0, 1]])
    assert M.euler_characteristic() == -2 and M.euler_characteristic(holes=[2]) == -4


def random_module(draw, p):
    """Return an equation of order 2 that is singular at 0 and 1 at most; most radii are small."""
    a, b = (draw.choice([1, -1, 5]) * QQ(p) ** draw.randint(-4, -2) for _ in range(2))
    first, last = f"({a})*T^{draw.randint(0, 3)}", f"({b * b})*T^{draw.randint(0, 4)}"
    return DifferentialModule(f"(T - 1)^{draw.randint(0, 2)}*theta^2 + {first}*theta + {last}", p)


@pytest.mark.parametrize("seed", range(20 if LONG else 3))
def test_additivity_over_direct_sums(seed):
    """The sum is given in a basis that hides its summands."""
    draw = random.Random(seed)
    modules = iter(lambda: random_module(draw, 3), None)
    M = next(M for M in modules if M.radii(depth=0, algorithm="recurrence").is_exact())
    N = exponential(T ** draw.randint(1, 2) / 3 + 1 / T, 3)
    G = M.direct_sum(N).change_basis([[1, 0, 0], [0, 1, 1], [1, 0, 1]]).connection_matrix()
    both, ours, theirs = (
        L.euler_characteristic(holes=[0, 1]) for L in (DifferentialModule(G, 3), M, N)
    )
    assert both == ours + theirs


@pytest.mark.parametrize("seed", range(20 if LONG else 4))
def test_additivity_over_a_cut_annulus(seed):
    """
    The line less 0 and 1 is cut along circles. Each circle gives the slope of the total height
    across it, so the indices of all circles add up to minus the formal irregularities, less r.
    """
    draw = random.Random(seed)
    p = draw.choice([2, 3])
    modules = iter(lambda: random_module(draw, p), None)
    M = next(M for M in modules if not any(M.radii_along(s, depth=1).undecided() for s in (0, 1)))
    total = M.euler_characteristic(holes=[0, 1])
    for center in 0, 1:
        profile = M.radii_along(center)
        cuts = {t for t in profile.breaks() if t < 0 or t > 0 == center} | {QQ((-1, 7))}
        total += sum(M.euler_characteristic(center, t, holes=[center]) for t in cuts)
    assert total == -2 - sum(sum(M.formal_slopes(s)) for s in (0, 1, Infinity))


@pytest.mark.parametrize("p, n", [(2, 2), (2, 3), (3, 2), (3, 3), (5, 2)])
def test_gaos_inequalities(p, n):
    """Each sum of the largest p-adic slopes is at most that of the formal ones."""
    bessel = catalogue.dwork_bessel(p=p)
    for M in bessel.symmetric_power(n), bessel.pullback(f"T^{n}"), exponential(1 / T**n, p):
        padic, formal = M.padic_slopes(), M.formal_slopes()
        assert all(a <= b for a, b in zip(accumulate(padic), accumulate(formal), strict=True))
        assert sum(padic) in ZZ and padic == sorted(padic, reverse=True) and padic[0] > 0


def test_formal_slopes():
    M = DifferentialModule("(T^2 + 1)^3*D^2 - T^9", p=5)
    assert M.formal_slopes(GAUSSIAN.gen()) == [HALF, HALF]  # whichever prime above 5 is meant
    assert M.formal_slopes("oo") == M.pullback("1/T").formal_slopes(0) == [5 * HALF] * 2
    assert M.formal_slopes(1) == [0, 0]
    mixed = DifferentialModule([["1/T^2", 1], [0, "1/T^4"]], p=3)
    assert mixed.formal_slopes() == mixed.change_basis([[1, 0], ["T", 1]]).formal_slopes() == [3, 1]


def test_what_is_undecided_or_not_solvable_is_refused():
    M, t = DifferentialModule(OPEN, p=3), QQ((-1, 6))
    with pytest.raises(ValueError, match=r"R_1 is not solvable: log R_1 = -5/2"):
        M.padic_slopes(0, 1)
    with pytest.raises(ValueError, match=r"not solvable: log R_1 <= -1/3"):
        M.padic_slopes(0, "-1/12", outside=True, depth=0, proof=False)
    for ask in partial(M.padic_slopes, outside=True), M.euler_characteristic:
        with pytest.raises(ValueError, match=r"R_1 is undecided at depth 0.*proof=False"):
            ask(0, t, depth=0)


def test_conjectured_invariants_are_marked():
    M, t = DifferentialModule(NEAR_QUINTIC, 5), QQ((10, 3))
    slopes = M.padic_slopes(QQ(5) ** -5, t, outside=True, depth=1, proof=False)
    assert slopes == [QQ((3, 4))] * 4 and "conjectured from depth 1" in repr(slopes)
    chi = M.euler_characteristic(QQ(5) ** -5, t, depth=1, proof=False)
    assert chi == -3 and chi in ZZ and chi.conjecture_depth() == 1
    for shown in str(chi), latex(chi), latex(slopes):
        assert "conjectured from depth 1" in shown
    assert type(catalogue.dwork_bessel(p=3).padic_slopes(proof=False)) is list


def test_the_hypothesis_is_printed_where_it_is_needed():
    chi = catalogue.legendre(p=3).euler_characteristic()
    assert all("non-Liouville" in shown for shown in (str(chi), latex(chi), chi.hypothesis()))
    assert repr(-chi) == "2" and hash(chi) == hash(-2) and not chi.is_conjectural()
    assert DifferentialModule("D - T/9", p=3).euler_characteristic().hypothesis() is None


@pytest.mark.parametrize("name", "add sub mul truediv floordiv mod pow and_ or_ lt eq".split())
def test_the_index_computes_as_an_integer(name):
    chi, operation = DifferentialModule("D^2", p=3).euler_characteristic(), getattr(operator, name)
    others = [3, ZZ(3), chi] + [HALF, T + 1, Qp(3)(2)] * (name in ("add", "mul", "truediv"))
    for other in others:
        plain = ZZ(2) if other is chi else other
        assert repr(operation(chi, other)) == repr(operation(ZZ(2), plain))
        assert repr(operation(other, chi)) == repr(operation(plain, ZZ(2)))
    assert (QQ(chi), pari(chi), T**chi, [0, 1, 2][chi], chi.gcd(4)) == (2, 2, T**2, 2, 2)


def test_inexact_input():
    x = Qp(3, 10)["T"].gen()
    M = DifferentialModule([x / 9, 1])
    assert (M.euler_characteristic(), M.formal_slopes(Infinity)) == (-1, [2])
    assert DifferentialModule([1, x**2]).formal_slopes() == [1]
    with pytest.raises(PrecisionError, match="which coefficients vanish"):
        DifferentialModule([1, (x + 1) ** 2]).formal_slopes(-1)
    with pytest.raises(PrecisionError, match="every digit"):
        M.formal_slopes(Qp(3, 10)(1))
    with pytest.raises(PrecisionError, match="no open disc"):
        DifferentialModule("D", p=3).padic_slopes(Qp(3, 2)(1), -2)


@pytest.mark.parametrize(
    "options, error, cause",
    [
        ({"holes": 1}, TypeError, "list of centres"),
        ({"holes": "01"}, TypeError, "list of centres"),
        ({"holes": [THIRD]}, ValueError, "outside the disc"),
        ({"holes": [Infinity]}, ValueError, "leave it out"),
        ({"proof": "no"}, TypeError, "True or False"),
    ],
)
def test_bad_arguments(options, error, cause):
    with pytest.raises(error, match=cause):
        DifferentialModule("D", p=3).euler_characteristic(**options)


def test_a_hole_past_the_limit_on_degrees(monkeypatch):
    monkeypatch.setattr(limits, "extension_degree", 1)
    with pytest.raises(limits.LimitError, match="extension_degree"):
        DifferentialModule("2*(T^2 + 1)*D - T", p=3).euler_characteristic()
