"""Exact and floating-point numbers: 3j, 6j and 9j symbols, rotation matrices and tables."""

from racahpy.coefficients._rotation import d_matrix, small_d, wigner_d, ylm
from racahpy.coefficients._runs import six_j_run, three_j_run
from racahpy.coefficients._signed_root import SignedRoot
from racahpy.coefficients._symbols import clebsch_gordan, nine_j, six_j, three_j
from racahpy.coefficients._table import (
    CGTable,
    cg_blocks,
    cg_count,
    cg_matrix,
    cg_table,
    load_cg_table,
)
from racahpy.coefficients._top import top_coefficients

__all__ = [
    "CGTable",
    "SignedRoot",
    "cg_blocks",
    "cg_count",
    "cg_matrix",
    "cg_table",
    "clebsch_gordan",
    "d_matrix",
    "load_cg_table",
    "nine_j",
    "six_j",
    "six_j_run",
    "small_d",
    "three_j",
    "three_j_run",
    "top_coefficients",
    "wigner_d",
    "ylm",
]
