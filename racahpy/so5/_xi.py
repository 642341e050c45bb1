"""The symmetrised rotation functions in terms of ``WignerD``."""

from __future__ import annotations

from typing import Any

import sympy


def xi_in_wigner_d(L: Any, K: Any, M: Any, t1: Any, t2: Any, t3: Any) -> sympy.Expr:
    from racahpy.nodes import WignerD

    up, down = (sympy.conjugate(WignerD(L, M, k, t1, t2, t3)) for k in (K, -K))
    return (up + (-1) ** L * down) / sympy.sqrt(1 + sympy.KroneckerDelta(K, 0))
