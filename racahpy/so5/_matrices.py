"""Matrices between the harmonics of two L, with rows and columns in the order of ``states``."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import sympy
from flint import fmpq

from racahpy.so5._coupling import doubly_reduced_square, rising_blocks, root
from racahpy.so5._labels import Label, as_label, as_order, natural, space_dimension, state_at
from racahpy.so5._sizes import check_matrix

QUADRUPOLE: Label = (1, 1, 2)
COSINE: Label = (3, 1, 0)
# Q and cos(3 gamma) are sqrt(8 pi^2) Psi times the roots of these.
QUADRUPOLE_SQUARE = fmpq(2, 15)
COSINE_SQUARE = fmpq(2, 9)


def reduced_squares(
    operator: Label, vmax: int, L_bra: int, L_ket: int, order: str
) -> Iterator[tuple[int, int, fmpq]]:
    """(row, column, 8 pi^2 times the signed square of the reduced element) where it is not zero."""
    v2, _, L2 = operator
    sign = -1 if (L_bra + L2 + L_ket) & 1 else 1
    for L1, L3 in dict.fromkeys([(L_ket, L_bra), (L_bra, L_ket)]):
        for v1, v3, block in rising_blocks(operator, L1, L3, vmax, order):
            factor = (2 * L3 + 1) * doubly_reduced_square(v1, v2, v3)
            for low, squares in enumerate(block, space_dimension(v1 - 1, L1)):
                for high, square in enumerate(squares, space_dimension(v3 - 1, L3)):
                    if not square:
                        continue
                    element = square * factor
                    if L_ket == L1:
                        yield high, low, element
                    if L_bra == L1 and v1 < v3:
                        yield low, high, sign * element


def _matrix(
    operator: Label, square: fmpq, vmax: Any, L_bra: Any, L_ket: Any, exact: bool, order: str
) -> Any:
    vmax, L_bra, L_ket = natural(vmax, "vmax"), natural(L_bra, "L"), natural(L_ket, "L")
    check_matrix(operator, vmax, L_bra, L_ket)
    shape = space_dimension(vmax, L_bra), space_dimension(vmax, L_ket)
    entries = reduced_squares(operator, vmax, L_bra, L_ket, as_order(order))
    if exact:
        numbers = {(i, j): sympy.sympify(root(x * square)) for i, j, x in entries}
        return sympy.Matrix(sympy.SparseMatrix(*shape, numbers))
    import numpy as np

    matrix = np.zeros(shape)
    for i, j, x in entries:
        matrix[i, j] = float(root(x * square))
    return matrix


def reduced_matrix(
    operator: Any, vmax: Any, L_bra: Any, L_ket: Any, exact: bool = True, order: str = "rising"
) -> Any:
    """The ``reduced_element`` of a harmonic between ``states(vmax, L_bra)`` and those of L_ket.

    The result is a SymPy matrix, or with ``exact=False`` a NumPy array.

    >>> from racahpy import so5
    >>> so5.reduced_matrix((2, 1, 4), 2, 4, 0)
    Matrix([[3*sqrt(3)/(4*pi)]])
    """
    matrix = _matrix(as_label(operator), fmpq(1, 8), vmax, L_bra, L_ket, exact, order)
    return matrix / (sympy.pi if exact else float(sympy.pi))


def quadrupole_matrix(
    vmax: Any, L_bra: Any, L_ket: Any, exact: bool = True, order: str = "rising"
) -> Any:
    """The reduced elements <bra||Q||ket> of the unit quadrupole tensor, as ``reduced_matrix``.

    >>> from racahpy import so5
    >>> so5.quadrupole_matrix(3, 2, 0)
    Matrix([
    [1,         0],
    [0, sqrt(3)/3]])
    """
    return _matrix(QUADRUPOLE, QUADRUPOLE_SQUARE, vmax, L_bra, L_ket, exact, order)


def cos3gamma_matrix(vmax: Any, L: Any, exact: bool = True, order: str = "rising") -> Any:
    """The elements <bra|cos(3 gamma)|ket> at equal L and M. These are not reduced elements.

    >>> from racahpy import so5
    >>> so5.cos3gamma_matrix(3, 0)
    Matrix([
    [        0, sqrt(3)/3],
    [sqrt(3)/3,         0]])
    """
    return _matrix(COSINE, COSINE_SQUARE / (2 * natural(L, "L") + 1), vmax, L, L, exact, order)


def truncate_matrix(matrix: Any, vmax: Any, L_bra: Any, L_ket: Any = None) -> Any:
    """The part of a matrix between the states up to a lower vmax. L_ket defaults to L_bra.

    >>> from racahpy import so5
    >>> so5.truncate_matrix(so5.cos3gamma_matrix(12, 6), 7, 6) == so5.cos3gamma_matrix(7, 6)
    True
    """
    vmax = natural(vmax, "vmax")
    sizes = []
    for size, L in zip(matrix.shape, (L_bra, L_bra if L_ket is None else L_ket), strict=True):
        L = natural(L, "L")
        reach = state_at(L, size - 1)[0] if size else 0
        if size and space_dimension(reach, L) != size:
            raise ValueError(f"no vmax gives {size} states with L = {L}; is the L right?")
        sizes.append(space_dimension(vmax, L))
        if sizes[-1] > size:
            raise ValueError(
                f"the matrix has {size} states with L = {L}, and vmax = {vmax} needs {sizes[-1]}"
            )
    return matrix[: sizes[0], : sizes[1]].copy()
