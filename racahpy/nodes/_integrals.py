"""Definite integrals of expressions whose quantum numbers are numbers."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import (
    Add,
    Basic,
    Dummy,
    Expr,
    I,
    Integral,
    S,
    Symbol,
    Tuple,
    conjugate,
    cos,
    expand_trig,
    pi,
    sin,
    sqrt,
)
from sympy.core.function import AppliedUndef
from sympy.functions import Abs, im, re
from sympy.functions.elementary.trigonometric import TrigonometricFunction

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


def _in_cosine(f: Expr, x: Symbol) -> Expr:
    """The integrand over -1..1 for the one over 0..pi, with x standing for the cosine."""
    u = Dummy(real=True)
    changed = expand_trig(f / sin(x)).xreplace({cos(x): u, sin(x): sqrt(1 - u**2)})
    return f if changed.has(x) else changed.xreplace({u: x})


def _by_sympy(f: Expr, x: Symbol, low: Expr, high: Expr) -> Expr | None:
    """SymPy's integral, if quadrature confirms it.

    It is not asked about parameters, whose special values it misses, nor about sines and
    cosines, on which it may search for hours.
    """
    constant, moving = f.as_independent(x, as_Add=False)
    if moving.free_symbols != {x} or moving.has(AppliedUndef) or (high - low).free_symbols:
        return None
    moving = moving.expand(func=True, **ONLY_FUNCTIONS)
    if (low, high) == (0, pi) and (changed := _in_cosine(moving, x)) != moving:
        moving, low, high = changed, S.NegativeOne, S.One
    if not low.is_number or any(y.has(x) for y in moving.atoms(TrigonometricFunction)):
        return None
    integral = Integral(
        moving.cancel() if moving.is_rational_function(x) else moving, (x, low, high)
    )
    is_endless = bool(low.is_infinite or high.is_infinite)
    value = integral.doit(heurisch=False, manual=False, meijerg=is_endless)
    if value.has(Integral) or not value.is_finite:
        return None
    error = abs(value.evalf() - integral.evalf())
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
