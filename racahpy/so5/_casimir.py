"""The Casimir operator of SO(5): minus the Laplacian on the four-sphere."""

from __future__ import annotations

from typing import Any

from sympy import Add, Dummy, Expr, Symbol, cos, pi, sin

from racahpy.nodes._base import as_expression
from racahpy.so5._nodes import Psi


def _differentiated(f: Expr, gamma: Symbol, t1: Symbol, t2: Symbol, t3: Symbol) -> Expr:
    def turn(g: Expr, axis: int) -> Expr:
        """i times the angular momentum about a body axis."""
        if axis == 3:
            return g.diff(t3)
        across = (g.diff(t1) - cos(t2) * g.diff(t3)) / sin(t2)
        if axis == 1:
            return sin(t3) * g.diff(t2) - cos(t3) * across
        return cos(t3) * g.diff(t2) + sin(t3) * across

    slope = f.diff(gamma)
    vibration = slope.diff(gamma) + 3 * cos(3 * gamma) / sin(3 * gamma) * slope
    rotation = (turn(turn(f, k), k) / (4 * sin(gamma - 2 * pi * k / 3) ** 2) for k in (1, 2, 3))
    return -vibration - Add(*rotation)


def casimir(f: Any, gamma: Symbol, t1: Symbol, t2: Symbol, t3: Symbol) -> Expr:
    """The differential operator Lambda^2 applied to a function of gamma and the Euler angles.

    Lambda^2 = -(1/sin 3g) d/dg sin 3g d/dg + sum over body axes of L_k^2 / (4 sin^2(g - 2 pi k/3)).
    A term that is a constant times a ``Psi`` gets its eigenvalue v (v + 3). Any other is
    differentiated and not simplified, so it has removable poles where sin(3 gamma) sin(t2) = 0.

    >>> import racahpy as rp
    >>> from sympy import cos
    >>> from racahpy import so5
    >>> omega = rp.angles("gamma t1 t2 t3")
    >>> so5.casimir(cos(3 * omega[0]), *omega)
    18*cos(3*gamma)
    >>> so5.casimir(so5.Psi(6, 2, 6, 0, *omega), *omega)
    54*Psi(6, 2, 6, 0, gamma, t1, t2, t3)
    """
    angles = gamma, t1, t2, t3
    if not all(isinstance(x, Symbol) for x in angles) or len(set(angles)) < 4:
        raise ValueError(f"the angles must be four different symbols, not {angles}")
    known, others = [], []
    for term in Add.make_args(as_expression(f, "the function")):
        moving = term.as_independent(*angles, as_Add=False)[1]
        if isinstance(moving, Psi) and moving.angles == angles:
            known.append(moving.args[0] * (moving.args[0] + 3) * term)
        else:
            others.append(term)
    # SymPy differentiates a conjugate only in a real variable.
    real = {x: Dummy(real=True) for x in angles if not x.is_real}
    result = _differentiated(Add(*others).xreplace(real), *(real.get(x, x) for x in angles))
    return Add(*known) + result.xreplace({new: old for old, new in real.items()})
