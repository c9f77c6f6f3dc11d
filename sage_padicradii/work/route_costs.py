"""
The work of the routes at a point, and the effort that they guess to be enough.

``benchmarks/route_costs.py`` compares each estimate with the time that its step takes.
"""

from __future__ import annotations

import sys
from math import ceil, comb, log2
from typing import NamedTuple

from .sizes import capped, power, product_cost

WORD_BITS = sys.maxsize.bit_length() - 4
"""NTL holds in a machine word every modulus of so many bits."""

LARGEST_EXPANSION = 6
"""The most rows for which Laplace's expansion takes no more work than an elimination."""

STEPS_AT_ONCE = 12
"""How many steps of an iteration are priced together, from the size that the vector has."""

_ONE_PRIME, _TWO_PRIMES = 22, 52  # the bits of a modulus for which NTL's transforms need so many


class Size(NamedTuple):
    """The terms of the longest of some polynomials, and the bits of their coefficients."""

    length: float
    bits: float


class Shape(NamedTuple):
    """An operator whose dominant terms span ``width`` degrees; each digit adds ``reach`` more."""

    order: int
    degree: float
    width: float
    reach: float


class Plan(NamedTuple):
    """How many factors `\\theta - a` to apply to a vector, and how many digits to keep."""

    steps: int
    digits: int


def point_degrees(degree: int) -> list[int]:
    """Return the degrees of the points at which to try a `p`-curvature; the last one decides."""
    return [8, degree + 1] if degree > 32 else [degree + 1]


def word_product(short: float, long: float, bits: float) -> float:
    """Return the work of multiplying two polynomials of these lengths modulo a word."""
    primes = 1 + (bits > _ONE_PRIME) + (bits > _TWO_PRIMES)
    length = short + long
    return 1.5e-6 + min(2e-9 * short * long, 5e-9 * primes * length * log2(2 + length))


def flint_product(short: Size, long: Size, coordinates: int) -> float:
    """Return the work of multiplying two polynomials over the integers of a number field."""
    bits = (short.bits + long.bits) / 2
    classical = short.length * long.length * (2e-9 if bits < 30 else 1.5e-8 + 1e-11 * bits**1.5)
    fast = product_cost((short.length + long.length) / 2, bits)
    return (2e-6 + min(classical, fast)) * coordinates**2


def minors_products(n: int) -> list[tuple[float, int]]:
    """Return how many products the relation of `n` rows takes, with a factor of each degree."""
    if n <= LARGEST_EXPANSION:
        return [((n + 1) * comb(n, j), j) for j in range(1, n)]
    degrees = sorted({1 + (n - 1) * i // 8 for i in range(9)})
    return [((n * (n + 3) + max(0, n**3 - 8 * j**3) / 1.5) * n / len(degrees), j) for j in degrees]


class AntecedentCosts(NamedTuple):
    """The antecedent route over a field of so many ``coordinates``, where `|t|` is ``tilt``."""

    p: int
    coordinates: int
    tilt: float

    def projection_plan(self, k: int, order: int, failures: int, growth: float = 0.0) -> Plan:
        """Return the effort for a vector near the antecedent, beside a part of that ``growth``."""
        effort = 1.5 ** max(0, failures - 1)
        q = self.p**k if power(self.p, k) < 1e20 else 10**20
        steps = ceil((k * order + 1) * effort) * (q - 1)
        loss = (q / (self.p - 1) if k > 1 else 0) + steps * growth
        return Plan(steps, ceil((k * order + k + 1) * effort + loss + failures * order * k))

    def split_plan(
        self, k: int, rank: int, large: int, defects: list[float], failures: int
    ) -> Plan:
        """Return the effort for the factor that is left by ``defects``, on level `k`."""
        threshold = 1 / (capped(self.p - 1) * power(self.p, k - 1))
        gap = max(defects[-1], threshold) - threshold / capped(self.p) / 2
        digits = (k * large + 2) * 1.6**failures
        steps = rank + ceil(digits / gap)
        spread = sum(f - defects[-1] for f in defects) * steps
        return Plan(steps, ceil(2 * digits + spread + rank * (k + defects[0])))

    def hoped_digits(self, k: int, order: int) -> int:
        """Return the digits for minors that lose the least, or more if a product costs the same."""
        digits = k * order + k + 1 + (k - 1) * order * (order - 1) // 2
        free = (int(bits / log2(self.p)) for bits in (_ONE_PRIME, _TWO_PRIMES))
        return next((n for n in free if n >= digits), digits)

    def is_worth_a_rehearsal(self, work: float) -> bool:
        """Return whether minors that cost so much should first be tried at one point."""
        return work > 0.08

    def rehearsal_plan(self, k: int, order: int, failures: int) -> tuple[int, int]:
        """Return the degree of a point that is likely to be generic, and the digits to use."""
        digits = self.projection_plan(k, order, failures).digits + k * order * order // 2
        return ceil(10 / log2(self.p)) + failures, digits

    def rehearsal(
        self, operator: Size, vector: Size, order: int, degree: int, digits: int
    ) -> float:
        """Return the work of the operator of a vector at one point."""
        size = Size(2 * degree, digits * log2(self.p))
        each = flint_product(size, size, self.coordinates)
        products = sum(count for count, _ in minors_products(order)) + 20 * order**2
        length = vector.length + operator.length
        remainders = (
            self.coordinates * order * product_cost(length, vector.bits + length * log2(self.p) / 4)
        )
        return 1e-3 + remainders + 3 * products * each

    def after_curvature(self, rest: float) -> float:
        """Return how much of the ``rest`` of a level counts, while its `p`-curvature may end it."""
        return min(rest, 0.02)

    def curvature(self, r: int, size: Size, shape: Shape, k: int) -> float:
        """Return the work of the reduction of an antecedent, and the rank of its `p`-curvature."""
        width = shape.width if k == 1 else size.length * (shape.width > 0)
        p, d = capped(self.p), width / power(self.p, k - 1) + 1
        slowness = 1 if self.coordinates == 1 else 10
        work = 3e-4 + 2e-6 * slowness * r * (size.length + 2 * width)
        for n in point_degrees(int(d)):
            length = min((p + r) * d / 2, p * n)
            steps = (p + r) * r * (4 * word_product(d, length, log2(p)) + 3e-6)
            matrix = r * r * word_product(n, p * n, log2(p)) * 4 + r**3 * 6 * word_product(n, n, 0)
            work += slowness * (steps + matrix)
        return work

    def _product(self, short: Size, long: Size, digits: int | None) -> float:
        """Return the work of a product that is exact, or else modulo `p` to so many digits."""
        if digits is None:
            return flint_product(short, long, self.coordinates)
        bits = digits * log2(self.p)
        if bits < WORD_BITS and self.coordinates == 1:
            return word_product(short.length, long.length, bits)
        sizes = Size(short.length, min(short.bits, bits)), Size(long.length, min(long.bits, bits))
        return 1.3 * flint_product(*sizes, self.coordinates)

    def removable_factor(self, operator: Size, order: int) -> float:
        """Return the work of finding the factor of the leading coefficient that cancels."""
        return 3e-4 + 15 * order * product_cost(operator.length, operator.bits)

    def steps_modulo(self, operator: Size, removable: int, order: int, plan: Plan) -> float:
        """Return the work of a whole iteration modulo a power of `p`, which cancels that degree."""
        half = self._vector_modulo(operator, removable, plan._replace(steps=plan.steps // 2))
        products = 6 if removable else 3.5
        each = products * self._product(operator, half, plan.digits) + 2e-6 * self.coordinates
        return 2e-4 + order * (capped(plan.steps) * each + 5e-7 * half.length)

    def _vector_modulo(self, operator: Size, removable: int, plan: Plan) -> Size:
        length = operator.length + capped(plan.steps) * max(0, operator.length - 1 - removable)
        return Size(length, plan.digits * log2(self.p))

    def projection_modulo(self, operator: Size, removable: int, order: int, plan: Plan) -> float:
        """Return a guess at the work of that iteration, and of the operator of its vector."""
        vector = self._vector_modulo(operator, removable, plan)
        minors = self.annihilator(
            operator, vector, order, self.hoped_digits(1, min(order, plan.digits - 2))
        )
        return self.steps_modulo(operator, removable, order, plan) + minors

    def steps(self, operator: Size, vector: Size, order: int, steps: float) -> float:
        """Return the work of some steps, and of rounding, from a vector of that size."""
        size = Size(vector.length + 3 * operator.length, vector.bits + 2.5 * operator.bits)
        rounding = size.length * (1e-7 if not self.tilt else 3e-7 + 2e-10 * size.bits)
        slowness = 1 if self.coordinates == 1 else 30
        each = 3.5 * self._product(operator, size, None) + 4e-5 * self.coordinates
        return steps * order * (each + slowness * rounding)

    def _minors(self, size: Size, n: int, digits: int | None) -> float:
        """Return the work of the relation of `n` rows whose entries have that size."""
        return sum(
            count * self._product(size, Size(j * size.length, j * size.bits), digits)
            for count, j in minors_products(n)
        )

    def annihilator(
        self, operator: Size, vector: Size, order: int, digits: int | None = None
    ) -> float:
        """Return the work of the operator of a vector, and of testing it."""
        entry = Size(
            vector.length + order * operator.length / 2, vector.bits + order * operator.bits / 2
        )
        bits = min(order * entry.bits, (digits or capped(10**9)) * log2(self.p))
        found = Size(order * (entry.length + operator.length), bits)
        orbit = 4 * order**2 * self._product(operator, entry, digits)
        slowness = 1 if self.coordinates == 1 else 30
        test = order * (
            3 * flint_product(found, found, self.coordinates) + 1.5e-6 * slowness * found.length
        )
        return 5e-4 + orbit + self._minors(entry, order, digits) + test

    def factor(self, shape: Shape, vector: Size, order: int) -> float:
        """Return the work of a right factor of that order from a vector, and of its remainder."""
        s = shape.order - order
        entry = Size(vector.length + s * shape.degree / 2, vector.bits)
        found = Size(s * entry.length, s * entry.bits)
        combination = (s - 1) * (order + 1) * self._product(entry, found, None)
        remainder = (
            5 * (s + 1) * order * self._product(found, Size(s * found.length, found.bits), None)
        )
        return 5e-4 + self._minors(entry, s - 1, None) + combination + remainder / 2

    def _size(self, shape: Shape, steps: float, digits: float) -> Size:
        """Return the size of a product of so many factors of that shape, once it is rounded."""
        length = 1 + min(steps * shape.degree, steps * shape.width + digits * shape.reach)
        return Size(length, (digits + self.tilt * length) * log2(self.p))

    def split(self, shape: Shape, plan: Plan, order: int, digits: int) -> tuple[float, Shape]:
        """Return a guess at the work of splitting off a factor, and at the shape of that factor."""
        steps, kept = capped(plan.steps), capped(plan.digits)
        operator, half = self._size(shape, 1, kept), self._size(shape, steps / 2, kept)
        work = self.steps(operator, half, shape.order, steps)
        work += self.factor(shape, self._size(shape, steps, kept), order)
        factors = (shape.order - order) * steps
        degree = self._size(shape, factors, digits).length
        return work, Shape(order, degree, factors * shape.width, shape.reach)

    def projection(self, shape: Shape, plan: Plan, k: int, is_modular: bool) -> float:
        """Return a guess at the work of a vector near the antecedent, and of its operator."""
        steps, kept, order = capped(plan.steps), capped(plan.digits), shape.order
        operator, vector = self._size(shape, 1, k * order), self._size(shape, steps, kept)
        if is_modular and k == 1:
            return self.projection_modulo(operator, 0, order, plan)
        work = self.steps(operator, self._size(shape, steps / 2, kept), order, steps)
        digits = self.hoped_digits(k, order) if is_modular else None
        return work + self.annihilator(operator, vector, order, digits)


def pushforward(p: int, k: int, order: int, degree: int, bits: int, coordinates: int) -> float:
    """Return the work of level `k` on the paper's route, as fitted to random operators."""
    if k == 0 or not p:
        return 0.003
    n = order * 2.0 ** min(k * log2(p), 100)  # the rank of the push-forward
    elimination = 2e-9 * n**5 * max(degree, 0.3) ** 1.7 * (bits + 5) ** 1.3 / order**0.6
    slowness = 1 if coordinates == 1 else 3 * coordinates**2
    return 0.003 + slowness * (2e-6 * n**3 + elimination)


class RecurrenceCosts(NamedTuple):
    """
    The recurrence route, for a recurrence of order `d` with coefficients of degree `r`.

    Its terms differ in size by ``spread`` digits in all, and ``depth`` is the last level, if known.
    """

    p: int
    coordinates: int
    d: int
    r: int
    spread: float
    depth: int | None

    def kernel_digits(self, k: int, failures: int) -> float:
        """Return a guess at the digits that the elimination of level `k` needs."""
        guess = 4 + 0.3 * self.d**2 * self.r * k + self.spread * power(self.p, k)
        return 1.5**failures * guess

    def starting_digits(self, k: int, kernel_digits: float, loss_rate: float) -> float:
        """Return a guess at the digits to start with, for level `k` and for some after it."""
        horizon = 1.3 * k
        if self.depth is not None:
            horizon = self.depth
            while horizon >= 2 * k:
                horizon /= 2
        return kernel_digits * horizon / k + 4 + 1.05 * loss_rate * horizon**2

    def products(self, k: int, digits: float) -> float:
        """Return the work of the products of level `k`, from those of the level before."""
        p, d, n, bits = capped(self.p), self.d, self.coordinates, log2(self.p)
        length = min(self.r * power(p, k), self.r * p + digits)
        steps = 3 + (bits if k > 1 else 0)
        each = steps * product_cost(length / 2, digits * bits, n) + bits * product_cost(0, 0, n)
        return (d**3 + 4 * d * d + 5) * each

    def elimination(self, k: int, digits: float, edge: bool) -> float:
        """Return the work of the determinant of level `k`; with ``edge``, at its end alone."""
        p, d = capped(self.p), self.d
        degree = d * d / 4 * self.r
        length = min(degree * power(p, k), digits + (0 if edge else degree * p))
        products = 0.6 * sum(count for count, _ in minors_products(d)) + d**3 + 8 * d * d + 40
        return products * product_cost(length, digits * log2(self.p), self.coordinates)
