import pytest
from sympy import Add, Rational, S, cos, symbols

import racahpy as rp
from tests.toolbox.judge import agreements, alpha, beta, gamma, grid, phi, sample, theta

j, l = rp.momenta("j"), rp.momenta("l", integer=True)
m, k = rp.projections("m k")
# Symbols without assumptions take negative momenta too.
plain = x, *_ = symbols("x:6")


@pytest.mark.parametrize("rule", range(1, 22))
def test_rotation_rules_at_all_values(rule):
    for node, top in (
        (rp.SmallD(j, m, k, beta), 3.5),
        (rp.WignerD(x, m, k, alpha, beta, gamma), 2),
    ):
        equation = rp.recursion(node, rule)
        assert equation.lhs.has(node)
        assert agreements(equation.rhs, equation.lhs, grid(node, top)) > 10


@pytest.mark.parametrize("rule", range(1, 22))
@pytest.mark.parametrize("numbers", [(0, 0, 0), (0.5, 0.5, -0.5), (1, 1, 0), (3.5, -3.5, 1.5)])
def test_rotation_rules_at_numbers(rule, numbers):
    node = rp.SmallD(*numbers, beta)
    equation = rp.recursion(node, rule)
    assert equation.lhs.has(node)
    agreements(equation.rhs, equation.lhs, grid(node, 0))


@pytest.mark.parametrize("rule", rp.recursion_rules(rp.Ylm).values())
def test_harmonics(rule):
    for node in rp.Ylm(l, m, theta, phi), rp.Ylm(x, m, theta, phi):
        equation = rp.recursion(node, rule)
        assert agreements(equation.rhs, equation.lhs, grid(node, 4)) > 10


@pytest.mark.parametrize(
    ("kind", "rule", "position"),
    [
        (kind, rule, position)
        for kind, count in ((rp.ThreeJ, 3), (rp.ClebschGordan, 3), (rp.SixJ, 6))
        for rule in rp.recursion_rules(kind)
        for position in range(1, count + 1)
    ],
)
def test_coupling_coefficients(kind, rule, position):
    node = kind(*plain)
    equation = rp.recursion(node, rule, position=position)
    # Where only a neighbour is allowed, its weight has to vanish.
    points = sample(node, *equation.rhs.atoms(kind), count=15)
    assert agreements(equation.rhs, equation.lhs, points) > 3


def test_position_chooses_the_momentum():
    equation = rp.recursion(rp.SixJ(*plain), "j->j+-", position=5)
    assert {node.args[4] for node in equation.rhs.atoms(rp.SixJ)} == {plain[4] + 1, plain[4] - 1}


@pytest.mark.parametrize(
    ("rule", "name", "steps"),
    [
        (2, "j->j+-; p-", {(-1, -1, 0), (0, -1, 0), (1, -1, 0)}),
        (9, "j->j+-; p+; q-", {(-1, 1, -1), (0, 1, -1), (1, 1, -1)}),
        (11, "j->j+-1/2; a", {(-0.5, -0.5, 0.5), (0.5, -0.5, 0.5)}),
        (14, "j->j-1/2;c", {(-0.5, 0.5, 0.5), (-0.5, -0.5, 0.5)}),
        (16, "q->q+-", {(0, 0, 1), (0, 0, -1)}),
        (17, "p->p+-", {(0, 1, 0), (0, -1, 0)}),
        (20, "pq->p+-; q-", {(0, -1, -1), (0, 0, -1), (0, 1, -1)}),
    ],
)
def test_the_keywords_and_patterns_of_the_paper(rule, name, steps):
    node = rp.SmallD(j, m, k, beta)
    equation = rp.recursion(node, name)
    assert equation == rp.recursion(node, rule)
    neighbours = equation.rhs.atoms(rp.SmallD)
    assert {tuple(float(u - v) for u, v in zip(d.args, (j, m, k))) for d in neighbours} == steps


@pytest.mark.parametrize("rule", range(1, 22))
def test_applying_keeps_every_value(rule):
    node = rp.SmallD(j, m, k, beta)
    expr = cos(beta) * node + 1
    applied = rp.apply_recursion(expr, node, rule)
    assert applied != expr
    assert agreements(applied, expr, grid(node, 1.5))


def test_applying_under_a_sum_and_to_one_node_only():
    node, other = rp.SmallD(j, m, k, beta), rp.SmallD(1, 0, 0, beta)
    expr = rp.RacahSum(m * node**2, m) * other
    applied = rp.apply_recursion(expr, node, 12)
    assert applied.has(other) and len(applied.atoms(rp.SmallD)) == 3
    assert agreements(applied, expr, grid(expr, 2))
    assert rp.apply_recursion(other, node, 1) == other


def test_a_coefficient_of_numbers():
    equation = rp.recursion(rp.SixJ(2, 2, 2, 2, 2, 2, evaluate=False), 1)
    assert len(Add.make_args(equation.rhs)) == 2
    assert rp.evaluate(equation.lhs) == rp.evaluate(equation.rhs) != 0


@pytest.mark.parametrize("rule", [0, 22, "up", 1.0, True, None, Rational(1, 2)])
def test_an_unknown_rule_lists_the_known_ones(rule):
    with pytest.raises(ValueError, match=r"1 'j->j\+-'.*21 'mk->m\+-; k\+'"):
        rp.recursion(rp.SmallD(j, m, k, beta), rule)


def test_bad_input():
    with pytest.raises(TypeError, match="evaluate=False"):
        rp.recursion(rp.SixJ(1, 1, 1, 1, 1, 1), 1)
    with pytest.raises(TypeError, match="not NineJ"):
        rp.recursion_rules(rp.NineJ)
    with pytest.raises(ValueError, match="from 1 to 3"):
        rp.recursion(rp.ThreeJ(*plain), S.One, position=4)
