"""Runs against single symbols, which come from a sum and not from a recursion."""

import itertools
import random

import numpy as np
import pytest
import sympy as sp
from sympy.physics import wigner

from racahpy._limits import LimitError
from racahpy.coefficients import six_j, six_j_run, three_j, three_j_run


def steps(low, high):
    return np.arange(low, high + 0.25).tolist()


def assert_close(floats, exact):
    want = np.array([float(x) for x in exact])
    assert floats.shape == want.shape
    assert np.abs(floats - want).max(initial=0) < 1e-13


def test_every_small_run_of_three_j():
    for j1, j2 in itertools.product(np.arange(0, 3.5, 0.5), repeat=2):
        for m1, m2 in itertools.product(steps(-j1, j1), steps(-j2, j2)):
            j3s = steps(max(abs(j1 - j2), abs(m1 + m2)), j1 + j2)
            want = [three_j(j1, j2, j3, m1, m2, -m1 - m2) for j3 in j3s]
            got = three_j_run(j1, j2, m1, m2)
            assert got == want
            assert list(map(str, got)) == list(map(str, want))
            assert_close(three_j_run(j1, j2, m1, m2, exact=False), want)


def test_every_small_run_of_six_j():
    for rest in itertools.product(np.arange(0, 3, 0.5), repeat=5):
        b, c, d, e, f = rest
        want = []
        if all(z in steps(abs(x - y), x + y) for x, y, z in [(b, d, f), (c, d, e)]):
            want = [six_j(a, *rest) for a in steps(max(abs(b - c), abs(e - f)), min(b + c, e + f))]
        assert list(map(str, six_j_run(*rest))) == list(map(str, want))
        assert_close(six_j_run(*rest, exact=False), want)


def test_long_runs_are_sympys():
    assert sp.sympify(three_j_run(100, 300, 2, -2)[80]) == wigner.wigner_3j(100, 300, 280, 2, -2, 0)
    assert sp.sympify(six_j_run(80, 70, 60, 50, 45)[30]) == wigner.wigner_6j(40, 80, 70, 60, 50, 45)


@pytest.mark.parametrize(
    "labels",
    [
        (1000, 1000, 0, 0),
        (1000, 1000, 1000, -1000),
        (1000, 1000, -999, 999),
        (1000, 1000, 1, -1),
        (1000, 1000, 500, 500),
        (1000, 999.5, 3, -0.5),
        (1000.5, 300, -1000.5, 300),
        (1000, 1000, 1000, 0),
        (3, 1000, -2, 17),
    ],
)
def test_floats_of_three_j_at_large_j(labels):
    exact = three_j_run(*labels)
    j1, j2, m1, m2 = labels
    middle = len(exact) // 2
    assert exact[-1 - middle] == three_j(j1, j2, j1 + j2 - middle, m1, m2, -m1 - m2)
    assert_close(three_j_run(*labels, exact=False), exact)


def test_floats_of_six_j_at_large_j():
    rng = random.Random(6)
    cases = [(1000,) * 5, (1000, 1000, 0, 1000, 1000), (1000, 1000, 2000, 1000, 1000)]
    for _ in range(8):
        b, c, d = (rng.randint(0, 2000) / 2 for _ in range(3))
        cases.append((b, c, d, *(rng.choice(steps(abs(x - d), x + d)) for x in (c, b))))
    for b, c, d, e, f in cases:
        exact = six_j_run(b, c, d, e, f)
        assert exact[-1] == six_j(min(b + c, e + f), b, c, d, e, f)
        assert_close(six_j_run(b, c, d, e, f, exact=False), exact)


def test_tails_keep_their_relative_accuracy():
    want = np.array([float(x) for x in three_j_run(1000, 1000, 1000, -1000)])
    got = three_j_run(1000, 1000, 1000, -1000, exact=False)
    assert want[-1] == 0
    np.testing.assert_allclose(got, want, rtol=1e-11, atol=1e-300)


@pytest.mark.parametrize("labels", [(1, 1, 2, 0), (1, 1, 0.5, 0), (-1, 1, 0, 0)])
def test_forbidden_runs_are_empty(labels):
    assert three_j_run(*labels) == []
    assert three_j_run(*labels, exact=False).shape == (0,)


def test_bad_input_is_named(monkeypatch):
    with pytest.raises(ValueError, match="multiple of 1/2"):
        three_j_run(0.3, 1, 0, 0)
    with pytest.raises(LimitError, match="RACAHPY_MAX_MOMENTUM"):
        six_j_run(*[10**9] * 5)
    monkeypatch.setenv("RACAHPY_MAX_ARRAY_MEGABYTES", "100")
    with pytest.raises(MemoryError, match="ask for floats"):
        three_j_run(50_000, 50_000, 0, 0)
