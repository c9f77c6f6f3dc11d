r"""
Exact numbers with the known digits of a `p`-adic one.

An element of an extension is read from its expansion in the uniformizer. Its ``polynomial()`` will
not do: Sage reduces that by a rounded modulus, so its last digit may be wrong.

EXAMPLES::

    sage: from sage_padicradii.valued.lifts import padic_lift
    sage: K = Qp(3, 20).extension(polygen(QQ)^2 - 3, names="a")
    sage: padic_lift(K(3) - K.gen()/2, K.exact_field())
    -1/2*a + 3
"""

from __future__ import annotations

from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from .types import Constant


def padic_lift(x: Element, model: Parent) -> Constant:
    """Return an element of the number field ``model`` with the digits of ``x``, short if it can."""
    ring = x.parent()
    if x.is_zero():
        return model.zero()
    p, digits = ring.prime(), x.precision_absolute()
    if model is QQ:
        return _short(QQ(x.lift()), p, digits)
    is_ramified = ring.relative_e() > 1
    # A digit is an integer, or the coordinates of an integer in the unramified subfield.
    unramified = model.base_field() if is_ramified else model
    uniformizer, unit = model.gen() if is_ramified else p, model.zero()
    for digit in reversed(list(x.unit_part().expansion())):
        coordinates = digit if isinstance(digit, list) else [digit]
        unit = unit * uniformizer + ZZ["x"](coordinates)(unramified.gen())
    coordinates = (unit * uniformizer ** x.valuation()).list()
    if is_ramified:
        known = [(QQ(digits - j) / ring.relative_e()).ceil() for j in range(len(coordinates))]
    else:
        known = [digits] * len(coordinates)
    return model([_short_coordinates(c, p, n) for c, n in zip(coordinates, known)])


def _short_coordinates(x: Constant, p: Integer, digits: Integer) -> Constant:
    """Return a short number that is congruent to one of an unramified field."""
    if x.parent() is QQ:
        return _short(x, p, digits)
    return x.parent()([_short(c, p, digits) for c in x.list()])


def _short(x: Rational, p: Integer, digits: Integer) -> Rational:
    """Return a rational that is congruent to ``x`` modulo `p^{digits}`: a short one, if any is."""
    if x.valuation(p) >= digits:
        return QQ.zero()
    power, unit = x.val_unit(p)
    modulus = p ** (digits - power)
    unit = (unit % modulus + modulus // 2) % modulus - modulus // 2
    try:
        fraction = ZZ(unit).rational_reconstruction(modulus)
    except ArithmeticError:
        fraction = unit
    if abs(fraction.numerator() * fraction.denominator()) ** 3 < modulus**2:
        unit = fraction
    return QQ(unit) * QQ(p) ** power
