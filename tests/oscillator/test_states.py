"""The states solve their eigenvalue problems, both as bosons and as functions."""

import itertools
import math
import pickle

import mpmath
import numpy as np
import pytest
import sympy
from sympy import Float, Rational, cos, sin

import racahpy as rp
from racahpy import oscillator as osc
from racahpy import so5
from racahpy.oscillator import State, beta, gamma
from tests import oracle
from tests.oscillator import reference
from tests.oscillator.reference import combined, create, destroy, distance, dot, ladder, pair

BASES = "intrinsic", "harmonic", "lab"
EULER = rp.angles("t1 t2 t3")
POINT = dict(zip((beta, gamma, *EULER), (1.7, 0.4, 0.3, 1.1, -0.8)))
LABELS = [(2, 0, 0, 0, 0), (5, 3, 0, 3, -2), (8, 6, 0, 6, 1), (8, 6, 1, 6, -6), (9, 9, 1, 9, 4)]


def value(expr):
    return oracle.value(expr, POINT)


@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize("labels", LABELS)
def test_amplitudes_have_the_right_number_seniority_and_angular_momentum(labels, basis):
    N, lam, _, L, M = labels
    state = reference.floats(State(*labels, basis).amplitudes())
    assert dot(state, state) == pytest.approx(1)
    assert {(sum(x), np.dot(x, range(-2, 3))) for x in state} == {(N, M)}
    seniority = combined((N * (N + 3), state), (-4, pair(create, pair(destroy, state))))
    assert distance(seniority, combined((lam * (lam + 3), state))) < 1e-11
    square = combined((M * (M + 1), state), (1, ladder(-1, ladder(1, state))))
    assert distance(square, combined((L * (L + 1), state))) < 1e-11


@pytest.mark.parametrize(
    "state",
    [
        State(*LABELS[1]),
        State(*LABELS[2], "lab"),
        State(*LABELS[3]),
        State(6, 6, 1, 6, 2, "harmonic"),
    ],
    ids=str,
)
def test_wave_functions_solve_the_differential_equations(state):
    kappa, (t1, t2, t3) = Rational(3, 2), EULER
    psi = state.wavefunction(beta, gamma, *EULER, kappa=kappa)
    size, lam, L = value(psi), int(state.lam), int(state.L)
    assert abs(size) > 1e-4
    casimir = value(so5.casimir(psi, gamma, *EULER))
    assert casimir / size == pytest.approx(lam * (lam + 3))
    kinetic = casimir / POINT[beta] ** 2 - value((beta**4 * psi.diff(beta)).diff(beta) / beta**4)
    energy = (kinetic / size / float(kappa) + value(kappa * beta**2)) / 2
    assert energy == pytest.approx(float(state.energy))
    azimuthal = psi.diff(t1, 2) + psi.diff(t3, 2) - 2 * cos(t2) * psi.diff(t1, t3)
    square = -(sin(t2) * psi.diff(t2)).diff(t2) / sin(t2) - azimuthal / sin(t2) ** 2
    assert value(square) / size == pytest.approx(L * (L + 1))
    assert value(psi.diff(t1)) / size == pytest.approx(1j * int(state.M))


def oscillator_function(numbers, alphas):
    """<alpha|n_-2 ... n_2>, from eta_m = alpha_m sqrt(2) - xi~_m on the Gaussian."""
    m = next((m for m in range(-2, 3) if numbers[m + 2]), None)
    if m is None:
        return np.exp(-sum(abs(x) ** 2 for x in alphas) / 2) / np.pi**1.25
    ((below, root),) = destroy(m, {numbers: 1}).items()
    total = math.sqrt(2) * alphas[m + 2] * oscillator_function(below, alphas)
    for lower, weight in destroy(-m, {below: 1}).items():
        total -= (-1) ** m * weight * oscillator_function(lower, alphas)
    return total / root


@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize("labels", LABELS[:4])
def test_amplitudes_and_wave_function_are_one_state(labels, basis):
    b, g, t1, t2, t3 = POINT.values()
    body = {0: b * np.cos(g), 2: b * np.sin(g) / np.sqrt(2), -2: b * np.sin(g) / np.sqrt(2)}
    alphas = [
        sum(
            np.exp(1j * (m * t1 + k * t3)) * oracle.small_d(2, m, k, t2) * a
            for k, a in body.items()
        )
        for m in range(-2, 3)
    ]
    state = State(*labels, basis)
    cartesian = sum(
        float(x) * oscillator_function(n, alphas) for n, x in state.amplitudes().items()
    )
    # The intrinsic measure covers five-dimensional space twice.
    assert state.wavefunction(*POINT.values()) == pytest.approx(cartesian / np.sqrt(2))


@pytest.mark.parametrize("basis", BASES)
def test_every_form_of_a_wave_function_has_the_same_value(basis):
    state, variables = State(8, 6, 1, 6, -1, basis), list(POINT)
    theirs = value(state.wavefunction(*variables, kappa=2))
    node = state.as_node(*variables, kappa=2)
    values = [
        value(node),
        value(node.unfold()),
        value(node.expand(func=True)),
        complex(node.subs(POINT)),
        value(node.conjugated()).conjugate(),
        state.as_function(kappa=2)(np.full((2, 1), 1.7), [0.4] * 3, 0.3, 1.1, -0.8)[1, 2],
        sympy.lambdify(variables, node)(*POINT.values()),
        complex(sympy.lambdify(variables, node, "mpmath")(*map(mpmath.mpf, POINT.values()))),
        complex(state.wavefunction(*map(Float, POINT.values()), kappa=2)),
    ]
    assert values == pytest.approx([theirs] * len(values))
    for x in variables:
        assert value(node.diff(x)) == pytest.approx(
            value(state.wavefunction(*variables, kappa=2).diff(x))
        )


def test_the_states_of_a_shell_are_complete():
    for N in range(6):
        assert len(osc.states(N)) == math.comb(N + 4, 4)
    shell = [reference.floats(x.amplitudes()) for x in osc.states(6, M=3)]
    overlaps = [dot(a, b) for a, b in itertools.product(shell, repeat=2)]
    assert overlaps == pytest.approx(np.eye(len(shell)).ravel())
    assert len(shell) == len(set().union(*shell))


def test_a_state_behaves_like_any_sympy_object():
    lam, n = rp.momenta("lam n", integer=True)
    state = State(lam + 2 * n, lam, 0, 2 * lam, 0, "lab")
    assert state.subs({lam: 2, n: 1}) == State(4, 2, 0, 4, 0, "lab") != State(4, 2, 0, 4, 0)
    assert pickle.loads(pickle.dumps(state)) == state == state.func(*state.args)
    assert sympy.latex(State(4, 2, 0, 4, 0)) == r"\left|4,2,0,4,0\right\rangle"
    assert isinstance(state.wavefunction(), osc.Wave)


def test_latex_shows_the_components_of_the_harmonic():
    text = State(6, 6, 1, 6, 2, "harmonic").latex(form="multiple")
    lines = so5.harmonic(6, 2, 6).latex().splitlines()[2:-2]
    assert lines and all(line in text for line in lines)
    assert text.count(r"\begin{aligned}") == 1
