r"""
Points of the Berkovich affine line.

A point of type 2 or 3 is a closed disc `|T - c| \leq \rho`, with `\log \rho` rational or not.
A point of type 4 is a nested sequence of closed discs, together with the limit of their radii.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from sage.misc.latex import latex
from sage.rings.infinity import Infinity, InfinityElement
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR, RealNumber
from sage.structure.element import Element, Expression, RingElement
from sage.structure.sage_object import SageObject

from .logarithms import logarithm, positive, real, sage_number
from .numbers import is_float, rational, simple_fraction
from .types import LogRadius, SageValue, UserInput

MAX_DISCS = 32
"""How many discs are drawn from a lazy sequence."""

_TYPE_1 = (
    "a point of type 1 has radius 0 and no spectral radii: ask for radius_of_convergence(center), "
    "for radii_along(center), or for the radii at a positive radius"
)


def _center(x: UserInput) -> Element:
    """Return a user's centre as a rational, or as the element of a Sage ring that it is."""
    if isinstance(x, InfinityElement):
        raise ValueError(
            "a disc cannot be centred at infinity: take center=0 and a large log_radius"
        )
    if isinstance(x, Expression) and not x.is_numeric():
        return x
    if isinstance(x, RingElement) and not isinstance(x, (Integer, Expression)) and not is_float(x):
        return x
    return rational(x, "the centre")


def _log_radius(x: UserInput, name: str = "log_radius") -> LogRadius:
    if isinstance(x, Expression) and x.is_infinity():
        x = -Infinity
    if isinstance(x, InfinityElement) or (is_float(x) and abs(x) == float("inf")):
        raise ValueError(f"{name} must be finite: {_TYPE_1}")
    return real(x, name)


class Point(SageObject):
    r"""
    The point of the Berkovich line given by the closed disc `|T - c| \leq \rho`.

    INPUT:

    - ``center`` -- (default: 0) a rational, or an element of a number field, of a `p`-adic
      field or of the base field of the equation
    - ``log_radius`` -- (default: 0) `\log_p \rho`: a rational for type 2, an irrational
      algebraic or symbolic number for type 3
    - ``radius`` -- `\rho` itself, in place of ``log_radius``
    - ``valuation`` -- the prime above `p` in the field of the centre, where there are several

    A point knows no prime, so two points are equal when they are written alike.

    EXAMPLES::

        sage: from sage_padicradii import Point
        sage: Point(1, "-1/4")
        Point(1, -1/4)
        sage: Point(radius=1/9).log_radius(3)
        -2
    """

    def __init__(
        self,
        center: UserInput = 0,
        log_radius: UserInput = 0,
        *,
        radius: UserInput = None,
        valuation: UserInput = None,
    ) -> None:
        self._center = _center(center)
        self._log = _log_radius(log_radius)
        self._radius = None
        self._valuation = valuation
        self._prime = None
        if radius is not None:
            if self._log != 0:
                raise ValueError("give either radius or log_radius, not both")
            if not isinstance(radius, Expression) and radius in (0, "0"):
                raise ValueError(_TYPE_1)
            self._radius = positive(radius)

    @staticmethod
    def nested(discs: UserInput, limit: UserInput) -> NestedPoint:
        r"""
        Return the point of type 4 that a nested sequence of closed discs defines.

        INPUT:

        - ``discs`` -- a list, an iterator, a function of `n = 0, 1, \ldots` or a Sage point of
          type IV; each disc is a :class:`Point` or a pair ``(center, log_radius)``
        - ``limit`` -- the limit of the log radii

        At most 32 discs are drawn from an iterator or a function, and only as they are needed.

        EXAMPLES::

            sage: from sage_padicradii import Point
            sage: Point.nested([(0, 0), (1, -1/2)], -1)
            Point.nested([Point(0, 0), Point(1, -1/2)], -1)
        """
        return NestedPoint(discs, limit)

    def center(self) -> SageValue:
        """
        Return the centre.

        EXAMPLES::

            sage: from sage_padicradii import Point
            sage: Point("1/2", -1).center()
            1/2
        """
        return self._center

    def log_radius(self, p: UserInput = None) -> SageValue:
        """
        Return the logarithm of the radius; ``p`` is needed if the point was given by ``radius``.

        EXAMPLES::

            sage: from sage_padicradii import Point
            sage: Point(0, -1/3).log_radius(), Point(radius=4).log_radius(2)
            (-1/3, 2)
        """
        if p is None and self._radius is not None:
            raise ValueError("this point was given by its radius: call log_radius(p)")
        return sage_number(self._log if p is None else self._log_radius_over(p))

    def valuation(self) -> SageValue:
        """
        Return the valuation that was chosen on the field of the centre, or ``None``.

        EXAMPLES::

            sage: from sage_padicradii import Point
            sage: Point(1).valuation() is None
            True
        """
        return self._valuation

    def _log_radius_over(self, p: UserInput) -> LogRadius:
        """Return the log radius in the form that the routes compute with (internal)."""
        if self._prime not in (None, p):
            raise ValueError(f"the point lies over p = {self._prime}, but the equation over {p}")
        return self._log if self._radius is None else logarithm(self._radius, p)

    def _over(self, p: UserInput) -> Point:
        """Return the same point, given by its log radius."""
        if self._radius is None:
            return self
        return Point(self._center, self._log_radius_over(p), valuation=self._valuation)

    def _data(self) -> tuple[object, ...]:
        return self._center, self._log, self._radius, self._valuation, self._prime

    def __reduce__(self) -> tuple[object, ...]:
        return _point, self._data()

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        return self._data()[:4] == other._data()[:4]  # type: ignore[attr-defined]

    def __hash__(self) -> int:
        return hash(self._log)  # not all centres hash, and equal ones may hash differently

    def _repr_(self) -> str:
        size = self._log if self._radius is None else f"radius={self._radius}"
        return f"Point({self._center}, {size})"

    def _latex_(self) -> str:
        size = f"p^{{{latex(self._log)}}}" if self._radius is None else latex(self._radius)
        return rf"x_{{{latex(self._center)},\, {size}}}"


def _point(
    center: UserInput,
    log_radius: UserInput,
    radius: UserInput,
    valuation: UserInput,
    prime: Integer | None,
) -> Point:
    """Return a point that may be tied to a prime. Pickles name this function."""
    point = Point(center, log_radius, radius=radius, valuation=valuation)
    point._prime = prime
    return point


class NestedPoint(Point):
    """A point of type 4; see :meth:`Point.nested`. Discs that were drawn are remembered."""

    def __init__(self, discs: UserInput, limit: UserInput) -> None:
        super().__init__(0, _log_radius(limit, "the limit log radius"))
        if _is_berkovich(discs) and discs.type_of_point() == 4:
            discs = _berkovich_discs(discs)
        self._discs: list[Point] = []
        self._source: UserInput = None
        self._failure: Exception | None = None
        if isinstance(discs, (list, tuple)):
            for disc in discs:
                self._append(disc)
        elif hasattr(discs, "__iter__") and not isinstance(discs, (str, Element)):
            self._source = iter(discs)
        elif callable(discs):
            self._source = discs
        else:
            raise TypeError("discs must be a list, an iterator or a function of n = 0, 1, ...")
        if next(self.discs(), None) is None:
            raise ValueError("a point of type 4 needs at least one disc")

    def _append(self, disc: UserInput) -> None:
        if isinstance(disc, (tuple, list)) and len(disc) == 2:
            disc = Point(*disc)
        elif _is_berkovich(disc):
            disc = _from_berkovich(disc)
        if type(disc) is not Point:
            raise TypeError(f"a disc is a Point or a pair (center, log_radius), not {disc!r}")
        sizes = [d._log for d in (*self._discs[-1:], disc) if d._radius is None]
        check_log_radii(sizes, self._log)
        self._discs.append(disc)

    def _draw(self) -> bool:
        """Draw one more disc, if there is one. A sequence that failed once keeps failing."""
        if self._failure is not None:
            raise self._failure
        if self._source is None or len(self._discs) >= MAX_DISCS:
            return False
        source = self._source
        try:
            self._append(next(source) if isinstance(source, Iterator) else source(len(self._discs)))
        except StopIteration:
            self._source = None
            return False
        except Exception as error:
            self._failure = error
            raise
        return True

    def discs(self) -> Iterator[Point]:
        """
        Return an iterator over the discs, from the largest.

        EXAMPLES::

            sage: from sage_padicradii import Point
            sage: next(Point.nested(lambda n: (0, 1/(n + 1)), 0).discs())
            Point(0, 1)
        """
        for n in count():
            if n == len(self._discs) and not self._draw():
                return
            yield self._discs[n]

    def _is_lazy(self) -> bool:
        """Return whether the sequence may hold discs that were not drawn yet."""
        return self._source is not None

    def center(self) -> SageValue:
        """Raise an error: a point of type 4 has no centre."""
        raise ValueError("a point of type 4 has no centre; discs() gives the discs around it")

    def __reduce__(self) -> tuple[object, ...]:
        # Drawing more discs could take for ever: their degrees grow.
        return NestedPoint, (list(self._discs), self._log)

    def _data(self) -> tuple[object, ...]:
        return self._discs, self._log, self._source

    def _repr_(self) -> str:
        shown = [repr(disc) for disc in self._discs[:3]]
        if self._is_lazy() or len(self._discs) > 3:
            shown.append("...")
        return f"Point.nested([{', '.join(shown)}], {self._log})"

    def _latex_(self) -> str:
        return rf"\lim \left({', '.join(latex(disc) for disc in self._discs[:3])}, \ldots\right)"


def check_log_radii(sizes: list[LogRadius], limit: UserInput) -> None:
    """Raise an error unless the log radii of successive discs decrease towards ``limit``."""
    for large, small in zip(sizes, sizes[1:]):
        if small > large:
            raise ValueError(f"the discs are not nested: log radius {small} comes after {large}")
    if sizes and sizes[-1] < limit:
        raise ValueError(f"a disc has log radius {sizes[-1]}, below the limit {limit}")


def _is_berkovich(x: UserInput) -> bool:
    return isinstance(x, Element) and hasattr(x, "type_of_point")


def _float_log_radius(radius: UserInput, p: Integer) -> LogRadius:
    """
    Return the log radius of a disc of Sage's, which keeps only a float.

    It is read as a simple fraction, or as `p` to a simple power, or else as the number it is.
    """
    if radius.is_zero():
        raise ValueError(_TYPE_1)
    if not is_float(radius):
        return logarithm(radius, p)
    radius = radius if isinstance(radius, RealNumber) else RR(radius)
    fraction = simple_fraction(radius)
    if fraction is None:
        exact = radius.parent().to_prec(2 * radius.prec())(radius)
        power = exact.log(p).nearby_rational(max_denominator=10**4)
        if abs(exact.parent()(p) ** power - exact) <= 8 * radius.ulp():
            return power
    return logarithm(radius.exact_rational() if fraction is None else fraction, p)


def _berkovich_disc(point: UserInput, center: UserInput, log_radius: UserInput) -> Point:
    if not isinstance(center, RingElement) and hasattr(center, "codomain"):
        center = center[0] / center[1]
    ideal = point.parent().ideal()
    valuation = None if ideal is None or _center(center).parent() is QQ else ideal
    return _point(center, log_radius, None, valuation, point.prime())


def _berkovich_discs(point: UserInput) -> list[Point]:
    return [
        _berkovich_disc(point, center, _float_log_radius(radius, point.prime()))
        for center, radius in zip(point.center(), point.radius())
    ]


def _berkovich_limit(point: UserInput) -> Element:
    """Return the radius of a point of type IV: that of its last disc, if Sage has only a list."""
    try:
        function = point.radius_function()
    except ValueError:
        return point.radius()[-1]
    if isinstance(function, Expression):
        return point.diameter()
    top, bottom = function.numerator(), function.denominator()
    bottom = top.parent()(bottom)
    return top[bottom.degree()] / bottom.leading_coefficient()


def _from_berkovich(point: UserInput) -> Point:
    kind, p = point.type_of_point(), point.prime()
    if kind == 1:
        raise ValueError(_TYPE_1)
    if kind == 4:
        return NestedPoint(_berkovich_discs(point), _float_log_radius(_berkovich_limit(point), p))
    size = point.power() if kind == 2 else _float_log_radius(point.radius(), p)
    return _berkovich_disc(point, point.center(), size)


def as_point(point: UserInput = None, center: UserInput = 0, log_radius: UserInput = 0) -> Point:
    """Return the point that the arguments of ``radii`` name."""
    if point is None:
        return Point(center, log_radius)
    if not isinstance(point, Point) and not _is_berkovich(point):
        raise TypeError(
            f"point must be a Point or a point of Sage's Berkovich space, not {str(point)[:60]}; "
            "for a disc write center=..., log_radius=..."
        )
    if Point(center, log_radius) != Point():
        raise ValueError("give either a point, or center and log_radius, not both")
    return point if isinstance(point, Point) else _from_berkovich(point)
