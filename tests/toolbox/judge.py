"""Comparison of two expressions by the oracle, on a whole grid or at sampled points."""

import cmath
import itertools

import racahpy as rp
from tests import oracle

ANGLES = alpha, beta, gamma, theta, phi = rp.angles("alpha beta gamma theta phi")
AT = dict(zip(ANGLES, (0.4, 1.1, -0.8, 2.3, 0.9)))


def grid(expr, top):
    """Every multiple of 1/2 up to top that the assumptions allow, forbidden or not."""
    symbols = sorted(oracle.free_symbols(expr) - set(ANGLES), key=str)
    halves = [n / 2 for n in range(-int(2 * top), int(2 * top) + 1)]
    ranges = [
        [h for h in halves if (h >= 0 or not x.is_nonnegative) and not (x.is_integer and h % 1)]
        for x in symbols
    ]
    return [AT | dict(zip(symbols, values)) for values in itertools.product(*ranges)]


def sample(*exprs, count=6):
    symbols = set().union(*map(oracle.free_symbols, exprs))
    return [p for x in exprs for p in oracle.points(x, symbols, ANGLES, count=count, top=3.5)]


def agreements(got, want, points):
    """Assert that the two are equal at all points, and count those where they are not zero."""
    count = 0
    for point in points:
        ours, theirs = oracle.value(got, point), oracle.value(want, point)
        assert cmath.isclose(ours, theirs, rel_tol=1e-9, abs_tol=1e-9), (got, want, point)
        count += abs(theirs) > 1e-9
    return count
