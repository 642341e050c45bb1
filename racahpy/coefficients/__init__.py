"""Exact and floating-point numbers: 3j, 6j and 9j symbols, rotation matrices and tables."""

from racahpy.coefficients._rotation import d_matrix, small_d, wigner_d, ylm
from racahpy.coefficients._signed_root import SignedRoot
from racahpy.coefficients._symbols import clebsch_gordan, nine_j, six_j, three_j

__all__ = [
    "SignedRoot",
    "clebsch_gordan",
    "d_matrix",
    "nine_j",
    "six_j",
    "small_d",
    "three_j",
    "wigner_d",
    "ylm",
]
