r"""The methods of a differential module that give its algebraic data back as Sage objects."""

from __future__ import annotations

from typing import Any

from . import _sage  # noqa: F401

# isort: split
from sage.modules.free_module_element import vector
from sage.rings.integer import Integer
from sage.rings.padics.precision_error import PrecisionError
from sage.rings.rational import Rational

from .algebra import constructions, cyclic
from .algebra.p_curvature import p_curvature
from .interrupts import safe_interrupts
from .module_frobenius import FrobeniusTools
from .reading.source import coefficients_of, given_rows, rows_of
from .routes.pushforward import polygon_heights, spectral_polygon
from .valued.balls import Ball, norm
from .valued.costs import allow, capped, product_cost


class ModuleAlgebra(FrobeniusTools):
    """The algebraic methods of :class:`~sage_padicradii.DifferentialModule`."""

    def rank(self) -> Integer:
        """
        Return the dimension of the module.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D^2 - T", p=3).rank()
            2
        """
        return Integer(self._equation.rank())

    def connection_matrix(self) -> Any:
        r"""
        Return the matrix `G` with `\nabla = d/dT - G`, so that horizontal sections solve `Y' = GY`.

        For an operator `L` the module is `F\langle d\rangle/F\langle d\rangle L`, and the basis is
        `1, d, \dots, d^{r-1}`. Its horizontal sections solve the adjoint of `L`.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D^2 - T", p=3).connection_matrix()
            [ 0 -T]
            [-1  0]
        """
        return self._source.matrix(rows_of(self._equation))

    @safe_interrupts()
    def _cyclic(self, algorithm: str | None) -> tuple[Any, list[Ball]]:
        """Return an exact cyclic vector, and the monic operator that it has for every lift."""
        equation = self._equation
        if algorithm is None and equation.given_operator is not None:
            *lower, leading = given_rows(equation)[0]
            first = vector([1] + [0] * (len(lower) - 1))
            return first, [*(g / leading for g in lower), Ball.of(equation.field, 1)]
        c, coefficients = cyclic.cyclic_operator(equation.matrix(), algorithm)
        if equation.uncertainty is not None:
            return c, coefficients_of(equation, c)
        return c, [Ball.of(equation.field, g / coefficients[-1]) for g in coefficients]

    def cyclic_vector(self, algorithm: str | None = None) -> Any:
        r"""
        Return a vector `c` such that `c, \nabla(c), \dots, \nabla^{r-1}(c)` is a basis.

        INPUT:

        - ``algorithm`` -- ``None`` tries cheap vectors first, and prefers an operator of low
          degree; ``"katz"`` takes Katz's vector for the first constant `0, 1, \dots, r(r-1)`
          that makes it cyclic

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: M = DifferentialModule([[1, 0], [0, 2]], p=3)
            sage: M.cyclic_vector(), M.cyclic_vector("katz")
            ((1, 1), (T + 1, T))
        """
        return self._source.vector(self._cyclic(algorithm)[0])

    @safe_interrupts()
    def cyclic_basis(self, algorithm: str | None = None) -> Any:
        r"""
        Return the base change matrix whose columns are `c, \nabla(c), \dots, \nabla^{r-1}(c)`.

        INPUT:

        - ``algorithm`` -- as for :meth:`cyclic_vector`; ``"katz"`` gives Katz's basis

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: M = DifferentialModule([[1, 0], [0, 2]], p=3)
            sage: M.cyclic_basis("katz")
            [   T + 1       -T]
            [       T -2*T + 1]
            sage: M.change_basis(M.cyclic_basis()).connection_matrix()
            [ 0  2]
            [-1  3]
        """
        c = [Ball.of(self._equation.field, x) for x in self._cyclic(algorithm)[0]]
        return self._source.matrix(constructions.cyclic_basis(rows_of(self._equation), c))

    def operator(self, algorithm: str | None = None) -> Any:
        """
        Return the monic operator in `d/dT` that kills the cyclic vector, as an Ore polynomial.

        INPUT:

        - ``algorithm`` -- as for :meth:`cyclic_vector`

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule([[1, 0], [0, 2]], p=3).operator()
            D^2 + 3*D + 2
        """
        return self._source.operator(self._cyclic(algorithm)[1])

    def operator_polygon(self, point: Any = None, *, center: Any = 0, log_radius: Any = 0) -> Any:
        r"""
        Return the spectral Newton polygon of :meth:`operator`, as Sage's ``NewtonPolygon``.

        By Young's theorem its slopes below `\log(\omega\rho)` are those of the module. The others
        depend on the cyclic vector; infinite ones are left out.

        INPUT:

        - ``point``, ``center``, ``log_radius`` -- a point of type 2, as for ``radii``

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("9*D^2 - 28*D + 3", p=3).operator_polygon().slopes()
            [-5/2, 1/2]
        """
        module, c, t = self._disc(point, center, log_radius)
        if not isinstance(t, Rational):
            raise ValueError("Sage's NewtonPolygon needs a rational log radius: ask for radii()")
        field, known, largest = module._equation.field, {}, {}
        for i, g in enumerate(reversed(module._cyclic(None)[1])):
            sizes = [norm(field, g.lift(), c)(t)] if g.lift() else []
            error = module._log_error(g, c, t)
            if sizes and error < sizes[0]:
                known[i] = sizes[0]
            if g:
                largest[i] = max([error, *sizes])
        polygon = spectral_polygon(polygon_heights(known, field.w))
        if polygon != spectral_polygon(polygon_heights(largest, field.w)):
            raise PrecisionError("the known digits do not determine the polygon: give more digits")
        return polygon

    @safe_interrupts()
    def p_curvature(self) -> Any:
        r"""
        Return the matrix of `\nabla^p` modulo `p`, over the residue field of the Gauss point.

        The entries of the connection matrix must have Gauss norm at most 1. The result is
        nilpotent exactly when all the radii at the Gauss point exceed `\omega`.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - T", p=3).p_curvature()
            [T^3]
            sage: psi = DifferentialModule("theta^2 - T*(theta + 1/2)^2", p=5).p_curvature()
            sage: psi == 0, psi^2 == 0
            (False, True)
        """
        p, equation = self._prime("the p-curvature"), self._equation
        if any(self._log_error(g, 0, 0) >= 0 for row in rows_of(equation) for g in row):
            raise PrecisionError("the connection matrix is not known modulo p: give more digits")
        G, length = equation.matrix(), capped(p * self._degree)
        step = 1e-4 + G.nrows() ** 3 * product_cost(length, 0) / 10
        allow(capped(p) * step, f"the {p}-curvature")
        return p_curvature(equation.field, G, self._source.variable)  # type: ignore[arg-type]
