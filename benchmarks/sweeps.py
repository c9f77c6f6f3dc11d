"""
Sweeps: two workers against one, and peak memory on a list ten times as long.

Run ``python benchmarks/sweeps.py [LIST]`` on a quiet machine. Every figure is for the whole
command, with the start of Sage.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

# Workers are sampled from outside, since a process learns nothing of its killed grandchildren.
_PS = ["ps", "-A", "-o", "pid=,ppid=,rss="]


def operators(count: int) -> str:
    """Return a list of distinct operators of order 3, in the shape of Apéry's."""
    return "".join(
        f"{n}: theta^3 - T*(2*theta + 1)*(17*theta^2 + 17*theta + {n}) + T^2*(theta + 1)^3\n"
        for n in range(count)
    )


def _memory(root: int) -> tuple[int, int]:
    """Return the resident KiB of a process, and of its largest descendant."""
    table = [tuple(map(int, line.split())) for line in subprocess.check_output(_PS).splitlines()]
    family = {root}
    for _ in range(2):
        family |= {pid for pid, parent, _ in table if parent in family}
    sizes = {pid: size for pid, _, size in table if pid in family}
    return sizes.pop(root, 0), max(sizes.values(), default=0)


def _run(source: Path, primes: str, depth: int, workers: int, watch: bool = False) -> dict:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "results.jsonl"
        command = [sys.executable, "-m", "sage_padicradii", "sweep", str(source), "-p", primes]
        command += ["--depth", str(depth), "--workers", str(workers), "--output", str(output)]
        start, peaks = time.perf_counter(), [(0, 0)]
        with subprocess.Popen(
            command, stdout=subprocess.DEVNULL, cwd=Path(__file__).parents[1]
        ) as run:
            while watch and run.poll() is None:
                peaks.append(_memory(run.pid))
                time.sleep(0.1)
        seconds = time.perf_counter() - start
        rows = [json.loads(line) for line in output.read_text().splitlines()]
    if run.returncode or any("error" in row for row in rows):
        raise RuntimeError(f"jobs failed in {command}")
    own, worker = (round(max(sizes) / 1024, 1) for sizes in zip(*peaks, strict=True))
    return {"jobs": len(rows), "seconds": round(seconds, 2), "main_mib": own, "worker_mib": worker}


def measure(count: int = 300, source: str | None = None) -> dict:
    """Return the figures for ``count`` operators; a list ``source`` is timed in their place."""
    with tempfile.TemporaryDirectory() as folder:
        short, long = Path(folder) / "short.txt", Path(folder) / "long.txt"
        short.write_text(operators(count))
        long.write_text(operators(10 * count))
        timed = (Path(source).resolve(), "11") if source else (short, "5-13")
        one, two = (_run(*timed, 1, workers) for workers in (1, 2))
        small, large = (_run(path, "5", 0, 2, watch=True) for path in (short, long))
    return {
        "cores": os.cpu_count(),
        "jobs": one["jobs"],
        "seconds_one_worker": one["seconds"],
        "seconds_two_workers": two["seconds"],
        "speed_up": round(one["seconds"] / two["seconds"], 2),
        "peak_main_mib_short_list": small["main_mib"],
        "peak_main_mib_long_list": large["main_mib"],
        "peak_worker_mib_short_list": small["worker_mib"],
        "peak_worker_mib_long_list": large["worker_mib"],
    }


if __name__ == "__main__":
    print(json.dumps(measure(source=sys.argv[1] if sys.argv[1:] else None), indent=2))
