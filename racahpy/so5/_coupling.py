"""SO(5) > SO(3) Clebsch-Gordan coefficients, one at a time or for a whole pair of L.

Equation numbers are those of Caprio, Rowe and Welsh, Comput. Phys. Commun. 180 (2009) 1150.
Inside the package an exact value is its signed square, an ``fmpq``.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import sympy
from flint import fmpq, fmpq_mat, fmpz

from racahpy.coefficients import SignedRoot
from racahpy.coefficients._signed_root import ZERO, scaled_root
from racahpy.so5._basis import Polynomial, basis, harmonic_parts, layers, monomials
from racahpy.so5._labels import (
    Label,
    as_label,
    as_order,
    can_couple,
    count,
    dimension,
    lowest_seniority,
    natural,
    seniorities_couple,
    triplets,
)
from racahpy.so5._products import coupled_products
from racahpy.so5._sizes import SENIORITY, check_harmonic
from racahpy.so5._tensors import couple, harmonic_tensor, overlap

NOUGHT = fmpq(0)


def root(square: fmpq) -> SignedRoot:
    """The number that has this signed square."""
    return scaled_root(1 if square > 0 else -1, abs(square.p), square.q) if square else ZERO


@lru_cache(maxsize=4096)
def doubly_reduced_square(v1: int, v2: int, v3: int) -> fmpq:
    """8 pi^2 times the square of <v3|||v2|||v1>, eq. (29), for seniorities that couple."""
    f = fmpz.fac_ui
    half = (v1 + v2 + v3) // 2
    square = fmpq((2 * v1 + 3) * (2 * v2 + 3) * (half + 2), (v3 + 1) * (v3 + 2))
    square *= fmpq(f(half + 1) ** 2, f(2 * half + 3))
    for v in (v1, v2, v3):
        square *= fmpq(f(2 * (half - v) + 1), f(half - v) ** 2)
    return square


@lru_cache(maxsize=4096)
def exchange_factor(v1: int, L1: int, L2: int, v3: int, L3: int) -> fmpq:
    """The signed square of (3; 2 | 1) over (1; 2 | 3), eq. (31)."""
    sign = -1 if (L1 + L2 + L3) & 1 else 1
    return fmpq(sign * dimension(v1) * (2 * L3 + 1), dimension(v3) * (2 * L1 + 1))


@lru_cache(maxsize=4096)
def _triple_overlap(small: Label, middle: Label, large: Label, order: str) -> fmpq:
    second, first, third = (harmonic_tensor(label, order) for label in (small, middle, large))
    return overlap(third, couple(second, first, third.L)) * (2 * third.L + 1)


def reduced_square(bra: Label, operator: Label, ket: Label, order: str) -> fmpq:
    """8 pi^2 times the signed square of <bra||operator||ket>, from the overlap (21)."""
    if not can_couple(ket, operator, bra):
        return NOUGHT
    for v, _, L in (bra, operator, ket):
        check_harmonic(v, L)
    # The element has the symmetry of a 3j symbol, so the two smallest tensors are coupled.
    a, b, c = operator, ket, bra
    is_odd = (a[2] + b[2] + c[2]) & ((a > b) + (a > c) + (b > c)) & 1
    square = _triple_overlap(*sorted((a, b, c)), order)
    return -square if is_odd else square


def coefficient_square(first: Label, second: Label, third: Label, order: str) -> fmpq:
    """The signed square of (first; second | third), for labels that exist."""
    if not (square := reduced_square(third, second, first, order)):
        return NOUGHT
    return square / ((2 * third[2] + 1) * doubly_reduced_square(first[0], second[0], third[0]))


def clebsch_gordan(first: Any, second: Any, third: Any, order: str = "rising") -> SignedRoot:
    """The SO(5) > SO(3) coefficient (first; second | third) of three labels, as a signed root.

    >>> from racahpy import so5
    >>> print(so5.clebsch_gordan((1, 1, 2), (2, 1, 2), (3, 1, 3)))
    sqrt(35)/7
    """
    first, second, third = map(as_label, (first, second, third))
    return root(coefficient_square(first, second, third, as_order(order)))


def with_true_norm(square: fmpq) -> sympy.Expr:
    """The number whose signed square, times 8 pi^2, is given."""
    return sympy.sympify(root(square / 8)) / sympy.pi


def reduced_element(bra: Any, operator: Any, ket: Any, order: str = "rising") -> sympy.Expr:
    """The SO(3)-reduced element <bra||Psi_operator||ket> of three normalised harmonics.

    The full element is (L1 M1 L2 M2 | L3 M3) / sqrt(2 L3 + 1) times it, where 1 is the ket.

    >>> from racahpy import so5
    >>> so5.reduced_element((1, 1, 2), (1, 1, 2), (0, 1, 0))
    sqrt(15)/(4*pi)
    """
    bra, operator, ket = map(as_label, (bra, operator, ket))
    return with_true_norm(reduced_square(bra, operator, ket, as_order(order)))


def doubly_reduced_element(v3: Any, v2: Any, v1: Any) -> sympy.Expr:
    """The SO(5)-reduced element <v3|||Psi_v2|||v1>, which is never negative.

    ``reduced_element`` is sqrt(2 L3 + 1) times the Clebsch-Gordan coefficient times this.

    >>> from racahpy import so5
    >>> so5.doubly_reduced_element(1, 1, 0)
    sqrt(3)/(4*pi)
    """
    v1, v2, v3 = (natural(v, "a seniority") for v in (v1, v2, v3))
    if not seniorities_couple(v1, v2, v3):
        return sympy.S.Zero
    SENIORITY.check(max(v1, v2, v3), "the seniority")
    return with_true_norm(doubly_reduced_square(v1, v2, v3))


def _layer_maps(
    products: list[Polynomial], degree: int, L1: int, L3: int, top: int, depth: int
) -> list[fmpq_mat]:
    """The products of one layer of L1, in the layers top, top - 2, ..., top - 2 depth of L3."""
    sources = monomials(degree, L1)
    targets = [triplets(top - 2 * level, L3) for level in range(depth + 1)]
    maps = [fmpq_mat(len(sources), len(powers)) for powers in targets]
    offset = top - lowest_seniority(L3) - degree + lowest_seniority(L1)
    for row, (b, t) in enumerate(sources):
        for (db, dt), coefficient in products[b].items():
            if (level := (offset - db - 3 * dt) // 2) <= depth:
                maps[level][row, t + dt - targets[level].start] = coefficient
    return maps


def rising_blocks(
    operator: Label, L1: int, L3: int, vmax: int, order: str
) -> Iterator[tuple[int, int, list[list[fmpq]]]]:
    """(v1, v3, the signed squares of (1; operator | 3) by alpha1 and alpha3) for v1 <= v3 <= vmax.

    Only the top layers of a product reach v3 >= v1, and none needs an integral.
    """
    v2, _, L2 = operator
    first = lowest_seniority(L1)
    if (
        not abs(L1 - L2) <= L3 <= L1 + L2
        or 1 in (L1, L3)
        or max(first, lowest_seniority(L3)) > vmax
    ):
        return
    products, square = coupled_products(operator, order, L1, L3, vmax - first)
    maps: dict[int, list[fmpq_mat]] = {}
    for v1 in range(first, vmax + 1):
        depth = min(v2 // 2, v1)
        maps[v1] = _layer_maps(products, v1, L1, L3, v1 + v2, depth)
        targets = [
            level
            for level in range(depth + 1)
            if (v3 := v1 + v2 - 2 * level) <= vmax and count(v3, L3)
        ]
        if not targets or not count(v1, L1):
            continue
        product = list(maps[v1])
        for above, layer in enumerate(layers(v1, L1, depth)[1:], 1):
            for level, matrix in zip(range(above, depth + 1), maps.get(v1 - 2 * above, ())):
                product[level] = product[level] + layer * matrix
        parts = harmonic_parts(product, v1 + v2, L3)
        kets = basis(v1, L1, order)
        for level in reversed(targets):
            v3 = v1 + v2 - 2 * level
            bras = basis(v3, L3, order)
            whole, denominator = parts[level].numer_denom()
            common = square / (doubly_reduced_square(v1, v2, v3) * denominator**2)
            block = []
            for row, norm in zip((kets.rows * whole * bras.duals).tolist(), kets.norms):
                factor = common / norm
                block.append(
                    [x * abs(x) * factor * w if x else NOUGHT for x, w in zip(row, bras.weights)]
                )
            yield v1, v3, block
