"""Sizes that cannot finish are refused, and odd but harmless ones are not."""

from fractions import Fraction
from random import Random

import pytest
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.padics.factory import Qp
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.rational_field import QQ

from sage_padicradii import (
    DifferentialModule,
    Point,
    limits,
    pushforward_point,
    pushforward_radii,
)
from sage_padicradii.work import budget

T = QQ["T"].gen()
HUGE = 2**127 - 1


def dense(r, ring=QQ["T"], scale=1):
    rng = Random(r)
    return scale * matrix(ring, r, [ring([rng.randint(-9, 9) for _ in "ab"]) for _ in range(r * r)])


def module(data, p=3):
    return DifferentialModule(data, p)


HOPELESS = {
    "a cyclic vector at rank 55": lambda: module(dense(55)).radii(depth=1),
    "factoring": lambda: module("(T^10000 + T + 3)*D - 1").controlling_graph(),
    "Katz's vector": lambda: module(dense(30)).cyclic_vector("katz"),
    "the digits of an operator": lambda: module(dense(16, Qp(3)["T"])).operator(),
    "a change of basis": lambda: module(dense(60)).change_basis(dense(60)),
    "a connection matrix": lambda: module(matrix(ZZ, 10**5, sparse=True)),
    "an operator of order": lambda: module([1] * 2000),
    "moving the centre": lambda: module([T**50000, 1]).radii(center=1, log_radius=-1),
    "a denominator": lambda: module([[1 / (T**20000 + T + 1)]]).pushforward(),
    "a number field": lambda: module([NumberField(T**300 - 3, "a").gen(), 1]),
    "the antecedent": lambda: module("D - 1", HUGE).antecedent(log_radius=-1),
    "a list of": lambda: pushforward_radii([-1], HUGE),
    "the power": lambda: pushforward_point(Point(2, -1), HUGE),
}


@pytest.mark.parametrize("task", HOPELESS)
def test_a_hopeless_size_names_the_limit(task):
    with pytest.raises(limits.LimitError, match=f"{task}.*limits.work = None"):
        HOPELESS[task]()


def test_with_no_depth_a_large_system_keeps_the_bounds_of_its_matrix():
    # Its entries are integral, so no radius is below omega; a cyclic vector is out of reach.
    found = module(dense(45)).radii()
    assert found.depth() == 0 and {R.log_bounds() for R in found} == {(QQ(-1) / 2, 0)}
    with pytest.raises(limits.LimitError, match="rank 45.*no depth given: give depth="):
        module(dense(45)).radii_along()


def test_every_step_counts_toward_the_budget():
    with budget.call(depth=None):
        with budget.attempt(1):
            budget.charge(0.75, "a step")
            with budget.independent_attempt(2):
                budget.charge(1.5, "a search whose outcome is kept")
            budget.charge(0.1, "a step past the allowance")
            pytest.fail("an attempt ends at its first refusal")
        assert budget.spent() == 2.25
        with pytest.raises(limits.LimitError, match="the last step"):
            budget.charge(budget.CEILING - 2, "the last step")
    assert budget.spent() == 0


def test_symbolic_sizes():
    SR = pytest.importorskip("sage.symbolic.ring").SR
    with pytest.raises(limits.LimitError, match="degree 500, past limits.extension_degree"):
        module("D - 1").radii(center=SR(2) ** (QQ(1) / 500))
    with pytest.raises(limits.LimitError, match="the power 90000"):
        module([(SR.var("x") + 1) ** 90000, 1])


def test_the_limit_moves(monkeypatch):
    M = module(dense(3))
    monkeypatch.setattr(limits, "work", 1e-6)
    with pytest.raises(limits.LimitError):
        M.cyclic_vector("katz")
    monkeypatch.setattr(limits, "work", None)
    assert M.cyclic_basis("katz").det() != 0


def test_a_large_system_in_which_much_cancels_is_not_refused():
    assert module(matrix(QQ, 30)).operator().list() == [0] * 30 + [1]


def test_a_huge_depth_costs_nothing_once_the_radii_are_known():
    M, omega = module("D - 1"), QQ(-1) / 2
    assert M.factor_by_radii(depth=10**12).radii[0].log() == omega
    point = Point.nested(lambda n: (0, QQ(1) / (n + 1)), 0)
    assert M.radii(point, depth=10**12)[0].log() == omega
    assert "at depth 30" in str([g.options() for g in M.radii(depth=10**12).plot()])


@pytest.mark.parametrize("depth", ["1", QQ(2) / 2, Fraction(1), 1.0])
def test_a_depth_is_a_number_like_any_other(depth):
    assert module("D - 1").radii(depth=depth, algorithm="recurrence").depth() == 1


def test_sage_objects_come_back():
    D = OrePolynomialRing(T.parent(), T.parent().derivation(), "Dx").gen()
    M = module(D**2 + D - T)
    assert M.operator() == D**2 + D - T and M.dual().operator() == D**2 - D - T
    assert M.rank().parent() is ZZ
    assert M == module(vector([-T, 1, 1]))
