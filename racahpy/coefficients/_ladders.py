"""Clebsch-Gordan coefficients by recursion in m1, for thousands of rows at once.

A row holds the coefficients of one (j1, j2, j, m), doubled here. Each is climbed from both ends
to the mean of m1, which floats need: that way leads into the classical region and never out.
Equation numbers are those of Ritchie (2018).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from racahpy.coefficients._integers import binomial_row
from racahpy.coefficients._scaled import factorial_roots, joined
from racahpy.coefficients._sectors import Sector, side

_ROWS_AT_ONCE = 8192
_LEAST_PLAIN_EXPONENT = -900


class _Rows(NamedTuple):
    j1: Any
    j2: Any
    j: Any
    m: Any
    first: Any  # the places of the lowest and the highest m1 in the table
    last: Any

    def take(self, which: Any) -> _Rows:
        return _Rows(*(column[which] for column in self))


def fill(sectors: Sequence[Sector], exact: bool) -> Any:
    """The entries of the sectors in one flat array: the whole numbers G if exact, else floats."""
    sides = [side(*sector) for sector in sectors]
    starts = [0, *accumulate(n * n for n in sides)]
    values = np.empty(starts[-1], dtype=object if exact else float)
    places = {sector: k for k, sector in enumerate(sectors)}
    mirrors = {
        k: places[j1, j2, -m]
        for (j1, j2, m), k in places.items()
        if m < 0 and (j1, j2, -m) in places
    }
    batch, rows = [], 0
    for k, sector in enumerate(sectors):
        if k not in mirrors:
            batch.append((*sector, sides[k], starts[k]))
            rows += sides[k]
        if batch and (rows >= _ROWS_AT_ONCE or k == len(sectors) - 1):
            _fill_rows(_rows_of(batch), values)
            batch, rows = [], 0
    for k, source in mirrors.items():
        n = sides[k]
        image = values[starts[k] : starts[k + 1]].reshape(n, n)
        image[:] = values[starts[source] : starts[source + 1]].reshape(n, n)[:, ::-1]
        odd = image[n % 2 :: 2]
        np.subtract(0, odd, out=odd)
    return values


def _rows_of(batch: Sequence[tuple[int, ...]]) -> _Rows:
    sectors = np.array(batch, dtype=np.int64)
    sides = sectors[:, 3]
    j1, j2, m, length, start = np.repeat(sectors, sides, axis=0).T
    row = np.arange(len(m)) - np.repeat(np.cumsum(sides) - sides, sides)
    first = start + row * length
    return _Rows(j1, j2, j1 + j2 - 2 * (length - 1 - row), m, first, first + length - 1)


def _fill_rows(rows: _Rows, values: Any) -> None:
    """The upper part of a row comes from its top, and the lower part from the row of -m by (26)."""
    level = rows.take(rows.m == 0)
    _climb(level, (level.last - level.first) // 2 + 1, values, upper=True, lower=True)
    # <j1 0 j2 0|j 0> vanishes for an odd j1 + j2 + j, and should do so in floats too.
    vanishing = level.take((level.j1 % 2 == 0) & ((level.j1 + level.j2 + level.j) % 4 == 2))
    values[(vanishing.first + vanishing.last) // 2] = 0

    j1, j2, j, m, first, last = rows = rows.take(rows.m != 0)
    mean = m * (0.5 + (j1 * (j1 + 2) - j2 * (j2 + 2)) / (2 * j * (j + 2)))
    length = last - first + 1
    above = np.clip((np.minimum(j1, m + j2) - mean) // 2 + 1, 0, length).astype(np.int64)
    _climb(rows, above, values, upper=True)
    _climb(rows._replace(m=-m), length - above, values, lower=True)


def _climb(rows: _Rows, counts: Any, values: Any, upper: bool = False, lower: bool = False) -> None:
    """Store the first entries from the top of each row, their mirror images, or both."""
    if not counts.any():
        return
    order = np.argsort(-counts, kind="stable")
    rows, counts = rows.take(order), counts[order]
    # With the longest first, the rows that are still at work are always the leading ones.
    active = np.searchsorted(-counts, -np.arange(counts[0])).tolist()
    odd = (rows.j1 + rows.j2 - rows.j) % 4 == 2
    signs = 1.0 - 2 * odd
    exact = values.dtype == object
    for step, column in enumerate((_wholes if exact else _floats)(rows, active)):
        n = len(column)
        if upper:
            values[rows.last[:n] - step] = column
        if lower and exact:
            values[rows.first[:n] + step] = np.negative(column, out=column.copy(), where=odd[:n])
        elif lower:
            values[rows.first[:n] + step] = column * signs[:n]


def _top(rows: _Rows) -> tuple[Any, Any, Any, Any]:
    """j1 - m1 and j2 + m2 at the highest m1, where one of them is zero, and the sides k1, k2."""
    j1, j2, j, m = rows[:4]
    excess = (j1 - j2 - m) // 2
    return np.maximum(excess, 0), np.maximum(-excess, 0), (j2 + j - j1) // 2, (j1 + j - j2) // 2


def _steps(rows: _Rows, active: Sequence[int], dtype: type) -> Iterator[tuple[Any, Any, Any]]:
    """For each step down in m1: the middle coefficient of (11), and the two beside it.

    These are (j1 - m1)(j2 + m2) and (j1 + m1 + 1)(j2 - m2 + 1) at the new m1.
    """
    j1, j2, j = rows[:3]
    p, q, _, _ = _top(rows)
    middle = (j * (j + 2) - j1 * (j1 + 2) - j2 * (j2 + 2) + 2 * (j1 - 2 * p) * (j2 - 2 * q)) // 4
    r, s = j1 - p + 1, j2 - q + 1
    p, q, r, s, middle = (x.astype(dtype) for x in (p, q, r, s, middle))
    slope = p + q - r - s + 4
    for step, n in enumerate(active[1:], 1):
        yield middle[:n], (p[:n] + step) * (q[:n] + step), (r[:n] - step) * (s[:n] - step)
        middle = middle[:n] + (slope[:n] + 4 * (step - 1))


def _wholes(rows: _Rows, active: Sequence[int]) -> Iterator[Any]:
    """Columns of G by (24), starting from the single term of (5)."""
    p, q, k1, k2 = (x[: active[0]] for x in _top(rows))
    uppers, lowers = np.where(p > 0, k2, k1).tolist(), (p + q).tolist()
    binomials = {n: binomial_row(n) for n in set(uppers)}
    here = np.array([binomials[n][k] for n, k in zip(uppers, lowers)], dtype=object)
    yield here
    behind = np.zeros_like(here)
    for middle, divisor, factor in _steps(rows, active, np.int64):
        n = len(middle)
        here = here[:n]
        here, behind = (middle * here - behind[:n]) // divisor, factor * here
        yield here


def _floats(rows: _Rows, active: Sequence[int]) -> Iterator[Any]:
    """Columns of coefficients by (12)."""
    here, exponent = (x[: active[0]] for x in _top_coefficients(rows))
    is_scaled = exponent.min() < _LEAST_PLAIN_EXPONENT
    if not is_scaled:
        here = joined(here, exponent)
    yield joined(here, exponent) if is_scaled else here
    behind = np.zeros_like(here)
    for middle, divisor, factor in _steps(rows, active, float):
        n = len(middle)
        here, link = here[:n], np.sqrt(divisor * factor)
        here, behind = (middle * here - behind[:n]) / link, link * here
        if is_scaled:
            shift = np.frexp(abs(here) + abs(behind) / link)[1]
            here, behind = np.ldexp(here, -shift), np.ldexp(behind, -shift)
            exponent = exponent[:n] + shift
        yield joined(here, exponent) if is_scaled else here


def _top_coefficients(rows: _Rows) -> tuple[Any, Any]:
    """Mantissas and exponents of the coefficients at the highest m1, from (5) and (6)."""
    j1, j2, j, m = rows[:4]
    p, q, k1, k2 = _top(rows)
    total = (j1 + j2 + j) // 2 + 1
    mantissas, exponents = factorial_roots(int(total.max()).bit_length())
    above = np.array([j1 - p, j2 - q, (j + m) // 2, (j - m) // 2, k1, k2])
    below = np.array([p, q, k2 - p, k2 - p, k1 - q, k1 - q, j1 - k2, total])
    mantissa = np.sqrt(j + 1) * mantissas[above].prod(0) / mantissas[below].prod(0)
    return mantissa, exponents[above].sum(0) - exponents[below].sum(0)
