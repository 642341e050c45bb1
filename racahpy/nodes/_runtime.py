"""What the code that ``lambdify`` writes calls. The prefix keeps clear of the user's names."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import mpmath
import numpy as np

from racahpy.nodes._lattice import TERMS, Box, Row, UnboundedError, gathered

_CLASSES: list[Any] = []
_ORDERS = 16, 24, 36, 54, 80, 120, 180, 270, 400
_MOST_POINTS = 20_000_000
_MOST_INTERVALS = 500
_TOLERANCE = 1e-12


def registered(kind: type) -> int:
    """The number by which printed code finds a class of nodes."""
    if kind not in _CLASSES:
        _CLASSES.append(kind)
    return _CLASSES.index(kind)


def racahpy_node(number: int) -> Callable[..., Any]:
    """The numerical function of a registered class."""
    return _CLASSES[number]._imp_


def racahpy_precise(x: Any) -> Any:
    """x as one of mpmath's numbers, if more is asked for than a float holds."""
    return mpmath.mpmathify(x) if mpmath.mp.prec > 53 else x


def racahpy_phase(x: Any) -> Any:
    """(-1)**x, exact at multiples of 1/2 and real where x is whole."""
    if isinstance(x, mpmath.mpf | mpmath.mpc):
        return mpmath.cospi(x) if mpmath.isint(x) else mpmath.expjpi(x)
    if isinstance(x, int | float) and x % 0.5 == 0:
        return (1, 1j, -1, -1j)[int(2 * x) % 4]
    x = np.asarray(x)
    if np.iscomplexobj(x) or (x % 0.5).any():
        return np.exp(1j * np.pi * x)
    return _real_if_exact(np.array([1, 1j, -1, -1j])[(2 * x % 4).astype(int)])


def _real_if_exact(x: Any) -> Any:
    return x if x.imag.any() else x.real


def racahpy_product(*factors: Callable[[], Any]) -> Any:
    """The product, which is zero wherever any factor but the last is, even at a pole."""
    total: Any = 1
    is_zero: Any = False
    with np.errstate(all="ignore"):
        for factor in factors[:-1]:
            value = factor()
            is_zero = is_zero | (value == 0)
            total = total * value
        try:
            total = total * factors[-1]()
        except (ArithmeticError, ValueError):
            if not np.all(is_zero):
                raise
    if not isinstance(total, np.ndarray):
        return 0.0 if is_zero else total
    total = np.where(is_zero, 0.0, total)
    return _real_if_exact(total) if np.iscomplexobj(total) and np.any(is_zero) else total


def _boxes(count: int, given: Sequence[Any]) -> set[tuple[tuple[float, float], ...]]:
    """For each distinct element of the given arrays, the bounds of all doubled variables."""
    free = -math.inf, math.inf
    arrays = np.broadcast_arrays(0, *(np.asarray(x, dtype=float) for x in given))
    return {
        (free,) * count
        + tuple(free if math.isnan(x) else (math.floor(2 * x), math.ceil(2 * x)) for x in row[1:])
        for row in zip(*(x.ravel().tolist() for x in arrays))
    }


def racahpy_sum(
    term: Callable[..., Any],
    count: int,
    systems: Sequence[tuple[Any, Sequence[Any]]],
    is_precise: bool,
    free: Sequence[Any],
) -> Any:
    """The sum of the term over all indices that any element of the arguments allows."""
    problems: list[tuple[list[Row], Box]] = [
        ([Row(*row) for row in rows], list(box))
        for rows, given in systems
        for box in _boxes(count, given)
    ]
    try:
        points = gathered(problems, count)
    except UnboundedError as error:
        raise UnboundedError(f"a RacahSum cannot be carried out: {error}") from None
    shape = np.broadcast_shapes(*map(np.shape, free))
    total = np.zeros(shape) if shape else 0.0
    for point in points:
        indices = (mpmath.mpf(n) / 2 if is_precise else n / 2 if n & 1 else n // 2 for n in point)
        total = total + term(*indices)
    return total


def racahpy_limited_sum(term: Callable[[Any], Any], low: Any, high: Any) -> Any:
    """The sum in steps of 1 between limits, which may be arrays. A reversed range is negative."""
    count = high - low + 1
    if not np.ndim(count):
        sign, first = (1, low) if count >= 0 else (-1, high + 1)
        TERMS.check(abs(count), "the number of terms of a sum")
        # Whole indices stay integers, so that they can pick from a table.
        first = int(first) if isinstance(first, float) and first.is_integer() else first
        return sign * sum(term(first + n) for n in range(int(abs(count))))
    first, length = np.where(count >= 0, low, high + 1), np.floor(abs(count))
    TERMS.check(longest := length.max(initial=0), "the number of terms of a sum")
    total = np.zeros(count.shape)
    with np.errstate(all="ignore"):
        for n in range(int(longest)):
            total = total + np.where(n < length, term(np.where(n < length, first + n, first)), 0)
    return np.sign(count) * total


def racahpy_quadrature(
    function: Callable[[Any], Any], low: Any, high: Any, is_precise: bool
) -> Any:
    """An adaptive integral of a function whose values may be complex, and arrays."""
    if is_precise:
        return mpmath.quad(function, (low, high))
    from scipy.integrate import quad_vec

    if np.ndim(width := high - low):
        return width * racahpy_quadrature(
            lambda t: function(low + t * width) + 0 * width, 0, 1, False
        )
    value, _, outcome = quad_vec(
        lambda x: np.asarray(function(x)) + 0.0, low, high, 1e-200, _TOLERANCE, "max",
        limit=_MOST_INTERVALS, full_output=True,
    )  # fmt: skip
    # Status 2 only says that rounding was reached first, as it is when the integral vanishes.
    if outcome.status not in (0, 2):
        warnings.warn("an integral did not settle to 12 digits", RuntimeWarning, 2)
    return value


def racahpy_integral(
    function: Callable[..., Any], limits: Sequence[tuple[float, float]], free: Sequence[Any]
) -> Any:
    """A Gauss-Legendre integral over a box, of rising order until it settles."""
    shape = np.broadcast_shapes(*map(np.shape, free))
    previous = None
    for order in _ORDERS:
        if previous is not None and order ** len(limits) * math.prod(shape) > _MOST_POINTS:
            break
        nodes, weights = np.polynomial.legendre.leggauss(order)
        grids, measure = [], np.ones(())
        for axis, (low, high) in enumerate(limits):
            along = (-1,) + (1,) * (axis + len(shape))
            grids.append((low + (high - low) * (nodes + 1) / 2).reshape(along))
            measure = measure * (weights * (high - low) / 2).reshape(along)
        terms, axes = measure * function(*grids), tuple(range(len(limits)))
        total = terms.sum(axes)
        if previous is not None and np.all(
            abs(total - previous) <= _TOLERANCE * abs(terms).sum(axes)
        ):
            return total
        previous = total
    warnings.warn("an integral over angles did not settle to 12 digits", RuntimeWarning, 2)
    return previous
