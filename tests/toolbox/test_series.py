import pytest
from sympy import (
    Abs,
    Function,
    Heaviside,
    I,
    Matrix,
    Rational,
    S,
    Symbol,
    Ynm,
    conjugate,
    cos,
    exp,
    legendre,
    pi,
    sin,
    sqrt,
)

import racahpy as rp
from racahpy import RacahSum, SmallD, Ylm
from racahpy._limits import LimitError
from tests import oracle
from tests.toolbox.judge import AT, agreements, alpha, beta, gamma, grid, phi, sample, theta

a, b, c = rp.momenta("a b c")
l, L = rp.momenta("l L", integer=True)
m, k, p, q = rp.projections("m k p q")
half = S.Half


def D(j, m, k):
    return rp.WignerD(j, m, k, alpha, beta, gamma)


def d(j, m, k):
    return SmallD(j, m, k, beta)


def Y(l, m):
    return Ylm(l, m, theta, phi)


def functions(expr):
    """The most rotation functions in one term."""
    if isinstance(expr, SmallD | rp.WignerD | Ylm):
        return 1
    if expr.is_Pow and expr.exp.is_Integer:
        return int(expr.exp) * functions(expr.base)
    counts = [functions(x) for x in expr.args]
    return sum(counts) if expr.is_Mul else max(counts, default=0)


@pytest.mark.parametrize(
    "product",
    [
        d(a, m, k) * d(b, p, q),
        D(a, m, k) * conjugate(D(b, p, q)),
        Y(a, m) * conjugate(Y(Symbol("x"), k)),
        Y(l, m) * Y(1, 0) * Y(2, k),
        d(a, m, k) ** 3,
        D(half, half, -half) ** 3 * D(2, 1, 0),
        D(1, m, 0) * D(1, 0, k) * D(1, 0, 0) * D(a, p, p),
        Abs(Y(l, m)) ** 2,
        (Y(1, 0) + 2 * Y(2, 1)) ** 3,
        RacahSum(m * Y(l, m), m) * Y(L, m),
        RacahSum(Y(l, m), m) ** 2,
        D(a, m, k) * d(b, p, q),
        D(a, m, k) * conjugate(Ylm(l, p, beta, alpha)),
    ],
    ids=str,
)
def test_a_product_becomes_a_series(product):
    series = rp.couple(product)
    assert functions(series) == 1
    assert agreements(series, product, sample(product))


def test_all_projections():
    product = d(a, m, k) * d(3 * half, half, -3 * half)
    assert agreements(rp.couple(product), product, grid(product, 3.5)) == 204


def test_depth():
    product = Y(a, m) * Y(b, k) * Y(c, p) * Y(1, 0)
    for depth in range(5):
        series = rp.couple(product, depth)
        assert functions(series) == max(1, 4 - depth)
    halfway = rp.couple(product, 1)
    assert agreements(halfway, product, sample(product))
    assert functions(rp.couple(halfway)) == 1
    with pytest.raises(ValueError, match="0 or more"):
        rp.couple(product, -1)


def test_unequal_angles_stay():
    expr = (d(a, m, k) + 1) * SmallD(a, m, k, alpha) * Y(l, m) / Y(1, 0)
    assert rp.couple(expr) == expr


def test_other_input():
    series = rp.couple(Y(1, 0) ** 2)
    assert rp.couple(Matrix([Ynm(1, 0, theta, phi) ** 2])) == Matrix([series])
    assert rp.couple(rp.RacahC(1, 0, theta, phi) ** 2).expand() == (4 * pi * series / 3).expand()
    integral = rp.couple(rp.SphereIntegral(Y(1, 0) ** 2, theta, phi))
    assert integral == rp.SphereIntegral(series, theta, phi)
    with pytest.raises(LimitError, match="SERIES_TERMS"):
        rp.couple(Y(1, 0) ** 10**9)


@pytest.mark.parametrize("j", [a, 5 * half])
def test_the_square_at_a_right_angle(j):
    for node in SmallD(j, m, k, pi / 2), rp.WignerD(j, m, k, alpha, pi / 2, gamma):
        series = rp.couple(node**2)
        assert functions(series) == 0
        assert agreements(series, node**2, grid(node, 3.5)) > 30


t = Symbol("t", positive=True)


@pytest.mark.parametrize(
    "f",
    [
        sin(theta) ** 2 * cos(2 * phi) + t * cos(theta),
        Y(1, 1) * conjugate(Y(2, 1)) + Y(5, 0),
        sin(theta),
        theta * sin(phi),
        exp(I * t * cos(theta)),
        exp(cos(theta)) * sin(theta) * cos(phi),
        1 / (2 + cos(theta)),
        sin(theta / 2),
        1 / sqrt(1 - 2 * t * cos(theta) + t**2),
        1 / sqrt(t**2 + 3 + t * cos(theta)),
        legendre(l, cos(theta)),
        Y(l, m),
    ],
    ids=str,
)
def test_multipoles_against_quadrature(f):
    series = rp.multipole_expansion(f, theta, phi, 2)
    assert not series.has(rp.SphereIntegral)
    point = AT | {t: 1.5, l: 2, m: -1}
    want = sum(
        oracle.value(rp.SphereIntegral(conjugate(Y(n, k)) * f, theta, phi), point)
        * oracle.value(Y(n, k), point)
        for n in range(3)
        for k in range(-n, n + 1)
    )
    assert abs(want) > 1e-3 and abs(oracle.value(series, point) - want) < 1e-9


def test_multipoles_of_functions_with_corners():
    step = rp.multipole_expansion(Heaviside(cos(theta)), theta, phi, 2)
    assert step == sqrt(pi) * Y(0, 0) + sqrt(3 * pi) * Y(1, 0) / 2
    modulus = rp.multipole_expansion(Abs(cos(theta)), theta, phi, 2)
    assert modulus == sqrt(pi) * Y(0, 0) + sqrt(5 * pi) * Y(2, 0) / 4


def test_an_unknown_coefficient_stays_an_integral():
    f = Function("f")
    assert len(rp.multipole_expansion(f(theta), theta, phi, 2).atoms(rp.SphereIntegral)) == 3
    series = rp.multipole_expansion(exp(I * l * phi), theta, phi, 1)
    assert series.free_symbols == {theta, phi, l}
    assert rp.evaluate(series, {l: 0}) == 2 * sqrt(pi) * Y(0, 0)


def test_a_legendre_polynomial_of_degree_zero_is_not_lost():
    for degree in l, Symbol("n"):
        series = rp.multipole_expansion(legendre(degree, cos(theta)), theta, phi, 0)
        assert rp.evaluate(series, {degree: 0}) == 2 * sqrt(pi) * Y(0, 0)


def test_multipoles_refuse_bad_input():
    with pytest.raises(TypeError, match="lmax must be a whole number"):
        rp.multipole_expansion(1, theta, phi, l)
    with pytest.raises(TypeError, match="different symbols"):
        rp.multipole_expansion(1, theta, theta, 1)
    with pytest.raises(LimitError, match="MULTIPOLE"):
        rp.multipole_expansion(1, theta, phi, 10**6)


def test_harmonic_product_is_its_definition():
    first = rp.ClebschGordan(a, p, b, q, c, p + q) * Y(a, p) * Y(b, q)
    definition = RacahSum(
        first * rp.ClebschGordan(c, p + q, 1, m - p - q, L, m) * Y(1, m - p - q), p, q
    )
    product = rp.harmonic_product([a, b, 1], [c, L], m, theta, phi)
    assert agreements(product, definition, sample(product, definition)) >= 5
    with pytest.raises(ValueError, match="one coupling fewer"):
        rp.harmonic_product([1, 1], [], 0, theta, phi)


def unit_vector(theta, phi):
    return Matrix([sin(theta) * cos(phi), sin(theta) * sin(phi), cos(theta)])


DIRECTIONS = (theta, phi), (beta, alpha), (gamma, Rational(1, 3))


def test_scalar_and_triple_products():
    u, v, w = (unit_vector(*pair) for pair in DIRECTIONS)
    scalar = rp.bipolar_harmonic(1, 1, 0, 0, *DIRECTIONS[:2])
    assert agreements(scalar, -sqrt(3) * u.dot(v) / (4 * pi), [AT])
    triple = rp.tripolar_harmonic(1, 1, 1, 1, 0, 0, *DIRECTIONS)
    assert agreements(triple, -3 * I * u.dot(v.cross(w)) / sqrt(128 * pi**3), [AT])


def test_symbolic_ranks():
    bipolar = rp.bipolar_harmonic(a, b, c, m, *DIRECTIONS[:1] * 2)
    assert agreements(bipolar, rp.harmonic_product([a, b], [c], m, theta, phi), grid(bipolar, 2))
    tripolar = rp.tripolar_harmonic(a, b, 1, c, L, m, *DIRECTIONS[:1] * 3)
    product = (-1) ** (a + c - L) * rp.harmonic_product([b, 1, a], [c, L], m, theta, phi)
    assert agreements(tripolar, product, sample(product)) >= 5
