"""Elements of products of tensors on the four-sphere, by the Wigner-Eckart theorem.

A product is coupled to tensors of definite rank. The element of each is a Clebsch-Gordan
coefficient, from the rotations, times a reduced Wigner coefficient, from gamma.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache, reduce
from typing import NamedTuple

from flint import fmpq, fmpz, fmpz_poly
from sympy import Dummy, Expr, KroneckerDelta, S, sqrt

from racahpy.nodes import ClebschGordan, Projection, RacahSum
from racahpy.oscillator._base import Multiplet
from racahpy.oscillator._bases import tensor
from racahpy.oscillator._couplings import ReducedWigner, gamma_product
from racahpy.oscillator._labels import BASES, Label
from racahpy.oscillator._operators import OPERATOR_TERMS
from racahpy.so5 import _surds
from racahpy.so5._labels import triplets
from racahpy.so5._tensors import COS_3GAMMA, Tensor, couple

# A signed square and an expression, which stand for their product.
Weighted = tuple[fmpq, Expr]


class Unit(NamedTuple):
    """The sum over K of orthonormal gamma functions times the conjugate of D_MK."""

    lam: Expr
    mu: Expr
    L: Expr
    M: Expr
    basis: str = BASES[0]

    @property
    def label(self) -> Label | None:
        """The label as ints, unless it holds symbols."""
        if all(x.is_Integer for x in self[:3]):
            return int(self.lam), int(self.mu), int(self.L)
        return None

    @property
    def tensor(self) -> Tensor:
        return tensor(self.label, self.basis, "orthonormal")


class _Part(NamedTuple):
    """A weight times the component M of a tensor."""

    weight: Expr
    M: Expr
    tensor: Tensor


def _merged(terms: Sequence[tuple[fmpq, Tensor]]) -> Tensor:
    """The sum of tensors of one rank times signed roots. All their ratios are rational."""
    square = abs(terms[0][0]) * terms[0][1].square
    shares = [_surds.rational_root(weight * x.square / square) for weight, x in terms]
    common = reduce(fmpz.lcm, (share.q for share in shares))  # type: ignore[union-attr]
    columns = zip(*(x.polys for _, x in terms))
    whole = [(common * share).p for share in shares]
    polys = [sum((p * c for p, c in zip(column, whole)), fmpz_poly()) for column in columns]
    return Tensor(terms[0][1].L, square / common**2, tuple(polys))


@lru_cache(maxsize=1024)
def _coupled(factors: tuple[Unit, ...]) -> list[_Part]:
    """A product of tensors with numerical labels, as a Clebsch-Gordan series."""
    if not factors:
        return [_Part(S.One, S.Zero, Tensor(0, fmpq(1), (fmpz_poly([1]),)))]
    last = factors[-1]
    found: dict[tuple[Expr, Expr, int], list[tuple[fmpq, Tensor]]] = defaultdict(list)
    for weight, M, first in _coupled(factors[:-1]):
        for L in range(abs(first.L - last.L), first.L + last.L + 1):
            coupling = (
                ClebschGordan(first.L, M, last.L, last.M, L, M + last.M) if first.L else S.One
            )
            square, rest = _surds.split(coupling)
            if square and any((product := couple(last.tensor, first, L)).polys):
                found[weight * rest, M + last.M, L].append((square, product))
    OPERATOR_TERMS.check(len(found), "the number of terms of the operator")
    parts = (_Part(weight, M, _merged(terms)) for (weight, M, _), terms in found.items())
    return [part for part in parts if any(part.tensor.polys)]


def _times_cosines(first: Tensor, cosines: int) -> Tensor:
    factor = COS_3GAMMA**cosines
    return first._replace(polys=tuple(p * factor for p in first.polys))


def rotation_part(bra: Unit, L: Expr, M: Expr, ket: Unit) -> Expr:
    """The integral of the three rotation functions, without the coefficient that couples K."""
    if L == 0:
        same = KroneckerDelta(bra.L, ket.L) * KroneckerDelta(bra.M, ket.M)
        return same * KroneckerDelta(M, 0) * Projection(ket.L, ket.M)
    coupling = ClebschGordan(ket.L, ket.M, L, M, bra.L, bra.M)
    return coupling * sqrt(2 * ket.L + 1) / sqrt(2 * bra.L + 1)


def _between_numbers(
    bra: Unit, factors: tuple[Unit, ...], cosines: int, ket: Unit
) -> Iterator[Weighted]:
    degrees = [int(x.lam) for x in (bra, ket, *factors)] + [3 * cosines]
    if sum(degrees) & 1 or 2 * max(degrees[:2]) > sum(degrees):
        return
    if (bra.M - ket.M - sum(x.M for x in factors)).is_nonzero:
        return
    for weight, M, operator in _coupled(factors):
        rotation = rotation_part(bra, S(operator.L), M, ket)
        if rotation != 0:
            product = couple(_times_cosines(operator, cosines), ket.tensor, int(bra.L))
            yield gamma_product(bra.tensor, product), weight * rotation


def single(bra: Unit, operator: Unit, ket: Unit, evaluate: bool = True) -> Expr:
    """The element of one tensor; any label may be symbolic."""
    if operator.lam == 0 and bra.basis == ket.basis:
        # The constant function has the square 3/2.
        overlap = (
            KroneckerDelta(bra.lam, ket.lam) * KroneckerDelta(bra.mu, ket.mu) * Multiplet(*ket[:3])
        )
        gamma_part = sqrt(S(3) / 2) * Multiplet(*operator[:3]) * overlap
    else:
        bases = operator.basis, ket.basis, bra.basis
        gamma_part = ReducedWigner(*operator[:3], *ket[:3], *bra[:3], *bases, evaluate=evaluate)
    return gamma_part * rotation_part(bra, operator.L, operator.M, ket)


def in_units(factors: tuple[Unit, ...], cosines: int) -> Iterator[tuple[fmpq, Expr, Unit]]:
    """A product with numerical labels as a sum of signed roots times weights times tensors."""
    if len(factors) == 1 and not cosines:
        yield fmpq(1), S.One, factors[0]
        return
    degree = sum(int(x.lam) for x in factors) + 3 * cosines
    for weight, M, operator in _coupled(factors):
        L, product = operator.L, _times_cosines(operator, cosines)
        for lam in range(degree, -1, -2):
            for mu in triplets(lam, L):
                unit = Unit(S(lam), S(mu), S(L), M)
                if square := gamma_product(unit.tensor, product):
                    yield square, weight, unit


def element(bra: Unit, factors: tuple[Unit, ...], cosines: int, ket: Unit) -> Iterator[Weighted]:
    """The terms of the element of some tensors and a power of cos(3 gamma) between two states."""
    if all(x.label for x in factors):
        if bra.label and ket.label:
            yield from _between_numbers(bra, factors, cosines, ket)
        else:
            for square, weight, unit in in_units(factors, cosines):
                yield square, weight * single(bra, unit, ket)
        return
    first = next(x for x in factors if not x.label)
    others = list(factors)
    others.remove(first)
    if not others and not cosines:
        yield fmpq(1), single(bra, first, ket)
        return
    indices = [Dummy(name, integer=True, nonnegative=True) for name in ("lam", "mu", "L")]
    between = Unit._make([*indices, bra.M - first.M, BASES[0]])
    rest = _surds.total(element(between, tuple(others), cosines, ket))
    yield fmpq(1), RacahSum(single(bra, first, between) * rest, *indices)
