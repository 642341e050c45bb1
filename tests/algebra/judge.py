"""Equality and size of expressions, by brute force."""

import cmath

import sympy as sp

import racahpy as rp
from tests import oracle

ANGLES = {"alpha", "beta", "gamma", "theta", "phi"}
SYMBOLS = rp.ThreeJ, rp.ClebschGordan, rp.SixJ, rp.NineJ, rp.SmallD, rp.WignerD, rp.Ylm


def size(expr):
    """The number of sums and integrals, and the number of symbols."""
    if expr.is_Pow and expr.exp.is_Integer:
        return tuple(n * abs(int(expr.exp)) for n in size(expr.base))
    sums, symbols = map(sum, zip((0, 0), *map(size, expr.args)))
    binds = isinstance(expr, rp.Binder | sp.Sum | sp.Integral)
    return sums + binds * (len(expr.args) - 1), symbols + isinstance(expr, SYMBOLS)


def agreements(expr, result, count=6, top=2):
    """Assert equality at allowed and forbidden points; return how many values were not zero."""
    free = oracle.free_symbols(expr)
    assert oracle.free_symbols(result) <= free
    angles, nonzero = [x for x in free if x.name in ANGLES], 0
    for seed, guide in enumerate((expr, result)):
        for point in oracle.points(guide, free, angles, count=count, top=top, seed=seed):
            if cmath.isfinite(expected := oracle.value(expr, point)):
                gap = abs(oracle.value(result, point) - expected)
                assert gap < 1e-9 * (1 + abs(expected)), (expr, result, point)
                nonzero += abs(expected) > 1e-9
    return nonzero
