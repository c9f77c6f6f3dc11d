"""Slopes and index on the command line, and their JSON."""

import json
import shlex
from pathlib import Path

import pytest

from sage_padicradii import from_json
from sage_padicradii.cli import main

STORED = Path(__file__).parent / "data" / "format_1_invariants.jsonl"

LEGENDRE = '"theta^2 - T*(theta + 1/2)^2"'
# Up to depth 4, this has the radii of Apéry's operator, which is solvable with 3 singular points.
MOVED = '"theta^2 - T*(11*theta^2 + 11*theta + 3 + 3^8) - T^2*(theta + 1)^2" -p 3 --depth 2'


@pytest.fixture
def run(capsys):
    return lambda command: (main(shlex.split(command)), *capsys.readouterr())


@pytest.mark.parametrize(
    "command, value",
    [
        ('padic-slopes "T*theta^2 + 3" -p 3', "1/2, 1/2"),  # Dwork's Bessel equation
        ('padic-slopes "D + 6*T^2" -p 2 --outside', "3"),  # exp(pi*T^3), with pi = -2
        ('padic-slopes "D + 4*T" -p 2 --outside', "1"),  # exp(pi*T^2)
        ('padic-slopes "(T + 1)^2*D - 1" -p 2 --center -1 --log-radius 1', "1"),
        ('formal-slopes "D + 4*T" -p 2 --center Infinity --conjecture', "2"),
        ('formal-slopes "D^2 - T" --center oo', "3/2, 3/2"),
        ('formal-slopes "(2*T + 1)^3*D - 1" --center -1/2', "2"),
        ('formal-slopes "(2*T + 1)^3*D - 1"', "0"),
        ('euler-characteristic "D - T/9" -p 3', "-1"),
        (f"euler-characteristic {LEGENDRE} -p 5", "-2"),
        (f"euler-characteristic {LEGENDRE} -p 5 --holes -1,2 --holes 7,1/2", "-8"),
    ],
)
def test_values(run, command, value):
    status, out, err = run(command)
    assert (status, err) == (0, "") and f": {value}\n" in out and "conjectured" not in out
    data = json.loads(run(f"{command} --json")[1])
    found = from_json(data)
    assert (str(found)[1:-1] if isinstance(found, list) else str(int(found))) == value
    assert "conjecture" not in data


def test_the_hypothesis_is_printed_where_it_is_needed(run):
    assert "non-Liouville, which is not checked" in run(f"euler-characteristic {LEGENDRE} -p 5")[1]
    assert "no non-Liouville hypothesis" in run('euler-characteristic "D - T/9" -p 3')[1]


@pytest.mark.parametrize("command", ["padic-slopes", "euler-characteristic"])
def test_a_conjecture_is_given_on_request_and_never_as_the_value(run, command):
    status, out, err = run(f"{command} {MOVED}")
    assert (status, out) == (1, "") and "--conjecture" in err and "proof=" not in err
    assert "(conjectured from depth 2, not proven)" in run(f"{command} {MOVED} --conjecture")[1]
    data = json.loads(run(f"{command} {MOVED} --conjecture --json")[1])
    assert "value" not in data and from_json(data).conjecture_depth() == 2


@pytest.mark.parametrize(
    "command, cause",
    [
        ('padic-slopes "D - 1" -p 3', "not solvable: log R_1 = -1/2"),
        ("euler-characteristic D -p 3 --holes 1/3", "outside the disc"),
        ("euler-characteristic D -p 3 --holes x", "cannot read a hole"),
        ("formal-slopes D --center x", "cannot read center"),
    ],
)
def test_refusals(run, command, cause):
    status, out, err = run(command)
    assert (status, out, err.count("\n")) == (1, "", 1) and cause in err and "()" not in err


def test_stored_invariants_open():
    hypothesis = "if the exponents and their differences are non-Liouville, which is not checked"
    assert [repr(from_json(line)) for line in STORED.read_text().splitlines()] == [
        "[1/2, 1/2]",
        "[0, 0] (conjectured from depth 2)",
        "[3/2, 3/2]",
        "-1",
        f"-4 (conjectured from depth 2; {hypothesis})",
    ]


def test_a_damaged_invariant_is_refused():
    for line in STORED.read_text().splitlines():
        data = json.loads(line)
        holder = data.get("conjecture", data)
        for value in None, [], [0.5], ["1/0"], "1", True:
            holder["value"] = value
            with pytest.raises(ValueError, match='"value"'):
                from_json(data)
    data = json.loads(line)
    del data["hypothesis"]
    with pytest.raises(ValueError, match='"hypothesis" is missing'):
        from_json(data)
