"""
Radii at a point, at a large order and on long lists. Run ``python benchmarks/orders.py``.

A number as argument takes only so many of the Calabi-Yau operators. ``ORDER_8`` names a file with
Lairez's operator ``dop.26.697``; without it, or without the list, that part is skipped.
"""

import os
import resource
import statistics
import sys
from pathlib import Path
from random import Random

from common import LIST, calabi_yau, ratio, timed

from sage_padicradii import DifferentialModule
from sage_padicradii.routes.choice import Search
from sage_padicradii.valued.fields import GF, QQ

ORDER_8 = Path(os.environ.get("ORDER_8", LIST.parent / "order_8.txt"))
KINDS = "generic", "mixed", "nilpotent"


def random_operator(order, degree, p, kind, seed=0):
    """Return an operator as text, whose `p`-curvature is invertible, of half rank, or nilpotent."""
    random = Random(order * degree * p + seed)
    nilpotent = {"generic": 0, "mixed": order // 2, "nilpotent": order}[kind]
    return " + ".join(
        f"({random.randint(1, 9) * random.choice([-1, 1]) * p ** (i < nilpotent)})*T^{j}*theta^{i}"
        for i in range(order + 1)
        for j in range(degree + 1)
    )


def is_nilpotent(G, p):
    """Return whether the p-curvature is nilpotent, by the recurrence G_(n+1) = G_n' + G_n G."""
    ring, h = GF(p)["t"], G.denominator()
    A = (G * h).apply_map(h.parent())
    scale = QQ(p) ** -min(c.valuation(p) for g in [h, *A.list()] for c in g.list())
    A, h = (A * scale).apply_map(lambda g: ring(g.list())), ring((h * scale).list())
    term = A.parent().one()
    for n in range(p):
        term = term.apply_map(lambda g, n=n: h * g.derivative() - n * h.derivative() * g) + term * A
    return not (term ** G.nrows())


def against_order():
    """Print the median time at order 12 over that at order 6."""
    for kind in KINDS:
        medians = []
        for order in 12, 6:
            modules = (
                DifferentialModule(random_operator(order, 6, 7, kind, n), 7) for n in range(3)
            )
            medians.append(statistics.median(timed(M.radii, depth=1)[0] for M in modules))
        ratio(f"{kind}, degree 6, p = 7, depth 1, order 12 / order 6", *medians, "<= 64")


def whole_list(count=613):
    """Print the time of the list at p = 11 over that of the test, and the share of the routes."""
    texts = list(calabi_yau().values())
    ours = routes = test = differ = 0
    for text in Random(0).sample(texts, min(count, len(texts))):
        M = DifferentialModule(text, 11)
        seconds, radii = timed(M.radii, depth=1)
        plain, nilpotent = timed(is_nilpotent, M.connection_matrix(), 11)
        routes += timed(lambda L: Search(L, QQ(0), 1, None).run(), M._equation.operator())[0]
        ours, test = ours + seconds, test + plain
        differ += nilpotent == (radii[0].log_bounds()[1] <= QQ((-1, 10)))
    if texts:
        ratio("Calabi-Yau list, p = 11, depth 1 / test of nilpotence", ours, test, "<= 3")
        ratio("the routes alone, with no certificate / that test", routes, test)
        print(f"the test contradicts the radii of {differ} operators   0")


def order_8():
    """Print the time of an operator of order 8 and degree 49 over that of the test on it."""
    for p in (2, 7) if ORDER_8.exists() else ():
        M = DifferentialModule(ORDER_8.read_text(), p, product="commutative")
        test = min(timed(is_nilpotent, M.connection_matrix(), p)[0] for _ in range(3))
        seconds = timed(M.radii, depth=1)[0]
        ratio(f"order 8, degree 49, p = {p}, depth 1 / test of nilpotence", seconds, test, "<= 50")


def main(count=613):
    DifferentialModule(random_operator(2, 2, 7, "nilpotent"), 7).radii(depth=1)  # loads the code
    against_order()
    whole_list(count)
    order_8()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(f"peak memory: {peak / (1024**2 if sys.platform == 'darwin' else 1024):.0f} MB   < 1000")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
