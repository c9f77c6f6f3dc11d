"""Standard output, standard error and exports. One that fails does not cost the others."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from ..sweeps.files import check_suffix, naming
from ..sweeps.worker import describe
from .advice import as_options

PICTURES = (".png", ".svg", ".pdf")

Export = tuple[str | None, Callable[[str], object]]
"""The file that the user named, if any, and the function that writes it."""


def report(note: str) -> None:
    """Print a note of the library on standard error."""
    print(as_options(note), file=sys.stderr)


def report_error(error: Exception) -> None:
    """Print an error as one line."""
    report(f"padicradii: error: {describe(error)}")


def check_export(path: str | None, suffixes: Sequence[str], *kept: str | None) -> None:
    """Refuse, before any work, a file that cannot be written, or that is one of ``kept``."""
    if path is None:
        return
    check_suffix(path, suffixes)
    if any(other and os.path.realpath(other) == os.path.realpath(path) for other in kept):
        raise ValueError(f"{path} would be overwritten: export to another file")
    target = path if os.path.exists(path) else os.path.dirname(path) or "."
    if os.path.isdir(path) or not os.access(target, os.W_OK):
        raise ValueError(f"cannot write {path}: check its folder and its permissions")


def _drop_standard_output() -> None:
    """Let what is left unwritten go nowhere, so that Python's exit does not fail on it again."""
    with suppress(OSError), open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())


def deliver(lines: Iterable[str], exports: Iterable[Export] = ()) -> int:
    """Print some lines, then write each export; return the exit status."""
    status = 0
    try:
        with naming("standard output"):
            for line in lines:
                print(line)
            sys.stdout.flush()
    except BrokenPipeError:
        _drop_standard_output()
        status = 128 + signal.SIGPIPE
    except OSError as error:
        _drop_standard_output()
        report_error(error)
        status = 1
    for path, write in exports:
        if path is None:
            continue
        try:
            with naming(path):
                write(path)
        except Exception as error:
            cause = describe(error).removeprefix(f"{path}: ")
            report(f"padicradii: error: cannot write {path}: {cause}")
            status = 1
    return status
