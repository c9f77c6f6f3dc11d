r"""
The guess of an algebraic relation between `T` and a modular function, for `y'' + Qy = 0`.

Let `q` be the nome at a cusp `t = 0`. If the equation is modular, some `j(\kappa q^n)` is algebraic
over `K(t)`, of degree `m`, and then so is the differential

.. MATH::

    d\log\Bigl(\Delta(\kappa q^n)\,(d\log q/dt)^6\prod_c (t - c)^{6(1 - e_c)}\Bigr),

where the `e_c` are the exponent differences. Its poles are known, so that its equation has few
unknowns, and `\kappa` can be left as a variable and solved for. Nothing here is proven.

EXAMPLES:

Legendre's equation, with `\lambda = T`::

    sage: from sage_padicradii.algebra.modular import BASES, modular_cusp
    sage: R.<T> = QQ[]
    sage: cusp = modular_cusp((T^2 - T + 1)/(4*T^2*(T - 1)^2))
    sage: cusp.constants(1, 2)
    [1/256]
    sage: Phi = cusp.relation(BASES[1], 1, 2, 1/256)
    sage: (-1728*Phi[1]/Phi[0]).factor()
    (256) * (T - 1)^-2 * T^-2 * (T^2 - T + 1)^3
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from sage.arith.misc import gcd, next_prime, sigma
from sage.matrix.constructor import matrix
from sage.misc.cachefunc import cached_method
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..valued.types import Constant, RationalFunction
from .nome import Point, compose, exponent_differences, moved, nome, nome_derivative
from .schwarzian import is_pullback

MARGIN = 4  # the equations that a guess satisfies beyond those that determine it


class Base(NamedTuple):
    r"""The equation of `{}_2F_1(a, b; 1; z)`; `z = Cq + \cdots` is modular, `C` being the scale."""

    a: Rational
    b: Rational
    scale: int

    def area(self) -> Rational:
        """Return 1 less the sum of the exponent differences."""
        return 2 * self.a

    def wronskian(self, z: RationalFunction) -> RationalFunction:
        """Return the logarithmic derivative of the Wronskian, at a value of `z`."""
        return -1 / z + (self.a + self.b) / (1 - z)

    def potential(self) -> RationalFunction:
        """Return `Q_H`."""
        z = QQ["T"].gen()
        at_one, at_infinity = (1 - self.a - self.b) ** 2, (self.b - self.a) ** 2
        return (1 - z - (at_one - at_infinity) * z + (1 - at_infinity) * z**2) / (
            2 * z * (1 - z)
        ) ** 2


BASES = {
    1: Base(QQ((1, 12)), QQ((5, 12)), 1728),
    2: Base(QQ((1, 8)), QQ((3, 8)), 256),
    3: Base(QQ((1, 3)), QQ((2, 3)), 27),
}
r"""The equations of the modular group (`z = 1728/j`), of `\Gamma_0(2)+` and of `\Gamma_0(3)`."""


def _rounded(terms: int) -> int:
    """Return the next power of 2, so that one series serves many guesses."""
    return 1 << int(terms).bit_length()


@cache
def _modular_function(base: Base, terms: int) -> Polynomial:
    """Return `z/C` as a series in `q`."""
    z = QQ["T"].gen()
    return nome(base.scale**2 * base.potential()(base.scale * z), terms).revert_series(terms)


class Cusp:
    """A cusp ``point`` of an equation, which remembers the guesses that were made there."""

    def __init__(self, potential: RationalFunction, point: Point) -> None:
        self.potential, self.point = potential, point
        self.local = moved(potential, point)
        self.ring = potential.numerator().parent()
        differences = exponent_differences(self.local) or {}
        self.at_infinity = differences.pop(Infinity, QQ.one())
        self.others = {q: e for q, e in differences.items() if q != self.ring.gen()}
        self.area = sum(q.degree() * (1 - e) for q, e in self.others.items()) - self.at_infinity

    def looks_integral(self) -> bool:
        """Return whether two primes that are not in the denominators of `Q` are not in `q`'s."""
        unit = self.local.denominator()[2]
        parts = (self.local.numerator() / unit, self.local.denominator() / unit)
        bad = ZZ(parts[0].denominator() * parts[1].denominator())
        primes: list[int] = []
        prime = 7
        while len(primes) < 2:
            prime = next_prime(prime)
            if bad % prime:
                primes.append(prime)
        denominator = nome_derivative(self.local, prime + 1).denominator()
        return all(denominator % prime for prime in primes)

    def _poles(self, k: int) -> tuple[Polynomial, int]:
        """Return the denominator of the coefficient of weight `k`, and its number of unknowns."""
        denominator = self.ring.one()
        for q, e in self.others.items():
            denominator *= q ** max(0, (k * (1 - e)).floor())
        count = denominator.degree() + 1 - k + max(0, (k * (1 - self.at_infinity)).floor())
        return denominator, int(max(0, count))

    @cached_method
    def size(self, m: int, n: int) -> tuple[int, int]:
        """Return the number of unknowns that :meth:`constants` eliminates, and of terms it uses."""
        counts = [self._poles(k)[1] for k in range(1, m + 1)]
        return sum(counts[:-1]), sum(counts) + sum(counts[:-1]) // 2 + n + MARGIN

    @cached_method
    def _series(self, terms: int) -> tuple[Polynomial, Polynomial, Polynomial]:
        r"""Return `q`, `\theta q/q`, and the differential without `\Delta`, over `dt/t`."""
        slope = nome_derivative(self.local, terms)
        rest = self.ring(-6 * self.area)
        for f, e in [(slope, 0), *self.others.items()]:
            inverse = f.inverse_series_trunc(terms)
            rest += 6 * (1 - e) * inverse.multiplication_trunc(f.derivative() << 1, terms)
        return nome(self.local, terms), slope, rest

    @cached_method
    def constants(self, m: int, n: int) -> list[Constant]:
        r"""Return the `\kappa` for which `j(\kappa q^n)` seems to have degree `m`."""
        terms = self.size(m, n)[1]
        q, slope, rest = self._series(_rounded(terms))
        # A polynomial in x stands for a series in t and kappa, where t = x^width and kappa = x.
        width = terms // n + 1

        def spread(f: Polynomial) -> Polynomial:
            return self.ring({width * j: c for j, c in enumerate(f.list()[:terms])})

        form, power, step = spread(rest + n * slope), n * slope, q.power_trunc(n, terms)
        for k in range(1, width):  # E_2 = 1 - 24 (q + 3 q^2 + ...)
            power = power.multiplication_trunc(step, terms)
            form -= spread(24 * sigma(k) * power) << k
        last, free = self._poles(m)
        columns, power = [], self.ring.one()
        for k in reversed(range(m)):
            power = power.multiplication_trunc(form, width * terms)
            denominator, count = self._poles(k)
            product = power.multiplication_trunc(spread(last // denominator), width * terms)
            flat = product.padded_list(width * terms)
            series = [self.ring(flat[width * j : width * (j + 1)]) for j in range(terms)]
            columns += [([self.ring.zero()] * j + series)[free:terms] for j in range(count)]
        condition = gcd(_last_minors(columns))
        if not condition:
            return []
        condition >>= condition.valuation()
        return [-f[0] / f[1] for f, _ in condition.factor() if f.degree() == 1]

    def degree(self, base: Base, m: int) -> int:
        """Return the degree in `T` of a relation of degree `m` in `z`, by Riemann and Hurwitz."""
        return int((m * self.area / base.area()).floor())

    @cached_method
    def relation(self, base: Base, m: int, n: int, constant: Constant) -> Polynomial | None:
        r"""Return a `\Phi(T, z)` of degree `m` that seems to vanish at `z(\kappa q^n)`, if any."""
        d = self.degree(base, m)
        terms = (m + 1) * (d + 1) + MARGIN
        if n > d:
            return None  # z has no zero of that order
        argument = constant * nome(self.local, terms).power_trunc(n, terms)
        z = compose(_modular_function(base, _rounded(terms)), argument, terms)
        columns, power = [], self.ring.one()
        for _ in range(m + 1):
            series = power.padded_list(terms)
            columns += [([0] * j + series)[:terms] for j in range(d + 1)]
            power = power.multiplication_trunc(z, terms)
        kernel = matrix(self.ring.base_ring(), columns).transpose().__pari__().matker()
        if not len(kernel):
            return None
        values = [self.ring.base_ring()(c) for c in kernel[0]]
        found = []
        for k in range(m + 1):
            f = self.ring(values[k * (d + 1) : (k + 1) * (d + 1)]) / base.scale**k
            found.append(f.reverse(d) if self.point is Infinity else f(self.point))
        common = gcd(found)
        return PolynomialRing(self.ring, "z")([f // common for f in found])

    @cached_method
    def satisfies(self, base: Base, relation: Polynomial) -> bool:
        """Return whether the equation is proven to be the pull-back of ``base`` by ``relation``."""
        return is_pullback(self.potential, base.potential(), relation)


def _last_minors(columns: list[list[Polynomial]]) -> list[Polynomial]:
    """Return maximal minors that vanish where the last column depends on the others (Bareiss)."""
    previous = columns[0][0].parent().one()
    while len(columns) > 1:
        first, *columns = columns
        i = next((i for i, f in enumerate(first) if f), None)
        if i is None:
            continue
        rows = [j for j in range(len(first)) if j != i]
        columns = [[(first[i] * c[j] - first[j] * c[i]) // previous for j in rows] for c in columns]
        previous = first[i]
    return columns[0]


def modular_cusp(potential: RationalFunction) -> Cusp | None:
    """Return a cusp over the field of constants, unless a cheap test speaks against modularity."""
    differences = exponent_differences(potential) or {}
    if any(e == 1 or e.denominator() not in (1, 2, 3, 4, 6) for e in differences.values()):
        return None
    points = [q for q, e in differences.items() if not e and (q is Infinity or q.degree() == 1)]
    if not points:
        return None
    zero = potential.numerator().parent().gen()
    cusp = Cusp(
        potential, zero if any(q is not Infinity and q == zero for q in points) else points[0]
    )
    return cusp if cusp.area > 0 and cusp.looks_integral() else None
