"""The choice of the radial basis: the scale and power that put the lowest levels lowest."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from racahpy.collective._basis import Basis
from racahpy.collective._potential import Terms, check_core

_MOST_TRIAL_STATES = 250
_MOST_TRIAL_NODES = 40
_LOG_POWER_RANGE = math.log(1e-3), math.log(1e6)


def natural_power(terms: Terms, mass: float, vmax: int) -> float:
    """The power of beta with which the exact ground state starts at the origin."""
    core = {(0, m): 2 * mass * c for (p, m), c in terms.items() if p == -2}
    lowest = np.linalg.eigvalsh(Basis(vmax, is_rigid=True).hamiltonian(core, 1, 0))[0]
    check_core(terms, lowest)
    return math.sqrt(lowest + 2.25) - 1.5


def chosen_basis(
    terms: Terms, mass: float, vmax: int, nmax: int, scale: float | None, power: float | None
) -> Basis:
    """The basis with the given scale and power, and the best value for one that is None.

    By the variational principle every level lies above the true one, so a lower sum of the first
    L = 0 levels marks a better basis.
    """
    natural = natural_power(terms, mass, vmax)
    if scale is not None and power is not None:
        return Basis(vmax, nmax, scale, power)
    from scipy.optimize import minimize, minimize_scalar

    nodes = min(nmax, _MOST_TRIAL_NODES)
    trial = Basis(min(vmax, max(9, 3 * (_MOST_TRIAL_STATES // (nodes + 1) - 1))), nodes)
    varying = {key: c for key, c in terms.items() if key != (0, 0)}

    # The search moves in the logarithms of the mean beta and of the power, which barely interact.
    def basis_at(size: float, steepness: float, base: Basis) -> Basis:
        lam = math.exp(np.clip(steepness, *_LOG_POWER_RANGE)) - 1.5 if power is None else power
        lam = natural if power is None and steepness == start else lam
        a = math.sqrt(lam + 2.5) * math.exp(-size) if scale is None else scale
        return replace(base, scale=a, power=lam)

    def cost(size: float, steepness: float, base: Basis = trial) -> float:
        try:
            with np.errstate(all="raise", under="ignore"):
                matrix = basis_at(size, steepness, base).hamiltonian(varying, mass, 0)
        except (OverflowError, FloatingPointError, ZeroDivisionError):
            return math.inf
        return float(np.linalg.eigvalsh(matrix)[: min(6, 1 + base.nmax // 3)].mean())

    def descend(point: tuple[float, float], base: Basis, tolerance: float) -> tuple[float, float]:
        corners = np.array(point) + [[0, 0], [0.1, 0], [0, 0.5]]
        options = {"initial_simplex": corners, "xatol": tolerance, "fatol": math.inf, "maxfev": 150}
        found = minimize(
            lambda x: cost(x[0], x[1], base), point, method="Nelder-Mead", options=options
        )
        return found.x[0], found.x[1]

    start = math.log(natural + 1.5)
    single = replace(trial, nmax=0)
    sizes = [0.0] if scale is not None else np.arange(-40, 40, 0.5)
    size = min(sizes, key=lambda x: cost(x, start, replace(single, vmax=min(vmax, 3))))
    candidates = []
    if scale is None:
        line = minimize_scalar(
            lambda x: cost(x, start),
            bounds=(size - 1.5, size + 1.5),
            method="bounded",
            options={"xatol": 1e-7},
        )
        candidates.append((line.x, start))
    else:
        candidates.append((size, start))
    if power is None:
        candidates.append(descend(descend((size, start), single, 0.02), trial, 0.01))
    costs = [cost(*point) for point in candidates]
    if not math.isfinite(min(costs)):
        raise ValueError("the potential overflows floats; give it in units nearer to 1")
    # With the natural power the series converges fastest, so it wins a tie.
    best = candidates[-1 if costs[-1] < costs[0] - 1e-12 * abs(costs[0]) else 0]
    return basis_at(*best, Basis(vmax, nmax))
