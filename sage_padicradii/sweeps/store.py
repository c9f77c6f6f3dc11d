"""
The state of a sweep: its file of results, and an index of its operators and rows.

The index is a temporary SQLite database, so that memory does not grow with the list.
"""

from __future__ import annotations

import codecs
import errno
import fcntl
import hashlib
import json
import os
import re
import sqlite3
import weakref
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any

from .lists import Entry, Report, shortened
from .worker import Row

_ROW_START = b'{"format": '
_ELSEWHERE = "choose another output file"


def fingerprint(text: str) -> str:
    """Return what identifies an operator, however it is spaced."""
    return hashlib.sha256(re.sub(r"\B\s|\s\B", "", text).encode()).hexdigest()[:16]


def _is_cut_short(line: bytes) -> bool:
    """Return whether a line is the beginning of one row, and no more."""
    if not _ROW_START.startswith(line[: len(_ROW_START)]) or line.count(_ROW_START) > 1:
        return False
    try:
        json.JSONDecoder().raw_decode(line.decode("latin-1"))
    except ValueError:
        return True
    return False


class Store:
    """The operators of a sweep, and the last row for each of them at each prime."""

    def __init__(self, primes: Sequence[int]) -> None:
        self.primes = primes
        self._output: IO[bytes] | None = None
        self._index = sqlite3.connect("", check_same_thread=False)
        weakref.finalize(self, self._index.close)
        self._index.execute("CREATE TABLE entries (name TEXT UNIQUE, text TEXT, place TEXT)")
        self._index.execute("CREATE TABLE rows (name TEXT, p TEXT, row TEXT, UNIQUE (name, p))")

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
                self._index.execute("INSERT INTO entries VALUES (?, ?, ?)", [name, text, place])

    def entries(self) -> Iterator[Entry]:
        """Return the operators, in the order of the list."""
        return map(Entry._make, self._index.execute("SELECT * FROM entries ORDER BY rowid"))

    def row(self, name: str, p: int) -> Row | None:
        """Return the row of an operator at a prime, if there is one."""
        query = "SELECT row FROM rows WHERE name = ? AND p = ?"
        found = self._index.execute(query, [name, str(p)]).fetchone()
        return found and json.loads(found[0])

    def _keep(self, row: Row) -> None:
        values = [row["name"], str(row["p"]), json.dumps(row)]
        self._index.execute("REPLACE INTO rows VALUES (?, ?, ?)", values)

    def append(self, row: Row) -> None:
        """Record a row, and hand it to the system before returning."""
        if self._output is not None:
            self._output.write(json.dumps(row).encode() + b"\n")
            self._output.flush()
        self._keep(row)

    @contextmanager
    def writing(self, path: Any, settings: Row) -> Iterator[None]:
        """Take in the rows of a file, which have to fit this sweep, and append to it meanwhile."""
        if path is None:
            yield
            return
        if path == "-" or (os.path.exists(path) and not os.path.isfile(path)):
            raise ValueError(f"{path} is not a regular file: {_ELSEWHERE}")
        with open(path, "a+b") as stream:
            try:
                fcntl.lockf(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError as error:  # Some network file systems have no locks.
                if error.errno in (errno.EACCES, errno.EAGAIN):
                    raise ValueError(f"another sweep is writing to {path}: {_ELSEWHERE}") from None
            self._resume(stream, path, settings)
            self._output = stream
            try:
                yield
            finally:
                self._output = None

    def _resume(self, stream: IO[bytes], path: Any, settings: Row) -> None:
        """Read the file. Only once all of it is accepted, drop a last line that was cut short."""
        stream.seek(0)
        end, ended = 0, True
        for number, line in enumerate(stream, 1):
            content = line.removeprefix(codecs.BOM_UTF8).strip(b" \t\r\n\0")
            if not line.endswith(b"\n") and _is_cut_short(content):
                stream.truncate(end)
                break
            if content:
                self._take(content, f"{path}, line {number}", settings)
            end, ended = end + len(line), line.endswith(b"\n")
        if not ended:
            stream.write(b"\n")

    def _take(self, line: bytes, place: str, settings: Row) -> None:
        """Index a stored row, or refuse it."""
        from ..results.json_format import check_row

        try:
            check_row(row := json.loads(line.decode()))
        except (ValueError, RecursionError) as error:
            raise ValueError(
                f"{place} is not the row of a sweep, as one line of JSON in UTF-8 ({error}): "
                f"mend it, or {_ELSEWHERE}"
            ) from None
        for key in {**settings, **row["settings"]}:
            theirs, ours = row["settings"].get(key), settings.get(key)
            if theirs != ours:
                raise ValueError(
                    f"{place} was computed with {key} = {theirs}, not {ours}: {_ELSEWHERE}"
                )
        text = self._text(row["name"])
        if text is None:
            return
        if "error" not in row and row["fingerprint"] != fingerprint(text):
            raise ValueError(
                f"{place} was computed before the operator {shortened(row['name'])} was edited: "
                f"give the new one a new name, or {_ELSEWHERE}"
            )
        if "error" in (self.row(row["name"], row["p"]) or ["error"]):
            self._keep(row)
