r"""
Read operators, functions and matrices from text, which is parsed and never evaluated.

EXAMPLES::

    sage: from sage_padicradii.reading.text import parse_operator
    sage: parse_operator("L = θ² − 4z(2θ+1)²;")
    ('z', [-4*T, -32*T^2 + T, -16*T^3 + T^2])
    sage: parse_operator("y'' = x y")
    ('x', [-T, 0, 1])
    sage: parse_operator("D*T", product="compose")
    ('T', [1, T])
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from numbers import Rational
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .text_tokens import GREEK, TextError, Token, error_at, tokenize
from .text_values import FIELD, RING, Arithmetic, Refusal, Value, check

_CLOSING = {"(": ")", "[": "]", "{": "}"}
_FACTORS = {"number", "name", "unknown", "D", "theta", "frac", "diff", *_CLOSING}
_VARIABLES = {*"qrstuvwxyzQRSTUVWXYZ", *GREEK.values()} - {"pi"}
_ZERO, _ONE, _T = RING.zero(), RING.one(), RING.gen()


def parse_operator(text: str, product: str | None = None) -> tuple[str, list[Any]]:
    """
    Return the variable's name and the ascending coefficients in `d/dT` of an operator.

    ``product`` says what a derivation to the left of the variable means: ``"compose"``,
    ``"commutative"``, or ``None`` to refuse it.
    """
    if product not in (None, "compose", "commutative"):
        raise ValueError(f'product must be "compose" or "commutative", not {product!r}')
    parser = _Parser(text, product)
    coefficients = parser.read(parser.operator)
    if not coefficients:
        raise TextError("the operator is zero, so it defines no differential module")
    if len(coefficients) == 1:
        raise TextError(
            "the operator has order 0: it needs a derivation, D for d/dT or theta for T*d/dT"
        )
    return parser.variable or "T", coefficients


def parse_function(text: str) -> tuple[str | None, Any]:
    """Return the variable's name, if there is one, and the rational function written."""
    parser = _Parser(text)
    function = parser.read(parser.function)
    return parser.variable, function


def looks_like_matrix(text: str) -> bool:
    """Return whether ``text`` is meant as a matrix, and not as an operator."""
    kinds = [token.kind for token in tokenize(text)]
    in_brackets = kinds[0] in ("[", "{") and not {"D", "theta", "diff", "'"} & set(kinds)
    return in_brackets or kinds[0] == "matrix"


def parse_matrix(data: str | Iterable[Iterable[Any]]) -> tuple[str, list[list[Any]]]:
    """Return the variable's name and the rows of a square matrix, from text or rows of text."""
    if isinstance(data, str):
        parser = _Parser(data)
        rows = parser.read(parser.matrix)
        variable = parser.variable
    else:
        variable, rows, arithmetic = None, [], Arithmetic(euler=False)
        for i, row in enumerate(data, 1):
            if isinstance(row, str):
                raise TypeError(f"row {i} of the matrix is text, not a list of entries")
            rows.append([])
            for j, entry in enumerate(row, 1):
                try:
                    parser = _Parser(str(entry) if isinstance(entry, Rational) else entry)
                    parser.variable, parser.arithmetic = variable, arithmetic
                    rows[-1].append(parser.read(parser.function))
                except (TextError, TypeError) as error:
                    raise type(error)(f"in row {i}, entry {j}: {error}") from None
                variable = parser.variable
    if not rows or any(len(row) != len(rows) for row in rows):
        lengths = sorted({len(row) for row in rows})
        raise TextError(f"the matrix must be square, but has {len(rows)} rows of length {lengths}")
    return variable or "T", rows


def _with_unknown(tokens: list[Token]) -> list[Token]:
    """Return ``tokens`` with the name of the unknown function, if there is one, marked."""
    names = {t.value for t in tokens if t.kind == "name"} | {t.name for t in tokens if t.name}
    candidates = [t.value for t in tokens if t.kind == "unknown"]
    for i, token in enumerate(tokens):
        if token.kind == "name" and (
            tokens[i + 1].kind == "'"
            or (tokens[i - 2].kind == "diff" and tokens[i + 1].kind in ("(", ","))
        ):
            candidates.append(token.value)
    has_derivation = any(t.kind in ("D", "theta", "diff") for t in tokens)
    if len(names) > 1 and (has_derivation or "y" in names):
        candidates += [name for name in "yfuw" if name in names]
    if not candidates:
        return tokens
    unknown = ("name", candidates[0])
    tokens = [t._replace(kind="name") if t.kind == "unknown" else t for t in tokens]
    return [t._replace(kind="unknown") if t[:2] == unknown else t for t in tokens]


class _Parser:
    """Recursive descent over the tokens of one text."""

    def __init__(self, text: str, product: str | None = None) -> None:
        self.text, self.tokens, self.position = text, tokenize(text), 0
        self.kinds = kinds = {token.kind for token in self.tokens}
        in_d = bool(kinds & {"D", "diff", "'", "unknown"})
        self.arithmetic = Arithmetic(euler="theta" in kinds and not in_d)
        self.product, self.mixed = product, "theta" in kinds and in_d
        self.variable: str | None = None
        self.nesting = 0
        self.place = self.tokens[0]  # where a refusal of the arithmetic is shown

    def read(self, rule: Any) -> Any:
        """Return what ``rule`` makes of the whole text."""
        try:
            result = rule()
        except Refusal as refusal:
            raise self.error(str(refusal), self.place) from None
        self.expect("end", "the end of the text")
        return result

    # Tokens

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[min(self.position + ahead, len(self.tokens) - 1)]

    def accept(self, *kinds: str) -> Token | None:
        token = self.tokens[self.position]
        if token.kind not in kinds:
            return None
        self.position += token.kind != "end"
        return token

    def expect(self, kind: str, description: str = "") -> Token:
        if token := self.accept(kind):
            return token
        raise self.unexpected(description or repr(kind))

    def error(self, message: str, token: Token) -> TextError:
        return error_at(self.text, token.start, message)

    def unexpected(self, wanted: str) -> TextError:
        token = self.peek()
        spelling = self.text[token.start : token.end][:20]
        found = "the end of the text" if token.kind == "end" else f"'{spelling}'"
        return self.error(f"expected {wanted}, but found {found}", token)

    def use_variable(self, name: str, token: Token) -> None:
        """Record the name of the variable, which has to be the same everywhere."""
        if name == self.variable:
            return
        if self.variable is None and (
            name in _VARIABLES or any(t.name == name for t in self.tokens)
        ):
            self.variable = name
            return
        before = re.findall(r"[A-Za-z]*$", self.text[max(token.start - 20, 0) : token.start])[0]
        word = before + re.findall(r"\\?\w*", self.text[token.start : token.start + 20])[0]
        known = self.variable and word == self.text[token.start : token.end]
        allowed = f"one variable (here {self.variable})" if known else "one variable, such as T"
        raise self.error(
            f"unknown name '{word}': text holds rational numbers, {allowed}, D and theta; "
            "give parameters their values, or use Sage objects for other coefficients",
            token,
        )

    # What a whole text can be

    def operator(self) -> list[Any]:
        self.tokens = _with_unknown(self.tokens)
        value = self.sum()
        if equals := self.accept("="):
            right = self.sum()
            if right.coefficients and not (value.applied or right.applied):
                message = "write an operator alone, after a label such as 'L =', or before '= 0'"
                raise self.error(message, equals)
            value = self.add(value, self.negative(right), equals)
        return self.arithmetic.in_d(value.coefficients)

    def function(self) -> Any:
        start, value = self.peek(), self.sum()
        if not value.is_function():
            raise self.error("expected a rational function, but found a derivation in it", start)
        return FIELD(value.coefficients[0] if value.coefficients else 0)

    def matrix(self) -> list[list[Any]]:
        """Read ``[[a, b], [c, d]]``, ``{{a, b}, {c, d}}`` or ``[a, b; c, d]``."""
        if self.accept("matrix"):
            self.expect("(")
            rows = self.rows()
            self.expect(")")
            return rows
        return self.rows()

    def rows(self) -> list[list[Any]]:
        opening = (self.accept("{") or self.expect("[")).kind
        nested = self.peek().kind == opening
        rows: list[list[Any]] = []
        while not rows or self.accept("," if nested else ";"):
            if nested:
                self.expect(opening)
            rows.append([self.function()])
            while self.accept(","):
                rows[-1].append(self.function())
            if nested:
                self.expect(_CLOSING[opening])
        self.expect(_CLOSING[opening])
        return rows

    # The grammar, from the loosest bond to the tightest

    def sum(self) -> Value:
        value = self.term()
        while self.peek().kind in ("+", "-"):
            sign = self.peek()
            value = self.add(value, self.term(), sign)
        return value

    def term(self) -> Value:
        value, divisor = self.factor(), None
        while True:
            previous, token = self.peek(-1), self.peek()
            if self.accept("*"):
                value, divisor = self.multiply(value, self.factor(), token), None
            elif self.accept("/"):
                divisor = self.factor()
                value = self.multiply(value, self.power(divisor, -1, token), token)
            elif token.kind in _FACTORS:
                gap = self.text[previous.end : token.start]
                if token.kind == "number":
                    raise self.error("put *, ^ or a sign before this number", token)
                if "\n" in gap and not self.nesting and (previous.kind, token.kind) != (")", "("):
                    raise self.error("put * or a sign between these two lines", token)
                factor = self.factor()
                if divisor and factor.is_function() and (divisor.has_variable or not gap):
                    raise self.error("a/bc can mean (a/b)*c or a/(b*c): add brackets or *", token)
                value, divisor = self.multiply(value, factor, token), None
            else:
                return value

    def factor(self) -> Value:
        self.nesting += 1
        self.place = self.peek()
        check("nesting", self.nesting - 1)
        negative = False
        while sign := self.accept("+", "-"):
            negative ^= sign.kind == "-"
        value = self.atom()
        if value.applied:
            value = self.primes_and_argument(value)
        if caret := self.accept("^"):
            value = self.power(value, self.exponent(), caret)
        self.nesting -= 1
        return self.negative(value) if negative else value

    def exponent(self) -> int:
        start, value = self.peek(), self.factor()
        n = value.coefficients[0] if value.coefficients else _ZERO
        if value.has_variable or not value.is_function() or n.denominator() != 1:
            raise self.error("an exponent must be an integer", start)
        self.place = start
        check("exponent", abs(n[0]))
        return int(n[0])

    def atom(self) -> Value:
        token = self.accept(*_FACTORS)
        if token is None:
            raise self.unexpected("a number, a name or a bracket")
        if token.kind == "number":
            return self.number(token)
        if token.kind == "name":
            self.use_variable(token.value, token)
            return Value([_T], has_variable=True)
        if token.kind == "unknown":
            return Value([_ONE], applied=True)
        if token.kind == "frac":
            parts = []
            for _ in range(2):
                self.expect("{")
                parts.append(self.sum())
                self.expect("}")
            return self.multiply(parts[0], self.power(parts[1], -1, token), token)
        mathematica = token.value == "D" and self.peek().kind == "[" and "," in self.kinds
        if token.kind == "diff" or mathematica:
            return self.diff(token)
        if token.kind in _CLOSING:
            value = self.sum()
            self.expect(_CLOSING[token.kind])
            return value
        if token.name:
            self.use_variable(token.name, token)
        return Value([_ZERO, _T if token.kind == "theta" and not self.arithmetic.euler else _ONE])

    def number(self, token: Token) -> Value:
        digits, _, exponent = re.sub(r"[\\\s+]", "", token.value).lower().partition("e")
        whole, _, decimals = digits.partition(".")
        n, self.place = ZZ(whole + decimals, 10), token
        check("size in bits", n.nbits())
        if exponent or decimals:
            shift = ZZ(exponent or "0", 10) - len(decimals)
            check("exponent", abs(shift))
            n *= QQ(10) ** shift
        return Value([RING(n)] if n else [])

    # Equations written with an unknown function

    def primes_and_argument(self, value: Value) -> Value:
        """Read what follows the unknown in ``y''``, ``y^(4)``, ``y(x)`` and ``y'[x]``."""
        token, order = self.peek(), 0
        ahead = [self.peek(i).kind for i in range(-1, 3)]
        if ahead[:3] == ["unknown", "^", "("] or ahead == ["unknown", "^", "{", "("]:
            self.expect("^")
            order = self.exponent()
        while self.accept("'"):
            order += 1
        if opening := self.accept("(", "["):
            name = self.expect("name", "the variable, as the argument of the unknown function")
            self.use_variable(name.value, name)
            self.expect(_CLOSING[opening.kind])
        return self.differentiate(value, order, token)

    def diff(self, token: Token) -> Value:
        """Read the arguments of ``diff(y(x), x, x)``, ``diff(y, x$2)`` or ``D[y[x], {x, 2}]``."""
        opening = self.accept("[") or self.expect("(")
        value, order = self.sum(), 0
        if not value.applied:
            raise self.error("only the unknown function can be differentiated here", token)
        while not order or self.peek().kind == ",":
            self.expect(",")
            bracket = self.accept(*_CLOSING)
            name = self.expect("name", "the variable")
            self.use_variable(name.value, name)
            if self.peek(1).kind == "number":
                self.accept(",")
            order += self.exponent() if self.peek().kind == "number" else 1
            if bracket:
                self.expect(_CLOSING[bracket.kind])
        self.expect(_CLOSING[opening.kind])
        return self.differentiate(value, order, token)

    def differentiate(self, value: Value, order: int, token: Token) -> Value:
        self.place = token
        check("order", order)
        if order < 0 or (order and self.arithmetic.euler):
            raise self.error("write this derivative with primes", token)
        return self.multiply(Value([_ZERO] * order + [_ONE]), value, token)

    # Arithmetic

    def negative(self, a: Value) -> Value:
        return a._replace(coefficients=self.arithmetic.scale(-_ONE, a.coefficients))

    def add(self, a: Value, b: Value, token: Token) -> Value:
        self.place = token
        if a.applied != b.applied and (b if a.applied else a).coefficients:
            raise self.not_linear(token)
        total = self.arithmetic.add(a.coefficients, b.coefficients)
        return Value(total, a.has_variable or b.has_variable, a.applied or b.applied)

    def multiply(self, a: Value, b: Value, token: Token) -> Value:
        self.place = token
        if a.applied:
            if not b.is_function():
                raise self.not_linear(token)
            a, b = b, a
        compose = True
        if len(a.coefficients) > 1 and b.has_variable and not b.applied:
            if self.product is None:
                raise self.error(
                    "the variable stands to the right of a derivation, which has two readings: "
                    'product="compose" reads D*T as the composition T*D + 1, and '
                    'product="commutative" reads it as T*D',
                    token,
                )
            compose = self.product == "compose"
            if self.mixed and not compose:
                raise self.error('product="commutative" needs D or theta, not both', token)
        result = self.arithmetic.multiply(a.coefficients, b.coefficients, compose)
        return Value(result, a.has_variable or b.has_variable, b.applied)

    def power(self, a: Value, n: int, token: Token) -> Value:
        self.place = token
        if a.is_function():
            f = self.arithmetic.power(a.coefficients[0] if a.coefficients else _ZERO, n)
            return Value([f] if f else [], a.has_variable)
        if a.applied and n != 1:
            raise self.not_linear(token)
        if n < 0:
            raise self.error("cannot divide by a derivation", token)
        check("order", n * (len(a.coefficients) - 1))
        result = a if n else Value([_ONE])
        for _ in range(n - 1):
            result = self.multiply(a, result, token)
        return result

    def not_linear(self, token: Token) -> TextError:
        name = next(t.value for t in self.tokens if t.kind == "unknown")
        return self.error(
            f"{name} is read as the unknown function, and the equation must be linear and "
            f"homogeneous: each term holds {name} or one of its derivatives, once",
            token,
        )
