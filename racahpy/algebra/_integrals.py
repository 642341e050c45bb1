"""Integrals over azimuths and polar angles.

An azimuth gives a delta. What is left of the mean over all rotations is an integral of d
functions whose projections add to zero, and that is a product of 3j symbols. Edmonds 4.6.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice, product

from sympy import Add, Expr, I, Mul, S, cos, cot, csc, exp, expand_mul, pi, sec, sin, tan

from racahpy.algebra._facts import Facts
from racahpy.algebra._forms import rotation_forms
from racahpy.algebra._linear import ZERO, Lin, Number, constant, from_rational, to_rational, total
from racahpy.algebra._read import multiplied
from racahpy.algebra._term import Index, Outcome, Rotation, Term
from racahpy.nodes import SmallD
from racahpy.nodes._fourier import NoSeries, Series, d_waves, definite_integral, fourier_series

_MOST_BALANCINGS = 4**6
_QUOTIENTS = {
    tan: lambda x: sin(x) / cos(x),
    cot: lambda x: cos(x) / sin(x),
    sec: lambda x: 1 / cos(x),
    csc: lambda x: 1 / sin(x),
}


def _integrand(term: Term, x: Expr) -> tuple[Term, list[Rotation], Lin, Expr] | None:
    """The term without the integral, and the rotations, frequency and function that hold x."""
    term = term.copy()
    del term.limits[x]
    rotations = [d for d in term.rotations if d.beta.mentions({x})]
    term.rotations = [d for d in term.rotations if d not in rotations]
    frequency = term.turns.pop(x, ZERO)
    term.rest, function = term.rest.as_independent(x, as_Add=False)
    if term.mentions(x) or frequency.mentions({x}) or not function.is_commutative:
        return None
    if any(f.mentions({x}) for d in rotations for f in d[:3]):
        return None

    def forget(d: Rotation) -> Rotation:
        return d._replace(alpha=_without(d.alpha, x), gamma=_without(d.gamma, x))

    term.rotations = list(map(forget, term.rotations))
    for kind, quotient in _QUOTIENTS.items():
        function = function.replace(kind, quotient) if function.has(kind) else function
    return term, rotations, frequency, function


def _without(angle: Lin, x: Expr) -> Lin:
    return Lin({a: c for a, c in angle.terms.items() if x not in a.free_symbols}, angle.const)


def _series(function: Expr, x: Expr) -> Series | None:
    try:
        series = fourier_series(function, x)
    except NoSeries:
        return None
    return None if any(power for _, power, _ in series) else series


def integrate_azimuth(facts: Facts) -> Outcome | None:
    """``exp(I*n*x)`` has no mean over whole periods unless n is zero."""
    for x, (low, high) in facts.term.limits.items():
        turns = (high - low) / (2 * pi)
        if not turns.is_Rational or (parts := _integrand(facts.term, x)) is None or parts[1]:
            continue
        others, _, frequency, function = parts
        if (waves := _waves(function, x, others)) is None:
            continue
        terms = []
        for offset, amplitude in waves.items():
            term, n = others.copy(), frequency + offset
            term.rest *= amplitude
            if facts.is_whole(n * from_rational(turns)):
                term.rest *= high - low
                term.deltas.append(n)
                terms.append(term)
            elif facts.reduce(n).terms and facts.is_nonzero(n):
                ends = exp(I * n.expr * high) - exp(I * n.expr * low)
                terms += multiplied(term, ends / (I * n.expr))
            else:
                break
        else:
            return Outcome("integral over an azimuth", terms)
    return None


def _waves(function: Expr, x: Expr, others: Term) -> dict[Lin, Expr] | None:
    """The amplitude of each frequency. A frequency may hold quantum numbers."""
    parts: dict[Lin, list[Expr]] = defaultdict(list)
    if (series := _series(function, x)) is not None:
        for (frequency, _, factor), weight in series.items():
            parts[constant(frequency)].append(to_rational(weight) * factor)
    elif function.has(sin, cos, exp):
        waves = function.replace(
            lambda e: isinstance(e, sin | cos) and e.has(x), lambda e: e.rewrite(exp)
        )
        for wave in Add.make_args(waves.expand(power_exp=True)):
            amplitude, moving = wave.as_independent(x, as_Add=False)
            factors = () if moving == 1 else Mul.make_args(moving)
            if not all(isinstance(f, exp) for f in factors):
                return None
            slope = Lin.of(expand_mul(Add(*(f.exp for f in factors)) / (I * x)))
            if not all(map(others.context.is_half, slope.terms)):
                return None
            parts[slope].append(amplitude)
    else:
        return None
    return {frequency: Add(*amplitudes) for frequency, amplitudes in parts.items()}


def integrate_polar(facts: Facts) -> Outcome | None:
    """The mean of any number of rotations projects on their invariants."""
    for x, ends in facts.term.limits.items():
        if ends != (0, pi) or (parts := _integrand(facts.term, x)) is None:
            continue
        others, rotations, frequency, function = parts
        frequency = facts.reduce(frequency)
        if frequency.terms or not rotations or any(d.beta != Lin({x: 1}) for d in rotations):
            continue
        function *= exp(I * frequency.expr * x)
        symbolic = [d for d in rotations if _is_symbolic(d, facts)]
        attempts = [(rotations, function)] if symbolic or function == sin(x) else []
        if 0 < len(symbolic) < len(rotations):
            numeric = (_node(d, facts) for d in rotations if d not in symbolic)
            attempts.append((symbolic, Mul(function, *numeric)))
        for functions, weight in attempts:
            if (terms := _mean(others, functions, weight, x, facts)) is not None:
                return Outcome("orthogonality of rotation functions over the polar angle", terms)
    return None


def _is_symbolic(d: Rotation, facts: Facts) -> bool:
    return any(facts.reduce(form).terms for form in d[:3])


def _node(d: Rotation, facts: Facts) -> Expr:
    return SmallD(*(facts.reduce(form).expr for form in d[:3]), d.beta.expr)


def _mean(
    others: Term, rotations: list[Rotation], weight: Expr, x: Expr, facts: Facts
) -> list[Term] | None:
    if (series := _series(weight, x)) is None:
        return None
    tried = set()
    for forms in islice(_balancings(rotations), _MOST_BALANCINGS):
        sums = total(d.m for d, _ in forms), total(d.k for d, _ in forms)
        m, k = (facts.reduce(-x) for x in sums)
        if m.terms or k.terms or (m, k) in tried:
            continue
        tried.add((m, k))
        if (expansion := _in_d_functions(series, m.const, k.const)) is not None:
            terms = []
            for j, amplitude in expansion.items():
                term = others.copy()
                term.rest *= 2 * amplitude
                term.phase += total(phase for _, phase in forms)
                extra = [Rotation(constant(j), m, k, ZERO)] if j else []
                _couple_to_zero(term, extra + [d for d, _ in forms], facts)
                term.deltas += [sums[0] + m, sums[1] + k]
                terms.append(term)
            return terms
    return None


def _balancings(rotations: list[Rotation]) -> Iterator[tuple[tuple[Rotation, Lin], ...]]:
    return product([(rotations[0], ZERO)], *(list(rotation_forms(d)) for d in rotations[1:]))


def _in_d_functions(series: Series, m: Number, k: Number) -> dict[Number, Expr] | None:
    """Amplitudes c with ``series = sin(x)*sum(c[j]*d(j, m, k, x))``, if there are finitely many."""
    vectors: dict[Expr, dict[Fraction, Fraction]] = defaultdict(dict)
    for (frequency, _, factor), weight in series.items():
        if weight:
            vectors[factor][frequency] = weight
    amplitudes: dict[Number, Expr] = defaultdict(lambda: S.Zero)
    for factor, vector in vectors.items():
        while vector:
            j = max(vector) - 1
            if j < max(m, -m, k, -k) or (j - m) % 1 or (j - k) % 1:
                return None
            scale, weights = d_waves(int(2 * j), int(2 * m), int(2 * k))
            share = vector[j + 1] / weights[-1]
            amplitudes[j] += to_rational(share) * factor * 2 * I / scale
            for (n, w), sign in product(enumerate(weights), (1, -1)):
                place = n - j + sign
                vector[place] = vector.get(place, Fraction(0)) - sign * share * w
            vector = {place: w for place, w in vector.items() if w}
    return amplitudes


def _couple_to_zero(term: Term, rotations: list[Rotation], facts: Facts) -> None:
    """Multiply by the group mean: the Clebsch-Gordan series until three functions are left."""
    if len(rotations) > 3:
        rotations = sorted(rotations, key=lambda d: (bool(facts.reduce(d.j).terms), d.starred))
    else:  # bra, operator, ket
        rotations = sorted(rotations, key=lambda d: (not d.starred, bool(facts.reduce(d.j).terms)))
    functions = [d[:3] for d in rotations]
    while len(functions) > 3:
        (a, p, q), (b, r, s) = functions[:2]
        x = term.new_index(Index("x", nonnegative=True, ours=True))
        term.dimension(x, 1)
        term.phase += p + r - q - s
        term.three_js += (a, b, x, p, r, -p - r), (a, b, x, q, s, -q - s)
        functions[:2] = [(x, p + r, q + s)]
    if len(functions) == 3:
        js, ms, ks = zip(*functions)
        term.three_js += (*js, *ms), (*js, *ks)
    else:
        (a, p, q), (b, r, s) = (*functions, (ZERO, ZERO, ZERO))[:2]
        term.add_zero_coupling(a, p, b, r)
        term.add_zero_coupling(a, q, b, s)


def integrate_explicitly(facts: Facts) -> Outcome | None:
    """With numbers for the quantum numbers, the integrand is a trigonometric polynomial."""
    for x, (low, high) in facts.term.limits.items():
        if (parts := _integrand(facts.term, x)) is None or (high - low).has(
            S.Infinity, -S.Infinity
        ):
            continue
        others, rotations, frequency, function = parts
        frequency = facts.reduce(frequency)
        if frequency.terms or any(_is_symbolic(d, facts) for d in rotations):
            continue
        function *= Mul(exp(I * frequency.expr * x), *(_node(d, facts) for d in rotations))
        if (value := definite_integral(function, x, low, high)) is not None:
            others.rest *= value
            return Outcome("integral of a trigonometric polynomial", [others])
    return None
