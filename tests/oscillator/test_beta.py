import itertools

import mpmath
import numpy as np
import pytest
import sympy
from scipy import integrate, special
from sympy import Rational, S, Symbol, sqrt

import racahpy as rp
from racahpy import oscillator as osc
from tests import oracle

lam, n = rp.momenta("lam n", integer=True)


def radial(lam, n, beta, kappa=1.0):
    norm = 2 * special.factorial(n) * kappa ** (lam + 2.5) / special.gamma(n + lam + 2.5)
    x = kappa * beta**2
    return np.sqrt(norm) * beta**lam * special.eval_genlaguerre(n, lam + 1.5, x) * np.exp(-x / 2)


@pytest.mark.parametrize("power", [-4, -3, -2, 0, 1, 2, 7, Rational(-1, 3), sqrt(2), 2.5], ids=str)
@pytest.mark.parametrize("labels", [(0, 0, 0, 0), (0, 3, 0, 1), (3, 2, 1, 4), (2, 0, 7, 3)])
def test_integrals_agree_with_quadrature(labels, power):
    def integrand(x):
        return radial(*labels[:2], x, 1.5) * radial(*labels[2:], x, 1.5) * x ** float(power + 4)

    ours = osc.beta_integral(*labels, power, kappa=Rational(3, 2))
    assert ours.has(sympy.Float) == isinstance(power, float)
    assert float(ours) == pytest.approx(integrate.quad(integrand, 0, 12)[0], rel=1e-8, abs=1e-9)


def test_a_float_power_loses_nothing_to_cancellation():
    exact = osc.beta_integral(3, 60, 20, 45, Rational(1, 2))
    assert abs(osc.beta_integral(3, 60, 20, 45, 0.5) / exact - 1) < 1e-14


def test_symbolic_kappa_and_power():
    kappa, p = sympy.symbols("kappa p", positive=True)
    formula = osc.beta_integral(2, 1, 3, 2, p, kappa)
    assert formula.subs(p, 3) == osc.beta_integral(2, 1, 3, 2, 3) / kappa ** Rational(3, 2)


def test_any_number_of_digits():
    with mpmath.workdps(70):
        theirs = 8 / (3 * mpmath.sqrt(mpmath.pi))
        assert abs(osc.beta_integral(0, 0, 0, 0, 1, digits=60) - theirs) < 1e-58


@pytest.mark.parametrize("power", range(-4, 5))
def test_closed_forms_hold_down_to_the_edges(power):
    for shift, step in itertools.product(range(-3, 4), range(-2, 3)):
        formula = osc.beta_integral(lam + shift, n + step, lam, n, power)
        assert formula.has(osc.BetaIntegral) == bool((shift + power) & 1)
        for a, k in [(0, 0), (1, 1), (3, 0), (0, 2), (5, 4)]:
            exists = a + shift >= 0 and k + step >= 0
            theirs = osc.beta_integral(a + shift, k + step, a, k, power) if exists else 0
            assert oracle.value(formula, {lam: a, n: k}) == pytest.approx(float(theirs), abs=1e-10)


def test_textbook_elements_of_beta_and_its_square():
    assert osc.beta_integral(lam, n, lam, n, 2) == lam + 2 * n + S(5) / 2
    assert osc.beta_integral(lam + 1, n - 1, lam, n, 1) == -sqrt(n)
    assert sympy.expand(osc.beta_integral(lam + 1, n, lam, n, 1) ** 2) == lam + n + S(5) / 2
    assert osc.beta_integral(lam, n + 2, lam, n, 2) == 0


@pytest.mark.parametrize("power", [-2, 1, 3])
def test_plain_symbols_give_zero_where_no_state_exists(power):
    x, y = Symbol("x"), Symbol("y")
    formula = osc.beta_integral(x + (power & 1), y + 1, x, y, power)
    for a, k in [(-1, 0), (0, -1), (0.5, 1), (1, 0.5), (-1.5, 0), (-2.5, 0)]:
        assert rp.evaluate(formula, {x: a, y: k}) == 0
    assert rp.evaluate(formula, {x: 2, y: 1}) == osc.beta_integral(2 + (power & 1), 2, 2, 1, power)


def test_small_numerical_n_with_any_seniorities():
    other = rp.momenta("other", integer=True)
    formula = osc.beta_integral(lam, 2, other, 1, 1)
    assert not formula.has(osc.BetaIntegral)
    for a, b in [(0, 0), (3, 1), (2, 7)]:
        assert float(
            formula.subs({lam: a, other: b}) - osc.beta_integral(a, 2, b, 1, 1)
        ) == pytest.approx(0)


def test_no_formula_hides_a_divergence():
    node = osc.beta_integral(lam, n, lam, n, -6)
    assert node.subs({lam: 1, n: 0}) == osc.beta_integral(1, 0, 1, 0, -6)
    with pytest.raises(ValueError, match="diverges"):
        node.subs({lam: 0, n: 0})


def test_radial_function_in_every_form():
    beta, kappa = sympy.symbols("beta kappa", positive=True)
    node, point = osc.Radial(lam, n, beta, kappa), {lam: 3, n: 2, beta: 0.8, kappa: 1.5}
    theirs = radial(3, 2, 0.8, 1.5)
    written_out = node.subs({lam: 3, n: 2}).expand(func=True)
    for form in (node, node.expand(func=True), written_out):
        assert float(form.subs(point)) == pytest.approx(theirs)
    assert sympy.lambdify(list(point), node)(*point.values()) == pytest.approx(theirs)
    for x in (beta, kappa):
        assert float(node.diff(x).subs(point)) == pytest.approx(
            float(written_out.diff(x).subs(point))
        )


def test_radial_floats_do_not_overflow():
    values = sympy.lambdify(osc.beta, osc.Radial(300, 600, osc.beta))(np.array([0, 20.0, 50.0]))
    assert values[0] == 0
    assert values[1:] == pytest.approx(
        [float(osc.Radial(300, 600, x)) for x in (20.0, 50.0)], rel=1e-9
    )
