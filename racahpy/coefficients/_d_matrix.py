"""The whole matrix d(j, beta) in floats."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

from racahpy.coefficients._halves import half, twice
from racahpy.coefficients._integers import binomial_row
from racahpy.coefficients._scaled import power_of, root_of
from racahpy.coefficients._sizes import ALWAYS_SMALL, check_memory, check_size

# Up to this doubled j, one matrix product is faster than the recursion.
_LARGEST_DIAGONALISED = 128
# Below this angle the second order in it underflows.
_TINY_ANGLE = 1e-170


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
    i = np.arange(size)
    signs = 1.0 - 2 * (i & 1)
    roots, exponent = map(np.array, zip(*map(root_of, binomial_row(j))))
    (sines, s_exponent), (cosines, c_exponent) = power_of(s, i), power_of(c, j - i)
    here, before = signs * roots * sines * cosines, np.zeros(size)
    exponent = (exponent + s_exponent + c_exponent).astype(np.intc)
    # 2 (k - m cos beta) / sin beta, as two terms that do not cancel near 0 or pi.
    of_difference, of_sum = i * (c / s), i[::-1] * (s / c)
    with np.errstate(under="ignore"):
        for row in range(j // 2 + 1):
            width, span = size - 2 * row, slice(row, size - row)
            values = np.ldexp(here, exponent)
            mirrored = values * signs[:width]
            matrix[row, span], matrix[span, j - row] = values, values[::-1]
            matrix[span, row], matrix[j - row, span] = mirrored, mirrored[::-1]
            if width <= 2:
                break
            here, before = here[1:-1], before[1:-1]
            after = (of_sum[2 * row + 1 : j] - of_difference[1 : width - 1]) * here
            if row:
                after -= ladder[row - 1] * before
            after /= ladder[row]
            shift = np.frexp(abs(after) + abs(here))[1]
            here, before = np.ldexp(after, -shift), np.ldexp(here, -shift)
            exponent = exponent[1:-1] + shift
