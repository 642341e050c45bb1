"""Wigner's d and D functions and the spherical harmonics, in floats and to any precision."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from racahpy.coefficients._d_matrix import d_matrix
from racahpy.coefficients._halves import is_projection, twice
from racahpy.coefficients._integers import Whole, binomial_for
from racahpy.coefficients._scaled import joined, power_of, root_of
from racahpy.coefficients._sizes import ALWAYS_SMALL, check_size

__all__ = ["d_matrix", "small_d", "small_d_mp", "wigner_d", "ylm"]

_STEPS_BETWEEN_RESCALINGS = 16


def small_d(j: Any, m: Any, k: Any, beta: Any) -> Any:
    """<j m| exp(-i beta Jy) |j k> in floats. All arguments broadcast.

    It is zero where the quantum numbers are not allowed.

    >>> from racahpy.coefficients import small_d
    >>> small_d(0.5, 0.5, -0.5, [0, 1, 2]).round(6) + 0
    array([ 0.      , -0.479426, -0.841471])
    """
    import numpy as np

    beta = _angles(beta)
    if not (np.ndim(j) or np.ndim(m) or np.ndim(k)):
        return _on_angles(twice(j), twice(m), twice(k), beta)[()]
    *labels, beta = np.broadcast_arrays(j, m, k, beta)
    places: dict[tuple[Any, ...], list[int]] = {}
    for place, label in enumerate(zip(*(x.ravel().tolist() for x in labels))):
        places.setdefault(label, []).append(place)
    angles = beta.ravel()
    values = np.empty_like(angles)
    for (j, m, k), where in places.items():
        values[where] = _on_angles(twice(j), twice(m), twice(k), angles[where])
    return values.reshape(beta.shape)


def wigner_d(j: Any, m: Any, k: Any, alpha: Any, beta: Any, gamma: Any) -> Any:
    """exp(-i m alpha) d(j, m, k, beta) exp(-i k gamma) in floats. All arguments broadcast.

    >>> from racahpy.coefficients import wigner_d
    >>> print(wigner_d(1, 1, 0, 0.3, 0.4, 0.5).round(6))
    (-0.263062+0.081375j)
    """
    return small_d(j, m, k, beta) * _phase(m, -_angles(alpha)) * _phase(k, -_angles(gamma))


def ylm(l: Any, m: Any, theta: Any, phi: Any) -> Any:
    """The spherical harmonic in floats, in Condon and Shortley's phase. All arguments broadcast.

    >>> from racahpy.coefficients import ylm
    >>> print(ylm(1, 1, 0.4, 0.3).round(6))
    (-0.128533-0.03976j)
    """
    import numpy as np

    d = small_d(l, m, 0, theta)
    weight = np.sqrt(np.abs(2 * np.asarray(l, dtype=float) + 1) / (4 * np.pi))
    return weight * d * _phase(m, _angles(phi))


def small_d_mp(j: Any, m: Any, k: Any, beta: Any) -> Any:
    """d(j, m, k, beta) to the relative precision of ``mpmath.mp``, taking beta as exact."""
    from mpmath import mp

    j, m, k = twice(j), twice(m), twice(k)
    if not _is_allowed(j, m, k):
        return mp.zero
    beta = mp.convert(beta)
    n, a, b, sign = _jacobi_form(j, m, k)
    if not mp.isfinite(beta):
        return mp.nan
    guard = 40 + 2 * j.bit_length()
    extra = guard
    while True:
        with mp.extraprec(extra):
            angle = mp.fmul(beta, 0.5, exact=True)
            s, c, p, q, flip = mp.sin(angle), mp.cos(angle), a, b, 1
            if abs(s) > abs(c):
                s, c, p, q, flip = c, s, b, a, (-1) ** n
            square, value, change = s * s, mp.one, mp.zero
            for slope, carry, divisor in _steps(n, p, q):
                change = (carry * change - slope * square * value) / divisor
                value += change
            # Near a zero of d the last step cancels. A float angle is never exactly at one.
            lost = mp.mag(change) - mp.mag(value) if value else extra
            if lost <= extra - guard + 20:
                value *= sign * flip * mp.sqrt(int(_weight(n, p, q))) * s**p * c**q
                break
        extra = 2 * extra + int(lost)
    return +value


def _is_allowed(j: int, m: int, k: int) -> bool:
    if not (is_projection(j, m) and is_projection(j, k)):
        return False
    if j > ALWAYS_SMALL:
        check_size(j)
    return True


def _jacobi_form(j: int, m: int, k: int) -> tuple[int, int, int, int]:
    """n, a, b and the sign in d = sign sqrt(weight) s**a c**b P(n, a, b; cos beta) / P(n, a, b; 1).

    Here s and c are the sine and cosine of beta/2, and P is the Jacobi polynomial.
    """
    a, b = abs(m - k) >> 1, abs(m + k) >> 1
    return (j - a - b) >> 1, a, b, -1 if m > k and a & 1 else 1


def _weight(n: int, a: int, b: int) -> Whole:
    binomial = binomial_for(n + a + b)
    return binomial(n + a, a) * binomial(n + a + b, a)


def _steps(n: int, a: int, b: int) -> Iterator[tuple[int, int, int]]:
    """The Jacobi recursion for the change of P(x)/P(1) from one degree to the next.

    Working with changes, and with 1 - x in place of x, keeps the accuracy near the poles.
    """
    if n:
        yield a + b + 2, 0, a + 1
    for i in range(1, n):
        t = 2 * i + a + b
        yield t * (t + 1) * (t + 2), i * (i + b) * (t + 2), (i + a + 1) * (i + a + b + 1) * t


def _angles(x: Any) -> Any:
    """An array of floats, or of complex numbers if there are any."""
    import numpy as np

    x = np.asarray(x)
    if x.dtype == object:
        x = x.astype(complex)
    if x.dtype.kind == "c":
        return x.astype(complex) if x.imag.any() else x.real.astype(float)
    return x.astype(float, copy=False)


def _phase(m: Any, angle: Any) -> Any:
    """exp(i m angle), with the angle split so that its product with a large m is not rounded."""
    import numpy as np

    m = np.asarray(m, dtype=float)
    if not (np.abs(m) > 8).any():
        return np.exp(1j * (m * angle))
    head = np.round(angle * 2.0**20) / 2.0**20
    return np.exp(1j * (m * head)) * np.exp(1j * (m * (angle - head)))


def _on_angles(j: int, m: int, k: int, beta: Any) -> Any:
    import numpy as np

    values = np.zeros(beta.shape, beta.dtype)
    if not _is_allowed(j, m, k):
        return values
    if beta.dtype.kind == "c":
        values.flat[:] = [
            complex(small_d_mp(j / 2, m / 2, k / 2, x)) for x in beta.ravel().tolist()
        ]
        return values
    n, a, b, sign = _jacobi_form(j, m, k)
    s, c = np.sin(beta / 2), np.cos(beta / 2)
    south = abs(s) > abs(c)
    if not south.any():
        return sign * _from_pole(n, a, b, s, c)
    if south.all():
        return sign * (-1) ** n * _from_pole(n, b, a, c, s)
    values[~south] = sign * _from_pole(n, a, b, s[~south], c[~south])
    values[south] = sign * (-1) ** n * _from_pole(n, b, a, c[south], s[south])
    return values


def _from_pole(n: int, a: int, b: int, s: Any, c: Any) -> Any:
    """The Jacobi form without its sign, for |s| <= |c|."""
    import numpy as np

    if np.ndim(s) and s.size == 1:
        return np.full(s.shape, _from_pole(n, a, b, s.flat[0], c.flat[0]))
    is_small = 2 * n + a + b <= 2 * ALWAYS_SMALL
    square, value, change, exponent = s * s, 1.0, 0.0, 0
    for i, (slope, carry, divisor) in enumerate(_steps(n, a, b), 1):
        change = carry / divisor * change - slope / divisor * square * value
        value = value + change
        if not (is_small or i % _STEPS_BETWEEN_RESCALINGS):
            shift = np.frexp(abs(value) + abs(change))[1]
            value, change = np.ldexp(value, -shift), np.ldexp(change, -shift)
            exponent = exponent + shift
    if is_small:
        return math.sqrt(_weight(n, a, b)) * value * s**a * c**b
    root, root_exponent = root_of(_weight(n, a, b))
    (s, s_exponent), (c, c_exponent) = power_of(s, a), power_of(c, b)
    return joined(root * value * s * c, s_exponent + c_exponent + exponent + root_exponent)
