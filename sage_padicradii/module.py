r"""
Differential modules over `K(T)`, and their radii of convergence.

A matrix `G` means `\nabla = d/dT - G`, so that horizontal sections satisfy `Y' = GY`. An operator
`L` means `F\langle d\rangle/F\langle d\rangle L`; its radii are those of `Ly = 0`. At the point
`|T - c| \leq \rho` of the Berkovich line, a module of rank `r` has the radii

.. MATH::

    R_1 \leq \dots \leq R_r \leq \rho,

where `R_i` is the radius of the largest disc about a generic centre on which `r - i + 1`
independent solutions converge. Here `|p| = 1/p`, and logarithms are to base `p`.

EXAMPLES::

    sage: from sage_padicradii import DifferentialModule
    sage: M = DifferentialModule("theta^2 - T*(11*theta^2 + 11*theta + 4) - T^2*(theta + 1)^2", p=3)
    sage: [radius.log() for radius in M.radii(depth=1)]
    [-1/2, -1/2]
"""

from __future__ import annotations

from functools import cached_property
from typing import Any

from . import _sage  # noqa: F401

# isort: split
from sage.misc.latex import LatexExpr, latex
from sage.rings.infinity import Infinity
from sage.rings.padics.precision_error import PrecisionError
from sage.structure.sage_object import SageObject

from .algebra.equation import Equation
from .interrupts import safe_interrupts
from .module_algebra import ModuleAlgebra
from .reading import stored
from .reading.equations import read_equation
from .reading.source import Source, given_rows, rows_of
from .results.profile import Profile
from .results.radius import Radii, Radius
from .routes import graph, nested, path, pointwise
from .valued.centers import check_center, locate
from .valued.constants import Constants, of_field
from .valued.costs import allow, height, product_cost, slowness
from .valued.fields import Embedding, Place
from .valued.numbers import natural
from .valued.piecewise import IDENTITY
from .valued.points import NestedPoint, Point, as_point

ALGORITHMS = ("pushforward", "recurrence", "antecedent")


class DifferentialModule(SageObject, ModuleAlgebra):
    r"""
    A differential module over the rational functions in one variable over a valued field.

    INPUT:

    - ``data`` -- text; a square matrix or its rows; an operator (an Ore polynomial, an element
      of a Weyl algebra or of ``ore_algebra``); the list of the coefficients of
      `1, d/dT, (d/dT)^2, \ldots`; or an ``OreModule``
    - ``p`` -- a prime; it may be left out if the base ring or ``valuation`` names it
    - ``valuation`` -- a prime ideal or a Sage valuation of a number field, ``"trivial"``, or the
      generator `t` of `\QQ(t)` or `\QQ((t))`
    - ``product`` -- ``"compose"`` or ``"commutative"``: how to read text in which a derivation
      stands to the left of the variable
    - ``tail`` -- ``(log_radius, log_bound)``: at that radius, the terms that a truncated series
      leaves out have a Gauss norm of at most `p` to the power ``log_bound``

    Modules are equal when they have the same constants and the same connection matrix.

    EXAMPLES::

        sage: from sage_padicradii import DifferentialModule
        sage: M = DifferentialModule("D - 1", p=3); M
        Differential module of rank 1 in T over Rational Field with the 3-adic valuation
        sage: M == DifferentialModule(matrix([[-1]]), p=3)
        True

    Over an inexact field, an answer holds for every value of the unknown digits::

        sage: R.<T> = Qp(3, 10)[]
        sage: DifferentialModule(matrix([[T/3]])).radii(depth=1)[0].log()
        -3/2
    """

    def __init__(
        self,
        data: Any,
        p: Any = None,
        *,
        valuation: Any = None,
        product: str | None = None,
        tail: Any = None,
    ) -> None:
        self._equation, self._source = read_equation(data, p, valuation, product, tail)

    @classmethod
    def _from_equation(cls, equation: Equation, source: Source) -> DifferentialModule:
        """Return the module of an equation; ``source`` says how to give Sage objects back."""
        if equation.field is not source.field:
            source = Source(of_field(equation.field), source.variable, source.derivation)
        module = cls.__new__(cls)
        module._equation, module._source = equation, source
        return module

    @cached_property
    def _extensions(self) -> dict[Any, DifferentialModule]:
        """This module over larger fields, which keep their cyclic vectors from call to call."""
        return {}

    def _extended(self, larger: Constants, embedding: Embedding) -> DifferentialModule:
        """Return the module over constants that hold ours."""
        if larger is self._source.constants:
            return self
        generator = self._source.field.field.gen()
        key = larger, embedding(generator)
        if larger.field is self._source.field and key[1] != generator:
            raise ValueError(f"build the module over {larger.ring}, not over an isomorphic field")
        if key not in self._extensions:
            equation = self._equation.base_change(larger.field, embedding)
            source = Source(larger, self._source.variable, self._source.derivation)
            self._extensions[key] = self._from_equation(equation, source)
        return self._extensions[key]

    def _locate(self, center: Any, valuation: Any) -> tuple[DifferentialModule, Any, Any]:
        """Return the module over a field that holds a centre, the centre, and its log error."""
        larger, embedding, c, error = locate(self._source.constants, center, valuation)
        if c:  # The routes move the centre to 0, and a power of T - c is dense.
            n = self._degree
            cost = 30 * slowness(larger.field.field) * product_cost(n, n * height([c]))
            allow(cost, f"moving the centre of an equation of degree {n}")
        return self._extended(larger, embedding), c, error

    def _at(
        self, center: Any, valuation: Any = None, log_radius: Any = None
    ) -> tuple[Equation, Any]:
        """Return the equation and the centre of a user's disc over one field."""
        module, c, error = self._locate(center, valuation)
        if log_radius is not None:
            check_center(error, log_radius)
        return module._equation, c

    def _beside(self, other: Any) -> tuple[DifferentialModule, DifferentialModule]:
        """Return two modules over one field of constants."""
        if not isinstance(other, DifferentialModule):
            raise TypeError(f"expected a DifferentialModule, not {str(other)[:60]}")
        ours, theirs = self._source.constants, other._source.constants
        for larger in sorted((ours, theirs), key=lambda constants: constants.ring.is_exact()):
            if ours.extends_to(larger) and theirs.extends_to(larger):
                return (
                    self._extended(larger, ours.embedding(larger)),
                    other._extended(larger, theirs.embedding(larger)),
                )
        raise ValueError(
            f"neither valued field holds the other: {self._base()}, and {other._base()}; "
            "build both modules over one field, with one prime"
        )

    def radii(
        self,
        point: Any = None,
        *,
        center: Any = 0,
        log_radius: Any = 0,
        depth: Any = None,
        algorithm: str | None = None,
    ) -> Radii:
        r"""
        Return the radii at a point, increasing: each exactly, or between proven bounds.

        INPUT:

        - ``point`` -- a :class:`Point` or a point of Sage's Berkovich space; or else
        - ``center``, ``log_radius`` -- (default: the Gauss point) the disc `|T - c| \leq \rho`
        - ``depth`` -- the number `k` of push-forwards allowed, which decides every radius below
          `\omega^{1/p^k}\rho`; by default, as many as a few seconds of work allow
        - ``algorithm`` -- ``"pushforward"`` (the paper's), ``"recurrence"`` or ``"antecedent"``;
          by default the cheapest, with the theorems that decide radii beyond the depth

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: M = DifferentialModule("D - 1", p=3)
            sage: M.radii(log_radius=-1/4, depth=1)[0].log()
            -1/2
            sage: M.radii(log_radius=-1/4, depth=0, algorithm="pushforward")[0].log_bounds()
            (-3/4, -1/4)
        """
        point, depth, p = as_point(point, center, log_radius), _depth(depth), self._source.field.p
        algorithm = read_algorithm(algorithm)
        t = point._log_radius_over(p)
        if isinstance(point, NestedPoint):
            with safe_interrupts():
                bounds = nested.radii_at_nested(self._at, point, depth, algorithm)
        else:
            equation, c = self._at(point.center(), point.valuation(), t)
            with safe_interrupts():
                bounds = pointwise.radii_at(equation, c, t, depth, algorithm)
        radii = [Radius(lower, upper, t, p, reason) for lower, upper, reason in bounds.entries]
        return Radii(radii, bounds.depth, point, p)

    def radii_along(self, center: Any = 0, *, depth: Any = None, valuation: Any = None) -> Profile:
        r"""
        Return the radii as functions of `\log\rho`, on the path from ``center`` to infinity.

        INPUT:

        - ``center``, ``depth`` -- as in :meth:`radii`
        - ``valuation`` -- the prime above `p` in the field of the centre, if there are several

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: profile = DifferentialModule("D - 1", p=3).radii_along(0, depth=1)
            sage: profile(-1)[0].log(), profile(5)[0].log()
            (-1, -1/2)
        """
        center, depth = Point(center).center(), _depth(depth)
        module, c, error = self._locate(center, valuation)
        with safe_interrupts():
            found = path.radii_along(module._equation, c, depth)
        margin = found.margin
        if error != -Infinity:
            margin = IDENTITY - error if margin is None else margin.minimum(IDENTITY - error)
        return Profile(center, self._source.field.p, found.depth, found.stages, margin)

    def radius_of_convergence(
        self, center: Any = 0, *, depth: Any = None, valuation: Any = None
    ) -> Radius:
        r"""
        Return the radius of the largest open disc about ``center`` that holds no singular point,
        and on which all solutions converge.

        INPUT:

        - ``center`` -- an ordinary point of the equation
        - ``depth``, ``valuation`` -- as in :meth:`radii_along`

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D^2 - T", p=5).radius_of_convergence(0, depth=1).log()
            -1/6
        """
        center, depth = Point(center).center(), _depth(depth)
        module, c, error = self._locate(center, valuation)
        with safe_interrupts():
            lower, upper, reason, _ = path.radius_of_convergence(module._equation, c, depth)
        if error != -Infinity and lower <= error:
            raise PrecisionError(
                f"the centre is known up to log|error| = {error}, and the solutions may not "
                "converge that far: give it more digits, or give it exactly"
            )
        return Radius(lower, upper, None, self._source.field.p, reason)

    def controlling_graph(self, *, depth: Any = None) -> Any:
        r"""
        Return the finite tree that determines the radii on the whole Berkovich line.

        INPUT:

        - ``depth`` -- as in :meth:`radii`

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule, Point
            sage: graph = DifferentialModule("D - T^2 + 1", p=5).controlling_graph(depth=1)
            sage: graph.radii(Point(0, 0))[0].log()
            -1/4
        """
        with safe_interrupts():
            return graph.controlling_graph(self._equation, _depth(depth), self._source.constants)

    def _base(self) -> str:
        """Return the constants and their valuation in words."""
        constants, field = self._source.constants, self._source.field
        ring, p, choice = constants.arguments()
        if not ring.is_exact():
            return str(ring)
        if isinstance(field, Place) and field.local_degree() < field.field.degree():
            return f"{ring} with the valuation at ({p}, {choice})"
        return f"{ring} with the {f'{p}-adic' if p else choice or f'{ring.gen()}-adic'} valuation"

    def _repr_(self) -> str:
        return (
            f"Differential module of rank {self.rank()} in {self._source.variable} "
            f"over {self._base()}"
        )

    def _latex_(self) -> str:
        source, rows = self._source, given_rows(self._equation)
        d = rf"\frac{{d}}{{d{source.function_field.ring().latex_variable_names()[0]}}}"
        if self._equation.given_operator is None:
            return LatexExpr(rf"\nabla = {d} - {latex(source.matrix(rows))}")
        powers = ["", d, *(rf"\left({d}\right)^{{{i}}}" for i in range(2, len(rows[0])))]
        terms = [
            power if g.is_exact() and g.lift() == 1 and power
            else rf"\left({latex(source.to_user(g))}\right){power}"
            for g, power in zip(rows[0], powers)
            if g
        ]  # fmt: skip
        return LatexExpr(" + ".join(reversed(terms)))

    @cached_property
    def _entries(self) -> Any:
        """The connection matrix as plain data."""
        return stored.plain(self._source.constants, rows_of(self._equation))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, DifferentialModule):
            return NotImplemented
        return self._source.constants == other._source.constants and self._entries == other._entries

    def __hash__(self) -> int:
        return hash((self._source.constants, self._entries))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, stored.arguments(self._equation, self._source)


def _restore(*arguments: Any) -> DifferentialModule:
    """Return a stored module. Pickles name this function."""
    return DifferentialModule._from_equation(*stored.restore(*arguments))


def read_algorithm(algorithm: Any) -> str | None:
    """Return the name of a route, or ``None``."""
    if algorithm is not None and algorithm not in ALGORITHMS:
        names = ", ".join(repr(name) for name in ALGORITHMS)
        raise ValueError(f"algorithm must be None or one of {names}, not {algorithm!r}")
    return algorithm


def _depth(depth: Any) -> int | None:
    """Return a user's depth as an integer, or ``None``."""
    return None if depth is None else natural(depth, "depth")
