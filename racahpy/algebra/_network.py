"""Coupling graphs with an exact phase, and the few moves that reduce them.

A vertex is a 3j symbol. A line j is a sum over m of ``(-1)**(j - m)``, with m at its tail and -m
at its head. Each move first turns lines and vertices into a standard orientation, which is the
only source of phases. Yutsis, Levinson and Vanagas, Mathematical Apparatus of the Theory of
Angular Momentum (1962), chapters 3 and 4.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from copy import copy

from racahpy.algebra._forms import ORDERS
from racahpy.algebra._linear import HALF, ZERO, Lin, Number, total
from racahpy.algebra._term import Index, Symbol, Term

End = int
"""One end of a line."""

Pattern = Sequence[Sequence[tuple[int, bool]]]
"""For each vertex of a symbol, the place of each line among its arguments, and if it is a tail."""


def _pattern(text: str) -> Pattern:
    return [[(int(v[n + 1]), v[n] == "+") for n in (0, 2, 4)] for v in text.split()]


THETA = _pattern("+0+1+2 -0-1-2")
TETRAHEDRON = _pattern("-0-1-2 +0-4+5 +3+1-5 -3+4+2")
NINE_J = _pattern("+0+1+2 +3+4+5 +6+7+8 -0-3-6 -1-4-7 -2-5-8")

_CUTS = {1: "a lone line must be zero", 2: "a cut on two lines", 3: "a cut on three lines"}
_MOST_TO_SHOW = 16  # vertices


class Network:
    """A graph times a term. Moves change both in place, so a search works on copies."""

    def __init__(self, term: Term) -> None:
        self.term = term
        self.vertices: dict[int, tuple[End, ...]] = {}
        self.open_ends: dict[End, Lin] = {}  # at no vertex, with a fixed projection
        self.vertex_of: dict[End, int] = {}
        self.mate: dict[End, End] = {}
        self.is_tail: dict[End, bool] = {}
        self.label: dict[End, Lin] = {}
        self.name: dict[End, int] = {}  # of the line in a plan of interchanges
        self._count = 0

    def copy(self) -> Network:
        other = copy(self)
        vars(other).update({k: v.copy() for k, v in vars(self).items() if hasattr(v, "copy")})
        return other

    def _record(self, move: str) -> None:
        if self.term.context.is_traced:
            is_legible = len(self.vertices) <= _MOST_TO_SHOW
            self.term.trail += ((move, self.copy().release(shown=True) if is_legible else None),)

    def new_end(self, label: Lin, is_tail: bool, name: int = -1) -> End:
        end = self._count = self._count + 1
        self.label[end], self.is_tail[end], self.name[end] = label, is_tail, name
        return end

    def facing(self, end: End) -> End:
        """A new end that completes the line of this one."""
        other = self.new_end(self.label[end], not self.is_tail[end], self.name[end])
        self.join(end, other)
        return other

    def join(self, end: End, other: End) -> None:
        self.mate[end], self.mate[other] = other, end
        self.label[other] = self.label[end]

    def add_vertex(self, ends: Iterable[End]) -> int:
        vertex = self._count = self._count + 1
        self.vertices[vertex] = tuple(ends)
        self.vertex_of.update(dict.fromkeys(self.vertices[vertex], vertex))
        return vertex

    def add_symbol(self, pattern: Pattern, symbol: Symbol) -> None:
        first: dict[int, End] = {}
        for slots in pattern:
            ends = [self.new_end(symbol[place], is_tail) for place, is_tail in slots]
            self.add_vertex(ends)
            for (place, _), end in zip(slots, ends):
                if first.setdefault(place, end) != end:
                    self.join(first[place], end)

    def triad(self, vertex: int) -> Symbol:
        return tuple(self.label[end] for end in self.vertices[vertex])

    def neighbour(self, end: End) -> int | None:
        return self.vertex_of.get(self.mate[end])

    def others(self, end: End) -> list[End]:
        """The two other ends at the same vertex."""
        return [e for e in self.vertices[self.vertex_of[end]] if e != end]

    def components(self) -> list[list[int]]:
        found, seen = [], set()
        for start in self.vertices:
            if start not in seen:
                seen.add(start)
                found.append(component := [start])
                for vertex in component:
                    for other in map(self.neighbour, self.vertices[vertex]):
                        if other is not None and other not in seen:
                            seen.add(other)
                            component.append(other)
        return found

    def is_closed(self, component: Iterable[int]) -> bool:
        return not any(self.mate[e] in self.open_ends for v in component for e in self.vertices[v])

    def direct(self, end: End, is_tail: bool) -> None:
        """Reversing a line gives ``(-1)**(2*j)``."""
        if self.is_tail[end] != is_tail:
            self.is_tail[end], self.is_tail[self.mate[end]] = is_tail, not is_tail
            self.term.phase += 2 * self.label[end]

    def order(self, ends: Sequence[End]) -> int:
        """An odd permutation of a vertex gives ``(-1)**(a + b + c)``."""
        vertex = self.vertex_of[ends[0]]
        a, b, c = map(self.vertices[vertex].index, ends)
        if ORDERS[a, b, c]:
            self.term.phase += total(self.triad(vertex))
        self.vertices[vertex] = tuple(ends)
        return vertex

    def _bypass(self, head: End, tail: End) -> None:
        """Run the line that arrives at the head on into the line that leaves the tail."""
        if self.mate[head] == tail:
            self.term.dimension(self.label[head], 1)
            self.term.require_momentum(self.label[head])
        else:
            self.join(self.mate[head], self.mate[tail])

    def remove_zero_end(self, zero: End) -> None:
        """A vertex ``(+a -b 0)`` is one line, times ``delta(a, b)/sqrt(2*a + 1)``."""
        tail, head = sorted(self.others(zero), key=lambda end: not self.is_tail[end])
        self.direct(tail, True)
        self.direct(head, False)
        del self.vertices[self.order((tail, head, zero))]
        self._equate(head, tail, -HALF)
        self._bypass(head, tail)

    def remove_zero_line(self, end: End) -> None:
        ends = end, self.mate[end]
        self.term.deltas.append(self.label[end])
        self.label.update(dict.fromkeys(ends, ZERO))
        for zero in ends:
            self.remove_zero_end(zero)

    def _equate(self, end: End, other: End, power: Number) -> None:
        a, b = sorted((self.label[end], self.label[other]), key=self._unknowns)
        self.term.deltas.append(a - b)
        self.term.dimension(a, power)
        for e in end, other:
            self.label[e] = self.label[self.mate.get(e, e)] = a

    def _unknowns(self, label: Lin) -> tuple[int, int]:
        return len(label.part(self.term.indices).terms), len(label.terms)

    def close_two(self, tail: End, head: End) -> None:
        """Join two loose ends of an invariant, times ``delta(a, b)/(2*a + 1)`` (Schur's lemma)."""
        self._equate(tail, head, -1)
        self.join(tail, head)

    def cut(self, ends: Sequence[End]) -> None:
        """Separate the graph on one, two or three lines, whose ends on one side are given."""
        self._record(_CUTS[len(ends)])
        if len(ends) == 1:
            self.remove_zero_line(ends[0])
            return
        for n, end in enumerate(ends):
            self.direct(end, len(ends) == 3 or n == 0)
        far = [self.mate[end] for end in ends]
        if len(ends) == 2:
            self.close_two(ends[0], ends[1])
            self.join(far[1], far[0])
        else:
            self.add_vertex(map(self.facing, ends))
            self.add_vertex(map(self.facing, far))

    def _face(self, heads: Sequence[End], tails: Sequence[End]) -> None:
        for ends, is_tail in (heads, False), (tails, True):
            for end in ends:
                self.direct(end, is_tail)
            del self.vertices[self.order(ends)]

    def fuse(self, first: Sequence[End], second: Sequence[End]) -> None:
        """Undo a cut on three lines: two vertices with one triad go, and their lines join."""
        self._face(first, second)
        for head, tail in zip(first, second):
            self._bypass(head, tail)

    def complete(self, first: Sequence[End], second: Sequence[End]) -> None:
        """The sum over x of ``(2*x + 1)*(-a -b -x)(+a +b +x)`` is the two plain lines a and b."""
        self._face(first, second)
        for head, tail in zip(first[:2], second[:2]):
            self._bypass(head, tail)

    def interchange(self, line: End, a: End, b: End) -> None:
        """Couple the lines a and b to a new summed line, by completeness read backwards."""
        self._record("a new sum by completeness")
        x = self.term.new_index(Index("x", nonnegative=True, settled=True, ours=True))
        self.term.dimension(x, 1)
        for end in a, b:
            self.direct(end, True)
        far = self.mate[a], self.mate[b]
        head = self.new_end(x, False, self.name[line])
        self.add_vertex((self.facing(a), self.facing(b), head))
        self.add_vertex((*map(self.facing, far), self.facing(head)))

    def take_symbol(self, component: Sequence[int]) -> None:
        """Move a graph of 2, 4 or 6 vertices that has no small cut into the term."""
        first = self.vertices[component[0]]
        if len(component) == 2:
            pattern, found, rows = THETA, self.term.triads, [first, [self.mate[e] for e in first]]
        elif len(component) == 4:
            pattern, found, rows = TETRAHEDRON, self.term.six_js, self._tetrahedron(first)
        else:
            pattern, found, rows = NINE_J, self.term.nine_js, self._rows_and_columns(first)
        labels = {}
        for slots, ends in zip(pattern, rows):
            for (place, is_tail), end in zip(slots, ends):
                self.direct(end, is_tail)
                labels[place] = self.label[end]
            del self.vertices[self.order(ends)]
        found.append(tuple(labels[place] for place in range(len(labels))))

    def _between(self, vertex: int | None, other: int | None) -> End:
        assert vertex is not None
        return next(end for end in self.vertices[vertex] if self.neighbour(end) == other)

    def _tetrahedron(self, first: Sequence[End]) -> list[Sequence[End]]:
        corners = [self.vertex_of[first[0]], *map(self.neighbour, first)]
        neighbours = (1, 2, 3), (0, 3, 2), (3, 0, 1), (2, 1, 0)
        return [[self._between(v, corners[n]) for n in ns] for v, ns in zip(corners, neighbours)]

    def _rows_and_columns(self, first: Sequence[End]) -> list[Sequence[End]]:
        columns = list(map(self.neighbour, first))
        start = self.mate[first[0]]
        rows = list(map(self.neighbour, (start, *self.others(start))))
        sides = (rows, columns), (columns, rows)
        return [[self._between(v, w) for w in across] for side, across in sides for v in side]

    def release(self, shown: bool = False) -> Term:
        """The term, times what is left of the graph as 3j symbols summed over projections."""
        term, projection = self.term, dict(self.open_ends)
        for end in (*self.open_ends, *(e for ends in self.vertices.values() for e in ends)):
            if not self.is_tail[end]:
                continue
            head = self.mate[end]
            if end in projection and head in projection:
                term.deltas.append(projection[end] + projection[head])
                term.projections.append((self.label[end], projection[end]))
            elif head in projection:
                projection[end] = -projection[head]
            else:
                if end not in projection:
                    name = _projection_name(self.label[end]) if shown else "mu"
                    projection[end] = term.new_index(Index(name, ours=True, shown=shown))
                projection[head] = -projection[end]
            term.phase += self.label[end] - projection[end]
        for vertex, ends in self.vertices.items():
            term.three_js.append((*self.triad(vertex), *(projection[end] for end in ends)))
        return term


def _projection_name(label: Lin) -> str:
    return f"m_{label.expr.name}" if label.expr.is_Symbol else "mu"
