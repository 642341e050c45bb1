"""Symbols and comparisons that the tests of the nodes share."""

import itertools

import sympy as sp

import racahpy as rp
from tests import oracle

a, b, c, d, e, f, j, x = rp.momenta("a b c d e f j x")
m, k, m1, m2, m3 = rp.projections("m k m1 m2 m3")
l = rp.momenta("l", integer=True)
n = rp.projections("n", integer=True)
ANGLES = alpha, beta, gamma, theta, phi = rp.angles("alpha beta gamma theta phi")
HALF = sp.S.Half
POINT = {alpha: 0.3, beta: 4.1, gamma: -1.7, theta: -0.8, phi: 2.2}


def halves(low, high):
    return [sp.Rational(i, 2) for i in range(int(2 * low), int(2 * high) + 1)]


def allowed_labels(top):
    """Every (j, m, k) of a d function up to a momentum."""
    for size in halves(0, top):
        projections = halves(-size, size)[::2]
        for p, q in itertools.product(projections, repeat=2):
            yield size, p, q


def close(got, want, tolerance=1e-11):
    return abs(complex(got) - complex(want)) <= tolerance * (1 + abs(complex(want)))


def at(expr, point):
    """The value by plain substitution, quantum numbers first."""
    numbers = {s: sp.Rational(v) for s, v in point.items() if s not in ANGLES}
    return complex(expr.subs(numbers).doit().xreplace({s: sp.Float(v) for s, v in point.items()}))


def assert_same(got, want, count=6, value=oracle.value):
    """Compare at allowed points and at near misses, and insist on some that are not zero."""
    live = 0
    for point in oracle.points(want, oracle.free_symbols(got), ANGLES, count=count):
        expected = oracle.value(want, point)
        assert close(value(got, point), expected), point
        live += abs(expected) > 1e-9
    assert live
