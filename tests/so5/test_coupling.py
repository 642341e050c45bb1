import math
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import sympy as sp

import racahpy as rp
from racahpy import so5
from tests.so5.integral_route import IntegralRoute

ORDERS = ["rising", "falling"]


def square(*labels, order="rising"):
    return so5.clebsch_gordan(*labels, order).signed_square


@pytest.mark.parametrize(
    ("labels", "value"),
    [
        ((1, 1, 2, 2, 1, 4, 3, 1, 4), "-10/21"),
        ((2, 1, 2, 1, 1, 2, 3, 1, 3), "-5/7"),
        ((2, 1, 4, 3, 1, 0, 5, 1, 4), "13/70"),
        ((6, 1, 6, 1, 1, 2, 5, 1, 4), "-40328/1257975"),
        ((3, 1, 3, 3, 1, 3, 6, 2, 6), "27132/139775"),
        ((4, 1, 5, 3, 1, 3, 5, 1, 7), "-121/5000"),
        ((6, 1, 6, 6, 2, 6, 6, 2, 6), "-16892070167896137279/34397773382680422753500"),
        ((9, 2, 9, 1, 1, 2, 10, 2, 8), "-2991410781941/8463530071955"),
        ((49, 1, 98, 1, 1, 2, 50, 1, 100), "1"),
        ((49, 2, 40, 1, 1, 2, 50, 5, 40), "0"),
    ],
)
def test_known_values(labels, value):
    coefficient = so5.SO5ClebschGordan(*labels)
    assert coefficient * abs(coefficient) == sp.Rational(value)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize(
    "operator", [(0, 1, 0), (1, 1, 2), (2, 1, 4), (3, 1, 0), (3, 1, 3), (6, 2, 6)]
)
def test_tables_equal_the_route_through_integrals(operator, order):
    table = so5.cg_table(operator, 10, order=order)
    ours = {pair: str(value.signed_square) for pair, value in table.items()}
    theirs = IntegralRoute(10, order).table(operator)
    assert ours == {pair: str(value) for pair, value in theirs.items()}
    assert table.complete


@pytest.mark.parametrize(("operator", "vmax"), [((1, 1, 2), 30), ((4, 1, 5), 19), ((6, 1, 0), 24)])
def test_tables_equal_single_coefficients(operator, vmax):
    table = so5.cg_table(operator, vmax)
    pairs = list(table)[:: len(table) // 60]
    for first, third in pairs:
        assert table[first, third] == so5.clebsch_gordan(first, operator, third)
        assert table[third, first] == so5.clebsch_gordan(third, operator, first)
    assert sum(bool(table[pair]) for pair in pairs) > 20


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize(("v1", "v2", "L3"), [(6, 3, 9), (5, 4, 6), (7, 6, 3)])
def test_unitarity(v1, v2, L3, order):
    thirds = [x for x in so5.states(v1 + v2, L3) if x[0] >= v1 - v2 and (x[0] + v1 + v2) % 2 == 0]
    pairs = list(product(so5.labels(v1), so5.labels(v2)))
    rows = [[so5.clebsch_gordan(*pair, third, order) for pair in pairs] for third in thirds]
    assert all(sum(abs(x.signed_square) for x in row) == 1 for row in rows)
    matrix = np.array(rows, dtype=float)
    assert np.allclose(matrix @ matrix.T, np.eye(len(thirds)), atol=1e-14)


@pytest.mark.parametrize(
    "labels",
    [
        ((9, 2, 9), (3, 1, 3), (8, 1, 7)),
        ((6, 2, 6), (6, 1, 3), (6, 2, 6)),
        ((6, 2, 6), (4, 1, 5), (6, 1, 6)),
        ((7, 1, 5), (2, 1, 2), (9, 2, 6)),
    ],
)
def test_symmetries_between_separate_tables(labels):
    one, two, three = labels
    sign = (-1) ** (one[2] + two[2] + three[2])
    value = so5.cg_table(two, 9)[one, three].signed_square
    assert so5.cg_table(one, 9)[two, three].signed_square == sign * value == square(two, one, three)
    ratio = Fraction(so5.dimension(one[0]) * (2 * three[2] + 1))
    ratio /= so5.dimension(three[0]) * (2 * one[2] + 1)
    assert so5.cg_table(three, 9)[two, one].signed_square == ratio * value
    assert square(three, two, one) == sign * ratio * value
    assert value or one == three


def integral(bra, M3, operator, ket, M1):
    """<bra M3|operator|ket M1> by quadrature, where the operator is a function of the angles."""
    x, w = np.polynomial.legendre.leggauss(24)
    gamma, t2 = (x[:, None, None] + 1) * math.pi / 6, np.arccos(x)[:, None]
    omega = gamma, 0.0, t2, np.arange(32) * math.pi / 16
    weight = w[:, None, None] * np.sin(3 * gamma) * w[:, None] * math.pi**3 / 48
    left, right = so5.harmonic(*bra).values(M3, *omega), so5.harmonic(*ket).values(M1, *omega)
    return (left.conj() * operator(*omega) * right * weight).sum()


@pytest.mark.parametrize(
    ("bra", "operator", "ket"),
    [
        ((6, 2, 6), (3, 1, 3), (5, 1, 4)),
        ((4, 1, 5), (6, 2, 6), (4, 1, 2)),
        ((3, 1, 3), (1, 1, 2), (4, 1, 4)),
    ],
)
def test_wigner_eckart_theorem_by_quadrature(bra, operator, ket):
    value = integral(bra, 3, lambda *omega: so5.harmonic(*operator).values(2, *omega), ket, 1)
    reduced = so5.reduced_element(bra, operator, ket)
    factor = rp.ClebschGordan(ket[2], 1, operator[2], 2, bra[2], 3) / sp.sqrt(2 * bra[2] + 1)
    assert value == pytest.approx(float(factor * reduced), abs=1e-12) and abs(value) > 1e-4
    coefficient = so5.SO5ClebschGordan(*ket, *operator, *bra)
    doubly = so5.doubly_reduced_element(bra[0], operator[0], ket[0])
    assert reduced == sp.sqrt(2 * bra[2] + 1) * coefficient * doubly


def test_matrices_of_the_collective_model_by_quadrature():
    omega = rp.angles("gamma t1 t2 t3")
    Q = sp.lambdify(omega, so5.Quadrupole(0, *omega))
    quadrupole = so5.quadrupole_matrix(6, 6, 5, exact=False)
    factor = float(rp.ClebschGordan(5, 1, 2, 0, 6, 1)) / math.sqrt(13)
    cosine = so5.cos3gamma_matrix(6, 6, exact=False)
    for i, bra in enumerate(so5.states(6, 6)):
        row = [integral(bra, 1, Q, ket, 1) for ket in so5.states(6, 5)]
        assert np.allclose(row, factor * quadrupole[i], atol=1e-12)
        row = [integral(bra, 0, lambda g, *_: np.cos(3 * g), ket, 0) for ket in so5.states(6, 6)]
        assert np.allclose(row, cosine[i], atol=1e-12)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize(
    ("operator", "L3", "L1"), [((2, 1, 4), 6, 7), ((4, 1, 5), 6, 6), ((1, 1, 2), 9, 8)]
)
def test_matrices_hold_the_reduced_elements(operator, L3, L1, order):
    bras, kets = so5.states(9, L3), so5.states(9, L1)
    wanted = sp.Matrix([[so5.reduced_element(b, operator, k, order) for k in kets] for b in bras])
    table = so5.cg_table(operator, 9, order=order)
    assert so5.reduced_matrix(operator, 9, L3, L1, order=order) == wanted
    assert table.reduced_matrix(L3, L1) == wanted
    floats = np.array(wanted, dtype=float)
    assert np.allclose(so5.reduced_matrix(operator, 9, L3, L1, False, order), floats)
    assert np.allclose(table.reduced_matrix(L3, L1, exact=False), floats)


def test_the_quadrupole_has_unit_length():
    blocks = [so5.quadrupole_matrix(41, L, 20, exact=False) for L in range(18, 23)]
    square = so5.truncate_matrix(sum(block.T @ block for block in blocks) / 41, 40, 20)
    assert np.allclose(square, np.eye(so5.space_dimension(40, 20)), atol=1e-13)


def test_empty_and_truncated_matrices():
    assert so5.quadrupole_matrix(5, 1, 2).shape == (0, 4)
    assert not so5.quadrupole_matrix(5, 6, 2, exact=False).any()
    matrix = so5.quadrupole_matrix(10, 6, 4)
    assert so5.truncate_matrix(matrix, 7, 6, 4) == so5.quadrupole_matrix(7, 6, 4)
    with pytest.raises(ValueError, match="needs"):
        so5.truncate_matrix(matrix, 11, 6, 4)
    with pytest.raises(ValueError, match="is the L right"):
        so5.truncate_matrix(np.eye(4), 3, 6)
