"""The three bases of one seniority and L, as combinations of the harmonic parts h of ``so5``.

The scalar product is the gamma overlap (8) of Yannouleas and Pacheco, Comput. Phys. Commun. 54
(1989) 315. Every vector is rational up to one square root, and all arithmetic is exact.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

from flint import fmpq, fmpq_mat

from racahpy._limits import Limit
from racahpy.oscillator._bosons import boson_measure, projected_overlaps
from racahpy.oscillator._gram_schmidt import gram_schmidt
from racahpy.oscillator._labels import Label, place
from racahpy.so5._basis import Polynomial, gram, harmonic_part, monomials
from racahpy.so5._labels import count, split
from racahpy.so5._sizes import check_harmonic, check_space
from racahpy.so5._surds import signed_square
from racahpy.so5._tensors import Tensor, from_monomials

DEGENERACY = Limit("DEGENERACY", 45)


class Family(NamedTuple):
    """Vectors in rising mu: each is a row times the h, times the root of its square."""

    rows: fmpq_mat
    squares: list[fmpq]


def _metric(lam: int, L: int) -> fmpq_mat:
    return gram(lam, L) * (2 * L + 1)


def _chacon_moshinsky(lam: int, L: int) -> fmpq_mat:
    """The functions phi in the h. Only the terms of top degree in their definition matter."""
    f, odd = math.factorial, L & 1
    rows = fmpq_mat(count(lam, L), count(lam, L))
    for i, (tau, mu) in enumerate(monomials(lam, L)):
        for r in range(tau // 3 + 1):
            left = tau - 3 * r
            rows[i, i + r] = fmpq(
                (-1) ** (mu + tau + r) * 3**left * f(tau) * f(2 * (mu + tau - r) + odd),
                2 ** (mu + left) * f(left) * f(r) * f(mu + tau - r) * f(mu + r),
            )
    return rows


@lru_cache(maxsize=512)
def published(lam: int, L: int, basis: str) -> Family:
    """The vectors that are not yet orthogonal, on the scale of their paper."""
    check_space(lam, L)
    size = count(lam, L)
    DEGENERACY.check(size, f"the number of mu at lam = {lam} and L = {L}")
    if basis == "lab":
        overlaps, squares = projected_overlaps(lam, L)
        rows = _metric(lam, L).solve(overlaps.transpose()).transpose()
        return Family(rows, [x / boson_measure(lam, L) ** 2 for x in squares])
    # Phi1 and Phi2 are each sqrt(2) times a unit quadrupole tensor.
    squares = [fmpq(1, 2 ** split(L)[0])] * size
    if basis == "intrinsic":
        return Family(_chacon_moshinsky(lam, L), squares)
    return Family(fmpq_mat([[int(i == j) for j in range(size)] for i in range(size)]), squares)


def products(lam: int, L: int, first: Family, second: Family) -> list[list[fmpq]]:
    """The overlaps of two families, without the roots of their squares."""
    return (first.rows * _metric(lam, L) * second.rows.transpose()).tolist()


@lru_cache(maxsize=512)
def orthogonal(lam: int, L: int, basis: str) -> tuple[Family, list[fmpq]]:
    """The vectors after Gram-Schmidt in rising mu, not normalised, and their squared lengths."""
    family = published(lam, L, basis)
    triangle, norms = gram_schmidt(products(lam, L, family, family))
    lengths = [norm * square for norm, square in zip(norms, family.squares)]
    return Family(fmpq_mat(triangle) * family.rows, family.squares), lengths


def vectors(lam: int, L: int, basis: str, stage: str) -> Family:
    """One basis at a stage: "published", "orthogonal" or "orthonormal"."""
    if stage == "published":
        return published(lam, L, basis)
    family, lengths = orthogonal(lam, L, basis)
    if stage == "orthogonal":
        return family
    return Family(family.rows, [x / length for x, length in zip(family.squares, lengths)])


def norm(label: Label, basis: str = "intrinsic") -> fmpq:
    """The squared length of an orthogonalised vector."""
    return orthogonal(label[0], label[2], basis)[1][place(label)]


def overlap_squares(lam: int, L: int, first: Family, second: Family) -> list[list[fmpq]]:
    """The overlaps of two families, as signed squares."""
    return [
        [signed_square(x) * s * t for x, t in zip(row, second.squares)]
        for row, s in zip(products(lam, L, first, second), first.squares)
    ]


def polynomial(label: Label, basis: str, stage: str) -> tuple[Polynomial, fmpq]:
    """A vector as monomials, and the square of their common factor."""
    lam, _, L = label
    check_harmonic(lam, L)
    rows, squares = vectors(lam, L, basis, stage)
    return harmonic_part(lam, L, rows.tolist()[place(label)]), squares[place(label)]


@lru_cache(maxsize=256)
def tensor(label: Label, basis: str, stage: str) -> Tensor:
    """The sum over K of phi_K times the conjugate of D_MK."""
    return from_monomials(label[2], *polynomial(label, basis, stage))


@lru_cache(maxsize=1024)
def in_harmonics(label: Label, basis: str, stage: str) -> list[fmpq]:
    """The signed squares of a vector's overlaps with the orthonormal harmonics, by alpha."""
    lam, _, L = label
    rows, squares = vectors(lam, L, basis, stage)
    one = Family(fmpq_mat([rows.tolist()[place(label)]]), [squares[place(label)]])
    return overlap_squares(lam, L, one, vectors(lam, L, "harmonic", "orthonormal"))[0]
