"""The operators T and Alpha, and the reading of a polynomial in them, beta and cos(3 gamma)."""

from __future__ import annotations

from collections import defaultdict
from typing import Any, NamedTuple

import sympy
from sympy import Add, Basic, Dummy, Expr, Mul, S, Sum, cos, sin

from racahpy._limits import Limit
from racahpy.nodes import Projection, RacahSum, evaluate
from racahpy.nodes import _printing as show
from racahpy.oscillator._base import Labelled
from racahpy.oscillator._variables import beta, gamma, in_our_coordinates
from racahpy.so5._cosines import cosine_powers
from racahpy.so5._guards import conditions

OPERATOR_DEGREE = Limit("OPERATOR_DEGREE", 300)
OPERATOR_TERMS = Limit("OPERATOR_TERMS", 100_000)


class T(Labelled):
    """``T(lam, mu, L, M)`` multiplies by the sum over K of phi_K(gamma) times conjugate(D_MK).

    The phi are orthogonalised but not normalised, as in eq. (10) of Yannouleas and Pacheco, Comput.
    Phys. Commun. 54 (1989) 315. So ``T(3, 1, 0, 0)`` is -cos(3 gamma) and ``T(1, 0, 2, m)`` is the
    quadrupole tensor of unit length. The node is zero where its label does not exist.

    >>> from racahpy import oscillator
    >>> bra, ket = oscillator.State(13, 9, 1, 6, 6), oscillator.State(10, 8, 1, 6, 6)
    >>> oscillator.matrix_element(bra, oscillator.beta**7 * oscillator.T(3, 1, 0, 0), ket)
    -944055*sqrt(24242)/96968
    """

    nargs = 4
    labels = (0,)
    pairs = ((2, 3),)
    is_number = False
    is_finite = True

    def _eval_conjugate(self) -> Expr:
        lam, mu, L, M = self.args
        return (-1) ** (L - M) * T(lam, mu, L, -M)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return show.tex_function(printer, "T", self.args[:3], self.args[3:], (), exp)


class Alpha(Labelled):
    """``Alpha(m)`` multiplies by the quadrupole coordinate alpha_m of the laboratory frame.

    >>> from racahpy import oscillator
    >>> one, vacuum = oscillator.State(1, 1, 0, 2, 2), oscillator.State(0, 0, 0, 0, 0)
    >>> oscillator.matrix_element(one, oscillator.Alpha(2), vacuum)
    sqrt(2)/2
    """

    nargs = 1
    is_number = False
    is_finite = True

    @classmethod
    def is_forbidden(cls, doubled: Any) -> bool:
        return doubled[0] not in (None, -4, -2, 0, 2, 4)

    def support(self) -> tuple[Basic, ...]:
        return conditions([Projection(2, self.args[0])])

    def _eval_conjugate(self) -> Expr:
        return (-1) ** self.args[0] * Alpha(-self.args[0])

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return show.tex_function(printer, r"\alpha", (), self.args, (), exp)


class Term(NamedTuple):
    """coefficient * beta**power * cos(3 gamma)**cosines times some T."""

    coefficient: Expr
    power: Expr
    cosines: int
    tensors: tuple[T, ...]


def _size(expr: Basic) -> tuple[int, int]:
    """Bounds on the angular degree and on the number of terms, once all is multiplied out."""
    if isinstance(expr, T):
        return int(expr.args[0]) if expr.args[0].is_Integer else 1, 1
    if isinstance(expr, sin | cos) and (multiple := expr.args[0].diff(gamma)).is_Integer:
        return abs(int(multiple)), 1
    if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
        degree, terms = _size(expr.base)
        OPERATOR_DEGREE.check(degree * expr.exp, "the angular degree of the operator")
        if terms > 1:
            OPERATOR_TERMS.check(expr.exp + 1, "the number of terms of the operator")
        return degree * int(expr.exp), _multisets(terms, int(expr.exp))
    if expr.is_Add or expr.is_Mul:
        degrees, counts = zip(*map(_size, expr.args))
        return (max(degrees), sum(counts)) if expr.is_Add else (sum(degrees), sympy.prod(counts))
    return 0, 1


def _multisets(kinds: int, size: int) -> int:
    return int(sympy.binomial(kinds + size - 1, kinds - 1))


def check_degree(expr: Expr) -> None:
    OPERATOR_DEGREE.check(_size(expr)[0], "the angular degree of the operator")


def _multiplied_out(expr: Expr, *variables: Any) -> Expr:
    """Products and powers of sums multiplied out, where they hold one of the variables."""
    constants: dict[Expr, Dummy] = {}

    def hidden(x: Expr) -> Expr:
        if not x.has(*variables):
            return (
                x if x.is_Atom or x.is_Pow and x.base.is_Atom else constants.setdefault(x, Dummy())
            )
        if x.is_Add or x.is_Mul:
            return x.func(*map(hidden, x.args))
        return hidden(x.base) ** x.exp if x.is_Pow and x.exp.is_Integer and x.exp > 0 else x

    expr = hidden(expr)
    check_degree(expr)
    OPERATOR_TERMS.check(_size(expr)[1], "the number of terms of the operator")
    expr = expr.expand(power_exp=False, log=False, basic=False)
    return expr.xreplace({dummy: x for x, dummy in constants.items()})


def _unsupported(factor: Expr) -> ValueError:
    return ValueError(
        f"cannot take the element of {factor}: an operator is a polynomial in cos(3*gamma), "
        "Alpha(m) and T(lam, mu, L, M), with any powers of beta"
    )


def terms_of(operator: Any) -> list[Term]:
    """An operator as a sum of terms."""
    expr = in_our_coordinates(operator, "the operator")
    if expr.has(RacahSum, Sum):
        expr = expr.replace(lambda x: isinstance(x, RacahSum | Sum), evaluate)
    expr = expr.replace(Alpha, lambda m: beta * T(1, 0, 2, m))
    grouped: dict[tuple[Expr, tuple[T, ...]], list[Expr]] = defaultdict(list)
    for product in Add.make_args(_multiplied_out(expr, beta, gamma, T)):
        power, tensors, rest = S.Zero, [], []
        for factor in Mul.make_args(product):
            base, exponent = factor.as_base_exp()
            if base == beta and not exponent.has(beta, gamma, T):
                power += exponent
            elif isinstance(base, T) and exponent.is_Integer and exponent > 0:
                tensors += [base] * int(exponent)
            elif factor.has(beta, T):
                raise _unsupported(factor)
            else:
                rest.append(factor)
        grouped[power, tuple(tensors)].append(Mul(*rest))
    found = []
    for (power, factors), parts in grouped.items():
        f = Add(*parts)
        check_degree(f)
        for m, coefficient in (cosine_powers(f, gamma) if f.has(gamma) else {0: f}).items():
            found += [Term(c, power, m, factors) for c in Add.make_args(coefficient) if c != 0]
    return found
