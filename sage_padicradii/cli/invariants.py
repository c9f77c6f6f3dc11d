"""The commands for slopes and for the Euler characteristic. Each gives its JSON and its lines."""

from __future__ import annotations

import re
from argparse import Namespace

from .. import DifferentialModule
from ..results.invariants_json import write_invariant
from ..results.noted import conjectured
from ..valued.numbers import rational
from ..valued.types import Json

Answer = tuple[dict[str, Json], list[str]]


def _point(options: Namespace) -> dict[str, Json]:
    return {
        "p": options.p,
        "center": str(rational(options.center, "center")),
        "log_radius": str(rational(options.log_radius, "log_radius")),
        "depth": options.depth,
    }


def _heading(data: Json) -> str:
    return "p = {p}, center = {center}, log radius = {log_radius}".format(**data)


def _line(name: str, value: str, data: Json) -> str:
    """Return a value with its name, and its mark if it is conjectured."""
    if "conjecture" in data:
        return f"{name}: {value} ({conjectured(data['conjecture']['depth'])}, not proven)"
    return f"{name}: {value}"


def padic_slopes(module: DifferentialModule, options: Namespace) -> Answer:
    """Return the p-adic slopes, and the Swan conductor."""
    question = _point(options) | {"outside": options.outside}
    slopes = module.padic_slopes(
        options.center,
        options.log_radius,
        outside=options.outside,
        depth=options.depth,
        proof=options.proof,
    )
    data = write_invariant("padic_slopes", question, slopes)
    return data, [
        f"{_heading(data)}, toward {'infinity' if options.outside else 'the centre'}",
        _line("p-adic slopes", ", ".join(map(str, slopes)), data),
        _line("Swan conductor", str(sum(slopes)), data),
    ]


def formal_slopes(module: DifferentialModule, options: Namespace) -> Answer:
    """Return the formal slopes, and the irregularity."""
    is_far = re.fullmatch(r"(?i)\s*\+?(inf|infinity|infty|oo|∞)\s*", options.center)
    center = "+Infinity" if is_far else str(rational(options.center, "center"))
    slopes = module.formal_slopes(center)
    return write_invariant("formal_slopes", {"center": center}, slopes), [
        f"formal slopes at {'infinity' if is_far else center}: {', '.join(map(str, slopes))}",
        f"irregularity: {sum(slopes)}",
    ]


def euler_characteristic(module: DifferentialModule, options: Namespace) -> Answer:
    """Return the Euler characteristic, and the hypothesis that it rests on."""
    holes = [str(rational(s, "a hole")) for text in options.holes for s in text.split(",")]
    index = module.euler_characteristic(
        options.center, options.log_radius, holes=holes, depth=options.depth, proof=options.proof
    )
    data = write_invariant("euler_characteristic", _point(options) | {"holes": holes}, index)
    removed = f" and of {', '.join(holes)}" if holes else ""
    condition = "No radius stays solvable on leaving it, so no non-Liouville hypothesis is needed."
    if index.hypothesis() is not None:
        condition = f"It holds if {index.hypothesis()}."
    return data, [
        _heading(data),
        _line("Euler characteristic", str(int(index)), data),
        f"This is on the closed disc, less the residue discs of its singular points{removed}.",
        condition,
    ]


COMMANDS = {
    "padic-slopes": padic_slopes,
    "formal-slopes": formal_slopes,
    "euler-characteristic": euler_characteristic,
}
