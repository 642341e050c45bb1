"""Single symbols, tables, runs and d matrices beside their peers; import time and memory.

A figure in "times" is the peer's time over ours, so below 1 the peer wins. No input is used twice.
"""

import itertools
import os
import random
import resource
import subprocess
import sys
import tempfile
from functools import partial

import numpy as np
import sympy as sp
from sympy.physics import wigner

import racahpy as rp
from racahpy import coefficients
from tests.benchmarks.measure import peak_megabytes, peer, report, timed

ROUNDS = 5


def near(j, rng):
    return rng.randint(j - max(j // 5, 2), j + max(j // 5, 2))


def draw_three_j(j, rng):
    while True:
        a, b, c = (near(j, rng) for _ in range(3))
        m1, m2 = rng.randint(-a, a), rng.randint(-b, b)
        if abs(m1 + m2) <= c and 2 * max(a, b, c) <= a + b + c:
            return a, b, c, m1, m2, -m1 - m2


def draw_six_j(j, rng):
    while not coefficients.six_j(*(labels := tuple(near(j, rng) for _ in range(6)))):
        pass
    return labels


def draw_nine_j(j, rng):
    while not coefficients.nine_j(*(labels := tuple(near(j, rng) for _ in range(9)))):
        pass
    return labels


def distinct(draw, j, count):
    rng, found = random.Random(j), {}
    while len(found) < count:
        found[draw(j, rng)] = None
    return list(found)


def compare(what, ours, theirs, inputs, at_least=None):
    """Take turns on shares of the inputs, after one input that warms both up."""
    first, *inputs = inputs
    ours(*first), theirs(*first)
    seconds = np.zeros(2)
    for turn in range(min(ROUNDS, len(inputs))):
        share = inputs[turn::ROUNDS]
        (got, own), (want, other) = (
            timed(lambda f=f, share=share: list(itertools.starmap(f, share)))
            for f in (ours, theirs)
        )
        seconds += own, other
        for x, y in zip(got, want):
            if isinstance(x, sp.Expr):
                x, y = float(x), float(y)
            assert np.abs(x - y).max() < 1e-11, what
    each = seconds[0] / len(inputs) * 1e6
    report(f"{what} ({each:,.1f} us)", seconds[1] / seconds[0], "times", at_least=at_least)


def survives(function, labels):
    """SymPy's root overflows on some very large integers."""
    try:
        function(*labels)
    except OverflowError:
        return False
    return True


def nodes():
    for node, theirs, draw in (
        (rp.ThreeJ, wigner.wigner_3j, draw_three_j),
        (rp.SixJ, wigner.wigner_6j, draw_six_j),
    ):
        for j, count, target in (5, 1000, 10), (50, 300, 30), (500, 30, 30):
            inputs = distinct(draw, j, count)
            if j == 500:
                inputs = [labels for labels in inputs if survives(theirs, labels)]
            sp.core.cache.clear_cache()
            compare(f"{node.__name__} node, j near {j}, SymPy", node, theirs, inputs, target)
    inputs = distinct(draw_nine_j, 5, 1) + distinct(draw_nine_j, 50, 5)
    compare("NineJ node, j near 50, SymPy", rp.NineJ, wigner.wigner_9j, inputs, 1000)


def floats(name, functions):
    kinds = (
        (coefficients.three_j, draw_three_j, {5: 3000, 50: 3000, 500: 500}, {500: 0.5}),
        (coefficients.six_j, draw_six_j, {5: 3000, 50: 3000, 500: 200}, {500: 0.5}),
        (coefficients.nine_j, draw_nine_j, {5: 1000, 50: 30}, {50: 5}),
    )
    for theirs, (ours, draw, counts, targets) in zip(functions, kinds):
        for j, count in counts.items():
            compare(
                f"float({ours.__name__}), j near {j}, {name}",
                lambda *labels, ours=ours: float(ours(*labels)),
                theirs,
                distinct(draw, j, count),
                targets.get(j) if name == "wignernj" else None,
            )


def beside_wignernj(wignernj):
    floats("wignernj", (wignernj.wigner3j, wignernj.wigner6j, wignernj.wigner9j))


def beside_pywigxjpf(wig):
    wig.wig_table_init(2 * 700, 9)
    wig.wig_temp_init(2 * 700)
    doubled = (wig.wig3jj, wig.wig6jj, wig.wig9jj)
    floats("pywigxjpf", [lambda *x, f=f: f(*[2 * j for j in x]) for f in doubled])
    coefficients.cg_table(2, m3=0).to_array()
    for J, m3, targets in (50, 0, (10, 100)), (20, None, (None, None)):
        other = entry_by_entry(wig, coefficients.cg_table(J, m3))
        for exact, target in zip((True, False), targets):
            array, own = timed(lambda x=(J, m3, exact): coefficients.cg_table(*x).to_array())
            what = f"{'exact' if exact else 'float'} cg_table({J}, m3={m3}), pywigxjpf"
            what += f" ({own / len(array) * 1e9:.0f} ns each)"
            report(what, other / own, "times", at_least=target)


def entry_by_entry(wig, table):
    """The time for every 3j symbol of the table, without that of making the arguments."""
    rows = (table.labels()[:, [0, 2, 4, 1, 3, 5]] * [2, 2, 2, 2, 2, -2]).astype(np.int16)
    shares = (share.tolist() for share in np.array_split(rows, 100))
    return sum(timed(lambda x=x: list(itertools.starmap(wig.wig3jj, x)))[1] for x in shares)


def beside_ducc0(ducc0):
    compare(
        "float three_j_run, j near 1000, ducc0",
        lambda *labels: coefficients.three_j_run(*labels, exact=False),
        lambda *labels: ducc0.misc.wigner3j_int(*labels)[1],
        [(j1, j2, m1, m2) for j1, j2, _, m1, m2, _ in distinct(draw_three_j, 1000, 300)],
    )


def beside_spherical(spherical):
    for j, count in (10, 1000), (100, 50), (1000, 6):
        compare(
            f"d_matrix, j = {j}, spherical",
            partial(coefficients.d_matrix, j),
            partial(spherical_d, spherical.Wigner(j, ell_min=j)),
            [(beta,) for beta in np.linspace(0.4, 2.7, count).tolist()],
        )
    # Above, spherical's tables for each j are made once and not timed. Here no cache helps.
    compare(
        "d_matrix, a new j near 1000 each time, spherical",
        coefficients.d_matrix,
        lambda j, beta: spherical_d(spherical.Wigner(j, ell_min=j), beta),
        [(j, 1.1) for j in range(997, 1003) if j != 1000],
        100,
    )


def spherical_d(wigner_d, beta):
    return wigner_d.d(np.exp(1j * beta)).reshape(2 * wigner_d.ell_max + 1, -1)[::-1, ::-1]


def import_time():
    """Both are imported from bytecode, as after an installation."""

    def seconds(module):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run([sys.executable, "-c", f"import {module}"], check=True, env=environment)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime

    with tempfile.TemporaryDirectory() as folder:
        environment = {**os.environ, "PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}
        ours, theirs = map(min, zip(*((seconds("racahpy"), seconds("sympy")) for _ in range(8))))
    report(f"import racahpy over import sympy ({ours:.2f} s)", ours / theirs, "", at_most=1.5)


def memory():
    def symbols():
        for a, b, c in itertools.product(range(20, 40), repeat=3):
            for x, y in itertools.product(range(8), repeat=2):
                yield rp.ThreeJ(a, b, c, x, y, -x - y)
                yield rp.SixJ(a, b, c, 20 + x, 20 + y, 30)

    stream = symbols()
    assert any(list(map(bool, itertools.islice(stream, 10**5))))
    before = peak_megabytes()
    assert sum(1 for _ in itertools.islice(stream, 9 * 10**5)) == 9 * 10**5
    growth = peak_megabytes() - before
    report("growth of memory from 100,000 distinct nodes to a million", growth, "MB", at_most=5)


def main():
    # Memory comes first, before anything else has raised the peak.
    memory()
    import_time()
    nodes()
    for beside in beside_wignernj, beside_pywigxjpf, beside_ducc0, beside_spherical:
        if module := peer(beside.__name__.removeprefix("beside_")):
            beside(module)


if __name__ == "__main__":
    main()
