"""A Bohr Hamiltonian with parameters, and the two functions that solve one at once."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any

from sympy import Expr, Matrix, S

from racahpy.collective import _exact, _fit
from racahpy.collective._basis import RADIAL_STATES, SPECTRUM_STATES, Basis
from racahpy.collective._levels import Levels
from racahpy.collective._potential import check_confining, read_potential, real_number, with_numbers
from racahpy.collective._spectrum import Spectrum
from racahpy.collective._variational import chosen_basis
from racahpy.nodes._base import as_expression
from racahpy.so5._labels import natural
from racahpy.so5._sizes import check_space

_TOLERANCE = 1e-3


def _above(x: Expr, values: Mapping[Expr, float], least: float, what: str) -> float:
    if (number := real_number(S(x.xreplace(values)), what)) <= least:
        raise ValueError(f"{what} must be above {least:g}, not {number:g}")
    return number


class Model:
    """The Hamiltonian of ``solve`` or ``solve_rigid``, in which symbols stand for parameters.

    The matrices of its operators are kept, so that each further set of values is cheap.

    >>> from sympy import symbols
    >>> from racahpy import collective
    >>> from racahpy.oscillator import beta
    >>> B, C = symbols("B C", positive=True)
    >>> model = collective.Model(C * beta**2 / 2, mass=B, vmax=2, nmax=1, Lmax=2)
    >>> model.hamiltonian(0)[0, 0]
    5*C/4 + 5/(4*B)
    >>> [round(x.excitation((2, 1)), 6) for x in model.scan(C, [1, 4, 9], {B: 1})]
    [1.0, 2.0, 3.0]
    """

    def __init__(
        self,
        potential: Any,
        mass: Any,
        vmax: Any,
        nmax: Any,
        Lmax: Any,
        *,
        scale: Any = None,
        power: Any = None,
        tolerance: float = _TOLERANCE,
    ) -> None:
        self._mass = as_expression(mass, "the mass")
        self._scale = None if scale is None else as_expression(scale, "the scale")
        self._power = None if power is None else as_expression(power, "the power")
        self._prepare(potential, vmax, nmax, Lmax, tolerance, is_rigid=False)

    @classmethod
    def rigid(cls, potential: Any, vmax: Any, Lmax: Any, *, tolerance: float = _TOLERANCE) -> Model:
        """The model Lambda**2 + potential, in which beta is frozen."""
        model = object.__new__(cls)
        model._mass, model._scale, model._power = S.One, None, None
        model._prepare(potential, vmax, 0, Lmax, tolerance, is_rigid=True)
        return model

    def _prepare(
        self, potential: Any, vmax: Any, nmax: Any, Lmax: Any, tolerance: float, is_rigid: bool
    ) -> None:
        self._vmax, self._nmax = natural(vmax, "vmax"), natural(nmax, "nmax")
        self._Lmax, self._is_rigid = natural(Lmax, "Lmax"), is_rigid
        if not float(tolerance) > 0:
            raise ValueError(f"the tolerance must be positive, not {tolerance}")
        self._tolerance = float(tolerance)
        check_space(self._vmax, 0)
        RADIAL_STATES.check(self._nmax, "nmax")
        sizes = map(Basis(self._vmax, self._nmax).size, range(min(self._Lmax, 2 * self._vmax) + 1))
        SPECTRUM_STATES.check(max(sizes), "the number of basis states of one L")
        self._terms = read_potential(potential, is_rigid)

    @property
    def parameters(self) -> tuple[Expr, ...]:
        """The symbols that need values, by name."""
        parts = [*self._terms.values(), self._mass, self._scale or S.One, self._power or S.One]
        return tuple(sorted(set().union(*(x.free_symbols for x in parts)), key=str))

    def _values(
        self, given: Mapping[Any, Any] | None, more: Iterable[Expr] = ()
    ) -> dict[Expr, Any]:
        """The entries by symbol, where a key may also be a symbol's name."""
        known, found = [*self.parameters, *more], {}
        for key, value in (given or {}).items():
            if not (symbols := [key] if key in known else [x for x in known if str(x) == str(key)]):
                names = ", ".join(dict.fromkeys(map(str, known))) or "none"
                raise ValueError(f"there is no parameter {key}; the model has {names}")
            found.update(dict.fromkeys(symbols, value))
        return found

    def _numbers(self, given: Mapping[Any, Any] | None, more: Iterable[Expr] = ()) -> _fit.Values:
        values = self._values(given, more).items()
        return {x: real_number(as_expression(y, str(x)), f"the value of {x}") for x, y in values}

    def _solve(self, values: _fit.Values, like: Spectrum | None = None) -> Spectrum:
        terms = with_numbers(self._terms, values)
        mass = _above(self._mass, values, 0, "the mass")
        if self._is_rigid:
            basis = Basis(self._vmax, is_rigid=True)
        else:
            check_confining(terms)
            scale, power = (like.scale, like.power) if like else (None, None)
            if self._scale is not None:
                scale = _above(self._scale, values, 0, "the scale")
            if self._power is not None:
                power = _above(self._power, values, -1.5, "the power")
            basis = chosen_basis(terms, mass, self._vmax, self._nmax, scale, power)
        return Spectrum(Levels(terms, mass, basis), self._Lmax, self._tolerance)

    def _checked(self, values: _fit.Values) -> Spectrum:
        spectrum = self._solve(values)
        spectrum._asked([(0, 1)], depth=4)
        return spectrum

    def solve(self, values: Mapping[Any, Any] | None = None) -> Spectrum:
        """The spectrum at ``{parameter: number}``."""
        return self._checked(self._numbers(values))

    def scan(
        self, parameter: Any, points: Iterable[Any], values: Mapping[Any, Any] | None = None
    ) -> list[Spectrum]:
        """The spectrum at each of some values of one parameter. ``values`` holds the others."""
        return [self._checked(self._numbers({**(values or {}), parameter: x})) for x in points]

    def fit(
        self,
        start: Mapping[Any, Any],
        levels: Mapping[Any, Any] | None = None,
        rates: Mapping[Any, Any] | None = None,
        *,
        fixed: Mapping[Any, Any] | None = None,
        bounds: Mapping[Any, tuple[Any, Any]] | None = None,
        energy_unit: Any = 1,
        rate_unit: Any = 1,
    ) -> _fit.Fit:
        """Adjust the parameters in ``start`` to measured levels and rates, by least squares.

        ``levels`` maps (L, n) to an excitation energy, and ``rates`` maps (initial, final) to a
        B(E2). Each may be a pair (value, error). The model's numbers are multiplied by the two
        units, which may be further parameters. ``bounds`` maps a parameter to (low, high).
        """
        data = _fit.read_data(levels or {}, energy_unit, are_rates=False)
        data += _fit.read_data(rates or {}, rate_unit, are_rates=True)
        units = {symbol for datum in data for symbol in datum.unit.free_symbols}
        ends = {
            x: (-math.inf if low is None else float(low), math.inf if high is None else float(high))
            for x, (low, high) in self._values(bounds, units).items()
        }
        free, held = self._numbers(start, units), self._numbers(fixed, units)
        return _fit.least_squares(self._solve, free, held, data, ends)

    def hamiltonian(self, L: Any) -> Matrix:
        """The exact matrix of one L, with rows by rising v, then alpha, then n.

        A ``scale`` or ``power`` that the model leaves open is taken as 1 or 0 here.
        """
        L = natural(L, "L")
        if self._is_rigid:
            return _exact.rigid_matrix(self._terms, self._vmax, L)
        scale = S.One if self._scale is None else self._scale
        power = S.Zero if self._power is None else self._power
        for x, least, what in (
            (self._mass, 0, "mass"),
            (scale, 0, "scale"),
            (power, -1.5, "power"),
        ):
            if x.is_number:
                _above(x, {}, least, f"the {what}")
        return _exact.full_matrix(self._terms, self._mass, self._vmax, self._nmax, L, scale, power)


def solve(
    potential: Any,
    mass: Any,
    vmax: Any,
    nmax: Any,
    Lmax: Any,
    *,
    scale: Any = None,
    power: Any = None,
    tolerance: float = _TOLERANCE,
) -> Spectrum:
    """The spectrum of -Laplacian / (2 mass) + potential, in the five quadrupole coordinates.

    The potential is a polynomial in beta and cos(3 gamma), with terms down to 1/beta**2. The basis
    has seniorities up to vmax and radial functions with up to nmax nodes, which start as
    beta**power and fall off as exp(-(scale beta)**2 / 2). Both numbers are chosen variationally
    unless given. A level that is asked for raises a ``ConvergenceWarning`` if it still moves by
    more than ``tolerance`` times its excitation energy, or that of the first 2+ if this is larger.

    >>> from sympy import cos
    >>> from racahpy import collective
    >>> from racahpy.oscillator import beta, gamma
    >>> potential = 15 * beta**4 - 20 * beta**2 - 2 * beta * cos(3 * gamma)
    >>> spectrum = collective.solve(potential, mass=20, vmax=18, nmax=8, Lmax=4)
    >>> round(spectrum.excitation((4, 1)) / spectrum.excitation((2, 1)), 2)
    3.18
    """
    model = Model(potential, mass, vmax, nmax, Lmax, scale=scale, power=power, tolerance=tolerance)
    return model._checked({})


def solve_rigid(potential: Any, vmax: Any, Lmax: Any, *, tolerance: float = _TOLERANCE) -> Spectrum:
    """The spectrum of Lambda**2 + potential, for a polynomial in cos(3 gamma) at fixed beta.

    >>> from racahpy import collective
    >>> collective.solve_rigid(0, vmax=6, Lmax=4).energies(2)
    array([ 4., 10., 28., 40.])
    """
    return Model.rigid(potential, vmax, Lmax, tolerance=tolerance)._checked({})
