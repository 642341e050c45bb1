import pickle

import mpmath
import numpy as np
import pytest
import sympy as sp

import racahpy as rp
from racahpy import so5

omega = gamma, t1, t2, t3 = rp.angles("gamma t1 t2 t3")
v, a, L = rp.momenta("v a L")
M = rp.projections("M")
POINT = dict(zip(omega, (sp.Rational(n, 10) for n in (3, 7, 11, -4))))
FLOATS = [float(x) for x in POINT.values()]
NODES = [
    so5.Psi(9, 2, 9, 3, *omega),
    so5.Psi(2, 1, 4, -4, *omega),
    so5.Psi(3, 1, 0, 0, *omega),
    so5.Xi(3, 2, 1, t1, t2, t3),
    so5.Xi(2, 0, -1, t1, t2, t3),
    so5.Quadrupole(-1, *omega),
]


def number(expr):
    return complex(expr.xreplace(dict(zip(omega, map(sp.Float, FLOATS)))).evalf())


def test_the_quadrupole_is_the_rotated_tensor():
    def turn(angle, i, j):
        matrix = np.eye(3)
        matrix[[i, i, j, j], [i, j, i, j]] = (
            np.cos(angle),
            -np.sin(angle),
            np.sin(angle),
            np.cos(angle),
        )
        return matrix

    g, *euler = FLOATS
    rotation = turn(euler[0], 0, 1) @ turn(euler[1], 2, 0) @ turn(euler[2], 0, 1)
    T = rotation @ np.diag([np.cos(g - 2 * np.pi * k / 3) for k in (1, 2, 3)]) @ rotation.T
    spherical = T[2, 2], -2 * (T[0, 2] + 1j * T[1, 2]), T[0, 0] - T[1, 1] + 2j * T[0, 1]
    for m, value in enumerate(spherical):
        assert number(so5.Quadrupole(m, *omega)) == pytest.approx(value / (6**0.5 if m else 1))


@pytest.mark.parametrize("node", NODES, ids=str)
def test_every_route_to_a_number_agrees(node):
    explicit = node.expand(func=True)
    assert not explicit.has(rp.Node)
    wanted = explicit.evalf(40, subs=POINT)
    exact = node.func(*(x.subs(POINT) for x in node.args), evaluate=False)
    assert abs(exact.evalf(40) - wanted) < 1e-35
    with mpmath.workdps(40):
        precise = sp.lambdify(omega, node, "mpmath")(*map(mpmath.mpmathify, POINT.values()))
        assert abs(precise - wanted) < 1e-35
    for value in (number(node), number(node.unfold()), sp.lambdify(omega, node)(*FLOATS)):
        assert value == pytest.approx(complex(wanted), abs=1e-13)
    assert number(node.conjugated()) == pytest.approx(complex(wanted).conjugate(), abs=1e-13)
    assert number(sp.conjugate(node)) == pytest.approx(complex(wanted).conjugate(), abs=1e-13)


@pytest.mark.parametrize("node", NODES, ids=str)
def test_derivatives(node):
    function = sp.lambdify(omega, node)
    for step, angle in zip(1e-6 * np.eye(4), omega):
        slope = (function(*(FLOATS + step)) - function(*(FLOATS - step))) / 2e-6
        assert number(node.diff(angle)) == pytest.approx(slope, abs=1e-7)


def test_derivatives_at_symbolic_labels():
    for angle in omega:
        slope = so5.Psi(v, a, L, M, *omega).diff(angle)
        special = slope.subs({v: 6, a: 2, L: 6, M: -6}).doit()
        assert number(special) == pytest.approx(number(so5.Psi(6, 2, 6, -6, *omega).diff(angle)))


@pytest.mark.parametrize("label", [(1, 1, 2, 1), (3, 1, 3, -2), (6, 2, 6, 3)])
def test_the_casimir_operator(label):
    function = so5.harmonic(*label[:3]).as_expr(label[3], *omega)
    eigenvalue = label[0] * (label[0] + 3)
    assert number(so5.casimir(function, *omega)) == pytest.approx(eigenvalue * number(function))


def test_the_casimir_operator_on_products_and_plain_symbols():
    plain = sp.symbols("gamma t1:4")
    stretched = so5.Quadrupole(2, *plain) ** 2
    ratio = so5.casimir(stretched, *plain) / stretched
    assert number(ratio.xreplace(dict(zip(plain, omega)))) == pytest.approx(10)
    assert not stretched.expand(func=True).has(sp.conjugate)
    psi = so5.Psi(v, a, L, M, *omega)
    assert so5.casimir(2 * psi + 1, *omega) == 2 * v * (v + 3) * psi
    with pytest.raises(ValueError, match="symbols"):
        so5.casimir(psi, 0.3, t1, t2, t3)


def test_forbidden_numbers_give_zero():
    for numbers in [(2, 1, 3, 0), (6, 3, 6, 0), (1, 1, 2, 3), (1, 1, 2, 0.5), (1.5, 1, 2, 0)]:
        assert so5.Psi(*numbers, *omega) == 0
        assert sp.lambdify((v, a, L, M), so5.Psi(v, a, L, M, *FLOATS))(*numbers) == 0
    for numbers in [(v, 0, L, M), (v, a, 1, M), (-1, a, L, M), (2, a, 3, M)]:
        assert so5.Psi(*numbers, *omega) == 0
    for numbers in [(3, 0, 1), (2, 4, 0), (1.5, 0.5, 0.5), (-2, 0, 0)]:
        assert so5.Xi(*numbers, t1, t2, t3) == 0
        unfolded = so5.Xi(L, a, M, t1, t2, t3).unfold()
        assert unfolded.subs(dict(zip((L, a, M), map(sp.nsimplify, numbers)))) == 0
    assert so5.Quadrupole(3, *omega) == so5.Quadrupole(0.5, *omega) == 0
    assert so5.SO5ClebschGordan(2, 1, 3, 1, 1, 2, 3, 1, 3) == 0
    assert so5.SO5ClebschGordan(2, a, L, 1, 1, 2, 2, 1, L) == 0
    assert so5.SO5ClebschGordan(1.5, 1, 2, 1, 1, 2, 2, 1, 2) == 0
    with pytest.raises(ValueError, match="1/2"):
        so5.Psi(0.3, 1, 0, 0, *omega)


def test_labels_may_be_arrays():
    function = sp.lambdify((v, M, gamma), so5.Psi(v, 1, 2, M, gamma, *FLOATS[1:]))
    values = function(np.array([[1], [2], [3]]), np.array([0, 1]), FLOATS[0])
    wanted = [[number(so5.Psi(n, 1, 2, m, *omega)) for m in (0, 1)] for n in (1, 2, 3)]
    assert np.allclose(values, wanted)
    coefficient = sp.lambdify(L, so5.SO5ClebschGordan(2, 1, 4, 1, 1, 2, 3, 1, L))
    assert np.allclose(coefficient(np.array([4, 5, 6])), [-0.6900656, 0, 1])


def test_arrays_at_high_seniority():
    node = so5.Psi(100, 5, 100, 70, *omega)
    point = 0.875, 1.0, 2.0, 3.0
    precise = node.subs(dict(zip(omega, map(sp.Rational, point)))).evalf(20)
    assert abs(precise) > 0.01
    assert sp.lambdify(omega, node)(*point) == pytest.approx(complex(precise), abs=1e-13)


def test_support_bounds_sums_over_labels():
    total = rp.RacahSum(so5.SO5ClebschGordan(v, a, L, 1, 1, 2, 7, 1, 7) ** 2, v, a, L)
    assert total.doit() == 2
    omega0 = [sp.pi / 6, 0, sp.pi / 2, 0]
    psi = so5.Psi(3, a, L, M, *omega0)
    density = rp.RacahSum(psi * sp.conjugate(psi), a, L, M).doit()
    assert sp.simplify(density * 16 * sp.pi**2 / 3) == so5.dimension(3)


def test_integrals_at_numbers():
    first, second = so5.Psi(6, 2, 6, 3, *omega), so5.Psi(6, 1, 6, 3, *omega)
    assert so5.S4Integral(first * first.conjugate(), *omega).doit() == 1
    assert so5.S4Integral(first * second.conjugate(), *omega).doit() == 0
    volume = so5.S4Integral(1, *omega)
    assert volume.doit() == volume.rewrite(sp.Integral).doit() == 16 * sp.pi**2 / 3
    assert so5.S4Integral(first * M, *omega).free_symbols == {M}


@pytest.mark.parametrize(
    "node",
    [
        so5.Psi(v, a, L, M, *omega),
        so5.Xi(L, 2, M, t1, t2, t3),
        so5.Quadrupole(M, *omega),
        so5.S4Integral(so5.Quadrupole(M, *omega), *omega),
        so5.SO5ClebschGordan(v, a, L, 1, 1, 2, v + 1, 1, L),
        so5.SO5Label(v, a, L),
        so5.SeniorityTriad(v, 1, L),
    ],
    ids=str,
)
def test_nodes_are_good_citizens(node):
    assert pickle.loads(pickle.dumps(node)) == node == node.func(*node.args)
    assert eval(sp.srepr(node), vars(sp) | vars(so5)) == node
    assert sp.pretty(node**2, use_unicode=False).isascii()
    assert type(node).__name__ not in sp.latex(node).replace(r"\Psi", "")
    assert type(node).__name__ not in sp.pretty(node, use_unicode=True)
