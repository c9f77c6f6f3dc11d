r"""
One radius, known by proven bounds on its logarithm to base `p`. It is exact when they agree.

An undecided radius may hold a conjecture beside its bounds.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from sage.misc.unknown import Unknown, UnknownClass
from sage.rings.infinity import Infinity, InfinityElement
from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from ..valued.logarithms import logarithm, real, sage_number
from ..valued.types import Json, LogRadius, SageValue, UserInput
from .json_fields import write_number
from .noted import conjectured
from .portable import portable, restored
from .typeset import power


class Conjecture(NamedTuple):
    """A conjectured log radius, and the depth that supports it."""

    log: LogRadius
    depth: int


def _bound(x: UserInput) -> LogRadius:
    return x if isinstance(x, InfinityElement) else real(x, "a bound")


class Radius(SageObject):
    r"""
    A radius `R`, exact or between proven bounds.

    INPUT:

    - ``lower``, ``upper`` -- bounds on `\log_p R`
    - ``log_radius`` -- the log radius of the point; ``None`` for a radius of convergence
    - ``p`` -- the residue characteristic
    - ``reason`` -- what proves the bounds

    A radius that was asked for with ``proof=False`` may hold a conjecture too. Only :meth:`log`
    returns it, and it is marked wherever it is shown.

    Radii are equal when their bounds and their conjectured values are, so a conjectured radius
    equals no number and no exact radius. An order comparison, with a radius or a positive number,
    holds for all values within the proven bounds, or else raises an error.

    EXAMPLES::

        sage: from sage_padicradii import Radius
        sage: R = Radius(-1/2, -1/2, 0, 3, "Young's theorem"); R
        3^(-1/2)
        sage: S = Radius(-1/18, 0, 0, 3, "undecided at depth 2"); S
        3^(-1/18) <= R <= 1
        sage: 1/2 < R < S
        True
    """

    def __init__(
        self, lower: UserInput, upper: UserInput, log_radius: UserInput, p: UserInput, reason: str
    ) -> None:
        self._lower, self._upper = _bound(lower), _bound(upper)
        self._log_radius = None if log_radius is None else _bound(log_radius)
        self._p, self._reason = Integer(p), str(reason)
        self._conjecture: Conjecture | None = None
        if self._lower > self._upper:
            raise ValueError(f"the lower bound {lower} exceeds the upper bound {upper}")
        if log_radius is not None and self._upper > self._log_radius:
            raise ValueError(f"log R = {upper} exceeds the log radius {log_radius} of the point")

    def _conjecturing(self, log: LogRadius, depth: int) -> Radius:
        """Return this radius with a conjecture that lies within its bounds, unless it is exact."""
        if not self._lower <= log <= self._upper:
            raise ValueError(f"the conjecture log R = {log} is outside the proven bounds")
        if self.is_exact():
            return self
        radius = Radius(self._lower, self._upper, self._log_radius, self._p, self._reason)
        radius._conjecture = Conjecture(log, int(depth))
        return radius

    def __reduce__(self) -> tuple[Callable, tuple]:
        conjecture = self._conjecture and (portable(self._conjecture.log), self._conjecture.depth)
        bounds = portable(self._lower), portable(self._upper)
        return _radius, (*bounds, self._log_radius, int(self._p), self._reason, conjecture)

    def log_bounds(self) -> tuple[SageValue, SageValue]:
        r"""
        Return proven bounds ``(lower, upper)`` on `\log_p R`, equal when the radius is known.

        EXAMPLES::

            sage: from sage_padicradii import Radius
            sage: Radius(-1/18, 0, 0, 3, "").log_bounds()
            (-1/18, 0)
        """
        return sage_number(self._lower), sage_number(self._upper)

    def is_exact(self) -> bool:
        """
        Return whether the radius is known exactly.

        EXAMPLES::

            sage: from sage_padicradii import Radius
            sage: Radius(-1/18, 0, 0, 3, "").is_exact()
            False
        """
        return bool(self._lower == self._upper)

    def is_conjectural(self) -> bool:
        """
        Return whether :meth:`log` gives a conjecture.

        EXAMPLES::

            sage: from sage_padicradii import Radius
            sage: Radius(-1/18, 0, 0, 3, "").is_conjectural()
            False
        """
        return self._conjecture is not None

    def conjecture_depth(self) -> Integer | None:
        """
        Return the depth that supports the conjecture, or ``None`` if there is no conjecture.

        EXAMPLES::

            sage: from sage_padicradii import catalogue
            sage: catalogue.apery(shift=3^6, p=3).radii(depth=2, proof=False)[0].conjecture_depth()
            2
        """
        return None if self._conjecture is None else Integer(self._conjecture.depth)

    def log(self) -> SageValue:
        r"""
        Return `\log_p R`: proven, or conjectured if the radius was asked for with ``proof=False``.

        A radius that is neither raises a ``ValueError``.

        EXAMPLES::

            sage: from sage_padicradii import DifferentialModule
            sage: DifferentialModule("D - 1", p=3).radii()[0].log()
            -1/2
        """
        if self._conjecture is not None:
            return sage_number(self._conjecture.log)
        if not self.is_exact():
            raise ValueError(
                f"the radius is undecided: {self} ({self._reason}). Use log_bounds(), or ask again "
                "with a larger depth=; no depth alone decides a solvable radius, but proof=False "
                "may give a conjecture"
            )
        return sage_number(self._lower)

    def is_solvable(self) -> bool | UnknownClass:
        """
        Return whether `R` is the radius of the point: ``True`` or ``False`` if that is proven, or
        else ``Unknown``.

        EXAMPLES::

            sage: from sage_padicradii import Radius
            sage: [Radius(a, b, 0, 3, "").is_solvable() for a, b in [(0, 0), (-2, -1), (-1, 0)]]
            [True, False, Unknown]
        """
        if self._log_radius is None:
            raise ValueError(
                "a radius of convergence belongs to no point, so it is neither solvable nor not: "
                "ask radii(center=..., log_radius=...)"
            )
        if self._upper < self._log_radius:
            return False
        return True if self.is_exact() else Unknown

    def reason(self) -> str:
        """
        Return the theorem and the depth that the answer rests on.

        EXAMPLES::

            sage: from sage_padicradii import Radius
            sage: Radius(-1/2, -1/2, 0, 3, "Young's theorem").reason()
            "Young's theorem"
        """
        if self._conjecture is None:
            return self._reason
        mark = conjectured(self._conjecture.depth)
        return f"{mark}, not proven; the bounds are {self._bounds_text('R')} ({self._reason})"

    def _to_json(self) -> dict[str, Json]:
        lower, upper = map(write_number, self.log_bounds())
        data: dict[str, Json] = {"lower": lower, "upper": upper, "reason": self._reason}
        if self._conjecture is not None:
            data["conjecture"] = {"log": write_number(self.log()), "depth": self._conjecture.depth}
        return data

    def _like(self, other: UserInput) -> Radius:
        """Return a radius, or a number taken as one, that can be compared with this one."""
        if isinstance(other, Radius):
            if other._p != self._p:
                raise TypeError(f"cannot compare radii for p = {self._p} and p = {other._p}")
            return other
        if isinstance(other, InfinityElement):
            log = other
        elif isinstance(other, (int, Integer, Rational)) and other == 0:
            log = -Infinity
        else:
            log = logarithm(other, self._p, "a number compared with a radius")
        return Radius(log, log, None, self._p, "")

    def __eq__(self, other: object) -> bool:
        try:
            radius = self._like(None if isinstance(other, str) else other)
        except (TypeError, ValueError):
            return NotImplemented
        return bool(self._values() == radius._values())

    def _values(self) -> tuple[LogRadius, ...]:
        """Return the bounds, and then the conjectured value if there is one."""
        if self._conjecture is None:
            return self._lower, self._upper
        return self._lower, self._upper, self._conjecture.log

    def __hash__(self) -> int:
        log = self._lower
        if self.is_exact() and isinstance(log, Rational) and log.is_integer() and abs(log) < 999:
            return hash(QQ(self._p or 1) ** log)
        return hash((self._p, self._lower, self._upper))

    def _is_below(self, other: Radius, strictly: bool) -> bool:
        if self._upper < other._lower or (not strictly and self._upper == other._lower):
            return True
        if self._lower > other._upper or (strictly and self._lower == other._upper):
            return False
        raise ValueError(
            f"the bounds do not decide how {self} and {other} compare; ask again with a larger "
            "depth=, or compare log_bounds()"
        )

    def __lt__(self, other: UserInput) -> bool:
        return self._is_below(self._like(other), True)

    def __le__(self, other: UserInput) -> bool:
        return self._is_below(self._like(other), False)

    def __gt__(self, other: UserInput) -> bool:
        return self._like(other)._is_below(self, True)

    def __ge__(self, other: UserInput) -> bool:
        return self._like(other)._is_below(self, False)

    def _text(self, name: str, in_tex: bool = False) -> str:
        """Return the marked conjecture, the value, or the inequality that ``name`` satisfies."""
        if self._conjecture is None:
            return self._bounds_text(name, in_tex)
        log, depth = self._conjecture
        mark = rf"\text{{ ({conjectured(depth)})}}" if in_tex else f" ({conjectured(depth)})"
        return power(self._p, log, in_tex) + mark

    def _bounds_text(self, name: str, in_tex: bool = False) -> str:
        lower, upper = (power(self._p, x, in_tex) for x in (self._lower, self._upper))
        if self.is_exact():
            return lower
        if self._upper == Infinity:
            return rf"{name} \geq {lower}" if in_tex else f"{name} >= {lower}"
        return (r" \leq " if in_tex else " <= ").join([lower, name, upper])

    def _repr_(self) -> str:
        return self._text("R")

    def _latex_(self) -> str:
        return self._text("R", True)

    def _repr_latex_(self) -> str:
        return f"${self._latex_()}$"


def _radius(
    lower: LogRadius | str,
    upper: LogRadius | str,
    log_radius: LogRadius | None,
    p: int,
    reason: str,
    conjecture: tuple[LogRadius | str, int] | None,
) -> Radius:
    """Return a radius from plain data. Pickles name this function."""
    radius = Radius(restored(lower), restored(upper), log_radius, p, reason)
    if conjecture is None:
        return radius
    return radius._conjecturing(restored(conjecture[0]), conjecture[1])
