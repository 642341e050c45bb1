"""Selection rules in the words of a spectroscopist."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from sympy import Expr, Mul, Symbol, preorder_traversal

from racahpy.algebra._cases import Case, Zero
from racahpy.algebra._facts import Facts
from racahpy.algebra._layout import as_text
from racahpy.algebra._linear import HALF, Lin, Number, ratio, to_rational
from racahpy.algebra._phases import Phases
from racahpy.algebra._term import Term
from racahpy.algebra._transitions import Transition, transitions
from racahpy.nodes import Node, from_sympy, latex


class Line(NamedTuple):
    """The same words for a terminal and for math mode."""

    text: str
    tex: str


_SIGNS = {"=": "=", ">=": r"\ge", "<=": r"\le"}


def _words(text: str) -> Line:
    before, after = r"\ " * text.startswith(" "), r"\ " * text.endswith(" ")
    return Line(text, before + as_text(text) + after)


def _math(expr: Expr) -> Line:
    return Line(str(expr), latex(expr))


def _joined(*parts: Line | str) -> Line:
    lines = [_words(x) if isinstance(x, str) else x for x in parts]
    return Line("".join(x.text for x in lines), " ".join(x.tex for x in lines))


def _listed(lines: Iterable[Line], gap: str = ", ") -> Line:
    texts, texs = zip(*lines)
    return Line(gap.join(texts), {", ": r",\ ", "; ": r";\quad "}[gap].join(texs))


def _relation(left: Line, sign: str, right: Line) -> Line:
    return Line(f"{left.text} {sign} {right.text}", f"{left.tex} {_SIGNS[sign]} {right.tex}")


def _balanced(form: Lin, sign: str) -> Line:
    """A form against zero, with no minus signs."""
    left = Lin({x: c for x, c in form.terms.items() if c > 0})
    if not left.terms:
        return _relation(_math(Lin((-form).terms).expr), "<=", _math(to_rational(form.const)))
    if len(left.terms) < len(form.terms) and form.const > 0:
        left += form.const
    return _relation(_math(left.expr), sign, _math((left - form).expr))


def _numbers(values: set[Number]) -> Line:
    lines = []
    for size in sorted({max(x, -x) for x in values}):
        sign = "+" * (size in values) + "-" * (-size in values) if size else ""
        number = _math(to_rational(size))
        lines.append(Line(sign + number.text, sign.replace("+-", r"\pm ") + number.tex))
    return _listed(lines)


def _delta(pair: Transition) -> Line:
    if pair.stem:
        return Line(f"Delta {pair.stem}", rf"\Delta {latex(Symbol(pair.stem))}")
    final, initial = _math(pair.final), _math(pair.initial)
    return Line(*(f"{a} - {b}" for a, b in zip(final, initial)))


class _Wording:
    """Says each condition that all cases share, unless it follows from what has been said."""

    def __init__(self, expr: Expr, cases: Sequence[Case]) -> None:
        self.cases, self.context = cases, cases[0].term.context
        self.pairs = transitions(expr, cases)
        self.changes = {x: found for x in self.pairs if (found := self._changes(x, cases))}
        self.signed: list[Transition] = []
        # That the states exist goes without saying.
        states = [x for x in preorder_traversal(expr) if isinstance(x, Node) and x.angles]
        states = [
            x for x in states if all(n.free_symbols <= expr.free_symbols for n in x.quantum_numbers)
        ]
        self.said = Term(self.context, Mul(*dict.fromkeys(states)))
        slots = dict.fromkeys(s for case in cases for s in case.term.projections)
        self.said.projections = [(j, m) for j, m in slots if j.terms and m.terms and j != m]
        for guard in cases[0].guards if self.pairs else ():
            if not (guard._is_plain or any({*x[:2]} <= guard.free_symbols for x in self.pairs)):
                self.said.rest *= guard

    @staticmethod
    def _changes(pair: Transition, cases: Sequence[Case]) -> set[Number] | None:
        found: set[Number] = set()
        for case in cases:
            if (values := case.values(pair.change, is_thorough=bool(pair.stem))) is None:
                return None
            found |= values
        return found

    def deltas(self) -> Iterator[Line]:
        for pair in self.pairs:
            link, values = self._link(pair), self.changes.get(pair)
            if link is not None:
                self.said.deltas.append(pair.change - link)
                right = _math(link.expr)
            elif values:
                self.said.deltas += [pair.change - x for x in values if len(values) == 1]
                right = _numbers(values)
            else:
                continue
            if pair.stem and (link is not None or values != {-x for x in values or ()}):
                self.signed.append(pair)
            yield _relation(_delta(pair), "=", right)

    def _link(self, pair: Transition) -> Lin | None:
        """The change in terms of symbols that belong to no pair."""
        paired = {x for other in self.pairs for x in other[:2]}
        for form in self.cases[0].term.deltas:
            link = pair.change.plus(form, -1 if form[pair.final] == 1 else 1)
            if (
                link.terms
                and not link.mentions(paired)
                and not any(case.facts.reduce(form) for case in self.cases)
            ):
                return link
        return None

    def _is_news(self, guard: Term) -> bool:
        if not all(_implies(case.facts, guard) for case in self.cases):
            return False
        if _implies(Facts(self.said), guard):
            return False
        for pair, values in self.changes.items():
            given = (Case(self.said).given_zero(pair.change - x) for x in values)
            if all(case.is_empty or _implies(case.facts, guard) for case in given):
                return False
        self.said = self.said.times(guard)
        return True

    def conditions(self) -> Iterator[Line]:
        context, first = self.context, self.cases[0]
        for form in first.term.deltas:
            if self._is_news(Term(context, deltas=[form])):
                yield _balanced(form.unsigned(), "=")
        for triad in first.term.triads:
            is_changing = any(sum(j.expr in pair[:2] for j in triad) == 2 for pair in self.changes)
            if not is_changing and self._is_news(Term(context, triads=[triad])):
                yield _joined("triangle (", _listed(_math(j.expr) for j in triad), ")")
        for j, m in first.term.projections:
            if not j.terms and self._is_news(Term(context, projections=[(j, m)])):
                values = {j.const - n for n in range(int(2 * j.const) + 1)}
                yield _relation(_math(m.unsigned().expr), "=", _numbers(values))
        for form in first.bounds:
            if self._is_news(Term(context, projections=[(form, form)])):
                yield _balanced(form, ">=")
        for form in sorted(first.wholes, key=lambda x: -x.primitive()[0].denominator):
            if self._is_news(Term(context, wholes=[form])):
                yield _parity(form)
        said = Facts(self.said)
        for guard in first.guards:
            is_known = guard in {*said.foreign, *said.foreign_guards}
            if not (is_known or guard._is_plain) and all(guard in x.guards for x in self.cases):
                yield _math(guard)

    def zeros(self) -> Iterator[Line]:
        shown: list[Zero] = []
        found = [(zero, case) for case in self.cases for zero in case.zeros]
        for zero, case in sorted(found, key=lambda x: sum(len(f.terms) for f in x[0].equations)):
            for wider in zero, zero._replace(equations=(*zero.equations, *case.term.deltas)):
                guards = wider.as_guards(case.term)
                if self._is_dull(wider, Case(case.term.times(guards), shown)):
                    break
                if all(x.given(guards).is_empty for x in self.cases):
                    shown.append(wider)
                    yield self._zero(wider, case)
                    break

    def _is_dull(self, zero: Zero, region: Case) -> bool:
        """Whether the zeros said so far cover the region, or it concerns a single level."""
        if region.is_empty or zero.phase is not None and any(x.const for x in zero.equations):
            return True
        return any(
            all(region.given_zero(pair.change - x).is_empty for x in values)
            for pair, values in self.changes.items()
        )

    def _zero(self, zero: Zero, case: Case) -> Line:
        said, parts = Case(Term(self.context, deltas=self.said.deltas)), []
        whole = said.given_zero(*zero.equations)
        for pair in self.pairs:
            change = whole.facts.reduce(pair.change)
            is_idle = any(len(x.terms) == 1 and x.mentions(pair[:2]) for x in zero.equations)
            if not (change.terms or is_idle) and said.facts.reduce(pair.change).terms:
                parts.append(_relation(_delta(pair), "=", _numbers({change.const})))
                said = said.given_zero(pair.change - change)
        for form in sorted(zero.equations, key=lambda x: len(x.terms)):
            if said.facts.reduce(form):
                said = said.given_zero(form)
                if len((short := self._with_stems(form)).terms) == 1:
                    short *= ratio(1, *short.terms.values())
                parts.append(_balanced(short.unsigned(), "="))
        plain = Case(case.term).given_zero(*zero.equations)
        if zero.phase is not None and plain.facts.phase_class(zero.phase + 1):
            return _joined(self._oddness(zero.phase, plain), " at ", _listed(parts))
        return _listed(parts)

    def _with_stems(self, form: Lin) -> Lin:
        """A quantum number that does not change goes by its stem."""
        kept = (pair for pair, values in self.changes.items() if values == {0} and pair.stem)
        names = {x: Symbol(pair.stem) for pair in kept for x in pair[:2]}
        return Lin.of(form.expr.xreplace(names))

    def _oddness(self, phase: Lin, case: Case) -> Line:
        for pair, values in self.changes.items():
            if not phase.mentions(pair[:2]):
                continue
            given = {x: case.given_zero(pair.change - x) for x in values}
            classes = {x: y.facts.phase_class(phase) for x, y in given.items() if not y.is_empty}
            if not any(form.terms for form in classes.values()) and any(classes.values()):
                return _relation(_delta(pair), "=", _numbers({x for x in classes if classes[x]}))
        return _parity(Phases(case.facts).shortest(phase + 1) * HALF)


def _parity(form: Lin) -> Line:
    """That the form is whole."""
    form = form.unsigned()
    if (
        any(c % 1 for c in form.terms.values())
        and not any(2 * c % 1 for c in form.terms.values())
        and not 2 * form.const % 1
    ):
        return _joined(_math(Lin((2 * form).terms).expr), " odd" if form.const % 1 else " even")
    if not form.const % HALF:
        return _joined(_math(Lin(form.terms).expr), " half-odd" if form.const % 1 else " whole")
    return _joined(_math(form.expr), " whole")


def _implies(facts: Facts, guard: Term) -> bool:
    return (
        not any(map(facts.reduce, guard.deltas))
        and all(map(facts.implies_triad, guard.triads))
        and all(map(facts.implies_projection, guard.projections))
        and all(map(facts.is_whole, guard.wholes))
    )


def wording(expr: Expr, cases: Sequence[Case]) -> list[Line]:
    """A line of changes, one of further conditions, and one for each forbidden combination."""
    if not cases:
        return [_words("forbidden for all quantum numbers")]
    usual = [case for case in cases if not case.half_odd] or cases
    words = _Wording(from_sympy(expr), usual)
    groups = list(words.deltas()), list(words.conditions())
    lines = [_listed(group, "; ") for group in groups if group]
    lines += [_joined("forbidden: ", line) for line in words.zeros()]
    if escapes := dict.fromkeys(x.half_odd[0] for x in cases if x not in usual):
        forms = _listed(_math(x.expr) for x in escapes)
        lines.append(_joined("all this only for whole ", forms, ", as an integral covers one turn"))
    if words.signed:
        meanings = (_relation(_delta(x), "=", _delta(x._replace(stem=""))) for x in words.signed)
        lines.append(_joined("where ", _listed(meanings)))
    if not lines:
        lines.append(
            _words("no rule holds for all terms" if cases[1:] else "no rule forbids anything")
        )
    return lines
