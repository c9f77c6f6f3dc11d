"""The rows of a finished sweep: their summary, CSV and picture."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice
from typing import TYPE_CHECKING

from .files import FilePath, check_suffix, naming
from .lists import Entry, shortened
from .rows import VERDICTS, Row, verdict
from .store import Store

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _cell(value: object) -> str:
    """Return a cell; an apostrophe guards text that might become a number, date or formula."""
    if not isinstance(value, str):
        return "" if value is None else str(value)
    plain = re.fullmatch(r"(?i)(?!true$|false$)([^\W\d][^\d]*)?", value)
    return value if plain else "'" + value


class Sweep:
    """
    The rows of a sweep, in the order of the list and then of the primes.

    A row is a dictionary, as in the output file. :func:`~sage_padicradii.from_json` turns it
    into radii. Printing a sweep gives its summary.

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

    def __reduce__(self) -> tuple[Callable[[list[Row]], Sweep], tuple[list[Row]]]:
        return _from_rows, (list(self),)

    def _not_solvable(self) -> Iterator[str]:
        for name, rows in self._lines():
            if primes := [str(row["p"]) for row in rows if verdict(row) == "not solvable"]:
                yield f"  {shortened(name)} is not solvable at p = {', '.join(primes)}"

    def __repr__(self) -> str:
        counts = Counter(map(verdict, self))
        total = ", ".join(f"{counts[key]} {key}" for key in VERDICTS if counts[key])
        found = self._not_solvable()
        lines = [f"Sweep of {len(self)} job{'s' * (len(self) != 1)}: {total}", *islice(found, 30)]
        if more := sum(1 for _ in found):
            lines.append(f"  and {more} more")
        return "\n".join(lines)

    def to_csv(self, path: FilePath) -> None:
        """
        Write the rows to a file that a spreadsheet opens.

        INPUT:

        - ``path`` -- a file name that ends in ``.csv``

        Text that a spreadsheet would convert, such as the name ``1.10``, gets an apostrophe.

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
        with naming(path), open(path, "w", encoding="utf-8-sig", newline="") as stream:
            writer = csv.writer(stream)
            writer.writerow(columns)
            for row in self:
                for side in ("lower", "upper"):
                    row[side] = " ".join(radius[side] for radius in row.get("radii", []))
                row["verdict"] = verdict(row)
                writer.writerow(_cell(row.get(column)) for column in columns)

    def plot(self) -> Figure:
        r"""
        Return a heat map of operators against primes, as a Matplotlib figure.

        The colour of a cell with a radius that is not solvable gives `\log(\rho/R_1)`, in units
        of `1/(p - 1)`.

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
