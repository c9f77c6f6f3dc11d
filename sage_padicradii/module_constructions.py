r"""The methods that build a differential module from others. Inexact input keeps its errors."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _sage  # noqa: F401

# isort: split
from sage.arith.misc import binomial
from sage.rings.infinity import Infinity
from sage.rings.padics.precision_error import PrecisionError

from .algebra import constructions
from .algebra.equation import Equation
from .interrupts import safe_interrupts
from .reading.source import Source, from_coefficients, from_rows, given_rows, rows_of
from .valued.centers import check_center
from .valued.costs import allow, allow_rank, capped, product_cost, size, slowness
from .valued.numbers import rational
from .valued.points import as_point


class Constructions:
    """The constructions of :class:`~sage_padicradii.DifferentialModule`."""

    _equation: Equation
    _source: Source

    if TYPE_CHECKING:

        @classmethod
        def _from_equation(cls, equation: Equation, source: Source) -> Any: ...

        def _locate(self, center: Any, valuation: Any) -> tuple[Any, Any, Any]: ...

        def _beside(self, other: Any) -> tuple[Any, Any]: ...

    def _with_rows(self, rows: Any) -> Any:
        return self._from_equation(from_rows(self._equation.field, rows), self._source)

    def _with_coefficients(self, coefficients: Any) -> Any:
        equation = from_coefficients(self._equation.field, coefficients)
        return self._from_equation(equation, self._source)

    @cached_property
    def _degree(self) -> int:
        """The largest degree of a numerator or a denominator in the equation as it was given."""
        equation = self._equation
        if equation.given_operator is not None:
            return equation.given_operator.degree()
        entries = equation.matrix().list()
        return int(max(f.degree() for g in entries for f in (g.numerator(), g.denominator())))

    def _allow_degree(self, degree: Any, dense: bool) -> None:
        """Refuse too large a pull-back; under a ``dense`` map, heights grow with the degree."""
        n = capped(degree)
        allow((3e-5 + 1e-6 * n * dense) * n, f"a pull-back of degree {degree}")

    def _prime(self, needed_by: str) -> Any:
        if not self._equation.field.p:
            raise ValueError(f"{needed_by} needs a p-adic absolute value; here |n| = 1 for all n")
        return self._equation.field.p

    def _disc(self, point: Any, center: Any, log_radius: Any) -> tuple[Any, Any, Any]:
        """Return the module over a field that holds the centre, the centre, and the log radius."""
        point = as_point(point, center, log_radius)
        t = point._log_radius_over(self._equation.field.p)
        module, c, error = self._locate(point.center(), point.valuation())
        check_center(error, t)
        return module, c, t

    def _log_error(self, ball: Any, center: Any, t: Any) -> Any:
        """Return a bound on the log norm of the error of a ball at a point."""
        uncertainty, field = self._equation.uncertainty, self._equation.field
        if uncertainty is None:
            return -Infinity
        error, digits = ball.error(center)
        outside = max(t, field.log_abs(center)) > uncertainty.largest_log_radius()
        if outside or (digits is not None and digits(t) <= 0):
            raise PrecisionError("the input is not known at this point: give more digits or terms")
        return -Infinity if error is None else error(t)

    def dual(self) -> Any:
        """
        Return the dual module, which has the same radii.

        A matrix `G` gives `-G^t`, and an operator gives its adjoint.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D^2 + D - T", p=3).dual().operator()
            D^2 - D - T
        """
        rows = given_rows(self._equation)
        if self._equation.given_operator is None:
            return self._with_rows(constructions.dual(rows))
        return self._with_coefficients(constructions.adjoint(rows[0]))

    def _pair(self, other: Any) -> tuple[Any, Any, Any]:
        first, second = self._beside(other)
        return first, rows_of(first._equation), rows_of(second._equation)

    def direct_sum(self, other: Any) -> Any:
        """
        Return the direct sum with the module ``other``. It has the radii of both.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: M, N = DifferentialModule("D - 1", p=3), DifferentialModule("D - 1/3", p=3)
            sage: M.direct_sum(N).radii(depth=1)
            [3^(-3/2), 3^(-1/2)]
        """
        module, G, H = self._pair(other)
        return module._with_rows(constructions.direct_sum(G, H))

    def tensor_product(self, other: Any) -> Any:
        r"""
        Return the tensor product with the module ``other``.

        The basis is `e_0 \otimes f_0, e_0 \otimes f_1, \dots`, as for Sage's matrices.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: M, N = DifferentialModule("D - 1", p=3), DifferentialModule("D - T", p=3)
            sage: M.tensor_product(N).operator()
            D - T - 1
        """
        module, G, H = self._pair(other)
        allow_rank(len(G) * len(H))
        return module._with_rows(constructions.tensor_product(G, H))

    def exterior_power(self, n: Any) -> Any:
        r"""
        Return the exterior power `\Lambda^n`, in the lexicographic basis.

        INPUT:

        - ``n`` -- an integer from 0 to the rank

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule([[1, "T"], [5, "1/T"]], p=3).exterior_power(2).operator()
            D + (T + 1)/T
        """
        n, r = rational(n, "the exponent"), self._equation.rank()
        if not (n.is_integer() and 0 <= n <= r):
            raise ValueError(f"the exponent must be an integer from 0 to the rank {r}, not {n}")
        allow_rank(binomial(r, int(n)))
        return self._with_rows(constructions.exterior_power(rows_of(self._equation), int(n)))

    @safe_interrupts()
    def change_basis(self, P: Any) -> Any:
        """
        Return the same module in the basis of the columns of `P`: `G` becomes `P^{-1}(GP - P')`.

        INPUT:

        - ``P`` -- an invertible matrix of rational functions, or its rows; entries may be text

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: M = DifferentialModule([[0, 0], [0, 0]], p=3)
            sage: M.change_basis([["T", 1], [0, 1]]).connection_matrix()
            [-1/T    0]
            [   0    0]
        """
        rows, r = self._source.read_matrix(P), self._equation.rank()
        if len(rows) != r:
            raise ValueError(
                f"the module has rank {r}, but the change of basis has size {len(rows)}"
            )
        length, bits = size(f.lift for g in sum(rows, []) for f in (g.numerator, g.denominator))
        step = 2e-4 + 30 * slowness(self._source.field.field) * product_cost(r * length, r * bits)
        allow(r**3 * step, f"a change of basis of size {r}")
        return self._with_rows(constructions.change_basis(rows_of(self._equation), rows))

    def pullback(self, phi: Any) -> Any:
        r"""
        Return the pull-back along `T \mapsto \varphi(T)`, whose solutions are the `y(\varphi(T))`.

        A matrix `G` gives `\varphi' G(\varphi)`, and an operator gives an operator.

        INPUT:

        - ``phi`` -- a rational function that is not constant, with exact coefficients, or its
          text: ``"T + 1"``, ``"1/T"``, ``"T^2"``

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - 1", p=3).pullback("1/T").operator()
            D + 1/T^2
        """
        ball = self._source.read(phi)
        if not ball.is_exact():
            raise PrecisionError("the map must be exact: give it as text, or over the rationals")
        if not ball.derivative():
            raise ValueError("cannot pull back along a constant map")
        return self._pullback(ball.lift())

    @safe_interrupts()
    def _pullback(self, phi: Any) -> Any:
        rows = given_rows(self._equation)
        parts = phi.numerator(), phi.denominator()
        self._allow_degree(
            (self._degree + self._equation.rank()) * max(f.degree() for f in parts),
            dense=any(f.number_of_terms() > 1 for f in parts),
        )
        if self._equation.given_operator is None:
            return self._with_rows(constructions.pullback(rows, phi))
        return self._with_coefficients(constructions.pullback_operator(rows[0], phi))
