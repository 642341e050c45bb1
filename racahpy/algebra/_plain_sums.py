"""Sums that need no graph: over a plain interval, or over a few values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from sympy import (
    Abs,
    Add,
    Dummy,
    Expr,
    Mul,
    Poly,
    S,
    bernoulli,
    chebyshevu,
    euler,
    expand,
    factor,
    rem,
    sin,
)

from racahpy._limits import LimitError
from racahpy.algebra._facts import Facts
from racahpy.algebra._linear import HALF, ZERO, Lin, Number
from racahpy.algebra._loop import Rule, exhaust, total_size
from racahpy.algebra._read import read
from racahpy.algebra._scalars import take_polynomial
from racahpy.algebra._shift import find_shift, step
from racahpy.algebra._term import Outcome, Symbol, Term
from racahpy.algebra._write import write
from racahpy.nodes import evaluate
from racahpy.nodes._lattice import UnboundedError

_MOST_SYMBOLIC_VALUES = 13
_MOST_NUMERIC_VALUES = 400


def _intervals(term: Term, index: Expr) -> Iterator[tuple[Term, Lin, Symbol]]:
    """For each guard that bounds the index: the other factors, the bounded form, the bounds."""
    for name in "triads", "projections":
        for guard in getattr(term, name):
            moving = [n for n, form in enumerate(guard) if form.mentions({index})]
            if len(moving) == 1 and (name == "triads" or moving == [1]):
                others, place = term.copy(), moving[0]
                getattr(others, name).remove(guard)
                bounds = guard[:place] + guard[place + 1 :]
                for j in bounds:
                    others.require_momentum(j)
                if abs(guard[place][index]) == 1:
                    yield others, guard[place], bounds


def sum_interval(facts: Facts) -> Outcome | None:
    """Polynomials, geometric series and characters, summed over the range of one guard."""
    for index in facts.term.indices:
        for term, x, bounds in _intervals(facts.term, index):
            top = bounds[0] if len(bounds) == 1 else bounds[0] + bounds[1]
            series = _take_character(term, x, bounds)
            polynomial = take_polynomial(term, index)
            others = [Lin({i: 1}) for i in term.indices if i != index]
            if (shift := find_shift(term, [(x, step(0))], others)) is None:
                continue
            angle = shift.angle(0)
            if series is not None:
                if polynomial is not None or angle:
                    continue
                name, value = "Clebsch-Gordan series of characters", series
            else:
                name, value = (
                    "sum over an interval",
                    _from_the_top(polynomial, angle, x, top, _length(bounds, facts), term),
                )
            if value is not None:
                term.deltas.append(x - top)
                term.rest *= value
                return Outcome(name, [term])
    return None


def _take_character(term: Term, x: Lin, bounds: Symbol) -> Expr | None:
    """Remove the character of x, and return its sum over a triad: a product of two."""
    factors = Mul.make_args(term.rest)
    for f in factors if len(bounds) == 2 else ():
        a, b = (j.expr for j in bounds)
        if isinstance(f, chebyshevu) and Lin.of(f.args[0]) == 2 * x:
            angle = f.args[1]
            value = chebyshevu(2 * a, angle) * chebyshevu(2 * b, angle)
        elif isinstance(f, sin):
            angle = factor(f.args[0] / (2 * x + 1).expr)
            value = sin((2 * a + 1) * angle) * sin((2 * b + 1) * angle) / sin(angle)
        else:
            continue
        if not angle.free_symbols & x.terms.keys() and f.free_symbols & x.terms.keys():
            term.rest = Mul(*(other for other in factors if other is not f))
            return value
    return None


def _length(bounds: Symbol, facts: Facts) -> Expr:
    """The top of the range less its bottom."""
    if len(bounds) == 1:
        return (2 * bounds[0]).expr
    a, b = bounds
    for small, large in (a, b), (b, a):
        if Facts(Term(facts.term.context)).is_nonnegative(large - small):
            return (2 * small).expr
    return (a + b).expr - Abs((a - b).expr)


def _from_the_top(
    polynomial: Poly | None, angle: Lin, x: Lin, top: Lin, length: Expr, term: Term
) -> Expr | None:
    """The sum over n = 0..length of the polynomial at top - n, times ``exp(-I*n*angle)``."""
    if angle and angle != Lin({S.Pi: 1}):
        if polynomial is not None:
            return None
        half = (angle * HALF).expr
        term.turn(angle, Lin.of(length) * -HALF)
        return sin((length + 1) * half) / sin(half)
    n, value = Dummy("n"), S.One
    if polynomial is not None:
        index = polynomial.gen
        value = polynomial.as_expr().xreplace(
            {index: (x - top).without(index).expr * -x[index] - n * x[index]}
        )
    powers = Poly(value, n).terms()
    if not angle:
        parts = (
            c * (bernoulli(k + 1, n + 1) - bernoulli(k + 1, 0)) / (k + 1) for (k,), c in powers
        )
        return _at_length(Add(*parts), n, length)
    first, last = (Add(*(c * euler(k, end) / 2 for (k,), c in powers)) for end in (0, n + 1))
    return _at_length(first, n, length) + S.NegativeOne**length * _at_length(last, n, length)


def _at_length(polynomial: Expr, n: Expr, length: Expr) -> Expr:
    value = polynomial.xreplace({n: length})
    for size in length.atoms(Abs):  # SymPy squares it away only if it knows that it is real
        t = Dummy("t")
        value = rem(expand(value.xreplace({size: t})), t**2 - size.args[0] ** 2, t).xreplace(
            {t: size}
        )
    return factor(expand(value))


def sum_numbers(facts: Facts) -> Outcome | None:
    """Sums of symbols that hold numbers alone are carried out term by term."""
    term = facts.term
    groups = *term.symbols(), *term.triads, *term.projections, *(d[:4] for d in term.rotations)
    summed = [s for s in groups if any(f.mentions(term.indices) for f in s)]
    if (
        not summed
        or term.limits
        or any(x not in term.indices for s in summed for f in s for x in f.terms)
    ):
        return None
    if term.size[0] > len(term.indices) or not term.rest.is_commutative:
        return None
    try:
        terms = read(evaluate(write(term)), term.context)
    except (UnboundedError, LimitError):
        return None
    return Outcome("sum carried out", terms) if total_size(terms)[0] < term.size[0] else None


def sum_few_values(facts: Facts, rules: Sequence[Rule]) -> Outcome | None:
    """A sum over a few values is written out, if that leaves no more symbols than there were."""
    term = facts.term
    ranges: list[Any] = []
    for form, centre, spread in numeric_spreads(facts):
        indices = [x for x in form.terms if x in term.indices and abs(form[x]) == 1]
        if indices and not centre.mentions(term.indices):
            is_numeric = not centre.terms and len(form.terms) == 1
            ranges.append((not is_numeric, spread, len(ranges), form - centre, indices[0]))
    if not ranges:
        return None
    is_symbolic, spread, _, offset, index = min(ranges)
    if 2 * spread + 1 > (_MOST_SYMBOLIC_VALUES if is_symbolic else _MOST_NUMERIC_VALUES):
        return None
    cases = [term.copy() for _ in range(int(2 * spread) + 1)]
    for n, case in enumerate(cases):
        case.deltas.append(offset + spread - n)
    name = "sum written out"
    if term.indices[index].ours and not is_symbolic:
        return Outcome(name, cases)
    terms: list[Term] = []
    for case in cases:
        terms += exhaust([case], rules)
        if total_size(terms)[1] > term.size[1]:
            return None
    return Outcome(name, terms) if total_size(terms)[0] < term.size[0] else None


def numeric_spreads(facts: Facts) -> Iterator[tuple[Lin, Lin, Number]]:
    """Forms that lie within a number of a centre, in whole steps."""
    for j, m in facts.slots:
        if not (size := facts.reduce(j)).terms:
            yield m, ZERO, size.const
    for triad in facts.triads:
        for n in range(3):
            for a, b in (triad[n - 1], triad[n - 2]), (triad[n - 2], triad[n - 1]):
                if not (size := facts.reduce(b)).terms:
                    yield triad[n], a, size.const
