"""A term as a Yutsis graph: its vertices, lines and legs, and the factor that is left over."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from sympy import Dummy, Expr, Mul, S

from racahpy.algebra._facts import Facts
from racahpy.algebra._forms import negated
from racahpy.algebra._linear import ZERO, Lin, solver_for, total
from racahpy.algebra._network import NINE_J, TETRAHEDRON
from racahpy.algebra._term import Term
from racahpy.algebra._write import factors_of, with_named_variables

Slot = tuple[int, int]
"""A vertex, and a place in it."""

Pair = tuple[Slot, Slot]


class Line(NamedTuple):
    """With an arrow: m at the tail, -m at the head and (-1)**(j - m). Without: m at both ends.

    The projection is summed over, unless the line names it.
    """

    j: Expr
    tail: Slot
    head: Slot
    has_arrow: bool = True
    m: Expr | None = None


class Leg(NamedTuple):
    """A slot that is joined to no other."""

    j: Expr
    m: Expr
    slot: Slot


@dataclass
class Graph:
    """The term is ``factor`` times the graph, under the ``sums`` and ``integrals``.

    A vertex is a 3j symbol with its slots as columns. If it has ``angles``, it is a D function
    with the slots m and k.
    """

    size: int = 0
    angles: dict[int, tuple[Expr, ...]] = field(default_factory=dict)
    lines: list[Line] = field(default_factory=list)
    legs: list[Leg] = field(default_factory=list)
    factor: Expr = S.One
    sums: list[Expr] = field(default_factory=list)
    integrals: list[tuple[Expr, Expr, Expr]] = field(default_factory=list)


def _slots(term: Term) -> dict[Slot, tuple[Lin, Lin]]:
    rows = [[(s[n], s[n + 3]) for n in range(3)] for s in term.three_js]
    rows += [[(d.j, d.m), (d.j, d.k)] for d in term.rotations]
    return {(v, n): slot for v, row in enumerate(rows) for n, slot in enumerate(row)}


def graph_of(old: Term) -> Graph:
    """The graph of the term's symbols and rotations."""
    facts, term, named = Facts(old), old.copy(), with_named_variables(old)
    names = dict(zip((*old.indices, *old.limits), (*named.indices, *named.limits)))

    def shown(form: Lin) -> Expr:
        return form.expr.xreplace(names)

    pairs, loops = _pairs(term, facts)
    _turn_vertices(term, pairs, facts)
    slots, arrows = _slots(term), {}
    pairs = [_directed(pair, slots, term) for pair in pairs]
    for tail, head in pairs:
        j, m = slots[tail]
        arrows[tail] = not facts.reduce(m + slots[head][1])
        term.phase -= j - m if arrows[tail] else ZERO
    for d in term.rotations:
        term.turn(d.alpha, d.m)
        term.turn(d.gamma, d.k)
    legs = {x: slot for x, slot in slots.items() if not any(x in pair for pair in pairs)}
    rest = _without_graph(term, facts)
    carried = [x for x in old.indices if any(slots[tail][1][x] for tail, _ in pairs)]
    fixed = [j for j, _ in slots.values()] + [m for _, m in legs.values()]
    fixed += [j for symbol in term.six_js + term.nine_js for j in symbol]
    is_plain = len(carried) == loops and not any(
        rest.mentions(x) or any(form[x] for form in fixed) for x in carried
    )

    graph = Graph(len(term.three_js) + len(term.rotations))
    for tail, head in pairs:
        j, m = slots[tail]
        label = None if is_plain or not m.mentions(carried) else shown(m)
        graph.lines.append(Line(shown(j), tail, head, arrows[tail], label))
    graph.legs = [Leg(shown(j), shown(m), x) for x, (j, m) in legs.items()]
    for v, d in enumerate(term.rotations, len(term.three_js)):
        graph.angles[v] = shown(d.alpha), shown(d.beta), shown(d.gamma)
    for symbols, pattern in (term.six_js, TETRAHEDRON), (term.nine_js, NINE_J):
        for symbol in symbols:
            ends = {
                x: (v, n) for v, row in enumerate(pattern, graph.size) for n, x in enumerate(row)
            }
            graph.lines += [
                Line(shown(j), ends[n, True], ends[n, False]) for n, j in enumerate(symbol)
            ]
            graph.size += len(pattern)
    known = Term(old.context, triads=facts.triads, projections=list(legs.values()))
    graph.factor = Mul(*factors_of(rest, Facts(known))).xreplace(names)
    graph.sums = [names[x] for x in old.indices if not (is_plain and x in carried)]
    graph.integrals = [(x, *ends) for x, ends in named.limits.items()]
    return graph


def _directed(pair: Pair, slots: dict[Slot, tuple[Lin, Lin]], term: Term) -> Pair:
    """The tail first, as the phase of the term or else the sign of the projection suggests."""
    _, m = slots[pair[0]]
    hint = sum(c * term.phase[x] for x, c in m.terms.items())
    is_reversed = hint > 0 if len(m.terms) == 1 and hint else m.negative_looking
    return (pair[1], pair[0]) if is_reversed else pair


def _without_graph(term: Term, facts: Facts) -> Term:
    rest = term.copy()
    rest.three_js, rest.six_js, rest.nine_js, rest.rotations = [], [], [], []
    rest.phase = facts.phase_class(term.phase)
    rest.turns = {x: reduced for x, form in term.turns.items() if (reduced := facts.reduce(form))}
    return rest


def _pairs(term: Term, facts: Facts) -> tuple[list[Pair], int]:
    """The slots that make lines, and how many of the projections on those are independent."""
    slots, alike = _slots(term), {}  # type: ignore[var-annotated]
    for x, (j, m) in slots.items():
        alike.setdefault((facts.reduce(j), facts.reduce(m).unsigned()), []).append(x)
    pairs = [(group[0], group[1]) for group in alike.values() if len(group) == 2]
    while True:
        # Is a projection that is not summed the only one that the vertices leave to its line?
        unknowns = {pair: Dummy() for pair in pairs}
        at = {x: m for x, (_, m) in slots.items()}
        for (tail, head), x in unknowns.items():
            sign = 1 if facts.reduce(at[tail] + at[head]) else -1
            at[tail], at[head] = Lin({x: 1}), Lin({x: sign})
        equations = solver_for(set(unknowns.values()))
        for v in range(len(term.three_js)):
            equations.add(total(at[v, n] for n in range(3)))
        loose = [
            pair
            for pair in pairs
            if not slots[pair[0]][1].mentions(term.indices)
            and equations.reduce(at[pair[0]]).mentions(unknowns.values())
        ]
        if not loose:
            return pairs, len(pairs) - len(equations.solved)
        pairs = [pair for pair in pairs if pair not in loose]


def _turn_vertices(term: Term, pairs: list[Pair], facts: Facts) -> None:
    """Negate the projections of 3j symbols until the lines between them can have arrows."""
    count, done = len(term.three_js), set()
    inner = [x for pair in pairs if max(pair)[0] < count for x in (pair, pair[::-1])]
    for start in range(count):
        waiting = [start] * (start not in done)
        done.add(start)
        for vertex in waiting:
            for (v, n), (w, k) in inner:
                if v == vertex and w not in done:
                    if facts.reduce(term.three_js[v][n + 3] + term.three_js[w][k + 3]):
                        term.phase += total(term.three_js[w][:3])
                        term.three_js[w] = negated(term.three_js[w])
                    done.add(w)
                    waiting.append(w)
