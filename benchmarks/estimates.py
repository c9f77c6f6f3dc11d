"""
Time against estimate, for calls with no depth on awkward input: the check of the fitted constants.

Each call runs in a process of its own, under a cap on memory and on time. Run
``python benchmarks/estimates.py``, with words that pick cases by name.
"""

import multiprocessing
import resource
import sys
from random import Random

from common import calabi_yau, timed

from sage_padicradii import DifferentialModule, limits
from sage_padicradii.valued.fields import QQ, NumberField
from sage_padicradii.work import budget

MEMORY = 2**30  # above what Sage itself has reserved
SECONDS = 40
T = QQ["T"].gen()
QUESTIONS = {
    "radii": lambda M: M.radii(),
    "off centre": lambda M: M.radii(center=1, log_radius="-1/7"),
    "path": lambda M: M.radii_along(),
    "convergence": lambda M: M.radius_of_convergence(5),
    "graph": lambda M: M.controlling_graph(),
}


def system(rank, degree=1):
    random = Random(rank)
    return [[polynomial(random, degree, 3) for _ in range(rank)] for _ in range(rank)]


def polynomial(random, degree, bits):
    return T.parent()([random.randint(-(2**bits), 2**bits) for _ in range(degree)] + [1])


def operator(order, degree, bits=3):
    random = Random(order * degree)
    return [polynomial(random, degree, bits) for _ in range(order + 1)]


def over_a_field(degree):
    a = NumberField(T**degree - 3, "a").gen()
    return [f(a.parent()["T"]([a, 1 + a])) for f in operator(3, 4)]


def cases():
    """Yield a name, a function that gives the equation, and a prime."""
    yield "degree 10000", lambda: "(T^10000+T+3)*D-1", 3
    yield "degree 1000, order 2", lambda: "(T^1000+T+3)*D^2-T^500*D+1", 3
    yield "exponent 2^1000", lambda: "theta*(theta - 2^1000) - T", 2
    yield "Witt", lambda: "D-(x^8+x^6/2+x^5/2+x^4+x^3+x^2/2+x+2)", 2
    tall = "(x^24+3^40*x^11-7^50*x^5+5^60*x+11^40)*D^2+(x^23+2^130*x^7+1)*D+x^22+13^35"
    yield "tall", lambda: tall, 3
    for rank, degree in (12, 6), (20, 1), (30, 1), (40, 1), (150, 1):
        yield f"system {rank}", lambda r=rank, d=degree: system(r, d), 3
    shapes = [(1, 30, 3, 2), (2, 100, 3, 2), (3, 8, 3000, 3), (4, 4, 3, 1009), (2, 2, 3, 10**9 + 7)]
    for order, degree, bits, p in [*shapes, (11, 5, 3, 7), (12, 30, 3, 2), (60, 2, 3, 3)]:
        name = f"order {order}, degree {degree}, {bits} bits"
        yield name, lambda shape=(order, degree, bits): operator(*shape), p
    yield "field of degree 12", lambda: over_a_field(12), 3
    listed = calabi_yau()
    for name, p in [("8.25", 3), ("16.1", 2), ("32.1", 5)] if listed else []:
        yield f"Calabi-Yau {name}", lambda text=listed[name]: text, p


def _measure(build, p, question, answers):
    reserved = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (reserved + MEMORY,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS,) * 2)
    M = DifferentialModule(build(), p)

    def ask():
        try:
            QUESTIONS[question](M)
        except limits.LimitError:
            return "refused"
        return "answered"

    with budget.call(depth=None):
        answers.send((*timed(ask), budget.spent()))


def measure(words=()):
    """Print each case, then the worst time and the worst ratio of time to estimate."""
    context, rows = multiprocessing.get_context("fork"), []
    for name, build, p in cases():
        for question in QUESTIONS:
            title = f"{name}, p = {p}, {question}"
            if not all(word in title for word in words):
                continue
            ours, theirs = context.Pipe()
            process = context.Process(target=_measure, args=(build, p, question, theirs))
            process.start()
            process.join()
            seconds, outcome, work = ours.recv() if ours.poll() else (SECONDS, "FAILED", 0)
            print(f"{title}: {outcome} in {seconds:.2f} s, estimate {work:.2f}", flush=True)
            rows.append((seconds, seconds / max(work, 1), title))
    print("worst time: {0:.3g} s ({2})   about 10".format(*max(rows)))
    worst = max(rows, key=lambda row: row[1])
    print("worst time / estimate, counted as at least 1: {1:.3g} ({2})".format(*worst))


if __name__ == "__main__":
    measure(sys.argv[1:])
