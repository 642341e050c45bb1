"""Integrals over beta."""

from __future__ import annotations

from typing import Any

from sympy import Expr, Float

from racahpy.oscillator._radial import as_power, at_float_power, radial_integral
from racahpy.oscillator._variables import as_kappa, rounded
from racahpy.so5._labels import natural


def beta_integral(
    lam1: Any, n1: Any, lam2: Any, n2: Any, power: Any, kappa: Any = 1, *, digits: Any = None
) -> Expr:
    """The integral of two radial functions and beta**power, with the measure beta**4.

    >>> from racahpy import oscillator
    >>> oscillator.beta_integral(9, 2, 8, 1, 7)
    -14985*sqrt(46)/8
    """
    power, kappa = as_power(power), as_kappa(kappa)
    labels = [natural(x, name) for x, name in zip((lam1, n1, lam2, n2), ("lam", "n") * 2)]
    if power.has(Float):
        value = at_float_power(*labels, power, digits)
    else:
        value = radial_integral(*labels, power)
    return rounded(value * kappa ** (-power / 2), digits)
