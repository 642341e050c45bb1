"""Completeness of the rotation functions: sums that nothing bounds are delta functions.

Varshalovich, Moskalev and Khersonskii, Quantum Theory of Angular Momentum, 4.10 and 5.6. The
result holds for polar angles in 0..pi and for azimuths that differ by less than a full turn.
"""

from __future__ import annotations

from sympy import DiracDelta, Expr, S, cos, pi

from racahpy.algebra._facts import Facts
from racahpy.algebra._forms import rotation_forms
from racahpy.algebra._linear import Equations, Lin
from racahpy.algebra._shift import find_shift, step
from racahpy.algebra._term import Outcome, Term
from racahpy.algebra._tidy import tidy


def close_rotations(facts: Facts) -> Outcome | None:
    """The sum over j of (2j + 1) d(j, m, k, a) d(j, m, k, b) is 2 delta(cos a - cos b)."""
    old = facts.term
    for index in old.indices:
        pair = [d for d in old.rotations if d.j[index]]
        if len(pair) != 2 or pair[0].j != pair[1].j:
            continue
        first, second = pair
        mirrored = second._replace(k=-second.k, beta=Lin({S.Pi: 1}) - second.beta)
        for start, mirror in (second, Lin({})), (mirrored, second.j + second.m):
            for d, phase in rotation_forms(start):
                if facts.same(d.m, first.m) and facts.same(d.k, first.k):
                    term = old.copy()
                    term.rotations = [e for e in term.rotations if e not in pair]
                    term.phase += mirror + phase
                    term.dimension(d.j, -1)
                    shift = find_shift(term, [(d.j, step(0))], (d.m, d.k, d.beta, first.beta))
                    gap = cos(first.beta.expr) - cos(d.beta.expr)
                    if shift is None or shift.angle(0) or gap == 0:
                        continue
                    term.deltas.append(d.j - d.m)
                    term.wholes.append(d.m - d.k)
                    term.rest *= 2 * DiracDelta(gap)
                    if (terms := _close_azimuths(term, Equations())) is not None:
                        return Outcome("completeness of the rotation functions", terms)
    return None


def _close_azimuths(term: Term, known: Equations) -> list[Term] | None:
    """Sum the exponentials over the projections that are now unbounded. None if that diverges."""
    if (facts := tidy(term)) is None:
        return []
    term = facts.term.copy()
    free = [x for x in term.indices if not any(term.rigid_forms({x: None}))]
    if not free:
        return [term]
    index: Expr = free[-1]
    own = Lin({index: 1})
    whole = next((f for f in term.wholes if abs(f[index]) == 1), None)
    if whole is None and (any(f[index] % 2 for f in term.wholes) or term.phase[index] % 4):
        return None
    shift = find_shift(term, [(own, step(0))], [Lin({x: 1}) for x in term.indices if x != index])
    if shift is None or not shift.keeps_phase or not (angle := known.reduce(shift.angle(0))).terms:
        return None
    known.add(angle)
    term.deltas.append(own if whole is None else whole)
    term.rest *= (4 if whole is None else 2) * pi * DiracDelta(angle.expr)
    return _close_azimuths(term, known)
