"""The components F_K as exact trigonometric series."""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpq, fmpz, fmpz_poly

from racahpy.coefficients import SignedRoot
from racahpy.so5._coupling import root
from racahpy.so5._tensors import Tensor


class Series(NamedTuple):
    """A factor times the sum of ``terms[k]`` times the k-th function of some family."""

    factor: SignedRoot
    terms: dict[int, int]


def fourier(poly: fmpz_poly, middle: int = 0, scale: int = 2) -> tuple[fmpz_poly, fmpz]:
    """(r, d) with poly((q + middle + 1/q) / scale) = r(q) / (d q^n), where n is its degree."""
    step = fmpz_poly([1, middle, 1])
    total, denominator = fmpz_poly(), fmpz(1)
    for place, coefficient in enumerate(reversed(poly.coeffs())):
        denominator = fmpz(scale) ** place
        total *= step
        total[place] += coefficient * denominator
    return total, denominator


def _series(square: fmpq, coefficients: list[fmpz]) -> Series:
    """Take out the common factor, and the sign if every term is negative."""
    content = fmpz_poly(coefficients).content()
    if all(c <= 0 for c in coefficients):
        content = -content
    terms = {k: int(c // content) for k, c in enumerate(coefficients) if c}
    return Series(root(square * content * abs(content)), terms)


def multiple_angles(tensor: Tensor, K: int) -> Series:
    """F_K in cos(k gamma) if K/2 is even, and in sin(k gamma) if it is odd."""
    square, poly = tensor.component(K)
    laurent, denominator = fourier(poly)
    if K & 2:
        coefficients = (laurent * fmpz_poly([-1, 0, 1])).coeffs()[poly.degree() + 1 :]
    else:
        coefficients = [
            c * (2 if k else 1) for k, c in enumerate(laurent.coeffs()[poly.degree() :])
        ]
    return _series(square / denominator**2, coefficients)


def powers(tensor: Tensor, K: int) -> Series:
    """F_K over sin(gamma)^(K/2), in powers of cos(gamma)."""
    square, poly = tensor.component(K)
    return _series(square, (poly // fmpz_poly([1, 0, -1]) ** (K // 4)).coeffs())
