r"""
Names for the kinds of value that have no single class in Sage.

Sage has no annotations, so a type checker takes each of these for ``Any``. Where Sage has the class
(``Integer``, ``Rational``, ``Polynomial``, ``Matrix``, ``Parent``), annotations name it directly.
"""

from typing import Any, TypeAlias

Real: TypeAlias = Any
"""An exact real number: a rational or a ``Logarithm``, and where it is said, an infinity."""

LogNorm: TypeAlias = Real
r"""`\log|x|`, which is ``-Infinity`` for `x = 0`."""

LogRadius: TypeAlias = Real
r"""`t = \log\rho` for a point, or `\log R` for a radius."""

Defect: TypeAlias = Real
r"""`f = \log\rho - \log R \geq 0`."""

Constant: TypeAlias = Any
"""An element of the exact field of constants."""

RationalFunction: TypeAlias = Any
"""A polynomial over the constants, or a quotient of two."""

IntegralPolynomial: TypeAlias = Any
"""An element of an ``IntegralRing``."""

RingElement: TypeAlias = Any
"""An element of any commutative ring, for code that only adds and multiplies."""

UserInput: TypeAlias = Any
"""What a user passed, before it is read and checked."""

SageValue: TypeAlias = Any
"""What goes back to the user, in a ring of the user's own."""

Json: TypeAlias = Any
"""What ``json.loads`` may return, before it is checked."""
