"""Exact integrals of products of powers, sines, cosines, exponentials and d functions."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from functools import lru_cache, reduce
from math import comb, factorial

from sympy import Add, Expr, I, Mul, Rational, S, Symbol, cos, exp, sin

from racahpy.coefficients._halves import twice
from racahpy.nodes._angular import SmallD
from racahpy.nodes._explicit import half_angle_series, is_tabulated

# {(f, n, c): w} stands for the sum of w c x**n exp(i f x). Rational weights are kept apart
# from the other constants c, so that a product needs almost no SymPy arithmetic.
Series = dict[tuple[Fraction, int, Expr], Fraction]

_STILL = Fraction(0)


class NoSeries(Exception):
    """The function is not a finite sum of powers times exponentials."""


def _fraction(x: Rational) -> Fraction:
    return Fraction(x.p, x.q)


def _wave(constant: Expr, frequency: Fraction = _STILL, power: int = 0) -> Series:
    weight, rest = constant.as_coeff_Mul(rational=True)
    return {(frequency, power, rest): _fraction(weight)}


@lru_cache(maxsize=4096)
def _constant_product(first: Expr, second: Expr) -> tuple[Fraction, Expr]:
    weight, rest = (first * second).as_coeff_Mul(rational=True)
    return _fraction(weight), rest


def _plus(first: Series, second: Series) -> Series:
    total = dict(first)
    for key, weight in second.items():
        total[key] = total.get(key, 0) + weight
    return total


def _times(first: Series, second: Series) -> Series:
    total: Series = defaultdict(Fraction)
    for (f, n, a), v in first.items():
        for (g, p, b), w in second.items():
            weight, rest = _constant_product(a, b)
            total[f + g, n + p, rest] += v * w * weight
    return {key: weight for key, weight in total.items() if weight}


def _exponential(angle: Expr, x: Symbol) -> Series:
    """exp(i angle)."""
    offset, moving = angle.expand().as_independent(x, as_Add=True)
    if not (slope := moving / x).is_Rational:
        raise NoSeries
    return _wave(exp(I * offset), _fraction(slope))


@lru_cache(maxsize=512)
def d_waves(j: int, m: int, k: int) -> tuple[Expr, tuple[int, ...]]:
    """A factor and weights w, with d = factor sum(w[n] exp(i (n - j) beta)). Labels are doubled."""
    root, terms = half_angle_series(j, m, k)
    first = terms[0][1]
    weights = [0] * (j + 1)
    for w, p, q in terms:
        w *= (-1) ** ((p - first) // 2)
        for a in range(p + 1):
            signed = w * (-1) ** (p - a) * comb(p, a)
            for b in range(q + 1):
                weights[a + b] += signed * comb(q, b)
    return root / (2**j * I**first), tuple(weights)


def fourier_series(f: Expr, x: Symbol) -> Series:
    if not f.has_free(x):
        return _wave(f)
    if f == x:
        return _wave(S.One, power=1)
    if f.is_Add or f.is_Mul:
        return reduce(_plus if f.is_Add else _times, (fourier_series(part, x) for part in f.args))
    if f.is_Pow and f.exp.is_Integer and f.exp > 0:
        return reduce(_times, [fourier_series(f.base, x)] * int(f.exp))
    if isinstance(f, exp):
        return _exponential(f.exp / I, x)
    if isinstance(f, sin | cos):
        up, down = (S.Half, S.Half) if isinstance(f, cos) else (-I / 2, I / 2)
        angle = f.args[0]
        return _plus(
            _times(_wave(up), _exponential(angle, x)), _times(_wave(down), _exponential(-angle, x))
        )
    if isinstance(f, SmallD) and all(n.is_Rational for n in f.quantum_numbers):
        factor, weights = d_waves(*map(twice, f.quantum_numbers))
        j, beta = f.args[0], f.args[3]
        waves = (
            _times(_wave(w * factor), _exponential((n - j) * beta, x))
            for n, w in enumerate(weights)
        )
        return reduce(_plus, waves)
    raise NoSeries


def _antiderivative(frequency: Rational, power: int, x: Expr) -> Expr:
    if not frequency:
        return x ** (power + 1) / (power + 1)
    angle = frequency * x
    turn = cos(angle) + I * sin(angle) if is_tabulated(angle) or not x.is_number else exp(I * angle)
    return turn * Add(
        *(
            (-1) ** n
            * (factorial(power) // factorial(power - n))
            * x ** (power - n)
            / (I * frequency) ** (n + 1)
            for n in range(power + 1)
        )
    )


def definite_integral(f: Expr, x: Symbol, low: Expr, high: Expr) -> Expr | None:
    """The integral between finite limits, or None if f is no sum of x**n exp(i r x), r rational."""
    constant, moving = f.as_independent(x, as_Add=False)
    try:
        series = fourier_series(moving, x)
    except NoSeries:
        return None
    totals: dict[Expr, list[Expr]] = defaultdict(list)
    for (frequency, power, rest), weight in series.items():
        upper, lower = (_antiderivative(Rational(frequency), power, end) for end in (high, low))
        totals[rest].append(Rational(weight) * (upper - lower))
    terms = (
        Mul(rest, term)
        for rest, parts in totals.items()
        for term in Add.make_args(Add(*parts).expand())
    )
    return constant * Add(*terms)
