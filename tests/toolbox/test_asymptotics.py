"""Each limit is taken in two steps, and its error has to fall by the order that it states."""

import pytest
from sympy import Float, Rational, S, pi

import racahpy as rp
from tests.toolbox.judge import beta

half = S.Half
SYMBOLS = {rp.SmallD: 4, rp.WignerD: 6, rp.Ylm: 4, rp.ThreeJ: 6, rp.ClebschGordan: 6, rp.SixJ: 6}


def error(kind, limit, points, **options):
    """The largest error at the points, over the largest value."""
    symbols = rp.projections(f"x:{SYMBOLS[kind]}")
    symbols = [*symbols[: len(symbols) - kind.angle_count], *rp.angles("a b c")[: kind.angle_count]]
    form = rp.asymptotic(kind(*symbols), limit, **options)
    exact = [complex(kind(*point).evalf(20)) for point in points]
    rough = [complex(form.xreplace(dict(zip(symbols, map(S, p)))).evalf(20)) for p in points]
    return max(abs(x - y) for x, y in zip(exact, rough)) / max(map(abs, exact))


def assert_falls(kind, limit, order, points, sizes=(20, 80), **options):
    first, second = (error(kind, limit, points(n), **options) for n in sizes)
    assert second < 0.1
    assert second < 2 * first * (sizes[0] / sizes[1]) ** order


def angle(x):
    return Float(x, 30)


PAIRS = [(0, 0), (1, -1), (-2, 1), (half, 3 * half), (-half, half)]


@pytest.mark.parametrize(("m", "k"), PAIRS)
@pytest.mark.parametrize(
    ("limit", "order", "where"),
    [
        ("j>>1", 1, lambda n, step: (n, angle(1 + step / 7))),
        ("finite j*beta", 2, lambda n, step: (n, angle((2 + step) / n))),
        ("beta->0", 2, lambda n, step: (2 + step, angle(1 / n))),
        ("beta->pi", 2, lambda n, step: (2 + step, pi - Rational(1, n))),
    ],
)
def test_small_d(limit, order, where, m, k):
    def points(n):
        return [(j + m % 1, m, k, x) for j, x in (where(n, step) for step in range(5))]

    assert_falls(rp.SmallD, limit, order, points)


def test_wigner_d():
    assert_falls(rp.WignerD, "beta->0", 2, lambda n: [(2, 1, -1, 0.3, angle(1 / n), 0.9)])


@pytest.mark.parametrize("m", [-2, -1, 0, 1, 3])
@pytest.mark.parametrize(
    ("limit", "order", "where"),
    [
        ("l>>1", 1, lambda n, step: (n, angle(1 + step / 7))),
        ("l>>1 O(1/l)", 2, lambda n, step: (n, angle(1 + step / 7))),
        ("theta->0", 2, lambda n, step: (3 + step, angle(1 / n))),
        ("theta->pi", 2, lambda n, step: (3 + step, pi - Rational(1, n))),
        ("theta->pi/2", 2, lambda n, step: (3 + step, pi / 2 + Rational(1, n))),
        ("theta->pi/2", 2, lambda n, step: (3 + 2 * step, pi / 2 - Rational(1, n))),
        ("theta->pi/2", 2, lambda n, step: (4 + 2 * step, pi / 2 - Rational(1, n))),
        ("McDonald", 4, lambda n, step: (n, angle((2 + step) / n))),
        ("Bessel", 2, lambda n, step: (n, angle((2 + step) / n))),
    ],
)
def test_harmonics(limit, order, where, m):
    def points(n):
        return [(l, m, x, angle(0.4)) for l, x in (where(n, step) for step in range(3))]

    assert_falls(rp.Ylm, limit, order, points)


def test_ponzano_regge_three_j():
    def points(n):
        rows = [(half, 0), (0, half), (half, half), (1, 0), (0, 0), (2, 1)]
        return [
            (2 * n + u, 3 * n + v, 4 * n + u + v + step, n + u, v - n // 2, -n // 2 - u - v)
            for step, (u, v) in enumerate(rows)
        ]

    assert_falls(rp.ThreeJ, "j>>1", 1, points)
    assert_falls(
        rp.ClebschGordan,
        "j>>1",
        1,
        lambda n: [(a, p, b, q, c, -r) for a, b, c, p, q, r in points(n)],
    )


def test_ponzano_regge_six_j():
    def points(n):
        shifts = [(0, 0), (half, 0), (1, half), (half, 1), (3 * half, half), (2, 1)]
        return [
            (4 * n + u, 5 * n + u, 6 * n, 5 * n + v, 4 * n + v, 5 * n + u + v) for u, v in shifts
        ]

    assert_falls(rp.SixJ, "j>>1", 1, points)


@pytest.mark.parametrize("position", [1, 2, 3])
@pytest.mark.parametrize(("s", "q", "step"), [(half, -half, half), (2, 1, -1), (2, -2, 0)])
def test_three_j_with_one_small_momentum(position, s, q, step):
    def points(n):
        for j in n, n + half, n + 1:
            m = j - 3 * n // 5
            columns = [(s, q), (j + step, -m - q), (j, m)]
            yield [columns[(slot + 1 - position) % 3][row] for row in (0, 1) for slot in range(3)]

    assert_falls(rp.ThreeJ, "one small", 2, lambda n: list(points(n)), position=position)


@pytest.mark.parametrize(("s", "u", "v"), [(half, half, -half), (1, 0, 1), (2, -1, 2), (2, 1, 1)])
def test_six_j_with_one_small_momentum(s, u, v):
    def points(n):
        return [(n + x, n + x, 3 * n // 2, s, 3 * n // 2 + u, n + x + v) for x in (0, half, 1)]

    assert_falls(rp.SixJ, "one small", 2, points, position=4)


def test_six_j_with_a_small_triad():
    def points(n):
        return [(3 * half, 2, 5 * half, j + half, j - 1, j - half) for j in (n, n + half, n + 1)]

    assert_falls(rp.SixJ, "three small", 1, points, sizes=(80, 320))


def test_numbers_say_which_momenta_are_small():
    a, b, c = rp.momenta("a b c")
    node = rp.SixJ(a, 2, a + 1, b, c, b)
    assert rp.asymptotic(node, "one small") == rp.asymptotic(node, "one small", position=2)
    form = rp.asymptotic(rp.SixJ(a, a + 1, 2, 1, 2, a), "three small")
    assert abs(form.subs(a, 200) / rp.SixJ(200, 201, 2, 1, 2, 200) - 1) < 1 / 200
    with pytest.raises(ValueError, match="position"):
        rp.asymptotic(rp.SixJ(a, b, c, a, b, c), "one small")


def test_names():
    node = rp.SmallD(rp.momenta("j"), 0, 1, beta)
    assert rp.asymptotic(node, " j\u00bb1 ") == rp.asymptotic(node, "j>>1")
    assert rp.asymptotic(node, "beta->Pi") == rp.asymptotic(node, "beta->pi")
    assert all("rror" in text for kind in SYMBOLS for text in rp.asymptotic_limits(kind).values())
    with pytest.raises(ValueError, match=r"'j>>1', 2 'finite j\*beta'"):
        rp.asymptotic(node, "McDonald")
