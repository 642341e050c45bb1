"""The whole-number points that obey linear inequalities, found by narrowing and branching."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from math import gcd, inf
from typing import NamedTuple

from racahpy._limits import Limit

TERMS = Limit("TERMS", 2_000_000)

Terms = tuple[tuple[int, int], ...]  # (variable, coefficient)
Box = list[tuple[float, float]]

_MOST_SWEEPS = 50
_MOST_ELIMINATED_ROWS = 2000


class UnboundedError(ValueError):
    """The conditions leave a variable with infinitely many values."""


class Row(NamedTuple):
    """A linear form. It is not negative if ``modulus`` is 0, and else a multiple of it."""

    terms: Terms
    constant: int
    modulus: int = 0


def narrowed(rows: Sequence[Row], box: Box, count: int) -> Box | None:
    """A smaller box with the same solutions, or None if there are none.

    The first ``count`` variables are whole. The others may be any real numbers.
    """
    box = list(box)
    for _ in range(_MOST_SWEEPS):
        changed = False
        for terms, constant, modulus in rows:
            if modulus:
                is_fixed = all(box[n][0] == box[n][1] for n, _ in terms)
                if is_fixed and (constant + sum(c * box[n][0] for n, c in terms)) % modulus:
                    return None
                continue
            total, open_ends = constant, []
            for n, c in terms:
                end = box[n][c > 0]
                if abs(end) == inf:
                    open_ends.append((n, c))
                else:
                    total += c * end  # type: ignore[assignment]
            if not open_ends and total < 0:
                return None
            if len(open_ends) > 1:
                continue
            for n, c in open_ends or terms:
                low, high = box[n]
                rest = total if open_ends else total - c * (high if c > 0 else low)
                reach = rest // abs(c) if n < count else -(-rest // abs(c))
                if c > 0 and -reach > low:
                    box[n], changed = (-reach, high), True
                elif c < 0 and reach < high:
                    box[n], changed = (low, reach), True
                if box[n][0] > box[n][1]:
                    return None
        if not changed:
            break
    return box


def _eliminated(rows: Sequence[Row], box: Box, keep: int) -> list[Row]:
    """What the inequalities say of one variable alone, by Fourier-Motzkin elimination."""
    found = {row for row in rows if not row.modulus}
    for n, (low, high) in enumerate(box):
        found |= {Row(((n, c),), -c * int(x)) for c, x in ((1, low), (-1, high)) if abs(x) < inf}
    for n in range(len(box)):
        if n == keep:
            continue
        slopes = {row: dict(row.terms).get(n, 0) for row in found}
        rising, falling = ([row for row in found if sign * slopes[row] > 0] for sign in (1, -1))
        found = {row for row in found if not slopes[row]}
        if len(rising) * len(falling) <= _MOST_ELIMINATED_ROWS:
            found |= {_mixed(a, -slopes[b], b, slopes[a]) for a in rising for b in falling}
    return sorted(found)


def _mixed(first: Row, p: int, second: Row, q: int) -> Row:
    terms = {n: p * c for n, c in first.terms}
    for n, c in second.terms:
        terms[n] = terms.get(n, 0) + q * c
    constant = p * first.constant + q * second.constant
    common = gcd(constant, *terms.values()) or 1
    return Row(tuple(sorted((n, c // common) for n, c in terms.items() if c)), constant // common)


def solutions(rows: Sequence[Row], box: Box, count: int) -> Iterator[tuple[int, ...]]:
    """All values of the first ``count`` variables that the rows do not rule out."""
    found = narrowed(rows, box, count)
    if found is None:
        return
    unfixed = [n for n in range(count) if found[n][0] != found[n][1]]
    if not unfixed:
        yield tuple(int(low) for low, _ in found[:count])
        return
    widths = {n: found[n][1] - found[n][0] for n in unfixed}
    choice = min(unfixed, key=widths.__getitem__)
    if widths[choice] == inf:
        for choice in unfixed:
            if (found := narrowed(_eliminated(rows, found, choice), found, count)) is None:
                return
            if found[choice][1] - found[choice][0] < inf:
                break
        else:
            raise UnboundedError("no guard or node bounds the sum")
    low, high = found[choice]
    if high - low > 1000:
        TERMS.check((high - low) // 2, "the number of terms of a sum")
    for x in range(int(low), int(high) + 1):
        found[choice] = x, x
        yield from solutions(rows, found, count)


def is_impossible(rows: Sequence[Row], size: int) -> bool:
    """Whether the rows provably have no solution in so many whole variables."""
    box = narrowed(rows, [(-inf, inf)] * size, size)
    return box is None or narrowed(_eliminated(rows, box, 0), box, size) is None


def gathered(problems: Iterable[tuple[Sequence[Row], Box]], count: int) -> list[tuple[int, ...]]:
    """The solutions of any of the problems, each once, rising."""
    found: set[tuple[int, ...]] = set()
    limit = TERMS.value
    for rows, box in problems:
        for point in solutions(rows, box, count):
            found.add(point)
            if len(found) > limit:
                TERMS.check(len(found), "the number of terms of a sum")
    return sorted(found)
