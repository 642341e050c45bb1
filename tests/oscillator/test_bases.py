import itertools

import numpy as np
import pytest
import sympy
from sympy import Matrix, Rational, eye, pi, sqrt

from racahpy import oscillator as osc
from racahpy import so5
from tests.oscillator import reference

BASES = "intrinsic", "harmonic", "lab"
MULTIPLETS = [(0, 0), (3, 3), (4, 2), (6, 6), (9, 6), (9, 9), (12, 12)]


def array(matrix):
    return np.array(matrix.evalf(20), dtype=float)


@pytest.mark.parametrize(
    "labels",
    [
        (2, 2, 0, 2, 2),
        (5, 3, 1, 0, 0),
        (6, 6, 0, 6, 6),
        (10, 6, 1, 6, -3),
        (7, 7, 1, 5, 0),
        (9, 9, 1, 9, 4),
    ],
)
def test_projected_states_are_those_of_the_projection_formula(labels):
    ours, theirs = reference.floats(osc.projected_amplitudes(*labels)), reference.projected(*labels)
    assert reference.distance(ours, theirs) < 1e-9 * np.sqrt(reference.dot(theirs, theirs))


@pytest.mark.parametrize(("lam", "L"), MULTIPLETS[:-1])
def test_laboratory_overlaps_and_states_follow_from_the_projected_ones(lam, L):
    N, M, mus = lam + 2, L // 2, osc.mu_values(lam, L)
    projected = [reference.projected(N, lam, mu, L, M) for mu in mus]
    overlaps = osc.overlap_matrix(lam, L, "lab", N=N)
    theirs = np.array([[reference.dot(a, b) for a in projected] for b in projected])
    assert array(overlaps) == pytest.approx(theirs, rel=1e-8)
    for mu, column in zip(mus, array(osc.orthonormaliser(overlaps)).T):
        ours = reference.floats(osc.State(N, lam, mu, L, M, "lab").amplitudes())
        assert reference.distance(ours, reference.combined(*zip(column, projected))) < 1e-9


@pytest.mark.parametrize("n", [0, 1])
@pytest.mark.parametrize(("lam", "L"), MULTIPLETS)
def test_basis_changes_are_the_overlaps_of_amplitudes(lam, L, n):
    N = lam + 2 * n
    states = {
        basis: [osc.State(N, lam, mu, L, L, basis) for mu in osc.mu_values(lam, L)]
        for basis in BASES
    }
    amplitudes = {x: [reference.floats(s.amplitudes()) for s in states[x]] for x in BASES}
    for rows, columns in itertools.product(BASES, repeat=2):
        change = osc.basis_change(lam, L, rows, columns, N=N)
        theirs = [[reference.dot(a, b) for b in amplitudes[columns]] for a in amplitudes[rows]]
        assert array(change) == pytest.approx(np.array(theirs), abs=1e-12)
        assert array(osc.operator_matrix(1, states[rows], states[columns])) == pytest.approx(
            array(change)
        )


@pytest.mark.parametrize(("lam", "L"), MULTIPLETS)
def test_harmonic_and_laboratory_bases_are_the_two_orders_of_so5(lam, L):
    mus = osc.mu_values(lam, L)
    for k, mu in enumerate(mus):
        for basis, harmonic in [
            ("harmonic", so5.harmonic(lam, k + 1, L)),
            ("lab", so5.harmonic(lam, len(mus) - k, L, order="falling")),
        ]:
            for K, ours in osc.State(lam, lam, mu, L, 0, basis).components(osc.gamma).items():
                scale = np.sqrt((2 * L + 1) / (1 if K else 2))
                value = float(ours.subs(osc.gamma, Rational(2, 5)))
                assert scale * value == pytest.approx(harmonic.component(K, 0.4), abs=1e-10)


@pytest.mark.parametrize("normalised", [False, True])
@pytest.mark.parametrize("basis", BASES)
def test_orthonormaliser_at_eleven_states(basis, normalised):
    overlaps = osc.overlap_matrix(60, 60, basis, normalised=normalised)
    triangle = osc.orthonormaliser(overlaps)
    assert triangle.is_upper and not triangle.has(sympy.Float)
    triangle = triangle.evalf(150)
    assert all(triangle[k, k] > 0 for k in range(11))
    assert max(map(abs, triangle.T * overlaps.evalf(150) * triangle - eye(11))) < 1e-100


@pytest.mark.parametrize(
    "overlaps",
    [
        Matrix(
            [[7572204 * pi / 385, -301113 * pi / 40040], [-301113 * pi / 40040, 1699 * pi / 65065]]
        ),
        Matrix([[2, 0, sqrt(2)], [0, 3, sqrt(3)], [sqrt(2), sqrt(3), 5]]),
        Matrix([[2 + sqrt(2), 1], [1, 2]]),
        Matrix([[1, sympy.Symbol("s")], [sympy.Symbol("s"), 1]]),
    ],
)
def test_orthonormaliser_of_other_exact_matrices(overlaps):
    triangle = osc.orthonormaliser(overlaps)
    product = (triangle.T * overlaps * triangle).subs("s", Rational(1, 3))
    assert triangle.is_upper and array(product) == pytest.approx(np.eye(overlaps.rows), abs=1e-14)


def test_orthonormaliser_of_floats_is_the_inverse_cholesky_factor():
    overlaps = array(osc.overlap_matrix(12, 12, normalised=True))
    theirs = np.linalg.inv(np.linalg.cholesky(overlaps)).T
    ours = osc.orthonormaliser(overlaps)
    assert isinstance(ours, np.ndarray) and ours == pytest.approx(theirs)
    assert array(osc.orthonormaliser(overlaps.tolist())) == pytest.approx(theirs)
