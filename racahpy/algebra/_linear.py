"""Linear forms with rational coefficients, and systems of linear equations.

Quantum numbers, phases and angles are all such forms. They are much cheaper than SymPy's sums.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

from sympy import Add, Expr, Rational, default_sort_key

Number = int | Fraction
HALF = Fraction(1, 2)


def exact(x: Number) -> Number:
    """An int where the number is whole, because ints are much faster."""
    return x.numerator if x.denominator == 1 else x


def from_rational(x: Rational) -> Number:
    return x.p if x.q == 1 else Fraction(x.p, x.q)


def to_rational(x: Number) -> Rational:
    return Rational(x.numerator, x.denominator)


def ratio(a: Number, b: Number) -> Number:
    return a * b if b in (1, -1) else exact(Fraction(a) / b)


@lru_cache(maxsize=8192)
def rank(atom: Expr) -> tuple[Any, ...]:
    """A fixed order of atoms: free symbols, then other expressions, then bound symbols by age."""
    if atom.is_Dummy:
        return 2, atom.dummy_index
    if atom.is_Symbol:
        return 0, atom.name[:1].isupper(), atom.name, sorted(atom.assumptions0.items())
    return 1, default_sort_key(atom)


class Lin:
    """An immutable ``const + sum(coefficient * atom)``. An atom is whatever is not linear."""

    __slots__ = ("_hash", "const", "terms")

    def __init__(self, terms: dict[Expr, Number], const: Number = 0) -> None:
        self.terms, self.const = terms, const
        self._hash: int | None = None

    @staticmethod
    def of(expr: Expr) -> Lin:
        if expr.is_Symbol:
            return Lin({expr: 1})
        total = ZERO
        for part in Add.make_args(expr):
            if part.is_Rational:
                total += from_rational(part)
                continue
            c, atom = part.as_coeff_Mul(rational=True)
            total = total.plus(Lin.of(atom) if atom.is_Add else Lin({atom: 1}), from_rational(c))
        return total

    @property
    def expr(self) -> Expr:
        parts = (x if c == 1 else to_rational(c) * x for x, c in self.terms.items())
        return Add(to_rational(self.const), *parts)

    def plus(self, other: Lin, factor: Number) -> Lin:
        """``self + factor * other``."""
        terms = self.terms.copy()
        for atom, c in other.terms.items():
            if total := terms.get(atom, 0) + factor * c:
                terms[atom] = total if type(total) is int else exact(total)
            else:
                terms.pop(atom, None)
        return Lin(terms, exact(self.const + factor * other.const) if other.const else self.const)

    def __add__(self, other: Lin | Number) -> Lin:
        if isinstance(other, Lin):
            return self.plus(other, 1)
        return Lin(self.terms, exact(self.const + other))

    def __sub__(self, other: Lin | Number) -> Lin:
        return self.plus(other, -1) if isinstance(other, Lin) else self + -other

    def __neg__(self) -> Lin:
        return Lin({x: -c for x, c in self.terms.items()}, -self.const)

    def __mul__(self, factor: Number) -> Lin:
        return ZERO.plus(self, factor)

    __rmul__ = __mul__

    def __getitem__(self, atom: Expr) -> Number:
        return self.terms.get(atom, 0)

    def __bool__(self) -> bool:
        return bool(self.terms or self.const)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Lin) and self.const == other.const and self.terms == other.terms

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash((frozenset(self.terms.items()), self.const))
        return self._hash

    def __repr__(self) -> str:
        return str(self.expr)

    @property
    def key(self) -> tuple[Any, ...]:
        """For sorting."""
        return sorted((rank(x), -c) for x, c in self.terms.items()), self.const

    @property
    def negative_looking(self) -> bool:
        """Whether the first coefficient is negative: true of just one of f and -f."""
        return (self.terms[min(self.terms, key=rank)] if self.terms else self.const) < 0

    def unsigned(self) -> Lin:
        return -self if self.negative_looking else self

    def part(self, atoms: Container[Expr]) -> Lin:
        """The terms in these atoms alone."""
        return Lin({x: c for x, c in self.terms.items() if x in atoms})

    def without(self, atom: Expr) -> Lin:
        return Lin({x: c for x, c in self.terms.items() if x != atom}, self.const)

    def primitive(self) -> tuple[Number, Lin]:
        """A positive scale, and a form with coprime whole coefficients."""
        numbers = [*self.terms.values(), self.const]
        top = math.gcd(*(c.numerator for c in numbers))
        scale = ratio(top or 1, math.lcm(*(c.denominator for c in numbers)))
        return scale, self if scale == 1 else self * ratio(1, scale)

    def subs(self, values: Mapping[Expr, Lin]) -> Lin:
        """Replace whole atoms, all at once."""
        if not (found := [x for x in self.terms if x in values]):
            return self
        total = Lin({x: c for x, c in self.terms.items() if x not in values}, self.const)
        for atom in found:
            total = total.plus(values[atom], self.terms[atom])
        return total

    def mentions(self, symbols: Container[Expr]) -> bool:
        """Whether one of the symbols occurs, even inside an atom."""
        return any(
            x in symbols if x.is_Symbol else any(s in symbols for s in x.free_symbols)
            for x in self.terms
        )


ZERO = Lin({})


def constant(x: Number) -> Lin:
    return Lin({}, exact(x))


def total(forms: Iterable[Lin]) -> Lin:
    return sum(forms, ZERO)


def linear_pieces(expr: Expr, symbols: Container[Expr]) -> Iterator[Lin]:
    """Linear forms through which alone an expression depends on the symbols."""
    if not any(s in symbols for s in getattr(expr, "free_symbols", ())):
        return
    if isinstance(expr, Expr) and (form := Lin.of(expr)).terms.keys() != {expr}:
        yield from pieces_of(form, symbols)
    elif expr.is_Symbol and not expr.args:
        yield Lin({expr: 1})
    else:
        for arg in expr.args:
            yield from linear_pieces(arg, symbols)


def pieces_of(form: Lin, symbols: Container[Expr]) -> Iterator[Lin]:
    """As ``linear_pieces``, for a form."""
    if part := form.part(symbols):
        yield part
    for atom in form.terms:
        if atom.args:
            yield from linear_pieces(atom, symbols)


def _last_atom(form: Lin) -> Expr | None:
    return max(form.terms, key=rank, default=None)


class Equations:
    """Linear equations, kept solved. ``choose`` picks the atom to solve a form for, if any."""

    def __init__(self, choose: Callable[[Lin], Expr | None] = _last_atom) -> None:
        self.solved: dict[Expr, Lin] = {}
        self._choose = choose

    def copy(self) -> Equations:
        other = Equations(self._choose)
        other.solved = self.solved.copy()
        return other

    def reduce(self, form: Lin) -> Lin:
        return form.subs(self.solved) if self.solved else form

    def add(self, form: Lin) -> Lin:
        """Require ``form = 0``. Returns zero, or the rest of a form with no atom to solve for."""
        form = self.reduce(form)
        if (atom := self._choose(form)) is None:
            return form
        step = {atom: form.without(atom) * ratio(-1, form[atom])}
        self.solved = {x: value.subs(step) for x, value in self.solved.items()} | step
        return ZERO


def solver_for(unknowns: Container[Expr]) -> Equations:
    """Equations that are solved for the unknowns alone, without fractions where possible."""

    def choose(form: Lin) -> Expr | None:
        found = [x for x in form.terms if x in unknowns]
        return max(found, key=lambda x: (abs(form[x]) == 1, rank(x)), default=None)

    return Equations(choose)
