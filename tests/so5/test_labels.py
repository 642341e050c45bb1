from collections import Counter
from fractions import Fraction
from itertools import combinations_with_replacement

import numpy as np
import pytest
import sympy as sp

from racahpy import so5
from racahpy._limits import LimitError


def projections(degree):
    return Counter(map(sum, combinations_with_replacement(range(-2, 3), max(degree, 0))))


@pytest.mark.parametrize("v", range(2, 16))
def test_branching_by_counting_polynomials(v):
    harmonic = projections(v) - projections(v - 2)
    for L in range(2 * v + 3):
        assert so5.multiplicity(v, L) == harmonic[L] - harmonic[L + 1]
    assert so5.dimension(v) == harmonic.total() == sum(2 * L + 1 for *_, L in so5.labels(v))


def test_states_are_counted_and_indexed():
    for L in range(30):
        for vmax in (0, 1, 7, 31):
            states = so5.states(vmax, L)
            assert states == [x for v in range(vmax + 1) for x in so5.labels(v) if x[2] == L]
            assert so5.space_dimension(vmax, L) == len(states)
            assert list(map(so5.state_index, states)) == list(range(len(states)))
            assert [so5.state_at(L, i) for i in range(len(states))] == states


def test_published_sizes():
    assert (so5.space_dimension(50, 40), so5.dimension(100)) == (154, 348551)


def test_any_kind_of_whole_number():
    assert so5.multiplicity(np.int64(6), 6.0) == so5.multiplicity(sp.S(6), Fraction(6)) == 2
    assert so5.multiplicity(-1, 0) == so5.multiplicity(3, -3) == so5.multiplicity(2.5, 2) == 0
    v = sp.Symbol("v")
    assert so5.dimension(v).subs(v, 3) == 30


@pytest.mark.parametrize(
    ("label", "message"),
    [
        ((2, 1, 3), r"seniority 2 has \(2, 1, 2\), \(2, 1, 4\)"),
        ((12, 4, 12), r"\(12, 1, 12\) to \(12, 3, 12\)"),
        ((12, 1, 23), r"L = 0, 3, 4, 6, \.\.\., 21, 22, 24"),
        ((1, 0, 2), "no state"),
        ((-1, 1, 0), "negative"),
        ((1.5, 1, 2), "whole number"),
        ((sp.Symbol("v"), 1, 2), "whole number"),
        (("1", 1, 2), "whole number"),
    ],
)
def test_bad_labels_are_explained(label, message):
    with pytest.raises(ValueError, match=message):
        so5.harmonic(*label)


@pytest.mark.parametrize(
    "call",
    [
        lambda: so5.labels(10**9),
        lambda: so5.states(10**9, 4),
        lambda: so5.harmonic(3 * 10**9, 1, 0),
        lambda: so5.harmonic(900, 1, 900),
        lambda: so5.SO5ClebschGordan(3000, 1, 0, 3, 1, 0, 3003, 1, 0),
        lambda: so5.cg_table((1, 1, 2), 1000),
        lambda: so5.cg_table((900, 1, 0), 500, 0),
        lambda: so5.cos3gamma_matrix(1000, 120),
    ],
)
def test_huge_sizes_are_refused(call):
    with pytest.raises(LimitError, match="RACAHPY_MAX_"):
        call()
