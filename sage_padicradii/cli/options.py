"""The commands, their options and their help."""

from __future__ import annotations

import argparse
import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple, NoReturn

from .. import __version__, limits

_PURPOSE = "Exact radii of convergence of p-adic differential equations."

_CONVENTIONS = """\
In an operator, D is d/dT and theta is T*d/dT. A matrix G, written [[0, 1], [T, 0]],
means Y' = G*Y. Logarithms are to base p, and the default point is the Gauss point."""


class _Command(NamedTuple):
    """What a command computes, the options that not all commands have, and some examples."""

    what: str
    options: str
    examples: list[str]


_COMMANDS = {
    "radii": _Command(
        "the radii at one point",
        "--center --log-radius --depth --algorithm --plot",
        [
            '"D - 1" -p 3 --log-radius -1/4 --depth 2',
            '"[[0, 1], [T, 0]]" -p 5 --json',
            '"D^2 - z*(D + a)^2" -p 2 --let D=theta,a=1/2',
            "--file operator.txt -p 2 --conjecture",
        ],
    ),
    "profile": _Command(
        "the radii along the path from a centre to infinity",
        "--center --depth --plot",
        ['"theta^2 - T*(theta + 1/2)^2" -p 2 --plot legendre.svg'],
    ),
    "graph": _Command(
        "the controlling graph",
        "--depth --extension-degree --plot",
        ['"D - T^2 + 1" -p 5 --plot graph.pdf'],
    ),
    "padic-slopes": _Command(
        "the p-adic slopes at a point where the equation is solvable",
        "--center --log-radius --outside --depth",
        ['"T*theta^2 + 3" -p 3', '"D + 2" -p 2 --outside'],
    ),
    "formal-slopes": _Command(
        "the formal slopes at a point, or at infinity",
        "--center",
        ['"D^2 - T" --center infinity'],
    ),
    "euler-characteristic": _Command(
        "the index on a closed disc, less some residue discs",
        "--center --log-radius --holes --depth --extension-degree",
        ['"D - T/9" -p 3', '"theta^2 - T*(theta + 1/2)^2" -p 5 --holes 2,3'],
    ),
    "sweep": _Command(
        "the radii of a list of operators at many primes",
        "--center --log-radius --depth --algorithm --plot",
        [
            "list.txt --primes 2-13 --depth 1 --output results.jsonl",
            "folder --primes 5,7 --time-limit 60 --csv table.csv --plot map.png",
        ],
    ),
}

_NO_OPTION = re.compile(r"^-(?!-|$|[fhjop](?!['(\[]))")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message} (see {self.prog} --help)\n")


class _Let(argparse.Action):
    """Gathers each ``name=value`` of every ``--let`` in one dictionary."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        options: argparse.Namespace,
        text: object,
        option: str | None = None,
    ) -> None:
        options.let = options.let or {}
        for pair in re.split(r"[,;](?![^{]*\})", str(text)):  # a_{1,2} is one name.
            name, _, value = (part.strip() for part in pair.partition("="))
            if not name or not value:
                parser.error(f"--let takes NAME=VALUE, as in eps=1/3 or D=theta, not {pair!r}")
            if options.let.setdefault(name, value) != value:
                parser.error(f"--let gives {name} two values: keep one")


def _prime(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        message = f"expected one prime, not {text[:40]!r}; only the command sweep takes several"
        raise argparse.ArgumentTypeError(message) from None


def _work(text: str) -> float | None:
    """Return a value for ``limits.work``."""
    try:
        value = math.inf if text.lower() == "none" else float(text)
    except ValueError:
        value = 0
    if not value > 0:
        raise argparse.ArgumentTypeError("expected a positive number, or none")
    return None if value == math.inf else value


def _add_input(parser: argparse.ArgumentParser, command: str) -> None:
    add = parser.add_argument_group("input").add_argument
    if command == "sweep":
        add("list", help="a file with one operator a line, a folder with one a file, or -")
        add("-p", "--primes", required=True, action="append", help="such as 2-13 or 2,3,101")
    else:
        add("operator", nargs="?", help="an operator or matrix, or its file (default: - for stdin)")
        add("-f", "--file", help="read the operator or matrix from this file")
        if command == "formal-slopes":
            add("-p", "--prime", dest="p", type=int, default=2, help="it plays no part here")
        else:
            add("-p", "--prime", dest="p", type=_prime, required=True, help="the prime")
    add("--let", action=_Let, metavar="NAME=VALUE", help="what a name stands for: a=1/3, D=theta")
    add("--product", choices=["compose", "commutative"], help="read D*T as T*D + 1, or as T*D")
    add("--keys", metavar="NAME,OPERATOR", help="the keys of records, or the columns, to take")


def _add_question(parser: argparse.ArgumentParser, command: str) -> None:
    add, wanted = parser.add_argument_group("question").add_argument, _COMMANDS[command].options
    if "--center" in wanted:
        center = "a rational, or infinity" if command == "formal-slopes" else "a rational"
        add("--center", "--centre", default="0", metavar="C", help=f"{center} (default: 0)")
    if "--log-radius" in wanted:
        add("--log-radius", default="0", metavar="T", help="log rho, a rational (default: 0)")
    if "--outside" in wanted:
        add("--outside", action="store_true", help="leave toward infinity, not toward the centre")
    if "--holes" in wanted:
        holes = "rationals whose residue discs are left out too"
        add("--holes", action="append", default=[], metavar="A,B", help=holes)
    guess = "it changes nothing here: all is proven"
    if "--depth" in wanted:
        add("--depth", type=int, metavar="K", help="push-forwards (default: a few seconds of work)")
        guess = "add a marked conjecture where there is no proof"
    add("--conjecture", dest="proof", action="store_false", help=guess)
    if "--algorithm" in wanted:
        add("--algorithm", choices=["pushforward", "recurrence", "antecedent"], help="force one")
    work = f"refuse more work, in rough seconds, or none (default: {limits.work})"
    add("--work", type=_work, default=limits.work, metavar="W", help=work)
    if "--extension-degree" in wanted:
        degree = f"refuse larger number fields (default: {limits.extension_degree})"
        add("--extension-degree", type=int, metavar="N", help=degree)


def _add_output(parser: argparse.ArgumentParser, command: str) -> None:
    add = parser.add_argument_group("output").add_argument
    parser.set_defaults(plot=None)
    add("--json", action="store_true", help="print JSON, not a table")
    if "--plot" in _COMMANDS[command].options:
        add("--plot", metavar="FILE", help="save a picture: .png, .svg or .pdf")
    if command == "sweep":
        add("--csv", metavar="FILE", help="save the rows for a spreadsheet")
        add("-o", "--output", metavar="FILE", help="append rows to this file, or resume from it")


def _add_jobs(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("jobs")
    add = group.add_argument
    add("--time-limit", type=float, metavar="SECONDS", help="for each job (default: none)")
    add("--retry", action="store_true", help="run the jobs that failed again")
    add = group.add_mutually_exclusive_group().add_argument
    add("-j", "--workers", type=int, metavar="N", help="processes (default: all cores)")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster of this scheduler")


def _examples(examples: Iterable[tuple[str, str]]) -> str:
    return "examples:" + "".join(f"\n  padicradii {name} {example}" for name, example in examples)


def _parser() -> _Parser:
    parser = _Parser(
        prog="padicradii",
        description=f"{_PURPOSE}\n\n{_CONVENTIONS}",
        epilog=_examples((name, command.examples[0]) for name, command in _COMMANDS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    parsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, command in _COMMANDS.items():
        ours = parsers.add_parser(
            name,
            help=command.what,
            description=f"Compute {command.what}.\n\n{_CONVENTIONS}",
            epilog=_examples((name, example) for example in command.examples),
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        for add_group in _add_input, _add_question, _add_output:
            add_group(ours, name)
        if name == "sweep":
            _add_jobs(ours)
    return parser


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    """Return the command and its options; or print the help, or a mistake, and exit."""
    parser = _parser()
    # A leading space keeps argparse from taking -1/4 or -T*D+1 for an option.
    options, unknown = parser.parse_known_args([_NO_OPTION.sub(" -", word) for word in arguments])
    if unknown:
        remedy = "; put an operator in quotes, and commas between primes or between names"
        is_option = unknown[0].startswith("--")
        parser.error(f"unrecognized arguments: {' '.join(unknown)}{'' if is_option else remedy}")
    for name, value in vars(options).items():
        if isinstance(value, str) and value.startswith(" -"):
            setattr(options, name, value[1:])
    return options
