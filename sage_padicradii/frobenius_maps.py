r"""What the Frobenius map `T \mapsto (T - c)^p + c` does to matrices, points and radii."""

from __future__ import annotations

from collections.abc import Iterable

from .module import DifferentialModule, constructions
from .results.noted import marked
from .results.radius import Radii, Radius
from .routes.pushforward import pushed_defects
from .valued.constants import ChoiceError
from .valued.fields import ValuedField
from .valued.logarithms import real, sage_number
from .valued.numbers import rational
from .valued.points import Point, as_point
from .valued.types import LogRadius, SageValue, UserInput
from .work import module_costs
from .work.budget import allow
from .work.sizes import height


def pushforward_matrix(G: UserInput, p: UserInput, center: UserInput = 0) -> SageValue:
    r"""
    Return the block matrix `\varphi_*(G)`, with `\tilde T^k e_i` at the index `ip + k`.

    This is the paper's matrix, corrected: see :doc:`/tools`.

    INPUT:

    - ``G`` -- a square matrix, for `\nabla = d/dT - G`
    - ``p`` -- a prime
    - ``center`` -- (default: 0) the `c` of the map `T \mapsto (T - c)^p + c`

    EXAMPLES::

        sage: from sage_padicradii import pushforward_matrix
        sage: T = polygen(QQ, "T")
        sage: pushforward_matrix(matrix([[T]]), 2)
        [   1/2      0]
        [     0 (1/2*T - 1/2)/T]
    """
    try:
        return DifferentialModule(G, p).pushforward(center).connection_matrix()
    except ChoiceError:  # the matrix does not depend on the prime above p
        data = DifferentialModule(G, valuation="trivial")._data
        pushed = constructions.pushforward(data, rational(p).numerator(), center)
        return pushed.source.matrix(pushed.rows())


def _disc(
    point: UserInput, p: UserInput, center: UserInput
) -> tuple[Point, ValuedField, LogRadius, LogRadius]:
    r"""Return the point, the valued field, `\log\rho`, and `\log\max(|a - c|, \rho)`."""
    point, center = as_point(point), Point(center).center()
    trivial = DifferentialModule("D", p)
    t = point._log_radius_over(trivial._equation.field.p)
    equation, offset = trivial._data.at(point.center() - center, point.valuation(), t)
    return point, equation.field, t, max(t, equation.field.log_abs(offset)) if offset else t


def pushforward_point(point: UserInput, p: UserInput, center: UserInput = 0) -> Point:
    r"""
    Return the image of a point `(a, \rho)` under `T \mapsto (T - c)^p + c`.

    Its radius is the larger of `\rho^p` and `|p||a - c|^{p-1}\rho`.

    INPUT:

    - ``point`` -- a :class:`~sage_padicradii.Point` of type 2 or 3
    - ``p`` -- a prime
    - ``center`` -- (default: 0) the centre `c`

    EXAMPLES::

        sage: from sage_padicradii import Point, pushforward_point
        sage: pushforward_point(Point(2, -1/4), 3), pushforward_point(Point(2, -1), 3)
        (Point(8, -3/4), Point(8, -2))
    """
    point, field, t, size = _disc(point, p, center)
    c, p = Point(center).center(), field.p
    log_radius = max(t * p, t + size * (p - 1) - 1)
    offset = point.center() - c
    if offset.parent().is_exact() and offset not in (0, 1):
        bits = height([offset]) if hasattr(offset, "list") else 1
        allow(module_costs.power_of_center(p, bits), f"the power {p} of the centre")
    return Point(offset**p + c, log_radius, valuation=point.valuation())


def pushforward_radii(
    radii: Iterable[UserInput], p: UserInput, point: UserInput = None, center: UserInput = 0
) -> list[SageValue]:
    r"""
    Return the log radii of a push-forward at the image of a point `(a, \rho)`, increasing.

    Let `m = \max(|a - c|, \rho)`. A radius `R > \omega m` becomes `R^p`, and `(\omega m)^p` taken
    `p - 1` times. Any other becomes `|p| m^{p-1} R`, taken `p` times. This needs
    `\rho \ge \omega m`: a smaller point shares its image with others.

    INPUT:

    - ``radii`` -- the log radii at the point, or ``Radii``; conjectured ones give a marked list
    - ``p`` -- a prime
    - ``point`` -- (default: that of the ``Radii``, or the Gauss point) a point of type 2 or 3
    - ``center`` -- (default: 0) the `c` of the map `T \mapsto (T - c)^p + c`

    EXAMPLES::

        sage: from sage_padicradii import Point, pushforward_radii
        sage: pushforward_radii([-1, 0], 3)
        [-2, -2, -2, -3/2, -3/2, 0]
        sage: pushforward_radii([-1/4], 3, Point(1, -1/4))
        [-3/2, -3/2, -3/4]
    """
    if isinstance(radii, Radii):
        if radii.prime() != p:
            raise ValueError(f"these radii are for p = {radii.prime()}, not {p}")
        point = radii.point() if point is None else point
    _, field, t, size = _disc(point, p, center)
    radii = list(radii)
    depths = [k for R in radii if isinstance(R, Radius) and (k := R.conjecture_depth()) is not None]
    logs = [real(R.log() if isinstance(R, Radius) else R, "a log radius") for R in radii]
    if any(log > t for log in logs):
        raise ValueError(f"a log radius exceeds {t}, that of the point: give logarithms to base p")
    critical = t - size + field.w
    if critical < 0:
        raise ValueError(
            "the point is too far from the centre of the map: p points share its image, and the "
            "push-forward has the radii of them all. Take the point's own centre as center"
        )
    allow(module_costs.list_of_radii(field.p * len(logs)), f"a list of {field.p * len(logs)} radii")
    defects = pushed_defects([t - log for log in logs], field.p, critical)
    return marked((sage_number(t * field.p - f) for f in defects), min(depths, default=None))
