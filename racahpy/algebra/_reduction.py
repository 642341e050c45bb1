"""Reducing closed graphs to 6j and 9j symbols."""

from __future__ import annotations

from collections.abc import Sequence

from racahpy.algebra._cuts import smallest_cut
from racahpy.algebra._linear import Equations
from racahpy.algebra._network import End, Network
from racahpy.algebra._search import plan

_LARGEST_SYMBOL = 6  # vertices


def separate(network: Network) -> None:
    """Make every move that costs no sum, and take out the symbols that this leaves."""
    while any(_move(network, piece) for piece in sorted(network.components(), key=len)):
        pass


def _move(network: Network, piece: Sequence[int]) -> bool:
    if not network.is_closed(piece):
        return False
    equations = Equations()
    for form in network.term.deltas:
        equations.add(form)
    ends = [end for vertex in piece for end in network.vertices[vertex]]
    for end in ends:
        is_loop = network.neighbour(end) == network.vertex_of[end]
        if not is_loop and not equations.reduce(network.label[end]):
            network.remove_zero_line(end)
            return True
    if (places := smallest_cut(_lines(network, piece))) is not None:
        side = {piece[n] for n in places}
        inside = (end for end in ends if network.vertex_of[end] in side)
        network.cut([end for end in inside if network.neighbour(end) not in side])
    elif len(piece) <= _LARGEST_SYMBOL:
        network.take_symbol(piece)
    return places is not None or len(piece) <= _LARGEST_SYMBOL


def _lines(network: Network, piece: Sequence[int]) -> list[list[End]]:
    return [[min(end, network.mate[end]) for end in network.vertices[v]] for v in piece]


def closed_pieces(network: Network) -> list[list[int]]:
    return [piece for piece in network.components() if network.is_closed(piece)]


def recouple(network: Network) -> None:
    """Reduce all closed pieces, which ``separate`` has left, with as few new sums as it can."""
    for piece in closed_pieces(network):
        lines = _lines(network, piece)
        for vertex, names in zip(piece, lines):
            network.name.update(zip(network.vertices[vertex], names))
        for move in plan(lines, network.term.context.effort):
            network.interchange(*_ends_of(network, *move))
            separate(network)


def _ends_of(network: Network, line: int, a: int, b: int) -> tuple[End, End, End]:
    name = network.name
    for end in (e for ends in network.vertices.values() for e in ends if name[e] == line):
        near = {name[e]: e for e in network.others(end)}
        far = {name[e]: e for e in network.others(network.mate[end])}
        if a in near and b in far:
            return end, near[a], far[b]
    raise AssertionError("the plan of interchanges does not fit the graph")
