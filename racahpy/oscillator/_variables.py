"""The collective coordinates, and the checks on real parameters."""

from __future__ import annotations

from typing import Any

from sympy import Expr, S, Symbol

from racahpy._limits import Limit
from racahpy.nodes._base import as_expression
from racahpy.so5._labels import whole

beta = Symbol("beta", positive=True)
gamma = Symbol("gamma", real=True)
EULER = tuple(Symbol(f"theta{k}", real=True) for k in (1, 2, 3))

DIGITS = Limit("DIGITS", 1_000_000)


def in_our_coordinates(expr: Any, what: str) -> Expr:
    """The expression with any symbol called beta or gamma taken for the coordinate."""
    expr = as_expression(expr, what)
    ours = {x.name: x for x in (beta, gamma)}
    return expr.xreplace(
        {x: ours[x.name] for x in expr.free_symbols if type(x) is Symbol and x.name in ours}
    )


def is_symbolic(*values: Any) -> bool:
    return any(getattr(x, "free_symbols", None) for x in values)


def as_kappa(kappa: Any) -> Expr:
    kappa = as_expression(kappa, "kappa")
    if kappa.is_positive is False or kappa is S.NaN:
        raise ValueError(f"kappa must be positive and finite, not {kappa}")
    return kappa


def rounded(value: Any, digits: Any) -> Any:
    """An exact number or matrix as it is, or to so many digits."""
    if digits is None:
        return value
    if (digits := whole(digits, "digits")) < 1:
        raise ValueError(f"digits must be at least 1, not {digits}")
    DIGITS.check(digits, "the number of digits")
    return value.evalf(digits)
