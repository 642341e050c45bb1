"""Exact values: substitution that carries out sums and integrals, where a zero beats a pole."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

from sympy import (
    Add,
    Basic,
    Derivative,
    Dummy,
    Expr,
    Integral,
    KroneckerDelta,
    MatrixBase,
    Mul,
    Piecewise,
    Rational,
    S,
    Sum,
    Symbol,
    expand_mul,
    floor,
    sympify,
)

from racahpy.nodes._angular import Angular
from racahpy.nodes._base import Node, as_expression
from racahpy.nodes._binder import AngularIntegral, Binder, RacahSum
from racahpy.nodes._integrals import integrated
from racahpy.nodes._lattice import UnboundedError
from racahpy.nodes._support import Form, index_values
from racahpy.nodes._sympy_forms import from_sympy

Values = Mapping[Basic, Expr]

# A longer Sum is first narrowed to the terms that its nodes allow.
_LONGEST_PLAIN_SUM = 10_000


def evaluate(expr: Any, values: Mapping[Any, Any] | None = None) -> Any:
    """The exact value of an expression at ``{symbol: number}``.

    Sums and integrals are carried out, and a node that is zero makes its product zero even if
    another factor has a pole. A key may be a symbol's name. Symbols without a value stay, and
    so does a sum that nothing bounds or an integral that cannot be done exactly.

    >>> import racahpy as rp
    >>> j, m = rp.momenta("j"), rp.projections("m")
    >>> rp.evaluate(rp.RacahSum(m**2 * rp.Projection(j, m), m), {j: 1.5})
    5
    >>> rp.evaluate(rp.Triad(j, j, 1) / j, {j: 0})
    0
    """
    if isinstance(expr, MatrixBase):
        return expr.applyfunc(lambda x: evaluate(x, values))
    if isinstance(expr, list | tuple):
        return [evaluate(x, values) for x in expr]
    if not isinstance(expr, Basic):
        expr = as_expression(expr, "what is evaluated")
    expr = from_sympy(expr)
    return _value(expr, _exact_values(expr, dict(values or {})))


def quantum_symbols(expr: Basic) -> set[Symbol]:
    """The free symbols that stand in a quantum number, a delta or the limit of a sum."""
    places = [x for node in expr.atoms(Node) for x in node.quantum_numbers]
    places += expr.atoms(KroneckerDelta)
    places += [limit for total in expr.atoms(Sum) for limit in total.limits]
    return {x for place in places for x in place.atoms(Symbol)} & expr.free_symbols


def _exact_values(expr: Basic, values: dict[Any, Any]) -> Values:
    free = expr.free_symbols if values else set()
    found = {}
    for key, value in values.items():
        if not isinstance(key, str | Basic):
            raise TypeError(f"a key of the values must be a symbol or its name, not {key!r}")
        value = as_expression(value, f"the value of {key}")
        keys: list[Any] = [key]
        if isinstance(key, str) or (type(key) is Symbol and key not in free):
            keys = [x for x in free if type(x) is Symbol and x.name == str(key) and x not in values]
        for x in keys:
            is_half = value.is_Float and (2 * Rational(value)).is_Integer
            is_exact = is_half and (x.is_rational or x in quantum_symbols(expr))
            found[x] = Rational(value) if is_exact else value
            if x in free and x.is_integer and found[x].is_Rational and found[x].q > 1:
                warnings.warn(
                    f"{x} was declared whole but is given {found[x]}; a sign such as "
                    f"(-1)**(2*{x}) may already have been dropped from the expression",
                    stacklevel=3,
                )
    return found


@lru_cache(maxsize=4096)
def _rank(factor: Basic) -> int:
    """0 for a node, 1 for what holds one, and 2 for a factor whose zero does not beat a pole."""
    if isinstance(factor, Node | KroneckerDelta):
        return 0
    return 1 if factor.has(Node, KroneckerDelta, Piecewise, Binder) else 2


def _value(expr: Basic, values: Values) -> Any:
    if expr in values:
        return values[expr]
    if not expr.args:
        return expr
    if expr.is_Mul:
        return _product(expr, values)
    if isinstance(expr, Piecewise):
        return _cases(expr, values)
    if isinstance(expr, Binder):
        return _binder(expr, values)
    if isinstance(expr, Sum | Integral):
        return _with_limits(expr, values)
    if expr.is_Derivative and not (done := expr.doit(deep=False)).has(Derivative):
        return _value(done, values)
    if hasattr(expr, "bound_symbols") or expr.is_Derivative:
        return expr.subs(values, simultaneous=True)
    result = expr.func(*(_value(x, values) for x in expr.args))
    if isinstance(result, Node) and all(x.is_number for x in result.args):
        unfolded = None if isinstance(result, Angular) else result.unfold()
        return result if unfolded is None else _value(unfolded, {})
    return result


def _product(expr: Mul, values: Values) -> Expr:
    found = {}
    for n, factor in sorted(enumerate(expr.args), key=lambda pair: _rank(pair[1])):
        found[n] = _value(factor, values)
        if found[n] is S.Zero and _rank(factor) < 2:
            return S.Zero
    product = Mul(*(found[n] for n in range(len(found))))
    if product is S.NaN and (nodes := [x for x in found.values() if _rank(x) < 2]):
        # A nan would swallow the nodes, and one of them may yet turn out to be zero.
        return Mul(S.ComplexInfinity, *nodes)
    return product


def _cases(expr: Piecewise, values: Values) -> Expr:
    cases = []
    for formula, case in expr.args:
        if (holds := sympify(_value(case, values))) is not S.false:
            cases.append((_value(formula, values), holds))
        if holds is S.true:
            break
    return Piecewise(*cases) if cases else S.NaN


def _opened(expr: Expr, variables: Sequence[Symbol], values: Values) -> tuple[Expr, list[Dummy]]:
    """The value of a function with its variables renamed, so that they capture nothing."""
    fresh = [Dummy(x.name, **x._assumptions_orig) for x in variables]
    return _value(expr, {**values, **dict(zip(variables, fresh))}), fresh


def _total(function: Expr, indices: Sequence[Symbol], points: Iterable[Sequence[Expr]]) -> Expr:
    total = Add(*(_value(function, dict(zip(indices, point))) for point in points))
    return expand_mul(total) if total.is_number else total


def _binder(expr: Binder, values: Values) -> Expr:
    function, variables = _opened(expr.function, expr.bound_symbols, values)
    if isinstance(expr, RacahSum):
        try:
            return _total(function, variables, index_values(function, variables))
        except UnboundedError:
            return RacahSum(function, *variables)
    rebuilt = expr.func(function, *variables)
    if not isinstance(rebuilt, Binder):
        return rebuilt
    other = rebuilt.unfold()
    if other is None and isinstance(rebuilt, AngularIntegral):
        other = rebuilt.as_integral()
    value = rebuilt if other is None else _value(other, {})
    is_done = value.count(Integral) + value.count(Binder) <= (
        function.count(Integral) + function.count(Binder)
    )
    return value if is_done else rebuilt


def _with_limits(expr: Sum | Integral, values: Values) -> Expr:
    if isinstance(expr, Integral) and any(len(limit) != 3 for limit in expr.limits):
        return expr.subs(values, simultaneous=True)
    *inner, (variable, low, high) = expr.limits
    low, high = _value(low, values), _value(high, values)
    if isinstance(expr, Integral):
        return _integral(expr, values)
    body = Sum(expr.function, *inner) if inner else expr.function
    count = high - low + 1
    if count.is_Rational and abs(count) <= _LONGEST_PLAIN_SUM:
        # SymPy's convention: a reversed range counts negatively.
        sign, first, count = (1, low, count) if count >= 0 else (-1, high + 1, -count)
        terms = (_value(body, {**values, variable: first + n}) for n in range(floor(count)))
        total = sign * Add(*terms)
        return expand_mul(total) if total.is_number else total
    index = Dummy(variable.name)
    function = _value(body, {**values, variable: index})
    if (points := _bounded(function, index, low, high)) is not None:
        return _total(function, [index], points)
    if not any(x.has_free(variable) for x in (function, low, high)):
        function, index = function.xreplace({index: variable}), variable
    total = Sum(function, (index, low, high))
    is_ordinary = _rank(function) == 2 and low.is_Integer and total.is_number
    return total.doit() if is_ordinary else total


def _bounded(function: Expr, index: Symbol, low: Expr, high: Expr) -> list[Any] | None:
    """The terms of a long or infinite Sum that its nodes leave, or None if they leave no end."""
    ends = [x for x in (low, high) if not x.is_infinite]
    if not all((2 * x).is_Integer for x in ends) or _rank(function) == 2 or high < low:
        return None
    start = ends[0] if ends else S.Zero
    limits = [Form(index - low), Form(high - index), Form(index - start, True)]
    try:
        return index_values(function, [index], limits)
    except UnboundedError:
        return None


def _integral(expr: Integral, values: Values) -> Expr:
    scope, names = dict(values), {}
    limits: list[tuple[Expr, ...]] = []
    for variable, *ends in reversed(expr.limits):
        ends = [_value(x, scope) for x in ends]
        scope[variable] = Dummy(variable.name, **variable._assumptions_orig)
        names[scope[variable]] = variable
        limits.insert(0, sympify((scope[variable], *ends)))
    function = _value(expr.function, scope)
    if (value := integrated(function, limits)) is not None:
        return expand_mul(value) if value.is_number else value
    rest = Integral(function, *limits)
    return rest.xreplace({new: old for new, old in names.items() if old not in rest.free_symbols})
