"""Conversion between our nodes and SymPy's own classes for the same functions."""

from __future__ import annotations

from typing import Any

from sympy import Basic, Ynm, sympify

from racahpy.nodes._angular import SmallD, WignerD, Ylm
from racahpy.nodes._coupling import ClebschGordan, NineJ, SixJ, ThreeJ

# SymPy's classes are known by name, since importing them doubles the time of an import.
_QUANTUM = "sympy.physics.quantum"
_OURS = {
    "CG": ClebschGordan,
    "Wigner3j": lambda j1, m1, j2, m2, j3, m3: ThreeJ(j1, j2, j3, m1, m2, m3),
    "Wigner6j": SixJ,
    "Wigner9j": NineJ,
    "WignerD": lambda j, m, k, alpha, beta, gamma: (
        SmallD(j, m, k, beta) if alpha == gamma == 0 else WignerD(j, m, k, alpha, beta, gamma)
    ),
}


def sympy_name(kind: Any) -> str | None:
    """The name of one of SymPy's classes for our nodes, or None for anything else."""
    if kind is Ynm:
        return "Ynm"
    is_theirs = isinstance(kind, type) and kind.__module__.startswith(_QUANTUM)
    return kind.__name__ if is_theirs and kind.__name__ in _OURS else None


def from_sympy(expr: Any) -> Any:
    """The expression with SymPy's CG, Wigner3j, Wigner6j, Wigner9j, WignerD and Ynm as nodes.

    >>> import racahpy as rp
    >>> from sympy.physics.quantum.cg import Wigner3j
    >>> j, m = rp.momenta("j"), rp.projections("m")
    >>> rp.from_sympy(Wigner3j(j, m, j, -m, 1, 0))
    ThreeJ(j, j, 1, m, -m, 0)
    """
    expr = sympify(expr, strict=True)
    if not isinstance(expr, Basic) or not expr.args:
        return expr
    args = [from_sympy(x) if isinstance(x, Basic) else x for x in expr.args]
    if name := sympy_name(type(expr)):
        return (Ylm if name == "Ynm" else _OURS[name])(*args)
    return expr if all(x is y for x, y in zip(args, expr.args)) else expr.func(*args)
