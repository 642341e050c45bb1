"""Limits on quantum numbers and on the memory that an array may take."""

from __future__ import annotations

import os
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from racahpy._limits import Limit, LimitError
from racahpy.coefficients._halves import half

MOMENTUM = Limit("MOMENTUM", 100_000)
NINE_J_MOMENTUM = Limit("NINE_J_MOMENTUM", 10_000)
# Reading a limit from the environment would be a good part of the time of a small symbol.
ALWAYS_SMALL = 40

_CONTAINER_LIMITS = "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"


class TooLargeError(LimitError, MemoryError):
    """A result would not fit in memory."""


def check_size(*momenta: int, limit: Limit = MOMENTUM) -> None:
    """Refuse doubled momenta that would take too long."""
    largest = max(momenta)
    if largest > 2 * limit.value:
        limit.check(half(largest), "the largest angular momentum")  # type: ignore[arg-type]


@lru_cache(maxsize=1)
def _memory_limit() -> Limit:
    """Half the memory of the machine or of its container."""
    sizes = []
    with suppress(AttributeError, ValueError, OSError):
        sizes.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for name in _CONTAINER_LIMITS:
        with suppress(ValueError, OSError):
            sizes.append(int(Path(name).read_text()))
    return Limit("ARRAY_MEGABYTES", min(sizes, default=16 * 10**9) // (2 * 10**6))


def check_memory(size: int, what: str, advice: str = "") -> None:
    """Refuse a result of so many bytes. ``advice`` is a way out, such as "take it in blocks"."""
    limit = _memory_limit()
    if size > 10**6 and size > limit.value * 10**6:
        raise TooLargeError(
            f"{what} needs about {_in_units(size)}, past the limit of "
            f"{_in_units(limit.value * 10**6)}; {advice + ', or ' if advice else ''}"
            f"set the environment variable {limit.variable} to raise the limit"
        )


def _in_units(size: int) -> str:
    for power, unit in (6, "MB"), (9, "GB"), (12, "TB"):
        if size < 10 ** (power + 3):
            return f"{size / 10**power:.1f} {unit}"
    return f"{size / 10**15:.3g} PB"
