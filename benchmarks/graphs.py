"""
Controlling graphs: three classical equations, and the Calabi-Yau operators at depth 1.

Run ``python benchmarks/graphs.py [COUNT]``. The graphs of the list, at p = 2, 3 and 5, are taken in
a fixed random order: all of them, or the first COUNT.
"""

import statistics
import sys
from collections import Counter
from random import Random

from common import calabi_yau, timed

from sage_padicradii import DifferentialModule, catalogue, limits

EQUATIONS = {
    "graph of Legendre's equation, p = 2": lambda: catalogue.legendre(p=2),
    "graph of the quintic, p = 5": lambda: catalogue.quintic(p=5),
    "graph of Apery's operator of order 3, p = 2": lambda: catalogue.apery(3, p=2),
}


def measure() -> dict[str, float]:
    """Return the seconds of processor time that each graph takes."""
    return {name: timed(build().controlling_graph)[0] for name, build in EQUATIONS.items()}


def outcome(module) -> str:
    """Return the worst that can be said of the graph at depth 1, with its conjecture."""
    try:
        graph = module.controlling_graph(depth=1, proof=False)
    except limits.LimitError:
        return "refused"
    causes = " ".join(cause for _, cause in graph.gaps())
    if "limits.work" in causes:
        return "gap for lack of work"
    if causes:
        return "gap in the conjecture"
    return "complete" if graph.is_complete() else "conjectured with no gap"


def jobs() -> list[tuple[str, str, int]]:
    """Return the name, the operator and the prime of each graph of the list."""
    found = [(name, text, p) for name, text in calabi_yau().items() for p in (2, 3, 5)]
    Random(0).shuffle(found)
    return found


def whole_list(chosen) -> None:
    """Print each graph, then the median and the worst time, and the outcomes at each prime."""
    rows = []
    for name, text, p in chosen:
        seconds, result = timed(outcome, DifferentialModule(text, p))
        print(f"{name}, p = {p}: {result}, {seconds:.2f} s", flush=True)
        rows.append((seconds, name, p, result))
    if rows:
        median, worst = statistics.median(row[0] for row in rows), max(rows)
        print(f"{len(rows)} graphs: median {median:.3g} s, worst {worst[0]:.3g} s {worst[1:3]}")
    for (p, result), count in sorted(Counter(row[2:] for row in rows).items()):
        print(f"p = {p}, {result}: {count}")


def sound_then_damaged(chosen) -> None:
    """Print the operators that are not solvable at 11 apart: their graphs take minutes."""
    radii = {name: DifferentialModule(text, 11).radii(depth=1) for name, text, _ in chosen}
    damaged = {name for name, found in radii.items() if found[0].is_solvable() is False}
    whole_list([job for job in chosen if job[0] not in damaged])
    whole_list([job for job in chosen if job[0] in damaged])


if __name__ == "__main__":
    for name, seconds in measure().items():
        print(f"{name}: {seconds:.2f} s")
    sound_then_damaged(jobs()[: int(sys.argv[1]) if sys.argv[1:] else None])
