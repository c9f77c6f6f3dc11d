r"""
Powers of `\theta` modulo an operator, without the poles that they do not have.

Each factor `\theta - a` brings the denominator `a_r`. But the order of the pole grows by only 1 at
a regular singular point, and not at all at an apparent one. So a factor `c` of `a_r`, which is most
of it for the operator of a system, can be cancelled at nearly every step.

EXAMPLES::

    sage: from sage_padicradii.algebra.cancelling import removable_factor
    sage: from sage_padicradii.valued.integral import FLINT
    sage: x = FLINT.gen()
    sage: removable_factor([-x, x - 2])  # its solution is x - 2
    x - 2
"""

from __future__ import annotations

from collections.abc import Sequence

from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial

from ..valued.integral import FLINT, Quotient, reduced
from .vectors import Vector


def removable_factor(operator: Sequence[Polynomial]) -> Polynomial:
    """Return the factor of `a_r` that cancels in `\\theta^{r+1}`, for an operator over `\\ZZ`."""
    *lower, common = operator
    for numerator in Vector(operator, lower, 1).step().numerators:
        if common.degree() > 0:
            common = common.gcd(numerator)
    return common // common.content()


def _monic_part(f: Polynomial, p: Integer, digits: int) -> Polynomial:
    """Return the monic factor of a primitive ``f`` with its integral roots, to so many digits."""
    modulus, degree = p**digits, reduced(f, FLINT(p)).degree()
    inverse = f[degree].inverse_mod(modulus)
    lower, top = FLINT.zero(), FLINT.gen() ** degree
    for _ in range(digits):  # the cofactor is f[degree] modulo p, so each round gains a digit
        lower = reduced(lower + f % (top + lower) * inverse, FLINT(modulus))
    return top + lower


def cancelling(vector: Vector, quotient: Quotient, removable: Polynomial) -> Vector:
    """
    Return the same vector, set to cancel a factor of `a_r` modulo a power of `p` in machine words.

    Its operator is congruent to the given one, and has exactly the factor that is cancelled.
    """
    *lower, leading = vector.operator
    monic = _monic_part(removable, quotient.p, quotient.digits)
    cofactor, remainder = map(quotient.lift, quotient.image(leading).quo_rem(quotient.image(monic)))
    if remainder or not monic.degree():
        return vector
    return vector._replace(operator=[*lower, monic * cofactor], factors=(monic, cofactor))
