"""The instructions hold on Sage's newer command line, and a thread is told what to do."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
# y' = y has the radius of the exponential, 3^(-1/2), at p = 3.
SCRIPT = """
from sage_padicradii import DifferentialModule
print(DifferentialModule("D - 1", p=3).radii(depth=1)[0].log())
"""


def run(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, timeout=300, **options)


def command(folder, body):
    """Return a command called sage, with no Python beside it."""
    path = folder / "sage"
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path


def planned_install(sage):
    if shutil.which("make") is None or not (ROOT / "Makefile").exists():
        pytest.skip("no make, or no checkout")
    environment = {name: value for name, value in os.environ.items() if "MAKE" not in name}
    return run("make", "-n", "install", f"SAGE={sage}", "ARGS=", cwd=ROOT, env=environment)


def test_make_finds_the_python_of_a_sage_that_only_runs_code(tmp_path):
    sage = command(tmp_path, f'[ "$1" = -c ] && exec "{sys.executable}" "$@"; exit 2')
    assert f'"{sys.executable}" -m pip install' in planned_install(sage).stdout


def test_make_names_a_sage_that_does_not_run(tmp_path):
    result = planned_install(command(tmp_path, "exit 1"))
    assert result.returncode and "does not run: give SAGE=" in result.stderr


def test_the_newer_command_line(tmp_path):
    pytest.importorskip("sage.cli", reason="this Sage lacks the newer command line")
    sage = command(tmp_path, f'exec "{sys.executable}" -m sage.cli "$@"')
    (tmp_path / "script.py").write_text(SCRIPT)
    assert run(sage, "script.py", cwd=tmp_path).stdout == "-1/2\n"
    assert f'"{sys.executable}" -m pip install' in planned_install(sage).stdout


def test_first_use_in_a_thread_names_a_remedy_that_works():
    script = """
from concurrent.futures import ThreadPoolExecutor

def job():
    from sage_padicradii import sweep
    return next(iter(sweep(["D - 1"], 3, depth=1, workers=1)))["radii"][0]["upper"]

with ThreadPoolExecutor(1) as thread:
    print(repr(thread.submit(job).exception()))
    from sage_padicradii import sweep
    print(thread.submit(job).result())
"""
    result = run(sys.executable, "-c", script)
    refusal, answer = result.stdout.splitlines()
    assert "main thread has run `from sage_padicradii import sweep`" in refusal
    assert answer == "-1/2"
