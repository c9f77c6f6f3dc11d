"""Lists of operators, as people save them. Only the layout is read here, not the formulas."""

from __future__ import annotations

import codecs
import io
import os
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_LATIN = {0xDC00 + n: bytes([n]).decode("cp1252", "replace") for n in range(128, 256)}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))
_NO_CONTENT = re.compile(r"#|%|//|```|sep=.$|[-=_*~,;\s]*$")
_NAMED = re.compile(
    r"""
    (?: ['‘’](?P<single>.*?)['‘’] \s* (?::=|[,;:\s])
      | ["“”](?P<double>.*?)["“”] \s* (?::=|[,;:\s])
      | (?P<colon>[^:\#]*) :=?
      | (?P<plain>(?: [^,;\t\#*^+(\[{] | \([^(),]*\) )*) [,;\t]
    ) \s* (?=[^\#\s,;])
    """,
    re.VERBOSE,
)
_DERIVATION = re.compile(r"(?<![^\W\d])(?:D[a-zA-Z]?|[Tt]heta|θ)(?![\w.])")
_BREAK = re.compile(r"[-−–+*/^=\\]\n|\n[-−–+*/^=\[]")
_KNOWN_WORDS = re.compile(r"(?i)\\[a-z]+|\b(theta|diff|derivative|matrix|lambda|tau|phi|psi)\b")
_NOT_AN_OPERATOR = re.compile(
    r"[.~].*|.*~|(readme|licen[cs]e|copying)(\..*)?|thumbs\.db|desktop\.ini"
    r"|.*\.(jsonl|csv|png|svg|pdf|md|rst|bak)",
    re.IGNORECASE,
)

Report = Callable[[str], None]


class Entry(NamedTuple):
    """An operator or a matrix as text, with its name and the place where it was found."""

    name: str
    text: str
    place: str


def _decoded(stream: Any, title: str, report: Report) -> Iterator[str]:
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


def _bare(line: str) -> str:
    return " ".join(line.partition("#")[0].split())


def _is_open(formula: str) -> bool:
    return sum(map(formula.count, "([{")) > sum(map(formula.count, ")]}"))


def _split(line: str) -> tuple[str | None, str]:
    """Return the name on a line, or ``None``, and its formula."""
    name = None
    match = _NAMED.match(line)
    # A tab inside a bare operator separates nothing.
    if match and not (
        match[0].rstrip(" ")[-1] == "\t" and _DERIVATION.search(match["plain"] or "")
    ):
        name, line = match[match.lastgroup or 0].strip(), line[match.end() :]
        if match.lastgroup == "double":
            name = re.sub(r"^'(.*)'$", r"\1", name.replace('""', '"'))
    formula = _bare(line)
    if not _is_open(formula):
        formula = formula.strip(",; ")
    if re.fullmatch(r"""['"‘“].*['"’”]""", formula):
        formula = formula[1:-1].strip()
    return name, formula


def _is_prose(formula: str) -> bool:
    """Return whether some text is made of words, and is not a formula with a slip in it."""
    words = re.findall(r"[^\W\d]{3,}", _KNOWN_WORDS.sub(" ", formula))
    return len(words) > bool(re.search(r"\s[-+]\s", formula)) and not re.search(r"[*^]", formula)


def _continued(entry: Entry, more: str) -> Entry:
    before = entry.text[:-1] if entry.text.endswith("\\") else entry.text + " "
    return entry._replace(text=before + more)


def _entries(lines: Iterable[str], report: Report, single: bool = False) -> Iterator[Entry]:
    """
    Yield the entries on some lines; a bare operator has an empty name.

    A line with no name continues the one before if it starts with ``+``, or is indented further
    and starts with ``-``. In a ``single`` formula, so does any break at a sign or in brackets.
    """
    entry, margin = None, 0
    for number, raw in enumerate(lines, 1):
        raw = unicodedata.normalize("NFC", raw.translate(_INVISIBLE))
        line, indent = raw.strip(), len(raw) - len(raw.lstrip())
        if _NO_CONTENT.match(line):
            continue
        name, formula = _split(line)
        if entry is None:
            if _is_prose(formula):
                report(f"line {number} is read as a title: {shortened(line)}")
                continue
        elif single and _is_open(entry.text):
            entry = _continued(entry, _bare(line))
            continue
        elif not name and (
            re.match("[-−–+]" if indent > margin else r"\+", formula)
            or (single and _BREAK.search(f"{entry.text[-1:]}\n{formula[:1]}"))
        ):
            entry = _continued(entry, formula)
            continue
        else:
            yield entry
        entry, margin = Entry(name or "", formula, f"line {number}"), indent
    if entry is not None:
        yield entry


def shortened(text: str, width: int = 40) -> str:
    """Return text that is safe to print in a column."""
    text = "".join(c if c.isprintable() else "?" for c in text)
    return text if len(text) <= width else text[: width - 3] + "..."


def read_one(
    path: str | os.PathLike[str], report: Report, *, let: Any = None, keys: Any = None
) -> str:
    """Return the one operator or matrix in a file."""
    title = _title(path)
    lines = _lines(path, report)
    entries = list(_entries(lines, lambda note: report(f"{title}: {note}"), single=True))
    if len(entries) != 1:
        if not entries:
            raise ValueError(f"{title} holds no operator")
        raise ValueError(
            f"{title} holds a second operator on {entries[1].place}: "
            "join the lines if they are one, or sweep it as a list"
        )
    return entries[0].text


def _read_folder(folder: Path, report: Report) -> Iterator[Entry]:
    """Yield an entry for each file of a folder, ``2`` before ``10``."""

    def order(name: str) -> list[Any]:
        return [int(x) if n % 2 else x for n, x in enumerate(re.split(r"([0-9]+)", name))]

    for name in sorted(os.listdir(folder), key=order):
        title = unicodedata.normalize("NFC", os.fsencode(name).decode("utf-8", "backslashreplace"))
        if (folder / name).is_file() and not _NOT_AN_OPERATOR.fullmatch(name):
            try:
                text = read_one(folder / name, report)
            except (OSError, ValueError) as error:
                report(f"left out: {error}")
            else:
                yield Entry(re.sub(r"(?i)\.txt$", "", title), text, f"file {title}")
        elif not name.startswith("."):
            report(f"left out: {title} is not a file of one operator")


def _text(operator: Any, place: str) -> str:
    """Return an operator that was given in Python as text, which is what workers receive."""
    if isinstance(operator, str):
        return " ".join(operator.split())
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


def read_list(source: Any, report: Report, *, let: Any = None, keys: Any = None) -> Iterator[Entry]:
    """Yield the entries of a file, a folder, a mapping, or an iterable of lines or of pairs."""
    entries: Iterable[Entry]
    if isinstance(source, str) and "\n" in source:
        entries = _entries(source.split("\n"), report)
    elif not isinstance(source, (str, os.PathLike)):
        items = source.items() if hasattr(source, "items") else source
        entries = (entry for n, item in enumerate(items, 1) for entry in _item(item, f"item {n}"))
    elif source != "-" and os.path.isdir(source):
        entries = _read_folder(Path(source), report)
    else:
        entries = _entries(_lines(source, report), report)
    for entry in entries:
        yield entry._replace(name=entry.name or entry.text or entry.place)


def _item(item: Any, place: str) -> Iterator[Entry]:
    """Yield the entry for a line, a pair (name, operator) or an operator; none for a comment."""
    if isinstance(item, str):
        if not _NO_CONTENT.match(item.strip()):
            name, formula = _split(item.strip())
            yield Entry(name or "", formula, place)
    elif isinstance(item, (tuple, list)) and len(item) == 2 and not isinstance(item[0], list):
        yield Entry(str(item[0]), _text(item[1], place), place)
    else:
        yield Entry("", _text(item, place), place)
