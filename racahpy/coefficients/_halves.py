"""Quantum numbers as doubled integers, and the rules that they obey."""

from __future__ import annotations

import numbers
from fractions import Fraction
from typing import Any


def twice(x: Any) -> int:
    """Twice an exact multiple of 1/2: an int, float, Fraction, or a NumPy or SymPy number."""
    kind = type(x)
    if kind is int:
        return x + x
    if kind is float:
        if (doubled := x + x).is_integer():
            return int(doubled)
    elif (ratio := _ratio(x)) is not None and ratio[1] in (1, 2):
        return ratio[0] * (2 // ratio[1])
    raise ValueError(f"a quantum number must be a multiple of 1/2, not {x!r}")


def _ratio(x: Any) -> tuple[int, int] | None:
    """The exact value of a finite real number in lowest terms, or None for anything else."""
    if hasattr(x, "denominator") and not callable(x.denominator):
        return int(x.numerator), int(x.denominator)
    if hasattr(x, "_mpf_") and (getattr(x, "is_Float", False) or isinstance(x, numbers.Real)):
        sign, mantissa, exponent, _ = x._mpf_
        if not mantissa:
            return None if exponent else (0, 1)
        if not -1 <= exponent < 4096:
            return None
        value = (-1) ** sign * int(mantissa)
        return (value, 2) if exponent < 0 else (value << exponent, 1)
    if getattr(x, "shape", None) == () and not hasattr(x, "as_integer_ratio"):
        x = x.item()
    try:
        return x.as_integer_ratio()
    except (AttributeError, ValueError, OverflowError):
        return None


def half(doubled: int) -> int | Fraction:
    """The quantum number itself, as an int where it is whole."""
    return Fraction(doubled, 2) if doubled & 1 else doubled >> 1


def is_triad(a: int, b: int, c: int) -> bool:
    """Whether three doubled momenta can couple."""
    return abs(a - b) <= c <= a + b and not (a + b + c) & 1


def is_projection(j: int, m: int) -> bool:
    """Whether the doubled m is one of -j..j."""
    return -j <= m <= j and not (j + m) & 1
