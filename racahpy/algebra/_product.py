"""One term as the rules of foreign nodes see it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sympy import And, Eq, Expr, GreaterThan, LessThan, Mul, S, sympify

from racahpy.algebra._facts import Facts
from racahpy.algebra._linear import ZERO, Lin
from racahpy.algebra._scalars import absorb_scalars
from racahpy.algebra._term import Term
from racahpy.algebra._write import factors_of, nested, with_named_variables
from racahpy.nodes import Binder, Node, Projection, Triad


class Product:
    """One term, as a rule sees it: a product of factors under sums and integrals.

    ``factors`` holds a node once for each power of it. ``indices`` are those of a ``RacahSum``
    and ``limits`` those of an ``Integral``.

    >>> import racahpy as rp
    >>> def show(product):
    ...     print(product.factors, product.indices)
    >>> class Watched(rp.Node):
    ...     nargs, rules = 1, (show,)
    >>> m = rp.projections("m")
    >>> _ = rp.simplify(rp.RacahSum(Watched(m) ** 2, m))
    (Watched(m), Watched(m)) (m,)
    """

    def __init__(self, facts: Facts) -> None:
        self._term = with_named_variables(facts.term)
        self._facts = Facts(self._term)
        self._raw_facts, self._raw_indices = (
            facts,
            dict(zip(self._term.indices, facts.term.indices)),
        )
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

    def index_in(self, number: Expr) -> Expr | None:
        """The index through which a quantum number such as ``M - m`` takes each value once."""
        found = [x for x in self.indices if x in number.free_symbols]
        if len(found) != 1 or (number.diff(found[0])) not in (1, -1):
            return None
        return found[0]

    def replace(self, old: Iterable[Expr], new: Any, drop: Iterable[Expr] = ()) -> Expr | None:
        """The term with ``new`` for the ``old`` factors and the sums or integrals over ``drop``.

        A phase or weight among ``old`` is divided out, however the term writes it. A dropped sum
        is one over all multiples of 1/2, unless ``old`` has ``Projection(x, x)`` for x >= 0 or
        ``Projection(x, 0)`` for x = 0, 1, ... The result is None if the term's sum differs from
        that, or if a dropped variable is still in use.
        """
        factors, scalars, dropped = list(self.factors), [], set(drop)
        ranges = set()
        for factor in map(sympify, old):
            if factor in factors:
                factors.remove(factor)
            elif isinstance(factor, Projection) and factor.args[0] in dropped:
                ranges.add(factor)
            elif factor.has(Node, Binder):
                raise ValueError(f"{factor} is not one of the product's factors")
            else:
                scalars += [1 / x for x in Mul.make_args(factor)]
        if not all(self._runs_over(x, ranges) for x in dropped.intersection(self.indices)):
            return None
        factors += scalars
        if scalars or any(dropped & f.free_symbols for f in factors):
            factors = self._cancelled(factors, dropped)
        factors.append(sympify(new, strict=True))
        if any(dropped & f.free_symbols for f in factors):
            return None
        indices = [x for x in self.indices if x not in dropped]
        limits = {x: ends for x, ends in self._term.limits.items() if x not in dropped}
        return nested(factors, indices, limits, self._term.context.seen)

    def _runs_over(self, index: Expr, ranges: set[Expr]) -> bool:
        """Whether the sum has just the terms that the guards among ``ranges`` leave."""
        raw = Lin({self._raw_indices[index]: 1})
        is_natural = Projection(index, 0, evaluate=False) in ranges
        is_momentum = is_natural or Projection(index, index, evaluate=False) in ranges
        facts, slots = self._raw_facts, self._raw_facts.term.projections
        return (
            (is_natural or raw not in facts.term.wholes and (raw, ZERO) not in slots)
            and (is_momentum or (raw, raw) not in slots)
            and (not is_natural or facts.is_whole(raw))
            and (not is_momentum or facts.is_nonnegative(raw))
        )

    def _cancelled(self, factors: list[Expr], dropped: set[Expr]) -> list[Expr]:
        """The factors with their phases and weights combined, as free of ``dropped`` as can be."""
        plain = [f for f in factors if not f.has(Node, Binder) and f.is_commutative]
        term = Term(self._term.context)
        for factor in plain:
            term.rest *= factor
            absorb_scalars(term, self._facts)
        moving = term.phase.part(dropped)
        term.phase += self._facts.phase_class(moving) - moving
        return [f for f in factors if f not in plain] + factors_of(term, Facts(term))


def _repeated(factor: Expr) -> list[Expr]:
    base, times = factor.as_base_exp()
    is_power = times.is_Integer and 1 < times <= 64 and base.has(Node, Binder)
    return [base] * int(times) if is_power else [factor]
