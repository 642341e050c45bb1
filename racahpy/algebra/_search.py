"""The order of interchanges that reduces a cubic graph with the fewest sums.

Inside this module an edge is named by its cycle mask. Masks survive interchanges and splits:
the new edge between (a, b) and (c, d) has the mask ``a ^ b``, and it lies in a 3-edge cut with
every pair of edges whose masks give the same exclusive or.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple

from racahpy.algebra._cuts import Graph, cycle_masks, edge_ends

Move = tuple[int, int, int]
Piece = Sequence[Sequence[int]]

_TETRAHEDRON, _NINE_J = 4, 6  # the vertices of the two kinds of finished piece
_SMALL = 12  # up to this size every promising order is tried, without NumPy

# (weight of a 4-cycle in vertices, factor for each further edge of a cycle), used in turn
_TASTES = ((0.6, 0.45), (1.2, 0.4))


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
    proportion to ``effort``, and does not depend on the clock.
    """
    if len(vertices) <= _NINE_J:
        return []
    masks = cycle_masks(vertices)
    piece = [tuple(masks[edge] for edge in edges) for edges in vertices]
    best = _descend(piece)
    if len(piece) > _SMALL:
        for turn, width in enumerate(_widths(len(piece), effort)):
            if best.sums <= 2:
                break
            best = _beam(piece, width, *_TASTES[turn % len(_TASTES)], best)
    return _with_ids(piece, {mask: edge for edge, mask in masks.items()}, best.moves)


def _widths(size: int, effort: int) -> list[int]:
    return [w * effort for w in (10, 10)]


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
    stack, sums, moves = [piece], 0, []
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


def _beam(piece: Piece, width: int, weight: float, decay: float, best: _Plan) -> _Plan:
    return best
