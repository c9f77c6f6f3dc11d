r"""
The ways in which papers and other systems write a matrix.

Each layout only cuts the tokens into rows of entries, which are then read as any function is.

EXAMPLES::

    sage: from sage_padicradii.reading.text import parse_matrix
    sage: parse_matrix(r"\frac1x \begin{pmatrix} 0 & x \\ 1 & 0 \end{pmatrix}")
    ('x', [[0, 1], [1/T, 0]])
    sage: parse_matrix("<<0, x> | <1, 0>>") == parse_matrix("[0 1]\n[x 0]")
    True
"""

from __future__ import annotations

import re

from ..work import text_costs
from .text_errors import TextError, error_at
from .text_grammar import Parser
from .text_names import Scope, unknowns, with_unknown
from .text_tex import is_plain_matrix
from .text_tokens import CLOSES, DERIVATIONS, Token, inside, outermost, split
from .text_values import Value

Cells = list[list[list[Token]]]

_RING = re.compile(r"[A-Za-z][A-Za-z_ ,.'\"()\[\]]*|[A-Z][0-9]")  # A number may be a modulus.
_OPTION = re.compile(
    r"(?:datatype\s*=\s*anything|storage\s*=\s*rectangular|order\s*=\s*\w+_order|shape\s*=\s*\[\]"
    r"|sparse\s*=\s*(?:True|False))"
)
_ZERO = [Token("number", "0", 0, 0)]


def _typeset(tokens: list[Token]) -> int | None:
    """Return the position at which a matrix in TeX starts."""
    starts = (i for i, t in enumerate(tokens) if t.kind == "begin" or is_plain_matrix(t))
    return next(starts, None)


def is_matrix(tokens: list[Token]) -> bool:
    """Return whether some tokens are meant as a matrix, and not as an operator."""
    if not tokens or tokens[0].kind == "matrix" or _typeset(tokens) is not None:
        return bool(tokens)
    is_plain = not any(t.kind in DERIVATIONS or t.kind == "over" for t in tokens)
    return tokens[0].kind in ("[", "{", "<") and is_plain


class Layout:
    """The reader of one matrix."""

    def __init__(self, text: str, scope: Scope) -> None:
        self.text, self.scope = text, scope

    def error(self, message: str, tokens: list[Token]) -> TextError:
        return error_at(self.text, tokens[0].start if tokens else 0, message)

    def held(self, tokens: list[Token], wanted: str) -> list[Token]:
        """Return what is in the brackets that are around all of ``tokens``."""
        held = inside(tokens)
        if not held:
            raise self.error(f"expected {wanted}, in one pair of brackets", tokens)
        return held

    def entries(self, tokens: list[Token], separator: str) -> list[list[Token]]:
        """Return the runs between separators, none of which may be empty."""
        runs, position = split(tokens, separator), 0
        for run in runs:
            position += len(run) + 1
            if not run:
                place = tokens[min(position, len(tokens)) - 1] if tokens else _ZERO[0]
                raise self.error("an entry of the matrix is missing here", [place])
        return runs

    def cells(self, tokens: list[Token]) -> Cells:
        """Return the rows of a matrix that is not in TeX."""
        if tokens[0].kind == "matrix":
            return self.command(self.held(tokens[1:], "the arguments of the matrix"))
        if tokens[0].kind == "<":
            return self.angled(self.held(tokens, "a matrix"))
        if inside(tokens) is None and tokens[0].kind == "[":
            edges = list(outermost(tokens))
            if [tokens[i].kind for i in edges] == ["[", "]"] * (len(edges) // 2):
                return [self.printed(tokens[i + 1 : j]) for i, j in zip(edges[::2], edges[1::2])]
        held = self.held(tokens, "a matrix")
        if held[0].kind == tokens[0].kind:
            return self.nested(self.entries(held, ","))
        return [self.entries(row, ",") for row in self.entries(held, ";")]

    def nested(self, rows: list[list[Token]]) -> Cells:
        return [self.entries(self.held(row, "a row"), ",") for row in rows]

    def printed(self, row: list[Token]) -> list[list[Token]]:
        """Cut a row as Sage, Magma and PARI print it: ``x + 1`` is one entry, and ``x -1`` two."""
        cuts = [0]
        for i in outermost(row):
            before, token, after = row[i - 1], row[i], row[min(i + 1, len(row) - 1)]
            if i and before.end < token.start and before.kind not in "+-*/^":
                is_joined = token.kind in "*/^" or token.kind in CLOSES
                if not is_joined and (token.kind not in "+-" or token.end == after.start):
                    cuts.append(i)
        return [row[i:j] for i, j in zip(cuts, [*cuts[1:], len(row)]) if i < j]

    def angled(self, tokens: list[Token]) -> Cells:
        """Cut Maple's ``<<a, c> | <b, d>>``, ``<<a | b>, <c | d>>`` or ``<a, b; c, d>``."""
        if len(split(tokens, ";")) > 1:
            return [self.entries(row, ",") for row in self.entries(tokens, ";")]
        outer, inner = ("|", ",") if len(split(tokens, "|")) > 1 else (",", "|")
        runs = self.entries(tokens, outer)
        lines = [
            self.entries(self.held(x, "a row") if x[0].kind == "<" else x, inner) for x in runs
        ]
        if outer == "," or any(len(line) != len(lines) for line in lines):
            return lines
        return [list(row) for row in zip(*lines)]

    def command(self, tokens: list[Token]) -> Cells:
        """Cut the arguments of ``matrix``: a ring and sizes, which may be left out, and entries."""
        arguments = self.entries(tokens, ",")
        spellings = [self.text[run[0].start : run[-1].end] for run in arguments]
        if len(arguments) == 1 and tokens[0].kind not in ("[", "{", "<"):
            return [[tokens]]  # PARI's Mat(x)
        sizes, lists = list[int](), list[list[Token]]()
        for i, (run, spelling) in enumerate(zip(arguments, spellings)):
            if run[0].kind in ("[", "{", "<"):
                lists.append(run)
            elif re.fullmatch("[0-9]{1,4}", spelling) and not lists and len(sizes) < 2:
                sizes.append(int(spelling))
            elif not (_OPTION if i else _RING).fullmatch(spelling):
                raise self.error("expected the sizes of the matrix and a list of its entries", run)
        if len(lists) != 1:
            rows = self.nested(lists)  # Maxima's
        elif sizes and lists[0][0].kind == "{" and any(t.kind == "=" for t in lists[0]):
            rows = self.sparse(self.held(lists[0], "entries"), sizes[0])
        else:
            rows = self.cells(lists[0])
        if sizes and len(rows) == 1 and len(rows[0]) == sizes[0] ** 2 > 0:
            rows = [rows[0][i : i + sizes[0]] for i in range(0, len(rows[0]), sizes[0])]
        if any(size != len(rows) for size in sizes):
            raise self.error("the matrix must be square, and have the size that it states", tokens)
        return rows

    def sparse(self, tokens: list[Token], n: int) -> Cells:
        """Cut Maple's ``{(1, 2) = 1, (2, 1) = x}``."""
        if n * n * text_costs.ENTRY > text_costs.TEXT_WORK:
            raise self.error("this matrix is too large for text: give it as a Sage matrix", tokens)
        rows = [[_ZERO] * n for _ in range(n)]
        for run in self.entries(tokens, ","):
            place = re.fullmatch(r"\((\d{1,4}),(\d{1,4})\)=", "".join(t.value for t in run[:6]))
            if not (place and run[6:] and all(1 <= int(i) <= n for i in place.groups())):
                raise self.error(f"expected (i, j) = entry, with i and j from 1 to {n}", run)
            rows[int(place[1]) - 1][int(place[2]) - 1] = run[6:]
        return rows

    def parser(self, tokens: list[Token]) -> Parser:
        end = tokens[-1].end
        return Parser(self.text, tokens, self.scope, Token("end", "", end, end + 1))

    def typeset(self, tokens: list[Token], start: int) -> tuple[Cells, Value]:
        """Return the rows of a matrix in TeX, and the function that multiplies it."""
        opening = start + (tokens[start].kind != "begin")
        length = next((i for i in outermost(tokens[opening:]) if i), len(tokens))
        end = opening + length + 1
        held = self.held(tokens[opening:end], "a matrix")
        held = held[: len(held) - (held[-1].kind == "row")]
        rows = [self.entries(row, "&") for row in self.entries(held, "row")]
        if start and inside([tokens[start - 1], *tokens[end : end + 1]]) is not None:
            start, end = start - 1, end + 1
        *left, factor = split(tokens[:start], "=")
        unknown = tokens[end:]
        shape = " ".join(token.kind for token in unknown)
        is_applied = left and re.fullmatch(r"(\* )?name( \( name \))?", shape)
        if (
            left[1:]
            or [] in left
            or (unknown and not is_applied)
            or len(split(factor[1:], "+", "-")) > 1
        ):
            raise self.error("expected a matrix, a multiple of it, or a system Y' = G Y", tokens)
        if not factor or factor[-1].kind in "+-*":
            factor = [*factor, Token("number", "1", tokens[start].start, tokens[start].end)]
        return rows, self.system(left[0], factor, unknown) if left else self.function(factor)

    def function(self, tokens: list[Token]) -> Value:
        return self.parser(tokens).read(Parser.function)

    def system(self, left: list[Token], factor: list[Token], unknown: list[Token]) -> Value:
        """Return `f/h`, for the system `h Y' = f G Y`."""
        names = [token.value for token in unknown if token.kind == "name"]
        name = names[0] if names else unknowns(left)[0]
        parser = self.parser(with_unknown(left, name))
        form = "a system is written Y' = G Y, or with a multiple of Y'"
        if misplaced := [token for token in factor if token.value == name]:
            raise self.error(form, misplaced)

        def rule(parser: Parser) -> Value:
            h = parser.sum()
            if not h.applied or len(h.coefficients) != 2 or h.coefficients[0]:
                raise self.error(form, left)
            inverse = parser.power(Value(h.coefficients[1:]), -1, left[0])
            return parser.multiply(self.function(factor), inverse, left[0])

        return parser.read(rule)

    def rows(self, tokens: list[Token]) -> list[list[Value]]:
        """Return the entries of the matrix."""
        start = _typeset(tokens)
        cells, factor = (self.cells(tokens), None) if start is None else self.typeset(tokens, start)

        def entry(parser: Parser) -> Value:
            value = parser.function()
            value = parser.multiply(factor, value, parser.place) if factor else value
            parser.arithmetic.hand_over(value.coefficients or [None])
            return value

        rows = [[self.parser(cell).read(entry) for cell in row] for row in cells]
        if message := not_square(rows):
            raise self.error(message, tokens)
        return rows


def not_square(rows: list[list[Value]]) -> str:
    """Return what is wrong with the shape of a matrix, if anything."""
    if rows and all(len(row) == len(rows) for row in rows):
        return ""
    lengths = sorted({len(row) for row in rows})[:5]
    return f"the matrix must be square, but has {len(rows)} rows of length {lengths}"
