"""Spectra, transition rates and densities of Bohr Hamiltonians."""

from racahpy.collective._fit import Fit
from racahpy.collective._model import Model, solve, solve_rigid
from racahpy.collective._spectrum import ConvergenceWarning, Spectrum
from racahpy.collective._table import Table

__all__ = ["ConvergenceWarning", "Fit", "Model", "Spectrum", "Table", "solve", "solve_rigid"]
