"""The gamma functions of Chacon and Moshinsky, and their integrals.

Equation numbers are those of Yannouleas and Pacheco, Comput. Phys. Commun. 54 (1989) 315.
"""

from __future__ import annotations

from typing import Any

from flint import fmpq
from sympy import Expr, KroneckerDelta, Mul, S, expand_mul, pi, sin, sqrt

from racahpy.nodes import Projection, evaluate
from racahpy.nodes._base import ONLY_FUNCTIONS
from racahpy.nodes._fourier import definite_integral
from racahpy.oscillator import _components, _variables
from racahpy.oscillator._angular import Unit, element
from racahpy.oscillator._bases import norm
from racahpy.oscillator._couplings import GammaNorm, GammaOverlap, ReducedWigner, wigner_square
from racahpy.oscillator._functions import Phi
from racahpy.oscillator._labels import BASES, as_basis, as_label, three
from racahpy.oscillator._operators import check_degree, terms_of
from racahpy.oscillator._variables import in_our_coordinates, is_symbolic, rounded
from racahpy.so5 import _surds
from racahpy.so5._labels import whole


def _parts(label: Any) -> list[Expr]:
    """A label as three expressions. One without symbols must exist."""
    parts = three(label)
    if not is_symbolic(*parts):
        return [S(x) for x in as_label(parts)]
    return [x if is_symbolic(x) else S(whole(x, "a label")) for x in parts]


def phi(
    lam: Any,
    mu: Any,
    L: Any,
    K: Any,
    gamma: Any = _variables.gamma,
    orthogonalised: bool = False,
    form: str = "powers",
) -> Any:
    """The function phi_K(gamma) of Chacon and Moshinsky, on its published scale.

    It is zero for odd K and for |K| > L, and phi_-K is (-1)**L phi_K. With ``orthogonalised`` the
    functions of lower mu are taken out by eq. (7), and the result is not normalised.

    An exact gamma gives a formula: in powers of the sine and cosine, or with ``form="multiple"`` in
    multiple angles. Floats and arrays give floats. Symbolic labels give the node ``Phi``.

    >>> from racahpy import oscillator
    >>> oscillator.phi(2, 0, 2, 2, oscillator.gamma)
    3*sqrt(2)*sin(gamma)*cos(gamma)
    >>> oscillator.phi(6, 2, 0, 0, oscillator.gamma, form="multiple")
    3*cos(6*gamma)/4 + 1/4
    """
    label = _parts((lam, mu, L))
    if is_symbolic(*label, K):
        return Phi(*label, K, gamma, bool(orthogonalised))
    stage = "orthogonal" if orthogonalised else "published"
    return _components.at(as_label(label), BASES[0], stage, whole(K, "K"), gamma, form)


def gamma_overlap(
    first: Any, second: Any, orthogonalised: bool = False, *, digits: Any = None
) -> Expr:
    """The overlap (8) of the functions ``phi`` of two labels (lam, mu, L): a rational number.

    It is the sum over K of the integral over 0..pi with sin(3 gamma), and zero unless lam and L
    agree. Labels may be symbolic.

    >>> from racahpy import oscillator
    >>> oscillator.gamma_overlap((9, 1, 6), (9, 2, 6))
    -4416/539
    >>> oscillator.gamma_overlap((9, 1, 6), (9, 2, 6), orthogonalised=True)
    0
    """
    (lam1, mu1, L1), (lam2, mu2, L2) = _parts(first), _parts(second)
    value = KroneckerDelta(lam1, lam2) * KroneckerDelta(L1, L2)
    if value != 0 and orthogonalised:
        value *= KroneckerDelta(mu1, mu2) * GammaNorm(lam2, mu2, L2)
    elif value != 0:
        value *= GammaOverlap(lam2, mu1, mu2, L2)
    return rounded(value, digits)


def gamma_element(
    bra: Any, f: Any, ket: Any, basis: str = "intrinsic", *, digits: Any = None
) -> Expr:
    """The element (18) of a polynomial f in cos(3 gamma) between orthonormal states (lam, mu, L).

    >>> from sympy import cos
    >>> from racahpy import oscillator
    >>> f = cos(3 * oscillator.gamma)
    >>> oscillator.gamma_element((9, 1, 6), f, (8, 1, 6))
    -63*sqrt(527)/12121
    >>> oscillator.gamma_element((31, 7, 10), f, (32, 8, 10), digits=16)
    0.01572734979170488
    """
    left, right = (Unit._make([*_parts(x), S.Zero, as_basis(basis)]) for x in (bra, ket))
    terms = terms_of(f)
    if any(term.tensors or term.power != 0 for term in terms):
        raise ValueError(f"{f} is not a polynomial in cos(3*gamma); use matrix_element for it")
    total = _surds.total(
        (square, weight.xreplace({Projection(right.L, 0): S.One}) * term.coefficient)
        for term in terms
        for square, weight in element(left, (), term.cosines, right)
    )
    return rounded(total, digits)


def reduced_wigner(a: Any, b: Any, c: Any, normalised: bool = False, *, digits: Any = None) -> Expr:
    """The reduced Wigner coefficient (14) of three labels (lam, mu, L), of orthogonalised ``phi``.

    It is the sum over K and K' of (Lb K' La K | Lc K + K') times the integral of the three
    functions. With ``normalised`` it is divided by the root of all three norms.

    >>> from racahpy import oscillator
    >>> oscillator.reduced_wigner((9, 1, 6), (3, 1, 0), (8, 1, 6))
    97200/187
    """
    parts = [_parts(x) for x in (a, b, c)]
    if is_symbolic(*parts[0], *parts[1], *parts[2]):
        scale = S.One if normalised else Mul(*(sqrt(GammaNorm(*x)) for x in parts))
        return rounded(scale * ReducedWigner(*parts[0], *parts[1], *parts[2]), digits)
    labels = [as_label(x) for x in parts]
    square: fmpq = wigner_square(*((label, BASES[0]) for label in labels))
    if square and not normalised:
        square *= norm(labels[0]) * norm(labels[1]) * norm(labels[2])
    return rounded(_surds.surd(square), digits)


def in_multiple_angles(f: Expr) -> Expr:
    """The expression with each numerical ``Phi`` as a Fourier series, which integrates quickly."""
    return f.replace(
        lambda x: isinstance(x, Phi) and x.is_numbered,
        lambda x: phi(*x.args, form="multiple"),  # type: ignore[misc]
    ).expand(func=True, **ONLY_FUNCTIONS)


def gamma_integral(f: Any, *, digits: Any = None) -> Expr:
    """The exact integral of f times sin(3 gamma) over 0..pi, for a polynomial in sines and cosines.

    A product of three ``phi`` gives one term of a reduced Wigner coefficient.

    >>> from racahpy import oscillator
    >>> oscillator.gamma_integral(oscillator.phi(1, 0, 2, 2) ** 2 * oscillator.phi(2, 0, 4, 0))
    6*sqrt(70)/1225
    """
    gamma = _variables.gamma
    integrand = in_multiple_angles(evaluate(in_our_coordinates(f, "the integrand")))
    check_degree(integrand)
    value = definite_integral(integrand * sin(3 * gamma), gamma, S.Zero, pi)
    if value is None:
        raise ValueError(f"{f} is not a polynomial in the sines and cosines of gamma")
    return rounded(expand_mul(value), digits)
