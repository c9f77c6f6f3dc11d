"""Imports run one way, and any file can be the first that a program imports."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import sage_padicradii

ROOT = Path(sage_padicradii.__file__).parent
ROWS = [
    "_sage limits",
    "work",
    "valued",
    "algebra",
    "results",
    "routes certificates",
    "radii",
    "reading",
    "module",
    "frobenius_maps module_frobenius",
    "catalogue",
    "sweeps",
    "plots",
    "cli",
    "load __main__",
]
ROW = {room: i for i, row in enumerate(ROWS) for room in row.split()}
FILES = [path.relative_to(ROOT) for path in sorted(ROOT.rglob("*.py"))]


def imported(path):
    """Yield each room that a file imports, with the function that does so, if any."""
    package = ".".join(["sage_padicradii", *path.parts[:-1]])
    tree = ast.parse((ROOT / path).read_text(encoding="utf-8"))
    functions = (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef))
    inside = {node: function.name for function in functions for node in ast.walk(function)}
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            home = resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                top, room, *_ = f"{home}.{alias.name}".split(".")
                if top == "sage_padicradii":
                    yield room, inside.get(node)


def test_imports_point_to_rows_above():
    # A public name of the package stands for the front, and a result's plot() draws it.
    upward = [
        (str(path), room)
        for path in FILES
        if path != Path("__init__.py")
        for room, function in imported(path)
        if room != Path(path.parts[0]).stem
        and ROW.get(room, ROW["module"]) >= ROW[Path(path.parts[0]).stem]
        and (room, function) != ("plots", "plot")
    ]
    assert upward == []


def files_imported(path):
    """Yield the files that a file imports, other than by a ``plot()`` method."""
    package = ".".join(["sage_padicradii", *path.parts[:-1]])
    tree = ast.parse((ROOT / path).read_text(encoding="utf-8"))
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.level:
            home = resolve_name("." * node.level + (node.module or ""), package).split(".")[1:]
            for parts in [home, *([*home, alias.name] for alias in node.names)]:
                file = Path("/".join(parts) + ".py")
                if file in FILES and (parts[0] != "plots" or path.parts[0] == "plots"):
                    yield file


def test_no_circle_of_imports():
    order = TopologicalSorter({path: set(files_imported(path)) for path in FILES})
    assert len(list(order.static_order())) == len(FILES)


def test_any_file_may_come_first():
    # Sage's own modules fail unless Sage was started, so each file has to start it first.
    names = [".".join(["sage_padicradii", *path.with_suffix("").parts]) for path in FILES]
    script = """
import importlib, sys

class Reached(BaseException):
    pass

class Gate:
    def find_spec(self, name, *_):
        if name == "sage_padicradii._sage" or name.startswith("sage."):
            raise Reached(name)

sys.meta_path.insert(0, Gate())
for name in sys.argv[1:]:
    for loaded in [n for n in sys.modules if n.startswith("sage_padicradii")]:
        del sys.modules[loaded]
    try:
        importlib.import_module(name.removesuffix(".__init__"))
    except Reached as first:
        if first.args[0].startswith("sage."):
            print(name)
"""
    names.remove("sage_padicradii._sage")
    run = subprocess.run([sys.executable, "-c", script, *names], capture_output=True, text=True)
    assert (run.stdout.split(), run.stderr, run.returncode) == ([], "", 0)


def test_the_catalogue_shows_equations_alone():
    catalogue = sage_padicradii.catalogue
    assert {getattr(catalogue, name).__module__ for name in dir(catalogue)} == {catalogue.__name__}
