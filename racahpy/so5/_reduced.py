"""The SO(5)-reduced element of a harmonic as a node."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import permutations
from typing import Any

import mpmath
from sympy import Basic, Eq, Expr, Mul, Piecewise, factorial, pi, sqrt

from racahpy.coefficients._signed_root import ZERO
from racahpy.nodes import Node
from racahpy.nodes import _printing as show
from racahpy.nodes._numeric import is_multiprecision, on_arrays
from racahpy.so5._coupling import doubly_reduced_element, doubly_reduced_square, root
from racahpy.so5._guards import SeniorityTriad, root_dimension, seniority_support


def scaled_square(v3: Expr, v2: Expr, v1: Expr) -> Expr:
    """16 pi^2 times the square of eq. (29), for seniorities that couple."""
    half = (v1 + v2 + v3) / 2
    square = (2 * v1 + 3) * (2 * v2 + 3) * (2 * half + 4) / ((v3 + 1) * (v3 + 2))
    sides = (factorial(2 * (half - v) + 1) / factorial(half - v) ** 2 for v in (v1, v2, v3))
    return Mul(square, factorial(half + 1) ** 2, 1 / factorial(2 * half + 3), *sides)


def _scaled(*doubled: int) -> Any:
    if SeniorityTriad.is_forbidden(doubled):
        return ZERO
    return root(doubly_reduced_square(*(n // 2 for n in reversed(doubled))) / 8)


_times_pi = on_arrays(_scaled).__func__


class SO5ReducedElement(Node):
    """``SO5ReducedElement(v3, v2, v1)`` is ``doubly_reduced_element`` as a node.

    It is zero unless the seniorities couple. ``expand(func=True)`` gives eq. (29) of Caprio, Rowe
    and Welsh, Comput. Phys. Commun. 180 (2009) 1150.

    >>> from racahpy import so5
    >>> so5.SO5ReducedElement(3, 1, 2)
    sqrt(5)/(4*pi)
    """

    nargs = 3
    is_nonnegative = True

    @staticmethod
    def _imp_(*args: Any) -> Any:
        return _times_pi(*args) / (mpmath.pi if is_multiprecision(args) else math.pi)

    @classmethod
    def is_forbidden(cls, doubled: Sequence[Any]) -> bool:
        return SeniorityTriad.is_forbidden(doubled)

    @classmethod
    def eval(cls, *args: Expr) -> Expr | None:
        return doubly_reduced_element(*args) if all(x.is_Integer for x in args) else None

    def support(self) -> tuple[Basic, ...]:
        return seniority_support(*reversed(self.args))

    def equal_forms(self) -> Sequence[tuple[Expr, Expr]]:
        weight = root_dimension(self.args[0])
        others = list(permutations(self.args))[1:]
        return [(root_dimension(vs[0]) / weight, SO5ReducedElement(*vs)) for vs in others]

    def _eval_expand_func(self, **hints: Any) -> Expr:
        value = sqrt(scaled_square(*self.args)) / (4 * pi)
        return Piecewise((value, Eq(SeniorityTriad(*self.args), 1)), (0, True))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        v3, v2, v1 = (show.tex(printer, v) for v in self.args)
        bars = r"\middle|\!\middle|\!\middle|"
        text = rf"\left\langle {v3} {bars} \Psi_{{{v2}}} {bars} {v1} \right\rangle"
        return show.tex_power(text, exp)
