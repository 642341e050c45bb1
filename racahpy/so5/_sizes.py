"""Limits that refuse a harmonic, a matrix or a table before it takes hours or fills the memory."""

from __future__ import annotations

from racahpy._limits import Limit
from racahpy.so5._labels import Label, count, space_dimension

SENIORITY = Limit("SENIORITY", 1000)
BASIS_SIZE = Limit("BASIS_SIZE", 25_000)
HARMONIC_SIZE = Limit("HARMONIC_SIZE", 400_000)
OPERATOR_SENIORITY = Limit("OPERATOR_SENIORITY", 30)
SERIES_SENIORITY = Limit("SERIES_SENIORITY", 40)
MATRIX_ENTRIES = Limit("MATRIX_ENTRIES", 100_000_000)
TABLE_ROWS = Limit("TABLE_ROWS", 10_000_000)


def check_space(v: int, L: int) -> None:
    """Refuse states that are too costly to orthonormalise."""
    SENIORITY.check(v, "the seniority")
    BASIS_SIZE.check(v * count(v, L), f"the seniority {v} times the multiplicity of its L")


def check_harmonic(v: int, L: int) -> None:
    """Refuse a harmonic whose polynomials are too large."""
    check_space(v, L)
    HARMONIC_SIZE.check(v * L, "the seniority times L")


def check_operator(operator: Label) -> None:
    OPERATOR_SENIORITY.check(operator[0], "the seniority of the operator")


def check_matrix(operator: Label, vmax: int, L_bra: int, L_ket: int) -> None:
    check_operator(operator)
    check_space(vmax, L_bra)
    check_space(vmax, L_ket)
    entries = space_dimension(vmax, L_bra) * space_dimension(vmax, L_ket)
    MATRIX_ENTRIES.check(entries, "the number of entries of the matrix")
