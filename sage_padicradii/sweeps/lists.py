"""Lists of operators, as people save them. Only the layout is read here, not the formulas."""

from __future__ import annotations

import codecs
import io
import os
import re
import sys
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING

from . import list_fields, list_lines
from .list_fields import Header, Keys
from .list_lines import NO_CONTENT, Entry, Formula, Report, shortened

if TYPE_CHECKING:
    from ..valued.types import UserInput

__all__ = ["Entry", "Report", "read_list", "read_one", "shortened"]

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_LATIN = {0xDC00 + n: bytes([n]).decode("cp1252", "replace") for n in range(128, 256)}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))
_NOT_AN_OPERATOR = re.compile(
    r"[.~].*|.*~|(readme|licen[cs]e|copying)(\..*)?|thumbs\.db|desktop\.ini"
    r"|.*\.(jsonl|csv|png|svg|pdf|md|rst|bak)",
    re.IGNORECASE,
)


def _decoded(stream: io.BufferedReader, title: str, report: Report) -> Iterator[str]:
    """Yield the lines of a binary stream. What is neither UTF-8, 16 nor 32 is Latin-1."""
    start = stream.peek(4)[:4]
    unmarked = {0: "utf-16-be", 1: "utf-16-le"}.get(start.find(0), "utf-8")
    encoding = next((name for mark, name in _MARKS if start.startswith(mark)), unmarked)
    errors = "surrogateescape" if encoding == "utf-8" else "replace"
    warned = False
    with io.TextIOWrapper(stream, encoding, errors) as lines:
        for number, line in enumerate(lines, 1):
            if "\0" in line.rstrip("\0"):
                raise ValueError(f"{title} is not a text file: save the operators as plain text")
            if not warned and line != line.translate(_LATIN):
                report(f"line {number} of {title} is not UTF-8, and is read as Latin-1")
                warned = True
            yield line.translate(_LATIN).rstrip("\0")


def _title(path: str | os.PathLike[str]) -> str:
    return "standard input" if path == "-" else os.fspath(path)


def _lines(path: str | os.PathLike[str], report: Report) -> Iterator[str]:
    """Yield the lines of a file, or of standard input if ``path`` is ``"-"``."""
    standard = path == "-"
    with open(sys.stdin.fileno() if standard else path, "rb", closefd=not standard) as stream:
        yield from _decoded(stream, _title(path), report)


class _Reader:
    """
    The entries on some lines; a bare operator has an empty name.

    A line with no name continues the one before if it starts with ``+``, is indented further and
    starts with ``-``, or is in a display of TeX. In a ``single`` formula, so does any break at a
    sign or in brackets.
    """

    def __init__(self, report: Report, let: Collection[str], keys: Keys | None) -> None:
        self.report, self.let, self.keys = report, let, keys

    def entries(self, lines: Iterable[str], single: bool = False) -> Iterator[Entry]:
        cleaned = (unicodedata.normalize("NFC", line.translate(_INVISIBLE)) for line in lines)
        numbered: Iterator[tuple[int, str]] = enumerate(cleaned, 1)
        pairs: dict[str, int] = {}
        for number, raw in numbered:  # up to the header, or the first record or operator
            line = raw.strip()
            if header := list_fields.read_header(raw.strip("\r\n "), self.keys):
                name = "" if header.name is None else header.columns[header.name]
                self.report(
                    f"line {number} is read as a header: "
                    + f"names under {shortened(name)!r}, " * bool(name)
                    + f"operators under {shortened(header.columns[header.operator])!r}"
                )
                return self._rows(numbered, header, single)
            if NO_CONTENT.match(line):
                continue
            rest = chain([(number, raw)], numbered)
            found = list_fields.pair(line)
            if self.keys and found:
                return list_fields.read_records(rest, self.keys, self.report)
            if not self.keys and not list_lines.is_prose(list_lines.split(line)[1], self.let):
                return self._rows(rest, None, single, pairs)
            if not self.keys:
                self._check_records(pairs, line)
                self.report(f"line {number} is read as a title: {shortened(line)}")
        return list_fields.read_records([], self.keys, self.report) if self.keys else iter(())

    def _check_records(self, pairs: dict[str, int], line: str) -> None:
        """Refuse lines that are all ``key = value``, once a key that is no label comes again."""
        found = None if "" in pairs or "=" not in line[:80] else list_fields.pair(line)
        key, value = found or ("", "")
        pairs[key] = pairs.get(key, 0) + 1
        if "" not in pairs and pairs[key] > 1 < len(pairs) and not re.search("[-+*^'[{]", value):
            raise ValueError(
                f"these are records with the keys {shortened(', '.join(pairs), 200)}: "
                f"say which two to take, with {list_fields.REMEDY}"
            )

    def _rows(
        self,
        numbered: Iterator[tuple[int, str]],
        header: Header | None,
        single: bool,
        pairs: dict[str, int] | None = None,
    ) -> Iterator[Entry]:
        entry, formula, margin = None, Formula(), 0
        for number, raw in numbered:
            line, indent, place = raw.strip(), len(raw) - len(raw.lstrip()), f"line {number}"
            if NO_CONTENT.match(line) or (header and header.is_repeated(raw)):
                continue
            if pairs is not None:
                self._check_records(pairs, line)
            row = header and header.row(raw, numbered, place, self.report)
            name, text = row or list_lines.split(line, self.let)
            if row and not text:
                self.report(f"left out: {place} has no operator")
                continue
            if entry is not None and not row:
                if formula.is_open() if single else not name and formula.in_display():
                    formula.add(list_lines.bare(line))
                    continue
                has_minus = not name and text.startswith(("-", "−", "–"))
                is_rest = text[:1] == "+" or (has_minus and indent > margin)
                if not name and (is_rest or (single and formula.runs_into(text))):
                    formula.add(text)
                    continue
                if has_minus and entry.name:
                    self.report(
                        f"{place} starts with a minus, and is read as an operator of its own: "
                        f"indent it if it continues {shortened(entry.name)}"
                    )
            if entry is not None:
                yield entry._replace(text=str(formula))
            entry, formula, margin = Entry(name or "", "", place), Formula(text), indent
        if entry is not None:
            yield entry._replace(text=str(formula))

    def one(self, path: str | os.PathLike[str]) -> Entry:
        """Return the one entry in a file."""
        title = _title(path)
        reader = _Reader(lambda note: self.report(f"{title}: {note}"), self.let, self.keys)
        entries = list(islice(reader.entries(_lines(path, self.report), single=True), 2))
        if not entries:
            raise ValueError(f"{title} holds no operator")
        if entries[1:]:
            raise ValueError(
                f"{title} holds a second operator on {entries[1].place}: join the lines if they "
                "are one, or sweep it as a list of operators"
            )
        return entries[0]

    def folder(self, folder: Path) -> Iterator[Entry]:
        """Yield an entry for each file of a folder, ``2`` before ``10``."""

        def order(name: str) -> list[int | str]:
            return [int(x) if n % 2 else x for n, x in enumerate(re.split(r"([0-9]+)", name))]

        for name in sorted(os.listdir(folder), key=order):
            title = os.fsencode(name).decode("utf-8", "backslashreplace")
            title = unicodedata.normalize("NFC", title)
            if (folder / name).is_file() and not _NOT_AN_OPERATOR.fullmatch(name):
                try:
                    entry = self.one(folder / name)
                except (OSError, ValueError) as error:
                    self.report(f"left out: {error}" + f" (in {title})" * (name not in str(error)))
                else:
                    name = entry.name if self.keys else ""
                    yield Entry(
                        name or re.sub(r"(?i)\.txt$", "", title), entry.text, f"file {title}"
                    )
            elif not name.startswith("."):
                self.report(f"left out: {title} is not a file of one operator")

    def items(self, items: Iterator[UserInput]) -> Iterator[Entry]:
        """Yield the entries for lines, pairs (name, operator), operators, or dictionaries."""
        for n, item in enumerate(items, 1):
            place = f"item {n}"
            if n == 1 and isinstance(item, str):
                if self.keys or list_fields.read_header(item.strip(), None):
                    yield from self.entries(map(str, chain([item], items)))
                    return
            if isinstance(item, Mapping):
                item = list_fields.pick(item, self.keys, place)
            elif self.keys:
                raise ValueError(f"{place} has no keys: leave keys= out")
            if isinstance(item, str):
                if not NO_CONTENT.match(item.strip()):
                    name, formula = list_lines.split(item.strip(), self.let)
                    yield Entry(name or "", formula, place)
            elif (
                isinstance(item, (tuple, list)) and len(item) == 2 and not isinstance(item[0], list)
            ):
                yield Entry(str(item[0]), _text(item[1], place), place)
            else:
                yield Entry("", _text(item, place), place)


def _text(operator: UserInput, place: str) -> str:
    """Return an operator that was given in Python as text, which is what workers receive."""
    if isinstance(operator, str):
        formula = Formula()
        for line in filter(None, (" ".join(line.split()) for line in operator.split("\n"))):
            formula.add(line, formula.gap(line))
        return str(formula).strip()
    from .. import DifferentialModule  # This starts Sage.

    # isort: split
    from sage.rings.rational_field import QQ

    remedy = "a sweep takes equations with rational coefficients"
    try:
        if not isinstance(operator, DifferentialModule):
            operator = DifferentialModule(operator, 2)  # The prime plays no part.
    except (TypeError, ValueError) as error:
        raise ValueError(f"{place}: {remedy} ({error})") from None
    G = operator.connection_matrix()
    constants = G.base_ring().base_ring()
    if constants is not QQ:
        raise ValueError(f"{place}: {remedy}, not coefficients in {constants}")
    T = QQ["T"]
    return str([[T(g.numerator().list()) / T(g.denominator().list()) for g in row] for row in G])


def read_one(
    path: str | os.PathLike[str],
    report: Report,
    *,
    let: Collection[str] | None = None,
    keys: UserInput = None,
) -> str:
    """Return the one operator or matrix in a file."""
    return _Reader(report, let or (), list_fields.read_keys(keys)).one(path).text


def read_list(
    source: UserInput, report: Report, *, let: Collection[str] | None = None, keys: UserInput = None
) -> Iterator[Entry]:
    """
    Yield the entries of a file, a folder, a mapping, or an iterable of lines or of pairs.

    The names in ``let`` are not taken for words of a title. ``keys`` names the columns of a table,
    or the keys of records.
    """
    reader = _Reader(report, let or (), list_fields.read_keys(keys))
    if isinstance(source, str) and "\n" in source:
        entries = reader.entries(source.split("\n"))
    elif not isinstance(source, (str, os.PathLike)):
        entries = reader.items(iter(source.items() if hasattr(source, "items") else source))
    elif source != "-" and os.path.isdir(source):
        entries = reader.folder(Path(source))
    else:
        entries = reader.entries(_lines(source, report))
    for entry in entries:
        yield entry._replace(name=entry.name or entry.text or entry.place)
