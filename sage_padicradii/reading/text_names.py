"""What each name in a text stands for: a value, a derivation, the variable or the unknown."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache

from sage.rings.rational_field import QQ

from .spellings import VARIABLES
from .text_errors import TextError, error_at, excerpt
from .text_tex import Numbers
from .text_tokens import DERIVATIONS, Token
from .text_values import Arithmetic, Value, number

USUAL_UNKNOWNS = ("y", "f", "u", "w")


class Scope:
    """
    What is known while one text, or the entries of one matrix, are read.

    ``aliases`` maps a name to ``theta``, ``D`` or ``T``, and ``values`` to anything else.
    """

    def __init__(self, let: Mapping[str, str], product: str | None = None) -> None:
        self.let, self.product = let, product
        self.aliases = {name: word for name, word in let.items() if word.isalpha()}
        self.values: dict[str, Value] = {
            name: number(QQ(word)) for name, word in let.items() if not word.isalpha()
        }
        self.variable: str | None = None
        self.arithmetic = Arithmetic()
        self.numbers = cache(Numbers)  # of each text

    def has_operators(self) -> bool:
        """Return whether a name was defined as an operator, other than theta or `d/dT`."""
        return not all(value.is_function() for value in self.values.values())

    def _name(self, name: str) -> str:
        return "T" if self.aliases.get(name) == "T" else name

    def _resolved(self, token: Token) -> list[Token]:
        """Return the tokens for a name or a derivation."""
        key, name = token.value, token.name
        if key not in self.aliases and key not in self.values:
            head, _, low = key.partition("_")
            if token.kind == "name" and low.isalpha() and self.aliases.get(head, "T") != "T":
                key, name = head, low  # as theta_z
            elif name and key == key[:1] + name and self._is_redefined(key[0]):
                letters = [token._replace(value=key[0], name=""), Token("name", name, *token[2:4])]
                return [t for letter in letters for t in self._resolved(letter)]
        if key in self.values:
            return [token._replace(kind="value", name=self._name(name))]
        meaning = self.aliases.get(key)
        if meaning == "T":
            return [
                token._replace(kind="unknown" if token.kind == "unknown" else "name", value="T")
            ]
        return [token._replace(kind=meaning or token.kind, name=self._name(name))]

    def _is_redefined(self, letter: str) -> bool:
        return letter in self.values or self.aliases.get(letter, "D") != "D"

    def resolved(self, tokens: list[Token]) -> list[Token]:
        """Return the tokens with their indices marked, and the meanings that names were given."""
        tokens = _with_indices(tokens)
        if self.aliases or self.values:
            named = ("name", "D", "theta", "unknown")
            tokens = [r for t in tokens for r in (self._resolved(t) if t.kind in named else [t])]
        return tokens

    def use_variable(self, text: str, name: str, token: Token, is_named: bool) -> None:
        """Record the name of the variable, which has to be the same everywhere."""
        if self.variable is None and (is_named or name in VARIABLES) and name not in self.values:
            self.variable = name
        if name != self.variable:
            raise self.unknown_name(text, token)

    def unknown_name(self, text: str, token: Token, suggestion: str = "1/2") -> TextError:
        """Return the error for a name with no meaning, which may be one letter of a word."""
        word, key = text[token.start : token.end], token.name or token.value
        if word.isascii() and word.isalpha():
            before = re.findall(r"[A-Za-z]*$", text[max(token.start - 20, 0) : token.start])[0]
            whole = before + re.findall(r"[A-Za-z0-9]*", text[token.start : token.start + 20])[0]
            if not text[: token.start - len(before)].endswith("\\") and whole != word:
                word = key = whole
        elif token.name:
            word = token.name
        variable = f"(here {self.variable})" if self.variable else "(such as T)"
        remedy = (
            "give other coefficients as Sage objects"
            if token.kind == "function" or key in ("pi", "Pi", "O")
            else f'say what a name stands for, as in let={{"{excerpt(key)}": "{suggestion}"}}'
        )
        message = f"text holds rational numbers, one variable {variable}, D and theta; {remedy}"
        return error_at(text, token.start, f"unknown name '{excerpt(word)}': {message}")


def with_ore_euler(tokens: list[Token]) -> list[Token]:
    """Return the tokens with ore_algebra's ``Tz`` as a derivation, if they have no other."""
    pairs = [
        i
        for i, (t, z) in enumerate(zip(tokens, tokens[1:]))
        if t.value == "T" and t.kind == z.kind == "name" and t.end == z.start and z.value != "T"
    ]
    if not pairs or any(token.kind in DERIVATIONS for token in tokens):
        return tokens
    if re.search(r"y\^\{?\(", "".join(token.value for token in tokens)):  # T y^(4)
        return tokens
    result: list[Token | None] = list(tokens)
    for i in pairs:
        t, z = tokens[i : i + 2]
        result[i : i + 2] = [Token("theta", "", t.start, z.end, z.value), None]
    return [token for token in result if token]


def _with_indices(tokens: list[Token]) -> list[Token]:
    r"""Return the tokens with each index of ``\sum`` or ``\prod`` marked, also in ``a_k``."""
    indices = set()
    for i, token in enumerate(tokens):
        if token.kind in ("sum", "prod"):
            bounds = zip(tokens[i + 1 : i + 16], tokens[i + 2 : i + 17])
            names = (t.value for t, sign in bounds if t.kind == "name" and sign.kind in ("=", "<="))
            indices.add(next(names, ""))
    if not indices:
        return tokens
    return [
        t._replace(kind="index") if t.kind == "name" and t.value.split("_")[-1] in indices else t
        for t in tokens
    ]


def is_glued(token: Token) -> bool:
    """Return whether a token is ``Dy``, which is also how `D` is applied to `y`."""
    return token.kind == "D" and bool(token.name) and token.value.endswith(token.name)


def unknowns(tokens: list[Token], has_derivation: bool = False) -> tuple[str | None, list[str]]:
    """
    Return the name of the unknown function if the text shows it, and names that it may have.

    A guess does no harm: it is kept only if the equation is linear and homogeneous in it, and then
    a parameter of that name would be a mere factor.
    """
    kinds = [token.kind for token in tokens] + ["end"] * 3
    places = [i for i, kind in enumerate(kinds) if kind == "name"]
    shown = [token.value for token in tokens if token.kind == "unknown"] or [
        tokens[i].value
        for i in places
        if kinds[i + 1] == "'" or (kinds[i - 2] == "diff" and kinds[i + 1] in ("(", ","))
    ]
    if shown:
        return shown[0], []
    last = {t.name or t.value: i for i, t in enumerate(tokens) if t.name or t.kind == "name"}
    has_derivation |= not DERIVATIONS.isdisjoint(kinds)
    usual = [y for y in USUAL_UNKNOWNS if y in last and len(last) > 1]
    likely = usual[0] if usual and (has_derivation or "y" in last) else None
    if len(last) > 2:
        return likely, []
    if not has_derivation:
        raised = (tokens[i].value for i in places if kinds[i + 1 : i + 4] == ["^", "{", "("])
        return likely, list({*raised} - {likely})[:1]
    named = {t.name for t in tokens if t.name and not is_glued(t)}
    guesses = []
    is_equation = "=" in kinds or any(kinds[i + 1] == "(" for i in places[-2:-1])
    for name in sorted(last.keys() - named - {likely}, key=lambda y: (y in VARIABLES, -last[y])):
        if len(last) == 1 and name in VARIABLES and name not in USUAL_UNKNOWNS:
            continue
        may_be_variable = len(name) == 1 and (name in VARIABLES or len(last) == 1)
        if is_equation or not may_be_variable:
            guesses.append(name)
    return likely, guesses


def with_unknown(tokens: list[Token], name: str | None) -> list[Token]:
    """Return the tokens with the unknown function marked."""
    if name is None:
        return tokens
    marked: list[Token] = []
    for token in tokens:
        if token.kind in ("name", "unknown"):
            kind = "unknown" if token.value == name else "name"
            marked.append(Token(kind, token.value, token.start, token.end))
        elif token.name == name and is_glued(token):
            marked += [token._replace(name=""), Token("unknown", name, token.start, token.end)]
        else:
            marked.append(token)
    return marked
