r"""
Rank one, `y' = g y` with `g` a polynomial: the radius everywhere, through Witt vectors.

With `P' = g`, the Taylor solution at `T` is `\exp\sum_n a_n(T) z^n`, where `P(T + z) - P(T)` is the
sum. It is a product of `\pi`-exponentials, one Witt vector `\lambda` for each `n` prime to `p`,
and converges exactly as far as every `|\lambda_j z^{np^j}| \leq 1`.
"""

from __future__ import annotations

from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..algebra.operators import Operator
from ..valued.piecewise import IDENTITY, ZERO, Piecewise

REASON = "the Witt vector formula"
_LARGEST = 400_000  # past this size, which takes seconds, the formula is skipped


def _torsion_points(field: Any, height: int) -> list[Any]:
    """Return `\\pi_0, \\ldots, \\pi_m` of the Lubin-Tate tower of `X^p + pX`, in a K-algebra."""
    p, X = field.p, field.field["X"].gen()
    points = [X]
    for _ in range(height):
        points.insert(0, points[0] ** p + p * points[0])
    modulus = points[0] ** (p - 1) + p
    algebra = (
        QQ.extension(modulus, "pi", check=False)
        if field.field is QQ
        else X.parent().quotient(modulus)
    )
    return [x(algebra.gen()) for x in points]


def _log_norm(field: Any, x: Any) -> Any:
    """
    Return the largest `\\log|x|` over the places of the algebra above that of K.

    Every place gives the same radius, as a maximum of such terms. So the maximum over the places
    does too, and none has to be computed.
    """
    coordinates = x.list()
    sizes = [field.log_abs(c) - QQ((i, len(coordinates))) for i, c in enumerate(coordinates) if c]
    if sizes.count(max(sizes)) == 1:
        return max(sizes)
    return field.root_log_norms(field.ring(x.matrix().charpoly().list()))[-1]


def _polynomial_part(operator: Operator) -> Any:
    """Return that of `g`, if the rest is solvable: a sum of `a/(T - c)`, `a` in `\\ZZ_p`."""
    field, (constant, leading) = operator.field, operator.d_coefficients()
    if not leading.is_squarefree():
        return None
    for factor in field.factors(leading):
        top, bottom = constant % factor, leading.derivative() % factor
        residue = top.leading_coefficient() / bottom.leading_coefficient()
        if top != bottom * residue or residue not in QQ or field.log_abs(residue) > 0:
            return None
    return constant // leading


def witt_heights(operator: Operator) -> dict[int, Piecewise] | None:
    """Return the heights as ``two_term_heights`` does; ``None`` if the formula is not used."""
    field, p = operator.field, operator.field.p
    g = _polynomial_part(operator) if operator.order() == 1 and p else None
    if g is None:
        return None
    degree = ZZ(g.degree() + 1)
    top = max(degree, ZZ.one()).exact_log(p)
    # The last component has about degree*p^top terms, each with (p - 1)*p^top coordinates over K.
    size = degree * p ** (2 * top) * (p - 1) * field.field.degree() * top**3 + degree**2
    if size > _LARGEST:
        return None
    points = _torsion_points(field, top) if top else []
    taylor = {1: field.ring(g)}
    for n in range(2, degree + 1):
        taylor[n] = taylor[n - 1].derivative() / n
    defect = ZERO
    for n in (n for n in range(1, degree + 1) if n % p):
        if n * p > degree:  # one component, a_n/pi_0, of which only the norm is needed
            defect = defect.maximum(IDENTITY + (field.gauss(taylor[n]) + field.w) / n)
            continue
        height = (degree // n).exact_log(p)
        powers: list[Any] = []  # the lambda_i^(p^(j - i)) for i < j
        for j in range(height + 1):
            powers = [x**p for x in powers]
            ghost = taylor[n * p**j].change_ring(points[0].parent()) * (p**j * ~points[height - j])
            powers.append((ghost - sum(p**i * x for i, x in enumerate(powers))) * QQ((1, p**j)))
            if component := [(i, _log_norm(field, c)) for i, c in enumerate(powers[-1]) if c]:
                defect = defect.maximum(IDENTITY + Piecewise.tropical(component) / (n * p**j))
    norm = field.gauss(operator.coefficients[-1])
    return {1: norm, 0: norm + defect}
