r"""
The one exact form that every input takes: a connection matrix or an operator.

An equation keeps what is found of it: its cyclic operator, its subquotients, and its images over
larger fields. Those images find nothing anew, but carry over what the equation has.

EXAMPLES::

    sage: from sage_padicradii.algebra.equation import Equation
    sage: from sage_padicradii.valued.fields import rationals
    sage: K = rationals(3); T = K.ring.gen()
    sage: equation = Equation(K, matrix=matrix([[1/T, 1], [0, 1/(T - 1)]]))
    sage: [block.rank() for block in equation.blocks()], equation.singular_polynomial()
    ([1, 1], T^2 - T)
"""

from __future__ import annotations

from functools import cached_property
from typing import Any, NamedTuple

from sage.matrix.constructor import matrix as new_matrix
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Matrix

from ..valued.balls import Uncertainty
from ..valued.fields import Embedding, ValuedField
from ..valued.types import Constant, RationalFunction
from ..work.budget import attempt
from . import constructions, cyclic, subquotients
from .operators import Operator

_MOVABLE_DEGREE = 100  # past it, looking for a simpler centre costs more than it may save


class Restriction(NamedTuple):
    """The same equation over a smaller field, and the map from that field to ours."""

    equation: Equation
    embedding: Embedding


def mapped(f: RationalFunction, field: ValuedField, embedding: Embedding) -> RationalFunction:
    """Return a quotient of two polynomials over a larger field."""
    top, bottom = f.numerator(), f.denominator()
    return field.ring(list(map(embedding, top))) / field.ring(list(map(embedding, bottom)))


class Equation:
    """
    A differential module over `K(T)`, given by exactly one of ``operator`` and ``matrix``.

    A matrix `G`, over the fraction field of ``field.ring``, means `\\nabla = d/dT - G`.
    ``uncertainty`` is ``None``, or bounds how far the user's inexact input may be from this lift.
    ``is_core`` marks the end of a search for a simpler equation, and its subquotients.
    """

    def __init__(
        self,
        field: ValuedField,
        operator: Operator | None = None,
        matrix: Matrix | None = None,
        uncertainty: Uncertainty | None = None,
        *,
        is_core: bool = False,
        restriction: Restriction | None = None,
    ) -> None:
        self.field: Any = field
        self.given_operator = operator
        self.given_matrix: Matrix = matrix
        self.uncertainty: Any = uncertainty
        self.is_core = is_core
        self.restriction = restriction
        self._extensions: dict[tuple[ValuedField, Constant], Equation] = {}

    def rank(self) -> int:
        """Return the dimension of the module."""
        if self.given_operator is not None:
            return self.given_operator.order()
        return int(self.given_matrix.nrows())

    def matrix(self) -> Matrix:
        """Return `G`; for an operator, in the basis `1, d, \\ldots, d^{r-1}`."""
        if self.given_operator is None:
            return self.given_matrix
        rows = constructions.companion(self.given_operator.d_coefficients())
        return new_matrix(self.field.ring.fraction_field(), rows)

    @cached_property
    def degree(self) -> int:
        """The largest degree of a numerator or a denominator in the equation as it was given."""
        if self.given_operator is not None:
            return self.given_operator.degree()
        entries = self.given_matrix.list()
        return int(max(f.degree() for g in entries for f in (g.numerator(), g.denominator())))

    def operator(self) -> Operator:
        """Return the operator given, or that of a cyclic vector."""
        return self.given_operator or self._cyclic_operator

    @cached_property
    def _cyclic_operator(self) -> Operator:
        if self.restriction:
            smaller, embedding = self.restriction
            return smaller.operator().base_change(self.field, embedding)
        return Operator.from_d(self.field, cyclic.cyclic_operator(self.given_matrix)[1])

    def blocks(self) -> list[Equation]:
        """Return the diagonal blocks of a block triangular matrix; their radii are ours."""
        return self._blocks

    @cached_property
    def _blocks(self) -> list[Equation]:
        if self.restriction:
            smaller, embedding = self.restriction
            return [block.base_change(self.field, embedding) for block in smaller.blocks()]
        if self.given_operator is not None:
            return [self]
        blocks = subquotients.diagonal_blocks(self.given_matrix)
        return [self] if len(blocks) == 1 else [Equation(self.field, matrix=G) for G in blocks]

    def factors(self) -> list[Equation]:
        """Return subquotients that together have our radii, with rational solutions split off."""
        return self._factors

    @cached_property
    def _factors(self) -> list[Equation]:
        if self.restriction:
            smaller, embedding = self.restriction
            return [factor.base_change(self.field, embedding) for factor in smaller.factors()]
        if len(self.blocks()) > 1:
            return [factor for block in self.blocks() for factor in block.factors()]
        operators = subquotients.rational_factors(self.operator()) if self.rank() > 1 else []
        if len(operators) > 1:
            return [Equation(self.field, L, is_core=self.is_core) for L in operators]
        return [self]

    def singular_polynomial(self) -> Polynomial:
        """Return a polynomial whose roots are the poles of `G`, or of the monic operator."""
        if self.given_operator is not None:
            return self.given_operator.singular_polynomial()
        common = self.field.ring.one()
        for denominator in {g.denominator() for g in self.given_matrix.list()}:
            common *= denominator // common.gcd(denominator)
        return common

    def centers(self) -> list[Constant]:
        """Return 0 and the singular points in the field: where the operator may be simplest."""
        with attempt():
            return self._centers
        return [self.field.field(0)]

    @cached_property
    def _centers(self) -> list[Constant]:
        is_small = self.operator().degree() <= _MOVABLE_DEGREE
        factors = self.field.factors(self.singular_polynomial()) if is_small else []
        roots = [-g[0] for g in factors if g.degree() == 1]
        return list(dict.fromkeys([self.field.field(0), *roots]))

    def base_change(self, field: ValuedField, embedding: Embedding) -> Equation:
        """Return the same equation over a larger field."""
        if field is self.field:
            return self
        key = field, embedding(self.field.field.gen())
        if key not in self._extensions:
            self._extensions[key] = self._extended(field, embedding)
        return self._extensions[key]

    def _extended(self, field: ValuedField, embedding: Embedding) -> Equation:
        operator = self.given_operator and self.given_operator.base_change(field, embedding)
        matrix = None
        if operator is None:
            rows = [[mapped(g, field, embedding) for g in row] for row in self.given_matrix]
            matrix = new_matrix(field.ring.fraction_field(), rows)
        uncertainty = self.uncertainty and self.uncertainty.base_change(field, embedding)
        restriction = Restriction(self, embedding)
        return Equation(field, operator, matrix, uncertainty, restriction=restriction)
