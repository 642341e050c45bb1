"""simplify on textbook identities, on large networks and on long sums."""

import random
import statistics

import sympy as sp
from sympy.core.cache import clear_cache

import racahpy as rp
from tests.algebra.identities import IDENTITIES, expression
from tests.algebra.judge import size
from tests.algebra.networks import cubic_graph, network
from tests.benchmarks.measure import peer, report, timed


def cold(expr):
    clear_cache()
    return timed(lambda: rp.simplify(expr))


def simple_graph(vertices, rng):
    """No loops and no double lines, which would reduce at once."""
    while True:
        graph = cubic_graph(vertices, 0, rng)
        ends = {frozenset(n for n, own in enumerate(graph) if x in own) for v in graph for x in v}
        if len(ends) == 3 * vertices // 2 and min(map(len, ends)) == 2:
            return graph


def long_sum(count):
    a, b, c, d, e, x = rp.momenta("a b c d e x")
    pairs = (
        rp.SixJ(a, b, x, c, d, e) * rp.SixJ(a, b, x, c, d, f) for f in rp.momenta(f"f:{count}")
    )
    return sp.Add(*(rp.RacahSum((2 * x + 1) * pair, x) for pair in pairs))


def prism(rungs):
    """Two rings joined by rungs. amc reduces no graph without a cycle of four lines or fewer."""
    return [
        [k, ring * rungs + k, ring * rungs + (k + 1) % rungs]
        for ring in (1, 2)
        for k in range(rungs)
    ]


def by_amc(yutsis, graph):
    lines = {x: yutsis.Idx("int", f"j{x}", is_particle=False) for own in graph for x in own}
    seen, vertices = set(), []
    for own in graph:
        # The third projection of a Clebsch-Gordan coefficient changes sign in the 3j symbol.
        signs = [(-1) ** ((x in seen) + (slot == 2)) for slot, x in enumerate(own)]
        vertices.append(yutsis.ClebschGordan([lines[x] for x in own], signs))
        seen.update(own)
    zero = yutsis.Idx("int", "0", is_particle=False, zero=True)
    return yutsis.YutsisReduction(list(lines.values()), vertices, zero)


def beside_amc(yutsis, rng):
    for rungs in 4, 10:
        result, ours = cold(network(prism(rungs), rng))
        graph, theirs = timed(lambda rungs=rungs: by_amc(yutsis, prism(rungs)))
        sums = f"sums left: {size(result)[0]} and {len(graph.additionalIndices)}"
        report(f"a prism of {2 * rungs} vertices, beside amc ({sums})", theirs / ours, "times")


def main():
    times = [1000 * cold(expression(text))[1] for text, *_ in IDENTITIES.values()]
    report(f"{len(times)} textbook identities, median", statistics.median(times), "ms", at_most=50)
    report("the slowest", max(times), "ms", at_most=2000)
    rng = random.Random(1)
    for vertices, target in (20, 1), (40, 30), (60, 120):
        runs = [cold(network(simple_graph(vertices, rng), rng)) for _ in range(3)]
        left = ", ".join(str(size(result)[0]) for result, _ in runs)
        what = f"slowest of 3 networks of {vertices} vertices (sums left: {left})"
        report(what, max(seconds for _, seconds in runs), "s", at_most=target)
    short, long = (cold(long_sum(count))[1] for count in (100, 1000))
    report("a sum of 1000 terms, beside one of 100", long / short, "times", at_most=12)
    if yutsis := peer("amc.yutsis"):
        beside_amc(yutsis, rng)


if __name__ == "__main__":
    main()
