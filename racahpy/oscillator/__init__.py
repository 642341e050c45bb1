"""The five-dimensional oscillator: its states in three bases, and their matrix elements."""

from racahpy.oscillator._beta import beta_integral
from racahpy.oscillator._variables import beta, gamma

__all__ = ["beta", "beta_integral", "gamma"]
