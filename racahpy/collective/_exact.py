"""The Hamiltonian of a small basis as an exact matrix."""

from __future__ import annotations

from functools import cache

from sympy import Add, Expr, Matrix, S, diag, expand, gammasimp, sqrt

from racahpy import so5
from racahpy._limits import Limit
from racahpy.collective._basis import reach
from racahpy.collective._potential import Terms
from racahpy.oscillator._closed_forms import at_few_nodes
from racahpy.oscillator._radial import radial_integral

EXACT_STATES = Limit("EXACT_STATES", 400)


def _cosine_power(vmax: int, L: int, m: int) -> Matrix:
    size = so5.space_dimension(vmax, L)
    if m == 0:
        return Matrix.eye(size)
    cosine = so5.cos3gamma_matrix(reach(vmax, m), L)
    product = cosine[:size, :]
    for _ in range(m - 1):
        product = (product * cosine).expand()
    return product[:, :size]


def _check_size(vmax: int, nmax: int, L: int) -> None:
    size = so5.space_dimension(vmax, L) * (nmax + 1)
    EXACT_STATES.check(size, "the number of states of an exact matrix")


def rigid_matrix(terms: Terms, vmax: int, L: int) -> Matrix:
    _check_size(vmax, 0, L)
    casimir = diag(*(v * (v + 3) for v, _, _ in so5.states(vmax, L)))
    return sum((c * _cosine_power(vmax, L, m) for (_, m), c in terms.items()), casimir)


def full_matrix(
    terms: Terms, mass: Expr, vmax: int, nmax: int, L: int, scale: Expr, power: Expr
) -> Matrix:
    """The exact counterpart of ``Basis.hamiltonian``."""
    _check_size(vmax, nmax, L)

    def exponent(v: int) -> Expr:
        return sqrt(v * (v + 3) + (power + S(3) / 2) ** 2) - S(3) / 2 if v else power

    @cache
    def radial(v1: int, n1: int, v2: int, n2: int, p: Expr) -> Expr:
        if power == 0:
            return radial_integral(v1, n1, v2, n2, p)
        value = at_few_nodes(exponent(v1), n1, exponent(v2), n2, p)
        return gammasimp(value) if v1 == v2 else value

    terms = dict(terms)
    for p, c in ((2, scale**4), (-2, power * (power + 3))):
        terms[S(p), 0] = terms.get((p, 0), 0) - c / (2 * mass)
    cosines = {m: _cosine_power(vmax, L, m) for m in {m for _, m in terms}}
    labels = so5.states(vmax, L)
    states = [(k, v, n) for k, (v, _, _) in enumerate(labels) for n in range(nmax + 1)]

    def element(row: int, column: int) -> Expr:
        (k1, v1, n1), (k2, v2, n2) = states[row], states[column]
        parts = [
            expand(c * scale**-p) * cosines[m][k1, k2] * radial(v1, n1, v2, n2, p)
            for (p, m), c in terms.items()
            if c != 0 and cosines[m][k1, k2] != 0
        ]
        if row == column:
            parts.append(scale**2 / mass * (exponent(v1) + 2 * n1 + S(5) / 2))
        return Add(*parts)

    return Matrix(len(states), len(states), lambda i, j: element(int(i), int(j)))
