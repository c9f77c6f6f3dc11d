"""Text is read as it is meant, or refused with its place."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_padicradii import limits
from sage_padicradii.reading.text import (
    TextError,
    looks_like_matrix,
    parse_function,
    parse_matrix,
    parse_operator,
)

FIELD = PolynomialRing(QQ, "T").fraction_field()
T = FIELD.gen()
ORE = OrePolynomialRing(FIELD, FIELD.derivation(), "D")
D = ORE.gen()
THETA = T * D
LISTS = Path(__file__).resolve().parents[2] / "shared" / "operators"


def read(text, product=None):
    return ORE(parse_operator(text, product)[1])


@pytest.mark.parametrize(
    "text",
    [
        "theta^2 - z*(theta + 1/2)^2",
        "theta**2 - z*(theta + 0.5)**2",
        "L = θ² − z(θ + .5)²;",
        "L_2 := ϑ^2 - 1/4 z (2ϑ+1)(2ϑ+1):",
        "𝜃² – 25e-2·𝑧·(2𝜃+1)² = 0.",
        "θ^2\n  - z(θ+1/2)\n  (θ+1/2)\n",
        r"$\mathcal{L} = \theta_z^{2} - \frac{z}{4}\left(2\theta_z + 1\right)^{2}$",
        r"\vartheta^2 - z \cdot \{\vartheta + \tfrac12\}^2",
        r"\[Theta]^2 - z (\[Theta] + 2^-1)^2",
        "(z^2 - z^3)*Dz^2 + (z - 2*z^2)*Dz - z/4",
        "z^2(1-z)∂^2 + z[1-2z]∂_z - 4⁻¹z",
        "z^2*(1-z)*dz^2 + z*(1-2*z)*d/dz - 1\\\n0*z/40",
        "z^2(1-z)y'' + z(1-2z)y' = 0.25zy",
        "z^2*(1-z)*diff(diff(y(z),z),z) + z*(1-2*z)*diff(y(z),z) - z*y(z)/4",
        "ode := z^2*(1-z)*diff(f(z),z$2) + z*(1-2*z)*diff(f(z),[z]) - z*f(z)/4 = 0;",
        "z^2*(1-z)*diff(y(z), z, 2) + z*(1-2*z)*Derivative(y(z), (z, 1)) - z*y(z)/4",
        "z^2*(1-z)*((D@@2)(y))(z) + z*(1-2*z)*D(y)(z) - z*y(z)/4",
        "z^2 (1-z) y''[z] + z (1-2 z) Derivative[1][y][z] - z y[z]/4 == 0",
        "z^2 (1-z) D[y[z], {z, 2}] + z (1-2 z) D[y[z], z] == z/4 y[z]",
        r"z^2(1-z)\frac{d^2y}{dz^2} + z(1-2z)\frac{d}{dz}y - \frac{zy}{4} = 0",
        r"z^2(1-z)y^{(2)} + z(1-2z)y^{\prime} - y z/4",
        "z²(1-z)d²u/dz² + z(1-2z)u′ - zu/4",
        "z(z y')' - z (θ + 1/2)^2 y",
    ],
)
def test_spellings_of_legendre(text):
    name, coefficients = parse_operator(text)
    assert (name, ORE(coefficients)) == ("z", THETA**2 - T * (THETA + QQ(1) / 2) ** 2)


@pytest.mark.parametrize(
    "text, name, expected",
    [
        ("D - 1", "T", D - 1),
        ("y' = y", "T", D - 1),
        ("y*Dy - 010", "y", T * D - 10),
        ("Da - a", "a", D - T),
        (r"\theta - λ", "lambda", THETA - T),
        ("-T^2*D + 2^3^2 - -1", "T", -(T**2) * D + 513),
        ("1/T D - T^1/2", "T", 1 / T * D - T / 2),
        ("D - 1/2 T(T + 1) - T³⁻¹", "T", D - T * (T + 1) / 2 - T**2),
        ("F = x F'", "x", 1 - THETA),
        ("D/2 - 1/2/T", "T", QQ(1) / 2 * D - 1 / (2 * T)),
        ("D*theta - T*theta*D", "T", D * THETA - T * THETA * D),
        ("(T*D + 1)*(D - 2)", "T", (THETA + 1) * (D - 2)),
        ("theta - 1" + "0" * 5000, "T", THETA - QQ(10) ** 5000),
    ],
    ids=lambda x: x[:30] if isinstance(x, str) else "",
)
def test_readings(text, name, expected):
    assert parse_operator(text) == (name, expected.list())
    assert read(text, "compose") == read(text, "commutative") == expected


@pytest.mark.parametrize(
    "text, composed, commuted",
    [
        ("D^3*t^2", T**2 * D**3 + 6 * T * D**2 + 6 * D, T**2 * D**3),
        ("(D - 1)*(D - T)", D**2 - (T + 1) * D + T - 1, D**2 - (T + 1) * D + T),
        ("(T*D)^2", T**2 * D**2 + T * D, T**2 * D**2),
        ("D/T", 1 / T * D - 1 / T**2, 1 / T * D),
        ("θz", T * THETA + T, T * THETA),
        ("(theta + T)^2", THETA**2 + 2 * T * THETA + T**2 + T, THETA**2 + 2 * T * THETA + T**2),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_the_product_rule(text, composed, commuted):
    with pytest.raises(TextError, match='product="compose".*product="commutative"'):
        parse_operator(text)
    assert read(text, "compose") == composed
    assert read(text, "commutative") == commuted


@pytest.mark.parametrize(
    "text, words",
    [
        # The place of the error is marked by @ here.
        ("D + @* T", "expected a number"),
        ("(D + T@", "expected '\\)'"),
        ("D + T@)", "expected the end"),
        ("D - x - @t", "unknown name 't'"),
        ("Dx - @t", "unknown name 't'"),
        ("D - @p", "unknown name 'p'"),
        ("D - @exp(T)", "unknown name 'exp'"),
        ("D - T + @O(T^5)", "unknown name 'O'"),
        ("D - @π", "unknown name 'π'"),
        ("@__import__('os')", "cannot read '_'"),
        (r"D - @\sqrt{2}", r"cannot read '\\sqrt'"),
        ("D - @$.1", "cannot read"),
        ("θ@4 - z", "before this number"),
        ("D - 1\n@D - 2", "between these two lines"),
        ("D - 1/2@T", "can mean"),
        ("D - 1/T @(T - 1)", "can mean"),
        ("D - T^@(1/2)", "integer"),
        ("D - 2^@T", "integer"),
        ("D - 1@/(T - T)", "division by zero"),
        ("1@/D", "divide by a derivation"),
        ("theta @= T*theta", "= 0"),
        ("y'' @= 1", "homogeneous"),
        ("y' - y@^2", "linear"),
        ("y' - y@^2(x)", "linear"),
        ("y'@*y - y", "linear"),
        ("y'(x) - y(@2*x)", "argument"),
        ("y'(x) - y(x @+ 1)", "expected"),
        ("@d^2y/dx^3 - y", "orders"),
        ("D - T^@(10^9)", "exponent passes the limit of 10000"),
        ("D - 9^@9^9", "exponent passes"),
        ("D - @1e999999999", "exponent passes"),
        ("D - ((T^100)^100)@^100", "degree passes"),
        ("D - (9^9999)@^9999", "bits"),
        ("D@^201", "order passes"),
        ("@diff(y(x), x$5000)", "order passes"),
        ("D - " + "(" * 101 + "@" + "(" * 5000, "nesting"),
        ("D - " + "1^" * 101 + "@" + "1^" * 5000, "nesting"),
    ],
    ids=lambda x: x[:30],
)
def test_errors_point_at_the_place(text, words):
    before, after = text.split("@")
    with pytest.raises(TextError, match=words) as error:
        parse_operator(before + after)
    message, shown, caret = str(error.value).split("\n")
    column = len(before) - before.rfind("\n")
    assert f"column {column})" in message
    assert shown[caret.index("^") :][:1] == after[:1]


@pytest.mark.parametrize(
    "text, words",
    [
        ("", "expected"),
        ("D - D", "zero"),
        ("T + 1", "order 0"),
        ("D" + " " * 10**6, "limit is 1000000"),
        ("D" + " + (T + 1)^5000" * 1000, "work"),
    ],
    ids=lambda x: x[:20],
)
def test_whole_texts_that_are_refused(text, words):
    with pytest.raises(TextError, match=words):
        parse_operator(text)


def test_bad_arguments():
    with pytest.raises(ValueError, match="product must be"):
        parse_operator("D", "left")
    with pytest.raises(TextError, match="not both"):
        parse_operator("theta*T + D", "commutative")
    with pytest.raises(TypeError, match="expected text"):
        parse_operator(b"D")


def test_functions():
    assert parse_function("-2/3*x + 1/(x-1)^2") == ("x", -2 * T / 3 + 1 / (T - 1) ** 2)
    assert parse_function("0") == (None, 0)
    with pytest.raises(TextError, match="derivation"):
        parse_function("T*D")


@pytest.mark.parametrize(
    "data",
    [
        "[[0, 1], [1/x, x^2]]",
        "G = {{0, 1},\n {x^-1, x x}};",
        "Matrix([[0, 1], [1/x, x**2]])",
        "[0, 1; 1/x, x²]",
        [["0", 1], ["1/x", "x^2"]],
    ],
)
def test_matrices(data):
    assert parse_matrix(data) == ("x", [[0, 1], [1 / T, T**2]])
    assert not isinstance(data, str) or looks_like_matrix(data)


def test_what_is_not_a_matrix():
    assert not looks_like_matrix("[[θ + 1]^2 - 1]θ - T")
    for data, words in [
        ("[[1, 2], [3]]", "square"),
        ([], "square"),
        ([["x", "0"], ["0", "t"]], "row 2, entry 2: unknown name 't'"),
    ]:
        with pytest.raises(TextError, match=words):
            parse_matrix(data)
    with pytest.raises(TypeError, match="row 1, entry 1"):
        parse_matrix([[0.1]])


def combined(parts):
    """Pair texts with what Sage's Ore polynomials make of the same expression."""
    return st.one_of(
        st.builds(lambda a, b: (f"({a[0]} + {b[0]})", a[1] + b[1]), parts, parts),
        st.builds(lambda a, b: (f"[{a[0]} − {b[0]}]", a[1] - b[1]), parts, parts),
        st.builds(lambda a, b: (f"({a[0]})({b[0]})", a[1] * b[1]), parts, parts),
        st.builds(lambda a, b: (f"{a[0]}*{b[0]}", a[1] * b[1]), parts, parts),
        st.builds(lambda a: (f"({a[0]})²", a[1] ** 2), parts),
        st.builds(lambda a: (f"{a[0]}/(T - 2)", a[1] * ORE(1 / (T - 2))), parts),
    )


ATOMS = {"T": T, "D": D, "θ": THETA, "3": 3, "0": 0, "-0.5": -QQ(1) / 2, "T^-2": T**-2}
EXPRESSIONS = st.recursive(
    st.sampled_from([(text, ORE(value)) for text, value in ATOMS.items()]), combined, max_leaves=6
)


@settings(max_examples=150)
@given(EXPRESSIONS)
def test_text_means_what_sage_computes(expression):
    text, expected = expression[0] + " + 7θ/11", expression[1] + QQ(7) / 11 * THETA
    assert read(text, "compose") == expected
    try:
        plain = read(text)
    except TextError as error:
        assert "two readings" in str(error)
    else:
        assert plain == expected == read(text, "commutative")


PIECES = (
    r"""T x y D Dx θ d/dx 0 1 2 10 9999 .5 1e3 + - * / ^ ** ( ) [ ] { } , ; = ' ² ⁻ ⁽ $ \frac
diff( D[ y(x) L matrix( Derivative[2] dy/dx @@ \ _ é""".split()
    + [" ", "\n"]
)


@settings(max_examples=400)
@given(
    st.one_of(st.lists(st.sampled_from(PIECES), max_size=12).map("".join), st.text(max_size=10)),
    st.sampled_from([None, "compose", "commutative"]),
)
def test_any_text_is_read_or_refused(text, product):
    try:
        _, result = parse_matrix(text) if looks_like_matrix(text) else parse_operator(text, product)
    except TextError as error:
        assert len(str(error)) < 600
    else:
        assert result[-1]


@pytest.mark.skipif(not LISTS.is_dir(), reason="the public lists of operators are absent")
def test_the_public_lists():
    lines = (LISTS / "calabi_yau.txt").read_text().splitlines()
    operators = [line.split(",", 1)[1] for line in lines]
    refused = []
    for path in sorted((LISTS / "batyrev_kreuzer").iterdir()):
        try:
            parse_operator(path.read_text())
        except TextError:
            refused.append(path.name)
        operators.append(path.read_text())
    assert refused == ["dop.10.1649", "dop.14.16326", "dop.16.251"]
    assert len(operators) == 613 + 82
    plane = PolynomialRing(QQ, ["t", "D"])
    for i, text in enumerate(operators):
        name, coefficients = parse_operator(text, "commutative")
        assert name == "t" and len(coefficients) == 5
        if i % 10 == 0:  # Sage's own parser of commutative polynomials agrees
            t, d = plane.gens()
            total = sum(
                c.numerator()(t) / c.denominator()[0] * d**j for j, c in enumerate(coefficients)
            )
            assert total == plane(text.replace("Dt", "D").strip())


@pytest.mark.parametrize(
    "text, words",
    [
        ("D" + "+T" * 499990, "limit of 250000"),
        ("(T + 1)^3000*theta^200 - T", "work"),
        ("D^200" + "".join(f"+1/(T^20 - {k})*D^{k}" for k in range(200)), "work"),
        (r"D + \sum_{i=1}^{9999} (T + i)^999", "work"),
        ("D + a0, " + "".join(f"a{k} = a{k + 1}^2, " for k in range(99)) + "a99 = T", "degree"),
        ("Matrix(9999, 9999, {(1, 1) = x})", "too large"),
    ],
    ids=lambda x: x[:20],
)
def test_expansion_stays_inside_the_limits(text, words):
    with pytest.raises(TextError, match=words):
        parse_matrix(text) if looks_like_matrix(text) else parse_operator(text)


@pytest.mark.parametrize("limit", ["reading.text_tokens.MAX_TOKENS", "work.text_costs.TEXT_WORK"])
def test_no_limit_on_work_lifts_those_of_text(limit, monkeypatch):
    expected = parse_operator("D - 3*T")
    monkeypatch.setattr(f"sage_padicradii.{limit}", 4)
    with pytest.raises(TextError, match="limits.work = None"):
        parse_operator("D - T - T - T")
    monkeypatch.setattr(limits, "work", None)
    assert parse_operator("D - T - T - T") == expected
