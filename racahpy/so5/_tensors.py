"""Spherical tensors on the four-sphere, as whole polynomials in cos(gamma).

With x = cos(gamma) and y = sin(gamma)/sqrt(3), a tensor is the sum of p_K z^(K/2) over even K of
both signs, where F_K = p_K / sqrt(binomial(2L, L + K) (1 + delta_K0)). Stretched coupling is then
the product of polynomials in z, and the generating functions are

    Phi1 = sqrt(3) A,    A = 2x + y (z + 1/z)
    Phi2 = sqrt(3) B,    B = 2 (4x^2 - 1) - 2x A
    Phi4 = sqrt(162) Z,  Z = y (4x^2 - 1) (z - 1/z) / 3
"""

from __future__ import annotations

import math
from functools import lru_cache, reduce
from typing import NamedTuple

from flint import fmpq, fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from racahpy.so5._basis import Polynomial, harmonic_polynomial, monomial_scale
from racahpy.so5._labels import Label, split

_ZERO = fmpz_poly()
_X = fmpz_poly([0, 1])
_SINE_SQUARED = 1 - _X**2
# sin(3 gamma) / sin(gamma)
_MEASURE = 4 * _X**2 - 1
COS_3GAMMA = 4 * _X**3 - 3 * _X


class Tensor(NamedTuple):
    """The function with p_K = sqrt(square) y^(k mod 2) polys[k](x) for k = K/2 >= 0."""

    L: int
    square: fmpq
    polys: tuple[fmpz_poly, ...]

    def component(self, K: int) -> tuple[fmpq, fmpz_poly]:
        """(s, p) with F_K = sqrt(s) sin(gamma)^(K/2 mod 2) p(cos(gamma)), for even K in 0..L."""
        return self.square / _weight(self.L, K // 2), self.polys[K // 2]


def _weight(L: int, k: int) -> int:
    return math.comb(2 * L, L + 2 * k) * (3 if k & 1 else 1 if k else 2)


def _reduced(L: int, square: fmpq, polys: list[fmpz_poly]) -> Tensor:
    content = reduce(fmpz.gcd, (p.content() for p in polys)) or fmpz(1)
    return Tensor(L, square * content**2, tuple(p // content for p in polys))


def _three_y(k: int, neighbours: fmpz_poly) -> fmpz_poly:
    """3y times terms of the other parity, as the polynomial stored at k."""
    return 3 * neighbours if k & 1 else _SINE_SQUARED * neighbours


def from_monomials(L: int, polynomial: Polynomial, square: fmpq | int = 1) -> Tensor:
    """The tensor sqrt(square) times a combination of the monomials (b, t) of one L."""
    n, e = split(L)
    common = reduce(fmpz.lcm, (fmpq(c).q for c in polynomial.values()), fmpz(1))
    by_b = [fmpz_poly() for _ in range(n + 1)]
    for (b, t), coefficient in polynomial.items():
        by_b[b][t] = (fmpq(coefficient) * common).p
    # Horner's rule in B leaves a polynomial in A, and Horner's rule in 3A one in z.
    in_a: list[fmpz_poly] = []
    constant, linear, six_x = 2 * _MEASURE, -2 * _X, 6 * _X
    for in_cosine in reversed(by_b):
        in_a = [constant * p + linear * q for p, q in zip([*in_a, _ZERO], [_ZERO, *in_a])]
        in_a[-1] += in_cosine(COS_3GAMMA)
    polys = [in_a.pop()]
    while in_a:
        padded = [polys[1] if len(polys) > 1 else _ZERO, *polys, _ZERO, _ZERO]
        polys = [
            six_x * padded[k + 1] + _three_y(k, padded[k] + padded[k + 2])
            for k in range(len(polys) + 1)
        ]
        polys[0] += in_a.pop() * 3 ** (len(polys) - 1)
    if e:
        padded = [*polys, _ZERO, _ZERO]
        polys = [_ZERO] + [
            _MEASURE * _three_y(k, padded[k - 1] - padded[k + 1]) for k in range(1, n + 2)
        ]
    return _reduced(L, fmpq(square) * monomial_scale(L) / (common * 3 ** (n + 2 * e)) ** 2, polys)


@lru_cache(maxsize=256)
def harmonic_tensor(label: Label, order: str) -> Tensor:
    """sqrt(8 pi^2) Psi."""
    polynomial, norm = harmonic_polynomial(label, order)
    return from_monomials(label[2], polynomial, 1 / norm)


def coupling_square(L1: int, L2: int, L3: int) -> fmpq:
    """The square of the factor that turns a transvectant into an SO(3)-coupled product."""
    f = fmpz.fac_ui
    return fmpq(
        (2 * L3 + 1) * f(L1 - L2 + L3) * f(L2 - L1 + L3) * f(2 * L3),
        f(L1 + L2 - L3) * f(L1 + L2 + L3 + 1) * f(2 * L1) * f(2 * L2),
    )


@lru_cache(maxsize=64)
def _coupling_weights(L1: int, L2: int, L3: int) -> list[list[fmpz]]:
    """The whole numbers of the Clebsch-Gordan coefficients, by rising even K1 and K2."""
    k = L1 + L2 - L3

    def falling(L: int, sign: int) -> list[list[int]]:
        return [
            [math.perm(L - sign * K, s) * math.perm(L + sign * K, k - s) for s in range(k + 1)]
            for K in range(-(L & ~1), L + 1, 2)
        ]

    signs = [(-1) ** s * math.comb(k, s) for s in range(k + 1)]
    first = fmpz_mat([[c * x for c, x in zip(signs, row)] for row in falling(L1, 1)])
    return (first * fmpz_mat(falling(L2, -1)).transpose()).tolist()


def couple(second: Tensor, first: Tensor, L: int) -> Tensor:
    """[second x first]^(L), whose Clebsch-Gordan coefficient has ``first`` in its first column."""
    weights = _coupling_weights(first.L, second.L, L)
    top1, top2 = first.L // 2, second.L // 2
    polys = []
    for k in range(L // 2 + 1):
        plain, with_y_squared = _ZERO, _ZERO
        for k1 in range(max(-top1, k - top2), min(top1, k + top2) + 1):
            k2 = k - k1
            weight = weights[k1 + top1][k2 + top2]
            if ((k1 < 0) * first.L + (k2 < 0) * second.L) & 1:
                weight = -weight
            term = first.polys[abs(k1)] * (weight * second.polys[abs(k2)])
            if k1 & k2 & 1:
                with_y_squared += term
            else:
                plain += term
        polys.append(3 * plain + _SINE_SQUARED * with_y_squared)
    square = first.square * second.square * coupling_square(first.L, second.L, L) / 9
    return _reduced(L, square, polys)


def scalar_product(first: Tensor, second: Tensor) -> fmpq_poly:
    """The sum over K >= 0 of F_K F'_K, in cos(gamma) and without the roots of the two squares."""
    weights = [_weight(first.L, k) for k in range(len(first.polys))]
    common = math.lcm(*weights)
    sums = [_ZERO, _ZERO]
    for k, (p, q) in enumerate(zip(first.polys, second.polys)):
        sums[k & 1] += p * q * (common // weights[k])
    return fmpq_poly(sums[0] + _SINE_SQUARED * sums[1], common)


def sector_integral(integrand: fmpq_poly) -> fmpq:
    """The integral of a polynomial in cos(gamma) with sin(3 gamma) over 0..pi/3."""
    primitive = (integrand * _MEASURE).integral()
    return primitive(fmpq(1)) - primitive(fmpq(1, 2))


def overlap(first: Tensor, second: Tensor) -> fmpq:
    """The signed square of the overlap at equal L and M, without the factor 8 pi^2."""
    value = sector_integral(scalar_product(first, second)) * fmpq(2, 2 * first.L + 1)
    return value * abs(value) * first.square * second.square
