"""simplify against brute-force sums and quadrature."""

import contextlib
import os
import subprocess
import sys

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy.physics.quantum.cg import CG

import racahpy as rp
from tests import oracle
from tests.algebra.identities import IDENTITIES, NEAR_MISSES, expression
from tests.algebra.judge import agreements, size
from tests.algebra.networks import cubic_graph, network
from tests.algebra.products import random_product

VANISHING = {"3j forms cancel", "9j with equal rows", "d reflected", "a full turn"}


@pytest.mark.parametrize("name", IDENTITIES)
def test_textbook_identities(name):
    text, sums, symbols = IDENTITIES[name]
    result = rp.simplify(expr := expression(text))
    assert size(result) <= (sums, symbols)
    assert (agreements(expr, result) == 0) == (name in VANISHING)


@pytest.mark.parametrize("text", NEAR_MISSES)
def test_near_misses_are_not_guessed(text):
    result = rp.simplify(expr := expression(text))
    assert size(result)[0] > 0
    assert agreements(expr, result) > 0


@pytest.mark.parametrize(("numbers", "spoil"), [(0, 0), (0.3, 0), (0.1, 0.2)])
def test_random_networks(numbers, spoil):
    counts = []

    @settings(max_examples=30)
    @given(st.integers(2, 5), st.integers(0, 2), st.randoms(use_true_random=True))
    def check(vertices, pairs, rng):
        legs = 2 * pairs + vertices % 2
        expr = network(cubic_graph(vertices, legs, rng), rng, numbers, spoil)
        result = rp.simplify(expr)
        if legs <= 3 and not spoil:
            assert size(result)[0] == 0
        counts.append(agreements(expr, result, count=3, top=1.5))

    check()
    assert sum(counts) > 100 and sum(map(bool, counts)) >= 15


def test_random_sums_over_momenta():
    counts = []

    @settings(max_examples=30)
    @given(st.integers(1, 3), st.randoms(use_true_random=True))
    def check(length, rng):
        x, *labels = rp.momenta("x a0:3 b0:3 c0:3")
        tops, bottoms, sides = labels[:length], labels[3 : 3 + length], labels[6:]
        factors = [2 * x + 1, (-1) ** (rng.randrange(4) * x)]
        for k in range(length):
            following = [tops[(k + 1) % length], bottoms[(k + 1) % length]]
            rng.shuffle(following)
            node = rp.SixJ(tops[k], bottoms[k], x, *following, sides[k])
            factors.append(rng.choice(rp.symmetric_forms(node)))
        expr = rp.RacahSum(sp.Mul(*factors), x)
        result = rp.simplify(expr)
        counts.append((size(result)[0] == 0, agreements(expr, result, count=3)))

    check()
    assert sum(n for is_reduced, n in counts if is_reduced) > 100


def test_random_products_of_every_kind():
    counts = []

    @settings(max_examples=300)
    @given(st.randoms(use_true_random=True))
    def check(rng):
        result = rp.simplify(expr := random_product(rng))
        if result != expr and not result.has(sp.DiracDelta):
            with contextlib.suppress(oracle.Unbounded, OverflowError):  # the sum does not end
                counts.append(agreements(expr, result, count=3, top=1.5))

    check()
    assert sum(map(bool, counts)) >= 40


@pytest.mark.parametrize(
    "text",
    [
        "RacahSum(p^2*ThreeJ(b,b,b,0,p,-p), p)",
        "RacahSum(m^2*SmallD(c,m,m,beta), m)",
        "RacahSum(q*Projection(a,m)*SmallD(c,m-q,1/2,beta), m, q)",
    ],
)
def test_a_weight_that_no_operator_removes(text):
    expr = expression(text)
    assert agreements(expr, rp.simplify(expr))


@pytest.mark.parametrize(
    "facts",
    [
        {"positive": True},
        {"positive": True, "integer": True},
        {"even": True},
        {"odd": True},
        {"noninteger": True},
        {"negative": True},
        {"nonpositive": True},
    ],
)
def test_an_index_keeps_to_its_assumptions(facts):
    x, j = sp.Symbol("x", **facts), rp.momenta("j")
    for term in (2 * x + 1) * rp.Triad(j, j, x), rp.SmallD(j, x, j, 1) ** 2:
        result = rp.simplify(rp.RacahSum(term, x))
        halves = [sp.Rational(n, 2) for n in range(-8, 9)]
        allowed = [n for n in halves if all(getattr(n, f"is_{fact}") for fact in facts)]
        for spin in sp.Rational(3, 2), 2:
            expected = sum(complex(rp.evaluate(term, {x: n, j: spin})) for n in allowed)
            assert complex(rp.evaluate(result, {j: spin})) == pytest.approx(expected)


def test_a_pole_does_not_free_the_index_of_a_sum_that_cannot_be_opened():
    b, (alpha, beta) = rp.momenta("b"), rp.angles("alpha beta")
    f = rp.NineJ(b, b, b + 1, 1, b, b, b, b, b) * sp.cos(beta) ** 2
    inner = sp.Sum(f, (b, 1, sp.Rational(3, 2)))
    expr = sp.Integral(inner * sp.sin(beta), (beta, 0, sp.pi), (alpha, 0, 2 * sp.pi))
    assert rp.simplify(expr).free_symbols == set()


def test_limits_beyond_the_assumptions_of_an_index():
    a, l = rp.momenta("a"), rp.momenta("l", integer=True)
    expr = sp.Sum(rp.SmallD(l, 0, 0, sp.pi), (l, -a, 2 * a))
    assert oracle.value(rp.simplify(expr), {a: 1}) == pytest.approx(1)


def test_plain_symbols_and_sympy_input():
    a, b, c, d, m, M = sp.symbols("a b c d m M")
    expr = sp.Sum(CG(a, m, b, M - m, c, M) * CG(a, m, b, M - m, d, M), (m, -a, a))
    assert rp.drop_guards(rp.simplify(expr)) == sp.KroneckerDelta(c, d)


def test_containers_and_bad_input():
    expr = expression(IDENTITIES["3j norm"][0])
    result = rp.simplify(expr)
    assert rp.simplify([expr, 2]) == [result, 2]
    assert rp.simplify(sp.Matrix([expr])) == sp.Matrix([result])
    with pytest.raises(TypeError, match="with parse"):
        rp.simplify("SixJ(a, b, c, d, e, 0)")
    with pytest.raises(ValueError, match="effort"):
        rp.simplify(expr, effort=-1)


def test_the_hash_seed_changes_nothing():
    script = (
        "import racahpy as rp; from tests.algebra.identities import *\n"
        "for text, *_ in IDENTITIES.values(): print(rp.simplify(expression(text)))"
    )
    root = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
    runs = [
        subprocess.check_output(
            [sys.executable, "-c", script], cwd=root, env={**os.environ, "PYTHONHASHSEED": seed}
        )
        for seed in "123"
    ]
    assert runs[0] == runs[1] == runs[2] != b""
