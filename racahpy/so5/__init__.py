"""SO(5) > SO(3) spherical harmonics, their coupling coefficients, matrices and tables."""

from racahpy.so5._coupling import clebsch_gordan, doubly_reduced_element, reduced_element
from racahpy.so5._harmonic import Harmonic, harmonic
from racahpy.so5._labels import (
    dimension,
    labels,
    multiplicity,
    space_dimension,
    state_at,
    state_index,
    states,
)
from racahpy.so5._matrices import (
    cos3gamma_matrix,
    quadrupole_matrix,
    reduced_matrix,
    truncate_matrix,
)

__all__ = [
    "Harmonic",
    "clebsch_gordan",
    "cos3gamma_matrix",
    "dimension",
    "doubly_reduced_element",
    "harmonic",
    "labels",
    "multiplicity",
    "quadrupole_matrix",
    "reduced_element",
    "reduced_matrix",
    "space_dimension",
    "state_at",
    "state_index",
    "states",
    "truncate_matrix",
]
