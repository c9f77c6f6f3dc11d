"""An equation with the user's rings, and the larger fields in which it meets a user's centre."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property

from sage.misc.latex import LatexExpr, latex
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.padics.precision_error import PrecisionError

from ..algebra.equation import Equation
from ..algebra.origin import Origin
from ..reading import building, stored
from ..reading.source import Source, from_rows, given_rows, rows_of
from ..valued.balls import Ball
from ..valued.centers import check_center, locate
from ..valued.constants import Constants, of_field
from ..valued.fields import Embedding, Place
from ..valued.points import Point
from ..valued.types import Constant, LogNorm, LogRadius, UserInput
from ..work import budget, module_costs
from ..work.sizes import height


class ModuleData:
    """What a module holds: its ``equation``, and the ``source`` that gives Sage objects back."""

    def __init__(self, equation: Equation, source: Source) -> None:
        if equation.field is not source.field:
            source = Source(of_field(equation.field), source.variable, source.derivation)
        self.equation, self.source = equation, source
        # The same over larger fields, which keep their cyclic vectors from call to call.
        self._extensions: dict[Hashable, ModuleData] = {}

    def rows(self) -> list[list[Ball]]:
        """Return the rows of the connection matrix."""
        return rows_of(self.equation)

    def with_rows(self, rows: list[list[Ball]]) -> ModuleData:
        """Return another connection matrix over the same rings."""
        return ModuleData(from_rows(self.equation.field, rows), self.source)

    def built(self, origin: Origin) -> ModuleData:
        """Return the result of a construction, over the same rings."""
        return ModuleData(building.built(origin), self.source)

    @property
    def degree(self) -> int:
        """The largest degree of a numerator or a denominator in the equation as it was given."""
        return self.equation.degree

    @cached_property
    def identity(self) -> Hashable:
        """The constants and the connection matrix, by which modules are compared."""
        return self.source.constants, stored.plain(self.source.constants, self.rows())

    def prime(self, needed_by: str) -> Integer:
        """Return `p`, or raise an error in residue characteristic 0."""
        if not self.equation.field.p:
            raise ValueError(f"{needed_by} needs a p-adic absolute value; here |n| = 1 for all n")
        return self.equation.field.p

    def _extended(self, larger: Constants, embedding: Embedding) -> ModuleData:
        """Return the same over constants that hold ours."""
        source = self.source
        if larger is source.constants:
            return self
        generator = source.field.field.gen()
        key = larger, embedding(generator)
        if larger.field is source.field and key[1] != generator:
            raise ValueError(f"build the module over {larger.ring}, not over an isomorphic field")
        if key not in self._extensions:
            equation = self.equation.base_change(larger.field, embedding)
            source = Source(larger, source.variable, source.derivation)
            self._extensions[key] = ModuleData(equation, source)
        return self._extensions[key]

    def locate(
        self, center: UserInput, valuation: UserInput
    ) -> tuple[ModuleData, Constant, LogNorm]:
        """Return the same over a field that holds a centre, the centre, and its log error."""
        larger, embedding, c, error = locate(self.source.constants, center, valuation)
        if c:  # each step that moves the centre is charged for it; this only refuses early
            cost = module_costs.translation(larger.field.field, self.degree, height([c]))
            budget.allow(cost, f"moving the centre of an equation of degree {self.degree}")
        return self._extended(larger, embedding), c, error

    def at(
        self, center: UserInput, valuation: UserInput = None, log_radius: LogRadius = None
    ) -> tuple[Equation, Constant]:
        """Return the equation and the centre of a user's disc over one field."""
        data, c, error = self.locate(center, valuation)
        if log_radius is not None:
            check_center(error, log_radius)
        return data.equation, c

    def disc(self, point: Point) -> tuple[ModuleData, Constant, LogRadius]:
        """Return the same over a field that holds the centre, the centre, and the log radius."""
        t = point._log_radius_over(self.equation.field.p)
        data, c, error = self.locate(point.center(), point.valuation())
        check_center(error, t)
        return data, c, t

    def beside(self, other: ModuleData) -> tuple[ModuleData, ModuleData]:
        """Return two modules over one field of constants."""
        ours, theirs = self.source.constants, other.source.constants
        for larger in sorted((ours, theirs), key=lambda constants: constants.ring.is_exact()):
            if ours.extends_to(larger) and theirs.extends_to(larger):
                return (
                    self._extended(larger, ours.embedding(larger)),
                    other._extended(larger, theirs.embedding(larger)),
                )
        raise ValueError(
            f"neither valued field holds the other: {self.base()}, and {other.base()}; "
            "build both modules over one field, with one prime"
        )

    def log_error(self, ball: Ball, center: Constant, t: LogRadius) -> LogNorm:
        """Return a bound on the log norm of the error of a ball at a point."""
        uncertainty, field = self.equation.uncertainty, self.equation.field
        if uncertainty is None:
            return -Infinity
        error, digits = ball.error(center)
        outside = max(t, field.log_abs(center)) > uncertainty.largest_log_radius()
        if outside or (digits is not None and digits(t) <= 0):
            raise PrecisionError("the input is not known at this point: give more digits or terms")
        return -Infinity if error is None else error(t)

    def base(self) -> str:
        """Return the constants and their valuation in words."""
        field = self.source.field
        ring, p, choice = self.source.constants.arguments()
        if not ring.is_exact():
            return str(ring)
        if isinstance(field, Place) and field.local_degree() < field.field.degree():
            return f"{ring} with the valuation at ({p}, {choice})"
        name = f"{p}-adic" if p else choice or f"{ring.gen()}-adic"
        return f"{ring} with the {name} valuation"

    def latex(self) -> str:
        """Return the connection, or the operator, in LaTeX."""
        source, rows = self.source, given_rows(self.equation)
        d = rf"\frac{{d}}{{d{source.function_field.ring().latex_variable_names()[0]}}}"
        if self.equation.given_operator is None:
            return LatexExpr(rf"\nabla = {d} - {latex(source.matrix(rows))}")
        powers = ["", d, *(rf"\left({d}\right)^{{{i}}}" for i in range(2, len(rows[0])))]
        terms = []
        for g, power in zip(rows[0], powers):
            if power and g.is_exact() and g.lift() == 1:
                terms.append(power)
            elif g:
                terms.append(rf"\left({latex(source.to_user(g))}\right){power}")
        return LatexExpr(" + ".join(reversed(terms)))
