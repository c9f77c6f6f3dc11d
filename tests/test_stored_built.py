"""
Pickles of built modules keep their history, and a history proves nothing that is not so.

``data/stored_built.sobj`` is ``save(values(), ...)`` on SageMath 9.5. It is never written again.
"""

import pickle
from pathlib import Path

import pytest
from equations import apery_2, logs
from sage.misc.persist import dumps, loads
from sage.rings.number_field.number_field import NumberField
from sage.rings.padics.factory import Qp
from sage.rings.rational_field import QQ

from sage_padicradii import DifferentialModule, catalogue
from sage_padicradii.algebra.origin import Built, ancestors


def values():
    M, K = DifferentialModule(apery_2(3), 5), NumberField(QQ["x"]([5, 0, 1]), "a")
    hidden = M.change_basis([["T", 1], [1, "T^2 + 3"]])
    exact = DifferentialModule([[0]], 5).direct_sum(DifferentialModule([[Qp(5, 9)(0)]]))
    return {
        "products": hidden.dual().tensor_product(M).direct_sum(M.symmetric_power(2)),
        "pull-back": hidden.exterior_power(1).pullback("T^2 + 1/T"),
        "push-forward": hidden.pushforward(1),
        "number field": hidden.pullback("T^2").tensor_product(DifferentialModule([[K.gen()]], 5)),
        "p-adic field": hidden.tensor_product(exact),
    }


def history(M):
    return [part.origin.name for part in ancestors(M._equation) if isinstance(part, Built)]


def check(name, M):
    # A solvable radius gives one again and four of omega^p; exp(aT) is solvable if |a| <= omega.
    expected = [QQ("-5/4")] * 8 + [0, 0] if name == "push-forward" else [0] * M.rank()
    assert logs(M.radii()) == expected and "change_basis" in history(M)


def test_stored_modules_keep_their_history():
    stored = loads((Path(__file__).parent / "data" / "stored_built.sobj").read_bytes())
    fresh = values()
    assert stored.keys() == fresh.keys()
    for name, M in stored.items():
        check(name, M)
        assert str(M.connection_matrix()) == str(fresh[name].connection_matrix())


def test_a_module_comes_back_with_its_history():
    for name, M in values().items():
        again = loads(dumps(M))
        assert again == M and again.__reduce__() == M.__reduce__()
        check(name, again)


def test_a_rational_part_is_still_recognised_over_a_large_field():
    M = catalogue.apery(3, p=7).tensor_product(catalogue.dwork_exponential(p=7))
    assert logs(loads(dumps(M)).radii()) == [0, 0, 0]


def test_a_long_chain_needs_no_recursion():
    M = DifferentialModule("theta - 1/2", 3)
    for _ in range(1100):
        M = M.dual()
    again = pickle.loads(pickle.dumps(M))
    i = NumberField(QQ["x"]([1, 0, 1]), "i").gen()
    assert logs(again.radii(center=i, log_radius=-1)) == [-1]
    assert len(again.__reduce__()[1][-1]) == 1101


@pytest.mark.parametrize("damage", ["another equation", "an unknown construction"])
def test_a_history_that_does_not_give_the_equation_is_dropped(damage):
    restore, (*stored, (given, step)) = DifferentialModule(apery_2(4), 3).dual().__reduce__()
    if damage == "another equation":
        given = DifferentialModule("theta^2", 3).dual().__reduce__()[1][-1][0]
    else:
        step = ("convolution", *step[1:])
    M = restore(*stored, (given, step))
    assert history(M) == [] and logs(M.radii()) == [QQ("-1/2")] * 2
