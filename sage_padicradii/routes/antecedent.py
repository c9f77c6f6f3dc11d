r"""
The antecedent route: constant rank, and a cost that is linear in the degree.

Level `k`, with `q = p^k`, has three steps.

1. The `p`-curvature of the antecedent of level `k - 1` counts the defects equal to `w/p^{k-1}`.
2. If some defects are now decided, a right factor `B` with the others is split off.
3. The vector `v = \prod_{0 < a < q} (\theta - a)^m e` nearly lies in the Frobenius antecedent. If
   its operator is close enough to one in `T^q`, the Newton polygon of that operator is level `k`.

The factor and the vector are rounded freely. Exact tests accept them, or the effort is raised.
"""

from __future__ import annotations

import math
from random import Random
from typing import Any

from ..algebra.operators import Operator
from ..algebra.reduction import invertible_rank, reduction
from ..algebra.splitting import remainder_norm, right_factor
from ..algebra.vectors import Vector
from ..results.levels import threshold
from ..valued.integral import IntegralRing, Quotient, theta
from ..valued.piecewise import Piecewise
from ..valued.polygons import roots
from ..work.sizes import power, product_cost, rough
from .young import young

_DEAR = 0.3  # the work of a level whose p-curvature is worth a step of its own


def visible_defects(ring: IntegralRing, operator: list[Any], t: Any, k: int) -> list[Any] | None:
    r"""
    Return the defects above `w/p^k`, if the operator is close enough to one in `T^{p^k}`.

    For the monic operator `\sum a_i\theta^i`, the test is that all roots are below `|p|^{k-1}`, and
    that `\max|\theta(a_i)|s^i < |p|^{k-1}\max|a_i|s^i` for `|p|^k \leq s \leq |p|^{k-1}`.
    """
    *lower, leading = operator
    norms = {i: ring.log_norm([a], t) for i, a in enumerate(operator) if a}
    sizes = roots(norms)
    if sizes and sizes[0] >= 1 - k:
        return None
    visible = [s for s in sizes if s > -k]
    for i, a in enumerate(lower):
        if derivative := theta(a) * leading - a * theta(leading):
            variation = ring.log_norm([derivative], t) - norms[len(lower)] + (k - 1)
            for s in (1 - k, *visible, -k):
                if variation + s * i >= max(norm + s * j for j, norm in norms.items()):
                    return None
    return [(s + k + ring.field.w) / ring.field.p**k for s in visible]


class Antecedent:
    """The route through Frobenius antecedents, at the point `(0, \\rho)`."""

    name = "the antecedent route"

    def __init__(self, operator: Operator, t: Any) -> None:
        self._p, self._rank = operator.field.p, operator.order()
        self._level, self._defects = 0, young(operator, t)
        self._large = self._rank - len(self._defects)  # the radii that are not small
        t = t if operator.degree() else t * 0  # with no T, every point has the same defects
        whole = (2 * t + 1).floor() // 2
        self._t, self._degree = t - whole, operator.degree()
        norm = Piecewise.maximum(*operator.norms.values())
        # Dominant terms spread over `width` degrees; the others fall by `gap` digits a degree.
        self._width = float(norm.slope(t, 1) - norm.slope(t, -1))
        self._gap = min((abs(rough(t - b)) for b in norm.breaks() if b != t), default=9) + 1e-9
        self._ring = IntegralRing(operator.field)
        self._operator = self._ring.clear(operator.dilate(self._p**-whole).coefficients)[0]
        self._antecedent: list[Any] | None = self._operator  # None once its p-curvature is counted
        self._factor: list[Any] | None = None
        self._split_failures = self._failures = 0

    def decide(self, k: int) -> list[Any] | None:
        while self._level < k and len(self._defects) < self._rank:
            if not self._advance(self._level + 1):
                return None
        return [f for f in self._defects if f > threshold(k, self._p)]

    def _advance(self, k: int) -> bool:
        """Take one step toward level `k`; return whether the next may follow at once."""
        ring, t = self._ring, self._t
        if self._antecedent is not None:
            critical = invertible_rank(reduction(ring, self._antecedent, t, k - 1))
            self._defects += [threshold(k - 1, self._p)] * critical
            self._antecedent = None
            self._factor = (
                None if self._defects else ring.rounded(self._operator, t, k * self._rank)[0]
            )
            if critical or self._cost(k) > _DEAR:
                return len(self._defects) == self._rank
        if self._factor is None:
            self._factor = self._split(k)
            self._split_failures += self._factor is None
            return False
        operator = self._near_antecedent(self._factor, k)
        new = None if operator is None else visible_defects(ring, operator, t, k)
        if new is None:
            self._failures += 1
            if self._defects and self._failures % 3 == 0:  # the factor may hold the wrong radii
                self._factor, self._split_failures = None, self._split_failures + 1
            return False
        self._level, self._defects, self._antecedent = k, self._defects + new, operator
        return True

    def _split_plan(self, k: int) -> tuple[int, int]:
        """Return the steps and the digits of the next attempt to split at level `k`."""
        defects = [rough(f) for f in self._defects]
        gap = max(defects[-1], float(threshold(k - 1, self._p))) - float(threshold(k, self._p)) / 2
        digits = (k * self._large + 2) * 1.6**self._split_failures
        steps = math.ceil(digits / gap)
        spread = sum(f - defects[-1] for f in defects) * (steps + self._rank)
        return steps, math.ceil(2 * digits + spread + self._rank * (k + defects[0]))

    def _split(self, k: int) -> list[Any] | None:
        """Return a right factor of an operator that has our radii to depth `k`, and past it."""
        ring, t = self._ring, self._t
        steps, digits = self._split_plan(k)
        factor = right_factor(
            ring, self._operator, t, self._rank - len(self._defects), steps, digits
        )
        if factor is None:
            return None
        factor = ring.rounded(factor, t, k * self._large + 1)[0]
        allowed = ring.log_norm(self._operator, t) - k * self._large
        if not factor[-1] or remainder_norm(ring, self._operator, factor, t) >= allowed:
            return None
        return factor

    def _plan(self, k: int, order: int) -> tuple[int, float]:
        """Return the power `m` and the digits of the next attempt at level `k`."""
        effort = 1.5 ** max(0, self._failures - 1)
        loss = power(self._p, k) / (float(self._p) - 1)
        return math.ceil((k * order + 1) * effort), (k * order + k + 1) * effort + (
            loss if k > 1 else 0
        ) + self._failures * order * k

    def _near_antecedent(self, factor: list[Any], k: int) -> list[Any] | None:
        """Return the operator of a vector near the antecedent, with enough digits for level `k`."""
        ring, t, p, q = self._ring, self._t, self._p, self._p**k
        order = len(factor) - 1
        cycles, digits = self._plan(k, order)
        # After a failure, start from a vector with a part of like size in each class modulo q.
        random, length = Random(self._failures), min(self._failures, order) * q
        lift = (t * length).floor() if t < 0 else 0
        start = [
            random.randrange(1, p**2) * p ** ((t * j).ceil() - lift) for j in range(length + 1)
        ]
        vector = Vector.generator(factor, ring(start if length else 1))
        vector = vector.steps(list(range(1, q)) * cycles, ring, t, math.ceil(digits))
        needed = k * order + k
        if t == 0:  # all terms count alike, so one modulus keeps the minors small
            known = math.ceil(digits) + k * order * order // 2
            operator = vector.annihilator_modulo(Quotient(ring, known))
            if operator is not None and ring.log_norm(operator, t) <= needed - known:
                return None
        else:
            operator = vector.annihilator()
        if operator is None:
            return None
        operator = ring.rounded(operator, t, needed)[0]
        return operator if operator[-1] else None

    def cost(self, k: int) -> float:
        whole = self._cost(k)
        if self._antecedent is None or self._level + 1 < k or whole <= _DEAR:
            return whole
        steps = self._rank * float(self._p)  # of the p-curvature alone, which may end the level
        length = steps * max(1, self._width) / 6
        return steps * self._rank * (3 * product_cost(length, 0) + 6 * product_cost(0, 0))

    def _cost(self, k: int) -> float:
        p, r, n = self._p, self._rank, self._ring.degree()
        bits, tilt = math.log2(p), abs(rough(self._t))

        def iteration(
            order: int, degree: float, steps: float, digits: float
        ) -> tuple[float, float]:
            """Return the work of so many steps and of the minors after them, and the new degree."""
            spread = degree * steps * self._width / max(1, self._degree)
            length = min(degree * steps, spread + 2 * digits / self._gap) + degree * order
            height = (digits + tilt * length) * bits
            step = order * (7 * product_cost(length / 3, height, n) + 6 * product_cost(0, 0, n))
            minors = (
                (2 * order + 4) * 2**order * product_cost(length * order / 2, height * order, n)
            )
            return steps * step + minors, length

        total, degree = 0.0, float(self._degree)
        order = max(1, r - len(self._defects))
        if self._factor is not None and self._antecedent is None and self._level + 1 == k:
            degree = max(a.degree() for a in self._factor)
        elif self._defects:
            total, degree = iteration(r, degree, *self._split_plan(k))
            degree *= len(self._defects) / 2
        cycles, digits = self._plan(k, order)
        return total + iteration(order, degree, cycles * power(p, k), digits)[0]
