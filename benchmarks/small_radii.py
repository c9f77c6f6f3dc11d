"""A random 12 x 12 system with small radii, through its eigenvalues and through a cyclic vector."""

from collections.abc import Callable
from random import Random
from time import process_time
from typing import Any

from sage_padicradii.algebra.equation import Equation  # isort: skip (starts Sage)
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_padicradii.certificates.eigenvalues import small_radii
from sage_padicradii.routes.young import young
from sage_padicradii.valued.fields import rationals


def measure(size: int = 12, degree: int = 2, repeats: int = 3) -> tuple[float, float]:
    """Return the least CPU seconds with the eigenvalues, and with a cyclic vector, at p = 3."""
    field, random, zero = rationals(3), Random(0), QQ.zero()
    entries = [[random.randint(-9, 9) for _ in range(degree + 1)] for _ in range(size * size)]
    G = matrix(field.ring.fraction_field(), size, [field.ring(c) / 9 for c in entries])

    def timed(route: Callable[[Equation], Any]) -> tuple[float, Any]:
        start = process_time()
        defects = route(Equation(field, matrix=G))
        return process_time() - start, defects

    fast = min(timed(lambda equation: small_radii(equation, zero, zero)) for _ in range(repeats))
    slow = min(timed(lambda equation: young(equation.operator(), zero)) for _ in range(repeats))
    if fast[1] != slow[1] or len(fast[1]) != size:
        raise ArithmeticError(f"the two ways disagree: {fast[1]} and {slow[1]}")
    return fast[0], slow[0]


if __name__ == "__main__":
    print("{:.4f} s with eigenvalues, {:.4f} s with a cyclic vector".format(*measure()))
