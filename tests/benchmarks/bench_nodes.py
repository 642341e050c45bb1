"""Nodes beside SymPy's functions, memory over many symbols, and the time of an import."""

import random
import subprocess
import sys

import sympy as sp
from sympy.physics import wigner

import racahpy as rp
from racahpy.coefficients._halves import is_triad
from tests.benchmarks.measure import peak_megabytes, report, timed

RNG = random.Random(0)


def momenta(kind, size):
    count = max(map(max, kind.triads)) + 1
    while True:
        js = [RNG.randint(round(0.6 * size), round(1.4 * size)) for _ in range(count)]
        if all(is_triad(*(2 * js[n] for n in triad)) for triad in kind.triads):
            return js


def distinct_inputs(kind, size, count):
    found = set()
    while len(found) < count:
        args = momenta(kind, size)
        if kind is rp.ThreeJ:
            m1, m2 = (RNG.randint(-j, j) for j in args[:2])
            if abs(m1 + m2) > args[2]:
                continue
            args += m1, m2, -m1 - m2
        found.add(tuple(args))
    return sorted(found)


def beside_sympy(kind, theirs, size, count, target):
    warm, *inputs = distinct_inputs(kind, size, count + 1)
    kind(*warm), theirs(*warm)
    ours, our_time = timed(lambda: [kind(*args) for args in inputs])
    others, their_time = timed(lambda: [theirs(*args) for args in inputs])
    assert all(abs(x.evalf() - sp.N(y)) < 1e-12 for x, y in zip(ours, others))
    what = f"{kind.__name__} node, j near {size} ({1e6 * our_time / count:.0f} us), beside SymPy"
    report(what, their_time / our_time, "times", at_least=target)


def with_symbols():
    inputs = [sp.symbols(f"j{n}_:6") for n in range(3000)]
    generic = sp.Function("f")
    ours = timed(lambda: [rp.SixJ(*args) for args in inputs])[1]
    theirs = timed(lambda: [generic(*args) for args in inputs])[1]
    what = f"SixJ of symbols ({1e6 * ours / len(inputs):.0f} us), beside a SymPy Function"
    report(what, theirs / ours, "times")


def memory():
    def run(start, stop):
        for n in range(start, stop):
            a, b, m = 50 + n % 100, 50 + n // 100 % 100, n // 10_000 - 50
            rp.ThreeJ(a, b, a + b, m, -m, 0)

    run(0, 100_000)
    before = peak_megabytes()
    run(100_000, 1_000_000)
    report("growth of memory from 100 000 to a million 3j nodes", peak_megabytes() - before, "MB")


def import_time(module):
    code = f"import time; t = time.process_time(); import {module}; print(time.process_time() - t)"
    return min(float(subprocess.check_output([sys.executable, "-c", code])) for _ in range(7))


if __name__ == "__main__":
    memory()
    for kind, theirs in (rp.ThreeJ, wigner.wigner_3j), (rp.SixJ, wigner.wigner_6j):
        for size, count, target in (5, 1000, 10), (50, 100, 30), (500, 10, 30):
            beside_sympy(kind, theirs, size, count, target)
    beside_sympy(rp.NineJ, wigner.wigner_9j, 50, 2, 1000)
    with_symbols()
    ratio = import_time("racahpy") / import_time("sympy")
    report("import racahpy, beside import sympy", ratio, "times", at_most=1.5)
