"""Code for ``lambdify``: sums and integrals that run, real phases, and zeros that beat poles."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from itertools import count
from typing import Any

import sympy
from sympy import (
    Basic,
    Dummy,
    Expr,
    Function,
    Integral,
    KroneckerDelta,
    MatrixBase,
    Mul,
    S,
    Sum,
    Symbol,
)

from racahpy.nodes._base import Node
from racahpy.nodes._binder import AngularIntegral, Binder, Bound, RacahSum
from racahpy.nodes._evaluate import evaluate
from racahpy.nodes._support import alternatives, system
from racahpy.nodes._sympy_forms import from_sympy

# Named and not imported, since that module loads NumPy.
_RUNTIME = "racahpy.nodes._runtime"
_SERIAL = count()


def _helper(printer: Any, name: str) -> str:
    """The name by which printed code calls a function of ours."""
    return printer._module_format(f"{_RUNTIME}.racahpy_{name}")


class _Printed(Function):
    """A stand-in whose only purpose is its code."""

    def _code(self, printer: Any, *args: str) -> str:
        raise NotImplementedError

    def _numpycode(self, printer: Any) -> str:
        return self._code(printer, *map(printer._print, self.args))

    _pythoncode = _mpmathcode = _lambdacode = _numpycode


class _Phase(_Printed):
    def _code(self, printer: Any, *args: str) -> str:
        return f"{_helper(printer, 'phase')}({args[0]})"


class _Delta(_Printed):
    def _code(self, printer: Any, *args: str) -> str:
        return f"(1.0*(({args[0]}) == ({args[1]})))"


class _Product(_Printed):
    def _code(self, printer: Any, *args: str) -> str:
        factors = ", ".join(f"lambda: {x}" for x in args)
        return f"{_helper(printer, 'product')}({factors})"


class _Call(_Printed):
    """A node that may be missing from the namespace, since it arose while printing."""

    def _code(self, printer: Any, *args: str) -> str:
        call = f"{_helper(printer, 'node')}({args[0]})"
        return f"{call}({arguments_code(printer, args[1:])})"


class _Gauss(_Printed):
    def _code(self, printer: Any, *args: str) -> str:
        module = "mpmath" if _is_precise(printer) else "scipy.special"
        return f"{printer._module_format(f'{module}.hyp2f1')}({', '.join(args)})"


class _Sum(_Printed):
    def _code(self, printer: Any, *args: str) -> str:
        body, index, low, high = args
        return f"{_helper(printer, 'limited_sum')}(lambda {index}: {body}, {low}, {high})"


class _Integral(_Printed):
    def _code(self, printer: Any, *args: str) -> str:
        body, x, low, high = args
        call = _helper(printer, "quadrature")
        return f"{call}(lambda {x}: {body}, {low}, {high}, {_is_precise(printer)})"


def _is_precise(printer: Any) -> bool:
    return printer.printmethod == "_mpmathcode"


def _with_limits(expr: Sum | Integral) -> Expr:
    """SymPy's code for these refuses half-odd limits and arrays, and drops imaginary parts."""
    *inner, (variable, low, high) = expr.limits
    body = expr.func(expr.function, *inner) if inner else expr.function
    if isinstance(expr, Sum) and (low.is_infinite or high.is_infinite):
        start, turn = (high, -1) if low.is_infinite else (low, 1)
        steps = Dummy(integer=True, nonnegative=not start.is_infinite or None)
        moved = steps if start.is_infinite else start + turn * steps
        return RacahSum(body.xreplace({variable: moved}), steps)
    own = Bound(f"racahpy_bound{next(_SERIAL)}", real=True)
    kind = _Sum if isinstance(expr, Sum) else _Integral
    return kind(prepared(body.subs(variable, own)), own, prepared(low), prepared(high))


def arguments_code(printer: Any, args: Any) -> str:
    """The printed arguments of a node. With mpmath, the first one carries the precision."""
    first, *rest = args
    if _is_precise(printer):
        first = f"{_helper(printer, 'precise')}({first})"
    return ", ".join([first, *rest])


def prepared(expr: Any) -> Any:
    """The expression with stand-ins for all that SymPy would print as unsafe code."""
    if isinstance(expr, MatrixBase):
        return expr.applyfunc(prepared)
    if isinstance(expr, list | tuple):
        return type(expr)(map(prepared, expr))
    if not isinstance(expr, Basic) or not expr.args or isinstance(expr, Binder | sympy.Indexed):
        return expr
    if isinstance(expr, Sum | Integral) and all(len(x) == 3 for x in expr.limits):
        return _with_limits(expr)
    if isinstance(expr, sympy.hyper) and (len(expr.ap), len(expr.bq)) == (2, 1):
        return _Gauss(*map(prepared, (*expr.ap, *expr.bq, expr.argument)))
    if isinstance(expr, Node) and not hasattr(expr, "_imp_"):
        return expr if (unfolded := expr.unfold()) is None else prepared(unfolded)
    if expr.is_Mul and expr.is_commutative:
        nodes = [x for x in expr.args if isinstance(x, Node | KroneckerDelta)]
        nodes += [x for x in expr.args if x not in nodes and _holds_nodes(x)]
        if nodes:
            rest = Mul(*(x for x in expr.args if x not in nodes))
            return _Product(*map(prepared, (*nodes, rest)))
    args = [prepared(x) for x in expr.args]
    if isinstance(expr, Node):
        from racahpy.nodes._runtime import registered

        return _Call(registered(type(expr)), *args)
    if isinstance(expr, KroneckerDelta):
        return _Delta(*args)
    if expr.is_Pow and expr.base is S.NegativeOne:
        return _Phase(args[1])
    if expr.is_Pow and expr.base.is_Integer and 0 < expr.base < 2**53 and not expr.exp.is_number:
        # NumPy refuses a negative power of an integer, and lets a large one overflow.
        return sympy.Pow(sympy.Float(expr.base, precision=53), args[1], evaluate=False)
    return expr if tuple(args) == expr.args else expr.func(*args)


def _holds_nodes(x: Expr) -> bool:
    return x.has(Node, KroneckerDelta)


def node_code(node: Node, printer: Any) -> str:
    """A call of the node's ``_imp_``, or else the code of what it unfolds to."""
    if not hasattr(node, "_imp_") and (unfolded := node.unfold()) is not None:
        return f"({printer._print(prepared(unfolded))})"
    return f"{type(node).__name__}({arguments_code(printer, map(printer._print, node.args))})"


def _sum_code(expr: RacahSum, printer: Any) -> str:
    indices = [Dummy("index", **x._assumptions_orig) for x in expr.bound_symbols]
    function = expr.function.xreplace(dict(zip(expr.bound_symbols, indices)))
    systems = []
    for conditions in alternatives(function):
        rows, variables = system(conditions, indices)
        given = (
            printer._print(x) if x.is_finite is not False and _is_given(x, expr) else "None"
            for x in variables[len(indices) :]
        )
        systems.append(f"({tuple(map(tuple, rows))}, [{', '.join(given)}])")
    body = f"lambda {', '.join(map(printer._print, indices))}: {printer._print(prepared(function))}"
    arguments = f"{body}, {len(indices)}, [{', '.join(systems)}], {_is_precise(printer)}"
    return f"{_helper(printer, 'sum')}({arguments}, [{_free_code(expr, printer)}])"


def _is_given(x: Expr, expr: Binder) -> bool:
    return x.free_symbols <= expr.free_symbols


def _free_code(expr: Binder, printer: Any) -> str:
    labels = {x.base.label for x in expr.atoms(sympy.Indexed)}
    return ", ".join(sorted(printer._print(x) for x in expr.free_symbols - labels))


def _integral_code(expr: AngularIntegral, printer: Any) -> str:
    constant, integral = expr.as_integral().as_independent(sympy.Integral, as_Add=False)
    fresh = {x: Dummy("angle", real=True) for x in integral.variables}
    function = prepared(constant * integral.function.xreplace(fresh))
    body = f"lambda {', '.join(map(printer._print, fresh.values()))}: {printer._print(function)}"
    limits = [(float(low), float(high)) for _, low, high in integral.limits]
    call = _helper(printer, "integral")
    return f"{call}({body}, {limits}, [{_free_code(expr, printer)}])"


def binder_code(expr: Binder, printer: Any) -> str:
    """Code that carries out a sum or an integral each time it runs."""
    if isinstance(expr, RacahSum):
        return _sum_code(expr, printer)
    value = evaluate(expr)
    if isinstance(value, AngularIntegral):
        return _integral_code(value, printer)
    if value == expr and (value := expr.unfold()) is None:
        raise NotImplementedError(f"{type(expr).__name__} has no unfold(), so it has no value")
    return f"({printer._print(prepared(value))})"


@lru_cache(maxsize=64)
def unfolded_function(kind: type[Node], arity: int, is_precise: bool) -> Callable[..., Any]:
    """A node's ``unfold`` as a numerical function."""
    args = [Symbol(f"x{n}", real=n < arity - kind.angle_count or None) for n in range(arity)]
    return lambdify(args, kind(*args).unfold(), "mpmath" if is_precise else "numpy")


def _with_nodes(expr: Any) -> Any:
    if isinstance(expr, list | tuple):
        return type(expr)(map(_with_nodes, expr))
    return from_sympy(expr) if isinstance(expr, Basic | MatrixBase) else expr


def lambdify(args: Any, expr: Any, *options: Any, **keywords: Any) -> Callable[..., Any]:
    """SymPy's ``lambdify``, made safe at half-odd and forbidden quantum numbers.

    Nodes, sums and integrals work with SymPy's own function too. This one also gives a phase
    such as ``(-1)**(j - m)`` its value on arrays, lets a zero node beat a pole, reads SymPy's
    ``CG`` and its kin, carries out a ``Sum`` with half-odd limits and an ``Integral`` of a complex
    function, and keeps ``cse=True`` from lifting an index out of its sum.

    >>> import racahpy as rp
    >>> import numpy as np
    >>> j = rp.momenta("j")
    >>> f = rp.lambdify(j, (-1) ** j * rp.Triad(j, j, 1) * rp.Projection(j, 0) / j)
    >>> f(np.array([0, 0.5, 1, 2]))
    array([ 0. ,  0. , -1. ,  0.5])
    """
    if keywords.get("cse") is True:

        def keeping_indices(whole: Any) -> Any:
            parts = sympy.flatten([whole])
            bound = [x for part in parts for x in sympy.sympify(part).atoms(Bound)]
            return sympy.cse(whole, ignore=bound, list=False)

        keywords["cse"] = keeping_indices
    return sympy.lambdify(args, prepared(_with_nodes(expr)), *options, **keywords)
