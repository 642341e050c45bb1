"""The product basis of radial functions and harmonics, and float matrices in it.

A state of seniority v goes as beta**lam at the origin, with lam (lam + 3) = v (v + 3) +
power (power + 3). These are the eigenstates of a Davidson potential, and for power = 0 those of
the oscillator.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from racahpy import so5
from racahpy._limits import Limit
from racahpy.collective._potential import Terms
from racahpy.oscillator._radial import radial_matrices, radial_rows
from racahpy.so5._labels import Label
from racahpy.so5._matrices import QUADRUPOLE

RADIAL_STATES = Limit("RADIAL_STATES", 300)
SPECTRUM_STATES = Limit("SPECTRUM_STATES", 12_000)


@lru_cache(maxsize=256)
def seniorities(vmax: int, L: int) -> np.ndarray:
    return np.array([v for v, _, _ in so5.states(vmax, L)], dtype=int)


@lru_cache(maxsize=256)
def _cosine(vmax: int, L: int) -> np.ndarray:
    return so5.cos3gamma_matrix(vmax, L, exact=False)


def reach(vmax: int, m: int) -> int:
    """The highest seniority that m factors of cos(3 gamma) pass through between two states."""
    return vmax + 3 * (m // 2)


@lru_cache(maxsize=256)
def cosine_power(vmax: int, L: int, m: int) -> np.ndarray:
    """The true elements of cos(3 gamma)**m, not the power of a truncated matrix."""
    size = so5.space_dimension(vmax, L)
    if m == 0:
        return np.eye(size)
    return np.linalg.matrix_power(_cosine(reach(vmax, m), L), m)[:size, :size].copy()


@lru_cache(maxsize=256)
def harmonic_matrix(label: Label, vmax: int, L_bra: int, L_ket: int) -> np.ndarray:
    return so5.reduced_matrix(label, vmax, L_bra, L_ket, exact=False)


def _exponents(v: np.ndarray, power: float) -> np.ndarray:
    return np.sqrt(v * (v + 3) + (power + 1.5) ** 2) - 1.5


@lru_cache(maxsize=128)
def _radial(pairs: bytes, nmax: int, power: float, p: float) -> np.ndarray:
    """The matrices of beta**p at scale 1, for pairs of seniorities in one array's bytes."""
    lam1, lam2 = _exponents(np.frombuffer(pairs, dtype=int).reshape(2, -1), power)
    if (lam1 + lam2).min() + p + 5 <= 0:
        raise ValueError(f"the elements of beta**({p:g}) diverge at beta = 0 in this basis")
    return radial_matrices(lam1, lam2, nmax, p)


@dataclass(frozen=True)
class Basis:
    """States by rising v, then alpha, then n. A rigid basis has one radial state and beta = 1."""

    vmax: int
    nmax: int = 0
    scale: float = 1.0
    power: float = 0.0
    is_rigid: bool = False

    def size(self, L: int) -> int:
        return so5.space_dimension(self.vmax, L) * (self.nmax + 1)

    def with_radial(self, angular: np.ndarray, p: float, L_bra: int, L_ket: int) -> np.ndarray:
        """The matrix of beta**p times an operator on the four-sphere."""
        if self.is_rigid:
            return angular
        count = self.nmax + 1
        matrix = np.zeros((angular.shape[0], count, angular.shape[1], count))
        rows, columns = np.nonzero(angular)
        if rows.size:
            codes = seniorities(self.vmax, L_bra)[rows] * (self.vmax + 1)
            codes, places = np.unique(
                codes + seniorities(self.vmax, L_ket)[columns], return_inverse=True
            )
            pairs = np.array(divmod(codes, self.vmax + 1), dtype=int).tobytes()
            weights = angular[rows, columns, None, None] * self.scale**-p
            matrix[rows, :, columns, :] = weights * _radial(pairs, self.nmax, self.power, p)[places]
        return matrix.reshape(self.size(L_bra), self.size(L_ket))

    def hamiltonian(self, terms: Terms, mass: float, L: int) -> np.ndarray:
        SPECTRUM_STATES.check(self.size(L), f"the number of basis states with L = {L}")
        v = seniorities(self.vmax, L)
        if self.is_rigid:
            diagonal = v * (v + 3.0)
        else:
            # The basis solves one Hamiltonian, whose potential is taken off again.
            phonon, terms = self.scale**2 / mass, dict(terms)
            n = np.arange(self.nmax + 1)
            diagonal = phonon * (_exponents(v, self.power)[:, None] + 2 * n + 2.5).ravel()
            terms[2, 0] = terms.get((2, 0), 0) - phonon * self.scale**2 / 2
            terms[-2, 0] = terms.get((-2, 0), 0) - self.power * (self.power + 3) / (2 * mass)
        matrix = np.diag(diagonal)
        for p in dict.fromkeys(p for p, _ in terms):
            parts = (c * cosine_power(self.vmax, L, m) for (q, m), c in terms.items() if q == p)
            matrix += self.with_radial(sum(parts, np.zeros((v.size, v.size))), p, L, L)
        return matrix

    def reduced(self, label: Label, p: float, L_bra: int, L_ket: int) -> np.ndarray:
        """The reduced elements of beta**p times a harmonic."""
        return self.with_radial(harmonic_matrix(label, self.vmax, L_bra, L_ket), p, L_bra, L_ket)

    def quadrupole(self, L_bra: int, L_ket: int) -> np.ndarray:
        """The reduced elements of beta Q."""
        return 4 * np.pi / np.sqrt(15) * self.reduced(QUADRUPOLE, 1, L_bra, L_ket)

    def density(self, vector: np.ndarray, L: int, beta: Any, gamma: Any) -> Any:
        """The square of a wave function, integrated over the Euler angles."""
        labels = so5.states(self.vmax, L)
        components: dict[int, Any] = {}
        for label, amplitudes in zip(labels, vector.reshape(len(labels), -1)):
            radial = amplitudes[0]
            if not self.is_rigid:
                lam = _exponents(np.array(label[0]), self.power)
                rows = radial_rows(lam, self.nmax, self.scale * beta)
                radial = self.scale**2.5 * np.tensordot(amplitudes, rows, 1)
            for K, F in so5.harmonic(*label).components(gamma).items():
                components[K] = components.get(K, 0) + radial * F
        return 2 / (2 * L + 1) * sum(x * x for x in components.values())
