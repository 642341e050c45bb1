"""Numerical functions made from expressions."""

import mpmath
import numpy as np
import pytest
import sympy as sp

import racahpy as rp
from tests import oracle
from tests.nodes.common import (
    ANGLES,
    a,
    alpha,
    b,
    beta,
    c,
    close,
    d,
    e,
    f,
    gamma,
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

Y = rp.Ylm(l, n, theta, phi)
EXPRESSIONS = [
    rp.ThreeJ(a, b, c, m1, m2, m3) + rp.ClebschGordan(a, m1, b, m2, c, m3),
    rp.SixJ(a, b, c, d, e, f) * rp.NineJ(a, b, c, b, a, c, 1, 1, 0),
    rp.SmallD(j, m, k, beta) * rp.Triad(j, j, 1) * rp.Projection(j, m),
    sp.conjugate(rp.WignerD(j, m, k, alpha, beta, gamma)) + Y,
    rp.RacahSum((-1) ** (j - m) * rp.SmallD(j, m, k, beta) * m, m),
    rp.RacahSum(rp.RacahSum(rp.ThreeJ(a, b, x, m, -m, 0) ** 2, m) * rp.Triad(x, x, 1) / x, x),
    rp.RacahSum(sp.KroneckerDelta(m, k + 1) * rp.Projection(j, m) * sp.sqrt(j - m), m),
    rp.SphereIntegral(Y * sp.conjugate(Y) * sp.cos(beta * sp.cos(theta)), theta, phi),
    rp.SphereIntegral(rp.Ylm(2, 0, theta, phi) * sp.cos(theta + beta) ** 2, theta, phi),
]


@pytest.mark.parametrize("expr", EXPRESSIONS, ids=range(len(EXPRESSIONS)))
@pytest.mark.parametrize("make", [sp.lambdify, rp.lambdify], ids=["sympy", "ours"])
def test_scalars_and_arrays(expr, make):
    symbols = sorted(expr.free_symbols, key=str)
    points = oracle.points(expr, angles=ANGLES, count=3)
    want = np.array([oracle.value(expr, point) for point in points])
    rows = [[point[s] for s in symbols] for point in points]
    function = make(symbols, expr)
    assert abs(want).max() > 1e-3
    assert np.allclose(function(*np.array(rows).T), want, atol=1e-11)
    assert np.allclose([function(*row) for row in rows], want, atol=1e-11)


def test_large_momentum_on_a_grid():
    grid = np.linspace(-3, 6, 12).reshape(3, 4)
    norm = sp.lambdify(beta, rp.RacahSum(rp.SmallD(150, m, 7, beta) ** 2, m))(grid)
    assert norm.shape == (3, 4) and np.allclose(norm, 1, atol=1e-12)


def test_mpmath_keeps_its_precision():
    expr = rp.RacahSum(rp.ThreeJ(j, j, 2, m, -m, 0) * rp.SmallD(j, m, m, beta) / 3, m)
    expr += rp.SixJ(j, j, 1, j, j, 1)
    with mpmath.workdps(50):
        got = sp.lambdify((j, beta), expr, "mpmath")(2, 1)
        assert abs(got - rp.evaluate(expr, {j: 2, beta: 1}).evalf(60)) < 1e-48


def test_foreign_functions_and_tables_inside_a_sum():
    g, A = sp.Function("g"), sp.IndexedBase("A")
    total = rp.RacahSum(g(n) * A[n + 1] * rp.Projection(1, n), n)
    assert sp.lambdify(A, total, [{"g": lambda y: y + 2}, "numpy"])(np.array([1, 10, 100])) == 321


def test_common_subexpressions_stay_inside_their_sum():
    total = rp.RacahSum(rp.Projection(j, m) * ((j + m) ** 2 + sp.sin(j + m)), m)
    assert close(rp.lambdify(j, total, cse=True)(1.5), oracle.value(total, {j: 1.5}))


def test_a_node_that_only_unfolds():
    class _Scalar(rp.Node):
        nargs = 1

        def unfold(self):
            return rp.ThreeJ(self.args[0], self.args[0], 0, 0, 0, 0)

    assert np.allclose(sp.lambdify(j, _Scalar(j))(np.array([0, 0.5, 4])), [1, 0, 1 / 3])


def test_clear_errors():
    with pytest.raises(ValueError, match="bounds the sum"):
        sp.lambdify(j, rp.RacahSum(rp.Projection(x, j), x))(1)
    with pytest.raises(ValueError, match="multiple of 1/2"):
        sp.lambdify(j, rp.Triad(j, j, 0))(np.array([1, 0.3]))
