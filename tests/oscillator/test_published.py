"""The test runs of both papers, with their misprints put right."""

import numpy as np
import pytest
from sympy import Matrix, Rational, S, cos, eye, pi, sqrt

from racahpy import oscillator as osc
from racahpy.oscillator import State, T, beta, gamma
from tests.oscillator import reference


def test_phimanip_example_1():
    assert osc.gamma_overlap((9, 1, 6), (9, 2, 6)) == Rational(-4416, 539)
    assert osc.gamma_overlap((9, 1, 6), (9, 2, 6), orthogonalised=True) == 0


def test_phimanip_example_2():
    bra, ket = State(13, 9, 1, 6, 6), State(10, 8, 1, 6, 6)
    printed = 944055 * sqrt(2057) / (748 * sqrt(1426))
    assert osc.matrix_element(bra, beta**7 * T(3, 1, 0, 0), ket) == -printed
    assert osc.matrix_element(bra, beta**7 * cos(3 * gamma), ket) == printed


def test_phimanip_example_3():
    printed = 63 * sqrt(2057) / (187 * sqrt(16399))
    assert osc.beta_integral(9, 2, 8, 1, 7) == -14985 * sqrt(23) / (4 * sqrt(2))
    assert osc.angular_element((9, 1, 6, 6), T(3, 1, 0, 0), (8, 1, 6, 6)) == printed
    assert osc.reduced_wigner((9, 1, 6), (3, 1, 0), (8, 1, 6)) == Rational(97200, 187)
    assert osc.gamma_element((9, 1, 6), cos(3 * gamma), (8, 1, 6)) == -printed


def test_phimanip_example_4():
    first = osc.gamma_element((31, 7, 10), cos(3 * gamma), (32, 8, 10), digits=16)
    assert str(first) == "0.01572734979170488"
    assert osc.gamma_element((31, 7, 10), cos(3 * gamma), (32, 9, 10), digits=16) == 0


@pytest.mark.parametrize("N", [12, 14])
def test_o5su11_laboratory_overlaps(N):
    printed = [
        [159549545.26713809, 213803.08882591313, 57637.968478797638],
        [213803.08882591313, 4988824.1342315109, -422776.94375296634],
        [57637.968478797638, -422776.94375296634, 744945.4277113013],
    ]
    ours = np.array(osc.overlap_matrix(12, 12, "lab", N=N), dtype=float)
    assert ours == pytest.approx(np.array(printed), rel=1e-14)


def test_o5su11_intrinsic_overlaps_are_printed_without_the_weight():
    functions = [
        {K: osc.phi(6, mu, 6, K, reference.GAMMA) for K in reference.even(6)} for mu in (0, 1)
    ]
    unweighted = reference.MEASURE / np.sin(3 * reference.GAMMA)
    off_diagonal = sum(functions[0][K] * functions[1][K] for K in reference.even(6)) @ unweighted
    assert off_diagonal == pytest.approx(float(-301113 * pi / 40040))
    assert osc.overlap_matrix(6, 6)[0, 1] == S(-10336) / 1925


def test_o5su11_orthonormaliser_is_printed_without_updated_norms():
    overlaps = osc.overlap_matrix(12, 12, "lab", normalised=True)
    printed = Matrix(
        [[1, -0.00757821796968, -0.00694912043276], [0, 1, 0.21934578959901], [0, 0, 1]]
    )
    assert float((printed.T * overlaps * printed)[2, 2]) == pytest.approx(0.9519, abs=1e-4)
    ours = osc.orthonormaliser(overlaps)
    assert (ours.T * overlaps * ours - eye(3)).evalf(30, chop=1e-25).is_zero_matrix


def test_tables_of_labels():
    table = osc.mu_table(34, 17)
    assert all(table[L, lam] == reference.allowed(lam, L) for L, lam in table)
    assert len(table) == 35 * 18 and table[10, 33] == [8, 9] and table[17, 16] == [0, 1, 2]
    sizes = osc.dimension_table(range(10, 101, 10))
    assert [sizes[row, 60] for row in ("even L", "odd L", "all")] == [40671, 36860, 77531]
    assert r"\text{6} & 0,1" in osc.mu_table([6], [6]).latex()
