r"""
The `q`-sections of the recurrence of an operator, `q = p^k`: its push-forwards, at constant order.

On the coefficients of series, `L = \sum_{j \leq d} T^j P_j(\theta)` is the recurrence with
coefficients `b_j(X) = P_j(X - j)`. Let `C(X)` be its companion matrix times `b_0`, and

.. MATH::

    \Pi(X) = C(X + q - 1) \cdots C(X), \qquad B(X) = b_0(X + q - 1) \cdots b_0(X).

If the rows `e_j(X) = e_{j-1}(X + q)\Pi(X)` satisfy `\sum_{j \leq d} c_j e_j = 0`, then

.. MATH::

    \Delta = \max_j |c_j/c_d|_s\, |B|_s^{j - d + 1} \rho^{q(d - j)}

is the norm of the Dieudonné determinant of the push-forward at `|X| = s \geq |q|`, and
`S(u) = \log\Delta/q - \log|a_r|_\rho + rw`, for all `\rho` at once. Level `k` needs `\Pi` only on
`|X| \leq |p|^{k-1}`, where its degree modulo `p^N` is bounded.

EXAMPLES::

    sage: from sage_padicradii.algebra.operators import Operator
    sage: from sage_padicradii.routes.sections import Sections
    sage: from sage_padicradii.valued.fields import rationals
    sage: K = rationals(3); T = K.ring.gen()
    sage: sections = Sections(Operator.from_theta(K, [-T, 1]))
    sage: [(j, term.known(-1/2)) for j, term in sorted(sections.read(1, dict).items())]
    [(0, -1/2), (1, 0)]
"""

from __future__ import annotations

import math
from collections.abc import Callable
from random import Random
from typing import NamedTuple, TypeVar

from sage.arith.misc import gcd
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..algebra.minors import relation
from ..algebra.operators import Operator
from ..valued.integral import FLINT, IntegralRing, reduced
from ..valued.piecewise import Piecewise
from ..valued.truncated import TooFewDigits, Truncated
from ..work.route_costs import RecurrenceCosts

Answer = TypeVar("Answer")


class Term(NamedTuple):
    """A term `c_j B^{j-d+1}/c_d` of the determinant; norms are functions of `\\log|x| \\leq 0`."""

    known: Piecewise | None  # what the digits give, which is right wherever it exceeds the error
    error: Piecewise


Determinant = dict[int, Term]
"""The terms of `\\Delta`, keyed by the power `j` in `\\rho^{qj}`."""


class _Chain(NamedTuple):
    """The products `B` and `\\Pi` of the first levels, from a start with so many digits."""

    digits: int
    ring: IntegralRing
    levels: list[list[Truncated]]


class Sections:
    """
    The products `\\Pi` and `B` of every level, with a working precision that rises as it must.

    ``depth``, if given, is the deepest level that will be asked for.
    """

    def __init__(self, operator: Operator, depth: int | None = None) -> None:
        self.operator, self.p = operator, operator.field.p
        support = operator.support()
        # A power of T that is prime to p changes no defect, and divides the order.
        self.stride = int(ZZ(gcd(support) or 1).prime_to_m_part(self.p))
        self.order = support[-1] // self.stride
        gauss = operator.field.gauss
        norms = Piecewise.tropical((j // self.stride, gauss(operator.term(j))(0)) for j in support)
        sizes = []  # the log norms of the eigenvalues of the recurrence, decreasing
        for t in norms.breaks():
            sizes += [-t] * int(norms.slope(t, 1) - norms.slope(t, -1))
        self._balance = (sum(sizes, QQ.zero()) / max(1, self.order)).round()
        spread = sum((self.order - 1 - i) * (sizes[0] - s) for i, s in enumerate(sizes))
        coordinates = int(operator.field.local_degree())
        self._costs = RecurrenceCosts(
            int(self.p), coordinates, self.order, operator.order(), float(spread), depth
        )
        self._loss_rate = 0.0  # the digits that the products have lost, over the level squared
        self._failures = 0
        self._chain: _Chain | None = None

    def _start(self, digits: int) -> tuple[IntegralRing, list[Truncated]]:
        """Return `b_0` and `C`, the latter conjugated so that its entries are of like size."""
        field, p, d, g = self.operator.field, self.p, self.order, self.stride
        X = field.ring.gen()
        b = [self.operator.term(g * j)(g * (X - j)) for j in range(d + 1)]
        b = [f * p ** (self._balance * j) for j, f in enumerate(b)]
        ring = IntegralRing(field, digits)
        b, scale = ring.clear(b)
        zero, exponent = b[0] * 0, -scale.valuation(p)
        start = [Truncated(p, [b[:1]], digits, exponent)]
        if d:
            below = [[b[0] if i == j else zero for j in range(d)] for i in range(d - 1)]
            rows = [[-f for f in b[1:]], *below]
            start.append(Truncated(p, rows, digits, exponent - self._balance))
        return ring, start

    def _kernel_digits(self, k: int) -> float:
        """Return a guess at the digits that the elimination of level `k` needs."""
        return self._costs.kernel_digits(k, self._failures)

    def _digits(self, k: int) -> float:
        """Return a guess at the digits to start with, for level `k` and for some after it."""
        return self._costs.starting_digits(k, self._kernel_digits(k), self._loss_rate)

    def _products(self, k: int) -> tuple[IntegralRing, list[Truncated]]:
        """Return `B` and `\\Pi` of level `k`, in `x = X/p^{k-1}`."""
        if self._chain is None:
            digits = math.ceil(self._digits(k))
            ring, start = self._start(digits)
            self._chain = _Chain(digits, ring, [start])
        digits, ring, levels = self._chain
        while len(levels) <= k:
            self._loss_rate = digits / len(levels) ** 2  # stands if this level uses up the digits
            discs = [m.shrink() for m in levels[-1]] if len(levels) > 1 else levels[0]
            levels.append([m.factorial(self.p) for m in discs])
            loss = digits - min(m.digits for m in levels[-1])
            self._loss_rate = loss / (len(levels) - 1) ** 2
        return ring, levels[k]

    def _eliminate(self, ring: IntegralRing, products: list[Truncated], shift: int) -> Determinant:
        B, d, p = products[0], self.order, self.p
        leading = ring.gauss_inside(B.rows[0][0])
        edge = -1 if shift > 1 else 0  # log|x| where |X| = |q|
        if leading(edge) <= -B.digits:
            raise TooFewDigits
        random = Random(self._failures)
        one = ring(1)
        start = [
            one * FLINT([random.randrange(-9, 10) for _ in range(min(self._failures, d))])
            for _ in range(d - 1)
        ]
        rows = [Truncated(p, [[*start, one]], products[-1].digits)]
        for _ in range(d):
            rows.append(rows[-1].shift(shift) * products[1])
        modulus, digits = rows[-1].modulus(), rows[-1].digits
        minors = (
            relation([e.rows[0] for e in rows], lambda f: reduced(f, modulus)) if d else {0: one}
        )
        norms = {j: ring.gauss_inside(c) for j, c in minors.items()}
        if d not in norms or norms[d](edge) <= -digits:
            raise TooFewDigits
        terms = {}
        for j, e in enumerate(rows):
            scale = (
                (leading - B.exponent) * (j - d + 1) - norms[d] + (e.exponent - rows[d].exponent)
            )
            known = norms[j] + scale if j in norms else None
            terms[(d - j) * self.stride] = Term(known, scale - digits)
        return terms

    def read(
        self, k: int, reader: Callable[[Determinant], Answer], edge: bool = False
    ) -> Answer | None:
        """
        Return what ``reader`` finds in the determinant of level `k`, in `x = X/p^{k-1}`.

        With ``edge``, the variable is `X/q`: only its unit circle counts, and the degrees do not
        grow with `p`. If anyone raises ``TooFewDigits``, return ``None``; the next call has more.
        """
        available = 0
        try:
            ring, products = self._products(k)
            available = min(m.digits for m in products)
            wanted = math.ceil(self._kernel_digits(k))
            products = [(m.shrink() if edge else m).cut(wanted) for m in products]
            return reader(self._eliminate(ring, products, 1 if edge else self.p))
        except TooFewDigits:
            self._failures += 1
            if available < self._kernel_digits(k):
                self._chain = None
            return None

    def cost(self, k: int, edge: bool = False) -> float:
        """Return the estimated work of :meth:`read`."""
        digits, done, wanted = self._digits(k), 1, self._kernel_digits(k)
        if self._chain is not None:
            digits, done = self._chain.digits, len(self._chain.levels)
            if k < done:
                wanted = min(wanted, *(m.digits for m in self._chain.levels[k]))
        total = self._costs.elimination(k, wanted, edge)
        for level in range(done, k + 1):
            left = digits - self._loss_rate * (level - 1) ** 2
            total += self._costs.products(level, max(left, wanted))
        return total
