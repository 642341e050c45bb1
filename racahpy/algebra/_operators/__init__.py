"""States, spherical tensor operators and their matrix elements."""

from racahpy.algebra._operators._wigner_eckart import wigner_eckart

__all__ = ["wigner_eckart"]
