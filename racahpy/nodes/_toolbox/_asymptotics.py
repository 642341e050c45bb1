"""The leading forms of d, D, Y and the 3j and 6j symbols in named limits."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from inspect import getdoc
from typing import Any

from sympy import (
    Abs,
    Add,
    Expr,
    I,
    Mul,
    S,
    besselj,
    binomial,
    cos,
    cot,
    exp,
    factorial,
    ff,
    gamma,
    pi,
    sin,
    sqrt,
)

from racahpy.nodes._angular import SmallD, WignerD, Ylm
from racahpy.nodes._coupling import ClebschGordan, SixJ, ThreeJ
from racahpy.nodes._toolbox import _semiclassical
from racahpy.nodes._toolbox._arrangements import three_j_order
from racahpy.nodes._toolbox._lookup import as_node, chosen, entry_for
from racahpy.nodes._toolbox._writing import sign, three_j_phase

HALF = S.Half


def _wave(j: Expr, m: Expr, k: Expr, beta: Expr) -> Expr:
    return (j + HALF) * beta + (m - k) * pi / 2 - pi / 4


def _oscillation(j: Expr, m: Expr, k: Expr, beta: Expr) -> Expr:
    """For j >> 1, m**2, k**2 and a polar angle inside (0, pi). Error: 1/j of the amplitude."""
    return 2 * cos(_wave(j, m, k, beta)) / (sqrt(pi) * sqrt(2 * j + 1) * sqrt(sin(beta)))


def _corrected_oscillation(l: Expr, m: Expr, k: Expr, theta: Expr) -> Expr:
    """For l >> 1, m**2 and theta inside (0, pi). Error: 1/l**2 of the amplitude."""
    wave = _wave(l, m, k, theta)
    shape = cos(wave) - (4 * m**2 - 1) * cot(theta) * sin(wave) / (8 * l + 4)
    return 2 * shape / (sqrt(pi) * sqrt(2 * l + 1) * sqrt(sin(theta)))


def _bessel(j: Expr, m: Expr, k: Expr, beta: Expr) -> Expr:
    """For j >> 1, |m|, |k| and a polar angle of the order of 1/j. Error: 1/j**2."""
    return besselj(k - m, (j + HALF) * beta)


def _choose(top: Expr, count: Expr) -> Expr:
    return ff(top, count) / factorial(count) if count.is_Integer else binomial(top, count)


def _north(j: Expr, m: Expr, k: Expr, beta: Expr) -> Expr:
    """For a polar angle << 1/j. Relative error: the square of j times the angle."""
    gap = Abs(m - k)
    size = sqrt(_choose(j + (m + k + gap) / 2, gap) * _choose(j - (m + k - gap) / 2, gap))
    return sign((m - k + gap) / 2) * size * (beta / 2) ** gap


def _south(j: Expr, m: Expr, k: Expr, beta: Expr) -> Expr:
    """For a polar angle within 1/j of pi. Relative error: the square of j times the distance."""
    return sign(j + m) * _north(j, m, -k, pi - beta)


def _equator(l: Expr, m: Expr, k: Expr, theta: Expr) -> Expr:
    """For theta within 1/l of pi/2. Relative error: the square of l times the distance."""
    up, down = (l + m) / 2, (l - m) / 2
    size = sqrt(gamma(up + HALF) * gamma(down + HALF) / (gamma(up + 1) * gamma(down + 1)))
    return (size * cos(up * pi) - 2 * sin(up * pi) * (theta - pi / 2) / size) / sqrt(pi)


def _mcdonald(l: Expr, m: Expr, k: Expr, theta: Expr) -> Expr:
    """For small theta and any l. Error: sin(theta/2)**4, at a fixed l sin(theta/2)."""
    n, x = Abs(m), (2 * l + 1) * sin(theta / 2)
    second = besselj(n + 1, x) / (2 * x) - besselj(n + 2, x) + x * besselj(n + 3, x) / 6
    size = sqrt(ff(l + n, 2 * n)) / ((l + HALF) * cos(theta / 2)) ** n
    return sign((m + n) / 2) * size * (besselj(n, x) + sin(theta / 2) ** 2 * second)


Limits = dict[str, Callable[..., Expr]]

_ROTATION: Limits = {
    "j>>1": _oscillation,
    "finite j*beta": _bessel,
    "beta->0": _north,
    "beta->pi": _south,
}
_HARMONIC: Limits = {
    "l>>1": _oscillation,
    "l>>1 O(1/l)": _corrected_oscillation,
    "theta->0": _north,
    "theta->pi/2": _equator,
    "theta->pi": _south,
    "McDonald": _mcdonald,
    "Bessel": _bessel,
}
_THREE_J: Limits = {"j>>1": _semiclassical.three_j, "one small": _semiclassical.three_j_one_small}
_LIMITS: dict[type, Limits] = {
    SmallD: _ROTATION,
    WignerD: _ROTATION,
    Ylm: _HARMONIC,
    ThreeJ: _THREE_J,
    ClebschGordan: _THREE_J,
    SixJ: {
        "j>>1": _semiclassical.six_j,
        "one small": _semiclassical.six_j_one_small,
        "three small": _semiclassical.six_j_three_small,
    },
}
_ALIASES = {"j>>1": "l>>1", "large j": "j>>1", "large l": "l>>1", "Ponzano-Regge": "j>>1"}
_ALIASES |= {"Edmonds": "one small", "Bessel": "finite j*beta", "MacDonald": "McDonald"}


def asymptotic_limits(node: Any) -> dict[str, str]:
    """The name of each limit of a node or of its class, and where it holds.

    >>> import racahpy as rp
    >>> list(rp.asymptotic_limits(rp.SmallD))
    ['j>>1', 'finite j*beta', 'beta->0', 'beta->pi']
    >>> rp.asymptotic_limits(rp.SmallD)["beta->0"]
    'For a polar angle << 1/j. Relative error: the square of j times the angle.'
    """
    limits = entry_for(node, _LIMITS, "asymptotic_limits")
    return {name: " ".join((getdoc(form) or "").split()) for name, form in limits.items()}


def asymptotic(node: Any, limit: str, *, position: int | None = None) -> Expr:
    """The leading form of a d, D, Y, 3j, Clebsch-Gordan or 6j in a limit of ``asymptotic_limits``.

    The form takes allowed quantum numbers for granted. In the limit "one small", ``position``
    says which momentum is the small one, counting from 1; by default it is the least number.

    >>> import racahpy as rp
    >>> j, beta = rp.momenta("j"), rp.angles("beta")
    >>> rp.asymptotic(rp.SmallD(j, 0, 1, beta), "finite j*beta")
    besselj(1, beta*(j + 1/2))
    >>> rp.asymptotic(rp.SmallD(j, 1, 0, beta), "beta->0")
    -beta*sqrt(j)*sqrt(j + 1)/2
    """
    node = as_node(node, _LIMITS, "asymptotic")
    limits, args = _LIMITS[type(node)], node.args
    name = chosen(limit, list(limits), f"limit of {type(node).__name__}", _ALIASES)
    form = limits[name]
    if name == "one small":
        form = partial(form, position=position)
    elif position is not None:
        raise ValueError(f"the limit {name!r} takes no position; only 'one small' does")
    if isinstance(node, WignerD):
        return exp(-I * (args[1] * args[3] + args[2] * args[5])) * form(*args[:3], args[4])
    if isinstance(node, Ylm):
        l, m, theta, phi = args
        return sqrt(2 * l + 1) / (2 * sqrt(pi)) * exp(I * m * phi) * form(l, m, S.Zero, theta)
    if isinstance(node, ClebschGordan):
        moved = three_j_order(args)
        factors = Mul.make_args(sign(args[0] - args[2] + args[5]) * form(*moved))
        signs = [x for x in factors if x.is_Pow and x.base == -1]
        phase = three_j_phase(moved, Add(*(x.exp for x in signs)))
        return Mul(phase, sqrt(2 * args[4] + 1), *(x for x in factors if x not in signs))
    return form(*args)
