"""What can be proven about a symbolic real constant, without Sage's unproven comparisons."""

from __future__ import annotations

import operator
from functools import reduce

from sage.rings.integer import Integer
from sage.rings.qqbar import AA
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalFieldElement
from sage.structure.element import Element, Expression
from sage.structure.parent import Parent

MAX_DEGREE = 32
"""Symbolic radicals of a larger total degree are handled by intervals alone."""

_FUNCTIONS = ("log", "exp", "sin", "cos", "tan", "arctan")


def enclose(x: Expression, field: Parent) -> RealIntervalFieldElement:
    """
    Return an interval of ``field`` that holds the real number ``x``.

    A symbolic expression is walked here, since Sage's own conversion may fall back on floats.
    """
    if not isinstance(x, Expression):
        return field(x)
    if x.is_numeric():
        if not isinstance(x.pyobject(), (Rational, Integer, int)):
            raise ValueError(f"{x} is not an exact real number")
        return field(x.pyobject())
    head = x.operator()
    name = str(x) if head is None else getattr(head, "__name__", str(head))
    parts = [enclose(part, field) for part in x.operands()]
    if name == "pi":
        return field.pi()
    if name == "golden_ratio":
        return (1 + field(5).sqrt()) / 2
    if name in ("add_vararg", "mul_vararg"):
        return reduce(getattr(operator, name[:3]), parts)
    if name == "pow" and x.operands()[1].is_numeric() and x.operands()[1].is_integer():
        return parts[0] ** Integer(x.operands()[1])
    if name in ("pow", "log") and not parts[0] > 0:
        return field("-inf", "inf")
    if name == "pow":
        return (parts[0].log() * parts[1]).exp()
    if name in _FUNCTIONS and len(parts) == 1:
        return getattr(parts[0], name)()
    raise ValueError(
        f"{name} is not a rational, pi, a radical or one of {', '.join(_FUNCTIONS)} of these"
    )


def _radicals(x: Expression) -> dict[str, int] | None:
    """Return the degree of each radical in a symbolic ``x``; ``None`` if it has other parts."""
    head, parts = getattr(x.operator(), "__name__", None), x.operands()
    found = {}
    if head == "pow" and parts[1].is_numeric():
        degree = int(QQ(parts[1]).denominator())
        found[f"{parts[0]} {degree}"] = degree
    elif str(x) == "golden_ratio":
        found["5 2"] = 2
    elif head not in ("add_vararg", "mul_vararg") and not x.is_numeric():
        return None
    for inner in map(_radicals, parts):
        if inner is None:
            return None
        found.update(inner)
    return found


def degree_bound(x: Expression) -> int | None:
    """Return a bound on the degree of a symbolic ``x``, if it is made of radicals alone."""
    degrees = _radicals(x)
    return None if degrees is None else reduce(operator.mul, degrees.values(), 1)


def algebraic(x: Expression) -> Element | None:
    """Return ``x`` in ``AA``, or ``None`` if it is not visibly algebraic of small degree."""
    if isinstance(x, Expression) and not 0 < (degree_bound(x) or 0) <= MAX_DEGREE:
        return None
    return AA(x)


def is_visibly_zero(x: Expression) -> bool:
    """Return whether a symbolic ``x`` cancels once logarithms of rationals are factored."""
    ring = x.parent()
    for term in x.find(ring.wild().log()):
        inner = term.operands()[0]
        if inner.is_numeric() and QQ(inner) > 0 and QQ(inner).height() < 2**128:
            x = x.subs({term: sum(e * ring(q).log() for q, e in QQ(inner).factor())})
    return bool(x.is_trivial_zero() or x.numerator(normalize=False).is_trivial_zero())
