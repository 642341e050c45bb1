"""Tables against single coefficients, Ritchie's sum and counts, and orthogonality."""

import itertools
import math
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest

from racahpy.coefficients import (
    cg_blocks,
    cg_count,
    cg_matrix,
    cg_table,
    clebsch_gordan,
    top_coefficients,
)

# The counts in Tables 1 to 3 of Ritchie (2018), by J.
TOP = {10: 506, 20: 3311, 50: 45526, 100: 348551, 150: 1159076, 200: 2727101}
LEVEL = (
    *(5786, 71071, 327856, 988141, 2343926, 4767211, 8709996, 14704281, 23362066, 35375351),
    *(51516136, 72636421, 99668206, 133623491, 175594276, 226752561, 288350346, 361719631),
    *(448272416, 549500701),
)
ALL = 74162, 1763223, 12067184, 48226045, 142519806, 347068467, 738632028, 1423410489


def steps(low, high):
    return [low + i for i in range(int(high - low) + 1)]


def all_labels(top, m3, halves):
    momenta = [Fraction(n, 2) for n in range(0, int(2 * top) + 1, 1 if halves else 2)]
    return [
        (j1, m1, j2, m - m1, j, m)
        for j1, j2 in itertools.product(momenta, repeat=2)
        for m in steps(-j1 - j2, j1 + j2)
        for j in steps(j1 - j2, j1 + j2)
        for m1 in steps(-j1, j1)
        if j2 <= j1 and m3 in (None, m) and abs(m) <= j and abs(m - m1) <= j2
    ]


def ritchies_sum(j1, m1, j2, m2, j, m):
    k3, k2, k1, p, q = map(int, (j1 + j2 - j, j1 - j2 + j, j2 - j1 + j, j1 - m1, j2 + m2))
    return sum(
        (-1) ** k * math.comb(k3, k) * math.comb(k2, p - k) * math.comb(k1, q - k)
        for k in range(min(p, q) + 1)
    )


def test_the_counts_of_ritchies_tables():
    assert tuple(cg_count(J, m3=0) for J in range(10, 201, 10)) == LEVEL
    assert tuple(cg_count(J) for J in range(10, 81, 10)) == ALL
    assert (cg_count(100), cg_count(200)) == (4273412111, 132320314221)
    assert [len(cg_table(J, m3=0).to_array()) for J in (10, 20, 30)] == list(LEVEL[:3])
    assert [len(cg_table(J, exact=False).to_array()) for J in (10, 20)] == list(ALL[:2])
    for J in 10, 20, 50:
        assert len(top_coefficients(J)) == TOP[J]


@pytest.mark.parametrize("J", [100, 150, 200])
def test_the_larger_counts_of_top_coefficients_stand_in_the_refusal(J, monkeypatch):
    monkeypatch.setenv("RACAHPY_MAX_ARRAY_MEGABYTES", "10")
    with pytest.raises(MemoryError, match=f"{TOP[J]:,} top coefficients"):
        top_coefficients(J)


def test_top_coefficients_are_the_single_ones():
    tops = top_coefficients(6.5)
    assert (0.5, 0.5, 0) in tops and (6, 2, 5) in tops
    for (j1, j2, j), value in tops.items():
        assert str(value) == str(clebsch_gordan(j1, j2, j2, -j2, j, 0))


@pytest.mark.parametrize("halves", [False, True])
def test_the_count_is_the_length(halves):
    for J, m3 in itertools.product(range(13), [None, *range(-27, 28)]):
        m3 = m3 and m3 / 2
        assert cg_count(J / 2, m3, halves=halves) == len(cg_table(J / 2, m3, halves=halves))


@pytest.mark.parametrize(
    ("top", "m3", "halves"),
    [(0, None, False), (3, None, False), (3, None, True), (6, 0, True), (5, -1.5, True)]
    + [(5, 3, False), (4, -8, False), (2, 5, False)],
)
def test_every_entry_of_a_small_table(top, m3, halves):
    labels = all_labels(top, m3, halves)
    want = [clebsch_gordan(*each) for each in labels]
    exact, floats = (cg_table(top, m3, kind, halves=halves) for kind in (True, False))
    assert list(exact) == labels
    assert exact.labels().tolist() == [list(each) for each in labels]
    assert list(exact.values()) == want
    assert exact.to_array().tolist() == [ritchies_sum(*each) for each in labels]
    assert list(map(str, exact.values())) == list(map(str, want))
    for got in list(floats.values()), floats.to_array(), list(floats.values()):
        np.testing.assert_allclose(got, [float(x) for x in want], rtol=0, atol=2e-15)


@pytest.mark.parametrize(("top", "m3"), [(40, -23), (40, 0), (14, None), (30, 0.5)])
def test_float_tables_against_exact_ones(top, m3):
    exact, floats = cg_table(top, m3), cg_table(top, m3, exact=False)
    labels, values, wholes = exact.labels(), floats.to_array(), exact.to_array()
    for k in random.Random(top).sample(range(len(exact)), 1000):
        assert type(wholes[k]) is int
        assert exact[labels[k]] == clebsch_gordan(*labels[k])
        assert abs(values[k] - float(exact[labels[k]])) < 1e-14


@pytest.mark.parametrize(
    ("j1", "j2", "m"), [(1000, 1000, 0), (1000, 1000, 1), (1000, 700.5, -612.5), (20, 1000, 990)]
)
def test_floats_at_large_j(j1, j2, m):
    matrix = cg_matrix(j1, j2, m)
    n, j, m1 = len(matrix), max(abs(j1 - j2), abs(m)), max(-j1, m - j2)
    assert np.abs((matrix * matrix).sum(0) - 1).max() < 1e-11
    rng = random.Random(n)
    places = [*itertools.product([0, 1, n // 2, n - 1], repeat=2)]
    for row, column in places + [(rng.randrange(n), rng.randrange(n)) for _ in range(60)]:
        want = float(clebsch_gordan(j1, m1 + column, j2, m - m1 - column, j + row, m))
        assert abs(matrix[row, column] - want) < min(1e-12, 1e-300 + 1e-7 * abs(want))


def test_parity_zeros_are_exact_in_floats():
    assert cg_table(30, 0, exact=False)[30, 0, 17, 0, 20, 0] == 0


def test_a_forbidden_matrix_is_empty():
    for labels in (1, 1, 3), (1, 1, 0.5), (-1, 2, 0):
        assert cg_matrix(*labels).shape == (0, 0)


def test_labels_outside_the_table():
    table = cg_table(3, m3=1, halves=True)
    for labels in (1, 0, 2, 1, 2, 1), (0.5, 0.5, 1.5, 0.5, 1, 1), (1, 0, 2, 1, 3, 1):
        assert table[labels] == clebsch_gordan(*labels) != 0
    for labels in (2, 1, 1, 1, 2, 1), (2, 1, 1, 0, 4, 1), (2, 3, 2, -2, 2, 1), (1, 1, 1, 0, 0, 1):
        assert table[labels] == 0 and labels not in table
    for labels in (4, 1, 1, 0, 4, 1), (2, 0, 1, 0, 1, 0):
        with pytest.raises(KeyError, match="outside this table.*j1 = 1/2..3, m = 1"):
            table[labels]
    with pytest.raises(TypeError, match="six labels"):
        table[0]
    assert (2, 1, 1, 0, 2, 1) in table and 5 not in table


def test_a_table_cannot_be_changed_through_its_array():
    table = cg_table(2)
    with pytest.raises(ValueError, match="read-only"):
        table.to_array()[0] = 5
    assert pickle.loads(pickle.dumps(table)) == table


@pytest.mark.parametrize("exact", [True, False])
def test_blocks_add_up_to_the_table(exact):
    table = cg_table(4.5, exact=exact)
    blocks = list(cg_blocks(4.5, exact=exact, size=500))
    assert max(map(len, blocks)) <= 500
    assert np.array_equal(np.concatenate([b.labels() for b in blocks]), table.labels())
    difference = np.concatenate([b.to_array() for b in blocks]) - table.to_array()
    assert np.abs(difference).max() < 2e-15


def test_a_table_past_memory_is_refused_and_comes_in_blocks():
    with pytest.raises(
        MemoryError, match=r"132,320,314,221 coefficients needs about 1.1 TB.*blocks"
    ):
        cg_table(200, exact=False)
    assert next(cg_blocks(5000, size=100))[1, 1, 1, 1, 2, 2] == 1


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="negative"):
        cg_table(-1)
    with pytest.raises(ValueError, match="multiple of 1/2"):
        cg_table(3, m3=0.3)
    with pytest.raises(ValueError, match="at least 1"):
        cg_blocks(3, size=0)
