r"""
What stands around a formula: its label, the command or set that holds it, its initial conditions,
and the definitions of its names.

EXAMPLES::

    sage: from sage_padicradii.reading.text_frame import take_apart
    sage: formula = take_apart("ode := {y' = a y, y(0) = 1}, where a = 2")
    sage: [token.value for token in formula.tokens], list(formula.definitions)
    (['y', "'", '=', 'a', 'y'], ['a'])
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator
from typing import NamedTuple

from . import text_tex
from .let import MAX_NAMES
from .spellings import GREEK_LETTER, GROUP, LETTER, NAME, SYMBOL, THETA, either, plain
from .text_errors import error_at
from .text_tokens import DERIVATIONS, Token, inside, outermost, split, tokenize

SEVERAL = (
    "this is a list of operators, where one is expected: give one, or pass them all to a sweep. "
    "A system is given by its matrix"
)

_NAMES = ("name", "D", "theta")
_SIGNS = ("+", "-", "*", "/", "^", "=")
_APART = re.compile(r"quad|hspace|\\\\|\n|\$")
_ARGUMENTS = r"(?:\s*(?:\\left)?[(\[][^()\[\]=]{1,40}[)\]])"
_LABEL = re.compile(
    rf"(?P<head>(?P<word>[A-Za-z][A-Za-z0-9]{{0,15}}(?P<more>(?:[- ][A-Za-z]\w{{0,15}}){{1,3}}?)??)"
    rf"|(?P<font>\\(?:text|math|operator)[a-z]{{0,4}}\s*{GROUP})|{SYMBOL})"
    rf"(?:_(?:{GROUP}|\\[a-z]+\s*{GROUP}|{GREEK_LETTER}|\w{{1,30}})|[₀-₉]{{1,9}}"
    rf"|(?P<raised>'|\^(?:{GROUP}|[\w*])|[⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾]{{1,9}})){{0,3}}(?P<of>{_ARGUMENTS})?"
    rf"(?P<applied>(?:\s|\\[,;!])*{NAME}{_ARGUMENTS}?)??"
    r"(?:[\s&]|\\[,;! ]){0,200}(?P<sign>:=|\\coloneqq|=(?!=)|\\equiv|:)"
)


class Formula(NamedTuple):
    """The tokens of a formula, those of each name's definition, and warnings about them."""

    tokens: list[Token]
    definitions: dict[str, list[Token]]
    doubts: list[str]


def _is_label(label: re.Match[str], first: Token, rest: list[Token], let: Collection[str]) -> bool:
    """Return whether the left of an ``=`` names the formula, and is not a side of an equation."""
    head, word = label["head"], label["word"] or ""
    kinds, names = {t.kind for t in rest}, {t.value for t in rest if t.kind in _NAMES}
    has_derivation = bool(kinds & DERIVATIONS or names.intersection(let) or "unknown" in kinds)
    of_letters = rf"(?:[Dd]{LETTER}|{THETA}|[DTXZdfq-z]|{either([*let, 'D'])})+"
    if label["sign"] in (":=", ":", r"\coloneqq") and not label["raised"]:
        return True
    if first.end >= label.end("head") and (first.value in names or first.value in let):
        return False
    if first.kind == "diff" or first.value in ("", "[]") or [t.value for t in rest] == ["0"]:
        return False
    if label["more"]:  # "d-form" and "L y", but not "D-beta" or "a y"
        words = re.findall(r"[A-Za-z]{4,}", word)
        is_name = any(not re.fullmatch(f"{of_letters}|{GREEK_LETTER}", w) for w in words)
        return is_name or word[:2] == "L "
    if re.fullmatch(of_letters, word):
        return head == "D" and "theta" in kinds and not (label["raised"] or label["applied"])
    if re.fullmatch("[a-z][yfuw]", word) and word[1] in names:
        return False
    is_operator = word[:1].isupper() or not re.fullmatch(rf"\w+|{GREEK_LETTER}", head)
    if label["applied"]:
        return has_derivation and (head == "L" or "cal" in head or "scr" in head or "=" in kinds)
    if label["raised"]:
        return has_derivation and is_operator
    return is_operator or not label["of"]


def _without_label(text: str, tokens: list[Token], let: Collection[str]) -> list[Token]:
    """Return the tokens after a label such as ``L =``, and after a prompt before it."""
    for _ in range(2):
        label = _LABEL.match(text, tokens[0].start)
        rest = [token for token in tokens if token.start >= label.end()] if label else []
        if not label or not rest or not _is_label(label, tokens[0], rest, let):
            break
        tokens = rest
        if label["sign"] != ":" and tokens[0].value != "L":
            break
    return tokens


def _parts(text: str, tokens: list[Token]) -> Iterator[list[Token]]:
    """Yield the runs between commas, and between a formula and a definition set apart from it."""
    start, cuts = 0, []
    for i in outermost(tokens):
        token = tokens[i]
        if token.kind in (",", ";"):
            cuts.append((i, i + 1))
        elif i and token.kind in (*_NAMES, "(") and tokens[i - 1].kind not in _SIGNS:
            ahead = tokens[i + (token.kind == "(") : i + 4]
            if len(ahead) > 2 and ahead[1].kind == "=" and ahead[2].value.rstrip(".") != "0":
                if token.kind == "(" or _APART.search(text, tokens[i - 1].end, token.start):
                    cuts.append((i, i))
    for end, following in [*cuts, (len(tokens), 0)]:
        end -= end > start and tokens[end - 1].kind in (":", ".")
        if end > start:
            yield tokens[start:end]
        start = following


def _unwrapped(tokens: list[Token]) -> list[Token] | None:
    """Return what a command or a set of equations holds, or ``None`` if this is neither."""
    command = tokens[0].value if tokens[0].kind == "wrapper" else ""
    held = inside(tokens[bool(command) :])
    if not held or command.endswith("matrix"):
        return None
    if not command:
        kinds = {held[i].kind for i in outermost(held)}
        return held if kinds & {"=", "wrapper"} else None
    if command == r"\boxed":
        return held
    first, *others = split(held, ",")
    if command != "Eq":
        return first
    return [*first, held[len(first)]._replace(kind="="), *others[0]] if len(others) == 1 else None


def _clauses(
    text: str, tokens: list[Token], let: Collection[str], depth: int = 4
) -> Iterator[list[Token]]:
    """Yield the equations and definitions, out of whatever holds them."""
    for part in _parts(text, tokens):
        held = _unwrapped(_without_label(text, part, let)) if depth else None
        if held:
            yield from _clauses(text, held, let, depth - 1)
        else:
            yield part


def _is_condition(clause: list[Token]) -> bool:
    """Return whether a clause gives a value at a point, as ``y'(0) = 1`` and ``D(y)(0) = 1`` do."""
    left = split(clause[:40], "=")[0]
    shape = "".join({"name": "y", "number": "0"}.get(t.kind, t.kind) for t in left)
    marks = r"[-D'^0()\[\]{}]*"
    is_value = re.fullmatch(rf"{marks}y{marks}[(\[][-0/]+[)\]]", shape)
    return bool(is_value) and len(left) < len(clause)


def _with_holonomic_products(tokens: list[Token]) -> list[Token]:
    """Return the tokens with ``**`` as a product, which it is beside Mathematica's ``Der[x]``."""
    pairs = zip(tokens, [*tokens[1:], tokens[-1]])
    return [t._replace(kind="*") if t.value == "**" and u.kind != "number" else t for t, u in pairs]


def take_apart(text: str, let: Collection[str] = ()) -> Formula:
    """Return the one formula in a text, with its definitions. ``let`` has the names given."""
    tokens, doubts = tokenize(text, let), list[str]()
    if "\\" in text or "&" in text:
        tokens = text_tex.with_braces(text_tex.without_layout(text, tokens, doubts))
    if "**" in text and any(token.value == "[]" for token in tokens):
        tokens = _with_holonomic_products(tokens)
    letters, clauses = plain(text), list[list[Token]]()
    for clause in _clauses(letters, tokens, let):
        if len(clauses) > 2 * MAX_NAMES:
            raise error_at(text, clauses[1][0].start, SEVERAL)
        clauses.append(clause)
    clauses = [clause for clause in clauses if not _is_condition(clause)] or clauses
    uses = Counter(n for clause in clauses for n in {t.value for t in clause if t.kind in _NAMES})
    indexed = {name[:-1] for name in uses if re.search("_[a-z]$", name)}  # a_k may be a_1
    formulas: list[list[Token]] = []
    definitions: dict[str, list[Token]] = {}
    for clause in clauses:
        head = clause[0]
        is_needed = uses[head.value] > 1 or head.value.rstrip("0123456789") in indexed
        is_needed |= bool(formulas) and head.kind != "name"
        if head.kind in _NAMES and clause[2:] and clause[1].kind == "=" and is_needed:
            if head.value in definitions:
                raise error_at(text, head.start, f"{head.value} is defined twice: keep one")
            definitions[head.value] = text_tex.with_exponents(text, clause, doubts)
        elif formulas:
            is_operator = any(t.kind in DERIVATIONS or t.value in let for t in clause)
            message = "expected the end of the text, or the definition of a name in the formula"
            raise error_at(text, head.start, SEVERAL if is_operator else message)
        else:
            formulas.append(_without_label(letters, clause, let))
    tokens = text_tex.with_exponents(text, formulas[0], doubts) if formulas else []
    return Formula(tokens, definitions, doubts)
