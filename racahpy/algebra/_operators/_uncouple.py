"""One matrix element as a sum over projections, written from the definitions alone.

The ket is taken apart as far as each operator needs, each operator gives a Wigner-Eckart factor,
and what is left is put together as the bra is. A momentum or a label that is not known yet, such
as that of a state between two operators, is an unknown. It is summed over unless it turns out to
be one of the bra's.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Any

from sympy import Basic, Dummy, Expr, KroneckerDelta, Mul, S, sqrt

from racahpy.algebra._operators._factors import DOT, GENERAL, UNIT, Factor, Pair, Single
from racahpy.algebra._operators._graph import (
    COUPLING,
    ELEMENT,
    SAME,
    Line,
    Vertex,
    recoupled,
    uncoupled,
)
from racahpy.algebra._operators._known import check_known, known_element
from racahpy.algebra._operators._labels import Text
from racahpy.algebra._operators._node import ReducedElement
from racahpy.algebra._operators._states import (
    CoupledKet,
    Ket,
    changed,
    guard,
    leaves,
    mapped,
    subtrees,
)
from racahpy.algebra._operators._wigner_eckart import EDMONDS
from racahpy.nodes import Projection, RacahSum


def _shape(ket: Ket) -> Any:
    return tuple(map(_shape, ket.members)) if ket.members else ket.on


def _numbers(ket: Ket) -> list[Basic]:
    return [x for part in subtrees(ket) for x in (part.j, part.K, *part.labels) if x is not None]


def _index_name(ket: Ket) -> str:
    stem = ket.j.name if ket.j.is_Symbol else ket.on
    return f"m_{stem}" if stem.isalnum() else "m"


def group(states: Sequence[Ket], parts: Sequence[str]) -> Ket | None:
    """The state to which just these parts are coupled, if there is one."""
    found = (x for state in states for x in subtrees(state) if set(x.parts) == set(parts))
    return next(found, None)


class Uncoupling:
    """The sum for one product of operators between two products of multiplets."""

    def __init__(self, bra: Sequence[Ket], ket: Sequence[Ket]) -> None:
        self._bra, self._ket = bra, ket
        self._lines: list[Line] = []
        self._vertices: list[Vertex] = []
        self._weights: list[Expr] = []
        self._states: list[Ket] = [*bra, *ket]  # each must exist
        self._elements: list[tuple[Ket, Single, Ket]] = []
        self._unknowns: dict[Dummy, Basic | None] = {}
        self._labels: set[Dummy] = set()
        self._pieces = [(x, self._line(x, x.m)) for x in ket]  # the state so far

    def close(self, factor: Factor) -> None:
        """Make it the reduced element of the factor, by a sum with the Wigner-Eckart factor."""
        ((_, start),) = self._pieces
        operator = self._apply(factor, None)
        end = self._gather(self._bra[0], None)
        self._vertices.append(Vertex(ELEMENT, (end, operator, start)))

    def sandwich(self, word: Sequence[tuple[Factor, Expr]]) -> None:
        """Make it the element of a product of components, between states with projections."""
        for factor, q in reversed(word):
            self._weights.append(Projection(factor.rank, q))
            self._apply(factor, q)
        for state in self._bra:
            self._gather(state, state.m)

    def written(self, convention: str, *, is_recoupled: bool) -> Expr:
        """The sum, with that over the projections done or not."""
        lines = [x._replace(j=self._value(x.j)) for x in self._lines]
        factors = [(recoupled if is_recoupled else uncoupled)(lines, self._vertices)]
        factors += self._weights
        factors += {guard(mapped(x, self._value)) for x in self._states}
        for bra, operator, ket in self._elements:
            bra, ket = mapped(bra, self._value), mapped(ket, self._value)
            if operator.kind == GENERAL:
                factors.append(ReducedElement(bra, operator.name, operator.rank, ket, convention))
                factors.append(S.One if convention == EDMONDS else sqrt(2 * bra.j + 1))
            else:
                factors.append(known_element(bra, operator, ket))
        summed = [x for x, value in self._unknowns.items() if value is None]
        # Nothing bounds a label, so its sum stands apart from those that can be carried out.
        inner = RacahSum(Mul(*factors), *(x for x in summed if x in self._labels))
        return RacahSum(inner, *(x for x in summed if x not in self._labels))

    def _value(self, x: Basic) -> Basic:
        while (known := self._unknowns.get(x)) is not None:
            x = known
        return x

    def _unknown(self, name: str, **assumptions: bool) -> Dummy:
        x = Dummy(name, rational=True, **assumptions)
        self._unknowns[x] = None
        return x

    def _equate(self, a: Basic, b: Basic) -> None:
        a, b = self._value(a), self._value(b)
        if a == b:
            return
        if a in self._unknowns or b in self._unknowns:
            self._unknowns.update({a: b} if a in self._unknowns else {b: a})
        elif not (isinstance(a, Text) or isinstance(b, Text)):
            self._weights.append(KroneckerDelta(a, b))
        elif a.free_symbols or b.free_symbols:
            raise ValueError(f"the labels {a} and {b} cannot be compared: only one of them is text")
        else:
            self._weights.append(S.Zero)

    def _any_like(self, model: Ket) -> Ket:
        """A multiplet of the same kind, with unknowns for all its numbers."""
        labels = tuple(self._unknown("alpha") for _ in model.labels)
        self._labels.update(labels)
        return changed(
            model,
            j=self._unknown("x", nonnegative=True),
            labels=labels,
            K=None if model.K is None else self._unknown("K"),
            members=tuple(map(self._any_like, model.members)),
        )

    def _line(self, ket: Ket, m: Expr | None = None) -> int:
        self._lines.append(Line(ket.j, m, _index_name(ket)))
        return len(self._lines) - 1

    def _split(self, piece: tuple[Ket, int]) -> None:
        state, line = piece
        members = [(x, self._line(x)) for x in state.members]
        self._pieces.remove(piece)
        self._pieces += members
        self._vertices.append(Vertex(COUPLING, (members[0][1], members[1][1], line)))

    def _holder(self, parts: Sequence[str]) -> tuple[Ket, int] | None:
        """The piece of just these parts, after splitting any that holds more than them."""
        wanted = set(parts)
        while piece := next((x for x in self._pieces if wanted < set(x[0].parts)), None):
            self._split(piece)
        return next((x for x in self._pieces if wanted == set(x[0].parts)), None)

    def _gather(self, target: Ket, m: Expr | None) -> int:
        """Project the target's parts on it, and take them out of the state. Its line."""
        piece = self._holder(target.parts)
        if piece and _shape(piece[0]) == _shape(target):
            self._pieces.remove(piece)
            for a, b in zip(_numbers(target), _numbers(piece[0])):
                self._equate(a, b)
            if m is None:
                return piece[1]
            kind, lines = SAME, [piece[1]]
        else:
            kind, lines = COUPLING, [self._gather(x, None) for x in target.members]
        line = self._line(target, m)
        self._vertices.append(Vertex(kind, (*lines, line)))
        return line

    def _apply(self, factor: Factor, q: Expr | None) -> int:
        """Let a component act on the state. Its line."""
        self._lines.append(Line(factor.rank, q, "q", factor.rank == 0))
        line = len(self._lines) - 1
        if isinstance(factor, Pair):
            second, first = self._apply(factor.second, None), self._apply(factor.first, None)
            self._vertices.append(Vertex(COUPLING, (first, second, line)))
            if factor.style == DOT:
                k = factor.first.rank
                self._weights.append(S.NegativeOne**k * sqrt(2 * k + 1))
        elif factor.kind != UNIT:
            self._act(factor, line)
        return line

    def _act(self, operator: Single, line: int) -> None:
        parts = operator.on or [x for state in self._ket for x in state.parts]
        in_bra, in_ket = group(self._bra, parts), group(self._ket, parts)
        if piece := self._holder(parts):
            self._pieces.remove(piece)
            before, start = piece
        else:
            before = self._any_like(in_bra or in_ket or self._chain(parts))
            start = self._gather(before, None)
        if operator.kind not in (GENERAL, "J"):
            for state in in_ket or before, in_bra or before:
                check_known(operator, state)
        after = before if operator.kind == "J" else self._any_like(in_bra or before)
        end = self._line(after)
        self._pieces.append((after, end))
        self._vertices.append(Vertex(ELEMENT, (end, line, start)))
        self._elements.append((after, operator, before))
        self._states += before, after

    def _chain(self, parts: Sequence[str]) -> Ket:
        """The parts coupled from left to right."""
        single = {x.on: changed(x, m=None) for state in self._ket for x in leaves(state)}
        return reduce(lambda a, b: CoupledKet(a, b, Dummy()), (single[x] for x in parts))
