"""Sums over momenta, kept only where they leave a smaller term."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import cast

from sympy import Expr

from racahpy.algebra._completeness import finish, summed
from racahpy.algebra._facts import Facts
from racahpy.algebra._loop import exhaust, total_size
from racahpy.algebra._network import Network
from racahpy.algebra._projection_sums import recouple_legs, sum_projections
from racahpy.algebra._reduction import separate
from racahpy.algebra._rotations import cancel_rotations, pushed_through_vertices, rotate_vertex
from racahpy.algebra._special import zero_angle, zero_momentum
from racahpy.algebra._term import Outcome, Symbol, Term
from racahpy.algebra._tidy import tidy

_MOST_TRIALS = 6
_AFTERWARDS = zero_momentum, zero_angle, sum_projections, cancel_rotations, rotate_vertex


def sum_momenta(facts: Facts) -> Outcome | None:
    """Completeness of the 3j symbols in one momentum. Edmonds (3.7.7)."""
    term, explored = facts.term, set()
    for index, kind in term.indices.items():
        if kind.settled:
            continue
        best, least = None, term.size
        for network in islice(ways_to_sum(facts, index), _MOST_TRIALS):
            network = finish(network, chain=index not in explored)
            explored |= term.indices.keys() - network.term.indices.keys()
            terms = _settled(network.release(), term, depth=2)
            if total_size(terms) < least:
                best, least = terms, total_size(terms)
                if least[0] < term.size[0]:
                    break
        if best is not None:
            return _outcome(term, index, best)
    return None


def ways_to_sum(facts: Facts, index: Expr) -> Iterator[Network]:
    for term in pushed_through_vertices(facts, index):
        yield from summed(Network(term), index)


def _settled(result: Term, start: Term, depth: int) -> list[Term]:
    """The result with its new sums over projections done, and further old sums if need be."""
    terms = exhaust([result], _AFTERWARDS)
    if len(terms) != 1 or not terms[0].three_js or terms[0].size < start.size:
        return terms
    options = [exhaust(terms, (*_AFTERWARDS, recouple_legs))]
    if depth and (facts := tidy(terms[0])) is not None:
        for index in (x for x in facts.term.indices if x in start.indices):
            for network in islice(ways_to_sum(facts, index), 1):
                options.append(_settled(finish(network).release(), start, depth - 1))
    return min(options, key=total_size)


def as_one_graph(term: Term) -> Term | None:
    """The term with its sums over momenta undone into sums over projections, if it has any.

    Two ways to write one graph as a sum of 6j symbols come out alike.
    """
    network = Network(term)
    while True:
        ways = (next(summed(network, index), None) for index in network.term.indices)
        if (further := next(filter(None, ways), None)) is None:
            return None if network.term is term else network.release()
        separate(network := further)
        if network.open_ends:
            facts = tidy(network.release())
            return None if facts is None else as_one_graph(facts.term) or facts.term


def _outcome(term: Term, index: Expr, result: list[Term]) -> Outcome:
    """The result under the name that the books have for this case of the move."""
    counts = tuple(
        sum(any(j[index] for j in cast(Symbol, symbol[:size])) for symbol in symbols)
        for symbols, size in (
            (term.rotations, 1),
            (term.three_js, 3),
            (term.six_js, 6),
            (term.nine_js, 9),
        )
    )
    left = total_size(result)[1] - term.size[1] + sum(counts)
    if counts[0]:
        return Outcome("Clebsch-Gordan series, summed", result)
    name = {
        (0, 0, 0, 0): "dimension of a product of two momenta",
        (2, 0, 0, 0): "completeness of 3j symbols",
        (2, 1, 0, 2): "recoupling of two 3j symbols",
        (0, 1, 0, 0): "trace of a 6j symbol",
        (0, 2, 0, 0): "orthogonality of 6j symbols",
        (0, 2, 0, 1): "Racah's back-coupling rule",
        (0, 3, 0, 2): "Biedenharn-Elliott identity",
        (0, 3, 0, 1): "three 6j symbols sum to one symbol",
        (0, 0, 2, 0): "orthogonality of 9j symbols",
    }.get((counts[1], counts[2], counts[3], left))
    plain = f"completeness in the summed momentum {term.indices[index].name}"
    return Outcome(name or plain, result, None if name else plain)
