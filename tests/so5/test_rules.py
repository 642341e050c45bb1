"""What simplify knows of SO(5), against quadrature and plain sums of numbers."""

import itertools
import random

import numpy as np
import pytest
import sympy as sp
from sympy import I, conjugate, cos, exp, sqrt

import racahpy as rp
from racahpy import ClebschGordan, RacahSum, WignerD, so5
from racahpy.so5 import Psi, S4Integral, SO5ClebschGordan, SO5Label, SO5ReducedElement

OMEGA = gamma, t1, t2, t3 = rp.angles("gamma t1 t2 t3")
a, b, c = rp.angles("a b c")
ANGLES = dict(zip((*OMEGA, a, b, c), (0.4, 0.3, 1.1, 2.0, 0.7, 0.9, -1.3)))
ONE, TWO, THREE, FOUR = (sp.symbols(f"v{n} a{n} L{n} M{n}") for n in (1, 2, 3, 4))
(v1, a1, L1, M1), (v2, a2, L2, M2), (v3, a3, L3, M3), (v4, a4, L4, M4) = ONE, TWO, THREE, FOUR
P1, P2, P3, P4 = (Psi(*x, *OMEGA) for x in (ONE, TWO, THREE, FOUR))
m = sp.Symbol("m")
MISSING = [(2, 1, 3), (6, 3, 6), (1, 0, 2), (-1, 1, 0), (-2, 1, 2), (1.5, 1, 3), (2, 1, 2.5)]


def Q(m):
    return so5.Quadrupole(m, *OMEGA)


def over_sphere(f):
    return S4Integral(f, *OMEGA)


def value(expr, point):
    return complex(rp.evaluate(expr, point).subs(ANGLES).evalf())


def quadrature(f, point):
    """Exact for the low degrees used here."""
    nodes, weights = np.polynomial.legendre.leggauss(24)
    g, turn = (nodes + 1) * np.pi / 6, np.arange(22) * np.pi / 11
    grid = np.ix_(g, turn, np.arccos(nodes), turn)
    measure = (weights * np.sin(3 * g))[:, None, None, None] * weights[:, None] * np.pi**3 / 726
    point = {x: sp.nsimplify(y) for x, y in point.items()}
    return (rp.lambdify(OMEGA, f.subs(point))(*grid) * measure * np.ones((22, 1, 22))).sum()


def at(*members):
    return dict(zip(itertools.chain(ONE, TWO, THREE, FOUR), itertools.chain(*members)))


@pytest.mark.parametrize(
    ("f", "points"),
    [
        (P1, [at((0, 1, 0, 0)), at((3, 1, 0, 0))]),
        (conjugate(P1) * P2, [at((6, 2, 6, 1), (6, n, 6, 1)) for n in (2, 1)]),
        (P1 * P2, [at((3, 1, 3, M), (3, 1, 3, -M)) for M in (2, 1, 0.5, 4)]),
        (
            conjugate(P2) * Q(M3) * P1,
            [at((v, 1, 4, 1), (3, 1, 3, 2), (0, 0, 0, 1)) for v in (2, 3, 4)],
        ),
        (conjugate(P2.subs(v2, v1 - 1)) * Q(1) * P1, [at((3, 1, 3, 0), (0, 1, 4, 1))]),
        (conjugate(P2.subs(v2, v1 + 1)) * cos(3 * gamma) * P1, [at((1, 1, 2, 1), (0, 1, 2, 1))]),
        (conjugate(P2) * cos(6 * gamma) * P1, [at((3, 1, 3, 1), (3, 1, 3, 1))]),
        (conjugate(P2) * Q(1) * Q(-2) * P1, [at((2, 1, 4, 1), (4, 1, 5, 0))]),
        (conjugate(P3) * P2 * P1, [at((3, 1, 3, 1), (3, 1, 4, -2), (6, 2, 6, -1))]),
        (P3 * P2 * P1, [at((3, 1, 3, 1), (2, 1, 2, -2), (3, 1, 4, 1))]),
        (P4 * P3 * P2 * P1, [at((3, 1, 3, 1), (2, 1, 2, -2), (1, 1, 2, 1), (2, 1, 4, 0))]),
        (Q(1) ** 2 * Q(-2) * Q(0) ** 2 * cos(3 * gamma), [{}]),
    ],
)
def test_integrals_agree_with_quadrature(f, points):
    result = rp.simplify(over_sphere(f))
    assert not result.has(S4Integral, sp.Integral)
    expected = [quadrature(f, point) for point in points]
    assert abs(expected[0]) > 1e-4
    assert [value(result, point) for point in points] == pytest.approx(expected, abs=1e-10)
    for label in MISSING if f.has(P1) else ():
        missing = points[0] | dict(zip(ONE, label)) | dict(zip(TWO, label))
        assert value(result, missing) == 0


def labels(v):
    return so5.labels(v) if v >= 0 else []


def coefficient(*three):
    return float(so5.clebsch_gordan(*three))


@pytest.mark.parametrize("seniorities", [(2, 3, 3), (6, 1, 7), (3, 3, 6), (2, 1, 2)])
def test_unitarity_in_two_orders(seniorities):
    u1, u2, u3 = seniorities
    first = SO5ClebschGordan(*ONE[:3], *TWO[:3], *THREE[:3])
    usual = rp.simplify(RacahSum(first * first.subs(a3, a4), a1, L1, a2, L2))
    turned = rp.simplify(RacahSum((2 * L3 + 1) * first**2, a2, L2, a3, L3))
    assert not (usual + turned).has(RacahSum, SO5ClebschGordan)
    for third, other in itertools.product([x for x in labels(u3) if x[2] == 6], repeat=2):
        pairs = itertools.product(labels(u1), labels(u2))
        total = sum(coefficient(*x, third) * coefficient(*x, other) for x in pairs)
        point = {v1: u1, v2: u2, v3: u3, a3: third[1], a4: other[1], L3: 6}
        assert value(usual, point) == pytest.approx(total, abs=1e-12)
    one, pairs = labels(u1)[0], itertools.product(labels(u2), labels(u3))
    total = sum((2 * y[2] + 1) * coefficient(one, x, y) ** 2 for x, y in pairs)
    assert value(turned, {v2: u2, v3: u3, **dict(zip(ONE, one))}) == pytest.approx(total)


positive = sp.Symbol("n", integer=True, positive=True)


@pytest.mark.parametrize(
    "expr",
    [
        RacahSum(SO5ClebschGordan(*ONE[:3], *TWO[:3], *THREE[:3]) ** 2, v3, a3),
        RacahSum(SO5ClebschGordan(*ONE[:3], 1, 1, 2, *THREE[:3]) ** 2, L1),
        RacahSum(SO5ClebschGordan(*ONE[:3], 2, 1, 2, *THREE[:3]) ** 2, a1, L1),
        RacahSum(L1 * SO5ClebschGordan(*ONE[:3], 1, 1, 2, *THREE[:3]) ** 2, a1, L1),
        RacahSum(abs(Psi(v1, a1, positive, M1, *OMEGA)) ** 2, a1, positive, M1),
        RacahSum(P1 * P1.subs(M1, -M1), a1, L1, M1),
        RacahSum(conjugate(WignerD(L1, m, M1, a, b, c)) * P1, M1),
    ],
)
def test_near_misses_keep_a_sum(expr):
    assert rp.simplify(expr).has(RacahSum)


W = SO5ClebschGordan(*ONE[:3], *TWO[:3], *THREE[:3])
SERIES = ClebschGordan(L1, M1, L2, M2, L3, M3) * W * SO5ReducedElement(v3, v2, v1) * P3


@pytest.mark.parametrize(
    "expr",
    [
        RacahSum(conjugate(P1) * P1, a1, L1, M1),
        RacahSum((2 * L1 + 1) * SO5Label(v1, a1, L1), a1, L1),
        RacahSum(conjugate(Q(m)) * Q(m), m),
        RacahSum(ClebschGordan(2, m, 2, M1 - m, 2, M1) * Q(m) * Q(M1 - m), m),
        RacahSum(SERIES, v3, a3, L3, M3),
        RacahSum(conjugate(WignerD(L1, M1, m, a, b, c)) * Psi(v1, a1, L1, m, gamma, 0, 0, 0), m),
        RacahSum(WignerD(L1, m, M1, t1, t2, t3) * P1.subs(M1, m), m),
        RacahSum(conjugate(WignerD(L1, M1, m, a, b, -t1)) * P1.subs(M1, m), m),
        RacahSum(rp.SmallD(L1, m, M1, b) * Psi(v1, a1, L1, m, gamma, 0, t2, t3), m),
        exp(I * M1 * a) * P1,
        SO5ClebschGordan(*ONE[:3], *ONE[:3], 0, 1, 0),
        SO5ClebschGordan(0, a2, 0, *ONE[:3], *ONE[:3]),
        SO5ReducedElement(v1 + 1, 3, v1) + SO5ReducedElement(2, v1, v1 - 2),
        SO5ReducedElement(0, v1, v1) + SO5ReducedElement(v1, 2, v1),
    ],
    ids=lambda x: str(x)[:50],
)
def test_sums_and_special_values(expr):
    result = rp.simplify(expr)
    assert result != expr and not result.has(RacahSum, SO5ReducedElement)
    first = [(3, 1, 3, 2), (3, 1, 0, 0), (2, 1, 4, -1), (1, 1, 2, 1), (0, 1, 0, 0)]
    points = [at(x, (1, 1, 2, 0)) for x in first + [(*x, 1) for x in MISSING]]
    expected = [value(expr, point) for point in points]
    assert any(expected)
    assert [value(result, point) for point in points] == pytest.approx(expected, abs=1e-12)


def test_the_product_series_is_proved():
    assert rp.verify(P1 * P2, RacahSum(SERIES, v3, a3, L3, M3)).holds
    assert rp.verify(P1 * P2, so5.expand_in_harmonics(P1 * P2, *OMEGA)).holds


def test_symmetries_of_the_coefficients():
    swapped = SO5ClebschGordan(*TWO[:3], *ONE[:3], *THREE[:3])
    assert rp.simplify(W - (-1) ** (L1 + L2 - L3) * swapped) == 0 != rp.simplify(W - swapped)
    weight = sqrt(so5.dimension(v3) * (2 * L1 + 1) / (so5.dimension(v1) * (2 * L3 + 1)))
    turned = SO5ClebschGordan(*THREE[:3], *TWO[:3], *ONE[:3])
    assert rp.simplify(W - (-1) ** (L1 + L2 - L3) * weight * turned) == 0
    assert rp.simplify(SO5ClebschGordan(*ONE[:3], *ONE[:3], v3, a3, 3)) == 0
    rng, nonzero = random.Random(5), 0
    for _ in range(40):
        point = at(*((*rng.choice(labels(v)), 0) for v in (6, 3, 5)))
        for node in (W, SO5ReducedElement(v1, v2, v3)):
            forms = [value(factor * form, point) for factor, form in node.equal_forms()]
            assert forms == pytest.approx([value(node, point)] * 5)
        nonzero += value(W, point) != 0
    assert nonzero > 10


def test_the_reduced_element_in_every_form():
    node = SO5ReducedElement(v3, v2, v1)
    for vs in [(5, 3, 4), (2, 2, 0), (3, 1, 1), (-1, 1, 0)]:
        exact = float(SO5ReducedElement(*vs))
        assert value(node.expand(func=True), dict(zip(node.args, vs))) == pytest.approx(exact)
        assert rp.lambdify(node.args, node)(*vs) == pytest.approx(exact)


@pytest.mark.parametrize(
    "f",
    [
        Q(1) * Q(-2) ** 2 + 3,
        (Q(0) + cos(3 * gamma)) ** 3,
        conjugate(Q(m)) * Psi(3, 1, 3, 1, *OMEGA) * sp.sin(3 * gamma) ** 2,
        4 * cos(gamma) ** 3 - 3 * cos(gamma),
        Q(1) * P1,
    ],
)
def test_expansions_in_harmonics(f):
    series = so5.expand_in_harmonics(f, *OMEGA)
    assert all(len(x.atoms(Psi)) == 1 and not x.has(cos) for x in sp.Add.make_args(series))
    point = at((2, 1, 4, 1)) | {m: 2}
    assert value(series, point) == pytest.approx(value(f, point))


@pytest.mark.parametrize("f", [cos(gamma), Q(0) * cos(t2), 1 / Q(0)])
def test_other_functions_are_not_expanded(f):
    with pytest.raises(ValueError, match="not a polynomial|no harmonic"):
        so5.expand_in_harmonics(f, *OMEGA)


@pytest.mark.parametrize(
    ("operator", "changes"), [(Q(m), {-1, 1}), (cos(3 * gamma), {-3, -1, 1, 3})]
)
def test_seniority_rules(operator, changes):
    rules = rp.selection_rules(over_sphere(conjugate(P2) * operator * P1))
    assert rules.changes(v2, v1) == changes
