"""The controlling graph: closed forms, agreement with pointwise radii, limits, and storage."""

import json
import pickle
import sys
from random import Random

import pytest

from sage_padicradii import DifferentialModule, Point, from_json, limits
from sage_padicradii.valued.fields import rationals

# isort: split
from sage.matrix.constructor import matrix
from sage.rings.infinity import Infinity as oo
from sage.rings.number_field.number_field import NumberField
from sage.rings.padics.factory import Qp
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ

T = QQ["T"].gen()
F = QQ["T"].fraction_field()
LEGENDRE = "theta^2 - T*(theta + 1/2)^2"
APERY = "theta^3 - T*(2*theta + 1)*(17*theta^2 + 17*theta + 5) + T^2*(theta + 1)^3"


def graph_of(data, p, depth=1, **options):
    return DifferentialModule(data, p, **options).controlling_graph(depth=depth)


def shape(graph):
    """Return (lower end, upper end, conjugates, slopes) for each edge, as sorted text."""
    rows = [
        [*(end.log_radius() for end in edge.ends()), edge.conjugates(), *edge.slopes()]
        for edge in graph.edges()
    ]
    return sorted(" ".join(map(str, row)) for row in rows)


def logs(radii):
    return [str(radius.log()) for radius in radii]


@pytest.fixture(scope="module")
def wild():
    return graph_of("D - T^2 - 1", 3, depth=None)


def test_two_rational_branches():
    graph = graph_of("D - T^2 + 1", 5)
    assert graph.is_complete()
    assert graph.vertices()[1:] == [Point(0, 0), Point(1, "-1/8"), Point(-1, "-1/8")]
    assert shape(graph) == ["-1/8 0 1 -1", "-1/8 0 1 -1", "0 +Infinity 1 -2"]
    assert logs(graph.radii(center=0, log_radius="-1/8")) == ["-1/4"]
    assert logs(graph.radii(center=4, log_radius="-1/16")) == ["-3/16"]


def test_two_conjugate_branches():
    graph = graph_of("D - T^2 + 2", 5)
    assert graph.is_complete()
    assert shape(graph) == ["-1/8 0 2 -1", "0 +Infinity 1 -2"]
    assert graph.vertices()[-1].center().minpoly().list() == [-2, 0, 1]
    root = NumberField(T**2 - 7, "s").gen()
    assert logs(graph.radii(center=-root, log_radius="-1/16")) == ["-3/16"]


def test_wild_branches(wild):
    assert wild.is_complete()
    assert shape(wild) == ["-1/9 +Infinity 1 -2", "-7/36 -1/9 1 -1", "-7/36 -1/9 1 -1"]
    assert [v.center().minpoly().degree() for v in wild.vertices()[2:]] == [9, 9]
    assert logs(wild.radii(center=0, log_radius="-1/4")) == ["-5/18"]
    assert logs(wild.radii(center=NumberField(T**2 + 1, "i").gen(), log_radius="-1/8")) == ["-1/2"]
    first = NumberField(T**9 - 3, "c").gen()  # leaves the branch at -5/27
    assert logs(wild.radii(center=first, log_radius="-7/36")) == ["-11/54"]


def test_wild_branches_lead_to_the_zeros_of_the_witt_vector(wild):
    zeta = NumberField(T**6 + T**3 + 1, "z").gen()
    zeros = ((zeta - 1) ** 3 / (zeta**3 - 1)).minpoly()((T**2 + 1) ** 3)
    for end in wild.vertices()[2:]:
        field = end.valuation()
        distances = field.root_log_norms(field.ring(zeros)(field.ring([end.center(), 1])))
        assert sum(d <= end.log_radius() for d in distances) == zeros.degree() // 2


def test_legendre():
    graph = graph_of(LEGENDRE, 2)
    assert graph.is_complete()
    assert shape(graph) == sorted(
        ["0 +Infinity 1 1 1", *["-4 0 1 1/2 1/2", "-Infinity -4 1 1 1"] * 2]
    )
    assert {v.center() for v in graph.vertices() if v.log_radius() == -oo} == {0, 1}


def test_what_one_path_proves_serves_the_others():
    graph = graph_of("theta^3 - T*(theta + 1/2)^3", 3)
    assert graph.is_complete()
    assert all(edge.slopes() == [1, 1, 1] for edge in graph.edges())


def test_conjugate_singular_points():
    graph = graph_of(APERY, 2)
    (leaf,) = (edge for edge in graph.edges() if edge.conjugates() == 2)
    lower, upper = leaf.ends()
    assert lower.center().minpoly().list() == [1, -34, 1]
    assert (lower.log_radius(), upper.log_radius()) == (-oo, QQ("-7/2"))  # |24 sqrt(2)|
    with pytest.raises(ValueError, match="type 1"):
        graph.radii(lower)


def test_singular_points_of_a_polynomial_that_splits_locally():
    graph = graph_of(matrix(F, [[T / (7 * (T**2 - 2))]]), 7)  # (T^2 - 2)^(1/14)
    assert shape(graph) == ["-7/12 0 1 -1", *["-Infinity 0 1 1"] * 2, "0 +Infinity 1 1"]
    assert "root of T^2 - 2 near 3" in str(graph) and "root of T^2 - 2 near -3" in str(graph)
    for root in (2166, -2166):  # within 7^-4 of a square root of 2, and not within 7^-5
        assert logs(graph.radii(center=root, log_radius=-2)) == ["-19/6"]
        assert logs(graph.radii(center=root, log_radius=-5)) == ["-31/6"]


def test_a_branch_far_from_the_first_centre():
    graph = graph_of(matrix(F, [[(T - 100) / 3**12]]), 3)
    assert shape(graph) == ["-25/4 +Infinity 1 -1"]
    assert graph.vertices()[1].center() == 100


def test_nothing_but_infinity():
    graph = graph_of([[0, 0], [0, QQ("1/3")]], 3)
    assert graph.is_complete() and graph.edges() == []
    assert [v.log_radius() for v in graph.vertices()] == [oo]
    assert logs(graph.radii(center=5, log_radius=7)) == ["-3/2", "7"]
    assert logs(graph.radii(log_radius=-2)) == ["-2", "-2"]


def test_the_basis_does_not_matter():
    G = matrix(F, [[0, 1], [T / 9, 1 / (3 * (T - 1))]])
    P = matrix(F, [[T - 3, 1 / (T**2 + 1)], [0, 1]])
    moved = DifferentialModule(P * G / P + P.derivative(T) / P, 3)
    expected = shape(graph_of(G, 3, depth=0))
    assert shape(moved.controlling_graph(depth=0)) == expected
    assert shape(graph_of(moved.operator(), 3, depth=0)) == expected


def random_function(random, p, degree):
    sizes = [QQ(p) ** random.choice([0, 0, 1, -1, -2]) for _ in range(degree + 1)]
    return F(QQ["T"]([random.randint(-4, 4) * size for size in sizes]) or 1)


@pytest.mark.parametrize("p", [2, 3, 5])
@pytest.mark.parametrize("rank", [1, 2, 3])
def test_retraction_agrees_with_pointwise_radii(p, rank):
    random, off_tree = Random(10 * p + rank), 0
    for poles in (0, 1, 2 if rank == 1 else 0):
        G = matrix(F, rank, rank, lambda i, j: int(i == j + 1))
        leading = random_function(random, p, poles)
        G[:, -1] = matrix([[random_function(random, p, 1 + (rank < 3)) / leading] for _ in G])
        module = DifferentialModule(G, p)
        graph = module.controlling_graph(depth=int(rank < 3))
        for edge in random.choices(graph.edges(), k=5):
            end = edge.ends()[0]
            t = max(end.log_radius(), -4) + QQ((random.randint(-3, 3), 12))
            field, center = end.valuation() or rationals(p), end.center()
            if field.field is QQ:
                field, _, root = field.extensions(random.choice([T**2 - p, T**2 + T + 1]))[0]
                center += root * QQ(p) ** (-t - 1).floor() * random.randint(0, p)
            center += field.uniformizer() ** (-t * field.ramification()).floor()
            point = Point(center, t, valuation=field)
            direct = module.radii(point, depth=1, algorithm="recurrence")
            for ours, theirs in zip(graph.radii(point), direct, strict=True):
                (a, b), (c, d) = ours.log_bounds(), theirs.log_bounds()
                assert max(a, c) <= min(b, d), (G, point)
                assert a == b or not graph.is_complete()
                off_tree += a == b and c == d and "retraction" in ours.reason()
    assert off_tree


def test_over_a_number_field():
    field = NumberField(T**2 + 1, "i")
    i, S = field.gen(), field["T"].gen()
    # 2 + i is a unit at one prime above 5, where 2i is no square, and a uniformizer at the other.
    expected = {2 - i: ["-1/8 0 2 -1", "0 +Infinity 1 -2"], 2 + i: ["-1/12 +Infinity 1 -2"]}
    for prime, edges in expected.items():
        module = DifferentialModule([[S**2 - (2 + i) * 2]], 5, valuation=field.ideal(prime))
        graph = module.controlling_graph(depth=1)
        assert shape(graph) == edges
        for copy in (graph, pickle.loads(pickle.dumps(graph))):
            for point in (*graph.vertices()[1:], Point(i, "-1/16")):
                assert copy.radii(point) == module.radii(point, depth=1)


def test_over_a_number_field_of_degree_one():
    S = NumberField(T - 2, "two")["T"].gen()
    for coefficients in [1, (S**2 + 1) ** 2], [1, 5 * (S**2 + 2) ** 2]:
        module = DifferentialModule(coefficients, 5)
        graph, rational = module.controlling_graph(), [QQ["T"](S * 0 + f) for f in coefficients]
        assert shape(graph) == shape(graph_of(rational, 5))
        for copy in (graph, pickle.loads(pickle.dumps(graph))):
            for end in graph.vertices()[1:]:
                point = Point(end.center(), max(end.log_radius(), -1), valuation=end.valuation())
                assert copy.radii(point) == module.radii(point)


def test_pickles_hold_no_infinity():
    graph = graph_of(APERY, 2)
    for value in graph, graph.vertices(), graph.edges(), graph.gaps():
        assert b"sage.rings.infinity" not in pickle.dumps(value)
        assert pickle.loads(pickle.dumps(value)) == value


def test_points_of_type_3_and_4():
    graph, t = graph_of("D - T^2 + 1", 5), -AA(2).sqrt() / 20
    assert graph.radii(center=1, log_radius=t)[0].log() == -t - QQ("1/4")
    assert graph.radii(center=2, log_radius=t)[0].log() == QQ("-1/4")
    assert logs(graph.radii(Point.nested([(0, 0), (2, "-1/10")], "-1/5"))) == ["-1/4"]
    with pytest.raises(ValueError, match="give more"):
        graph.radii(Point.nested([(0, 0), (1, "-1/10")], "-1/5"))


def test_undecided_radii_are_marked_and_only_bounded():
    module = DifferentialModule(f"{APERY} + 3^40*T", 3)
    graph = module.controlling_graph(depth=1)
    assert not graph.is_complete() and "not proven complete" in str(graph)
    assert Point(0, 0) in [place for place, _ in graph.gaps()]
    assert graph.radii(center=1, log_radius="-1/12")[0].log_bounds() == (QQ("-1/6"), QQ("-1/12"))


def test_a_branch_past_the_degree_limit(monkeypatch):
    monkeypatch.setattr(limits, "extension_degree", 8)
    graph = graph_of("D - T^2 - 1", 3)
    ((place, cause),) = graph.gaps()
    assert place == Point(0, "-1/9") and "extension_degree" in cause
    radius = graph.radii(center=NumberField(T**9 - 3, "c").gen(), log_radius="-1/6")[0]
    assert radius.log_bounds() == (QQ("-5/18"), QQ("-1/6"))  # it is -2/9


def test_a_search_past_the_work_limit(monkeypatch):
    monkeypatch.setattr(limits, "work", 0.02)
    graph = graph_of(matrix(F, [[(T - 3**20 // 2) / 3**40]]), 3, depth=0)
    ((place, cause),) = graph.gaps()
    assert "limits.work" in cause and place == graph.vertices()[-1]
    lower, upper = graph.radii(center=3**20 // 2, log_radius=-18)[0].log_bounds()
    assert lower < QQ("-45/2") < upper


def test_a_long_chain_of_keys():
    module = DifferentialModule("D - T^3 - T - 1", p=2)
    graph = module.controlling_graph(depth=1)
    ends = [edge.ends()[0] for edge in graph.edges()]
    ends = [end for end in ends if all(edge.ends()[1] != end for edge in graph.edges())]
    assert graph.is_complete() and max(end.center().parent().degree() for end in ends) == 16
    assert all(module.radii(end, depth=0)[0].is_solvable() is True for end in ends)


def test_a_singular_point_past_the_degree_limit(monkeypatch):
    monkeypatch.setattr(limits, "extension_degree", 2)
    graph = graph_of(matrix(F, [[1 / (3 * T**3 - 6)]]), 3)
    assert [cause for _, cause in graph.gaps() if "extension_degree" in cause]
    assert logs(graph.radii(log_radius=0)) == ["-3/2"]
    with pytest.raises(limits.LimitError, match="extension_degree"):
        graph.radii(center=2, log_radius=-1)


def test_refusals():
    with pytest.raises(NotImplementedError, match="every digit"):
        graph_of([[Qp(3, 10)(2)]], 3)
    with pytest.raises(NotImplementedError, match="needs a prime"):
        graph_of("T^2*D - 1", None, valuation="trivial")


def test_round_trips(wild):
    for graph in (wild, graph_of(APERY, 2), graph_of("D", 3)):
        for copy in (from_json(json.dumps(graph.to_json())), pickle.loads(pickle.dumps(graph))):
            assert copy == graph and hash(copy) == hash(graph) and str(copy) == str(graph)
            assert copy.vertices() == graph.vertices() and copy.edges() == graph.edges()
            assert copy.radii(center=3, log_radius="-1/5") == graph.radii(
                center=3, log_radius="-1/5"
            )
        assert pickle.loads(pickle.dumps(graph.edges())) == graph.edges()


@pytest.mark.parametrize(
    "path, value",
    [
        (["vertices"], []),
        (["vertices", 1, "log_radius"], "__import__('os')"),
        (["vertices", 2, "log_radius"], "1"),
        (["vertices", 2, "settled"], 5),
        (["vertices", 2, "center", "root"], ["1", "1"]),
        (["vertices", 2, "center", "field", "modulus"], ["-1", "0", "1"]),
        (["edges", 1, "upper"], 2),
        (["edges", 0], None),
        (["paths", 0, "stages"], [3]),
    ],
)
def test_damaged_json(path, value):
    place = data = graph_of("D - T^2 + 2", 5).to_json()
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    with pytest.raises(ValueError):
        from_json(data)


def test_without_the_graphs_of_sage(monkeypatch):
    monkeypatch.setitem(sys.modules, "sage.graphs.graph", None)
    with pytest.raises(ImportError, match="passagemath-graphs"):
        graph_of("D", 2).to_sage_graph()


def test_sage_graph():
    pytest.importorskip("sage.graphs.graph")
    graph = graph_of(LEGENDRE, 2)
    tree = graph.to_sage_graph()
    assert tree.is_tree() and sorted(tree.degree()) == [1, 1, 1, 2, 2, 3]
    assert all(tree.edge_label(*edge.ends()) == edge for edge in graph.edges())


def test_plot(tmp_path):
    picture = graph_of(LEGENDRE, 2).plot()
    labels = {item.string for item in picture if hasattr(item, "string")}
    assert {"$T = 0$", "$T = 1$", r"$R = 2^{-2}\ (\times 2)$"} <= labels
    assert r"$\mathrm{slope}\ 1/2\ (\times 2)$" in labels
    undecided = graph_of(f"{APERY} + 2^40*T", 2)
    keys = {item.options().get("legend_label") for item in undecided.plot()}
    assert {"undecided", "solvable", "partly solvable", "search incomplete"} <= keys
    picture.save(str(tmp_path / "graph.png"))
    assert (tmp_path / "graph.png").stat().st_size
