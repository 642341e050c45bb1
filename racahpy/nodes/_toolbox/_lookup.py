"""Checking what a tool is given: the kind of node, and the name of a rule or a limit."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from numbers import Integral
from typing import Any, TypeVar

from sympy import Expr, I

from racahpy.nodes._base import Node, as_expression
from racahpy.nodes._sympy_forms import from_sympy

T = TypeVar("T")


def as_node(node: Any, kinds: Collection[type], tool: str) -> Node:
    node = from_sympy(as_expression(node, f"the first argument of {tool}"))
    if type(node) in kinds:
        return node
    hint = "; a node of numbers is its value, unless built with evaluate=False" * node.is_number
    raise TypeError(f"{tool} takes one {_names(kinds)}, not {node}{hint}")


def entry_for(node: Any, table: Mapping[type, T], tool: str) -> T:
    """The entry for a node, or for its class."""
    if not isinstance(node, type):
        return table[type(as_node(node, table, tool))]
    if node not in table:
        raise TypeError(f"{tool} takes {_names(table)}, not {node.__name__}")
    return table[node]


def _names(kinds: Collection[type]) -> str:
    *names, last = (kind.__name__ for kind in kinds)
    return f"{', '.join(names)} or {last}"


def as_count(value: Any, what: str, least: int = 0, most: int | None = None) -> int:
    """A whole number in the range."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{what} must be a whole number, not {value!r}")
    if value < least or (most is not None and int(value) > most):
        bounds = f"{least} or more" if most is None else f"from {least} to {most}"
        raise ValueError(f"{what} must be {bounds}, not {value}")
    return int(value)


_SPELLINGS = {"\u00bb": ">>", "\u226b": ">>", "\u2192": "->", "\u00b1": "+-", "\u03c0": "pi"}


def _key(name: str) -> str:
    return re.sub(r"\s", "", name).lower().translate(str.maketrans(_SPELLINGS))


def chosen(name: Any, known: Sequence[str], what: str, aliases: Mapping[str, str]) -> str:
    """The known name that a name, an alias, or a number that counts from 1 stands for."""
    if isinstance(name, str):
        names = {_key(x): y for x, y in aliases.items() if y in known}
        names |= {_key(x): x for x in known}
        if _key(name) in names:
            return names[_key(name)]
    elif isinstance(name, Integral) and not isinstance(name, bool) and 0 < int(name) <= len(known):
        return known[int(name) - 1]
    listing = ", ".join(f"{n} {x!r}" for n, x in enumerate(known, 1))
    raise ValueError(f"{name!r} is no {what}; the known ones are {listing}")


def has_complex_angles(node: Node) -> bool:
    """Whether an angle is plainly not real. A symbol without assumptions counts as real."""
    return any(x.has(I) or x.is_real is False for x in node.angles)


def folded(kind: type[Node], *args: Expr) -> Expr:
    """The node, left as it is even at numbers, unless they are forbidden."""
    if not all(x.is_number for x in args):
        return kind(*args)
    node = kind(*args, evaluate=False)
    return kind(*args) if kind.is_forbidden([int(2 * x) for x in node.quantum_numbers]) else node
