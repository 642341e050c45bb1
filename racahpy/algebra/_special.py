"""Special values: a zero momentum, no rotation, and the tabulated closed forms."""

from __future__ import annotations

from racahpy.algebra._facts import Facts
from racahpy.algebra._network import NINE_J, TETRAHEDRON, Network
from racahpy.algebra._read import multiplied
from racahpy.algebra._reduction import separate
from racahpy.algebra._term import Outcome
from racahpy.algebra._weights import insert_operators
from racahpy.nodes import NineJ, SixJ, ThreeJ


def zero_momentum(facts: Facts) -> Outcome | None:
    """A line with no momentum can be rubbed out. Edmonds (3.7.9), (6.3.2) and (6.4.14)."""
    term = facts.term.copy()
    for symbol in facts.term.three_js:
        for n in range(3):
            if not facts.reduce(symbol[n]):
                a, b = (n + 1) % 3, (n + 2) % 3
                term.take_three_j(symbol)
                term.deltas.append(symbol[n + 3])
                term.add_zero_coupling(symbol[a], symbol[a + 3], symbol[b], symbol[b + 3])
                break
    network = Network(term)
    for symbols, pattern in (term.six_js, TETRAHEDRON), (term.nine_js, NINE_J):
        for symbol in [s for s in symbols if not all(map(facts.reduce, s))]:
            symbols.remove(symbol)
            term.deltas += [j for j in symbol if not facts.reduce(j)]
            network.add_symbol(pattern, symbol)
    for d in facts.term.rotations:
        if not facts.reduce(d.j):
            term.rotations.remove(d)
            term.deltas += d.m, d.k
    if term.size == facts.term.size:
        return None
    separate(network)
    return Outcome("special value at a zero momentum", [term])


def zero_angle(facts: Facts) -> Outcome | None:
    """No rotation is the unit matrix."""
    if not (found := [d for d in facts.term.rotations if not d.beta]):
        return None
    term = facts.term.copy()
    for d in found:
        term.rotations.remove(d)
        term.deltas.append(d.m - d.k)
        term.projections.append((d.j, d.m))
    return Outcome("special value at a multiple of pi", [term])


def closed_forms(facts: Facts) -> Outcome | None:
    """A symbol whose momenta differ by small numbers is an algebraic formula."""
    from racahpy.nodes._toolbox._closed_forms import closed_form

    if insert_operators in facts.term.context.trying:
        return None  # the formula of an operator just inserted is the weight that it replaced
    for name, kind in ("three_js", ThreeJ), ("six_js", SixJ), ("nine_js", NineJ):
        for symbol in getattr(facts.term, name):
            for form in dict.fromkeys((tuple(map(facts.reduce, symbol)), symbol)):
                node = kind(*(f.expr for f in form))
                if isinstance(node, kind) and (value := closed_form(node)) is not None:
                    term = facts.term.copy()
                    if kind is ThreeJ:
                        term.take_three_j(symbol)
                    else:
                        getattr(term, name).remove(symbol)
                    return Outcome("closed form of a symbol", multiplied(term, value))
    return None
