"""Racah's W and C, Gaunt's coefficient and the real harmonics, against their definitions."""

import itertools

import numpy as np
import pytest
import sympy as sp
from scipy.spatial.transform import Rotation
from sympy import cos, pi, sin, sqrt
from sympy.physics import wigner

import racahpy as rp
from tests.nodes.common import (
    ANGLES,
    HALF,
    POINT,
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
)

NODES = [
    rp.RacahW(a, b, c, d, e, f),
    rp.Gaunt(a, b, c, m1, m2, m3),
    rp.RealGaunt(2, b, c, m1, m2, m3),
    rp.RacahC(j, m, theta, phi),
    rp.RealYlm(j, m, theta, phi),
    rp.RealWignerD(j, m, k, alpha, beta, gamma),
]


def test_against_sympy():
    assert rp.RacahW(1, 1.5, 2, 1.5, 1.5, 2) == wigner.racah(1, 3 * HALF, 2, 3 * HALF, 3 * HALF, 2)
    for p, q in itertools.product(range(-2, 3), repeat=2):
        assert close(rp.Gaunt(2, 3, 3, p, q, -p - q), wigner.gaunt(2, 3, 3, p, q, -p - q))
    assert rp.Gaunt(0.5, 0.5, 1, 0.5, -0.5, 0) == rp.RealYlm(0.5, m, theta, phi) == 0


def test_real_harmonics_are_cartesian():
    X, Y, Z = sin(theta) * cos(phi), sin(theta) * sin(phi), cos(theta)
    table = {(1, 1): X, (1, -1): Y, (1, 0): Z, (2, -2): sqrt(5) * X * Y, (2, 1): sqrt(5) * X * Z}
    for labels, value in table.items():
        node = rp.RealYlm(*labels, theta, phi)
        for form in node, node.unfold(), sp.expand_func(node):
            assert close(form.subs(POINT), (sqrt(3 / (4 * pi)) * value).subs(POINT))


def test_real_gaunt_is_the_integral():
    cosines, weights = np.polynomial.legendre.leggauss(6)
    grid = np.arccos(cosines)[:, None], np.arange(12) * np.pi / 6
    harmonic = sp.lambdify((l, n, theta, phi), rp.RealYlm(l, n, theta, phi))
    live = 0
    for ms in itertools.product(range(-1, 2), range(-2, 3), range(-3, 4)):
        product = np.prod([harmonic(*labels, *grid) for labels in zip((1, 2, 3), ms)], axis=0)
        value = rp.RealGaunt(1, 2, 3, *ms)
        assert close(value, (weights @ product).sum() * np.pi / 6)
        live += value != 0
    assert live > 15


@pytest.mark.parametrize("size", [1, 2])
def test_real_matrices_rotate_real_harmonics(size):
    euler = [0.3, 1.1, -2.0]
    matrix = np.array(
        rp.real_rotation_matrix(size, alpha, beta, gamma).subs(zip(ANGLES, euler)), float
    )
    vector = np.array([0.36, -0.48, 0.8])

    def harmonics(v):
        t, p = np.arccos(v[2]), np.arctan2(v[1], v[0])
        return np.array([rp.RealYlm(size, q, t, p) for q in range(size, -size - 1, -1)], float)

    back = Rotation.from_euler("ZYZ", euler).inv().apply(vector)
    assert np.allclose(harmonics(back), harmonics(vector) @ matrix, atol=1e-13)


def test_no_real_matrix_of_half_odd_spin():
    with pytest.raises(ValueError, match="whole l"):
        rp.real_rotation_matrix(0.5, 0, 0, 0)


@pytest.mark.parametrize("node", NODES, ids=lambda node: type(node).__name__)
def test_every_route_gives_one_value(node):
    for seed in range(3):
        point = rp.random_values(node, largest=3, seed=seed)
        value = node.subs(point)
        assert not value.has(rp.Node)
        numeric = sp.lambdify(list(point), node)(*map(float, point.values()))
        assert close(numeric, value) and close(rp.evaluate(node.unfold(), point), value)
        assert close(rp.evaluate(node.rewrite(rp.SmallD).rewrite(rp.ThreeJ), point), value)
        for angle in node.angles:
            written = node.subs({s: point[s] for s in node.quantum_numbers}).expand(func=True)
            assert close(node.diff(angle).subs(point), written.diff(angle).subs(point))


def test_precision_of_real_functions():
    angle = sp.Rational(7, 10)
    want = rp.RealYlm(25, -3, theta, phi).expand(func=True).subs({theta: angle, phi: 1})
    assert abs(rp.RealYlm(25, -3, angle, 1).evalf(40) - want.evalf(50)) < 1e-39


def test_orthonormality():
    real = rp.RealYlm(2, -1, theta, phi) + 2 * rp.RealYlm(2, 1, theta, phi)
    assert rp.SphereIntegral(real**2, theta, phi).doit() == 5
    racah = rp.RacahC(2, 1, theta, phi)
    assert rp.SphereIntegral(racah * sp.conjugate(racah), theta, phi).doit() == 4 * pi / 5
