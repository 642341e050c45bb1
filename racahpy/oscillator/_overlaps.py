"""Overlap matrices of the three bases, and the rotations between them."""

from __future__ import annotations

from typing import Any

from flint import fmpq
from sympy import Matrix

from racahpy.oscillator._bases import overlap_squares, products, published, vectors
from racahpy.oscillator._bosons import boson_measure
from racahpy.oscillator._labels import as_basis, as_multiplet, pairs
from racahpy.oscillator._variables import rounded
from racahpy.so5._surds import multiple, surd


def overlap_matrix(
    lam: Any,
    L: Any,
    basis: str = "intrinsic",
    N: Any = None,
    normalised: bool = False,
    *,
    digits: Any = None,
) -> Matrix:
    """The overlaps of the states of one seniority and L before Gram-Schmidt, in rising mu.

    The ``basis`` chooses the states: ``"intrinsic"`` the functions ``phi``, ``"harmonic"`` the
    harmonic parts of the monomials, and ``"lab"`` the projected boson states. The first two have
    the scalar product of ``gamma_overlap``. The overlaps are the same for every N that exists.
    With ``normalised`` each state has length 1.

    >>> from racahpy import oscillator
    >>> oscillator.overlap_matrix(6, 6)
    Matrix([
    [32663052/1925, -10336/1925],
    [  -10336/1925, 4016/225225]])
    >>> oscillator.overlap_matrix(12, 12, "lab", normalised=True, digits=6)[1, 2]
    -0.219306
    """
    lam, L = as_multiplet(lam, L)
    if N is not None:
        pairs(N, lam)
    family = published(lam, L, as_basis(basis))
    rows = products(lam, L, family, family)
    unit = boson_measure(lam, L) if basis == "lab" else fmpq(1)
    scales = [1 / rows[i][i] if normalised else x * unit for i, x in enumerate(family.squares)]
    matrix = Matrix.zeros(len(rows))
    for i, row in enumerate(rows):
        for j, x in enumerate(row[: i + 1]):
            matrix[i, j] = matrix[j, i] = multiple(x, surd(scales[i] * scales[j]))
    return rounded(matrix, digits)


def basis_change(
    lam: Any, L: Any, rows: str, columns: str, N: Any = None, *, digits: Any = None
) -> Matrix:
    """The overlaps of two orthonormal bases, in rising mu: an orthogonal matrix.

    Column k holds the k-th state of the basis ``columns`` in the states of the basis ``rows``.
    N is lam unless given. It matters only in that a laboratory state has the sign (-1)**n beside
    the others, where N = lam + 2n.

    >>> from racahpy import oscillator
    >>> oscillator.basis_change(6, 6, "intrinsic", "lab")
    Matrix([
    [ -135*sqrt(8785)/13303, 4*sqrt(1053949)/13303],
    [-4*sqrt(1053949)/13303, -135*sqrt(8785)/13303]])
    """
    lam, L = as_multiplet(lam, L)
    n = 0 if N is None else pairs(N, lam)
    first, second = (vectors(lam, L, as_basis(x), "orthonormal") for x in (rows, columns))
    sign = -1 if n & 1 and (rows == "lab") != (columns == "lab") else 1
    squares = overlap_squares(lam, L, first, second)
    return rounded(Matrix([[surd(sign * x) for x in row] for row in squares]), digits)
