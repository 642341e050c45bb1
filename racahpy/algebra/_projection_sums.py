"""Sums over projections: finding the graph in a product of 3j symbols, and closing it.

With the fixed indices gone, each index that is left runs round a loop of the graph. Two slots
with one momentum and opposite projections are a line.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, product
from typing import NamedTuple

from racahpy.algebra._completeness import finish
from racahpy.algebra._facts import Facts
from racahpy.algebra._forms import negated
from racahpy.algebra._linear import ZERO, Lin, pieces_of, solver_for, total
from racahpy.algebra._loop import exhaust, total_size
from racahpy.algebra._network import End, Network
from racahpy.algebra._shift import find_shift, step
from racahpy.algebra._special import zero_momentum
from racahpy.algebra._term import Index, Outcome, Term

Slot = tuple[int, int]  # the place of a 3j symbol in the term, and a column of it
Lines = dict[Slot, Slot]  # both ways

_MOST_PAIRINGS = 120


class Opened(NamedTuple):
    """An invariant graph taken out of a term, with its loose tails and their projections."""

    network: Network
    legs: list[tuple[End, Lin]]


def sum_projections(facts: Facts) -> Outcome | None:
    """A graph with up to three legs is a 3j symbol times a closed graph (Wigner-Eckart)."""
    for lines, piece in invariant_pieces(facts):
        for part in _parts_with_few_legs(lines, piece):
            if (opened := open_graph(facts, lines, part)) is not None:
                return _outcome(len(part), len(opened.legs), _closed(opened))
    return None


def recouple_legs(facts: Facts) -> Outcome | None:
    """With more legs, each pair of them is first coupled to a new summed momentum."""
    for lines, piece in invariant_pieces(facts):
        opened = open_graph(facts, lines, piece)
        if opened is None or not 3 < len(opened.legs) <= 3 + len(facts.term.indices):
            continue
        trees = islice(_coupled_down(opened), 3)
        terms = min((exhaust([_closed(tree)], [zero_momentum]) for tree in trees), key=total_size)
        if total_size(terms) <= facts.term.size:
            return Outcome("recoupling of the open lines", terms)
    return None


def _outcome(vertices: int, legs: int, term: Term) -> Outcome:
    known = {
        (1, 1): "a loop on one line",
        (2, 0): "normalisation of the 3j symbol",
        (2, 2): "orthogonality of 3j symbols",
        (3, 3): "a triangle of 3j symbols is a 3j times a 6j symbol",
    }
    if not legs and not term.trail and vertices in (4, 6):
        return Outcome(f"definition of the {6 if vertices == 4 else 9}j symbol", [term])
    if (vertices, legs) in known:
        return Outcome(known[vertices, legs], [term])
    if legs:
        return Outcome("sum over the inner projections", [term], "the open lines are closed")
    return Outcome("sum over all projections of a closed graph", [term], "")


def invariant_pieces(facts: Facts) -> Iterator[tuple[Lines, list[int]]]:
    """The lines that sums can move without moving any other factor, by connected piece."""
    term = facts.term
    if not (term.three_js and term.indices):
        return
    groups: dict[object, list[Slot]] = {}
    for n, symbol in enumerate(term.three_js):
        for column, (j, m) in enumerate(zip(symbol, symbol[3:])):
            if m.part(term.indices):
                key = facts.reduce(j), facts.reduce(m).unsigned()
                groups.setdefault(key, []).append((n, column))
    others = term.copy()
    others.three_js = [s[:3] for s in term.three_js]
    frozen = solver_for(term.indices)
    lone = [_projection(term, slots[0]) for slots in groups.values() if len(slots) % 2]
    for form in *others.rigid_forms(term.indices), *lone:
        for piece in pieces_of(form, term.indices):
            frozen.add(piece)
    moving = [
        slots
        for slots in groups.values()
        if frozen.reduce(_projection(term, slots[0]).part(term.indices))
    ]
    pairings = product(*(list(islice(_pairings(slots), _MOST_PAIRINGS)) for slots in moving))
    for pairing in islice(pairings, _MOST_PAIRINGS):
        lines = {a: b for pairs in pairing for pair in pairs for a, b in (pair, pair[::-1])}
        left = dict.fromkeys(sorted(n for n, _ in lines))
        while left:
            reached = list(_paths(lines, next(iter(left)), left))
            left = {n: None for n in left if n not in reached}
            yield lines, reached


def _projection(term: Term, slot: Slot) -> Lin:
    return term.three_js[slot[0]][slot[1] + 3]


def _pairings(slots: list[Slot]) -> Iterator[list[tuple[Slot, Slot]]]:
    if not slots:
        yield []
    for n in range(1, len(slots)):
        for others in _pairings(slots[1:n] + slots[n + 1 :]):
            yield [(slots[0], slots[n]), *others]


def _paths(
    lines: Lines, root: int, within: Sequence[int] | dict[int, None], barred: Slot | None = None
) -> dict[int, list[Slot]]:
    """A shortest way from the root to each vertex, as the slots by which it leaves vertices."""
    paths: dict[int, list[Slot]] = {root: []}
    order = [root]
    for n in order:
        for slot in (n, 0), (n, 1), (n, 2):
            if (
                slot in lines
                and slot != barred
                and (far := lines[slot][0]) in within
                and far not in paths
            ):
                paths[far] = [*paths[n], slot]
                order.append(far)
    return paths


def _inner(lines: Lines, part: Sequence[int]) -> list[Slot]:
    inside = set(part)
    return [slot for slot, far in lines.items() if slot[0] in inside and far[0] in inside]


def _parts_with_few_legs(lines: Lines, piece: list[int]) -> Iterator[list[int]]:
    """The piece itself, and then what grows from each short loop."""
    if 3 * len(piece) - len(_inner(lines, piece)) <= 3:
        yield piece
    seen = {frozenset(piece)}
    for slot in _inner(lines, piece):
        if (way := _paths(lines, slot[0], piece, slot).get(lines[slot][0])) is None:
            continue
        part = list(dict.fromkeys([*(n for n, _ in way), lines[slot][0]]))
        while frozenset(part) not in seen:
            seen.add(frozenset(part))
            if 3 * len(part) - len(_inner(lines, part)) <= 3:
                yield part
            near = [far[0] for own, far in lines.items() if own[0] in part and far[0] not in part]
            part = part + [n for n in near if near.count(n) > 1][:1]


def open_graph(
    facts: Facts, lines: Lines, part: list[int], any_phase: bool = False
) -> Opened | None:
    """Take these 3j symbols out of the term as a graph, if their sum is an invariant."""
    term, inner = facts.term.copy(), _inner(lines, part)
    paths = _paths(lines, part[0], part)
    symbols = {n: term.three_js[n] for n in part}
    for symbol in symbols.values():
        term.take_three_j(symbol)

    def m(slot: Slot) -> Lin:
        return symbols[slot[0]][slot[1] + 3]

    for n, way in paths.items():
        if way and not facts.same(m(way[-1]), -m(lines[way[-1]])):
            symbols[n] = negated(symbols[n])
            term.phase += total(symbols[n][:3])
    tails = [slot for slot in inner if slot < lines[slot]]
    if not all(facts.same(m(slot), -m(lines[slot])) for slot in tails):
        return None
    term.phase -= total(symbols[n][column] - m((n, column)) for n, column in tails)

    tree = {slot for way in paths.values() for last in way[-1:] for slot in (last, lines[last])}
    flow = {(n, column): ZERO for n in part for column in range(3)}
    chords = [slot for slot in tails if slot not in tree]
    for count, chord in enumerate(chords):
        back = [lines[slot] for slot in paths[lines[chord][0]]]
        for slot in *paths[chord[0]], chord, *back:
            flow[slot] += step(count)
            flow[lines[slot]] -= step(count)
    labels = (j for symbol in symbols.values() for j in symbol[:3])
    shift = find_shift(term, [(m(slot), distance) for slot, distance in flow.items()], labels)
    if not chords or shift is None or not shift.keeps_turns or not (any_phase or shift.keeps_phase):
        return None
    term.deltas += [symbols[n][column] - m((n, column)) for n, column in chords]

    network = Network(term)
    heads = {lines[slot] for slot in tails}
    ends = {slot: network.new_end(symbols[slot[0]][slot[1]], slot not in heads) for slot in flow}
    for n in part:
        network.add_vertex(ends[n, column] for column in range(3))
    for slot in tails:
        network.join(ends[slot], ends[lines[slot]])
    joined = set(inner)
    return Opened(network, [(end, m(slot)) for slot, end in ends.items() if slot not in joined])


def _closed(opened: Opened) -> Term:
    network = opened.network
    legs = sorted(opened.legs, key=lambda leg: network.label[leg[0]].key)
    term, ends = network.term, [end for end, _ in legs]
    js, ms = [network.label[end] for end in ends], [m for _, m in legs]
    if len(legs) == 3:
        term.three_js.append((*js, *ms))
        network.add_vertex(map(network.facing, ends))
    elif len(legs) == 2:
        term.deltas.append(ms[0] + ms[1])
        term.projections.append((js[0], ms[0]))
        term.phase += js[0] - ms[0]
        network.is_tail[ends[1]] = False
        network.close_two(*ends)
    elif legs:
        term.deltas += js[0], ms[0]
        network.label[ends[0]] = ZERO
        network.remove_zero_end(ends[0])
    return finish(network).release()


def _coupled_down(opened: Opened) -> Iterator[Opened]:
    """The graph with three legs left, coupling the nearest two first."""
    if len(opened.legs) == 3:
        yield opened
        return
    pairs = sorted(combinations(opened.legs, 2), key=lambda p: _distance(opened.network, *p))
    if len(opened.legs) == 4:
        pairs = [pair for pair in pairs if opened.legs[0] in pair]
    for first, second in pairs if len(opened.legs) == 4 else pairs[:1]:
        network = opened.network.copy()
        term, (a, m), (b, k) = network.term, first, second
        x = term.new_index(Index("x", nonnegative=True, settled=True, ours=True))
        term.dimension(x, 1)
        term.three_js.append((network.label[a], network.label[b], x, m, k, -m - k))
        term.phase += x + m + k
        leg = network.new_end(x, True)
        network.add_vertex((network.facing(a), network.facing(b), leg))
        legs = [(leg, m + k), *(other for other in opened.legs if other not in (first, second))]
        yield from _coupled_down(Opened(network, legs))


def _distance(network: Network, first: tuple[End, Lin], second: tuple[End, Lin]) -> int:
    reached, steps = {network.vertex_of[first[0]]}, 0
    while network.vertex_of[second[0]] not in reached:
        ends = [end for v in reached for end in network.vertices[v] if end in network.mate]
        reached |= {network.vertex_of[network.mate[end]] for end in ends}
        steps += 1
    return steps
