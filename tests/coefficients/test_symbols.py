"""Single symbols against SymPy's factorial sums and against the laws that they obey."""

import itertools
import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp
from sympy.physics import wigner

from racahpy._limits import LimitError
from racahpy.coefficients import clebsch_gordan, nine_j, six_j, three_j


def halves(top):
    return [sp.Rational(n, 2) for n in range(2 * top + 1)]


def between(low, high):
    return [low + i for i in range(int(high - low) + 1)]


def third(rng, *pairs):
    """A random momentum that couples with every pair, or None."""
    common = set.intersection(*(set(between(abs(a - b), a + b)) for a, b in pairs))
    return rng.choice(sorted(common)) if common else None


def random_six_j(rng, top):
    while True:
        a, b, d, e = (sp.Rational(rng.randint(0, 2 * top), 2) for _ in range(4))
        c, f = third(rng, (a, b), (d, e)), third(rng, (a, e), (b, d))
        if c is not None and f is not None:
            return a, b, c, d, e, f


def random_nine_j(rng, top):
    while True:
        a, b, d, e = (sp.Rational(rng.randint(0, 2 * top), 2) for _ in range(4))
        c, f, g, h = (third(rng, pair) for pair in ((a, b), (d, e), (a, d), (b, e)))
        if (i := third(rng, (c, f), (g, h))) is not None:
            return a, b, c, d, e, f, g, h, i


def test_every_small_three_j_and_coefficient_is_sympys():
    for j1, j2 in itertools.product(halves(2), repeat=2):
        for j3 in between(abs(j1 - j2), j1 + j2):
            for m1, m2 in itertools.product(between(-j1, j1), between(-j2, j2)):
                m = m1 + m2
                symbol, coefficient = (j1, j2, j3, m1, m2, -m), (j1, m1, j2, m2, j3, m)
                assert sp.sympify(three_j(*symbol)) == wigner.wigner_3j(*symbol)
                expected = wigner.clebsch_gordan(j1, j2, j3, m1, m2, m)
                assert sp.sympify(clebsch_gordan(*coefficient)) == expected


@pytest.mark.parametrize(("top", "count"), [(3, 150), (20, 40), (120, 8)])
def test_random_symbols_are_sympys_in_value_and_form(top, count):
    rng = random.Random(top)
    for _ in range(count):
        six = random_six_j(rng, top)
        assert sp.sympify(six_j(*six)) == wigner.wigner_6j(*six)
        m1, m2 = (rng.choice(between(-j, j)) for j in six[:2])
        three = *six[:3], m1, m2, -m1 - m2
        assert sp.sympify(three_j(*three)) == wigner.wigner_3j(*three)


@pytest.mark.parametrize(("top", "count"), [(1, 60), (3, 60), (9, 10), (70, 2)])
def test_nine_j_is_the_sum_over_three_six_j(top, count):
    rng = random.Random(top)
    for _ in range(count):
        a, b, c, d, e, f, g, h, i = nine = random_nine_j(rng, top)
        expected = sum(
            (-1) ** int(2 * x)
            * int(2 * x + 1)
            * (six_j(a, b, c, f, i, x) * six_j(d, e, f, b, x, h) * six_j(g, h, i, x, a, d))
            for x in between(abs(a - i), a + i)
        )
        assert sp.sympify(nine_j(*nine)) == expected


def test_nine_j_at_published_values():
    assert sp.sympify(nine_j(0, 0, 0, 0, 1.5, 1.5, 0, 1.5, 1.5)) == sp.Rational(1, 4)
    assert sp.sympify(nine_j(1.5, 1.5, 2, 2, 2, 1, 0.5, 0.5, 1)) == -sp.sqrt(30) / 300


def test_large_symbols_are_normalised_exactly():
    run = [three_j(300, 200.5, j + 0.5, 7, -3.5, -3.5) for j in range(99, 501)]
    assert sum((2 * j + 2) * abs(x.signed_square) for j, x in enumerate(run, 99)) == 1
    assert float(three_j(100, 300, 280, 2, -2, 0)) == -0.00249199752029959151064457072351


def test_a_symbol_past_the_tabulated_factorials():
    assert sp.sympify(clebsch_gordan(5000, 1, 5000, -1, 0, 0)) == -1 / sp.sqrt(10001)


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (three_j, (1.5, 1.5, 2, 0, 0, 0)),
        (three_j, (3, 1, 0, 0, 0, 0)),
        (three_j, (1, 1, 1, 1, 1, -2)),
        (three_j, (1, 1, 2, 1, 0, 0)),
        (three_j, (-1, -1, 0, 0, 0, 0)),
        (three_j, (10**9, 1, 1, 0, 0, 0)),
        (clebsch_gordan, (1, 0, 1, 0, -1, 0)),
        (six_j, (0.5,) * 6),
        (six_j, (-1,) * 6),
        (nine_j, (0.5,) * 9),
        (nine_j, (1, 1, 3, 1, 1, 1, 1, 1, 1)),
    ],
)
def test_forbidden_symbols_are_zero(function, arguments):
    assert function(*arguments) == 0


@pytest.mark.parametrize(
    "kind", [float, np.float32, np.float64, np.array, Fraction, sp.Rational, sp.Float, mpmath.mpf]
)
def test_halves_of_any_type_are_exact(kind):
    arguments = map(kind, (1.5, 0.5, 1.0, 0.5, -0.5, 0.0))
    assert three_j(*arguments).signed_square == Fraction(-1, 6)


@pytest.mark.parametrize(
    "bad", [0.3, Fraction(1, 3), sp.Float(0.3), float("nan"), float("inf"), "1", None, sp.pi, 1j]
)
def test_other_values_are_refused(bad):
    with pytest.raises(ValueError, match="multiple of 1/2"):
        three_j(bad, 1, 1, 0, 0, 0)


def test_huge_momenta_are_refused_at_once():
    big = 10**9
    for call in (
        lambda: three_j(big, big, big, 0, 0, 0),
        lambda: six_j(*[big] * 6),
        lambda: nine_j(*[10**5] * 9),
    ):
        with pytest.raises(LimitError, match="RACAHPY_MAX_"):
            call()
