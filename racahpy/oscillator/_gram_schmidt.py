"""Gram-Schmidt from the overlaps alone, with no square root before the last step."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy
from flint import fmpq
from mpmath.libmp import prec_to_dps
from sympy import Expr, Float, Matrix, MatrixBase, Rational, S

from racahpy._limits import Limit
from racahpy.nodes._base import as_expression
from racahpy.oscillator._variables import rounded
from racahpy.so5 import _surds

OVERLAPS = Limit("OVERLAPS", 200)
_SYMMETRY_TOLERANCE = 1e-10

Rows = list[list[Any]]


def gram_schmidt(
    overlaps: Rows, tidy: Callable[[Any], Any] | None = None
) -> tuple[Rows, list[Any]]:
    """The orthogonal vectors, as rows of a unit lower triangle, and their squared lengths.

    This is Table 4 of Deveikis et al., Lect. Notes Comput. Sci. 12291 (2020) 206, in any field.
    """
    size, zero = len(overlaps), 0 * overlaps[0][0]
    tidy = tidy or (lambda x: x)
    left = [list(row) for row in overlaps]
    rows = [[zero + int(i == j) for j in range(size)] for i in range(size)]
    for k in range(size):
        norm = left[k][k]
        if norm.is_positive is False if isinstance(norm, Expr) else norm <= 0:
            raise ValueError(
                f"the overlaps are not positive definite: vector {k + 1} has no positive length "
                "left once those before it are taken out"
            )
        for i in range(k + 1, size):
            share = left[k][i] / norm
            left[i][i:] = [tidy(x - share * y) for x, y in zip(left[i][i:], left[k][i:])]
            rows[i][: k + 1] = [tidy(x - share * y) for x, y in zip(rows[i], rows[k][: k + 1])]
    return rows, [left[k][k] for k in range(size)]


def _as_rows(overlaps: Any) -> Rows:
    try:
        rows = [
            list(row) for row in (overlaps.tolist() if hasattr(overlaps, "tolist") else overlaps)
        ]
    except TypeError:
        raise TypeError(f"the overlaps must be a matrix, not {type(overlaps).__name__}") from None
    OVERLAPS.check(len(rows), "the number of rows of the overlaps")
    if any(len(row) != len(rows) for row in rows):
        raise ValueError(f"the overlaps must be square, so each row needs {len(rows)} entries")
    rows = [[as_expression(x, "an overlap") for x in row] for row in rows]
    for i, row in enumerate(rows):
        for j, x in enumerate(row):
            if x.is_real is False or x is S.NaN:
                raise ValueError(f"the overlaps must be real and finite, but [{i}, {j}] is {x}")
            if j < i and not _agree(x, rows[j][i], rows[i][i] * rows[j][j]):
                raise ValueError(
                    f"the overlaps must be symmetric, but [{i}, {j}] and [{j}, {i}] differ"
                )
    return rows


def _agree(first: Expr, second: Expr, scale: Expr) -> bool:
    if first == second:
        return True
    difference = first - second
    if (first.has(Float) or second.has(Float)) and (difference * scale).is_number:
        return bool(difference**2 <= _SYMMETRY_TOLERANCE**2 * abs(scale))
    return bool(difference.equals(0))


def _rescaled(rows: Rows) -> tuple[Rows, list[fmpq]] | None:
    """Rational r and s with entries r[i][j] sqrt(s[i] s[j]), if there are any."""
    parts = [[_surds.split(x) for x in row] for row in rows]
    if any(rest is not S.One for row in parts for _, rest in row):
        return None
    squares = [[square for square, _ in row] for row in parts]
    scales = [fmpq(1)]
    for j in range(1, len(rows)):
        linked = (i for i in range(j) if squares[i][j])
        i = next(linked, None)
        radical = S.One if i is None else rows[i][j].as_coeff_Mul()[1]
        scales.append(_surds.split(radical)[0] / scales[i or 0])
    whole = [
        [_surds.rational_root(x / (s * t)) for x, t in zip(row, scales)]
        for row, s in zip(squares, scales)
    ]
    return None if any(x is None for row in whole for x in row) else (whole, scales)


def _of_surds(overlaps: Rows, scales: list[fmpq]) -> Matrix:
    vectors, norms = gram_schmidt(overlaps)
    roots = {
        (s, k): _surds.surd(1 / (s * norm)) for k, norm in enumerate(norms) for s in scales[: k + 1]
    }
    return Matrix(
        len(norms),
        len(norms),
        lambda i, k: _surds.multiple(vectors[k][i], roots[scales[i], k]) if i <= k else S.Zero,
    )


def _of_expressions(overlaps: Rows) -> Matrix:
    vectors, norms = gram_schmidt(overlaps, lambda x: sympy.factor(sympy.radsimp(x)))
    return Matrix([[x / sympy.sqrt(norm) for x in row] for row, norm in zip(vectors, norms)]).T


def orthonormaliser(overlaps: Any, *, digits: Any = None) -> Any:
    """The upper triangular A, with a positive diagonal, for which A.T * overlaps * A is 1.

    Column k holds the k-th orthonormal vector in terms of the given ones. The overlaps may be any
    real, symmetric, positive definite matrix. Floats are taken as exact, so that the result has
    no error beyond theirs. A NumPy array of floats gives one back.

    >>> from racahpy import oscillator
    >>> oscillator.orthonormaliser(oscillator.overlap_matrix(6, 6, normalised=True))
    Matrix([
    [1, 4*sqrt(146965)/4725],
    [0,  53*sqrt(8785)/4725]])
    """
    rows = _as_rows(overlaps)
    if not rows:
        return Matrix()
    precision = max((x._prec for row in rows for y in row for x in y.atoms(Float)), default=0)
    if precision:
        rows = [
            [_exact(rows[min(i, j)][max(i, j)], precision) for j in range(len(rows))]
            for i in range(len(rows))
        ]
    scaled = _rescaled(rows)
    matrix = _of_expressions(rows) if scaled is None else _of_surds(*scaled)
    if not precision or digits is not None:
        return rounded(matrix, digits)
    if hasattr(overlaps, "dtype") and not isinstance(overlaps, MatrixBase):
        import numpy as np

        return np.array(matrix.evalf(20), dtype=float)
    return matrix.evalf(prec_to_dps(precision))


def _exact(x: Expr, precision: int) -> Expr:
    if x.is_number and not (x.is_Rational or x.is_Float):
        x = x.evalf(prec_to_dps(precision) + 5)
    return x.xreplace({number: Rational(number) for number in x.atoms(Float)})
