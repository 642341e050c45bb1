"""The gamma functions and the angular wave functions of a label, as formulas and on arrays."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import sympy
from flint import fmpq
from mpmath.libmp import prec_to_dps
from sympy import Add, Expr, Float, Mul, S, conjugate, cos, pi, sin

from racahpy.nodes import WignerD
from racahpy.nodes._base import as_expression
from racahpy.oscillator._base import precisely
from racahpy.oscillator._bases import in_harmonics, tensor
from racahpy.oscillator._labels import Label
from racahpy.so5._coupling import root
from racahpy.so5._harmonic import Harmonic, _is_numeric
from racahpy.so5._series import Series, multiple_angles, powers

_FORMS = {"powers": powers, "multiple": multiple_angles}


def as_form(form: Any) -> str:
    if not isinstance(form, str) or form not in _FORMS:
        raise ValueError(f"form must be 'powers' or 'multiple', not {form!r}")
    return form


def series(label: Label, basis: str, stage: str, K: int, form: str) -> Series:
    """phi_K for an even K in -L..L. That is F_|K| of ``so5``, up to a sign or a root of 2."""
    factor, terms = _FORMS[form](tensor(label, basis, stage), abs(K))
    if not K:
        factor *= root(fmpq(2))
    return Series(-factor if K < 0 and label[2] & 1 else factor, terms)


def component(label: Label, basis: str, stage: str, K: int, gamma: Expr, form: str) -> Expr:
    """phi_K, written out."""
    if K & 1 or abs(K) > label[2]:
        return S.Zero
    factor, terms = series(label, basis, stage, K, form)
    if form == "powers":
        total = Add(*(c * cos(gamma) ** k for k, c in terms.items()))
        return Mul(factor, sin(gamma) ** (abs(K) // 2), total)
    wave = sin if K & 2 else cos
    return Mul(factor, Add(*(c * wave(k * gamma) for k, c in terms.items())))


def _harmonics(label: Label, basis: str, stage: str) -> list[tuple[float, Harmonic]]:
    """The vector in orthonormal harmonics, whose floats are accurate at any seniority."""
    lam, _, L = label
    squares = enumerate(in_harmonics(label, basis, stage), 1)
    return [(float(root(x)), Harmonic(lam, alpha, L)) for alpha, x in squares if x]


def component_values(label: Label, basis: str, stage: str, K: int, gamma: Any) -> Any:
    """phi_K on an array."""
    import numpy as np

    L = label[2]
    scale = (-1) ** (L * (K < 0)) * math.sqrt((1 if K else 2) / (2 * L + 1))
    gamma = np.asarray(gamma)
    terms = (w * h.component(abs(K), gamma) for w, h in _harmonics(label, basis, stage))
    return scale * sum(terms)


def at(label: Label, basis: str, stage: str, K: int, gamma: Any, form: Any) -> Any:
    """phi_K as a formula, as an accurate Float, or on an array, whichever gamma asks for."""
    form = as_form(form)
    if _is_numeric(gamma):
        return component_values(label, basis, stage, K, gamma)
    gamma = as_expression(gamma, "gamma")
    formula = partial(component, label, basis, stage, K, form=form)
    if gamma.is_number and (floats := gamma.atoms(Float)):
        return precisely(formula, [gamma], prec_to_dps(max(x._prec for x in floats)), 2 * label[0])
    return formula(gamma)


def angular_function(label: Label, basis: str, M: int, *angles: Expr) -> Expr:
    """The normalised function on the four-sphere, in terms of ``WignerD``."""
    L = label[2]
    gamma, *euler = angles
    terms = []
    for K in range(2 * (L & 1), L + 1, 2):
        up, down = (conjugate(WignerD(L, M, k, *euler)) if L else S.One for k in (K, -K))
        rotation = up + (-1) ** L * down if K else up
        terms.append(component(label, basis, "orthonormal", K, gamma, "powers") * rotation)
    return Mul(sympy.sqrt(S(2 * L + 1) / 8), 1 / pi, Add(*terms))


def angular_values(label: Label, basis: str, M: int, *angles: Any) -> Any:
    """The normalised function on the four-sphere, on arrays that broadcast."""
    return sum(w * h.values(M, *angles) for w, h in _harmonics(label, basis, "orthonormal"))
