"""The search for a point at which two expressions differ."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence

from sympy import (
    Add,
    Basic,
    Derivative,
    DiracDelta,
    Expr,
    Float,
    Indexed,
    Integral,
    Rational,
    S,
    Sum,
    Symbol,
    check_assumptions,
    default_sort_key,
)
from sympy.core.evalf import PrecisionExhausted
from sympy.core.function import AppliedUndef

from racahpy._limits import LimitError
from racahpy.nodes import Binder, evaluate, from_sympy, random_values
from racahpy.nodes._evaluate import quantum_symbols

Point = dict[Basic, Expr]
Pair = tuple[Expr, Expr]

_ENOUGH = 40  # points of agreement
_DRAWS = (
    (1, 6),
    (1.5, 8),
    (2, 8),
    (3, 8),
    (4, 6),
    (8, 3),
    (20, 2),
    (60, 1),
)  # the size, and how many
_DIGITS, _TOLERANCE = 30, Rational(1, 10**20)


def compared(sides: Pair, reduced: Pair) -> tuple[int, tuple[Point, Pair] | None]:
    """At how many non-zero points the sides agree, and the first at which they do not.

    The reduced forms are quick to evaluate, but a difference counts only if the sides show it.
    """
    count, seen = 0, set()
    for point in _points(sides, reduced):
        if (key := tuple(point.values())) in seen:
            continue
        seen.add(key)
        if (values := _values(reduced, point.copy())) is None:
            continue
        if not _differ(*values):
            count += _differ(values[0], S.Zero)
        elif (values := _values(sides, point)) is not None and _differ(*values):
            return count, (point, values)
    return count, None


def _points(sides: Pair, reduced: Pair) -> Iterator[Point]:
    """Small points first. Each makes one term non-zero, so that a lost guard shows."""
    rng = random.Random(0)
    both = [from_sympy(x) for x in (*sides, *reduced)]
    free = sorted({x for e in both for x in e.free_symbols if type(x) is not Indexed}, key=str)
    free = [x for x in free if isinstance(x, Symbol) and not _is_a_base(x, both)]
    quantum = {x for e in both for x in quantum_symbols(e)} | {x for x in free if x.is_rational}
    terms = [x for e in both[2:] for x in Add.make_args(e) if x is not S.Zero] or both[:2]
    found = 0
    for largest, draws in _DRAWS:
        if found >= 2 * _ENOUGH or (largest > 4 and found >= _ENOUGH):
            return
        for term in draws * (terms if len(terms) <= 3 else rng.sample(terms, 3)):
            try:
                drawn = random_values(
                    term, largest=largest, seed=rng.getrandbits(32), nonzero=False
                )
            except ValueError:
                continue
            kept = {x: value for x, value in drawn.items() if x in quantum}
            point = {x: kept.get(x) for x in free}
            for x in (x for x in free if x not in kept):
                point[x] = _any_value(x, x in quantum, largest, rng)
            if None not in point.values():
                found += 1
                yield point


def _is_a_base(symbol: Symbol, exprs: Sequence[Expr]) -> bool:
    return any(x.base.label == symbol for e in exprs for x in e.atoms(Indexed))


def _any_value(x: Symbol, is_quantum: bool, largest: float, rng: random.Random) -> Expr | None:
    for _ in range(100):
        top = int(2 * largest) + 2
        value = Rational(rng.randint(-top, top), 2)
        if not is_quantum:
            value = Rational(rng.randint(-40, 70), 11) + Rational(1, 7)
        if check_assumptions(value, x):
            return value
    return None


def _values(sides: Pair, point: Point) -> Pair | None:
    """Finite values of both sides. The point gains values for the unknown functions in them."""
    try:
        left, right = (evaluate(x, point) for x in sides)
    except (LimitError, ValueError):
        return None
    both = S(left), S(right)
    if any(x.has(Binder, Sum, Derivative, DiracDelta) for x in both):
        return None
    unknowns = {f for x in both for f in x.atoms(AppliedUndef, Indexed)}
    for n, f in enumerate(sorted(unknowns, key=default_sort_key)):
        arguments = f.indices if isinstance(f, Indexed) else f.args
        # Arguments that merely look different might be equal, and must then get one value.
        if not all(x.is_Rational for x in arguments) or not check_assumptions(S(n + 2), f):
            return None
        point[f] = S(n + 2)
    left, right = (x.xreplace({f: point[f] for f in unknowns}) for x in both)
    if any(len(x.limits) > 1 for side in both for x in side.atoms(Integral)):
        return None
    is_finite = all(x.is_number and x.evalf().is_finite for x in (left, right))
    return (left, right) if is_finite else None


def _differ(left: Expr, right: Expr) -> bool:
    """True only if enough digits of the difference are certain."""
    difference = left - right
    if difference.is_Rational:
        return difference != 0
    try:
        gap = abs(difference.evalf(_DIGITS, strict=True))
    except PrecisionExhausted:
        return False
    # Floats in the input are good to about 15 digits.
    tolerance = Rational(1, 10**11) if left.has(Float) or right.has(Float) else _TOLERANCE
    size = abs(left.evalf(_DIGITS)) + abs(right.evalf(_DIGITS))
    return bool(gap.is_Number and gap > tolerance * size and gap > _TOLERANCE**4)
