"""The whole matrix d(j, beta) in floats."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from racahpy.coefficients._halves import half, twice
from racahpy.coefficients._scaled import factorial_roots, joined, power_of
from racahpy.coefficients._sizes import ALWAYS_SMALL, check_memory, check_size

# Up to this doubled j, one matrix product is faster than the recursion.
_LARGEST_DIAGONALISED = 128
# Below this angle the second order in it underflows.
_TINY_ANGLE = 1e-170
_BAND = 64  # rows that are worked out between two rescalings, and stay in the processor's cache
_HEADROOM = 900  # bits by which they may grow on the way


def d_matrix(j: Any, beta: Any) -> Any:
    """The NumPy array with d(j, m, k, beta) at ``[j - m, j - k]``.

    An array of angles gives an array of matrices, with m and k on the last two axes.

    >>> from racahpy.coefficients import d_matrix
    >>> d_matrix(0.5, 1.0).round(6)
    array([[ 0.877583, -0.479426],
           [ 0.479426,  0.877583]])
    """
    import numpy as np

    j = twice(j)
    if j < 0:
        raise ValueError(f"j must not be negative, but it is {half(j)}")
    if np.iscomplexobj(beta):
        raise ValueError("d_matrix needs a real angle; small_d takes complex ones")
    beta = np.asarray(beta, dtype=float)
    if not np.isfinite(beta).all():
        raise ValueError("the angle must be finite")
    if j > ALWAYS_SMALL or beta.ndim:
        check_size(j)
        check_memory(8 * beta.size * (j + 1) ** 2, f"the d matrix of j = {half(j)}")
    fill = _by_eigenvectors if j <= _LARGEST_DIAGONALISED else _by_recursion
    matrices = np.empty((*beta.shape, j + 1, j + 1))
    for angle, matrix in zip(beta.ravel().tolist(), matrices.reshape(-1, j + 1, j + 1)):
        fill(j, angle, matrix)
    return matrices


def _ladder(j: int) -> Any:
    """sqrt((j + m)(j - m + 1)) for m from j down to 1 - j."""
    import numpy as np

    i = np.arange(1.0, j + 1)
    return np.sqrt(i * i[::-1])


@lru_cache(maxsize=_LARGEST_DIAGONALISED + 1)
def _eigenvectors(j: int) -> tuple[Any, Any, Any]:
    """The eigenvalues and eigenvectors of Jx, and the signs that turn it into Jy."""
    import numpy as np

    vectors = np.linalg.eigh(np.diag(_ladder(j) / 2, -1))[1]
    i = np.arange(j + 1)
    signs = np.array([1, 1, -1, -1], dtype=np.int8)[np.subtract.outer(i, i) % 4]
    return i - j / 2, vectors, signs


def _by_eigenvectors(j: int, beta: float, matrix: Any) -> None:
    """cos(beta Jx) holds the entries with even m - k, and sin(beta Jx) those with odd m - k."""
    import numpy as np

    values, vectors, signs = _eigenvectors(j)
    if abs(beta) > 2 * math.pi:
        beta = 2 * math.atan2(math.sin(beta / 2), math.cos(beta / 2))
    angles = values * beta
    # With the unit matrix taken out, beta = 0 is exact.
    np.matmul(vectors * (np.cos(angles) - 1 + np.sin(angles)), vectors.T, out=matrix)
    matrix *= signs
    matrix.ravel()[:: j + 2] += 1


def _by_recursion(j: int, beta: float, matrix: Any) -> None:
    """Recur from m = j down to m = |k|, for all k at once; symmetry gives the rest.

    That never leaves the classical region once it is inside, so the recursion is stable.
    """
    import numpy as np

    size, ladder = j + 1, _ladder(j)
    if abs(beta) < _TINY_ANGLE:
        matrix[:] = np.eye(size) + np.diag(ladder * beta / 2, -1) - np.diag(ladder * beta / 2, 1)
        return
    s, c = math.sin(beta / 2), math.cos(beta / 2)
    last = j // 2 + 1
    # With each row divided by its weight, the next row is factor * this one - the one before.
    weights = np.ones(last + 1)
    ratios = ladder[: last - 1] / ladder[1:last]
    weights[2::2], weights[3::2] = np.cumprod(ratios[::2]), np.cumprod(ratios[1::2])
    gains = (weights[:-1] / (weights[1:] * ladder[:last]))[:, None]
    # 2 (k - m cos beta) / sin beta, as two terms that do not cancel near 0 or pi.
    windows = np.lib.stride_tricks.sliding_window_view
    of_sum = windows(np.arange(j, -last, -1) * (s / c), size)
    of_difference = windows(np.arange(-last, size) * (c / s), size)[::-1]
    growth = math.log2(2 + 2 * j * (abs(s / c) + abs(c / s)) * gains.max())
    height = max(min(int(_HEADROOM / growth), _BAND), 1)

    signs = np.resize([1.0, -1.0], size + height)
    checkers = windows(signs, size)[:height]
    upper = np.triu(np.ones((height, height), dtype=bool))
    space = np.empty((2, (height + 1) * size))
    here, exponent = _first_row(j, s, c)
    before = np.zeros(size)
    with np.errstate(under="ignore", over="ignore"), _unbuffered():
        for row in range(0, last, height):
            count, width = min(height, last - row), size - 2 * row
            rows, span = slice(row, row + count), slice(row, size - row)
            band, factors = space[:, : (count + 1) * width].reshape(2, -1, width)
            factors = np.subtract(of_sum[rows, span], of_difference[rows, span], out=factors[:-1])
            factors *= gains[rows]
            shift = np.frexp(abs(here) + abs(before))[1] + _HEADROOM
            band[0], before = np.ldexp(here, -shift), np.ldexp(before, -shift)
            here, exponent = band[0], exponent + shift
            for factor, after in zip(factors, band[1:]):
                np.multiply(factor, here, after)
                after -= before
                before, here = here, after
            here, before = here[count:-count].copy(), before[count:-count].copy()
            band = band[:-1]
            band *= weights[rows, None]
            band *= joined(1.0, exponent)
            exponent = exponent[count:-count]
            _spread(band, matrix[span, span], checkers[:count, :width], upper[:count, :count])


@contextmanager
def _unbuffered() -> Iterator[None]:
    """NumPy copies broadcast rows that fit its buffer, which takes longer than the arithmetic."""
    import numpy as np

    usual = np.setbufsize(256)
    try:
        yield
    finally:
        np.setbufsize(usual)


def _first_row(j: int, s: float, c: float) -> tuple[Any, Any]:
    """Mantissas and exponents of the row m = j, where each entry is a single term."""
    import numpy as np

    i = np.arange(j + 1)
    roots, exponents = (x[: j + 1] for x in factorial_roots(j.bit_length()))
    (sines, s_exponent), (cosines, c_exponent) = power_of(-s, i), power_of(c, j - i)
    return (
        roots[j] / (roots * roots[::-1]) * sines * cosines,
        exponents[j] - exponents - exponents[::-1] + s_exponent + c_exponent,
    )


def _spread(band: Any, square: Any, signs: Any, upper: Any) -> None:
    """Fill the frame of a square from its first rows, which hold only between the diagonals."""
    import numpy as np

    count = len(band)
    left, right = band[:, :count], band[:, ::-1][:, :count]
    left[:] = np.where(upper, left, left.T * signs[:, :count])
    right[:] = np.where(upper, right, right.T)
    turned = square[::-1, ::-1]
    square[:count] = band
    turned[count:-count, :count] = band[:, count:-count].T
    band *= signs
    turned[:count] = band
    square[count:-count, :count] = band[:, count:-count].T
