"""Harmonics on NumPy arrays.

The polynomials in cos(gamma) cancel badly in doubles, so each is first turned exactly into a cosine
series, whose coefficients are no larger than the function. A component can be far smaller on
0..pi/3 than elsewhere on the circle, so that sector has a series of its own, in the angle theta
with sin(theta) = 2 sin(gamma/2).
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from racahpy.coefficients import wigner_d
from racahpy.coefficients._signed_root import scaled_root
from racahpy.so5._labels import Label
from racahpy.so5._series import fourier
from racahpy.so5._tensors import harmonic_tensor

_CHUNK = 2**20
_EDGE = 1 + 4e-16


@lru_cache(maxsize=2048)
def _cosine_series(label: Label, order: str, K: int, in_sector: bool) -> np.ndarray:
    """F_K without its odd sine, in cos(2 k theta) or in cos(k gamma) for k = 0..v."""
    square, poly = harmonic_tensor(label, order).component(K)
    laurent, denominator = fourier(poly, 6, 8) if in_sector else fourier(poly)
    square /= denominator**2
    series = np.zeros(label[0] + 1)
    for k, c in enumerate(laurent.coeffs()[poly.degree() :]):
        series[k] = float(scaled_root(2 * c if k else c, square.p, square.q))
    return series


def as_angles(angles: Any) -> np.ndarray:
    array = np.asarray(angles)
    if array.dtype.kind in "biuf":
        return array.astype(float)
    try:
        array = array.astype(complex)
    except (TypeError, ValueError):
        raise ValueError(f"an angle must be a number here, not {angles!r}") from None
    return array if array.imag.any() else array.real


def components(label: Label, order: str, Ks: Sequence[int], gamma: Any) -> np.ndarray:
    """F_K(gamma) for even K in 0..L, with K along the first axis."""
    gamma = as_angles(gamma)
    flat = gamma.ravel()
    chord = 2 * np.abs(np.sin(flat / 2))
    inside = (chord <= _EDGE) & np.isreal(flat)
    values = np.empty((len(Ks), flat.size), dtype=flat.dtype)
    multiples = np.arange(label[0] + 1)
    step = _CHUNK // multiples.size
    for in_sector in (True, False):
        places = np.flatnonzero(inside == in_sector)
        if not places.size:
            continue
        series = np.array([_cosine_series(label, order, K, in_sector) for K in Ks])
        for start in range(0, places.size, step):
            chunk = places[start : start + step]
            angle = 2 * np.arcsin(np.minimum(chord[chunk], 1)) if in_sector else flat[chunk]
            values[:, chunk] = series @ np.cos(np.outer(multiples, angle))
    values[[bool(K & 2) for K in Ks]] *= np.sin(flat)
    return values.reshape(len(Ks), *gamma.shape)


def xi(L: int, K: int, M: int, t1: Any, t2: Any, t3: Any) -> Any:
    """The symmetrised rotation function; conjugation only reverses the two azimuthal angles."""
    t1, t2, t3 = -as_angles(t1), as_angles(t2), -as_angles(t3)
    total = wigner_d(L, M, K, t1, t2, t3) + (-1) ** L * wigner_d(L, M, -K, t1, t2, t3)
    return total if K else total / math.sqrt(2)


def psi(label: Label, order: str, M: int, gamma: Any, t1: Any, t2: Any, t3: Any) -> Any:
    """The normalised harmonic; the angles broadcast."""
    L = label[2]
    Ks = range(0, L + 1, 2)
    terms = (F * xi(L, K, M, t1, t2, t3) for K, F in zip(Ks, components(label, order, Ks, gamma)))
    return sum(terms) / math.sqrt(8 * math.pi**2)
