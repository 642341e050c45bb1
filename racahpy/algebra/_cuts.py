"""Small edge cuts of cubic graphs.

A graph is a sequence of vertices, each the ids of its three edges; every id occurs twice.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

Graph = Sequence[Sequence[int]]


def edge_ends(vertices: Graph) -> dict[int, list[int]]:
    """For each edge the indices of its two vertices, in the order of first appearance."""
    ends: dict[int, list[int]] = {}
    for index, edges in enumerate(vertices):
        for edge in edges:
            ends.setdefault(edge, []).append(index)
    return ends


def cycle_masks(vertices: Graph) -> dict[int, int]:
    """For each edge of a connected graph, one bit for every basis cycle that runs through it.

    A cycle crosses a cut an even number of times, so a set of edges is a cut exactly when the
    exclusive or of its masks is zero.
    """
    ends = edge_ends(vertices)
    masks = dict.fromkeys(ends, 0)
    order = [0] if vertices else []
    way_up: dict[int, int] = {}  # a spanning tree: each vertex's edge towards vertex 0
    for vertex in order:
        for edge in vertices[vertex]:
            other = sum(ends[edge]) - vertex
            if other and other not in way_up:
                way_up[other] = edge
                order.append(other)
    tree = set(way_up.values())
    for bit, edge in enumerate(edge for edge in ends if edge not in tree):
        masks[edge] = 1 << bit
    for vertex in reversed(order[1:]):
        a, b, c = vertices[vertex]
        masks[way_up[vertex]] = masks[a] ^ masks[b] ^ masks[c]
    return masks


def smallest_cut(vertices: Graph) -> frozenset[int] | None:
    """The vertex indices on the smaller side of a cut through a connected cubic multigraph.

    The cut is a bridge if there is one, else two edges, else three edges with at least two
    vertices on each side. Without any of these the answer is None.
    """
    cut = next(_cuts(vertices), None)
    if cut is None:
        return None
    side = _first_side(vertices, cut)
    return side if 2 * len(side) <= len(vertices) else frozenset(range(len(vertices))) - side


def _cuts(vertices: Graph) -> Iterator[tuple[int, ...]]:
    """Cuts by rising size. Only the first is sure to leave just two connected sides."""
    masks = cycle_masks(vertices)
    yield from ((edge,) for edge, mask in masks.items() if not mask)
    owner: dict[int, int] = {}
    for edge, mask in masks.items():
        if owner.setdefault(mask, edge) != edge:
            yield owner[mask], edge
    stars = {frozenset(edges) for edges in vertices}
    distinct = list(owner)
    for count, first in enumerate(distinct, 1):
        for second in [mask for mask in distinct[count:] if first ^ mask in owner]:
            cut = owner[first], owner[second], owner[first ^ second]
            if frozenset(cut) not in stars:
                yield cut


def _first_side(vertices: Graph, cut: Collection[int]) -> frozenset[int]:
    ends = edge_ends(vertices)
    side, waiting = {0}, [0]
    while waiting:
        vertex = waiting.pop()
        for edge in vertices[vertex]:
            other = sum(ends[edge]) - vertex
            if other not in side and edge not in cut:
                side.add(other)
                waiting.append(other)
    return frozenset(side)
