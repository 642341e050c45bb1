"""Which symbols of an expression are the final and initial values of one quantum number."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple

from sympy import Expr, Symbol, conjugate, preorder_traversal

from racahpy.algebra._cases import Case
from racahpy.algebra._linear import Lin
from racahpy.nodes import ClebschGordan, Node, ThreeJ

_MARK = re.compile(r"(.+?)_?(f|i|p|'+|\d+|bra|ket)")
_FINAL, _INITIAL = ("f", "p", "'", "bra"), ("i", "''", "ket")


class Transition(NamedTuple):
    """Two symbols. ``stem`` is what their names share, if anything."""

    final: Expr
    initial: Expr
    stem: str

    @property
    def change(self) -> Lin:
        return Lin({self.final: 1, self.initial: -1})


def _readings(x: Expr) -> dict[str, str]:
    """Each way to see the name as a stem and a mark."""
    match = _MARK.fullmatch(x.name)
    return {x.name: ""} | ({match[1]: match[2]} if match else {})


def _stem(a: Expr, b: Expr) -> str:
    if shared := [x for x in _readings(a) if x in _readings(b)]:
        return shared[0]
    return a.name.lower() if a.name.lower() == b.name.lower() else ""


def _oriented(a: Expr, b: Expr, bras: set[Expr]) -> Transition:
    stem = _stem(a, b)

    def finality(x: Expr) -> tuple[int, bool, str]:
        mark = _readings(x).get(stem)
        return (mark in _FINAL) - (mark in _INITIAL), x in bras, x.name

    final, initial = sorted((a, b), key=finality, reverse=True)
    return Transition(final, initial, stem)


def _bra_symbols(nodes: Sequence[Node], starred: Sequence[Node]) -> set[Expr]:
    found = {x for node in starred for x in node.quantum_numbers}
    for node in nodes:
        if isinstance(node, ThreeJ):
            found |= {
                x for j, m in zip(node.args, node.args[3:]) if (-m).is_Symbol for x in (j, -m)
            }
        elif isinstance(node, ClebschGordan):
            found |= {*node.args[4:]}
    return found


def _tied(cases: Sequence[Case]) -> Iterator[list[Expr]]:
    """Symbols that a triad with a number, or an equation, holds together."""
    for case in cases[:1]:
        for triad in case.term.triads:
            yield [x for j in triad for x in j.terms]
        yield from (list(form.terms) for form in case.term.deltas)


def transitions(expr: Expr, cases: Sequence[Case]) -> list[Transition]:
    """The likely pairs, in the order of a node's arguments. A symbol is in one at most."""
    parts = list(preorder_traversal(expr))
    nodes = [x for x in parts if isinstance(x, Node)]
    starred = [x.args[0] for x in parts if isinstance(x, conjugate) and x.args[0] in nodes]
    nodes.sort(key=lambda x: (not x.angles, x.is_guard))
    listed = [x for node in nodes for number in node.quantum_numbers for x in _symbols(number)]
    free = {x for x in expr.free_symbols if isinstance(x, Symbol)}
    order = [x for x in dict.fromkeys([*listed, *sorted(free, key=str)]) if x in free]
    halves = [x for x in order if cases and cases[0].term.context.is_half(x)]
    options = [list(pair) for pair in combinations(halves, 2) if _stem(*pair)]
    # Of three symbols with one stem, the pair is that which the conditions tie together.
    options.sort(key=lambda pair: sum(sum(x in other for other in options) for x in pair))
    crowded = [
        pair for pair in options if any(other != pair and {*pair} & {*other} for other in options)
    ]
    options = [pair for pair in options if pair not in crowded]
    for bra, ket in product(starred, nodes):
        if type(bra) is type(ket) and sum(type(x) is type(bra) for x in nodes) == 2:
            options += map(list, zip(bra.quantum_numbers, ket.quantum_numbers))
    options += _tied(cases)
    options += [pair for pair in crowded if _is_marked(*pair)]
    bras, found, used = _bra_symbols(nodes, starred), [], set()
    for pair in options:
        if len({*pair}) == 2 == len(pair) and all(x in halves and x not in used for x in pair):
            used.update(pair)
            found.append(_oriented(*pair, bras))  # type: ignore[call-arg]
    return sorted(
        found, key=lambda x: (not _is_momentum(x, cases), *sorted(map(order.index, x[:2])))
    )


def _symbols(number: Expr) -> list[Expr]:
    return sorted(number.free_symbols, key=str)


def _is_marked(a: Expr, b: Expr) -> bool:
    marks = [_readings(x).get(_stem(a, b)) for x in (a, b)]
    return all(x in _FINAL + _INITIAL for x in marks)


def _is_momentum(pair: Transition, cases: Sequence[Case]) -> bool:
    return cases[0].facts.is_nonnegative(Lin({pair.final: 1}))
