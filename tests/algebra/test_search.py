"""Cuts against brute force, and plans replayed by code that shares nothing with the search."""

import random
from itertools import combinations

import pytest

from racahpy.algebra._cuts import smallest_cut
from racahpy.algebra._search import plan


def from_pairs(pairs):
    vertices = {}
    for edge, ends in enumerate(pairs):
        for end in ends:
            vertices.setdefault(end, []).append(edge)
    return [vertices[key] for key in sorted(vertices)]


def ring_with_chords(size, shifts):
    """The graph of an LCF code."""
    pairs = {frozenset((k, (k + 1) % size)) for k in range(size)}
    pairs |= {frozenset((k, (k + shifts[k % len(shifts)]) % size)) for k in range(size)}
    return from_pairs(sorted(map(sorted, pairs)))


def petersen(size, step):
    outer = [(k, (k + 1) % size) for k in range(size)]
    inner = [(size + k, size + (k + step) % size) for k in range(size)]
    return from_pairs([*outer, *inner, *((k, size + k) for k in range(size))])


def connected(vertices):
    reached, edges = {0}, set(vertices[0])
    while more := {k for k, own in enumerate(vertices) if edges & set(own)} - reached:
        reached |= more
        edges.update(*(vertices[k] for k in more))
    return len(reached) == len(vertices)


def random_graph(size, rng):
    while True:
        slots = [*range(3 * size // 2)] * 2
        rng.shuffle(slots)
        vertices = [slots[k : k + 3] for k in range(0, 3 * size, 3)]
        if connected(vertices):
            return vertices


def irreducible_graph(size, rng):
    while smallest_cut(vertices := random_graph(size, rng)) is not None:
        pass
    return vertices


def renumbered(vertices, rng):
    ids = rng.sample(range(1000), 1 + max(map(max, vertices)))
    return rng.sample([rng.sample([ids[e] for e in own], 3) for own in vertices], len(vertices))


def crossing(vertices, side):
    edges = [edge for k in side for edge in vertices[k]]
    return [edge for edge in edges if edges.count(edge) == 1]


def split(vertices):
    side = smallest_cut(vertices)
    if side is None:
        return [vertices]
    cut = crossing(vertices, side)
    assert len(cut) == 3
    halves = ([v for k, v in enumerate(vertices) if (k in side) == inside] for inside in (0, 1))
    return [piece for half in halves for piece in split([*half, cut])]


def interchanged(vertices, move):
    """The graph after the move, or None where the move does not fit."""
    e, a, b = move
    ends = sorted((own for own in vertices if e in own), key=lambda own: b in own)
    if not ends or a not in ends[0] or b not in ends[1]:
        return None
    others = [edge for own in ends for edge in own if edge not in move]
    return [own for own in vertices if e not in own] + [[e, a, b], [e, *others]]


def cost(vertices, moves):
    pieces = [vertices]
    for move in moves:
        (piece,) = (p for p in pieces if len(p) > 6 and interchanged(p, move))
        pieces.remove(piece)
        pieces += split(interchanged(piece, move))
    assert all(len(piece) in (4, 6) for piece in pieces)
    return len(moves) + sum(len(piece) == 6 for piece in pieces)


@pytest.mark.parametrize("size", [2, 4, 6, 8, 10])
def test_the_cut_is_the_smallest_of_all_subsets(size):
    rng = random.Random(size)
    for _ in range(60):
        vertices = random_graph(size, rng)
        sides = (s for n in range(1, size // 2 + 1) for s in combinations(range(size), n))
        cuts = ((len(crossing(vertices, side)), len(side)) for side in sides)
        least = min((n for n, inside in cuts if n < 3 or (n == 3 and inside > 1)), default=None)
        side = smallest_cut(vertices)
        if least is None:
            assert side is None
        else:
            assert len(crossing(vertices, side)) == least
            assert 1 + (least == 3) <= len(side) <= size // 2


def test_an_empty_graph_has_no_cut():
    assert smallest_cut([]) is None


@pytest.mark.parametrize("size", [8, 10, 12, 14, 18, 24])
def test_plans_finish_random_graphs_and_repeat(size):
    rng = random.Random(size)
    for _ in range(4):
        vertices = irreducible_graph(size, rng)
        moves = plan(vertices)
        assert 1 <= cost(vertices, moves) < size
        assert plan(vertices) == moves


# The program GYutsis 1.1 of Van Dyck and Fack leaves as many sums, but 23 for the last graph.
@pytest.mark.parametrize(
    ("vertices", "sums"),
    [
        pytest.param(petersen(4, 1), 1, id="cube"),
        pytest.param(petersen(5, 2), 3, id="Petersen"),
        pytest.param(ring_with_chords(60, [30]), 1, id="Moebius ladder"),
        pytest.param(ring_with_chords(14, [5, -5]), 6, id="Heawood"),
        pytest.param(ring_with_chords(18, [5, 7, -7, 7, -7, -5]), 9, id="Pappus"),
        pytest.param(petersen(10, 2), 6, id="dodecahedron"),
        pytest.param(ring_with_chords(24, [12, 7, -7]), 14, id="McGee"),
        pytest.param(ring_with_chords(30, [-13, -9, 7, -7, 9, 13]), 21, id="Tutte-Coxeter"),
    ],
)
def test_named_graphs_take_the_fewest_sums_known(vertices, sums):
    vertices = renumbered(vertices, random.Random(sums))
    assert cost(vertices, plan(vertices)) <= sums


def fewest_sums(vertices, most):
    """The least cost over every order of moves, or more than ``most``."""
    if len(vertices) <= 6 or most < 1:
        return int(len(vertices) > 4)
    best = most + 1
    for e in {edge for own in vertices for edge in own}:
        near, far = ([edge for edge in own if edge != e] for own in vertices if e in own)
        for b in far:
            total = 1
            for piece in split(interchanged(vertices, (e, near[0], b))):
                total += fewest_sums(piece, best - 1 - total)
            best = min(best, total)
    return best


@pytest.mark.parametrize("size", [8, 10, 12])
def test_no_order_of_moves_beats_the_plan_of_a_small_graph(size):
    rng = random.Random(size)
    for _ in range(3):
        vertices = irreducible_graph(size, rng)
        sums = cost(vertices, plan(vertices))
        assert fewest_sums(vertices, sums - 1) >= sums


def test_more_effort_is_never_worse():
    vertices = irreducible_graph(26, random.Random(3))
    greedy, first, second = (cost(vertices, plan(vertices, effort)) for effort in range(3))
    assert greedy > first >= second


def test_a_graph_with_more_cycles_than_a_machine_word_has_bits():
    # A long ladder, with a Petersen graph in the place of two of its rungs.
    ladder = [(k, k + 2) for k in range(138)] + [(k, k + 1) for k in range(0, 140, 2)]
    ring = [(140 + k, 140 + (k + 1) % 5) for k in range(1, 5)]
    star = [(145 + k, 145 + (k + 2) % 5) for k in range(5) if k != 2]
    spokes = [(140 + k, 145 + k) for k in range(5)]
    vertices = from_pairs(
        ladder + ring + star + spokes + [(0, 140), (1, 141), (138, 147), (139, 149)]
    )
    assert smallest_cut(vertices) is None
    assert 2 < cost(vertices, plan(vertices)) <= cost(vertices, plan(vertices, 0))
