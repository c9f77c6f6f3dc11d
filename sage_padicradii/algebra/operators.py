r"""
Differential operators in their internal form: polynomials in `T` and `\theta = T d/dT`.

Since `T^n d^n = \theta(\theta - 1) \cdots (\theta - n + 1)`, every operator is one of these, up to
a factor on the left, which does not change its module.

EXAMPLES::

    sage: from sage_padicradii.algebra.operators import Operator
    sage: from sage_padicradii.valued.fields import rationals
    sage: K = rationals(3); T = K.ring.gen()
    sage: Operator.from_d(K, [-T, 0, 1]).coefficients
    (-T^3, -1, 1)
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cached_property, reduce
from typing import Any

from sage.arith.functions import lcm
from sage.arith.misc import falling_factorial
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import parent

from ..valued.fields import Embedding, ValuedField
from ..valued.piecewise import Piecewise
from ..valued.types import Constant, RationalFunction
from ..work import algebra_costs, budget
from ..work.sizes import height, size
from . import constructions


@cache
def _stirling(n: int) -> list[Integer]:
    """Return `T^n d^n` in powers of `\\theta`: the signed Stirling numbers of the first kind."""
    return ZZ["x"](falling_factorial(ZZ["x"].gen(), n)).list()


def _to_theta(coefficients: Sequence[Polynomial]) -> list[Polynomial]:
    """Return the coefficients of the `\\theta^j`, given those of the `T^n d^n`."""
    order = len(coefficients)
    return [sum(coefficients[n] * _stirling(n)[j] for n in range(j, order)) for j in range(order)]


def _from_theta(coefficients: Sequence[Polynomial]) -> list[Polynomial]:
    """Return the coefficients of the `T^n d^n`, given those of the `\\theta^j`."""
    found = list(coefficients)
    for n in reversed(range(len(found))):
        for j in range(1, n):
            found[j] -= found[n] * _stirling(n)[j]
    return found


def _without_power_of_t(polynomials: Sequence[Polynomial]) -> list[Polynomial]:
    power = min(a.valuation() for a in polynomials if a)
    return [a >> power if a else a for a in polynomials]


def primitive(field: ValuedField, functions: Sequence[RationalFunction]) -> list[Polynomial]:
    """Return coprime polynomials proportional to rational functions that are not all zero."""
    ring = field.ring
    if any(parent(f) is not ring for f in functions):
        fractions = [ring.fraction_field()(f) for f in functions]
        common = reduce(lambda a, b: a * (b // a.gcd(b)), {f.denominator() for f in fractions})
        functions = [f.numerator() * (common // f.denominator()) for f in fractions]
    divisor = ring.zero()
    for f in sorted(functions, key=lambda f: f.degree()):
        if divisor.degree() != 0:
            divisor = divisor.gcd(f) if divisor else f
    functions = [f // divisor for f in functions]
    scale = ~next(f for f in reversed(functions) if f).leading_coefficient()
    functions = [f * scale for f in functions]
    if field.field is QQ:
        scale = lcm([f.denominator() for f in functions])
        functions = [f * scale for f in functions]
    return list(functions)


class Operator:
    r"""
    The operator `\sum_i a_i(T)\theta^i`, up to a factor in `K(T)` on the left.

    ``coefficients`` are the `a_i`, in ``field.ring``. The constructor only takes out their common
    power of `T`; :meth:`from_theta` and :meth:`from_d` take out every common factor.
    """

    def __init__(self, field: ValuedField, coefficients: Sequence[Polynomial]) -> None:
        self.field: Any = field
        order = max(i for i, a in enumerate(coefficients) if a)
        self.coefficients = tuple(_without_power_of_t(coefficients[: order + 1]))

    @staticmethod
    def from_theta(field: ValuedField, coefficients: Sequence[Polynomial]) -> Operator:
        """Return `\\sum a_i\\theta^i`, given the rational functions `a_i`."""
        return Operator(field, primitive(field, coefficients))

    @staticmethod
    def from_d(field: ValuedField, coefficients: Sequence[Polynomial]) -> Operator:
        """Return `\\sum g_i (d/dT)^i`, given the rational functions `g_i`."""
        return Operator._from_primitive_d(field, primitive(field, coefficients))

    @staticmethod
    def _from_primitive_d(field: ValuedField, coefficients: Sequence[Polynomial]) -> Operator:
        n = len(coefficients)
        shifted = [g << (n - i) if g else g for i, g in enumerate(coefficients)]
        return Operator(field, _to_theta(shifted))

    def order(self) -> int:
        """Return the degree in `\\theta`, which is the rank of the module."""
        return len(self.coefficients) - 1

    def degree(self) -> int:
        """Return the degree in `T`, which is the order of the recurrence."""
        return int(max(a.degree() for a in self.coefficients))

    @cached_property
    def norms(self) -> dict[int, Piecewise]:
        """`\\log|a_i|_\\rho` as a function of `\\log\\rho`, for each nonzero `a_i`."""
        return {i: self.field.gauss(a) for i, a in enumerate(self.coefficients) if a}

    def d_coefficients(self) -> list[Polynomial]:
        """Return the coprime polynomial coefficients of the powers of `d/dT`, ascending."""
        converted = _from_theta(self.coefficients)
        return _without_power_of_t([g << i if g else g for i, g in enumerate(converted)])

    def term(self, j: int) -> Polynomial:
        """Return `P_j`, where the operator is `\\sum_j T^j P_j(\\theta)`, in ``field.ring``."""
        return self.field.ring([a[j] for a in self.coefficients])

    def support(self) -> list[int]:
        """Return the `j` with `P_j \\neq 0`, increasing; the first is 0."""
        return sorted({int(j) for a in self.coefficients for j in a.exponents()})

    def singular_polynomial(self) -> Polynomial:
        """Return a polynomial whose roots are the poles of the monic operator in `d/dT`."""
        return self.d_coefficients()[-1]

    def translate(self, center: Constant) -> Operator:
        """Return the operator in the variable `T - c`, which moves the centre `c` to 0."""
        if not center:
            return self
        sizes = *size(self.coefficients), height([self.field.field(center)])
        cost = algebra_costs.translation(self.field.field, self.order(), *sizes)
        budget.charge(cost, f"moving the centre of an operator of degree {self.degree()}")
        moved = self.field.ring([center, 1])
        return Operator._from_primitive_d(self.field, [g(moved) for g in self.d_coefficients()])

    def dilate(self, factor: Constant) -> Operator:
        """Return the operator in the variable `T/c`, for a nonzero constant ``factor`` `c`."""
        moved = self.field.ring([0, factor])
        return Operator(self.field, [a(moved) for a in self.coefficients]) if factor != 1 else self

    def base_change(self, field: ValuedField, embedding: Embedding) -> Operator:
        """Return the same operator over a larger field."""
        return Operator(
            field, [field.ring([embedding(c) for c in a.list()]) for a in self.coefficients]
        )

    def adjoint(self) -> Operator:
        """Return `\\sum (-d/dT)^i \\circ g_i`, an operator of the dual module."""
        return Operator.from_d(self.field, constructions.adjoint(self.d_coefficients()))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Operator) or other.field.__reduce__() != self.field.__reduce__():
            return False
        a, b = self.coefficients, other.coefficients
        return len(a) == len(b) and all(x * b[-1] == y * a[-1] for x, y in zip(a, b))

    def __hash__(self) -> int:
        return hash((self.order(), self.degree()))

    def __repr__(self) -> str:
        return " + ".join(f"({a})*theta^{i}" for i, a in enumerate(self.coefficients))
