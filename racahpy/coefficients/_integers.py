"""Binomials and square-free parts of large whole numbers."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import compress
from typing import Any

# A Python int or FLINT's fmpz. The two mix freely, and fmpz is the faster from a few hundred bits.
Whole = Any
Binomial = Callable[[int, int], Whole]

_LARGEST_NATIVE_BINOMIAL = 120
_TABULATED_FACTORIALS = 2**13
# SymPy looks for square factors among the primes below this.
_TRIAL_BOUND = 2**15


@lru_cache(maxsize=1)
def flint() -> Any:
    """The python-flint module, imported on first use."""
    import flint

    return flint


def binomial_for(size: int) -> Binomial:
    """The faster binomial for upper indices up to about this size."""
    return math.comb if size <= _LARGEST_NATIVE_BINOMIAL else flint().fmpz.bin_uiui


def binomial_row(n: int) -> list[int]:
    """The binomials of upper index n."""
    row = [1]
    for k in range(n // 2):
        row.append(row[-1] * (n - k) // (k + 1))
    return row + row[: (n + 1) // 2][::-1]


@lru_cache(maxsize=16)
def _primes(bits: int) -> tuple[int, ...]:
    """The primes below 2**bits."""
    size = 1 << bits
    sieve = bytearray([0, 0]) + bytearray([1]) * (size - 2)
    for p in range(2, math.isqrt(size) + 1):
        if sieve[p]:
            sieve[p * p :: p] = bytes(len(range(p * p, size, p)))
    return tuple(compress(range(size), sieve))


@lru_cache(maxsize=16)
def _parity_masks(bits: int) -> tuple[int, ...]:
    """For each n below 2**bits, a mask of the primes that divide n! an odd number of times."""
    size = 1 << bits
    masks = [0] * size
    for place, p in enumerate(_primes(bits)):
        power, bit = p, 1 << place
        while power < size:
            for multiple in range(power, size, power):
                masks[multiple] ^= bit
            power *= p
    for n in range(1, size):
        masks[n] ^= masks[n - 1]
    return tuple(masks)


def factorial_core(factorials: Sequence[int]) -> int:
    """The square-free part of the product of n! over the given n."""
    largest = max(factorials)
    bits = max(largest.bit_length(), 7)
    primes = _primes(bits)
    if largest >= _TABULATED_FACTORIALS:
        primes = primes[: bisect_right(primes, largest)]
        return math.prod(p for p in primes if sum(_exponent(n, p) for n in factorials) & 1)
    masks, mask = _parity_masks(bits), 0
    for n in factorials:
        mask ^= masks[n]
    return math.prod(compress(primes, map("1".__eq__, bin(mask)[:1:-1])))


def _exponent(n: int, p: int) -> int:
    """How often the prime p divides n!, by Legendre's formula."""
    total = 0
    while n := n // p:
        total += n
    return total


@lru_cache(maxsize=1)
def _trial_product() -> Whole:
    return flint().fmpz.primorial_ui(_TRIAL_BOUND)


def split_square(number: int) -> tuple[int, int]:
    """(a, c) with number = a*a*c, and as little in c as is found without factoring.

    Like SymPy's ``sqrt``, this takes out the squares of small primes, and then what is left if that
    is a perfect power. It needs only greatest common divisors.
    """
    rest = flint().fmpz(number)
    outside = inside = flint().fmpz(1)
    present = rest.gcd(_trial_product())
    while present != 1:
        repeated = present.gcd(rest // present)
        once = present // repeated
        inside *= once
        rest //= once
        root = repeated
        while root != 1 and not rest % (square := root * root):
            rest //= square
            outside *= root
            root = square
        present = repeated.gcd(rest)
    base, exponent = _as_power(rest)
    return int(outside * base ** (exponent // 2)), int(inside * base ** (exponent % 2))


def _as_power(number: Whole) -> tuple[Whole, int]:
    """Base and exponent of a number; the exponent is 2 for any square, and else the largest."""
    if number.is_square():
        return number.isqrt(), 2
    exponent, trial = 1, 3
    while number.is_perfect_power():
        while (root := number.root(trial)) ** trial != number:
            trial += 2
        number, exponent = root, exponent * trial
    return number, exponent
