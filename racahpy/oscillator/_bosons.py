"""Harmonics as polynomials in the five boson operators, or equally in the coordinates alpha_m.

The variables are eta_-2, eta_-1, sqrt(6) eta_0, eta_1 and eta_2, in which the ladder operators and
the generating functions of ``racahpy.so5`` have whole coefficients. Equation numbers are those of
Deveikis et al., Lect. Notes Comput. Sci. 12291 (2020) 206.
"""

from __future__ import annotations

import math
from collections import defaultdict
from functools import cache
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx, fmpz, fmpz_poly
from sympy import Expr

from racahpy._limits import Limit
from racahpy.coefficients._integers import factorial_core
from racahpy.so5._basis import Polynomial, monomials
from racahpy.so5._labels import lowest_seniority, split, triplets
from racahpy.so5._surds import multiple, surd

BOSONS = Limit("BOSONS", 150)

Amplitudes = dict[tuple[int, ...], Expr]

_RING = fmpq_mpoly_ctx.get(("a", "b", "c", "d", "e"), "lex")
_ETA = _RING.gens()
# 6 beta^2, or 12 S+.
_PAIR = _ETA[2] ** 2 + 12 * (_ETA[0] * _ETA[4] - _ETA[1] * _ETA[3])


def _generators(a: Any, b: Any, c: Any, d: Any, e: Any) -> tuple[Any, Any, Any, Any]:
    """Phi1, Phi2, cos(3 gamma) and Phi4 at M = L, made homogeneous, up to ``_scale``."""
    cosine = c**3 - 18 * c * (2 * a * e + b * d) + 54 * (e * b**2 + a * d**2)
    return e, 3 * d**2 - 2 * c * e, cosine, c * d * e - d**3 - 2 * b * e**2


def _scale(lam: int, L: int) -> fmpq:
    """The square of the factor that all products of generators and pairs of one degree share."""
    n, odd = split(L)
    return fmpq(2**n * 3**odd, 6 ** (lam - lowest_seniority(L)))


def boson_measure(lam: int, L: int) -> fmpq:
    """The overlap of two boson states over that of their gamma functions."""
    return fmpq(math.prod(range(1, 2 * lam + 4, 2)), 2 * (2 * L + 1))


def projected_overlaps(lam: int, L: int) -> tuple[fmpq_mat, list[fmpq]]:
    """The boson overlaps of the projected states (43), a row each, with the h of ``so5``.

    Each row is still to be multiplied by the root of its entry in the list. The state is the
    projection of eta_-1^(lam - mu) eta_2^mu, so its overlap with a harmonic is one coefficient of
    that harmonic at M = 3 mu - lam. All of those come from exp(s L-) at eta_-1 = eta_2 = 1, where
    beta vanishes and only the top monomial is left.
    """
    n, odd = split(L)
    s = fmpz_poly([0, 1])
    first, second, cosine, fourth = _generators(0 * s, s**0, 6 * s, 3 * s**2, 1 + 2 * s**3)
    series = [first ** (n - b) * second**b * cosine**t * fourth**odd for b, t in monomials(lam, L)]
    rows, squares = [], []
    for mu in triplets(lam, L):
        steps = L + lam - 3 * mu
        rows.append([poly[steps] for poly in series])
        weight = fmpz.fac_ui(lam - mu) * fmpz.fac_ui(mu)
        squares.append(_scale(lam, L) * weight**2 / math.comb(2 * L, steps))
    return fmpq_mat(rows), squares


def _highest_weight(lam: int, L: int, polynomial: Polynomial) -> Any:
    n, odd = split(L)
    first, second, cosine, fourth = _generators(*_ETA)
    spare = lam - lowest_seniority(L)
    scalars: dict[int, Any] = defaultdict(lambda: 0 * first)
    for (b, t), coefficient in polynomial.items():
        scalars[b] += cosine**t * (_PAIR ** ((spare - b - 3 * t) // 2) * coefficient)
    total = 0 * first
    for b in range(max(scalars), -1, -1):
        total = total * second + scalars[b] * first ** (n - b)
    return total * fourth**odd


def _lowered(poly: Any) -> Any:
    """L- times the state."""
    terms = (weight * _ETA[k] * poly.derivative(k + 1) for k, weight in enumerate((2, 6, 1, 2)))
    return sum(terms, 0 * poly)


def check_bosons(N: int) -> None:
    BOSONS.check(N, "the number of bosons of a state whose amplitudes are listed")


def amplitudes(
    n: int, lam: int, L: int, M: int, polynomial: Polynomial, square: fmpq
) -> Amplitudes:
    """The amplitudes of a harmonic polynomial times a signed root, at M and with n pairs added.

    Lowering (45) and raising (47) keep the norm.
    """
    poly = _highest_weight(lam, L, polynomial)
    for _ in range(L - M):
        poly = _lowered(poly)
    square *= _scale(lam, L) / (math.factorial(L - M) * math.perm(2 * L, L - M))
    poly *= _PAIR**n
    square /= math.prod(72 * k * (2 * (lam + k) + 3) for k in range(1, n + 1))
    found = {}
    # Taking a root is the slow step, and many amplitudes share theirs.
    root = cache(lambda core: surd(core * square))
    for powers, coefficient in poly.terms():
        numbers = tuple(map(int, powers))
        weight = 6 ** numbers[2] * math.prod(map(math.factorial, numbers))
        core = factorial_core([*numbers, 3 * (numbers[2] & 1)])
        found[numbers] = multiple(coefficient * math.isqrt(weight // core), root(core))
    return dict(sorted(found.items()))
