"""The commands on one equation."""

from __future__ import annotations

import json
import os
import re
from argparse import Namespace
from functools import partial
from typing import TYPE_CHECKING

from ..sweeps.lists import read_one
from ..sweeps.worker import noting_warnings
from .advice import as_options
from .echo import as_read
from .output import PICTURES, check_export, deliver, report
from .tables import radii_table

if TYPE_CHECKING:
    from .. import DifferentialModule
    from ..results.graph import ControllingGraph
    from ..results.profile import Profile
    from ..results.radius import Radii

_FILE_NAME = re.compile(r"[\w./~-]*\.[a-z]{2,}|[.~]*/\S*")
_QUOTED_NAME = re.compile(r"""^\s*(['"])[^'"]*\1\s*[,;:](?!=)""")  # of a line copied from a list


def _text(options: Namespace) -> str:
    """Return the operator or matrix that the user gave, in whichever way."""
    text, path = options.operator, options.file
    read = partial(read_one, report=report, let=options.let, keys=options.keys)
    if text is not None and path is not None:
        raise ValueError("give an operator or --file, not both")
    if text is None and path is None and os.isatty(0):
        raise ValueError('give an operator, such as "D - 1", or --file')
    if text is None or text == "-" or os.path.isfile(text):
        return read(path or text or "-")
    if os.path.exists(text) and len(text) > 2:  # A folder may well be called D.
        if os.path.isdir(text):
            raise ValueError(f"{text} is a folder: name one of its files, or sweep it")
        return read(text)  # a pipe
    if _FILE_NAME.fullmatch(text):
        raise ValueError(f"{text}: no such file")
    if options.keys is not None:
        raise ValueError("--keys says what to take from a file: give the file, or leave it out")
    return _QUOTED_NAME.sub("", text).strip()


def _result(module: DifferentialModule, options: Namespace) -> Radii | Profile | ControllingGraph:
    if options.command == "profile":
        return module.radii_along(options.center, depth=options.depth, proof=options.proof)
    if options.command == "graph":
        return module.controlling_graph(depth=options.depth, proof=options.proof)
    return module.radii(
        center=options.center,
        log_radius=options.log_radius,
        depth=options.depth,
        algorithm=options.algorithm,
        proof=options.proof,
    )


def run(options: Namespace) -> int:
    """Answer a question on one equation, and return the exit status."""
    check_export(options.plot, PICTURES, options.operator, options.file)
    text = _text(options)
    from .. import DifferentialModule, Radii
    from . import invariants

    with noting_warnings(lambda warning: report(f"padicradii: warning: {warning}")):
        module = DifferentialModule(text, options.p, product=options.product, let=options.let)
    echo = as_read(module, typed=f"{text} {options.let}")
    if options.command in invariants.COMMANDS:
        data, lines = invariants.COMMANDS[options.command](module, options)
        return deliver([json.dumps(data)] if options.json else [*lines, *echo])
    result = _result(module, options)
    if options.json:
        lines = [json.dumps(result.to_json())]
    elif isinstance(result, Radii):
        lines = [*radii_table(result, options.proof), *echo]
    else:
        lines = [as_options(str(result)), *echo]
    return deliver(lines, [(options.plot, lambda path: result.plot().save(path))])
