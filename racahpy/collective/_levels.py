"""The eigenvalues and eigenvectors of one Hamiltonian, and how they move with the basis."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from racahpy.collective._basis import Basis, cosine_power, seniorities
from racahpy.collective._potential import Terms


class Levels:
    """Each L is diagonalised when it is first needed."""

    def __init__(self, terms: Terms, mass: float, basis: Basis) -> None:
        self.terms, self.mass, self.basis = terms, mass, basis
        self._solved: dict[int, tuple[np.ndarray, np.ndarray]] = {}
        self._others: dict[tuple[Basis, int], np.ndarray] = {}

    def _blocks(self, basis: Basis, L: int) -> list[np.ndarray]:
        """The states that mix. Degenerate levels of different blocks thus keep their labels."""
        from scipy.sparse.csgraph import connected_components

        powers = {0, *(m for _, m in self.terms)}
        count, groups = connected_components(
            sum(cosine_power(basis.vmax, L, m) != 0 for m in powers)
        )
        groups = np.repeat(groups, basis.nmax + 1)
        return [np.flatnonzero(groups == k) for k in range(count)]

    def solved(self, L: int) -> tuple[np.ndarray, np.ndarray]:
        """The rising energies and the eigenvectors, as columns."""
        if L not in self._solved:
            matrix = self.basis.hamiltonian(self.terms, self.mass, L)
            energies, vectors = np.zeros(len(matrix)), np.zeros_like(matrix)
            for block in self._blocks(self.basis, L) if matrix.size else ():
                square = np.ix_(block, block)
                energies[block], part = np.linalg.eigh(matrix[square])
                vectors[square] = part * np.sign(part[abs(part).argmax(axis=0), range(len(part))])
            order = _rising(energies)
            self._solved[L] = np.sort(energies), vectors[:, order]
        return self._solved[L]

    def energies_in(self, basis: Basis, L: int) -> np.ndarray:
        if (basis, L) not in self._others:
            if basis.vmax < 0 or basis.nmax < 0:
                return np.zeros(0)
            if basis.vmax > self.basis.vmax:
                matrix = basis.hamiltonian(self.terms, self.mass, L)
            else:
                inside = seniorities(self.basis.vmax, L)[:, None] <= basis.vmax
                kept = np.flatnonzero(inside & (np.arange(self.basis.nmax + 1) <= basis.nmax))
                matrix = self.basis.hamiltonian(self.terms, self.mass, L)[np.ix_(kept, kept)]
            self._others[basis, L] = np.linalg.eigvalsh(matrix)
        return self._others[basis, L]

    def neighbour(self, direction: int) -> Basis:
        """The basis one step larger or smaller. A step is one that every L = 0 level can feel."""
        basis = self.basis
        powers = [m for _, m in self.terms if m]
        step = 6 if powers and not any(m % 2 for m in powers) else 3
        nodes = 0 if basis.is_rigid else max(2, basis.nmax // 4)
        return replace(
            basis, vmax=basis.vmax + direction * step, nmax=basis.nmax + direction * nodes
        )

    def shifts(self, L: int, ahead: bool) -> np.ndarray:
        energies = self.solved(L)[0]
        other = self.energies_in(self.neighbour(1 if ahead else -1), L)[: len(energies)]
        shifts = np.full(len(energies), np.inf)
        shifts[: len(other)] = abs(other - energies[: len(other)])
        return shifts

    def gap(self) -> float:
        """The excitation energy of the first 2+ level, which sets the scale of the spectrum."""
        upper = self.solved(2)[0] if self.basis.vmax else self.energies_in(self.neighbour(1), 2)
        return abs(upper[0] - self.solved(0)[0][0])


def _rising(energies: np.ndarray) -> np.ndarray:
    """The order of the levels. Those that differ by rounding alone go by rising seniority."""
    order = np.argsort(energies, kind="stable")
    rising = energies[order]
    is_apart = np.diff(rising, prepend=rising[:1]) > 1e-9 * (abs(rising) + abs(rising[:1]))
    return order[np.lexsort((order, np.cumsum(is_apart)))]
