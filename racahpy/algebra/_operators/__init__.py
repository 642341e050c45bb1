"""States, spherical tensor operators and their matrix elements."""

from racahpy.algebra._operators._elements import matrix_element, overlap, reduced_element
from racahpy.algebra._operators._node import ReducedElement
from racahpy.algebra._operators._states import CoupledKet, Ket
from racahpy.algebra._operators._tensors import TensorOperator, scalar_product, tensor_product
from racahpy.algebra._operators._wigner_eckart import wigner_eckart

__all__ = [
    "CoupledKet",
    "Ket",
    "ReducedElement",
    "TensorOperator",
    "matrix_element",
    "overlap",
    "reduced_element",
    "scalar_product",
    "tensor_product",
    "wigner_eckart",
]
