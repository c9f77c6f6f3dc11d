r"""
The antecedent route: constant rank, and a cost that is linear in the degree.

Level `k`, with `q = p^k`, has three parts.

1. The `p`-curvature of the antecedent of level `k - 1` counts the defects equal to `w/p^{k-1}`.
2. If some defects are now decided, a right factor `B` with the others is split off.
3. The vector `v = \prod_{0 < a < q} (\theta - a)^m e` nearly lies in the Frobenius antecedent. If
   its operator is close enough to one in `T^q`, the Newton polygon of that operator is level `k`.

The factor and the vector are rounded freely. Exact tests accept them, or the effort is raised.

EXAMPLES::

    sage: from sage_padicradii.algebra.operators import Operator
    sage: from sage_padicradii.routes.choice import Search
    sage: from sage_padicradii.valued.fields import rationals
    sage: K = rationals(3); T = K.ring.gen()
    sage: search = Search(Operator.from_theta(K, [-T, 1]), -1/4, 1, "antecedent")
    sage: search.run(); search.defects, search.reasons
    ([1/4], ['the antecedent route, depth 1'])
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count, cycle, islice
from random import Random

from ..algebra.cancelling import removable_factor, steps_cancelling
from ..algebra.operators import Operator
from ..algebra.reduction import invertible_rank, reduction
from ..algebra.splitting import Coefficients, remainder_norm, right_factor
from ..algebra.vectors import Vector
from ..results.levels import threshold
from ..valued.integral import FLINT, IntegralRing, Quotient
from ..valued.types import Defect, IntegralPolynomial, LogRadius
from ..work.route_costs import STEPS_AT_ONCE, AntecedentCosts, Plan, Size
from ..work.sizes import rough
from .closeness import rehearsal, visible_defects
from .route import LevelByLevel, Steps

_TRIES_PER_FACTOR = 3  # after so many vectors, the factor may be what holds the wrong radii


class AntecedentRoute(LevelByLevel):
    """The route at the point `(0, \\rho)`, given the defects ``small`` of level 0."""

    name = "the antecedent route"

    def __init__(self, operator: Operator, t: LogRadius, small: Sequence[Defect]) -> None:
        p, ring = operator.field.p, IntegralRing(operator.field)
        t = t if operator.degree() else t * 0  # with no T, every point has the same defects
        nearest = (2 * t + 1).floor() // 2  # a dilation moves the point to |t| <= 1/2
        self._t, self._ring, self._large = t - nearest, ring, operator.order() - len(small)
        self._operator = ring.clear(operator.dilate(p**-nearest).coefficients)[0]
        self._antecedents: list[Coefficients] = [self._operator]  # one for each level that is done
        self._shape = ring.shape(self._operator, self._t)
        self._costs = AntecedentCosts(int(p), ring.degree(), abs(rough(self._t)))
        self._failed_splits = self._failed_vectors = 0
        self._expected = 0.0  # the work that is left on this level, if no attempt fails
        super().__init__(operator, small)

    def cost(self, k: int) -> float:
        last = self._guess(k) if k > self._level + 1 else 0.0
        return max(self._step_cost, self._expected) + last

    def decide(self, k: int) -> list[Defect] | None:
        self._expected -= self._step_cost
        return super().decide(k)

    def _next_level(self, k: int) -> Steps[None]:
        ring, t, previous = self._ring, self._t, self._antecedents[k - 1]
        self._expected = self._costs.before_curvature(self._guess(k))
        yield self._costs.curvature(len(previous) - 1, ring.size(previous), self._shape, k)
        critical = invertible_rank(reduction(ring, previous, t, k - 1))
        self._defects += [threshold(k - 1, self._p)] * critical
        while len(self._defects) < self._rank:
            factor = yield from self._undecided_factor(k)
            for _ in range(_TRIES_PER_FACTOR):
                vector = yield from self._near_antecedent(factor, k)
                operator = yield from self._annihilator(vector, k)
                if operator and (visible := visible_defects(ring, operator, t, k)) is not None:
                    self._antecedents.append(operator)
                    self._defects += visible
                    return
                self._failed_vectors += 1
            self._failed_splits += 1

    def _undecided_factor(self, k: int) -> Steps[Coefficients]:
        """Return a right factor of an operator that has our radii to depth `k`, and past it."""
        ring, t, operator = self._ring, self._t, self._operator
        if not self._defects:
            return ring.rounded(operator, t, k * self._rank)[0]
        allowed = ring.log_norm(operator, t) - k * self._large
        order = self._rank - len(self._defects)
        while True:
            plan, self._expected = self._split_plan(k), self._guess(k)
            start = Vector.generator(operator, ring(1))
            vector = yield from self._iterate(start, count(), plan)
            yield self._costs.factor(self._shape, ring.size(vector.numerators), order)
            if factor := right_factor(vector, order):
                factor = ring.rounded(factor, t, k * self._large + 1)[0]
                if factor[-1] and remainder_norm(ring, operator, factor, t) < allowed:
                    return factor
            self._failed_splits += 1

    def _near_antecedent(self, factor: Coefficients, k: int) -> Steps[Vector]:
        """Return a vector modulo ``factor`` that should be near its antecedent of level `k`."""
        q, order = int(self._p) ** k, len(factor) - 1
        plan = self._costs.projection_plan(k, order, self._failed_vectors)
        start, shifts = self._start(min(self._failed_vectors, order) * q), cycle(range(1, q))
        if self._t == 0 and k == 1:
            return (yield from self._iterate_modulo(factor, start, shifts, plan))
        self._expected = self._costs.projection(self._ring.shape(factor, self._t), plan, k)
        return (yield from self._iterate(Vector.generator(factor, start), shifts, plan))

    def _start(self, degree: int) -> IntegralPolynomial:
        """Return a polynomial of that degree whose terms are of like size at the point."""
        p, t, random = self._p, self._t, Random(self._failed_vectors)
        lift = min(0, (t * degree).floor())
        terms = [
            random.randrange(1, p**2) * p ** ((t * j).ceil() - lift) for j in range(degree + 1)
        ]
        return self._ring(terms if degree else 1)

    def _iterate(self, vector: Vector, shifts: Iterator[int], plan: Plan) -> Steps[Vector]:
        """Return a rounded multiple of the image of a vector under `\\prod (\\theta - a)`."""
        ring, order = self._ring, len(vector.numerators)
        size = ring.size(vector.operator)
        for done in range(0, plan.steps, STEPS_AT_ONCE):
            some = list(islice(shifts, min(STEPS_AT_ONCE, plan.steps - done)))
            yield self._costs.steps(size, ring.size(vector.numerators), order, len(some))
            vector = vector.steps(some, ring, self._t, plan.digits)
        return vector

    def _iterate_modulo(
        self, factor: Coefficients, start: IntegralPolynomial, shifts: Iterator[int], plan: Plan
    ) -> Steps[Vector]:
        """Return the same on level 1 at the Gauss point, where one modulus does for rounding."""
        ring, costs, order = self._ring, self._costs, len(factor) - 1
        quotient, removable = Quotient(ring, plan.digits), FLINT.one()
        if quotient.is_in_words and not self._defects:
            yield costs.removable_factor(ring.size(self._operator), order)
            removable = removable_factor(self._operator)
            factor = ring.rounded(self._operator, self._t, plan.digits)[0]
        sizes = ring.size(factor), int(removable.degree()), order, plan
        self._expected = costs.projection_modulo(*sizes)
        yield costs.steps_modulo(*sizes)
        vector, all_shifts = Vector.generator(factor, start), islice(shifts, plan.steps)
        if removable.degree():
            vector = steps_cancelling(vector, all_shifts, quotient, removable)
        else:
            vector = vector.steps_modulo(all_shifts, quotient)
        return vector.rounded(ring, self._t, plan.digits)

    def _annihilator(self, vector: Vector, k: int) -> Steps[Coefficients | None]:
        """Return the operator of a vector, with the digits that level `k` needs; or ``None``."""
        ring, order = self._ring, len(vector.numerators)
        needed = k * order + k
        if self._t == 0:
            operator = yield from self._annihilator_modulo(vector, k, needed)
        else:
            yield self._costs.annihilator(*self._sizes(vector))
            operator = vector.annihilator()
        if operator:
            operator = ring.rounded(operator, self._t, needed)[0]
        return operator if operator and operator[-1] else None

    def _annihilator_modulo(
        self, vector: Vector, k: int, needed: int
    ) -> Steps[Coefficients | None]:
        """Return it at the Gauss point, where one modulus keeps the minors small."""
        ring, costs, sizes = self._ring, self._costs, self._sizes(vector)

        def operator_modulo(digits: int) -> Steps[Coefficients | None]:
            yield costs.annihilator(*sizes, digits)
            found = vector.annihilator_modulo(Quotient(ring, digits))
            is_known = found and found[-1] and ring.log_norm(found, self._t) > needed - digits
            return found if is_known else None

        hoped = costs.hoped_digits(k, sizes[-1])
        if not costs.is_worth_a_rehearsal(costs.annihilator(*sizes, hoped)):
            if operator := (yield from operator_modulo(hoped)):
                return operator
        degree, digits = costs.rehearsal_plan(k, sizes[-1], self._failed_vectors)
        yield costs.rehearsal(*sizes, degree, digits)
        lost = rehearsal(ring, vector, k, degree, digits)
        return None if lost is None else (yield from operator_modulo(needed + 1 + lost))

    def _sizes(self, vector: Vector) -> tuple[Size, Size, int]:
        size = self._ring.size
        return size(vector.operator), size(vector.numerators), len(vector.numerators)

    def _split_plan(self, k: int) -> Plan:
        defects = [rough(f) for f in self._defects]
        return self._costs.split_plan(k, self._rank, self._large, defects, self._failed_splits)

    def _guess(self, k: int) -> float:
        """Return the estimated work of the last two parts of level `k`, with the defects so far."""
        order, costs = max(1, self._rank - len(self._defects)), self._costs
        work, shape = 0.0, self._shape
        if self._defects:
            work, shape = costs.split(shape, self._split_plan(k), order, k * self._large + 1)
        plan = costs.projection_plan(k, order, self._failed_vectors)
        return work + costs.projection(shape, plan, k)
