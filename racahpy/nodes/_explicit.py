"""Wigner's d function with numerical quantum numbers, written out in sines and cosines."""

from __future__ import annotations

from functools import lru_cache
from math import comb

from sympy import Add, Expr, Mul, Rational, S, cos, expand_mul, pi, sin
from sympy.polys.domains import ZZ
from sympy.polys.rings import ring

from racahpy._limits import Limit
from racahpy.coefficients._rotation import _jacobi_form
from racahpy.coefficients._signed_root import scaled_root

EXPANDED_MOMENTUM = Limit("EXPANDED_MOMENTUM", 2000)


@lru_cache(maxsize=512)
def half_angle_series(j: int, m: int, k: int) -> tuple[Expr, tuple[tuple[int, int, int], ...]]:
    """A root r and terms (w, p, q) with d = r sum(w sin(beta/2)**p cos(beta/2)**q).

    The quantum numbers are doubled and allowed. This is the Jacobi polynomial's binomial sum.
    """
    EXPANDED_MOMENTUM.check(j // 2, "the momentum of a function to be written out")
    n, a, b, sign = _jacobi_form(j, m, k)
    factorials = n, n + a + b, n + a, n + b
    root = scaled_root(sign, comb(n + a + b, a), comb(n + a, a), factorials)._sympy_()
    terms = tuple(
        ((-1) ** s * comb(n + a, n - s) * comb(n + b, s), a + 2 * s, b + 2 * (n - s))
        for s in range(n + 1)
    )
    return root, terms


def in_half_angles(j: int, m: int, k: int, beta: Expr) -> Expr:
    """d as a homogeneous polynomial in the sine and cosine of beta/2."""
    root, terms = half_angle_series(j, m, k)
    s, c = sin(beta / 2), cos(beta / 2)
    return root * Add(*(w * s**p * c**q for w, p, q in terms))


@lru_cache(maxsize=512)
def _cosine_polynomial(j: int, m: int, k: int) -> tuple[Rational, tuple[tuple[int, int], ...]]:
    """The content and the terms (power, coefficient) of the Jacobi polynomial in cos(beta)."""
    terms = half_angle_series(j, m, k)[1]
    polynomials, x = ring("x", ZZ)
    total, power = polynomials.zero, polynomials.one
    for weight, _, _ in terms:
        total = total * (1 + x) + weight * power
        power *= 1 - x
    content, primitive = total.primitive()
    found = tuple((n, int(w)) for (n,), w in primitive.terms())
    return Rational(int(content), 2 ** (len(terms) - 1)), found


def in_full_angles(j: int, m: int, k: int, beta: Expr) -> Expr:
    """d as tables give it: in sin(beta) and cos(beta), with one half angle if j is half-odd."""
    root = half_angle_series(j, m, k)[0]
    _, a, b, _ = _jacobi_form(j, m, k)
    content, terms = _cosine_polynomial(j, m, k)
    x, both = cos(beta), min(a, b)
    pairs, single = divmod(abs(a - b), 2)
    return Mul(
        root * content / 2 ** (both + pairs),
        sin(beta) ** both,
        (1 - x if a > b else 1 + x) ** pairs,
        (sin if a > b else cos)(beta / 2) ** single,
        Add(*(w * x**n for n, w in terms)),
    )


def is_tabulated(angle: Expr) -> bool:
    """Whether the angle is a multiple of pi/4 or pi/6, where the cosine is a simple root."""
    turns = angle / pi
    return bool(turns.is_Rational and turns.q in (1, 2, 3, 4, 6))


def at_angle(j: int, m: int, k: int, beta: Expr) -> Expr:
    """d in full angles, multiplied out where that leaves a few roots."""
    if not is_tabulated(beta):
        return in_full_angles(j, m, k, beta)
    if (beta / pi).is_Integer:
        _, a, b, sign = _jacobi_form(j, m, k)
        if (beta / pi).is_even:
            return S.Zero if a else cos(beta / 2) ** b
        return S.Zero if b else sign * (-1) ** ((j - a) // 2) * sin(beta / 2) ** a
    return expand_mul(in_full_angles(j, m, k, beta).expand())
