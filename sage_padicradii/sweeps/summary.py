"""The summary of a sweep: what is proven, and apart from it what is conjectured."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from .lists import shortened
from .rows import VERDICTS, Row, asks_for_conjectures, conjectured_verdict, verdict

Lines = Iterable[tuple[str, list[Row]]]
"""Each name of a list, with its rows."""

HINT = "A larger depth= may decide more, and proof=False gives a conjecture for the rest."

_MOST_LINES = 30


def _at_most(lines: Iterator[str]) -> Iterator[str]:
    yield from islice(lines, _MOST_LINES)
    if more := sum(1 for _ in lines):
        yield f"  and {more} more"


def _not_solvable(lines: Lines) -> Iterator[str]:
    for name, rows in lines:
        if primes := [str(row["p"]) for row in rows if verdict(row) == "not solvable"]:
            yield f"  {shortened(name)} is not solvable at p = {', '.join(primes)}"


def _conjectured_not_solvable(lines: Lines) -> Iterator[str]:
    for name, rows in lines:
        primes = []
        for row in rows:
            guess = conjectured_verdict(row)
            if guess and guess[0] == "not solvable":
                primes.append(f"{row['p']} (depth {guess[1]})")
        if primes:
            yield f"  {shortened(name)} is conjectured not solvable at p = {', '.join(primes)}"


def _conjectures(found: str, depths: Counter[int]) -> str:
    """Return the number of conjectures for one verdict, with their depths."""
    least, most = min(depths), max(depths)
    span = f"depth {least}" if least == most else f"depths {least} to {most}"
    return f"{depths.total()} {found} ({span})"


def summary(lines: Callable[[], Lines]) -> Iterator[str]:
    """Yield the summary of the rows, which ``lines()`` reads anew for each part of it."""
    proven: Counter[str] = Counter()
    conjectured: dict[str, Counter[int]] = defaultdict(Counter)
    needs_hint, warned = False, 0
    for _, rows in lines():
        warned += any(row.get("warnings") for row in rows)
        for row in rows:
            proven[verdict(row)] += 1
            if guess := conjectured_verdict(row):
                conjectured[guess[0]][guess[1]] += 1
            is_open = any(radius["lower"] != radius["upper"] for radius in row.get("radii", []))
            needs_hint |= is_open and not asks_for_conjectures(row)

    counts = ", ".join(f"{proven[found]} {found}" for found in VERDICTS if proven[found])
    yield f"Sweep of {proven.total()} job{'s' * (proven.total() != 1)}: {counts}"
    yield from _at_most(_not_solvable(lines()))
    if conjectured:
        counts = ", ".join(_conjectures(*item) for item in sorted(conjectured.items()))
        yield f"Of the undecided, conjectured and not proven: {counts}"
        yield from _at_most(_conjectured_not_solvable(lines()))
    if needs_hint:
        yield HINT
    if warned:
        operators = "1 operator was" if warned == 1 else f"{warned} operators were"
        yield f'{operators} read with a warning, which the field "warnings" of the rows holds.'
