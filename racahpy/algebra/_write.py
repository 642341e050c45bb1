"""From a term back to a SymPy expression."""

from __future__ import annotations

from collections.abc import Container, Iterator
from itertools import count

from sympy import (
    Abs,
    Eq,
    Expr,
    I,
    Integral,
    KroneckerDelta,
    Mul,
    Or,
    Piecewise,
    S,
    Symbol,
    exp,
    factorial,
    pi,
    sin,
)

from racahpy.algebra._facts import Facts
from racahpy.algebra._linear import HALF, ZERO, Lin, rank, to_rational
from racahpy.algebra._phases import Phases, clutter
from racahpy.algebra._spelling import spell_rotations, spell_three_js
from racahpy.algebra._term import Term
from racahpy.nodes import (
    NineJ,
    Projection,
    RacahSum,
    RotationIntegral,
    SixJ,
    SphereIntegral,
    Triad,
)

Limits = dict[Expr, tuple[Expr, Expr]]


def write(term: Term) -> Expr:
    """The term as people write it, with every factor outside the sums that it can leave."""
    term = with_named_variables(term)
    facts = Facts(term)
    whole = nested(factors_of(term, facts), list(term.indices), term.limits, term.context.seen)
    poles = list(_poles(term, facts))
    return Piecewise((0, Or(*poles)), (whole, True)) if poles else whole


def with_named_variables(term: Term) -> Term:
    """The term with ordinary symbols, whose assumptions replace guards, for its variables."""
    if not (term.indices or term.limits):
        return term
    facts, term = Facts(term), term.copy()
    taken = term.context.names | {x.name for x in term.rest.atoms(Symbol) if not x.is_Dummy}
    momenta = {f for s in facts.triads for f in s} | {j for j, _ in facts.slots}
    names: dict[Expr, Symbol] = {}
    for x, index in sorted(term.indices.items(), key=lambda item: item[1].ours):
        form, assumptions = Lin({x: 1}), {"rational": True}
        if form in term.wholes or (index.integer and facts.is_whole(form)):
            assumptions["integer"] = True
        if form in momenta or (index.nonnegative and facts.is_nonnegative(form)):
            assumptions["nonnegative"] = True
        if (form, ZERO) in term.projections:
            assumptions["integer"] = True
        term.wholes = [f for f in term.wholes if f != form]
        term.projections = [s for s in term.projections if s not in ((form, form), (form, ZERO))]
        names[x] = Symbol(_unused(index.name, taken, index.ours), **assumptions)
    for x in term.limits:
        names[x] = Symbol(_unused(x.name, taken, False), real=True)
    named = term.substituted({x: Lin({new: 1}) for x, new in names.items()})
    named.indices = {names[x]: index for x, index in term.indices.items()}
    named.limits = {names[x]: ends for x, ends in named.limits.items()}
    return named


def _unused(name: str, taken: set[str], is_ours: bool) -> str:
    letters = ("x", "y", "z") if is_ours and name == "x" else (name,)
    numbered = (f"{name}{'_' * name[-1].isdigit()}{n}" for n in count(1))
    found = next(x for options in (letters, numbered) for x in options if x not in taken)
    taken.add(found)
    return found


def factors_of(term: Term, facts: Facts) -> list[Expr]:
    """The factors of the summand."""
    term, phases = term.copy(), Phases(facts)
    factors = spell_rotations(term, facts) + spell_three_js(term, phases)
    for kind, symbols in (
        (SixJ, term.six_js),
        (NineJ, term.nine_js),
        (Triad, [sorted(s, key=lambda j: j.key) for s in term.triads]),
        (Projection, [(j, m.unsigned()) for j, m in term.projections]),
    ):
        factors += [kind(*(f.expr for f in s)) for s in symbols]
    factors += [_whole_guard(form, facts) for form in term.wholes]
    factors += map(_delta, term.deltas)
    factors += [base.expr ** to_rational(power) for base, power in term.powers.items()]
    for angle, form in term.turns.items():
        factors.append(exp(I * angle * min(form, facts.reduce(form), key=clutter).expr))
    phase = phases.shortest(term.phase)
    variables = {*term.indices, *term.limits}
    inside = Lin({x: c for x, c in phase.terms.items() if x.free_symbols & variables})
    if inside:
        # The whole part is kept with the index, so that each of the two phases is a sign.
        inside = phase if not facts.is_whole(inside) else inside
    factors += (_sign(inside), _sign(phase - inside))
    return factors + list(Mul.make_args(term.rest))


def _sign(phase: Lin) -> Expr:
    number = S.NegativeOne ** to_rational(phase.const)
    return number * S.NegativeOne ** Lin(phase.terms).expr


def _delta(form: Lin) -> Expr:
    form = form.unsigned().primitive()[1] if len(form.terms) > 1 else form.unsigned()
    left = Lin({x: c for x, c in form.terms.items() if c > 0})
    if len(form.terms) == 2 == len(left.terms):
        left = left.without(max(left.terms, key=rank))
    return KroneckerDelta(left.expr, (left - form).expr)


def _whole_guard(form: Lin, facts: Facts) -> Expr:
    """A guard that is 1 where the form is whole."""
    term = facts.term.copy()
    term.wholes = []
    others = Facts(term)
    short = Phases(others).shortest(2 * form) * HALF
    for option in short, short + 1, -short:
        if others.is_nonnegative(option):
            return Projection(option.expr, 0)
    return Projection(Abs(short.expr), 0)


def _poles(term: Term, facts: Facts) -> Iterator[Expr]:
    """Conditions under which a factor is infinite, while a guard makes the term zero."""
    variables = {*term.indices, *term.limits}
    for base, power in term.powers.items():
        if (
            power < 0
            and not base.mentions(variables)
            and not facts.is_plainly_positive(base)
            and base.expr.is_zero is None
            and not base.expr.is_odd
            and facts.is_nonzero(base)
        ):
            yield Eq(Lin(base.terms).expr, to_rational(-base.const))
    for node in term.rest.atoms(factorial):
        form = Lin.of(node.args[0])
        if (
            not form.mentions(variables)
            and not facts.is_plainly_positive(form + 1)
            and facts.is_nonnegative(form)
        ):
            yield node.args[0] < 0


def nested(factors: list[Expr], indices: list[Expr], limits: Limits, seen: Container[str]) -> Expr:
    """The product under its sums and integrals. Those that share no factor stand side by side."""
    variables = {*indices, *limits}
    if not variables:
        return Mul(*factors)
    groups: list[tuple[set[Expr], list[int]]] = [({x}, []) for x in (*indices, *limits)]
    held = [f.free_symbols & variables if f.is_commutative else variables for f in factors]
    ties: list[tuple[set[Expr], list[Expr]]] = [
        ({x} | (a.free_symbols | b.free_symbols) & variables, []) for x, (a, b) in limits.items()
    ]
    for symbols, places in [(s, [n]) for n, s in enumerate(held) if s] + ties:
        joined = [g for g in groups if g[0] & symbols]
        groups = [g for g in groups if not g[0] & symbols]
        groups.append((set().union(*(g[0] for g in joined)), sum((g[1] for g in joined), places)))
    if "RotationIntegral" in seen or "SphereIntegral" in seen:
        groups = _with_angles_together(groups, limits)
    parts = [f for f, symbols in zip(factors, held) if not symbols]
    for symbols, places in groups:
        own = {x: ends for x, ends in limits.items() if x in symbols}
        under = [n for n in sorted(places) if held[n] & own.keys()]
        body = [factors[n] for n in sorted(places) if n not in under]
        if own:
            body.append(_integral(Mul(*[factors[n] for n in under]), own, seen))
        parts.append(RacahSum(Mul(*body), *(x for x in indices if x in symbols)))
    return Mul(*parts)


def _with_angles_together(
    groups: list[tuple[set[Expr], list[int]]], limits: Limits
) -> list[tuple[set[Expr], list[int]]]:
    joined = [g for g in groups if g[0] & limits.keys()]
    if not joined:
        return groups
    together = set().union(*(g[0] for g in joined)), [n for g in joined for n in g[1]]
    return [g for g in groups if g not in joined] + [together]


def _integral(function: Expr, limits: Limits, seen: Container[str]) -> Expr:
    ends, variables = list(limits.values()), list(limits)
    if "RotationIntegral" in seen and ends == [(0, 4 * pi), (0, pi), (0, 2 * pi)]:
        return 2 * RotationIntegral(function / sin(variables[1]), *variables)
    if "SphereIntegral" in seen and ends == [(0, pi), (0, 2 * pi)]:
        return SphereIntegral(function / sin(variables[0]), *variables)
    return Integral(function, *((x, low, high) for x, (low, high) in limits.items()))


def separate(term: Term, variables: set[Expr]) -> tuple[Term, Term]:
    """Two factors of the term: one with all its sums, and one that alone holds the variables."""
    outside, inside = term.copy(), Term(term.context)
    for d in term.rotations:
        if any(form.mentions(variables) for form in d[:6]):
            outside.rotations.remove(d)
            inside.rotations.append(d)
    for angle in term.turns:
        if angle.free_symbols & variables:
            inside.turns[angle] = outside.turns.pop(angle)
    factors = Mul.make_args(term.rest)
    moves = [bool(f.free_symbols & variables) or not f.is_commutative for f in factors]
    inside.rest = Mul(*(f for f, moved in zip(factors, moves) if moved))
    outside.rest = Mul(*(f for f, moved in zip(factors, moves) if not moved))
    if any(outside.mentions(x) for x in variables):
        whole = term.copy()
        whole.indices = {}
        return Term(term.context, indices=term.indices.copy()), whole
    return outside, inside
