import itertools
from functools import cache

import numpy as np
import pytest
import sympy
from sympy import Rational, Symbol, conjugate, cos, sqrt

import racahpy as rp
from racahpy import oscillator as osc
from racahpy.oscillator import Alpha, State, T, beta, gamma, matrix_element
from tests import oracle
from tests.oscillator import reference

BASES = "intrinsic", "harmonic", "lab"


@cache
def amplitudes(state):
    return reference.floats(state.amplitudes())


def by_bosons(bra, ms, ket):
    state = amplitudes(ket)
    for m in ms:
        state = reference.alpha(m, state)
    return reference.dot(amplitudes(bra), state)


@pytest.mark.parametrize(
    ("first", "second"), [*zip(BASES, BASES), ("lab", "intrinsic"), ("harmonic", "lab")]
)
@pytest.mark.parametrize("labels", [(6, 6, 0, 6, 3), (8, 6, 1, 6, 3), (9, 9, 1, 9, -4)])
def test_alpha_agrees_with_boson_algebra(labels, first, second):
    ket, total = State(*labels, second), 0
    for step in (1, -1):
        for bra in osc.states(ket.N + step, M=ket.M - 1, basis=first):
            ours = matrix_element(bra, Alpha(-1), ket)
            assert (ours**2).is_Rational
            assert float(ours) == pytest.approx(by_bosons(bra, [-1], ket), abs=1e-11)
            total += ours**2
    assert total == matrix_element(ket, conjugate(Alpha(-1)) * Alpha(-1), ket) > 0


@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize("ms", [(0, 0), (2, -1), (1, 1, -2), (0, 0, 2, -1)])
def test_products_of_alpha_agree_with_boson_algebra(ms, basis):
    ket = State(6, 6, 1, 6, 5, basis)
    for bra in osc.states(6 + len(ms) - 2, M=5 + sum(ms), basis=basis):
        ours = matrix_element(bra, sympy.prod(map(Alpha, ms)), ket)
        assert float(ours) == pytest.approx(by_bosons(bra, ms, ket), abs=1e-10)


def test_the_two_invariants_of_alpha():
    m, k = rp.projections("m k", integer=True)
    second = rp.RacahSum((-1) ** m * Alpha(m) * Alpha(-m), m)
    coupled = rp.ClebschGordan(2, m, 2, k, 2, m + k) * (-1) ** (m + k)
    third = -sqrt(Rational(7, 2)) * rp.RacahSum(coupled * Alpha(m) * Alpha(k) * Alpha(-m - k), m, k)
    states = [x for N in (6, 7, 8) for x in osc.states(N, L=6, M=2)]
    for operator, same in [(second, beta**2), (third, beta**3 * cos(3 * gamma))]:
        assert osc.operator_matrix(operator - same, states).is_zero_matrix
        assert not osc.operator_matrix(operator, states).is_zero_matrix


@pytest.mark.parametrize("operator", [(3, 0, 3), (2, 0, 4), (6, 1, 6)])
def test_elements_of_T_are_those_of_the_paper(operator):
    """Eq. (12) of Yannouleas and Pacheco, divided by the root of the two norms."""
    ket, seen = State(8, 6, 1, 6, 2), 0
    for bra in osc.states(8 + operator[0] % 2, M=1):
        labels = [tuple(map(int, x.label)) for x in (ket, bra)]
        norms = [reference.overlap(*[reference.orthogonalised(*x)] * 2) for x in labels]
        L = int(bra.L)
        theirs = (-1) ** (6 + L + 3) * oracle.clebsch_gordan(operator[2], -1, L, -1, 6, -2)
        theirs *= reference.reduced_wigner(operator, *labels) / np.sqrt(np.prod(norms))
        theirs *= float(osc.beta_integral(6, 1, bra.lam, bra.n, 3, kappa=2))
        ours = matrix_element(bra, beta**3 * T(*operator, -1), ket, kappa=2)
        assert float(ours) == pytest.approx(theirs, abs=1e-8)
        seen += ours != 0
    assert seen > 3


def test_coefficients_and_kappa_may_be_symbols_or_floats():
    a, kappa, state = Symbol("a"), Symbol("kappa"), State(2, 2, 0, 4, 0)
    value = matrix_element(state, (beta**2 - a) ** 2, state, kappa)
    assert value == a**2 - 9 * a / kappa + 99 / (4 * kappa**2)
    assert matrix_element(state, 0.5 * Symbol("beta") ** 2, state) == 2.25
    assert matrix_element(state, beta**-2, state, digits=30) == Rational(2, 7).evalf(30)


BRA = rp.momenta("N2 lam2 mu2 L2", integer=True) + (rp.projections("M2", integer=True),)
KET = rp.momenta("N lam mu L", integer=True) + (rp.projections("M", integer=True),)
q = rp.projections("q")
OPERATORS = [
    1,
    beta**2,
    beta,
    Alpha(q),
    Alpha(q) * Alpha(1),
    beta**3 * cos(3 * gamma),
    cos(3 * gamma) ** 2,
]


@pytest.mark.parametrize("bases", [("intrinsic",) * 2, ("lab",) * 2, ("harmonic", "lab")])
@pytest.mark.parametrize("operator", OPERATORS, ids=str)
def test_symbolic_labels_give_the_elements_at_numbers(operator, bases):
    formula = matrix_element(State(*BRA, bases[0]), operator, State(*KET, bases[1]))
    ket, seen = State(8, 6, 1, 6, 5, bases[1]), 0
    bras = [x for N in (6, 7, 8) for L in (6, 7) for x in osc.states(N, L, 5, bases[0])]
    for bra in bras:
        k = -1 if operator == Alpha(q) * Alpha(1) else 0
        point = dict(zip((*BRA, *KET, q), map(int, (*bra.args[:5], *ket.args[:5], k))))
        theirs = matrix_element(bra, sympy.S(operator).subs(q, k), ket)
        assert oracle.value(formula, point) == pytest.approx(float(theirs), abs=1e-10)
        seen += theirs != 0
    assert seen
    for missing in [(7, 6, 1, 6, 5), (4, 6, 1, 6, 5), (6, 6, 2, 6, 5), (6, 6, 1, 6, 7)]:
        assert rp.evaluate(formula, dict(zip((*BRA, *KET, q), (*missing, *missing, 0)))) == 0


@pytest.mark.parametrize("other", [1, cos(3 * gamma), Alpha(1)], ids=str)
def test_an_operator_with_symbolic_labels(other):
    label = rp.momenta("v nu J", integer=True)
    bra, ket = State(4, 4, 0, 5, 2), State(3, 3, 0, 4, 1)
    formula, seen = matrix_element(bra, T(*label, q) * other, ket), 0
    for numbers, k in itertools.product([(1, 0, 2), (2, 0, 2), (3, 0, 3)], (0, 1)):
        theirs = matrix_element(bra, T(*numbers, k) * other, ket)
        ours = rp.evaluate(formula, dict(zip((*label, q), (*numbers, k))))
        assert float(ours) == pytest.approx(float(theirs), abs=1e-12)
        seen += theirs != 0
    assert seen


def test_closed_form_between_symbolic_states():
    lam, mu, L, M = KET[1:]
    n = rp.momenta("n", integer=True)
    state = State(lam + 2 * n, lam, mu, L, M)
    assert rp.drop_guards(matrix_element(state, beta**2, state)) == state.energy


def test_in_coordinates_is_the_function_that_an_operator_multiplies_by():
    euler = rp.angles("t1 t2 t3")
    point = dict(zip((beta, gamma, *euler), (1.7, 0.4, 0.3, 1.1, -0.8)))
    ours = osc.in_coordinates(beta * T(6, 1, 6, -1), beta, gamma, *euler)
    theirs = beta * sum(
        osc.phi(6, 1, 6, K, gamma, orthogonalised=True) * conjugate(rp.WignerD(6, -1, K, *euler))
        for K in reference.even(6)
    )
    assert oracle.value(ours, point) == pytest.approx(oracle.value(theirs, point))
