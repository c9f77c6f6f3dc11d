"""The command line."""

import json
import subprocess
import sys
from fractions import Fraction

import pytest

from sage_padicradii import from_json, limits
from sage_padicradii.cli import main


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
    found = [Fraction(json.loads(line)["radii"][0]["upper"]) for line in out.splitlines()[:3]]
    assert found == [-1, Fraction(-3, 2), Fraction(-1, 4)]
