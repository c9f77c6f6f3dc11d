"""
Pickles of release 0.1 keep opening.

``data/stored_0_1.sobj`` is ``save(values(), ...)`` on SageMath 9.5. It is never written again.
"""

from pathlib import Path

import pytest
from sage.matrix.constructor import matrix
from sage.misc.persist import loads
from sage.rings.number_field.number_field import NumberField
from sage.rings.padics.factory import Qp
from sage.rings.rational_field import QQ

from sage_padicradii import DifferentialModule, Point, catalogue


def values():
    K, M = NumberField(QQ["x"]([1, 0, 1]), "i"), catalogue.legendre(p=2)
    return {
        "module": M,
        "system": DifferentialModule([["1/z", "z"], [0, "1/3"]], p=3),
        "number field": DifferentialModule([1 / (K.gen() - 2), 1], valuation=K.ideal(K.gen() - 2)),
        "p-adic": DifferentialModule(matrix([[Qp(3, 10)["T"].gen() / 3]])),
        "point": Point("1/2", "-1/4"),
        "type 3": Point(1, radius="1/2"),
        "type 4": Point.nested([(0, 0), (1, "-1/2")], -1),
        "radii": M.radii(log_radius=-2, depth=1),
        "undecided": catalogue.apery(p=3).radii(depth=1, algorithm="recurrence"),
        "irrational": catalogue.exponential(p=3).radii(Point(radius="1/2"), depth=1),
        "radius": catalogue.airy(p=5).radius_of_convergence(depth=1),
        "profile": DifferentialModule("D - T", p=3).radii_along(depth=1),
    }


@pytest.fixture(scope="module")
def stored():
    return loads((Path(__file__).parent / "data" / "stored_0_1.sobj").read_bytes())


def test_stored_values_equal_fresh_ones(stored):
    fresh = values()
    assert stored.keys() == fresh.keys()
    # To Sage, a number field or a p-adic field saved by another of its releases is another field.
    for name in fresh.keys() - {"number field", "p-adic"}:
        assert stored[name] == fresh[name]
    for name in "number field", "p-adic":
        assert str(stored[name].operator()) == str(fresh[name].operator())


def test_stored_values_still_work(stored):
    def logs(radii):
        return [str(radius.log()) for radius in radii]

    assert logs(stored["module"].radii(depth=1)) == ["-2", "-2"]
    assert logs(stored["system"].radii(depth=1)) == ["-3/2", "0"]
    assert logs(stored["number field"].radii(depth=0)) == ["-5/4"]
    assert logs(stored["p-adic"].radii(depth=0)) == ["-3/2"]
    assert stored["p-adic"].connection_matrix()[0, 0].numerator()[1].precision_absolute() == 9
    assert logs(catalogue.exponential(p=3).radii(stored["type 4"], depth=1)) == ["-1"]
    assert (stored["point"].center(), stored["point"].log_radius()) == (QQ(1) / 2, QQ(-1) / 4)
    assert logs(stored["radii"]) == ["-3", "-3"] and stored["radii"].point() == Point(0, -2)
    assert stored["undecided"][0].log_bounds() == (QQ(-1) / 6, 0)
    assert stored["undecided"].depth() == 1 and "depth 1" in stored["undecided"][0].reason()
    assert stored["irrational"][0] == QQ(1) / 2
    assert stored["radius"].log() == QQ(-1) / 6
    assert stored["profile"].breaks() == [QQ(-1) / 4] and logs(stored["profile"](1)) == ["-3/2"]
