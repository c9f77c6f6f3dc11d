"""Cut pasted text into tokens, so that the parser meets one spelling of each thing."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

MAX_LENGTH = 1_000_000


class TextError(ValueError):
    """Text that cannot be read, with the place marked."""


class Token(NamedTuple):
    """A piece of text. ``name`` is the variable that a derivation such as ``Dx`` names."""

    kind: str
    value: str
    start: int
    end: int
    name: str = ""


def error_at(text: str, place: int, message: str) -> TextError:
    """Return the error ``message``, with the text around ``place`` and a caret under it."""
    start = text.rfind("\n", 0, place) + 1
    end = text.find("\n", place) % (len(text) + 1)
    left, right = max(start, place - 40), min(end, place + 30)
    head, tail = "..." * (left > start), "..." * (right < end)
    shown = "".join(c if c.isprintable() else " " for c in text[left:right])
    line = text.count("\n", 0, place) + 1
    where = f"line {line}, " * ("\n" in text.rstrip()) + f"column {place - start + 1}"
    caret = " " * (len(head) + place - left) + "^"
    return TextError(f"{message} ({where})\n    {head}{shown}{tail}\n    {caret}")


GREEK = {"λ": "lambda", "μ": "mu", "ξ": "xi", "τ": "tau", "φ": "phi", "ψ": "psi", "π": "pi"}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺⁽⁾", "0123456789-+()")
_SIGNS = dict(zip("−–‐‑·⋅∙×∗⁄∕÷′’ˆ", "----*****///''^", strict=True))
_NAME = rf"(?:\\?(?:lambda|mu|xi|tau|(?:var)?phi|psi|pi)|[A-Za-z{''.join(GREEK)}])"
_ORDER = r"(?:\s*\^\s*(?:[0-9]+|\{[0-9]+\})|[⁰¹²³⁴⁵⁶⁷⁸⁹]+)?"
_D = r"(?:d|∂|\\partial|\\mathrm\{d\})"
_RULES = {
    "space": r"(?:\s|[\u200b\ufeff&~]|\$(?!\.[0-9])|\\[\\,;!:\s]"
    r"|\\(?:left|right|[Bb]igg?[lr]?|q?quad|displaystyle))+",
    "number": r"(?:[0-9](?:(?:\\\r?\n)?[0-9])*(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?",
    "primes": r"[″‴]|\^\s*\{(?:\\prime\s*)+\}|\^\\prime",
    "sign": r"\*\*|@@|==|:=|\\cdot(?!s)|\\times|\\[{}]|[-+*/^()\[\]{},;:.=']",
    "superscript": r"[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺⁽⁾]+",
    "leibniz": rf"(?P<latex>\\[dt]?frac\s*\{{\s*)?{_D}(?P<above>{_ORDER})\s*(?:(?P<of>{_NAME})\s*)?"
    rf"(?(latex)\}}\s*\{{|/)\s*{_D}\s*(?P<by>{_NAME})(?P<below>{_ORDER})(?(latex)\s*\}})",
    "frac": r"\\[dt]?frac(?:\s*(?P<digits>[0-9]{2}))?",
    "derivative": r"Derivative\[(?P<order>[0-9]+)\]",
    "diff": r"(?:[Dd]iff|[Dd]erivative)(?=\s*\()",
    "matrix": r"[Mm]atrix(?=\s*\()",
    "theta": r"(?:\\?(?:var)?[Tt]heta|\\\[Theta\]|[θΘ])"
    rf"(?:_(?P<brace>\{{)?(?P<index>{_NAME})(?(brace)\}}))?",
    "D": rf"(?:\\partial|[Dd∂])(?:_?(?P<curly>(?<=_)\{{)?(?![Dd]|theta)(?P<wrt>{_NAME})"
    r"(?(curly)\}))?",
    "name": _NAME,
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{rule})" for kind, rule in _RULES.items()))
_SAME = {"**": "^", "@@": "^", "==": "=", r"\cdot": "*", r"\times": "*", r"\{": "{", r"\}": "}"}
_LABEL = re.compile(
    r"[\s$]*(?:\\math[a-z]+\s*\{[A-Za-z]\}|(?P<word>[A-Za-z][A-Za-z0-9]{0,15}))(?:_\{\w+\}|_\w+)?"
    r"(?:\s|&)*(?P<sign>:=|=(?!=))"
)


def _plain(text: str) -> str:
    """Return ``text`` with typographic signs and letters made plain, each in its place."""
    table = {}
    for c in set(text):
        usual = unicodedata.normalize("NFKC", c)
        is_letter = unicodedata.category(c) in ("Ll", "Lu") and len(usual) == 1
        table[ord(c)] = _SIGNS.get(c, usual if is_letter else c)
    return text.translate(table)


def _name(spelling: str | None) -> str:
    """Return the name of a variable, with Greek letters spelt out."""
    name = (spelling or "").lstrip("\\").replace("varphi", "phi")
    return GREEK.get(name, name)


def _after_label(text: str) -> int:
    """Return where the text starts once a label such as ``L =`` is passed over."""
    label = _LABEL.match(text)
    if label is None:
        return 0
    word = label["word"]
    if word and label["sign"] == "=":  # it may be the left side of an equation
        if re.fullmatch(rf"(?:[Dd]{_NAME}|[Tt]heta|[DTXZdfq-z])+", word):
            return 0
        if len(word) == 1 and word in text[label.end() :]:
            return 0
    return label.end()


def _pieces(match: re.Match[str]) -> list[tuple[str, str, str]]:
    """Return kind, value and name of the tokens that stand for a compound spelling."""

    def signs(*texts: str) -> list[tuple[str, str, str]]:
        return [("number" if s.isdigit() else s, s, "") for s in texts]

    kind, text = match.lastgroup or "", match[0]
    if kind == "superscript":
        return signs("^", "{", *re.findall(r"[0-9]+|.", text.translate(_SUPERSCRIPTS)), "}")
    if kind == "primes":
        return signs(*"'" * ({"″": 2, "‴": 3}.get(text) or text.count("prime")))
    if kind == "frac" and match["digits"]:
        return signs("(", match["digits"][0], "/", match["digits"][1], ")")
    if kind == "derivative":
        return [("D", text, ""), *signs("^", match["order"])]
    if kind == "leibniz":
        above, below = (
            re.sub(r"\D", "", match[side].translate(_SUPERSCRIPTS)) or "1"
            for side in ("above", "below")
        )
        if above != below:
            raise error_at(match.string, match.start(), "the two orders of this derivative differ")
        unknown = [("unknown", _name(match["of"]), "")] if match["of"] else []
        power = [("D", text, _name(match["by"])), *signs("^", above)]
        return [*signs("("), *power, *unknown, *signs(")")]
    if kind == "name":
        return [(kind, _name(text), "")]
    return [(kind, text, _name(match["index"] or match["wrt"]))]


def tokenize(text: str) -> list[Token]:
    """Return the tokens of ``text``, without label or final punctuation, then one ``end``."""
    if not isinstance(text, str):
        raise TypeError(f"expected text, not {type(text).__name__}")
    if len(text) > MAX_LENGTH:
        raise TextError(
            f"the text has {len(text)} characters, and the limit is {MAX_LENGTH}; "
            "build the equation from Sage objects instead"
        )
    plain = _plain(text)
    tokens: list[Token] = []
    place = _after_label(plain)
    while place < len(plain):
        match = _TOKEN.match(plain, place)
        if match is None:
            word = re.match(r"\\[A-Za-z]+|.", text[place : place + 20], re.DOTALL)
            raise error_at(text, place, f"cannot read {word and word[0]!r}".replace("\\\\", "\\"))
        kind, end = match.lastgroup, match.end()
        if kind == "sign":
            sign = _SAME.get(match[0], match[0])
            tokens.append(Token(sign, sign, place, end))
        elif kind == "number":
            tokens.append(Token(kind, match[0], place, end))
        elif kind != "space":
            tokens += [Token(k, value, place, end, name) for k, value, name in _pieces(match)]
        place = end
    if tokens and tokens[-1].kind in (";", ":", ".", ","):
        tokens.pop()
    place = tokens[-1].end if tokens else 0
    return [*tokens, Token("end", "", place, place)]
