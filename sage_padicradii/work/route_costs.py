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

SMALL_POINT = 8
"""The degree of a point that is likely to show that a `p`-curvature is invertible."""

STEPS_AT_ONCE = 12
"""How many steps of an iteration are priced together, from the size that the vector has."""

UNROUNDED_STEPS = 4
"""How many steps over the integers are taken between two roundings."""

TRIES_PER_FACTOR = 3
"""How many vectors may fail, before the factor is suspected of holding the wrong radii."""

_ONE_PRIME, _TWO_PRIMES = 22, 52  # the bits of a modulus for which NTL's transforms need so many


class Size(NamedTuple):
    """The terms of the longest of some polynomials, and the bits of their coefficients."""

    length: float
    bits: float


class VectorSizes(NamedTuple):
    """A vector after so many ``steps``; in words, each ``cancels`` a factor of that degree."""

    order: int
    operator: Size
    numerators: Size
    cancels: int = 0
    steps: float = 0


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
    return (2e-6 + 1.5 * min(classical, fast)) * coordinates**2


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

    def iteration_digits(self, order: int, plan: Plan) -> int:
        """Return the digits for an iteration modulo `p^N`: more, if large minors may use them."""
        return max(plan.digits, int(_TWO_PRIMES / log2(self.p)) if order > LARGEST_EXPANSION else 0)

    def word_digits(self, plan: Plan) -> int | None:
        """Return the digits for ``STEPS_AT_ONCE`` steps in machine words, if a plan fits those."""
        most = int((WORD_BITS - 1) / log2(self.p))
        if self.coordinates > 1 or plan.digits > most:
            return None
        return min(most, plan.digits + STEPS_AT_ONCE // (self.p - 1))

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

    def rehearsal(self, sizes: VectorSizes, degree: int, digits: int) -> float:
        """Return the work of the operator of a vector at one point."""
        r, n, size = sizes.order, self.coordinates, Size(2 * degree, digits * log2(self.p))
        products = sum(count for count, _ in minors_products(r)) + 20 * r**2
        length = sizes.numerators.length + sizes.operator.length
        remainders = n * r * length * 4e-6
        return 1e-3 + remainders + 2 * products * flint_product(size, size, n)

    def reduction(self, count: int, size: Size) -> float:
        """Return the work of reducing so many polynomials modulo `p`."""
        each = 1e-6 if self.coordinates == 1 else 3e-5
        return 1e-3 + count * size.length * (each + 2e-10 * size.bits)

    def is_worth_a_small_point(self, degree: int) -> bool:
        """Return whether a `p`-curvature of that degree should first be tried at a small point."""
        return degree > 4 * SMALL_POINT

    def curvature(self, order: int, degree: float, point: float) -> float:
        """Return the work of the rank of a `p`-curvature, at a point of the degree ``point``."""
        r, p, bits = order, capped(self.p), log2(self.p)
        length = 1 + min((p + r) * degree / 2, p * point)
        steps = (p + r) * r * (4 * word_product(min(degree, length), length, bits) + 2e-6)
        matrix = 3 * r * r * word_product(point, length, bits)
        matrix += r**3 * (1 + 2 * (point > degree)) * word_product(point, point, bits)
        return 1e-3 + (steps + matrix) * (1 if self.coordinates == 1 else 10)

    def until_curvature(self, shape: Shape, rest: float) -> float:
        """Return what counts against a `p`-curvature, which may save the ``rest`` of its level."""
        first = self.curvature(shape.order, shape.width, min(shape.width + 1, SMALL_POINT))
        return first + min(rest, 0.02)

    def _product(self, short: Size, long: Size, digits: int | None) -> float:
        """Return the work of a product that is exact, or else modulo `p` to so many digits."""
        if digits is None:
            return flint_product(short, long, self.coordinates)
        bits = digits * log2(self.p)
        if bits < WORD_BITS and self.coordinates == 1:
            return word_product(short.length, long.length, bits)
        sizes = Size(short.length, min(short.bits, bits)), Size(long.length, min(long.bits, bits))
        return 0.9 * flint_product(*sizes, self.coordinates)

    def removable_factor(self, operator: Size, order: int) -> float:
        """Return the work of finding the factor of the leading coefficient that cancels."""
        return 3e-4 + 15 * order * product_cost(operator.length, operator.bits)

    def steps_modulo(self, sizes: VectorSizes, plan: Plan) -> float:
        """Return the work of a whole iteration modulo a power of `p`."""
        steps, digits = capped(plan.steps), self.iteration_digits(sizes.order, plan)
        half = self._after(sizes, steps / 2, digits).numerators
        each = (4 if sizes.cancels else 2.5) * self._product(sizes.operator, half, digits)
        return 2e-4 + sizes.order * (steps * (each + 3e-6 * self.coordinates) + 5e-7 * half.length)

    def _after(self, sizes: VectorSizes, steps: float, digits: int) -> VectorSizes:
        """Return the sizes after so many steps modulo a power of `p`."""
        length = sizes.operator.length + steps * max(0, sizes.operator.length - 1 - sizes.cancels)
        return sizes._replace(numerators=Size(length, digits * log2(self.p)), steps=steps)

    def projection_modulo(self, sizes: VectorSizes, plan: Plan) -> float:
        """Return a guess at the work of that iteration, and of the operator of its vector."""
        digits = self.hoped_digits(1, min(sizes.order, plan.digits - 2))
        minors = self.annihilator(self._after(sizes, capped(plan.steps), digits), digits)
        steps = self.steps_modulo(sizes, plan)
        # How much cancels is known only afterwards, so the iteration may be worth a try.
        return steps + (min(minors, 5 * steps) if sizes.cancels else minors)

    def steps(self, sizes: VectorSizes, steps: float, digits: int | None = None) -> float:
        """Return the work of some steps and of rounding: over the integers, or else in words."""
        order, operator, vector, *_ = sizes
        if digits is not None:
            size = Size(vector.length + STEPS_AT_ONCE * operator.length / 2, vector.bits)
            each = 3 * self._product(operator, size, digits) + 8e-6 + 6e-8 * size.length
            return steps * order * each
        size = Size(vector.length + 3 * operator.length, vector.bits + 2.5 * operator.bits)
        rounding = size.length * (4e-7 + 4e-10 * size.bits)
        slowness = 1 if self.coordinates == 1 else 20
        each = 4 * self._product(operator, size, None) + 4e-5 * self.coordinates
        return steps * order * (each + slowness * rounding)

    def _minors(self, size: Size, n: int, digits: int | None) -> float:
        """Return the work of the relation of `n` rows whose entries have that size."""
        return sum(
            count * self._product(size, Size(j * size.length, j * size.bits), digits)
            for count, j in minors_products(n)
        )

    def annihilator(self, sizes: VectorSizes, digits: int | None = None) -> float:
        """Return the work of the operator of a vector, and of testing it."""
        order, operator, vector, cancels, steps = sizes
        growth = operator
        if cancels and steps and digits and digits * log2(self.p) <= _TWO_PRIMES:
            growth = Size(max(0, vector.length - operator.length) / steps + 1, operator.bits)
        entry = Size(*(a + order * b / 2 for a, b in zip(vector, growth)))
        bits = min(order * entry.bits, (digits or capped(10**9)) * log2(self.p))
        found = Size(order * (entry.length + growth.length / 2), bits)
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
        work = self.steps(VectorSizes(shape.order, operator, half), steps)
        work += self.factor(shape, self._size(shape, steps, kept), order)
        factors = (shape.order - order) * steps
        degree = self._size(shape, factors, digits).length
        return work, Shape(order, degree, factors * shape.width, shape.reach)

    def projection(self, shape: Shape, plan: Plan, k: int, is_modular: bool) -> float:
        """Return a guess at the work of a vector near the antecedent, and of its operator."""
        steps, kept, order = capped(plan.steps), capped(plan.digits), shape.order
        half = VectorSizes(
            order, self._size(shape, 1, k * order), self._size(shape, steps / 2, kept)
        )
        if is_modular and k == 1:
            return self.projection_modulo(half, plan)
        last = half._replace(numerators=self._size(shape, steps, kept))
        digits = self.hoped_digits(k, order) if is_modular else None
        words = self.word_digits(plan) if is_modular else None
        return self.steps(half, steps, words) + self.annihilator(last, digits)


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
        return (d**3 * min(1, bits / 6) + 3 * d * d + 5) * each

    def elimination(self, k: int, digits: float, edge: bool) -> float:
        """Return the work of the determinant of level `k`; with ``edge``, at its end alone."""
        p, d = capped(self.p), self.d
        degree = d * d / 4 * self.r
        length = min(degree * power(p, k), digits + (0 if edge else degree * p))
        products = 0.6 * sum(count for count, _ in minors_products(d)) + d**3 + 8 * d * d + 40
        return products * product_cost(length, digits * log2(self.p), self.coordinates)
