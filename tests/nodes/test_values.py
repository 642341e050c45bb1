"""Nodes at numbers, among them the faults that users of other libraries have met."""

import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp
from sympy import I, Rational, cos, exp, pi, sin, sqrt

import racahpy as rp
from racahpy._limits import LimitError
from racahpy.nodes._base import known_nodes
from tests import oracle
from tests.nodes.common import (
    ANGLES,
    HALF,
    POINT,
    a,
    allowed_labels,
    alpha,
    assert_same,
    at,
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

R = Rational
KNOWN = [
    (rp.ThreeJ, (1.5, 0.5, 1, 0.5, -0.5, 0), -sqrt(6) / 6),
    (rp.ThreeJ, (np.float32(1.5), sp.Float(0.5), np.int64(1), 0.5, -0.5, 0), -sqrt(6) / 6),
    (rp.ClebschGordan, (Fraction(3, 2), HALF, 1, 0, Fraction(3, 2), HALF), sqrt(15) / 15),
    (rp.ThreeJ, (1.5, 1.5, 2, 0, 0, 0), 0),
    (rp.ThreeJ, (3, 1, 0, 0, 0, 0), 0),
    (rp.ThreeJ, (-1, 1, 0, 0, 0, 0), 0),
    (rp.ThreeJ, (1, 1, 0, 0, 0, 0), -sqrt(3) / 3),
    (rp.SixJ, (0.5,) * 6, 0),
    (rp.NineJ, (0, 0, 0, 0, 1.5, 1.5, 0, 1.5, 1.5), R(1, 4)),
    (rp.NineJ, (1.5, 1.5, 2, 2, 2, 1, 0.5, 0.5, 1), -sqrt(30) / 300),
    (rp.ClebschGordan, (1, 0, 2, 0, 1, 0), -sqrt(10) / 5),
    (rp.ClebschGordan, (70, 0, 70, 0, 0, 0), sqrt(141) / 141),
    (rp.SmallD, (3, 1, 1, 0), 1),
    (rp.SmallD, (1.5, 0.5, -0.5, pi), 1),
    (rp.SmallD, (0.5, 0.5, 0.5, 2 * pi), -1),
    (rp.SmallD, (60, 0, 0, pi / 2), R(118264581564861424, 2**60)),
    (rp.SmallD, (1, 2, 0, beta), 0),
    (rp.WignerD, (1, 2, 2, 0, 0, 0), 0),
    (rp.WignerD, (0.5, 0.5, -0.5, pi / 2, pi / 2, 0), (I - 1) / 2),
    (rp.WignerD, (1, 1, 0, alpha, beta, gamma), -exp(-I * alpha) * sin(beta) / sqrt(2)),
    (rp.Ylm, (1, 1, pi / 2, 0), -sqrt(6) / (4 * sqrt(pi))),
    (rp.Ylm, (1, 1, -pi / 6, 0), sqrt(6) / (8 * sqrt(pi))),
    (rp.Ylm, (1.5, m, theta, phi), 0),
    (rp.ThreeJ, (1, 1, 5, m1, m2, m3), 0),
    (rp.ThreeJ, (a, b, c, 1, 0, 0), 0),
]
SYMBOLIC = [
    rp.ThreeJ(a, b, c, m1, m2, m3),
    rp.ClebschGordan(a, m1, b, m2, c, m3),
    rp.SixJ(a, b, c, d, e, f),
    rp.NineJ(a, b, c, d, e, f, j, x, 1),
    rp.SmallD(j, m, k, beta),
    rp.WignerD(j, m, k, alpha, beta, gamma),
    rp.Ylm(j, m, theta, phi),
    rp.Triad(a, b, c),
    rp.Projection(j, m),
]


@pytest.mark.parametrize(("kind", "args", "value"), KNOWN)
def test_known_values(kind, args, value):
    assert sp.expand_func(kind(*args)).expand() == sp.expand(value)


def test_real_combination_of_harmonics():
    real = I * (rp.Ylm(2, -1, theta, phi) + rp.Ylm(2, 1, theta, phi)) / sqrt(2)
    want = sqrt(15) * sin(theta) * cos(theta) * sin(phi) / (2 * sqrt(pi))
    assert sp.expand((sp.expand_func(real) - want).rewrite(exp)) == 0


def test_no_digits_are_lost_to_cancellation():
    want = sp.Float("-0.00249199752029959151064457072351", 30)
    assert abs(rp.ThreeJ(100, 300, 280, 2, -2, 0).evalf(30) - want) < 1e-31


@pytest.mark.parametrize("node", SYMBOLIC, ids=lambda node: type(node).__name__)
def test_substitution_agrees_with_brute_force(node):
    assert_same(node, node, value=at)


@pytest.mark.parametrize("node", SYMBOLIC, ids=lambda node: type(node).__name__)
def test_support_holds_exactly_where_it_should(node):
    for point in oracle.points(node, angles=ANGLES):
        exact = {s: Rational(v) for s, v in point.items()}
        holds = all(condition.subs(exact) for condition in node.support())
        assert holds or oracle.value(node, point) == 0
        assert holds != node.is_forbidden([int(2 * q.subs(exact)) for q in node.quantum_numbers])


@pytest.mark.parametrize("node", SYMBOLIC, ids=lambda node: type(node).__name__)
def test_round_trips(node):
    names = vars(sp) | known_nodes()
    assert pickle.loads(pickle.dumps(node)) == node == eval(sp.srepr(node), names)
    assert node.func(*node.args) == node == node.doit() == sp.simplify(node)
    assert node * SYMBOLIC[0] - SYMBOLIC[0] * node == 0


@pytest.mark.parametrize(
    "bad", [0.3, R(1, 3), pi, sqrt(2), I, sp.oo, sp.nan, float("inf"), j + 0.3]
)
def test_a_number_that_is_no_half_is_refused(bad):
    for build in (lambda: rp.ThreeJ(bad, a, b, 0, 0, 0), lambda: rp.Ylm(bad, 0, theta, phi)):
        with pytest.raises(ValueError, match="multiple of 1/2"):
            build()


@pytest.mark.parametrize("bad", ["j", [1, 2], np.arange(3), None, sp.eye(2), sp.true])
def test_other_things_are_refused(bad):
    with pytest.raises(TypeError, match="quantum number"):
        rp.Triad(bad, 1, 1)
    with pytest.raises(TypeError, match="angle"):
        rp.SmallD(1, 0, 0, bad)


def test_arity_is_checked():
    with pytest.raises(TypeError, match="takes 6 arguments, not 5"):
        rp.SixJ(1, 1, 1, 1, 1)


def test_floats_become_exact():
    assert rp.Projection(j + 0.5, 1.0 * m) == rp.Projection(j + HALF, m)
    assert sp.nfloat(rp.Projection(j, HALF)) == rp.Projection(j, HALF)


def test_unevaluated_nodes_keep_their_value():
    node = rp.ThreeJ(1, 1, 0, 0, 0, 0, evaluate=False)
    assert isinstance(node, rp.ThreeJ)
    assert node.doit() == -sqrt(3) / 3
    assert abs(node.evalf(40) + sqrt(3) / 3).evalf(40) < 1e-39


def test_written_out_d_functions():
    for labels in allowed_labels(3.5):
        node = rp.SmallD(*labels, beta)
        assert close(oracle.value(sp.expand_func(node), POINT), oracle.value(node, POINT))


@pytest.mark.parametrize("angle", [-pi, 0, pi, 2 * pi, 3 * pi, -pi / 3, 5 * pi / 4, R(7, 10)])
def test_exact_angles(angle):
    for labels in allowed_labels(2):
        value = rp.SmallD(*labels, angle)
        assert not value.has(rp.SmallD, sp.Float)
        assert close(value, oracle.small_d(*map(float, labels), float(angle)))


def test_any_precision_at_large_momentum():
    with mpmath.workdps(70):
        want = mpmath.legendre(1000, mpmath.cos(mpmath.mpf(7) / 10))
        assert abs(rp.SmallD(1000, 0, 0, R(7, 10)).evalf(60) / want - 1) < 1e-59
        want = mpmath.spherharm(40, -7, mpmath.mpf(7) / 10, 2)
        got = rp.Ylm(l, n, theta, phi).evalf(50, subs={l: 40, n: -7, theta: R(7, 10), phi: 2})
        assert abs(got._to_mpmath(200) / want - 1) < 1e-49


def test_a_true_zero_has_no_false_digits():
    assert rp.SmallD(601, 0, 0, pi / 2).evalf(30) == 0


def test_float_and_complex_angles():
    assert rp.SmallD(1, 0, 0, sp.Float("0.7", 40))._prec > 130
    assert close(rp.SmallD(2, 1, 0, 0.3 + 0.2j), oracle.small_d(2, 1, 0, 0.3 + 0.2j))


def test_a_huge_expansion_is_refused():
    with pytest.raises(LimitError, match="RACAHPY_MAX_EXPANDED_MOMENTUM"):
        sp.expand_func(rp.SmallD(10**6, 0, 0, beta))


@pytest.mark.parametrize("node", SYMBOLIC[4:7], ids=lambda node: type(node).__name__)
def test_derivatives_against_differences(node):
    for angle in node.angles:
        step = Rational(1, 10**5)
        slope = (node.subs(angle, angle + step) - node.subs(angle, angle - step)) / (2 * step)
        for point in oracle.points(node, angles=ANGLES):
            assert close(oracle.value(node.diff(angle), point), oracle.value(slope, point), 1e-8)


def test_conjugates_and_parts():
    z = sp.Symbol("z")
    assert all(sp.conjugate(node) == node for node in SYMBOLIC[:5])
    assert sp.conjugate(rp.SmallD(1, 0, 0, z)) != rp.SmallD(1, 0, 0, z)
    for node in SYMBOLIC[5:7]:
        assert_same(sp.re(node) - I * sp.im(node), sp.conjugate(node), count=2)
    assert sp.conjugate(rp.Ylm(1, 1, theta, phi)).expand(func=True).has(exp(-I * phi))
    assert sp.conjugate(rp.Ylm(l, n, theta, phi)).diff(phi).has(n)


def test_series_in_an_angle():
    assert rp.SmallD(1, 1, 0, beta).series(beta, 0, 3).removeO() == -beta / sqrt(2)


def test_symbols_keep_half_integers_possible():
    assert j.is_integer is None and j.is_zero is None and m.is_negative is None
    assert l.is_integer and n.is_integer and beta.is_real
