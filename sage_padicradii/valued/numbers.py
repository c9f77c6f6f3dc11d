"""Users' numbers, read exactly."""

from __future__ import annotations

import re
from fractions import Fraction
from numbers import Integral, Real

from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR, RealNumber
from sage.structure.element import Element, Expression

from .types import UserInput

MAX_TEXT = 1000
"""The longest text that is read as a number."""

_DECIMAL = r"([0-9]+\.?[0-9]*|\.[0-9]+)"
_FRACTION = re.compile(rf"([-+]?)\s*{_DECIMAL}(?:\s*/\s*([-+]?[0-9]+))?")
_SIGNS = str.maketrans("\u2212\u2013\u2044", "--/")


def is_float(x: UserInput) -> bool:
    """Return whether ``x`` is a floating point number of Python, NumPy or Sage."""
    if isinstance(x, Element):
        return not x.parent().is_exact() and isinstance(x, Real)
    return isinstance(x, Real) and not isinstance(x, (Integral, Fraction))


def simple_fraction(x: UserInput) -> Rational | None:
    """
    Return the simple fraction that the float ``x`` rounds, or ``None``.

    Simple means that numerator times denominator leaves 13 of the bits of ``x`` unused, so
    that a float that was not meant as a fraction is hardly ever taken for one.
    """
    x = x if isinstance(x, RealNumber) else RR(float(x))
    if x.is_NaN() or x.is_infinity() or (x and abs(x.log2()) > x.prec()):
        return None
    q = x.simplest_rational()
    return q if abs(q.numerator()) * q.denominator() < 2 ** (x.prec() - 13) else None


def _from_text(text: str, name: str) -> Rational:
    if len(text) > MAX_TEXT:
        raise ValueError(f"{name} is longer than {MAX_TEXT} characters; pass a Sage rational")
    match = _FRACTION.fullmatch(text.translate(_SIGNS).strip())
    if match is None:
        raise ValueError(
            f"cannot read {name} {text[:40]!r}: write an integer, a fraction or a decimal, "
            'such as "-1/4"'
        )
    sign, top, bottom = match.groups("1")
    if int(bottom) == 0:
        raise ValueError(f"{name} {text[:40]!r} has denominator zero")
    return rational(Fraction(sign + top) / int(bottom), name)


def natural(x: UserInput, name: str, least: int = 0) -> int:
    """Return ``x`` as an integer that is at least ``least``, or raise an error."""
    message = f"{name} must be an integer, at least {least}, not {x!r:.60}"
    try:
        n = rational(x, name)
    except TypeError:
        raise TypeError(message) from None
    if not n.is_integer() or n < least:
        raise ValueError(message)
    return int(n)


def rational(x: UserInput, name: str = "the number") -> Rational:
    """
    Return ``x`` as a Sage rational, or raise an error that calls it ``name``.

    EXAMPLES::

        sage: from sage_padicradii.valued.numbers import rational
        sage: rational("-1/4"), rational(float(-1/3)), rational("0.15")
        (-1/4, -1/3, 3/20)
    """
    if isinstance(x, Rational):
        return x
    if isinstance(x, Integral) and not isinstance(x, bool):
        return QQ(int(x))
    if isinstance(x, Fraction):
        return QQ((Integer(x.numerator), Integer(x.denominator)))
    if isinstance(x, str):
        return _from_text(x, name)
    if isinstance(x, Expression) and x.is_numeric():
        return rational(x.pyobject(), name)
    if is_float(x):
        q = simple_fraction(x)
        if q is None:
            raise ValueError(
                f"{name} is the float {x}, which is not a simple fraction: give it exactly, as "
                'text such as "-1/3", a Fraction or a Sage number'
            )
        return q
    if isinstance(x, Element) and not isinstance(x, Expression):
        parent = x.parent()
        if parent.has_coerce_map_from(QQ) and parent.is_exact() and x in QQ:
            return QQ(x)
    raise TypeError(
        f'{name} must be a rational number, such as -1 or "-1/4", not {str(x)[:60]} '
        f"({type(x).__name__})"
    )
