"""
Print the figures of the manual's page on performance: ``make bench``.

Each is a ratio of processor times from this one run. Name some sections to run only those;
``deep`` and ``unbounded`` are long, and run only when they are named. The Calabi-Yau list is read
from the file that ``CALABI_YAU`` names, and its sections are skipped without it.
"""

import json
import os
import resource
import statistics
import sys
import time
from pathlib import Path

import graphs
import small_radii
import sweeps

from sage_padicradii import DifferentialModule, limits
from sage_padicradii.valued.fields import GF, QQ, NumberField

ROOT = Path(__file__).resolve().parent.parent
APERY = "theta^3 - T*(2*theta + 1)*(17*theta^2 + 17*theta + 5) + T^2*(theta + 1)^3"
MOVED = "theta^2 - T*(11*theta^2 + 11*theta + 3 + 3^8) - T^2*(theta + 1)^2"
LIST = Path(os.environ.get("CALABI_YAU", ROOT.parent / "shared/operators/calabi_yau.txt"))


def timed(function, *arguments, **options):
    start = time.process_time()
    result = function(*arguments, **options)
    return time.process_time() - start, result


def seconds(data, p, method="radii", **options):
    """Return the best time of a call on a new module, repeated while that is quick."""
    times = []
    while sum(times) < 0.5 and len(times) < 15:
        times.append(timed(getattr(DifferentialModule(data, p), method), **options)[0])
    return min(times)


def ratio(name, top, bottom, target=""):
    print(f"{name}: {top:.3g} s / {bottom:.3g} s = {top / bottom:.4g}   {target}", flush=True)


def calabi_yau():
    lines = LIST.read_text().splitlines() if LIST.exists() else []
    return {name.strip("'"): text for name, text in (line.split(",", 1) for line in lines)}


def growth():
    """How the time grows with the depth and the prime, and what the paper's route takes."""
    paper = seconds(APERY, 7, depth=1, algorithm="pushforward")
    ratio("Apery, p = 7, depth 1, paper / default", paper, seconds(APERY, 7, depth=1), ">= 1000")
    deep = [seconds(APERY, 3, depth=k) for k in (20, 10)]
    ratio("Apery, p = 3, depth 20 / depth 10", *deep, "<= 32")
    large = [seconds(APERY, p, depth=1) for p in (1009, 101)]
    ratio("Apery, depth 1, p = 1009 / p = 101", *large, "<= 20")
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


def paths():
    """A whole path against one point."""
    operators = calabi_yau()
    jobs = [("Apery", APERY, 7, 1), ("moved Apery", MOVED, 3, 5)]
    jobs += [(f"Calabi-Yau {n}", operators[n], 7, 1) for n in ("4.5", "6.12") if operators]
    for name, text, p, depth in jobs:
        along = seconds(text, p, "radii_along", depth=depth)
        point = seconds(text, p, depth=depth, algorithm="recurrence")
        ratio(f"{name}, p = {p}, depth {depth}, path / point", along, point, "<= 3")


def choice():
    """The default against the best forced route, also off the Gauss point and at bad primes."""
    operators = calabi_yau()
    jobs = [
        ("Apery", APERY, p, k, t)
        for p, k, t in [(7, 1, 0), (3, 8, 0), (101, 1, 0), (3, 4, "-1/100")]
    ]
    for name in ("2.5", "6.12", "8.1", "16.1") if operators else ():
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


def lists():
    """The Calabi-Yau list at p = 11."""
    operators = calabi_yau()
    if not operators:
        return
    degrees = [seconds(operators[name], 11, depth=1) for name in ("24.3", "6.12")]
    ratio("Calabi-Yau 24.3 / 6.12, p = 11, depth 1", *degrees, "<= 12")
    modules = [DifferentialModule(text, 11) for text in operators.values()]
    ours = [timed(M.radii, depth=1) for M in modules]
    plain = [timed(is_nilpotent, M.connection_matrix(), 11) for M in modules]
    ratio("whole list / nilpotence test", sum(t for t, _ in ours), sum(t for t, _ in plain), "<= 5")
    decided = [radii[0].is_solvable() is False for _, radii in ours]
    agree = sum(a != b for a, (_, b) in zip(decided, plain))
    print(f"{sum(decided)} are not solvable; the test agrees on {agree} of {len(modules)}")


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


SECTIONS = [growth, fields, series, paths, choice, lists, others]
LONG = [deep, unbounded]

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
