"""The textbook form of a result, which takes allowed quantum numbers for granted."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from sympy import Basic, Eq, Expr, MatrixBase, Mul, Or, Piecewise, S, Sum, Symbol, sympify

from racahpy.nodes._base import Node
from racahpy.nodes._binder import RacahSum
from racahpy.nodes._guards import Projection, Triad
from racahpy.nodes._lattice import is_impossible
from racahpy.nodes._support import Form, alternatives, system


def drop_guards(expr: Any) -> Any:
    """The expression without its ``Triad`` and ``Projection`` factors, but those that bound a sum.

    A ``Piecewise`` whose only job is to give 0 at forbidden values or at a pole goes too. The
    result equals the input only where the quantum numbers are allowed.

    >>> import racahpy as rp
    >>> a, b, c = rp.momenta("a b c")
    >>> rp.drop_guards(rp.Triad(a, b, c) / (2 * c + 1))
    1/(2*c + 1)
    >>> rp.drop_guards(rp.RacahSum(c * rp.Triad(a, b, c) * rp.Triad(a, a, b), c))
    RacahSum(c*Triad(a, b, c), c)
    """
    if isinstance(expr, MatrixBase):
        return expr.applyfunc(drop_guards)
    if isinstance(expr, list | tuple):
        return [drop_guards(x) for x in expr]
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


def _is_excluded(case: Basic, value: Expr) -> bool:
    """Whether the value's own nodes forbid the case, or it has a pole there."""
    if isinstance(case, Eq):
        difference = case.lhs - case.rhs
        extra = [Form(difference), Form(-difference)]
        poles = (x.base for x in Mul.make_args(value) if x.is_Pow and x.exp.is_negative)
        if any((x / difference).cancel().as_numer_denom()[1].is_number for x in poles):
            return True
    elif hasattr(case, "gts"):
        difference = case.gts - case.lts
        is_stepped = all(
            x.is_Integer for x in difference.as_coeff_Add()[1].as_coefficients_dict().values()
        )
        is_strict = (
            case.rel_op in "<>" and is_stepped and (2 * difference.as_coeff_Add()[0]).is_Integer
        )
        extra = [Form(difference - S.Half if is_strict else difference)]
    else:
        return False
    systems = (system(conditions, [], extra) for conditions in alternatives(value))
    return value.has(Node) and all(is_impossible(rows, len(xs)) for rows, xs in systems)


def _bare(expr: Basic, beside: Expr = S.One) -> Basic:
    """The value of a Piecewise that only keeps it from forbidden points; anything else as it is."""
    if not isinstance(expr, Piecewise) or len(expr.args) != 2:
        return expr
    (first, case), (value, otherwise) = expr.args
    if first != 0 or otherwise != S.true:
        return expr
    whole = value * Mul(*(x for x in Mul.make_args(beside) if isinstance(x, Node)))
    return value if all(_is_excluded(x, whole) for x in Or.make_args(case)) else expr


def _dropped(expr: Basic, indices: frozenset[Symbol]) -> Basic:
    if expr.is_Mul and any(isinstance(x, Piecewise) for x in expr.args):
        expr = Mul(*(_bare(x, expr) for x in expr.args))
    expr = _bare(expr)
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
