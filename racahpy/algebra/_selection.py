"""Selection rules: conditions that hold wherever an expression is not zero."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from sympy import Abs, And, Basic, Eq, Expr, Mod, Not, Or, Rational, S, Symbol

from racahpy.algebra._cases import KEEPING_SYMBOLS, Case, cases_of
from racahpy.algebra._linear import Lin, constant, ratio, to_rational, total
from racahpy.algebra._simplify import Run, as_scalar
from racahpy.algebra._spectroscopy import Line, wording
from racahpy.coefficients._halves import twice


class SelectionRules:
    """What ``selection_rules`` returns. It prints the conditions that all terms share.

    >>> import racahpy as rp
    >>> rules = rp.selection_rules(rp.parse("ThreeJ(Jf, 1, Ji, -M, 0, M)"))
    >>> rules.allows({"Jf": 3, "Ji": 1})
    False
    """

    def __init__(self, expr: Expr) -> None:
        run = Run(expr, 0, rules=KEEPING_SYMBOLS)
        self._expr, self._context, self._cases = expr, run.context, cases_of(run.terms)
        self._symbols = {x for x in expr.free_symbols if isinstance(x, Symbol)}

    @cached_property
    def condition(self) -> Basic:
        """A SymPy boolean that is true wherever the expression is not zero."""
        parts = [set(And.make_args(And(*_conditions(case)))) for case in self._cases]
        shared = set.intersection(*parts) if parts else set()
        return And(*shared, Or(*(And(*(part - shared)) for part in parts)))

    def allows(self, values: Mapping[Any, Any]) -> bool:
        """False only if the expression is zero at ``{symbol: number}``.

        A key may be a symbol's name. Symbols that are left out may take any value.
        """
        point = {}
        for key, value in values.items():
            if self._context.is_half(x := self._symbol(key)):
                point[x] = constant(ratio(twice(value), 2))
        if any(x.is_integer and value.const % 1 for x, value in point.items()):
            return False
        return any(case.allows(point) for case in self._cases)

    def changes(self, final: Any, initial: Any) -> set[Rational]:
        """The values that ``final - initial`` can have where the expression is not zero."""
        final, initial = self._symbol(final), self._symbol(initial)
        found: set[Rational] = set()
        for case in self._cases:
            if (values := case.values(Lin.of(final - initial))) is None:
                raise ValueError(
                    f"no rule limits {final} - {initial} to a finite set; "
                    "the rank of the operator must be a number, and an integral over 2*pi needs "
                    "quantum numbers that are declared whole"
                )
            found.update(map(to_rational, values))
        return found

    def _symbol(self, key: Any) -> Expr:
        if key in self._symbols:
            return key
        named = [x for x in self._symbols if x.name == key] if isinstance(key, str) else []
        if len(named) == 1:
            return named[0]
        if isinstance(key, Symbol) and all(x.name != key.name for x in self._symbols):
            return key  # it may have cancelled, and then nothing depends on it
        names = ", ".join(sorted(x.name for x in self._symbols)) or "none"
        raise ValueError(
            f"{key!r} is not one of the expression's symbols ({names}); "
            "symbols of one name differ if their assumptions do"
        )

    @cached_property
    def _lines(self) -> list[Line]:
        return wording(self._expr, self._cases)

    def __repr__(self) -> str:
        return "\n".join(line.text for line in self._lines)

    def latex(self) -> str:
        """The rules for math mode. They need ``amsmath`` alone."""
        rows = r" \\ ".join(f"& {line.tex}" for line in self._lines)
        return rf"\begin{{aligned}} {rows} \end{{aligned}}"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex()}$"


def _conditions(case: Case) -> Iterator[Basic]:
    term = case.term
    yield from map(_is_zero, term.deltas)
    for triad in term.triads:
        a, b, c = (x.expr for x in sorted(triad, key=lambda x: (not x.terms, x.key)))
        yield from (Abs(a - b) <= c, c <= a + b, _is_whole(total(triad)))
    for j, m in term.projections:
        yield j.expr >= 0 if j == m else Abs(m.expr) <= j.expr
        yield _is_whole(j - m)
    yield from map(_is_whole, term.wholes)
    yield from (Eq(guard, 1) for guard in case.guards)
    for equations, phase in case.zeros:
        is_odd = S.true if phase is None else Eq(Mod(phase.expr, 2), 1)
        yield Not(And(*map(_is_zero, equations), is_odd))


def _is_zero(form: Lin) -> Basic:
    form = form.unsigned()
    left = Lin({x: c for x, c in form.terms.items() if c > 0})
    return Eq(left.expr, (left - form).expr)


def _is_whole(form: Lin) -> Basic:
    scale = form.primitive()[0].denominator
    terms = {x: c for x, c in form.terms.items() if c % 1 or not x.is_integer}
    return Eq(Mod((Lin(terms, form.const).unsigned() * scale).expr, scale), 0)


def selection_rules(expr: Any) -> SelectionRules:
    """The conditions under which an integral or a matrix element can be non-zero.

    They are the triangle, projection, parity and whole-number conditions, and the zeros that a
    symmetry forces. A value that they allow may still vanish by accident.

    >>> import racahpy as rp
    >>> from sympy import conjugate, cos
    >>> lf, li = rp.momenta("lf li", integer=True)
    >>> mf, mi = rp.projections("mf mi", integer=True)
    >>> at = theta, phi = rp.angles("theta phi")
    >>> f = conjugate(rp.Ylm(lf, mf, *at)) * cos(theta) * rp.Ylm(li, mi, *at)
    >>> rules = rp.selection_rules(rp.SphereIntegral(f, *at))
    >>> rules
    Delta l = +-1; Delta m = 0
    >>> rules.allows({lf: 2, li: 0}), sorted(rules.changes(lf, li))
    (False, [-1, 1])
    """
    return SelectionRules(as_scalar(expr, "selection_rules"))
