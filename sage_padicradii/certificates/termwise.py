r"""
A termwise product of two equations that are solvable everywhere, at a prime of good reduction.

The solutions of the factors at 0 converge up to their nearest singular points, and so those of the
product converge up to the product of these two norms. It is solvable on the path from 0 that far,
and so everywhere if the vertices of its singular tree all lie there.

EXAMPLES:

The product of Apéry's numbers for `\zeta(2)` with themselves::

    sage: from sage_padicradii import DifferentialModule
    sage: L = '''theta^4 - T*(124*theta^4 + 242*theta^3 + 187*theta^2 + 66*theta + 9)
    ....:   + T^2*(123*theta^4 - 246*theta^3 - 787*theta^2 - 554*theta - 124)
    ....:   + T^3*(123*theta^4 + 738*theta^3 + 689*theta^2 + 210*theta + 12)
    ....:   - T^4*(124*theta^4 + 254*theta^3 + 205*theta^2 + 78*theta + 12) + T^5*(theta + 1)^4'''
    sage: DifferentialModule(L, p=7).certificate()[0]["steps"][0]["statement"]
    "its series at 0 is the termwise product of those of Zagier's (11, -1, 3) and (11, -1, 3)"
"""

from __future__ import annotations

from ..algebra.operators import Operator
from ..algebra.termwise import Parameters, zagier
from .chains import Step
from .vertices import singular_points, vertices


def termwise(operator: Operator, first: Parameters, second: Parameters) -> tuple[Step, Step] | None:
    """Return the steps by which a product is solvable everywhere if its two factors are."""
    field, points = operator.field, singular_points(operator)
    tree = points and vertices(field, sorted(points, key=lambda q: bool(q[0])))
    reach = sum(field.root_log_norms(zagier(z).coefficients[-1])[0] for z in (first, second))
    if not tree or tree[0] or max(tree[1]) > reach:
        return None
    sentence = f"its series at 0 is the termwise product of those of Zagier's {first} and {second}"
    data = {"zagier": first, "operator": zagier(second).d_coefficients()}
    there = "the product converges up to the vertices of the tree of its singular points"
    return (
        Step("termwise product", sentence, data),
        Step("vertices", there, {"center": tree[0], "log_radii": tree[1]}),
    )
