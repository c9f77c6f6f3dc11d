"""
Conjectured graphs: their values, what stays proven, their marks and their storage.

``data/graph_conjecture.json`` and ``.sobj`` hold the graph of the fixture ``guessed``, and the
second also its vertices and edges. They are never written again.
"""

import json
import pickle
from pathlib import Path

import pytest
from equations import APERY, NEAR_QUINTIC, bounds, logs
from test_graph import shape

from sage_padicradii import DifferentialModule, from_json
from sage_padicradii.valued.fields import QQ

# isort: split
from sage.misc.latex import latex
from sage.misc.persist import loads

DATA = Path(__file__).parent / "data"
MARK = "conjectured from depth 1"
QUINTIC_AT_5 = sorted(
    edge + f" 1{f' {slope}' * 4}"
    for edge, slope in [
        ("5 +Infinity", 1),
        ("0 5", "3/4"),
        ("-Infinity 0", 1),
        ("10/3 5", "1/4"),
        ("-Infinity 10/3", 1),
    ]
)


@pytest.fixture(scope="module")
def proven():
    return DifferentialModule(NEAR_QUINTIC, 5).controlling_graph(depth=1)


@pytest.fixture(scope="module")
def guessed():
    return DifferentialModule(NEAR_QUINTIC, 5).controlling_graph(depth=1, proof=False)


def test_the_lines_are_continued(guessed):
    assert shape(guessed) == QUINTIC_AT_5 and guessed.gaps() == []
    assert logs(guessed.radii(center=QQ(5) ** -5, log_radius="17/5")) == [QQ("67/20")] * 4
    assert logs(guessed.radii(center=QQ(5) ** -5 + QQ(5) ** -3, log_radius=2)) == [2] * 4


@pytest.mark.parametrize("p", [2, 3])
def test_near_an_equation_whose_graph_is_proven(p):
    near = DifferentialModule(f"{APERY} + {p}^40*T", p)
    guess = near.controlling_graph(depth=1, proof=False)
    exact = DifferentialModule(APERY, p).controlling_graph(depth=1)
    assert exact.is_complete() and not guess.is_complete()
    assert shape(guess) == shape(exact) and guess.gaps() == []


def test_what_is_proven_is_unchanged(proven, guessed):
    assert guessed.is_conjectural() and not guessed.is_complete() and not proven.is_conjectural()
    assert guessed != proven
    outer = {key: value for key, value in guessed.to_json().items() if key != "conjecture"}
    assert outer == proven.to_json() and "conjecture" not in json.dumps(outer)
    for t in "2", "10/3", "17/5", "4":
        ours, theirs = (g.radii(center=QQ(5) ** -5, log_radius=t) for g in (guessed, proven))
        assert bounds(ours) == bounds(theirs)
        assert [R.is_conjectural() for R in ours] == [not R.is_exact() for R in theirs]


def test_a_complete_graph_has_no_conjecture():
    M = DifferentialModule("D - T^2 + 1", 5)
    assert M.controlling_graph(proof=False) == M.controlling_graph()
    with pytest.raises((TypeError, ValueError), match="proof"):
        M.controlling_graph(proof="no")


def test_branches_that_the_depth_does_not_see_leave_a_gap():
    # The line of R_1 R_2 passes the Gauss point, where it is shared by two singular points.
    M = DifferentialModule("T^2*(T - 1)^2*D^2 + T*D - 2*T^4 - 1", 3)
    graph = M.controlling_graph(depth=0, proof=False)
    assert "the conjectured radii do not balance" in {cause for _, cause in graph.gaps()}
    assert "with gaps" in str(graph)


def test_marks(proven, guessed):
    edge = next(edge for edge in guessed.edges() if edge.slopes()[0] == QQ("1/4"))
    shown = [guessed, latex(guessed), guessed._repr_html_(), guessed.vertices(), guessed.gaps()]
    for value in *shown, edge, edge.slopes(), edge.profile().breaks():
        assert MARK in str(value)
    assert "proof=False" not in str(guessed)
    for text in str(proven), str(latex(proven)), proven._repr_html_():
        assert text.count("proof=False") == 1 and "conjectured" not in text
    assert "t] (4 times)" in str(proven)


def test_the_picture_marks_conjectures(guessed):
    picture = guessed.plot()
    assert f"(?) {MARK}" in {item.options().get("legend_label") for item in picture}
    labels = {item.string for item in picture if hasattr(item, "string")}
    assert {r"$R = 5^{10/3}\ (\times 4)\ (?)$", r"$R = 1\ (\times 4)$"} <= labels


def test_round_trips(guessed):
    for copy in from_json(json.dumps(guessed.to_json())), pickle.loads(pickle.dumps(guessed)):
        assert copy == guessed and str(copy) == str(guessed) and copy.edges() == guessed.edges()


def test_stored():
    graph, vertices, edges = loads((DATA / "graph_conjecture.sobj").read_bytes())
    for copy in graph, from_json((DATA / "graph_conjecture.json").read_text()):
        assert shape(copy) == QUINTIC_AT_5 and copy.is_conjectural() and not copy.is_complete()
    assert vertices == graph.vertices() and edges == graph.edges() and MARK in str(vertices)


def test_a_conjecture_is_not_read_as_the_proven_tree(guessed):
    data = guessed.to_json()
    with pytest.raises(ValueError, match="only in"):
        from_json({**data, **data["conjecture"]})
    for damage in [], {"paths": []}, {**data["conjecture"], "edges": []}:
        with pytest.raises(ValueError):
            from_json({**data, "conjecture": damage})
