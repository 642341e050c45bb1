"""Ritchie's top coefficients."""

from __future__ import annotations

from typing import Any

from racahpy.coefficients._halves import half
from racahpy.coefficients._integers import flint
from racahpy.coefficients._signed_root import SignedRoot, scaled_root
from racahpy.coefficients._sizes import check_memory
from racahpy.coefficients._table import extent


def top_coefficients(J: Any, *, halves: bool = False) -> dict[tuple[Any, ...], SignedRoot]:
    """The exact <j1 j2 j2 -j2 | j 0> by (j1, j2, j), for j2 <= j1 <= J. All are positive.

    Each square is the one before times a small fraction; Ritchie (2018), (21) to (23).

    >>> from racahpy.coefficients import top_coefficients
    >>> tops = top_coefficients(10)
    >>> len(tops), str(tops[2, 1, 3])
    (506, 'sqrt(5)/5')
    """
    top, _, step = extent(J, 0, halves)
    count = sum((j2 + 1) * ((top - j2) // 2 + 1) for j2 in range(0, top + 1, step))
    check_memory(count * (350 + top // 2), f"a table of {count:,} top coefficients")
    fraction = flint().fmpq
    names = [half(j) for j in range(top + 1)]
    tops = {}
    for j1 in range(0, top + 1, step):
        lowest = fraction(1, 1 + (j1 & 1))
        for j2 in range(j1 & 1, j1 + 1, 2):
            d, s = (j1 - j2) >> 1, (j1 + j2) >> 1
            if j2 > 1:
                lowest *= fraction(s, 4 * d + 6)
            square = lowest
            for j in range(d, s + 1):
                if j > d:
                    square *= fraction(
                        (2 * j + 1) * (j + d) * (s - j + 1), (2 * j - 1) * (j - d) * (s + j + 1)
                    )
                tops[names[j1], names[j2], j] = scaled_root(1, int(square.p), int(square.q))
    return tops
