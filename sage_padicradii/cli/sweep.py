"""The command ``sweep``."""

from __future__ import annotations

import json
from argparse import Namespace
from contextlib import ExitStack
from itertools import chain

from ..sweeps import sweep
from ..sweeps.executors import cluster
from ..sweeps.monitor import WORDING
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
            options.primes,
            options.output,
            depth=options.depth,
            center=options.center,
            log_radius=options.log_radius,
            algorithm=options.algorithm,
            product=options.product,
            time_limit=options.time_limit,
            retry=options.retry,
            workers=workers,
            executor=executor,
        )


def run(options: Namespace) -> int:
    """Sweep a list, and return the exit status. One job with a result makes it a success."""
    check_export(options.plot, PICTURES, options.list, options.output)
    check_export(options.csv, [".csv"], options.list, options.output)
    rows = _rows(options)
    exports = [(options.csv, rows.to_csv), (options.plot, lambda path: rows.plot().savefig(path))]
    if options.json:
        status = deliver(map(json.dumps, rows), exports)
        report(f"\n{rows}")
    else:
        status = deliver(chain(sweep_table(rows), ["", as_options(str(rows))]), exports)
    return status or int(all("error" in row for row in rows))
