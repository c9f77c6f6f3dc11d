"""
How far conjectures reach on the Calabi-Yau operators, and how often a deeper proof overturns one.

Run ``python benchmarks/conjectures.py [COUNT]``. It takes about a quarter of an hour.
"""

import sys
from collections import Counter
from random import Random

from common import calabi_yau

from sage_padicradii import DifferentialModule, limits

PRIMES = 2, 3
WORK = 5  # the most for one path at a given depth


def sample(count):
    """Return (name, module) for a seeded sample of the whole list, at each prime."""
    operators = calabi_yau()
    names = Random(0).sample(sorted(operators), min(count, len(operators)))
    return [(name, DifferentialModule(operators[name], p)) for name in names for p in PRIMES]


def gaps(count):
    """Print how many graphs at the default depth are proven, and how many have no gap."""
    tally = {p: Counter() for p in PRIMES}
    for name, module in sample(count):
        p = module._equation.field.p
        try:
            graph = module.controlling_graph(proof=False)
            outcome = "gap" if graph.gaps() else "proven" if graph.is_complete() else "conjectured"
        except limits.LimitError:
            outcome = "refused"
        tally[p][outcome] += 1
        print(f"  {name} at p = {p}: {outcome}", flush=True)
    for p, found in tally.items():
        closed = found["proven"] + found["conjectured"]
        print(f"graphs with no gap, p = {p}: {closed} of {found.total()}, {dict(found)}   >= 4/5")


def fate(guessed, deeper):
    """Return what a deeper profile makes of the conjectures of another, on the whole path."""
    ours, theirs = guessed._bands, deeper._bands
    cuts = sorted({s.end for s in (*ours.stretches[:-1], *theirs.stretches[:-1])}) or [0]
    # Between two cuts all functions are affine, so the ends of that interval decide for it.
    ends, found = [cuts[0] - 10**6, *cuts, cuts[-1] + 10**6], "stands"
    for start, end in zip(ends, ends[1:]):
        if not ours.guesses_at((start + end) / 2):
            continue
        for t in start, end:
            logs = ours.guesses_at(t)
            if not all(f(t) <= x <= g(t) for f, x, g in zip(theirs.lowers, logs, theirs.uppers)):
                return "refuted"
            if theirs.guesses and theirs.guesses_at(t) != logs:
                found = "replaced"
    return found if deeper.undecided() else "proven"


def overturned(count, depths=(0, 1, 2)):
    """Print the fate at depth k + 2 of the conjectures on paths from rational singular points."""
    tally = {(k, p): Counter() for k in depths for p in PRIMES}
    limit, limits.work = limits.work, WORK
    for _, module in sample(count):
        for center in module._equation.centers():
            for k in depths:
                found = tally[k, module._equation.field.p]
                try:
                    guessed = module.radii_along(center, depth=k, proof=False)
                    if guessed.is_conjectural():
                        deeper = module.radii_along(center, depth=k + 2, proof=False)
                        found[fate(guessed, deeper)] += 1
                except limits.LimitError:
                    found["out of reach"] += 1
    limits.work = limit
    for (k, p), found in tally.items():
        lost, total = found["refuted"] + found["replaced"], found.total() - found["out of reach"]
        print(f"overturned from depth {k} at {k + 2}, p = {p}: {lost} of {total}, {dict(found)}")


def main(count=30):
    gaps(count)
    overturned(count)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
