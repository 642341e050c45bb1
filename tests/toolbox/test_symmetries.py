import pytest
from sympy import Rational, S, conjugate, symbols
from sympy.physics.quantum.cg import Wigner6j

import racahpy as rp
from tests.toolbox.judge import agreements, alpha, beta, gamma, grid, phi, sample, theta

js = a, b, c, *_ = rp.momenta("a:i")
m, q, k = rp.projections("m q k")
x, y, z = symbols("x y z")


@pytest.mark.parametrize(
    ("node", "count"),
    [
        (rp.SmallD(a, m, k, beta), 16),
        (rp.WignerD(a, m, k, alpha, beta, gamma), 32),
        (rp.Ylm(a, m, theta, phi), 32),
        (conjugate(rp.Ylm(a, m, theta, phi)), 32),
    ],
    ids=str,
)
def test_rotation_functions_at_all_projections(node, count):
    forms = rp.symmetric_forms(node)
    assert forms[0] == node and len(set(forms)) == count
    points = grid(node, 3.5)
    assert all(agreements(form, node, points) for form in forms)


@pytest.mark.parametrize(
    ("node", "classical", "regge"),
    [
        (rp.ThreeJ(a, b, c, m, q, k), 12, 72),
        (rp.ClebschGordan(a, m, b, q, c, k), 12, 72),
        (rp.ClebschGordan(x, m, y, q, z, m + q), 12, 72),
        (rp.SixJ(*js[:6]), 24, 144),
        (rp.NineJ(*js), 72, 72),
    ],
    ids=str,
)
def test_coupling_coefficients(node, classical, regge):
    forms = rp.symmetric_forms(node, regge=True)
    assert len(set(forms)) == regge and forms[:classical] == rp.symmetric_forms(node)
    points = sample(node, count=12)
    assert all(agreements(form, node, points) >= 5 for form in forms)


def test_regge_forms_take_values_at_which_their_arguments_are_quarters():
    values = dict(zip(js, [S.Half, 1, 1, 1, 1, 1]))
    forms = rp.symmetric_forms(rp.SixJ(*js[:6]), regge=True)[20:30]
    assert {rp.evaluate(form, values) for form in forms} == {0}
    assert {form.subs(values) for form in forms} == {0}


def test_numbers_stay_folded():
    args = Rational(9, 2), 4, Rational(7, 2), S.Half, 2, Rational(-5, 2)
    forms = rp.symmetric_forms(rp.ThreeJ(*args, evaluate=False), regge=True)
    assert len(forms) > 12 and all(form.has(rp.ThreeJ) for form in forms)
    assert {rp.evaluate(form) for form in forms} == {rp.ThreeJ(*args)}


def test_other_input():
    assert len(rp.symmetric_forms(Wigner6j(*js[:6]))) == 24
    assert rp.symmetric_forms(rp.SixJ(1, 1, 1, 1, 1, 1)) == [Rational(1, 6)]
    with pytest.raises(TypeError, match="SmallD, WignerD"):
        rp.symmetric_forms(2 * rp.SixJ(*js[:6]))
