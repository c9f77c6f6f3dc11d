"""A script, a notebook kernel and load() at the prompt all reach the package."""

import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import sage_padicradii

ROOT = Path(__file__).resolve().parent.parent
# y' = y has the radius of the exponential, 3^(-1/2), at p = 3.
QUESTION = 'print("log R =", DifferentialModule("D - 1", p=3).radii(depth=1)[0].log())'
ANSWER = "log R = -1/2"


def sage():
    """Return the command of the Sage that runs these tests."""
    command = shutil.which("sage", path=Path(sys.executable).parent) or shutil.which("sage")
    return command or pytest.skip("no sage command")


def run(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, timeout=300, **options)


def test_script(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(f"from sage_padicradii import DifferentialModule\n{QUESTION}\n")
    result = run(sage(), "-python", script, cwd=tmp_path)
    assert result.stdout.strip() == ANSWER, result.stderr


def test_notebook_kernel(tmp_path):
    pytest.importorskip("jupyter_client")
    pytest.importorskip("sage.all_cmdline", reason="the Sage kernel needs the whole of Sage")
    manager = runpy.run_path(str(ROOT / "tools" / "notebooks.py"))["sage_kernel"]()
    manager.start_kernel(cwd=str(tmp_path))
    client, shown = manager.client(), []
    try:
        client.start_channels()
        client.wait_for_ready(timeout=300)
        client.execute_interactive(
            f"from sage_padicradii import DifferentialModule\n{QUESTION}\nprint(2^3/6)",
            output_hook=lambda message: shown.append(message["content"]),
            timeout=300,
        )
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    assert f"{ANSWER}\n4/3\n" in "".join(content.get("text", "") for content in shown), shown


def test_load_at_the_prompt_from_a_plain_checkout(tmp_path):
    package = shutil.copytree(ROOT / "sage_padicradii", tmp_path / "a checkout" / "sage_padicradii")
    lines = [
        'load("a checkout/sage_padicradii/load.py")',
        QUESTION,
        "print(catalogue.__file__, [name for name in globals() if 'padicradii' in name])",
    ]
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment["DOT_SAGE"] = str(tmp_path / "dot_sage")  # spares the user's history
    result = run(sage(), "-q", input="\n".join([*lines, ""]), cwd=tmp_path, env=environment)
    assert ANSWER in result.stdout, result.stdout + result.stderr
    assert f"{package.resolve() / 'catalogue.py'} []" in result.stdout


def test_importing_the_package_does_not_start_sage():
    code = "import sys, sage_padicradii; sage_padicradii.limits; print('sage' in sys.modules)"
    assert run(sys.executable, "-c", code).stdout == "False\n"


@pytest.mark.parametrize("name", ["DifferentialModule", "catalogue"])
def test_without_sage_the_error_names_the_remedy(name):
    code = f"from sage_padicradii import {name}"
    result = run(sys.executable, "-S", "-E", "-c", code, cwd=ROOT)
    assert "pip install '.[passagemath]'" in result.stderr
    assert "sage -python" in result.stderr


def test_every_public_name_exists():
    for name in sage_padicradii.__all__:
        assert getattr(sage_padicradii, name).__name__.endswith(name)
    assert set(sage_padicradii.__all__) <= set(dir(sage_padicradii))
    assert not hasattr(sage_padicradii, "missing")
