"""The values that an expression allows to its symbols: listed, bounded or drawn at random."""

from __future__ import annotations

import random
from collections.abc import Sequence
from typing import Any

from sympy import Abs, Expr, Max, Min, Rational, S, Symbol, default_sort_key

from racahpy.coefficients._halves import twice
from racahpy.nodes._base import as_expression, halved
from racahpy.nodes._evaluate import evaluate, quantum_symbols
from racahpy.nodes._lattice import Box, Row, UnboundedError, narrowed
from racahpy.nodes._support import alternatives, assumed, forms, index_values, system
from racahpy.nodes._sympy_forms import from_sympy

_MOST_DRAWS = 200


def _with_symbol(expr: Any, symbol: Any) -> Expr:
    expr = from_sympy(as_expression(expr, "the first argument"))
    if not isinstance(symbol, Symbol) or symbol not in expr.free_symbols:
        names = ", ".join(sorted(map(str, expr.free_symbols))) or "none"
        if expr is not S.Zero or not isinstance(symbol, Symbol):
            raise ValueError(
                f"{symbol!r} is not one of the expression's symbols ({names}); "
                "symbols of one name differ if their assumptions do"
            )
    return expr


def allowed_values(expr: Any, symbol: Symbol) -> list[Rational]:
    """The values of a missing argument that no triangle or projection rule forbids, rising.

    The expression may still vanish at some of them, by a symmetry or by accident.

    >>> import racahpy as rp
    >>> x = rp.momenta("x")
    >>> rp.allowed_values(rp.SixJ(1, 1.5, x, 2, 1.5, 1.5), x)
    [1/2, 3/2, 5/2]
    """
    expr = _with_symbol(expr, symbol)
    try:
        return [x for (x,) in index_values(expr, [symbol])]
    except UnboundedError:
        raise ValueError(
            f"the numbers in the expression leave {symbol} infinitely many values; "
            "allowed_range gives its bounds in terms of the other symbols"
        ) from None


def allowed_range(expr: Any, symbol: Symbol) -> tuple[Expr, Expr]:
    """The least and greatest value that the rules allow to an argument, in terms of the others.

    >>> import racahpy as rp
    >>> a, b, c = rp.momenta("a b c")
    >>> rp.allowed_range(rp.ThreeJ(a, b, c, 0, 0, 0), c)
    (Abs(a - b), a + b)
    """
    expr = _with_symbol(expr, symbol)
    ends = [_ends(conditions, symbol, expr.free_symbols) for conditions in alternatives(expr)]
    if not ends:
        raise ValueError(f"the expression is zero at every {symbol}")
    return Min(*(low for low, _ in ends)), Max(*(high for _, high in ends))


def _ends(conditions: Any, symbol: Symbol, free: set[Symbol]) -> tuple[Expr, Expr]:
    lows: set[Expr] = set()
    highs: set[Expr] = set()
    for form, is_whole in [*forms(conditions), *assumed(symbol)]:
        rest, moving = form.as_independent(symbol, as_Add=True)
        slope = moving / symbol
        if not is_whole and slope.is_Rational and slope and rest.free_symbols <= free:
            (lows if slope > 0 else highs).add(-rest / slope)
    if fixed := lows & highs:
        return (min(fixed, key=default_sort_key),) * 2
    sizes = {Abs(x) for x in lows if x and -x in lows}
    lows = sizes | {x for x in lows if -x not in lows or not (x or sizes)}
    return Max(*lows), Min(*highs)


def _draw(rows: Sequence[Row], box: Box, count: int, rng: random.Random) -> list[int] | None:
    """One random descent, which tries other values at each level but never climbs back."""
    found = narrowed(rows, box, count)
    for n in rng.sample(range(count), count):
        if found is None:
            return None
        choices = range(int(found[n][0]), int(found[n][1]) + 1)
        trials = (
            narrowed(rows, [*found[:n], (x, x), *found[n + 1 :]], count)
            for x in rng.sample(choices, min(len(choices), 20))
        )
        found = next((trial for trial in trials if trial is not None), None)
    return None if found is None else [int(low) for low, _ in found[:count]]


def random_values(
    expr: Any, *, largest: Any = 4, seed: int | None = None, nonzero: bool = True
) -> dict[Symbol, Rational]:
    """Random exact values for all the symbols of an expression, at which its nodes are allowed.

    Quantum numbers are at most ``largest`` in size. Angles and other symbols get fractions
    between 0 and 3. With ``nonzero``, the expression is evaluated to make sure that it does not
    vanish there; turn that off for a large sum or for a difference that should be zero.

    >>> import racahpy as rp
    >>> node = rp.NineJ(*rp.momenta("j1:10"))
    >>> rp.evaluate(node, rp.random_values(node, seed=1)) != 0
    True
    """
    expr, rng = from_sympy(as_expression(expr, "the first argument")), random.Random(seed)
    top = twice(largest)
    free = sorted((x for x in expr.free_symbols if isinstance(x, Symbol)), key=str)
    quantum = quantum_symbols(expr)
    numbers = [x for x in free if x in quantum or x.is_rational]
    choices = alternatives(expr)
    for _ in range(_MOST_DRAWS if choices else 0):
        conditions = rng.choice(choices)
        summed = sorted({x for c in conditions for x in c.atoms(Symbol)} - set(free), key=str)
        rows, variables = system(conditions, numbers + summed)
        box: Box = [(-reach, reach) for reach in [top] * len(numbers) + [4 * top] * len(summed)]
        box += [(-float("inf"), float("inf"))] * (len(variables) - len(box))
        if (point := _draw(rows, box, len(numbers + summed), rng)) is None:
            continue
        values = {
            x: Rational(rng.randint(1, 29), 10) * (-1 if x.is_nonpositive else 1) for x in free
        }
        values.update(zip(numbers, map(halved, point)))
        if not nonzero or _is_nonzero(evaluate(expr, values)):
            return values
    raise ValueError(
        f"found no quantum numbers up to {largest} at which the expression is "
        + (
            "finite and not zero; try a larger `largest`, or nonzero=False"
            if nonzero
            else "allowed"
        )
    )


def _is_nonzero(value: Expr) -> bool:
    if value.has(S.NaN, S.ComplexInfinity):
        return False
    size = abs(value.evalf(15, chop=1e-100))
    return bool(size > 1e-100) if size.is_Number else True
