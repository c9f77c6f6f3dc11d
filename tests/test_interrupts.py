"""A real Ctrl-C, or an alarm, leaves the module and the session usable."""

import signal
import subprocess
import sys

from sage_padicradii.work.interrupts import getossignal, pari_interrupts, safe_interrupts

SCRIPT = """
import os, signal, subprocess
from sage_padicradii import catalogue, limits
from cysignals.pysignals import getossignal

limits.work = None
M = catalogue.apery(shift=3**200, p=3)
before = [getossignal(s) for s in (signal.SIGINT, signal.SIGALRM)]
for n, name in enumerate(["INT"] * 6 + ["ALRM"] * 2):
    sender = subprocess.Popen(["sh", "-c", f"sleep 0.{25 + 5 * n}; kill -{name} {os.getpid()}"])
    try:
        M.radii(depth=60)
    except KeyboardInterrupt as error:
        print(type(error).__name__, end=" ")
    print(*M.radii(depth=3, algorithm="recurrence")[0].log_bounds())
    sender.wait()
print(before == [getossignal(s) for s in (signal.SIGINT, signal.SIGALRM)])
"""


def test_interrupts_inside_flint():
    run = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True, timeout=60)
    expected = ["KeyboardInterrupt -1/54 0"] * 6 + ["AlarmInterrupt -1/54 0"] * 2 + ["True"]
    assert (run.stdout.splitlines(), run.returncode) == (expected, 0), run.stderr


IN_PARI = """
import os, signal, subprocess
from sage_padicradii import DifferentialModule, limits
from cysignals.pysignals import getossignal
limits.work = None
before = [getossignal(s) for s in (signal.SIGINT, signal.SIGALRM)]
M = DifferentialModule("(T^10000 + T + 3)*D - 1", 3)  # its factoring takes many minutes
for name in "INT", "ALRM":
    sender = subprocess.Popen(["sh", "-c", f"sleep 2; kill -{name} {os.getpid()}"])
    try:
        M.controlling_graph()
    except KeyboardInterrupt as error:
        print(type(error).__name__, end=" ")
    # While Sage's exception lives, Sage 9.5 collects all garbage for each integer that it frees.
    print(DifferentialModule("D - T^2 + 1", 5).radii()[0].log())
    sender.wait()
print(before == [getossignal(s) for s in (signal.SIGINT, signal.SIGALRM)])
"""


def test_interrupts_inside_pari():
    run = subprocess.run(
        [sys.executable, "-c", IN_PARI], capture_output=True, text=True, timeout=60
    )
    expected = ["KeyboardInterrupt -1/4", "AlarmInterrupt -1/4", "True"]
    assert (run.stdout.splitlines(), run.returncode) == (expected, 0), run.stderr


def test_another_thread_gets_the_answer_or_a_refusal_but_no_crash():
    script = """
from concurrent.futures import ThreadPoolExecutor
from sage_padicradii import DifferentialModule, catalogue

with ThreadPoolExecutor(1) as thread:
    print(thread.submit(DifferentialModule("D - 1", 3).radii).result()[0].log())
    rank_one = DifferentialModule("(T^2 + T + 1)*D - 3*T", 3)
    for question in catalogue.apery(p=7).radii_along, rank_one.radii, rank_one.controlling_graph:
        print("main thread" in str(thread.submit(question).exception()))
    error = thread.submit(DifferentialModule("D^2 - T", 1000003).radii, depth=1).exception()
    print(error is None or "main thread" in str(error))
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=99)
    assert run.stdout.split() == ["-1/2", *["True"] * 4], run.stderr


def test_the_handlers_of_sage_are_back_only_inside_pari():
    def handlers():
        return [getossignal(number) for number in (signal.SIGINT, signal.SIGALRM)]

    of_sage = handlers()
    with safe_interrupts():
        ours = handlers()
        with pari_interrupts():
            assert handlers() == of_sage != ours
        assert handlers() == ours
    assert handlers() == of_sage
