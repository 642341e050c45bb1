"""Closed forms of 3j, Clebsch-Gordan, 6j and 9j symbols, generated from their general sums."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from sympy import Add, And, Eq, Expr, KroneckerDelta, Mul, Piecewise, S

from racahpy._limits import Limit
from racahpy.nodes._coupling import ClebschGordan, Coupling, NineJ, SixJ, ThreeJ
from racahpy.nodes._toolbox._arrangements import SQUARE, three_j_order
from racahpy.nodes._toolbox._factorials import Formula, summed
from racahpy.nodes._toolbox._forms import Form, Space
from racahpy.nodes._toolbox._general_sums import nine_j_formula, six_j_series, three_j_series
from racahpy.nodes._toolbox._writing import (
    Condition,
    counts_of,
    needed_guards,
    quotient,
    short_phase,
    written,
)

CASES = Limit("CASES", 200)
_LARGEST_FACTORIAL = 100_000


class Budget(NamedTuple):
    """The most terms of a sum, less one, and the most linear factors of a formula."""

    terms: int
    factors: int


_TABLE = Budget(5, 44)
_ON_REQUEST = Budget(12, 240)


class Found(NamedTuple):
    """A formula and what it takes to write it.

    ``imbalance`` must be zero. With zero projections, half the sum of the momenta must be whole.
    """

    space: Space
    formula: Formula
    conditions: list[Condition]
    imbalance: Expr
    half_sum: Form | None

    @property
    def is_short(self) -> bool:
        """Whether its factorials, if any, all grow with one and the same symbol."""
        return len({x.primitive()[1] for x in map(_slopes, self.formula.factorials)}) <= 1

    def expr(self) -> Expr:
        if not self.formula.rational:
            return S.Zero
        counts = [x for condition in self.conditions for x in counts_of(condition)]
        guards = [_delta(self.imbalance), *needed_guards(self.space, self.conditions)]
        if (half := self.half_sum) is not None:
            if not self.space.is_count(half, counts):
                # No guard would do, since half the sum may be a quarter, which a node refuses.
                guards.append((1 + S.NegativeOne ** self.space.expr(half * 2)) / 2)
            counts.append(half)
        return written(self.space, self.formula, counts, guards)


def _slopes(form: Form) -> Form:
    return Form((*form[:-1], 0))


def _delta(total: Expr) -> Expr:
    """KroneckerDelta(total, 0), with terms on both sides."""
    first = [x for x in Add.make_args(total) if not x.could_extract_minus_sign()]
    return KroneckerDelta(Add(*first), Add(*first) - total)


def closed_form(node: Expr) -> Expr | None:
    """One short formula that equals the node at every value, allowed or not, or None."""
    is_known = type(node) in (ThreeJ, ClebschGordan, SixJ, NineJ)
    return _closed_form(node, _TABLE) if is_known else None


@lru_cache(maxsize=2048)
def _closed_form(node: Coupling, budget: Budget, any_factorials: bool = False) -> Expr | None:
    best = None
    for found in _formulas(node, budget):
        if not isinstance(found, Found):
            return found
        if best is None or len(found.formula.factorials) < len(best.formula.factorials):
            best = found
    if best is not None and (any_factorials or best.is_short or not best.formula.rational):
        return best.expr()
    return _vector_nine_j(node, budget) if isinstance(node, NineJ) else None


def _balanced(node: Coupling) -> Iterator[tuple[list[Expr], Expr]]:
    """The arguments with projections that add to zero, in each way, and what they did add to."""
    args = three_j_order(node.args) if isinstance(node, ClebschGordan) else list(node.args)
    if not node.balance or (total := Add(*args[3:])) == 0:
        yield args, S.Zero
        return
    for n in 5, 4, 3:
        if not args[n].is_number or total.is_number:
            yield [*args[:n], args[n] - total, *args[n + 1 :]], total


def _formulas(node: Coupling, budget: Budget) -> Iterator[Found | Expr]:
    kind = ThreeJ if isinstance(node, ClebschGordan) else type(node)
    for args, imbalance in _balanced(node):
        space = Space(args)
        forms = space.forms
        conditions = [tuple(forms[n] for n in places) for places in (*kind.pairs, *kind.triads)]
        counts = [x for condition in conditions for x in counts_of(condition)]
        half = None
        if kind is ThreeJ and not any(map(any, forms[3:])):
            counts.append(half := (forms[0] + forms[1] + forms[2]).halved())
        elif not any(x.is_number for x in counts):
            continue
        if any(space.is_never_whole(x) or (x.is_number and x.number < 0) for x in counts):
            yield S.Zero
        elif max(abs(x.number) for x in counts) <= _LARGEST_FACTORIAL:
            formula = _formula(node, space, budget)
            if formula is not None:
                yield Found(space, formula, conditions, imbalance, half)


def _formula(node: Coupling, space: Space, budget: Budget) -> Formula | None:
    if isinstance(node, NineJ):
        return nine_j_formula(space, *budget)
    series = (six_j_series if isinstance(node, SixJ) else three_j_series)(space.forms, budget.terms)
    formula = None if series is None else summed(series, budget.factors)
    if formula and isinstance(node, ClebschGordan):
        a, b, c, _, _, r = space.forms
        formula.phase += a - b - r
        formula.multiply([(c * 2 + 1, 1)])
    return formula


def _with_corner(node: NineJ, corner: Expr) -> Iterator[list[Expr]]:
    """The arrangements of equal value that have this entry last."""
    for slots, is_odd in SQUARE:
        if not is_odd and node.args[slots[8]] == corner:
            yield [node.args[n] for n in slots]


def _vector_nine_j(node: NineJ, budget: Budget) -> Expr | None:
    """{a b c; d e c; g g 1} as one 6j symbol: the scalar product of two vectors, recoupled."""
    for a, b, c, d, e, f, g, h, _ in _with_corner(node, S.One) if S.One in node.args else ():
        if c != f or g != h:
            continue
        six_j = SixJ(a, b, c, e, d, g)
        if isinstance(six_j, SixJ) and (formula := _closed_form(six_j, budget)) is not None:
            six_j = formula
        space = Space([a, b, c, e, d, g, S.One])
        x, y, one = space.forms[2], space.forms[5], space.forms[6]
        triads = [tuple(space.forms[n] for n in places) for places in SixJ.triads]
        counts = [form for triad in triads for form in counts_of(triad)]
        phase = short_phase(space, space.forms[1] + space.forms[4] + x + y, counts)
        above = a * (a + 1) + e * (e + 1) - b * (b + 1) - d * (d + 1)
        guards = needed_guards(space, [(x, x, one), (y, y, one)])
        roots = [z for j in (c, g) for z in (j, j + 1, 2 * j + 1)]
        return quotient(Mul(S.Half, phase, above, six_j, *guards), roots=roots)
    return None


def closed_form_cases(node: Expr) -> Expr | None:
    """The node as one formula or as a table of cases, or None if it has no closed form."""
    if type(node) not in (ThreeJ, ClebschGordan, SixJ, NineJ):
        return None
    if all(x.is_number for x in node.args):
        return node.func(*node.args)
    formula = _closed_form(node, _ON_REQUEST)
    if formula is None:
        formula = _cases(node)
    if formula is None:
        formula = _closed_form(node, _ON_REQUEST, any_factorials=True)
    if formula is None and isinstance(node, NineJ):
        formula = _as_six_j(node)
    if formula is None or not isinstance(node, NineJ):
        return formula
    return formula.xreplace({x: _expanded(x) for x in formula.atoms(SixJ)})


def _expanded(node: Expr) -> Expr:
    cases = closed_form_cases(node)
    return node if cases is None else cases


def _steps(top: Expr) -> list[Expr]:
    return [top - n for n in range(int(2 * top) + 1)]


# A slot, and the values to one of which it must be equal.
Choice = tuple[int, list[Expr]]


def _choices(node: Coupling, small: tuple[int, ...]) -> list[Choice]:
    """What is left open beside the numbers in the slots ``small``."""
    args, found = node.args, []
    for places in node.triads:
        others = [n for n in places if n not in small]
        if len(others) == 2 and not (args[others[0]] - args[others[1]]).is_number:
            kept, moved = others[::-1] if args[others[1]].is_number else others
            (number,) = (args[n] for n in places if n in small)
            found.append((moved, [args[kept] + step for step in _steps(number)]))
    return found + [
        (m, _steps(args[j])) for j, m in node.pairs if j in small and not args[m].is_number
    ]


def _cases(node: Coupling) -> Expr | None:
    """A case for each value of the differences and the projection that a small momentum bounds."""
    slots = [(n,) for n in sorted({n for places in node.triads for n in places})]
    groups = node.triads if isinstance(node, NineJ) else slots
    numeric = [x for x in groups if all(node.args[n].is_number for n in x)]
    if not numeric:
        return None
    small = min(numeric, key=lambda x: sum(node.args[n] for n in x))
    if max(node.args[n] for n in small) > _ON_REQUEST.terms:
        return None
    choices = _choices(node, small)
    if not choices or Mul(*(len(values) for _, values in choices)) > CASES.value:
        return None
    cases = []
    for values in product(*(values for _, values in choices)):
        args, tests = list(node.args), []
        for (slot, _), value in zip(choices, values):
            tests.append(Eq(args[slot], value))
            args[slot] = value
        if S.false in tests:
            continue
        special = node.func(*args)
        if isinstance(special, Coupling):
            special = _closed_form(special, _ON_REQUEST, any_factorials=True)
        if special is None:
            return None
        if special != 0:
            cases.append((special, And(*tests)))
    return Piecewise(*cases, (S.Zero, True))


def _as_six_j(node: NineJ) -> Expr | None:
    """A 9j symbol with a small entry as the few terms of its sum over three 6j symbols."""
    corner = min((x for x in node.args if x.is_number), default=None)
    if corner is None or (2 * corner + 1) ** 3 > CASES.value:
        return None
    a, b, c, d, e, f, g, h, i = next(_with_corner(node, corner))
    return Add(
        *(
            S.NegativeOne ** (2 * x)
            * (2 * x + 1)
            * SixJ(a, b, c, f, i, x)
            * SixJ(d, e, f, b, x, h)
            * SixJ(g, h, i, x, a, d)
            for x in (a + step for step in _steps(i))
        )
    )
