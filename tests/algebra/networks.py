"""Random networks of 3j symbols, written in every way that their symmetries allow."""

import sympy as sp

import racahpy as rp


def cubic_graph(vertices, legs, rng):
    """For each vertex three lines; the first ``legs`` lines are open."""
    inner = (3 * vertices - legs) // 2
    slots = [*range(legs), *[*range(legs, legs + inner)] * 2]
    rng.shuffle(slots)
    return [slots[k : k + 3] for k in range(0, len(slots), 3)]


def network(graph, rng, numbers=0.0, spoil=0.0):
    """The sum over the projections of the inner lines.

    A share ``numbers`` of the momenta are small numbers, and a share ``spoil`` of the lines lack
    the phase that makes them invariant.
    """
    lines = sorted({line for vertex in graph for line in vertex})
    names = rng.sample(range(10, 999), 2 * len(lines))
    j = {line: rp.momenta(f"{rng.choice('ajz')}{names.pop()}") for line in lines}
    m = {line: rp.projections(f"{rng.choice('bmy')}{names.pop()}") for line in lines}
    for line in lines:
        if rng.random() < numbers:
            j[line] = sp.Rational(rng.choice([0, 1, 2, 2]), 2)
    signs, factors, indices = {}, [], []
    for vertex in graph:
        projections = []
        for line in vertex:
            if line in signs:
                indices.append(m[line])
                if rng.random() >= spoil:
                    factors.append((-1) ** (j[line] + rng.choice((1, -1)) * m[line]))
            signs[line] = -signs[line] if line in signs else rng.choice((1, -1))
            projections.append(signs[line] * m[line])
        (a, b, c), (p, q, r) = (j[line] for line in vertex), projections
        if rng.random() < 0.3:
            factors += (-1) ** (a - b - r), rp.ClebschGordan(a, p, b, q, c, -r)
        else:
            factors.append(rp.ThreeJ(a, b, c, p, q, r))
    return rp.RacahSum(sp.Mul(*factors), *rng.sample(indices, len(indices)))
