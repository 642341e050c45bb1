"""A short way to write a phase."""

from __future__ import annotations

from racahpy.algebra._facts import Facts
from racahpy.algebra._linear import Lin, Number, exact


def clutter(form: Lin) -> float:
    """How much there is to read in a form."""
    return sum(1 + 0.1 * (c < 0) + 0.25 * (abs(c) != 1) for c in form.terms.values())


class Phases:
    """Searches among the phases that the facts make equal."""

    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        equations = facts.balances + facts.term.deltas
        moves = facts.even_generators + [k * f for f in equations for k in (1, 2)]
        self._moves = [k * move for move in moves for k in (1, -1)]

    def shortest(self, phase: Lin) -> Lin:
        standard = self._facts.phase_class(phase)
        if not standard.terms:
            return standard
        return min(self._descend(phase), self._descend(standard), key=clutter)

    def _descend(self, phase: Lin) -> Lin:
        phase = self._wrapped(phase)
        while True:
            start, least = phase, clutter(phase)
            for move in self._moves:
                if any(x in phase.terms for x in move.terms):
                    trial = self._wrapped(phase + move)
                    if clutter(trial) < least:
                        phase, least = trial, clutter(trial)
            if phase is start:
                return phase

    def _wrapped(self, phase: Lin) -> Lin:
        is_half = self._facts.term.context.is_half
        terms: dict[object, Number] = {}
        for atom, c in phase.terms.items():
            if is_half(atom):
                period = 2 if atom.is_integer else 4
                c %= period
                c -= period if 2 * c > period else 0
            if c:
                terms[atom] = c
        return Lin(terms, exact(phase.const % 2))
