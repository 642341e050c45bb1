"""Irreducible tensor products of spherical harmonics, of one direction or of several."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from sympy import Add, Dummy, Expr, S, pi, sqrt

from racahpy.nodes._angular import Ylm
from racahpy.nodes._base import as_expression, doubled_or_none, halved
from racahpy.nodes._binder import RacahSum
from racahpy.nodes._coupling import ClebschGordan
from racahpy.nodes._lattice import TERMS
from racahpy.nodes._toolbox._writing import quotient


def _exact(x: Any) -> Expr:
    doubled = doubled_or_none(x)
    return as_expression(x, "a quantum number") if doubled is None else halved(doubled)


def harmonic_weight(first: Expr, second: Expr, total: Expr) -> Expr:
    """The ratio of {Y_first Y_second}_total to Y_total, in one direction."""
    coefficient = ClebschGordan(first, 0, second, 0, total, 0)
    if coefficient == 0:
        return coefficient
    weight = sqrt(2 * first + 1) * sqrt(2 * second + 1) / (2 * sqrt(pi))
    return quotient(weight * coefficient, roots=[2 * total + 1])


def harmonic_product(
    ranks: Sequence[Any], couplings: Sequence[Any], m: Any, theta: Any, phi: Any
) -> Expr:
    """The component m of {...{{Y_l1 Y_l2}_l12 Y_l3}_l123 ...}_L, all in one direction.

    ``ranks`` are l1, l2, l3, ... and ``couplings`` are l12, l123, ..., L, one fewer.

    >>> import racahpy as rp
    >>> theta, phi = rp.angles("theta phi")
    >>> rp.harmonic_product([1, 1, 1], [2, 3], 0, theta, phi)
    3*sqrt(210)*Ylm(3, 0, theta, phi)/(140*pi)
    """
    for what, given in ("ranks", ranks), ("couplings", couplings):
        if isinstance(given, str) or not hasattr(given, "__len__"):
            raise TypeError(f"the {what} must be a list, not {given!r}")
    if len(couplings) != len(ranks) - 1:
        raise ValueError(
            "there must be at least one rank, and one coupling fewer than ranks, "
            f"but there are {len(ranks)} and {len(couplings)}"
        )
    total, *others = map(_exact, ranks)
    weight = S.One
    for rank, coupling in zip(others, map(_exact, couplings)):
        weight, total = weight * harmonic_weight(total, rank, coupling), coupling
    return weight * Ylm(total, m, theta, phi)


def _coupled(
    first: Expr, second: Expr, total: Expr, m: Expr, name: str, pair: Callable[[Expr, Expr], Expr]
) -> Expr:
    """The Clebsch-Gordan sum of pair(m1, m2), written out if a rank is a number."""

    def term(m1: Expr) -> Expr:
        coefficient = ClebschGordan(first, m1, second, m - m1, total, m)
        return coefficient and coefficient * pair(m1, m - m1)

    if not (first.is_number or second.is_number):
        index = Dummy(name, rational=True, integer=True)
        return RacahSum(term(index), index)
    rank = min(x for x in (first, second) if x.is_number)
    TERMS.check(2 * rank + 1, "the number of terms of a tensor product")
    steps = [rank - n for n in range(int(2 * rank) + 1)]
    return Add(*(term(step if rank == first else m - step) for step in steps))


def _direction(pair: Any) -> Sequence[Any]:
    if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2:
        raise TypeError(f"a direction must be a pair (theta, phi), not {pair!r}")
    return pair


def bipolar_harmonic(l1: Any, l2: Any, L: Any, M: Any, first: Any, second: Any) -> Expr:
    """The component M of {Y_l1(first) Y_l2(second)}_L. A direction is a pair (theta, phi).

    >>> import racahpy as rp
    >>> first, second = rp.angles("theta1 phi1"), rp.angles("theta2 phi2")
    >>> rp.bipolar_harmonic(1, 2, 3, 3, first, second)
    Ylm(1, 1, theta1, phi1)*Ylm(2, 2, theta2, phi2)
    """
    l1, l2, L, M = map(_exact, (l1, l2, L, M))
    first, second = _direction(first), _direction(second)
    return _coupled(l1, l2, L, M, "m", lambda p, q: Ylm(l1, p, *first) * Ylm(l2, q, *second))


def tripolar_harmonic(
    l1: Any, l2: Any, l3: Any, l23: Any, L: Any, M: Any, first: Any, second: Any, third: Any
) -> Expr:
    """The component M of {Y_l1(first) {Y_l2(second) Y_l3(third)}_l23}_L.

    >>> import racahpy as rp
    >>> directions = [rp.angles(f"theta{n} phi{n}") for n in (1, 2, 3)]
    >>> rp.tripolar_harmonic(1, 1, 1, 2, 3, 3, *directions)
    Ylm(1, 1, theta1, phi1)*Ylm(1, 1, theta2, phi2)*Ylm(1, 1, theta3, phi3)
    """
    l1, l23, L, M = map(_exact, (l1, l23, L, M))
    first, second, third = map(_direction, (first, second, third))

    def pair(p: Expr, q: Expr) -> Expr:
        return Ylm(l1, p, *first) * bipolar_harmonic(l2, l3, l23, q, second, third)

    return _coupled(l1, l23, L, M, "m1", pair)
