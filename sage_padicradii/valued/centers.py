"""
The field in which a user's centre meets the constants of an equation.

A centre that is known only by its minimal polynomial names a point if its roots are conjugate over
the completed base field.

EXAMPLES::

    sage: from sage_padicradii.valued.centers import common_field
    sage: from sage_padicradii.valued.fields import NumberField, rationals
    sage: K = rationals(3); root = NumberField(K.ring.gen()^2 - 3, "c").gen()
    sage: field, _, c = common_field(K, root)
    sage: field.log_abs(c)
    -1/2
"""

from __future__ import annotations

from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.rings.padics.padic_generic import pAdicGeneric
from sage.rings.padics.precision_error import PrecisionError
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import AlgebraicNumber_base, QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Expression

from ..work.size_costs import allow_field, allow_places
from .constants import ChoiceError, Constants, constants, is_numbers, modelled, of_field, valuations
from .fields import Embedding, PAdicField, ValuedField
from .numbers import rational
from .symbolic import degree_bound
from .types import Constant, LogNorm, LogRadius, UserInput


def locate(
    base: Constants, center: UserInput, valuation: UserInput = None
) -> tuple[Constants, Embedding, Constant, LogNorm]:
    """Return constants that hold a user's centre, the map to them, its lift and its log error."""
    same, p = base.field.field, base.field.p
    if isinstance(valuation, tuple):
        place, image = valuation
        embedding = place.field if same is QQ else same.hom([image], place.field)
        generator = base.field.prime_generator() if isinstance(base.field, PAdicField) else 1
        if place.p != p or place.log_abs(embedding(generator)) >= 0:
            raise ValueError("the point belongs to an equation over another valued field")
        return of_field(place), embedding, place.field(center), -Infinity
    if not isinstance(center, Element) or isinstance(center, Expression) and center.is_numeric():
        center = rational(center, "the centre")
    ring = center.parent()
    if isinstance(ring, pAdicGeneric) and ring.prime() != p:
        raise ValueError(f"the centre is {ring.prime()}-adic, but the equation is not")
    if not is_numbers(base.ring):
        inner = getattr(ring, "constant_field", ring.base_ring)()
        if ring in (ZZ, QQ) or inner in (ZZ, QQ) and ring.variable_names() == same.variable_names():
            return base, same, *base.lift(center)
        raise TypeError(f"the centre must lie in {base.ring}, and {center} does not")
    if not is_numbers(ring):
        return _algebraic(base, _minimal_polynomial(center), -Infinity)
    given = None if valuation is None else constants(ring, p or None, valuation)
    if base.holds(ring) and (given is None or given.extends_to(base)):
        return base, same, *base.lift(center)
    value, error = modelled(center)
    if value in QQ and given is None:
        return base, same, same(QQ(value)), error
    candidates = [given] if given else valuations(ring, p)
    found = [larger for larger in candidates if base.extends_to(larger)]
    if len(found) == 1:
        (larger,) = found
        embedding, c = base.embedding(larger), larger.lift(center)[0]
        if larger.field.field is same:  # Two names for one field: the equation stays as it is.
            back = same if embedding is same else ~same.hom([embedding(same.gen())])
            return base, same, back(c), error
        return larger, embedding, c, error
    if given and (given.holds(base.ring) or base.holds(ring)):
        raise ValueError("the valuation of the point does not agree with that of the equation")
    return _algebraic(base, _minimal_polynomial(value), error)


def _minimal_polynomial(x: Element) -> Polynomial:
    """Return the minimal polynomial over the rationals of an algebraic centre."""
    if isinstance(x, Expression):
        allow_field(degree_bound(x) or 1, "the field of the radicals in the centre")
    try:
        if isinstance(x, Expression):
            x = QQbar(x)
        if isinstance(x, (NumberFieldElement, AlgebraicNumber_base)):
            return x.absolute_minpoly() if isinstance(x, NumberFieldElement) else x.minpoly()
    except (TypeError, ValueError, NotImplementedError):
        pass
    raise TypeError(f"the centre must be rational, algebraic or p-adic, not {str(x)[:60]}")


def _algebraic(
    base: Constants, minimal: Polynomial, error: LogNorm
) -> tuple[Constants, Embedding, Constant, LogNorm]:
    """Locate a centre that is known by its minimal polynomial, if that names one point."""
    if minimal.degree() == 1:
        return base, base.field.field, base.field.field(-minimal[0] / minimal[1]), error
    found: list[tuple[PAdicField, Embedding, Constant]] = []
    allow_places(minimal.degree() * base.model.absolute_degree())
    if isinstance(base.field, PAdicField):
        found = base.field.extensions(base.field.ring(minimal.list()))
    elif base.ring is QQ:
        root = NumberField(minimal, "c").gen()
        return locate(base, root)
    if len(found) != 1:
        raise ChoiceError(
            f"the roots of {minimal} are not all conjugate over the completed base field, so the "
            "centre is ambiguous: give it in a number field that holds the constants of the "
            "equation, and choose a prime of that field with Point(center, ..., valuation=...)"
        )
    field, embedding, root = found[0]
    return of_field(field), embedding, root, error


def check_center(error: LogNorm, t: LogRadius) -> None:
    """Raise an error unless all the lifts of an inexact centre name one disc of log radius t."""
    if error != -Infinity and t < error:
        n = (error - t).ceil()
        raise PrecisionError(
            f"the centre is known up to log|error| = {error}, so it names no disc of log radius "
            f"{t}: give it at least {n} more digit{'s' * (n > 1)}, or give it exactly"
        )


def common_field(
    base: Constants | ValuedField,
    center: UserInput,
    valuation: UserInput = None,
    log_radius: LogRadius = None,
) -> tuple[ValuedField, Embedding, Constant]:
    """Return a valued field that holds the base and a user's centre, the embedding, the centre."""
    base = base if isinstance(base, Constants) else of_field(base)
    larger, embedding, c, error = locate(base, center, valuation)
    if log_radius is not None:
        check_center(error, log_radius)
    return larger.field, embedding, c
