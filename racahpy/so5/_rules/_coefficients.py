"""Rules for the coupling coefficients of SO(5)."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from itertools import product as choices
from typing import Any

from sympy import Dummy, Eq, Expr, Mul, S, combsimp, factor, pi, sqrt

from racahpy.algebra import Product, rule
from racahpy.nodes import Projection
from racahpy.so5._expansion import CONSTANT, same
from racahpy.so5._guards import SeniorityTriad, SO5ClebschGordan, SO5Label
from racahpy.so5._labels import dimension
from racahpy.so5._reduced import SO5ReducedElement, scaled_square
from racahpy.so5._rules._sums import free_parts, nodes, running

_LARGEST_CLOSED_FORM = 12


def forms_of(node: Any) -> list[tuple[Expr, Any]]:
    return [(S.One, node), *(x for x in node.equal_forms() if isinstance(x[1], type(node)))]


@rule("SO(5) coefficient with seniority 0")
def zero_seniority(product: Product) -> Iterator[Expr | None]:
    """Coupling to a scalar changes nothing."""
    for node in nodes(product, SO5ClebschGordan):
        for weight, form in forms_of(node) if 0 in node.args[::3] else ():
            first, second, third = form.labels
            if second[0] == 0:
                value = same(second, (0, 1, 0)) * same(first, third) * SO5Label(*third)
                yield product.replace([node], weight * value)


@rule("unitarity of SO(5) coefficients")
def unitarity(product: Product) -> Iterator[Expr | None]:
    """Eq. (27), in any order of the labels. A sum over the third label alone is not complete."""
    for pair in combinations(nodes(product, SO5ClebschGordan) if product.indices else (), 2):
        for (a, left), (b, right) in choices(*map(forms_of, pair)):
            if left.args[:6] != right.args[:6] or not product.implies(
                Eq(left.args[8], right.args[8])
            ):
                continue
            first, second, third = left.labels
            if sums := running(product, free_parts(first) + free_parts(second)):
                value = same(third[:2], right.args[6:8]) * SO5Label(*third)
                value *= SeniorityTriad(*left.args[::3])
                yield product.replace([*pair, 1 / (a * b), *sums[1]], value, drop=sums[0])


@rule("closed form of the SO(5)-reduced element")
def reduced_closed_form(product: Product) -> Iterator[Expr | None]:
    """Eq. (29), where one seniority is a small number and the others differ by a number."""
    for node in nodes(product, SO5ReducedElement):
        for weight, form in forms_of(node):
            v3, v2, v1 = form.args
            if v2 == 0:
                yield product.replace(
                    [node], weight * CONSTANT * same([v1], [v3]) * Projection(v1, 0)
                )
            step = (v3 - v1).expand()
            if not (v2.is_Integer and v2 <= _LARGEST_CLOSED_FORM and step.is_Integer):
                continue
            if abs(step) > v2 or (step + v2) % 2:
                yield S.Zero
            # The triangle rule starts at this value, from where each factor is positive.
            n, lowest = Dummy(integer=True, nonnegative=True), (v2 - step) / 2
            square = factor(combsimp(scaled_square(n + lowest + step, v2, n + lowest)))
            powers = (x.as_base_exp() for x in Mul.make_args(square))
            value = Mul(*(sqrt(x.subs(n, v1 - lowest)) ** power for x, power in powers))
            yield product.replace([node], weight * value * SeniorityTriad(v1, v2, v3) / (4 * pi))


@rule("the states of one seniority counted")
def count_states(product: Product) -> Iterator[Expr | None]:
    """The dimension of the representation (v, 0)."""
    for node in nodes(product, SO5Label):
        v, _, L = node.args
        if sums := running(product, free_parts(node.args)):
            value = dimension(v) * Projection(v, 0)
            yield product.replace([node, 2 * L + 1, *sums[1]], value, drop=sums[0])
