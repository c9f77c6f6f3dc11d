r"""
The search for a chain of identities from an operator to a simpler one, or to a solvable one.

The links are twists, Euler's transforms, symmetric powers, exterior squares, pull-backs, changes of
cyclic vector, termwise products and modular parametrisations. The search is a heuristic; each link
is exact, and checks its hypotheses at `p`.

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

from sage.rings.number_field.number_field_base import NumberField

from ..algebra.apparent import simpler_vector
from ..algebra.normal_form import NormalForm, derivative, exterior_square, normal_form
from ..algebra.operators import Operator
from ..algebra.outline import outline
from ..algebra.pullbacks import descent
from ..algebra.termwise import termwise_factors, zagier
from ..algebra.twists import (
    best_exponents,
    rational_residues,
    scalar_part,
    untwisted,
    wronskian_root,
)
from ..valued.fields import PAdicField, trivial
from ..valued.types import RationalFunction
from ..work.budget import attempt
from ..work.recognition_costs import descent_cost, normal_form_cost, outline_cost, vector_cost
from . import trinomial
from .chains import Chain, Step, computed, is_harmless, rank_one, without_twist
from .convolution import convolution
from .modular import even_power_at_two, modular
from .termwise import termwise

__all__ = ["Recognized", "Step", "power_name", "recognize"]

_FEW_POINTS = 4  # with more singular points, Euler's transform seldom reduces an exterior square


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
        for chain in _Search(field).chains(start):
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
    is_known = any(step.name == "trinomial" for step in chain.steps)
    shape = (not _has_closed_form(core), not chain.is_faithful, not is_known)
    return (1, *shape, core.order(), core.degree(), bool(chain.twist))


class _Search:
    """A search in depth at one prime, which visits no operator twice."""

    def __init__(self, field: PAdicField) -> None:
        self.field, self.p = field, field.p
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
        if trinomial.wild_end(operator, self.field) is not None:
            data = {"operator": operator.d_coefficients()}
            yield Chain((Step("trinomial", f"it is {trinomial.NAME}", data),), operator, 0, True)
            return
        if twist := self._lowering_twist(operator):
            yield from self._twisted(operator, twist)
            return
        yield from self._convolved(operator)
        if twist := computed(_irrational_twist, operator):
            yield from self._twisted(operator, twist)
        elif operator.order() == 2:
            yield from self._descended(operator)
            yield from modular(operator, self.field)
            yield from self._in_another_basis(operator)
        elif guess := computed(outline, operator, cost=outline_cost):
            if guess.weight == 0:
                yield from self._symmetric(operator)
            if guess.may_descend:
                yield from self._descended(operator)
            if guess.weight == 4 and guess.points <= _FEW_POINTS:
                yield from self._exterior(operator)
            if guess.weight == 4:
                yield from self._termwise(operator)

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

    def _in_another_basis(self, operator: Operator) -> Iterator[Chain]:
        if found := computed(simpler_vector, operator, cost=vector_cost):
            vector, reached = found
            sentence = "another cyclic vector, a*y + b*y', has smaller exponent differences"
            data = {"a": vector[0], "b": vector[1], "operator": reached.d_coefficients()}
            for chain in self.chains(reached):
                yield chain.after(Step("cyclic vector", sentence, data))

    def _descended(self, operator: Operator) -> Iterator[Chain]:
        """A pull-back of a module that is solvable everywhere is solvable everywhere."""
        found = computed(descent, operator, cost=descent_cost)
        if found is None:
            return
        phi, twist, reached = found
        degree = max(phi.numerator().degree(), phi.denominator().degree())
        sentence = f"up to a twist it is a pull-back by a rational function of degree {degree}"
        data = {"phi": phi, "degree": degree, "twist": twist, "operator": reached.d_coefficients()}
        for chain in self.chains(reached):
            if chain.core is None:
                pulled = chain.twist(phi) * derivative(phi) if chain.twist else 0
                yield chain.after(Step("pull-back", sentence, data))._replace(twist=twist + pulled)

    def _termwise(self, operator: Operator) -> Iterator[Chain]:
        """Both factors have to be solvable everywhere; the chain shows that of the second."""
        found = computed(termwise_factors, operator)
        if not found or not (
            steps := termwise(Operator(self.field, operator.coefficients), *found)
        ):
            return
        first, second = (_Search(self.field)._solvable(zagier(factor)) for factor in found)
        if first and second:
            yield Chain((steps[0], *second.steps, steps[1]), None, 0, True)

    def _solvable(self, operator: Operator) -> Chain | None:
        found = (chain for chain in self.chains(operator) if chain.core is None)
        return next((chain for chain in found if is_harmless(chain.twist, self.p)), None)

    def _symmetric(self, operator: Operator) -> Iterator[Chain]:
        """A symmetric power is solvable wherever its root is."""
        form, n = computed(_normal_form, operator, cost=normal_form_cost), operator.order() - 1
        if form.invariant:
            return
        reached = Operator.from_d(operator.field, [form.potential, 0, 1])
        sentence = f"up to a twist it is the symmetric {power_name(n)} of an operator of order 2"
        data = {"twist": form.twist, "power": n, "operator": reached.d_coefficients()}
        step = Step("symmetric power", sentence, data)
        for chain in self.chains(reached):
            yield Chain((step, *chain.steps), chain.core, form.twist + n * chain.twist, False)
        if self.p == 2 and n % 2 == 0:
            for chain in even_power_at_two(reached):
                yield chain.after(step)._replace(twist=form.twist)

    def _exterior(self, operator: Operator) -> Iterator[Chain]:
        """For odd `p`, a symplectic module of rank 4 is solvable where its exterior square is."""
        if self.p == 2 or operator.order() != 4:
            return
        form = computed(_normal_form, operator, cost=normal_form_cost)
        if form.weight == 3:
            return
        reached = computed(_exterior_square, operator, cost=normal_form_cost)
        sentence = "up to a twist it is symplectic, with an exterior square of order 5"
        data = {"twist": form.twist, "operator": reached.d_coefficients()}
        step = Step("exterior square", sentence, data)
        for chain in self.chains(reached):
            if plain := without_twist(chain, self.p):
                yield Chain((step, *plain.steps), plain.core, form.twist, False)


def power_name(n: int) -> str:
    """Return the word for an `n`-th power."""
    return {2: "square", 3: "cube"}.get(n, f"power {n}")


def _irrational_twist(operator: Operator) -> RationalFunction:
    twist = scalar_part(operator)
    return twist if rational_residues(twist) is None else 0


def _normal_form(operator: Operator) -> NormalForm:
    return normal_form(operator.d_coefficients())


def _exterior_square(operator: Operator) -> Operator:
    b = _normal_form(operator).coefficients
    return Operator.from_d(operator.field, exterior_square(b[2], b[0]))
