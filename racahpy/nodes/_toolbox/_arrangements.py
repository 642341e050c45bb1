"""The classical symmetries of the 3j, 6j and 9j symbols, as permutations of their slots."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations, product

from sympy import Expr

Slots = tuple[int, ...]


def _is_odd(order: Slots) -> bool:
    return (order[1] - order[0]) % 3 == 2


ORDERS: list[tuple[Slots, bool]] = [(x, _is_odd(x)) for x in permutations(range(3))]

SIX_J: list[Slots] = [
    tuple(column + 3 * (row ^ flip) for row in (0, 1) for column, flip in zip(order, flips))
    for flips in ((0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 0))
    for order, _ in ORDERS
]

# Those of a three by three square, each with whether it is odd. They serve Regge's square too.
SQUARE: list[tuple[Slots, bool]] = [
    (tuple(down * r + across * c for r in rows for c in columns), odd_rows != odd_columns)
    for down, across in ((3, 1), (1, 3))
    for (rows, odd_rows), (columns, odd_columns) in product(ORDERS, repeat=2)
]


def three_j_order(args: Sequence[Expr]) -> list[Expr]:
    """The arguments of the 3j symbol that goes with those of a Clebsch-Gordan coefficient."""
    return [*args[0::2], args[1], args[3], -args[5]]
