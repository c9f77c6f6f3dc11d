"""The command line. Sage is loaded only once the arguments are understood."""

from __future__ import annotations

import signal
import sys
from collections.abc import Sequence

from .. import limits
from . import equation, sweep
from .options import parse
from .output import report_error

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line on ``arguments``, by default those of the process; return its status."""
    options = parse(sys.argv[1:] if arguments is None else arguments)
    saved = limits.work, limits.extension_degree
    limits.work = options.work
    if getattr(options, "extension_degree", None) is not None:
        limits.extension_degree = options.extension_degree
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return sweep.run(options) if options.command == "sweep" else equation.run(options)
    except KeyboardInterrupt:
        remedy = "; the same command resumes" if getattr(options, "output", None) else ""
        print(f"padicradii: interrupted{remedy}", file=sys.stderr)
        return 128 + signal.SIGINT
    except Exception as error:
        report_error(error)
        return 1
    finally:
        limits.work, limits.extension_degree = saved
