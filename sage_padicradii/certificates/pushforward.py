r"""
The defects of a push-forward along `T^p`, at every point.

The preimages of `(a, t)` are the `(b, \tau)` with `b^p = a`. Here, and for the loss `\delta`,

.. MATH::

    \delta' = 1 + (1 - 1/p)(t - \log|a|), \qquad
    \tau = t/p + \min(0, \delta'), \qquad \delta = \min(1, \max(0, \delta')).

One root `b` contributes `\min(pf, f + \delta)` for each defect `f` at its point, and each of the
other `p - 1` contributes `\max(f + \delta, p\delta/(p - 1))`. Where `\delta > 0` the `p` points are
one; where `\delta = 0` each gives its own defects.

EXAMPLES::

    sage: from sage_padicradii.certificates.pushforward import fibre, pushed_at
    sage: from sage_padicradii.results.bounds import DefectBounds
    sage: from sage_padicradii.valued.fields import rationals
    sage: above = fibre(rationals(3), QQ(1))
    sage: above.log_radius(-3/4), above.loss(-3/4)
    (-1/4, 1/2)
    sage: trivial = [DefectBounds.exact(QQ(0), "given")]
    sage: [f.upper for f in pushed_at([trivial] * 3, above.loss(-3/4), "a push-forward")]
    [3/4, 3/4, 0]
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..results.bounds import DefectBounds, ranked
from ..results.enclosure import Enclosure
from ..valued.fields import Embedding, PAdicField
from ..valued.piecewise import IDENTITY, ZERO, Piecewise
from ..valued.types import Constant, Defect
from ..work.size_costs import allow_field, allow_places


class Root(NamedTuple):
    """A root ``value`` in a larger field, and the ``embedding`` into that field."""

    field: PAdicField
    embedding: Embedding
    value: Constant


class Fibre(NamedTuple):
    """The functions `\\tau` and `\\delta` of `t`, on the path from one centre."""

    log_radius: Piecewise
    loss: Piecewise


def fibre(field: PAdicField, a: Constant) -> Fibre:
    """Return `\\tau` and `\\delta` on the path from `a`."""
    p = field.p
    if not a:
        return Fibre(IDENTITY / p, ZERO + 1)
    loss = (IDENTITY - field.log_abs(a)) * (p - 1) / p + 1
    return Fibre(IDENTITY / p + loss.minimum(0), loss.clamp(0, 1))


def roots(field: PAdicField, a: Constant, is_one_point: bool) -> list[Root]:
    """
    Return the `p` roots of `X^p - a`, each replaced by a conjugate over the completion.

    If the preimages are known to be one point, any root stands for all.
    """
    p, X = field.p, field.ring.gen()
    if not a:
        return [Root(field, field.field, a)] * p
    allow_places(p * field.field.degree())
    factors = field.factors(X**p - a)
    found = []
    for factor in factors[:1] if is_one_point else factors:
        if factor.degree() > 1:
            allow_field(factor.degree() * field.field.degree(), "the field of the preimages")
        for root in map(Root._make, field.extensions(factor)):
            found += [root] * (root.field.local_degree() // field.local_degree())
    return found[:1] * p if is_one_point else found


def pushed_at(
    defects: Sequence[Sequence[DefectBounds]], loss: Defect, reason: str
) -> list[DefectBounds]:
    """Return the defects of the push-forward at a point, from those at each of the `p` roots."""
    p = len(defects)

    def image(f: Defect, is_first: bool) -> Defect:
        return min(f * p, f + loss) if is_first else max(f + loss, loss * p / (p - 1))

    return ranked(
        DefectBounds(image(f.lower, k == 0), image(f.upper, k == 0), reason)
        for k, at_root in enumerate(defects)
        for f in at_root
    )


def pushed_along(bounds: Sequence[Enclosure], above: Fibre) -> Enclosure:
    """Return the defects of the push-forward along a path, from those on the `p` paths above."""
    p, loss = len(bounds), above.loss

    def image(f: Piecewise, is_first: bool) -> Piecewise:
        f = f.compose(above.log_radius)
        return (f * p).minimum(f + loss) if is_first else (f + loss).maximum(loss * p / (p - 1))

    return Enclosure.union(
        [
            Enclosure([image(lower, k == 0)], [image(upper, k == 0)])
            for k, on_path in enumerate(bounds)
            for lower, upper in zip(*on_path)
        ]
    )
