"""Summing over a momentum in a graph, by the completeness of 3j symbols.

The symbols that hold the momentum are glued along their common triads until one line carries
it. Orthogonality, back-coupling and Biedenharn-Elliott are this one move on different graphs.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, permutations

from sympy import Expr

from racahpy.algebra._facts import Facts
from racahpy.algebra._forms import negated
from racahpy.algebra._linear import Lin, total
from racahpy.algebra._network import NINE_J, TETRAHEDRON, THETA, End, Network
from racahpy.algebra._reduction import closed_pieces, recouple, separate
from racahpy.algebra._term import Symbol, Term
from racahpy.algebra._tidy import tidy

_MOST_GLUINGS = 64  # repeated labels allow many, and nearly all are alike


def summed(network: Network, index: Expr) -> Iterator[Network]:
    """The network with the sum over the index carried out, in each way that works."""
    term = network.term
    labels = [j for v in network.vertices for j in network.triad(v)]
    labels += [j for triad in (*term.node_triads(), *term.triads) for j in triad]
    x = next((j for j in labels if j[index]), None)
    if x is None or abs(x[index]) != 1 or any(j != x and j.mentions({index}) for j in labels):
        return
    facts, network = Facts(term), network.copy()
    term = network.term
    for symbols, pattern in (
        (term.six_js, TETRAHEDRON),
        (term.nine_js, NINE_J),
        (term.triads, THETA),
    ):
        for symbol in [s for s in symbols if x in s]:
            symbols.remove(symbol)
            network.add_symbol(pattern, symbol)
    term.projections = [s for s in term.projections if s != (x, x)]
    term.dimension(x, -1)
    for opened in _with_three_js(network, x, facts):
        ends = opened.open_ends.values()
        if any(opened.term.rigid_forms({index: None})) or any(m.mentions({index}) for m in ends):
            return
        for glued, anchor in islice(_glued(opened, x, facts), _MOST_GLUINGS):
            if _drop_index(glued.term, index, x - anchor):
                yield glued


def _drop_index(term: Term, index: Expr, anchor: Lin) -> bool:
    """Replace the index by one value of its range, if the term is the same at all of them."""
    if term.phase[index] % 2 or any(form[index] % 1 for form in term.wholes):
        return False
    if any(form[index] for form in term.turns.values()):
        return False
    value = {index: anchor.without(index) * -anchor[index]}
    term.phase, term.wholes = term.phase.subs(value), [f.subs(value) for f in term.wholes]
    del term.indices[index]
    return True


def _with_three_js(network: Network, x: Lin, facts: Facts) -> Iterator[Network]:
    """Two 3j symbols that share the slot (x, m) are a line, since the others fix m."""
    pair = [s for s in network.term.three_js if x in s[:3]]
    if not pair:
        yield network
    if len(pair) != 2 or any(s[:3].count(x) > 1 for s in pair):
        return
    first, second = pair
    m = first[first.index(x) + 3]
    for turned, form in enumerate((second, negated(second))):
        if facts.same(m, -form[form.index(x) + 3]):
            opened = network.copy()
            for symbol in pair:
                opened.term.take_three_j(symbol)
            opened.term.phase += turned * total(second[:3]) - (x - m)
            opened.join(_add_open(opened, first, x, True), _add_open(opened, form, x, False))
            yield opened


def _add_open(network: Network, symbol: Symbol, x: Lin, is_tail: bool) -> End:
    ends = [network.new_end(j, is_tail or j != x) for j in symbol[:3]]
    network.add_vertex(ends)
    for end, j, m in zip(ends, symbol, symbol[3:]):
        if j != x:
            network.open_ends[network.facing(end)] = -m
            network.term.phase -= j - m
    return ends[symbol.index(x)]


def _alignments(
    network: Network, first: Sequence[End], second: Sequence[End], facts: Facts
) -> Iterator[Sequence[End]]:
    """The orders of the second vertex that give it the labels of the first."""
    if any(network.mate[end] in ends for ends in (first, second) for end in ends):
        return
    for order in permutations(second):
        if all(facts.same(network.label[a], network.label[b]) for a, b in zip(first, order)):
            yield order


def _glued(network: Network, x: Lin, facts: Facts) -> Iterator[tuple[Network, Lin]]:
    """Networks without the line x, each with a value that x can take."""
    ends = [e for vertex in network.vertices.values() for e in vertex if network.label[e] == x]
    if len(ends) == 2:
        first, second = ([*network.others(end), end] for end in ends)
        for order in _alignments(network, first, second, facts):
            if order[2] == ends[1]:
                done = network.copy()
                done.complete(first, order)
                yield done, network.label[first[0]] + network.label[first[1]]
        return
    pieces = network.components()
    piece_of = {vertex: n for n, piece in enumerate(pieces) for vertex in piece}
    is_closed = [network.is_closed(piece) for piece in pieces]
    holders = list(dict.fromkeys(network.vertex_of[end] for end in ends))
    for vertex in holders:
        first, mine, found = list(network.vertices[vertex]), piece_of[vertex], False
        for other in holders:
            if piece_of[other] != mine and (is_closed[mine] or is_closed[piece_of[other]]):
                for order in _alignments(network, first, network.vertices[other], facts):
                    fused, found = network.copy(), True
                    fused.fuse(first, order)
                    results = _glued(fused, x, facts)
                    if (result := next(results, None)) is None:
                        return  # whether the triads close into a ring does not depend on the order
                    yield result
                    yield from results
        if found:
            return


def finish(network: Network, chain: bool = True) -> Network:
    """Reduce the closed pieces. Where that costs new sums, first try the old sums on them."""
    separate(network)
    last = network
    while chain and (further := _summed_further(last)) is not None:
        separate(last := further)
    options = [last] if last is network or not closed_pieces(last) else [network, last]
    for option in options:
        recouple(option)
    return min(options, key=_size) if options[1:] else last


def _summed_further(network: Network) -> Network | None:
    term = network.term
    labels = [j for piece in closed_pieces(network) for v in piece for j in network.triad(v)]
    for index in term.indices:
        in_three_j = any(j[index] for s in term.three_js for j in s[:3])
        if (
            not in_three_j
            and any(j[index] for j in labels)
            and (found := next(summed(network, index), None)) is not None
        ):
            return found
    return None


def _size(network: Network) -> tuple[int, int]:
    facts = tidy(network.copy().release())
    return (0, 0) if facts is None else facts.term.size
