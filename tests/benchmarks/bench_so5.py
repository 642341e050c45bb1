"""SO(5) harmonics and tables: against the route through integrals, and as the seniority grows.

Each figure comes from a fresh process, so caches are empty and the peak memory is its own.
With the argument ``quick``, tables stop at v = 60.
"""

import gc
import multiprocessing
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import sympy

from racahpy import so5
from tests.benchmarks.measure import peak_megabytes, report, timed
from tests.so5.integral_route import IntegralRoute

OPERATORS = (1, 1, 2), (3, 1, 0)


def components(label):
    return len(so5.harmonic(*label).components(sympy.Symbol("gamma", real=True)))


def arrays(label):
    return len(so5.harmonic(*label).components([n / 10_000 for n in range(10_000)]))


def block(L):
    return so5.quadrupole_matrix(50, L, L, exact=False).size


def tables(operators, vmax):
    return sum(map(len, [so5.cg_table(x, vmax, progress=False) for x in operators]))


def by_integrals(operators, vmax):
    route = IntegralRoute(vmax)
    return sum(len(route.table(x)) for x in operators)


def to_disk(operator, vmax):
    with tempfile.TemporaryDirectory() as folder:
        path = so5.write_table(operator, vmax, Path(folder, "table"), progress=False)
        return path.stat().st_size / 2**20


def measured(work, *arguments):
    import numpy  # noqa: F401

    gc.collect()  # or a sweep of what the imports left may land in a short run
    return *timed(lambda: work(*arguments)), peak_megabytes()


def alone(work, *arguments):
    """The result, processor seconds and peak megabytes of the work in a new process."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measured, work, *arguments).result()


def main():
    _, seconds, memory = alone(components, (60, 7, 40))
    report("all components of harmonic(60, 7, 40) in SymPy", seconds, "s", at_most=1)
    report("  peak memory", memory, "MB", at_most=300)
    report("those of (100, 17, 100) at 10,000 angles", alone(arrays, (100, 17, 100))[1], "s")
    report("the matrix of Q at L = 40, v <= 50", alone(block, 40)[1], "s")
    for operator in OPERATORS:
        runs = ([alone(work, [operator], 20) for work in (tables, by_integrals)] for _ in range(7))
        (rows, ours, _), (same_rows, theirs, _) = map(min, zip(*runs))
        assert rows == same_rows
        what = f"table {operator}, v <= 20 ({rows} rows, {ours:.3f} s), against integrals"
        report(what, theirs / ours, "times", at_least=5)
    rows, seconds, memory = alone(tables, OPERATORS, 50)
    report(f"both tables to v = 50 ({rows} rows)", seconds, "s", at_most=10)
    report("  peak memory", memory, "MB", at_most=500)
    for vmax in (40, 60) if "quick" in sys.argv else (40, 60, 80, 100):
        rows, seconds, memory = alone(tables, OPERATORS[:1], vmax)
        report(f"table (1, 1, 2) to v = {vmax} ({rows} rows) in memory", seconds, "s")
        report("  peak memory", memory, "MB")
    size, seconds, memory = alone(to_disk, OPERATORS[0], vmax)
    report(f"the same straight into a file of {size:.0f} MB", seconds, "s")
    report("  peak memory", memory, "MB")


if __name__ == "__main__":
    main()
