"""Recognising a sum over all the states of one seniority."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sympy import Expr, S

from racahpy.algebra import Product
from racahpy.nodes import Projection

_LOWEST_DEGENERATE = 6  # below this seniority no L occurs twice


def nodes(product: Product, kind: type) -> list[Any]:
    return [f for f in product.factors if isinstance(f, kind)]


def running(product: Product, numbers: Sequence[Expr]) -> tuple[list[Expr], list[Expr]] | None:
    """The indices through which whole numbers >= 0 each run, and the ranges that they may have."""
    indices = [product.index_in(x) for x in numbers]
    if None in indices or len(set(indices)) < len(indices):
        return None
    return indices, [Projection(x, 0, evaluate=False) for x in indices if x in numbers]


def free_parts(label: Sequence[Expr]) -> list[Expr]:
    """Those of alpha and L that must be summed for a label to cover its seniority."""
    v, alpha, L = label
    is_simple = v.is_Integer and v < _LOWEST_DEGENERATE and alpha is S.One
    return [alpha] * (not is_simple) + [L] * (not (v in (0, 1) and 2 * v == L))
