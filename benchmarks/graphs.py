"""
Controlling graphs of three classical equations, at the default depth.

Run ``python benchmarks/graphs.py``.
"""

import time

from sage_padicradii import catalogue

EQUATIONS = {
    "graph of Legendre's equation, p = 2": lambda: catalogue.legendre(p=2),
    "graph of the quintic, p = 5": lambda: catalogue.quintic(p=5),
    "graph of Apery's operator of order 3, p = 2": lambda: catalogue.apery(3, p=2),
}


def measure() -> dict[str, float]:
    """Return the seconds of processor time that each graph takes."""
    seconds = {}
    for name, build in EQUATIONS.items():
        module = build()
        start = time.process_time()
        module.controlling_graph()
        seconds[name] = time.process_time() - start
    return seconds


if __name__ == "__main__":
    for name, seconds in measure().items():
        print(f"{name}: {seconds:.2f} s")
