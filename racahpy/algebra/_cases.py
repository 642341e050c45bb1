"""The conditions under which one term can be non-zero, free of its summation indices."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import product
from math import inf
from typing import NamedTuple

from sympy import Expr, Mul, default_sort_key, pi

from racahpy.algebra._facts import Facts
from racahpy.algebra._forms import FORMS
from racahpy.algebra._linear import HALF, Lin, Number, constant, ratio, total
from racahpy.algebra._loop import exhaust
from racahpy.algebra._phases import Phases
from racahpy.algebra._plain_sums import numeric_spreads
from racahpy.algebra._simplify import RULES
from racahpy.algebra._special import closed_forms
from racahpy.algebra._term import Index, Term
from racahpy.algebra._tidy import tidy
from racahpy.nodes._lattice import Row, UnboundedError, narrowed, solutions

# A closed form would hide the symmetries of its symbol.
KEEPING_SYMBOLS = tuple(rule for rule in RULES if rule is not closed_forms)

# Past these sizes conditions are dropped, which can only allow more.
_MOST_CASES, _MOST_BOUNDS, _MOST_SYMBOLS = 125, 400, 12
_ANY = Index("change")


class Zero(NamedTuple):
    """A term vanishes where all these forms are 0 and, if there is one, the phase is odd."""

    equations: tuple[Lin, ...]
    phase: Lin | None = None

    def as_guards(self, term: Term) -> Term:
        wholes = [] if self.phase is None else [(self.phase + 1) * HALF]
        return Term(term.context, deltas=list(self.equations), wholes=wholes)


class Case:
    """A term of guards alone, and the places within them at which the real term vanishes."""

    def __init__(self, term: Term, zeros: Iterable[Zero] = ()) -> None:
        self.term, self.facts, self.zeros = term, Facts(term), list(zeros)
        self.half_odd: tuple[Lin, ...] = ()  # frequencies that an integral over 2 pi lets pass

    @cached_property
    def bounds(self) -> list[Lin]:
        """Forms that are not negative."""
        found = [x for a, b, c in self.term.triads for x in (a + b - c, a + c - b, b + c - a)]
        found += [x for j, m in self.term.projections for x in (j - m, j + m)]
        return list(dict.fromkeys(x.primitive()[1] for x in found if x))

    @cached_property
    def wholes(self) -> list[Lin]:
        term = self.term
        found = *map(total, term.triads), *(j - m for j, m in term.projections), *term.wholes
        return [form for form in dict.fromkeys(found) if form]

    @property
    def guards(self) -> list[Expr]:
        """The guards of higher layers."""
        return [x for x in Mul.make_args(self.term.rest) if not x.is_Number]

    def given(self, guards: Term) -> Case:
        return Case(self.term.times(guards), self.zeros)

    def given_zero(self, *forms: Lin) -> Case:
        return self.given(Term(self.term.context, deltas=list(forms)))

    def lies_in(self, zero: Zero) -> bool:
        facts = self.facts
        is_odd = zero.phase is None or not facts.phase_class(zero.phase + 1)
        return is_odd and not any(map(facts.reduce, zero.equations))

    @cached_property
    def is_empty(self) -> bool:
        """True only if the term is proved to vanish everywhere."""
        if self.term.rest == 0 or self.facts.contradictory or any(map(self.lies_in, self.zeros)):
            return True
        rows, atoms = self._rows([])
        return narrowed(rows, [(-inf, inf)] * len(atoms), len(atoms)) is None

    def _rows(self, first: list[Lin]) -> tuple[list[Row], dict[Expr, int]]:
        """The inequalities and parities, in whole variables that are twice the atoms."""
        facts, places, rows = self.facts, {}, []  # type: ignore[var-annotated]
        forms = [(x, 0) for x in first + facts.inequalities]
        for form, modulus in forms + [(facts.reduce(x), 4) for x in facts.even_generators]:
            if all(map(self.term.context.is_half, form.terms)):
                scale = Lin(form.terms, 2 * form.const).primitive()[0].denominator
                slopes = form.terms.items()
                terms = [(places.setdefault(x, len(places)), int(c * scale)) for x, c in slopes]
                rows.append(Row(tuple(terms), int(2 * form.const * scale), modulus * scale))
        return rows, places

    def allows(self, point: Mapping[Expr, Lin]) -> bool:
        """Whether the term may be non-zero at some values of the symbols that are not given."""
        is_open = False

        def at(form: Lin) -> Number | None:
            nonlocal is_open
            if (form := form.subs(point)).terms:
                form = Lin.of(form.expr.xreplace({x: y.expr for x, y in point.items()}))
            is_open |= bool(form.terms)
            return None if form.terms else form.const

        if (
            any(map(at, self.term.deltas))
            or any((at(form) or 0) < 0 for form in self.bounds)
            or any((at(form) or 0) % 1 for form in self.wholes)
        ):
            return False
        for equations, phase in self.zeros:
            if all(at(x) == 0 for x in equations) and (phase is None or (at(phase) or 0) % 2 == 1):
                return False
        if not (is_open or self.guards):
            return True
        zeros = (
            Zero(tuple(x.subs(point) for x in equations), phase and phase.subs(point))
            for equations, phase in self.zeros
        )
        return not Case(self.term.substituted(point), zeros).is_empty

    def values(self, form: Lin, *, is_thorough: bool = True) -> set[Number] | None:
        """The values that a form may take, or None if no end to them is found."""
        if (ends := self._ends(self.facts.reduce(form), is_thorough)) is None:
            return None
        halves = (ratio(n, 2) for n in range(int(2 * ends[0]), int(2 * ends[1]) + 1))
        return {x for x in halves if not self.given_zero(form - x).is_empty}

    def _ends(self, form: Lin, is_thorough: bool) -> tuple[Number, Number] | None:
        if not form.terms:
            return form.const, form.const
        known = self.facts.inequalities
        lows = [form.const - x.const for x in known if x.terms == form.terms]
        highs = [form.const + x.const for x in known if (-x).terms == form.terms]
        if lows and highs:
            return max(lows), min(highs)
        if not is_thorough:
            return None
        gap = self.term.copy().new_index(_ANY) - form
        rows, atoms = self._rows([gap, -gap])
        try:
            found = [n for (n,) in solutions(rows, [(-inf, inf)] * len(atoms), 1)]
        except UnboundedError:
            return None
        return ratio(min(found, default=1), 2), ratio(max(found, default=0), 2)


def cases_of(terms: Iterable[Term]) -> list[Case]:
    """Wherever the sum of the terms is not zero, one of the cases holds."""
    found: dict[object, Case] = {}
    for term, half_odd in (x for whole in terms for x in _by_azimuth(whole, ())):
        for case in map(_case, _enumerated(term)):
            case.half_odd = half_odd
            if not case.is_empty:
                parts = case.term.deltas, case.bounds, case.wholes, case.guards, case.zeros
                found.setdefault(tuple(map(frozenset, parts)), case)  # type: ignore[arg-type]
    return list(found.values())


def _by_azimuth(term: Term, half_odd: tuple[Lin, ...]) -> Iterator[tuple[Term, tuple[Lin, ...]]]:
    """An integral over one turn selects only among whole frequencies."""
    for x, (low, high) in term.limits.items():
        frequency = term.turns.get(x)
        if frequency and high - low == 2 * pi and all(map(term.context.is_half, frequency.terms)):
            facts = Facts(term)
            if facts.phase_class(2 * frequency).terms and facts.is_whole(2 * frequency):
                for shift, noted in (0, half_odd), (HALF, (*half_odd, frequency.unsigned())):
                    split = term.times(Term(term.context, wholes=[frequency + shift]))
                    for reduced in exhaust([split], KEEPING_SYMBOLS):
                        yield from _by_azimuth(reduced, noted)
                return
    yield term, half_odd


def _enumerated(term: Term, most: Number = _MOST_CASES) -> Iterator[Facts]:
    """The terms of each sum that has only a few."""
    if (facts := tidy(term)) is None:
        return
    term = facts.term
    spreads = [
        (spread, form - centre)
        for form, centre, spread in numeric_spreads(facts)
        if 2 * spread + 1 <= most and any(abs((form - centre)[x]) == 1 for x in term.indices)
        if facts.reduce(form - centre).terms
    ]
    if not spreads:
        yield facts
        return
    spread, offset = min(spreads, key=lambda pair: pair[0])
    count = int(2 * spread) + 1
    for n in range(count):
        fixed = term.times(Term(term.context, deltas=[offset + spread - n]))
        yield from _enumerated(fixed, ratio(most, count))


def _case(facts: Facts) -> Case:
    old = facts.term
    hidden = {*old.indices, *old.limits}

    def is_free(*forms: Lin) -> bool:
        return not any(form.mentions(hidden) for form in forms)

    term = Term(old.context)
    equations = (Lin({x: 1}) - value for x, value in facts.equations.solved.items())
    term.deltas = list(filter(is_free, equations))
    term.triads = [
        s for s in dict.fromkeys(facts.triads) if is_free(*s) and any(x.terms for x in s)
    ]
    term.projections = [s for s in dict.fromkeys(facts.slots) if is_free(*s)]
    guards = {*facts.foreign_guards} | {x for x in facts.foreign if x.is_guard}
    term.rest = Mul(
        *sorted((x for x in guards if not hidden & x.free_symbols), key=default_sort_key)
    )
    evens = facts.parities + [2 * form for form in old.wholes] + facts.even.rows() * bool(hidden)
    bounds = facts.bounds + (_eliminated(facts.inequalities, old) if old.indices else [])
    for form in sorted(filter(is_free, evens), key=lambda form: len(form.terms)):
        if (known := Facts(term)).phase_class(form):
            term.wholes.append(Phases(known).shortest(form) * HALF)
    for form in (x.primitive()[1] for x in bounds if is_free(x)):
        if all(map(old.context.is_half, form.terms)) and not Facts(term).is_nonnegative(form):
            term.require_momentum(form)
    zeros = [x for x in _zeros(facts) if is_free(*x.equations, x.phase or constant(0))]
    return Case(term, _widest(zeros, Case(term)))


def _eliminated(bounds: list[Lin], term: Term) -> list[Lin]:
    """What follows for the other symbols, by Fourier-Motzkin elimination of the indices."""
    for x in term.indices:
        rising, falling = ([f for f in bounds if sign * f[x] > 0] for sign in (1, -1))
        bounds = [f for f in bounds if not f[x]]
        if len(rising) * len(falling) <= _MOST_BOUNDS:
            bounds += [a.plus(b, ratio(-a[x], b[x])) for a, b in product(rising, falling)]
        bounds = list(dict.fromkeys(f.primitive()[1] for f in bounds))
    return sorted(bounds, key=lambda f: (len(f.terms), -sum(c < 0 for c in f.terms.values())))


def _zeros(facts: Facts) -> Iterator[Zero]:
    """Where a symmetry maps a symbol to its own negative, and where a weight vanishes."""
    term = facts.term
    for name, forms in FORMS.items() if term.size[1] <= _MOST_SYMBOLS else ():
        size = 3 if name == "rotations" else 9
        for symbol in getattr(term, name):
            for form, phase in forms(symbol):  # type: ignore[operator]
                if phase:
                    gaps = (a - b for a, b in zip(form[:size], symbol))
                    found = (gap.unsigned().primitive()[1] for gap in gaps if facts.reduce(gap))
                    yield Zero(tuple(dict.fromkeys(found)), phase)
    yield from (Zero((base,)) for base, power in term.powers.items() if power > 0)
    for factor in Mul.make_args(term.rest):
        base, power = factor.as_base_exp()
        symbols = base.free_symbols
        if (
            power.is_positive
            and symbols
            and all(map(term.context.is_half, symbols))
            and base.is_polynomial()
        ):
            yield Zero((Lin.of(base.expand()),))


def _widest(zeros: list[Zero], case: Case) -> list[Zero]:
    """The zeros that can occur in the case, without those that lie within another."""
    regions = {zero: case.given(zero.as_guards(case.term)) for zero in dict.fromkeys(zeros)}
    kept = [zero for zero, region in regions.items() if not region.is_empty]
    for zero in sorted(kept, key=lambda x: -len(x.equations)):
        if any(other != zero and regions[zero].lies_in(other) for other in kept):
            kept.remove(zero)
    return kept
