r"""
Katz's reduction: Euler's transform with an exponent in `\ZZ_p` keeps the nonzero defects.

This holds at every point, and only the number of solvable radii changes with the order. It fails
for an exponent outside `\ZZ_p`.

EXAMPLES:

The quintic's equation is reduced at every prime but 5::

    sage: from sage_padicradii.algebra.operators import Operator
    sage: from sage_padicradii.certificates.convolution import convolution
    sage: from sage_padicradii.valued.fields import trivial
    sage: T = trivial().ring.gen()
    sage: L = Operator.from_theta(trivial(), [-120*T, -1250*T, -4375*T, -6250*T, 1 - 3125*T])
    sage: convolution(L, 7)[0].sentence
    "Euler's transform with exponent 1/5 lowers the order to 3"
    sage: convolution(L, 5) is None
    True
"""

from __future__ import annotations

from sage.rings.integer import Integer

from ..algebra.convolution import euler_transform, lowering_exponents
from ..algebra.operators import Operator
from .chains import Step, computed


def convolution(operator: Operator, p: Integer) -> tuple[Step, Operator] | None:
    """Return a step to an operator of lower order with the same nonzero defects, if found."""
    for exponent, drop in computed(lowering_exponents, operator):
        if exponent.denominator() % p == 0:
            continue
        reached = computed(euler_transform, operator, exponent, drop)
        sentence = (
            f"Euler's transform with exponent {exponent} lowers the order to {reached.order()}"
        )
        data = {"exponent": exponent, "drop": drop, "operator": reached.d_coefficients()}
        return Step("convolution", sentence, data), reached
    return None
