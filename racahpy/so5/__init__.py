"""SO(5) > SO(3) spherical harmonics, their coupling coefficients, matrices and tables."""

from racahpy.so5 import _rules, construction  # noqa: F401
from racahpy.so5._casimir import casimir
from racahpy.so5._coupling import clebsch_gordan, doubly_reduced_element, reduced_element
from racahpy.so5._expansion import expand_in_harmonics
from racahpy.so5._guards import SeniorityTriad, SO5ClebschGordan, SO5Label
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
from racahpy.so5._nodes import Psi, Quadrupole, S4Integral, Xi
from racahpy.so5._reduced import SO5ReducedElement
from racahpy.so5._tables._reader import read_table
from racahpy.so5._tables._table import CGTable, cg_table, write_table

__all__ = [
    "CGTable",
    "Harmonic",
    "Psi",
    "Quadrupole",
    "S4Integral",
    "SO5ClebschGordan",
    "SO5Label",
    "SO5ReducedElement",
    "SeniorityTriad",
    "Xi",
    "casimir",
    "cg_table",
    "clebsch_gordan",
    "construction",
    "cos3gamma_matrix",
    "dimension",
    "doubly_reduced_element",
    "expand_in_harmonics",
    "harmonic",
    "labels",
    "multiplicity",
    "quadrupole_matrix",
    "read_table",
    "reduced_element",
    "reduced_matrix",
    "space_dimension",
    "state_at",
    "state_index",
    "states",
    "truncate_matrix",
    "write_table",
]
