"""The command line. Sage is loaded only once the arguments are understood."""

from __future__ import annotations

import argparse
import json
import math
import os
import re
import signal
import sys
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from typing import Any, NoReturn

from . import limits
from .sweeps import sweep
from .sweeps.executors import cluster
from .sweeps.lists import read_one, shortened
from .sweeps.table import check_suffix, verdict
from .sweeps.worker import describe

_ABOUT = """\
Exact radii of convergence of p-adic differential equations.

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


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    def manual(examples: Iterable[str]) -> dict[str, Any]:
        epilog = "examples:" + "".join(f"\n  padicradii {example}" for example in examples)
        return {"epilog": epilog, "formatter_class": argparse.RawDescriptionHelpFormatter}

    first = manual(texts[1] for texts in _COMMANDS.values())
    parser = _Parser(prog="padicradii", description=_ABOUT, **first)
    commands = parser.add_subparsers(dest="command", required=True)
    for name, (what, *examples) in _COMMANDS.items():
        about = f"Compute {what}.\n\n" + _ABOUT.partition("\n\n")[2]
        _add_options(
            commands.add_parser(name, help=what, description=about, **manual(examples)), name
        )
    # A leading space keeps argparse from taking -1/4 or -T*D+1 for an option.
    return parser.parse_args([re.sub(r"^-(?![-fhjop]|$)", " -", word) for word in arguments])


def _report(text: str) -> None:
    print(text, file=sys.stderr)


def _check_export(path: str | None, suffixes: Sequence[str], *kept: str | None) -> None:
    """Refuse, before any work, a file that cannot be written or that must not be."""
    if path is None:
        return
    check_suffix(path, suffixes)
    if any(other and os.path.realpath(other) == os.path.realpath(path) for other in kept):
        raise ValueError(f"{path} would be overwritten: export to another file")
    target = path if os.path.exists(path) else os.path.dirname(path) or "."
    if os.path.isdir(path) or not os.access(target, os.W_OK):
        raise ValueError(f"cannot write {path}: check its folder and its permissions")


def _text(options: argparse.Namespace) -> str:
    """Return the operator or matrix that the user gave, in whichever way."""
    text, path = options.operator, options.file
    if text is not None and path is not None:
        raise ValueError("give an operator or --file, not both")
    if text is not None and text != "-" and not os.path.isfile(text):
        if re.fullmatch(r"[\w./~-]*\.[a-z]{2,}|[.~]*/\S*", text) and not os.path.exists(text):
            raise ValueError(f"{text}: no such file")
        if not os.path.exists(text) or len(text) < 3:
            return text.strip()
    if text is None and path is None and os.isatty(0):
        raise ValueError('give an operator, such as "D - 1", or --file')
    return read_one(path or text or "-", _report)


def _bounds(radius: dict[str, str]) -> str:
    lower, upper = radius["lower"], radius["upper"]
    return lower if lower == upper else f"[{lower}, {upper}]"


def _print_radii(radii: Any) -> None:
    data = radii.to_json()
    print("p = {p}, center = {center}, log radius = {log_radius}, depth = {depth}".format(**data))
    table = [("i", "log R_i", "solvable", "reason")]
    for i, (radius, bounds) in enumerate(zip(radii, data["radii"], strict=True), 1):
        solvable = {"True": "yes", "False": "no"}.get(str(radius.is_solvable()), "unknown")
        table.append((str(i), _bounds(bounds), solvable, bounds["reason"]))
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for line in table:
        print("  ".join(map(str.ljust, line, widths)).rstrip())


def _compute(options: argparse.Namespace) -> int:
    """Run ``radii``, ``profile`` or ``graph``."""
    text = _text(options)
    from . import DifferentialModule

    module = DifferentialModule(text, options.p, product=options.product)
    result: Any
    if options.command == "radii":
        names = "center", "log_radius", "depth", "algorithm"
        result = module.radii(**{name: getattr(options, name) for name in names})
    elif options.command == "profile":
        result = module.radii_along(options.center, depth=options.depth)
    else:
        result = module.controlling_graph(depth=options.depth)
    if options.json:
        print(json.dumps(result.to_json()))
    elif options.command == "radii":
        _print_radii(result)
    else:
        print(result)
    if options.plot:
        result.plot().save(options.plot)
    return 0


def _sweep(options: argparse.Namespace) -> int:
    """Run ``sweep``. It fails only if no job gave a result."""
    _check_export(options.csv, [".csv"], options.list, options.output)
    names = "output depth center log_radius algorithm product time_limit retry".split()
    settings = {name: getattr(options, name) for name in names}
    local = nullcontext((None, options.workers))
    with cluster(options.scheduler, _report) if options.scheduler else local as (executor, workers):
        rows = sweep(options.list, options.primes, workers=workers, executor=executor, **settings)
    if options.csv:
        rows.to_csv(options.csv)
    if options.plot:
        rows.plot().savefig(options.plot)
    width = max(len(shortened(row["name"])) for row in rows)
    line = f"{{:<{max(width, 4)}}}  {{:>5}}  {{:>5}}  {{:<12}}  {{}}".format
    if not options.json:
        print(line("name", "p", "depth", "verdict", "log radii"))
    for row in rows:
        if options.json:
            print(json.dumps(row))
        elif "error" in row:
            print(line(shortened(row["name"]), row["p"], "", "error", _advice(row["error"])))
        else:
            radii = "  ".join(map(_bounds, row["radii"]))
            print(line(shortened(row["name"]), row["p"], row["depth"], verdict(row), radii))
    print(f"\n{rows}", file=sys.stderr if options.json else sys.stdout)
    return int(all("error" in row for row in rows))


def _advice(message: str) -> str:
    """Return a message of the library, with its remedies spelt as options."""
    message = re.sub(r'\bproduct="(\w+)"', r"--product \1", message)
    return re.sub(
        r"(?:from sage_padicradii import limits; |sage_padicradii\.)?"
        r"limits\.(work|extension_degree)( = \w+)?",
        lambda match: (
            "--" + match[1].replace("_", "-") + (match[2] or "").replace("= ", "").lower()
        ),
        message,
    )


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line on ``arguments``, by default those of the process; return its status."""
    options = _parse(sys.argv[1:] if arguments is None else arguments)
    saved = limits.work, limits.extension_degree
    limits.work = options.work
    if getattr(options, "extension_degree", None) is not None:
        limits.extension_degree = options.extension_degree
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        inputs = [vars(options).get(name) for name in ("operator", "file", "list", "output")]
        _check_export(options.plot, [".png", ".svg", ".pdf"], *inputs)
        status = (_sweep if options.command == "sweep" else _compute)(options)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        resumes = getattr(options, "output", None)
        _report("padicradii: interrupted" + "; the same command resumes" * bool(resumes))
        return 128 + signal.SIGINT
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except Exception as error:
        _report(f"padicradii: error: {_advice(describe(error))}")
        return 1
    finally:
        limits.work, limits.extension_degree = saved
