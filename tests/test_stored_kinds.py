"""
Pickles of the other public kinds of value keep opening.

``data/stored_0_1_kinds.sobj`` is ``save(values(), ...)`` at commit 2fffa04, on SageMath 9.5. It is
never written again, nor is ``data/stored_0_1_end.sobj``, a singular point of its singular graph.
"""

from pathlib import Path

import pytest
from equations import logs
from sage.matrix.constructor import matrix
from sage.misc.persist import loads
from sage.rings.infinity import Infinity
from sage.rings.number_field.number_field import NumberField
from sage.rings.padics.factory import Qp
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ
from sage.version import version

from sage_padicradii import DifferentialModule, limits, sweep


def values():
    K = NumberField(QQ["x"]([3, 0, 1]), "a")
    graph = DifferentialModule("D - T^2 + 2", p=5).controlling_graph(depth=1)
    singular = DifferentialModule("3*(T^2 + 1)*D - T", p=3).controlling_graph(depth=1)
    series = PowerSeriesRing(QQ, "T")([QQ(1) / 3, 1], 4)
    return {
        "graph": graph,
        "singular graph": singular,
        "open graph": DifferentialModule("D^2 - T*D - T^2", p=3).controlling_graph(depth=0),
        "graph over a field": DifferentialModule([K["T"]([0, K.gen()]), 1], 3).controlling_graph(),
        "edge": graph.edges()[1],
        "vertex": graph.vertices()[2],
        "antecedent": DifferentialModule("D - 1", p=3).antecedent(log_radius="-1/4"),
        "factors": DifferentialModule("3*D^2 - D + T", p=3).factor_by_radii(precision=2),
        "sweep": sweep({"exp": "D - 1", "bad": "D -"}, [2, 3], depth=1, workers=1),
        "ramified": DifferentialModule([1 / K.gen(), 1], 3),
        "p-adic operator": DifferentialModule([Qp(5, 8)(1) / 25, 1]),
        "p-adic profile": DifferentialModule(matrix([[Qp(3, 10)(1) / 3]])).radii_along(depth=1),
        "series": DifferentialModule([series, 1], 3, tail=(0, -5)),
        "trivial": DifferentialModule("T^2*D - 1", valuation="trivial"),
        "built": DifferentialModule("D - 1", 3).pullback("T^2").dual(),
        "error": limits.LimitError("too much"),
    }


@pytest.fixture(scope="module")
def stored():
    return loads((Path(__file__).parent / "data" / "stored_0_1_kinds.sobj").read_bytes())


def test_every_value_is_there_with_its_type(stored):
    assert {k: type(v) for k, v in stored.items()} == {k: type(v) for k, v in values().items()}


def test_graphs(stored):
    graph, edge = stored["graph"], stored["edge"]
    assert graph.is_complete() and [e.conjugates() for e in graph.edges()] == [1, 2]
    assert logs(graph.radii(center=3, log_radius="-1/8")) == [QQ("-1/4")]
    assert (edge.slopes(), logs(edge.profile()("-1/16"))) == ([-1], [QQ("-3/16")])
    assert stored["vertex"].log_radius() == QQ("-1/8")
    assert logs(stored["singular graph"].radii()) == [QQ("-3/2")]
    assert [cause for _, cause in stored["open graph"].gaps()] == ["a radius is undecided"]
    assert logs(stored["graph over a field"].radii(log_radius=1)) == [-1]


@pytest.mark.skipif(version != "9.5", reason="Sage's own Infinity opens only where it was saved")
def test_an_end_of_a_graph():
    end = loads((Path(__file__).parent / "data" / "stored_0_1_end.sobj").read_bytes())
    assert end.log_radius() == -Infinity and end.center() ** 2 == -1


def test_antecedent_and_factors(stored):
    module, log_error, depth = stored["antecedent"]
    assert logs(module.radii(log_radius="-3/4", depth=0)) == [QQ("-3/2")]
    assert log_error <= -5 and depth == stored["antecedent"].depth >= 3
    found = stored["factors"]
    assert [L.degree() for L in found.factors] == [1, 1] and found.log_error <= -2
    assert logs(found.radii) == [QQ("-3/2"), QQ("-1/2")]


def test_sweep(stored):
    rows = {(row["name"], row["p"]): row for row in stored["sweep"]}
    assert [rows["exp", p]["radii"][0]["upper"] for p in (2, 3)] == ["-1", "-1/2"]
    assert len(rows) == 4 and "error" in rows["bad", 2]
    assert "exp is not solvable at p = 2, 3" in repr(stored["sweep"])


def test_modules(stored):
    assert logs(stored["ramified"].radii()) == [-1]
    assert logs(stored["p-adic operator"].radii()) == [QQ("-9/4")]
    assert logs(stored["p-adic profile"](0)) == logs(stored["series"].radii()) == [QQ("-3/2")]
    assert logs(stored["trivial"].radii(log_radius=-1)) == [-2]
    assert logs(stored["built"].radii()) == [QQ("-1/2")]
    assert str(stored["error"]) == "too much"
