"""Adding up terms that are multiples of the same symbols."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from sympy import Add, Expr, I, Mul, S, count_ops, exp, expand, expand_mul, factor, factor_terms

from racahpy.algebra._alignment import aligned, signature
from racahpy.algebra._facts import Facts
from racahpy.algebra._forms import FORMS
from racahpy.algebra._linear import ZERO, Equations, Lin, Number, rank, to_rational
from racahpy.algebra._phases import Phases
from racahpy.algebra._term import Term
from racahpy.algebra._write import write
from racahpy.nodes import Binder, Node

_LONGEST_TO_FACTOR = 400  # operations; past this, factoring takes longer than all the rest


def with_deltas_applied(term: Term) -> Term:
    """The term in fewer symbols, where a delta makes one equal to another or to a number."""

    def choose(form: Lin) -> Expr | None:
        if len(form.terms) > 2 or form.mentions(term.indices):
            return None
        found = [x for x in form.terms if x.is_Symbol and abs(form[x]) == 1]
        # What is known about the symbol that stays may keep a denominator from vanishing.
        return max(
            found, key=lambda x: (not x.is_integer, not x.is_nonnegative, rank(x)), default=None
        )

    equations = Equations(choose)
    others = [form for form in map(equations.add, term.deltas) if form]
    if not equations.solved:
        return term
    term = term.substituted(equations.solved)
    term.deltas = [Lin({x: 1}) - value for x, value in equations.solved.items()]
    term.deltas += map(equations.reduce, others)
    return term


def collect(all_facts: Sequence[Facts]) -> list[tuple[list[int], Term]]:
    """The sums of like terms, each with the places of those that it stands for."""
    if len(all_facts) == 1:
        return [([0], all_facts[0].term)]
    buckets: dict[Hashable, list[tuple[Facts, list[int], list[Term]]]] = {}
    groups = []
    for n, facts in enumerate(all_facts):
        bucket = buckets.setdefault((signature(facts), _foreign_nodes(facts.term)), [])
        for model, places, terms in bucket:
            if (term := aligned(facts.term, model)) is not None:
                places.append(n)
                terms.append(term)
                break
        else:
            bucket.append((facts, [n], [facts.term]))
            groups.append(bucket[-1])
    return [(places, _added(terms, model)) for model, places, terms in groups]


def _foreign_nodes(term: Term) -> Hashable:
    variables = {*term.indices, *term.limits}
    factors = (f for f in Mul.make_args(term.rest) if f.has(Node, Binder))
    return frozenset(f.func if f.free_symbols & variables else f for f in factors)


def _added(terms: list[Term], model: Facts) -> Term:
    if len(terms) == 1:
        return terms[0]
    total, phases = model.term.copy(), Phases(model)
    weights = [_weights(term, model) for term in terms]
    bases = dict.fromkeys(base for _, powers in weights for base in powers)
    total.powers = {b: p for b in bases if (p := min(w.get(b, 0) for _, w in weights))}
    parts = []
    for term, (scale, powers) in zip(terms, weights):
        factors = [scale, term.rest]
        for base in powers | total.powers:
            factors.append(
                base.expr ** to_rational(powers.get(base, 0) - total.powers.get(base, 0))
            )
        for angle in term.turns | total.turns:
            turn = model.reduce(term.turns.get(angle, ZERO) - total.turns.get(angle, ZERO))
            factors.append(exp(I * angle * turn.expr))
        phase = phases.shortest(model.phase_class(term.phase - total.phase))
        factors += S.NegativeOne ** to_rational(phase.const), S.NegativeOne ** Lin(phase.terms).expr
        parts.append(Mul(*factors))
    total.rest = _shortened(Add(*parts))
    return total


def quotient(term: Term, other: Term) -> Expr | None:
    """The phase, weights and guards by which one term probably exceeds another."""
    if _shape(term) != _shape(other):
        return None
    first, second = (_with_guards_of(a, b) for a, b in ((term, other), (other, term)))
    model, known = Facts(second), Facts(other)
    if model.contradictory or (moved := aligned(first, model)) is None:
        return None
    ratio = Term(term.context, moved.rest / other.rest)
    ratio.phase = Phases(model).shortest(model.phase_class(moved.phase - other.phase))
    for sign, part in (1, moved), (-1, other):
        scale, powers = _weights(part, model)
        ratio.rest *= scale**sign
        for base, power in powers.items():
            ratio.weigh(base, sign * power)
        for angle, form in part.turns.items():
            ratio.turn(Lin.of(angle), model.reduce(form) * sign)
    ratio.triads = [s for s in moved.triads if not known.implies_triad(s)]
    ratio.projections = [s for s in moved.projections if not known.implies_projection(s)]
    ratio.wholes = [f for f in moved.wholes if not known.is_whole(f)]
    ratio.deltas = [f for f in moved.deltas if known.reduce(f)]
    return None if any(map(ratio.mentions, (*other.indices, *other.limits))) else write(ratio)


def _shape(term: Term) -> Hashable:
    counts = (len(getattr(term, name)) for name in (*FORMS, "indices"))
    return *counts, tuple(term.limits.values())


def _with_guards_of(term: Term, other: Term) -> Term:
    term = term.copy()
    term.triads += [s for s in other.triads if not any(f.mentions(other.indices) for f in s)]
    term.projections += [
        s for s in other.projections if not any(f.mentions(other.indices) for f in s)
    ]
    term.wholes += [f for f in other.wholes if not f.mentions(other.indices)]
    term.deltas += [f for f in other.deltas if not f.mentions(other.indices)]
    return term


def _weights(term: Term, model: Facts) -> tuple[Expr, dict[Lin, Number]]:
    """The term's linear factors, written so that the model's equations cannot hide a match."""
    scratch = Term(term.context)
    for base, power in term.powers.items():
        scratch.weigh(model.reduce(base) or base, power)
    return scratch.rest * S.NegativeOne**scratch.phase.expr, scratch.powers


def _shortened(total: Expr) -> Expr:
    if not total.is_Add:
        return total
    if total.is_number:
        return expand_mul(total)
    if len(total.args) > _LONGEST_TO_FACTOR // 10 or not total.is_commutative:
        return total
    common = factor_terms(total)
    if count_ops(total) > _LONGEST_TO_FACTOR:
        return common
    sums = [f for f in Mul.make_args(common) if f.is_Add]
    shorter = {f: min(factor(expand(f)), f, key=count_ops) for f in sums}
    return Mul(*(shorter.get(f, f) for f in Mul.make_args(common)))
