r"""
What is proven of an operator by a chain of exact identities.

A chain says that the module is `N \otimes \chi`, with `\chi` of rank one, and compares `N` with a
simpler *core*. A product of powers `(T - c)^e` with every `e` in `\ZZ_p` is solvable everywhere, so
such a `\chi` is *harmless*: it changes no defect.

EXAMPLES::

    sage: from sage_padicradii.certificates.chains import is_harmless
    sage: R.<T> = QQ[]
    sage: [is_harmless(T/(T^2 + 1), p) for p in (2, 3)]
    [False, True]
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple, TypeVar

from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.parent import Parent

from ..algebra.operators import Operator
from ..algebra.twists import rational_residues
from ..valued.fields import trivial
from ..valued.types import RationalFunction, SageValue
from ..work.budget import charge
from ..work.recognition_costs import step_cost
from ..work.sizes import size, slowness

TASK = "recognising the operator"

Result = TypeVar("Result")


class Step(NamedTuple):
    """One identity: its kind, a clause that states it, and the values with which to check it."""

    name: str
    sentence: str
    data: dict[str, SageValue]


class Chain(NamedTuple):
    r"""
    A proof about `N \otimes \chi`, where ``twist`` is `\chi'/\chi`.

    With no ``core``, `N` is solvable everywhere. Otherwise `N` is solvable wherever the core is,
    and has the same nonzero defects at every point if ``is_faithful``.
    """

    steps: tuple[Step, ...]
    core: Operator | None
    twist: RationalFunction
    is_faithful: bool

    def after(self, step: Step) -> Chain:
        """Return the same conclusion, with one more step at the start."""
        return self._replace(steps=(step, *self.steps))


def is_harmless(twist: RationalFunction, p: Integer) -> bool:
    r"""Return whether `\chi'/\chi` has only simple poles, with residues in `\QQ \cap \ZZ_p`."""
    if not twist:
        return True
    residues = rational_residues(twist)
    return residues is not None and all(e.denominator() % p for _, e in residues)


def rank_one(twist: RationalFunction) -> Operator:
    r"""Return `d/dT - \chi'/\chi`, over the constants with no valuation."""
    field = trivial(twist.numerator().base_ring())
    return Operator.from_d(field, [-twist.numerator(), twist.denominator()])


def without_twist(chain: Chain, p: Integer) -> Chain | None:
    r"""Return a chain for `N \otimes \chi` that has no twist, if one follows."""
    if is_harmless(chain.twist, p):
        return chain._replace(twist=0)
    if chain.core is None:
        return Chain(chain.steps, rank_one(chain.twist), 0, False)
    return None


def computed(
    function: Callable[..., Result],
    operator: Operator,
    *arguments: object,
    cost: Callable[[int, int, int, int], float] = step_cost,
) -> Result:
    """
    Return ``function(operator, *arguments)``, which must not depend on `p`.

    The last results are remembered, so that a sweep over primes searches once. They are charged all
    the same, so that no answer depends on what was asked before.
    """
    constants = operator.field.field
    charge(cost(operator.order(), *size(operator.coefficients), slowness(constants)), TASK)
    return _remembered(function, constants, operator.coefficients, arguments)  # type: ignore[return-value]


@lru_cache(maxsize=256)
def _remembered(
    function: Callable[..., object],
    constants: Parent,
    coefficients: tuple[Polynomial, ...],
    arguments: tuple[object, ...],
) -> object:
    return function(Operator(trivial(constants), coefficients), *arguments)
