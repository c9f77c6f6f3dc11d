"""
Every call and option that worked at a release still does.

Each ``data/signatures_*.json`` is ``public()`` at a release, and is never written again.
"""

import contextlib
import inspect
import io
import json
import re
from importlib import import_module
from pathlib import Path

import pytest

import sage_padicradii
from sage_padicradii.cli import main

CLASSES = [
    "module_frobenius.Antecedent",
    "module_frobenius.FactorsByRadii",
    "results.graph.ControllingGraph",
    "results.graph_parts.Edge",
    "results.profile.Profile",
    "results.noted.NotedInteger",
    "results.noted.NotedList",
    "sweeps.table.Sweep",
    "valued.points.NestedPoint",
]
COMMANDS = "radii profile graph sweep padic-slopes formal-slopes euler-characteristic".split()


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return [[x.name, x.kind.name, None if x.default is x.empty else repr(x.default)] for x in found]


def options(command):
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
        main([command, "--help"])
    listed = text.getvalue().partition("examples:")[0]
    return sorted(set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", listed)))


def public():
    objects = {name: getattr(sage_padicradii, name) for name in sage_padicradii.__all__}
    catalogue, limits = objects.pop("catalogue"), objects.pop("limits")
    objects |= {f"catalogue.{name}": getattr(catalogue, name) for name in dir(catalogue)}
    calls = {name: parameters(value) for name, value in objects.items()}
    for path in CLASSES:
        home, _, name = path.rpartition(".")
        objects[path] = getattr(import_module(f"sage_padicradii.{home}"), name)
    for name, value in objects.items():
        for method, function in inspect.getmembers(value, inspect.isfunction):
            is_ours = function.__module__.startswith("sage_padicradii")
            if is_ours and (method == "__call__" or not method.startswith("_")):
                calls[f"{name}.{method}"] = parameters(function)
    names = {command: options(command) for command in COMMANDS}
    names |= {path: list(objects[path]._fields) for path in CLASSES[:2]}
    names["limits"] = [n for n in ("work", "extension_degree", "LimitError") if hasattr(limits, n)]
    return {"calls": calls, "names": names}


def accepts(new, old):
    """Return whether every call that fits ``old`` fits ``new``, and means the same."""
    positional = [x for x in old if x[1] == "POSITIONAL_OR_KEYWORD"]
    added = [x for x in new if x not in old]
    return (
        new[: len(positional)] == positional
        and all(x in new for x in old)
        and all(default is not None or kind.startswith("VAR") for _, kind, default in added)
    )


@pytest.fixture(scope="module", params=["0_1", "conjectures"])
def released(request):
    path = Path(__file__).parent / "data" / f"signatures_{request.param}.json"
    return json.loads(path.read_text())


def test_released_calls_still_fit(released):
    calls = public()["calls"]
    assert [n for n, old in released["calls"].items() if not accepts(calls.get(n, []), old)] == []


def test_released_options_and_names_remain(released):
    names = public()["names"]
    assert [n for n, old in released["names"].items() if not set(old) <= set(names[n])] == []


def test_a_changed_signature_is_noticed():
    old = parameters(lambda a, b=0, *, c=None: 0)
    assert accepts(parameters(lambda a, b=0, d=1, *, c=None, e=2: 0), old)
    for new in lambda a, b=1, *, c=None: 0, lambda a, d=1, b=0, *, c=None: 0, lambda a, b=0: 0:
        assert not accepts(parameters(new), old)
