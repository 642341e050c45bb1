"""Integrals that a user writes out, against quadrature and plain matrix elements."""

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import quad
from sympy import Integral, conjugate, cos, oo, pi, sin

import racahpy as rp
from racahpy import RacahSum, so5
from racahpy.oscillator import (
    Alpha,
    AngularWave,
    Phi,
    Radial,
    State,
    T,
    beta,
    gamma,
    matrix_element,
    phi,
)

KET, BRA = (sp.symbols(f"N{n} lam{n} mu{n} L{n} M{n}") for n in (1, 2))
(N1, lam1, mu1, L1, M1), (N2, lam2, mu2, L2, M2) = KET, BRA
n1, n2, K, m = sp.symbols("n1 n2 K m")
kappa = sp.Symbol("kappa", positive=True)
OMEGA = gamma, *rp.angles("t1 t2 t3")


@pytest.mark.parametrize(
    "f",
    [
        Radial(lam1, n1, beta) * Radial(lam1, n2, beta),
        Radial(lam1, n1 + 1, beta, kappa) * beta**2 * Radial(lam1, n1, beta, kappa),
        Radial(lam1 + 1, n1 - 1, beta) * beta * Radial(lam1, n1, beta),
        Radial(lam1, n1, beta) ** 2 * (1 + beta**2) ** 2 / beta**2,
        Radial(lam1, n1, beta) * Radial(lam2, n2, beta) * sp.sqrt(beta),
        Radial(2, 1, beta) * Radial(0, 2, beta, kappa),
        Radial(1, 1, beta) ** 3 * sp.exp(-(beta**2)),
    ],
)
def test_beta_integrals(f):
    result = rp.simplify(Integral(beta**4 * f, (beta, 0, oo)))
    assert not result.has(Integral, Radial)
    for numbers in [(2, 1, 3, 1), (0, 0, 0, 1), (1, 2, 1, 0), (-1, 1, 0, 1), (2, -1, 2, -1)]:
        point = dict(zip((lam1, n1, lam2, n2), numbers)) | {kappa: 3}
        function = rp.lambdify(beta, beta**4 * f.subs(point))
        assert float(rp.evaluate(result, point)) == pytest.approx(
            quad(function, 0, 12)[0], abs=1e-8
        )


@pytest.mark.parametrize(
    "integral",
    [
        Integral(Radial(0, 0, beta) ** 2 / beta**2, (beta, 0, oo)),
        Integral(Radial(lam1, n1, beta) ** 2 * beta**4, (beta, 0, 1)),
        Integral(Radial(lam1, n1, beta) * Radial(lam1, n1, 2 * beta), (beta, 0, oo)),
        Integral(Radial(lam1, n1, beta) ** 2 * sin(beta), (beta, 0, oo)),
        Integral(Phi(lam1, mu1, L1, K, gamma) ** 2 * sin(3 * gamma), (gamma, 0, pi)),
        Integral(RacahSum(Phi(lam1, mu1, L1, K, gamma) ** 2, K), (gamma, 0, pi)),
    ],
)
def test_other_integrals_stay(integral):
    assert rp.simplify(integral).has(Integral)


PAIRS = [
    ((6, 6, 1, 6, 2), (6, 6, 0, 6, 2)),
    ((8, 6, 1, 6, 2), (6, 6, 1, 6, 2)),
    ((6, 6, 1, 6, 2), (6, 6, 1, 6, 2)),
    ((7, 7, 0, 7, 2), (6, 6, 0, 6, 1)),
    ((5, 3, 0, 3, 1), (4, 2, 0, 2, 0)),
    ((5, 3, 0, 4, 1), (4, 2, 0, 4, 1)),
]


@pytest.mark.parametrize(
    "operator", [1, Alpha(1), beta**2, beta**3 * cos(3 * gamma), Alpha(1) * T(2, 0, 2, -1) + beta]
)
@pytest.mark.parametrize("bases", [("intrinsic", "intrinsic"), ("lab", "harmonic")])
def test_whole_elements(operator, bases):
    def element(bra, ket, **options):
        return matrix_element(State(*bra, bases[0]), operator, State(*ket, bases[1]), **options)

    general = rp.simplify(element(BRA, KET, evaluate=False))
    assert not general.has(Integral, so5.S4Integral)
    expected = [float(element(*pair)) for pair in PAIRS]
    assert any(expected)
    points = (dict(zip(BRA + KET, bra + ket)) for bra, ket in PAIRS)
    assert [float(rp.evaluate(general, x)) for x in points] == pytest.approx(expected)
    numbered = (rp.simplify(element(*pair, evaluate=False)) for pair in PAIRS)
    assert list(map(float, numbered)) == pytest.approx(expected)
    assert rp.evaluate(general, dict.fromkeys(BRA + KET, 1)) == 0


def test_derive_shows_the_three_parts():
    bra, ket = State(13, 9, 1, 6, 6), State(10, 8, 1, 6, 6)
    derivation = rp.derive(matrix_element(bra, beta**7 * cos(3 * gamma), ket, evaluate=False))
    assert [step.rule.split()[2:4] for step in derivation.steps] == [
        ["beta"],
        ["the", "rotations,"],
        ["gamma"],
    ]
    values = [float(rp.simplify(step.expr)) for step in derivation.steps]
    assert values == pytest.approx([944055 * 24242**0.5 / 96968] * 3)


@pytest.mark.parametrize("evaluate", [True, False])
def test_selection_rules(evaluate):
    element = matrix_element(State(*BRA), Alpha(m), State(*KET), evaluate=evaluate)
    rules = rp.selection_rules(element)
    assert rules.changes(N2, N1) == rules.changes(lam2, lam1) == {-1, 1}
    assert rules.changes(L2, L1) == {-2, -1, 0, 1, 2}


def test_waves_and_harmonics_mix():
    psi, wave = so5.Psi(lam1, mu1, L1, M1, *OMEGA), AngularWave(6, 0, 6, 2, *OMEGA)
    integral = so5.S4Integral(conjugate(psi) * wave, *OMEGA)
    general = rp.simplify(integral)
    for alpha in (1, 2):
        point = {lam1: 6, mu1: alpha, L1: 6, M1: 2}
        expected = float(rp.evaluate(integral, point))
        assert float(general.subs(point)) == pytest.approx(expected) != 0
        assert float(rp.simplify(integral.subs(point))) == pytest.approx(expected)


@pytest.mark.parametrize(("flag", "f"), [(False, 1), (True, 1), (True, cos(3 * gamma) ** 3)])
@pytest.mark.parametrize("end", [pi, pi / 3])
def test_gamma_overlaps(flag, f, end):
    product = Phi(lam1, mu1, L1, K, gamma, flag) * Phi(lam2, mu2, L1, K, gamma, flag)
    result = rp.simplify(Integral(RacahSum(product, K) * f * sin(3 * gamma), (gamma, 0, end)))
    assert not result.has(Integral, RacahSum)
    nodes, weights = np.polynomial.legendre.leggauss(60)
    x = (nodes + 1) * float(end) / 2
    measure = weights * float(end) / 2 * rp.lambdify(gamma, f * sin(3 * gamma))(x)
    for first, second in [((6, 0), (6, 1)), ((6, 1), (6, 1)), ((6, 0), (7, 1))]:
        terms = (phi(*first, 6, k, x, flag) * phi(*second, 6, k, x, flag) for k in range(-6, 7))
        point = dict(zip((lam1, mu1, lam2, mu2, L1), (*first, *second, 6)))
        assert float(rp.evaluate(result, point)) == pytest.approx(sum(terms) @ measure, abs=1e-7)


def test_three_gamma_functions():
    product = Phi(1, 0, 2, K, gamma) * Phi(1, 0, 2, m, gamma) * Phi(2, 0, 4, K + m, gamma)
    total = RacahSum(rp.ClebschGordan(2, K, 2, m, 4, K + m) * product, K, m)
    expected = quad(rp.lambdify(gamma, total.doit() * sin(3 * gamma)), 0, np.pi)[0]
    result = rp.simplify(Integral(total * sin(3 * gamma), (gamma, 0, pi)))
    assert result.is_Rational and float(result) == pytest.approx(expected)
