"""A controlling graph as JSON. Reading checks the fields and evaluates nothing."""

from __future__ import annotations

from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.number_field.number_field import NumberField
from sage.rings.rational_field import QQ

from .. import limits
from ..valued.fields import PAdicField, places, rationals
from ..valued.keys import Center
from .graph_tree import Node, Track
from .json_fields import (
    FORMAT,
    read_depth,
    read_field,
    read_number,
    read_prime,
    read_stages,
    write_stages,
)


def _write_element(x: Any) -> list[str]:
    return [str(c) for c in x.list()]


def _write_polynomial(polynomial: Any) -> list[list[str]]:
    return [_write_element(c) for c in polynomial.list()]


def _write_place(field: PAdicField) -> dict[str, Any]:
    modulus = [str(c) for c in field.modulus().Vecrev()]
    prime = _write_element(field.prime_generator())
    return {"variable": str(field.field.variable_name()), "modulus": modulus, "prime": prime}


def _write_center(center: Center) -> dict[str, Any]:
    data: dict[str, Any] = {"polynomial": _write_polynomial(center.polynomial)}
    if center.polynomial.degree() > 1:
        data["field"] = _write_place(center.field)
        data["generator"] = _write_element(center.embedding(center.base.field.gen()))
        data["root"] = _write_element(center.root)
    return data


def write(head: dict[str, Any], root: Node, unreached: Any) -> dict[str, Any]:
    """Return the tree as data for :func:`json.dumps`, after the fields ``head``."""
    base, edges = root.center.base, list(root.edges())
    nodes = {node: n for n, node in enumerate([root, *(lower for _, lower in edges)])}
    tracks = list(dict.fromkeys(node.track for node in nodes))
    vertices = [
        {
            "center": _write_center(node.center),
            "log_radius": str(node.t),
            "conjugates": node.conjugates,
            "radii": None
            if node.t == -Infinity
            else [{"lower": str(a), "upper": str(b)} for a, b in node.bounds()],
            "settled": node.settled,
            "gap": node.gap,
        }
        for node in nodes
    ]
    return {
        "format": FORMAT,
        "kind": "graph",
        **head,
        "field": _write_place(base),
        "vertices": vertices,
        "edges": [
            {
                "lower": nodes[lower],
                "upper": nodes[upper],
                "slopes": [line and str(line[0]) for line in lower.lines()],
                "key": _write_polynomial(lower.guide),
                "path": tracks.index(lower.track),
            }
            for upper, lower in edges
        ],
        "paths": [
            {
                "center": _write_center(track.center),
                "depth": int(track.depth),
                "stages": write_stages(track.stages),
            }
            for track in tracks
        ],
        "unreached": _write_polynomial(unreached),
    }


def _read_numbers(texts: Any, key: str) -> list[Any]:
    return [read_number({key: text}, key) for text in read_field({key: texts}, key, list)]


def _read_element(field: Any, texts: Any, key: str) -> Any:
    numbers = _read_numbers(texts, key)
    if len(numbers) != field.degree():
        raise ValueError(f'an element in "{key}" must have {field.degree()} coordinates')
    return numbers[0] if field is QQ else field(numbers)


def _read_polynomial(base: PAdicField, data: Any, key: str) -> Any:
    polynomial = base.ring([_read_element(base.field, c, key) for c in read_field(data, key, list)])
    if not polynomial.is_monic():
        raise ValueError(f'the polynomial "{key}" must be monic')
    return polynomial


def _read_place(data: Any, p: int) -> PAdicField:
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


def _read_center(base: PAdicField, owner: Any) -> Center:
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


def _read_index(data: Any, key: str, size: int) -> int:
    if not 0 <= read_field(data, key, int) < size:
        raise ValueError(f'the field "{key}" is out of range')
    return data[key]


def read(data: Any, base: PAdicField | None) -> tuple[Node, Any]:
    """Return the root, and the polynomial of the singular points that were not reached."""
    p = read_prime(data)
    if not p:
        raise ValueError('"p" must be a prime')
    base = base or _read_place(read_field(data, "field", dict), p)
    tracks = []
    for path in read_field(data, "paths", list):
        tracks.append(Track(_read_center(base, path), read_depth(path), read_stages(path)))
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
    return nodes[0], _read_polynomial(base, data, "unreached")
