"""The layout of a table of Clebsch-Gordan coefficients. Quantum numbers are doubled.

A sector (j1, j2, m) is the square, orthogonal matrix of all coefficients with these labels. Its
rows are j and its columns m1, both rising. A table is its sectors, one after another.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

Sector = tuple[int, int, int]


def side(j1: int, j2: int, m: int) -> int:
    """The number of rows and of columns of a sector."""
    return (j1 + j2 - max(abs(j1 - j2), abs(m))) // 2 + 1


def corner(j1: int, j2: int, m: int) -> tuple[int, int]:
    """The lowest j and the lowest m1 of a sector."""
    return max(abs(j1 - j2), abs(m)), max(-j1, m - j2)


class Extent(NamedTuple):
    """The sectors with j2 <= j1 <= top, for one m or for all. A step of 2 leaves out the halves."""

    top: int
    m: int | None
    step: int

    def sectors(self) -> Iterator[Sector]:
        top, m, step = self
        for j1 in range(0, top + 1, step):
            if m is None:
                for j2 in range(0, j1 + 1, step):
                    yield from ((j1, j2, each) for each in range(-j1 - j2, j1 + j2 + 1, 2))
            else:
                lowest = max(abs(m) - j1, (j1 + m) & 1)
                yield from ((j1, j2, m) for j2 in range(lowest, j1 + 1, 2))

    def entries(self) -> int:
        """The number of coefficients, with the sum over j1 in closed form."""
        top, m, step = self
        total = 0
        for j2 in range(0, top + 1, step):
            full = j2 + 1
            if m is None:
                pairs = (top - j2) // step + 1
                total += pairs * (full**2 + 2 * _squares(j2))
                total += step * pairs * (pairs - 1) // 2 * full**2
            else:
                # The side grows by one with each j1, until it is full.
                first = j2 + (m & 1)
                before = (first + j2 - abs(m)) // 2
                last = before + (top - first) // 2 + 1
                total += _squares(min(last, full)) - _squares(min(before, full))
                total += max(last - max(before, full), 0) * full**2
        return total


def _squares(n: int) -> int:
    """The sum of the squares from 1 to n."""
    return n * (n + 1) * (2 * n + 1) // 6 if n > 0 else 0
