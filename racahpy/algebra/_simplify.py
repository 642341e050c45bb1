"""The strategy: which rule is tried when, and which form is handed back."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral as Whole
from typing import Any

from sympy import (
    Add,
    Basic,
    Expr,
    KroneckerDelta,
    MatrixBase,
    NDimArray,
    Rel,
    preorder_traversal,
    sympify,
)

from racahpy.algebra._closure import close_rotations
from racahpy.algebra._collect import collect, with_deltas_applied
from racahpy.algebra._edges import without_edge_guards
from racahpy.algebra._extension import taught_rules, tried_rules, unfold_foreign
from racahpy.algebra._facts import Facts
from racahpy.algebra._integrals import integrate_azimuth, integrate_explicitly, integrate_polar
from racahpy.algebra._loop import Rule, exhaust, first_outcome
from racahpy.algebra._momentum_sums import as_one_graph, sum_momenta
from racahpy.algebra._plain_sums import sum_few_values, sum_interval, sum_numbers
from racahpy.algebra._projection_sums import recouple_legs, sum_projections
from racahpy.algebra._read import STRUCTURE, read, survey
from racahpy.algebra._rotations import (
    add_rotations,
    cancel_rotations,
    contract_chain,
    rotate_vertex,
)
from racahpy.algebra._scalars import without_real_conjugates
from racahpy.algebra._special import closed_forms, zero_angle, zero_momentum
from racahpy.algebra._term import Context, Outcome, Term, count_structure
from racahpy.algebra._tidy import tidy
from racahpy.algebra._weights import insert_operators
from racahpy.algebra._write import write
from racahpy.nodes import Node, from_sympy

Watch = Callable[[list[str], list[Term]], None]


def _looking_ahead(rule: Callable[..., Outcome | None]) -> Rule:
    return lambda facts: rule(facts, RULES)


RULES: tuple[Rule, ...] = (
    zero_momentum,
    zero_angle,
    taught_rules,
    sum_projections,
    cancel_rotations,
    rotate_vertex,
    integrate_azimuth,
    integrate_polar,
    integrate_explicitly,
    close_rotations,
    add_rotations,
    sum_momenta,
    recouple_legs,
    contract_chain,
    sum_interval,
    sum_numbers,
    _looking_ahead(insert_operators),
    _looking_ahead(tried_rules),
    _looking_ahead(unfold_foreign),
    _looking_ahead(sum_few_values),
    closed_forms,
)
_MOST_ROUNDS = 10_000  # only a taught rule that makes nothing simpler can get this far


@dataclass
class _Source:
    """Terms of the input that have come to share a term of the result."""

    addends: list[Expr]
    is_changed: bool = False
    merged_into: _Source | None = None

    def root(self) -> _Source:
        source = self
        while source.merged_into is not None:
            source = source.merged_into
        return source

    def absorb(self, other: _Source) -> None:
        if other is not self:
            self.addends += other.addends
            self.is_changed |= other.is_changed
            other.merged_into = self


@dataclass
class _Item:
    facts: Facts
    source: _Source
    is_done: bool = False


class Run:
    """One simplification. ``watch`` gets the names of the rules and the terms after each round."""

    def __init__(
        self, expr: Expr, effort: int, watch: Watch | None = None, rules: Sequence[Rule] = RULES
    ) -> None:
        self.context = Context(self._inner, effort, is_traced=watch is not None)
        self.context.names = {x.name for x in expr.free_symbols if x.is_Symbol}
        self._watch, self._rules = watch, rules
        self._solve(expr)

    def _inner(self, expr: Expr) -> Expr:
        if not expr.has(*STRUCTURE):
            return expr
        run = object.__new__(Run)
        run.context, run._watch, run._rules = self.context, None, self._rules
        run._solve(expr)
        return run.result()

    def _solve(self, expr: Expr) -> None:
        addends = Add.make_args(expr)
        ours = [from_sympy(addend) for addend in addends]
        for addend in ours:
            survey(addend, self.context)
        self._sources = [_Source([addend]) for addend in addends]
        self.items: list[_Item] = []
        for addend, source in zip(ours, self._sources):
            terms = read(without_real_conjugates(addend, self.context), self.context)
            self.items += _items(terms, source)
        self._report([])
        for _ in range(_MOST_ROUNDS):
            if names := self._apply_rules() or self._collect() or self._compare_graphs():
                self._report(names)
            elif all(item.is_done for item in self.items):
                return
        raise RuntimeError(f"simplify does not end: {', '.join(names)} keeps being applied")

    @property
    def terms(self) -> list[Term]:
        return [item.facts.term for item in self.items]

    def _report(self, names: list[str]) -> None:
        if self._watch is not None:
            self._watch(names, self.terms)

    def _apply_rules(self) -> list[str]:
        outcomes, items = [], []
        for item in self.items:
            if item.is_done or (outcome := first_outcome(item.facts, self._rules)) is None:
                item.is_done = True
                items.append(item)
            else:
                outcomes.append(outcome)
                item.source.root().is_changed = True
                items += _items(outcome.terms, item.source)
        self.items = items
        if len(outcomes) == 1 == len(outcomes[0].terms):
            return self._report_trail(outcomes[0])
        return list(dict.fromkeys(outcome.rule for outcome in outcomes))

    def _report_trail(self, outcome: Outcome) -> list[str]:
        """Report the moves within one rule, and return the names of those that end it."""
        trail = outcome.terms[0].trail
        if self._watch is None or outcome.opening is None or not trail:
            return [outcome.rule]
        idle = [item.facts.term for item in self.items if item.is_done]
        names = [outcome.opening] if outcome.opening else []
        for move, before in trail:
            if names and before is not None and (facts := tidy(before)) is not None:
                self._watch(list(dict.fromkeys(names)), [*idle, facts.term])
                names = []
            names.append(move)
        return list(dict.fromkeys(names))

    def _collect(self) -> list[str]:
        items = []
        for item in self.items:
            term = with_deltas_applied(item.facts.term)
            if term is item.facts.term or _same_forms(term, item.facts.term):
                term = without_edge_guards(item.facts.term) if item.is_done else item.facts.term
            if term is item.facts.term:
                items.append(item)
            else:
                items += _items([term], item.source)
        self.items, count = items, len(items)
        if all(item.is_done for item in items):
            self.items = self._merged(items)
        return ["like terms collected"] if len(self.items) < count else []

    def _merged(self, items: list[_Item]) -> list[_Item]:
        merged = []
        for places, term in collect([item.facts for item in items]) if items else ():
            first = items[places[0]]
            for place in places[1:]:
                first.source.root().absorb(items[place].source.root())
            merged += _items([term], first.source) if places[1:] else [first]
        return merged

    def _compare_graphs(self) -> list[str]:
        """Different sums of 6j symbols may be one graph."""
        kin: dict[object, list[_Item]] = {}
        for item in self.items:
            term = item.facts.term
            if not item.is_done:
                return []
            if term.indices and len(term.symbols()) > 1:
                labels = (j for triad in item.facts.triads for j in triad)
                key = frozenset(
                    item.facts.reduce(j) for j in labels if not j.mentions(term.indices)
                )
                kin.setdefault(key, []).append(item)
        for items in (items for items in kin.values() if len(items) > 1):
            terms = (as_one_graph(item.facts.term) or item.facts.term for item in items)
            opened = [x for term, item in zip(terms, items) for x in _items([term], item.source)]
            if len(merged := self._merged(opened)) < len(items):
                self.items = [item for item in self.items if all(item is not x for x in items)]
                for item in merged:
                    self.items += _items(exhaust([item.facts.term], self._rules), item.source)
                for item in items:
                    item.source.root().is_changed = True
                return ["sums that are one graph collected"]
        return []

    def result(self) -> Expr:
        """The terms, but in the words of the input wherever nothing was gained."""
        parts: dict[int, list[Expr]] = {id(s): [] for s in self._sources if s.merged_into is None}
        for item in self.items:
            parts[id(item.source.root())].append(write(item.facts.term))
        chosen = []
        for source in (s for s in self._sources if s.merged_into is None):
            new, old = Add(*parts[id(source)]), Add(*source.addends)
            chosen.append(new if source.is_changed or _bulk(new) < _bulk(old) else old)
        return Add(*chosen)


def _items(terms: Iterable[Term], source: _Source) -> list[_Item]:
    items = [_Item(facts, source) for facts in map(tidy, terms) if facts is not None]
    for item in items:
        item.facts.term.trail = ()
    return items


def _same_forms(term: Term, other: Term) -> bool:
    """Whether applying the deltas changed nothing but the deltas."""
    first, second = term.copy(), other.copy()
    first.deltas = second.deltas = []
    return first == second


def _bulk(expr: Expr) -> tuple[int, ...]:
    parts = list(preorder_traversal(from_sympy(expr)))
    guards = sum(isinstance(x, KroneckerDelta) or isinstance(x, Node) and x.is_guard for x in parts)
    return *count_structure(parts[0]), guards, len(parts)


def as_input(expr: Any, name: str) -> Any:
    if isinstance(expr, str):
        raise TypeError(f"{name} takes an expression; read the text {expr!r} with parse")
    try:
        return expr if isinstance(expr, MatrixBase) else sympify(expr, strict=True)
    except ValueError:
        raise TypeError(f"{name} takes an expression, not {type(expr).__name__}") from None


def as_scalar(expr: Any, name: str) -> Expr:
    if not isinstance(expr := as_input(expr, name), Expr) or expr.is_Matrix:
        raise TypeError(f"{name} takes one scalar expression, not {type(expr).__name__}")
    return expr


def check_effort(effort: Any) -> int:
    if not isinstance(effort, Whole) or effort < 0:
        raise ValueError(f"effort must be a whole number from 0 up, not {effort!r}")
    return int(effort)


def simplify(expr: Any, effort: int = 1) -> Any:
    """The equal expression with the fewest sums and integrals, and then the fewest symbols.

    The result equals the input at every value of the quantum numbers, allowed or not. What
    cannot be reduced comes back as it is. More ``effort`` searches longer on large networks.
    Matrices, lists and both sides of a relation are simplified entry by entry.

    >>> import racahpy as rp
    >>> a, b, c, d, p, r, x = rp.momenta("a b c d p r x")
    >>> both = rp.SixJ(a, b, x, c, d, p) * rp.SixJ(a, b, x, c, d, r)
    >>> rp.simplify(rp.RacahSum((2 * x + 1) * both, x))
    KroneckerDelta(p, r)*Triad(a, d, p)*Triad(b, c, p)/(2*p + 1)
    """
    effort = check_effort(effort)
    if type(expr) in (list, tuple):
        return type(expr)(simplify(x, effort) for x in expr)
    expr = as_input(expr, "simplify")
    if isinstance(expr, MatrixBase | NDimArray):
        return expr.applyfunc(lambda x: simplify(x, effort))
    if isinstance(expr, Expr) and not expr.is_Matrix:
        return Run(expr, effort).result()
    if isinstance(expr, Rel) or (isinstance(expr, Basic) and expr.has(*STRUCTURE)):
        return expr.func(*(simplify(x, effort) for x in expr.args))
    return expr
