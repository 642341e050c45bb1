"""Symbols for quantum numbers and angles, and primes in their names."""

from __future__ import annotations

import re
from typing import Any

from sympy import symbols

_PRIMED = re.compile(
    r"(?P<stem>[^\W\d_]+?)(?P<early>(?:prime|')*)(?:_?(?P<digits>\d+)|_(?P<word>[^\W_]+?))?"
    r"(?P<late>(?:prime|')*|(?<=\d)p+)"
)


def momenta(names: Any, *, integer: bool = False) -> Any:
    """Symbols for angular momenta: rational and not negative, and whole if ``integer``.

    >>> import racahpy as rp
    >>> j1, j2 = rp.momenta("j1 j2")
    >>> l = rp.momenta("l", integer=True)
    >>> (-1) ** (2 * j1), (-1) ** (2 * l)
    ((-1)**(2*j1), 1)
    """
    return symbols(names, nonnegative=True, **_kind(integer))


def projections(names: Any, *, integer: bool = False) -> Any:
    """Symbols for projections: rational, and whole if ``integer``.

    >>> import racahpy as rp
    >>> rp.projections("m1:4")
    (m1, m2, m3)
    """
    return symbols(names, **_kind(integer))


def angles(names: Any) -> Any:
    """Symbols for real angles.

    >>> import racahpy as rp
    >>> theta, phi = rp.angles("theta phi")
    >>> theta.conjugate()
    theta
    """
    return symbols(names, real=True)


def _kind(integer: bool) -> dict[str, bool]:
    # integer=False would tell SymPy that the symbol is never whole.
    return {"rational": True, "integer": True} if integer else {"rational": True}


def split_primes(name: str) -> tuple[str, int, str] | None:
    """The stem, number of primes and subscript of a name such as j1', j'_1, jprime1 or j1p."""
    if (match := _PRIMED.fullmatch(name)) is None:
        return None
    primes = len((match["early"] + match["late"]).replace("prime", "'"))
    return match["stem"], primes, match["digits"] or match["word"] or ""


def with_prime(name: str) -> str:
    """The name with one more prime, spelled so that it is still an identifier."""
    if (parts := split_primes(name)) is None:
        return name + "prime"
    stem, primes, subscript = parts
    joint = "_" if subscript and not subscript.isdigit() else ""
    return stem + "prime" * (primes + 1) + joint + subscript
