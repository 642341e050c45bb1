"""The term: one product of symbols under its sums and integrals."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from sympy import Basic, Derivative, Dummy, Expr, Lambda, S, Subs
from sympy.concrete.expr_with_limits import ExprWithLimits

from racahpy.algebra._linear import HALF, ZERO, Lin, Number, exact, linear_pieces, pieces_of
from racahpy.nodes import Binder, Node

Symbol = tuple[Lin, ...]
"""The arguments of a 3j, 6j or 9j symbol or of a guard, by rows."""

SIX_J_TRIADS = (0, 1, 2), (0, 4, 5), (3, 1, 5), (3, 4, 2)
NINE_J_TRIADS = (0, 1, 2), (3, 4, 5), (6, 7, 8), (0, 3, 6), (1, 4, 7), (2, 5, 8)


class Rotation(NamedTuple):
    """The real function d(j, m, k, beta).

    The rest only says how to write it: as ``kind``, with the outer Euler angles whose
    exponentials are probably among the term's ``turns``.
    """

    j: Lin
    m: Lin
    k: Lin
    beta: Lin
    alpha: Lin = ZERO
    gamma: Lin = ZERO
    kind: str = "d"  # "d", "D" or "Y"
    starred: bool = False  # it came as a complex conjugate

    def mapped(self, form: Callable[[Lin], Lin]) -> Rotation:
        j, m, k, beta, alpha, gamma = map(form, self[:6])
        return Rotation(j, m, k, beta, alpha, gamma, self.kind, self.starred)

    def transposed(self) -> Rotation:
        """Times ``(-1)**(m - k)``, or at minus beta, this is the same function."""
        return self._replace(m=self.k, k=self.m, alpha=self.gamma, gamma=self.alpha)

    def negated(self) -> Rotation:
        """Times ``(-1)**(m - k)`` this is the same function."""
        return self._replace(m=-self.m, k=-self.k, alpha=-self.alpha, gamma=-self.gamma)


class Index(NamedTuple):
    """How to write a summation index. Every index runs over all multiples of 1/2."""

    name: str
    integer: bool = False
    nonnegative: bool = False
    settled: bool = False  # made by a search for the fewest sums, so not worth summing again
    ours: bool = False  # not in the input
    shown: bool = False  # kept even where it has just one value, as in a drawing of the graph


@dataclass
class Context:
    """What all terms of one expression share."""

    simplify: Callable[[Expr], Expr]  # for the arguments of foreign functions
    effort: int = 1
    halves: set[Expr] = field(default_factory=set)  # atoms that stand as quantum numbers
    angles: set[Expr] = field(default_factory=set)
    seen: set[str] = field(default_factory=set)  # the kinds of node in the input
    names: set[str] = field(default_factory=set)  # of the free symbols
    orders: set[Symbol] = field(default_factory=set)  # of the momenta or Euler angles in a node
    spellings: dict[Expr, Expr] = field(default_factory=dict)  # of foreign nodes, as first seen
    trying: list[object] = field(default_factory=list)  # the rules and indices that are on trial
    is_traced: bool = False  # whether moves on a graph leave a trail

    @contextmanager
    def trial(self, rule: object) -> Iterator[None]:
        self.trying.append(rule)
        try:
            yield
        finally:
            self.trying.pop()

    def is_half(self, atom: Expr) -> bool:
        return atom in self.halves or bool(atom.is_rational if atom.is_Symbol else atom.is_integer)


@dataclass
class Term:
    """``(-1)**phase * exp(I*sum(angle*form)) * prod(base**power) * rest`` times the symbols.

    A rule changes a copy, so a term that others can see never changes.
    """

    context: Context
    rest: Expr = S.One  # the number and the foreign factors
    phase: Lin = ZERO
    turns: dict[Expr, Lin] = field(default_factory=dict)
    powers: dict[Lin, Number] = field(default_factory=dict)
    three_js: list[Symbol] = field(default_factory=list)
    six_js: list[Symbol] = field(default_factory=list)
    nine_js: list[Symbol] = field(default_factory=list)
    rotations: list[Rotation] = field(default_factory=list)
    triads: list[Symbol] = field(default_factory=list)
    projections: list[Symbol] = field(default_factory=list)
    deltas: list[Lin] = field(default_factory=list)  # each is zero
    wholes: list[Lin] = field(default_factory=list)  # each is a whole number
    indices: dict[Expr, Index] = field(default_factory=dict)
    limits: dict[Expr, tuple[Expr, Expr]] = field(default_factory=dict)  # of the integrals
    trail: tuple[tuple[str, Term | None], ...] = ()  # graph moves, each with the term before it

    def copy(self) -> Term:
        fields = vars(self).items()
        return Term(**{k: v.copy() if isinstance(v, (list, dict)) else v for k, v in fields})  # type: ignore[arg-type]

    def times(self, other: Term) -> Term:
        """The product of two terms that share no index."""
        term = self.copy()
        term.absorb(other)
        return term

    def absorb(self, other: Term) -> None:
        self.rest *= other.rest
        self.phase += other.phase
        for angle, form in other.turns.items():
            self.turn(Lin({angle: 1}), form)
        for base, power in other.powers.items():
            self.weigh(base, power)
        for name in (*_TUPLES, "rotations", "deltas", "wholes"):
            getattr(self, name).extend(getattr(other, name))
        self.indices |= other.indices
        self.limits |= other.limits

    def new_index(self, index: Index) -> Lin:
        symbol = Dummy(index.name, rational=True)
        self.indices[symbol] = index
        return Lin({symbol: 1})

    def turn(self, angle: Lin, form: Lin) -> None:
        """Multiply by ``exp(I*angle*form)``."""
        for atom, c in [*angle.terms.items(), (S.One, angle.const)]:
            if atom is S.Pi:
                self.phase = self.phase.plus(form, c)
            elif total := self.turns.get(atom, ZERO).plus(form, c):
                self.turns[atom] = total
            else:
                self.turns.pop(atom, None)

    def weigh(self, base: Lin, power: Number) -> None:
        """Multiply by ``base**power``."""
        scale, base = base.primitive()
        if scale != 1:
            self.rest *= S(scale) ** S(power)
        if not base.terms and base.const:
            self.phase += power if base.const < 0 else 0
            return
        if base not in self.powers and power.denominator == 1 and _better_negated(base, self):
            base = -base
            self.phase += power
        if total := exact(self.powers.get(base, 0) + power):
            self.powers[base] = total
        else:
            self.powers.pop(base, None)

    def dimension(self, j: Lin, power: Number) -> None:
        """Multiply by ``(2*j + 1)**power``."""
        self.weigh(2 * j + 1, power)

    @property
    def size(self) -> tuple[int, int]:
        """The numbers of sums and integrals, and of symbols."""
        binders, nodes = count_structure(self.rest)
        nodes += len(self.symbols()) + len(self.rotations)
        return len(self.indices) + len(self.limits) + binders, nodes

    def take_three_j(self, symbol: Symbol) -> None:
        """Remove a 3j symbol, but not what it says about the sum of its projections."""
        self.three_js.remove(symbol)
        self.deltas.append(symbol[3] + symbol[4] + symbol[5])

    def require_momentum(self, j: Lin) -> None:
        self.projections.append((j, j))

    def add_zero_coupling(self, a: Lin, m: Lin, b: Lin, k: Lin) -> None:
        """Multiply by ``ThreeJ(a, b, 0, m, k, 0)``."""
        self.deltas += [a - b, m + k]
        self.projections.append((a, m))
        self.phase += a - m
        self.dimension(a, -HALF)

    def symbols(self) -> list[Symbol]:
        return [*self.three_js, *self.six_js, *self.nine_js]

    def node_triads(self) -> Iterator[Symbol]:
        yield from (s[:3] for s in self.three_js)
        for symbols, places in (self.six_js, SIX_J_TRIADS), (self.nine_js, NINE_J_TRIADS):
            yield from ((s[a], s[b], s[c]) for s in symbols for a, b, c in places)

    def node_slots(self) -> Iterator[Symbol]:
        """Each (j, m) of the 3j symbols and rotations."""
        yield from ((s[n], s[n + 3]) for s in self.three_js for n in range(3))
        yield from ((d.j, m) for d in self.rotations for m in (d.m, d.k))

    def forms(self) -> Iterator[Lin]:
        """Every form, other than the phase, the turns and the wholes."""
        for name in _TUPLES:
            for symbol in getattr(self, name):
                yield from symbol
        for d in self.rotations:
            yield from d[:4]
        yield from self.deltas
        yield from self.powers

    def rigid_forms(self, symbols: Mapping[Expr, object]) -> Iterator[Lin]:
        """Forms in the symbols: while these stay put, only phase, turns and wholes can change."""
        for form in self.forms():
            yield from pieces_of(form, symbols)
        for form in self.phase, *self.turns.values(), *self.wholes:
            for atom in form.terms:
                if atom.args:
                    yield from linear_pieces(atom, symbols)
        ends = (end for pair in self.limits.values() for end in pair)
        for expr in self.rest, *self.turns, *ends:
            yield from linear_pieces(expr, symbols)

    def mentions(self, symbol: Expr) -> bool:
        loose = self.phase, *self.turns.values(), *self.wholes
        return any(f[symbol] for f in loose) or any(self.rigid_forms({symbol: None}))

    def substituted(self, values: Mapping[Expr, Lin]) -> Term:
        """The term with forms in the place of symbols."""
        exprs = _LazyExprs(values)

        def form(f: Lin) -> Lin:
            inner = {x: Lin.of(exprs.into(x)) for x in f.terms if x.args and x not in values}
            return f.subs({**values, **inner} if inner else values)

        term = self.mapped(form)
        term.rest *= exprs.into(self.rest)
        term.limits = {x: (exprs.into(a), exprs.into(b)) for x, (a, b) in self.limits.items()}
        for angle, f in self.turns.items():
            term.turn(Lin.of(exprs.into(angle)), form(f))
        return term

    def mapped(self, form: Callable[[Lin], Lin]) -> Term:
        """The term with each form changed, without its rest, turns and limits."""
        term = Term(self.context, phase=form(self.phase), indices=self.indices.copy())
        term.trail = self.trail
        for name in _TUPLES:
            setattr(term, name, [tuple(map(form, s)) for s in getattr(self, name)])
        term.rotations = [d.mapped(form) for d in self.rotations]
        term.deltas, term.wholes = list(map(form, self.deltas)), list(map(form, self.wholes))
        for base, power in self.powers.items():
            term.weigh(form(base), power)
        return term


class Outcome(NamedTuple):
    """What a rule did, in plain words, and the terms whose sum equals the old term.

    With an ``opening``, the trail of the one term is worth showing. The opening names the step
    to the start of the trail, and is empty if that only rewrites the term as a graph.
    """

    rule: str
    terms: list[Term]
    opening: str | None = None


_TUPLES = "three_js", "six_js", "nine_js", "triads", "projections"


def count_structure(expr: Basic) -> tuple[int, int]:
    """The numbers of bound variables and of nodes other than guards. A square counts twice."""
    binders = len(expr.args) - 1 if isinstance(expr, Binder | ExprWithLimits) else 0
    nodes = int(isinstance(expr, Node) and not expr.is_guard)
    times = abs(int(expr.exp)) if expr.is_Pow and expr.exp.is_Integer else 1
    for arg in expr.args:
        if arg.args:
            more_binders, more_nodes = count_structure(arg)
            binders, nodes = binders + more_binders, nodes + more_nodes
    return binders * times, nodes * times


def _better_negated(base: Lin, term: Term) -> bool:
    return -base in term.powers or base.negative_looking


class _LazyExprs:
    def __init__(self, values: Mapping[Expr, Lin]) -> None:
        self._values = values

    def into(self, expr: Expr) -> Expr:
        found = {x: self._values[x].expr for x in expr.free_symbols if x in self._values}
        if not found:
            return expr
        if expr.has(ExprWithLimits, Derivative, Subs, Lambda):
            return expr.subs(found, simultaneous=True)
        return expr.xreplace(found)


def triad_key(triad: Iterable[Lin]) -> frozenset[tuple[Lin, int]]:
    """The same for every order of the three momenta."""
    momenta = list(triad)
    return frozenset((j, momenta.count(j)) for j in momenta)
