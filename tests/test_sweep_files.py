"""The file of a sweep has one writer, and a write that fails says where and loses nothing else."""

import errno
import json
import multiprocessing
import os
import resource
import shutil
import signal
import subprocess
import sys
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from sage_padicradii import limits, sweep
from sage_padicradii.cli import main
from sage_padicradii.sweeps import worker
from sage_padicradii.sweeps.files import ResultFile
from sage_padicradii.sweeps.store import Store

DATA = Path(__file__).parent / "data"
OPEN = "import sys; from sage_padicradii.sweeps.files import ResultFile; ResultFile(sys.argv[1])"


class Here(Executor):
    """Runs each job in this process, after a step of the test's own."""

    def __init__(self, before=lambda: None):
        self.before = before

    def submit(self, function, job):
        self.before()
        future = Future()
        future.set_result(worker._compute(job))
        return future


@pytest.fixture(autouse=True)
def limits_restored(monkeypatch):
    monkeypatch.setattr(limits, "work", limits.work)


@contextmanager
def files_of_at_most(size):
    """A disk that is full once a file has this size."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def is_locked(path):
    """Return whether another process is kept out."""
    run = subprocess.run([sys.executable, "-c", OPEN, path], capture_output=True, text=True)
    assert run.returncode == 0 or "another sweep is writing" in run.stderr
    return bool(run.returncode)


def test_a_second_thread_is_kept_out(tmp_path):
    path, seen = tmp_path / "out", []

    def intrude():
        with ThreadPoolExecutor(1) as thread:
            second = thread.submit(sweep, ["D - 1"], 3, path, depth=1)
            seen.append(str(second.exception()))
        path.read_text()
        seen.append(is_locked(path))

    rows = sweep(["D - 1"], 3, path, depth=1, executor=Here(intrude))
    assert "another sweep is writing" in seen[0] and seen[1] is True
    assert [json.loads(path.read_text())] == list(rows) and not is_locked(path)


def test_a_fork_neither_holds_nor_frees_the_lock(tmp_path):
    # The writer is killed, and leaves a fork behind, as it would a pool of processes.
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()

    def write():
        ours.close()
        with closing(ResultFile(tmp_path / "out")):
            if os.fork() == 0:
                theirs.send("forked")
                theirs.poll(60)
                os._exit(0)
            signal.pause()

    writer = context.Process(target=write)
    writer.start()
    with ours:
        try:
            assert ours.poll(60) and is_locked(tmp_path / "out")
        finally:
            writer.kill()
            writer.join()
        assert not is_locked(tmp_path / "out")


def test_a_thread_resumes_a_file_of_the_first_release(tmp_path):
    path = shutil.copy(DATA / "format_1_sweep.jsonl", tmp_path)
    with ThreadPoolExecutor(1) as thread:
        operators = {"exp": "D - 1", "bad": "D +"}
        rows = thread.submit(sweep, operators, [2, 3], path, depth=1, executor=Executor()).result()
    stored = (DATA / "format_1_sweep.jsonl").read_text()
    assert Path(path).read_text() == stored == "".join(json.dumps(row) + "\n" for row in rows)


def test_a_low_limit_on_work_is_a_setting(tmp_path):
    def run(work, name):
        limits.work = work
        return list(sweep(["D - 1"], 3, tmp_path / name, executor=Here()))

    assert run(5, "low")[0]["settings"]["work"] == 5
    with pytest.raises(ValueError, match="work = 5.0, not None"):
        run(300, "low")
    # The first release wrote these same settings for any limit from 2 up.
    assert run(300, "high") == run(None, "high") == run(5, "high")
    with pytest.raises(ValueError, match="work = None, not 1.0"):
        run(1, "high")


def test_a_full_disk_names_the_results_which_then_resume(tmp_path):
    path = tmp_path / "out"
    whole = list(sweep(["D - 1"], "2-7", depth=1, executor=Here()))
    with pytest.raises(OSError) as caught, files_of_at_most(500):
        sweep(["D - 1"], "2-7", path, depth=1, executor=Here())
    assert (caught.value.filename, caught.value.errno) == (str(path), errno.EFBIG)
    assert path.stat().st_size == 500
    rows = sweep(["D - 1"], "2-7", path, depth=1, executor=Here())
    assert list(map(json.loads, path.read_text().splitlines())) == whole
    with pytest.raises(OSError, match="t.csv"), files_of_at_most(10):
        rows.to_csv(tmp_path / "t.csv")


def test_a_full_disk_names_the_index():
    store = Store([2])
    with pytest.raises(OSError, match="index.*TMPDIR"), files_of_at_most(10):
        for n in range(1000):
            store.add_row({"name": str(n), "p": 2, "error": "x" * 10**5})


@pytest.fixture
def finished_sweep(tmp_path, monkeypatch):
    """The command of a sweep that has nothing left to do."""
    monkeypatch.chdir(tmp_path)
    Path("list").write_text("exp: D - 1\n")
    sweep("list", 3, "out", depth=1, executor=Here())
    return "sweep list -p 3 --depth 1 -o out".split()


@pytest.mark.parametrize("size, failed", [(10, ["t.csv", "map.svg"]), (1000, ["map.svg"])])
def test_failed_exports_leave_the_table(finished_sweep, capsys, size, failed):
    import matplotlib.figure  # noqa: F401  Its first import writes a cache.

    with files_of_at_most(size):
        status = main([*finished_sweep, "--csv", "t.csv", "--plot", "map.svg"])
    out, err = capsys.readouterr()
    assert status == 1 and "not solvable  -1/2" in out
    errors = [f"padicradii: error: cannot write {name}: File too large" for name in failed]
    assert err.splitlines()[1:] == errors


def test_a_failed_picture_leaves_the_radii(tmp_path, capsys):
    with files_of_at_most(1000):
        status = main(["radii", "D - 1", "-p", "3", "--plot", str(tmp_path / "a.svg")])
    out, err = capsys.readouterr()
    assert status == 1 and "-1/2" in out and "a.svg: File too large" in err


def test_a_failed_table_leaves_the_exports(finished_sweep, capsys, monkeypatch):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as closed_pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", closed_pipe)
        assert main([*finished_sweep, "--csv", "a.csv"]) == 128 + signal.SIGPIPE
    Path("log").write_text("x" * 1000)
    with open("log", "a") as full, monkeypatch.context() as patch, files_of_at_most(1000):
        patch.setattr(sys, "stdout", full)
        assert main([*finished_sweep, "--csv", "b.csv"]) == 1
    assert "standard output: File too large" in capsys.readouterr().err
    assert "not solvable" in Path("a.csv").read_text() == Path("b.csv").read_text()


def test_one_fork_serves_the_primes_of_an_operator(monkeypatch):
    monkeypatch.setattr(worker, "_LIFETIME", 0)
    fork = worker.Fork(lambda outcome: outcome or {"pid": os.getpid()})
    first = fork.call({}, None, topic="a")
    assert "error" in fork.call({"error": "refused"}, None, topic="a")
    assert fork.call({}, None, topic="a") == first != fork.call({}, None, topic="b")
