"""Where the vertices, lines and labels of a graph go. Points are complex numbers, in inches."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import combinations, islice
from typing import NamedTuple

from racahpy.algebra._yutsis import Graph, Slot

RADIUS = 0.11  # of a vertex
_LEG, _GAP, _STEPS = 0.5, 0.9, 24
_MOST_ORDERS, _MOST_TRIALS = 200, 20_000

Path = list[complex]


class Layout(NamedTuple):
    points: dict[int, complex]
    lines: list[Path]  # from tail to head
    legs: list[Path]  # from the vertex outwards
    signs: dict[int, str]  # + where the slots follow each other anticlockwise


def _components(graph: Graph) -> Iterator[dict[int, set[int]]]:
    near: dict[int, set[int]] = {v: set() for v in range(graph.size)}
    for line in graph.lines:
        near[line.tail[0]].add(line.head[0])
        near[line.head[0]].add(line.tail[0])
    while near:
        found = [min(near)]
        for v in found:
            found += sorted(near[v].difference(found))
        yield {v: near.pop(v) for v in found}


def _orders(near: dict[int, set[int]]) -> Iterator[list[int]]:
    """Orders around a circle that follow lines wherever they can."""
    paths = [[min(near, key=lambda v: len(near[v]))]]
    for _ in range(_MOST_TRIALS):
        if not paths:
            return
        if len(path := paths.pop()) == len(near):
            yield path
            continue
        ahead = next(x for v in reversed(path) if (x := near[v].difference(path)))
        paths += [[*path, v] for v in sorted(ahead, reverse=True)]


def _untidiness(order: list[int], near: dict[int, set[int]]) -> tuple[int, int]:
    """The numbers of lines across the circle, and of their crossings."""
    place = {v: n for n, v in enumerate(order)}
    spans = [(place[v], place[w]) for v in near for w in near[v]]
    chords = sorted((a, b) for a, b in spans if 1 < b - a < len(order) - 1)
    return len(chords), sum(a < c < b < d for (a, b), (c, d) in combinations(chords, 2))


def _curve(start: complex, end: complex, bend: float, outward: complex) -> Path:
    steps = [n / _STEPS for n in range(_STEPS + 1)]
    if start == end:
        return [start + 0.3 * outward * (1 - cmath.exp(2j * math.pi * t)) for t in steps]
    return [start + (end - start) * (t + 2j * bend * t * (1 - t)) for t in steps]


def layout(graph: Graph, label_width: float) -> Layout:
    """Each connected piece on a circle, with the pieces in rows."""
    points, outward = {}, {}
    corner, height = 0j, 0.0
    for near in _components(graph):
        orders = list(islice(_orders(near), _MOST_ORDERS)) or [list(near)]
        order, count = min(orders, key=lambda x: _untidiness(x, near)), len(near)
        side = max(1.25, 2.2 * label_width) * (1.2 if count == 4 else 1)
        radius = side / (2 * math.sin(math.pi / count)) if count > 1 else 0
        has_legs = count == 1 or any(leg.slot[0] in near for leg in graph.legs)
        reach = radius + (_LEG + label_width if has_legs else 0)
        if corner.real and corner.real + 2 * reach > 9:
            corner, height = complex(0, corner.imag - height - _GAP), 0
        tall = reach if count > 2 else 0.6
        for n, v in enumerate(order):
            outward[v] = -cmath.exp(-1j * math.pi * (2 * n + (count > 2)) / count)
            points[v] = corner + reach - 1j * tall + radius * outward[v]
        corner, height = corner + 2 * reach + _GAP, max(height, 2 * tall)
    lines, headings = [], {}
    ties = [sorted((line.tail[0], line.head[0])) for line in graph.lines]
    for n, (line, tie) in enumerate(zip(graph.lines, ties)):
        start, end = line.tail[0], line.head[0]
        bend = (ties[:n].count(tie) - (ties.count(tie) - 1) / 2) * (0.75 if start < end else -0.75)
        lines.append(path := _curve(points[start], points[end], bend, outward[start]))
        headings[line.tail], headings[line.head] = path[2] - path[0], path[-3] - path[-1]
    legs = []
    for leg in graph.legs:
        headings[leg.slot] = heading = _leg_heading(leg.slot, graph, headings, outward)
        root = points[leg.slot[0]]
        reach = _LEG + (0.2 if leg.slot[0] in graph.angles else 0)
        legs.append(_curve(root, root + reach * heading, 0, heading))
    signs = {v: _sign(v, headings) for v in points if v not in graph.angles}
    return Layout(points, lines, legs, signs)


def _leg_heading(
    slot: Slot, graph: Graph, headings: dict[Slot, complex], outward: dict[int, complex]
) -> complex:
    v = slot[0]
    own = [leg.slot for leg in graph.legs if leg.slot[0] == v]
    if not any(x[0] == v and x not in own for x in headings):
        return -cmath.exp(2j * math.pi * own.index(slot) / len(own))
    if any(line.tail[0] == v == line.head[0] for line in graph.lines):
        return -outward[v]
    return outward[v] * cmath.exp(1.5j * (own.index(slot) - (len(own) - 1) / 2))


def _sign(v: int, headings: dict[Slot, complex]) -> str:
    second, third = (cmath.phase(headings[v, n] / headings[v, 0]) % (2 * math.pi) for n in (1, 2))
    return "+" if second < third else "\N{MINUS SIGN}"


def _reach(size: complex, heading: complex) -> float:
    """How far a box extends from its centre in a direction."""
    return (abs(heading.real) * size.real + abs(heading.imag) * size.imag) / 2


def label_places(
    plan: Layout, sizes: Sequence[complex], boxes: dict[int, complex]
) -> list[complex]:
    """The centres of the labels of the lines and then of the legs, each where it is most clear."""
    taken = [(z, boxes.get(v, 2 * RADIUS * (1 + 1j))) for v, z in plan.points.items()]
    paths = plan.lines + plan.legs
    dots = [(a + b) / 2 for path in paths for a, b in zip(path, path[1:])]
    dots += [z for path in paths for z in path]
    places: dict[int, complex] = {}
    # Legs have least choice, and long lines most.
    for n in sorted(range(len(paths)), key=lambda n: abs(paths[n][0] - paths[n][-1])):
        size = sizes[n]
        options = _options(paths[n], size, is_leg=n >= len(plan.lines))
        places[n] = min(options, key=lambda x: x[1] + _crowding(x[0], size, taken, dots))[0]
        taken.append((places[n], size))
    return [places[n] for n in range(len(paths))]


def _options(path: Path, size: complex, *, is_leg: bool) -> Iterator[tuple[complex, float]]:
    """Places beside a line, each with a price for being far from the usual one."""
    if is_leg:
        heading = (path[-1] - path[0]) / abs(path[-1] - path[0])
        for extra in 0.04, 0.15, 0.3:
            yield path[-1] + heading * (_reach(size, heading) + extra), 4 * extra
    for n in range(4, _STEPS - 3):
        normal = 1j * (path[n + 1] - path[n - 1]) / abs(path[n + 1] - path[n - 1])
        for side in normal, -normal:
            yield (
                path[n] + side * (_reach(size, side) + 0.07),
                3 * is_leg + abs(n - _STEPS / 2) / _STEPS,
            )


def _crowding(
    centre: complex, size: complex, taken: list[tuple[complex, complex]], dots: Path
) -> float:
    def touches(other: complex, extent: complex, margin: float) -> bool:
        gap, room = other - centre, (size + extent) / 2
        return abs(gap.real) < room.real + margin and abs(gap.imag) < room.imag + margin

    boxes = sum(1000 * touches(*box, 0.01) + 2 * touches(*box, 0.12) for box in taken)
    close = [z for z in dots if touches(z, 0j, 0.25)]
    return boxes + sum(5 * touches(z, 0j, 0.03) + 0.02 for z in close)
