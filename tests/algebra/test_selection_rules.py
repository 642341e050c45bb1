"""Selection rules against a search for non-zero values."""

import itertools

import pytest
import sympy as sp

import racahpy as rp
from racahpy import Ket, TensorOperator
from racahpy.cli import main
from tests import oracle

Jf, Ji = rp.momenta("Jf Ji")
Mf, Mi, Kf, Ki = rp.projections("Mf Mi Kf Ki")
EULER = alpha, beta, gamma = rp.angles("alpha beta gamma")


def three_j(*labels):
    return oracle.three_j(*labels)


def states(top, step):
    momenta = [n * step for n in range(int(top / step) + 1)]
    return [(j, j - n) for j in momenta for n in range(int(2 * j) + 1)]


@pytest.mark.parametrize(("k", "q"), [(1, 0), (1, 1), (2, 0), (2, -1), (2, 2)])
def test_an_atom(k, q):
    harmonics = sp.conjugate(rp.Ylm(Jf, Mf, beta, alpha)) * rp.Ylm(Ji, Mi, beta, alpha)
    rules = rp.selection_rules(
        rp.SphereIntegral(harmonics * rp.Ylm(k, q, beta, alpha), beta, alpha)
    )
    accidents = []
    for (lf, mf), (li, mi) in itertools.product(states(3, 1), repeat=2):
        value = three_j(lf, k, li, -mf, q, mi) * three_j(lf, k, li, 0, 0, 0)
        allowed = rules.allows({Jf: lf, Mf: mf, Ji: li, Mi: mi})
        assert allowed or abs(value) < 1e-12
        accidents += [(lf, mf, li, mi)] * (allowed and abs(value) < 1e-12)
    # 3 m**2 = l (l + 1) at l = 3, m = 2.
    assert accidents == ([(3, 2, 3, 2), (3, -2, 3, -2)] if (k, q) == (2, 0) else [])
    assert rules.changes(Jf, Ji) == set(range(-k, k + 1, 2))
    assert not rules.allows({Jf: 1.5})


@pytest.mark.parametrize(("k", "q", "p"), [(1, 0, 0), (1, 1, 0), (1, 0, 1), (2, 0, 0), (2, 1, -1)])
@pytest.mark.parametrize("as_integral", [True, False])
def test_a_symmetric_top(k, q, p, as_integral):
    if as_integral:
        f = sp.conjugate(rp.WignerD(k, q, p, *EULER) * rp.WignerD(Ji, Mi, Ki, *EULER))
        element = rp.RotationIntegral(rp.WignerD(Jf, Mf, Kf, *EULER) * f, *EULER)
    else:
        element = rp.matrix_element(Ket(Jf, Mf, K=Kf), TensorOperator.D(k, p)[q], Ket(Ji, Mi, K=Ki))
    rules, nonzero = rp.selection_rules(element), 0
    tops = [(j, m, K) for j, m in states(2, 0.5) for i, K in states(2, 0.5) if i == j]
    for (j, m, K), jf, miss in itertools.product(tops, [0, 0.5, 1, 1.5, 2, 2.5], [0, 1]):
        mf, kf = m + q, K + p + miss
        value = three_j(jf, k, j, -mf, q, m) * three_j(jf, k, j, -kf, p, K)
        point = {Jf: jf, Mf: mf, Kf: kf, Ji: j, Mi: m, Ki: K}
        assert rules.allows(point) == (abs(value) > 1e-12), point
        if j <= 1:
            exact = {x: sp.Rational(y) for x, y in point.items()}
            assert bool(rules.condition.subs(exact)) == rules.allows(point)
        nonzero += abs(value) > 1e-12
    assert nonzero > 40


def test_the_wording(capsys):
    assert main(["rules", "ThreeJ(Jf,1,Ji,-Mf,1,Mi)*ThreeJ(Jf,1,Ji,-Kf,0,Ki)"]) == 0
    first, *rest = capsys.readouterr().out.splitlines()
    assert set(first.split("; ")) == {"Delta J = 0, +-1", "Delta M = +1", "Delta K = 0"}
    assert any(line.startswith("forbidden: Delta J = 0 at K") for line in rest)


def test_an_open_rank_has_no_finite_set():
    rules = rp.selection_rules(rp.ThreeJ(Jf, rp.momenta("k"), Ji, -Mf, 0, Mi))
    with pytest.raises(ValueError, match="rank of the operator must be a number"):
        rules.changes(Jf, Ji)
