"""The rows of a finished sweep: their summary, CSV and picture."""

from __future__ import annotations

import csv
import operator
import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from .files import FilePath, check_suffix, naming
from .lists import Entry
from .rows import Row, asks_for_conjectures, conjectured_verdict, verdict
from .store import Store
from .summary import summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _cell(value: object) -> str:
    """Return a cell; an apostrophe guards text that might become a number, date or formula."""
    if not isinstance(value, str):
        return "" if value is None else str(value)
    plain = re.fullmatch(r"(?i)(?!true$|false$)([^\W\d][^\d]*)?", value)
    return value if plain else "'" + value


def _derived_fields(row: Row) -> dict[str, object]:
    """Return the columns of a spreadsheet that are no fields of the row."""
    radii = row.get("radii", [])
    fields: dict[str, object] = {"verdict": verdict(row)}
    for side in "lower", "upper":
        fields[side] = " ".join(radius[side] for radius in radii)
    conjectures = [radius.get("conjecture") for radius in radii]
    if any(conjectures):
        fields["conjecture"] = " ".join(f"{c['log']}?" if c else "." for c in conjectures)
        fields["conjecture_depth"] = min(c["depth"] for c in conjectures if c)
    if guess := conjectured_verdict(row):
        fields["conjectured_verdict"] = f"{guess[0]}?"
    return fields


class Sweep:
    """
    The rows of a sweep, in the order of the list and then of the primes.

    A row is a dictionary, as in the output file. :func:`~sage_padicradii.from_json` turns it
    into radii. Printing a sweep gives its summary. Sweeps are equal when their rows are.

    EXAMPLES::

        sage: from sage_padicradii import sweep
        sage: rows = sweep({"exp": "D - 1"}, [2, 3], depth=1)
        sage: len(rows), [row["radii"][0]["upper"] for row in rows]
        (2, ['-1', '-1/2'])
    """

    def __init__(self, store: Store) -> None:
        self._store = store

    def _lines(self) -> Iterator[tuple[str, list[Row]]]:
        """Yield each name with its rows."""
        for name, _, _ in self._store.entries():
            yield name, [self._store.row(name, p) for p in self._store.primes]

    def __iter__(self) -> Iterator[Row]:
        return (row for _, rows in self._lines() for row in rows)

    def __len__(self) -> int:
        return sum(1 for _ in self._store.entries()) * len(self._store.primes)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sweep):
            return NotImplemented
        return len(self) == len(other) and all(map(operator.eq, self, other))

    def __hash__(self) -> int:
        return hash((len(self), *self._store.primes))

    def __reduce__(self) -> tuple[Callable[[list[Row]], Sweep], tuple[list[Row]]]:
        return _from_rows, (list(self),)

    def __repr__(self) -> str:
        return "\n".join(summary(self._lines))

    def to_csv(self, path: FilePath) -> None:
        """
        Write the rows to a file that a spreadsheet opens.

        INPUT:

        - ``path`` -- a file name that ends in ``.csv``

        Text that a spreadsheet would convert, such as the name ``1.10``, gets an apostrophe.
        Conjectures have columns of their own.

        EXAMPLES::

            sage: from sage_padicradii import sweep
            sage: path = tmp_filename(ext=".csv")
            sage: sweep({"1.10": "D - 1"}, [3], depth=1).to_csv(path)
            sage: with open(path, encoding="utf-8-sig") as stream:
            ....:     print(stream.read())
            name,p,center,log_radius,depth,verdict,lower,upper,error
            '1.10,3,'0,'0,...,not solvable,'-1/2,'-1/2,
        """
        check_suffix(path, [".csv"])
        columns = "name p center log_radius depth verdict lower upper error".split()
        if any(map(asks_for_conjectures, self)):
            columns += ["conjectured_verdict", "conjecture", "conjecture_depth"]
        with naming(path), open(path, "w", encoding="utf-8-sig", newline="") as stream:
            writer = csv.writer(stream)
            writer.writerow(columns)
            for row in self:
                fields = row | _derived_fields(row)
                writer.writerow(_cell(fields.get(column)) for column in columns)

    def plot(self) -> Figure:
        r"""
        Return a heat map of operators against primes, as a Matplotlib figure.

        The colour of a cell with a radius that is not solvable gives `\log(\rho/R_1)`, in units
        of `1/(p - 1)`. A conjectured verdict is pale, and bears a question mark and its depth.

        EXAMPLES::

            sage: from sage_padicradii import sweep
            sage: figure = sweep({"exp": "D - 1"}, [2, 3], depth=1).plot()
            sage: figure.savefig(tmp_filename(ext=".svg"))
        """
        from ..plots.heat_map import heat_map

        return heat_map(self._lines(), self._store.primes)


def _from_rows(rows: list[Row]) -> Sweep:
    """Return the sweep with these rows. Pickles name this function."""
    store = Store(sorted({row["p"] for row in rows}))
    store.add_entries((Entry(row["name"], "", "") for row in rows), lambda note: None)
    for row in rows:
        store.add_row(row)
    return Sweep(store)
