"""Which coefficients a table holds, and their exact values, a block of L at a time.

A table keeps the pairs (label1, label3) with v1 <= v3 that obey the selection rules. The block L
has those whose larger angular momentum is L.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from itertools import accumulate
from typing import Any, NamedTuple

from racahpy.so5._coupling import exchange_factor, rising_blocks, root
from racahpy.so5._labels import (
    Label,
    as_label,
    as_order,
    count,
    lowest_seniority,
    multiplet,
    natural,
)
from racahpy.so5._sizes import SENIORITY, TABLE_ROWS, check_operator, check_space

Pair = tuple[Label, Label]
# A signed square as an fmpq, or the coefficient itself as a float.
Value = Any
Values = dict[Pair, Value]


class Scope(NamedTuple):
    operator: Label
    vmax: int
    Lmax: int
    order: str = "rising"

    def partners(self, v: int) -> range:
        """The seniorities up to vmax that the operator joins to v."""
        v2 = self.operator[0]
        return range(abs(v - v2), min(v + v2, self.vmax) + 1, 2)

    def lower_momenta(self, L: int) -> range:
        """The angular momenta up to L that the operator joins to L."""
        return range(abs(L - self.operator[2]), L + 1)

    def seniority_pairs(self) -> Iterator[tuple[int, int]]:
        """(v1, v3) with v1 <= v3, from the top down."""
        return ((v1, v3) for v3 in range(self.vmax, -1, -1) for v1 in self.partners(v3) if v1 <= v3)

    def size(self, enough: float = math.inf) -> int:
        """The number of pairs. Counting stops once there are more than enough."""
        total, L2 = 0, self.operator[2]
        for v1, v3 in self.seniority_pairs():
            top = min(self.Lmax, 2 * v3)
            below = [0, *accumulate(count(v3, L) for L in range(top + 1))]
            for L1 in range(min(top, 2 * v1) + 1):
                if abs(L1 - L2) <= top:
                    total += count(v1, L1) * (below[min(L1 + L2, top) + 1] - below[abs(L1 - L2)])
            if total > enough:
                break
        return total

    def pairs_by_momentum(self, L3: int) -> Iterator[Pair]:
        """The pairs with L1 <= L3 and either order of v1 and v3, by L1, v3, alpha3, v1, alpha1."""
        for L1 in self.lower_momenta(L3):
            for v3 in range(lowest_seniority(L3), self.vmax + 1):
                firsts = [label for v1 in self.partners(v3) for label in multiplet(v1, L1)]
                yield from ((first, third) for third in multiplet(v3, L3) for first in firsts)

    def pairs_by_seniority(self, v1: int, v3: int) -> Iterator[Pair]:
        """The pairs of two seniorities, by L1, alpha1, L3, alpha3."""
        L2 = self.operator[2]
        for L1 in range(min(self.Lmax, 2 * v1) + 1):
            momenta = range(abs(L1 - L2), min(L1 + L2, self.Lmax, 2 * v3) + 1)
            thirds = [label for L3 in momenta for label in multiplet(v3, L3)]
            yield from ((first, third) for first in multiplet(v1, L1) for third in thirds)


def checked_scope(operator: Any, vmax: Any, Lmax: Any, order: Any) -> Scope:
    """The scope that a user asks for, unless it is too large to compute."""
    operator, vmax = as_label(operator), natural(vmax, "vmax")
    Lmax = 2 * vmax if Lmax is None else min(natural(Lmax, "Lmax"), 2 * vmax)
    scope = Scope(operator, vmax, Lmax, as_order(order))
    check_operator(operator)
    SENIORITY.check(vmax, "vmax")
    TABLE_ROWS.check(scope.size(TABLE_ROWS.value), "a lower bound on the rows of the table")
    check_space(vmax, min(vmax, Lmax) & ~1)
    return scope


def exchanged(value: Value, pair: Pair, L2: int) -> Value:
    """The value of (third; 2 | first), from that of (first; 2 | third)."""
    if not value:
        return value
    (v1, _, L1), (v3, _, L3) = pair
    factor = exchange_factor(v1, L1, L2, v3, L3)
    if isinstance(value, float):
        return value * float(root(factor))
    return value * factor


def look_up(values: Mapping[Pair, Value], pair: Pair, L2: int) -> Value | None:
    """The value of a pair that is stored either way round, or None."""
    if (value := values.get(pair)) is not None:
        return value
    mirror = pair[1], pair[0]
    value = values.get(mirror)
    return None if value is None else exchanged(value, mirror, L2)


def compute_block(scope: Scope, L: int) -> Values:
    values = {}
    for low in scope.lower_momenta(L):
        for L1, L3 in dict.fromkeys([(low, L), (L, low)]):
            for v1, v3, block in rising_blocks(scope.operator, L1, L3, scope.vmax, scope.order):
                thirds = list(multiplet(v3, L3))
                for first, squares in zip(multiplet(v1, L1), block):
                    for third, square in zip(thirds, squares):
                        values[first, third] = square
    return values
