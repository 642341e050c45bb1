"""Beta integrals in closed form, where n or the seniority is a symbol.

With s = (lam1 + lam2 + p + 5)/2 the integral is a sum over k of Gamma(s + k)/k! times two binomial
coefficients. If either of these ends its series, few terms are left. If both are polynomials in k,
Vandermonde's convolution does the sum.
"""

from __future__ import annotations

import math

import sympy
from sympy import Add, Dummy, Expr, Mul, Or, Piecewise, Rational, S, factorial, ff, rf, sqrt

from racahpy.oscillator._base import whole_guard
from racahpy.oscillator._radial import laguerre_sum

# Past this a formula fills pages, and the node says the same.
_LARGEST_STEP = 24
_OFFSET = Rational(5, 2)


def _series_term(a: Expr, k: int) -> Expr:
    return rf(a, k) / math.factorial(k) if k >= 0 else S.Zero


def _gamma_ratio(x: Expr, step: int) -> list[Expr]:
    """The linear factors of Gamma(x + step) / Gamma(x)."""
    return [x + k for k in range(step)] + [1 / (x - k) for k in range(1, 1 - step)]


def _with_root(rest: Expr, under: list[Expr]) -> Expr:
    """rest times the root of linear factors that are positive, each cancelled against the rest."""
    powers: dict[Expr, Expr] = {}
    weight = S.One
    for part, share in [(sympy.factor(rest), S.One), *((sympy.factor(x), S.Half) for x in under)]:
        for factor in Mul.make_args(part):
            if factor.is_number:
                weight *= factor**share
            else:
                base, exponent = factor.as_base_exp()
                powers[base] = powers.get(base, S.Zero) + exponent * share
    return Mul(weight, *(base**exponent for base, exponent in powers.items()))


def _in_n(
    lam: Expr, n: Expr, shifts: tuple[int, int], steps: tuple[int, int], p: int
) -> Expr | None:
    """The integral between lam + shifts and n + steps, where the smaller of each pair is 0."""
    a = [Rational(u * (shifts[0] - shifts[1]) - p, 2) for u in (1, -1)]
    if not a[0].is_Integer:
        return None
    rise = (sum(shifts) + p) // 2
    s = lam + _OFFSET + rise
    if min(a) <= 0:
        # The term with k = n - r, over Gamma(s + n) / n!.
        total = Add(
            *(
                Mul(*map(_series_term, a, (r + steps[0], r + steps[1])), ff(n, r))
                / ff(s + n - 1, r)
                for r in range(1 - min(a))
            )
        )
    else:
        values = [
            Mul(*map(_series_term, a, (r + steps[0], r + steps[1]))) for r in range(sum(a) - 1)
        ]
        total = S.Zero
        for r in range(len(values)):
            total += values[0] * ff(n, r) * (s + n) / rf(s, r + 1)
            values = [y - x for x, y in zip(values, values[1:])]
    start = n + lam + _OFFSET
    under = _gamma_ratio(n + 1, max(steps))
    for shift, step in zip(shifts, steps):
        under += [1 / x for x in _gamma_ratio(start, shift + step)]
    return _with_root(total * Mul(*_gamma_ratio(start, rise)), under)


def at_few_nodes(lam1: Expr, n1: int, lam2: Expr, n2: int, p: Expr) -> Expr:
    """The integral at numerical n, where the sum is short whatever the rest is."""
    s, total = (lam1 + lam2 + p + 5) / 2, sympy.factor(laguerre_sum(lam1, n1, lam2, n2, p))
    norms = (factorial(n) / sympy.gamma(n + lam + _OFFSET) for lam, n in ((lam1, n1), (lam2, n2)))
    return total * sympy.gamma(s) * Mul(*map(sqrt, norms))


def _guarded(value: Expr, guards: list[Expr]) -> Expr:
    """The value where the numbers are whole and not negative, and else zero in spite of poles."""
    needed = [x for x in dict.fromkeys(guards) if whole_guard(x) is not S.One]
    product = Mul(*map(whole_guard, needed)) * value
    has_poles = value.has(sympy.gamma) or any(x.exp.is_negative for x in value.atoms(sympy.Pow))
    negative = Or(*(x < 0 for x in needed if not x.is_nonnegative))
    return Piecewise((0, negative), (product, True)) if has_poles else product


def _vanishes_below(value: Expr, n: Expr) -> bool:
    """Whether the formula is zero by itself wherever n = symbol - number is negative."""
    constant, symbol = n.as_coeff_Add()
    if not (symbol.is_Symbol and symbol.is_integer and symbol.is_nonnegative):
        return False
    return constant.is_Integer and all(value.subs(symbol, k) is S.Zero for k in range(-constant))


def closed_form(lam1: Expr, n1: Expr, lam2: Expr, n2: Expr, p: Expr) -> Expr | None:
    """One formula for the integral at kappa = 1, right wherever that converges, or None."""
    shift, step = (lam1 - lam2).expand(), (n1 - n2).expand()
    if any(x.is_Rational and not x.is_Integer for x in (shift, step)):
        return S.Zero
    lam = lam2 if shift.is_nonnegative else lam1
    if shift.is_zero and p.is_zero and not step.is_Integer:
        return sympy.KroneckerDelta(n1, n2) * whole_guard(lam) * whole_guard(n2)
    if all(x.is_Integer and abs(x) <= _LARGEST_STEP for x in (shift, step, p)):
        n = n2 if step >= 0 else n1
        shifts, steps = ((max(int(x), 0), max(-int(x), 0)) for x in (shift, step))
        # Symbols of our own keep the factoring from multiplying the user's expressions out.
        x, y = (z if z.is_number else Dummy() for z in (lam, n))
        if (value := _in_n(x, y, shifts, steps, int(p))) is not None:
            value = sympy.factor_terms(value.xreplace({x: lam, y: n}))
            return _guarded(value, [lam] if _vanishes_below(value, n) else [lam, n])
    if all(n.is_Integer and n <= _LARGEST_STEP // 3 for n in (n1, n2)):
        guards = [lam] if shift.is_Integer else [lam1, lam2]
        return _guarded(at_few_nodes(lam1, int(n1), lam2, int(n2), p), guards)
    return None
