"""Timing and reporting shared by the benchmarks."""

import importlib
import resource
import sys
import time


def timed(work):
    """The result of work() and the processor seconds that it took."""
    start = time.process_time()
    result = work()
    return result, time.process_time() - start


def peak_megabytes():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def report(what, value, unit, *, at_most=None, at_least=None):
    """Print one figure, beside its target if it has one."""
    target = ""
    if at_most is not None:
        target = f"(at most {at_most}: {'met' if value <= at_most else 'MISSED'})"
    if at_least is not None:
        target = f"(at least {at_least}: {'met' if value >= at_least else 'MISSED'})"
    print(f"{what:<66}{value:>10.4g} {unit:<7}{target}", flush=True)


def peer(name):
    try:
        return importlib.import_module(name)
    except ImportError:
        print(f"{name} is left out: it comes with the extra 'benchmark'")
        return None
