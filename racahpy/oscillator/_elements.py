"""Matrix elements between states: a beta integral times a gamma part times a rotation part.

Equation numbers are those of Yannouleas and Pacheco, Comput. Phys. Commun. 54 (1989) 315.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from sympy import Add, Expr, Integral, KroneckerDelta, Matrix, Mul, S, conjugate, cos, oo, pi, sqrt

from racahpy.nodes import Projection
from racahpy.nodes._base import as_expression
from racahpy.oscillator import _variables
from racahpy.oscillator._angular import Unit, Weighted, element, in_units, single
from racahpy.oscillator._base import whole_guard
from racahpy.oscillator._bases import in_harmonics
from racahpy.oscillator._beta import radial_part
from racahpy.oscillator._couplings import GammaNorm
from racahpy.oscillator._functions import AngularWave, pair_sign
from racahpy.oscillator._labels import Label
from racahpy.oscillator._operators import Term, terms_of
from racahpy.oscillator._state import State
from racahpy.oscillator._variables import EULER, as_kappa, is_symbolic, rounded
from racahpy.so5 import _surds
from racahpy.so5._nodes import S4Integral
from racahpy.so5._sizes import MATRIX_ENTRIES


def _as_state(state: Any, what: str) -> State:
    if not isinstance(state, State):
        raise TypeError(f"the {what} must be a State(N, lam, mu, L, M), not {state!r}")
    return state


def _unit(state: State) -> Unit:
    return Unit(*state.args[1:5], state.basis)  # type: ignore[call-arg]


def _factors(term: Term) -> tuple[tuple[Unit, ...], Expr]:
    """The T of a term as normalised tensors, and the coefficient that goes with those."""
    scale = Mul(*(sqrt(GammaNorm(*x.args[:3])) for x in term.tensors))
    return tuple(Unit(*x.args) for x in term.tensors), scale * term.coefficient


def _phonon_rule(bra: State, ket: State, term: Term) -> Expr:
    """A polynomial of degree p in the coordinates changes N by -p, -p + 2, ..., or p.

    The two integrals imply this only together, so it is stated for ``selection_rules`` to see.
    """
    spare = term.power - 3 * term.cosines - sum(x.args[0] for x in term.tensors)
    change = (bra.N - ket.N).expand()
    if not (spare.is_even and spare.is_nonnegative) or term.power == 0:
        return S.One
    if change.is_integer and term.power.is_integer:
        return Projection(term.power / 2, change / 2)
    return Projection(term.power, change)


def _radial(bra: State, power: Expr, ket: State, lam: Expr) -> Expr:
    """The beta part, with ``lam`` for the seniority of the bra."""
    n = (bra.N - lam) / 2
    if power == 0 and lam == ket.lam:
        value, n = KroneckerDelta(bra.N, ket.N) * whole_guard(ket.n), ket.n
    else:
        value = radial_part(lam, n, ket.lam, ket.n, power)
    if bra.basis == ket.basis == "lab":
        return value * (-1) ** (n - ket.n).expand()
    return value * pair_sign(n, bra.basis) * pair_sign(ket.n, ket.basis)


def _term(bra: State, term: Term, ket: State, kappa: Expr) -> Iterator[Weighted]:
    factors, scale = _factors(term)
    left, right = _unit(bra), _unit(ket)
    # First, so that a divergence is an error even where the angles give zero.
    radial = _radial(bra, term.power, ket, bra.lam)
    scale *= _phonon_rule(bra, ket, term) * kappa ** (-term.power / 2)
    if radial == 0 or scale == 0:
        return
    if (left.label and right.label) or not all(x.label for x in factors):
        parts = [(x, weight, radial) for x, weight in element(left, factors, term.cosines, right)]
    else:
        parts = [
            # A constant leaves the seniority alone, and then the beta integral is simpler.
            (
                x,
                weight * angular,
                _radial(bra, term.power, ket, ket.lam) if unit.lam == 0 else radial,
            )
            for x, weight, unit in in_units(factors, term.cosines)
            if (angular := single(left, unit, right)) != 0
        ]
    for square, angular, radial in parts:
        (first, rest), (second, other) = _surds.split(radial), _surds.split(angular)
        yield square * first * second, scale * rest * other


def _element(bra: State, terms: list[Term], ket: State, kappa: Expr) -> Expr:
    return _surds.total(x for term in terms for x in _term(bra, term, ket, kappa))


def in_coordinates(
    operator: Any,
    beta: Any = _variables.beta,
    gamma: Any = _variables.gamma,
    t1: Any = EULER[0],
    t2: Any = EULER[1],
    t3: Any = EULER[2],
) -> Expr:
    """An operator as the function that it multiplies by, for use in an integral or a plot.

    >>> from racahpy import oscillator
    >>> oscillator.in_coordinates(oscillator.Alpha(1))
    4*sqrt(15)*pi*beta*AngularWave(1, 0, 2, 1, gamma, theta1, theta2, theta3)/15
    """
    beta, gamma = as_expression(beta, "beta"), as_expression(gamma, "gamma")
    total = []
    for term in terms_of(operator):
        factors, scale = _factors(term)
        waves = (
            sqrt(8) * pi * AngularWave(*x[:4], gamma, t1, t2, t3) / sqrt(2 * x.L + 1)
            for x in factors
        )
        total.append(Mul(scale, beta**term.power, cos(3 * gamma) ** term.cosines, *waves))
    return Add(*total)


def in_harmonic_terms(operator: Any) -> dict[tuple[Expr, Label, Expr], Expr]:
    """The coefficient of each beta**power * so5.Psi, by (power, (v, alpha, L), M)."""
    found: dict[tuple[Expr, Label, Expr], list[Weighted]] = defaultdict(list)
    for term in terms_of(operator):
        factors, scale = _factors(term)
        if any(is_symbolic(*x[:4]) for x in factors):
            raise ValueError(f"the labels of {Mul(*term.tensors)} must be numbers here")
        for square, weight, unit in in_units(factors, term.cosines):
            lam, L = int(unit.lam), int(unit.L)
            shares = in_harmonics(unit.label, unit.basis, "orthonormal")
            for alpha, share in enumerate(shares, 1):
                part = square * share * 8 / (2 * L + 1), pi * scale * weight
                found[term.power, (lam, alpha, L), unit.M].append(part)
    totals = {key: _surds.total(parts) for key, parts in found.items()}
    return {key: total for key, total in totals.items() if total != 0}


def matrix_element(
    bra: State,
    operator: Any,
    ket: State,
    kappa: Any = 1,
    *,
    digits: Any = None,
    evaluate: bool = True,
) -> Expr:
    """The element of an operator between two states, which may belong to different bases.

    The operator is a polynomial in cos(3 gamma), ``Alpha`` and ``T``, with any powers of beta and
    any coefficients. The states fall off as exp(-kappa beta**2 / 2). Labels, projections and kappa
    may be symbolic. With ``evaluate=False`` the result is the integral, for ``derive`` to work out.

    >>> from sympy import Symbol, cos
    >>> from racahpy.oscillator import Alpha, State, beta, gamma, matrix_element
    >>> matrix_element(State(13, 9, 1, 6, 6), beta**7 * cos(3 * gamma), State(10, 8, 1, 6, 6))
    944055*sqrt(24242)/96968
    >>> state = State(2, 2, 0, 4, 4)
    >>> matrix_element(state, Alpha(2) * Alpha(-2), state, kappa=Symbol("kappa"))
    3/(2*kappa)
    """
    bra, ket, kappa = _as_state(bra, "bra"), _as_state(ket, "ket"), as_kappa(kappa)
    if evaluate:
        return rounded(_element(bra, terms_of(operator), ket, kappa), digits)
    beta, gamma = _variables.beta, _variables.gamma
    f = conjugate(bra.as_node(kappa=kappa)) * in_coordinates(operator) * ket.as_node(kappa=kappa)
    return Integral(beta**4 * S4Integral(f, gamma, *EULER), (beta, 0, oo))


def operator_matrix(
    operator: Any,
    bras: Iterable[State],
    kets: Iterable[State] | None = None,
    kappa: Any = 1,
    *,
    digits: Any = None,
) -> Matrix:
    """The ``matrix_element`` between each of some states and each of others, or of the same.

    >>> from racahpy.oscillator import State, beta, operator_matrix
    >>> operator_matrix(beta**2, [State(N, 0, 0, 0, 0) for N in (0, 2)])
    Matrix([
    [        5/2, -sqrt(10)/2],
    [-sqrt(10)/2,         9/2]])
    """
    rows = [_as_state(x, "bra") for x in bras]
    columns = rows if kets is None else [_as_state(x, "ket") for x in kets]
    MATRIX_ENTRIES.check(len(rows) * len(columns), "the number of entries of the matrix")
    terms, kappa = terms_of(operator), as_kappa(kappa)
    entries = [_element(bra, terms, ket, kappa) for bra in rows for ket in columns]
    return rounded(Matrix(len(rows), len(columns), entries), digits)


def angular_element(
    bra: Any, operator: Any, ket: Any, basis: str = "intrinsic", *, digits: Any = None
) -> Expr:
    """The element over gamma and the Euler angles alone, as if beta were 1.

    Each state is a ``State``, whose N does not matter, or (lam, mu, L, M) in the given basis.

    >>> from racahpy import oscillator
    >>> oscillator.angular_element((9, 1, 6, 6), oscillator.T(3, 1, 0, 0), (8, 1, 6, 6))
    63*sqrt(527)/12121
    """
    left, right = (_unit(_on_sphere(x, basis)) for x in (bra, ket))
    found = []
    for term in terms_of(operator):
        factors, scale = _factors(term)
        found += [(x, scale * weight) for x, weight in element(left, factors, term.cosines, right)]
    return rounded(_surds.total(found), digits)


def _on_sphere(state: Any, basis: str) -> State:
    if isinstance(state, State):
        return state
    try:
        lam, mu, L, M = state
    except (TypeError, ValueError):
        raise ValueError(f"a state is a State or (lam, mu, L, M) here, not {state!r}") from None
    return State(lam, lam, mu, L, M, basis)
