"""What a sweep says of conjectures, of ``let`` and of warnings; and that it never mixes them."""

import csv
import json
import pickle
import shutil
from concurrent.futures import Executor, Future
from pathlib import Path

import pytest

from sage_padicradii import from_json, limits, sweep
from sage_padicradii.cli import main
from sage_padicradii.sweeps import worker

DATA = Path(__file__).parent / "data"

# At p = 3 both log radii are -1/162, which depth 2 cannot tell from 0: it proves log R >= -1/18.
MOVED = "theta^2 - T*(11*theta^2 + 11*theta + 3 + 3^8) - T^2*(theta + 1)^2"
LIST = {"moved": MOVED, "exp": "D - 1"}


class Here(Executor):
    """Runs each job in this process; or gives it the radii that its name stands for."""

    def __init__(self, answers=None):
        self.answers = answers

    def submit(self, function, job):
        future = Future()
        if self.answers is None:
            future.set_result(worker._compute(job))
        else:
            point = {"center": "0", "depth": 3, "log_radius": "0"}
            future.set_result(point | {"radii": self.answers[job["name"]]})
        return future


@pytest.fixture(autouse=True)
def in_a_folder(monkeypatch, tmp_path):
    monkeypatch.setattr(limits, "work", limits.work)
    monkeypatch.chdir(tmp_path)


def run(operators=LIST, output=None, **options):
    return sweep(operators, 3, output, **{"depth": 2, "executor": Here()} | options)


def spreadsheet(rows):
    rows.to_csv("t.csv")
    with open("t.csv", encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def test_a_conjecture_is_added_to_the_proof_and_changes_no_verdict():
    proven, guessed = run(), run(proof=False)
    for before, after in zip(proven, guessed, strict=True):
        marks = [radius.pop("conjecture", None) for radius in after["radii"]]
        assert after["settings"].pop("proof") is False and after == before
        assert marks == ([{"log": "0", "depth": 2}] * 2 if after["name"] == "moved" else [None])
    counts = "Sweep of 2 jobs: 1 not solvable, 1 undecided\n"
    assert repr(proven).startswith(counts) and repr(guessed).startswith(counts)
    assert (repr(proven).count("proof=False"), repr(guessed).count("proof=False")) == (1, 0)
    assert "conjectured and not proven: 1 solvable (depth 2)" in repr(guessed)
    assert {pickle.loads(pickle.dumps(guessed))} == {guessed} != {proven}
    assert "conjecture" not in str(spreadsheet(proven)) + repr(run({"exp": "D - 1"}))


def radius(lower, upper, conjecture=None):
    fields = {"lower": lower, "upper": upper, "reason": ""}
    return fields | ({"conjecture": {"log": conjecture, "depth": 3}} if conjecture else {})


KINDS = {
    "solvable": [radius("0", "0"), radius("0", "0")],
    "likely": [radius("-1/54", "0", "0"), radius("0", "0")],
    "unlikely": [radius("-1/54", "0", "-1/81"), radius("-1/54", "0", "0")],
    "half": [radius("-1", "-1"), radius("-1/54", "0", "0")],
    "open": [radius("-1/54", "0"), radius("-1/54", "0")],
}


def test_exports_mark_each_conjecture():
    rows = run(dict.fromkeys(KINDS, "D^2"), proof=False, executor=Here(KINDS))
    columns = "verdict", "lower", "conjectured_verdict", "conjecture", "conjecture_depth"
    assert [[line[column] for column in columns] for line in spreadsheet(rows)] == [
        ["solvable", "'0 0", "", "", ""],
        ["undecided", "'-1/54 0", "solvable?", "'0? .", "3"],
        ["undecided", "'-1/54 -1/54", "not solvable?", "'-1/81? 0?", "3"],
        ["not solvable", "'-1 -1/54", "", "'. 0?", "3"],
        ["undecided", "'-1/54 -1/54", "", "", ""],
    ]
    assert repr(rows).splitlines() == [
        "Sweep of 5 jobs: 1 not solvable, 3 undecided, 1 solvable",
        "  half is not solvable at p = 3",
        "Of the undecided, conjectured and not proven: "
        "1 not solvable (depth 3), 1 solvable (depth 3)",
        "  unlikely is conjectured not solvable at p = 3 (depth 3)",
    ]
    figure = rows.plot()
    figure.savefig("map.png")
    cells, marks = figure.axes[0].collections
    assert len({tuple(colour) for colour in cells.get_facecolor()}) == 5
    assert (marks.get_label(), marks.get_offsets().tolist()) == ("?3", [[0.5, 1.5], [0.5, 2.5]])


@pytest.mark.parametrize(
    "first, second, cause",
    [
        ({}, {"proof": False}, "computed without proof=False"),
        ({"proof": False}, {}, "computed with proof=False"),
        ({}, {"let": {"a": 1}}, 'without let=, and this sweep is with let={"a": "1"}'),
        ({"let": {"a": 1}}, {}, 'with let={"a": "1"}, and this sweep is without let='),
        ({"let": {"a": 1}}, {"let": {"a": 3}}, 'and this sweep is with let={"a": "3"}'),
    ],
)
def test_settings_are_never_mixed(first, second, cause):
    run({"exp": "D - 1"}, "out", **first)
    before = Path("out").read_bytes()
    with pytest.raises(ValueError, match=cause):
        run({"new": "D - 2"}, "out", **second)
    assert Path("out").read_bytes() == before


def test_a_file_of_the_first_release_holds_proofs_only():
    path = shutil.copy(DATA / "format_1_sweep.jsonl", "out")
    operators = {"exp": "D - 1", "bad": "D +"}
    assert len(run(operators, path, depth=1, proof=True, let={}, executor=Executor())) == 2
    with pytest.raises(ValueError, match="without proof=False"):
        run(operators, path, depth=1, proof=False)


@pytest.mark.parametrize("bad", [{"proof": "no"}, {"let": "a=1"}, {"let": {"a": "b"}}])
def test_bad_settings_leave_no_file(bad):
    with pytest.raises((TypeError, ValueError), match="proof|let"):
        run(LIST, "out", **bad)
    assert not Path("out").exists()


def test_the_table_and_its_remedies_are_in_the_words_of_the_command_line(capsys):
    Path("list").write_text(f"moved: {MOVED}\nproof=False: D - 1\n")
    run("list", "proven")
    run("list", "guessed", proof=False)
    command = "sweep list -p 3 --depth 2 -o".split()

    assert main([*command, "proven"]) == 0
    out = capsys.readouterr().out
    assert "undecided     [-1/18, 0]  [-1/18, 0]" in out and out.count("--conjecture") == 1
    assert "proof=False is not solvable" in out

    assert main([*command, "guessed", "--conjecture"]) == 0
    out = capsys.readouterr().out
    assert "undecided     0 (conj. 2)  0 (conj. 2)" in out and "--conjecture" not in out
    assert out.count("(conj. k): conjectured from depth k, and not proven") == 1

    assert main([*command, "guessed"]) == main([*command, "proven", "--let", "a=1/3"]) == 1
    first, second = capsys.readouterr().err.splitlines()
    assert "computed with --conjecture" in first and "is with --let a=1/3:" in second


def test_the_stored_conjectures_resume_and_open():
    stored = DATA / "format_1_sweep_conjectures.jsonl"
    path = shutil.copy(stored, "out")
    rows = run(LIST, path, proof=False, executor=Executor())
    assert Path(path).read_bytes() == stored.read_bytes()
    first = from_json(json.loads(stored.read_text().splitlines()[0]))[0]
    assert (str(first.log_bounds()), first.log(), first.is_exact()) == ("(-1/18, 0)", 0, False)
    assert "1 solvable (depth 2)" in repr(rows)


def test_a_null_is_no_conjecture(capsys):
    Path("list").write_text(f"moved: {MOVED}\n")
    [row] = run("list", proof=False)
    row["warnings"] = row["radii"][0]["conjecture"] = None
    Path("out").write_text(json.dumps(row))
    assert main("sweep list -p 3 --depth 2 --conjecture -o out --csv t.csv".split()) == 0
    out = capsys.readouterr().out
    assert "[-1/18, 0]  0 (conj. 2)" in out and out.endswith("1 job: 1 undecided\n")


def test_a_row_for_misread_tex_is_not_taken():
    # The first release took this for 2^1849*z. In TeX it is 144*z, and log R = -1/2 - log|144|.
    path, text = shutil.copy(DATA / "format_1_sweep_misread.jsonl", "out"), r"\theta - 2^43^2z"
    with pytest.raises(ValueError, match="tex was edited, or came to be read otherwise"):
        run({"tex": text}, path, log_radius=2)
    [row] = run({"new": text}, path, log_radius=2)
    assert row["radii"][0]["upper"] == "3/2"
    assert list(run({"new": text}, path, log_radius=2, executor=Executor())) == [row]


# Legendre's operator is solvable at p = 3. With d/dz for D, its radii are those of exp(z).
LEGENDRE = "D^2 - 16z(D + 1/2)^2"


def test_let_and_keys_reach_the_workers(capsys):
    Path("list").write_text(f"id = L\nL = {LEGENDRE}\n\nid = exp\nL = D - z/a\n")
    command = "sweep list -p 3 --depth 2 -j 1 --json --keys id,L --let D=θ --let a=3.0 -o out"
    assert main(command.split()) == 0
    out, err = capsys.readouterr()
    rows = [json.loads(line) for line in out.splitlines()]
    assert [(r["name"], r["radii"][0]["upper"]) for r in rows] == [("L", "0"), ("exp", "-3/2")]
    assert rows[0]["settings"]["let"] == {"D": "theta", "a": "3"} and "warning" not in err + out
    let = {"a": 3, "D": "theta"}
    assert list(run("list", "out", keys=("id", "L"), let=let, executor=Executor())) == rows


def test_a_warning_comes_back_from_a_worker_once(capsys):
    Path("list").write_text(f"exp: D - 1\nL: {LEGENDRE}\n")
    assert main("sweep list -p 3-5 --depth 1 -j 1 -o out".split()) == 0
    out, err = capsys.readouterr()
    assert err.startswith("line 2: warning: D is read as d/dz") and err.count("\n") == 1
    assert "--let D=theta" in err and "1 operator was read with a warning" in out
    rows = map(json.loads, Path("out").read_text().splitlines())
    assert [row["name"] for row in rows if "warnings" in row] == ["L", "L"]


def test_stored_names_and_warnings_resume():
    stored = DATA / "format_1_sweep_let.jsonl"
    path, operators = shutil.copy(stored, "out"), {"L": LEGENDRE, "exp": "D - 1/a"}
    rows = run(operators, path, let={"a": 3}, executor=Executor())
    assert [row["radii"][0]["upper"] for row in rows] == ["-1/2", "-3/2"]
    assert "1 operator was read with a warning" in repr(rows)
    assert Path(path).read_bytes() == stored.read_bytes()
