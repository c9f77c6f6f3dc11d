"""The commands, their options and their help."""

from __future__ import annotations

import argparse
import math
import re
from collections.abc import Iterable, Sequence
from typing import NoReturn

from .. import limits

_PURPOSE = "Exact radii of convergence of p-adic differential equations."

_CONVENTIONS = """\
In an operator, D is d/dT and theta is T*d/dT. A matrix G, written [[0, 1], [T, 0]],
means Y' = G*Y. Logarithms are to base p, and the default point is the Gauss point."""

_COMMANDS = {
    "radii": (
        "the radii at one point",
        'radii "D - 1" -p 3 --log-radius -1/4 --depth 2',
        'radii "[[0, 1], [T, 0]]" -p 5 --json',
        "radii --file operator.txt -p 2",
    ),
    "profile": (
        "the radii along the path from a centre to infinity",
        'profile "theta^2 - T*(theta + 1/2)^2" -p 2 --plot legendre.svg',
    ),
    "graph": ("the controlling graph", 'graph "D - T^2 + 1" -p 5 --plot graph.pdf'),
    "sweep": (
        "the radii of a list of operators at many primes",
        "sweep list.txt --primes 2-13 --depth 1 --output results.jsonl",
        "sweep folder --primes 5,7 --time-limit 60 --csv table.csv --plot map.png",
    ),
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message} (see {self.prog} --help)\n")


def _work(text: str) -> float | None:
    """Return a value for ``limits.work``."""
    try:
        value = math.inf if text.lower() == "none" else float(text)
    except ValueError:
        value = 0
    if not value > 0:
        raise argparse.ArgumentTypeError("expected a positive number, or none")
    return None if value == math.inf else value


def _add_options(parser: argparse.ArgumentParser, command: str) -> None:
    add = parser.add_argument
    if command == "sweep":
        add("list", help="a file with one operator a line, a folder with one a file, or -")
        add("-p", "--primes", required=True, help="a range or some primes: 2-13 or 2,3,101")
        add("-o", "--output", metavar="FILE", help="append rows to this file, or resume from it")
    else:
        add("operator", nargs="?", help="an operator or matrix, or its file (default: - for stdin)")
        add("-f", "--file", help="read the operator or matrix from this file")
        add("-p", "--prime", dest="p", type=int, required=True, help="the prime")
    if command != "graph":
        add("--center", "--centre", default="0", metavar="C", help="a rational (default: 0)")
    if command in ("radii", "sweep"):
        add("--log-radius", default="0", metavar="T", help="log rho, a rational (default: 0)")
        add("--algorithm", choices=["pushforward", "recurrence", "antecedent"], help="force one")
    add("--depth", type=int, metavar="K", help="push-forwards (default: a few seconds of work)")
    add("--product", choices=["compose", "commutative"], help="read D*T as T*D + 1, or as T*D")
    work = f"refuse more work, in rough seconds, or none (default: {limits.work})"
    add("--work", type=_work, default=limits.work, metavar="W", help=work)
    if command == "graph":
        degree = f"refuse larger number fields (default: {limits.extension_degree})"
        add("--extension-degree", type=int, metavar="N", help=degree)
    add("--json", action="store_true", help="print JSON, not a table")
    add("--plot", metavar="FILE", help="save a picture: .png, .svg or .pdf")
    if command == "sweep":
        add("--csv", metavar="FILE", help="save the rows for a spreadsheet")
        add("--time-limit", type=float, metavar="SECONDS", help="for each job (default: none)")
        add("--retry", action="store_true", help="run the jobs that failed again")
        add = parser.add_mutually_exclusive_group().add_argument
        add("-j", "--workers", type=int, metavar="N", help="processes (default: all cores)")
        add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster of this scheduler")


def _examples(examples: Iterable[str]) -> str:
    return "examples:" + "".join(f"\n  padicradii {example}" for example in examples)


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    """Return the command and its options; or print the help, or a mistake, and exit."""
    parser = _Parser(
        prog="padicradii",
        description=f"{_PURPOSE}\n\n{_CONVENTIONS}",
        epilog=_examples(texts[1] for texts in _COMMANDS.values()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    commands = parser.add_subparsers(dest="command", required=True)
    for name, (what, *examples) in _COMMANDS.items():
        command = commands.add_parser(
            name,
            help=what,
            description=f"Compute {what}.\n\n{_CONVENTIONS}",
            epilog=_examples(examples),
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        _add_options(command, name)
    # A leading space keeps argparse from taking -1/4 or -T*D+1 for an option.
    return parser.parse_args([re.sub(r"^-(?![-fhjop]|$)", " -", word) for word in arguments])
