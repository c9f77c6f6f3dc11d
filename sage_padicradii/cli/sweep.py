"""The command ``sweep``."""

from __future__ import annotations

import json
import sys
from argparse import Namespace
from contextlib import ExitStack
from itertools import chain

from ..sweeps import sweep
from ..sweeps.executors import cluster
from ..sweeps.monitor import WORDING
from ..sweeps.summary import HINT
from ..sweeps.table import Sweep
from .advice import as_options
from .output import PICTURES, check_export, deliver, report
from .tables import sweep_table


def _rows(options: Namespace) -> Sweep:
    with ExitStack() as stack:
        stack.callback(WORDING.reset, WORDING.set(as_options))
        executor, workers = None, options.workers
        if options.scheduler:
            executor, workers = stack.enter_context(cluster(options.scheduler, report))
        return sweep(
            options.list,
            ",".join(options.primes),
            options.output,
            depth=options.depth,
            center=options.center,
            log_radius=options.log_radius,
            algorithm=options.algorithm,
            proof=options.proof,
            product=options.product,
            let=options.let,
            keys=options.keys,
            time_limit=options.time_limit,
            retry=options.retry,
            workers=workers,
            executor=executor,
        )


def run(options: Namespace) -> int:
    """Sweep a list, and return the exit status. One job with a result makes it a success."""
    check_export(options.plot, PICTURES, options.list, options.output)
    check_export(options.csv, [".csv"], options.list, options.output)
    if options.output and options.output.lower().endswith(".csv"):
        report(f"{options.output} will hold lines of JSON: --csv writes a spreadsheet")
    try:
        rows = _rows(options)
    except FileNotFoundError as error:
        if error.filename != options.list:
            raise
        raise ValueError(
            f"{options.list}: No such file or folder. Give the file of a list, or - to read the "
            "operators from standard input"
        ) from None
    exports = [(options.csv, rows.to_csv), (options.plot, lambda path: rows.plot().savefig(path))]
    summary = str(rows).replace(HINT, as_options(HINT))  # The rest holds the user's names.
    if options.json:
        status = deliver(map(json.dumps, rows), exports)
        print(f"\n{summary}", file=sys.stderr)
    else:
        status = deliver(chain(sweep_table(rows), ["", summary]), exports)
    return status or int(all("error" in row for row in rows))
