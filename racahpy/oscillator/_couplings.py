"""Gamma overlaps and reduced Wigner coefficients as nodes.

Equation numbers are those of Yannouleas and Pacheco, Comput. Phys. Commun. 54 (1989) 315.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from flint import fmpq
from sympy import Basic, Expr

from racahpy.nodes import _printing as show
from racahpy.oscillator._base import Labelled, basis_mark, is_missing, label_support, on_numbers
from racahpy.oscillator._bases import norm, products, published, tensor
from racahpy.oscillator._labels import BASES, Label, place
from racahpy.so5._guards import SeniorityTriad, conditions, seniority_support
from racahpy.so5._labels import can_couple
from racahpy.so5._surds import rational, surd
from racahpy.so5._tensors import Tensor, couple, overlap

Member = tuple[Label, str]


def gamma_product(first: Tensor, second: Tensor) -> fmpq:
    """The signed square of the overlap (8)."""
    return overlap(first, second) * (2 * first.L + 1) ** 2


@lru_cache(maxsize=4096)
def wigner_square(first: Member, second: Member, third: Member) -> fmpq:
    """The signed square of (14) for three orthonormal vectors, each a label and its basis."""
    if not can_couple(first[0], second[0], third[0]):
        return fmpq(0)
    a, b, c = (tensor(*member, "orthonormal") for member in (first, second, third))
    return gamma_product(c, couple(a, b, c.L))


@lru_cache(maxsize=64)
def _published_overlaps(lam: int, L: int) -> list[list[fmpq]]:
    family = published(lam, L, BASES[0])
    return [[x * family.squares[0] for x in row] for row in products(lam, L, family, family)]


def _labels(args: Sequence[Expr]) -> list[Label]:
    return [(int(args[n]), int(args[n + 1]), int(args[n + 2])) for n in range(0, len(args), 3)]


class GammaOverlap(Labelled):
    """``GammaOverlap(lam, mu1, mu2, L)`` is ``gamma_overlap`` at one seniority, as a node.

    >>> from racahpy import oscillator
    >>> oscillator.GammaOverlap(9, 1, 2, 6)
    -4416/539
    """

    nargs = 4
    is_real = True
    _imp_ = staticmethod(lambda *args: on_numbers(GammaOverlap, args))

    @classmethod
    def is_forbidden(cls, doubled: Sequence[Any]) -> bool:
        lam, mu1, mu2, L = doubled
        return is_missing(lam, mu1, L) or is_missing(lam, mu2, L)

    @classmethod
    def eval(cls, *args: Expr) -> Expr | None:
        if not all(x.is_Integer for x in args):
            return None
        lam, mu1, mu2, L = map(int, args)
        return rational(_published_overlaps(lam, L)[place((lam, mu1, L))][place((lam, mu2, L))])

    def support(self) -> tuple[Basic, ...]:
        lam, mu1, mu2, L = self.args
        return conditions([*label_support(lam, mu1, L), *label_support(lam, mu2, L)])

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        lam, mu1, mu2, L = self.args
        bra, ket = (show.tex_list(printer, (lam, mu, L)) for mu in (mu1, mu2))
        return show.tex_power(rf"\left({bra} \middle| {ket}\right)", exp)


class GammaNorm(Labelled):
    """``GammaNorm(lam, mu, L)`` is the overlap of an orthogonalised ``phi`` with itself.

    >>> from racahpy import oscillator
    >>> oscillator.GammaNorm(9, 2, 6)
    40824/6258125
    """

    nargs = 3
    labels = (0,)
    is_nonnegative = True
    _imp_ = staticmethod(lambda *args: on_numbers(GammaNorm, args))

    @classmethod
    def eval(cls, *args: Expr) -> Expr | None:
        return rational(norm(_labels(args)[0])) if all(x.is_Integer for x in args) else None

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return show.tex_function(printer, r"\mathcal{N}", self.args[:2], self.args[2:], (), exp)


class ReducedWigner(Labelled):
    """``ReducedWigner(*a, *b, *c)`` is the normalised ``reduced_wigner`` of three labels.

    Three more arguments may name the basis of each label.

    >>> from racahpy import oscillator
    >>> oscillator.ReducedWigner(1, 0, 2, 1, 0, 2, 2, 0, 4)
    3*sqrt(105)/35
    """

    nargs = 12
    angle_count = 3
    parameters = ("basis",) * 3
    labels = 0, 3, 6
    triads = ((2, 5, 8),)
    is_real = True
    _imp_ = staticmethod(lambda *args: on_numbers(ReducedWigner, args))

    @classmethod
    def is_forbidden(cls, doubled: Sequence[Any]) -> bool:
        return SeniorityTriad.is_forbidden(doubled[::3]) or super().is_forbidden(doubled)

    @classmethod
    def eval(cls, *args: Expr) -> Expr | None:
        if not all(x.is_Integer for x in args):
            return None
        return surd(wigner_square(*zip(_labels(args[:9]), (BASES[x] for x in args[9:]))))

    def support(self) -> tuple[Basic, ...]:
        return conditions([*super().support(), *seniority_support(*self.args[:9:3])])

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        labels = (
            f"{{{show.tex_list(printer, self.args[3 * n : 3 * n + 3])}}}{basis_mark(code)}"
            for n, code in enumerate(self.angles)
        )
        return show.tex_power(rf"\left({'; '.join(labels)}\right)", exp)
