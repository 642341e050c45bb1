"""The textbook form of a result, which takes allowed quantum numbers for granted."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from sympy import Basic, MatrixBase, Mul, S, Sum, Symbol, sympify

from racahpy.nodes._base import Node
from racahpy.nodes._binder import RacahSum
from racahpy.nodes._guards import Projection, Triad
from racahpy.nodes._support import alternatives


def drop_guards(expr: Any) -> Any:
    """The expression without its ``Triad`` and ``Projection`` factors, but those that bound a sum.

    The result equals the input only where the quantum numbers are allowed.

    >>> import racahpy as rp
    >>> a, b, c = rp.momenta("a b c")
    >>> rp.drop_guards(rp.Triad(a, b, c) / (2 * c + 1))
    1/(2*c + 1)
    >>> rp.drop_guards(rp.RacahSum(c * rp.Triad(a, b, c) * rp.Triad(a, a, b), c))
    RacahSum(c*Triad(a, b, c), c)
    """
    if isinstance(expr, MatrixBase):
        return expr.applyfunc(drop_guards)
    return _dropped(sympify(expr, strict=True), frozenset())


def _is_guard(x: Basic) -> bool:
    return isinstance(x, Node) and x.is_guard


def _meaning(condition: Basic) -> Hashable:
    if isinstance(condition, Triad):
        return Triad, frozenset((x, condition.args.count(x)) for x in condition.args)
    if isinstance(condition, Projection):
        j, m = condition.args
        return Projection, j, frozenset((m, -m))
    return condition


def _dropped(expr: Basic, indices: frozenset[Symbol]) -> Basic:
    if _is_guard(expr):
        return S.One if indices.isdisjoint(expr.free_symbols) else expr
    if not expr.args:
        return expr
    if isinstance(expr, RacahSum | Sum):
        indices |= frozenset(expr.bound_symbols)
    args = [_dropped(x, indices) for x in expr.args]
    if expr.is_Mul and any(map(_is_guard, args)):
        cases = alternatives(Mul(*(x for x in args if not _is_guard(x))))
        implied = [set(map(_meaning, conditions)) for conditions in cases]
        args = [x for x in args if not (_is_guard(x) and all(_meaning(x) in y for y in implied))]
    return expr if tuple(args) == expr.args else expr.func(*args)
