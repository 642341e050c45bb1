"""Least-squares fits of a model's parameters to measured levels and rates."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from sympy import Expr

from racahpy.collective._potential import real_number
from racahpy.collective._spectrum import Level, Spectrum
from racahpy.collective._table import Table
from racahpy.nodes._base import as_expression

Values = dict[Expr, float]

_MOST_BASES = 4


class Datum(NamedTuple):
    """A measured excitation energy (one level) or B(E2) (two levels)."""

    levels: tuple[Any, ...]
    value: float
    error: float | None
    unit: Expr

    @property
    def name(self) -> str:
        text = " to ".join(f"{L}_{n}" for L, n in self.levels)
        return f"E({text})" if len(self.levels) == 1 else f"B(E2; {text})"

    def calculated(self, spectrum: Spectrum, values: Values) -> float:
        levels: list[Level] = [spectrum._level(x) for x in self.levels]
        value = spectrum._excitation(*levels) if len(levels) == 1 else spectrum._be2(*levels)
        return value * real_number(as_expression(self.unit.xreplace(values), "a unit"), "a unit")


def read_data(measured: Mapping[Any, Any], unit: Any, are_rates: bool) -> list[Datum]:
    data = []
    for key, entry in measured.items():
        if are_rates and not (isinstance(key, tuple) and len(key) == 2):
            raise ValueError(f"a rate's key is ((Li, ni), (Lf, nf)), not {key!r}")
        pair = entry if isinstance(entry, tuple | list) else (entry,)
        numbers = [
            real_number(as_expression(x, f"the datum {key}"), f"the datum {key}") for x in pair
        ]
        if len(numbers) not in (1, 2) or min(numbers[1:], default=1) <= 0:
            raise ValueError(f"the datum {key} must be a value or (value, error > 0), not {entry}")
        error = numbers[1] if numbers[1:] else None
        data.append(
            Datum(key if are_rates else (key,), numbers[0], error, as_expression(unit, "a unit"))
        )
    return data


@dataclass(frozen=True)
class Fit:
    """What ``Model.fit`` returns.

    ``values`` and ``errors`` (one standard deviation) are by parameter. ``residuals`` is a
    ``Table`` of the data, and ``spectrum`` is solved at the best values.

    >>> from sympy import Symbol, cos
    >>> from racahpy import collective
    >>> from racahpy.oscillator import gamma
    >>> chi = Symbol("chi")
    >>> model = collective.Model.rigid(-chi * cos(3 * gamma), vmax=15, Lmax=4)
    >>> fit = model.fit({chi: 10}, levels={(2, 1): 2.71, (4, 1): 8.41, (2, 2): 18.84})
    >>> round(fit.values[chi], 1)
    25.0
    """

    values: Values
    errors: Values
    chi_square: float
    residuals: Table
    spectrum: Spectrum

    def _parameters(self) -> Table:
        rows = tuple((str(x), value, self.errors[x]) for x, value in self.values.items())
        return Table(("parameter", "value", "error"), rows)

    def __repr__(self) -> str:
        return f"{self._parameters()}\n\n{self.residuals}\n\nchi square {self.chi_square:.4g}"

    def _repr_html_(self) -> str:
        tables = self._parameters()._repr_html_() + self.residuals._repr_html_()
        return f"{tables}<p>chi square {self.chi_square:.4g}</p>"


def _standard_errors(jacobian: np.ndarray, variance: float) -> np.ndarray:
    """From the curvature. A parameter that the data leave open has an infinite error."""
    lengths = np.linalg.norm(jacobian, axis=0)
    lengths[lengths == 0] = 1
    _, singular, directions = np.linalg.svd(jacobian / lengths, full_matrices=False)
    is_fixed = singular > 1e-6
    spread = ((directions[is_fixed] / singular[is_fixed, None]) ** 2).sum(axis=0)
    is_open = (abs(directions[~is_fixed]) > 1e-3).any(axis=0)
    return np.sqrt(np.where(is_open, np.inf, spread) * np.where(is_open, 1, variance)) / lengths


def least_squares(
    solve: Callable[[Values, Spectrum | None], Spectrum],
    start: Values,
    fixed: Values,
    data: list[Datum],
    bounds: dict[Expr, tuple[float, float]],
) -> Fit:
    """``solve`` takes the parameters and a spectrum whose basis it keeps, or None to choose one."""
    from scipy import optimize

    if not start or len(data) < len(start):
        raise ValueError(f"{len(data)} data cannot fix {len(start)} parameters")
    spectrum = solve(fixed | start, None)
    for datum in data:
        datum.calculated(spectrum, fixed | start)
    measured = np.array([x.value for x in data])
    # Without an error of its own, a datum counts relative to the typical one of its kind.
    typical = {
        size: np.mean([abs(x.value) for x in data if len(x.levels) == size]) or 1
        for size in {len(x.levels) for x in data}
    }
    errors = np.array([x.error or typical[len(x.levels)] for x in data])

    def misfits(point: np.ndarray) -> np.ndarray:
        values = fixed | dict(zip(start, map(float, point)))
        try:
            trial = solve(values, spectrum)
        except ValueError:  # a step into unbounded potentials, from which the search backs off
            return np.full(len(data), 1e10)
        return (np.array([x.calculated(trial, values) for x in data]) - measured) / errors

    point = np.array(list(start.values()))
    ends = np.array([bounds.get(x, (-np.inf, np.inf)) for x in start], float).T
    for x, low, high in zip(start, *ends):
        if not low <= start[x] <= high or low == high:
            raise ValueError(
                f"the start {start[x]:g} of {x} is not inside its bounds {low:g}..{high:g}"
            )
    # One search keeps one basis, so that its matrices are reused and the misfits are smooth.
    for _ in range(_MOST_BASES):
        found = optimize.least_squares(
            misfits, point, bounds=ends, x_scale="jac", ftol=1e-12, xtol=1e-12, gtol=1e-12
        )
        point = found.x
        spectrum = solve(fixed | dict(zip(start, map(float, point))), None)
        if np.allclose(misfits(point), found.fun, rtol=1e-4, atol=1e-8):
            break
    if not found.success:
        raise ValueError(f"the fit did not settle ({found.message}); try other starting values")
    values, residuals = dict(zip(start, map(float, point))), misfits(point)
    chi_square, spare = float(residuals @ residuals), len(data) - len(start)
    variance = 1.0 if all(x.error for x in data) else chi_square / spare if spare else math.inf
    spectrum._asked((level for x in data for level in x.levels), depth=4)
    rows = tuple(
        (x.name, x.value, x.value + float(gap), float(gap))
        for x, gap in zip(data, residuals * errors)
    )
    table = Table(("datum", "measured", "calculated", "residual"), rows)
    spreads = dict(zip(start, map(float, _standard_errors(found.jac, variance))))
    return Fit(values, spreads, chi_square, table, spectrum)
