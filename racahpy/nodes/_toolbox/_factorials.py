"""Adding up a short sum of products of factorials into one factored formula."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from math import prod
from typing import Any

from racahpy.nodes._toolbox._forms import UNIT, Form

Powers = list[tuple[Form, int]]


@dataclass
class Series:
    """(-1)**phase times roots of factorials times a sum of signed products of factorials.

    Exponents are doubled. The series holds wherever each of ``counts`` is one of 0, 1, 2, ...
    """

    phase: Form
    roots: Powers
    terms: list[tuple[int, Powers]]
    counts: list[Form]


@dataclass
class Formula:
    """(-1)**phase * rational * sqrt(radicand) times powers of forms, factorials and polynomials.

    The exponents of forms and factorials are doubled.
    """

    phase: Form
    rational: Any
    radicand: Any
    factorials: dict[Form, int]
    linear: dict[Form, int] = field(default_factory=dict)
    polynomials: list[tuple[Any, int]] = field(default_factory=list)

    def multiply(self, powers: Iterable[tuple[Form, int]]) -> None:
        """Take in more linear factors. One with an odd exponent must be positive if allowed."""
        import flint

        # Roots come first, because only the other factors are free to change their sign.
        for form, exponent in sorted(powers, key=lambda pair: not pair[1] & 1):
            if not exponent:
                continue
            if form.is_number:
                scale = form[-1]
                if scale == 0 or (scale < 0 and exponent & 1):
                    self.rational *= 0
                    return
            else:
                scale, form = form.primitive()
                is_backwards = -form in self.linear or next(filter(None, form)) < 0
                if is_backwards and not exponent & 1 and form not in self.linear:
                    scale, form = -scale, -form
                self.linear[form] = self.linear.get(form, 0) + exponent
            self.rational *= flint.fmpq(scale, UNIT) ** (exponent // 2)
            self.radicand *= flint.fmpq(scale, UNIT) ** (exponent & 1)
        self.linear = {form: n for form, n in self.linear.items() if n}

    def multiply_polynomial(self, polynomial: Any) -> None:
        content, factors = polynomial.factor()
        self.rational *= content
        for factor, exponent in factors:
            if factor.total_degree() > 1:
                self.polynomials.append((factor, exponent))
                continue
            entries = [0] * len(self.phase)
            for monomial, weight in factor.terms():
                entries[monomial.index(1) if any(monomial) else -1] = int(weight.p) * UNIT
            self.multiply([(Form(entries), 2 * exponent)])

    def at(self, values: Sequence[Form]) -> Formula:
        """The formula, which must hold no factorials, with forms in place of its symbols."""
        other = Formula(self.phase.at(values), self.rational, self.radicand, {})
        other.multiply((form.at(values), n) for form, n in self.linear.items())
        images = [_polynomial(x) for x in values]
        for polynomial, exponent in self.polynomials:
            image = polynomial.compose(*images, ctx=images[0].context())
            other.multiply_polynomial(image**exponent)
        return other


def _ring(form: Form) -> Any:
    import flint

    return flint.fmpq_mpoly_ctx.get(("x", max(1, len(form) - 1)), "lex")


def _polynomial(form: Form) -> Any:
    ring = _ring(form)
    return sum((n * x for n, x in zip(form[:-1], ring.gens())), ring.constant(form[-1])) / UNIT


def _anchors(series: Series, longest: int) -> dict[tuple[int, ...], tuple[Form, int]] | None:
    """For each family of factorials, the one to which all are reduced, and its net exponent.

    A count is never negative, so no factor between it and another count can vanish. A family
    without a count stands only in denominators, where its largest member is safe.
    """
    members: dict[tuple[int, ...], set[Form]] = defaultdict(set)
    for form, _ in [*series.roots, *(pair for _, powers in series.terms for pair in powers)]:
        if not form.is_number:
            members[form.family].add(form)
    if sum(max(x).number - min(x).number for x in members.values()) > longest:
        return None
    first: Counter[Form] = Counter()
    for form, exponent in series.roots + series.terms[0][1]:
        first[form] += exponent
    safe = [*series.counts, *(form for form, _ in series.roots)]
    anchors = {}
    for family, forms in members.items():
        net = sum(first[x] for x in forms)
        choices = [x for x in safe if x.family == family] or [max(forms)]
        anchors[family] = max(choices, key=lambda x: first[x] * net), net
    return anchors


def _reduced(powers: Powers, anchors: Any, root: int) -> tuple[Any, Counter[Form]]:
    """A number, to the power ``root``, and the linear factors that are left beside the anchors."""
    import flint

    number = flint.fmpq(1)
    linear: Counter[Form] = Counter()
    for form, exponent in powers:
        if form.is_number:
            number *= flint.fmpq(flint.fmpz.fac_ui(form.number)) ** (exponent * root // 2)
            continue
        anchor = anchors[form.family][0]
        gap = (form - anchor).number
        for n in range(1, abs(gap) + 1):
            linear[min(anchor, form) + n] += exponent if gap > 0 else -exponent
    return number, linear


def summed(series: Series, longest: int) -> Formula | None:
    """The series as one formula, or None if it would need more than ``longest`` linear factors."""
    import flint

    series.terms = [
        (sign, powers)
        for sign, powers in series.terms
        if not any(form.is_number and form.number < 0 for form, _ in powers)
    ]
    if not series.terms:
        return Formula(series.phase, flint.fmpq(0), flint.fmpq(1), {})
    if (anchors := _anchors(series, longest)) is None:
        return None
    radicand, outside = _reduced(series.roots, anchors, 2)
    terms = [(sign, *_reduced(powers, anchors, 1)) for sign, powers in series.terms]
    forms = dict.fromkeys(form for _, _, linear in terms for form in linear)
    common = {form: min(linear[form] for _, _, linear in terms) for form in forms}
    outside.update(common)
    factorials = {anchor: net for anchor, net in anchors.values() if net}
    formula = Formula(series.phase, flint.fmpq(1), radicand, factorials)
    formula.multiply(outside.items())
    images = {form: _polynomial(form) for form in forms}
    total = _ring(series.phase).constant(0)
    for sign, number, linear in terms:
        rest = (images[x] ** ((linear[x] - n) // 2) for x, n in common.items() if linear[x] > n)
        total += sign * number * prod(rest)
    formula.multiply_polynomial(total)
    return formula
