"""The symmetric forms of symbols whose arguments are linear forms.

Each function yields ``(form, phase)``, where the symbol equals ``(-1)**phase`` times the form.
The symbol itself comes first. Edmonds, Angular Momentum in Quantum Mechanics, 3.7, 4.2, 6.2, 6.4.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

from sympy import S

from racahpy.algebra._linear import HALF, ZERO, Lin, total
from racahpy.algebra._term import Rotation, Symbol

ORDERS = {(0, 1, 2): 0, (1, 2, 0): 0, (2, 0, 1): 0, (1, 0, 2): 1, (0, 2, 1): 1, (2, 1, 0): 1}
"""Each order of three things, and whether it is odd."""

QUARTER_TURN = Lin({S.Pi: HALF})


def negated(s: Symbol) -> Symbol:
    """A 3j symbol with the opposite projections."""
    return s[0], s[1], s[2], -s[3], -s[4], -s[5]


def three_j_forms(s: Symbol) -> Iterator[tuple[Symbol, Lin]]:
    sign = total(s[:3])
    for flips, t in enumerate((s, negated(s))):
        for (a, b, c), odd in ORDERS.items():
            yield (t[a], t[b], t[c], t[a + 3], t[b + 3], t[c + 3]), sign if odd != flips else ZERO


def six_j_forms(s: Symbol) -> Iterator[tuple[Symbol, Lin]]:
    for order, lows in product(ORDERS, ((0, 0, 0), (3, 3, 0), (3, 0, 3), (0, 3, 3))):
        top = [n + low for n, low in zip(order, lows)]
        yield (*(s[n] for n in top), *(s[(n + 3) % 6] for n in top)), ZERO


def nine_j_forms(s: Symbol) -> Iterator[tuple[Symbol, Lin]]:
    sign = total(s)
    for (down, across), rows, columns in product(((3, 1), (1, 3)), ORDERS, ORDERS):
        form = tuple(s[down * r + across * c] for r in rows for c in columns)
        yield form, sign if ORDERS[rows] != ORDERS[columns] else ZERO


def rotation_forms(d: Rotation) -> Iterator[tuple[Rotation, Lin]]:
    starts = [(d, ZERO)]
    if d.beta == QUARTER_TURN:
        starts.append((d._replace(k=-d.k, gamma=-d.gamma), d.j + d.m))
    for e, phase in starts:
        yield e, phase
        yield e.negated(), phase + e.m - e.k
        yield e.transposed(), phase + e.m - e.k
        yield e.transposed().negated(), phase


FORMS: dict[str, Callable[[Any], Iterator[tuple[Any, Lin]]]] = {
    "three_js": three_j_forms,
    "six_js": six_j_forms,
    "nine_js": nine_j_forms,
    "rotations": rotation_forms,
}
