"""The coupled product of a harmonic and a monomial, as a combination of monomials.

A tensor of rank L is a binary form of order 2L, and coupling is transvection. As that commutes with
SL(2), the quadrupole quartic may be taken in Weierstrass's form, with w = cos(3 gamma). The
monomials of one L then have different degrees in X and constant leading coefficients, so a product
is expanded in them by repeated subtraction.
"""

from __future__ import annotations

import math
from functools import lru_cache

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx

from racahpy.so5._basis import Polynomial, harmonic_polynomial, monomial_scale
from racahpy.so5._labels import Label, split
from racahpy.so5._tensors import coupling_square

_RING = fmpq_mpoly_ctx.get(("X", "w"), "lex")
_X, _W = _RING.gens()


def _transvectant(first: fmpq_mpoly, L1: int, second: fmpq_mpoly, L2: int, k: int) -> fmpq_mpoly:
    """The k-th transvectant of two forms at Y = 1; Euler's relation removes the Y derivatives."""
    derivatives = [first]
    for _ in range(k):
        derivatives.append(derivatives[-1].derivative(0))
    total = 0 * _X
    for s in range(k + 1):
        factor = math.comb(k, s) * math.perm(2 * L1 - k + s, s) * math.perm(2 * L2 - s, k - s)
        total += derivatives[k - s] * (second * ((-1) ** s * factor))
        second = second.derivative(0)
    return total


# The forms A, B and Z of racahpy.so5._tensors, after a change of variables of determinant 1.
_A = (_X**3 - 3 * _X + 2 * _W) * fmpq(2, 3)
_B = _transvectant(_A, 2, _A, 2, 2) * fmpq(-1, 48)
_Z = _transvectant(_A, 2, _B, 2, 1) * fmpq(1, 48)


@lru_cache(maxsize=512)
def _form(L: int, b: int) -> fmpq_mpoly:
    n, e = split(L)
    return _A ** (n - b) * _B**b * _Z**e


def _expand(form: fmpq_mpoly, L: int) -> Polynomial:
    n, e = split(L)
    found = {}
    while not form.is_zero():
        degree, t = map(int, form.monomial(0))
        b = degree - 3 * n - 6 * e
        factor = form.leading_coefficient() / _form(L, b).leading_coefficient()
        form = form - _form(L, b) * (factor * _W**t)
        found[b, t] = factor
    return found


@lru_cache(maxsize=16)
def _operator(label: Label, order: str) -> tuple[fmpq_mpoly, fmpq]:
    """A form, and the square of the factor that makes sqrt(8 pi^2) Psi of it."""
    polynomial, norm = harmonic_polynomial(label, order)
    L = label[2]
    form = sum((_form(L, b) * (c * _W**t) for (b, t), c in polynomial.items()), 0 * _X)
    return form, monomial_scale(L) / norm


@lru_cache(maxsize=16384)
def _direct(operator: Label, order: str, k: int, L1: int, b: int) -> Polynomial:
    """The k-th transvectant of the monomial (b, 0) and the operator, by (change of b, t)."""
    if k > 2 * L1:
        return {}
    L2 = operator[2]
    product = _transvectant(_form(L1, b), L1, _operator(operator, order)[0], L2, k)
    return {(b3 - b, t): c for (b3, t), c in _expand(product, L1 + L2 - k).items()}


def _triangle(k: int) -> list[tuple[int, int]]:
    return [(i, j) for i in range(k + 1) for j in range(k + 1 - i)]


@lru_cache(maxsize=128)
def _differences(
    operator: Label, order: str, k: int, e: int
) -> tuple[list[tuple[int, int]], fmpq_mat]:
    """Newton's series of the coefficients, which have degree k in the powers of A and B."""
    samples = {(a, b): _direct(operator, order, k, 2 * (a + b) + 3 * e, b) for a, b in _triangle(k)}
    shifts = sorted({shift for sample in samples.values() for shift in sample})
    table = {
        point: fmpq_mat(1, len(shifts), [sample.get(shift, 0) for shift in shifts])
        for point, sample in samples.items()
    }
    for da, db in ((1, 0), (0, 1)):
        for step in range(1, k + 1):
            for a, b in reversed(samples):
                if a * da + b * db >= step:
                    table[a, b] = table[a, b] - table[a - da, b - db]
    entries = [x for row in table.values() for x in row.entries()]
    return shifts, fmpq_mat(len(table), len(shifts), entries)


def coupled_products(
    operator: Label, order: str, L1: int, L3: int, largest_b: int
) -> tuple[list[Polynomial], fmpq]:
    """[sqrt(8 pi^2) Psi x monomial (b, 0)]^(L3) for b up to the largest, and a common square.

    Each product is the root of that square times a polynomial keyed by (change of b, t).
    """
    L2 = operator[2]
    k, (n, e) = L1 + L2 - L3, split(L1)
    square = _operator(operator, order)[1] * coupling_square(L1, L2, L3)
    square *= fmpq(monomial_scale(L1), monomial_scale(L3))
    powers = range(min(n, largest_b) + 1)
    if n <= k:  # no more work than the samples of the series would be
        return [_direct(operator, order, k, L1, b) for b in powers], square
    shifts, differences = _differences(operator, order, k, e)
    binomials = [[math.comb(n - b, i) * math.comb(b, j) for i, j in _triangle(k)] for b in powers]
    rows = (fmpq_mat(binomials) * differences).tolist()
    return [{shift: c for shift, c in zip(shifts, row) if c} for row in rows], square
