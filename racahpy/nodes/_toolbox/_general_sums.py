"""The general sums for the 3j, 6j and 9j symbols, wherever numbers bound their length.

The single sums are Racah's, and the triple sum is that of Jucys and Bandzaitis.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product
from math import prod

from racahpy.nodes._coupling import NineJ, SixJ
from racahpy.nodes._toolbox._arrangements import SQUARE
from racahpy.nodes._toolbox._factorials import Formula, Powers, Series, summed
from racahpy.nodes._toolbox._forms import UNIT, Form, Space


def triangle(a: Form, b: Form, c: Form) -> list[Form]:
    """The three forms that are 0, 1, 2, ... exactly if the momenta can couple."""
    return [b + c - a, a + c - b, a + b - c]


def _area(a: Form, b: Form, c: Form) -> Powers:
    return [*((x, 1) for x in triangle(a, b, c)), (a + b + c + 1, -1)]


def _single_sum(
    phase: Form, roots: Powers, lows: list[Form], highs: list[Form], most: int, is_six_j: bool
) -> Series | None:
    """The sum over z of (-1)**z / (prod (z - low)! prod (high - z)!), times (z + 1)! in a 6j."""
    gaps = [(high - low, low) for high in highs for low in lows]
    short = [(gap.number, low) for gap, low in gaps if gap.is_number]
    if not short or min(short)[0] > most:
        return None
    count, start = min(short, key=lambda pair: pair[0])
    terms = []
    for n in range(count + 1):
        z = start + n
        powers = [(z - x, -2) for x in lows] + [(x - z, -2) for x in highs]
        terms.append(((-1) ** n, powers + [(z + 1, 2)] * is_six_j))
    return Series(phase + start, roots, terms, [gap for gap, _ in gaps])


def three_j_series(args: Sequence[Form], most: int) -> Series | None:
    """The 3j symbol in at most ``most + 1`` terms. The projections must add to zero."""
    a, b, c, p, q, r = args
    if not any((*p, *q, *r)):
        return _zero_projections(a, b, c)
    roots = _area(a, b, c) + [(x, 1) for j, m in ((a, p), (b, q), (c, r)) for x in (j + m, j - m)]
    lows, highs = [a * 0, b - c - p, a - c + q], [a + b - c, a - p, b + q]
    return _single_sum(a - b - r, roots, lows, highs, most, False)


def _zero_projections(a: Form, b: Form, c: Form) -> Series:
    half = (a + b + c).halved()
    rests = [half - x for x in (a, b, c)]
    term = [(half, 2), *((x, -2) for x in rests)]
    return Series(half, _area(a, b, c), [(1, term)], [half, *rests])


def six_j_series(args: Sequence[Form], most: int) -> Series | None:
    a, b, c, d, e, f = args
    triads = [[args[n] for n in places] for places in SixJ.triads]
    roots = [pair for triad in triads for pair in _area(*triad)]
    highs = [a + b + d + e, a + c + d + f, b + c + e + f]
    return _single_sum(a * 0, roots, [x + y + z for x, y, z in triads], highs, most, True)


def _ranges(args: Sequence[Form]) -> tuple[tuple[Form, Form], ...]:
    """The two upper limits of each index of the triple sum."""
    a, b, c, d, e, f, g, h, i = args
    return (e + f - d, c + f - i), (b + e - h, g + i - h), (a + d - g, a + c - b)


def _tops(args: Sequence[Form]) -> list[int] | None:
    tops = [min((x.number for x in pair if x.is_number), default=-1) for pair in _ranges(args)]
    return None if -1 in tops else tops


def _triple_sum(args: Sequence[Form], tops: Sequence[int], is_odd: bool) -> Series:
    a, b, c, d, e, f, g, h, i = args
    roots: Powers = []
    counts: list[Form] = []
    above, below = [(d, a, g), (b, e, h), (i, g, h)], [(d, e, f), (b, a, c), (i, c, f)]
    for sign, triads in (1, above), (-1, below):
        for u, v, w in triads:
            counts += (sides := triangle(u, v, w))
            roots += zip([*sides, u + v + w + 1], (-sign, sign, sign, sign))
    xs, ys, zs = _ranges(args)
    terms = []
    for x, y, z in product(*(range(top + 1) for top in tops)):
        up = [f * 2 - x, d + e - f + x, c + i - f + x, e + h - b + y, g + h - i + y]
        up += [a * 2 - z, b + c - a + z, a + d + i - h - (y + z)]
        down = [a * 0 + n for n in (x, y, z)]
        down += [top - n for n, pair in ((x, xs), (y, ys), (z, zs)) for top in pair]
        down += [h * 2 + (y + 1), a + d + g + (1 - z)]
        down += [d + h - b - f + (x + y), b + i - a - f + (x + z)]
        terms.append(((-1) ** (x + y + z), [(n, 2) for n in up] + [(n, -2) for n in down]))
    return Series(xs[1] + sum(args) * is_odd, roots, terms, counts)  # type: ignore[operator]


def _arranged(args: Sequence[Form], most: int) -> Iterator[tuple[list[Form], list[int], bool]]:
    """The arrangements of a 9j symbol in which numbers bound all three sums, shortest first."""
    found = []
    for slots, is_odd in SQUARE:
        moved = [args[n] for n in slots]
        if (tops := _tops(moved)) is not None and max(tops) <= most:
            found.append((moved, tops, is_odd))
    yield from sorted(found, key=lambda item: prod(top + 1 for top in item[1]))


@lru_cache(maxsize=512)
def _beside_numbers(
    numbers: tuple[int, ...], gaps: tuple[int, ...], most: int, longest: int
) -> Formula | None:
    """The 9j symbol with a row of numbers, a row of symbols, and those symbols plus the gaps.

    It is a polynomial times roots that cannot vanish, so the formula for large momenta holds at
    all allowed ones, provided that it is cancelled before any symbol is given a value.
    """
    symbols = [Form(UNIT * (n == k) for k in range(4)) for n in range(3)]
    constants = [Form((0, 0, 0, n)) for n in numbers + gaps]
    args = [*constants[:3], *symbols, *(x + gap for x, gap in zip(symbols, constants[3:]))]
    for arrangement in _arranged(args, most):
        return summed(_triple_sum(*arrangement), longest)
    return None


def nine_j_formula(space: Space, most: int, longest: int) -> Formula | None:
    args = space.forms
    counts = [x for places in NineJ.triads for x in triangle(*(args[n] for n in places))]
    if sum(x.is_number for x in counts) < 3:
        return None
    for slots, is_odd in SQUARE:
        moved = [args[n] for n in slots]
        if is_odd or not all(x.is_number for x in moved[:3]):
            continue
        gaps = [x - y for x, y in zip(moved[6:], moved[3:6])]
        if all(x.is_number for x in gaps):
            numbers, shifts = (tuple(x[-1] for x in row) for row in (moved[:3], gaps))
            formula = _beside_numbers(numbers, shifts, most, longest)
            return formula and formula.at(moved[3:6])
    for moved, tops, is_odd in _arranged(args, most):
        a, _, _, d, _, _, _, h, i = moved
        # The one factorial above the line that might be negative must be seen not to be.
        least = a + d + i - h - (tops[1] + tops[2])
        if space.is_count(least, counts):
            series = _triple_sum(moved, tops, is_odd)
            series.counts.append(least)
            return summed(series, longest)
    return None
