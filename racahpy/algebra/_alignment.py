"""Recognising two terms as multiples of the same symbols, whatever their forms and indices."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from itertools import islice

from sympy import Dummy, Expr

from racahpy.algebra._facts import Facts
from racahpy.algebra._forms import FORMS
from racahpy.algebra._linear import ZERO, Equations, Lin, solver_for
from racahpy.algebra._term import Rotation, Symbol, Term

_MOST_ALIGNMENTS = 24
_MOST_TRIALS = 50_000  # of one form against one symbol


def _arguments(symbol: Symbol | Rotation) -> Symbol:
    return symbol[:4] if isinstance(symbol, Rotation) else symbol


def signature(facts: Facts) -> Hashable:
    """The same for all terms that can be aligned."""
    term = facts.term
    variables = {*term.indices, *term.limits}

    def seen(form: Lin) -> Lin | None:
        return None if (form := facts.reduce(form)).mentions(variables) else form

    def orbit(name: str, symbol: Symbol) -> Hashable:
        return name, frozenset(tuple(map(seen, _arguments(s))) for s, _ in FORMS[name](symbol))

    orbits = [orbit(name, symbol) for name in FORMS for symbol in getattr(term, name)]
    equations = frozenset((x, f) for x, f in facts.equations.solved.items() if x not in variables)
    counted = frozenset((x, orbits.count(x)) for x in orbits)
    return counted, equations, len(term.indices), tuple(term.limits.values())


def aligned(term: Term, model: Facts) -> Term | None:
    """The term in the model's symbols, guards and variables, so that only scalars differ."""
    target = model.term
    if term.indices or term.limits:
        names = {x: Dummy(x.name, rational=True) for x in term.indices}
        names |= dict(zip(term.limits, target.limits))
        term = term.substituted({x: Lin({new: 1}) for x, new in names.items()})
        term.indices = {names[x]: index for x, index in term.indices.items()}
        term.limits = {names[x]: ends for x, ends in term.limits.items()}
    wanted = [(name, symbol) for name in FORMS for symbol in getattr(target, name)]
    offered = [(name, symbol) for name in FORMS for symbol in getattr(term, name)]
    matches = _matches(wanted, offered, solver_for(term.indices), model, iter(range(_MOST_TRIALS)))
    best = None
    for equations, phase in islice(matches, _MOST_ALIGNMENTS):
        if (values := _change_of_indices(equations, term, target)) is None:
            continue
        moved = term.copy()
        moved.phase += phase
        moved = moved.substituted(values)
        moved.indices = target.indices.copy()
        for name in FORMS:
            setattr(moved, name, getattr(target, name).copy())
        if _has_guards_of(Facts(moved), target) and _has_guards_of(model, moved):
            if not target.indices or _summand(moved, model) == _summand(target, model):
                return moved
            best = best or moved
    return best


def _summand(term: Term, model: Facts) -> object:
    """The scalars that depend on the indices."""
    powers = {base: power for base, power in term.powers.items() if base.mentions(term.indices)}
    turns = {angle: f.part(term.indices) for angle, f in term.turns.items() if f.part(term.indices)}
    inner = term.rest.as_independent(*term.indices, as_Add=False)[1]
    return model.phase_class(term.phase).part(term.indices), powers, turns, inner


def _matches(
    wanted: list[tuple[str, Symbol]],
    offered: list[tuple[str, Symbol]],
    equations: Equations,
    model: Facts,
    fuel: Iterator[int],
) -> Iterator[tuple[Equations, Lin]]:
    if not wanted:
        yield equations, ZERO
        return
    kind, symbol = wanted[0]
    for n, (name, candidate) in enumerate(offered):
        forms = FORMS[name](candidate) if name == kind else ()
        for (form, phase), _ in zip(forms, fuel):
            trial = equations.copy()
            gaps = (a - b for a, b in zip(_arguments(form), _arguments(symbol)))
            if not any(model.reduce(trial.add(gap)) for gap in gaps):
                others = offered[:n] + offered[n + 1 :]
                for found, further in _matches(wanted[1:], others, trial, model, fuel):
                    yield found, phase + further


def _change_of_indices(equations: Equations, term: Term, target: Term) -> dict[Expr, Lin] | None:
    """The term's indices in those of the target, if that maps one range onto the other."""
    used = {x for value in equations.solved.values() for x in value.terms}
    spare = (Lin({x: 1}) for x in target.indices if x not in used)
    loose = dict(zip((x for x in term.indices if x not in equations.solved), spare))
    values = {x: value.subs(loose) for x, value in equations.solved.items()} | loose
    inverse = solver_for(target.indices)
    if len(values) < len(term.indices) or any(
        inverse.add(f - Lin({x: 1})) for x, f in values.items()
    ):
        return None
    forms = *values.values(), *inverse.solved.values()
    is_whole = not any(c % 1 for f in forms for c in (*f.terms.values(), 2 * f.const))
    return values if is_whole else None


def _has_guards_of(facts: Facts, other: Term) -> bool:
    own = facts.term
    return (
        not any(map(facts.reduce, other.deltas))
        and all(s in own.triads or facts.implies_triad(s) for s in other.triads)
        and all(s in own.projections or facts.implies_projection(s) for s in other.projections)
        and all(map(facts.is_whole, other.wholes))
    )
