"""How hard cubic graphs look to reduce, now and after each interchange, for many graphs at once.

A graph is the easier the fewer vertices and the more short cycles it has. An interchange makes
each cycle near it one edge longer or shorter, so one count of cycles prices all the moves.
Cycles are counted as closed walks that never turn back. Every figure is a whole number, so the
order of the moves is the same on every machine.

A dart is one end of an edge: dart ``3 * v + i`` leaves the vertex v by its edge i.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

Piece = Sequence[Sequence[int]]

VERTEX = 2520 * 2**6  # the score of one vertex
_LENGTHS = np.arange(4, 10)
_CACHE_BYTES = 2**18
_LOW_BITS = 2**62 - 1


class Taste(NamedTuple):
    """What cycles are worth, in vertices."""

    square: float  # a cycle of four edges
    decay: float  # the factor for each further edge
    triangle: float  # a cycle of three edges, beyond the two vertices that go with it


class Outlook(NamedTuple):
    """One graph and its moves, two for each edge."""

    score: int  # lower is easier
    fingerprint: int  # equal for isomorphic graphs, and rarely for others
    changes: Any  # the expected change of the score by each move
    darts: Any  # for each edge, in a row, the darts of: itself, a, and the two choices of b

    def move(self, piece: Piece, number: int) -> tuple[int, int, int]:
        """The edges (e, a, b) of the move at this place in ``changes``."""
        darts = self.darts[number >> 1].tolist()
        e, a, b = darts[0], darts[1], darts[2 + (number & 1)]
        return piece[e // 3][e % 3], piece[a // 3][a % 3], piece[b // 3][b % 3]


def outlooks(pieces: Sequence[Piece], taste: Taste) -> list[Outlook]:
    """The outlook of each graph. Edges are named by cycle masks whose low bits tell them apart."""
    by_size: dict[int, list[int]] = {}
    for place, piece in enumerate(pieces):
        by_size.setdefault(len(piece), []).append(place)
    found: dict[int, Outlook] = {}
    for size, places in by_size.items():
        step = max(_CACHE_BYTES // (3 * size) ** 2, 1)
        for start in range(0, len(places), step):
            batch = places[start : start + step]
            found.update(zip(batch, _of_one_size([pieces[k] for k in batch], taste)))
    return [found[place] for place in range(len(pieces))]


@lru_cache(maxsize=16)
def _weights(taste: Taste) -> Any:
    """By length: the worth of a cycle for each dart on it, and its gain on losing or adding one."""
    worth = [taste.triangle * VERTEX, taste.square * VERTEX]
    while len(worth) < len(_LENGTHS):
        worth.append(worth[-1] * taste.decay)
    shorter, own, longer = np.array([[*worth, 0, 0][k:][: len(_LENGTHS)] for k in range(3)])
    return np.round([own / (2 * _LENGTHS), shorter - own, longer - own])


def _of_one_size(pieces: Sequence[Piece], taste: Taste) -> list[Outlook]:
    count, darts = len(pieces), 3 * len(pieces[0])
    names = list(chain.from_iterable(chain.from_iterable(pieces)))
    try:
        masks = np.array(names, dtype=np.int64)
    except OverflowError:
        masks = np.array([name & _LOW_BITS for name in names], dtype=np.int64)
    every = np.arange(count * darts)
    ends = np.argsort(masks.reshape(count, darts), kind="stable") + every[::darts, None]
    near, far = ends.reshape(-1, 2).T
    twin = np.empty_like(every)
    twin[near], twin[far] = far, near
    turns = every.reshape(-1, 3)[:, [[1, 2], [2, 0], [0, 1]]].reshape(-1, 2).T
    cycles = _cycles_on_paths(twin, turns, near, darts)
    worth, on_shrinking, on_growing = np.tensordot(_weights(taste), cycles, 1).astype(np.int64)

    # A move shortens the cycles through the two pairs that it joins, and lengthens those through
    # the two corners that it parts. A corner is filed under the dart that is not in it.
    corner = np.empty_like(every)
    corner[turns[1, near]] = on_growing[0, 0] + on_growing[0, 1]
    corner[turns[1, far]] = on_growing[0, 0] + on_growing[1, 0]
    gains = on_shrinking[0] + on_shrinking[1, ::-1] + corner[near] + corner[far]
    a, b = turns[0, near], turns[:, far]
    cuts = _new_cuts(masks[near].reshape(count, -1), (masks[a] ^ masks[b]).T.reshape(count, -1))
    changes = -gains.T.reshape(count, -1) - 2 * VERTEX * cuts

    on_edges = worth.sum((0, 1)).reshape(count, -1)
    scores = (darts // 3 - 4) * VERTEX - 2 * on_edges.sum(1)
    marks = ((changes * changes >> 3) * changes).sum(1) + (on_edges * on_edges).sum(1)
    moves = (np.stack([near, a, *b], axis=1) % darts).reshape(count, -1, 4)
    return list(map(Outlook, scores.tolist(), marks.tolist(), changes, moves))


def _cycles_on_paths(twin: Any, turns: Any, near: Any, darts: int) -> Any:
    """Cycles by length, way into an edge, way out of it, and edge."""
    left, right = turns[:, twin]
    entries = turns[:, twin[near]][None] * darts + (twin[turns[:, near]] % darts)[:, None]
    # walks[d, e] counts the ways from dart d to dart e of the same graph.
    walks = np.zeros((len(twin), darts), dtype=np.uint8)
    for onward in left, right:
        walks[np.arange(len(twin)), onward % darts] = 1
    cycles = np.empty((len(_LENGTHS), *entries.shape))
    for found in cycles:
        longer = walks.take(left, axis=0)
        longer += walks.take(right, axis=0)
        walks = longer
        found[:] = walks.take(entries)
    return cycles


def _new_cuts(edges: Any, new: Any) -> Any:
    """In how many 3-edge cuts each new edge would lie, apart from those around its two ends."""
    first, second = _pairs(edges.shape[1])
    edges = edges.astype(np.uint32)
    sums = edges.take(first, axis=1) ^ edges.take(second, axis=1)
    sums.sort(axis=1)
    graph, place = np.divmod(np.flatnonzero(sums[:, 2:] == sums[:, :-2]), len(first) - 2)
    repeated = graph << 32 | sums[graph, place]
    wanted = np.arange(len(new))[:, None] << 32 | new.astype(np.uint32)
    return np.searchsorted(repeated, wanted, "right") - np.searchsorted(repeated, wanted)


@lru_cache(maxsize=64)
def _pairs(count: int) -> Any:
    return np.triu_indices(count, 1)


def by_promise(scores: Sequence[int], views: Sequence[Outlook], most: int) -> list[list[int]]:
    """The best moves of all the graphs: each the graph's place and the number of the move."""
    expected = np.concatenate([score + view.changes for score, view in zip(scores, views)])
    if most < len(expected):
        (chosen,) = np.nonzero(expected <= np.partition(expected, most)[most])
    else:
        chosen = np.arange(len(expected))
    chosen = chosen[np.argsort(expected[chosen], kind="stable")]
    starts = np.cumsum([0, *(len(view.changes) for view in views)])
    places = np.searchsorted(starts, chosen, "right") - 1
    return np.stack([places, chosen - starts[places]], axis=1).tolist()
