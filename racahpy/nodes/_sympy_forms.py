"""Conversion between our nodes and SymPy's own classes for the same functions."""

from __future__ import annotations

from typing import Any

from sympy import Basic, MatrixBase, Ynm, sympify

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


_CLASSES = {"CG": ClebschGordan, "Wigner3j": ThreeJ, "Wigner6j": SixJ, "Wigner9j": NineJ}
_CLASSES |= {"WignerD": WignerD, "Ynm": Ylm}


def sympy_name(kind: Any) -> str | None:
    """The name of one of SymPy's classes for our nodes, or None for anything else."""
    if kind is Ynm:
        return "Ynm"
    is_theirs = isinstance(kind, type) and str(kind.__module__).startswith(_QUANTUM)
    return kind.__name__ if is_theirs and kind.__name__ in _OURS else None


def node_class(kind: Any) -> type | None:
    """Our class for one of SymPy's, or None."""
    return _CLASSES.get(sympy_name(kind) or "")


def from_sympy(expr: Any) -> Any:
    """The expression with SymPy's CG, Wigner3j, Wigner6j, Wigner9j, WignerD and Ynm as nodes.

    >>> import racahpy as rp
    >>> from sympy.physics.quantum.cg import Wigner3j
    >>> j, m = rp.momenta("j"), rp.projections("m")
    >>> rp.from_sympy(Wigner3j(j, m, j, -m, 1, 0))
    ThreeJ(j, j, 1, m, -m, 0)
    """
    if isinstance(expr, list | tuple):
        return type(expr)(map(from_sympy, expr))
    if isinstance(expr, MatrixBase):
        return expr.applyfunc(from_sympy)
    expr = sympify(expr, strict=True)
    if not isinstance(expr, Basic) or not expr.args:
        return expr
    args = [from_sympy(x) if isinstance(x, Basic) else x for x in expr.args]
    if name := sympy_name(type(expr)):
        return (Ylm if name == "Ynm" else _OURS[name])(*args)
    return expr if all(x is y for x, y in zip(args, expr.args)) else expr.func(*args)


def _ynm(l: Any, m: Any, theta: Any, phi: Any) -> Any:
    # Ynm takes a minus sign off theta without the phase that goes with it.
    if theta.could_extract_minus_sign():
        return (-1) ** m * Ynm(l, m, -theta, phi)
    return Ynm(l, m, theta, phi)


def to_sympy(expr: Any, *kinds: type) -> Any:
    """The expression with SymPy's own classes for the nodes that have one, or for those named.

    SymPy's classes do not keep our contract: they may raise an error at forbidden quantum
    numbers, and ``Ynm`` is right only for theta between 0 and pi.

    >>> import racahpy as rp
    >>> j, m = rp.momenta("j"), rp.projections("m")
    >>> rp.to_sympy(rp.ThreeJ(j, j, 1, m, -m, 0))
    Wigner3j(j, m, j, -m, 1, 0)
    """
    from sympy.physics.quantum import cg, spin

    if isinstance(expr, list | tuple):
        return type(expr)(to_sympy(x, *kinds) for x in expr)

    theirs: dict[type, Any] = {
        ClebschGordan: cg.CG,
        ThreeJ: lambda j1, j2, j3, m1, m2, m3: cg.Wigner3j(j1, m1, j2, m2, j3, m3),
        SixJ: cg.Wigner6j,
        NineJ: cg.Wigner9j,
        SmallD: lambda j, m, k, beta: spin.WignerD(j, m, k, 0, beta, 0),
        WignerD: spin.WignerD,
        Ylm: _ynm,
    }
    expr = sympify(expr, strict=True)
    nodes = [x for x in expr.atoms(*(kinds or theirs)) if type(x) in theirs]
    return expr.xreplace({x: theirs[type(x)](*x.args) for x in nodes})
