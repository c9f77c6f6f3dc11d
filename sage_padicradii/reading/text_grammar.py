"""The grammar of a formula, from the loosest bond to the tightest."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TypeVar

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..work import text_costs
from .text_errors import TextError, error_at, excerpt
from .text_frame import SEVERAL
from .text_names import Scope
from .text_tokens import CLOSES, CLOSING, DERIVATIONS, OPENS, Token
from .text_values import ONE, Refusal, T, Value, check, number

Result = TypeVar("Result")

_NAMES = {"name", "value", "index", "function", "unknown", "D", "theta"}
_FACTORS = {"number", "frac", "diff", "sum", "prod", *_NAMES, *CLOSING}
_TERM = {*_FACTORS, "*", "/", "^", "'", "bad"}
_BRACED = ["{", "(", "name", ")", "}"]  # an argument in the TeX of SymPy
_TWO_PRODUCTS = (
    "the variable stands to the right of a derivation, which has two readings: "
    'product="compose" reads D*T as the composition T*D + 1, and product="commutative" reads it '
    "as T*D"
)


class Parser:
    """Recursive descent over some tokens of a text."""

    def __init__(self, text: str, tokens: list[Token], scope: Scope, end: Token) -> None:
        self.text, self.scope, self.arithmetic = text, scope, scope.arithmetic
        self.tokens, self.position = [*tokens, end._replace(kind="end")], 0
        self.kinds = {token.kind for token in tokens}
        self.named = {token.name for token in tokens}
        self.indices: dict[str, int] = {}
        self.nesting = 0
        self.place = self.tokens[0]  # where a refusal of the arithmetic is shown
        self.is_mixed = False  # whether there are two derivations
        self.has_applied = False  # whether a derivation has met the unknown
        self.has_euler_shape = False  # whether the variable has multiplied a sum of powers of D

    def read(self, rule: Callable[[Parser], Result]) -> Result:
        """Return what ``rule`` makes of all the tokens."""
        try:
            result = rule(self)
        except Refusal as refusal:
            raise self.error(str(refusal), self.place) from None
        self.expect("end", "the end of the text")
        return result

    def choose_derivation(self) -> None:
        """Compute in powers of theta, if it is the only derivation."""
        is_defined = self.scope.has_operators()
        in_d = is_defined or bool(self.kinds & DERIVATIONS - {"theta"})
        self.arithmetic.euler = "theta" in self.kinds and not in_d
        self.is_mixed = is_defined or ("theta" in self.kinds and in_d)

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
        spelling = excerpt(self.text[token.start : token.end], 30)
        if token.kind == "bad":
            return self.error(f"cannot read '{spelling}'", token)
        if token.kind == "dots":
            return self.error(r"write out what the dots stand for, or use \prod or \sum", token)
        found = f"'{spelling}'" if spelling else "the end of the text"
        return self.error(f"expected {wanted}, but found {found}", token)

    def variable(self, token: Token, name: str) -> None:
        if name != self.scope.variable:
            self.scope.use_variable(self.text, name, token, name in self.named)

    # What a whole formula can be

    def equation(self) -> Value:
        value = self.sum()
        if equals := self.accept("="):
            right = self.sum()
            if value.coefficients and right.coefficients and not (value.applied or right.applied):
                message = "write an operator alone, after a label such as 'L =', or before '= 0'"
                raise self.error(message, equals)
            value = self.add(value, self.negative(right), equals) if value.coefficients else right
        return value

    def function(self) -> Value:
        start, value = self.peek(), self.sum()
        if not value.is_function():
            message = "expected a rational function, but found a derivation in it"
            raise self.error(f"{message}; a list of operators goes to a sweep", start)
        return value

    # Sums, products and powers

    def sum(self) -> Value:
        value = self.term()
        while (sign := self.tokens[self.position]).kind in ("+", "-"):
            value = self.add(value, self.term(), sign)
        return value

    def term(self, last: int | None = None) -> Value:
        """Read a product; or its factors that start at the position ``last`` or before."""
        value, divisor = self.factor(), None
        while last is None or self.position <= last:
            token = self.tokens[self.position]
            if token.kind in ("*", "/"):
                self.position += 1
                factor = self.factor()
                divisor = factor if token.kind == "/" else None
                factor = self.power(factor, -1, token) if divisor else factor
            elif token.kind in _FACTORS:
                factor, divisor = self.beside(divisor), None
            else:
                break
            value = self.multiply(value, factor, token)
        return value

    def beside(self, divisor: Value | None) -> Value:
        """Read a factor that has no sign before it, and follows this ``divisor``, if any."""
        previous, token = self.peek(-1), self.peek()
        gap = self.text[previous.end : token.start]
        self.arithmetic.spend(len(gap))
        if token.kind == "number" and not self.scope.numbers(self.text).is_factor(
            self.tokens, self.position
        ):
            remedy = ", or join its digits to the last" * (previous.kind == "number")
            raise self.error(f"put *, ^ or a sign before this number{remedy}", token)
        if "\n" in gap and not self.nesting and (previous.kind, token.kind) != (")", "("):
            remedy = "; a list of operators goes to a sweep"
            raise self.error(f"put * or a sign between these two lines{remedy}", token)
        factor = self.factor()
        is_close = not gap or token.kind == "number"
        if divisor and factor.is_function() and (divisor.has_variable or is_close):
            raise self.error("a/bc can mean (a/b)*c or a/(b*c): add brackets or *", token)
        return factor

    def factor(self) -> Value:
        self.nesting += 1
        self.place = self.tokens[self.position]
        check("nesting", self.nesting - 1)
        self.arithmetic.spend(text_costs.STEP)
        negative = False
        while (sign := self.tokens[self.position].kind) in ("+", "-"):
            self.arithmetic.spend(text_costs.GLANCE)
            self.position += 1
            negative ^= sign == "-"
        value = self.atom()
        if value.applied:
            value = self.primes_and_argument(value)
        if caret := self.accept("^"):
            value = self.power(value, self.integer(self.factor), caret)
        self.nesting -= 1
        return self.negative(value) if negative else value

    def integer(self, rule: Callable[[], Value], what: str = "an exponent") -> int:
        start, value = self.tokens[self.position], rule()
        n = value.coefficients[0] if value.coefficients else None
        if value.has_variable or not value.is_function() or (n and n.below):
            raise self.error(f"{what} must be an integer", start)
        self.place, result = start, int(n.f[0]) if n else 0
        check("exponent", abs(result))
        return result

    def atom(self) -> Value:
        token = self.tokens[self.position]
        kind = token.kind
        if kind not in _FACTORS:
            raise self.unexpected("a number, a name or a bracket")
        self.position += 1
        if kind == "number":
            return self.number(token)
        if kind == "name":
            self.variable(token, token.value)
            return Value([T], True)
        if kind in CLOSING:
            return self.bracket(token)
        if token.name:
            self.variable(token, token.name)
        if kind == "diff" or (token.value == kind == "D" and self.is_mathematica()):
            return self.diff(token)
        if kind in ("D", "theta"):
            return Value([None, T if kind == "theta" and not self.arithmetic.euler else ONE])
        if kind == "unknown":
            return Value([ONE], applied=True)
        if kind == "frac":
            top, bottom = self.bracket(self.expect("{")), self.bracket(self.expect("{"))
            return self.multiply(top, self.power(bottom, -1, token), token)
        if kind in ("sum", "prod"):
            return self.repeated(token)
        return self.named_value(token)

    def bracket(self, opening: Token) -> Value:
        value = self.sum()
        if opening.kind == "{" and (over := self.accept("over")):
            value = self.multiply(value, self.power(self.sum(), -1, over), over)
        if self.peek().kind == "," and self.nesting == 1:
            if opening.kind != "(" or not value.is_function():
                raise self.error(SEVERAL, self.peek())
        self.expect(CLOSING[opening.kind])
        return value

    def number(self, token: Token) -> Value:
        self.place = token
        self.arithmetic.spend(text_costs.DIGIT * len(token.value))
        if token.value.isdigit() and len(token.value) < 1000:
            return number(int(token.value))
        digits, _, exponent = re.sub(r"[\\\s+]", "", token.value).lower().partition("e")
        if exponent and {"e", "E"} & {*token.value} & {*self.scope.values, *self.scope.aliases}:
            raise self.error("two readings: a power of 10, or the name e. Add * or ^", token)
        whole, _, decimals = digits.partition(".")
        n = ZZ(whole + decimals, 10)
        check("size in bits", n.nbits())
        shift = ZZ(exponent or "0", 10) - len(decimals)
        check("exponent", abs(shift))
        self.arithmetic.spend(text_costs.product(0, 10 * abs(int(shift))))
        return number(n * QQ(10) ** shift)

    def named_value(self, token: Token) -> Value:
        """Return the value of a name that was defined, of an index `k`, or of `a_k`."""
        name = token.value
        stem, low, index = name.rpartition("_")
        if token.kind == "index" and index in self.indices:
            if not low:
                return number(self.indices[index])
            name = f"{stem}_{self.indices[index]}"
        if name not in self.scope.values:
            raise self.scope.unknown_name(self.text, token._replace(value=name))
        return self.scope.values[name]

    # Sums and products over an index

    def repeated(self, sign: Token) -> Value:
        r"""Read what follows ``\sum`` or ``\prod``."""
        index, first, last = self.bounds(sign)
        start, is_product = self.position, sign.kind == "prod"
        end = self.last_use(index) if is_product else None
        total = Value([ONE] if is_product else [])
        for k in range(first, max(first, last) + 1):  # An empty one is read once, to pass over it.
            self.position, self.indices[index] = start, k
            value = self.term(end)
            if k <= last:
                total = (self.multiply if is_product else self.add)(total, value, sign)
        del self.indices[index]
        after = self.peek(self.peek().kind == "*")
        if after.kind in {*_FACTORS, "/"} - {"unknown", "prod", "sum"}:
            message = "two readings: this factor may be inside the product, or after it"
            raise self.error(f"{message}. Add brackets", after)
        return total

    def bounds(self, sign: Token) -> tuple[str, int, int]:
        r"""Read ``_{k=1}^{4}``, in either order, or ``_{1 \le k \le 4}``."""
        wanted, last = "bounds such as _{k=1}^{4}", self.upper_bound()
        if self.peek().value != "_" or self.peek(1).kind != "{":
            raise self.error(f"expected {wanted}", sign)
        self.position += 2
        if self.peek(1).kind == "=":
            index, _ = self.expect("index", wanted), self.expect("=")
            first = self.integer(self.sum, "a bound")
        else:
            first, _ = self.integer(self.sum, "a bound"), self.expect("<=", wanted)
            index, _ = self.expect("index", wanted), self.expect("<=", wanted)
            last = self.integer(self.sum, "a bound")
        self.expect("}")
        last = self.upper_bound() if last is None else last
        if last is None or last < first - 1:
            raise self.error(f"expected increasing {wanted}", sign)
        if index.value in self.indices:
            raise self.error(f"the index {index.value} is in use: give this one a new name", index)
        return index.value, first, last

    def upper_bound(self) -> int | None:
        if not self.accept("^"):
            return None
        token = self.peek()
        if token.kind == "number" and len(token.value) > 1:
            message = f"two readings: the bound is {token.value[0]} in TeX, and all these digits"
            raise self.error(f"{message} elsewhere. Put braces around it", token)
        return self.integer(self.atom, "a bound")

    def last_use(self, index: str) -> int:
        """Return the last position in this term of an index, before another sign takes it over."""
        last = found = self.position
        depth = 0
        for i in range(self.position, len(self.tokens)):
            token, before = self.tokens[i], self.tokens[i - 1].kind
            depth += (token.kind in OPENS) - (token.kind in CLOSES)
            is_sign = token.kind in ("+", "-") and (before in "*/^" or i == self.position)
            if depth < 0 or not (depth or is_sign or token.kind in _TERM or token.kind in CLOSES):
                break
            if token.kind == "index" and token.value.rpartition("_")[2] == index:
                if self.tokens[i + 1].kind in ("=", "<=") and before in ("{", "<="):
                    last = found
                    break
                last = i
            elif token.kind in ("sum", "prod") and not depth:
                found = last
        self.arithmetic.spend(4 * text_costs.GLANCE * (i - self.position))
        return last

    # Equations written with an unknown function

    def is_mathematica(self) -> bool:
        return self.peek().kind == "[" and "," in self.kinds

    def argument(self, description: str) -> None:
        name = self.expect("name", description)
        self.variable(name, name.value)

    def primes_and_argument(self, value: Value) -> Value:
        """Read what follows the unknown in ``y''``, ``y^(4)``, ``y(x)`` and ``y'[x]``."""
        token, order = self.peek(), 0
        ahead = [self.peek(i).kind for i in range(-1, 3)]
        if ahead[:3] == ["unknown", "^", "("] or ahead == ["unknown", "^", "{", "("]:
            self.expect("^")
            order = self.integer(self.atom)
        while self.accept("'"):
            self.arithmetic.spend(4 * text_costs.GLANCE)
            order += 1
        is_braced = [t.kind for t in self.tokens[self.position : self.position + 5]] == _BRACED
        self.position += is_braced
        if opening := self.accept("(", "["):
            self.argument("the variable, as the argument of the unknown function")
            self.expect(CLOSING[opening.kind])
        self.position += is_braced
        return self.differentiate(value, order, token)

    def diff(self, token: Token) -> Value:
        """Read the arguments of ``diff(y(x), x, x)``, ``diff(y, x$2)`` or ``D[y[x], {x, 2}]``."""
        opening = self.accept("[") or self.expect("(")
        value, order = self.sum(), 0
        if not value.applied:
            raise self.error("only the unknown function can be differentiated here", token)
        is_first = True
        while is_first or self.peek().kind == ",":
            self.expect(",")
            self.arithmetic.spend(text_costs.STEP)
            bracket, is_first = self.accept(*CLOSING), False
            self.argument("the variable")
            if self.peek(1).kind == "number":
                self.accept(",")
            order += self.integer(self.factor) if self.peek().kind == "number" else 1
            if bracket:
                self.expect(CLOSING[bracket.kind])
        self.expect(CLOSING[opening.kind])
        return self.differentiate(value, order, token)

    def differentiate(self, value: Value, order: int, token: Token) -> Value:
        self.place = token
        check("order", order)
        if order < 0 or (order and self.arithmetic.euler):
            raise self.error("write this derivative with primes", token)
        return self.multiply(Value([*[None] * order, ONE]), value, token)

    # Arithmetic

    def negative(self, a: Value) -> Value:
        return Value(self.arithmetic.negative(a.coefficients), a.has_variable, a.applied)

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
            if self.scope.product is None:
                raise self.error(_TWO_PRODUCTS, token)
            compose = self.scope.product == "compose"
            if self.is_mixed and not compose:
                raise self.error('product="commutative" needs D or theta, not both', token)
        self.has_applied |= len(a.coefficients) > 1 and b.applied
        if a.has_variable != b.has_variable:
            m, n = (len(x.coefficients) - x.coefficients.count(None) for x in (a, b))
            self.has_euler_shape |= m == 1 < n if a.has_variable else n == 1 < m
        result = self.arithmetic.multiply(a.coefficients, b.coefficients, compose)
        return Value(result, a.has_variable or b.has_variable, b.applied)

    def power(self, a: Value, n: int, token: Token) -> Value:
        self.place = token
        if a.is_function():
            f = self.arithmetic.power(a.coefficients[0] if a.coefficients else None, n)
            return Value([f] if f else [], a.has_variable)
        if a.applied and n != 1:
            raise self.not_linear(token)
        if n < 0:
            raise self.error("cannot divide by a derivation", token)
        check("order", n * (len(a.coefficients) - 1))
        if a.coefficients == [None, ONE] and not a.has_variable:
            self.arithmetic.spend(text_costs.GLANCE * n)
            return Value([*[None] * n, ONE], applied=a.applied)
        result = a if n else Value([ONE])
        for _ in range(n - 1):
            result = self.multiply(a, result, token)
        return result

    def not_linear(self, token: Token) -> TextError:
        name = excerpt(next(t.value for t in self.tokens if t.kind == "unknown"))
        return self.error(
            f"{name} is read as the unknown function, and the equation must be linear and "
            f"homogeneous: each term holds {name} or one of its derivatives, once. If it is a "
            "parameter, give its value with let=",
            token,
        )
