"""Weights such as j - m, which vanish at the edge of a range and so can do a guard's work."""

from __future__ import annotations

import math

from sympy import Function, Pow

from racahpy.algebra._facts import Facts
from racahpy.algebra._linear import HALF
from racahpy.algebra._term import Term


def with_weight_guards(term: Term) -> Term:
    """An equal term whose guards exclude the zeros of its weights, as books leave that unsaid."""
    term = term.copy()
    bases = [base for base, power in term.powers.items() if power > 0]
    for base in sorted(bases, key=lambda x: -x.const):
        is_half = base.terms and all(map(term.context.is_half, base.terms))
        if is_half and Facts(term).is_nonnegative(base):
            step = HALF * math.gcd(*map(int, base.terms.values()))
            term.require_momentum(base - (base.const % step or step))
    return term


def without_edge_guards(term: Term) -> Term:
    """The term without the guards that only exclude zeros of its weights, or the term itself."""
    if term.indices or not (term.projections or term.triads):
        return term
    if not any(power > 0 and base.terms for base, power in term.powers.items()):
        return term
    if term.rest.has(Function) or any(x.exp.is_negative for x in term.rest.atoms(Pow)):
        return term  # a pole might be waiting there
    for name, implies in ("projections", Facts.implies_projection), ("triads", Facts.implies_triad):
        # Of Projection(j, m) and Projection(j, m + 1) either may go, and the plainer should stay.
        for guard in sorted(getattr(term, name), key=lambda s: -sum(abs(x.const) for x in s)):
            bare = term.copy()
            getattr(bare, name).remove(guard)
            if implies(Facts(with_weight_guards(bare)), guard):
                poles = (base for base, power in term.powers.items() if power < 0)
                if all(map(Facts(bare).is_nonzero, poles)):
                    return without_edge_guards(bare)
    return term
