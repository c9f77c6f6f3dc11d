r"""
What the structure of an equation proves: how it was built, or what it is recognised as.

A chain of constructions is followed from the equations that were given up to its result, and each
question is answered once. Where a theorem leaves something open, the built equation gets a short
look for itself; if it is simpler than its parts, that look comes first.

EXAMPLES::

    sage: from sage_padicradii import DifferentialModule
    sage: M = DifferentialModule("theta^2 - T*(theta + 1/2)^2", p=3).pullback("T^3 + 1/T")
    sage: M.symmetric_power(2).radii()[0].reason()
    'the closed form for one or two terms, then a pull-back of degree 4, then the symmetric square'
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from ..algebra.equation import Equation
from ..algebra.origin import Built
from ..results.bounds import DefectBounds
from ..results.enclosure import Finding
from ..valued.types import Constant, LogRadius
from ..work import budget, structure_costs
from .links import Link, Place, Question, link_along, link_at
from .recognized import AskAlong, AskAt, recognized_along, recognized_at

__all__ = ["inherited_along", "inherited_at", "recognized_along", "recognized_at"]

Bound = TypeVar("Bound", DefectBounds, Finding)

LOSSLESS = ("dual", "direct_sum")
"""The constructions whose result shows nothing that its parts do not."""


def _is_simpler(equation: Built) -> bool:
    """Return whether a result is likely to be easier than its parts."""
    sizes = [(part.rank(), part.degree) for part in equation.origin.parts]
    return equation.rank() == 1 or (equation.rank(), equation.degree) < max(sizes)


@dataclass
class _Chain(Generic[Bound]):
    """The questions on a built equation and its ancestors. An empty answer is no answer."""

    _ask: Callable[..., list[Bound]]
    _link: Callable[..., Link[list[Bound]]]
    _is_exact: Callable[[list[Bound]], bool]
    _meet: Callable[[list[Bound], list[Bound]], list[Bound]]

    def __post_init__(self) -> None:
        self._answers: dict[Question, list[Bound]] = {}
        self._links: dict[Question, Link[list[Bound]]] = {}
        self._looks: dict[Question, list[Bound]] = {}
        self._spent_on_looks = 0.0

    def answer(self, equation: Built, place: Place, is_looked_at: bool) -> list[Bound]:
        """Return the answer for a built equation; unless ``is_looked_at``, from its parts alone."""
        goal: Question = (equation, *place)
        with budget.attempt(structure_costs.all_parts(_is_simpler(equation))):
            stack = [goal]
            while stack:
                if missing := self._advance(stack[-1], is_looked_at or len(stack) > 1):
                    stack.append(missing)
                else:
                    stack.pop()
        return self._answers.get(goal, [])

    def _advance(self, question: Question, is_looked_at: bool) -> Question | None:
        """Answer a question, or return one on a part that has to be answered first."""
        equation, place = question[0], question[1:]
        if not isinstance(equation, Built):
            self._answers[question] = self._within(structure_costs.one_part(), question)
            return None
        if _is_simpler(equation) and self._is_settled(own := self._look(equation, place)):
            self._answers[question] = own
            return None
        if question not in self._links:
            self._links[question] = Link([], lambda _: [])
            with budget.attempt():
                self._links[question] = self._link(equation, *place)
        link = self._links[question]
        for on_part in link.questions:
            if on_part not in self._answers:
                return on_part
        answers = [self._answers[on_part] for on_part in link.questions]
        found = link.conclude(answers) if all(answers) else []
        if is_looked_at and equation.origin.name not in LOSSLESS and not self._is_settled(found):
            own = self._look(equation, place)
            found = self._meet(found, own) if found and own else found or own
        self._answers[question] = found
        return None

    def _is_settled(self, answer: list[Bound]) -> bool:
        return bool(answer) and self._is_exact(answer)

    def _within(self, allowance: float, question: Question) -> list[Bound]:
        with budget.attempt(allowance):
            budget.charge(structure_costs.link_at(question[0].rank()), "a part")
            return self._ask(*question)
        return []

    def _look(self, equation: Built, place: Place) -> list[Bound]:
        """Return what a short computation gives for a built equation, with no regard to parts."""
        question: Question = (equation.plain, *place)
        if question not in self._looks:
            start, allowance = budget.spent(), structure_costs.own_look(self._spent_on_looks)
            self._looks[question] = self._within(allowance, question)
            # A look that is refused may have worked up to its allowance with nothing charged.
            self._spent_on_looks += budget.spent() - start if self._looks[question] else allowance
        return self._looks[question]


def inherited_at(
    equation: Equation, center: Constant, t: LogRadius, ask: AskAt
) -> list[DefectBounds]:
    """Return what the parts of a construction prove of its defects, or an empty list."""
    if not isinstance(equation, Built):
        return []

    def is_exact(defects: list[DefectBounds]) -> bool:
        return all(f.is_exact() for f in defects)

    def meet(ours: list[DefectBounds], theirs: list[DefectBounds]) -> list[DefectBounds]:
        return list(map(DefectBounds.meet, ours, theirs))

    return _Chain(ask, link_at, is_exact, meet).answer(equation, (center, t), is_looked_at=True)


def inherited_along(equation: Equation, center: Constant, ask: AskAlong) -> list[Finding]:
    """Return what the parts of a construction prove along a path, or an empty list."""
    if not isinstance(equation, Built):
        return []

    def is_exact(findings: list[Finding]) -> bool:
        return findings[-1].bounds.is_exact()

    def meet(ours: list[Finding], theirs: list[Finding]) -> list[Finding]:
        return theirs + [Finding(why, theirs[-1].bounds.meet(*bounds)) for why, bounds in ours]

    # The walk of the equation itself follows, and takes these bounds in.
    return _Chain(ask, link_along, is_exact, meet).answer(equation, (center,), is_looked_at=False)
