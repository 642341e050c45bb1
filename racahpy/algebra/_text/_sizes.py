"""Limits on text, and estimates that refuse a huge number before SymPy works it out."""

from __future__ import annotations

import math
from collections.abc import Sequence

from sympy import Add, Basic, Expr, Float, Integral, Mul, Product, Rational, S, Sum, log

from racahpy._limits import Limit
from racahpy.coefficients._sizes import MOMENTUM
from racahpy.nodes._binder import Binder

TEXT_LENGTH = Limit("TEXT_LENGTH", 100_000)
NESTING = Limit("NESTING", 50)
NUMBER_DIGITS = Limit("NUMBER_DIGITS", 20_000)
ROOT_DIGITS = Limit("ROOT_DIGITS", 2000)
POWER = Limit("POWER", 1000)
DEGREE = Limit("DEGREE", 400)

_HUGE = 1e30
_LOG_2 = math.log10(2)


def digits(x: Basic) -> float:
    """About how many digits the longest number in x has when written out."""
    if x.is_Rational:
        return math.log10(max(abs(x.p), x.q))
    if x.is_Float:
        _, _, exponent, bits = x._mpf_
        return min(abs(exponent + bits), _HUGE) * _LOG_2
    return max(map(digits, x.args), default=0)


def size(x: Expr) -> float:
    """The modulus of a number; of an expression in symbols, that of its largest coefficient."""
    if x.is_Rational:
        return float(min(abs(x.p) // x.q, _HUGE)) if abs(x.p) >> 50 > x.q else abs(x.p) / x.q
    if x.is_number and not x.has(Sum, Product, Integral, Binder):
        value = abs(x.evalf(5))
        return min(float(value), _HUGE) if isinstance(value, Float) else 0
    if x.is_Add:
        return max(map(size, x.args))
    return min(math.prod(map(size, x.args)), _HUGE) if x.is_Mul else 1


def check_digits(count: float) -> None:
    NUMBER_DIGITS.check(int(min(count, _HUGE)), "the number of digits")


def _check_root(count: float) -> None:
    # SymPy tests what is under a root for being prime, at a cost that is cubic in its length.
    ROOT_DIGITS.check(int(min(count, _HUGE)), "the number of digits under a root")


def check_power(base: Expr, exponent: Expr) -> None:
    if base in (S.Zero, S.One, S.NegativeOne, S.ImaginaryUnit):
        if not exponent.is_Rational:
            check_digits(size(exponent.coeff(S.ImaginaryUnit)))
        return
    times = size(exponent)
    if not base.is_Number:
        inner = (size(x.as_base_exp()[1]) for x in Mul.make_args(base) if x.is_Pow)
        POWER.check(int(times * max([1, *inner])), "the exponent")
    numbers = [x for x in Mul.make_args(base) if x.is_number]
    length = sum(max(digits(x), math.log10(size(x) or 1)) for x in numbers)
    check_digits(times * length)
    if not (exponent.is_Integer or base.is_Float):
        constant = exponent.as_coeff_Add(rational=True)[0]
        if constant.q > 1:
            _check_root(length * min(constant.q - 1, _HUGE))


def check_product(factors: Sequence[Expr]) -> None:
    coefficient, under_roots, orders = S.One, 0.0, 1
    for factor in factors:
        for x in Mul.make_args(factor):
            if x.is_Number:
                coefficient *= x
                check_digits(digits(coefficient))
            elif x.is_Pow and x.base.is_Rational and x.base is not S.NegativeOne:
                # Roots of numbers are merged into one.
                under_roots += digits(x.base)
                orders = math.lcm(orders, x.exp.as_coeff_Add(rational=True)[0].q)
                if orders > 1:
                    _check_root(under_roots * min(orders - 1, _HUGE))


def check_sum(terms: Sequence[Expr]) -> None:
    totals: dict[Expr, Expr] = {}
    for term in terms:
        for x in Add.make_args(term):
            coefficient, rest = x.as_coeff_Mul()
            if rest in totals:
                coefficient += totals[rest]
                check_digits(digits(coefficient))
            totals[rest] = coefficient


def check_quantum_number(x: Expr) -> None:
    if x.is_number and x.has(Sum, Product, Integral):
        raise ValueError("a quantum number must not be a sum or an integral of numbers")
    if (largest := size(x)) > MOMENTUM.value:
        MOMENTUM.check(math.ceil(largest), "a quantum number")


def check_exponential(x: Expr) -> None:
    for term in Add.make_args(x):
        if term.as_coefficient(S.ImaginaryUnit) is None or not term.is_imaginary:
            check_digits(size(term) / math.log(10) if term.is_number else 0)
        for logarithm in term.atoms(log):  # exp(n*log(x)) becomes x**n
            check_power(logarithm.args[0], term.xreplace({logarithm: S.One}))


def check_circular(x: Expr) -> None:
    check_exponential(x.coeff(S.ImaginaryUnit))


def check_factorial(*args: Expr) -> None:
    for x in args:
        check_digits(math.lgamma(size(x) + 1) / math.log(10))


def check_falling(x: Expr, count: Expr) -> None:
    """A product of so many factors near x."""
    if x.is_Rational and count.is_Integer:
        check_digits(size(count) * math.log10(abs(x.p) + x.q * (abs(count.p) + 1)))
    else:
        DEGREE.check(int(size(count)), "the number of factors")
        check_factorial(x)


def check_binomial(n: Expr, k: Expr) -> None:
    if n.is_Integer and k.is_Integer and n >= 0:
        check_falling(n, Rational(max(0, min(k, n - k))))
        return
    check_falling(n, k)
    if n.is_number and not n.is_Number:  # SymPy multiplies it out
        DEGREE.check(int(size(k)) ** 2, "the square of the number of factors")


def check_polynomial(degree: Expr, *rest: Expr) -> None:
    """An orthogonal polynomial, which SymPy writes out if its degree is a number."""
    if not degree.is_number:
        check_factorial(degree, *rest[:-1])
        return
    n = size(degree)
    DEGREE.check(int(n), "the degree")
    if free := sum(not x.is_Rational for x in rest[:-1]):
        DEGREE.check(int(n * free) ** 2, "the square of the degree times the number of parameters")
    check_factorial(*rest[:-1])
    check_digits(n * max(map(digits, rest)))
    check_power(rest[-1], Rational(int(n)))


def check_special(*args: Expr) -> None:
    """A function that SymPy unrolls or sums at whole arguments."""
    for x in args:
        for entry in (x,) if isinstance(x, Expr) else x:
            DEGREE.check(int(size(entry)), "an argument of a special function")
