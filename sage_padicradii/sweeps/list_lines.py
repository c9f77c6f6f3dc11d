"""One line of a list: its name, its formula, and how it joins the line before."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from typing import NamedTuple

NO_CONTENT = re.compile(
    r"#(?!(?:N/A|[A-Z]+[!?]|DIV/0!)[,;\t])|%|//|```|sep=.$|[-=_*~,;|:\s]*$|\(\*(?:(?!\*\)).)*\*\)$|/\*(?:(?!\*/).)*\*/$"
)

_BREAK = re.compile(r"[-−–+*/^=\\&]\n|\n(?:[-−–+*/^=\[&]|\\(?:q?quad|text|times|cdot)|where\b)")
_OPENING = re.compile(r"\\begin\b|(?<!\\)\\\[(?![A-Z][a-z]\w*\])")
_CLOSING = re.compile(r"\\end\b|\\\]")
_NAMED = re.compile(
    r"""
    (?: ['‘’](?P<single>.*?)['‘’] \s* (?::=|[,;:\s])
      | ["“”](?P<double>.*?)["“”] \s* (?::=|[,;:\s])
      | (?P<colon>[^:\#]*) :=?
      | (?P<plain>(?!<)(?: [^,;\t\#*^+(\[{] | \([^(),]*\) )*) [,;\t]
    ) \s* (?=[^\#\s,;])
    """,
    re.VERBOSE,
)
_DERIVATION = r"(?<![^\W\d])(?:D[a-zA-Z]?|[Tt]heta|θ)(?![\w.])"
_DEFINITION = re.compile(r"(?:\\q?quad|where|\s)*\\?\w+'*(?:\(.{1,9}\))?\s*(?::?=|\\equiv)")
_KNOWN_WORDS = re.compile(
    r"(?i)\\(?:begin|end|label|text)\{[^{}]*\}|\\[a-z]+|\b(?:der|euler|mat|dsolve|ode)(?=2?[(\[])"
    r"|\b(?:theta|diff|derivative|matrix|lambda|tau|phi|psi)\b"
)

Report = Callable[[str], None]


class Entry(NamedTuple):
    """An operator or a matrix as text, with its name and the place where it was found."""

    name: str
    text: str
    place: str


def shortened(text: str, width: int = 40) -> str:
    """Return text that is safe to print in a column."""
    text = "".join(c if c.isprintable() else "?" for c in text)
    return text if len(text) <= width else text[: width - 3] + "..."


def bare(line: str) -> str:
    """Return a line without its comment, and with single spaces."""
    return " ".join(line.partition("#")[0].split())


def brackets(text: str) -> int:
    """Return how many more brackets a text opens than it closes."""
    return sum(map(text.count, "([{")) - sum(map(text.count, ")]}"))


def _is_formula(match: re.Match[str], let: Collection[str]) -> bool:
    """Return whether what would be the name on a line is the start of a bare operator."""
    name, sign = match["plain"] or match["colon"] or "", match[0].rstrip(" ")[-1]
    derivation = "|".join([_DERIVATION, *(rf"\b{re.escape(word)}\b" for word in let)])
    if sign == "\t":
        return re.search(derivation, match["plain"] or "") is not None
    if match["colon"] and brackets(name) > 0:
        return True
    has_definition = _DEFINITION.match(match.string, match.end())
    if not (has_definition or (sign == "=" and re.search(r"[,;]|quad|where", name))):
        return False
    is_sum = re.search(r"[-−+]", name) and re.search(rf"{derivation}|[\\δ∂]|delta", name)
    return bool(is_sum or "=" in name)


def unquoted(formula: str) -> str:
    """Return a formula without its comment, and the separators and quotes around it."""
    formula = bare(formula)
    if brackets(formula) <= 0:
        formula = formula.strip(",; ")
    if re.fullmatch(r"""['"‘“`].*['"’”`]""", formula):
        formula = formula[1:-1].strip()
    return formula


def split(line: str, let: Collection[str] = ()) -> tuple[str | None, str]:
    """Return the name on a line, or ``None``, and its formula."""
    name = None
    match = _NAMED.match(line)
    if match and not _is_formula(match, let):
        name, line = match[match.lastgroup or 0].strip(), line[match.end() :]
        if match.lastgroup == "double":
            name = re.sub(r"^'(.*)'$", r"\1", name.replace('""', '"'))
    return name, unquoted(line)


def is_prose(formula: str, let: Collection[str] = ()) -> bool:
    """Return whether some text is made of words, and is not a formula with a slip in it."""
    words = [w for w in re.findall(r"[^\W\d]{3,}", _KNOWN_WORDS.sub(" ", formula)) if w not in let]
    has_sign = bool(re.search(r"\s[-+]\s", formula))
    is_formula = re.search(r"[*^]", formula) or (has_sign and "=" in formula)
    return len(words) > has_sign and not is_formula


class Formula:
    """A formula that may go on over several lines."""

    def __init__(self, line: str = "") -> None:
        self._parts = [""]
        self._brackets = self._displays = self._dollars = 0
        self.add(line, "")

    def add(self, line: str, gap: str = " ") -> None:
        """Add a line. A comment keeps the break that ends it, and a backslash joins with no gap."""
        last = self._parts[-1]
        if last.endswith("\\") and not last.endswith("\\\\"):
            self._parts[-1], gap = last[:-1], ""
        self._parts += ["\n" if re.search("[%#]|//", last) else gap, line]
        self._brackets += brackets(line)
        self._displays += len(_OPENING.findall(line)) - len(_CLOSING.findall(line))
        self._dollars += line.count("$$")

    def in_display(self) -> bool:
        """Return whether the formula ends inside a display of TeX."""
        return self._displays > 0 or self._dollars % 2 == 1

    def is_open(self) -> bool:
        """Return whether the formula ends inside brackets or a display."""
        return self._brackets > 0 or self.in_display()

    def runs_into(self, line: str) -> bool:
        """Return whether this cannot end where it does, or no other formula begin as the line."""
        return _BREAK.search(f"{self._parts[-1][-1:]}\n{line[:9]}") is not None

    def gap(self, line: str) -> str:
        """Return a space if the line surely goes on with this; else a break, for the parser."""
        return " " if self.is_open() or self.runs_into(line) or line.startswith("(") else "\n"

    def __str__(self) -> str:
        return "".join(self._parts)
