"""Bound variables cannot be captured, and sums and integrals are carried out exactly."""

import pickle

import pytest
import sympy as sp
from sympy import I, Integral, KroneckerDelta, Rational, Sum, conjugate, cos, exp, oo, pi, sin, sqrt
from sympy.physics.quantum.cg import CG

import racahpy as rp
from racahpy._limits import LimitError
from racahpy.nodes._base import known_nodes
from tests import oracle
from tests.nodes.common import (
    HALF,
    a,
    alpha,
    assert_same,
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

g = sp.Function("g")
TOTAL = rp.RacahSum((m + k) ** 2 * rp.Projection(j, m), m)
EULER = alpha, beta, gamma


def exactly(expr, point):
    result = rp.evaluate(expr, {s: Rational(v) for s, v in point.items()})
    assert not result.has(rp.Binder, rp.Node, Sum, Integral, sp.Float)
    return result


def test_an_index_is_out_of_reach():
    assert TOTAL.free_symbols == {j, k}
    assert TOTAL.subs(m, 1) == TOTAL.xreplace({m: 1}) == TOTAL.subs(m + k, 1) == TOTAL
    assert TOTAL.subs(TOTAL.bound_symbols[0], 1) == TOTAL
    assert not TOTAL.has(m)
    assert TOTAL.diff(m) == 0
    assert Integral(m * TOTAL, (m, 0, 1)).doit().subs({j: 1, k: 1}).doit() == Rational(5, 2)


@pytest.mark.parametrize(
    "moved", [TOTAL.subs(k, m), TOTAL.xreplace({k: m}), TOTAL.subs({k: m, m: k}, simultaneous=True)]
)
def test_substitution_does_not_capture(moved):
    assert str(moved) == "RacahSum((m + mprime)**2*Projection(j, mprime), mprime)"
    assert rp.evaluate(moved, {j: 1, m: 2}) == 14


def test_nested_sums_of_one_name():
    outer = rp.RacahSum(TOTAL.subs(k, m) * rp.Projection(j, m) * k, m).subs(k, m)
    assert rp.evaluate(outer, {j: 1, m: 5}) == 60
    assert rp.evaluate(TOTAL, {j: 1, k: m}).expand() == 3 * m**2 + 2
    for expr in outer, rp.SphereIntegral(rp.Ylm(l, n, theta, phi), theta, phi):
        assert pickle.loads(pickle.dumps(expr)) == expr == expr.func(*expr.args)
        assert eval(sp.srepr(expr), vars(sp) | known_nodes()) == expr


def test_renaming_keeps_the_range():
    assert rp.RacahSum(g(m), m).dummy_eq(rp.RacahSum(g(k), k))
    assert not rp.RacahSum(g(m), m).dummy_eq(rp.RacahSum(g(n), n))
    assert not rp.RacahSum(g(m), m).dummy_eq(rp.RacahSum(g(j), j))


def test_indexed_factors_are_carried():
    A = sp.IndexedBase("A")
    total = rp.RacahSum(A[m] * rp.Projection(HALF, m), m)
    assert total.free_symbols == {A.label}
    assert total.doit() == A[HALF] + A[-HALF]


def test_derivative_and_conjugate_go_inside():
    total = rp.RacahSum(rp.WignerD(1, m, m, *EULER), m)
    assert_same(conjugate(total).doit(), conjugate(total.doit()), count=2)
    assert_same(total.diff(beta).doit(), total.doit().diff(beta), count=2)


def test_bad_variables():
    with pytest.raises(TypeError, match="explicit limits"):
        rp.RacahSum(m, (m, -j, j))
    with pytest.raises(ValueError, match="must all differ"):
        rp.RacahSum(m, m, m)
    with pytest.raises(TypeError, match="takes 2 variables"):
        rp.SphereIntegral(1, theta)


@pytest.mark.parametrize(
    ("facts", "count"),
    [({}, 9), ({"integer": True}, 5), ({"nonnegative": True}, 5), ({"positive": True}, 4)]
    + [({"even": True}, 3), ({"odd": True}, 2), ({"negative": True}, 4), ({"nonzero": True}, 8)],
)
def test_assumptions_give_the_range(facts, count):
    i = sp.Symbol("i", **facts)
    assert rp.RacahSum(rp.Projection(2, i) + rp.Projection(1.5, i), i).doit() == count


SUMS = [
    rp.SixJ(a, b, c, d, e, f).rewrite(rp.ThreeJ),
    rp.RacahSum((2 * x + 1) * rp.SixJ(a, b, x, c, d, e) * rp.SixJ(a, b, x, c, d, f), x),
    rp.RacahSum((-1) ** (j - m) * m * rp.ClebschGordan(j, m, a, k - m, c, k), m),
    rp.RacahSum(rp.RacahSum(rp.ThreeJ(a, b, x, m1, m2, m3) ** 2, m1, m2, m3) * x, x),
    rp.RacahSum((rp.Triad(a, b, x) + 2 * rp.Triad(a, 1, x)) * (x + 1), x),
    rp.RacahSum(KroneckerDelta(m, k + 1) * m**2, m),
    Sum((-1) ** (2 * m) * rp.Projection(j, m), (m, -j, j)),
    Sum(Sum(m * k + 1, (k, -j, m)), (m, -j, j)),
    Sum(m**2, (m, j + 2, j - 1)),
    Sum(rp.Triad(a, b, l) * l, (l, 0, oo)),
    rp.RacahSum(rp.SmallD(j, m, k, beta) * rp.SmallD(j, m, m1, theta), m),
]


@pytest.mark.parametrize("total", SUMS, ids=range(len(SUMS)))
def test_sums_against_brute_force(total):
    assert_same(total, total, count=3, value=exactly)


def test_indices_that_are_bounded_only_together():
    total = rp.RacahSum(rp.Projection(1, m + k) * rp.Projection(1, m - k), m, k)
    assert total.doit() == 9


def test_a_sum_bounded_by_numbers_keeps_its_symbols():
    total = rp.RacahSum(rp.ThreeJ(HALF, HALF, j, m, -m, 0), m).doit()
    assert total == sum(rp.ThreeJ(HALF, HALF, j, u, -u, 0) for u in (HALF, -HALF))


def test_an_endless_sum_stays():
    for total in TOTAL, rp.RacahSum(1, m), rp.RacahSum(rp.Projection(x, 1), x):
        assert total.doit() == total == total.evalf()


def test_a_huge_sum_is_refused():
    with pytest.raises(LimitError, match="RACAHPY_MAX_TERMS"):
        rp.evaluate(TOTAL, {j: 10**12, k: 0})
    with pytest.raises(LimitError, match="RACAHPY_MAX_TERMS"):
        rp.evaluate(Sum(rp.Projection(j, m), (m, -j, j)), {j: 10**12})


def test_a_zero_beats_a_pole():
    assert rp.evaluate(rp.Triad(j, j, 1) / sqrt(j), {j: 0}) == 0
    assert rp.evaluate(rp.Projection(j - 1, m) * sp.jacobi(j - 1, 1, 2, k), {j: 0, m: 0}) == 0
    assert rp.evaluate(rp.RacahSum(rp.Triad(x, x, 1) * rp.Triad(1, 1, x) / x, x)) == Rational(3, 2)
    assert (
        rp.evaluate(rp.RacahSum(rp.Triad(j, x, 1) * rp.Triad(j, x, 0) * sin(j) / j, x), {j: 0}) == 0
    )
    assert rp.evaluate(rp.Triad(j, j, 0) / j, {j: 0}) is sp.zoo


def test_values_by_name_and_as_floats():
    expr = sqrt(2 * j + 1) * CG(j, m, j, -m, 0, 0)
    assert rp.evaluate(expr, {"j": 0.5, sp.Symbol("m"): -0.5}) == -1
    assert rp.evaluate(rp.SmallD(1, 0, 0, beta), {beta: 0.5}).is_Float
    assert rp.evaluate(sp.Matrix([j, TOTAL]), {j: 1, k: 0}) == sp.Matrix([1, 2])
    with pytest.raises(TypeError, match="parse"):
        rp.evaluate("__import__('os')")


def D(*labels):
    return rp.WignerD(*labels, *EULER)


def Y(*labels):
    return rp.Ylm(*labels, theta, phi)


BOX = (alpha, 0, 2 * pi), (beta, 0, pi), (gamma, 0, 2 * pi)
INTEGRALS = [
    (rp.SphereIntegral(Y(2, 1) * Y(2, -1) * Y(1, 0), theta, phi), 0),
    (rp.SphereIntegral(Y(2, 1) * Y(2, -1) * Y(0, 0), theta, phi), -1 / (2 * sqrt(pi))),
    (rp.SphereIntegral(abs(Y(3, 1) + I * Y(2, 1)) ** 2, theta, phi), 2),
    (rp.SphereIntegral(sp.assoc_legendre(1, 1, cos(theta)) * sin(theta), theta, phi), -8 * pi / 3),
    (rp.SphereIntegral(exp(cos(theta)), theta, phi), 2 * pi * (sp.E - 1 / sp.E)),
    (rp.SphereIntegral(g(x) * Y(0, 0), theta, phi), 2 * sqrt(pi) * g(x)),
    (rp.SphereIntegral(abs(Y(1, 1)) ** 2 / sin(theta) ** 2, theta, phi), Rational(3, 2)),
    (Integral(k**2 * exp(-k) * rp.Triad(1, 1, 1), (k, 0, oo)), 2),
    (rp.RotationIntegral(1, *EULER), 8 * pi**2),
    (rp.RotationIntegral(D(HALF, HALF, HALF), *EULER), 0),
    (Integral(D(HALF, HALF, HALF) * sin(beta), *BOX), Rational(-64, 3)),
    (Integral(conjugate(D(2, 1, 1)) * D(1, 0, 0) * D(1, 1, 1) * sin(beta), *BOX), 4 * pi**2 / 5),
    (Integral(conjugate(D(4, 1, 2)) * D(2, 0, 2) * D(3, 1, 0) * sin(beta), *BOX), -4 * pi**2 / 21),
    (Integral(sp.legendre(3, k) ** 2, (k, -1, 1)), Rational(2, 7)),
]


@pytest.mark.parametrize(("integral", "value"), INTEGRALS, ids=range(len(INTEGRALS)))
def test_known_integrals(integral, value):
    assert sp.expand(rp.evaluate(integral) - value) == 0


@pytest.mark.parametrize(
    "integral",
    [
        Integral(beta * rp.SmallD(j, m, k, 2 * beta + theta), (beta, 0, 1)),
        rp.SphereIntegral(rp.Ylm(l, n, theta, phi) * cos(phi) * theta, theta, phi),
        rp.RotationIntegral(conjugate(D(j, m, k)) * D(j, m, k) * cos(beta) ** 2, *EULER),
    ],
)
def test_integrals_against_quadrature(integral):
    assert_same(integral, integral, count=3, value=exactly)


def test_a_symbolic_frequency_is_not_guessed():
    integral = Integral(exp(I * (n - l) * alpha), (alpha, 0, 2 * pi))
    assert rp.evaluate(integral) == integral
    assert rp.evaluate(integral, {n: 2, l: 2}) == 2 * pi
    unknown = rp.SphereIntegral(Y(l, n), theta, phi)
    assert unknown.doit() == unknown == sp.simplify(unknown)


def test_evalf_of_binders():
    assert abs(TOTAL.subs({j: 1, k: pi}).evalf(40) - (3 * pi**2 + 2).evalf(50)) < 1e-37
    hard = rp.SphereIntegral(Y(2, 0) * exp(cos(theta) ** 3), theta, phi)
    assert close(hard.evalf(), oracle.value(hard, {}))


def test_drop_guards():
    triad, inside = rp.Triad(a, b, x), rp.SixJ(b, a, x, c, d, e)
    assert rp.drop_guards(sp.Eq(k * triad * rp.Projection(j, m), c)) == sp.Eq(k, c)
    assert rp.drop_guards(rp.RacahSum(triad * inside, x)) == rp.RacahSum(inside, x)
    for bounded in rp.RacahSum(triad * rp.Projection(x, 1), x), Sum(triad, (x, 0, 9)):
        assert rp.drop_guards(bounded) == bounded


def test_drop_guards_opens_only_a_guarding_piecewise():
    def unless(case, value):
        return sp.Piecewise((0, case), (value, True))

    value = sp.factorial(a + b - c) / (2 * j - 1)
    guards = rp.Triad(a, b, c) * rp.Projection(j - 1, m)
    assert rp.drop_guards(unless((a + b - c < 0) | sp.Eq(2 * j - 1, 0), guards * value)) == value
    assert rp.drop_guards(guards * unless(a + b < c, value)) == value
    assert rp.drop_guards(unless(sp.Eq(j, 0), m / sqrt(j**2 + j))) == m / sqrt(j**2 + j)
    for case in m < 0, sp.Eq(a, 0), a + b <= c:
        assert rp.drop_guards(unless(case, guards * value)) == unless(case, value)
