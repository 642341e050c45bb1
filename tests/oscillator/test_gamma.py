import itertools

import numpy as np
import pytest
import sympy
from sympy import Float, Rational, Symbol, assoc_legendre, cos, legendre, sin

from racahpy import oscillator as osc
from racahpy.oscillator import gamma
from tests.oscillator import reference

LABELS = [label for lam in range(10) for label in osc.labels(lam)] + [
    (12, mu, 12) for mu in range(3)
]
SMALL = [label for lam in range(4) for label in osc.labels(lam)]
DEGENERATE = [
    (6, 0, 6),
    (6, 1, 6),
    (7, 0, 8),
    (7, 1, 8),
    (9, 0, 9),
    (9, 1, 9),
    (9, 2, 6),
    (8, 1, 7),
]


def assert_close(ours, theirs):
    assert np.abs(ours - theirs).max() <= 1e-9 * max(np.abs(theirs).max(), 1e-4)


def test_phi_is_the_published_formula_for_even_and_odd_L():
    for label in LABELS:
        for K in reference.even(label[2]):
            assert_close(osc.phi(*label, K, reference.GAMMA), reference.phi(*label, K))


@pytest.mark.parametrize("form", ["powers", "multiple"])
@pytest.mark.parametrize("label", DEGENERATE)
def test_formulas_of_the_orthogonalised_functions(label, form):
    for K, values in reference.orthogonalised(*label).items():
        formula = osc.phi(*label, K, gamma, orthogonalised=True, form=form)
        assert_close(sympy.lambdify(gamma, formula)(reference.GAMMA), values)


@pytest.mark.parametrize("mu", range(4))
def test_legendre_functions_at_L_0_and_3(mu):
    x = Rational(2, 7)
    at_0 = osc.phi(3 * mu, mu, 0, 0, x) - (-1) ** mu * legendre(mu, cos(3 * x))
    at_3 = osc.phi(3 * mu + 3, mu, 3, 2, x) + (-1) ** mu * assoc_legendre(mu + 1, 1, cos(3 * x))
    assert abs(at_0.evalf(30, maxn=60)) < 1e-25 and abs(at_3.evalf(30, maxn=60)) < 1e-25


@pytest.mark.parametrize("K", [1, -3, 8, -8])
def test_phi_is_zero_at_odd_or_large_K(K):
    assert osc.phi(6, 1, 6, K, gamma) == 0
    assert not osc.phi(6, 1, 6, K, [0.1, 0.2]).any()


def test_floats_stay_accurate_where_the_polynomial_cancels():
    exact = osc.phi(60, 12, 30, 4, Rational(1, 4), orthogonalised=True).evalf(30, maxn=500)
    assert osc.phi(60, 12, 30, 4, 0.25, orthogonalised=True) == pytest.approx(
        float(exact), rel=1e-11
    )
    assert abs(osc.phi(60, 12, 30, 4, Float(0.25, 28), orthogonalised=True) / exact - 1) < 1e-26


@pytest.mark.parametrize("L", [0, 3, 6, 8, 9])
def test_overlaps_are_the_integrals(L):
    labels = [label for label in LABELS if label[2] == L]
    functions = {x: {K: reference.phi(*x, K) for K in reference.even(L)} for x in labels}
    for is_orthogonal in (False, True):
        for a, b in itertools.product(labels, repeat=2):
            f, g = (reference.orthogonalised(*x) if is_orthogonal else functions[x] for x in (a, b))
            size = np.sqrt(reference.overlap(f, f) * reference.overlap(g, g))
            ours = osc.gamma_overlap(a, b, orthogonalised=is_orthogonal)
            assert ours.is_Rational and abs(ours - reference.overlap(f, g)) < 1e-9 * size


def test_reduced_wigner_coefficients_are_the_integrals():
    triples = [
        *itertools.product(SMALL, SMALL, SMALL[3:]),
        *itertools.product([(1, 0, 2), (3, 0, 3), (6, 1, 6)], DEGENERATE, DEGENERATE),
    ]
    seen = 0
    for labels in triples:
        norms = [reference.overlap(*[reference.orthogonalised(*x)] * 2) for x in labels]
        theirs = reference.reduced_wigner(*labels) / np.sqrt(np.prod(norms))
        assert float(osc.reduced_wigner(*labels, normalised=True)) == pytest.approx(
            theirs, abs=1e-8
        )
        scaled = float(osc.reduced_wigner(*labels)) / np.sqrt(np.prod(norms))
        assert scaled == pytest.approx(theirs, abs=1e-8)
        seen += abs(theirs) > 1e-6
    assert seen > 100


@pytest.mark.parametrize(
    "f",
    [
        cos(3 * gamma) ** 3,
        cos(6 * gamma) + 2,
        sin(3 * gamma) ** 2,
        4 * cos(gamma) ** 3 - 3 * cos(gamma),
    ],
    ids=str,
)
def test_gamma_elements_are_the_integrals(f):
    weight = sympy.lambdify(gamma, f)(reference.GAMMA)
    for a, b in itertools.product([x for x in LABELS if x[2] == 6], repeat=2):
        u, v = reference.orthogonalised(*a), reference.orthogonalised(*b)
        theirs = reference.overlap(u, {K: weight * x for K, x in v.items()})
        theirs /= np.sqrt(reference.overlap(u, u) * reference.overlap(v, v))
        assert float(osc.gamma_element(a, f, b)) == pytest.approx(theirs, abs=1e-9)


def test_gamma_element_takes_symbolic_coefficients_and_any_symbol_called_gamma():
    a = Symbol("a")
    value = osc.gamma_element((3, 1, 0), a * cos(3 * Symbol("gamma")) + 5, (0, 0, 0))
    assert value == -a / sympy.sqrt(3)
    assert osc.gamma_element((2, 0, 2), 1, (2, 0, 4)) == 0


@pytest.mark.parametrize("Ks", [(2, 2, 0), (2, 0, 0), (-2, 4, 6)])
def test_gamma_integral_of_three_functions(Ks):
    labels = (1, 0, 2), (5, 0, 5), (6, 1, 6)
    theirs = np.prod([reference.phi(*x, K) for x, K in zip(labels, Ks)], axis=0) @ reference.MEASURE
    for make in (osc.phi, osc.Phi):
        ours = osc.gamma_integral(sympy.prod(make(*x, K, gamma) for x, K in zip(labels, Ks)))
        assert not ours.has(Float) and float(ours) == pytest.approx(theirs, abs=1e-11)
