"""d, D and Y against the exponential of Jy and against Wigner's sum in long arithmetic."""

import math

import mpmath
import numpy as np
import pytest

from racahpy._limits import LimitError
from racahpy.coefficients import d_matrix, small_d, wigner_d, ylm
from racahpy.coefficients._rotation import small_d_mp

ANGLES = [0, 1e-200, 1e-9, 1e-3, 0.02, 1.1, math.pi / 2, 2.7, math.pi - 1e-3, math.pi, -0.7, 8.0]


def by_exponential(j, beta):
    m = np.arange(j - 1, -j - 1, -1)
    raising = np.diag(np.sqrt((j - m) * (j + m + 1)), 1)
    vectors = np.linalg.eigh((raising - raising.T) / 2j)[1]
    return vectors * np.exp(-1j * beta * np.arange(-j, j + 1)) @ vectors.conj().T


def by_wigners_sum(j, m, k, beta):
    p, q, r, shift = int(j + k), int(j - k), int(j - m), int(m - k)
    with mpmath.workprec(int(2 * j) + 300):
        s, c = mpmath.sin(mpmath.mpmathify(beta) / 2), mpmath.cos(mpmath.mpmathify(beta) / 2)
        total = sum(
            (-1) ** (shift + t & 1)
            * math.comb(p, t)
            * math.comb(q, r - t)
            * c ** (p + r - 2 * t)
            * s ** (shift + 2 * t)
            for t in range(max(0, -shift), min(p, r) + 1)
        )
        return total * mpmath.sqrt(mpmath.mpf(math.comb(p + q, p)) / math.comb(p + q, r))


@pytest.mark.parametrize("j", [0, 0.5, 1, 1.5, 4, 10.5, 64, 64.5, 70])
def test_the_matrix_is_the_exponential_of_jy(j):
    for beta, matrix in zip(ANGLES, d_matrix(j, ANGLES)):
        assert abs(matrix - by_exponential(j, beta)).max() < 2e-13


@pytest.mark.parametrize("j", [0, 0.5, 1, 1.5, 4, 5.5])
def test_all_arguments_broadcast(j):
    m = np.arange(j, -j - 1, -1)
    values = small_d(j, m[:, None], m, np.array(ANGLES)[:, None, None])
    assert abs(values - [by_exponential(j, beta) for beta in ANGLES]).max() < 1e-13


@pytest.mark.parametrize("j", [1000, 999.5])
@pytest.mark.parametrize("beta", [1e-7, 2e-3, 0.05, 1.1, 2.0, math.pi - 2e-3, -4.0])
def test_large_j(j, beta):
    matrix = d_matrix(j, beta)
    assert abs((matrix**2).sum(axis=0) - 1).max() < 2e-12
    for row, column in (0, 0), (3, 1990), (1000, 1000), (700, 701), (1300, 640), (40, 1000):
        m, k = j - row, j - column
        expected = float(by_wigners_sum(j, m, k, beta))
        assert abs(matrix[row, column] - expected) < 1e-12
        assert abs(small_d(j, m, k, beta) - expected) < 2e-13


def test_tails_keep_their_relative_accuracy():
    expected = float(by_wigners_sum(1000, 900, -100, 0.8))
    assert 0 < abs(expected) < 1e-50
    assert small_d(1000, 900, -100, 0.8) == pytest.approx(expected, rel=1e-11, abs=0)
    assert d_matrix(1000, 0.8)[100, 1100] == pytest.approx(expected, rel=1e-11, abs=0)


def test_no_rotation_is_exactly_the_unit_matrix():
    for j in 1, 7.5, 100:
        assert (d_matrix(j, 0) == np.eye(int(2 * j + 1))).all()
        assert small_d(j, j - 1, j - 1, 0) == 1


def test_harmonics_at_large_l_and_any_theta():
    for l, m, theta, phi in (1000, 1000, 1.57, 6.1), (1000, 0, 1e-3, 0), (1000, -333, 2.0, 5.9):
        with mpmath.workdps(40):
            weight = mpmath.sqrt((2 * l + 1) / (4 * mpmath.pi)) * mpmath.expj(m * mpmath.mpf(phi))
            expected = complex(weight * by_wigners_sum(l, m, 0, theta))
        assert abs(ylm(l, m, theta, phi) - expected) < 1e-12
    assert ylm(3, -1, 0.4, 0.9) == pytest.approx(complex(mpmath.spherharm(3, -1, 0.4, 0.9)))
    assert ylm(1, 1, -math.pi / 6, 0) == pytest.approx(math.sqrt(6 / math.pi) / 8)


def test_the_order_of_euler_angles():
    assert wigner_d(0.5, 0.5, -0.5, math.pi / 2, math.pi / 2, 0) == pytest.approx((-1 + 1j) / 2)
    assert wigner_d(1, 0, 1, 0.1, 0.2, 0.3) == pytest.approx(np.exp(-0.3j) * np.sin(0.2) / 2**0.5)


def test_forbidden_values_are_zero():
    assert small_d([1, 1, -1, 0.5], [2, 0.5, 0, 0], 0, 0.3).tolist() == [0, 0, 0, 0]
    assert ylm([0.5, -2], [0.5, 0], 0.3, 0.2).tolist() == [0, 0]
    assert small_d_mp(1, 2, 0, 0.3) == 0


def test_complex_angles():
    beta = 0.4 + 0.7j
    assert small_d(1.5, 0.5, -1.5, [beta])[0] == pytest.approx(by_exponential(1.5, beta)[1, 3])


@pytest.mark.parametrize(
    "arguments",
    [(0.5, 0.5, -0.5, 1), (7.5, -2.5, 0.5, 2.9), (300, 20, -7, 1.25), (3, 0, 0, math.pi / 2)],
)
def test_any_precision(arguments):
    with mpmath.workdps(60):
        assert abs(small_d_mp(*arguments) / by_wigners_sum(*arguments) - 1) < 1e-59


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="negative"):
        d_matrix(-1, 0.3)
    with pytest.raises(ValueError, match="finite"):
        d_matrix(1, math.nan)
    with pytest.raises(ValueError, match="real angle"):
        d_matrix(1, 1j)
    with pytest.raises(ValueError, match="multiple of 1/2"):
        small_d([1, 0.3], 0, 0, 1.0)
    with pytest.raises(LimitError, match="RACAHPY_MAX_MOMENTUM"):
        small_d(10**9, 0, 0, 1.0)
    with pytest.raises(MemoryError, match="32.0 TB"):
        d_matrix(10**5, np.ones(100))


@pytest.mark.parametrize("j", [127, 127.5, 128])
@pytest.mark.parametrize("beta", [1e-160, 1e-5, 1.9, np.pi, -5.0])
def test_every_entry_where_the_bands_of_the_recursion_meet(j, beta):
    m = np.arange(j, -j - 0.5, -1)
    raising = np.diag(np.sqrt(j * (j + 1) - m[1:] * (m[1:] + 1)), 1)
    values, vectors = np.linalg.eigh((raising - raising.T) / 2j)
    want = (vectors * np.exp(-1j * beta * values)) @ vectors.conj().T
    assert np.abs(d_matrix(j, beta) - want).max() < 1e-12
