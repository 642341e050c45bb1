"""Applying rules until none fits."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from racahpy.algebra._facts import Facts
from racahpy.algebra._term import Outcome, Term
from racahpy.algebra._tidy import tidy

Rule = Callable[[Facts], Outcome | None]


def first_outcome(facts: Facts, rules: Sequence[Rule]) -> Outcome | None:
    return next((outcome for rule in rules if (outcome := rule(facts)) is not None), None)


def exhaust(terms: Iterable[Term], rules: Sequence[Rule]) -> list[Term]:
    """Terms with the same sum, to which no rule applies."""
    waiting, done = list(terms)[::-1], []
    while waiting:
        if (facts := tidy(waiting.pop())) is None:
            continue
        if (outcome := first_outcome(facts, rules)) is None:
            done.append(facts.term)
        else:
            waiting += outcome.terms[::-1]
    return done


def total_size(terms: Iterable[Term]) -> tuple[int, int]:
    """The most sums and integrals in a term, and the number of symbols in all."""
    sizes = [term.size for term in terms]
    return max((sums for sums, _ in sizes), default=0), sum(nodes for _, nodes in sizes)
