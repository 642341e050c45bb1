import math
import pickle
import shutil
import subprocess

import numpy as np
import pytest
import sympy as sp
from sympy import Rational as R
from sympy import cos, pi, sin, sqrt

from racahpy import so5

g = sp.Symbol("gamma", real=True)

# Caprio, Rowe and Welsh, Table I. At v = 3, L = 6, K = 6 the printed table lacks the 3 of 3 sin.
TABLE_ONE = {
    (0, 0): [sqrt(3) / 2],
    (1, 2): [sqrt(15) / 2 * cos(g), sqrt(15) / 2 * sin(g)],
    (2, 4): [
        sqrt(3) / 8 * (7 + 5 * cos(2 * g)),
        3 * sqrt(5) / 4 * sin(2 * g),
        sqrt(105) / 8 * (1 - cos(2 * g)),
    ],
    (2, 2): [sqrt(15) / 2 * cos(2 * g), -sqrt(15) / 2 * sin(2 * g)],
    (3, 6): [
        R(9, 16) * sqrt(R(5, 11)) * (7 * cos(g) + cos(3 * g)),
        R(3, 16) * sqrt(R(7, 22)) * (15 * sin(g) + 11 * sin(3 * g)),
        R(9, 16) * sqrt(R(35, 11)) * (cos(g) - cos(3 * g)),
        R(3, 16) * sqrt(R(35, 2)) * (3 * sin(g) - sin(3 * g)),
    ],
    (3, 4): [
        R(3, 4) * sqrt(R(3, 22)) * (5 * cos(g) + 7 * cos(3 * g)),
        -R(9, 2) * sqrt(R(5, 22)) * sin(g),
        R(3, 4) * sqrt(R(105, 22)) * (cos(3 * g) - cos(g)),
    ],
    (3, 3): [0, R(3, 2) * sqrt(R(7, 2)) * sin(3 * g)],
    (3, 0): [R(3, 2) * cos(3 * g)],
}


@pytest.mark.parametrize(("v", "L"), TABLE_ONE)
def test_table_one(v, L):
    for k, published in enumerate(TABLE_ONE[v, L]):
        assert sp.expand(so5.harmonic(v, 1, L).component(2 * k, g) - published) == 0


@pytest.mark.parametrize(
    ("label", "K", "angle", "value"),
    [
        ((6, 2, 6), 2, "2/7", "2.305778998091501346168777"),
        ((9, 2, 9), 4, "3/5", "-0.8459350709335840433709463"),
        ((30, 6, 30), 10, "2/7", "2.636220292769369078347261"),
        ((50, 2, 37), 2, "1/10", "0.1642663176840510180588313"),
    ],
)
def test_values_from_another_implementation(label, K, angle, value):
    for form in ("multiple", "powers"):
        ours = so5.harmonic(*label).component(K, R(angle), form).evalf(30)
        assert abs(ours - sp.Float(value, 30)) < 1e-24


@pytest.mark.parametrize("order", ["rising", "falling"])
@pytest.mark.parametrize("label", [(6, 1, 0), (7, 1, 5), (9, 2, 9), (12, 3, 12), (20, 2, 15)])
def test_casimir_equation_of_the_components(label, order):
    v, _, L = label
    G = dict.fromkeys(range(-2, L + 3), sp.S.Zero) | so5.harmonic(*label, order).components(g)
    G[0], G[-2] = sqrt(2) * G[0], (-1) ** L * G[2]
    a1, a2, a3 = (1 / (4 * sin(g - 2 * pi * k / 3) ** 2) for k in (1, 2, 3))

    def double_step(K):
        return sqrt((L - K) * (L - K - 1) * (L + K + 1) * (L + K + 2))

    for K in range(0, L + 1, 2):
        result = -(sin(3 * g) * G[K].diff(g)).diff(g) / sin(3 * g)
        result += ((a1 + a2) * (L * (L + 1) - K**2) / 2 + a3 * K**2) * G[K]
        result += (a1 - a2) / 4 * (double_step(K) * G[K + 2] + double_step(K - 2) * G[K - 2])
        residual = (result - v * (v + 3) * G[K]).xreplace({g: sp.Float(R(2, 7), 60)})
        assert abs(residual.evalf(60)) < 1e-40


def overlaps(first, second, points=120):
    x, w = np.polynomial.legendre.leggauss(points)
    gamma = (x + 1) * math.pi / 6
    weight = w * math.pi / 6 * np.sin(3 * gamma) * 2 / (2 * first[0].L + 1)
    left, right = (
        np.array([list(h.components(gamma).values()) for h in x]) for x in (first, second)
    )
    return np.einsum("akx,bkx,x->ab", left, right, weight)


@pytest.mark.parametrize("order", ["rising", "falling"])
@pytest.mark.parametrize("L", [0, 3, 6, 13, 18])
def test_orthonormality_by_quadrature(L, order):
    harmonics = [so5.harmonic(*label, order) for label in so5.states(20, L)]
    assert np.allclose(overlaps(harmonics, harmonics), np.eye(len(harmonics)), atol=1e-12)


def test_the_falling_order_counts_from_the_highest_power():
    rising, falling = (
        [so5.harmonic(6, a, 6, order) for a in (1, 2)] for order in ("rising", "falling")
    )
    # The second falling state is the first laboratory state of the oscillator.
    assert overlaps(rising, falling)[0, 1] == pytest.approx(0.970838, abs=1e-6)


@pytest.mark.parametrize("label", [(100, 17, 100), (100, 1, 200), (100, 3, 41), (99, 1, 0)])
def test_arrays_are_accurate_at_high_seniority(label):
    h = so5.harmonic(*label)
    sector = np.array([0, 1e-3, 0.011, 0.3, 0.77, 1.04, math.pi / 3])
    for K in {*h.K_values[:2], *h.K_values[-2:]}:
        for angles, top in ((sector, math.pi / 3), (np.array([-0.2, 1.3, 3.1, 7.0]), math.pi)):
            exact = [float(h.component(K, sp.Float(x, 20))) for x in angles]
            size = abs(h.component(K, np.linspace(0, top, 500))).max()
            assert abs(h.component(K, angles) - exact).max() < 1e-12 * size


def test_shapes_and_kinds_of_angle():
    h = so5.harmonic(5, 1, 5)
    assert h.component(2, np.zeros((2, 3))).shape == h.component(0, np.ones((2, 3))).shape == (2, 3)
    assert not h.component(0, [0.3]).any() and h.component(3, g) == h.component(6, g) == 0
    assert h.component(2, []).shape == (0,)
    for angle in (0.4, 0.4 + 0.1j):
        assert h.component(2, angle) == pytest.approx(complex(h.component(2, g).subs(g, angle)))
    assert h.values(1, np.ones((4, 1)), 0.1, np.ones(3), 0.2).shape == (4, 3)
    for bad in ((-2, g), (2, "gamma"), (2, g, "other")):
        with pytest.raises(ValueError):
            h.component(*bad)


@pytest.mark.parametrize("form", ["multiple", "powers"])
def test_text_is_the_component(form):
    for h in (so5.harmonic(*label) for v in (0, 2, 3, 7) for label in so5.labels(v)):
        for K, line in zip(h.K_values, h.text(form).splitlines(), strict=True):
            name, formula = line.split(" = ")
            assert name == f"F_{K}"
            assert sp.expand(sp.sympify(formula, {"gamma": g}) - h.component(K, g, form)) == 0


def test_latex_has_the_signs():
    assert so5.harmonic(2, 1, 2).latex().splitlines()[1:3] == [
        r"\sqrt{8\pi^2}\,\Psi_{2,1,2} &= \frac{\sqrt{15}}{2} \cos 2\gamma\, \xi^{(2)}_{0} \\",
        r"&\quad - \frac{\sqrt{15}}{2} \sin 2\gamma\, \xi^{(2)}_{2}",
    ]
    assert "too long" in so5.harmonic(60, 7, 40)._repr_latex_()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_with_amsmath(tmp_path):
    v, a, L, M = sp.symbols("v alpha L M")
    omega = sp.symbols("gamma t1:4")
    nodes = [so5.Psi(v, a, L, M, *omega), so5.Xi(L, v, M, *omega[1:]), so5.Quadrupole(M, *omega)]
    nodes += [so5.SO5ClebschGordan(v, a, L, 1, 1, 2, v + 1, 1, L), so5.SO5Label(v, a, L)]
    nodes += [so5.SeniorityTriad(v, 1, L), so5.S4Integral(nodes[0] + 1, *omega)]
    formulas = [sp.latex(x**2 * sp.conjugate(x)) for x in nodes]
    for label in [(0, 1, 0), (3, 1, 4), (6, 2, 6), (15, 2, 9)]:
        formulas += [so5.harmonic(*label).latex(form) for form in ("multiple", "powers")]
    body = "\n".join(rf"\[ {x} \]" for x in formulas)
    head = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "a.tex").write_text(f"{head}\n{body}\n\\end{{document}}")
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, capture_output=True
    )
    assert done.returncode == 0, done.stdout.decode()[-800:]


def test_plot_shows_the_components():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    h = so5.harmonic(9, 2, 9)
    (line,) = h.plot(K=4).lines
    assert np.allclose(line.get_ydata(), h.component(4, np.radians(line.get_xdata())))
    assert len(so5.harmonic(20, 2, 20).plot().lines) == 11
    pyplot.close("all")


def test_harmonics_are_values():
    h = so5.harmonic(6.0, np.int8(2), sp.S(6), "falling")
    assert pickle.loads(pickle.dumps(h)) == h != so5.harmonic(6, 2, 6)
    assert repr(h) == "harmonic(6, 2, 6, order='falling')"
    with pytest.raises(ValueError, match="rising"):
        so5.harmonic(6, 2, 6, "up")
