"""The one exact form that every input takes: a connection matrix or an operator."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from sage.matrix.constructor import matrix as new_matrix

from ..valued.fields import Embedding, ValuedField
from . import constructions, cyclic, subquotients
from .operators import Operator

_MOVABLE_DEGREE = 100  # past it, looking for a simpler centre costs more than it may save


class Equation:
    """
    A differential module over `K(T)`, given by exactly one of ``operator`` and ``matrix``.

    A matrix `G`, over the fraction field of ``field.ring``, means `\\nabla = d/dT - G`.
    ``uncertainty`` is ``None``, or bounds how far the user's inexact input may be from this lift.
    """

    def __init__(
        self,
        field: ValuedField,
        operator: Operator | None = None,
        matrix: Any = None,
        uncertainty: Any = None,
    ) -> None:
        self.field: Any = field
        self.given_operator = operator
        self.given_matrix = matrix
        self.uncertainty = uncertainty

    def rank(self) -> int:
        """Return the dimension of the module."""
        if self.given_operator is not None:
            return self.given_operator.order()
        return int(self.given_matrix.nrows())

    def matrix(self) -> Any:
        """Return `G`; for an operator, in the basis `1, d, \\ldots, d^{r-1}`."""
        if self.given_operator is None:
            return self.given_matrix
        rows = constructions.companion(self.given_operator.d_coefficients())
        return new_matrix(self.field.ring.fraction_field(), rows)

    def operator(self) -> Operator:
        """Return the operator given, or that of a cyclic vector."""
        return self.given_operator or self._cyclic_operator

    @cached_property
    def _cyclic_operator(self) -> Operator:
        return Operator.from_d(self.field, cyclic.cyclic_operator(self.given_matrix)[1])

    def blocks(self) -> list[Equation]:
        """Return the diagonal blocks of a block triangular matrix; their radii are ours."""
        return self._blocks

    @cached_property
    def _blocks(self) -> list[Equation]:
        if self.given_operator is not None:
            return [self]
        blocks = subquotients.diagonal_blocks(self.given_matrix)
        return [self] if len(blocks) == 1 else [Equation(self.field, matrix=G) for G in blocks]

    def factors(self) -> list[Equation]:
        """Return subquotients that together have our radii, with rational solutions split off."""
        return self._factors

    @cached_property
    def _factors(self) -> list[Equation]:
        found = []
        for block in self.blocks():
            parts = subquotients.rational_factors(block.operator()) if block.rank() > 1 else []
            found += [Equation(self.field, part) for part in parts] if len(parts) > 1 else [block]
        return found

    def singular_polynomial(self) -> Any:
        """Return a polynomial whose roots are the poles of `G`, or of the monic operator."""
        if self.given_operator is not None:
            return self.given_operator.singular_polynomial()
        common = self.field.ring.one()
        for denominator in {g.denominator() for g in self.given_matrix.list()}:
            common *= denominator // common.gcd(denominator)
        return common

    def centers(self) -> list[Any]:
        """Return 0 and the singular points in the field: where the operator may be simplest."""
        return self._centers

    @cached_property
    def _centers(self) -> list[Any]:
        is_small = self.operator().degree() <= _MOVABLE_DEGREE
        factors = self.field.factors(self.singular_polynomial()) if is_small else []
        return list(
            dict.fromkeys([self.field.field(0), *(-g[0] for g in factors if g.degree() == 1)])
        )

    def base_change(self, field: ValuedField, embedding: Embedding) -> Equation:
        """Return the same equation over a larger field."""
        if field is self.field:
            return self
        uncertainty = self.uncertainty
        if uncertainty is not None:
            uncertainty = uncertainty.base_change(field, embedding)
        if self.given_operator is not None:
            operator = self.given_operator.base_change(field, embedding)
            return Equation(field, operator, uncertainty=uncertainty)

        def image(polynomial: Any) -> Any:
            return field.ring([embedding(c) for c in polynomial.list()])

        rows = [
            [image(g.numerator()) / image(g.denominator()) for g in row] for row in self.matrix()
        ]
        return Equation(field, None, new_matrix(field.ring.fraction_field(), rows), uncertainty)
