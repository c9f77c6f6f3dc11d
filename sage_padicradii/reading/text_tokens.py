"""Cut pasted text into tokens, so that the parser meets one spelling of each thing."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from itertools import islice
from typing import NamedTuple

from .. import limits
from . import spellings
from .let import MAX_NAMES
from .spellings import GREEK_LETTER, GROUP, LETTER, NAME, SUPERSCRIPTS, THETA, canonical, either
from .text_errors import TextError, error_at

MAX_LENGTH = 1_000_000
MAX_TOKENS = 250_000

CLOSING = {"(": ")", "[": "]", "{": "}"}
OPENS = {*CLOSING, "<", "begin"}
CLOSES = {*CLOSING.values(), ">", "finish"}
DERIVATIONS = {"D", "theta", "diff", "'"}
"""The kinds of token that make a text an operator."""


class Token(NamedTuple):
    """
    A piece of text. ``name`` is the variable that a derivation such as ``Dx`` names.

    The ``value`` of a name or a derivation is the key under which ``let`` can give it a meaning.
    What cannot be read has the kind ``bad``, and is refused if the parser comes to it.
    """

    kind: str
    value: str
    start: int
    end: int
    name: str = ""


_GAP = r"(?:\s|\\[,;!: ]){0,20}"
_ORDER = rf"(?:\s*\^\s*(?:[0-9]+|[a-z]|\{{\s*(?:[0-9]+|[a-z])\s*\}})|[⁰¹²³⁴⁵⁶⁷⁸⁹]+)?{_GAP}"
_D = r"(?:d|∂|\\partial|\\(?:mathrm|text|operatorname)\s*(?:\{d\}|d)|\{\\rm\s+d\}|\\dd(?!ot))"
_TEX = re.compile(r"\\[A-Za-z]{2}|\\[(,;!]|\\\[(?![A-Za-z]+\])|\^\{|\A\s*\$")
_SAME = {spelling: kind for kind, group in spellings.SIGNS.items() for spelling in group}
_SPACES = [
    r"[\s\u200b\ufeff~]+|\$(?!\.[0-9])|\\[,;!:\s()\]]|\\\[(?![A-Z][a-zA-Z]+\])|\{\}",
    rf"\\(?:left|right)\s*\.|\\{either(spellings.BLANKS)}",
    rf"\\{either(spellings.REMARKS)}\*?\s*{GROUP}",
    rf"\\(?:begin|end)\s*\{{{either(spellings.DISPLAYS)}\*?\}}(?:(?<=at\}})\{{[0-9]\}})?",
    r"\(%[io][0-9]+\)|(?<![^\s;:])\#(?![0-9]).*|(?:(?<![^\n;])|(?<=; ))(?://|%(?=[\s%])).*",
]
_RULES = {
    "space": "|".join(_SPACES),
    "number": r"(?:[0-9](?:(?:\\\r?\n)?[0-9])*(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?",
    "comment": r"\(\*|/\*|%",
    "primes": r"[″‴]|\^\s*\{(?:\\prime\s*)+\}|\^\\prime",
    "diff": r"(?:(?<![\w')])')?(?:[Dd]iff|[Dd]erivative)(?=\s*\()",
    "sign": rf"{either(_SAME)}(?!line)|[-+*/^()\[\],;:.='&<>|}}]",
    "superscript": r"[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺⁽⁾]+",
    "row": r"\\\\(?:\s*\[\s*-?[0-9.]+\s*[a-z]{2}\s*\])?",
    "leibniz": rf"(?P<latex>\\[dt]?frac\s*(?:(?P<open>\{{){_GAP}(?:(?P<times>{LETTER}){_GAP})??)?)?"
    rf"{_D}(?P<above>{_ORDER})(?:(?P<of>{NAME})(?:\((?P<at>{LETTER})\))?\s*)?"
    rf"(?(latex)(?(open)\}}\s*)\{{|(?:/|\\over)){_GAP}(?P<round>\()?{_D}{_GAP}"
    rf"(?P<log>\\?(?:log|ln){_GAP})?(?P<by>{LETTER})(?(round)\))(?P<below>{_ORDER})(?(latex)\}})",
    "frac": r"\\[cdt]?frac",
    "dotted": rf"\\(?P<dots>d{{1,4}})ot\s*(?P<around>\{{)?(?P<under>{NAME})(?(around)\}})",
    "derivative": r"Derivative\[(?P<order>[0-9]+)\]|D\[(?:0(?:, ?0)*|1(?:, ?1)+)\](?=\(\w+\)\()",
    "holonomic": rf"(?:Der|Euler)\[(?P<argument>{LETTER})\]",
    "matrix": r"(?:[Mm]atrix|Mat)(?=\s*\()",
    "begin": rf"\\begin\s*\{{{either(spellings.MATRICES)}\}}(?:(?<=array\}})\s*{GROUP})?",
    "finish": rf"\\end\s*\{{{either(spellings.MATRICES)}\}}",
    "wrapper": rf"(?:Eq|{either(spellings.SOLVERS)})(?=[(\[])|\\(?:boxed|p?matrix)(?=\s*\{{)",
    "where": r"\\(?:text|textrm|mbox|hbox|mathrm)\s*\{[\s,.;~\\]*(?:where|with|and|here)?[\s~\\]*\}"
    r"|\b(?:where|with|and)\b",
    "function": rf"(?i:{either(spellings.FUNCTIONS)})(?=\s*[(\[])",
    "theta": rf"(?P<letter>{THETA})(?:_(?P<brace>\{{)?(?P<index>{LETTER})(?(brace)\}}))?",
    "D": rf"(?!{GREEK_LETTER})(?P<head>\\partial|[Dd∂])(?:(?P<low>_(?P<curly>\{{)?)?(?![Dd]|theta)"
    rf"(?P<wrt>{LETTER})(?(curly)\}}))?",
    "name": NAME,
    "opening": r"\{",
    "bad": r"\\(?:begin|end)\{[\w*]{1,20}\}|\\[A-Za-z]{1,20}|(?s:.)",
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{rule})" for kind, rule in _RULES.items()))
_WORD = r"[A-Za-z][A-Za-z0-9]{1,15}"
_LONG_NAME = re.compile(
    rf"(?:[,;]|quad|where|with|and)[\s}}$]{{0,20}}\\?({_WORD})\s{{0,20}}:?=(?!=)"  # a definition
    rf"|(?:iff\(|erivative\(|\bD\[)([A-Za-z][0-9]{{1,3}}|[A-Za-z]\w{{2,15}})[(\[,]"
    rf"|\b([A-Za-z][0-9]{{1,3}}(?=')|[A-Za-z]\w{{2,15}}(?='+\[))"
)

_Piece = tuple[str, str, str]


def is_tex(text: str) -> bool:
    """Return whether a text shows that it is TeX."""
    return _TEX.search(text) is not None


def _signs(*texts: str) -> list[_Piece]:
    return [("number" if s.isdigit() else "name" if s.isalpha() else s, s, "") for s in texts]


def _leibniz(match: re.Match[str]) -> list[_Piece]:
    """Return the pieces of a derivative that is written as a quotient."""
    above, below = (
        re.sub(r"\W", "", match[side].translate(SUPERSCRIPTS)) or "1" for side in ("above", "below")
    )
    if above != below:
        raise error_at(match.string, match.start(), "the two orders of this derivative differ")
    pieces = [("name", canonical(match["times"]), "")] if match["times"] else []
    pieces += [("theta" if match["log"] else "D", "", canonical(match["by"]))]
    pieces += _signs("^", "{", above, "}")
    if match["of"]:
        pieces += [("unknown", canonical(match["of"]), "")]
    if match["at"]:
        pieces += [*_signs("("), ("name", canonical(match["at"]), ""), *_signs(")")]
    return [*_signs("("), *pieces, *_signs(")")]


def _pieces(kind: str, match: re.Match[str]) -> list[_Piece]:
    """Return kind, value and name of the tokens that stand for a spelling."""
    text = match[0]
    if kind in ("name", "function"):
        return [(kind, canonical(text), "")]
    if kind == "D":
        head, name = canonical(match["head"].replace("∂", "partial")), canonical(match["wrt"] or "")
        return [(kind, head if match["low"] else head + name, name)]
    if kind == "theta":
        return [(kind, canonical(match["letter"]), canonical(match["index"] or ""))]
    if kind == "superscript":
        return _signs("^", "{", *re.findall(r"[0-9]+|.", text.translate(SUPERSCRIPTS)), "}")
    if kind == "primes":
        return _signs(*"'" * ({"″": 2, "‴": 3}.get(text) or text.count("prime")))
    if kind == "dotted":
        return [("name", canonical(match["under"]), ""), *_signs(*"'" * len(match["dots"]))]
    if kind == "derivative":
        return [("D", "", ""), *_signs("^", "{", match["order"] or str(text.count(",") + 1), "}")]
    if kind == "holonomic":
        return [("D" if text[0] == "D" else "theta", "[]", canonical(match["argument"]))]
    if kind == "leibniz":
        return _leibniz(match)
    return [({"where": ",", "opening": "{"}.get(kind, kind), text, "")]


def _long_names(text: str, names: Collection[str]) -> dict[str, re.Pattern[str]]:
    """
    Return, for each first character, the spellings of the names of several letters.

    Elsewhere a run of letters is a product. These are the ``names`` of ``let``, and the words
    that the text defines or differentiates.
    """
    found = {name for name in names if len(name) > 1}
    for match in islice(_LONG_NAME.finditer(text), MAX_NAMES):
        group = match.lastindex or 0
        usual = _TOKEN.match(text, match.start(group))
        if usual and usual.end() < match.end(group) and "quad" not in match[group]:
            found.add(match[group])
    patterns: dict[str, list[str]] = {}
    for name in sorted(found, key=len, reverse=True):
        head, _, low = name.partition("_")
        pattern = THETA if head == "theta" else rf"\\?{head}"
        pattern += rf"_(?:{low}|\{{{low}\}})" * bool(low) + "(?![0-9])" * name[-1].isdigit()
        for first in {"\\", head[0], "θ"}:
            patterns.setdefault(first, []).append(pattern)
    return {first: re.compile("|".join(group)) for first, group in patterns.items()}


def _after_comment(text: str, opening: re.Match[str], tex: bool) -> int | None:
    """Return where a comment ends, or ``None`` if this is none."""
    if opening[0] == "%":
        return text.find("\n", opening.end()) % (len(text) + 1) if tex else None
    end = text.find("*)" if opening[0] == "(*" else "*/", opening.end())
    if end < 0:
        raise error_at(text, opening.start(), "this opens a comment, which is never closed")
    return end + 2


def _scan(text: str, names: Collection[str]) -> Iterator[Token]:
    place, tex, long_names = 0, is_tex(text), _long_names(text, names)
    while match := _TOKEN.match(text, place):
        kind, start, place = match.lastgroup or "", place, match.end()
        long = text[start] in long_names and long_names[text[start]].match(text, start)
        if long and long.end() >= place:
            place = long.end()
            yield Token("name", canonical(long[0]), start, place)
        elif kind == "sign":
            yield Token(_SAME.get(match[0], match[0]), match[0], start, place)
        elif kind == "number":
            yield Token(kind, match[0], start, place)
        elif kind == "comment":
            end = _after_comment(text, match, tex)
            if end is None:
                yield Token("bad", match[0], start, place)
            place = end or place
        elif kind != "space":
            for piece in _pieces(kind, match):
                yield Token(piece[0], piece[1], start, place, piece[2])


def tokenize(text: str, names: Collection[str] = ()) -> list[Token]:
    """Return the tokens of a text, in which each of ``names`` is one."""
    if not isinstance(text, str):
        raise TypeError(f"expected text, not {type(text).__name__}")
    remedy = "build the equation from Sage objects instead"
    if len(text) > MAX_LENGTH:
        raise TextError(
            f"the text has {len(text)} characters, and the limit is {MAX_LENGTH}; {remedy}"
        )
    most = MAX_LENGTH if limits.work is None else MAX_TOKENS
    tokens = list(islice(_scan(spellings.plain(text), names), most + 1))
    if len(tokens) > most:
        message = f"the text passes the limit of {MAX_TOKENS} numbers, names and signs; {remedy}"
        raise error_at(text, tokens[-1].start, f"{message}, or set limits.work = None")
    return tokens


def outermost(tokens: list[Token]) -> Iterator[int]:
    """Yield the positions of the tokens that are in no bracket, and of the outer brackets."""
    depth = 0
    for i, token in enumerate(tokens):
        depth -= token.kind in CLOSES
        if depth <= 0:
            yield i
        depth += token.kind in OPENS


def split(tokens: list[Token], *separators: str) -> list[list[Token]]:
    """Return the runs of tokens between the separators that are in no bracket."""
    cuts = [i for i in outermost(tokens) if tokens[i].kind in separators]
    return [tokens[i + 1 : j] for i, j in zip([-1, *cuts], [*cuts, len(tokens)])]


def inside(tokens: list[Token]) -> list[Token] | None:
    """Return what is in the brackets, if one pair of them holds all the tokens."""
    if len(tokens) < 2 or tokens[0].kind not in OPENS:
        return None
    closing = (CLOSING | {"<": ">", "begin": "finish"})[tokens[0].kind]
    is_pair = list(islice(outermost(tokens), 2)) == [0, len(tokens) - 1]
    return tokens[1:-1] if is_pair and tokens[-1].kind == closing else None
