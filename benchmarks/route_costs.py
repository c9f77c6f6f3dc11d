"""
Time against estimate, for each kind of step of the routes: the fit of ``work/route_costs.py``.

Run ``python benchmarks/route_costs.py``, with words that pick cases by name, and ``-v`` to see each
case. A constant is right when the median for its kind of step is near 1, and the worst is small.
"""

import statistics
import sys
from collections import defaultdict

from common import calabi_yau, timed
from orders import random_operator

from sage_padicradii import DifferentialModule
from sage_padicradii.routes.antecedent import AntecedentRoute
from sage_padicradii.routes.recurrence import Recurrence
from sage_padicradii.routes.young import young
from sage_padicradii.valued.fields import QQ, NumberField

MOST = 2.0  # the estimated work after which a case is left
SHORTEST = 0.003  # steps below this in both time and estimate are not counted


def cases():
    """Yield a name, an operator, a log radius and a depth."""

    def of(data, p):
        return DifferentialModule(data, p)._equation.operator()

    listed = calabi_yau()
    for name in ("2.5", "5.45", "8.25", "16.1", "24.3") if listed else ():
        for p, depth in (2, 3), (3, 2), (5, 2), (11, 1), (53, 1):
            L = of(listed[name], p)
            circles = L.norms[4].breaks()
            for t in {QQ(0), circles[0], circles[0] - QQ((1, 7))}:
                yield f"{name}, p = {p}, t = {t}", L, t, depth
    for order, degree, p in (2, 40, 5), (3, 3, 3), (6, 6, 7), (9, 2, 2), (12, 6, 7), (24, 2, 3):
        for kind in "generic", "nilpotent", "mixed":
            L = of(random_operator(order, degree, p, kind), p)
            for t in QQ(0), QQ((-1, 5)):
                yield f"{kind}, order {order}, degree {degree}, p = {p}, t = {t}", L, t, 2
    for polynomial in [3, 0, 1], [1, 0, 1], [3, 0, 0, 0, 0, 0, 1]:
        a = NumberField(QQ["x"](polynomial), "a").gen()
        moved = a.parent()["T"]([0, 1 + a])
        rational = of(random_operator(3, 4, 3, "nilpotent"), 3).d_coefficients()
        L = of([g(moved) / moved[1] ** i for i, g in enumerate(rational)], 3)
        yield f"over the field of {a.minpoly()}", L, QQ(0), 2


def next_kind(route):
    """Return the name of the function in which a route waits."""
    steps = route._steps
    while steps.gi_yieldfrom is not None:
        steps = steps.gi_yieldfrom
    kind = steps.gi_code.co_name.strip("_")
    return f"{route.name}, {kind}" + ", edge" * steps.gi_frame.f_locals.get("edge", False)


def steps_of(route, depth, order):
    """Yield the level, kind, time and estimate of each step, until the work is too much."""
    spent = 0
    for k in range(1, depth + 1):
        found = None
        while found is None:
            estimate, kind = route.step_cost(k), next_kind(route)
            if spent + route.cost(k) > MOST:
                return
            seconds, found = timed(route.decide, k)
            spent += max(estimate, seconds)
            yield k, kind, seconds, estimate
        if len(found) == order:
            return


def main(words=()):
    ratios = defaultdict(list)
    for name, L, t, depth in cases():
        small = young(L, t)
        if len(small) == L.order() or not all(word in name for word in words if word != "-v"):
            continue
        for route in Recurrence(L, t, small, depth), AntecedentRoute(L, t, small):
            totals = defaultdict(lambda: [0, 0, 0])
            for k, kind, seconds, estimate in steps_of(route, depth, L.order()):
                totals[k, kind] = [a + b for a, b in zip(totals[k, kind], (seconds, estimate, 1))]
            for (k, kind), (seconds, estimate, count) in totals.items():
                if max(seconds, estimate) > SHORTEST:
                    ratios[kind].append((seconds / estimate, f"{name}, level {k}"))
                    if "-v" in words:
                        print(f"{name}, level {k}, {kind} x{count}: {seconds:.3f} / {estimate:.3f}")
    for kind, found in sorted(ratios.items()):
        median, least, (worst, where) = (
            statistics.median(r for r, _ in found),
            *min(found)[:1],
            max(found),
        )
        print(f"{kind}: time / estimate {least:.2g} to {worst:.2g} ({where}), median {median:.2g}")


if __name__ == "__main__":
    main(sys.argv[1:])
