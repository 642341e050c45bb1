"""The symbolic route against the fast one, with which it shares no step."""

import pytest
import sympy as sp

from racahpy import so5
from racahpy.so5 import construction as steps
from racahpy.so5.construction import Tensor, gamma


def basis(vmax, L):
    return dict(zip(so5.states(vmax, L), steps.gram_schmidt(steps.monomials(vmax, L)), strict=True))


@pytest.mark.parametrize(("vmax", "L"), [(6, 0), (5, 2), (6, 3), (4, 4), (5, 5), (6, 6)])
def test_both_routes_give_the_same_harmonics(vmax, L):
    for label, tensor in basis(vmax, L).items():
        assert tensor * (sp.sqrt(8) * sp.pi) == Tensor(L, so5.harmonic(*label).components(gamma))


def test_both_routes_give_the_same_elements():
    tensors = basis(6, 6) | basis(5, 5) | basis(3, 3) | basis(2, 2)
    for labels in [
        ((6, 2, 6), (1, 1, 2), (5, 1, 5)),
        ((5, 1, 5), (1, 1, 2), (6, 1, 6)),
        ((6, 2, 6), (3, 1, 3), (3, 1, 6)),
        ((4, 1, 5), (3, 1, 3), (1, 1, 2)),
        ((2, 1, 2), (1, 1, 2), (1, 1, 2)),
    ]:
        element = steps.triple_overlap(*(tensors[x] for x in labels))
        assert element == so5.reduced_element(*labels) != 0


@pytest.mark.parametrize(
    ("L2", "K2", "L1", "K1", "L"),
    [(3, 2, 2, 2, 4), (2, 2, 5, 4, 5), (4, 4, 3, 2, 5), (2, 0, 4, 2, 5), (2, 0, 2, 0, 2)],
)
def test_the_coupling_of_xi_against_the_plain_sum(L2, K2, L1, K1, L):
    from sympy.physics.wigner import clebsch_gordan

    euler = 0.3, 1.1, 2.0
    terms = (
        clebsch_gordan(L1, L2, L, m, 1 - m, 1)
        * so5.Xi(L1, K1, m, *euler)
        * so5.Xi(L2, K2, 1 - m, *euler)
        for m in range(-L1, L1 + 1)
    )
    coupled = steps.xi_coupling(L2, K2, L1, K1, L).as_expr(1, 0, *euler)
    assert complex(coupled) == pytest.approx(complex(sum(terms))) != 0


def test_errors():
    Q = steps.generating_functions()[0]
    with pytest.raises(ValueError, match="combination of those before"):
        steps.gram_schmidt([Q, 2 * Q])
    with pytest.raises(ValueError, match=r"t may have \[0, 1\]"):
        steps.monomial(6, 2, 6)
    with pytest.raises(ValueError, match="K must be even"):
        Tensor(3, {0: 1})
    with pytest.raises(TypeError, match="coupled_product"):
        Q * Q
