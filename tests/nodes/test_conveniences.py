"""Allowed ranges, random values and pictures."""

import numpy as np
import pytest
import sympy as sp

import racahpy as rp
from tests import oracle
from tests.nodes.common import (
    a,
    alpha,
    b,
    beta,
    c,
    d,
    e,
    f,
    gamma,
    halves,
    j,
    k,
    l,
    m,
    m1,
    m2,
    m3,
    n,
    phi,
    theta,
    x,
)


def test_allowed_values():
    assert rp.allowed_values(rp.ThreeJ(2, 1.5, x, 1, 0.5, -1.5), x) == halves(1.5, 3.5)[::2]
    assert rp.allowed_values(rp.ClebschGordan(1, 1, 1, m, 2, 0), m) == [-1]
    assert rp.allowed_values(rp.SixJ(1, 1, x, 1, 0.5, f), x) == []
    assert rp.allowed_values(rp.Triad(1, 1, 5) * x, x) == []
    node = rp.NineJ(1, 2, 3, 2, 1.5, 1.5, 2, 2.5, x)
    assert rp.allowed_values(node, x) == [y for y in halves(0, 9) if node.subs(x, y)]


def test_allowed_range():
    node = rp.SixJ(a, b, x, c, d, e)
    low, high = sp.Max(abs(a - b), abs(c - d)), sp.Min(a + b, c + d)
    assert rp.allowed_range(node, x) == (low, high)
    assert rp.allowed_range(rp.SmallD(j, m, k, beta), m) == (-j, j)
    assert rp.allowed_range(rp.SmallD(j, m, 1, beta), j) == (sp.Max(1, abs(m)), sp.oo)
    assert rp.allowed_range(rp.ThreeJ(a, b, c, m1, m2, m3), m3) == (-m1 - m2, -m1 - m2)


def test_ranges_that_cannot_be_given():
    with pytest.raises(ValueError, match="infinitely many"):
        rp.allowed_values(rp.Triad(a, b, x), x)
    with pytest.raises(ValueError, match="assumptions"):
        rp.allowed_values(rp.Triad(1, 1, x), sp.Symbol("x"))
    with pytest.raises(ValueError, match="zero"):
        rp.allowed_range(sp.S.Zero, x)


@pytest.mark.parametrize(
    "expr",
    [
        rp.NineJ(*sp.symbols("j1:10")),
        rp.ThreeJ(a, l, c, m1, n, m3) * rp.WignerD(a, m1, k, alpha, beta, gamma),
        rp.RacahSum(rp.SixJ(a, b, x, c, d, e) * rp.SixJ(a, b, x, c, d, f) * (2 * x + 1), x),
    ],
)
def test_random_values_are_live_varied_and_repeatable(expr):
    points = [rp.random_values(expr, largest=3, seed=seed) for seed in range(6)]
    assert all(abs(oracle.value(expr, point)) > 1e-9 for point in points)
    assert all(abs(v) <= 3 for point in points for v in point.values())
    assert all(point.get(l, sp.S.One).is_Integer for point in points)
    assert len({tuple(point.items()) for point in points}) > 4
    assert points[0] == rp.random_values(expr, largest=3, seed=0)


def test_no_random_values_where_there_are_none():
    with pytest.raises(ValueError, match="up to 4"):
        rp.random_values(rp.Projection(j, 9))
    odd = rp.ThreeJ(l, l, 1, 0, 0, 0)
    assert rp.random_values(odd, nonzero=False, seed=0)[l] >= 1


def test_picture_reaches_the_largest_modulus():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    real = rp.plot_harmonic(rp.Ylm(1, 0, theta, phi))
    assert np.isclose(real.axes[0].get_zlim()[1], np.sqrt(3 / (4 * np.pi)))
    assert len(real.axes) == 1
    assert rp.plot_harmonic(rp.Ylm(1, 1, theta, phi)).axes[1].get_ylabel() == "phase"
    pyplot.close("all")
    with pytest.raises(ValueError, match="give numbers for l"):
        rp.plot_harmonic(rp.Ylm(l, 0, theta, phi))
    with pytest.raises(ValueError, match="which two symbols"):
        rp.plot_harmonic(sp.cos(theta))
