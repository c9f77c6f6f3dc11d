r"""The methods of a differential module that go through Frobenius, or split it by its radii."""

from __future__ import annotations

from typing import Any, NamedTuple

from . import _sage  # noqa: F401

# isort: split
from sage.rings.infinity import Infinity
from sage.rings.padics.precision_error import PrecisionError

from .algebra import constructions, frobenius
from .algebra.equation import Equation
from .interrupts import safe_interrupts
from .module_constructions import Constructions
from .reading.source import rows_of
from .results.radius import Radius
from .routes import factors
from .routes.precision import margin_at
from .valued.balls import Ball, norm
from .valued.costs import allow_rank
from .valued.logarithms import sage_number
from .valued.numbers import natural, rational


class Antecedent(NamedTuple):
    """What :meth:`~sage_padicradii.DifferentialModule.antecedent` returns."""

    module: Any
    log_error: Any
    depth: Any


class FactorsByRadii(NamedTuple):
    """What :meth:`~sage_padicradii.DifferentialModule.factor_by_radii` returns."""

    factors: tuple[Any, ...]
    radii: tuple[Radius, ...]
    log_error: Any


class FrobeniusTools(Constructions):
    """The Frobenius functors of :class:`~sage_padicradii.DifferentialModule`, and its factors."""

    def pushforward(self, center: Any = 0) -> Any:
        r"""
        Return the push-forward along `T \mapsto (T - c)^p + c`, of `p` times the rank.

        The basis has `(\tilde T - c)^k e_i` at the index `ip + k`.
        :func:`~sage_padicradii.pushforward_radii` says what becomes of the radii.

        INPUT:

        - ``center`` -- (default: 0) the centre `c`; an inexact one is replaced by its lift

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: M = DifferentialModule([[1]], p=3)
            sage: M.pushforward().connection_matrix()
            [     0      0    1/3]
            [ 1/3/T -1/3/T      0]
            [     0  1/3/T -2/3/T]
        """
        return self._pushforward(self._prime("the push-forward"), center)

    @safe_interrupts()
    def _pushforward(self, p: Any, center: Any) -> Any:
        allow_rank(p * self._equation.rank())
        module, c, _ = self._locate(center, None)
        rows, T = rows_of(module._equation), module._equation.field.ring.fraction_field().gen()
        rows = constructions.pullback(rows, T + c) if c else rows
        rows = frobenius.pushforward_rows(rows, p, Ball.of(rows[0][0].field, T), Ball.components)
        return module._with_rows(constructions.pullback(rows, T - c) if c else rows)

    def frobenius_pullback(self, center: Any = 0) -> Any:
        r"""
        Return the pull-back along `T \mapsto (T - c)^p + c`.

        A radius `R > \omega^p\rho^p` at `(c, \rho^p)` becomes `R^{1/p}` at `(c, \rho)`, and a
        radius `R < \omega^p\rho^p` becomes `R/(|p|\rho^{p-1})`.

        INPUT:

        - ``center`` -- (default: 0) the centre `c`; an inexact one is replaced by its lift

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: M = DifferentialModule("D - 1", p=3).frobenius_pullback()
            sage: M.operator(), M.radii(depth=2)
            (D - 3*T^2, [3^(-1/6)])
        """
        p = self._prime("the Frobenius pull-back")
        module, c, _ = self._locate(center, None)
        self._allow_degree(p, dense=bool(c))
        return module._pullback((module._equation.field.ring.fraction_field().gen() - c) ** p + c)

    @safe_interrupts()
    def antecedent(
        self, point: Any = None, *, center: Any = 0, log_radius: Any = 0, precision: Any = 5
    ) -> Antecedent:
        r"""
        Return an approximation `N` to the Frobenius antecedent at the point `(c, \rho)`.

        The antecedent lives at `(c, \rho^p)`, its radii are the `p`-th powers of ours, and its
        pull-back along `T \mapsto (T - c)^p + c` is this module. It exists when all the radii
        exceed `\omega\rho`; otherwise a ``ValueError`` is raised.

        INPUT:

        - ``point``, ``center``, ``log_radius`` -- the point, as for ``radii``
        - ``precision`` -- (default: 5) ``log_error`` is at most minus this

        OUTPUT: a named tuple of

        - ``module`` -- `N`. It has rational coefficients, and means nothing at other points.
        - ``log_error`` -- the logarithm of the relative distance from the operator of
          `\varphi^* N` to that of a cyclic vector of this module (of its lift, if inexact)
        - ``depth`` -- to this depth, the radii of `N` are proven to be those of the antecedent;
          and to one more, those of `\varphi^* N` are ours

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: M = DifferentialModule("D - 1", p=3)
            sage: M.radii(log_radius=-1/4, depth=1)
            [3^(-1/2)]
            sage: N, log_error, depth = M.antecedent(log_radius=-1/4)
            sage: log_error <= -5, N.radii(log_radius=-3/4, depth=0)
            (True, [3^(-3/2)])
            sage: M.antecedent()
            Traceback (most recent call last):
            ...
            ValueError: there is no antecedent: log R = -1/2 is not above log(omega*rho) = -1/2...
        """
        self._prime("the antecedent")
        module, c, t = self._disc(point, center, log_radius)
        equation, r = module._equation, self._equation.rank()
        known = Infinity if equation.uncertainty is None else margin_at(equation, c, t)
        precision = _precision(precision, known, least=r + 1)
        found, log_error = factors.antecedent(equation.operator().translate(c), t, precision)
        digits = min(known, -log_error)
        depth = Infinity if digits == Infinity else (digits / r).ceil() - 2
        N = module._from_equation(Equation(equation.field, found.translate(-c)), module._source)
        return Antecedent(N, sage_number(log_error), depth)

    @safe_interrupts()
    def factor_by_radii(
        self,
        point: Any = None,
        *,
        center: Any = 0,
        log_radius: Any = 0,
        precision: Any = 5,
        depth: Any = None,
    ) -> FactorsByRadii:
        r"""
        Return operators with one radius each, whose product is close to :meth:`operator`.

        INPUT:

        - ``point``, ``center``, ``log_radius`` -- the point, as for ``radii``
        - ``precision`` -- (default: 5) ``log_error`` is at most minus this
        - ``depth`` -- as for ``radii``; the radii that it leaves undecided share the last factor

        OUTPUT: a named tuple of

        - ``factors`` -- monic Ore polynomials `L_1, \dots, L_s`, the smallest radius on the left
        - ``radii`` -- a :class:`~sage_padicradii.Radius` for each factor, proven for all the radii
          of that factor, and for as many radii of the module
        - ``log_error`` -- a proven bound on `\log(|L - L_1 \cdots L_s|/|L|)`, where
          `|\sum g_i d^i| = \max |g_i|_{c,\rho}\,\rho^{-i}`

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: M = DifferentialModule("3*D^2 - D + T", p=3)
            sage: factors, radii, log_error = M.factor_by_radii(precision=2)
            sage: radii, log_error <= -2
            ((3^(-3/2), 3^(-1/2)), True)
            sage: [L.degree() for L in factors]
            [1, 1]
        """
        module, c, t = self._disc(point, center, log_radius)
        equation, known = module._equation, Infinity
        if equation.uncertainty is not None:
            terms = list(enumerate(module._cyclic(None)[1]))
            size = max(norm(equation.field, g.lift(), c)(t) - t * i for i, g in terms if g.lift())
            errors = [module._log_error(g, c, t) - t * i for i, g in terms if not g.is_exact()]
            known = size - max(errors) if errors else Infinity
        precision = _precision(precision, known)
        radii = module.radii(point, center=center, log_radius=log_radius, depth=depth)
        entries = [(R._lower, R._upper, R.reason()) for R in radii]
        if depth is None:
            depth = factors.deepest_level(entries, t, equation.field.p, radii.depth())
        else:  # Deeper levels than this are out of reach, and their thresholds fill the memory.
            depth = min(natural(depth, "depth"), 10**4)
        operator = equation.operator().translate(c)
        found, bounds, log_error = factors.by_radii(operator, t, entries, depth, precision)
        moved = (L.translate(-c).d_coefficients() for L in found)
        monic = [module._source.operator([g / L[-1] for g in L]) for L in moved]
        return FactorsByRadii(
            tuple(monic) if len(found) > 1 else (module.operator(),),
            tuple(Radius(low, high, t, equation.field.p, why) for low, high, why in bounds),
            sage_number(max(log_error, -known)),
        )


def _precision(precision: Any, known: Any, least: int = 0) -> Any:
    """Return a user's precision, or ``least`` if that is more; the input has ``known`` digits."""
    precision = rational(precision, "the precision")
    if precision <= 0:
        raise ValueError(f"the precision must be positive, not {precision}")
    if known < max(precision, least):
        raise PrecisionError(
            f"the operator is known to {max(known, 0)} digits at this point, and this needs "
            f"{max(precision, least)}: give more digits, or lower the precision"
        )
    return max(precision, least)
