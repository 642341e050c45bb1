"""The order of interchanges that reduces a cubic graph with the fewest sums.

Inside this module an edge is named by its cycle mask. Masks survive interchanges and splits:
the new edge between (a, b) and (c, d) has the mask ``a ^ b``, and it lies in a 3-edge cut with
every pair of edges whose masks give the same exclusive or.
"""

from __future__ import annotations

import math
import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, combinations, islice, product
from typing import TYPE_CHECKING, NamedTuple

from racahpy.algebra._cuts import Graph, cycle_masks, edge_ends

if TYPE_CHECKING:
    from racahpy.algebra._outlook import Outlook

Move = tuple[int, int, int]
Piece = Sequence[Sequence[int]]

_TETRAHEDRON, _NINE_J = 4, 6  # the vertices of the two kinds of finished piece
_SMALL = 12  # up to this size every promising order is tried, without NumPy

# What short cycles are worth, as in _outlook.Taste. Each finds plans that the others miss.
_TASTES = (0.25, 0.45, 0.3), (0.3, 0.35, 0.6), (0.25, 0.52, 0.4)


class _Plan(NamedTuple):
    sums: int
    moves: tuple[Move, ...]

    @property
    def rank(self) -> tuple[int, int]:
        return self.sums, len(self.moves)


def plan(vertices: Graph, effort: int = 1) -> list[Move]:
    """Interchanges that reduce a cubic graph with no cut of three edges or fewer.

    The move ``(e, a, b)`` turns the vertices (e, a, c), (e, b, d) into (e, a, b), (e, c, d) and
    costs one sum. After it the graph is split along every 3-edge cut, and each side gains a
    vertex of the cut edges. A tetrahedron (free) or K33 (a 9j, which costs one sum) is finished
    and takes no further move; each move fits exactly one of the other pieces.

    The plan has the lowest cost that was found, and then the fewest moves. The work grows in
    proportion to ``effort``, rounded up to a power of two, and does not depend on the clock.
    """
    if len(vertices) <= _NINE_J:
        return []
    masks = _scrambled(cycle_masks(vertices))
    piece = [tuple(masks[edge] for edge in edges) for edges in vertices]
    best = _descend(piece)
    for width, taste in product(_widths(len(piece), effort), _TASTES):
        if best.sums > 2:  # the first plan has one sum whenever one is enough
            best = _beam(piece, width, taste, best)
    return _with_ids(piece, {mask: edge for edge, mask in masks.items()}, best.moves)


def _scrambled(masks: dict[int, int]) -> dict[int, int]:
    """The masks in a basis of cycles where their low bits alone nearly always tell the cuts."""
    rng = random.Random(0)
    mixed = dict(masks)
    for bit in range(32, max(masks.values()).bit_length()):
        noise = rng.getrandbits(min(bit, 62))
        for edge, mask in masks.items():
            if mask >> bit & 1:
                mixed[edge] ^= noise
    return mixed


def _widths(size: int, effort: int) -> list[int]:
    """Beam widths. More effort only adds to them, so it never gives a worse plan.

    A beam's work is about width * size**3, and this stops growing at 60 vertices.
    """
    first = min(8 * (size - _SMALL), 200, 200 * 60**3 / size**3)
    doublings = math.ceil(math.log2(effort)) + 1 if effort >= 1 else 0
    return [width for k in range(doublings) if (width := int(first * 2**k)) > 0]


def _with_ids(piece: Piece, ids: dict[int, int], moves: Sequence[Move]) -> list[Move]:
    stack, named = [(piece, ids)], []
    for move in moves:
        piece, ids = stack.pop()
        edge, a, b = move
        named.append((ids[edge], ids[a], ids[b]))
        ids = {**ids, a ^ b: ids[edge]}
        stack += [(part, ids) for part in _interchange(piece, edge_ends(piece), move)[0]]
    return named


def _interchange(piece: Piece, ends: dict[int, list[int]], move: Move) -> tuple[list[Piece], int]:
    """The unfinished pieces that a move leaves, largest first, and the number of 9j symbols."""
    edge, a, b = move
    u, v = ends[edge] if a in piece[ends[edge][0]] else ends[edge][::-1]
    new = a ^ b
    cut = {mask for mask in ends if mask ^ new in ends}
    if len(cut) == 4:
        whole = list(piece)
        whole[u], whole[v] = (new, a, b), (new, a ^ edge, b ^ edge)
        return [whole], 0
    # Without the new edge the graph is a chain of blocks, joined by the pairs of cut edges.
    parts: list[Piece] = []
    seen, nine_js = {u, v}, 0
    while len(seen) < len(piece):
        block = [next(end for mask in (a, b) for end in ends[mask] if end not in seen)]
        seen.add(block[0])
        out = a
        for vertex in block:
            for mask in piece[vertex]:
                if mask not in cut:
                    other = sum(ends[mask]) - vertex
                    if other not in seen:
                        seen.add(other)
                        block.append(other)
                elif mask != a and mask != b:
                    out = mask
        if len(block) + 2 > _NINE_J:
            parts.append([(new, a, b), *(piece[k] for k in block), (new, out, out ^ new)])
        nine_js += len(block) + 2 == _NINE_J
        a, b = out, out ^ new
    return sorted(parts, key=len, reverse=True), nine_js


def _moves(piece: Piece, ends: dict[int, list[int]]) -> Iterator[Move]:
    for edge, (u, v) in ends.items():
        a = piece[u][piece[u][0] == edge]
        for b in piece[v]:
            if b != edge:
                yield edge, a, b


def _promising_moves(piece: Piece, ends: dict[int, list[int]]) -> list[Move]:
    """Moves that split the piece, most cuts first; failing that, those on a shortest cycle."""
    pairs = Counter([x ^ y for x, y in combinations(ends, 2)])
    moves = [move for move in _moves(piece, ends) if pairs[move[1] ^ move[2]] > 2]
    if moves:
        return sorted(moves, key=lambda move: -pairs[move[1] ^ move[2]])
    cycle = _shortest_cycle(piece, ends)
    return [(cycle[k - 1], cycle[k - 2], cycle[k]) for k in range(len(cycle))]


def _shortest_cycle(piece: Piece, ends: dict[int, list[int]]) -> list[int]:
    """The edges, in order, of a shortest cycle of a piece that has no 4-cycle."""
    best: list[int] = [0] * (len(piece) + 1)
    for root in range(len(piece)):
        paths: dict[int, list[int]] = {root: []}
        order = [root]
        for vertex in order:
            path = paths[vertex]
            if 2 * len(path) + 1 >= len(best):
                break
            for edge in piece[vertex]:
                other = sum(ends[edge]) - vertex
                if other not in paths:
                    paths[other] = [*path, edge]
                    order.append(other)
                elif len(path) <= len(paths[other]) < len(best) - len(path) - 1:
                    best = [*path, edge, *reversed(paths[other])]
        if len(best) == 5:
            break
    return best


def _descend(piece: Piece) -> _Plan:
    """A first plan: greedy on large pieces, and thorough once they are small."""
    stack, sums = [piece], 0
    moves: list[Move] = []
    while stack:
        piece = stack.pop()
        if len(piece) <= _SMALL:
            rest = _small_plan(piece, len(piece))
            assert rest is not None
            sums += rest.sums
            moves += rest.moves
        else:
            ends = edge_ends(piece)
            move = _promising_moves(piece, ends)[0]
            parts, nine_js = _interchange(piece, ends, move)
            stack += parts
            sums += 1 + nine_js
            moves.append(move)
    return _Plan(sums, tuple(moves))


def _small_plan(piece: Piece, most: int) -> _Plan | None:
    """The best plan of promising moves with no more than ``most`` sums, if there is one."""
    ends = edge_ends(piece)
    best = None
    for move in _promising_moves(piece, ends):
        parts, nine_js = _interchange(piece, ends, move)
        found = _Plan(1 + nine_js, (move,))
        for part in reversed(parts):
            rest = _small_plan(part, most - found.sums) if found.sums < most else None
            if rest is None:
                break
            found = _Plan(found.sums + rest.sums, found.moves + rest.moves)
        else:
            if found.sums <= most and (best is None or found.rank < best.rank):
                best, most = found, found.sums
        if most == 1:
            break
    return best


class _State(NamedTuple):
    """The unfinished pieces, with the next one to work on last, and how they came about."""

    pieces: tuple[Piece, ...]
    moves: tuple[Move, ...]


def _beam(piece: Piece, width: int, taste: tuple[float, float, float], best: _Plan) -> _Plan:
    """Improve on a plan: after each number of sums, follow the states that look easiest."""
    from racahpy.algebra._outlook import Taste, outlooks

    levels: defaultdict[int, list[_State]] = defaultdict(list, {0: [_State((piece,), ())]})
    visited: set[tuple[int, ...]] = set()
    sums = 0
    while sums < best.sums:
        level = levels.pop(sums, [])
        found = iter(outlooks([part for state in level for part in state.pieces], Taste(*taste)))
        fresh = []
        for state in level:
            views = [next(found) for _ in state.pieces]
            score = sum(view.score for view in views)
            key = score, *(view.fingerprint for view in views)
            if key not in visited:
                visited.add(key)
                fresh.append((state, score, views[-1]))
        sums += 1
        for child, nine_js in islice(_children(fresh, 6 * width), width):
            if child.pieces:
                levels[sums + nine_js].append(child)
            elif (done := _Plan(sums + nine_js, child.moves)).rank < best.rank:
                best = done
    return best


def _children(
    parents: Sequence[tuple[_State, int, Outlook]], most: int
) -> Iterator[tuple[_State, int]]:
    """The distinct states after the most promising moves, each with its new 9j symbols."""
    from racahpy.algebra._outlook import by_promise

    if not parents:
        return
    states, scores, views = zip(*parents)
    ends: dict[int, dict[int, list[int]]] = {}
    tried, seen = set(), set()
    for place, number in by_promise(scores, views, most):
        *waiting, piece = states[place].pieces
        move = _, a, b = views[place].move(piece, number)
        if (place, a ^ b) in tried:
            continue
        tried.add((place, a ^ b))
        if place not in ends:
            ends[place] = edge_ends(piece)
        parts, nine_js = _interchange(piece, ends[place], move)
        pieces = *waiting, *parts
        name = nine_js, frozenset(chain.from_iterable(chain(*pieces)))
        if not pieces or name not in seen:
            seen.add(name)
            yield _State(pieces, (*states[place].moves, move)), nine_js
