"""The one way to teach ``simplify`` about further nodes."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from sympy import Basic, Expr, Mul, S, preorder_traversal, sympify

from racahpy.algebra._facts import Facts
from racahpy.algebra._loop import Rule, exhaust, total_size
from racahpy.algebra._product import Product
from racahpy.algebra._read import multiplied, read, survey
from racahpy.algebra._scalars import without_real_conjugates
from racahpy.algebra._term import Outcome, Term, count_structure
from racahpy.nodes import Binder, Node


@dataclass(frozen=True)
class _NamedRule:
    name: str
    apply: Callable[[Product], Any]
    if_shorter: bool = False

    def __call__(self, product: Product) -> Any:
        return self.apply(product)


def rule(name: str, *, if_shorter: bool = False) -> Callable[[Callable[[Product], Any]], Any]:
    """Make a rule for the ``rules`` of a node class. ``derive`` shows its name.

    The function gets each ``Product`` that holds such a node. It returns an equal and simpler
    expression, or None if it does not apply. It may also yield such results, of which the first
    counts. With ``if_shorter`` a result need not be simpler: it is simplified on trial, and kept
    only if fewer sums and integrals are left.

    >>> import racahpy as rp
    >>> @rp.rule("the amplitudes are normalised")
    ... def norm(product):
    ...     for f in product.factors:
    ...         if isinstance(f, Amplitude) and product.factors.count(f) == 2:
    ...             j, m = f.args
    ...             if m in product.indices:
    ...                 return product.replace([f, f], rp.Projection(j, j), drop=[m])
    >>> class Amplitude(rp.Node):
    ...     nargs = 2
    ...     pairs = ((0, 1),)
    ...     rules = (norm,)
    >>> j, m = rp.momenta("j"), rp.projections("m")
    >>> rp.simplify(rp.RacahSum(3 * Amplitude(j, m) ** 2, m))
    3
    """
    if not isinstance(name, str):
        raise TypeError('rule takes the name of the step, as in @rule("orthogonality")')
    return lambda function: _NamedRule(name, function, if_shorter)


def _foreign_parts(term: Term) -> list[Basic]:
    parts = preorder_traversal(term.rest)
    return list(dict.fromkeys(x for x in parts if isinstance(x, Node | Binder)))


def _prepared(expr: Expr, term: Term) -> Expr:
    survey(expr, term.context)
    return without_real_conjugates(expr, term.context)


def _outcomes(facts: Facts, if_shorter: bool) -> Iterator[tuple[_NamedRule, list[Term]]]:
    term = facts.term
    found = dict.fromkeys(r for part in _foreign_parts(term) for r in part.rules)
    rules = [r if isinstance(r, _NamedRule) else _NamedRule(r.__name__, r) for r in found]
    rules = [r for r in rules if r.if_shorter == if_shorter and r not in term.context.trying]
    if not rules:
        return
    product = Product(facts)
    for taught in rules:
        results = taught(product)
        for result in results if isinstance(results, Iterator) else [results]:
            if result is not None:
                yield taught, read(_prepared(sympify(result), term), term.context)


def taught_rules(facts: Facts) -> Outcome | None:
    """The rules of the term's foreign nodes."""
    return next((Outcome(r.name, terms) for r, terms in _outcomes(facts, False)), None)


def tried_rules(facts: Facts, rules: Sequence[Rule]) -> Outcome | None:
    """Those rules of foreign nodes that count only if they get rid of a sum or an integral."""
    old = facts.term
    if not old.indices and not old.limits:
        return None
    for taught, terms in _outcomes(facts, True):
        with old.context.trial(taught):
            terms = exhaust(terms, rules)
        if total_size(terms)[0] < old.size[0]:
            return Outcome(taught.name, terms)
    return None


def unfold_foreign(facts: Facts, rules: Sequence[Rule]) -> Outcome | None:
    """Foreign nodes are replaced by their definitions, if that gets rid of a sum or an integral."""
    old = facts.term
    if not old.size[0] or not old.rest.has(Node, Binder):
        return None
    variables = {*old.indices, *old.limits}
    term, unfolded = old.copy(), []
    for factor in Mul.make_args(old.rest):
        is_inside = variables & factor.free_symbols or count_structure(factor)[0]
        unfolded.append(_unfolded(factor) if is_inside else factor)
    if tuple(unfolded) == Mul.make_args(old.rest):
        return None
    term.rest = S.One
    terms = exhaust(multiplied(term, _prepared(Mul(*unfolded), term)), rules)
    return Outcome("definitions written out", terms) if total_size(terms)[0] < old.size[0] else None


def _unfolded(expr: Basic) -> Basic:
    if not expr.has(Node, Binder):
        return expr
    if isinstance(expr, Node | Binder) and (meaning := expr.unfold()) is not None:
        return _unfolded(meaning)
    return expr if isinstance(expr, Node) else expr.func(*map(_unfolded, expr.args))
