r"""
How an equation was built from others, as plain data.

Only exact equations have such a record: the lift of an inexact result need not be the construction
on the lifts of its parts. A part may be used many times, and a chain may be very long, so nothing
here follows one by recursion.

EXAMPLES::

    sage: from sage_padicradii import DifferentialModule
    sage: from sage_padicradii.algebra.origin import ancestors
    sage: M = DifferentialModule("D^2 - T", p=3).pullback("1/T")
    sage: equation = M.tensor_product(M)._equation
    sage: equation.origin.name, [part.rank() for part in ancestors(equation)]
    ('tensor_product', [2, 2, 4])
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple

from ..valued.fields import Embedding, ValuedField
from ..valued.types import Constant, RationalFunction
from .equation import Equation, mapped
from .operators import Operator


class Origin(NamedTuple):
    """
    The ``name`` of a construction, its ``parts``, and its other argument if it has one.

    That is the ``exponent`` of a power, the ``map`` of a pull-back, the ``center`` of a
    push-forward, or the rows of a new ``basis``. All are exact, and over the field of the result.
    """

    name: str
    parts: tuple[Equation, ...]
    exponent: int = 0
    map: RationalFunction = None
    center: Constant = None
    basis: tuple[tuple[RationalFunction, ...], ...] = ()

    def base_change(self, field: ValuedField, embedding: Embedding) -> Origin:
        """Return the same construction over a larger field."""
        return self._replace(
            parts=tuple(part.base_change(field, embedding) for part in self.parts),
            map=None if self.map is None else mapped(self.map, field, embedding),
            center=None if self.center is None else field.field(embedding(self.center)),
            basis=tuple(tuple(mapped(g, field, embedding) for g in row) for row in self.basis),
        )


class Built(Equation):
    """An exact equation with its origin. ``plain`` is the same equation with no record."""

    def __init__(self, plain: Equation, origin: Callable[[], Origin]) -> None:
        super().__init__(plain.field, plain.given_operator, plain.given_matrix)
        self.plain, self._origin = plain, origin

    @cached_property
    def origin(self) -> Origin:
        """The last construction. A base change moves it when it is first asked for."""
        return self._origin()

    def operator(self) -> Operator:
        return self.plain.operator()

    def blocks(self) -> list[Equation]:
        return self.plain.blocks()

    def factors(self) -> list[Equation]:
        return self.plain.factors()

    def _extended(self, field: ValuedField, embedding: Embedding) -> Equation:
        moved = partial(self.origin.base_change, field, embedding)
        return Built(self.plain.base_change(field, embedding), moved)


def ancestors(equation: Equation) -> list[Equation]:
    """Return the equation and all that it was built from, once each, and each after its parts."""
    found: dict[Equation, None] = {}
    stack = [equation]
    while stack:
        parts = stack[-1].origin.parts if isinstance(stack[-1], Built) else ()
        missing = [part for part in parts if part not in found]
        if missing:
            stack.append(missing[0])
        else:
            found[stack.pop()] = None
    return list(found)
