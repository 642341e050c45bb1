"""Floating-point values on arrays: what the code that ``lambdify`` writes calls."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import mpmath

from racahpy.coefficients._halves import twice


def is_multiprecision(args: tuple[Any, ...]) -> bool:
    """Whether any argument is one of mpmath's numbers."""
    return any(isinstance(x, mpmath.mpf | mpmath.mpc) for x in args)


def on_arrays(kernel: Callable[..., Any]) -> Any:
    """A kernel of doubled quantum numbers as a static function that broadcasts."""

    def implementation(*args: Any) -> Any:
        if all(isinstance(x, int | float) for x in args):
            return float(kernel(*map(twice, args)))
        if is_multiprecision(args):
            return kernel(*map(twice, args))._sympy_()._to_mpmath(mpmath.mp.prec)
        import numpy as np

        arrays = np.broadcast_arrays(*args)
        rows = zip(*(x.ravel().tolist() for x in arrays))
        known: dict[tuple[Any, ...], float] = {}
        values = []
        for row in rows:
            if row not in known:
                known[row] = float(kernel(*map(twice, row)))
            values.append(known[row])
        return np.array(values, dtype=float).reshape(arrays[0].shape)[()]

    return staticmethod(implementation)
