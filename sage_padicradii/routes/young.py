r"""
Young's theorem, which is level 0 of every route.

Read `L = \sum a_i\theta^i` as a polynomial in `\theta`, with the Gauss norms of the `a_i` at the
point. Each root `\lambda` with `|\lambda| > 1` gives the defect `w + \log|\lambda|`, and the other
defects are at most `w`.

EXAMPLES::

    sage: from sage_padicradii.algebra.operators import Operator
    sage: from sage_padicradii.routes.young import young
    sage: from sage_padicradii.valued.fields import rationals
    sage: K = rationals(3); T = K.ring.gen()
    sage: young(Operator.from_theta(K, [-T, 1]), QQ(2))
    [5/2]
"""

from __future__ import annotations

from ..algebra.operators import Operator
from ..valued.polygons import polygon_roots
from ..valued.types import Defect, LogRadius


def young(operator: Operator, t: LogRadius) -> list[Defect]:
    """Return the defects above `w` at `(0, \\rho)`, decreasing."""
    log_norms = {i: norm(t) for i, norm in operator.norms.items()}
    return [root + operator.field.w for root in polygon_roots(log_norms) if root > 0]
