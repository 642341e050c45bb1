"""A solved Hamiltonian: its levels, transition rates, expectation values and densities."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np

from racahpy import so5
from racahpy.coefficients import clebsch_gordan
from racahpy.collective import _plots
from racahpy.collective._basis import cosine_power
from racahpy.collective._levels import Levels
from racahpy.collective._potential import real_number
from racahpy.collective._table import Table
from racahpy.oscillator._elements import in_harmonic_terms
from racahpy.oscillator._operators import terms_of
from racahpy.so5._labels import natural, whole

Level = tuple[int, int]


class ConvergenceWarning(UserWarning):
    """A level that was asked for still moves when the basis grows.

    >>> import warnings
    >>> from racahpy import collective
    >>> from racahpy.oscillator import beta
    >>> with warnings.catch_warnings(action="error", category=collective.ConvergenceWarning):
    ...     collective.solve(beta**8, mass=1, vmax=0, nmax=0, Lmax=0)
    Traceback (most recent call last):
    racahpy.collective.ConvergenceWarning: not converged: (L, n) = (0, 1) would move by up to ...
    """

    __module__ = "racahpy.collective"


class Spectrum:
    """What ``solve`` and ``solve_rigid`` return. A level is (L, n), where n counts from 1.

    >>> from racahpy import collective
    >>> from racahpy.oscillator import beta
    >>> vibrator = collective.solve(beta**2 / 2, mass=1, vmax=6, nmax=4, Lmax=4)
    >>> vibrator.energies(2)[:3].round(9)
    array([3.5, 4.5, 5.5])
    >>> round(vibrator.be2((4, 1), (2, 1)), 9)
    1.0
    """

    def __init__(self, levels: Levels, Lmax: int, tolerance: float) -> None:
        self._levels, self._basis = levels, levels.basis
        self._Lmax, self._tolerance = Lmax, tolerance
        self._warned: set[Level] = set()
        self._rates: dict[tuple[int, int], np.ndarray] = {}

    @property
    def scale(self) -> float | None:
        """The radial functions fall off as exp(-(scale beta)**2 / 2). None if rigid."""
        return None if self._basis.is_rigid else float(self._basis.scale)

    @property
    def power(self) -> float | None:
        """The radial functions of seniority 0 start as beta**power. None if rigid."""
        return None if self._basis.is_rigid else float(self._basis.power)

    def _L(self, L: Any) -> int:
        if (L := natural(L, "L")) > self._Lmax:
            raise ValueError(f"L = {L} is above Lmax = {self._Lmax}")
        return L

    def _level(self, level: Any) -> Level:
        try:
            L, n = level
        except (TypeError, ValueError):
            raise ValueError(f"a level is (L, n), such as (2, 1), not {level!r}") from None
        L, n = self._L(L), whole(n, "n")
        size = self._basis.size(L)
        if not 1 <= n <= size:
            known = f"n runs from 1 to {size}" if size else "the basis has no state with this L"
            raise ValueError(f"there is no level (L, n) = ({L}, {n}); {known}")
        return L, n

    def _lowest(self, count: Any) -> list[Level]:
        count, top = natural(count, "count"), min(self._Lmax, 2 * self._basis.vmax)
        sizes = (min(count, self._basis.size(L)) for L in range(top + 1))
        return [(L, n + 1) for L, size in enumerate(sizes) for n in range(size)]

    def _energy(self, level: Level) -> float:
        return float(self._levels.solved(level[0])[0][level[1] - 1])

    def _excitation(self, level: Level) -> float:
        return self._energy(level) - self._energy((0, 1))

    def _vector(self, level: Level) -> np.ndarray:
        return self._levels.solved(level[0])[1][:, level[1] - 1]

    def _has_converged(self, level: Level) -> bool:
        if self._tolerance == math.inf:
            return True
        L, n = level
        allowed = self._tolerance * max(self._excitation(level), self._levels.gap())
        # The last step overstates the error, so the next step has the last word.
        return any(self._levels.shifts(L, ahead)[n - 1] <= allowed for ahead in (False, True))

    def _asked(self, levels: Iterable[Any], depth: int = 3) -> list[Level]:
        """The levels, after one warning for those that have not converged."""
        levels = [self._level(x) for x in levels]
        moving = [x for x in dict.fromkeys(levels) if x not in self._warned]
        if moving := [x for x in moving if not self._has_converged(x)]:
            self._warned.update(moving)
            largest = max(self._levels.shifts(L, True)[n - 1] for L, n in moving)
            names = ", ".join(map(str, moving[:6])) + ", ..." * (len(moving) > 6)
            advice = "vmax" if self._basis.is_rigid else "vmax or nmax"
            message = f"not converged: (L, n) = {names} would move by up to {largest:.2g} in a"
            warnings.warn(f"{message} larger basis; raise {advice}", ConvergenceWarning, depth)
        return levels

    def energies(self, L: Any, count: Any = None) -> np.ndarray:
        """The rising energies of one L: the lowest ``count``, or else all that the basis has.

        The highest of all never converge, so without ``count`` only the first is checked.
        """
        L = self._L(L)
        asked = min(1, self._basis.size(L)) if count is None else natural(count, "count")
        self._asked((L, n + 1) for n in range(asked))
        return self._levels.solved(L)[0][: count and asked].copy()

    def energy(self, level: Any) -> float:
        """The energy of one level."""
        return self._energy(*self._asked([level]))

    def excitation(self, level: Any) -> float:
        """The energy of a level above the first 0+ level."""
        return self._excitation(*self._asked([level]))

    def shifts(self, L: Any, ahead: bool = False) -> np.ndarray:
        """How far each level of one L fell when the basis last grew; inf if it was not there.

        With ``ahead`` it is how far each falls when the basis grows once more. A step is 3 in
        vmax (6 for a potential even in cos(3 gamma)) and a quarter of nmax, but at least 2.
        """
        return self._levels.shifts(self._L(L), ahead)

    def basis(self, L: Any) -> list[tuple[int, ...]]:
        """The basis states (v, alpha, n) of one L, or (v, alpha) if rigid. Here n counts nodes."""
        labels = so5.states(self._basis.vmax, self._L(L))
        states = [(v, alpha, n) for v, alpha, _ in labels for n in range(self._basis.nmax + 1)]
        return [x[: 3 - self._basis.is_rigid] for x in states]

    def eigenvector(self, level: Any) -> np.ndarray:
        """The amplitudes of a level in the order of ``basis``. The largest is positive."""
        return self._vector(*self._asked([level])).copy()

    def _quadrupole(self, final: Level, initial: Level) -> float:
        if (Ls := (final[0], initial[0])) not in self._rates:
            self._rates[Ls] = self._basis.quadrupole(*Ls)
        return float(self._vector(final) @ self._rates[Ls] @ self._vector(initial))

    def _be2(self, initial: Level, final: Level) -> float:
        return self._quadrupole(final, initial) ** 2 / (2 * initial[0] + 1)

    def be2(self, initial: Any, final: Any) -> float:
        """B(E2) = <f||T||i>**2 / (2 Li + 1), with T = beta Q, or Q if rigid."""
        return self._be2(*self._asked([initial, final]))

    def reduced_element(self, final: Any, initial: Any) -> float:
        """<f||T||i> with the T of ``be2``. Its sign goes with those of the eigenvectors."""
        return self._quadrupole(*self._asked([final, initial]))

    def quadrupole_moment(self, level: Any) -> float:
        """sqrt(16 pi / 5) <L L|T_0|L L> with the T of ``be2``. A prolate 2+ has a negative one."""
        (level,) = self._asked([level])
        weight = _projection_factor(level[0], level[0], 2, 0)
        return math.sqrt(16 * math.pi / 5) * weight * self._quadrupole(level, level)

    def expectation(self, operator: Any, level: Any, M: Any = None) -> float:
        """The mean of a polynomial in cos(3 gamma), ``Alpha`` and ``T``, with any powers of beta.

        M is L unless given, and matters for operators that are not scalars. If rigid, beta is 1.
        """
        (level,), basis = self._asked([level]), self._basis
        L, vector = level[0], self._vector(level)
        if abs(M := L if M is None else whole(M, "M")) > L:
            raise ValueError(f"M must lie between {-L} and {L}, not at {M}")
        terms, parts = terms_of(operator), []
        if any(term.tensors for term in terms):
            for (p, label, q), c in in_harmonic_terms(operator).items():
                if weight := _projection_factor(L, M, label[2], q):
                    parts.append((c, weight * basis.reduced(label, _power(p), L, L)))
        else:
            for c, p, m, _ in terms:
                parts.append(
                    (c, basis.with_radial(cosine_power(basis.vmax, L, m), _power(p), L, L))
                )
        means = (real_number(c, "the operator") * (vector @ x @ vector) for c, x in parts)
        return float(sum(means))

    def density(self, level: Any, beta: Any = None, gamma: Any = None, measure: bool = True) -> Any:
        """P(beta, gamma), whose plain integral over beta > 0 and gamma in 0..pi/3 is 1.

        Arrays broadcast. If rigid, give ``gamma`` alone. Without ``measure`` the factor
        beta**4 |sin(3 gamma)| is left out.
        """
        (level,) = self._asked([level])
        if gamma is None or (beta is None) != self._basis.is_rigid:
            needed = "gamma=... alone" if self._basis.is_rigid else "both beta and gamma"
            raise ValueError(f"the density of this spectrum takes {needed}")
        beta, gamma = np.asarray(1 if beta is None else beta, float), np.asarray(gamma, float)
        if (beta < 0).any():
            raise ValueError("beta must not be negative")
        density = self._basis.density(self._vector(level), level[0], beta, gamma)
        return density * beta**4 * abs(np.sin(3 * gamma)) if measure else density

    def levels(self, count: Any = 3) -> Table:
        """The lowest ``count`` levels of each L, with their ``shifts``."""
        rows = tuple(
            (L, n, self._energy((L, n)), self._excitation((L, n)), _rough(self.shifts(L)[n - 1]))
            for L, n in self._asked(self._lowest(count))
        )
        return Table(("L", "n", "energy", "excitation", "shift"), rows)

    def _decays(self, levels: list[Level]) -> dict[tuple[Level, Level], float]:
        """B(E2) of each downward transition among the levels, unless it vanishes."""
        noise = 1e-9 * max(map(abs, map(self._energy, levels)), default=0)
        pairs = [(i, f) for i in levels for f in levels if abs(i[0] - f[0]) <= 2 <= i[0] + f[0]]
        rates = {
            (i, f): self._be2(i, f) for i, f in pairs if self._energy(i) > self._energy(f) + noise
        }
        strongest = max(rates.values(), default=0)
        return {key: x for key, x in rates.items() if x > 1e-12 * strongest}

    def rates(self, count: Any = 2) -> Table:
        """B(E2) of the decays among the lowest ``count`` levels of each L.

        The last column is in units of B(E2) from the first 2+ to the first 0+.
        """
        decays = self._decays(self._asked(self._lowest(count)))
        unit = self._be2((2, 1), (0, 1)) if decays else 1
        rows = tuple((*i, *f, rate, rate / unit) for (i, f), rate in decays.items())
        return Table(("Li", "ni", "Lf", "nf", "B(E2)", "relative"), rows)

    def plot_levels(self, emax: Any = None, weakest: float = 0.05, ax: Any = None) -> Any:
        """Draw the levels in bands, with arrows as wide as their B(E2); return the axes.

        ``emax`` is the highest excitation energy; by default it takes in the ground-state band,
        the second 0+ and the first 3+.
        Arrows below ``weakest`` times the strongest are left out.
        """
        if emax is None:
            marks = (x for x in self._lowest(2) if x in ((0, 2), (3, 1)) or x[0] % 2 < x[1] < 2)
            emax = max(map(self._excitation, marks)) * (1 + 1e-6)
        levels = self._asked(x for x in self._lowest(12) if self._excitation(x) <= emax)
        heights = {level: self._excitation(level) for level in levels}
        return _plots.level_scheme(heights, self._decays(levels), weakest, ax)

    def _radius(self, level: Level) -> float:
        """A beta that holds nearly all of a level."""
        L, vector, basis = level[0], self._vector(level), self._basis
        unit = cosine_power(basis.vmax, L, 0)
        mean, square = (vector @ basis.with_radial(unit, p, L, L) @ vector for p in (1, 2))
        return max(1.25 * mean, mean + 3.5 * math.sqrt(max(square - mean**2, 0)))

    def plot_potential(self, beta_max: Any = None, ax: Any = None) -> Any:
        """Draw the potential on the 60-degree sector, or against gamma if rigid."""

        def potential(beta: Any, gamma: Any) -> Any:
            terms = self._levels.terms.items()
            return sum(
                (c * beta**p * np.cos(3 * gamma) ** m for (p, m), c in terms), 0 * gamma * beta
            )

        if self._basis.is_rigid:
            return _plots.curve(lambda gamma: potential(1.0, gamma), r"$V(\gamma)$", ax)
        return _plots.potential_map(potential, beta_max or self._radius((0, 1)), ax)

    def plot_density(self, level: Any, beta_max: Any = None, ax: Any = None) -> Any:
        """Draw the ``density`` of a level on the 60-degree sector, or against gamma if rigid."""
        (level,) = self._asked([level])
        name = _plots.level_name(level)
        if self._basis.is_rigid:
            return _plots.curve(lambda x: self.density(level, gamma=x), r"$P(\gamma)$", ax, name)
        radius = beta_max or self._radius(level)
        return _plots.density_map(lambda *x: self.density(level, *x), radius, name, ax)

    def __repr__(self) -> str:
        basis = self._basis
        radial = f"nmax={basis.nmax}, scale={basis.scale:.4g}, power={basis.power:.4g}"
        rest = "rigid" if basis.is_rigid else radial
        return f"<Spectrum: Lmax={self._Lmax}, vmax={basis.vmax}, {rest}>"

    def _repr_html_(self) -> str:
        return self.levels(2)._repr_html_()


def _power(p: Any) -> float:
    return real_number(p, "a power of beta")


def _rough(shift: float) -> float:
    return float(f"{shift:.2g}")


def _projection_factor(L: int, M: int, rank: int, q: Any) -> float:
    """The diagonal element of a tensor's component q, over its reduced element."""
    return float(clebsch_gordan(L, M, rank, q, L, M)) / math.sqrt(2 * L + 1)
