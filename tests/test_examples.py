"""
Run every ``sage:`` and ``$`` example in the docstrings, the manual and the README.

Each docstring or page is one session, preparsed as at Sage's prompt. A comment on an example
may say ``# random``, ``# not tested``, or ``# needs some.module`` to run only where that exists.

A shell example is ``$ padicradii ...`` with its output, or ``$ cat FILE``, which makes the file.
"""

import ast
import doctest
import re
import shlex
import textwrap
from importlib import import_module
from pathlib import Path

import pytest
from sage.repl.preparse import preparse

from sage_padicradii.cli import main

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *ROOT.glob("doc/*.rst"), *ROOT.glob("sage_padicradii/**/*.py")]
PROMPT = re.compile(r"^( *)sage: ", re.MULTILINE)
COMMAND = re.compile(r"^( *)\$ (.*)\n((?:\1(?!\$ |```).+\n|\n(?=\1 *\S))*)", re.MULTILINE)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
PARTS = "repl categories modules flint pari ntl polyhedra plot".split()


def exists(module):
    try:
        found = import_module(module)
    except ImportError:
        return False
    # Wheels share folders such as sage/graphs, which are whole only with their all.py.
    return bool(getattr(found, "__file__", None)) or exists(f"{module}.all")


def prompt_names():
    """Return the names that a user has at Sage's prompt."""
    modules = ["sage.all"] if exists("sage.all") else [f"sage.all__sagemath_{p}" for p in PARTS]
    names = {k: v for m in modules for k, v in vars(import_module(m)).items() if k[0] != "_"}
    return {**names, "__name__": "__main__"}


def sessions(path):
    """Yield the first line and the text of each session in a file."""
    text = path.read_text(encoding="utf-8")
    if path.suffix != ".py":
        yield 0, re.sub(r"(?m)^```.*$", "", text)
        return
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Expr) and isinstance(getattr(node.value, "value", None), str):
            yield node.lineno - 1, node.value.value


class Checker(doctest.OutputChecker):
    """Accepts an exception's class with or without its module, as Sage's doctests do."""

    def check_output(self, want, got, flags):
        short = re.sub(r"^(\w+\.)+(?=\w+Error: )", "", got)
        return any(doctest.OutputChecker.check_output(self, want, g, flags) for g in (got, short))


def failures(text, name="example", line=0):
    """Run one session, and return the reports of the examples that fail."""
    text = re.sub(r"(?m)^( *)\.\.\.\.:", r"\1...", PROMPT.sub(r"\1>>> ", text))
    session = doctest.DocTestParser().get_doctest(text, prompt_names(), name, name, line)
    for example in session.examples:
        needs = re.search(r"# *(?:needs|optional -) +([\w. ]+)", example.source)
        if "# not tested" in example.source or (needs and not all(map(exists, needs[1].split()))):
            example.options[doctest.SKIP] = True
        if "# random" in example.source:
            example.want = "..."
        example.source = preparse(example.source).rstrip("\n") + "\n"
    reports = []
    doctest.DocTestRunner(Checker(), False, FLAGS).run(session, out=reports.append)
    return reports


def shell_failures(text, capsys):
    """Run the shell examples of a page, and return the reports of those that fail."""
    reports = []
    for _, command, output in COMMAND.findall(text):
        (program, *arguments), want = shlex.split(command), textwrap.dedent(output)
        if program == "cat":
            Path(*arguments).write_text(want, encoding="utf-8")
            continue
        assert program == "padicradii", f"cannot check {command}"
        status, got = main(arguments), capsys.readouterr()
        if status or not Checker().check_output(want, got.err + got.out, FLAGS):
            reports.append(f"$ {command}\nExpected:\n{want}Got:\n{got.err}{got.out}")
    return reports


def pages_with(pattern):
    found = (p for p in PAGES if pattern.search(p.read_text(encoding="utf-8")))
    return sorted(str(p.relative_to(ROOT)) for p in found)


@pytest.mark.parametrize("page", pages_with(PROMPT))
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    reports = [
        report
        for line, text in sessions(ROOT / page)
        if PROMPT.search(text)
        for report in failures(text, page, line)
    ]
    if reports:
        pytest.fail("".join(reports), pytrace=False)


@pytest.mark.parametrize("page", [p for p in pages_with(COMMAND) if not p.endswith(".py")])
def test_shell_examples(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    if reports := shell_failures((ROOT / page).read_text(encoding="utf-8"), capsys):
        pytest.fail("".join(reports), pytrace=False)


def test_the_shell_runner_notices_wrong_output(capsys):
    example = "  $ padicradii radii 'D - 1' -p {} --depth 1\n  ...\n  1  {} ...\n\nProse.\n"
    assert not shell_failures(example.format(3, "-1/2"), capsys)
    assert shell_failures(example.format(3, "-1/3"), capsys)
    assert shell_failures("  $ padicradii radii 'D - 1' -p 4\n", capsys)


def test_the_reference_has_every_public_name():
    text = (ROOT / "doc" / "reference.rst").read_text(encoding="utf-8")
    documented = re.findall(r"\.\. auto\w+:: (?:\w+\.)*(\w+)", text)
    assert set(import_module("sage_padicradii").__all__) <= set(documented)


def test_the_runner_preparses_and_notices_wrong_output():
    assert not failures("sage: R.<x> = QQ[]\nsage: for n in [2]:\n....:     print(x^n/3)\n1/3*x^2")
    assert not failures("sage: 1/0  # needs a.missing.module\n1")
    assert failures("sage: 2^3\n1")
    assert failures("sage: 1/0  # needs sage.rings.integer\n1")
    assert failures("sage: 1/0\nTraceback (most recent call last):\n...\nValueError: no")
