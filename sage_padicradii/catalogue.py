r"""
Named equations, written from their definitions.

Each function returns the differential module of an operator `L` in `T`, where `D = d/dT` and
`\theta = T\,d/dT`, and takes the prime as ``p``. Parameters are rational numbers or elements of
a number field. ``valuation`` chooses the valuation, as for ``DifferentialModule``.

EXAMPLES::

    sage: from sage_padicradii import catalogue
    sage: [radius.log() for radius in catalogue.legendre(p=2).radii(depth=1)]
    [-2, -2]
"""

from __future__ import annotations

from collections.abc import Iterable
from math import prod

from . import _sage  # noqa: F401

# isort: split
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.rings.polynomial.ore_polynomial_element import OrePolynomial
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import get_coercion_model

from .module import DifferentialModule
from .reading.text_values import LIMITS
from .valued.constants import prime
from .valued.numbers import rational
from .valued.types import UserInput
from .work.size_costs import allow_field

__all__ = [
    "airy",
    "apery",
    "artin_hasse",
    "bessel",
    "dwork_bessel",
    "dwork_exponential",
    "exponential",
    "heun",
    "hypergeometric",
    "legendre",
    "power",
    "quintic",
]


def __dir__() -> list[str]:
    return __all__


def _symbols(*parameters: UserInput) -> tuple[OrePolynomial, ...]:
    """Return `T`, `D` and then the parameters, all in one ring of differential operators."""
    values = [
        x if isinstance(x, NumberFieldElement) else rational(x, "a parameter") for x in parameters
    ]
    ring = PolynomialRing(get_coercion_model().common_parent(QQ, *values), "T")
    operators = OrePolynomialRing(ring, ring.derivation(), "D")
    return operators(ring.gen()), operators.gen(), *(operators(ring(x)) for x in values)


def _pi(p: Integer) -> Integer | NumberFieldElement:
    r"""Return Dwork's `\pi`, a root of `x^{p-1} + p`."""
    allow_field(p - 1, "Dwork's pi")
    x = PolynomialRing(QQ, "x").gen()
    return -p if p == 2 else NumberField(x ** (p - 1) + p, "pi").gen()


def exponential(
    a: UserInput = 1, *, p: UserInput = None, valuation: UserInput = None
) -> DifferentialModule:
    r"""
    Return the equation `y' = a y` of `\exp(aT)`.

    EXAMPLES::

        sage: from sage_padicradii import catalogue
        sage: catalogue.exponential(1/3, p=3).radii(depth=0)[0].log()
        -3/2
    """
    _, D, a = _symbols(a)
    return DifferentialModule(D - a, p, valuation=valuation)


def power(
    a: UserInput, center: UserInput = 0, *, p: UserInput = None, valuation: UserInput = None
) -> DifferentialModule:
    r"""
    Return the equation `(T - c) y' = a y` of `(T - c)^a`, where `c` is ``center``.

    EXAMPLES::

        sage: from sage_padicradii import catalogue
        sage: catalogue.power(1/3, center=-1, p=3).radius_of_convergence(depth=1).log()
        -3/2
    """
    T, D, a, c = _symbols(a, center)
    return DifferentialModule((T - c) * D - a, p, valuation=valuation)


def dwork_exponential(*, p: UserInput) -> DifferentialModule:
    r"""
    Return the equation of `\exp(\pi(T - T^p))`, over `\QQ(\pi)` with `\pi^{p-1} = -p`.

    EXAMPLES::

        sage: from sage_padicradii import catalogue
        sage: catalogue.dwork_exponential(p=3).radius_of_convergence(depth=2).log()
        2/9
    """
    p = prime(p)
    T, D, pi = _symbols(_pi(p))
    return DifferentialModule(D - pi * (1 - p * T ** (p - 1)), p)


def artin_hasse(m: UserInput, *, p: UserInput) -> DifferentialModule:
    r"""
    Return the equation of the truncated Artin-Hasse exponential `\exp\sum_{j=0}^m T^{p^j}/p^j`.

    The degree `p^m` may be at most 10000.

    EXAMPLES::

        sage: from sage_padicradii import catalogue
        sage: catalogue.artin_hasse(1, p=3).radius_of_convergence(depth=2).log()
        -5/18
    """
    p, m, most = prime(p), rational(m, "m"), ZZ(LIMITS["degree"])
    if m not in ZZ or m < 0 or m > most.exact_log(p):
        raise ValueError(f"m must be an integer with 1 <= p^m <= {most}, not {m}")
    T, D = _symbols()
    return DifferentialModule(D - sum(T[0] ** (p**j - 1) for j in range(ZZ(m) + 1)), p)


def airy(*, p: UserInput = None, valuation: UserInput = None) -> DifferentialModule:
    r"""
    Return Airy's equation `y'' = T y`.

    EXAMPLES::

        sage: from sage_padicradii import catalogue
        sage: catalogue.airy(p=5).radius_of_convergence(depth=1).log()
        -1/6
    """
    T, D = _symbols()
    return DifferentialModule(D**2 - T, p, valuation=valuation)


def bessel(
    nu: UserInput = 0, *, p: UserInput = None, valuation: UserInput = None
) -> DifferentialModule:
    r"""
    Return Bessel's equation, `L = \theta^2 + T^2 - \nu^2`.

    EXAMPLES::

        sage: from sage_padicradii import catalogue
        sage: [radius.log() for radius in catalogue.bessel(p=3).radii(depth=1)]
        [-1/2, -1/2]
    """
    T, D, nu = _symbols(nu)
    return DifferentialModule((T * D) ** 2 + T**2 - nu**2, p, valuation=valuation)


def dwork_bessel(*, p: UserInput) -> DifferentialModule:
    r"""
    Return Bessel's equation scaled by `\pi`, `L = T\theta^2 - \pi^2` with `\pi^{p-1} = -p`.

    EXAMPLES::

        sage: from sage_padicradii import catalogue
        sage: M = catalogue.dwork_bessel(p=3)
        sage: [radius.log() for radius in M.radii(log_radius=-1, depth=1)]
        [-3/2, -3/2]
    """
    p = prime(p)
    T, D, pi = _symbols(_pi(p))
    return DifferentialModule(T * (T * D) ** 2 - pi**2, p)


def hypergeometric(
    a: Iterable[UserInput],
    b: Iterable[UserInput],
    *,
    p: UserInput = None,
    valuation: UserInput = None,
) -> DifferentialModule:
    r"""
    Return the equation of `{}_mF_n(a_1, \dots, a_m; b_1, \dots, b_n; T)`.

    .. MATH::

        L = \theta \prod_j (\theta + b_j - 1) - T \prod_i (\theta + a_i).

    INPUT:

    - ``a``, ``b`` -- lists of the upper and the lower parameters

    EXAMPLES::

        sage: from sage_padicradii import catalogue
        sage: M = catalogue.hypergeometric([1/2, 1/2], [1], p=2)
        sage: [radius.log() for radius in M.radii(depth=1)]
        [-2, -2]
    """
    if any(isinstance(side, str) or not isinstance(side, Iterable) for side in (a, b)):
        raise TypeError('the parameters are two lists, as in hypergeometric(["1/2", "1/2"], [1])')
    a = list(a)
    T, D, *values = _symbols(*a, *b)
    upper = prod(T * D + x for x in values[: len(a)])
    lower = prod(T * D + x - 1 for x in values[len(a) :])
    return DifferentialModule(T * D * lower - T * upper, p, valuation=valuation)


def legendre(*, p: UserInput = None, valuation: UserInput = None) -> DifferentialModule:
    r"""
    Return the equation of the periods of `y^2 = x(x-1)(x-T)`, `L = \theta^2 - T(\theta + 1/2)^2`.

    EXAMPLES::

        sage: from sage_padicradii import catalogue
        sage: [radius.log() for radius in catalogue.legendre(p=2).radii(log_radius=-2, depth=1)]
        [-3, -3]
    """
    return hypergeometric(["1/2", "1/2"], [1], p=p, valuation=valuation)


def heun(
    a: UserInput,
    q: UserInput,
    alpha: UserInput,
    beta: UserInput,
    gamma: UserInput,
    delta: UserInput,
    *,
    p: UserInput = None,
    valuation: UserInput = None,
) -> DifferentialModule:
    r"""
    Return Heun's equation, where `\epsilon = \alpha + \beta + 1 - \gamma - \delta`.

    .. MATH::

        y'' + \Bigl(\frac{\gamma}{T} + \frac{\delta}{T-1} + \frac{\epsilon}{T-a}\Bigr) y'
        + \frac{\alpha\beta T - q}{T(T-1)(T-a)}\, y = 0.

    EXAMPLES::

        sage: from sage_padicradii import catalogue
        sage: M = catalogue.heun(-1, 1/9, 1, 1, 1, 1, p=3)
        sage: [radius.log() for radius in M.radii(depth=0)]
        [-3/2, -3/2]
    """
    T, D, a, q, alpha, beta, gamma, delta = _symbols(a, q, alpha, beta, gamma, delta)
    epsilon = alpha + beta + 1 - gamma - delta
    middle = gamma * (T - 1) * (T - a) + delta * T * (T - a) + epsilon * T * (T - 1)
    operator = T * (T - 1) * (T - a) * D**2 + middle * D + alpha * beta * T - q
    return DifferentialModule(operator, p, valuation=valuation)


def apery(
    order: UserInput = 2, shift: UserInput = 0, *, p: UserInput = None, valuation: UserInput = None
) -> DifferentialModule:
    r"""
    Return the equation of Apéry's numbers for `\zeta(2)` or for `\zeta(3)`.

    .. MATH::

        L_2 &= \theta^2 - T(11\theta^2 + 11\theta + 3 + s) - T^2(\theta + 1)^2,

        L_3 &= \theta^3 - T(2\theta + 1)(17\theta^2 + 17\theta + 5 + s) + T^2(\theta + 1)^3.

    INPUT:

    - ``order`` -- 2 or 3
    - ``shift`` -- the amount `s` by which the accessory parameter is moved

    EXAMPLES::

        sage: from sage_padicradii import catalogue
        sage: [radius.log() for radius in catalogue.apery(shift=1, p=3).radii(depth=1)]
        [-1/2, -1/2]
    """
    T, D, s = _symbols(shift)
    theta = T * D
    if order == 2:
        middle, last = 11 * theta**2 + 11 * theta + 3 + s, -((theta + 1) ** 2)
    elif order == 3:
        middle, last = (2 * theta + 1) * (17 * theta**2 + 17 * theta + 5 + s), (theta + 1) ** 3
    else:
        raise ValueError(f"order must be 2 or 3, not {order!r}")
    operator = theta ** int(order) - T * middle + T**2 * last
    return DifferentialModule(operator, p, valuation=valuation)


def quintic(*, p: UserInput = None, valuation: UserInput = None) -> DifferentialModule:
    r"""
    Return the Picard-Fuchs equation of the mirror quintic, solved by `\sum (5n)!/n!^5\, T^n`.

    .. MATH::

        L = \theta^4 - 5T(5\theta + 1)(5\theta + 2)(5\theta + 3)(5\theta + 4).

    EXAMPLES::

        sage: from sage_padicradii import catalogue
        sage: [radius.log() for radius in catalogue.quintic(p=5).radii(log_radius=1, depth=1)]
        [3/4, 3/4, 3/4, 3/4]
    """
    T, D = _symbols()
    operator = (T * D) ** 4 - 5 * T * prod(5 * T * D + k for k in range(1, 5))
    return DifferentialModule(operator, p, valuation=valuation)
