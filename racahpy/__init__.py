"""Racah algebra, Wigner functions and SO(5) harmonics for SymPy."""

from racahpy._version import __version__

__all__ = ["__version__"]
