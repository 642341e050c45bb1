"""A user's own nodes and rules."""

import pytest
import sympy as sp

import racahpy as rp

j, x = rp.momenta("j x")
m = rp.projections("m")


@rp.rule("the weights add up to 1")
def total_weight(product):
    for f in product.factors:
        if isinstance(f, _Weight) and (index := product.index_in(f.args[1])):
            yield product.replace([f], rp.Projection(f.args[0], f.args[0]), drop=[index])


class _Weight(rp.Node):
    nargs = 2
    pairs = ((0, 1),)
    rules = (total_weight,)


class _Coupling(rp.Node):
    nargs = 3

    def unfold(self):
        a, b, c = self.args
        return rp.SixJ(a, b, c, b, a, j)


def test_a_rule_is_used_and_named():
    derivation = rp.derive(rp.RacahSum(3 * x * _Weight(j, 1 - m), m))
    assert derivation.result == 3 * x
    assert [step.rule for step in derivation.steps] == ["the weights add up to 1"]


@pytest.mark.parametrize(
    "expr",
    [
        rp.RacahSum(m * _Weight(j, m), m),
        rp.RacahSum(_Weight(j, x), x),
        rp.RacahSum(_Weight(j, whole := sp.Symbol("n", integer=True)), whole),
        sp.Sum(_Weight(j, m), (m, 0, 2)),
    ],
)
def test_a_rule_cannot_drop_a_sum_that_differs(expr):
    assert rp.simplify(expr).has(_Weight)


def test_a_definition_is_seen_through():
    a, b = rp.momenta("a b")
    result = rp.simplify(rp.RacahSum((2 * x + 1) * _Coupling(a, b, x) ** 2, x))
    assert rp.drop_guards(result) == 1 / (2 * j + 1)


def test_the_support_of_a_node_gives_selection_rules():
    rules = rp.selection_rules(_Weight(j, m))
    assert rules.allows({j: 1, m: 1}) and not rules.allows({j: 1, m: 2})
