"""Definite integrals of expressions whose quantum numbers are numbers."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Add, Basic, Dummy, Expr, I, Integral, Symbol, Tuple, conjugate, cos, pi, sin
from sympy.core.function import AppliedUndef
from sympy.functions import Abs, im, re

from racahpy.nodes._angular import Phased, SmallD
from racahpy.nodes._base import ONLY_FUNCTIONS, Node
from racahpy.nodes._fourier import definite_integral


def _in_small_d(expr: Basic) -> Basic:
    """The expression with no angular node but SmallD, and squared moduli multiplied out."""
    if not expr.args:
        return expr
    if isinstance(expr, Phased):
        return expr.as_small_d()
    if isinstance(expr, Node) and not isinstance(expr, SmallD) and expr.angle_count:
        other = expr.unfold()
        other = expr.expand(func=True, **ONLY_FUNCTIONS) if other is None else other
        return expr if other == expr else _in_small_d(other)
    if expr.is_Pow and isinstance(expr.base, Abs) and expr.exp.is_even:
        inside = _in_small_d(expr.base.args[0])
        return (inside * conjugate(inside)) ** (expr.exp / 2)
    if isinstance(expr, re | im):
        inside = _in_small_d(expr.args[0])
        if isinstance(expr, im):
            inside /= I
        return (inside + conjugate(inside)) / 2
    return expr.func(*map(_in_small_d, expr.args))


def _with_plain_sine(f: Expr, x: Symbol) -> Expr:
    """On 0..pi the root in an associated Legendre function is the sine."""
    return f.replace(Abs(sin(x)), sin(x)).replace(
        lambda y: y.is_Pow and y.base == 1 - cos(x) ** 2 and (2 * y.exp).is_Integer,
        lambda y: sin(x) ** (2 * y.exp),
    )


def _by_sympy(f: Expr, x: Symbol, low: Expr, high: Expr) -> Expr | None:
    """SymPy's integral, if quadrature can confirm it. With parameters it may miss special cases."""
    constant, moving = f.as_independent(x, as_Add=False)
    integral = Integral(moving.expand(func=True), (x, low, high))
    if integral.free_symbols or integral.has(AppliedUndef):
        return None
    value = integral.doit()
    if value.has(Integral) or not value.is_finite:
        return None
    error = abs((value - integral).evalf(15, maxn=20))
    return constant * value if error.is_Number and error < 1e-8 * (1 + abs(value.evalf())) else None


def _single(f: Expr, x: Symbol, low: Expr, high: Expr) -> Expr | None:
    if (low, high) == (0, pi):
        f = _with_plain_sine(f, x)
    is_finite = not (low.is_infinite or high.is_infinite)
    values = []
    for term in Add.make_args(f):
        value = definite_integral(term, x, low, high) if is_finite else None
        if value is None and (value := _by_sympy(term, x, low, high)) is None:
            return None
        values.append(value)
    return Add(*values)


def integrated(f: Expr, limits: Sequence[Tuple]) -> Expr | None:
    """The exact integral over the limits, innermost first, or None if it cannot be found.

    If only the last of several integrations fails, that one is left, so that evalf can do it.
    """
    if any(len(limit) != 3 for limit in limits):
        return None
    real = {x: Dummy(real=True) for x, low, high in limits if low.is_real and high.is_real}
    f = _in_small_d(f.xreplace(real))
    todo = [limit.xreplace(real) for limit in limits]
    if not any(end.has(*real.values()) for _, *ends in todo for end in ends):
        # Whole turns come first: they are cheap, and most terms vanish there.
        todo.sort(key=lambda limit: not ((limit[2] - limit[1]) / (2 * pi)).is_Integer)
    for n, limit in enumerate(todo):
        if (value := _single(f, *limit)) is None:
            if not n or n < len(todo) - 1:
                return None
            value = Integral(f, limit)
        f = value
    return f.xreplace({new: old for old, new in real.items()})
