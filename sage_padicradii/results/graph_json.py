"""
A controlling graph as JSON. Reading checks the fields and evaluates nothing.

The outer fields hold only what is proven. A conjectured tree is the field ``conjecture``.
"""

from __future__ import annotations

from sage.rings.infinity import Infinity
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.parent import Parent

from .. import limits
from ..valued.fields import PAdicField, places, rationals
from ..valued.keys import Center
from ..valued.types import Constant, Json
from .graph_tree import Node, Track
from .json_fields import (
    FORMAT,
    read_conjecture,
    read_depth,
    read_field,
    read_number,
    read_prime,
    read_stages,
    write_conjecture,
    write_stages,
)


def _write_element(x: Constant) -> list[str]:
    return [str(c) for c in x.list()]


def _write_polynomial(polynomial: Polynomial) -> list[list[str]]:
    return [_write_element(c) for c in polynomial.list()]


def _write_place(field: PAdicField) -> dict[str, Json]:
    modulus = [str(c) for c in field.modulus().Vecrev()]
    prime = _write_element(field.prime_generator())
    return {"variable": str(field.field.variable_name()), "modulus": modulus, "prime": prime}


def _write_center(center: Center) -> dict[str, Json]:
    data: dict[str, Json] = {"polynomial": _write_polynomial(center.polynomial)}
    if center.polynomial.degree() > 1:
        data["field"] = _write_place(center.field)
        data["generator"] = _write_element(center.embedding(center.base.field.gen()))
        data["root"] = _write_element(center.root)
    return data


def _write_radii(node: Node) -> list[Json] | None:
    if node.t == -Infinity:
        return None
    radii: list[Json] = []
    for (lower, upper), (low, high) in zip(node.bounds(), node.values(), strict=True):
        radii.append({"lower": str(lower), "upper": str(upper)})
        if lower < upper and low == high:
            radii[-1]["conjecture"] = {"log": str(low), "depth": int(node.track.depth)}
    return radii


def _write_path(track: Track) -> dict[str, Json]:
    center, stages = _write_center(track.center), write_stages(track.stages)
    data = {"center": center, "depth": int(track.depth), "stages": stages}
    if track.guesses:
        data["conjecture"] = write_conjecture(track.guesses, track.depth)
    return data


def _write_tree(root: Node) -> dict[str, Json]:
    nodes = {node: n for n, node in enumerate(root.nodes())}
    tracks = {track: n for n, track in enumerate(dict.fromkeys(node.track for node in nodes))}
    vertices = [
        {
            "center": _write_center(node.center),
            "log_radius": str(node.t),
            "conjugates": node.conjugates,
            "radii": _write_radii(node),
            "settled": node.settled,
            "gap": node.gap,
        }
        for node in nodes
    ]
    edges = [
        {
            "lower": nodes[lower],
            "upper": nodes[upper],
            "slopes": [line and str(line[0]) for line in lower.lines()],
            "key": _write_polynomial(lower.guide),
            "path": tracks[lower.track],
        }
        for upper, lower in root.edges()
    ]
    return {"vertices": vertices, "edges": edges, "paths": list(map(_write_path, tracks))}


def write(root: Node, unreached: Polynomial, conjectured: Node | None) -> dict[str, Json]:
    """Return the proven tree, and the conjectured one if any, as data for :func:`json.dumps`."""
    base = root.center.base
    data = {"format": FORMAT, "kind": "graph", "p": int(base.p), "depth": root.depth()}
    data |= {"complete": root.is_complete(), "field": _write_place(base), **_write_tree(root)}
    data["unreached"] = _write_polynomial(unreached)
    if conjectured is not None:
        data["conjecture"] = {"depth": conjectured.conjecture_depth(), **_write_tree(conjectured)}
    return data


def _read_numbers(texts: Json, key: str) -> list[Rational]:
    return [read_number({key: text}, key) for text in read_field({key: texts}, key, list)]


def _read_element(field: Parent, texts: Json, key: str) -> Constant:
    numbers = _read_numbers(texts, key)
    if len(numbers) != field.degree():
        raise ValueError(f'an element in "{key}" must have {field.degree()} coordinates')
    return numbers[0] if field is QQ else field(numbers)


def _read_polynomial(base: PAdicField, data: Json, key: str) -> Polynomial:
    polynomial = base.ring([_read_element(base.field, c, key) for c in read_field(data, key, list)])
    if not polynomial.is_monic():
        raise ValueError(f'the polynomial "{key}" must be monic')
    return polynomial


def _read_place(data: Json, p: int) -> PAdicField:
    modulus = QQ["x"](_read_numbers(read_field(data, "modulus", list), "modulus"))
    if modulus == modulus.parent().gen():
        return rationals(p)
    if modulus.degree() > limits.extension_degree:
        raise limits.LimitError(
            f"this graph has a field of degree {modulus.degree()}: raise limits.extension_degree"
        )
    name = read_field(data, "variable", str)
    if not (modulus.is_monic() and modulus.denominator() == 1 and modulus.is_irreducible()):
        raise ValueError('the field "modulus" must be a monic irreducible polynomial over ZZ')
    field = NumberField(modulus, name if name.isascii() and name.isalpha() else "a")
    generator = _read_element(field, read_field(data, "prime", list), "prime")
    found = [place for place in places(field, p) if place.log_abs(generator) < 0]
    if len(found) != 1:
        raise ValueError('the field "prime" must name one prime above p')
    return found[0]


def _read_center(base: PAdicField, owner: Json) -> Center:
    data = read_field(owner, "center", dict)
    polynomial = _read_polynomial(base, data, "polynomial")
    if polynomial.degree() == 1:
        return Center.of_key(base, polynomial)
    field = _read_place(read_field(data, "field", dict), base.p)
    image, root = (
        _read_element(field.field, read_field(data, key, list), key)
        for key in ("generator", "root")
    )
    embedding = field.field if base.field is QQ else base.field.hom([image], check=False)
    center = Center(base, polynomial, field, embedding, root)
    if center.expand(polynomial)[0]:
        raise ValueError('the "root" of a centre must be a root of its "polynomial"')
    return center


def _read_index(data: Json, key: str, size: int) -> int:
    if not 0 <= read_field(data, key, int) < size:
        raise ValueError(f'the field "{key}" is out of range')
    return data[key]


def read(data: Json, base: PAdicField | None) -> tuple[Node, Polynomial, Node | None]:
    """Return the arguments of :func:`write`."""
    p = read_prime(data)
    if not p:
        raise ValueError('"p" must be a prime')
    base = base or _read_place(read_field(data, "field", dict), p)
    root, conjectured = _read_tree(base, data), None
    if any(node.track.guesses for node in root.nodes()):
        raise ValueError('the paths of a graph may hold a conjecture only in its "conjecture"')
    if data.get("conjecture") is not None:
        conjectured = _read_tree(base, read_field(data, "conjecture", dict))
        if len(conjectured.bounds()) != len(root.bounds()):
            raise ValueError("a graph and its conjecture must have one rank")
    return root, _read_polynomial(base, data, "unreached"), conjectured


def _read_track(base: PAdicField, data: Json) -> Track:
    center, depth, stages = _read_center(base, data), read_depth(data), read_stages(data)
    guesses = read_conjecture(data)
    if guesses and len(guesses) != len(stages[-1][1]):
        raise ValueError("a conjecture must give every radius")
    return Track(center, depth, stages, guesses)


def _read_tree(base: PAdicField, data: Json) -> Node:
    tracks = [_read_track(base, path) for path in read_field(data, "paths", list)]
    rank, *others = {len(track.stages[-1][1]) for track in tracks}
    vertices, edges = read_field(data, "vertices", list), data.get("edges")
    if others or not isinstance(edges, list) or len(edges) != len(vertices) - 1:
        raise ValueError("a graph must have one rank, and one edge fewer than it has vertices")

    nodes: list[Node] = []
    for vertex, edge in zip(vertices, [None, *edges], strict=True):
        center, t = _read_center(base, vertex), read_number(vertex, "log_radius", True)
        node = Node(t, center, center.polynomial, tracks[0], read_field(vertex, "conjugates", int))
        node.settled = _read_index(vertex, "settled", rank + 1)
        node.gap = None if vertex.get("gap", "") is None else read_field(vertex, "gap", str)
        if nodes:
            node.guide = _read_polynomial(base, edge, "key")
            node.track = tracks[_read_index(edge, "path", len(tracks))]
            upper = nodes[_read_index(edge, "upper", len(nodes))]
            if read_field(edge, "lower", int) != len(nodes) or t >= upper.t:
                raise ValueError("edge n must go from vertex n + 1 up to an earlier vertex")
            upper.children.append(node)
        elif t != Infinity:
            raise ValueError("the first vertex must be infinity")
        nodes.append(node)
    return nodes[0]
