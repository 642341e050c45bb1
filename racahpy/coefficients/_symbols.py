"""Single 3j, 6j and 9j symbols and Clebsch-Gordan coefficients, in whole-number arithmetic.

The functions named ``*_doubled`` take twice each quantum number, as Python ints.
"""

from __future__ import annotations

from typing import Any

from racahpy.coefficients._halves import is_triad, twice
from racahpy.coefficients._integers import binomial_for
from racahpy.coefficients._signed_root import ZERO, SignedRoot, scaled_root
from racahpy.coefficients._sizes import ALWAYS_SMALL, NINE_J_MOMENTUM, check_size
from racahpy.coefficients._sums import racah_run, racah_sum, ritchie_sum, three_j_norm, triangle


def three_j_doubled(j1: int, j2: int, j3: int, m1: int, m2: int, m3: int) -> SignedRoot:
    if (
        m1 + m2 + m3
        or ((j1 + m1) | (j2 + m2) | (j3 + m3)) & 1
        or not (-j1 <= m1 <= j1 and -j2 <= m2 <= j2 and -j3 <= m3 <= j3)
        or not abs(j1 - j2) <= j3 <= j1 + j2
    ):
        return ZERO
    size = (j1 + j2 + j3) >> 1
    if size > ALWAYS_SMALL:
        check_size(j1, j2, j3)
    binomial = binomial_for(size)
    whole = ritchie_sum(j1, m1, j2, m2, j3, binomial)
    if (j1 - j2 - m3) & 2:
        whole = -whole
    return scaled_root(whole, *three_j_norm(j1, m1, j2, m2, j3, binomial))


def clebsch_gordan_doubled(j1: int, m1: int, j2: int, m2: int, j: int, m: int) -> SignedRoot:
    symbol = three_j_doubled(j1, j2, j, m1, m2, -m)
    if not symbol._whole:
        return ZERO
    whole = -symbol._whole if (j1 - j2 + m) & 2 else symbol._whole
    factorials = (*symbol._factorials, j + 1, j)
    return scaled_root(whole, (j + 1) * symbol._top, symbol._bottom, factorials)


def six_j_doubled(a: int, b: int, c: int, d: int, e: int, f: int) -> SignedRoot:
    if not (is_triad(a, b, c) and is_triad(a, e, f) and is_triad(b, d, f) and is_triad(c, d, e)):
        return ZERO
    size = (a + b + c + d + e + f) // 3
    if size > ALWAYS_SMALL:
        check_size(a, b, c, d, e, f)
    binomial = binomial_for(size)
    t0, f0 = triangle(a, b, c, binomial)
    t1, f1 = triangle(a, e, f, binomial)
    t2, f2 = triangle(b, d, f, binomial)
    t3, f3 = triangle(c, d, e, binomial)
    return scaled_root(racah_sum(a, b, c, d, e, f, binomial), t0, t1 * t2 * t3, f0 + f1 + f2 + f3)


def nine_j_doubled(
    a: int, b: int, c: int, d: int, e: int, f: int, g: int, h: int, i: int
) -> SignedRoot:
    """A sum over x of three 6j symbols, in which the roots that hold x cancel."""
    triads = (a, b, c), (d, e, f), (g, h, i), (a, d, g), (b, e, h), (c, f, i)
    if not all(is_triad(*triad) for triad in triads):
        return ZERO
    size = (a + b + c + d + e + f + g + h + i) // 4
    if size > ALWAYS_SMALL:
        check_size(a, b, c, d, e, f, g, h, i, limit=NINE_J_MOMENTUM)
    binomial = binomial_for(size)
    low, high = max(abs(a - i), abs(b - f), abs(d - h)), min(a + i, b + f, d + h)
    runs = (
        racah_run(low, high, a, i, c, f, b, binomial),
        racah_run(low, high, b, f, e, d, h, binomial),
        racah_run(low, high, d, h, g, i, a, binomial),
    )
    whole = sum(w * p * q * r for w, p, q, r in zip(range(low + 1, high + 2, 2), *runs))
    bottom = 1
    factorials: tuple[int, ...] = ()
    for triad in triads:
        number, more = triangle(*triad, binomial)
        bottom *= number
        factorials += more
    return scaled_root(-whole if low & 1 else whole, 1, bottom, factorials)


def three_j(j1: Any, j2: Any, j3: Any, m1: Any, m2: Any, m3: Any) -> SignedRoot:
    """The exact Wigner 3j symbol, with its arguments by rows; zero where they are not allowed.

    >>> from racahpy.coefficients import three_j
    >>> print(three_j(1, 1, 2, 1, -1, 0))
    sqrt(30)/30
    >>> float(three_j(0.5, 0.5, 1, 0.5, 0.5, -1))
    -0.5773502691896257
    """
    return three_j_doubled(twice(j1), twice(j2), twice(j3), twice(m1), twice(m2), twice(m3))


def clebsch_gordan(j1: Any, m1: Any, j2: Any, m2: Any, j: Any, m: Any) -> SignedRoot:
    """The exact coefficient <j1 m1 j2 m2 | j m> in the phase of Condon and Shortley.

    >>> from racahpy.coefficients import clebsch_gordan
    >>> print(clebsch_gordan(0.5, -0.5, 0.5, 0.5, 0, 0))
    -sqrt(2)/2
    """
    return clebsch_gordan_doubled(twice(j1), twice(m1), twice(j2), twice(m2), twice(j), twice(m))


def six_j(j1: Any, j2: Any, j3: Any, j4: Any, j5: Any, j6: Any) -> SignedRoot:
    """The exact Wigner 6j symbol, with its arguments by rows; zero where they are not allowed.

    >>> from racahpy.coefficients import six_j
    >>> print(six_j(2, 2, 2, 2, 2, 2))
    -3/70
    """
    return six_j_doubled(twice(j1), twice(j2), twice(j3), twice(j4), twice(j5), twice(j6))


def nine_j(
    j1: Any, j2: Any, j3: Any, j4: Any, j5: Any, j6: Any, j7: Any, j8: Any, j9: Any
) -> SignedRoot:
    """The exact Wigner 9j symbol, with its arguments by rows; zero where they are not allowed.

    >>> from racahpy.coefficients import nine_j
    >>> print(nine_j(1, 1, 1, 1, 1, 1, 1, 1, 0))
    1/18
    """
    return nine_j_doubled(*map(twice, (j1, j2, j3, j4, j5, j6, j7, j8, j9)))
