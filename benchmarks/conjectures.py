"""
How often a deeper proof overturns a conjecture on the Calabi-Yau operators.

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


def overturned(count=30, depths=(0, 1, 2)):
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


if __name__ == "__main__":
    overturned(*map(int, sys.argv[1:]))
