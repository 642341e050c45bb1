"""Writing a formula as a table would: a short phase, factors, and only the guards it needs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import prod
from typing import Any

from sympy import Add, Basic, Eq, Expr, Lt, Mul, Or, Piecewise, Rational, S, factorial, sqrt

from racahpy.nodes._guards import Projection, Triad
from racahpy.nodes._toolbox._factorials import Formula
from racahpy.nodes._toolbox._forms import UNIT, Form, Space
from racahpy.nodes._toolbox._general_sums import triangle

# The momenta of a triad, or a momentum and its projection.
Condition = tuple[Form, ...]


def counts_of(condition: Condition) -> list[Form]:
    """The forms that are 0, 1, 2, ... exactly if the condition holds."""
    if len(condition) == 3:
        return triangle(*condition)
    j, m = condition
    return [j + m, j - m]


def needed_guards(space: Space, conditions: Sequence[Condition]) -> list[Expr]:
    """Guards for the conditions, without those that the rest or the assumptions imply."""
    kept = list(dict.fromkeys(conditions))
    for condition in kept[::-1]:
        rest = [x for x in kept if x is not condition]
        known = list({y for x in rest for y in counts_of(x) if not y.is_number})
        if all(space.is_count(x, known) for x in counts_of(condition)):
            kept = rest
    return [_guard(space, x) for x in kept]


def _guard(space: Space, condition: Condition) -> Expr:
    if len(condition) == 3:
        return Triad(*map(space.expr, condition))
    j, m = condition
    return Projection(space.expr(j), space.expr(max(m, -m)))


def _clumsiness(form: Form) -> tuple[int, ...]:
    slopes = form[:-1]
    return sum(map(abs, slopes)), *(n < 0 for n in slopes)


def sign(exponent: Expr) -> Expr:
    """(-1)**exponent, with the whole part of its constant as a sign in front."""
    whole = int(S(exponent).as_coeff_Add()[0] // 1)
    return (-1) ** (whole & 1) * S.NegativeOne ** (exponent - whole)


def short_phase(space: Space, phase: Form, whole: Iterable[Form], zero: Form | None = None) -> Expr:
    """(-1)**phase, shortened by twice any form that is whole, and by one that is zero."""
    size = len(space.symbols)
    units = [Form(UNIT * (n == k) for k in range(size + 1)) for n in range(size)]
    known = [*whole, *(x * 2 for x in space.forms), *filter(space.is_whole, units)]
    steps = [x * n for x in dict.fromkeys(known) if not x.is_number for n in (2, -2)]
    if zero is not None:
        steps += [x + y for x in (zero * 0, *steps) for y in (zero, -zero)]
    while True:
        best = min([phase, -phase, *(phase + x for x in steps)], key=_clumsiness)
        if best == phase:
            break
        phase = best
    return sign(space.expr(phase))


def three_j_phase(args: Sequence[Expr], exponent: Expr) -> Expr:
    """(-1)**exponent, as short as it gets where the 3j symbol of these arguments is allowed."""
    space = Space([*args, exponent])
    a, b, c, p, q, r, phase = space.forms
    whole = [x for condition in ((a, p), (b, q), (c, r), (a, b, c)) for x in counts_of(condition)]
    return short_phase(space, phase, [*whole, a + b + c], zero=p + q + r)


def _number(x: Any) -> Rational:
    return Rational(int(x.p), int(x.q))


def _polynomial(space: Space, polynomial: Any) -> Expr:
    """The polynomial, in powers of x(x + 1) for each symbol in which it allows that."""
    gens = polynomial.context().gens()
    blocks = []
    for gen, symbol in zip(gens, space.symbols):
        mirrored = polynomial.compose(*(-1 - x if x == gen else x for x in gens))
        is_even = mirrored == polynomial
        blocks.append((gen * (gen + 1), symbol * (symbol + 1), 2) if is_even else (gen, symbol, 1))
    terms = []
    while polynomial:
        weight, monomial = polynomial.coefficient(0), polynomial.monomial(0)
        powers = [(block, int(n) // block[2]) for block, n in zip(blocks, monomial)]
        polynomial = polynomial - weight * prod(block[0] ** n for block, n in powers)
        terms.append(Mul(_number(weight), *(block[1] ** n for block, n in powers)))
    return Add(*terms)


def zero_where(poles: Sequence[Basic], value: Expr) -> Expr:
    """The value, but zero where it cannot be computed. Its guards must vanish there anyway."""
    return Piecewise((S.Zero, Or(*poles)), (value, True)) if poles and value != 0 else value


def quotient(value: Expr, whole: Sequence[Expr] = (), roots: Sequence[Expr] = ()) -> Expr:
    """The value over linear factors and roots of such, and zero where one of them vanishes."""
    space = Space(below := [*whole, *roots])
    if any(x == 0 for x in below):
        return S.Zero
    poles = [
        Eq(x, 0, evaluate=False) for x, form in zip(below, space.forms) if space.can_vanish(form)
    ]
    return zero_where(poles, Mul(value, *(1 / x for x in whole), *(1 / sqrt(x) for x in roots)))


def written(space: Space, formula: Formula, counts: Sequence[Form], guards: Sequence[Expr]) -> Expr:
    if not formula.rational:
        return S.Zero
    factors = [*guards, short_phase(space, formula.phase, counts)]
    factors += [_number(formula.rational) * sqrt(_number(formula.radicand))]
    factors += [_polynomial(space, x) ** n for x, n in formula.polynomials]
    poles = []
    for form, exponent in formula.linear.items():
        factors.append((x := space.expr(form)) ** Rational(exponent, 2))
        if exponent < 0 and space.can_vanish(form):
            poles.append(Eq(x, 0, evaluate=False))
    for form, exponent in formula.factorials.items():
        factors.append(factorial(x := space.expr(form)) ** Rational(exponent, 2))
        if (exponent > 0 or exponent & 1) and not space.is_nonnegative(form):
            poles.append(Lt(x, 0, evaluate=False))
    return zero_where(poles, Mul(*factors))
