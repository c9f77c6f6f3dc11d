"""Sweeps in one process: rows, resuming, failures and exports."""

import csv
import json
import os
import pickle
import signal
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from fractions import Fraction
from functools import partial

import pytest
from sage.matrix.constructor import matrix
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.padics.factory import Qp
from sage.rings.rational_field import QQ

from sage_padicradii import catalogue, from_json, limits, sweep
from sage_padicradii.sweeps import worker
from sage_padicradii.sweeps.run import read_primes

LIST = {"exp": "D - 1", "1.10": "D - 1/6"}


def closed_form(a, p):
    """Return log R = -1/(p - 1) - log|a| for y' = y/a, with a square-free."""
    return -Fraction(1, p - 1) - (a % p == 0)


@pytest.fixture(scope="module")
def pool():
    with ThreadPoolExecutor(1) as threads:
        yield threads


@pytest.fixture
def run(pool):
    return partial(sweep, depth=1, executor=pool)


class Failing(Executor):
    def __init__(self, error):
        self.error = error

    def submit(self, *_):
        future = Future()
        future.set_exception(self.error)
        return future


def stored(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def test_rows(run, tmp_path):
    rows = run(LIST, "2-5", tmp_path / "out")
    assert [(row["name"], row["p"], str(from_json(row)[0].log())) for row in rows] == [
        (name, p, str(closed_form(a, p)))
        for name, a in [("exp", 1), ("1.10", 6)]
        for p in (2, 3, 5)
    ]
    assert stored(tmp_path / "out") == list(rows) == list(pickle.loads(pickle.dumps(rows)))
    assert "6 not solvable\n  exp is not solvable at p = 2, 3, 5" in repr(rows)


def test_settings_reach_the_workers(run):
    # y = (T - 1)^(1/3) has log R = t - 3/2 about 1.
    [row] = run(["3*D*(T - 1) - 1"], 3, center=1, log_radius="-1/4", product="commutative")
    assert (row["center"], row["log_radius"], row["radii"][0]["upper"]) == ("1", "-1/4", "-7/4")


def test_sage_objects(run):
    x = QQ["x"].gen()
    equations = [("G", matrix([[1 / (3 * x)]])), catalogue.exponential(QQ("1/9"), p=5)]
    assert [row["radii"][0]["upper"] for row in run(equations, 3)] == ["-3/2", "-5/2"]
    for ring in Qp(2), Qp(3), QuadraticField(2):
        with pytest.raises(ValueError, match="item 1: .*rational coefficients"):
            run([matrix(ring["x"], [[1]])], 3)


def test_primes():
    assert read_primes("2 - 7, 101;3 11..12") == [2, 3, 5, 7, 11, 101]
    assert read_primes(range(8)) == read_primes(iter([7, 5, 3, 2])) == [2, 3, 5, 7]
    for bad in ["4", "8-10", "13-2", "", "two", "2-10000000000", [2, 9], 2.5, None, range(10**12)]:
        with pytest.raises(ValueError, match="prime|range"):
            read_primes(bad)


@pytest.mark.parametrize(
    "bad",
    [{"depth": -1}, {"workers": 0}, {"time_limit": 0}, {"center": "x"}, {"algorithm": "fast"}],
)
def test_bad_arguments_leave_no_file(tmp_path, bad):
    with pytest.raises(ValueError):
        sweep(LIST, 2, tmp_path / "out", **bad)
    assert not (tmp_path / "out").exists()


def test_resume_after_a_cut_anywhere(run, tmp_path):
    path = tmp_path / "out"
    run(LIST, 3, path)
    whole = path.read_bytes()
    first = whole.index(b"\n")
    for cut in [
        0,
        1,
        5,
        40,
        first - 1,
        first,
        first + 1,
        first + 2,
        len(whole) - 2,
        len(whole) - 1,
    ]:
        path.write_bytes(whole[:cut])
        run(LIST, 3, path)
        assert path.read_bytes() == whole


def test_resume_runs_only_what_is_new(run, tmp_path):
    path = tmp_path / "out"
    before = list(run(LIST, 2, path))
    respaced = {"exp": "D-1", "1.10": "D - 1 / 6"}
    assert list(run(respaced, 2, path, center="0/5", executor=Failing(OSError()))) == before
    run(LIST | {"new": "D - 5"}, [2, 3], path)
    assert stored(path)[:2] == before and len(stored(path)) == 6


@pytest.mark.parametrize(
    "change, cause",
    [
        ({"depth": 2}, "depth = 1, not 2"),
        ({"center": 1}, "center"),
        ({"log_radius": -1}, "log_radius"),
        ({"product": "compose"}, "product"),
        ({"algorithm": "recurrence"}, "algorithm"),
        ({"operators": {"exp": "D - 2"}}, "exp was edited"),
    ],
)
def test_nothing_is_mixed(run, tmp_path, change, cause):
    path = tmp_path / "out"
    run({"exp": "D - 1"}, 2, path)
    path.write_bytes(before := path.read_bytes() + b'{"form')
    with pytest.raises(ValueError, match=cause):
        run(**{"operators": LIST, "primes": 3, "output": path} | change)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    "text",
    [
        "a: D - 1",
        "notes\n",
        '{"format": 1}',
        '{"format": 2}\n',
        "7",
        '{"format": 1}\r{"fo',
        '{"format": 1\r{"format": 1}',
    ],
)
def test_other_files_are_left_alone(run, tmp_path, text):
    (tmp_path / "out").write_text(text)
    with pytest.raises(ValueError, match="line 1.*another output"):
        run(LIST, 2, tmp_path / "out")
    assert (tmp_path / "out").read_bytes() == text.encode()


def test_a_bad_line_is_reported_and_can_be_mended(run, tmp_path, capsys):
    path, marker = tmp_path / "out", tmp_path / "marker"
    text = f"a: D - 1\n\nb: open({str(marker)!r}, 'w')\nc: D - 1\n"
    rows = list(run(text, 3, path))
    assert ["radii" in row for row in rows] == [True, False, True] and not marker.exists()
    assert rows[1]["error"].startswith("line 3: ") and "line 3: " in capsys.readouterr().err
    with pytest.raises(ValueError, match="b has no radii at p = 3"):
        from_json(rows[1])
    assert list(run(text, 3, path)) == rows == stored(path)
    assert all("radii" in row for row in run("a: D - 1\nb: D - 2\nc: D - 1\n", 3, path))
    assert stored(path)[:3] == rows


def test_repeated_names(run):
    rows = run("a: D - 1\na: D-1\na: D - 1/3\n", 3)
    assert [(r["name"], r["radii"][0]["upper"]) for r in rows] == [("a", "-1/2"), ("a (2)", "-3/2")]


ENDLESS = {"endless": "theta^3 - T*(17*theta^2 + 5*theta + 1) + T^2*(theta + 1)^3"}


def test_limits_hold_in_workers(run, tmp_path, monkeypatch):
    deep = partial(run, ENDLESS, 101, tmp_path / "out", depth=1, algorithm="pushforward")
    monkeypatch.setattr(limits, "work", 1e-9)
    [row] = deep()
    assert "limits.work" in row["error"]
    monkeypatch.setattr(limits, "work", None)
    [row] = deep(time_limit=0.2)
    assert "time limit of 0.2 s" in row["error"] and len(stored(tmp_path / "out")) == 2
    assert all("radii" in row for row in run(LIST, 2))


def test_isolation(monkeypatch):
    monkeypatch.setattr(worker, "_LIFETIME", 10**6)
    fork = worker.Fork(lambda step: {"value": step[0](*step[1:])})
    first = fork.call([os.getpid], None)
    assert fork.call([os.getpid], None) == first != {"value": os.getpid()}
    assert fork.call([os.kill, first["value"], signal.SIGKILL], None) == {}
    assert "time limit" in fork.call([signal.pause], 0.05)["error"]
    assert "ZeroDivisionError" in fork.call([divmod, 1, 0], None)["error"]
    monkeypatch.setattr(worker, "_LIFETIME", 0)
    assert fork.call([os.getpid], None) != fork.call([os.getpid], None)


def test_a_job_that_crashes_its_worker(monkeypatch, tmp_path):
    # A real worker, in which the operator "crash" kills the fork.
    sabotage = (
        "import os, sys; sys.path[:] = sys.argv[1:]; from sage_padicradii.sweeps import worker;"
        "real = worker._compute;"
        "worker._compute = lambda j: os.kill(os.getpid(), 9) if j['text'] == 'crash' else real(j);"
        "worker.serve()"
    )
    monkeypatch.setattr(worker, "_START", sabotage)
    crash, fine = sweep({"a": "crash", "b": "D - 1"}, 3, depth=1, workers=1)
    assert "crashed" in crash["error"] and fine["radii"][0]["upper"] == "-1/2"


def test_a_worker_killed_from_outside_costs_nothing(run, pool):
    run(LIST, 2)
    os.kill(pool.submit(lambda: worker._local.worker._process.pid).result(), signal.SIGKILL)
    assert all("radii" in row for row in run(LIST, 2))


def test_a_worker_that_cannot_start(monkeypatch):
    monkeypatch.setattr(worker, "_START", "raise SystemExit")
    with pytest.raises(RuntimeError, match="cannot start"):
        sweep(LIST, 2)


def test_faults_of_the_executor(run, tmp_path):
    path = tmp_path / "out"
    with pytest.raises(RuntimeError, match="executor has failed"):
        run(LIST, 2, path, executor=Failing(BrokenExecutor()))
    assert stored(path) == []
    assert all("lost" in row["error"] for row in run(LIST, 2, path, executor=Failing(KeyError())))
    assert all("error" in row for row in run(LIST, 2, path))
    assert all("radii" in row for row in run(LIST, 2, path, retry=True))


def test_exports(run, tmp_path):
    names = ["1.10", "=1+1", "@x", "-2", "MARCH1", "TRUE", "'q", "$\\x$", "Apéry, b"]
    rows = run(dict.fromkeys(names, "D - 1") | {"bad": "D +", "trivial": "D"}, 3)
    rows.to_csv(tmp_path / "t.csv")
    with open(tmp_path / "t.csv", encoding="utf-8-sig", newline="") as stream:
        table = list(csv.DictReader(stream))
    assert [line["name"] for line in table[:9]] == ["'" + n for n in names[:8]] + names[8:]
    assert [line["verdict"] for line in table[8:]] == ["not solvable", "error", "solvable"]
    assert table[0]["upper"] == "'-1/2"
    with pytest.raises(ValueError, match=".csv"):
        rows.to_csv(tmp_path / "results.jsonl")

    figure = rows.plot()
    figure.savefig(tmp_path / "map.png")
    axes = figure.axes[0]
    assert [label.get_text() for label in axes.get_yticklabels()][:2] == names[:2]
    colours = [tuple(colour) for colour in axes.collections[0].get_facecolor()]
    assert len(set(colours[:9])) == 1 and len(set(colours[8:])) == 3
