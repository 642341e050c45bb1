"""Tensor operators against explicit matrices."""

import itertools
from functools import cache, reduce

import numpy as np
import pytest
import sympy as sp

import racahpy as rp
from racahpy import CoupledKet, Ket, TensorOperator, matrix_element, reduced_element
from tests import oracle

HALF = sp.S.Half
J = TensorOperator.J


def ladder(j):
    return [j - n for n in range(int(2 * j) + 1)]


def totals(a, b):
    return [abs(a - b) + n for n in range(int(2 * min(a, b)) + 1)]


def cg(*labels):
    return oracle.clebsch_gordan(*map(float, labels))


@cache
def spin(j):
    """The spherical components of J."""
    up = np.diag([float(j * (j + 1) - m * (m + 1)) ** 0.5 for m in ladder(j)[1:]], 1)
    return {1: -up / 2**0.5, 0: np.diag(np.array(ladder(j), float)), -1: up.T / 2**0.5}


def coupled(first, second, k):
    a, b = max(first), max(second)
    pairs = list(itertools.product(first, second))
    return {
        q: sum(cg(a, p, b, r, k, q) * first[p] @ second[r] for p, r in pairs) for q in ladder(k)
    }


def vector(ket, m, spins):
    """The state in the product space of the parts, which are named by their places."""
    if not ket.members:
        shape = [len(ladder(j)) if str(n) == ket.on else 1 for n, j in enumerate(spins)]
        return np.array([float(x == m) for x in ladder(ket.j)]).reshape(shape)
    a, b = ket.members
    terms = (
        cg(a.j, p, b.j, m - p, ket.j, m) * vector(a, p, spins) * vector(b, m - p, spins)
        for p in ladder(a.j)
    )
    return sum(terms)


def on(place, spins):
    def embedded(matrix):
        parts = (matrix if n == place else np.eye(len(ladder(j))) for n, j in enumerate(spins))
        return reduce(np.kron, parts)

    return {q: embedded(x) for q, x in spin(spins[place]).items()}


SPINS = (HALF, sp.S(1), 3 * HALF)
A, B, C = (Ket(j, on=n) for n, j in enumerate(SPINS))
LEFT = [CoupledKet(CoupledKet(A, B, x), C, j) for x in totals(A.j, B.j) for j in totals(x, C.j)]
RIGHT = [CoupledKet(B, CoupledKet(C, A, x), j) for x in totals(C.j, A.j) for j in totals(B.j, x)]
M0, M1, M2 = (on(n, SPINS) for n in range(3))
OPERATORS = {
    "first part": (J(on=0), M0),
    "last part": (J(on=2), M2),
    "two parts": (J(on=[0, 2]), {q: M0[q] + M2[q] for q in M0}),
    "scalar product": (rp.scalar_product(J(on=1), J(on=2)), {0: -(3**0.5) * coupled(M1, M2, 0)[0]}),
    "product on two parts": (rp.tensor_product(J(on=2), J(on=0), 1), coupled(M2, M0, 1)),
    "product on one part": (rp.tensor_product(J(on=2), J(on=2), 2), coupled(M2, M2, 2)),
    "factors that do not commute": (
        rp.tensor_product(rp.tensor_product(J(on=1), J(on=2), 2), J(on=1), 1),
        coupled(coupled(M1, M2, 2), M1, 1),
    ),
}


@pytest.mark.parametrize("name", OPERATORS)
@pytest.mark.parametrize("kets", [LEFT, RIGHT], ids=["one tree", "two trees"])
def test_elements_between_coupled_states(name, kets):
    (operator, matrices), nonzero = OPERATORS[name], 0
    for bra, ket in itertools.product(LEFT[::2], kets):
        q = max(min(bra.j - ket.j, operator.rank), -operator.rank)
        m = min(ket.j, bra.j - q)
        if abs(m) > ket.j or abs(m + q) > bra.j:
            continue
        expected = vector(bra, m + q, SPINS).ravel() @ matrices[q] @ vector(ket, m, SPINS).ravel()
        assert float(matrix_element(bra[m + q], operator[q], ket[m])) == pytest.approx(
            expected, abs=1e-12
        )
        nonzero += abs(expected) > 1e-9
    assert nonzero >= 3


def test_symbolic_elements_and_both_conventions():
    a, b, x, y = rp.momenta("a b x y")
    bra, ket = (CoupledKet(Ket(a, on=0), Ket(b, on=1), j) for j in (x, y))
    formulas = [reduced_element(bra, J(on=1), ket, c) for c in ("edmonds", "brink-satchler")]
    assert not any(f.has(rp.RacahSum) for f in formulas)
    for spins in (HALF, 3 * HALF), (sp.S(1), HALF), (sp.S(2), sp.S(1)):
        for final, initial in itertools.product(totals(*spins), repeat=2):
            point, m = {a: spins[0], b: spins[1], x: final, y: initial}, min(final, initial)
            left, right = (vector(z.subs(point), m, spins).ravel() for z in (bra, ket))
            edmonds, brink = (float(rp.evaluate(f, point)) for f in formulas)
            expected = pytest.approx(left @ on(1, spins)[0] @ right, abs=1e-12)
            assert cg(initial, m, 1, 0, final, m) * brink == expected
            three_j = oracle.three_j(*map(float, (final, 1, initial, -m, 0, m)))
            assert (-1) ** int(final - m) * three_j * edmonds == expected


def test_general_operators_give_the_textbook_formulas():
    a, b, c, d, x, y, k, k1, k2 = rp.momenta("a b c d x y k k1 k2")
    bra = CoupledKet(Ket(a, on=1), Ket(b, on=2), x)
    ket = CoupledKet(Ket(c, on=1), Ket(d, on=2), y)
    T, U = TensorOperator("T", k1, on=1), TensorOperator("U", k2, on=2)
    parts = rp.ReducedElement(a, "T", k1, c) * rp.ReducedElement(b, "U", k2, d)
    weight = sp.sqrt(2 * x + 1) * sp.sqrt(2 * y + 1) * sp.sqrt(2 * k + 1)
    edmonds_7_1_5 = weight * rp.NineJ(a, c, k1, b, d, k2, x, y, k) * parts
    assert rp.verify(reduced_element(bra, rp.tensor_product(T, U, k), ket), edmonds_7_1_5)


def test_ls_to_jj():
    spins = (sp.S(1), HALF, sp.S(2), HALF)
    l1, s1, l2, s2 = (Ket(j, on=n) for n, j in enumerate(spins))
    L, S, j1, j2 = rp.momenta("L S j1 j2")
    ls = CoupledKet(CoupledKet(l1, l2, L), CoupledKet(s1, s2, S), 2)
    jj = CoupledKet(CoupledKet(l1, s1, j1), CoupledKet(l2, s2, j2), 2)
    formula = rp.overlap(ls, jj)
    assert len(formula.atoms(rp.NineJ)) == 1 and not formula.has(rp.RacahSum)
    for numbers in itertools.product([1, 2, 3], [1], totals(1, HALF), totals(2, HALF)):
        point = dict(zip((L, S, j1, j2), map(sp.S, numbers)))
        expected = (vector(ls.subs(point), 1, spins) * vector(jj.subs(point), 1, spins)).sum()
        assert float(rp.evaluate(formula, point)) == pytest.approx(expected, abs=1e-12)


def test_harmonics_and_tops_against_quadrature():
    euler = alpha, beta, gamma = rp.angles("alpha beta gamma")
    f = (
        sp.conjugate(rp.Ylm(3, 1, beta, alpha))
        * rp.Ylm(2, 2, beta, alpha)
        * rp.Ylm(1, -1, beta, alpha)
    )
    expected = oracle.value(rp.SphereIntegral(f, beta, alpha), {})
    for operator, scale in (TensorOperator.Y(2), 1), (TensorOperator.C(2), (0.8 * np.pi) ** 0.5):
        element = matrix_element(Ket(3, 1), operator[2], Ket(1, -1))
        assert float(element) == pytest.approx(scale * expected) != 0
    final, initial = (5 * HALF, -HALF, 3 * HALF), (3 * HALF, HALF, HALF)
    f = rp.WignerD(*final, *euler) * sp.conjugate(
        rp.WignerD(2, -1, 1, *euler) * rp.WignerD(*initial, *euler)
    )
    expected = 24**0.5 / (8 * np.pi**2) * oracle.value(rp.RotationIntegral(f, *euler), {})
    bra, ket = (Ket(j, m, K=K) for j, m, K in (final, initial))
    assert (
        float(matrix_element(bra, TensorOperator.D(2, 1)[-1], ket)) == pytest.approx(expected) != 0
    )


def test_the_commutator():
    j, m = rp.momenta("j"), rp.projections("m")
    x, y, z = J().x, J().y, J().z
    square = matrix_element(Ket(j, m), x**2, Ket(j, m)) / rp.Projection(j, m)
    assert sp.expand(square) == (j**2 + j - m**2) / 2
    assert rp.verify(
        matrix_element(Ket(j, m), x * y - y * x, Ket(j, m)), sp.I * m * rp.Projection(j, m)
    )
    assert matrix_element(
        Ket(3 * HALF, HALF), x**2 + y**2 + z**2, Ket(3 * HALF, HALF)
    ) == sp.Rational(15, 4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Ket(1, HALF), "not a projection"),
        (lambda: CoupledKet(A, B, 1), "cannot couple"),
        (lambda: CoupledKet(A, A, 1), "two parts are named"),
        (lambda: matrix_element(A[HALF], J(on="S").z, A[HALF]), "acts on 'S'"),
        (lambda: matrix_element(A[HALF], J(), A[HALF]), "choose a component"),
        (lambda: reduced_element(A, J(), A, "racah"), "convention must be"),
        (lambda: rp.overlap(A, B), "the bra has the parts"),
    ],
)
def test_errors(call, message):
    with pytest.raises(ValueError, match=message):
        call()
