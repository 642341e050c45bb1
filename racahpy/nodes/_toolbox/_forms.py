"""Linear forms in the symbols of one node, as tuples of integers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import gcd
from operator import add, sub
from typing import Any

from sympy import Add, Expr, Rational, S, default_sort_key

# Entries count quarters, so that half of a sum of momenta is still exact.
UNIT = 4


class Form(tuple):
    """The slopes of a linear form and then its constant, all in quarters."""

    __slots__ = ()

    def __add__(self, other: Any) -> Form:  # type: ignore[override]
        if type(other) is int:
            return Form((*self[:-1], self[-1] + UNIT * other))
        return Form(map(add, self, other))

    def __radd__(self, other: int) -> Form:
        return self + other

    def __sub__(self, other: Any) -> Form:
        return self + -other if type(other) is int else Form(map(sub, self, other))

    def __mul__(self, factor: Any) -> Form:  # type: ignore[override]
        return Form(factor * x for x in self)

    def __neg__(self) -> Form:
        return self * -1

    @property
    def is_number(self) -> bool:
        return not any(self[:-1])

    @property
    def number(self) -> int:
        """The constant, rounded down to a whole number."""
        return self[-1] // UNIT

    @property
    def family(self) -> tuple[int, ...]:
        """What two forms share if they differ by a whole number."""
        return (*self[:-1], self[-1] % UNIT)

    def halved(self) -> Form:
        return Form(x // 2 for x in self)

    def primitive(self) -> tuple[int, Form]:
        """A positive scale in quarters, and the form with coprime whole entries that it scales."""
        scale = gcd(*self)
        return scale, Form(x // scale * UNIT for x in self)

    def at(self, values: Sequence[Form]) -> Form:
        """The form with other forms in place of its symbols. Its slopes must be whole."""
        total = Form((0,) * (len(values[0]) - 1) + self[-1:])
        for slope, value in zip(self, values):
            total += value * (slope // UNIT)
        return total


def _entries(expr: Expr) -> dict[Expr, int]:
    found = {}
    for term in Add.make_args(expr):
        weight, rest = term.as_coeff_Mul(rational=True)
        if weight.q > 2:
            weight, rest = S.One, term
        found[rest] = weight.p * UNIT // weight.q
    return found


class Space:
    """The symbols of some expressions. Whatever is not linear counts as one more symbol."""

    def __init__(self, exprs: Iterable[Expr]) -> None:
        rows = [_entries(x) for x in exprs]
        # Order by first appearance, so that the result follows the slots and not the names.
        names = [sorted(row, key=default_sort_key) if len(row) > 2 else row for row in rows]
        self.symbols = list(dict.fromkeys(x for row in names for x in row if x is not S.One))
        self._basis = [*self.symbols, S.One]
        self.forms = [Form([row.get(x, 0) for x in self._basis]) for row in rows]

    def expr(self, form: Form) -> Expr:
        return Add(*(Rational(n, UNIT) * x for n, x in zip(form, self._basis) if n))

    def step(self, form: Form) -> int | None:
        """A number of quarters that divides the symbolic part at all values, if one is known."""
        step = 0
        for n, x in zip(form, self.symbols):
            if n and not x.is_rational:
                return None
            # A rational symbol stands for a multiple of one half.
            step = gcd(step, n if not n or x.is_integer else n // 2)
        return step

    def is_nonnegative(self, form: Form) -> bool:
        slopes = zip(form, self.symbols)
        return form[-1] >= 0 and all(n > 0 and x.is_nonnegative for n, x in slopes if n)

    def is_whole(self, form: Form) -> bool:
        step = self.step(form)
        return step is not None and not step % UNIT and not form[-1] % UNIT

    def is_never_whole(self, form: Form) -> bool:
        step = self.step(form)
        return step is not None and form[-1] % gcd(step, UNIT) != 0

    def can_vanish(self, form: Form) -> bool:
        if form[-1] and (self.is_nonnegative(form) or self.is_nonnegative(-form)):
            return False
        if self.is_nonnegative(form) and self.expr(form).is_positive:
            return False
        step = self.step(form)
        return not form[-1] % step if step else step is None or not form[-1]

    def is_count(self, form: Form, counts: Sequence[Form] = ()) -> bool:
        """Whether the form is plainly one of 0, 1, 2, ..., given that each of ``counts`` is."""
        rests = [form, *(form - x for x in counts)]
        rests += [rest - x for n, rest in enumerate(rests[1:]) for x in counts[n:]]
        return any(map(self.is_nonnegative, rests)) and any(map(self.is_whole, rests))
