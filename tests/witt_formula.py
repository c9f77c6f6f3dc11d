r"""
A second formula for `y' = g y` with `g` a polynomial, against which rank one is tested.

With `P' = g`, the Taylor solution at `T` is `\exp\sum_n a_n(T) z^n`, where `P(T + z) - P(T)` is the
sum. It is a product of `\pi`-exponentials, one Witt vector `\lambda` for each `n` prime to `p`,
and converges exactly as far as every `|\lambda_j z^{np^j}| \leq 1`.
"""

from sage_padicradii.valued.fields import QQ, ZZ
from sage_padicradii.valued.piecewise import IDENTITY, ZERO, Piecewise


def _torsion_points(field, height):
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


def _log_norm(field, x):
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


def witt_defect(field, g):
    """Return the defect of y' = g*y as a function of log rho."""
    p, degree = field.p, ZZ(g.degree() + 1)
    top = max(degree, ZZ.one()).exact_log(p)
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
        powers = []  # the lambda_i^(p^(j - i)) for i < j
        for j in range(height + 1):
            powers = [x**p for x in powers]
            ghost = taylor[n * p**j].change_ring(points[0].parent()) * (p**j * ~points[height - j])
            powers.append((ghost - sum(p**i * x for i, x in enumerate(powers))) * QQ((1, p**j)))
            if component := [(i, _log_norm(field, c)) for i, c in enumerate(powers[-1]) if c]:
                defect = defect.maximum(IDENTITY + Piecewise.tropical(component) / (n * p**j))
    return defect
