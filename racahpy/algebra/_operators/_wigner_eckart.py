"""The Wigner-Eckart theorem and the two conventions for reduced matrix elements."""

from __future__ import annotations

from typing import Any

from sympy import Expr, S

from racahpy.nodes import ClebschGordan, ThreeJ

EDMONDS, BRINK_SATCHLER = CONVENTIONS = ("edmonds", "brink-satchler")


def checked_convention(convention: Any) -> str:
    """The name of a convention in its one spelling."""
    name = str(convention).lower().replace("_", "-").replace(" ", "-")
    if name not in CONVENTIONS:
        raise ValueError(f"convention must be 'edmonds' or 'brink-satchler', not {convention!r}")
    return name


def wigner_eckart(
    j_bra: Any, m_bra: Any, k: Any, q: Any, j_ket: Any, m_ket: Any, convention: str = EDMONDS
) -> Expr:
    """The ratio of <j_bra m_bra| T(k, q) |j_ket m_ket> to the reduced matrix element.

    The default is that of Edmonds, Angular Momentum in Quantum Mechanics. With
    ``convention="brink-satchler"`` the ratio is larger by sqrt(2 j_bra + 1), and for a whole
    rank it is a bare Clebsch-Gordan coefficient.

    >>> import racahpy as rp
    >>> J, j, k = rp.momenta("J j k")
    >>> M, m, q = rp.projections("M m q")
    >>> rp.wigner_eckart(J, M, k, q, j, m)
    (-1)**(J - M)*ThreeJ(J, k, j, -M, q, m)
    >>> rp.wigner_eckart(J, M, 2, q, j, m, convention="brink-satchler")
    ClebschGordan(j, m, 2, q, J, M)
    """
    labels = ClebschGordan(j_ket, m_ket, k, q, j_bra, m_bra, evaluate=False).args
    j_ket, m_ket, k, q, j_bra, m_bra = labels
    if checked_convention(convention) == BRINK_SATCHLER:
        return S.NegativeOne ** (2 * k) * ClebschGordan(*labels)
    return S.NegativeOne ** (j_bra - m_bra) * ThreeJ(j_bra, k, j_ket, -m_bra, q, m_ket)
