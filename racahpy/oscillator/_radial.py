"""The radial functions of the five-dimensional oscillator, and their integrals at numbers.

Equation numbers are those of Yannouleas and Pacheco, Comput. Phys. Commun. 54 (1989) 315.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import sympy
from flint import fmpq, fmpq_poly, fmpz
from mpmath.libmp import prec_to_dps
from sympy import Add, Expr, Float, Mul, Rational, S, exp, pi, sqrt

from racahpy._limits import Limit
from racahpy.nodes._base import as_expression
from racahpy.so5._surds import rational, signed_square, surd

PHONONS = Limit("PHONONS", 10_000)
SYMBOLIC_NODES = Limit("SYMBOLIC_NODES", 200)


def as_power(power: Any) -> Expr:
    power = as_expression(power, "the power of beta")
    if power.is_real is False or power is S.NaN:
        raise ValueError(f"the power of beta must be real and finite, not {power}")
    return power


def check_convergence(lam1: Any, lam2: Any, power: Expr) -> None:
    if (lam1 + lam2 + power + 5).is_nonpositive:
        raise ValueError(
            f"the integral over beta diverges at 0: between the seniorities {lam1} and {lam2} "
            f"the power must be above {-(lam1 + lam2 + 5)}, but is {power}"
        )


def _half_gamma(m: int) -> fmpq:
    """Gamma(m + 1/2) over the root of pi."""
    return fmpq(fmpz.fac_ui(2 * m), fmpz.fac_ui(m) << 2 * m)


def _norm_square(lam: int, n: int) -> fmpq:
    """n! / Gamma(n + lam + 5/2), times the root of pi."""
    return fmpz.fac_ui(n) / _half_gamma(n + lam + 2)


def binomial_series(a: Any, top: int) -> list[Any]:
    """The coefficients of (1 - x)^(-a) up to x^top."""
    terms = [a * 0 + 1]
    for k in range(top):
        terms.append(terms[-1] * (a + k) / (k + 1))
    return terms


def laguerre_sum(lam1: Any, n1: int, lam2: Any, n2: int, p: Any) -> Any:
    """The integral of x^(s-1) exp(-x) times the two Laguerre polynomials, over Gamma(s).

    Here s = (lam1 + lam2 + p + 5)/2. Each polynomial is expanded in those of order s - 1, which
    are orthogonal under this weight. Any ring may hold the seniorities and the power.
    """
    first = binomial_series((lam1 - lam2 - p) / 2, n1)
    second = binomial_series((lam2 - lam1 - p) / 2, n2)
    shared = binomial_series((lam1 + lam2 + p + 5) / 2, min(n1, n2))
    return sum(c * first[n1 - k] * second[n2 - k] for k, c in enumerate(shared))


@lru_cache(maxsize=16384)
def radial_integral(lam1: int, n1: int, lam2: int, n2: int, power: Expr) -> Expr:
    """The integral (13) at kappa = 1, for labels that exist. The power may hold symbols."""
    check_convergence(lam1, lam2, power)
    PHONONS.check(max(lam1 + 2 * n1, lam2 + 2 * n2), "the number of phonons")
    if power.is_number:
        PHONONS.check(int(abs(power)), "the power of beta")
    norms = _norm_square(lam1, n1) * _norm_square(lam2, n2)
    if not power.is_Rational:
        return _at_any_power(lam1, n1, lam2, n2, power) * surd(norms) / sqrt(pi)
    p = fmpq(power.p, power.q)
    s = (lam1 + lam2 + p + 5) / 2
    total = laguerre_sum(lam1, n1, lam2, n2, p)
    if s.q == 2:
        total, rest = total * _half_gamma(int(s.floor())), S.One
    elif s.q == 1:
        total, rest = total * fmpz.fac_ui(int(s.p) - 1), 1 / sqrt(pi)
    else:
        rest = sympy.gamma(rational(s)) / sqrt(pi)
    return surd(signed_square(total) * norms) * rest


def _at_any_power(lam1: int, n1: int, lam2: int, n2: int, power: Expr) -> Expr:
    SYMBOLIC_NODES.check(max(n1, n2), "n beside a power of beta that is not rational")
    content, factors = laguerre_sum(lam1, n1, lam2, n2, fmpq_poly([0, 1])).factor()
    return Mul(
        rational(content),
        sympy.gamma((lam1 + lam2 + power + 5) / 2),
        *(
            Add(*(rational(c) * power**k for k, c in enumerate(factor.coeffs()))) ** count
            for factor, count in factors
        ),
    )


def at_float_power(lam1: int, n1: int, lam2: int, n2: int, power: Expr) -> Expr:
    """The sum cancels badly in floats, so it is done at the fraction that the float stands for."""
    floats = power.atoms(Float)
    exact = radial_integral(lam1, n1, lam2, n2, power.xreplace({x: Rational(x) for x in floats}))
    return exact.evalf(prec_to_dps(max(x._prec for x in floats)))


def radial_function(lam: int, n: int, beta: Expr, kappa: Expr) -> Expr:
    """The function (2), written out."""
    PHONONS.check(lam + 2 * n, "the number of phonons")
    laguerre = [fmpq(math.prod(range(2 * lam + 5, 2 * (lam + n) + 5, 2)), 2**n * math.factorial(n))]
    for k in range(n):
        laguerre.append(laguerre[-1] * fmpq(-2 * (n - k), (k + 1) * (2 * (k + lam) + 5)))
    whole = fmpq_poly(laguerre).numer()
    whole //= whole.content()
    x = kappa * beta**2
    return Mul(
        surd(2 * _norm_square(lam, n) * (laguerre[0] / whole[0]) ** 2),
        kappa ** Rational(2 * lam + 5, 4) / pi ** Rational(1, 4),
        beta**lam,
        Add(*(int(c) * x**k for k, c in enumerate(whole.coeffs()))),
        exp(-x / 2),
    )


def radial_values(lam: int, n: int, beta: Any, kappa: Any) -> Any:
    """The function (2) on arrays, by a recursion that is rescaled so that nothing overflows."""
    import numpy as np

    PHONONS.check(lam + 2 * n, "the number of phonons")
    if np.any(np.iscomplex(beta)):
        raise ValueError("beta must be real")
    kappa = np.real(kappa).astype(float) if isinstance(kappa, np.ndarray) else complex(kappa).real
    r = np.real(np.asarray(beta)).astype(float) * np.sqrt(kappa)
    value, log = deque(_ladder(lam, n, r), maxlen=1)[0]
    return kappa**1.25 * np.sign(r) ** (lam & 1) * value * np.exp(log)


def _ladder(lam: Any, nmax: int, r: Any) -> Iterator[tuple[Any, Any]]:
    """For n = 0..nmax the function (2) at |r|, as a value and the logarithm of its factor."""
    import numpy as np

    x, order = r * r, lam + 1.5
    with np.errstate(divide="ignore", invalid="ignore"):
        log = np.where(lam == 0, 0.0, lam * np.log(np.abs(r)))
    log = log - (x + np.vectorize(math.lgamma, otypes=[float])(order + 1) - math.log(2)) / 2
    below, value = np.zeros_like(log), np.ones_like(log)
    yield value, log
    for k in range(nmax):
        above = (2 * k + order + 1 - x) * value - np.sqrt(k * (k + order)) * below
        above /= np.sqrt((k + 1) * (k + order + 1))
        size = np.hypot(value, above)
        below, value, log = value / size, above / size, log + np.log(size)
        yield value, log


def radial_rows(lam: Any, nmax: int, r: Any) -> Any:
    """The functions (2) at kappa = 1 with n along a new first axis. Any real lam broadcasts."""
    import numpy as np

    return np.array([value * np.exp(log) for value, log in _ladder(lam, nmax, r)])


def radial_matrices(lam1: Any, lam2: Any, nmax: int, power: float) -> Any:
    """The integrals (13) in floats, by [pair, n1, n2], for arrays of real lam1 and lam2.

    Gauss-Laguerre quadrature is exact here, and unlike ``laguerre_sum`` it does not cancel.
    """
    import numpy as np

    lam1, lam2 = lam1[:, None], lam2[:, None]
    middle, n = (lam1 + lam2 + power) / 2, np.arange(nmax + 1)
    square = np.zeros((len(middle), nmax + 1, nmax + 1))
    square[:, n, n] = 2 * n + middle + 2.5
    square[:, n[1:], n[:-1]] = np.sqrt(n[1:] * (n[1:] + middle + 1.5))
    r = np.sqrt(np.linalg.eigvalsh(square))
    weights = r**power / (radial_rows(middle, nmax, r) ** 2).sum(axis=0)
    left, right = (radial_rows(lam, nmax, r).swapaxes(0, 1) for lam in (lam1, lam2))
    return (left * weights[:, None, :]) @ right.swapaxes(1, 2)
