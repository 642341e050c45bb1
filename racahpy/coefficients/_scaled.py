"""Floats with their binary exponents kept apart, for values far outside a float's range."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

from racahpy.coefficients._integers import Whole

# A mantissa is at least 1/2, so this power of it is still a normal float.
_SAFE_POWER = 1000
_KEPT_BITS = 128


def root_of(number: Whole) -> tuple[float, int]:
    """Mantissa and exponent of the root of a positive whole number."""
    shift = max(number.bit_length() // 2 - 40, 0)
    mantissa, exponent = math.frexp(math.sqrt(int(number >> 2 * shift)))
    return mantissa, exponent + shift


@lru_cache(maxsize=8)
def factorial_roots(bits: int) -> tuple[Any, Any]:
    """Mantissas and exponents of the root of n!, for n below 2**bits."""
    import numpy as np

    factorial, dropped, roots = 1, 0, []
    for n in range(1, 2**bits + 1):
        mantissa, exponent = root_of(factorial)
        roots.append((mantissa, exponent + dropped))
        shift = max(factorial.bit_length() - _KEPT_BITS, 0) // 2
        factorial, dropped = (factorial >> 2 * shift) * n, dropped + shift
    mantissas, exponents = zip(*roots)
    return np.array(mantissas), np.array(exponents)


def power_of(base: Any, power: Any) -> tuple[Any, Any]:
    """Mantissas and exponents of base**power, for whole powers below a million."""
    import numpy as np

    base, exponent = np.frexp(base)
    exponent = exponent * np.int64(1) * power
    chunks, rest = divmod(power, _SAFE_POWER)
    mantissa, more = np.frexp(base**rest)
    if np.any(chunks):
        chunk, chunk_exponent = np.frexp(base**_SAFE_POWER)
        high, high_exponent = power_of(chunk, chunks)
        return mantissa * high, exponent + more + high_exponent + chunk_exponent * chunks
    return mantissa, exponent + more


def joined(mantissa: Any, exponent: Any) -> Any:
    """The plain floats; those that are too small become zero."""
    import numpy as np

    with np.errstate(under="ignore"):
        return np.ldexp(mantissa, np.maximum(exponent, -4000).astype(np.intc))
