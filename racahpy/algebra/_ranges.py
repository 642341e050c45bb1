"""The explicit limits of SymPy's Sum, as conditions on an index that runs over all halves."""

from __future__ import annotations

from sympy import Abs, Expr, Max, Min, S

from racahpy.algebra._facts import Facts
from racahpy.algebra._linear import HALF, ZERO, Lin
from racahpy.algebra._term import Term


def confine(term: Term, index: Lin, low: Expr, high: Expr) -> bool:
    """Make the index run from low to high in whole steps. False if guards cannot say that."""
    if low is S.Infinity or high is S.NegativeInfinity:
        return False
    lows = [] if low is S.NegativeInfinity else _candidates(Lin.of(low), Max)
    highs = [] if high is S.Infinity else _candidates(Lin.of(high), Min)
    starts = lows or highs or [ZERO]
    facts = Facts(term)
    if facts.contradictory:
        return True
    if not all(facts.is_whole(2 * x) and facts.is_whole(x - starts[0]) for x in starts):
        return False
    gaps = [index - x for x in lows] + [x - index for x in highs]
    open_gaps = [gap for gap in gaps if not facts.is_nonnegative(gap)]
    term.wholes.append(index - starts[0])
    if not open_gaps:
        return True
    if not lows or not highs:
        term.projections += [(gap, ZERO) for gap in open_gaps]
        return True
    # SymPy counts a reversed range negatively, so the limits must be in order whatever the term.
    length = highs[0] - lows[0]
    bare = Facts(Term(term.context))
    if len(gaps) > 2 or not (bare.is_whole(length) and bare.is_nonnegative(length + 1)):
        return False
    term.projections.append((length * HALF, index - lows[0] - length * HALF))
    return True


def _candidates(end: Lin, extreme: type) -> list[Lin]:
    """Linear forms whose greatest (for Max) or least (for Min) is the limit."""
    for atom, c in end.terms.items():
        is_greatest = (c > 0) == (extreme is Max)
        if isinstance(atom, Abs) and is_greatest:
            choices = [atom.args[0], -atom.args[0]]
        elif isinstance(atom, Max if is_greatest else Min):
            choices = list(atom.args)
        else:
            continue
        others = end.without(atom)
        return [f for x in choices for f in _candidates(others.plus(Lin.of(x), c), extreme)]
    return [end]
