"""``racahpy table``."""

from __future__ import annotations

import argparse
import errno
import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError, ProcessPoolExecutor
from contextlib import contextmanager, nullcontext
from typing import Any

from racahpy._extras import require
from racahpy._limits import Limit
from racahpy.cli._harmonic import add_order_option

HELP = (
    "write the SO(5) > SO(3) Clebsch-Gordan coefficients of one operator (v2, alpha2, L2); "
    "if it is stopped, the same command resumes"
)
EXAMPLES = """
racahpy table 1 1 2 --vmax 50 --format acm --out so5cg-data
racahpy table 3 1 0 --vmax 50 --format gammaharmonic --out basis-50-100-cg-0-2.dat
racahpy table 6 2 6 --vmax 25 --lmax 12 --out table.csv --jobs 4
racahpy table 1 1 2 --vmax 100 --out q.txt --scheduler tcp://127.0.0.1:8786
"""
JOBS = Limit("JOBS", 256)
_CONNECT_SECONDS = 10
_RESUME = "finished blocks are kept, and the same command resumes"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("v2", metavar="V2", type=int, help="the seniority of the operator")
    parser.add_argument("alpha2", metavar="ALPHA2", type=int, help="its multiplicity index, from 1")
    parser.add_argument("L2", type=int, help="its angular momentum")
    parser.add_argument(
        "--vmax", metavar="N", type=int, required=True, help="the largest v1 and v3"
    )
    parser.add_argument(
        "--lmax", metavar="N", type=int, help="the largest L1 and L3 (default: all)"
    )
    parser.add_argument(
        "--format",
        metavar="F",
        help="racahpy (exact, with a checksum), csv, gammaharmonic or acm "
        "(default: csv for .csv, gammaharmonic for .dat, else racahpy)",
    )
    parser.add_argument(
        "--out", metavar="PATH", required=True, help="the file, or for acm the base folder"
    )
    parser.add_argument("--force", action="store_true", help="replace files with other contents")
    add_order_option(parser)
    workers = parser.add_mutually_exclusive_group()
    workers.add_argument("--jobs", metavar="N", type=int, help="work in N local processes")
    workers.add_argument("--scheduler", metavar="ADDRESS", help="work on this Dask cluster")
    parser.add_argument("--quiet", action="store_true", help="show no progress and no summary")


def _follow_parent() -> None:
    """Leave interrupts to the main process, and do not outlive it if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=wait, daemon=True).start()


@contextmanager
def _processes(jobs: int) -> Iterator[Any]:
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        yield pool
    except BrokenExecutor:
        raise OSError(f"a worker process died, perhaps for lack of memory; {_RESUME}") from None
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[Any]:
    distributed = require("distributed", "--scheduler")
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise OSError(f"no Dask scheduler answers at {address!r}: {error}") from None
    with client:
        if not client.nthreads():
            print(f"racahpy: waiting for a worker to join {address}", file=sys.stderr)
        try:
            yield client.get_executor(pure=False)
        except (distributed.KilledWorker, CancelledError) as error:
            raise OSError(f"the cluster failed ({type(error).__name__}); {_RESUME}") from None


def _executor(options: argparse.Namespace) -> Any:
    if options.scheduler is not None:
        if not options.scheduler.strip():
            raise ValueError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
        return _cluster(options.scheduler)
    if options.jobs in (None, 1):
        return nullcontext()
    if options.jobs < 1:
        raise ValueError(f"--jobs must be at least 1, not {options.jobs}")
    JOBS.check(options.jobs, "the number of jobs")
    return _processes(options.jobs)


def run(options: argparse.Namespace) -> int:
    from racahpy.so5._tables._scope import checked_scope
    from racahpy.so5._tables._table import write_table

    if options.out == "-":
        raise ValueError("--out needs a path, since a table is resumed from beside its file")
    operator = options.v2, options.alpha2, options.L2
    scope = checked_scope(operator, options.vmax, options.lmax, options.order)
    try:
        with _executor(options) as executor:
            path = write_table(
                operator,
                options.vmax,
                options.out,
                options.format,
                options.lmax,
                executor,
                order=options.order,
                overwrite=options.force,
                progress=not options.quiet,
            )
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise OSError(error.errno, f"{error.strerror}; {_RESUME}", error.filename) from None
        raise
    if not options.quiet:
        print(f"{path}: the operator {operator} for v <= {scope.vmax} and L <= {scope.Lmax}")
    return 0
