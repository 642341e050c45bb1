"""The harmonics of one L as combinations of monomials, in rational arithmetic with no integrals.

With L = 2n + 3e, the monomial (b, t) is Phi1^(n-b) Phi2^b cos(3 gamma)^t Phi4^e, of degree
n + 3e + b + 3t; the Phi are those of Caprio, Rowe and Welsh, Comput. Phys. Commun. 180 (2009)
1150, eq. (15). The monomials of one degree form a layer, indexed by rising t. The harmonic part h
of a monomial is that monomial plus lower layers. Overlaps leave out the factor 8 pi^2.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_mat

from racahpy.so5._labels import Label, count, lowest_seniority, split, triplets
from racahpy.so5._sizes import check_space

# The coefficient of each monomial (b, t).
Polynomial = dict[tuple[int, int], fmpq]

_UNIT = fmpz_mat([[1]])


def monomials(degree: int, L: int) -> list[tuple[int, int]]:
    """The (b, t) of one layer."""
    spare = degree - lowest_seniority(L)
    return [(spare - 3 * t, t) for t in triplets(degree, L)]


@lru_cache(maxsize=2048)
def _laplacian(degree: int, L: int) -> list[fmpq_mat]:
    """The parts of the Laplacian in five dimensions that lead one, two and three layers down."""
    n, _ = split(L)
    sources = monomials(degree, L)
    targets = [triplets(degree - drop, L) for drop in (2, 4, 6)]
    parts = [fmpq_mat(len(sources), len(powers)) for powers in targets]
    for row, (b, t) in enumerate(sources):
        for part, power, factor in (
            (0, t, 4 * b * (b - 1)),
            (0, t - 1, 6 * (n - b) * t),
            (1, t - 1, 12 * b * t),
            (2, t - 2, 9 * t * (t - 1)),
        ):
            if factor:
                parts[part][row, power - targets[part].start] = factor
    return parts


def _next_layer(above: Sequence[fmpq_mat], v: int, L: int) -> fmpq_mat:
    """The layer that the Casimir equation for seniority v demands below the given ones."""
    degree = v - 2 * len(above)
    total = above[-1] * _laplacian(degree + 2, L)[0]
    for steps in range(2, min(len(above), 3) + 1):
        total += above[-steps] * _laplacian(degree + 2 * steps, L)[steps - 1]
    return total / (degree * (degree + 3) - v * (v + 3))


@lru_cache(maxsize=128)
def _identity(size: int) -> fmpq_mat:
    return fmpq_mat(size, size, [int(i == j) for i in range(size) for j in range(size)])


@lru_cache(maxsize=4096)
def layers(v: int, L: int, depth: int) -> list[fmpq_mat]:
    """The h of (v, L), a row each, in the layers of degree v, v - 2, ..., v - 2 depth."""
    if not depth:
        return [_identity(count(v, L))]
    above = layers(v, L, depth - 1)
    return [*above, _next_layer(above, v, L)]


def harmonic_parts(rows: Sequence[fmpq_mat], degree: int, L: int) -> list[fmpq_mat]:
    """Turn the layers degree, degree - 2, ... of some polynomials into coefficients of the h."""
    parts = list(rows)
    for level in range(len(parts) - 1):
        lower = layers(degree - 2 * level, L, len(parts) - 1 - level)
        for steps in range(1, len(lower)):
            parts[level + steps] = parts[level + steps] - parts[level] * lower[steps]
    return parts


@lru_cache(maxsize=128)
def _shift(size: int) -> fmpq_mat:
    """The matrix that puts a column of zeros in front of size - 1 others."""
    return fmpq_mat(size - 1, size, _identity(size).entries()[size:])


@lru_cache(maxsize=16)
def _times_cosine(v: int, L: int) -> list[fmpq_mat]:
    """cos(3 gamma) times the h of seniority v, in the h of v + 3, v + 1, v - 1 and v - 3."""
    rows = []
    for level, layer in enumerate(layers(v, L, 3)):
        # The layer three degrees higher has the same b at t + 1, and may start with t = 0.
        size = count(v + 3 - 2 * level, L)
        rows.append(layer if size == layer.ncols() else layer * _shift(size))
    return harmonic_parts(rows, v + 3, L)


def _lowest_norm(L: int) -> fmpq:
    n, e = split(L)
    rising = math.prod((fmpq(5, 2) + k for k in range(n + 3 * e)), start=fmpq(1))
    return math.factorial(n) * ((n + 2) * fmpq(2 * n + 5, 2) if e else fmpq(2, 3)) / rising


@lru_cache(maxsize=32)
def _known_grams(L: int) -> dict[int, fmpq_mat]:
    first = lowest_seniority(L)
    empty = {first - steps: fmpq_mat(0, 0) for steps in (1, 2)}
    return empty | {first: fmpq_mat(1, 1, [_lowest_norm(L)])}


def gram(v: int, L: int) -> fmpq_mat:
    """The overlaps of the h of (v, L). They follow from lower ones as cos(3 gamma) is Hermitian."""
    if not count(v, L):
        return fmpq_mat(0, 0)
    check_space(v, L)
    known = _known_grams(L)
    if v not in known:
        for u in range(lowest_seniority(L), v + 1):
            if u not in known:
                parts = _times_cosine(u, L)
                rise = _times_cosine(u - 1, L)[1]
                known[u] = _next_gram(rise, parts[2] * known[u - 1], parts[3] * known[u - 3])
    return known[v]


def _next_gram(rise: fmpq_mat, one_below: fmpq_mat, three_below: fmpq_mat) -> fmpq_mat:
    """The Gram matrix of v, from the elements of cos(3 gamma) to v - 1 and to v - 3.

    ``rise`` expands cos(3 gamma) times the h of v - 1 in those of v.
    """
    size = three_below.nrows()
    if three_below.ncols() == size:
        return three_below
    # The monomial with t = 0 is no multiple of cos(3 gamma), so its norm needs v - 1.
    rows = three_below.tolist()
    known = sum((rise[0, i + 1] * x for i, x in enumerate(rows[0])), fmpq(0))
    column = [(one_below[0, 0] - known) / rise[0, 0], *rows[0]]
    return fmpq_mat([[x, *row] for x, row in zip(column, rows)])


class Basis(NamedTuple):
    """The orthonormal states of one (v, L); list and row indices are alpha - 1.

    A state is ``rows[i]`` times the h, over the root of ``norms[i]``. Its overlap with a
    combination c of the h is ``(c * duals)[i]`` times the root of ``weights[i]``.
    """

    rows: fmpz_mat
    norms: list[fmpq]
    duals: fmpz_mat
    weights: list[fmpq]


def _primitive(vector: Sequence[fmpq]) -> tuple[list[fmpz], fmpq]:
    """Coprime whole numbers, and the positive factor that makes the vector of them."""
    poly = fmpq_poly(list(vector))
    top = poly.numer()
    content = top.content()
    entries = [x // content for x in top.coeffs()]
    return entries + [fmpz(0)] * (len(vector) - len(entries)), fmpq(content, poly.denom())


@lru_cache(maxsize=1024)
def basis(v: int, L: int, order: str) -> Basis:
    """Gram-Schmidt on the h in rising or falling t; each keeps its own coefficient positive."""
    overlaps = gram(v, L).tolist()
    size = len(overlaps)
    if size == 1:
        return Basis(_UNIT, overlaps[0], _UNIT, overlaps[0])
    sequence = range(size) if order == "rising" else range(size - 1, -1, -1)
    # A polynomial serves as a vector: the overlaps with each h, then the coefficients of each h.
    pending = [fmpq_poly(overlaps[i] + [0] * i + [1]) for i in sequence]
    rows, norms, duals, weights = [], [], [], []
    for pivot in sequence:
        first, *others = pending
        norm = first[pivot]
        pending = [other - first * (other[pivot] / norm) for other in others]
        entries = first.coeffs()
        row, scale = _primitive(entries[size:] + [0] * (2 * size - len(entries)))
        dual, dual_scale = _primitive(entries[:size])
        rows += row
        duals += dual
        norms.append(norm / scale**2)
        weights.append(dual_scale**2 / norm)
    return Basis(
        fmpz_mat(size, size, rows), norms, fmpz_mat(size, size, duals).transpose(), weights
    )


def harmonic_part(v: int, L: int, combination: Sequence[fmpq]) -> Polynomial:
    """All monomials of a combination of the h of (v, L), given by rising t."""
    found = [fmpq_mat(1, len(combination), list(combination))]
    for _ in range((v - lowest_seniority(L)) // 2):
        found.append(_next_layer(found, v, L))
    return {
        monomial: coefficient
        for level, layer in enumerate(found)
        for monomial, coefficient in zip(monomials(v - 2 * level, L), layer.entries())
        if coefficient
    }


def harmonic_polynomial(label: Label, order: str) -> tuple[Polynomial, fmpq]:
    """(p, norm), where sqrt(8 pi^2) Psi is p over the root of the norm."""
    v, alpha, L = label
    states = basis(v, L, order)
    return harmonic_part(v, L, states.rows.tolist()[alpha - 1]), states.norms[alpha - 1]


def monomial_scale(L: int) -> int:
    """The square of the factor between a monomial and the product of its rational forms."""
    n, e = split(L)
    return 3**n * 162**e
