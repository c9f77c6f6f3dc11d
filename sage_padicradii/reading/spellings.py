"""The ways in which papers and other systems spell one letter, sign or name."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

_SMALL = "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau"
_SMALL += " upsilon phi chi psi omega varpi"
_CAPITAL = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
GREEK = dict(zip("αβγδεζηθκλμνξπρστυφχψωϖΓΔΘΛΞΠΣΥΦΨΩ", f"{_SMALL} {_CAPITAL}".split(), strict=True))
_VARIANTS = {f"var{name}": name for name in "epsilon theta kappa rho sigma phi".split()}
_VARIANTS |= {f"var{name}": name for name in _CAPITAL.split()}

VARIABLES = {*"qrstuvwxyzQRSTUVWXYZ", "lambda", "mu", "xi", "tau", "phi", "psi"}
"""The names that are taken for the variable although no derivation names them."""

FUNCTIONS = "exp log ln sin cos tan sqrt binomial factorial pochhammer".split()
"""Words that are never a product of letters, before a bracket."""

SOLVERS = "dsolve DSolve DSolveValue DESol desolve ode2".split()
"""Commands whose first argument is an equation."""

DISPLAYS = """equation displaymath math dmath align aligned alignat alignedat flalign eqnarray split
gather gathered multline multlined subequations""".split()
"""Environments of TeX that only lay a formula out."""

MATRICES = "matrix pmatrix bmatrix Bmatrix smallmatrix psmallmatrix bsmallmatrix array".split()
"""Environments of TeX that hold a matrix."""

BLANKS = """left right big bigg Big Bigg bigl biggl Bigl Biggl bigr biggr Bigr Biggr quad qquad
displaystyle textstyle scriptstyle limits nolimits nonumber notag allowbreak thinspace enspace
hfill""".split()
"""Commands of TeX that mean nothing."""

REMARKS = "label tag hspace vspace phantom hphantom vphantom".split()
"""Commands of TeX that mean nothing, and nor does their argument."""

SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺⁽⁾", "0123456789-+()")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_TYPOGRAPHIC = dict(zip("−–‐‑·⋅∙×∗⁄∕÷′’ˆ≡≔", "----*****///''^==", strict=True))

SIGNS = {
    "^": ["**", "@@"],
    "=": ["==", ":=", r"\equiv", r"\coloneqq", "{=}", "{:=}"],
    "*": [r"\cdot", r"\times", r"\ast", r"{\cdot}", r"{\times}"],
    "+": ["{+}"],
    "-": ["{-}"],
    "{": [r"\{", r"\lbrace"],
    "}": [r"\}", r"\rbrace"],
    "[": [r"\lbrack"],
    "]": [r"\rbrack"],
    "over": [r"\over"],
    "prod": [r"\prod", "∏"],
    "sum": [r"\sum", "∑"],
    "<=": [r"\le", r"\leq", r"\leqslant", "≤"],
    "row": [r"\cr"],
    "dots": ["...", "…", "⋯", r"\dots", r"\cdots", r"\ldots", r"\dotsm", r"\dotsb"],
}
"""For a kind of token, its spellings other than the sign itself."""

# The pieces of regular expressions.
_WORDS = sorted({*GREEK.values(), *_VARIANTS} - {"theta", "Theta", "vartheta", "varTheta"})
_LONGEST_FIRST = "|".join(sorted(_WORDS, key=len, reverse=True))
_CHARACTERS = "".join(c for c in GREEK if c not in "θΘ")
_MATHEMATICA = r"\\\[(?![A-Za-z]{0,7}Theta\])[A-Z][a-zA-Z]{1,20}\]"
GREEK_LETTER = rf"(?:(?:\\|(?!nu))(?:{_LONGEST_FIRST})|{_MATHEMATICA})"
LETTER = rf"(?:{GREEK_LETTER}|[A-Za-z{_CHARACTERS}])"
THETA = r"(?:\\?(?:var)?[Tt]heta|\\\[(?:Curly|Capital)?Theta\]|[θΘ])"
_DECORATION = r"\\(?:math[a-z]{2,4}|(?:wide)?(?:hat|tilde)|bar|overline|vec|bm|boldsymbol|cal|bf)"
_DECORATED = rf"{_DECORATION}\s*(?:\{{\s*{LETTER}\s*\}}|{LETTER})"
_TWICE_DECORATED = rf"{_DECORATION}\s*(?:\{{\s*{_DECORATED}\s*\}}|{_DECORATED})"
SYMBOL = rf"(?:{_TWICE_DECORATED}|{_DECORATED}|\{{{_DECORATED}\s*\}}|{LETTER})"
GROUP = r"\{(?:[^{}]|\{[^{}]{0,60}\}){0,60}\}"
SUBSCRIPT = rf"(?:_(?:{GROUP}|\\[a-z]{{2,10}}\s*{GROUP}|[0-9]|{LETTER})|[₀-₉]{{1,9}})"
NAME = rf"(?:{SYMBOL}{SUBSCRIPT}?)"


def plain(text: str) -> str:
    """Return ``text`` with typographic signs and letters made plain, each in its place."""
    table = {}
    for c in set(text):
        usual = unicodedata.normalize("NFKC", c)
        is_letter = unicodedata.category(c) in ("Ll", "Lu") and len(usual) == 1
        table[ord(c)] = _TYPOGRAPHIC.get(c, usual if is_letter else c)
    return text.translate(table)


def canonical(spelling: str) -> str:
    r"""
    Return the one spelling of a name, which is an identifier.

    EXAMPLES::

        sage: from sage_padicradii.reading.spellings import canonical
        sage: [canonical(name) for name in ["δ", r"\varpi_{0}", r"\mathcal F", r"\[Lambda]"]]
        ['delta', 'varpi_0', 'cal_F', 'lambda']
    """
    if spelling.isascii() and spelling.isalpha():
        return _VARIANTS.get(spelling, spelling)
    spelling = re.sub(r"\\\[(?:Curly)?([A-Z][a-z]+)\]", lambda m: f" {m[1].lower()} ", spelling)
    spelling = re.sub(r"\\\[Capital|\\(?:math(?=[a-z])|wide)", " ", spelling)
    spelling = re.sub("[₀-₉]+", lambda m: " " + m[0].translate(_SUBSCRIPTS), spelling)
    parts = re.findall(rf"[A-Za-z0-9]+|[{''.join(GREEK)}]", spelling)
    parts = [GREEK.get(part, _VARIANTS.get(part, part)) for part in parts]
    return "_".join(parts[:1] + [part for part in parts[1:] if part not in ("rm", "text")])


def either(spellings: Iterable[str]) -> str:
    """Return a regular expression for any of some spellings, which prefers the longest."""
    return "(?:" + "|".join(map(re.escape, sorted(spellings, key=len, reverse=True))) + ")"
