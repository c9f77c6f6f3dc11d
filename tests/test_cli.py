"""The command line."""

import json
import subprocess
import sys
from fractions import Fraction
from warnings import catch_warnings, simplefilter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sage_padicradii import DifferentialModule, from_json, limits
from sage_padicradii.cli import echo, main
from sage_padicradii.cli.advice import as_options


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        try:
            status = main(arguments)
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def test_help_has_examples_and_loads_no_sage():
    script = (
        "import sys; sys.modules['sage'] = None; from sage_padicradii.cli import main;"
        "main(sys.argv[1:])"
    )
    for command in [], ["sweep"]:
        text = subprocess.check_output([sys.executable, "-c", script, *command, "--help"])
        assert b"padicradii sweep list.txt" in text


@pytest.mark.parametrize("option", [["--log-radius", "-1/4"], ["--log-radius=-1/4"]])
def test_json_and_negative_fractions(run, option):
    arguments = "-D+1", "-p", "3", "--center", "-1/2", *option, "--depth", "2", "--json"
    status, out, err = run("radii", *arguments)
    data = json.loads(out)
    assert (status, err, data["format"], data["p"]) == (0, "", 1, 3)
    assert (data["center"], data["log_radius"]) == ("-1/2", "-1/4")
    assert [(r["lower"], r["upper"]) for r in data["radii"]] == [("-1/2", "-1/2")]


def test_table_of_a_matrix_in_a_file(run, tmp_path):
    (tmp_path / "G.txt").write_text("# two exponentials\r\n[1, 0;\r\n 0, 1/3]\r\n", "utf-16")
    for source in ["G.txt"], ["--file", "G.txt"], ["[[1, 0], [0, 1/3]]"]:
        _, out, _ = run("radii", *source, "-p", "3", "--depth", "1")
        table = [line.split()[:3] for line in out.splitlines()[2:]]
        assert table == [["1", "-3/2", "no"], ["2", "-1/2", "no"]]


def test_standard_input():
    command = [
        sys.executable,
        "-m",
        "sage_padicradii",
        "radii",
        "-p",
        "5",
        "--depth",
        "1",
        "--json",
    ]
    assert str(from_json(subprocess.check_output(command, input=b"D - 1\n"))[0].log()) == "-1/4"


def test_profile_and_graph(run):
    _, out, _ = run("profile", "D - T", "-p", "3", "--depth", "1", "--json")
    assert json.loads(out)["breaks"] == ["-1/4"]
    _, out, _ = run("graph", "D - T^2 + 1", "-p", "5", "--depth", "1", "--json")
    assert [str(v.log_radius()) for v in from_json(out).vertices()].count("-1/8") == 2


def as_read(out):
    return out.splitlines()[-1].removeprefix("The operator was read as ").split(", with ")


@pytest.mark.parametrize(
    "typed, shown",
    [
        ("D^2 - x", ["D^2 - x", "D = d/dx."]),
        ("'1.1', 1/3 - D", ["3*D - 1", "D = d/dT."]),
        ("(1 - t)*y'' - y", ["(t - 1)*D^2 + 1", "D = d/dt."]),
        (r"D - z, D = z\frac{d}{dz}", ["theta - z", "theta = z*d/dz."]),
        ("T^2*D^2 + T*D - T", ["theta^2 - T", "theta = T*d/dT."]),
        ("θ^2 - 16z(θ+1/2)^2", ["theta^2 - z*(16*theta^2 + 16*theta + 4)", "theta = z*d/dz."]),
    ],
)
def test_the_operator_is_shown_as_it_was_read(run, typed, shown):
    assert as_read(run("radii", typed, "-p", "3", "--depth", "0")[1]) == shown


def test_a_matrix_in_tex_is_shown_by_its_rows(run):
    _, out, _ = run("radii", r"\frac1z \begin{pmatrix} 0 & 1 \\ z & 0 \end{pmatrix}", "-p", "3")
    assert out.endswith("\nThe system was read as dY/dz = G*Y, with G = [[0, 1/z], [1, 0]].\n")


def test_a_warning_is_one_plain_line_whose_remedy_works(run):
    arguments = "radii", "D^2 - 16z(D + 1/2)^2", "-p", "3", "--depth", "1"
    status, out, err = run(*arguments, "--json")
    assert (status, err.count("\n"), json.loads(out)["radii"][0]["upper"]) == (0, 1, "-1/2")
    assert err.startswith("padicradii: warning: D is read as d/dz") and "--let D=theta" in err
    _, out, err = run(*arguments, "--let", "D=theta")  # Legendre's operator
    assert (err, out.count(" yes "), as_read(out)[1]) == ("", 2, "theta = z*d/dz.")


def test_keys_and_let_for_one_equation(run, tmp_path):
    (tmp_path / "record").write_text("name = exp\nform = a_{1} D - b\nyear = 1748\n")
    _, out, _ = run("radii", "record", "-p", "3", "--keys", "form", "--let", "a_{1}=-1/2; b=0.25")
    assert as_read(out)[0] == "2*D + 1"


@settings(max_examples=60)
@given(
    st.lists(st.lists(st.fractions(-2, 2, max_denominator=2), max_size=3), min_size=1, max_size=3),
    st.integers(-2, 2).filter(bool),
    st.sampled_from(["D", "theta"]),
)
def test_what_is_shown_reads_as_the_same_module(rows, leading, d):
    terms = [f"({a})*x^{j}*{d}^{i}" for i, row in enumerate(rows) for j, a in enumerate(row)]
    typed = " + ".join([*terms, f"({leading})*(x + 1)*{d}^{len(rows)}"])
    with catch_warnings():
        simplefilter("ignore")
        module = DifferentialModule(typed, 3)
        [line] = echo.as_read(module, typed)
        assert DifferentialModule(as_read(line)[0], 3) == module


# At p = 3 both log radii are -1/162, which depth 2 cannot tell from 0: it proves log R >= -1/18.
MOVED = "theta^2 - T*(11*theta^2 + 11*theta + 3 + 3^8) - T^2*(theta + 1)^2"


@pytest.mark.parametrize("command", ["radii", "profile", "graph"])
def test_a_conjecture_is_offered_once_and_marked(run, command):
    arguments = command, MOVED, "-p", "3", "--depth", "2"
    _, out, _ = run(*arguments)
    assert out.count("--conjecture") == 1 and "proof=" not in out and "conj." not in out
    assert "1/18" in out and "proven bounds" in out
    _, out, _ = run(*arguments, "--conjecture")
    assert "(conj. 2)" in out and "conjectured from depth k" in out and "--conjecture" not in out
    assert "conjecture" not in run(*arguments, "--json")[1]
    assert from_json(run(*arguments, "--conjecture", "--json")[1]).is_conjectural()


@pytest.mark.parametrize(
    "message, spelt",
    [
        ('give let={"D": "theta"} or let={"D": "D"}', "give --let D=theta or --let D=D"),
        (r'let={"\\delta": "theta", "a_{1}": 2}', r"--let '\delta=theta,a_{1}=2'"),
        ('see let=, or keys="id,d form"', "see --let, or --keys 'id,d form'"),
        ("a larger depth= or proof=False", "a larger --depth or --conjecture"),
    ],
)
def test_remedies_are_spelt_as_options(message, spelt):
    assert as_options(message) == spelt


@pytest.mark.parametrize(
    "command, name, mark",
    [("radii", "a.png", b"PNG"), ("profile", "a.svg", b"<svg"), ("graph", "a.pdf", b"%PDF")],
)
def test_plots(run, tmp_path, command, name, mark):
    status, out, _ = run(command, "D - T^2 + 1", "-p", "5", "--depth", "1", "--plot", name)
    assert status == 0 and "1/4" in out
    assert mark in (tmp_path / name).read_bytes()[:400]


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ("", "required"),
        ("radii D", "-p"),
        ("radii D -p 4", "prime"),
        ("radii D+ -p 3", "column 3"),
        ("radii D*T -p 3", "--product compose"),
        ("radii D -p 3 --log-radius 1/0", "zero"),
        ("radii D -p 3 --depth -1", "depth"),
        ("radii D -p 3 --work 0", "positive"),
        ("radii D -p 3 --let a", "NAME=VALUE"),
        ("radii D -p 3 --let a=0,5", "NAME=VALUE"),
        ("radii D -p 3 --let a=1 --let a=2", "two values"),
        ("radii D -p 3 --let a=1 b=2", "commas"),
        ("radii D -p 3 --keys a,b", "give the file"),
        ("radii D -p 2-7", "sweep takes several"),
        ("radii ././ -p 3", "is a folder"),
        ("radii missing.txt -p 3", "no such file"),
        ("radii -f missing -p 3", "No such file"),
        ("radii D -p 3 --plot a.doc", ".png"),
        ("radii D -p 3 --plot nowhere/a.png", "cannot write"),
        ("radii (T^3-1)*D^2-T*D-T-1 -p 101 --depth 3 --work 1e-9", "--work none"),
        ("sweep missing -p 3", "No such file"),
        ("sweep . -p 3", "no operator"),
        ("sweep list -p 9", "not a prime"),
        ("sweep list.csv -p 3 --csv ./list.csv", "overwritten"),
    ],
)
def test_bad_input_gives_one_line(run, arguments, cause):
    before = limits.work
    status, out, err = run(*arguments.split())
    assert status and not out and err.count("\n") == 1 and cause in err
    assert limits.work == before


def test_sweep(run, tmp_path):
    (tmp_path / "list").write_text("'1.10', D*3 - 1\nbad: D +\n")
    command = "sweep list --primes 2-5 --depth 1 --output out.jsonl -j 1".split()
    status, out, err = run(*command, "--csv", "t.csv", "--plot", "map.svg")
    assert status == 0 and err.count("line 2") == 1
    assert "3 not solvable, 3 error\n  1.10 is not solvable at p = 2, 3, 5" in out
    assert out.splitlines()[2].split()[::5] == ["1.10", "-3/2"]
    assert "'1.10,5," in (tmp_path / "t.csv").read_text() and (tmp_path / "map.svg").exists()

    _, out, err = run(*command, "--json")
    assert out == (tmp_path / "out.jsonl").read_text() and "6 done, 0 to do" in err
    assert "--retry would run the 3 that failed again" in err
    found = [Fraction(json.loads(line)["radii"][0]["upper"]) for line in out.splitlines()[:3]]
    assert found == [-1, Fraction(-3, 2), Fraction(-1, 4)]
