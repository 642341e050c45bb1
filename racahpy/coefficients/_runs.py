"""All the 3j or 6j symbols along one angular momentum, by three-term recursions."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from racahpy.coefficients._halves import is_projection, is_triad, twice
from racahpy.coefficients._integers import Whole, binomial_for
from racahpy.coefficients._scaled import joined
from racahpy.coefficients._signed_root import SignedRoot, scaled_root
from racahpy.coefficients._sizes import ALWAYS_SMALL, check_memory, check_size
from racahpy.coefficients._sums import racah_run, ritchie_sum, three_j_norm, triangle

_RESCALING_BITS = 300
_HUGE = 2.0**_RESCALING_BITS


def three_j_run(j1: Any, j2: Any, m1: Any, m2: Any, exact: bool = True) -> Any:
    """The symbols (j1 j2 j3; m1 m2 -m1-m2) for j3 from max(|j1 - j2|, |m1 + m2|) to j1 + j2.

    They come as a list of ``SignedRoot``, or if not exact as a NumPy array. There are none if m1
    or m2 is not allowed.

    >>> from racahpy.coefficients import three_j_run
    >>> print(*three_j_run(1, 1, 1, -1))
    sqrt(3)/3 sqrt(6)/6 sqrt(30)/30
    >>> three_j_run(1, 1, 1, -1, exact=False).round(6)
    array([0.57735 , 0.408248, 0.182574])
    """
    j1, j2, m1, m2 = map(twice, (j1, j2, m1, m2))
    if not (is_projection(j1, m1) and is_projection(j2, m2)):
        return _empty(exact)
    low = max(abs(j1 - j2), abs(m1 + m2))
    _check_run(low, j1 + j2, exact, j1, j2)
    return (_exact_three_j if exact else _float_three_j)(low, j1, j2, m1, m2)


def six_j_run(j2: Any, j3: Any, j4: Any, j5: Any, j6: Any, exact: bool = True) -> Any:
    """The symbols {j1 j2 j3; j4 j5 j6} for every allowed j1, from max(|j2 - j3|, |j5 - j6|) up.

    They come as a list of ``SignedRoot``, or if not exact as a NumPy array. There are none if no
    j1 is allowed.

    >>> from racahpy.coefficients import six_j_run
    >>> print(*six_j_run(1, 1, 1, 1, 1))
    -1/3 1/6 1/6
    """
    b, c, d, e, f = map(twice, (j2, j3, j4, j5, j6))
    if not (is_triad(b, d, f) and is_triad(c, d, e)):
        return _empty(exact)
    low, high = max(abs(b - c), abs(e - f)), min(b + c, e + f)
    _check_run(low, high, exact, b, c, d, e, f)
    return (_exact_six_j if exact else _float_six_j)(low, high, b, c, d, e, f)


def _empty(exact: bool) -> Any:
    if exact:
        return []
    import numpy as np

    return np.empty(0)


def _check_run(low: int, high: int, exact: bool, *momenta: int) -> None:
    if high > ALWAYS_SMALL or max(momenta) > ALWAYS_SMALL:
        check_size(*momenta)
        count = (high - low) // 2 + 1
        if exact:
            check_memory(count * sum(momenta) // 2, f"an exact run of {count:,}", "ask for floats")


def _exact_three_j(low: int, j1: int, j2: int, m1: int, m2: int) -> list[SignedRoot]:
    """G by Ritchie (2018), (14), which runs downward because it cannot leave j3 = 0."""
    high, m = j1 + j2, m1 + m2
    binomial = binomial_for(high)
    here, above = ritchie_sum(j1, m1, j2, m2, high, binomial), 0
    if (j1 - j2 + m) & 2:
        here = -here
    top, bottom, factorials = three_j_norm(j1, m1, j2, m2, high, binomial)
    fixed, tilt = factorials[4:8], m * (j1 * (j1 + 2) - j2 * (j2 + 2))
    run = []
    for k3, j in enumerate(range(high, low - 1, -2)):
        k1, k2, total, p, q = j2 - k3, j1 - k3, high - k3 + 1, (j + m) >> 1, (j - m) >> 1
        run.append(scaled_root(here, top, bottom, (total, k1, k2, k3, p, q, *fixed)))
        if j == low:
            break
        middle = (j + 1) * ((m1 - m2) * j * (j + 2) - tilt)
        upper = 4 * j * (p + 1) * (q + 1) * k3
        here, above = (middle * here - upper * above) // (4 * (j + 2) * k1 * k2 * total), here
        top = top * (k1 * k2) // (k3 + 1) ** 2
        bottom = bottom * (p * q) // (total * (k3 + 1))
    return run[::-1]


def _exact_six_j(low: int, high: int, b: int, c: int, d: int, e: int, f: int) -> list[SignedRoot]:
    binomial = binomial_for((high + b + c + d + e + f) // 3)
    top, _ = triangle(low, b, c, binomial)
    (t1, _), (t2, f2), (t3, f3) = (
        triangle(*triad, binomial) for triad in ((low, e, f), (b, d, f), (c, d, e))
    )
    bottom, fixed, run = t1 * t2 * t3, f2 + f3, []
    for x, whole in zip(range(low, high + 1, 2), racah_run(low, high, b, c, d, e, f, binomial)):
        next_top, above = _next_triangle(top, x, b, c)
        next_bottom, below = _next_triangle(bottom, x, e, f)
        run.append(scaled_root(whole, top, bottom, above + below + fixed))
        top, bottom = next_top, next_bottom
    return run


def _next_triangle(number: Whole, x: int, b: int, c: int) -> tuple[Whole, tuple[int, ...]]:
    """A multiple of T(x b c) with x raised by one, and the factorials of T before that."""
    total = (x + b + c) >> 1
    kx, kb, kc = total - x, total - b, total - c
    return number * ((total + 2) * kx) // ((kb + 1) * (kc + 1)), (total + 1, kx, kb, kc)


def _float_three_j(low: int, j1: int, j2: int, m1: int, m2: int) -> Any:
    """The Clebsch-Gordan coefficients obey Ritchie (2018), (13), and their squares add to 1."""
    import numpy as np

    m = m1 + m2
    j = np.arange(low, j1 + j2 + 1, 2.0)
    x = j[1:]
    square = x * x
    links = np.sqrt(_heron(square, j1, j2) * (square - m * m) / (square * (square - 1)))
    diagonal = 2 * m * (j1 - j2) * (j1 + j2 + 2) / np.maximum(j * (j + 2), 1) - 2 * (m1 - m2)
    sign = -1 if (j1 - j2 + m) & 2 else 1
    return sign * _null_vector(diagonal, links) / np.sqrt(j + 1) + 0.0


def _float_six_j(low: int, high: int, b: int, c: int, d: int, e: int, f: int) -> Any:
    """The recursion of Schulten and Gordon, made symmetric by the weight sqrt(2 j1 + 1)."""
    import numpy as np

    j = np.arange(low, high + 1, 2.0)
    square, casimir = j[1:] ** 2, j * (j + 2)
    links = np.sqrt(_heron(square, b, c) * _heron(square, e, f) / (square * (square - 1)))
    bb, cc, dd, ee, ff = (x * (x + 2) for x in (b, c, d, e, f))
    constant = float((bb - cc) * (ee - ff))
    diagonal = bb + cc + ee + ff - 2 * dd - casimir + constant / np.maximum(casimir, 1)
    sign = -1 if (b + c + e + f) & 2 else 1
    return sign * _null_vector(2 * diagonal, links) / np.sqrt((j + 1) * (d + 1)) + 0.0


def _heron(square: Any, b: int, c: int) -> Any:
    return (square - (b - c) ** 2) * ((b + c + 2) ** 2 - square)


def _null_vector(diagonal: Any, links: Any) -> Any:
    """The unit vector, positive at its end, that a symmetric tridiagonal matrix sends to zero.

    A recursion is stable while it grows or oscillates. So one goes up as far as the first peak,
    and the other comes down to meet it.
    """
    import numpy as np

    diagonal, links = diagonal.tolist(), links.tolist()
    rising = _recur(zip(diagonal, links), to_first_peak=True)
    peak = len(rising) - 1
    falling = _recur(zip(reversed(diagonal), reversed(links[peak:])), to_first_peak=False)
    with np.errstate(under="ignore"):
        vector = np.concatenate([rising[:-1] * (falling[-1] / rising[-1]), falling[::-1]])
        return vector / math.sqrt(vector @ vector)


def _recur(steps: Iterable[tuple[float, float]], to_first_peak: bool) -> Any:
    """The solution that starts positive at one end, rescaled on the way so as not to overflow."""
    import numpy as np

    here, behind, values, rescalings = 1.0, 0.0, [1.0], []
    for middle, link in steps:
        ahead = -(middle * here + behind) / link
        if to_first_peak and abs(ahead) < abs(here):
            break
        here, behind = ahead, link * here
        if not -_HUGE < here < _HUGE:
            here, behind = here / _HUGE, behind / _HUGE
            rescalings.append(len(values))
        values.append(here)
    if not rescalings:
        return np.array(values)
    later = len(rescalings) - np.searchsorted(rescalings, np.arange(len(values)), "right")
    return joined(np.array(values), -_RESCALING_BITS * later)
