"""The reduced elements of J, C, Y and D, derived from what each does to a state |j m>.

The squares of the Wigner-Eckart factors add up to 1, so a reduced element is the sum over all
projections of that factor times the matrix element.
"""

from __future__ import annotations

from functools import lru_cache

from sympy import Dummy, Expr, conjugate, pi, sqrt

from racahpy.algebra._operators._factors import Single
from racahpy.algebra._operators._states import Ket
from racahpy.algebra._operators._wigner_eckart import wigner_eckart
from racahpy.algebra._simplify import simplify
from racahpy.nodes import (
    RacahC,
    RacahSum,
    RotationIntegral,
    SphereIntegral,
    WignerD,
    Ylm,
    angles,
    drop_guards,
    projections,
)

_J, _k, _j = (Dummy(x, rational=True, nonnegative=True) for x in "Jkj")
_K, _p, _n = (Dummy(x, rational=True) for x in "Kpn")


@lru_cache(maxsize=3)
def _formula(kind: str) -> Expr:
    M, q, m = projections("M q m")
    euler = phi, theta, _ = angles("phi theta chi")
    if kind == "momentum":
        # Each of the three components gives the same share, and J_z gives m.
        return drop_guards(simplify(3 * RacahSum(m * wigner_eckart(_j, m, 1, 0, _j, m), m)))
    if kind == "orbit":
        bra, ket = Ylm(_J, M, theta, phi), Ylm(_j, m, theta, phi)
        element = SphereIntegral(conjugate(bra) * RacahC(_k, q, theta, phi) * ket, theta, phi)
    else:
        bra, ket = WignerD(_J, M, _K, *euler), WignerD(_j, m, _n, *euler)
        norm = sqrt(2 * _J + 1) * sqrt(2 * _j + 1) / (8 * pi**2)
        element = norm * RotationIntegral(bra * conjugate(WignerD(_k, q, _p, *euler) * ket), *euler)
    return simplify(RacahSum(wigner_eckart(_J, M, _k, q, _j, m) * element, M, q, m))


def check_known(operator: Single, ket: Ket) -> None:
    """Refuse a state on which C, Y or D has no meaning."""
    if ket.members:
        raise ValueError(f"{operator} acts on one part: choose one of {list(ket.parts)} with on=")
    if ket.labels:
        raise ValueError(
            f"{operator} knows only angles, and cannot tell the radial overlap of {ket}; "
            "leave the labels out and multiply by the radial integral"
        )
    if ket.K is None and operator.kind == "D":
        raise ValueError(f"{operator} acts on a symmetric top, but {ket} has no K")
    if ket.K is None and ket.j.is_integer is False:
        raise ValueError(f"{operator} acts on an orbital motion, but j is not whole in {ket}")


def known_element(bra: Ket, operator: Single, ket: Ket) -> Expr:
    """The reduced element in Edmonds' convention. For J the two states are the same."""
    if operator.kind == "J":
        return _formula("momentum").xreplace({_j: ket.j})
    values = {_J: bra.j, _k: operator.rank, _j: ket.j, _K: bra.K, _p: operator.p, _n: ket.K}
    value = _formula("orbit" if ket.K is None else "top").xreplace(values)
    return value * sqrt(2 * operator.rank + 1) / sqrt(4 * pi) if operator.kind == "Y" else value
