"""The reduction of an operator to characteristic `p`, and the rank of its `p`-curvature."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Any

from ..valued.integral import FLINT, IntegralRing, reduced
from .minors import wedge
from .vectors import Vector


def reduction(ring: IntegralRing, operator: Sequence[Any], t: Any, k: int) -> list[Any]:
    r"""
    Return the dominant terms at `\log\rho = t` and `|\theta| = |q|`, over the residue field.

    They must form an operator in `T^q`, `q = p^k`, up to a factor on the left. The result is
    written in `T^q` and `\theta/q`.
    """
    field = ring.field
    q, residues = field.p**k, field.residue_field()["T"]
    sizes = {i: ring.log_norm([a], t) - k * i for i, a in enumerate(operator) if a}
    top = max(sizes.values())
    dominant = [
        {j: field.unit_residue(c * q**i) for j, c in ring.dominant_terms(a, t).items()}
        if sizes.get(i) == top
        else 0
        for i, a in enumerate(operator[: max(i for i in sizes if sizes[i] == top) + 1])
    ]
    polynomials = [residues(terms) for terms in dominant]
    common = reduce(lambda f, g: f.gcd(g), polynomials)
    return [residues((f // common).list()[::q]) for f in polynomials]


def invertible_rank(operator: Sequence[Any]) -> int:
    """Return the number of nonzero eigenvalues of `\\theta^p - \\theta`, modulo an operator."""
    order, p = len(operator) - 1, operator[-1].base_ring().characteristic()
    is_prime_field = operator[-1].base_ring().degree() == 1
    if is_prime_field:  # only over the integers does Sage offer a fast derivative
        operator = [FLINT(a.list()) for a in operator]

    def residue(f: Any) -> Any:
        return reduced(f, FLINT(p)) if is_prime_field else f

    vector = Vector.generator(operator, operator[-1].parent().one())
    for a in list(range(p)) * order:
        vector = vector.step(a)
        vector = vector._replace(numerators=[residue(f) for f in vector.numerators])
        if not any(vector.numerators):
            return 0
    rows = vector.orbit(order)
    return next((n for n in range(1, order) if not wedge(rows[: n + 1], residue)), order)
