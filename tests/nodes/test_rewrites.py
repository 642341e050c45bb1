"""Every rewrite equals its node, for all projections and outside the usual range of the angle."""

import itertools

import pytest
import sympy as sp
from sympy import assoc_legendre, cos, gegenbauer, hyper, jacobi, pi, sin
from sympy.physics.quantum import cg, spin

import racahpy as rp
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
    halves,
    j,
    k,
    m,
    m1,
    m2,
    m3,
    phi,
    theta,
    x,
)

d_node = rp.SmallD(j, m, k, beta)
D = rp.WignerD(j, m, k, alpha, beta, gamma)
Y = rp.Ylm(j, m, theta, phi)
GENERAL = [jacobi, hyper, cos, sin, "half_angles"]
ORBITAL = [gegenbauer, assoc_legendre, rp.Ylm]


@pytest.mark.parametrize("target", GENERAL + ORBITAL, ids=str)
def test_all_projections(target):
    for size, p, q in allowed_labels(3.5):
        node = rp.SmallD(size, p, q, beta)
        form = node.rewrite(target)
        assert form.has(rp.SmallD) == (target in ORBITAL and min(abs(p), abs(q)) > 1)
        got = form.xreplace({beta: sp.Float(POINT[beta])}).evalf()
        assert close(got, oracle.value(node, POINT)), node


@pytest.mark.parametrize("function", [sin, cos])
@pytest.mark.parametrize("half", [False, True])
def test_power_series_keep_to_one_function(function, half):
    other = (cos if function is sin else sin)(beta / 2 if half else beta)
    for labels in allowed_labels(2.5):
        node = rp.SmallD(*labels, beta)
        form = node.rewrite(function, half=half)
        assert close(oracle.value(form, POINT), oracle.value(node, POINT))
        assert sp.degree(form.subs(other, x), x) <= 1


@pytest.mark.parametrize("target", [jacobi, hyper, cos], ids=str)
def test_one_symbolic_form_serves_all_projections(target):
    form = d_node.rewrite(target)
    for labels in allowed_labels(2.5):
        point = dict(zip((j, m, k), labels)) | {beta: -2.1}
        assert close(rp.evaluate(form, point).evalf(), oracle.value(d_node, point))


@pytest.mark.parametrize("target", [*GENERAL, rp.SmallD, rp.WignerD], ids=str)
@pytest.mark.parametrize("node", [d_node, D, Y], ids="dDY")
def test_symbolic_forms_at_forbidden_values_too(node, target):
    form = node.rewrite(target)
    assert form.has(target) if isinstance(target, type) and target is not sin else form.has(sin)
    assert_same(form, node, count=2, value=at)


@pytest.mark.parametrize("target", ORBITAL, ids=str)
@pytest.mark.parametrize("small", halves(-1, 1), ids=str)
def test_small_projections(target, small):
    for node in d_node.subs(k, small), D.subs(m, small):
        form = node.rewrite(target)
        assert form.has(target) and not form.has(rp.SmallD, rp.WignerD)
        assert_same(form, node, count=2, value=lambda y, point: rp.evaluate(y, point).evalf())


@pytest.mark.parametrize("angle", [-pi, 0, pi, 2 * pi, 3 * pi])
def test_multiples_of_pi(angle):
    node = rp.SmallD(j, m, k, angle)
    assert_same(sp.expand_func(node), node)
    assert_same(node.subs(k, 0).rewrite(gegenbauer), node.subs(k, 0))


@pytest.mark.parametrize("labels", [(j, j, k), (j, -j, k), (j, m, j), (j, m, -j), (j, 0, k)])
def test_expansion_with_symbols(labels):
    node = rp.SmallD(*labels, beta)
    assert node.expand(func=True).has(sp.Sum) == (0 in labels)
    assert_same(node.expand(func=True), node, count=3)


def test_a_symbol_named_like_the_index():
    node = rp.SmallD(j, m, sp.Symbol("s", integer=True), beta)
    assert_same(node.rewrite(cos), node, count=2)


def test_whole_expressions():
    total = rp.RacahSum(m * sp.conjugate(D) * D, m) + rp.Triad(j, j, 1)
    form = total.rewrite(jacobi)
    assert not form.has(rp.WignerD)
    point = POINT | {j: 1.5, k: 0.5}
    assert close(rp.evaluate(form, point).evalf(), oracle.value(total, point))
    assert not rp.drop_guards(d_node.rewrite(jacobi)).has(sp.Piecewise)


THREE, SIX = rp.ThreeJ(a, b, c, m1, m2, m3), rp.SixJ(a, b, c, d, e, f)
NINE = rp.NineJ(a, b, c, d, HALF, f, 1, x, HALF)
COUPLING = [(THREE, rp.ClebschGordan), (rp.ClebschGordan(a, m1, b, m2, c, m3), rp.ThreeJ)]
COUPLING += itertools.product([SIX, NINE], [rp.ThreeJ, rp.ClebschGordan])
COUPLING += [(SIX, rp.NineJ), (NINE, rp.SixJ), (SIX, rp.RacahW), (Y, rp.RacahC)]


@pytest.mark.parametrize(("node", "target"), COUPLING)
def test_coefficients_in_terms_of_one_another(node, target):
    form = node.rewrite(target)
    assert form.has(target) and not form.has(type(node))
    assert_same(form, node, count=4)


@pytest.mark.parametrize(
    ("node", "target"),
    [(d_node, rp.Ylm), (D, gegenbauer), (THREE, rp.SixJ), (THREE, jacobi), (Y, rp.Ylm)]
    + [(Y, rp.ThreeJ), (rp.RacahW(a, b, c, d, e, f), cos), (SIX, spin.WignerD)],
)
def test_a_rewrite_that_does_not_apply(node, target):
    assert node.rewrite(target) == node


@pytest.mark.parametrize(
    ("node", "theirs"),
    [(THREE, cg.Wigner3j), (THREE, cg.CG), (SIX, cg.Wigner6j), (NINE, cg.Wigner9j)]
    + [(D, spin.WignerD), (d_node, spin.WignerD), (Y.subs({theta: -theta}), sp.Ynm)],
)
def test_sympy_classes_have_the_same_values(node, theirs):
    form = node.rewrite(theirs)
    assert form.has(theirs) and not form.has(rp.Node)
    assert_same(rp.from_sympy(form), node, count=2)
    assert rp.from_sympy(rp.to_sympy(THREE * D + SIX)) == THREE * D + SIX
    for point in oracle.points(node, angles=ANGLES, count=3)[:3]:
        point |= {s: POINT[s] % 3 for s in node.free_symbols & set(ANGLES)}
        numbers = {s: sp.Rational(v) for s, v in point.items() if s not in ANGLES}
        value = form.subs(numbers).doit().expand(func=True).subs(point)
        assert close(value, oracle.value(node, point))
