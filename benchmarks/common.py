"""The public lists of operators, and the timing that the benchmarks share."""

import os
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LIST = Path(os.environ.get("CALABI_YAU", ROOT.parent / "shared/operators/calabi_yau.txt"))


def calabi_yau():
    """Return the Calabi-Yau operators by name; none if ``CALABI_YAU`` names no file."""
    lines = LIST.read_text().splitlines() if LIST.exists() else []
    return {name.strip("'"): text for name, text in (line.split(",", 1) for line in lines)}


def timed(function, *arguments, **options):
    """Return the processor time of a call, and its result."""
    start = time.process_time()
    result = function(*arguments, **options)
    return time.process_time() - start, result


def ratio(name, top, bottom, target=""):
    print(f"{name}: {top:.3g} s / {bottom:.3g} s = {top / bottom:.4g}   {target}", flush=True)
