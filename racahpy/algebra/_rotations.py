"""Sums over the projections of rotation functions.

Varshalovich, Moskalev and Khersonskii, Quantum Theory of Angular Momentum, 4.6, 4.7 and 4.14.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, islice, permutations

from sympy import Expr, S, chebyshevu, cos, expand_mul, legendre, sin

from racahpy.algebra._facts import Facts
from racahpy.algebra._forms import rotation_forms, three_j_forms
from racahpy.algebra._linear import HALF, ZERO, Lin
from racahpy.algebra._shift import find_shift, step
from racahpy.algebra._term import Index, Outcome, Rotation, Symbol, Term

Formed = tuple[Rotation, Lin]


def _starting_with(d: Rotation, j: Lin, m: Lin, facts: Facts) -> Iterator[Formed]:
    """The forms of d whose momentum and first projection are these."""
    if facts.same(d.j, j):
        yield from (form for form in rotation_forms(d) if facts.same(form[0].m, m))


def _without(term: Term, *taken: tuple[Rotation, Lin]) -> Term:
    """A copy of the term without these rotations, and with the phases of their new forms."""
    term = term.copy()
    for d, phase in taken:
        term.rotations.remove(d)
        term.phase += phase
    return term


def _kind(first: Rotation, second: Rotation) -> str:
    return min(first.kind, second.kind, key="YDd".index)


def cancel_rotations(facts: Facts) -> Outcome | None:
    """As ``add_rotations``, where no angle of an integral is left to get in its way."""
    return add_rotations(facts, spare_integrals=True)


def add_rotations(facts: Facts, spare_integrals: bool = False) -> Outcome | None:
    """Two rotations about one axis are one rotation by the sum of the angles."""
    for d, other in combinations(facts.term.rotations, 2):
        for a, phase in islice(rotation_forms(d), 0, None, 2):
            if not a.k.part(facts.term.indices):
                continue
            for b, other_phase in _starting_with(other, a.j, a.k, facts):
                term = _without(facts.term, (d, phase), (other, other_phase))
                still = a.j, a.m, a.beta, b.j, b.k, b.beta
                shift = find_shift(term, [(a.k, step(0)), (b.m, step(0))], still)
                if shift is None or not shift.keeps_turns:
                    continue
                if not shift.keeps_phase:
                    term.phase += b.m - b.k
                    b = b._replace(beta=-b.beta)
                beta = a.beta + b.beta
                if shift.keeps_phase and not (spare_integrals and beta.mentions(term.limits)):
                    term.deltas.append(a.k - a.j)
                    both = Rotation(a.j, a.m, b.k, beta, a.alpha, b.gamma, _kind(a, b))
                    term.rotations.append(both)
                    name = "addition of rotations" if beta else "unitarity of the rotation matrix"
                    return Outcome(name, [term])
    return None


def _cyclic_forms(symbol: Symbol) -> Iterator[Symbol]:
    return (form for form, _ in islice(three_j_forms(symbol), 3))


def rotate_vertex(facts: Facts) -> Outcome | None:
    """A 3j symbol is invariant: one rotation on two of its lines is the inverse on the third."""
    old = facts.term
    for d, other in permutations(old.rotations, 2):
        if d.beta != other.beta or not old.indices:
            continue
        for symbol in old.three_js:
            for a, b, c, p, q, r in _cyclic_forms(symbol):
                if not p.part(old.indices):
                    continue
                for first, phase in _starting_with(d, a, p, facts):
                    for second, other_phase in _starting_with(other, b, q, facts):
                        term = _without(old, (d, phase), (other, other_phase))
                        term.take_three_j(symbol)
                        t = step(0)
                        moves = (p, t), (first.m, t), (q, -t), (second.m, -t)
                        shift = find_shift(term, moves, (a, b, c, r, first.k, second.k, d.beta))
                        if shift is not None and shift.keeps_turns and shift.keeps_phase:
                            k, kind = -first.k - second.k, _kind(first, second)
                            term.deltas.append(p - a)
                            term.three_js.append((a, b, c, first.k, second.k, k))
                            gamma = -(first.gamma or second.gamma)
                            term.rotations.append(
                                Rotation(c, r, k, d.beta, -first.alpha, gamma, kind)
                            )
                            return Outcome("invariance of the 3j symbol under rotation", [term])
    return None


def pushed_through_vertices(facts: Facts, index: Expr) -> Iterator[Term]:
    """The term with no rotation of a summed momentum: ``rotate_vertex`` read backwards."""
    old = facts.term
    d = next((d for d in old.rotations if d.j[index]), None)
    if d is None:
        yield old
        return
    for symbol in old.three_js:
        for a, b, c, p, q, r in _cyclic_forms(symbol):
            if a[index] or b[index]:
                continue
            for e, phase in _starting_with(d, c, r, facts):
                term = _without(old, (d, phase))
                term.take_three_j(symbol)
                n = term.new_index(Index("mu", ours=True))
                term.three_js.append((a, b, c, n, -e.k - n, e.k))
                for j, m, k in (a, p, n), (b, q, -e.k - n):
                    term.rotations.append(Rotation(j, m, k, e.beta, -e.alpha, -e.gamma, e.kind))
                yield from pushed_through_vertices(Facts(term), index)


def contract_chain(facts: Facts) -> Outcome | None:
    """A ring of rotations is a character, and a chain with ends zero is a Legendre polynomial."""
    old = facts.term
    for d in old.rotations if old.indices else ():
        for first, phase in islice(rotation_forms(d), 0, None, 2):
            for chain, term, is_ring in _chains([first], _without(old, (d, phase)), facts):
                links = [e.k for e in (chain if is_ring else chain[:-1])]
                moves = [(e.k, step(n)) for n, e in enumerate(chain[: len(links)])]
                moves += [(chain[(n + 1) % len(chain)].m, step(n)) for n in range(len(links))]
                still = [f for e in chain for f in (e.j, e.beta)]
                still += [] if is_ring else [first.m, chain[-1].k]
                if (shift := find_shift(term, moves, still)) is None:
                    continue
                turns = [shift.angle(n) for n in range(len(links))]
                for link, angle in zip(links, turns):
                    term.turn(-angle, link)
                    term.deltas.append(link - first.j)
                tilts = [e.beta for e in chain]
                if is_ring:
                    term.require_momentum(first.j)
                    term.rest *= character(first.j.expr, _half_trace(tilts, turns))
                    return Outcome("the trace of a rotation is its character", [term])
                term.projections.append((first.j, ZERO))
                term.rest *= legendre(first.j.expr, _tilt_cosine(tilts, turns))
                return Outcome("addition theorem", [term])
    return None


def _chains(
    chain: list[Rotation], others: Term, facts: Facts
) -> Iterator[tuple[list[Rotation], Term, bool]]:
    first, last = chain[0], chain[-1]
    if not last.k.part(others.indices):
        if chain[1:] and not facts.reduce(first.m) and not facts.reduce(last.k):
            yield chain, others.copy(), False
        return
    if facts.same(last.k, first.m):
        yield chain, others.copy(), True
    elif facts.same(last.k, -first.m):
        turned = others.copy()
        turned.phase -= last.j + last.k
        yield [*chain[:-1], last._replace(k=-last.k, beta=last.beta + Lin({S.Pi: 1}))], turned, True
    for d in others.rotations:
        for e, phase in _starting_with(d, last.j, last.k, facts):
            yield from _chains([*chain, e], _without(others, (d, phase)), facts)


def character(j: Expr, half_trace: Expr) -> Expr:
    """The character of the rotation whose half angle has this cosine."""
    if isinstance(half_trace, cos):
        return sin((2 * j + 1) * half_trace.args[0]) / sin(half_trace.args[0])
    return chebyshevu(2 * j, half_trace)


def _half_trace(tilts: list[Lin], turns: list[Lin]) -> Expr:
    """The real part of the quaternion of rotations about y, each followed by one about -z."""
    w, x, y, z = S.One, S.Zero, S.Zero, S.Zero
    for tilt, turn in zip(tilts, turns):
        c, s = cos((tilt * HALF).expr), sin((tilt * HALF).expr)
        w, x, y, z = w * c - y * s, x * c - z * s, y * c + w * s, z * c + x * s
        c, s = cos((turn * HALF).expr), -sin((turn * HALF).expr)
        w, x, y, z = w * c - z * s, x * c + y * s, y * c - x * s, z * c + w * s
    return expand_mul(w, deep=True) if len(tilts) > 1 else w


def _tilt_cosine(tilts: list[Lin], turns: list[Lin]) -> Expr:
    """The zz element of the same product, which ends with a rotation about y."""
    x, y, z = S.Zero, S.Zero, S.One
    for n in reversed(range(len(tilts))):
        c, s = cos(tilts[n].expr), sin(tilts[n].expr)
        x, z = x * c + z * s, z * c - x * s
        if n:
            c, s = cos(turns[n - 1].expr), -sin(turns[n - 1].expr)
            x, y = x * c - y * s, y * c + x * s
    return z
