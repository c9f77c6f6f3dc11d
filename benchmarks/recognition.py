"""What recognition proves of the Calabi-Yau list, and what a failed search costs."""

import statistics
from collections import Counter
from random import Random

from common import calabi_yau, ratio, timed

from sage_padicradii import DifferentialModule
from sage_padicradii.radii.recognized import reduction
from sage_padicradii.work import budget


def search(text, p):
    """Return the time of the search, its charge, and its last step if it proves solvability."""
    equation = DifferentialModule(text, p)._equation
    with budget.call(None):
        seconds, found = timed(reduction, equation)
        is_solvable = found and found.core is None and found.twist is None
        return seconds, budget.spent(), found.steps[-1].name if is_solvable else None


def main(p=11):
    """Recognition on the Calabi-Yau list."""
    operators = calabi_yau()
    if not operators:
        return
    results = {name: search(text, p) for name, text in operators.items()}
    ends = Counter(end for _, _, end in results.values() if end)
    print(f"p = {p}: {sum(ends.values())} of {len(results)} solvable everywhere, by {dict(ends)}")
    failed = {name: result for name, result in results.items() if not result[2]}
    proven = {name: result for name, result in results.items() if result[2]}
    for kind, group in ("successful", proven), ("failed", failed):
        times, charges, _ = zip(*group.values())
        median, worst = statistics.median(times), max(group, key=group.get)
        print(
            f"{kind} search: median {median:.3g} s, worst {max(times):.3g} s ({worst}); "
            f"charged {statistics.median(charges):.3g} and at most {max(charges):.3g}"
        )
    most = max(charge for _, charge, _ in failed.values())
    print(f"dearest failed search / work of a default call: {most / budget.DEFAULT:.3g}   <= 0.2")
    names = Random(0).sample(sorted(failed), 12)
    calls = sum(timed(DifferentialModule(operators[name], p).radii)[0] for name in names)
    ratio("12 failed searches / default calls", sum(failed[n][0] for n in names), calls, "<= 0.2")


if __name__ == "__main__":
    main()
