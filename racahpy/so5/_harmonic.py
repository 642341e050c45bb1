"""One SO(5) > SO(3) spherical harmonic, as formulas, numbers and pictures."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import sympy

from racahpy._extras import require
from racahpy.so5 import _writing
from racahpy.so5._labels import Label, as_label, as_order, natural, whole
from racahpy.so5._series import Series, multiple_angles, powers
from racahpy.so5._sizes import check_harmonic
from racahpy.so5._tensors import harmonic_tensor

_FORMS = {"multiple": multiple_angles, "powers": powers}
# Past this many terms MathJax takes longer than anyone will look at the formula.
_MOST_TERMS_DISPLAYED = 400
_MOST_CURVES_IN_LEGEND = 8


def _is_numeric(*angles: Any) -> bool:
    """Whether the angles ask for floats: arrays or floats are among them, and no symbol is."""
    if any(getattr(angle, "free_symbols", None) for angle in angles):
        return False
    return any(
        isinstance(angle, float | complex | list | tuple) or hasattr(angle, "__array__")
        for angle in angles
    )


def _angle(angle: Any) -> sympy.Expr:
    try:
        return sympy.sympify(angle, strict=True)
    except sympy.SympifyError:
        raise ValueError(f"an angle must be a number or an expression, not {angle!r}") from None


@dataclass(frozen=True)
class Harmonic:
    """The harmonic Psi = sum over even K >= 0 of F_K(gamma) xi_KM(Omega) / sqrt(8 pi^2).

    ``harmonic`` makes one. The conventions are those of Caprio, Rowe and Welsh, Comput. Phys.
    Commun. 180 (2009) 1150.

    >>> from racahpy import so5
    >>> print(so5.harmonic(2, 1, 2))
    F_0 = sqrt(15)/2*cos(2*gamma)
    F_2 = -sqrt(15)/2*sin(2*gamma)
    """

    v: int
    alpha: int
    L: int
    order: str = "rising"

    def __post_init__(self) -> None:
        for name, number in zip(("v", "alpha", "L"), as_label(self.label)):
            object.__setattr__(self, name, number)
        as_order(self.order)
        check_harmonic(self.v, self.L)

    @property
    def label(self) -> Label:
        """(v, alpha, L)."""
        return self.v, self.alpha, self.L

    @property
    def K_values(self) -> range:
        """The even K up to L, without 0 if L is odd."""
        return range(2 * (self.L & 1), self.L + 1, 2)

    def _series(self, K: int, form: str) -> Series:
        if form not in _FORMS:
            raise ValueError(f"form must be 'multiple' or 'powers', not {form!r}")
        return _FORMS[form](harmonic_tensor(self.label, self.order), K)

    def component(self, K: Any, gamma: Any, form: str = "multiple") -> Any:
        """F_K(gamma), on the scale of sqrt(8 pi^2) Psi. It is zero for a K outside ``K_values``.

        A symbol or an exact number gives an exact expression: in multiple angles, or with
        ``form="powers"`` in powers of the sine and cosine. Floats and arrays give floats and
        arrays, accurate at any seniority.

        >>> from sympy import Symbol
        >>> from racahpy import so5
        >>> h, gamma = so5.harmonic(3, 1, 6), Symbol("gamma")
        >>> h.component(6, gamma)
        3*sqrt(70)*(3*sin(gamma) - sin(3*gamma))/32
        >>> h.component(6, gamma, form="powers")
        3*sqrt(70)*sin(gamma)**3/8
        >>> h.component(6, [0.5, 1.0]).round(6)
        array([0.345735, 1.869381])
        """
        K = natural(K, "K")
        if _is_numeric(gamma):
            from racahpy.so5._arrays import components

            is_allowed = K in self.K_values
            values = components(self.label, self.order, [K * is_allowed], gamma)[0]
            return values if is_allowed else 0 * abs(values)
        gamma = _angle(gamma)
        if K not in self.K_values:
            return sympy.S.Zero
        if gamma.is_Float:  # evalf makes up for cancellation only if the angle is exact
            digits = sympy.core.evalf.prec_to_dps(gamma._prec)
            return self.component(K, sympy.Rational(gamma)).evalf(
                digits, maxn=digits + 4 * self.v + 100
            )
        factor, terms = self._series(K, form)
        if form == "powers":
            total = sympy.Add(*(c * sympy.cos(gamma) ** k for k, c in terms.items()))
            return sympy.Mul(factor, sympy.sin(gamma) ** (K // 2), total)
        wave = sympy.sin if K & 2 else sympy.cos
        return sympy.Mul(factor, sympy.Add(*(c * wave(k * gamma) for k, c in terms.items())))

    def components(self, gamma: Any, form: str = "multiple") -> dict[int, Any]:
        """Every ``component``, by K.

        >>> from sympy import Symbol
        >>> from racahpy import so5
        >>> so5.harmonic(3, 1, 3).components(Symbol("gamma"))
        {2: 3*sqrt(14)*sin(3*gamma)/4}
        """
        if _is_numeric(gamma):
            from racahpy.so5._arrays import components

            return dict(
                zip(self.K_values, components(self.label, self.order, self.K_values, gamma))
            )
        return {K: self.component(K, gamma, form) for K in self.K_values}

    def as_expr(self, M: Any, gamma: Any, t1: Any, t2: Any, t3: Any, form: str = "multiple") -> Any:
        """The normalised Psi in terms of ``WignerD``, whose angles are t1, t2 and t3.

        >>> from sympy import symbols
        >>> from racahpy import so5
        >>> so5.harmonic(3, 1, 0).as_expr(0, *symbols("gamma t1 t2 t3", real=True))
        3*cos(3*gamma)/(4*pi)
        """
        from racahpy.so5._nodes import Xi

        gamma, *euler = map(_angle, (gamma, t1, t2, t3))
        scale = 1 / (sympy.sqrt(8) * sympy.pi)
        return sympy.Add(
            *(
                sympy.Mul(scale, F, Xi(self.L, K, M, *euler, evaluate=False).unfold())
                for K, F in self.components(gamma, form).items()
            )
        )

    def values(self, M: Any, gamma: Any, t1: Any, t2: Any, t3: Any) -> Any:
        """The normalised Psi in complex floats. The angles may be arrays, which broadcast.

        >>> from racahpy import so5
        >>> so5.harmonic(3, 1, 0).values(0, [0.0, 0.5], 0.0, 0.0, 0.0).round(4)
        array([0.2387+0.j, 0.0169+0.j])
        """
        from racahpy.so5._arrays import psi

        return psi(self.label, self.order, whole(M, "M"), gamma, t1, t2, t3)

    def text(self, form: str = "multiple") -> str:
        """The components in SymPy's syntax, one a line.

        >>> from racahpy import so5
        >>> print(so5.harmonic(3, 1, 0).text("powers"))
        F_0 = 3/2*(-3*cos(gamma) + 4*cos(gamma)**3)
        """
        return "\n".join(
            f"F_{K} = {_writing.plain_text(self._series(K, form), K, powers=form == 'powers')}"
            for K in self.K_values
        )

    def _name(self) -> str:
        return rf"\Psi_{{{self.v},{self.alpha},{self.L}}}"

    def latex(self, form: str = "multiple") -> str:
        r"""The harmonic as an equation for math mode, which needs amsmath alone.

        >>> from racahpy import so5
        >>> print(so5.harmonic(3, 1, 0).latex())
        \sqrt{8\pi^2}\,\Psi_{3,1,0} = \frac{3}{2} \cos 3\gamma\, \xi^{(0)}_{0}
        """
        series = {K: self._series(K, form) for K in self.K_values}
        name = rf"\sqrt{{8\pi^2}}\,{self._name()}"
        return _writing.latex(name, self.L, series, powers=form == "powers")

    def plot(self, K: Any = None, ax: Any = None) -> Any:
        """Draw the components, or those of the given K, over 0..60 degrees; return the axes.

        >>> from racahpy import so5
        >>> len(so5.harmonic(6, 2, 6).plot().lines)
        4
        """
        import numpy as np

        pyplot = require("matplotlib.pyplot", "a plot of a harmonic")
        chosen = list(self.K_values) if K is None else [natural(k, "K") for k in np.ravel(K)]
        gamma = np.linspace(0, math.pi / 3, 200 + 4 * self.v)
        ax = ax or pyplot.subplots(layout="constrained")[1]
        shades = None
        if len(chosen) > _MOST_CURVES_IN_LEGEND:
            shades = pyplot.cm.ScalarMappable(pyplot.Normalize(min(chosen), max(chosen)))
        for k in chosen:
            style = {"color": shades.to_rgba(k), "linewidth": 0.9} if shades else {}
            ax.plot(np.degrees(gamma), self.component(k, gamma), label=f"$K = {k}$", **style)
        if shades:
            ax.figure.colorbar(shades, ax=ax, label="$K$")
        else:
            ax.legend()
        title = f"${self._name()}$" + ", falling order" * (self.order == "falling")
        ax.set(xlim=(0, 60), xlabel=r"$\gamma$ (degrees)", ylabel=r"$F_K(\gamma)$", title=title)
        ax.grid(alpha=0.3)
        return ax

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        order = ", order='falling'" * (self.order == "falling")
        return f"harmonic({self.v}, {self.alpha}, {self.L}{order})"

    def _repr_latex_(self) -> str:
        if len(self.K_values) * (self.v // 2 + 1) <= _MOST_TERMS_DISPLAYED:
            return rf"$\displaystyle {self.latex()}$"
        return (
            rf"$\displaystyle \sqrt{{8\pi^2}}\,{self._name()} = \sum_{{K}} F_K(\gamma)\,"
            rf"\xi^{{({self.L})}}_K \quad \text{{(too long to display; see component and latex)}}$"
        )


def harmonic(v: Any, alpha: Any, L: Any, order: str = "rising") -> Harmonic:
    """The exact spherical harmonic on the four-sphere with seniority v and angular momentum L.

    States of equal v and L are orthonormalised, and counted by alpha from 1, in rising powers of
    cos(3 gamma), as by Caprio, Rowe and Welsh and in the ACM tables. ``order="falling"`` starts
    from the highest power, which gives another basis.

    >>> from sympy import Symbol
    >>> from racahpy import so5
    >>> so5.harmonic(2, 1, 4).component(0, Symbol("gamma"))
    sqrt(3)*(5*cos(2*gamma) + 7)/8
    >>> so5.harmonic(2, 1, 3)
    Traceback (most recent call last):
    ValueError: there is no state (v, alpha, L) = (2, 1, 3); seniority 2 has (2, 1, 2), (2, 1, 4)
    """
    return Harmonic(v, alpha, L, order)
