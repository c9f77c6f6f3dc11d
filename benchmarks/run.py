"""
Print the figures of the manual's page on performance: ``make bench``.

Each is a ratio of processor times from this one run. Name some sections to run only those; the
sections in ``LONG`` run only when they are named. The Calabi-Yau list is read from the file that
``CALABI_YAU`` names, and its sections are skipped without it.
"""

import json
import resource
import statistics
import sys

import conjectures
import estimates
import graphs
import orders
import paths
import recognition
import small_radii
import sweeps
from common import ROOT, calabi_yau, ratio, timed

from sage_padicradii import DifferentialModule, limits
from sage_padicradii.valued.fields import QQ, NumberField

APERY = "theta^3 - T*(2*theta + 1)*(17*theta^2 + 17*theta + 5) + T^2*(theta + 1)^3"
MOVED = "theta^2 - T*(11*theta^2 + 11*theta + 3 + 3^8) - T^2*(theta + 1)^2"


def near_apery(p, depth=1):
    """Return an operator that this depth cannot tell from Apery's, and no identity decides."""
    return f"{APERY} + {p}^{3 * depth + 1}*T"


def seconds(data, p, method="radii", **options):
    """Return the best time of a call on a new module, repeated while that is quick."""
    times = []
    while sum(times) < 0.5 and len(times) < 15:
        times.append(timed(getattr(DifferentialModule(data, p), method), **options)[0])
    return min(times)


def growth():
    """How the time grows with the depth and the prime, and what the paper's route takes."""
    both = [seconds(near_apery(7), 7, depth=1, algorithm=a) for a in ("pushforward", None)]
    ratio("near Apery, p = 7, depth 1, paper / default", *both, ">= 1000")
    deep = [seconds(near_apery(3, 20), 3, depth=k) for k in (20, 10)]
    ratio("near Apery, p = 3, depth 20 / depth 10", *deep, "<= 32")
    large = [seconds(near_apery(p), p, depth=1) for p in (1009, 101)]
    ratio("near Apery, depth 1, p = 1009 / p = 101", *large, "<= 20")
    print(f"Apery, proven solvable at p = 7: {seconds(APERY, 7):.3g} s")
    times = {True: 0, False: 0}
    for case in map(json.loads, (ROOT / "tests/data/radii.jsonl").read_text().splitlines()):
        if not case["id"].startswith("deep"):
            M = DifferentialModule(case.get("operator") or case["matrix"], case["p"])
            point = {key: case[key] for key in ("center", "log_radius", "depth")}
            times["matrix" in case] += timed(M.radii, **point)[0]
    ratio("stored cases, systems / operators", times[True], times[False], "<= 10")


def fields():
    """Dwork's pi against the rationals, for operators of one shape."""
    pi = NumberField(QQ["x"].gen() ** 4 + 5, "pi").gen()
    for depth in (1, 3):
        times = []
        for c in (pi, QQ(1)):
            T = c.parent()["T"].gen()
            # Apery's operator of order 2 in d/dT, with a*T for T.
            a = 1 + c
            data = [
                -3 * a - a * a * T,
                1 - 22 * a * T - 3 * (a * T) ** 2,
                T * (1 - 11 * a * T - (a * T) ** 2),
            ]
            times.append(seconds(data, 5, depth=depth, algorithm="recurrence"))
        ratio(f"recurrence route, p = 5, depth {depth}, degree 4 field / QQ", *times, "<= 20")


def series():
    """What users do today: expand the solution at 0, and estimate its radius."""

    def estimate(n):
        terms = [QQ(0), QQ(1)]
        for m in range(n):
            middle = 11 * m * m + 11 * m + 3 + 3**8
            terms.append((middle * terms[-1] + m * m * terms[-2]) / (m + 1) ** 2)
        return min(QQ(c.valuation(3)) / m for m, c in enumerate(terms[1:]) if m > n // 2)

    exact, profile = timed(DifferentialModule(MOVED, 3).radii_along, 0)
    for n in (1000, 10000):
        taken, value = timed(estimate, n)
        error = float(abs(value / profile.breaks()[0] - 1))
        ratio(f"{n} terms of the series (off by {error:.1%}) / exact profile", taken, exact)


def whole_paths():
    """A whole path against one point, and against the degree."""
    operators = calabi_yau()
    jobs = [("near Apery", near_apery(7), 7, 1), ("moved Apery", MOVED, 3, 5)]
    jobs += [(f"Calabi-Yau {n}", operators[n], 7, 1) for n in ("5.5", "6.12") if operators]
    for name, text, p, depth in jobs:
        along = seconds(text, p, "radii_along", depth=depth)
        point = seconds(text, p, depth=depth, algorithm="recurrence")
        ratio(f"{name}, p = {p}, depth {depth}, path / point", along, point, "<= 3")
    paths.against_points()
    paths.against_degree()


def choice():
    """The default against the best forced route, also off the Gauss point and at bad primes."""
    operators = calabi_yau()
    jobs = [
        ("near Apery", near_apery(p, k), p, k, t)
        for p, k, t in [(7, 1, 0), (3, 8, 0), (101, 1, 0), (3, 4, "-1/100")]
    ]
    for name in ("2.62", "6.12", "8.1", "16.1") if operators else ():
        points = [(11, 1, 0), (7, 2, 0), (2, 3, 0), (3, 2, 0), (7, 1, "-1/50"), (7, 1, "1/3")]
        jobs += [(name, operators[name], p, k, t) for p, k, t in points]
    worst = 0
    for name, text, p, depth, t in jobs:
        default, forced = seconds(text, p, depth=depth, log_radius=t), {}
        for algorithm in ("recurrence", "antecedent"):
            usual, limits.work = limits.work, max(1, 10 * default)
            try:
                forced[algorithm] = seconds(text, p, depth=depth, log_radius=t, algorithm=algorithm)
            except limits.LimitError:
                pass
            limits.work = usual
        if forced:
            best = min(forced, key=forced.get)
            worst = max(worst, default / forced[best])
            ratio(
                f"{name}, p = {p}, depth {depth}, log rho = {t}, default / {best}",
                default,
                forced[best],
            )
    print(f"worst default / best forced route: {worst:.3g}   <= 3")


def lists():
    """Large orders, and the Calabi-Yau list at p = 11."""
    if operators := calabi_yau():
        degrees = [seconds(operators[name], 11, depth=1) for name in ("24.3", "6.12")]
        ratio("Calabi-Yau 24.3 / 6.12, p = 11, depth 1", *degrees, "<= 12")
    orders.main()


def recognized():
    """What identities prove of the Calabi-Yau list."""
    recognition.main()


def budgets():
    """Time against estimate, for calls with no depth on awkward input."""
    estimates.measure()


def all_paths():
    """The paths from 0 of the Calabi-Yau list at p = 2, 3 and 5, depth 1."""
    paths.whole_list()


def all_graphs():
    """The graphs of the Calabi-Yau list at p = 2, 3 and 5, depth 1."""
    graphs.sound_then_damaged(graphs.jobs())


def guesses():
    """How often a conjecture is overturned."""
    conjectures.overturned()


def whole_list(p, depth):
    times = {
        name: timed(DifferentialModule(text, p).radii, depth=depth)[0]
        for name, text in calabi_yau().items()
    }
    if times:
        worst, median = max(times, key=times.get), statistics.median(times.values())
        print(f"median {median:.3g} s, worst {times[worst]:.3g} s ({worst})", flush=True)


def deep():
    """The Calabi-Yau list at p = 7, depth 2."""
    whole_list(7, 2)


def unbounded():
    """The Calabi-Yau list at p = 3, with no depth given."""
    whole_list(3, None)


def others():
    """Systems without a cyclic vector, controlling graphs, and sweeps."""
    direct, cyclic = small_radii.measure()
    ratio("12 x 12 system, cyclic vector / eigenvalues", cyclic, direct, ">= 10")
    for name, value in {**graphs.measure(), **sweeps.measure()}.items():
        print(f"{name}: {value:.3g}", flush=True)


SECTIONS = [growth, fields, series, whole_paths, choice, lists, recognized, others]
LONG = [budgets, all_paths, all_graphs, guesses, deep, unbounded]

if __name__ == "__main__":
    DifferentialModule(MOVED, 3).radii(depth=1)
    sage_alone = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    named = [section for section in SECTIONS + LONG if section.__name__ in sys.argv[1:]]
    for section in named or SECTIONS:
        print(f"\n{section.__doc__}", flush=True)
        section()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - sage_alone
    megabytes = peak / (1024**2 if sys.platform == "darwin" else 1024)
    print(f"\npeak memory above Sage: {megabytes:.0f} MB   < 1000")
