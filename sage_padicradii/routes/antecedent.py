r"""
The antecedent route: constant rank, and a cost that is linear in the degree.

Level `k`, with `q = p^k`, has three parts.

1. The `p`-curvature of the antecedent of level `k - 1` counts the defects equal to `w/p^{k-1}`.
2. If some defects are now decided, a right factor `B` with the others is split off. Level 1 can
   do without, and does where that is cheaper.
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

from ..algebra.cancelling import cancelling, removable_factor
from ..algebra.operators import Operator
from ..algebra.reduction import invertible_rank, rank_at_a_point, reduction
from ..algebra.splitting import Coefficients, remainder_norm, right_factor
from ..algebra.vectors import Vector
from ..results.levels import threshold
from ..valued.integral import IntegralRing, Quotient
from ..valued.types import Defect, IntegralPolynomial, LogRadius
from ..work.route_costs import (
    SMALL_POINT,
    STEPS_AT_ONCE,
    TRIES_PER_FACTOR,
    AntecedentCosts,
    Plan,
    Shape,
    VectorSizes,
)
from ..work.sizes import rough
from .closeness import lower_part, rehearsal, visible_defects
from .route import LevelByLevel, Steps


class AntecedentRoute(LevelByLevel):
    """The route at the point `(0, \\rho)`, given the defects ``small`` of level 0."""

    name = "the antecedent route"

    def __init__(self, operator: Operator, t: LogRadius, small: Sequence[Defect]) -> None:
        p, ring = operator.field.p, IntegralRing(operator.field)
        t = t if operator.degree() else t * 0  # with no T, every point has the same defects
        nearest = (2 * t + 1).floor() // 2  # a dilation moves the point to |t| <= 1/2
        self._t, self._ring, self._small = t - nearest, ring, list(small)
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

    def _undecided(self) -> int:
        return self._rank - len(self._defects)

    def _next_level(self, k: int) -> Steps[None]:
        ring, t = self._ring, self._t
        critical = yield from self._critical_count(k)
        self._defects += [threshold(k - 1, self._p)] * critical
        while self._undecided():
            factor = (yield from self._split(k)) if self._should_split(k) else self._whole(k)
            for _ in range(TRIES_PER_FACTOR):
                vector = yield from self._near_antecedent(factor, k)
                operator = yield from self._annihilator(vector, k)
                if operator and (visible := visible_defects(ring, operator, t, k)) is not None:
                    self._antecedents.append(operator)
                    self._defects += visible
                    return
                self._failed_vectors += 1
            self._failed_splits += 1

    def _critical_count(self, k: int) -> Steps[int]:
        """Return the number of defects `w/p^{k-1}`, from the antecedent of level `k - 1`."""
        costs, previous = self._costs, self._antecedents[k - 1]
        work = costs.reduction(len(previous), self._ring.size(previous))
        self._expected = work + costs.until_curvature(self._shape, self._guess(k))
        yield work
        operator = reduction(self._ring, previous, self._t, k - 1)
        order, degree = len(operator) - 1, max(int(a.degree()) for a in operator)
        if costs.is_worth_a_small_point(degree):
            yield costs.curvature(order, degree, SMALL_POINT)
            if rank_at_a_point(operator, SMALL_POINT) == order:
                return order
        yield costs.curvature(order, degree, degree + 1)
        return invertible_rank(operator)

    def _should_split(self, k: int) -> bool:
        """Return whether to split off the decided defects, which past level 1 is a must."""
        if not self._defects:
            return False
        if k > 1 or self._failed_splits:
            return True
        return bool(self._small) and self._guess_with_split(k) < self._guess_for_whole(k)

    def _whole(self, k: int) -> Coefficients:
        """Return an operator with our radii to depth `k`: a rounded one, if none is small."""
        if self._small:
            return self._operator
        return self._ring.rounded(self._operator, self._t, k * self._rank)[0]

    def _split(self, k: int) -> Steps[Coefficients]:
        """Return a right factor of an operator that has our radii to depth `k`, and past it."""
        ring, t, operator, order = self._ring, self._t, self._operator, self._undecided()
        digits = k * (self._rank - len(self._small))
        while True:
            plan, self._expected = self._split_plan(k), self._guess_with_split(k)
            vector = yield from self._iterate(Vector.generator(operator, ring(1)), count(), plan)
            yield self._costs.factor(self._shape, ring.size(vector.numerators), order)
            if factor := right_factor(vector, order):
                factor = ring.rounded(factor, t, digits + 1)[0]
                allowed = ring.log_norm(operator, t) - digits
                if factor[-1] and remainder_norm(ring, operator, factor, t) < allowed:
                    return factor
            self._failed_splits += 1

    def _near_antecedent(self, factor: Coefficients, k: int) -> Steps[Vector]:
        """Return a vector modulo ``factor`` whose undecided part should be near the antecedent."""
        q, order = int(self._p) ** k, len(factor) - 1
        plan = self._projection_plan(k, order)
        start, shifts = self._start(min(self._failed_vectors, order) * q), cycle(range(1, q))
        if k == 1 and self._keeps_norms(factor):
            return (yield from self._iterate_modulo(factor, start, shifts, plan))
        self._expected = self._projection_guess(self._ring.shape(factor, self._t), k)
        return (yield from self._iterate(Vector.generator(factor, start), shifts, plan))

    def _keeps_norms(self, factor: Coefficients) -> bool:
        """Return whether all terms count alike, and the leading coefficient has norm 1."""
        return bool(self._t == 0 and self._ring.log_norm(factor[-1:], self._t) == 0)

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
        ring, t, costs = self._ring, self._t, self._costs
        digits = costs.word_digits(plan) if self._keeps_norms(vector.operator) else None
        for done in range(0, plan.steps, STEPS_AT_ONCE):
            some = list(islice(shifts, min(STEPS_AT_ONCE, plan.steps - done)))
            yield costs.steps(self._sizes(vector), len(some), digits)
            if digits is None:
                vector = vector.steps(some, ring, t, plan.digits)
            else:
                vector = vector.steps_modulo(some, Quotient(ring, digits))
                vector = vector.rounded(ring, t, plan.digits)
        return vector

    def _iterate_modulo(
        self, factor: Coefficients, start: IntegralPolynomial, shifts: Iterator[int], plan: Plan
    ) -> Steps[Vector]:
        """Return the same on level 1, modulo one power of `p`."""
        ring, costs, order = self._ring, self._costs, len(factor) - 1
        # Cancelling changes the operator modulo this power, which must keep its radii to depth 1.
        quotient = Quotient(ring, max(costs.iteration_digits(order, plan), order + 1))
        vector = Vector.generator(factor, start)
        if quotient.is_in_words and order == self._rank:
            yield costs.removable_factor(ring.size(self._operator), order)
            finer = ring.rounded(self._operator, self._t, quotient.digits)[0]
            removable = removable_factor(self._operator)
            vector = cancelling(Vector.generator(finer, start), quotient, removable)
        sizes = self._sizes(vector)
        self._expected = costs.projection_modulo(sizes, plan)
        yield costs.steps_modulo(sizes, plan)
        vector = vector.steps_modulo(islice(shifts, plan.steps), quotient)
        return vector.rounded(ring, self._t, quotient.digits)

    def _annihilator(self, vector: Vector, k: int) -> Steps[Coefficients | None]:
        """Return the lower part of the operator of a vector, to the digits of level `k`."""
        ring, t, n = self._ring, self._t, self._undecided()
        if not any(vector.numerators):
            return None
        # Over a number field, rounding may leave a content, which would use up any modulus.
        if self._keeps_norms(vector.operator) and ring.log_norm(vector.numerators, t) > -1:
            operator = yield from self._annihilator_modulo(vector, k, k * n + k)
        else:
            yield self._costs.annihilator(self._sizes(vector))
            operator = vector.annihilator()
        return operator and lower_part(ring, ring.rounded(operator, t, k * n + k)[0], t, n)

    def _annihilator_modulo(
        self, vector: Vector, k: int, needed: int
    ) -> Steps[Coefficients | None]:
        """Return the operator of a vector, with an error that is ``needed`` digits below it."""
        ring, costs, sizes, n = self._ring, self._costs, self._sizes(vector), self._undecided()

        def operator_modulo(digits: int) -> Steps[Coefficients | None]:
            yield costs.annihilator(sizes, digits)
            found = vector.annihilator_modulo(Quotient(ring, digits))
            is_known = found and found[-1] and ring.log_norm(found, self._t) > needed - digits
            return found if is_known else None

        hoped = costs.hoped_digits(k, n)
        if not costs.is_worth_a_rehearsal(costs.annihilator(sizes, hoped)):
            if operator := (yield from operator_modulo(hoped)):
                return operator
        degree, digits = costs.rehearsal_plan(k, len(vector.numerators), self._failed_vectors)
        yield costs.rehearsal(sizes, degree, digits)
        lost = rehearsal(ring, vector, k, n, degree, digits)
        return None if lost is None else (yield from operator_modulo(needed + 1 + lost))

    def _sizes(self, vector: Vector) -> VectorSizes:
        sizes = self._ring.size(vector.operator), self._ring.size(vector.numerators)
        cancels = int(vector.factors[0].degree()) if vector.factors else 0
        return VectorSizes(len(vector.numerators), *sizes, cancels, vector.pole_order)

    def _split_plan(self, k: int) -> Plan:
        defects, large = [rough(f) for f in self._defects], self._rank - len(self._small)
        return self._costs.split_plan(k, self._rank, large, defects, self._failed_splits)

    def _projection_plan(self, k: int, order: int) -> Plan:
        """Return the effort for a vector modulo a factor of that order."""
        w = threshold(0, self._p)
        growth = rough(self._small[0] - w) if self._small and order == self._rank else 0.0
        n = max(1, self._undecided())
        return self._costs.projection_plan(k, n, self._failed_vectors, growth)

    def _projection_guess(self, shape: Shape, k: int) -> float:
        plan = self._projection_plan(k, shape.order)
        is_modular = self._t == 0 and not (self._small and shape.order == self._rank)
        return self._costs.projection(shape, plan, k, is_modular)

    def _guess_for_whole(self, k: int) -> float:
        return self._projection_guess(self._shape, k)

    def _guess_with_split(self, k: int) -> float:
        order, digits = max(1, self._undecided()), k * (self._rank - len(self._small)) + 1
        work, shape = self._costs.split(self._shape, self._split_plan(k), order, digits)
        return work + self._projection_guess(shape, k)

    def _guess(self, k: int) -> float:
        """Return the estimated work of the last two parts of level `k`, with the defects so far."""
        return self._guess_with_split(k) if self._should_split(k) else self._guess_for_whole(k)
