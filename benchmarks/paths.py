"""Whole paths of the Calabi-Yau operators. Run ``python benchmarks/paths.py``."""

import math
import statistics
import sys
from random import Random

from common import calabi_yau, ratio, timed

from sage_padicradii import DifferentialModule, limits


def of_degree(low, high):
    """Return the operators whose degree, the number before the point in the name, is in a range."""
    return {n: text for n, text in calabi_yau().items() if low <= int(n.split(".")[0]) <= high}


def sample(operators, count):
    names = sorted(operators)
    return {name: operators[name] for name in Random(0).sample(names, min(count, len(names)))}


def seconds(text, p, method, **options):
    return timed(getattr(DifferentialModule(text, p), method), **options)[0]


def against_points(count=12):
    """Print the time of a whole path over that of its first singular circle, at high degree."""
    for depth in 1, 2:
        ratios = []
        for text in sample(of_degree(11, 32), count).values():
            for p in 2, 3:
                equation = DifferentialModule(text, p)._equation
                circles = equation.field.root_log_norms(equation.operator().coefficients[-1])
                point = seconds(text, p, "radii", log_radius=circles[0], depth=depth)
                try:
                    ratios.append(seconds(text, p, "radii_along", depth=depth) / point)
                except limits.LimitError:
                    ratios.append(math.inf)
        if ratios:
            median, refused = statistics.median(ratios), ratios.count(math.inf)
            print(f"path / point, depth {depth}: median {median:.3g}   <= 20")
            print(f"{refused} of these {len(ratios)} paths were refused", flush=True)


def against_degree(count=8):
    """Print the median time of a path at degree 24 over that at degree 12."""
    medians = []
    for degree in 24, 12:
        texts = sample(of_degree(degree, degree), count).values()
        times = [seconds(text, p, "radii_along", depth=1) for text in texts for p in (2, 3)]
        medians += [statistics.median(times)] if times else []
    if medians:
        ratio("path, depth 1, p = 2 and 3, degree 24 / degree 12", *medians, "<= 8")


def whole_list(count=613):
    """Print the median and the worst time of a path at depth 1, and the jobs that were refused."""
    times, refused = {}, []
    for name, text in sample(calabi_yau(), count).items():
        for p in 2, 3, 5:
            try:
                times[name, p] = seconds(text, p, "radii_along", depth=1)
            except limits.LimitError:
                refused.append((name, p))
    if times:
        worst, median = max(times, key=times.get), statistics.median(times.values())
        print(f"{len(times)} paths: median {median:.3g} s, worst {times[worst]:.3g} s {worst}")
        print(f"refused: {refused}   none", flush=True)


if __name__ == "__main__":
    against_points()
    against_degree()
    whole_list(*map(int, sys.argv[1:]))
