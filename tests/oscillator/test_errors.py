import numpy as np
import pytest
from sympy import Symbol, cos, exp, oo, sin

from racahpy import oscillator as osc
from racahpy._limits import LimitError
from racahpy.oscillator import Alpha, State, T, beta, gamma

x = Symbol("x")
VACUUM = State(0, 0, 0, 0, 0)


def element(operator, **options):
    return osc.matrix_element(VACUUM, operator, VACUUM, **options)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: State(3, 3, 0, 5, 0), r"seniority 3 has \(3, 1, 0\), \(3, 0, 3\), \(3, 0, 4\)"),
        (lambda: State(12, 12, 3, 12, 0), r"have \(12, 0, 12\), \(12, 1, 12\), \(12, 2, 12\)"),
        (lambda: State(20, 20, 0, 1, 0), r"has L = 2, 4, 5, 6, \.\.\., 37, 38, 40"),
        (lambda: State(5, 2, 0, 2, 0), "N = 2, 4, 6, .*N = 5 has lam = 5, 3, 1"),
        (lambda: State(0, 2, 0, 2, 0), "no state with N = 0"),
        (lambda: State(2, 2, 0, 2, 3), "M = -2 to 2"),
        (lambda: State(2, 2, 0, 2, 0.5), "M must be a whole number"),
        (lambda: State(x + 1, x, 0, 2, 0), "N - lam is 0, 2, 4"),
        (lambda: State(x, x, 0, 1, 0), "no state"),
        (lambda: State(x, 2, 0, 3, 0), "seniority 2 has"),
        (lambda: State(2, 2, 0, 2, 0, "body"), "'intrinsic', 'harmonic' or 'lab'"),
        (lambda: State(x, 2, 0, 2, 0).amplitudes(), "labels are numbers"),
        (lambda: VACUUM.as_function(x), "number for kappa"),
        (lambda: osc.phi(3, 0, 0, 0, gamma), "seniority 3 has"),
        (lambda: osc.phi(3, 1, 0, 0, gamma, form="short"), "'powers' or 'multiple'"),
        (lambda: osc.gamma_overlap((1, 0), (1, 0, 2)), "three numbers"),
        (lambda: osc.reduced_wigner((1, 0, 2), (1, 0, 2), (2, 0, 3)), "seniority 2 has"),
        (lambda: osc.overlap_matrix(2, 3), "seniority 2 has"),
        (lambda: osc.overlap_matrix(6, 6, N=7), "no state with N = 7"),
        (lambda: osc.basis_change(6, 6, "lab", "Lab"), "basis must be"),
        (lambda: osc.mu_values(-1, 0), "must not be negative"),
        (lambda: osc.beta_integral(0, 0, 0, 0, -5), "diverges"),
        (lambda: osc.beta_integral(1, 0, 2, 3, -8.5), "diverges"),
        (lambda: osc.beta_integral(0, x, 0, x, -5), "diverges"),
        (lambda: osc.beta_integral(0, -1, 0, 0, 1), "n1 must not be negative"),
        (lambda: osc.beta_integral(0, 0, 0, 0, oo), "real and finite"),
        (lambda: osc.beta_integral(0, 0, 0, 0, 1, kappa=0), "kappa must be positive"),
        (lambda: osc.beta_integral(0, 0, 0, 0, 1, digits=0), "at least 1"),
        (lambda: element(beta**-6), "diverges"),
        (lambda: element(exp(-beta)), r"element of exp\(-beta\)"),
        (lambda: element(1 / (1 + beta**2)), "cannot take the element"),
        (lambda: element(1 / Alpha(0)), "cannot take the element"),
        (lambda: element(cos(gamma)), r"cos\(gamma\) is not a polynomial in cos\(3\*gamma\)"),
        (lambda: element(sin(3 * gamma)), "not a polynomial"),
        (lambda: element(gamma), "not a polynomial"),
        (lambda: element(1 / cos(3 * gamma)), "not a polynomial"),
        (lambda: osc.gamma_element((0, 0, 0), beta, (0, 0, 0)), "use matrix_element"),
        (lambda: osc.gamma_integral(1 / cos(gamma)), "not a polynomial"),
        (lambda: osc.orthonormaliser([[1, 2], [2, 1]]), "not positive definite"),
        (lambda: osc.orthonormaliser([[1, 1], [1, 1]]), "vector 2"),
        (lambda: osc.orthonormaliser([[1, 0], [1, 1]]), "symmetric"),
        (lambda: osc.orthonormaliser([[1, 0]]), "square"),
        (lambda: osc.orthonormaliser(np.array([[np.nan]])), "real and finite"),
    ],
)
def test_bad_values_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: element("beta**2"),
        lambda: osc.matrix_element((0, 0, 0, 0, 0), 1, VACUUM),
        lambda: osc.orthonormaliser(3),
        lambda: osc.Radial(0, 0),
        lambda: osc.Radial(0, 0, beta, basis="lab"),
    ],
)
def test_bad_types_are_refused(call):
    with pytest.raises(TypeError):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: osc.beta_integral(0, 10**9, 0, 0, 1),
        lambda: osc.beta_integral(0, 0, 0, 0, 10**9),
        lambda: osc.beta_integral(0, 0, 0, 0, 1, digits=10**9),
        lambda: osc.overlap_matrix(10**6, 10**6),
        lambda: osc.phi(3 * 10**6, 10**6, 0, 0, gamma),
        lambda: State(10**6, 0, 0, 0, 0).amplitudes(),
        lambda: osc.states(10**4),
        lambda: osc.mu_table(10**9, 3),
        lambda: element(cos(3 * gamma) ** 10**9),
        lambda: element(cos(3 * 10**9 * gamma)),
        lambda: element((1 + beta) ** 10**9),
        lambda: element(sum(map(Alpha, range(-2, 3))) ** 100),
    ],
)
def test_hopeless_sizes_are_refused_at_once(call):
    with pytest.raises(LimitError, match="RACAHPY_MAX_"):
        call()


def test_nodes_are_zero_where_labels_do_not_exist():
    assert T(2, 0, 3, 0) == T(1, 0, 2, 3) == T(x, 0, 1, 0) == Alpha(3) == Alpha(0.5) == 0
    assert osc.Phi(2, 0, 3, 0, gamma) == osc.Phi(x, 0, x, 1, gamma) == osc.Radial(-1, x, beta) == 0
    assert osc.Wave(3, 2, 0, 2, 0, beta, gamma, 0, 0, 0) == osc.GammaNorm(3, 0, 0) == 0
