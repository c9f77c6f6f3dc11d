r"""
The user's field of constants, and the exact valued field that stands for it.

The *model* of a field is the field itself if it is exact. That of an extension of `\QQ_p` is the
number field with the same defining polynomials, and that of `\QQ((t))` is `\QQ(t)`.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.number_field.number_field import NumberField, NumberField_cyclotomic
from sage.rings.number_field.number_field_base import NumberField as AnyNumberField
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.rings.number_field.number_field_ideal import NumberFieldIdeal
from sage.rings.number_field.order import Order
from sage.rings.padics.padic_generic import pAdicGeneric
from sage.rings.padics.precision_error import PrecisionError
from sage.rings.power_series_ring import PowerSeriesRing_generic
from sage.rings.rational_field import QQ
from sage.rings.valuation.valuation import DiscretePseudoValuation
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..work.size_costs import allow_places
from . import fields
from .fields import Embedding, Place, ValuedField
from .lifts import padic_lift
from .numbers import rational
from .types import Constant, LogNorm, SageValue, UserInput

SERIES = (PowerSeriesRing_generic, LaurentSeriesRing)


def is_numbers(ring: Parent) -> bool:
    """Return whether the ring lies in a number field or in a finite extension of `\\QQ_p`."""
    return ring is ZZ or isinstance(ring, (AnyNumberField, Order, pAdicGeneric))


def field_of(ring: Parent) -> Parent:
    """Return the field in which elements of a ring of constants go back to the user."""
    if isinstance(ring, pAdicGeneric):
        if ring.is_relaxed():
            raise TypeError("relaxed p-adic numbers have no fixed precision: convert them to Qp")
        if ring.is_fixed_mod() or ring.is_floating_point():
            return ring.change(type="capped-rel", field=True, show_prec=True)
        return ring.fraction_field()
    if is_numbers(ring):
        return ring.fraction_field()
    if isinstance(ring, SERIES):
        return LaurentSeriesRing(QQ, ring.variable_name(), default_prec=ring.default_prec())
    return model_of(ring)


def model_of(ring: Parent) -> Parent:
    """Return the model of a ring of constants."""
    if isinstance(ring, pAdicGeneric):
        return field_of(ring).exact_field()
    return field_of(ring) if is_numbers(ring) else QQ[str(ring.gen())].fraction_field()


def modelled(x: Element) -> tuple[Constant, LogNorm]:
    """Return a lift of a constant to its model, and a bound on the log of the error."""
    ring = x.parent()
    model = model_of(ring)
    if isinstance(ring, pAdicGeneric):
        return padic_lift(x, model), -x.precision_absolute() / QQ(ring.absolute_e())
    if isinstance(ring, SERIES):
        terms = zip(x.exponents(), x.coefficients(), strict=True)
        return sum((c * model.gen() ** j for j, c in terms), model.zero()), -x.prec()
    return model(x.element() if hasattr(x, "element") else x), -Infinity


def _padic(ring: Parent, x: Element) -> Element:
    """Return an element of the model in a `p`-adic field."""
    if ring.base_ring() is ring:
        return ring(QQ(x))
    terms = (_padic(ring.base_ring(), c) for c in model_of(ring)(x).list())
    return sum((ring(c) * ring.gen() ** j for j, c in enumerate(terms) if c), ring.zero())


@lru_cache(maxsize=256)
def _absolute(model: Parent) -> tuple[Parent, Embedding, Embedding]:
    """Return the model as a field that the routes take, with the maps to it and back."""
    if model is QQ or not isinstance(model, AnyNumberField):
        return model, model, model
    allow_places(model.absolute_degree())
    if model.is_absolute():
        simple, back, there = model, model, model
    else:
        simple = model.absolute_field("a")
        back, there = simple.structure()
    monic = simple.polynomial().monic()
    # A cyclotomic field is copied, since ranks of matrices over it fail on a small passagemath.
    is_plain = simple is model and not isinstance(model, NumberField_cyclotomic)
    if is_plain and monic == simple.polynomial() and monic.denominator() == 1:
        return model, model, model
    scale = monic.denominator()
    field = NumberField(QQ["x"](monic(monic.parent().gen() / scale).monic().list()), "a")
    return (
        field,
        lambda x: field(there(model(x)).polynomial()(field.gen() / scale)),
        lambda x: back(simple(field(x).polynomial()(simple.gen() * scale))),
    )


class Constants:
    """The user's field ``ring``, with the valued ``field`` that is isomorphic to its model."""

    def __init__(self, ring: Parent, field: ValuedField) -> None:
        self.ring, self.field, self.model = ring, field, model_of(ring)
        _, self.from_model, self.to_model = _absolute(self.model)

    def arguments(self) -> tuple[Parent, Integer | None, SageValue]:
        """Return the plain Sage objects from which :func:`constants` builds this again."""
        if isinstance(self.field, Place):
            return self.ring, self.field.p, self.to_model(self.field.prime_generator())
        if self.field.p:
            return self.ring, self.field.p, None
        return self.ring, None, "trivial" if is_numbers(self.ring) else None

    def __reduce__(self) -> tuple[object, ...]:
        return constants, self.arguments()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Constants) and self.ring == other.ring and self.extends_to(other)

    def __hash__(self) -> int:
        return hash((self.ring, self.field.p))

    def holds(self, ring: Parent) -> bool:
        """Return whether a ring of constants lies in this field, whatever its precision."""
        if isinstance(ring, pAdicGeneric) and ring.prime() != self.field.p:
            return False
        return bool(self.model.has_coerce_map_from(model_of(ring)))

    def lift(self, x: Element) -> tuple[Constant, LogNorm]:
        """Return a lift of a constant to ``field``, and a bound on the log of the error."""
        if not self.holds(x.parent()):
            raise TypeError(f"{x} lies in {x.parent()}, and not in {self.ring}")
        value, error = modelled(x)
        return self.from_model(self.model(value)), error

    def to_user(self, x: Element, error: LogNorm = -Infinity) -> SageValue:
        """Return an element of ``field`` in the user's field, with the digits that are known."""
        ring, x = self.ring, self.to_model(x)
        if ring is self.model:
            if error != -Infinity:
                raise PrecisionError(f"{ring} cannot show inexact numbers: use a p-adic field")
            return x
        if isinstance(ring, SERIES):
            value, e = ring(x.numerator()) / ring(x.denominator()), 1
        else:
            value, e = _padic(ring, x), ring.absolute_e()
        return value if error == -Infinity else value.add_bigoh(QQ(-error * e).floor())

    def embedding(self, larger: Constants) -> Embedding:
        """Return the map from ``field`` to that of constants that hold ours."""
        if self.field.field is QQ or self.model is larger.model:
            return larger.field.field
        image = larger.from_model(larger.model(self.to_model(self.field.field.gen())))
        return self.field.field.hom([image], check=False)

    def extends_to(self, larger: Constants) -> bool:
        """Return whether ``larger`` holds this field, with the same valuation on it."""
        if self.field.p != larger.field.p or not larger.holds(self.ring):
            return False
        if not isinstance(self.field, Place):
            return True
        return bool(larger.field.log_abs(self.embedding(larger)(self.field.prime_generator())) < 0)


def prime(p: UserInput) -> Integer:
    """Return the user's prime as a Sage integer."""
    value = rational(p, "p")
    if value.numerator().nbits() > 256:
        raise ValueError("p must be a prime number below 2^256")
    if value not in ZZ or not ZZ(value).is_prime():
        raise ValueError(f"p must be a prime number, and {value} is not prime")
    return ZZ(value)


class ChoiceError(ValueError):
    """There are several primes above `p`, and none was chosen."""


def _choice(valuation: UserInput) -> tuple[Parent, Integer, Any]:
    """
    Return the ring and the residue characteristic that a user's valuation names, or ``None``.

    The third value tells whether an integer of that ring has a positive valuation.
    """
    if valuation is None or isinstance(valuation, NumberFieldElement):
        return None, None, None
    if isinstance(valuation, str):
        if valuation != "trivial":
            raise ValueError(f'the only valuation with a name is "trivial", not {valuation[:40]!r}')
        return None, 0, None
    if isinstance(valuation, ValuedField):
        return valuation.field, valuation.p, lambda x: valuation.log_abs(x) < 0
    if isinstance(valuation, NumberFieldIdeal):
        if not valuation or not valuation.is_prime():
            raise ValueError(f"valuation must be a prime ideal, and {valuation} is not prime")
        return valuation.number_field(), valuation.smallest_integer(), lambda x: x in valuation
    if isinstance(valuation, DiscretePseudoValuation):
        domain = valuation.domain()
        if valuation.is_trivial() and is_numbers(domain):
            return field_of(domain), 0, None
        if is_numbers(domain):
            p = valuation.residue_ring().characteristic()
            return field_of(domain), p, lambda x: valuation(x) > 0
        raise ValueError(
            f"cannot use the {valuation} of {domain}: for the t-adic valuation write valuation=t"
        )
    if hasattr(valuation, "ring") and valuation.ring() is ZZ:
        return None, prime(valuation.gen()), None
    raise TypeError(
        'valuation must be a prime ideal, a Sage valuation, "trivial", or the generator t of '
        f"QQ(t), not {str(valuation)[:60]}"
    )


def constants(ring: Parent, p: UserInput = None, valuation: UserInput = None) -> Constants:
    """Return a ring of constants with the valuation that ``p`` and ``valuation`` choose."""
    if not is_numbers(ring):
        if p is not None or valuation is not None:
            raise ValueError(
                f"the constants depend on {ring.gen()}, and have the {ring.gen()}-adic valuation: "
                f"leave out p and valuation, or give {ring.gen()} a value"
            )
        return Constants(field_of(ring), fields.t_adic(model_of(ring)))
    ring = field_of(ring)
    domain, p_named, test = _choice(valuation)
    primes = set() if p is None else {prime(p)}
    generator = valuation if isinstance(valuation, NumberFieldElement) else None
    if p_named is not None:
        primes.add(p_named)
    if ring is QQ and generator is not None:
        ring = field_of(generator.parent())
    elif ring is QQ and isinstance(domain, AnyNumberField):
        ring = domain
    if isinstance(ring, pAdicGeneric):
        primes.add(ring.prime())
    if len(primes) != 1:
        raise ValueError(
            f"p, valuation and the base ring name different primes: {sorted(primes)}"
            if primes
            else 'give a prime, as in p=3; or, in residue characteristic 0, valuation="trivial" '
            "or valuation=t"
        )
    (p,) = primes
    field, there, back = _absolute(model_of(ring))
    if not p:
        return Constants(ring, fields.trivial(field))
    if field is QQ:
        return Constants(ring, fields.rationals(p))
    found = list(fields.places(field, p))
    if generator is not None:
        found = [v for v in found if v.log_abs(there(model_of(ring)(generator))) < 0]
    elif domain not in (None, QQ) and not isinstance(domain, pAdicGeneric):
        if not domain.has_coerce_map_from(model_of(ring)):
            raise ValueError(f"the valuation is on {domain}, which does not hold {ring}")
        found = [v for v in found if test(domain(back(v.prime_generator())))]
    if len(found) != 1:
        raise ChoiceError(
            f"{len(found)} primes of {ring} lie above {p}"
            + ("" if generator is None else f" and divide {generator}")
            + f": choose one with valuation=, from K.primes_above({p}) or from "
            f"QQ.valuation({p}).extensions(K)"
        )
    return Constants(ring, found[0])


def of_field(field: ValuedField) -> Constants:
    """Return a valued field as its own user's field."""
    return Constants(field.field, field)


def valuations(ring: Parent, p: UserInput) -> list[Constants]:
    """Return a ring of numbers with each of its valuations of residue characteristic ``p``."""
    field = _absolute(model_of(ring))[0]
    found = fields.places(field, p) if p else [fields.trivial(field)]
    return [Constants(field_of(ring), v) for v in found]
