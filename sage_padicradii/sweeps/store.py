"""
The index of a sweep: its operators and its rows.

It is a temporary SQLite database, so that memory does not grow with the list.
"""

from __future__ import annotations

import json
import sqlite3
import weakref
from collections.abc import Iterable, Iterator, Sequence

from .files import ELSEWHERE, ResultFile
from .lists import Entry, Report, shortened
from .rows import Row, Settings, fingerprint
from .settings import difference


def _read_row(line: bytes, place: str) -> Row:
    """Return the row on a line of a file of results, or refuse it."""
    from ..results.json_format import check_row

    try:
        row = json.loads(line.decode())
        # A row is only looked up at a prime. To test its p would take PARI, and the main thread.
        has_p = isinstance(row, dict) and type(row.get("p")) is int
        check_row(row | {"p": 0} if has_p else row)
    except (ValueError, RecursionError) as error:
        raise ValueError(
            f"{place} is not the row of a sweep, as one line of JSON in UTF-8 ({error}): "
            f"mend it, or {ELSEWHERE}"
        ) from None
    return row


class Store:
    """The operators of a sweep, and the last row for each of them at each prime."""

    def __init__(self, primes: Sequence[int]) -> None:
        self.primes = primes
        self._index = sqlite3.connect("", check_same_thread=False)
        weakref.finalize(self, self._index.close)
        self._write("CREATE TABLE entries (name TEXT UNIQUE, text TEXT, place TEXT)")
        self._write("CREATE TABLE rows (name TEXT, p TEXT, row TEXT, UNIQUE (name, p))")

    def _write(self, statement: str, *values: str) -> None:
        try:
            self._index.execute(statement, values)
        except sqlite3.OperationalError as error:
            raise OSError(
                f"cannot write the sweep's index, a temporary file ({error}): free some space in "
                "/var/tmp or /tmp, or set TMPDIR to another folder"
            ) from None

    def _text(self, name: str) -> str | None:
        found = self._index.execute("SELECT text FROM entries WHERE name = ?", [name]).fetchone()
        return found and found[0]

    def add_entries(self, entries: Iterable[Entry], report: Report) -> None:
        """Add operators. A repeated line counts once; a name used again gets a number."""
        for first, text, place in entries:
            name, count = first, 1
            while (taken := self._text(name)) is not None:
                if fingerprint(taken) == fingerprint(text):
                    report(f"{place} repeats {shortened(name)}, and is left out")
                    break
                count += 1
                name = f"{first} ({count})"
            else:
                if count > 1:
                    report(f"{place}: the name is taken, so this one is called {shortened(name)}")
                self._write("INSERT INTO entries VALUES (?, ?, ?)", name, text, place)

    def entries(self) -> Iterator[Entry]:
        """Return the operators, in the order of the list."""
        return map(Entry._make, self._index.execute("SELECT * FROM entries ORDER BY rowid"))

    def row(self, name: str, p: int) -> Row:
        """Return the row of an operator at a prime; it is empty if there is none."""
        query = "SELECT row FROM rows WHERE name = ? AND p = ?"
        found = self._index.execute(query, [name, str(p)]).fetchone()
        return json.loads(found[0]) if found else {}

    def add_row(self, row: Row) -> None:
        """Keep a row, in place of any other for its operator and prime."""
        values = row["name"], str(row["p"]), json.dumps(row)
        self._write("REPLACE INTO rows VALUES (?, ?, ?)", *values)

    def resume(self, file: ResultFile, settings: Settings) -> None:
        """Take in the rows of a file, which have to fit this sweep."""
        for place, line in file.lines():
            row = _read_row(line, place)
            if change := difference(row["settings"], settings):
                raise ValueError(f"{place} was computed {change}: resume it so, or {ELSEWHERE}")
            text = self._text(row["name"])
            if text is None:
                continue
            if "error" not in row and row["fingerprint"] != fingerprint(text):
                raise ValueError(
                    f"{place} was computed before the operator {shortened(row['name'])} was "
                    f"edited, or came to be read otherwise: give it a new name, or {ELSEWHERE}"
                )
            if "radii" not in self.row(row["name"], row["p"]):
                self.add_row(row)
