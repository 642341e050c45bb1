"""The five-dimensional oscillator: its states in three bases, and their matrix elements."""

from racahpy.oscillator import _rules  # noqa: F401
from racahpy.oscillator._base import Multiplet
from racahpy.oscillator._beta import BetaIntegral, beta_integral
from racahpy.oscillator._couplings import GammaNorm, GammaOverlap, ReducedWigner
from racahpy.oscillator._elements import (
    angular_element,
    in_coordinates,
    matrix_element,
    operator_matrix,
)
from racahpy.oscillator._functions import AngularWave, Phi, Radial, Wave
from racahpy.oscillator._gamma import (
    gamma_element,
    gamma_integral,
    gamma_overlap,
    phi,
    reduced_wigner,
)
from racahpy.oscillator._gram_schmidt import orthonormaliser
from racahpy.oscillator._labels import dimensions, labels, mu_values
from racahpy.oscillator._operators import Alpha, T
from racahpy.oscillator._overlaps import basis_change, overlap_matrix
from racahpy.oscillator._state import State, projected_amplitudes, states
from racahpy.oscillator._tables import dimension_table, mu_table
from racahpy.oscillator._variables import beta, gamma

__all__ = [
    "Alpha",
    "AngularWave",
    "BetaIntegral",
    "GammaNorm",
    "GammaOverlap",
    "Multiplet",
    "Phi",
    "Radial",
    "ReducedWigner",
    "State",
    "T",
    "Wave",
    "angular_element",
    "basis_change",
    "beta",
    "beta_integral",
    "dimension_table",
    "dimensions",
    "gamma",
    "gamma_element",
    "gamma_integral",
    "gamma_overlap",
    "in_coordinates",
    "labels",
    "matrix_element",
    "mu_table",
    "mu_values",
    "operator_matrix",
    "orthonormaliser",
    "overlap_matrix",
    "phi",
    "projected_amplitudes",
    "reduced_wigner",
    "states",
]
