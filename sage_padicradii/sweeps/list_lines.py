"""One line of a list: its name, its formula, and how it joins the line before."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from typing import NamedTuple

NO_CONTENT = re.compile(
    r"#|%|//|```|sep=.$|[-=_*~,;|:\s]*$|\(\*(?:(?!\*\)).)*\*\)$|/\*(?:(?!\*/).)*\*/$"
)
BREAK = re.compile(r"[-−–+*/^=\\&]\n|\n(?:[-−–+*/^=\[&]|\\(?:q?quad|text|times|cdot)|where\b)")
"""A break between two lines at which a formula cannot end, or another begin."""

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


def in_display(formula: str) -> bool:
    """Return whether a formula ends inside a display of TeX."""
    opened = len(re.findall(r"\\begin\b|(?<!\\)\\\[(?![A-Z][a-z]\w*\])", formula))
    return opened > len(re.findall(r"\\end\b|\\\]", formula)) or formula.count("$$") % 2 == 1


def is_open(formula: str) -> bool:
    """Return whether a formula ends inside brackets."""
    return sum(map(formula.count, "([{")) > sum(map(formula.count, ")]}")) or in_display(formula)


def _is_formula(match: re.Match[str], let: Collection[str]) -> bool:
    """Return whether what would be the name on a line is the start of a bare operator."""
    name, sign = match["plain"] or match["colon"] or "", match[0].rstrip(" ")[-1]
    derivation = "|".join([_DERIVATION, *(rf"\b{re.escape(word)}\b" for word in let)])
    if sign == "\t":
        return re.search(derivation, match["plain"] or "") is not None
    if match["colon"] and is_open(name):
        return True
    has_definition = _DEFINITION.match(match.string, match.end())
    if not (has_definition or (sign == "=" and re.search(r"[,;]|quad|where", name))):
        return False
    is_sum = re.search(r"[-−+]", name) and re.search(rf"{derivation}|[\\δ∂]|delta", name)
    return bool(is_sum or "=" in name)


def unquoted(formula: str) -> str:
    """Return a formula without its comment, and the separators and quotes around it."""
    formula = bare(formula)
    if not is_open(formula):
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


def joined(before: str, more: str) -> str:
    """Return two lines as one. A comment keeps the break that ends it."""
    if before.endswith("\\") and not before.endswith("\\\\"):
        return before[:-1] + more
    return before + ("\n" if re.search("[%#]|//", before[before.rfind("\n") + 1 :]) else " ") + more
