"""What holds wherever a term is not zero: equations, whole numbers and inequalities."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from math import inf

from sympy import Basic, Eq, Expr, GreaterThan, Integral, LessThan, Mul, Sum, conjugate

from racahpy.algebra._forms import QUARTER_TURN, nine_j_forms
from racahpy.algebra._lattice import EvenForms
from racahpy.algebra._linear import HALF, Equations, Lin, ratio, total
from racahpy.algebra._term import Symbol, Term, triad_key
from racahpy.nodes import Binder, Node, Projection, Triad
from racahpy.nodes._support import even_part

_DEPTH = 3  # how many inequalities one proof may add up
_LESS_THAN_A_STEP = Fraction(1, 4)


def foreign_nodes(product: Expr) -> Iterator[Node]:
    """The nodes whose vanishing makes the product vanish."""
    for factor in Mul.make_args(product):
        while isinstance(factor, conjugate) or (factor.is_Pow and factor.exp.is_positive):
            factor = factor.args[0]
        if isinstance(factor, Node):
            yield factor
        elif isinstance(factor, Binder | Sum | Integral):
            bound = set(factor.bound_symbols)
            for node in foreign_nodes(factor.function):
                if not any(bound & x.free_symbols for x in node.quantum_numbers):
                    yield node


class Facts:
    """The consequences of a term's symbols and guards. A False answer only means "not proved"."""

    def __init__(self, term: Term) -> None:
        self.term = term
        self.node_triads = list(term.node_triads())
        self.node_slots = list(term.node_slots())
        self.balances = [s[3] + s[4] + s[5] for s in term.three_js]
        self.foreign_guards: set[Basic] = set()
        self.bounds: list[Lin] = []
        self._foreign_evens: list[Lin] = []
        self.foreign = list(foreign_nodes(term.rest))
        for node in self.foreign:
            for condition in node.support():
                if condition != node:
                    self._learn(condition)
        self.triads = self.node_triads + term.triads
        self.slots = self.node_slots + term.projections
        self.equations = Equations()
        leftovers = [self.equations.add(form) for form in self.balances + term.deltas]
        self._unsolvable = any(leftovers)
        self.reduce = self.equations.reduce

    @staticmethod
    def balances_of(term: Term) -> list[Lin]:
        """The sums of projections that the term's nodes make zero."""
        if next(foreign_nodes(term.rest), None) is not None:
            return Facts(term).balances
        return [s[3] + s[4] + s[5] for s in term.three_js]

    def _learn(self, condition: Basic) -> None:
        if isinstance(condition, Triad):
            self.node_triads.append(tuple(map(Lin.of, condition.args)))
        elif isinstance(condition, Projection):
            self.node_slots.append(tuple(map(Lin.of, condition.args)))
        elif (even := even_part(condition)) is not None:
            self._foreign_evens.append(Lin.of(even))
        elif isinstance(condition, Eq):
            self.balances.append(Lin.of(condition.lhs - condition.rhs))
        elif isinstance(condition, GreaterThan | LessThan):
            self.bounds.append(Lin.of(condition.gts - condition.lts))
        elif isinstance(condition, Node) and condition not in self.foreign_guards:
            self.foreign_guards.add(condition)
            for further in condition.support():
                self._learn(further)

    def same(self, a: Lin, b: Lin) -> bool:
        return a == b or not self.reduce(a - b)

    def triad_key(self, triad: Symbol) -> object:
        return triad_key(map(self.reduce, triad))

    @cached_property
    def even_generators(self) -> list[Lin]:
        """Forms that are even, other than four times a quantum number."""
        wholes = [*map(total, self.triads), *(j - m for j, m in self.slots), *self.term.wholes]
        return [2 * form for form in dict.fromkeys(wholes) if form] + self.parities

    @cached_property
    def parities(self) -> list[Lin]:
        """Forms that are even because a symmetry maps a symbol to itself with that phase."""
        found = self._foreign_evens.copy()
        for s in self.term.three_js:
            t = tuple(map(self.reduce, s))
            if not any(t[3:]) or len(set(zip(t, t[3:]))) < 3:
                found.append(total(s[:3]))
        for s in self.term.nine_js:
            t = tuple(map(self.reduce, s))
            if len(set(t)) < 8 and any(phase and form == t for form, phase in nine_j_forms(t)):
                found.append(total(s))
        for d in self.term.rotations:
            if d.beta == QUARTER_TURN and not (self.reduce(d.m) and self.reduce(d.k)):
                found.append(d.j + d.m + d.k)
        return found

    @cached_property
    def even(self) -> EvenForms:
        is_half = self.term.context.is_half
        lattice = EvenForms(is_half)
        for atom, value in self.equations.solved.items():
            if is_half(atom):
                lattice.add(value * (2 if atom.is_integer else 4))
        for form in dict.fromkeys(f for s in self.triads + self.slots for f in s):
            if not all(map(is_half, form.terms)) or 2 * form.const % 1:
                lattice.add(4 * self.reduce(form))
        for form in self.even_generators:
            lattice.add(self.reduce(form))
        return lattice

    def phase_class(self, phase: Lin) -> Lin:
        """The same form for two phases exactly if they are known to agree."""
        return self.even.remainder(self.reduce(phase))

    def is_whole(self, form: Lin) -> bool:
        return not self.phase_class(2 * form)

    @cached_property
    def inequalities(self) -> list[Lin]:
        """Forms that are not negative."""
        found = self.bounds.copy()
        for a, b, c in self.triads:
            found += a, b, c, a + b - c, a + c - b, b + c - a
        for j, m in self.slots:
            found += j, j - m, j + m
        for atom in dict.fromkeys(x for f in found for x in f.terms) | self.equations.solved:
            if atom.is_nonnegative:
                found.append(Lin({atom: 1}, -self._least(atom)))
        return list(dict.fromkeys(map(self.reduce, found)))

    def _least(self, atom: Expr) -> int | Fraction:
        if not (atom.is_positive and self.term.context.is_half(atom)):
            return 0
        return 1 if atom.is_integer else HALF

    @cached_property
    def _rising(self) -> dict[tuple[Expr, bool], list[Lin]]:
        """The inequalities by atom and by the sign of its coefficient."""
        found: dict[tuple[Expr, bool], list[Lin]] = {}
        for form in self.inequalities:
            for atom, c in form.terms.items():
                found.setdefault((atom, c > 0), []).append(form)
        return found

    @cached_property
    def _momenta(self) -> set[Expr]:
        singles = (f for f in self.inequalities if len(f.terms) == 1 and f.const <= 0)
        return {x for f in singles for x, c in f.terms.items() if c > 0}

    def _doubtful(self, form: Lin) -> list[Expr]:
        """The atoms whose terms could be negative."""
        return [
            x
            for x, c in form.terms.items()
            if c < 0 or not (x in self._momenta or x.is_nonnegative)
        ]

    def is_plainly_positive(self, form: Lin) -> bool:
        """Whether the form is a positive number plus momenta."""
        return form.const > 0 and not self._doubtful(form)

    def is_nonnegative(self, form: Lin) -> bool:
        form = self.reduce(form)
        if self._proves(form, _DEPTH):
            return True
        return bool(form.terms) and self.is_whole(form) and self._proves(form + HALF, _DEPTH)

    def is_positive(self, form: Lin) -> bool:
        form = form.primitive()[1] - _LESS_THAN_A_STEP
        return self.is_nonnegative(form) or self._is_a_mean(self.reduce(form))

    def _is_a_mean(self, form: Lin) -> bool:
        """Whether two inequalities add up to it, as j >= 1/2 follows from m and m + 1 in j."""
        rests = (2 * form - known for known in self.inequalities)
        return any(self._least_constants.get(Lin(x.terms), inf) <= x.const for x in rests)

    @cached_property
    def _least_constants(self) -> dict[Lin, int | Fraction]:
        """The tightest inequality for each set of slopes."""
        least: dict[Lin, int | Fraction] = {}
        for form in self.inequalities:
            slopes = Lin(form.terms)
            least[slopes] = min(form.const, least.get(slopes, form.const))
        return least

    def is_nonzero(self, form: Lin) -> bool:
        twice = self.phase_class(2 * form)
        return bool(twice and not twice.terms) or any(map(self.is_positive, (form, -form)))

    def _proves(self, form: Lin, depth: int) -> bool:
        doubtful = self._doubtful(form)
        if not doubtful and form.const >= 0:
            return True
        if len(doubtful) > 3 * depth or not depth:
            return False
        options = [(x, self._rising.get((x, form[x] > 0), [])) for x in doubtful or form.terms]
        if doubtful:
            options = [min(options, key=lambda option: len(option[1]))]
        return any(
            self._proves(form.plus(known, -ratio(form[atom], known[atom])), depth - 1)
            for atom, candidates in options
            for known in candidates
        )

    def implies_triad(self, triad: Symbol) -> bool:
        a, b, c = triad
        sides = a + b - c, a + c - b, b + c - a
        return self.is_whole(a + b + c) and all(map(self.is_nonnegative, sides))

    def implies_projection(self, slot: Symbol) -> bool:
        j, m = slot
        return self.is_whole(j - m) and self.is_nonnegative(j - m) and self.is_nonnegative(j + m)

    @cached_property
    def contradictory(self) -> bool:
        """Whether the term is zero at every value."""
        if self._unsolvable or self.even.contradictory:
            return True
        if any(form.const < 0 and not self._doubtful(-form) for form in self.inequalities):
            return True
        least = self._least_constants
        return any(c < 0 and c + least.get(-slopes, -c) < 0 for slopes, c in least.items())
