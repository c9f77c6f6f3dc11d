"""The files that we write: the results of a sweep, which only grow, and exports."""

from __future__ import annotations

import codecs
import fcntl
import json
import os
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from io import FileIO
from typing import TypeAlias
from weakref import WeakSet

from .rows import Row

FilePath: TypeAlias = "str | os.PathLike[str]"

ELSEWHERE = "choose another output file"
_ROW_START = b'{"format": '
_locked: WeakSet[FileIO] = WeakSet()


def _leave_locks() -> None:
    """Close a fork's copies of the locked files, or it would hold the locks after our death."""
    for stream in list(_locked):
        stream.close()


os.register_at_fork(after_in_child=_leave_locks)


@contextmanager
def naming(path: FilePath) -> Iterator[None]:
    """Return a context whose errors of the system, such as a full disk, name a file."""
    try:
        yield
    except OSError as error:
        if error.filename is not None:
            raise
        raise OSError(error.errno, error.strerror or str(error), os.fspath(path)) from None


def check_suffix(path: FilePath, suffixes: Sequence[str]) -> None:
    """Refuse to export to a file of another kind, which may hold operators or results."""
    if os.path.splitext(path)[1].lower() not in suffixes:
        raise ValueError(f"cannot write {os.fspath(path)}: end its name in {' or '.join(suffixes)}")


def _is_cut_short(line: bytes) -> bool:
    """Return whether a line is the beginning of one row, and no more."""
    if not _ROW_START.startswith(line[: len(_ROW_START)]) or line.count(_ROW_START) > 1:
        return False
    try:
        json.JSONDecoder().raw_decode(line.decode("latin-1"))
    except ValueError:
        return True
    return False


class ResultFile:
    """A file with one row a line, which no other sweep can open until this one is closed."""

    def __init__(self, path: FilePath) -> None:
        if path == "-" or (os.path.exists(path) and not os.path.isfile(path)):
            raise ValueError(f"{path} is not a regular file: {ELSEWHERE}")
        self._path = path
        self._stream = FileIO(path, "a+")
        _locked.add(self._stream)
        # This lock belongs to the open file. That of lockf() would belong to the whole process.
        try:
            fcntl.flock(self._stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self._stream.close()
            raise ValueError(f"another sweep is writing to {path}: {ELSEWHERE}") from None
        except OSError:
            pass  # Some network file systems have no locks.

    def close(self) -> None:
        """Release the file."""
        with naming(self._path), closing(self._stream), suppress(OSError):
            fcntl.flock(self._stream, fcntl.LOCK_UN)

    def lines(self) -> Iterator[tuple[str, bytes]]:
        """
        Yield the place and the content of each line that is not blank.

        Only once all of them were taken is the end mended, where a write was cut short.
        """
        end, is_ended = 0, True
        with naming(self._path), open(self._stream.fileno(), "rb", closefd=False) as reader:
            reader.seek(0)
            for number, line in enumerate(reader, 1):
                content = line.removeprefix(codecs.BOM_UTF8).strip(b" \t\r\n\0")
                if not line.endswith(b"\n") and _is_cut_short(content):
                    self._stream.truncate(end)
                    break
                if content:
                    yield f"{self._path}, line {number}", content
                end, is_ended = end + len(line), line.endswith(b"\n")
        if not is_ended:
            self._write(b"\n")

    def append(self, row: Row) -> None:
        """Hand a row to the system."""
        self._write(json.dumps(row).encode() + b"\n")

    def _write(self, data: bytes) -> None:
        with naming(self._path):
            while data:
                data = data[self._stream.write(data) :]
