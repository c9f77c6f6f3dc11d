r"""
Read operators, functions and matrices from text, which is parsed and never evaluated.

A text is cut into tokens (``text_tokens``, ``text_tex``), its formula is taken out of what stands
around it (``text_frame``), its names get their meanings (``text_names``), and it is expanded
(``text_grammar``, ``text_matrices``, ``text_values``).

EXAMPLES::

    sage: from sage_padicradii.reading.text import parse_operator
    sage: parse_operator("L = θ² − 4z(2θ+1)²;")
    ('z', [-4*T, -32*T^2 + T, -16*T^3 + T^2])
    sage: parse_operator("y'' = a x y", let={"a": 1})
    ('x', [-T, 0, 1])
    sage: parse_operator("D*T", product="compose")
    ('T', [1, T])
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter
from numbers import Rational

from sage.rings.rational_field import QQ

from ..valued.types import RationalFunction, UserInput
from .let import read_let
from .spellings import VARIABLES
from .text_errors import TextError, error_at, excerpt, warn
from .text_frame import take_apart
from .text_grammar import Parser
from .text_matrices import Layout, is_matrix, not_square
from .text_names import USUAL_UNKNOWNS, Scope, is_glued, unknowns, with_ore_euler, with_unknown
from .text_tokens import DERIVATIONS, Token
from .text_values import FIELD, ONE, T, Value

__all__ = ["TextError", "looks_like_matrix", "parse_function", "parse_matrix", "parse_operator"]

Rows = list[list[RationalFunction]]


class _Text:
    """The formula of a text, in which each name that was defined has its meaning."""

    def __init__(self, text: str, scope: Scope) -> None:
        self.text, self.scope = text, scope
        tokens, definitions, self.doubts = take_apart(text, scope.let)
        needs = {
            name: {t.value for t in clause[2:]} & definitions.keys() - {name}
            for name, clause in definitions.items()
        }
        try:
            for name in TopologicalSorter(needs).static_order():
                self._define(definitions[name][0], definitions[name][2:])
        except CycleError as error:
            place = definitions[error.args[1][0]][0].start
            raise error_at(text, place, "these definitions go round in a circle") from None
        self.tokens = scope.resolved(tokens)

    def parser(self, tokens: list[Token]) -> Parser:
        end = tokens[-1].end if tokens else 0
        return Parser(self.text, tokens, self.scope, Token("end", "", end, end))

    def _define(self, head: Token, tokens: list[Token]) -> None:
        """Obey the definition of a name. If it is defined by itself, that has its usual meaning."""
        scope, name = self.scope, head.value
        given = scope.aliases.pop(name, None) or scope.values.pop(name, None)
        parser = self.parser(scope.resolved(tokens))
        parser.is_mixed = "theta" in parser.kinds
        value = parser.read(Parser.sum)
        derivations = {"D": [None, ONE], "theta": [None, T]}
        word = next(
            (w for w in derivations if Value(derivations[w]).functions() == value.functions()), None
        )
        if given is not None and (
            given != word if isinstance(given, str) else given.functions() != value.functions()
        ):
            raise parser.error(f"{name} has one meaning here and another in let: keep one", head)
        if value.applied or (name in VARIABLES and value.is_function() and value.has_variable):
            message = "two readings: the derivation may be in the old variable or in the new"
            raise parser.error(f"{message}. Change variables with pullback()", head)
        if word:
            scope.aliases[name] = word
        else:  # A multiple of d/dT counts as a derivation, as theta does.
            is_derivation = len(value.coefficients) == 2 and value.coefficients[0] is None
            scope.values[name] = value._replace(has_variable=False) if is_derivation else value

    def is_matrix(self) -> bool:
        return not self.scope.has_operators() and is_matrix(with_ore_euler(self.tokens))

    def operator(self) -> list[RationalFunction]:
        """Return the coefficients in `d/dT`, with the first unknown function that fits."""
        is_defined = self.scope.has_operators()
        tokens = self.tokens if is_defined else with_ore_euler(self.tokens)
        likely, guesses = unknowns(tokens, is_defined)
        variable, errors = self.scope.variable, []
        for name in [likely, *guesses]:
            self.scope.variable = variable
            parser = self.parser(with_unknown(tokens, name))
            parser.choose_derivation()
            try:
                coefficients = parser.read(lambda p: p.arithmetic.in_d(p.equation().coefficients))
            except TextError as error:
                errors.append((parser.has_applied, error))
                continue
            if _may_be_applied(parser, coefficients):
                y = self.scope.variable
                self.doubts.append(
                    f"in '{excerpt(self.text)}', D{y} is read as d/d{y} and {y} as the variable: "
                    f"write {y}' if {y} is the unknown function"
                )
            if _may_mean_theta(parser, coefficients):
                self.doubts.append(
                    f"D is read as d/d{self.scope.variable}, but '{excerpt(self.text)}' has the "
                    'shape of an operator in theta: say let={"D": "theta"} if D is that, and '
                    'let={"D": "D"} if not'
                )
            return coefficients
        names = list({t.value: t for t in tokens[::-1] if t.kind == "name"}.values())
        if len(names) == 2 and not (is_defined or likely or DERIVATIONS & parser.kinds):
            first, second = sorted(names, key=lambda t: (t.value in VARIABLES, t.start))
            if "unknown name" in str(errors[0][1]):  # With no derivation, one of them may be it.
                self.scope.variable = second.value if second.value in VARIABLES else None
                raise self.scope.unknown_name(self.text, first, "theta")
        raise max(errors, key=lambda pair: pair[0])[1]

    def warn(self) -> None:
        for doubt in self.doubts:
            warn(doubt)


def _may_be_applied(parser: Parser, coefficients: list[RationalFunction]) -> bool:
    """Return whether a text such as ``Dy - 2y = 0`` is an equation in `y` too."""
    if parser.scope.variable not in USUAL_UNKNOWNS or "=" not in parser.kinds:
        return False
    is_linear = len(coefficients) == 2 and (coefficients[0] / coefficients[1] / T.f) in QQ
    return is_linear and bool(coefficients[0]) and any(map(is_glued, parser.tokens))


def _may_mean_theta(parser: Parser, coefficients: list[RationalFunction]) -> bool:
    r"""
    Return whether an operator in a bare ``D`` is written as those in `\theta` are.

    That is `P_0(D) + T P_1(D) + \cdots`, where `P_0` has the full order, and either some `P_i`
    stands in brackets, or `P_0` is a power of `D` and all coefficients have one degree.
    """
    spellings = {(t.kind, t.value) for t in parser.tokens if t.kind in DERIVATIONS}
    if spellings != {("D", "D")} or "D" in parser.scope.aliases or parser.named - {""}:
        return False
    if len(coefficients) < 2 or any(f.denominator().degree() for f in coefficients):
        return False
    *lower, leading = [f.numerator() for f in coefficients]
    is_expanded = len(lower) > 1 and all(not f[0] and f.degree() == leading.degree() for f in lower)
    return bool(leading[0]) and (parser.has_euler_shape or is_expanded)


def parse_operator(
    text: str, product: str | None = None, let: UserInput = None
) -> tuple[str, list[RationalFunction]]:
    """
    Return the variable's name and the ascending coefficients in `d/dT` of an operator.

    ``product`` says what a derivation to the left of the variable means: ``"compose"``,
    ``"commutative"``, or ``None`` to refuse it.
    """
    if product not in (None, "compose", "commutative"):
        raise ValueError(f'product must be "compose" or "commutative", not {product!r}')
    source = _Text(text, Scope(read_let(let), product))
    coefficients = source.operator()
    place = source.tokens[0].start
    if not coefficients:
        raise error_at(text, place, "the operator is zero, so it defines no differential module")
    if len(coefficients) == 1:
        message = "the operator has order 0: it needs a derivation, D for d/dT or theta for T*d/dT"
        raise error_at(text, place, f"{message}, or let= to say which name is one")
    source.warn()
    return source.scope.variable or "T", coefficients


def _function(text: str, scope: Scope) -> Value:
    source = _Text(text, scope)

    def rule(parser: Parser) -> Value:
        value = parser.function()
        parser.arithmetic.hand_over(value.coefficients or [None])
        return value

    value = source.parser(source.tokens).read(rule)
    source.warn()
    return value


def _in_field(value: Value) -> RationalFunction:
    return FIELD(value.functions()[0]) if value.coefficients else FIELD.zero()


def parse_function(text: str, let: UserInput = None) -> tuple[str | None, RationalFunction]:
    """Return the variable's name, if there is one, and the rational function written."""
    scope = Scope(read_let(let))
    value = _function(text, scope)
    return scope.variable, _in_field(value)


def looks_like_matrix(text: str, let: UserInput = None, product: str | None = None) -> bool:
    """Return whether ``text`` is meant as a matrix, and not as an operator."""
    has_brackets = re.search(r"[\[{<]|[Mm]at|lbrac", text) is not None
    return has_brackets and _Text(text, Scope(read_let(let), product)).is_matrix()


def parse_matrix(
    data: str | Iterable[Iterable[UserInput]], let: UserInput = None
) -> tuple[str, Rows]:
    """Return the variable's name and the rows of a square matrix, from text or rows of text."""
    scope = Scope(read_let(let))
    if isinstance(data, str):
        source = _Text(data, scope)
        if not source.tokens:
            raise error_at(data, 0, "expected a matrix, but found the end of the text")
        rows = Layout(data, scope).rows(source.tokens)
        source.warn()
    else:
        rows = [_row(i, row, scope) for i, row in enumerate(data, 1)]
        if message := not_square(rows):
            raise TextError(message)
    return scope.variable or "T", [[_in_field(value) for value in row] for row in rows]


def _row(i: int, row: Iterable[UserInput], scope: Scope) -> list[Value]:
    if isinstance(row, str):
        raise TypeError(f"row {i} of the matrix is text, not a list of entries")
    values = []
    for j, entry in enumerate(row, 1):
        try:
            values.append(_function(str(entry) if isinstance(entry, Rational) else entry, scope))
        except (TextError, TypeError) as error:
            raise type(error)(f"in row {i}, entry {j}: {error}") from None
    return values
