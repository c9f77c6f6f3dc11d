r"""
The search for a chain of identities from an operator to a simpler one, or to a solvable one.

The links are twists, Euler's transforms, symmetric powers, exterior squares, pull-backs and modular
parametrisations. The search is a heuristic; each link is exact, and checks its hypotheses at `p`.

EXAMPLES:

Apéry's equation for `\zeta(3)` is solvable everywhere at `p = 7`::

    sage: from sage_padicradii.algebra.operators import Operator
    sage: from sage_padicradii.certificates.recognition import recognize
    sage: from sage_padicradii.valued.fields import rationals
    sage: T = rationals(7).ring.gen()
    sage: a = [T^2 - 5*T, 3*T^2 - 27*T, 3*T^2 - 51*T, T^2 - 34*T + 1]
    sage: found = recognize(Operator.from_theta(rationals(7), a))
    sage: [step.name for step in found.steps], found.core, found.twist
    (['symmetric power', 'twist', 'modular'], None, None)
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from sage.rings.integer import Integer
from sage.rings.number_field.number_field_base import NumberField

from ..algebra.normal_form import exterior_square, normal_form
from ..algebra.operators import Operator
from ..algebra.twists import (
    best_exponents,
    rational_residues,
    scalar_part,
    untwisted,
    wronskian_root,
)
from ..valued.fields import trivial
from ..valued.types import RationalFunction
from ..work.budget import attempt
from ..work.recognition_costs import normal_form_cost
from .chains import Chain, Step, computed, is_harmless, rank_one, without_twist
from .convolution import convolution
from .modular import modular

__all__ = ["Recognized", "Step", "recognize"]


class Recognized(NamedTuple):
    """
    What is proven of a module that is `N`, or `N` tensor the module of ``twist``, of rank one.

    With no ``core``, `N` is solvable at every point of type 2, 3 and 4. Otherwise, at every point,
    `N` is solvable if the core is; and if ``is_faithful``, the two have the same nonzero defects.
    In the data of the steps, an operator is the list of its coefficients in `d/dT`, and a twist is
    the logarithmic derivative of the function by which the solutions are divided.
    """

    steps: tuple[Step, ...]
    core: Operator | None
    twist: Operator | None
    is_faithful: bool


def recognize(operator: Operator) -> Recognized | None:
    """Return the best chain that is found for an exact operator within the budget, if any."""
    field = operator.field
    if not field.p or not isinstance(field.field, NumberField):
        return None
    start = Operator(trivial(field.field), operator.coefficients)
    best = Chain((), start, 0, True)
    with attempt():
        start = computed(_primitive, start)
        for chain in _Search(field.p).chains(start):
            if is_harmless(chain.twist, field.p):
                chain = chain._replace(twist=0)
            if _is_useful(chain) and _rank(chain) < _rank(best):
                best = chain
            if best.core is None:
                break
    if not best.steps:
        return None
    core = best.core and Operator(field, best.core.coefficients)
    twist = Operator(field, rank_one(best.twist).coefficients) if best.twist else None
    return Recognized(best.steps, core, twist, best.is_faithful)


def _primitive(operator: Operator) -> Operator:
    return Operator.from_theta(operator.field, operator.coefficients)


def _has_closed_form(core: Operator) -> bool:
    return core.order() == 1 or len(core.support()) <= 2


def _is_useful(chain: Chain) -> bool:
    """Return whether the core tells anything: no depth shows that it is solvable."""
    return chain.core is None or chain.is_faithful or _has_closed_form(chain.core)


def _rank(chain: Chain) -> tuple[int, ...]:
    """Return a key that is least for the chain that tells most."""
    core = chain.core
    if core is None:
        return (0,)
    shape = (not _has_closed_form(core), not chain.is_faithful)
    return (1, *shape, core.order(), core.degree(), bool(chain.twist))


class _Search:
    """A search in depth at one prime, which visits no operator twice."""

    def __init__(self, p: Integer) -> None:
        self.p = p
        self.seen: set[Operator] = set()

    def chains(self, operator: Operator) -> Iterator[Chain]:
        """Yield chains that start from an operator. Each is a proof."""
        if operator in self.seen:
            return
        self.seen.add(operator)
        if operator.order() == 0:
            yield Chain((), None, 0, True)
            return
        yield Chain((), operator, 0, True)
        if operator.order() == 1:
            yield Chain((), None, wronskian_root(operator), True)
            return
        if twist := self._lowering_twist(operator):
            yield from self._twisted(operator, twist)
            return
        yield from self._convolved(operator)
        if twist := computed(_irrational_twist, operator):
            yield from self._twisted(operator, twist)
        elif operator.order() == 2:
            yield from modular(operator, self.p)
        else:
            yield from self._by_normal_form(operator)

    def _lowering_twist(self, operator: Operator) -> RationalFunction:
        """Return the twist that lowers the degree most, with exponents in `Z_p` if possible."""
        twist = 0
        for q, exponents in computed(best_exponents, operator):
            exponent = min(exponents, key=lambda e: e.denominator() % self.p == 0)
            twist += exponent * q.derivative() / q
        return twist

    def _twisted(self, operator: Operator, twist: RationalFunction) -> Iterator[Chain]:
        reached = computed(untwisted, operator, twist)
        sentence = f"it is a twist of an operator of degree {reached.degree()}"
        step = Step("twist", sentence, {"twist": twist, "operator": reached.d_coefficients()})
        for chain in self.chains(reached):
            yield chain.after(step)._replace(twist=chain.twist + twist)

    def _convolved(self, operator: Operator) -> Iterator[Chain]:
        if found := convolution(operator, self.p):
            step, reached = found
            for chain in self.chains(reached):
                if plain := without_twist(chain, self.p):
                    yield plain.after(step)

    def _by_normal_form(self, operator: Operator) -> Iterator[Chain]:
        form = computed(normal_form, operator, cost=normal_form_cost)
        twist, n = wronskian_root(operator), operator.order() - 1
        if not form.invariant:
            reached = Operator.from_d(operator.field, [form.potential, 0, 1])
            data = {"twist": twist, "power": n, "operator": reached.d_coefficients()}
            sentence = f"up to a twist it is the symmetric power {n} of an operator of order 2"
            step = Step("symmetric power", sentence, data)
            for chain in self.chains(reached):
                yield Chain((step, *chain.steps), chain.core, twist + n * chain.twist, False)
        elif operator.order() == 4 and form.weight == 4 and self.p != 2:
            reached = computed(_exterior, operator, cost=normal_form_cost)
            data = {"twist": twist, "operator": reached.d_coefficients()}
            sentence = "up to a twist it is symplectic, with an exterior square of order 5"
            step = Step("exterior square", sentence, data)
            for chain in self.chains(reached):
                if plain := without_twist(chain, self.p):
                    yield Chain((step, *plain.steps), plain.core, twist, False)


def _irrational_twist(operator: Operator) -> RationalFunction:
    twist = scalar_part(operator)
    return twist if rational_residues(twist) is None else 0


def _exterior(operator: Operator) -> Operator:
    b = normal_form(operator).coefficients
    return Operator.from_d(operator.field, exterior_square(b[2], b[0]))
