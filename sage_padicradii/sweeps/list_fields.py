"""Lists with named fields: tables under a header, and records of ``key = value`` lines."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from .list_lines import (
    NO_CONTENT,
    Entry,
    Formula,
    Report,
    bare,
    brackets,
    shortened,
    split,
    unquoted,
)

if TYPE_CHECKING:
    from ..valued.types import UserInput

_NAMES = ["name", "label", "id", "key", "number", "no", "no."]
_OPERATORS = re.compile(
    r"(?:differential[ _]|picard.fuchs[ _])?(?:operator|equation)s?|op|ode|formula|matrix"
)
_SEPARATORS = ["\t", ",", ";", r"\|", " {2,}"]
_QUOTED = r""" *(?:"(?:[^"]|"")*"|'[^']*'|[“‘][^”’]*[”’])"""
_PAIR = re.compile(r"""["']?([^\W\d][\w .\-/]{0,59}?)["']?\s*(?::=|=(?!=)|:)\s*(.*)""", re.DOTALL)
_LONGEST = 2000  # of a header

_Record = dict[str, tuple[int, Formula]]  # for a key, its line and its value

REMEDY = 'keys="NAME,OPERATOR"'


class Keys(NamedTuple):
    """The keys or columns that hold an operator's name, if any does, and its text."""

    name: str | None
    operator: str


def folded(key: str) -> str:
    """Return a key as it is compared."""
    return " ".join(key.casefold().split())


def read_keys(keys: UserInput) -> Keys | None:
    """Return a user's ``keys``: one or two, as text with a comma or as a sequence."""
    if keys is None:
        return None
    given = keys.split(",") if isinstance(keys, str) else keys
    if not isinstance(given, (list, tuple)) or not (
        len(given) in (1, 2) and all(isinstance(key, str) and key.strip() for key in given)
    ):
        raise ValueError(f"cannot read the keys {keys!r:.60}: write {REMEDY}, or the second alone")
    return Keys(folded(given[0]) if given[1:] else None, folded(given[-1]))


def _cells(line: str, separator: str) -> list[str]:
    """Return the cells of a row. A separator in quotes, or in brackets that close, is text."""
    cell = rf"(?:({_QUOTED} *?)|(.*?))({separator}|\Z)"
    cells: list[str] = []
    opened: list[str] = []  # the cells since a bracket that is still open, with their separators
    depth = 0
    for quoted, text, end in re.findall(cell, line, re.DOTALL):
        opened += [quoted or text, end]
        depth += brackets(text)
        if depth <= 0:
            cells.append("".join(opened[:-1]))
            opened, depth = [], 0
        if not end:
            break
    return cells + opened[::2]


def _value(cell: str) -> str:
    """Return a cell without its quotes."""
    cell = cell.strip()
    if re.fullmatch(_QUOTED, cell):
        cell = re.sub(r"^'(.*)'$", r"\1", cell[1:-1].replace('""', '"').strip())
    return cell


def _columns(line: str, separator: str) -> list[str]:
    return [folded(_value(cell).strip("*")) for cell in _cells(line.strip("\r\n "), separator)]


class Header(NamedTuple):
    """The columns of a table, and which of them hold the name and the operator."""

    separator: str
    columns: list[str]
    name: int | None
    operator: int

    def is_repeated(self, line: str) -> bool:
        """Return whether a line is this header again."""
        return len(line) < _LONGEST and _columns(line, self.separator) == self.columns

    def row(
        self, line: str, more: Iterator[tuple[int, str]], place: str, report: Report
    ) -> tuple[str | None, str] | None:
        """
        Return the name and formula in a row, or ``None`` if it is to be read as with no header.

        A cell in quotes may go on in ``more`` lines.
        """
        if re.search(rf'(?:^|{self.separator}) *"(?:[^"]|"")*\Z', line) and line.count('"') % 2:
            for _, following in islice(more, 1000):
                line += " " + following
                if following.count('"') % 2:
                    break
        is_usual = (self.name, self.operator, len(self.columns)) == (0, 1, 2)
        cells = _cells(line.strip("\r\n "), self.separator)
        is_plain = is_usual and self.separator in ",;\t" and "\n" not in line[:-1]
        if len(cells) < 2 or is_plain and (split(line.strip())[0] or re.search("=|.#", line)):
            return None
        if any(map(bare, cells[len(self.columns) :])):
            report(
                f"{place} has {len(cells)} fields, and the header {len(self.columns)}: "
                "put quotes around a field that holds the separator"
            )
            return place, bare(line)
        cells += [""] * len(self.columns)
        name = None if self.name is None else " ".join(_value(cells[self.name]).split())
        return name, unquoted(_value(cells[self.operator]))


def read_header(line: str, keys: Keys | None) -> Header | None:
    """Return the header that a line is, if it names the column of the operators."""
    if len(line) > _LONGEST or (keys is None and re.search(r"[=*^]", line.replace("**", ""))):
        return None
    is_comment = re.match(r"(?:#+|%+|//) +(?=\w)", line)
    for separator in _SEPARATORS:
        columns = _columns(line[is_comment.end() if is_comment else 0 :], separator)
        if keys:
            operators = [i for i, column in enumerate(columns) if column == keys.operator]
            names = [columns.index(key) for key in [keys.name] if key and key in columns]
        else:
            operators = [i for i, column in enumerate(columns) if _OPERATORS.fullmatch(column)]
            names = [columns.index(key) for key in _NAMES if key in columns]
        if not operators or len(columns) < 2 or (is_comment and not names):
            continue
        if not keys and len(columns) == 2 and operators == [0] and not columns[1].isalpha():
            continue  # an operator whose name is "ode"
        if len(operators) > 1 or (keys and keys.name and not names):
            listed = shortened(", ".join(filter(None, columns)), 200)
            raise ValueError(f"the columns are {listed}: say which two to take, with {REMEDY}")
        if not names and not keys and operators[0] and columns[0 : operators[0]] != [""]:
            names = [int(separator == r"\|" and not columns[0])]
        return Header(separator, columns, names[0] if names else None, operators[0])
    return None


def pick(record: Mapping[str, UserInput], keys: Keys | None, place: str) -> tuple[str, UserInput]:
    """Return the name and the operator in a dictionary."""
    fields = {folded(str(key)): value for key, value in record.items()}
    name, operator = keys or ("name" if "name" in fields else None, "operator")
    if operator not in fields or (name and name not in fields):
        listed = shortened(", ".join(fields), 200)
        raise ValueError(f"{place} has the keys {listed}: say which two to take, with {REMEDY}")
    return fields[name] if name else "", fields[operator]


def pair(line: str) -> tuple[str, str] | None:
    """Return the key and the value of a line ``key = value`` or ``key: value``."""
    match = _PAIR.fullmatch(line)
    return (folded(match[1]), match[2]) if match else None


def _records(lines: Iterable[tuple[int, str]], keys: Keys) -> Iterator[_Record]:
    record: _Record = {}
    key, is_compact = "", False
    for number, raw in lines:
        line = raw.strip()
        if line.startswith(("#", "%", "//")):
            continue
        if NO_CONTENT.match(line) or re.fullmatch(r"\[+[A-Za-z][\w .]+\]+", line):
            if is_compact or keys.operator in record:  # Double spacing ends no record.
                yield record
                record, is_compact = {}, False
            key = ""
            continue
        found = pair(line)
        if key == keys.operator and (not found or record[key][1].in_display()):
            formula = record[key][1]
            formula.add(bare(line), formula.gap(line))
        elif found:
            if found[0] in record:
                yield record
                record, key = {}, ""
            is_compact, key = bool(key), found[0]
            value = bare(found[1]) if key == keys.operator else found[1].partition(" # ")[0]
            record[key] = number, Formula(value)
    yield record


def read_records(lines: Iterable[tuple[int, str]], keys: Keys, report: Report) -> Iterator[Entry]:
    """Yield the entry of each record. Records end at an empty line, or where a key comes again."""
    seen: dict[str, None] = {}
    lacking = []
    for record in _records(lines, keys):
        seen |= {key: None for key in record if len(seen) < 50 or key in keys}
        name = _value(str(record.get(keys.name or "", (0, ""))[1]).rstrip(",; "))
        number, formula = record.get(keys.operator, (0, ""))
        if text := str(formula).strip():
            yield Entry(name, text if "\n" in text else unquoted(text), f"line {number}")
        elif name or number:
            lacking.append(shortened(name or f"on line {number}"))
    for key in keys:
        if key and key not in seen:
            listed = f"; the keys are {shortened(', '.join(seen), 200)}" * bool(seen)
            raise ValueError(f"no header or record has the key {shortened(key)!r}{listed}")
    for name in lacking:
        report(f"left out: the record {name} has no {shortened(keys.operator)}")
