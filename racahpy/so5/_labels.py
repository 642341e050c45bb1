"""The branching SO(5) > SO(3): which labels (v, alpha, L) exist, and how they are counted."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from racahpy._limits import Limit
from racahpy.coefficients._halves import twice

Label = tuple[int, int, int]

ORDERS = ("rising", "falling")
LABELS = Limit("LABELS", 5_000_000)
_LONGEST_LISTED_SENIORITY = 8


def split(L: int) -> tuple[int, int]:
    """(n, e) with L = 2n + 3e and e = 0 or 1. For L = 1, which never occurs, n is -1."""
    e = L & 1
    return (L - 3 * e) // 2, e


def lowest_seniority(L: int) -> int:
    n, e = split(L)
    return n + 3 * e


@lru_cache(maxsize=8192)
def triplets(v: int, L: int) -> range:
    """The powers t of cos(3 gamma) in the monomials of degree v and angular momentum L."""
    n, e = split(L)
    spare = v - n - 3 * e
    return range(max(0, (spare - n + 2) // 3), spare // 3 + 1)


@lru_cache(maxsize=8192)
def count(v: int, L: int) -> int:
    """The multiplicity, for Python integers of any sign."""
    powers = triplets(v, L)
    return max(0, powers.stop - powers.start)


def exists(v: int, alpha: int, L: int) -> bool:
    return 1 <= alpha <= count(v, L)


def seniorities_couple(v1: int, v2: int, v3: int) -> bool:
    return abs(v1 - v2) <= v3 <= v1 + v2 and not (v1 + v2 + v3) & 1


def can_couple(first: Label, second: Label, third: Label) -> bool:
    """Whether three labels obey the triangle and parity rules."""
    (v1, _, L1), (v2, _, L2), (v3, _, L3) = first, second, third
    return abs(L1 - L2) <= L3 <= L1 + L2 and seniorities_couple(v1, v2, v3)


def whole(x: Any, name: str) -> int:
    """A whole number of any numeric type as an int."""
    try:
        doubled = twice(x)
    except ValueError:
        doubled = 1
    if doubled & 1:
        raise ValueError(f"{name} must be a whole number, not {x!r}")
    return doubled // 2


def natural(x: Any, name: str) -> int:
    """A whole number that is not negative, as an int."""
    if (number := whole(x, name)) < 0:
        raise ValueError(f"{name} must not be negative, but is {number}")
    return number


def as_order(order: Any) -> str:
    if order not in ORDERS:
        raise ValueError(f"order must be 'rising' or 'falling', not {order!r}")
    return order


def as_label(label: Any) -> Label:
    """A label that exists, as three ints. The error for any other says which ones do."""
    try:
        v, alpha, L = label
    except (TypeError, ValueError):
        raise ValueError(f"a label is three numbers (v, alpha, L), not {label!r}") from None
    v, alpha, L = natural(v, "the seniority v"), whole(alpha, "alpha"), whole(L, "L")
    if not exists(v, alpha, L):
        raise ValueError(f"there is no state (v, alpha, L) = {v, alpha, L}; {_choices(v, L)}")
    return v, alpha, L


def _choices(v: int, L: int) -> str:
    if v <= _LONGEST_LISTED_SENIORITY:
        return f"seniority {v} has {', '.join(map(str, labels(v)))}"
    if size := count(v, L):
        last = f" to {v, size, L}" if size > 1 else " only"
        return f"this v and L have {v, 1, L}{last}"
    low = ", ".join(str(L) for L in range(7) if count(v, L))
    return f"seniority {v} has L = {low}, ..., {2 * v - 3}, {2 * v - 2}, {2 * v}"


def multiplicity(v: Any, L: Any) -> int:
    """How often the angular momentum L occurs at seniority v, so that alpha is 1, 2, ... up to it.

    Caprio, Rowe and Welsh, Comput. Phys. Commun. 180 (2009) 1150, eq. (A1).

    >>> from racahpy import so5
    >>> [so5.multiplicity(6, L) for L in range(13)]
    [1, 0, 0, 1, 1, 0, 2, 1, 1, 1, 1, 0, 1]
    """
    v, L = twice(v), twice(L)
    return 0 if (v | L) & 1 else count(v // 2, L // 2)


def dimension(v: Any) -> Any:
    """The number of states of seniority v, counting every M. The seniority may be symbolic.

    >>> from racahpy import so5
    >>> [so5.dimension(v) for v in range(5)]
    [1, 5, 14, 30, 55]
    """
    if getattr(v, "free_symbols", None):
        return (v + 1) * (v + 2) * (2 * v + 3) / 6
    v = natural(v, "the seniority v")
    return (v + 1) * (v + 2) * (2 * v + 3) // 6


def space_dimension(vmax: Any, L: Any) -> int:
    """The number of labels with angular momentum L and seniority up to vmax.

    >>> from racahpy import so5
    >>> so5.space_dimension(50, 40)
    154
    """
    vmax, L = whole(vmax, "vmax"), natural(L, "L")
    spare = vmax - lowest_seniority(L)
    return _pairs(spare) - _pairs(spare - split(L)[0] - 1)


def _pairs(top: int) -> int:
    """The number of pairs b, t >= 0 with b + 3t <= top."""
    rows = max(0, top // 3 + 1)
    return rows * (top + 1) - 3 * rows * (rows - 1) // 2


def labels(v: Any) -> list[Label]:
    """The labels (v, alpha, L) of one seniority, by rising L and then alpha.

    >>> from racahpy import so5
    >>> so5.labels(3)
    [(3, 1, 0), (3, 1, 3), (3, 1, 4), (3, 1, 6)]
    """
    v = natural(v, "the seniority v")
    LABELS.check(v * (v + 3) // 6 + 1, "the number of labels")
    return [label for L in range(2 * v + 1) for label in multiplet(v, L)]


def multiplet(v: int, L: int) -> Iterator[Label]:
    return ((v, alpha, L) for alpha in range(1, count(v, L) + 1))


def states(vmax: Any, L: Any) -> list[Label]:
    """The labels of one L up to seniority vmax, by rising v and then alpha.

    This is the order of the rows and columns of every matrix in this package.

    >>> from racahpy import so5
    >>> so5.states(6, 6)
    [(3, 1, 6), (4, 1, 6), (5, 1, 6), (6, 1, 6), (6, 2, 6)]
    """
    vmax, L = whole(vmax, "vmax"), natural(L, "L")
    LABELS.check(size := space_dimension(vmax, L), "the number of labels")
    seniorities = range(lowest_seniority(L), vmax + 1) if size else ()
    return [label for v in seniorities for label in multiplet(v, L)]


def state_index(label: Any) -> int:
    """The place of a label among the ``states`` of its L, counted from 0.

    >>> from racahpy import so5
    >>> so5.state_index((6, 2, 6))
    4
    """
    v, alpha, L = as_label(label)
    return space_dimension(v - 1, L) + alpha - 1


def state_at(L: Any, index: Any) -> Label:
    """The label at one place, counted from 0, among the ``states`` of an L.

    >>> from racahpy import so5
    >>> so5.state_at(6, 4)
    (6, 2, 6)
    """
    L, index = natural(L, "L"), natural(index, "the index")
    if L == 1:
        raise ValueError("no state has L = 1")
    LABELS.check(index, "the index")
    first = lowest_seniority(L)
    v = first + bisect_right(
        range(3 * index + 1), index, key=lambda step: space_dimension(first + step, L)
    )
    return v, index - space_dimension(v - 1, L) + 1, L
