"""Equations as they stand in papers and in other systems."""

import json
import warnings
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_padicradii import DifferentialModule
from sage_padicradii.reading.text import TextError, looks_like_matrix, parse_matrix, parse_operator
from sage_padicradii.reading.text_errors import TextWarning

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

FIELD = PolynomialRing(QQ, "T").fraction_field()
T = FIELD.gen()
ORE = OrePolynomialRing(FIELD, FIELD.derivation(), "D")
D = ORE.gen()
THETA = T * D
HALF = QQ(1) / 2
LINES = (Path(__file__).parent / "data" / "text.jsonl").read_text(encoding="utf-8").splitlines()
CASES = [json.loads(line) for line in LINES]


def read(text, let=None, product=None):
    assert not looks_like_matrix(text, let, product)
    return ORE(parse_operator(text, product, let)[1])


def lines(block):
    """Return the texts of a block, one a line; ¶ is a line break inside a text."""
    return [line.strip().replace("¶", "\n") for line in block.strip().splitlines()]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["text"])
def test_the_stored_cases(case):
    options = {key: case[key] for key in ("let", "product") if key in case}
    try:
        module = DifferentialModule(case["text"], p=3, **options)
    except ValueError as error:
        assert case.get("may_refuse") or "refusal_names" in case, error
        assert case.get("refusal_names", "two readings") in str(error)
    else:
        assert module == DifferentialModule(case["means"], p=3)


QUINTICS = lines(r"""
    \theta^4 - 5z\prod_{k=1}^4(5\theta+k)
    \[ \mathcal L = \theta^4 - 5z \prod\limits^{4}_{j=1} \left( 5\theta + j \right). \]
    \[L=\theta^4 - 5^5z\prod_{1\le i\le 4}\bigl(\theta+\tfrac i5\bigr)\]
    $$ \Big[\theta^4 - 5z\prod_{k=1}^{4}(5\theta+k)\Big]\varpi_0(z) = 0 \,, $$
    \left\{\Theta_z^4 - 5z\prod_{k=1}^4 (5\Theta_z+k)\right\}\vec{\Pi}(z)=0 \tag{2.1}
    \theta^4\omega = 5z\prod_{k=1}^4(5\theta+k)\,\omega
    \theta^4 - 5z\prod_{k=1}^2(5\theta+k)\prod_{k=3}^4(5\theta+k)
    \theta^4 - 5z\prod_{k=1}^2(5\theta+k)(5\theta+5-k)
    \mathcal{L}\,\Pi = \left(\theta^4 - 5z\prod_{k=1}^4(5\theta+k)\right)\Pi = 0
    L^{(4)}_{\mathrm{PF}}(z,\theta) \equiv \theta^4 - 5z\prod_{k=1}^4(5\theta+k)
    \widehat{\mathcal D}_{\text{quintic}} := \theta^4 - 5z\prod_{k=1}^4(5\theta+k)
    {\cal L}' = \theta^4 - 5z\prod_{k=1}^4(5\theta+k) % the quintic, $h^{1,1} = 1$
    D = \theta^4 - 5z\prod_{k=1}^4(5\theta+k), \quad \theta = z\partial_z
    \boxed{L = \theta^4 - 5z\prod_{k=1}^4(5\theta+k)}
    0 = \theta^4 - 5z\prod_{k=1}^4(5\theta+k)
    D^4 - 5z\prod_{k=1}^4(5D+k), \qquad D = z\frac{d}{dz}.
    D^4 - 5z\prod_{k=1}^4(5D+k) \quad (D = z\,d/dz)
    (\delta^4 - 5z\prod_{k=1}^4(5\delta+k))y = 0 \quad \text{where } \delta := z{d \over dz}
    \delta_z^4 - 5z\prod_{k=1}^4(5\delta_z+k) \qquad \delta_z \equiv \frac{d}{d\log z}
    \vartheta = \frac{z\,d}{dz}, \quad L = \vartheta^4 - 5z\prod_{k=1}^4(5\vartheta+k)
    \theta^4 - 5z\prod_{k=1}^4(5\theta-k), \theta = -z\frac{\mathrm d}{\mathrm d z}
    \theta^4 - z P, where P = 5\prod_{k=1}^4(5\theta+k) and \theta = z d/dz
    \theta^4 - c z\prod_{k=1}^4(\theta+a_k), a_1 = 1/5, a_2 = 2/5, a_3 = .6, a_4 = .8, c = 5^5
    \begin{align*}¶L &= \theta^4 - 5z(5\theta+1)(5\theta+2) \times \\¶&\quad \times (5\theta+3)(5\theta+4) \nonumber \end{align*}
    \begin{equation}\label{eq:1}\begin{split}\theta^4 \\[2mm] &{}- 5z\prod_{k=1}^4(5\theta+k)\end{split}\end{equation}
    \begin{array}{rl} L = & \theta^4 \\ & - 5z\prod_{k=1}^4(5\theta+k) \end{array}
    Tz^4 - 5*z*(5*Tz+1)*(5*Tz+2)*(5*Tz+3)*(5*Tz+4)
    {Euler[z]^4 - 5 z ** (5 Euler[z] + 1) (5 Euler[z] + 2) (5 Euler[z] + 3) (5 Euler[z] + 4)}
""")  # noqa: E501


@pytest.mark.parametrize("text", QUINTICS)
def test_the_quintic(text):
    factors = (5 * THETA + 1) * (5 * THETA + 2) * (5 * THETA + 3) * (5 * THETA + 4)
    assert read(text) == THETA**4 - 5 * T * factors
    assert parse_operator(text)[0] == "z"


AIRYS = lines(r"""
    \frac{d^2 \psi(x)}{dx^2} = x\psi(x)
    \frac{\mathrm{d}^2\varpi}{\mathrm{d}x^2} - x\varpi
    \frac{{\rm d}^{2}}{{\rm d}\,x^{2}} - x
    {d^2 F \over dx^2} - xF
    \ddot{y} = x y
    \frac{\partial^{2}}{(\partial x)^{2}}y\left(x\right) = x y\left(x\right)
    \frac{d^{2}}{d x^{2}} y{\left(x \right)} = x y{\left(x \right)}
    \mathcal F^{(2)} - x\mathcal F
    (\partial_x^2 - x)g = 0
    (D^2 - x)u(x) = 0
    D^2 g - x g
    D^2y + 0Dy - xy = 0
    L y = y'' - xy = 0
    L[y] = y'' - xy
    \sum_{k=0}^{1} (2k-1) x^{1-k} y^{(2k)}
    \sum_{k=2}^{2} \frac{d^k}{dx^k} - x\prod_{k=1}^{0} k
    y'' = xy, \quad y(0) = 1,\ y'(0) = -\frac{\sqrt 3}{\pi}
    {diff(y(x), x, x) - x*y(x), y(0) = _C[0], D(y)(0) = 1/2}
    deq := {y(0) = 1, (D@@2)(y)(0) = 0, diff(diff(y(x), x), x) = x*y(x)}: # Airy
    dsolve({diff(sol(x), x$2) = x*sol(x), sol(-1/2) = 0}, sol(x));
    [diff(y1(x), x, x) - x*y1(x), y1(0) = 1]
    DSolve[{y''[x] == x y[x], y[0] == y'[0] == Sqrt[2]}, y[x], x]
    Out[3]= {Derivative[2][f][x] - x f[x] == 0, Derivative[1][f][0] == 0} (* Airy *)
    Der[x]**2 - x
    (%i1) ode: 'diff(y, x, 2) = x*y$
    /* Airy */ ode2('diff(y(x), x, 2) - x*y(x), y, x);
    // Magma¶L := D^2 - x; // Airy
    Eq(Derivative(y(x), (x, 2)) - x*y(x), 0)
    Diff(y, x, x) = x*y + 0*Diff(y, x)
    sage: L = Dx^2 - x
    -x*y(x) + D[0, 0](y)(x)
    d-form = d^2 - x
    D^2 - eps*x, eps = 1
""")


@pytest.mark.parametrize("text", AIRYS)
def test_airy(text):
    assert parse_operator(text) == ("x", [-T, 0, 1])
    assert not looks_like_matrix(text)


MATRICES = lines(r"""
    A(x) = \begin{pmatrix} 0 & -1 \\ x + 1 & \frac1x \\ \end{pmatrix}.
    \[ \left[\begin{array}{c|c} 0 & -1 \\[1ex] x + 1 & {1 \over x} \end{array}\right] \]
    \frac{1}{x}\begin{bmatrix} 0 & -x \\ x^2 + x & 1 \end{bmatrix}
    \frac{dY}{dx} = \begin{pmatrix} 0 & -1 \\ x + 1 & 1/x \end{pmatrix} Y
    \theta F(x) = -\begin{pmatrix} 0 & x \\ -x^2 - x & -1 \end{pmatrix} F(x)
    \pmatrix{0 & -1 \cr x + 1 & x^{-1} \cr}
    [    0    -1]¶[x + 1   1/x]
    [0 -1]¶¶[(x^2 - 1)/(x - 1) 1/x]
    M = Matrix(2, 2, [[0, -1], [x + 1, 1/x]])
    Matrix(2, 2, {(1, 2) = -1, (2, 1) = x+1, (2, 2) = 1/x}, datatype = anything, shape = [])
    <<0, x + 1> | <-1, 1/x>>
    <<0 | -1>, <x + 1 | 1/x>>
    <0, -1; x + 1, 1/x>
    G := Matrix(K, 2, 2, [0, -1, x + 1, 1/x]);
    Matrix(FunctionField(Rationals()), [[0, -1], [x + 1, 1/x]])
    matrix(QQ['x'].fraction_field(), 2, [0, -1, x + 1, 1/x])
    matrix([0, -1], [x + 1, 1/x])
    Mat([0, -1; x + 1, 1/x])
    {{0, -a}, {x + a, a/x}}, a = 1
""")


@pytest.mark.parametrize("text", MATRICES)
def test_matrices(text):
    assert looks_like_matrix(text)
    assert parse_matrix(text) == ("x", [[0, -1], [T + 1, 1 / T]])


FUNCTIONS = st.builds(
    lambda top, bottom: FIELD(top) / FIELD([*bottom, 1]),
    *[st.lists(st.fractions(-9, 9, max_denominator=4).map(QQ), max_size=3)] * 2,
)


@settings(max_examples=25)
@given(st.lists(FUNCTIONS, min_size=4, max_size=4))
def test_what_sage_prints_is_read_back(entries):
    G = matrix(FIELD, 2, 2, entries)
    for text in G.str(), str(latex(G)):
        assert parse_matrix(text)[1] == [list(row) for row in G]
    L = ORE([*entries, 1])
    assert read(str(L)) == read(str(latex(L))) == L


@pytest.mark.parametrize(
    "text, c",
    [
        (r"\theta - 2^43^2z", 144),
        (r"\theta - 2^43^25z", 720),
        (r"\theta - z^12^43^{2}", 144),
        (r"\theta - 2^4\,3^2 z", 144),
        (r"\theta - z\,2^4 \cdot 3", 48),
        (r"\theta - 2 3^{2} 5 11 z", 990),
        (r"\theta - 13 101 z + 10000 z", 1313 - 10000),
        (r"\theta - 2^{23}z", 2**23),
        (r"\theta - 2^10z", 1024),  # TeX would multiply by 0
        (r"\theta - \frac123z", 3 * HALF),
        (r"\theta - \frac z{2}\frac{3}2 2", 3 * HALF),
        (r"\theta - \frac{z+z}23", 3),
        ("θ - 2⁴3²z", 144),
        ("theta - 2^2 3 z", 12),
        ("theta - 2^23*z", 2**23),
        ("theta - 2**23 z", 2**23),
    ],
)
def test_factored_coefficients(text, c):
    assert read(text) == THETA - c * T


@pytest.mark.parametrize(
    "text, expected, words",
    [
        ("θ - 2^23z", THETA - 2**23 * T, r"2\^\{2\} times 3 in TeX, and 2\^\{23\}"),
        (r"\theta - 2^23*z", THETA - 2**23 * T, "in TeX"),
        (r"\theta - z^23", THETA - T**23, "in TeX"),
        (r"\theta - z \\ \theta - 2", THETA - T * THETA - 2, "read as a factor"),
        ("Dy - 2y = 0", D - 2 * T, "write y'"),
        ("D^2 - 16z(D+1/2)^2", D**2 - 16 * T * (D + HALF) ** 2, '"D": "theta"'),
        ("(D^2 - x D(D+1))y = 0", D**2 - T * D * (D + 1), '"D": "theta"'),
        ("(1-z)*D^2 - z*D - z/4", (1 - T) * D**2 - T * D - T / 4, '"D": "theta"'),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_doubtful_text_keeps_its_meaning_with_one_warning(text, expected, words):
    with pytest.warns(TextWarning, match=words) as caught:
        module = DifferentialModule(text, p=2)
    assert [warning.filename for warning in caught] == [__file__]
    assert module == DifferentialModule(expected, p=2)


def test_no_warning_where_d_is_plain():
    expected = D**2 - T * (D + 1) ** 2
    assert read("D^2 - z(D+1)^2", {"D": "D"}) == read("Dz^2 - z(Dz+1)^2") == expected
    assert read("D^2 - z(D+1)^2, D = d/dz") == expected
    assert read("z(1-z)D^2 + (1-2z)D - 1") == T * (1 - T) * D**2 + (1 - 2 * T) * D - 1
    assert read("(1-z^2)D^2 - 2z D + 6") == (1 - T**2) * D**2 - 2 * T * D + 6


@pytest.mark.parametrize(
    "text, let, expected",
    [
        ("D - eps*T - epsT^2", {"eps": "1/2", "unused": 3}, D - T / 2 - T**2 / 2),
        (r"\theta - \varepsilon - a_{1}z - a₂", {"ε": 1, "a_1": 2, "a_2": 3}, THETA - 4 - 2 * T),
        ("D - a1 - a12 - a", {"a": 1, "a1": 2, "a12": 4}, D - 7),
        ("t(t + c - 1) - z(t + d)", {"t": "θ", "c": 1, "d": -2}, THETA**2 - T * (THETA - 2)),
        ("theta - t*alpha", {"t": 3, "alpha": "T", "a": 5}, THETA - 3 * T),
        (r"\delta_q^2 - q", {r"\delta": "theta"}, THETA**2 - T),
        ("[D^2y - z Dy] = 0", {"D": "theta"}, THETA**2 - T * THETA),
        ("theta^2 - z", {"theta": "D"}, D**2 - T),
        ("d/dk - k^n", {"k": "T", "n": 3, "d": 7}, D - T**3),
        ("D^2y + Dy + y = 0", None, D**2 + D + 1),
        ("ay = y'", {"a": -HALF}, -D - HALF),
        ("2^a D - a^2", {"a": -1}, HALF * D - 1),
        (r"\prod_{k=1}^{n}(\theta + a_k) - z", {"n": 2, "a_1": 0, "a_2": 0, "k": 9}, THETA**2 - T),
        ("D - a, a = 1/2", {"a": 0.5}, D - HALF),
        ("δ^2 - z, δ = (1 - z) d/dz", None, ((1 - T) * D) ** 2 - T),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_let(text, let, expected):
    assert read(text, let) == expected


def test_let_in_lists_and_objects():
    expected = DifferentialModule("D + 2*x", p=3)
    assert DifferentialModule(["a*x", 1], p=3, let={"a": 2}) == expected
    assert DifferentialModule([["a*x"]], p=3, let={"a": 2}) == expected
    with pytest.raises(ValueError, match="names in a text"):
        DifferentialModule(D, p=3, let={"a": 2})


@pytest.mark.parametrize(
    "text, let, words",
    [
        # The place of the error is marked by @ here.
        (r"\theta - 2^@23z", None, r"2\^\{2\} times 3 in TeX, and 2\^\{23\} elsewhere"),
        ("D - 2^@43^2z", None, "two readings"),
        (r"\theta - \sum_{k=0}^@25z^k", None, "two readings"),
        (r"\theta - \prod_{k=1}^2(\theta+k)@(2\theta+1)", None, "inside the product, or after"),
        (r"\theta - \\ @- z", None, "two readings"),
        (r"\theta - z/2^2 @3", None, "can mean"),
        (r"\theta - 46\,@656z", None, "before this number"),
        (r"\theta - 13 @101 z", None, "or join its digits"),
        (r"\theta - 1 @2 z", None, "or join its digits"),
        (r"\theta ^ { 2 } - 2 @3 z", None, "or join its digits"),
        (r"\theta@4 - z", None, "before this number"),
        (r"\theta - (\theta+1)@\cdots(\theta+4)", None, "dots"),
        (r"\theta - @\sum_k z^k", None, "bounds"),
        (r"\theta - \sum_{k=0}^{@\infty} z^k", None, "cannot read"),
        (r"\theta - \sum_{k=0}^{2} z^k + @k", None, "unknown name 'k'"),
        (r"\theta - \sum_{k=0}^{2}\sum_{@k=0}^{2} z^k", None, "in use"),
        (r"\theta - @\prod_{k=5}^{1} k", None, "increasing"),
        (r"@\prod_{k=1}^{999}(\theta+k)", None, "order passes"),
        (r"@\delta^2 - z", None, 'let={"delta": "theta"}'),
        ("@t^2 - z*t - 1", None, 'let={"t": "theta"}'),
        ("D - @eps*T", None, 'unknown name .eps.*let={"eps"'),
        ("D - z^@a = 0", None, "unknown name 'a'"),
        ("@ay = y'", None, "unknown name 'a"),
        ("D - @exp(T)", {"e": 1, "x": 2, "p": 3}, "unknown name 'exp'"),
        ("D - @2e-1", {"e": 3}, "two readings"),
        ("(θ² - z)F @= 1", None, "homogeneous"),
        ("D - z, @D = z d/dz", {"D": "D"}, "another in let"),
        ("D - z, @z = 5x", None, "two readings"),
        ("θ - @z, θ = q d/dq", None, "unknown name 'z'"),
        ("D - a, a = 1, @a = 2", None, "twice"),
        ("D - a, @a = b, b = a", None, "circle"),
        ("D - 1, @a = 2", None, "expected the end"),
        ("[D - 1@, D - 2]", None, "list of operators"),
        ("{t - 1@, t - z}", {"t": "theta"}, "list of operators"),
        ("L1 = D - 1; @L2 = D - 2", None, "list of operators"),
        ("{u' = v, @v' = u}", None, "system is given by its matrix"),
        ("D - T @% 2", None, "cannot read '%'"),
        ("D - T/@/2", None, "expected a number"),
        ("D @(* - 1", None, "never closed"),
        ("matrix(@GF(5), [[1, 0], [0, x]])", None, "expected the sizes"),
        ("Matrix(2, 2, {(1, 2) = x}, @shape = symmetric)", None, "expected the sizes"),
        ("Matrix(@3, 3, [[0, 1], [x, 0]])", None, "size that it states"),
        ("@[0 1]\n[x - 1]", None, "square"),
        ("[[0, 1], [x@,]]", None, "missing"),
        (r"@\begin{vmatrix} 0 & 1 \\ x & 0 \end{vmatrix}", None, "cannot read"),
        (r"@1 + \begin{pmatrix} x \end{pmatrix}", None, "multiple of it"),
        (r"@\begin{pmatrix} x \end{pmatrix}^{-1}", None, "multiple of it"),
        (r"Y' = @Y\begin{pmatrix} 1 \end{pmatrix}", None, "system is written"),
        (r"@Y'' = \begin{pmatrix} x \end{pmatrix} Y", None, "system is written"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_refusals_point_at_the_place(text, let, words):
    before, after = text.split("@")
    with pytest.raises(TextError, match=words) as error:
        DifferentialModule(before + after, p=3, let=let)
    assert f"column {len(before) + 1})" in str(error.value)


def test_lists_of_operators_are_called_that():
    module = DifferentialModule("D - 1", p=3)
    for data in ["D - 1", "D - 2"], [D - 1, D - 2], (module, module), "D - 1\nD - 2":
        with pytest.raises((TypeError, ValueError), match="list of operators"):
            DifferentialModule(data, p=3)


SEEDS = [case["text"] for case in CASES] + QUINTICS + AIRYS + MATRICES
SCRAPS = [*"()[]{}<>|&^_,;=+-*/'$%#\\ \n019.yzDTk", *r"\\ \frac \over \prod \quad 9999 θ".split()]


def mutated(text, draw):
    i = draw(0, len(text))
    j = min(i + draw(0, 2) * draw(0, 6), len(text))
    other = SEEDS[draw(0, len(SEEDS) - 1)]
    k = draw(0, len(other))
    middles = ["", text[i:j] * draw(2, 4), SCRAPS[draw(0, len(SCRAPS) - 1)], other[k : k + 12]]
    return text[:i] + middles[draw(0, 3)] + text[j:]


def test_mutations_give_a_module_or_a_place():
    random, outcomes = Random(17), []
    for _ in range(2500):
        text = random.choice(SEEDS)
        for _ in range(random.randint(1, 3)):
            text = mutated(text, random.randint)
        let = random.choice([None, None, {"D": "theta"}, {"t": "theta", "eps": 2, "x": "T"}])
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", TextWarning)
                product = random.choice([None, "compose", "commutative"])
                outcomes.append(DifferentialModule(text, p=3, let=let, product=product).rank())
        except TextError as error:
            message, _, caret = str(error).split("\n")
            assert "column" in message and caret.strip() == "^" and len(message) < 500, text
    assert len(outcomes) > 200 and min(outcomes) > 0
