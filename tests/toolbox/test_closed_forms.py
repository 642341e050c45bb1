import random

import pytest
from sympy import Piecewise, Rational, S, Symbol, expand_func, factorial, sqrt, symbols

import racahpy as rp
from racahpy import ClebschGordan, NineJ, SixJ, ThreeJ
from racahpy.nodes._toolbox._closed_forms import closed_form, closed_form_cases
from tests import oracle
from tests.toolbox.judge import agreements, grid, sample

a, b, c, d, e, g, j = rp.momenta("a b c d e g j")
l, L = rp.momenta("l L", integer=True)
m, q, k = rp.projections("m q k")
x, y = symbols("x y")
half = S.Half


def steps(top):
    return [top - n for n in range(int(2 * top) + 1)]


def is_algebraic(formula):
    return not formula.has(ThreeJ, ClebschGordan, SixJ, NineJ, factorial)


@pytest.mark.parametrize("s", [half, S(1), 3 * half, S(2), 7 * half])
def test_clebsch_gordan_tables(s):
    for step in steps(s):
        for shift in steps(s):
            node = ClebschGordan(j, m, s, shift, j + step, m + shift)
            formula = closed_form(node)
            assert is_algebraic(formula)
            assert agreements(formula, node, grid(node, 4))


@pytest.mark.parametrize("s", [half, S(1), 3 * half, S(2)])
def test_six_j_tables(s):
    for first in steps(s):
        for second in steps(s):
            node = SixJ(a, b, c, s, c + first, b + second)
            formula = closed_form(node)
            assert is_algebraic(formula)
            assert agreements(formula, node, grid(node, 2.5))


@pytest.mark.parametrize("spins", [(half, half, S(1)), (half, half, S(0)), (S(1), half, 3 * half)])
def test_nine_j_tables(spins):
    rng = random.Random(1)
    for _ in range(8):
        rows = [(u, s, u + rng.choice(steps(s))) for u, s in zip((a, b, c), spins)]
        node = NineJ(*rows[0], *rows[1], *rows[2])
        formula = closed_form(node)
        assert is_algebraic(formula)
        assert agreements(formula, node, grid(node, 2.5))


def test_textbook_entries():
    assert closed_form(ClebschGordan(a, a, b, b, a + b, a + b)) == 1
    assert closed_form(ThreeJ(l, 1, l, 0, 0, 0)) == 0
    entry = (-1) ** (j - m) * m / (sqrt(j) * sqrt(j + 1) * sqrt(2 * j + 1))
    assert rp.drop_guards(closed_form(ThreeJ(j, j, 1, m, -m, 0)).args[1].expr) == entry
    assert closed_form(SixJ(a, b, c, 1, c, b)).has(a * (a + 1) - b * (b + 1) - c * (c + 1))


def test_plain_substitution_is_right_where_a_denominator_vanishes():
    for node in ThreeJ(j, j, 2, m, -m, 0), ThreeJ(x, 1, x - 1, y, 0, -y), SixJ(a, j, j, 1, j, j):
        formula = closed_form(node)
        for point in grid(node, 1.5):
            values = {s: Rational(point[s]) for s in node.free_symbols}
            assert abs(formula.subs(values) - node.subs(values)) < 1e-12


@pytest.mark.parametrize(
    "node",
    [
        ThreeJ(a, b, c, m, q, k),
        ThreeJ(a, b, c, 0, 0, 0),
        ThreeJ(a, 1, c, m, 0, -m),
        ThreeJ(j, 1, j + 1, m, q, k),
        ThreeJ(a, b, a + b, m, q, -m - q),
        ThreeJ(j, 50, j, m, 0, -m),
        SixJ(a, b, c, 1, d, e),
        NineJ(a, b, c, d, e, g, j, l, 1),
        rp.Triad(a, b, c),
    ],
    ids=str,
)
def test_no_short_formula(node):
    assert closed_form(node) is None


@pytest.mark.parametrize(
    "node",
    [
        ThreeJ(a, b, c, 0, 0, 0),
        ThreeJ(l, L, l + L, 0, 0, 0),
        ThreeJ(a, b, a + b, m, q, k),
        ThreeJ(a, b, a + b - 1, m, q, k),
        ThreeJ(a, b, c, a, q, k),
        ThreeJ(l, 2, L, 0, 0, 0),
        ThreeJ(1, 1, a, m, q, k),
        ThreeJ(j, 1, j + 1, m, q, k),
        ClebschGordan(a, m, half, q, j, k),
        ClebschGordan(a, m, b, q, 1, k),
        SixJ(a, b, c, 1, d, e),
        SixJ(a, b, 0, c, d, e),
        SixJ(a, b, a + b, c, d, e),
        NineJ(a, half, d, b, half, e, c, 1, g),
        NineJ(a, b, c, d + e, e, d, a + d + e, b + e, g),
    ],
    ids=str,
)
def test_cases(node):
    for cases in expand_func(node), node.expand(func=True):
        assert not cases.has(type(node))
        assert agreements(cases, node, sample(node, count=12)) >= 5


def test_a_small_momentum_gives_algebraic_cases():
    cases = expand_func(ClebschGordan(a, m, half, q, j, m + q))
    assert isinstance(cases, Piecewise) and len(cases.args) == 5 and is_algebraic(cases)


def test_zero_projections_at_half_odd_momenta():
    formula = expand_func(ThreeJ(a, b, c, 0, 0, 0))
    assert formula.subs({a: half, b: 1, c: 1}) == 0
    assert formula.subs({a: 2, b: 1, c: 1}) == ThreeJ(2, 1, 1, 0, 0, 0)


@pytest.mark.parametrize(
    "node",
    [
        NineJ(a, b, c, d, e, c, g, g, 1),
        NineJ(b, a, c, g, g, 1, e, d, c),
        NineJ(1, c, c, g, a, b, g, d, e),
        NineJ(a, b, c, d, e, c + half, g, g + half, half),
        NineJ(a, b, c, d, e, c, g, g, 0),
    ],
    ids=str,
)
def test_nine_j_with_one_small_entry_needs_only_six_j(node):
    cases = closed_form_cases(node)
    assert not cases.has(NineJ)
    assert agreements(cases, node, sample(node, count=12)) >= 5


def test_too_many_cases_stay_folded():
    node = SixJ(a, b, c, 12, d, e)
    assert expand_func(node) == node


def random_node(kind, rng):
    """A node whose arguments are linear in two or three symbols, and allowed at some point."""
    slots = [Symbol(f"x{n}", rational=True) for n in range(9 if kind is NineJ else 6)]
    general = kind(*slots)
    points = oracle.points(general, count=1, top=2.5, seed=rng.randrange(10**6))
    centre = {s: Rational(rng.randrange(5), 1 if s.is_integer else 2) for s in (a, l, x)}
    args = []
    for slot in slots:
        moving = rng.choice([S(0), S(0), a, a, a, l, l, x, a + l, -x][: rng.choice((5, 7, 10))])
        args.append(Rational(points[0][slot]) + moving - moving.subs(centre))
    return kind(*args)


@pytest.mark.parametrize("kind", [ThreeJ, ClebschGordan, SixJ, NineJ])
def test_random_arguments(kind):
    rng, count, trials = random.Random(0), 0, 20 if kind is NineJ else 40
    for _ in range(trials):
        node = random_node(kind, rng)
        for formula in {closed_form(node), closed_form_cases(node)} - {None}:
            count += agreements(formula, node, grid(node, 2.5))
    assert count > trials
