r"""
Where TeX cuts a formula otherwise than a program does.

An exponent or an argument without braces is one character, so ``2^43^2`` is `2^4 3^2` and
``\frac12`` is a half. The signs ``&`` and ``\\`` separate entries in a matrix, and elsewhere only
lay the formula out.
"""

from __future__ import annotations

import re

from .text_errors import error_at, excerpt
from .text_tokens import CLOSES, DERIVATIONS, Token, is_tex

_DIGITS = re.compile(r"[0-9]{2,}\.?")
_STARTS = {"number", "name", "D", "theta"}
_ENDS = {*_STARTS, ")", "]", "}", "'"}
_BESIDE = {"name", "D", "theta", "(", "[", "{"}


def _braced(token: Token) -> list[Token]:
    """Return a token in braces; of a number, only the first digit."""
    start, end, rest = token.start, token.end, []
    if token.kind == "number" and token.value[1:2].isdigit():
        end, rest = start + 1, [Token("number", token.value[1:], start + 1, token.end)]
        token = Token("number", token.value[0], start, end)
    return [Token("{", "{", start, start), token, Token("}", "}", end, end), *rest]


def with_braces(tokens: list[Token]) -> list[Token]:
    r"""Return the tokens with braces around each argument of ``\frac``."""
    result: list[Token] = []
    owed, waiting = [0], tokens[::-1]  # the arguments still to come, in each open brace
    while waiting:
        token = waiting.pop()
        if owed[-1] and token.kind in ("number", "name", "theta"):
            waiting += _braced(token)[::-1]
            continue
        result.append(token)
        if token.kind == "{":
            owed[-1:] = [max(owed[-1] - 1, 0), 0]
        elif token.kind == "}" and len(owed) > 1:
            owed.pop()
        else:
            owed[-1] = 2 * (token.kind == "frac")
    return result


def with_exponents(text: str, tokens: list[Token], doubts: list[str]) -> list[Token]:
    """
    Return the tokens with each exponent of several digits settled, or refuse them.

    TeX has no power of a power, so ``2^43^2`` has one reading there. But ``2^23`` has two, since
    people who do not typeset their TeX leave the braces out.
    """
    tex, is_program = is_tex(text), "*" in re.sub(r"\*\}", "", text)
    result: list[Token] = []
    is_chain = False
    for i, token in enumerate(tokens):
        if i < 2 or tokens[i - 1].value != "^" or not _DIGITS.fullmatch(token.value):
            is_chain &= token.value == "^"
            result.append(token)
            continue
        base, digits = result[-2], token.value.rstrip(".")
        after = [t.kind for t in tokens[i + 1 : i + 4]] + [""] * 3
        is_double, is_absurd = after[0] == "^", digits[1] == "0"
        if tex and not is_program and not is_absurd and (is_double or is_chain):
            result += _braced(token)
            is_chain = True
            continue
        result.append(token)
        if is_absurd or (doubts and not tex and not is_double):
            continue
        power = excerpt(text[base.start : token.start], 12) if base.kind == "number" else "^"
        readings = (
            f"{power}{digits[:9]} is {power}{{{digits[0]}}} times {digits[1:9]} in TeX, "
            f"and {power}{{{digits[:9]}}} elsewhere"
        )
        is_factored = base.kind == "number" and not is_program
        if is_factored and (tex or (is_double and after[2] in _BESIDE)):
            message = f"two readings: {readings}. Put braces around the exponent"
            raise error_at(text, token.start, message)
        is_doubtful = (tex and digits[0] > "1") or (is_factored and after[0] in _BESIDE)
        if is_doubtful and not doubts:
            doubts.append(f"{readings}. It was read as the second: braces say which is meant")
    return result


class Numbers:
    """How a text writes its numbers, which tells whether one with no sign before it is a factor."""

    def __init__(self, text: str) -> None:
        self.text, self.is_tex = text, is_tex(text)
        self.longest = max(map(len, re.findall("[0-9]+", text)), default=0)
        self.has_spaced_digits = "^ {" in text  # as in 1 2 0 z ^ { 2 }, from a scanned page

    def is_factor(self, tokens: list[Token], i: int) -> bool:
        """Return whether a number is no exponent that lost its place, and no group of digits."""
        previous, token, is_raised = tokens[i - 1], tokens[i], tokens[i + 1].kind == "^"
        if token.value[0] in "0.":
            return False
        if previous.kind == "number":
            return (i > 1 and tokens[i - 2].kind == "^") or self._are_primes(previous, token)
        if previous.kind == "}" and self.text[previous.start] != "}":  # a superscript
            return True
        is_close = previous.kind not in CLOSES and previous.end == token.start
        return self.is_tex and (is_raised or not is_close)

    def _are_primes(self, first: Token, second: Token) -> bool:
        """Return whether two numbers are part of a factorization, as in ``2 3 11^{2}``."""
        a, b = first.value, second.value
        if not self.is_tex or self.has_spaced_digits or not re.fullmatch("[0-9]{2,60}", a + b):
            return False
        may_be_grouped = len(a) <= len(b) == 3 and self.longest < min(len(a + b), 5)
        look_prime = all(n == 2 or pow(2, n - 1, n) == 1 for n in (int(a) or 1, int(b)))
        return look_prime and not may_be_grouped and (int(a) < int(b) or len(b) > 3)


def is_plain_matrix(token: Token) -> bool:
    r"""Return whether a token is plain TeX's ``\pmatrix`` or ``\matrix``."""
    return token.kind == "wrapper" and token.value.endswith("matrix")


def without_layout(text: str, tokens: list[Token], doubts: list[str]) -> list[Token]:
    r"""Return the tokens without the ``&`` and ``\\`` that are in no matrix."""
    kinds = [token.kind for token in tokens]
    starts = [i for i, t in enumerate(tokens) if t.kind == "begin" or is_plain_matrix(t)]
    if starts:
        end = kinds.index("finish") if "finish" in kinds else len(kinds)
        if not DERIVATIONS.intersection(kinds[starts[0] : end]):
            matrix = range(starts[0], end)
            return [t for i, t in enumerate(tokens) if i in matrix or t.kind not in ("&", "row")]
        if "array" not in tokens[starts[0]].value:
            return tokens
    result: list[Token] = []
    is_new_row = False
    for i, token in enumerate(tokens):
        if token.kind in ("&", "row", "begin", "finish"):
            is_new_row |= token.kind == "row"
            continue
        is_repeated = is_new_row and result and result[-1].kind == token.kind
        if is_repeated and token.kind == "-":
            message = "two readings: one minus repeated at the break of the line, or two. Drop one"
            raise error_at(text, token.start, message)
        is_bare = is_new_row and result and result[-1].kind in _ENDS and token.kind in _STARTS
        if is_bare and not doubts and not any(t.kind == "=" for t in tokens[i : i + 2]):
            shown = excerpt(text[token.start :], 20)
            doubts.append(f"the row '{shown}' was read as a factor of the last term before it")
        if not (is_repeated and token.kind in ("*", "=")):
            result.append(token)
        is_new_row = False
    return result
