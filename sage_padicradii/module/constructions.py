"""One module built from others. Exact input keeps its origin, and inexact input its errors."""

from __future__ import annotations

from sage.arith.misc import binomial
from sage.rings.integer import Integer
from sage.rings.padics.precision_error import PrecisionError

from ..algebra import constructions
from ..algebra.origin import Origin
from ..reading.building import pushed_rows
from ..valued.numbers import natural, rational
from ..valued.types import RationalFunction, UserInput
from ..work import budget, module_costs
from ..work.size_costs import allow_rank
from ..work.sizes import size
from .data import ModuleData


def dual(data: ModuleData) -> ModuleData:
    """Return the dual."""
    return data.built(Origin("dual", (data.equation,)))


def direct_sum(first: ModuleData, second: ModuleData) -> ModuleData:
    """Return the direct sum."""
    first, second = first.beside(second)
    allow_rank(first.equation.rank() + second.equation.rank())
    return first.built(Origin("direct_sum", (first.equation, second.equation)))


def tensor_product(first: ModuleData, second: ModuleData) -> ModuleData:
    """Return the tensor product."""
    first, second = first.beside(second)
    allow_rank(first.equation.rank() * second.equation.rank())
    return first.built(Origin("tensor_product", (first.equation, second.equation)))


def exterior_power(data: ModuleData, n: UserInput) -> ModuleData:
    """Return an exterior power."""
    n, r = rational(n, "the exponent"), data.equation.rank()
    if not (n.is_integer() and 0 <= n <= r):
        raise ValueError(f"the exponent must be an integer from 0 to the rank {r}, not {n}")
    allow_rank(binomial(r, int(n)))
    return data.built(Origin("exterior_power", (data.equation,), exponent=int(n)))


def symmetric_power(data: ModuleData, n: UserInput) -> ModuleData:
    """Return a symmetric power."""
    n, r = natural(n, "the exponent"), data.equation.rank()
    budget.allow(module_costs.monomial(n), f"a symmetric power with the exponent {n}")
    allow_rank(binomial(r + n - 1, r - 1))
    return data.built(Origin("symmetric_power", (data.equation,), exponent=n))


@budget.call()
def change_basis(data: ModuleData, P: UserInput) -> ModuleData:
    """Return the module in the basis of the columns of ``P``."""
    rows, r = data.source.read_matrix(P), data.equation.rank()
    if len(rows) != r:
        raise ValueError(f"the module has rank {r}, but the change of basis has size {len(rows)}")
    length, bits = size(f.lift for row in rows for g in row for f in (g.numerator, g.denominator))
    cost = module_costs.change_of_basis(data.equation.field.field, r, length, bits)
    budget.charge(cost, f"a change of basis of size {r}")
    if not all(g.is_exact() for row in rows for g in row):
        return data.with_rows(constructions.change_basis(data.rows(), rows))
    basis = tuple(tuple(g.lift() for g in row) for row in rows)
    return data.built(Origin("change_basis", (data.equation,), basis=basis))


def pullback(data: ModuleData, phi: UserInput) -> ModuleData:
    """Return the pull-back along a user's rational function."""
    ball = data.source.read(phi)
    if not ball.is_exact():
        raise PrecisionError("the map must be exact: give it as text, or over the rationals")
    if not ball.derivative():
        raise ValueError("cannot pull back along a constant map")
    return _pullback(data, ball.lift())


def frobenius_pullback(data: ModuleData, center: UserInput) -> ModuleData:
    """Return the pull-back along `T \\mapsto (T - c)^p + c`."""
    p = data.prime("the Frobenius pull-back")
    data, c, _ = data.locate(center, None)
    budget.allow(module_costs.pullback(p, is_dense=bool(c)), f"a pull-back of degree {p}")
    return _pullback(data, (data.equation.field.ring.fraction_field().gen() - c) ** p + c)


@budget.call()
def _pullback(data: ModuleData, phi: RationalFunction) -> ModuleData:
    parts = phi.numerator(), phi.denominator()
    degree = (data.degree + data.equation.rank()) * max(f.degree() for f in parts)
    is_dense = any(f.number_of_terms() > 1 for f in parts)
    budget.charge(module_costs.pullback(degree, is_dense), f"a pull-back of degree {degree}")
    phi = data.equation.field.ring.fraction_field()(phi)
    return data.built(Origin("pullback", (data.equation,), map=phi))


@budget.call()
def pushforward(data: ModuleData, p: Integer, center: UserInput) -> ModuleData:
    """Return the push-forward along `T \\mapsto (T - c)^p + c`."""
    allow_rank(p * data.equation.rank())
    data, c, _ = data.locate(center, None)
    if p != data.equation.field.p:  # the matrix alone was asked for
        return data.with_rows(pushed_rows(data.equation, p, c))
    return data.built(Origin("pushforward", (data.equation,), center=c))
