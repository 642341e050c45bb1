"""Bookkeeping after every rule: fixed indices, numbers, angles and redundant guards."""

from __future__ import annotations

from collections.abc import Callable
from math import floor

from sympy import Expr, Mul, S

from racahpy import coefficients
from racahpy.algebra._facts import Facts, foreign_nodes
from racahpy.algebra._legendre import absorb_legendre
from racahpy.algebra._linear import HALF, ZERO, Equations, Lin, linear_pieces, rank
from racahpy.algebra._scalars import absorb_scalars
from racahpy.algebra._term import Rotation, Symbol, Term
from racahpy.nodes import Node, SmallD

_KERNELS: dict[str, Callable[..., coefficients.SignedRoot]] = {
    "three_js": coefficients.three_j,
    "six_js": coefficients.six_j,
    "nine_js": coefficients.nine_j,
}


def tidy(term: Term) -> Facts | None:
    """The facts of an equal term in standard form, or None if the term is zero."""
    term = _without_fixed_indices(term.copy())
    if term.rest is S.Zero:
        return None
    term.rotations = [_with_plain_angle(d, term) for d in term.rotations]
    facts = Facts(term)
    if facts.contradictory:
        return None
    if any(
        change(term, facts) for change in (_evaluate_numbers, _open_zero_guards, absorb_legendre)
    ):
        return tidy(term)
    absorb_scalars(term, facts)
    if ZERO in term.powers and term.powers[ZERO] > 0:
        return None
    return _without_implied_guards(term, facts)


def _without_fixed_indices(term: Term) -> Term:
    """Carry out every sum that a delta or the conservation of projections reduces to one term."""
    if not term.indices:
        return term
    tied = {x for f in linear_pieces(term.rest, term.indices) for x in f.terms}

    def choose(form: Lin) -> Expr | None:
        if any(x.args and Lin({x: 1}).mentions(term.indices) for x in form.terms):
            return None
        found = [x for x in form.terms if x in term.indices and _gives_a_half(form, x)]
        found = [x for x in found if not term.indices[x].shown]
        return max(found, key=lambda x: (x not in tied, rank(x)), default=None)

    equations = Equations(choose)
    for form in term.deltas + Facts.balances_of(term):
        equations.add(form)
    if not equations.solved:
        return term
    term = term.substituted(equations.solved)
    for index in equations.solved:
        del term.indices[index]
    return term


def _gives_a_half(form: Lin, index: Expr) -> bool:
    """Whether solving for the index gives a multiple of 1/2 at every value of the others."""
    pivot = form[index]
    steps = (2 * c if x.is_integer else c for x, c in form.terms.items())
    return all(step % pivot == 0 for step in (*steps, 2 * form.const))


def _with_plain_angle(d: Rotation, term: Term) -> Rotation:
    """The function at an angle with a positive first term and less than pi added to it."""
    beta = d.beta
    moving = beta.without(S.Pi)
    if moving.negative_looking if moving else beta[S.Pi] % 1 > HALF:
        d, beta = d.transposed(), -beta
    half_turns = floor(beta[S.Pi])
    term.phase += d.j * (2 * (half_turns // 2))
    if half_turns % 2:
        term.phase += d.j - d.k
        d = d._replace(k=-d.k, gamma=-d.gamma)
    return d._replace(beta=beta.plus(Lin({S.Pi: 1}), -half_turns))


def _numbers(forms: Symbol, facts: Facts) -> list[object] | None:
    values = []
    for form in map(facts.reduce, forms):
        if form.terms:
            return None
        values.append(form.const)
    return values  # type: ignore[return-value]


def _evaluate_numbers(term: Term, facts: Facts) -> bool:
    before = term.size
    for name, kernel in _KERNELS.items():
        for symbol in getattr(term, name).copy():
            if (values := _numbers(symbol, facts)) is not None:
                if name == "three_js":
                    term.take_three_j(symbol)
                else:
                    getattr(term, name).remove(symbol)
                term.rest *= S(kernel(*values))
    for d in term.rotations.copy():
        if (
            d.beta.expr.is_number
            and (values := _numbers(d[:3], facts)) is not None
            and not isinstance(value := SmallD(*values, d.beta.expr), SmallD)
        ):
            term.rotations.remove(d)
            term.rest *= value
    return term.size != before


def _open_zero_guards(term: Term, facts: Facts) -> bool:
    """A guard with a zero momentum is a delta."""
    count = len(term.deltas)
    for triad in term.triads.copy():
        for n in range(3):
            if not facts.reduce(triad[n]):
                term.triads.remove(triad)
                term.deltas.append(triad[n - 1] - triad[n - 2])
                term.require_momentum(triad[n - 1])
                break
    for slot in term.projections.copy():
        if not facts.reduce(slot[0]):
            term.projections.remove(slot)
            term.deltas.append(slot[1])
    return len(term.deltas) > count


def _without_implied_guards(term: Term, facts: Facts) -> Facts:
    equations = Equations()
    for form in facts.balances:
        equations.add(form)
    deltas, term.deltas = sorted(term.deltas, key=lambda f: (len(f.terms), f.unsigned().key)), []
    for form in deltas:
        if equations.reduce(form):
            equations.add(form)
            term.deltas.append(form)

    def slot_key(slot: Symbol) -> object:
        return facts.reduce(slot[0]), facts.reduce(slot[1]).unsigned()

    momenta = [(j, j) for s in facts.triads for j in s]
    momenta += [(j, j) for j, m in facts.slots if not facts.same(j, m) and not facts.same(j, -m)]
    term.triads = _unseen(term.triads, facts.node_triads, facts.triad_key)
    term.projections = _unseen(term.projections, facts.node_slots + momenta, slot_key)
    term.wholes = list(dict.fromkeys(term.wholes))
    if facts.foreign_guards:
        term.rest = Mul(*(f for f in Mul.make_args(term.rest) if not _is_implied(f, term, facts)))
    # The weakest guards go first, while the stronger ones are there to imply them.
    _drop(term, term.wholes, Facts.is_whole)
    term.projections.sort(key=lambda s: (s[0] != s[1], bool(s[1]), s[0].key, s[1].key))
    _drop(term, term.projections, Facts.implies_projection)
    term.triads.sort(key=lambda s: sorted(j.key for j in s))
    _drop(term, term.triads, Facts.implies_triad)
    # Dropping what is implied has not changed what follows, so the lattice is still good.
    fresh = Facts(term)
    fresh.even = facts.even
    return fresh


def _is_implied(factor: Expr, term: Term, facts: Facts) -> bool:
    if not (isinstance(factor, Node) and factor.is_guard and factor in facts.foreign_guards):
        return False
    others = Mul(*(node for node in foreign_nodes(term.rest) if node != factor))
    return factor in Facts(Term(term.context, others)).foreign_guards


def _unseen(
    guards: list[Symbol], known: list[Symbol], key: Callable[[Symbol], object]
) -> list[Symbol]:
    if not guards:
        return guards
    seen, kept = set(map(key, known)), []
    for guard in guards:
        if (found := key(guard)) not in seen:
            seen.add(found)
            kept.append(guard)
    return kept


def _drop(term: Term, guards: list, implies: Callable[..., bool]) -> None:
    for guard in guards.copy():
        place = guards.index(guard)
        del guards[place]
        if not implies(Facts(term), guard):
            guards.insert(place, guard)
