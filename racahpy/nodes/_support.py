"""Where an expression can be non-zero, and the values that this leaves to its indices."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import inf, lcm
from typing import NamedTuple

from sympy import (
    Add,
    And,
    Basic,
    Dummy,
    Eq,
    Expr,
    Ge,
    Integral,
    KroneckerDelta,
    Mod,
    Piecewise,
    Rational,
    S,
    Sum,
    Symbol,
    conjugate,
)
from sympy.functions import Abs, im, re

from racahpy.nodes._base import Node, halved
from racahpy.nodes._binder import Binder
from racahpy.nodes._guards import Projection, Triad
from racahpy.nodes._lattice import Row, gathered

_MOST_ALTERNATIVES = 256

Conditions = tuple[Basic, ...]


def alternatives(expr: Basic) -> list[Conditions]:
    """Lists of guards and relations. Wherever the expression is not zero, one list holds."""
    if expr is S.Zero:
        return []
    if isinstance(expr, Node):
        unfolded = None if (found := expr.support()) else expr.unfold()
        return [found] if unfolded is None else alternatives(unfolded)
    if isinstance(expr, KroneckerDelta):
        return [(Eq(*expr.args[:2], evaluate=False),)]
    if expr.is_Mul:
        return _all_of(map(alternatives, expr.args))
    if expr.is_Add:
        return _any_of(map(alternatives, expr.args))
    if isinstance(expr, conjugate | Abs | re | im) or (expr.is_Pow and expr.exp.is_positive):
        return alternatives(expr.args[0])
    if isinstance(expr, Piecewise):
        return _any_of(_all_of([alternatives(x), _where(case)]) for x, case in expr.args)
    if isinstance(expr, Binder | Sum | Integral):
        fresh = {x: Dummy(**x._assumptions_orig) for x in expr.bound_symbols}
        inside = alternatives(expr.function)
        if isinstance(expr, Sum):
            # The limits of a Sum decide its values, whatever its index assumes.
            fresh = {x: Dummy() for x in fresh}
        return [tuple(_renamed(x, fresh) for x in found) for found in inside]
    return [()]


def _renamed(condition: Basic, fresh: dict[Symbol, Dummy]) -> Basic:
    return condition.func(*(x.xreplace(fresh) for x in condition.args), evaluate=False)


def _where(case: Basic) -> list[Conditions]:
    if isinstance(case, And):
        return _all_of(map(_where, case.args))
    if isinstance(case, Eq) and case.rhs == 1 and case.lhs.has(Node):
        return alternatives(case.lhs)
    if isinstance(case, Eq):
        return [(case,)]
    return [(Ge(case.gts, case.lts, evaluate=False),)] if hasattr(case, "gts") else [()]


def _any_of(choices: Iterable[list[Conditions]]) -> list[Conditions]:
    found = list(dict.fromkeys(x for choice in choices for x in choice))
    return [()] if () in found else found


def _all_of(factors: Iterable[list[Conditions]]) -> list[Conditions]:
    found: list[Conditions] = [()]
    for choices in factors:
        if len(found) > 1 and len(found) * len(choices) > _MOST_ALTERNATIVES:
            choices = [tuple(x for x in choices[0] if all(x in other for other in choices))]
        found = [first + second for first in found for second in choices]
    return [tuple(dict.fromkeys(x)) for x in found]


class Form(NamedTuple):
    """An expression that is not negative or, if ``is_whole``, is a whole number."""

    expr: Expr
    is_whole: bool = False


def is_even(x: Expr) -> Basic:
    """The condition, for a node's ``support``, that x is an even number."""
    return S.One if x.is_even else Eq(Mod(x, 2, evaluate=False), 0, evaluate=False)


def even_part(condition: Basic) -> Expr | None:
    """What the condition says to be even, if it has the form of ``is_even``."""
    if isinstance(condition, Eq) and isinstance(condition.lhs, Mod) and condition.lhs.args[1] == 2:
        return condition.lhs.args[0] - condition.rhs
    return None


def forms(conditions: Iterable[Basic]) -> list[Form]:
    """The inequalities and parities that guards and relations stand for."""
    found: list[Form] = []
    for x in conditions:
        if isinstance(x, Triad):
            a, b, c = x.args
            found += [Form(a + b - c), Form(a - b + c), Form(b + c - a), Form(a + b + c, True)]
            found += map(Form, x.args)
        elif isinstance(x, Projection):
            j, m = x.args
            found += [Form(j - m), Form(j + m), Form(j), Form(j - m, True)]
        elif (even := even_part(x)) is not None:
            found.append(Form(even / 2, True))
        elif isinstance(x, Eq | Ge) and isinstance(x.lhs, Expr):
            difference = x.lhs - x.rhs
            found += [Form(difference), Form(-difference)][: 1 + isinstance(x, Eq)]
        elif isinstance(x, Node):
            found += forms(y for y in x.support() if y != x)
    return [y for x in dict.fromkeys(found) for y in _without_abs(x)]


def _without_abs(form: Form) -> list[Form]:
    for term in () if form.is_whole else Add.make_args(form.expr):
        weight, rest = term.as_coeff_Mul()
        if isinstance(rest, Abs) and weight < 0:
            signs = (Form(form.expr - term + u * weight * rest.args[0]) for u in (1, -1))
            return [y for x in signs for y in _without_abs(x)]
    return [form]


def assumed(symbol: Symbol) -> list[Form]:
    """What the assumptions of a symbol say of its values."""
    facts = [
        (symbol.is_nonnegative, Form(symbol)),
        (symbol.is_nonpositive, Form(-symbol)),
        (symbol.is_positive, Form(symbol - S.Half)),
        (symbol.is_negative, Form(-symbol - S.Half)),
        (symbol.is_integer, Form(symbol, True)),
        (symbol.is_noninteger, Form(symbol + S.Half, True)),
        (symbol.is_even, Form(symbol / 2, True)),
        (symbol.is_odd, Form((symbol + 1) / 2, True)),
    ]
    return [form for holds, form in facts if holds]


def _linear(expr: Expr) -> tuple[dict[Expr, Rational], Rational]:
    """The rational slopes and constant. A term that is not linear is a variable of its own."""
    pairs = (term.as_coeff_Mul(rational=True) for term in Add.make_args(expr))
    slopes = {rest: weight for weight, rest in pairs}
    return slopes, slopes.pop(S.One, S.Zero)


def system(
    conditions: Iterable[Basic], indices: Sequence[Symbol], extra: Iterable[Form] = ()
) -> tuple[list[Row], list[Expr]]:
    """The conditions as rows in doubled variables, and those variables, indices first."""
    found = [*forms(conditions), *extra, *(x for index in indices for x in assumed(index))]
    parts = [(*_linear(expr), is_whole) for expr, is_whole in dict.fromkeys(found)]
    variables = list(dict.fromkeys([*indices, *(x for slopes, *_ in parts for x in slopes)]))
    place = {x: n for n, x in enumerate(variables)}
    rows = [Row(((place[x], 1),), 0) for x in variables[len(indices) :] if x.is_nonnegative]
    for slopes, constant, is_whole in parts:
        scale = lcm((2 * constant).q, *(c.q for c in slopes.values()))
        terms = tuple(sorted((place[x], int(c * scale)) for x, c in slopes.items()))
        rows.append(Row(terms, int(2 * constant * scale), 2 * scale * is_whole))
    return rows, variables


def index_values(
    expr: Expr, indices: Sequence[Symbol], extra: Sequence[Form] = ()
) -> list[tuple[Rational, ...]]:
    """The values of the indices, rising, outside which the expression is zero.

    This holds whatever the other symbols are. Raises ``UnboundedError`` if there is no end to them.
    """
    systems = (system(found, indices, extra) for found in alternatives(expr))
    points = gathered(((rows, [(-inf, inf)] * len(xs)) for rows, xs in systems), len(indices))
    return [
        tuple(map(halved, point))
        for point in points
        if all(n or not x.is_nonzero for n, x in zip(point, indices))
    ]
