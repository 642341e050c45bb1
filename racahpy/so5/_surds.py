"""Numbers whose squares are rational, held as signed squares, and their way to and from SymPy.

SymPy does not find large square factors under a root, so equal surds need not look alike there,
and their difference need not vanish. Sums are therefore formed here first.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

import sympy
from flint import fmpq
from sympy import Add, Expr, Mul, Rational, S

from racahpy.so5._coupling import root


def rational(x: fmpq) -> Rational:
    return Rational.from_coprime_ints(int(x.p), int(x.q))


def signed_square(x: fmpq) -> fmpq:
    return x * abs(x)


def rational_root(square: fmpq) -> fmpq | None:
    """The number with this signed square, if it is rational."""
    top, bottom = abs(square.p), square.q
    if not (top.is_square() and bottom.is_square()):
        return None
    return fmpq(top.isqrt() if square > 0 else -top.isqrt(), bottom.isqrt())


def surd(square: fmpq) -> Expr:
    """The SymPy number with this signed square."""
    return sympy.sympify(root(square))


def multiple(factor: fmpq, number: Expr) -> Expr:
    """A rational multiple of a surd, without SymPy's search for factors under the root."""
    weight, rest = number.as_coeff_Mul()
    weight *= rational(factor)
    if rest is S.One or not weight:
        return weight
    return rest if weight is S.One else Mul(weight, rest, evaluate=False)


def split(expr: Expr) -> tuple[fmpq, Expr]:
    """The signed square of the rational factors and their roots, and the other factors."""
    square, others = fmpq(1), []
    for factor in Mul.make_args(expr):
        if factor.is_Rational:
            square *= signed_square(fmpq(factor.p, factor.q))
        elif factor.is_Pow and factor.exp is S.Half and factor.base.is_Integer and factor.base > 0:
            square *= factor.base.p
        else:
            others.append(factor)
    return square, Mul(*others)


def total(terms: Iterable[tuple[fmpq, Expr]]) -> Expr:
    """The sum of surds times expressions, in which all surds with a rational ratio are merged."""
    found: dict[Expr, dict[fmpq, fmpq]] = defaultdict(dict)
    for square, expr in terms:
        factor, rest = split(expr)
        if not (square := square * factor):
            continue
        weights = found[rest]
        for known in weights:
            if (ratio := rational_root(square / known)) is not None:
                weights[known] += ratio
                break
        else:
            weights[square] = fmpq(1)
    return Add(
        *(
            surd(square * signed_square(weight)) * rest
            for rest, weights in found.items()
            for square, weight in weights.items()
        )
    )
