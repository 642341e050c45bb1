"""The one way to teach ``simplify`` about further nodes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from sympy import And, Basic, Eq, Expr, GreaterThan, LessThan, Mul, S, preorder_traversal, sympify

from racahpy.algebra._facts import Facts
from racahpy.algebra._linear import Lin
from racahpy.algebra._loop import Rule, exhaust, total_size
from racahpy.algebra._read import multiplied, read, survey
from racahpy.algebra._scalars import without_real_conjugates
from racahpy.algebra._term import Outcome, Term, count_structure
from racahpy.algebra._write import factors_of, nested, with_named_variables
from racahpy.nodes import Binder, Node, Projection, Triad


class Product:
    """One term, as a rule sees it: a product of factors under sums and integrals.

    ``factors`` holds a node once for each power of it. ``indices`` are those of a ``RacahSum``
    and ``limits`` those of an ``Integral``. See ``rule`` for an example.
    """

    def __init__(self, term: Term) -> None:
        self._term = with_named_variables(term)
        self._facts = Facts(self._term)
        factors = Mul.make_args(Mul(*factors_of(self._term, self._facts)))
        self.factors: tuple[Expr, ...] = tuple(x for f in factors for x in _repeated(f))
        self.indices: tuple[Expr, ...] = tuple(self._term.indices)
        self.limits = tuple((x, *ends) for x, ends in self._term.limits.items())

    def implies(self, condition: Any) -> bool:
        """Whether a guard, an ``Eq`` or an ``a >= b`` is proved to hold where the term is not 0."""
        facts, condition = self._facts, sympify(condition, strict=True)
        if isinstance(condition, And):
            return all(map(self.implies, condition.args))
        if isinstance(condition, Triad | Projection):
            test = facts.implies_triad if isinstance(condition, Triad) else facts.implies_projection
            return test(tuple(map(Lin.of, condition.args)))
        if isinstance(condition, Eq):
            return facts.same(*map(Lin.of, condition.args))
        if isinstance(condition, GreaterThan | LessThan):
            return facts.is_nonnegative(Lin.of(condition.gts - condition.lts))
        return condition in (S.One, S.true) or condition in facts.foreign_guards | {*self.factors}

    def replace(self, old: Iterable[Expr], new: Any, drop: Iterable[Expr] = ()) -> Expr | None:
        """The term with ``new`` for the ``old`` factors and the sums or integrals over ``drop``.

        None if a dropped variable is still in use.
        """
        factors, dropped = list(self.factors), set(drop)
        for factor in old:
            if factor not in factors:
                raise ValueError(f"{factor} is not one of the product's factors")
            factors.remove(factor)
        factors.append(sympify(new, strict=True))
        if any(dropped & f.free_symbols for f in factors):
            return None
        indices = [x for x in self.indices if x not in dropped]
        limits = {x: ends for x, ends in self._term.limits.items() if x not in dropped}
        return nested(factors, indices, limits, self._term.context.seen)


def _repeated(factor: Expr) -> list[Expr]:
    base, times = factor.as_base_exp()
    is_power = times.is_Integer and 1 < times <= 64 and base.has(Node, Binder)
    return [base] * int(times) if is_power else [factor]


@dataclass(frozen=True)
class _NamedRule:
    name: str
    apply: Callable[[Product], Expr | None]

    def __call__(self, product: Product) -> Expr | None:
        return self.apply(product)


def rule(name: str) -> Callable[[Callable[[Product], Expr | None]], Any]:
    """Make a rule for the ``rules`` of a node class. ``derive`` shows its name.

    The function gets each ``Product`` that holds such a node. It returns an equal and simpler
    expression, or None if it does not apply.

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
    return lambda function: _NamedRule(name, function)


def _foreign_parts(term: Term) -> list[Basic]:
    parts = preorder_traversal(term.rest)
    return list(dict.fromkeys(x for x in parts if isinstance(x, Node | Binder)))


def _prepared(expr: Expr, term: Term) -> Expr:
    survey(expr, term.context)
    return without_real_conjugates(expr, term.context)


def taught_rules(facts: Facts) -> Outcome | None:
    """The rules of the term's foreign nodes."""
    term = facts.term
    rules = dict.fromkeys(r for part in _foreign_parts(term) for r in part.rules)
    product = Product(term) if rules else None
    for taught in rules:
        if (result := taught(product)) is not None:
            name = taught.name if isinstance(taught, _NamedRule) else taught.__name__
            return Outcome(name, read(_prepared(sympify(result), term), term.context))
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
